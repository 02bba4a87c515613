"""Recognises a position that another program has rounded, and puts the finer one in its place.

If one source has `Reef` at 41.1234567, -70.7654321 and another has it at 41.12346, -70.76543, both
get the first position. After that, the copies of a point can be matched by their spots alone.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product

from admconv.base import catalogue
from admconv.base.report import Report
from admconv.model import Boundary, Track, UserData, Waypoint, as_column, places
from admconv.model.data import Position
from admconv.model.grid import to_units
from admconv.operations.matching.names import normalize
from admconv.operations.matching.values import Spot, whole_seconds

# A point: its label, which is the name or time that a copy of it must have too, and its position.
Labelled = tuple[Hashable, Position]

# Programs round to so many decimals. A position with fewer counts as having five.
_DECIMALS = (5, 6, 7)
_NOT_ROUNDED = max(_DECIMALS) + 1
# In degrees. What was rounded may be the value from before a plotter's grid moved it this far.
_GRID_ERROR = 5e-8


def with_finest_positions(sources: Sequence[UserData], report: Report) -> Sequence[UserData]:
    """Return the sources, each with another's position wherever its own is that one rounded."""
    if len(sources) < 2:
        return sources
    # For each label and position, the sources that have it: a bit for each, to spare memory.
    owners: dict[Hashable, dict[Position, int]] = defaultdict(dict)
    for index, source in enumerate(sources):
        if _may_be_rounded(source):
            source_bit = 1 << index
            for label, position in _labelled_points(source):
                owners[label][position] = owners[label].get(position, 0) | source_bit
    finer = {
        (label, rounded): fine
        for label, positions in owners.items()
        if len(positions) > 1
        for rounded, fine in _rounded_copies(positions)
    }
    report.add(catalogue.ROUNDED_COPIES, count=len(finer))
    return [_with_positions(source, finer) for source in sources] if finer else sources


def _may_be_rounded(data: UserData) -> bool:
    """Return whether any position has five decimals or more. One such as 41.5 was typed so."""
    too_few = min(_DECIMALS) - 1
    angles = (angle for _, position in _labelled_points(data) for angle in position)
    return any(round(angle, too_few) != angle for angle in angles)


def _labelled_points(data: UserData) -> Iterator[Labelled]:
    """Yield every place, track point and corner of a boundary, with its label."""
    yield from map(_labelled_place, places(data))
    for track in data.tracks:
        yield from _labelled_track_points(track)
    for boundary in data.boundaries:
        yield from _labelled_corners(boundary)


def _labelled_place(point: Waypoint) -> Labelled:
    return normalize(point.name), (point.latitude, point.longitude)


def _labelled_track_points(track: Track) -> Iterator[Labelled]:
    """Label each point with its second, or else the track's name, and a count of those alike."""
    name = normalize(track.name)
    seen: Counter[Hashable] = Counter()
    positions = zip(track.latitudes, track.longitudes, strict=True)
    for second, position in zip(whole_seconds(track.times), positions, strict=True):
        label = name if second is None else second
        seen[label] += 1
        yield (label, seen[label]), position


def _labelled_corners(boundary: Boundary) -> Iterator[Labelled]:
    """Label each corner with the boundary's name and its own number."""
    name = normalize(boundary.name)
    return (((name, number), corner) for number, corner in enumerate(boundary.points, 1))


def _rounded_copies(owners: dict[Position, int]) -> Iterator[tuple[Position, Position]]:
    """Yield each position of one label that is another one rounded, with the finest such other.

    `owners` has the bits of each position's sources. Two positions of one source stay apart.
    """
    decimals = {position: _decimals(position) for position in owners}
    decimals_in_use = set(decimals.values())
    # For a number of decimals and a position, the finest position that rounds to it.
    originals: dict[tuple[int, Position], Position] = {}
    for position in sorted(owners, key=decimals.__getitem__, reverse=True):
        original = originals.get((decimals[position], position))
        if original is None or owners[original] & owners[position]:
            original = position
        elif _spot(original) != _spot(position):
            owners[original] |= owners[position]
            yield position, original
        for fewer in decimals_in_use.intersection(range(decimals[position])):
            for rounded in _roundings(position, fewer):
                originals.setdefault((fewer, rounded), original)


def _decimals(position: Position) -> int:
    """Return the number of decimals that a position seems to have been rounded to.

    Each position is judged alone, as an archive or a card holds those of many programs.
    """
    latitude, longitude = position
    for decimals in _DECIMALS:
        if round(latitude, decimals) == latitude and round(longitude, decimals) == longitude:
            return decimals
    return _NOT_ROUNDED


def _roundings(position: Position, decimals: int) -> Iterable[Position]:
    """Return what a position may have been rounded to. Near a half, it may have gone either way."""
    latitudes, longitudes = (
        {round(degrees - _GRID_ERROR, decimals), round(degrees + _GRID_ERROR, decimals)}
        for degrees in position
    )
    return product(latitudes, longitudes)


def _spot(position: Position) -> Spot:
    return to_units(position[0]), to_units(position[1])


def _with_positions(data: UserData, finer: dict[Labelled, Position]) -> UserData:
    """Return the data with each point that is a key of `finer` moved to its finer position."""

    def finest(points: Iterable[Labelled]) -> list[Position]:
        return [finer.get((label, position), position) for label, position in points]

    def moved_place(point: Waypoint) -> Waypoint:
        position = finer.get(_labelled_place(point))
        if position is None:
            return point
        latitude, longitude = position
        return replace(point, latitude=latitude, longitude=longitude)

    def moved_track(track: Track) -> Track:
        positions = finest(_labelled_track_points(track))
        latitudes = as_column([latitude for latitude, _ in positions])
        longitudes = as_column([longitude for _, longitude in positions])
        return replace(track, latitudes=latitudes, longitudes=longitudes)

    def moved_boundary(boundary: Boundary) -> Boundary:
        return replace(boundary, points=finest(_labelled_corners(boundary)))

    return replace(
        data,
        waypoints=list(map(moved_place, data.waypoints)),
        routes=[
            replace(route, points=list(map(moved_place, route.points))) for route in data.routes
        ],
        tracks=list(map(moved_track, data.tracks)),
        boundaries=list(map(moved_boundary, data.boundaries)),
    )
