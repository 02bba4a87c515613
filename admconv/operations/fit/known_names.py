"""Gives merged data the names under which a plotter has it already.

A plotter takes a place under another name for a new one. So a name that an earlier `build` or the
plotter gave is kept, even if it would be shortened otherwise today.
"""

import sys
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from admconv.model import Boundary, Route, Track, UserData, Waypoint
from admconv.model.grid import spot
from admconv.operations.matching import names
from admconv.operations.matching.names import fold
from admconv.operations.matching.places import Place, is_cut_to, is_renamed, pair_places, places_of
from admconv.operations.matching.values import course_of
from admconv.operations.plotter import PlotterLimits, exceeds, one_line

Line = TypeVar("Line", Route, Track, Boundary)
Identity = tuple[str, int, int]


def identity(point: Waypoint) -> Identity:
    """A place is a name at a position."""
    return point.name.strip().casefold(), *spot(point)


def with_known_names(
    data: UserData, sources: Sequence[UserData], limits: PlotterLimits
) -> UserData:
    ours = _distinct_places(data)
    waypoints, route_points = ours[: len(data.waypoints)], ours[len(data.waypoints) :]
    theirs = list(map(_distinct_places, sources))
    # Each on its own, as a route that was made on the plotter has its waypoints' short names.
    copies = _fitted_copies(waypoints, theirs, limits) | _fitted_copies(
        route_points, theirs, limits
    )
    by_identity = {identity(place.point): copies.get(place) for place in reversed(ours)}

    def renamed(route: Route) -> Route:
        points = [_as_known(p, by_identity[identity(p)], limits) for p in route.points]
        return replace(route, points=points)

    routes = [route for source in sources for route in source.routes]
    tracks = [track for source in sources for track in source.tracks]
    boundaries = [boundary for source in sources for boundary in source.boundaries]
    return UserData(
        waypoints=[_as_known(place.point, copies.get(place), limits) for place in waypoints],
        routes=_known_lines(list(map(renamed, data.routes)), routes, limits.route_name_length),
        tracks=_known_lines(data.tracks, tracks, limits.track_name_length),
        boundaries=_known_lines(data.boundaries, boundaries, limits.boundary_name_length),
    )


def _distinct_places(data: UserData) -> list[Place]:
    """The waypoints, and then each route point that is none of them."""
    others = {identity(point): point for route in data.routes for point in route.points}
    for point in data.waypoints if others else ():
        others.pop(identity(point), None)
    return places_of([*data.waypoints, *others.values()])


def _fitted_copies(
    places: list[Place], sources: list[list[Place]], limits: PlotterLimits
) -> dict[Place, Place]:
    return {
        place: copy
        for source in sources
        for place, copy in pair_places(places, source, limits).pairs
        if _is_fitted(copy, place, limits)
    }


def _is_fitted(copy: Place, place: Place, limits: PlotterLimits) -> bool:
    name, limit = copy.point.name, limits.name_length
    if not copy.name or exceeds(name, limit):
        return False
    if copy.name == place.name:
        is_in_capitals = name != place.point.name and name.isupper()
        return is_in_capitals or _has_fitted_notes(copy, place.point.notes, limits)
    is_counted = copy.name.startswith(place.name) or names.is_numbered(copy.name, place.name, limit)
    is_needed = (
        is_counted or names.is_given(copy.name) or exceeds(one_line(place.point.name), limit)
    )
    return is_needed and is_renamed(copy, place, limits)


def _has_fitted_notes(copy: Place, notes: str, limits: PlotterLimits) -> bool:
    """Whether its notes are other than `notes`, but only by a cut or by capitals."""
    limit = limits.notes_length
    if copy.point.notes == notes or exceeds(copy.point.notes, limit):
        return False
    return is_cut_to(limit, copy.point.notes, notes)


def _as_known(point: Waypoint, copy: Place | None, limits: PlotterLimits) -> Waypoint:
    if copy is None:
        return point
    notes = point.notes
    if not notes.strip() and exceeds(one_line(point.name).strip(), limits.name_length):
        notes = point.name
    if _has_fitted_notes(copy, notes, limits):
        notes = copy.point.notes
    description = "" if point.description == point.notes else point.description
    return replace(point, name=copy.point.name, notes=notes, description=description)


def _known_lines(lines: list[Line], copies: list[Line], limit: int) -> list[Line]:
    sizes = set(map(_size, lines))
    taken = {line.name for line in lines}
    known: dict[bytes, list[str]] = {}
    for copy in copies:
        if _size(copy) in sizes and copy.name not in taken and not exceeds(copy.name, limit):
            known.setdefault(course_of(copy), []).append(copy.name)
    result = []
    for line in lines:
        offered = known.get(course_of(line), []) if known else []
        name = next((name for name in offered if _is_fitted_name(name, line.name, limit)), None)
        if name is not None:
            offered[:] = [other for other in offered if other != name]
        result.append(line if name is None else replace(line, name=name))
    return result


def _size(line: Line) -> int:
    return len(line) if isinstance(line, Track) else len(line.points)


def _is_fitted_name(name: str, full_name: str, limit: int) -> bool:
    short, full = fold(name), fold(full_name)
    if short == full:
        return name != full_name and name.isupper()
    if names.is_stem_of(short, full) and names.without_counter(short) == short:
        return False
    return names.is_fitted_line_name(short, full, limit or sys.maxsize)
