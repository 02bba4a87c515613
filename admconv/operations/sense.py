"""The one check of sense: what cannot be right, whatever the format. It never alters the data."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, product
from math import dist, hypot, inf, isnan, sqrt

from admconv.base import catalogue
from admconv.base.catalogue import NoticeKind
from admconv.base.errors import quote
from admconv.base.report import Finding, Report
from admconv.model import Boundary, Line, Track, UserData, Waypoint, blank_column, places
from admconv.model.geometry import NAUTICAL_MILE, distance


def oddities(data: UserData, is_list: bool = False) -> Iterator[Finding]:
    """`is_list` says that the data was read from a list, whose options can mend it."""
    yield from odd_positions(data, is_list)
    yield from odd_readings(data)
    for track in data.tracks:
        yield from odd_legs(track)


def was_list(report: Report) -> bool:
    """Whatever its format, a list is read with a note of the columns that were used."""
    return any(notice.code == "columns" for notice in report.notices)


def report_oddities(data: UserData, report: Report) -> None:
    """`report` is that of reading the data."""
    for oddity in oddities(data, was_list(report)):
        kind = KINDS_BY_CODE[oddity.code]._replace(severity=oddity.severity)
        report.add(kind, detail=f"{oddity.where}: {oddity.message}")


def excuse_left_out(selected: UserData, report: Report) -> None:
    """What is odd only in data that a selection left out is a note, and fails no `--strict`."""
    notices = [notice for notice in report.notices if notice.code in KINDS_BY_CODE]
    if not notices:
        return
    remaining = {oddity.code for oddity in oddities(selected)}
    # A misplaced point no longer stands out when the others are gone.
    names = {name_of(point) for point in places(selected)}
    for notice in notices:
        owners = {detail.rpartition(": ")[0] for detail in notice.details}
        if notice.code not in remaining and not (notice.code in MISPLACED and owners & names):
            notice.severity = "info"


# By their codes, the kinds that this check reports.
KINDS_BY_CODE = {
    kind.code: kind
    for kind in (
        catalogue.NO_FIX,
        catalogue.MIRRORED,
        catalogue.SWAPPED,
        catalogue.FAST_LEGS,
        catalogue.TIMES_BACKWARDS,
        catalogue.IMPOSSIBLE_DEPTHS,
        catalogue.IMPOSSIBLE_TEMPERATURES,
        catalogue.IMPOSSIBLE_RADII,
        catalogue.NO_LEGS,
    )
}


def finding_at(
    kind: NoticeKind, message: str, item: Waypoint | Line, point: int | None = None
) -> Finding:
    """Return a finding about a place, a line, or the point of a line that has this index.

    For data from an ADM file it also gives the offset of the record.
    """
    where = name_of(item) if point is None else f"{name_of(item)}, point {point + 1}"
    native = item._native
    if native is None or (point is not None and point >= len(native.point_offsets)):
        return Finding(kind.severity, kind.code, message, where=where)
    offset = native.offset if point is None else native.point_offsets[point]
    return Finding(kind.severity, kind.code, message, native.subfile, offset, where=where)


def name_of(item: Waypoint | Line) -> str:
    noun = "point" if isinstance(item, Waypoint) else type(item).__name__.lower()
    return f"{noun} {quote(item.name)}"


MISPLACED = (catalogue.MIRRORED.code, catalogue.SWAPPED.code)

Position = tuple[float, float]
# A kind and a message.
Fault = tuple[catalogue.NoticeKind, str]

_NO_FIX = catalogue.NO_FIX, "it lies at 0, 0, which usually means that there was no fix"
_SAMPLE_SIZE = 100
# A stray is this many times as far from the middle as most are, and at least a degree.
_FAR = 6
# With more strays than this that nothing explains, the list is world-wide.
_MOST_SOUND_STRAYS = 3
# Within this many degrees of its image, a stray may well be the next port along the coast.
_NEXT_PORT = 10


def odd_positions(data: UserData, is_list: bool) -> Iterator[Finding]:
    points = places(data)
    if points and not _are_together(points):
        for at, fault in _faults([(p.latitude, p.longitude) for p in points], is_list):
            yield finding_at(*fault, points[at])
    lines: list[Track | Boundary] = [*data.tracks, *data.boundaries]
    for line in lines:
        for at, fault in _faults(_doubtful_positions(line, is_list), is_list):
            yield finding_at(*fault, line, at)


def _sample(count: int) -> range:
    return range(0, count, count // _SAMPLE_SIZE + 1)


def _are_together(points: list[Waypoint]) -> bool:
    """One quick pass, which clears most files."""
    crowd = _Crowd([(points[at].latitude, points[at].longitude) for at in _sample(len(points))])
    south, north, west, east = crowd.edges
    for point in points:
        if not (point.latitude and south <= point.latitude <= north):
            return False
        if not west <= point.longitude <= east:
            return False
    return True


def _doubtful_positions(line: Track | Boundary, is_list: bool) -> list[Position]:
    """All of a line's positions, or none if a look at its columns clears it."""
    if isinstance(line, Boundary):
        return line.points
    latitudes, longitudes = line.latitudes, line.longitudes
    # Zero has seven zero bytes in a row, and hardly any other latitude has.
    if bytes(7) not in latitudes.tobytes():
        # The strays of a receiver's log show as legs that no boat could make.
        is_timed = line.times.tobytes() != blank_column(len(line)).tobytes()
        if not line or (is_timed and not is_list):
            return []
        crowd = _Crowd([(latitudes[at], longitudes[at]) for at in _sample(len(line))])
        if crowd.holds_box(latitudes, longitudes):
            return []
    return list(zip(latitudes, longitudes, strict=True))


def _faults(positions: list[Position], is_list: bool) -> Iterator[tuple[int, Fault]]:
    if (0, 0) in positions:
        yield from ((at, _NO_FIX) for at, position in enumerate(positions) if position == (0, 0))
    if len(positions) > 2:
        yield from _misplaced(positions, is_list)


def _misplaced(positions: list[Position], is_list: bool) -> Iterator[tuple[int, Fault]]:
    """Strays that would lie among the others, but for a sign or the order of their numbers."""
    crowd = _Crowd([positions[at] for at in _sample(len(positions))])
    south, north, west, east = crowd.edges
    strays = {
        at: (y, x)
        for at, (y, x) in enumerate(positions)
        if not (south <= y <= north and west <= x <= east) and (y or x) and not crowd.holds((y, x))
    }
    if not 0 < len(strays) <= max(1, len(positions) // 4):
        return
    others = _Others(list(filter(crowd.holds, positions)), crowd.usual)
    faults = {at: _fault(position, others, is_list) for at, position in strays.items()}
    sound = [strays[at] for at in strays if not faults[at]]
    if len(sound) > _MOST_SOUND_STRAYS:
        return
    second_group = _Neighbourhood(sound, 1)
    for at, fault in faults.items():
        if fault and strays[at] not in second_group:
            yield at, fault


class _Crowd:
    """Where most of the positions are, judged from a sample."""

    def __init__(self, sample: list[Position]) -> None:
        north = sorted(y for y, _ in sample)[len(sample) // 2]
        east = sorted(x for _, x in sample)[len(sample) // 2]
        self.middle = north, east
        offsets = sorted(_apart(self.middle, position) for position in sample)
        self.usual = offsets[(len(offsets) - 1) * 3 // 4]
        self.reach = reach = max(_FAR * self.usual, 1.0)
        self.edges = north - reach, north + reach, east - reach, east + reach

    def holds(self, position: Position) -> bool:
        return _apart(self.middle, position) <= self.reach

    def holds_box(self, latitudes: Sequence[float], longitudes: Sequence[float]) -> bool:
        south, north, west, east = self.edges
        in_height = south <= min(latitudes) and max(latitudes) <= north
        return in_height and west <= min(longitudes) and max(longitudes) <= east


class _Neighbourhood:
    """All that is within one or two times `size` degrees of some positions."""

    def __init__(self, positions: Iterable[Position], size: float) -> None:
        self.size = size
        self.cells = {(north // size, east // size) for north, east in positions}

    def __contains__(self, position: Position) -> bool:
        row, column = position[0] // self.size, position[1] // self.size
        around = product((row - 1, row, row + 1), (column - 1, column, column + 1))
        return not self.cells.isdisjoint(around)


class _Others:
    """The places of a crowd. The denser they are, the closer an image must lie to one."""

    def __init__(self, positions: list[Position], spread: float) -> None:
        spacing = 4 * spread / sqrt(len(positions) + 1)
        self.closely = _Neighbourhood(positions, 0.1)
        self.loosely = _Neighbourhood(positions, min(max(spacing, 0.3), 2))

    def would_hold(self, stray: Position, image: Position) -> bool:
        moved = _apart(stray, image)
        return moved > 1 and image in (self.loosely if moved > _NEXT_PORT else self.closely)


def _apart(one: Position, other: Position) -> float:
    """In degrees, along the axis on which they differ more."""
    return max(abs(one[0] - other[0]), abs((one[1] - other[1] + 180) % 360 - 180))


def _fault(stray: Position, others: _Others, is_list: bool) -> Fault | None:
    north, east = stray
    where = f"it lies at {north:g}, {east:g}"
    mirrors = {"W": (north, -east), "S": (-north, east), "SW": (-north, -east)}
    lacks_sign = {"W": east > 0, "S": north > 0, "SW": east > 0 and north > 0}
    for letters, image in mirrors.items():
        if others.would_hold(stray, image):
            message = f"{where}, but its mirror image lies among the others"
            if is_list and lacks_sign[letters]:
                message += f"; --assume-hemisphere {letters} mends it"
            return catalogue.MIRRORED, message
    if others.would_hold(stray, (east, north)):
        return (
            catalogue.SWAPPED,
            f"{where}, but among the others with latitude and longitude swapped",
        )
    return None


# What the sea and its sounders allow, with a margin. A drying height is a negative depth.
_RANGES = {
    "depth": (-20.0, 11_000.0, "m"),
    "temperature": (-10.0, 60.0, "°C"),
    "proximity": (0.0, 1e7, "m"),
}
_IMPOSSIBLE = {
    "depth": catalogue.IMPOSSIBLE_DEPTHS,
    "temperature": catalogue.IMPOSSIBLE_TEMPERATURES,
    "proximity": catalogue.IMPOSSIBLE_RADII,
}


def odd_readings(data: UserData) -> Iterator[Finding]:
    points = places(data)
    # Spelt out, as that takes a third of the time of getattr.
    known = {
        "depth": [p.depth for p in points if p.depth is not None],
        "temperature": [p.temperature for p in points if p.temperature is not None],
        "proximity": [p.proximity for p in points if p.proximity is not None],
    }
    for name, values in known.items():
        if not _are_possible(name, values):
            owners = [point for point in points if getattr(point, name) is not None]
            for at, message in _impossible(name, values):
                yield finding_at(_IMPOSSIBLE[name], message, owners[at])
    for track in data.tracks:
        blank = blank_column(len(track)).tobytes()
        for name, column in (("depth", track.depths), ("temperature", track.temperatures)):
            if column.tobytes() != blank and not _are_possible(name, column):
                for at, message in _impossible(name, column):
                    yield finding_at(_IMPOSSIBLE[name], message, track, at)


def _are_possible(name: str, values: Sequence[float]) -> bool:
    low, high, _ = _RANGES[name]
    # min and max pass over NaN, unless it comes first.
    return min(chain([low], values)) == low and max(chain([high], values)) == high


def _impossible(name: str, values: Sequence[float]) -> Iterator[tuple[int, str]]:
    low, high, unit = _RANGES[name]
    for at, value in enumerate(values):
        if value < low or value > high:
            yield at, f"{name} {value:g} {unit} is outside {low:,.0f} to {high:,.0f}"


# A receiver that finds its fix again may jump a little, in place and in time.
_JUMP_METRES = NAUTICAL_MILE
_JUMP_SECONDS = 2
_TOP_SPEED = 150 * NAUTICAL_MILE / 3600
_LONGEST_DEGREE = 111_700
# Points that are cleared at once.
_BLOCK = 128
# With this many fast legs, and more of them than of others, it is a plan or a flight.
_HABIT = 10


def odd_legs(track: Track) -> Iterator[Finding]:
    segments = track.segments
    if len(track) == len(segments) > 1:
        message = f"it has no legs, as each of its {len(track):,} points is a segment of its own"
        yield finding_at(catalogue.NO_LEGS, message, track)
        return
    if track.times.tobytes() == blank_column(len(track)).tobytes():
        return
    fast: list[Finding] = []
    for segment in segments:
        yield from _backward_steps(track, segment)
        fast += _fast_legs(track, segment)
    if len(fast) >= max(_HABIT, len(track) / 2):
        message = "most of its legs are too fast for a boat, so its times may be made up"
        yield finding_at(catalogue.MADE_UP_TIMES, message, track)
    else:
        yield from fast


def _backward_steps(track: Track, segment: range) -> Iterator[Finding]:
    times = track.times[segment.start : segment.stop].tolist()
    # The sum is NaN if a time is missing, and then sorting shows nothing.
    if sorted(times) == times and not isnan(sum(times)):
        return
    before = -inf
    for at, time in zip(segment, times, strict=True):
        if before - time > _JUMP_SECONDS:
            message = f"its time is {_duration(before - time)} earlier than the point before"
            yield finding_at(catalogue.TIMES_BACKWARDS, message, track, at)
        if not isnan(time):
            before = time


def _fast_legs(track: Track, segment: range) -> Iterator[Finding]:
    latitudes, longitudes, times = track.latitudes, track.longitudes, track.times
    for at in _ends_of_long_legs(track, segment):
        seconds = times[at] - times[at - 1]
        # Equal times are one stamp for many points, and say nothing of speed.
        if not seconds > 0:
            continue
        reach = _JUMP_METRES + _TOP_SPEED * seconds
        start, end = (latitudes[at - 1], longitudes[at - 1]), (latitudes[at], longitudes[at])
        # A point at 0, 0 is reported as that.
        if dist(start, end) * _LONGEST_DEGREE <= reach or (0, 0) in (start, end):
            continue
        metres = distance(start, end)
        if metres > reach:
            leg = f"{metres / NAUTICAL_MILE:,.1f} nm in {_duration(seconds)}"
            yield finding_at(catalogue.FAST_LEGS, f"the leg to it is {leg}", track, at)


def _ends_of_long_legs(track: Track, segment: range) -> Iterator[int]:
    """Perhaps of short ones too. `dist` gives the root of all a block's squared steps at once."""
    for first in segment[:-1:_BLOCK]:
        block = slice(first, min(first + _BLOCK + 1, segment.stop))
        north, east = tuple(track.latitudes[block]), tuple(track.longitudes[block])
        degrees = hypot(dist(north[1:], north[:-1]), dist(east[1:], east[:-1]))
        if degrees * _LONGEST_DEGREE > _JUMP_METRES:
            yield from range(first + 1, block.stop)


def _duration(seconds: float) -> str:
    for unit, size in (("days", 86_400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:,.0f} {unit}"
    return f"{seconds:.3g} s"
