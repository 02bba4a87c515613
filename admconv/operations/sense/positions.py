"""Positions at 0, 0, and lone ones whose sign or order went wrong."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from math import sqrt

from admconv.base import catalogue
from admconv.base.report import Finding
from admconv.model import Boundary, Track, UserData, Waypoint, blank_column, places
from admconv.operations.sense.oddity import finding_at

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
