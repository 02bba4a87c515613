"""Compares routes and boundaries."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

from admconv.model import Boundary, Route, Track, Waypoint
from admconv.model.geometry import distance
from admconv.operations.diff.change import Change, ChangedKind
from admconv.operations.diff.values import value_changes
from admconv.operations.matching.names import fold
from admconv.operations.matching.nearby import metres_between
from admconv.operations.matching.pairing import Pairing
from admconv.operations.matching.values import Spot, course_of, held, held_values, spots_of

Line = TypeVar("Line", Route, Track, Boundary)
Drawn = TypeVar("Drawn", Route, Boundary)
Position = tuple[float, float]


def pair_lines(old: list[Line], new: list[Line]) -> Pairing[Line]:
    # Copies, as a caller's list may hold one object twice.
    pairing = Pairing([replace(line) for line in old], [replace(line) for line in new])
    courses = {id(line): course_of(line) for line in pairing.old + pairing.new}
    pairing.by(lambda line: (courses[id(line)], held("name", line.name), held_values(line)))
    pairing.by(lambda line: (courses[id(line)], fold(line.name)))
    pairing.by(lambda line: (fold(line.name), *spots_of(line)[:1]) if line.name else None)
    pairing.by(lambda line: courses[id(line)])
    pairing.by(lambda line: (fold(line.name), *spots_of(line)[:1]))
    pairing.by(lambda line: fold(line.name))
    return pairing


def line_changes(
    old: list[Drawn], new: list[Drawn], kind: ChangedKind, within: float
) -> Iterator[Change]:
    pairing = pair_lines(old, new)
    for line in pairing.new:
        yield Change("added", kind, line.name, point_count=len(line.points))
    for before, after in pairing.pairs:
        about = Change("changed", kind, after.name)
        yield from value_changes(before, after, about)
        if len(before.points) != len(after.points):
            yield replace(about, field="points", old=len(before.points), new=len(after.points))
        if isinstance(before, Route):
            yield from _route_point_changes(before, after, about, within)
        else:
            yield from _corner_changes(before, after, about)
    for line in pairing.old:
        yield Change("removed", kind, line.name, point_count=len(line.points))


def _route_point_changes(old: Route, new: Route, about: Change, within: float) -> Iterator[Change]:
    for old_index, index in _aligned(spots_of(old), spots_of(new)):
        before, after = old.points[old_index], new.points[index]
        if before == after:
            continue
        here = replace(about, point=index + 1, latitude=after.latitude, longitude=after.longitude)
        if (metres := metres_between(before, after)) > within:
            yield replace(here, action="moved", metres=metres)
        yield from value_changes(_as_in_route(before, after), _as_in_route(after, before), here)


def _as_in_route(point: Waypoint, other: Waypoint) -> Waypoint:
    """In ADM, a route point has no alarm, and shows only its symbol unless it is told otherwise."""
    display = point.display or ("SymbolOnly" if other.display == "SymbolOnly" else "")
    proximity = None if other.proximity is None else point.proximity
    return replace(point, display=display, proximity=proximity)


def _aligned(old: list[Spot], new: list[Spot]) -> Iterator[tuple[int, int]]:
    """The indexes of the points that both lines have."""
    if len(old) == len(new):
        return zip(range(len(old)), range(len(new)), strict=True)
    pairing = Pairing(list(enumerate(old)), list(enumerate(new)))
    pairing.by(lambda numbered: numbered[1])
    return ((before, after) for (before, _), (after, _) in pairing.pairs)


def _corner_changes(old: Boundary, new: Boundary, about: Change) -> Iterator[Change]:
    if old.closed != new.closed:
        yield replace(about, field="closed", old=old.closed, new=new.closed)
    if len(old.points) == len(new.points):
        moved = differing(spots_of(old), spots_of(new))
        yield from moves(moved, old.points, new.points, about)


def differing(old: Sequence[object], new: Sequence[object]) -> list[int]:
    return [at for at, (before, after) in enumerate(zip(old, new, strict=True)) if before != after]


def moves(
    moved: list[int], old: Sequence[Position], new: Sequence[Position], about: Change
) -> Iterator[Change]:
    """One change for all the points of a line that moved, if any did."""
    if moved:
        metres = max(distance(old[index], new[index]) for index in moved)
        yield replace(
            about, action="moved", metres=metres, point=moved[0] + 1, point_count=len(moved)
        )
