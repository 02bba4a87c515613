"""Knows a position again after another program has rounded it."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product

from admconv.base import catalogue
from admconv.base.report import Report
from admconv.model import Boundary, Track, UserData, Waypoint, as_column, places
from admconv.model.grid import to_units
from admconv.operations.matching.names import fold
from admconv.operations.matching.values import whole_seconds

Position = tuple[float, float]
# A position, after what else must be the same in a copy of it: a name or a time.
Mark = tuple[Hashable, Position]

_DECIMALS = (5, 6, 7)
_NOT_ROUNDED = _DECIMALS[-1] + 1
# In degrees. What was rounded may be the value from before a plotter's grid moved it this far.
_PLAY = 5e-8


def with_finest_positions(sources: Sequence[UserData], report: Report) -> Sequence[UserData]:
    """The sources, each with another's position wherever its own is only that one rounded."""
    if len(sources) < 2:
        return sources
    # The sources that have each position, as the bits of a number.
    owners: dict[Hashable, dict[Position, int]] = defaultdict(dict)
    for index, source in enumerate(sources):
        for label, position in _marks(source) if _has_decimals(source) else ():
            owners[label][position] = owners[label].get(position, 0) | 1 << index
    finer = {
        (label, rounded): fine
        for label, positions in owners.items()
        if len(positions) > 1
        for rounded, fine in _rounded_copies(positions)
    }
    report.add(catalogue.ROUNDED_COPIES, count=len(finer))
    return [_refined(source, finer) for source in sources] if finer else sources


def _has_decimals(data: UserData) -> bool:
    """A source of only positions such as 41.5 shows no sign of having been rounded."""
    too_few = _DECIMALS[0] - 1
    return any(round(angle, too_few) != angle for _, position in _marks(data) for angle in position)


def _marks(data: UserData) -> Iterator[Mark]:
    yield from map(_place_mark, places(data))
    for track in data.tracks:
        yield from _track_marks(track)
    for boundary in data.boundaries:
        yield from _corner_marks(boundary)


def _place_mark(point: Waypoint) -> Mark:
    return fold(point.name), (point.latitude, point.longitude)


def _track_marks(track: Track) -> Iterator[Mark]:
    """A point goes by its second, or else its track's name, and by its turn among those alike."""
    name = fold(track.name)
    seen: Counter[Hashable] = Counter()
    positions = zip(track.latitudes, track.longitudes, strict=True)
    for second, position in zip(whole_seconds(track.times), positions, strict=True):
        label = name if second is None else second
        seen[label] += 1
        yield (label, seen[label]), position


def _corner_marks(boundary: Boundary) -> Iterator[Mark]:
    name = fold(boundary.name)
    return (((name, turn), corner) for turn, corner in enumerate(boundary.points, 1))


def _rounded_copies(owners: dict[Position, int]) -> Iterator[tuple[Position, Position]]:
    """Each with the finest position that it stands for. What one source has apart stays apart."""
    decimals = {position: _decimals(position) for position in owners}
    in_use = set(decimals.values())
    origins: dict[tuple[int, Position], Position] = {}
    for position in sorted(owners, key=decimals.__getitem__, reverse=True):
        origin = origins.get((decimals[position], position))
        if origin is None or owners[origin] & owners[position]:
            origin = position
        elif _spot(origin) != _spot(position):
            owners[origin] |= owners[position]
            yield position, origin
        for fewer in in_use.intersection(range(decimals[position])):
            for rounded in _roundings(position, fewer):
                origins.setdefault((fewer, rounded), origin)


def _decimals(position: Position) -> int:
    """Each position's own count, as an archive or a card holds those of many programs."""
    latitude, longitude = position
    for decimals in _DECIMALS:
        if round(latitude, decimals) == latitude and round(longitude, decimals) == longitude:
            return decimals
    return _NOT_ROUNDED


def _roundings(position: Position, decimals: int) -> Iterable[Position]:
    latitudes, longitudes = (
        {round(degrees - _PLAY, decimals), round(degrees + _PLAY, decimals)} for degrees in position
    )
    return product(latitudes, longitudes)


def _spot(position: Position) -> tuple[int, ...]:
    return tuple(map(to_units, position))


def _refined(data: UserData, finer: dict[Mark, Position]) -> UserData:
    def finest(marks: Iterable[Mark]) -> list[Position]:
        return [finer.get((label, position), position) for label, position in marks]

    def place(point: Waypoint) -> Waypoint:
        if (fine := finer.get(_place_mark(point))) is None:
            return point
        latitude, longitude = fine
        return replace(point, latitude=latitude, longitude=longitude)

    def log(track: Track) -> Track:
        positions = finest(_track_marks(track))
        latitudes = as_column([latitude for latitude, _ in positions])
        longitudes = as_column([longitude for _, longitude in positions])
        return replace(track, latitudes=latitudes, longitudes=longitudes)

    return replace(
        data,
        waypoints=list(map(place, data.waypoints)),
        routes=[replace(route, points=list(map(place, route.points))) for route in data.routes],
        tracks=list(map(log, data.tracks)),
        boundaries=[replace(line, points=finest(_corner_marks(line))) for line in data.boundaries],
    )
