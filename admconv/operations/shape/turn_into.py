"""Makes routes, tracks and boundaries into one another."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TypeVar

from admconv import adm
from admconv.base import catalogue
from admconv.base.errors import quote
from admconv.base.options import LinesAs
from admconv.base.report import Report
from admconv.lists.shapes import as_places
from admconv.model import (
    Boundary,
    Line,
    Route,
    Track,
    TrackPoint,
    UserData,
    Waypoint,
    lines,
    outline,
)
from admconv.model.geometry import distance
from admconv.model.grid import spot

Made = TypeVar("Made", Route, Track, Boundary)

# A line comes back if its gap is a small share of its size. A few boat lengths may be a larger one.
_SMALL_SHARE = 0.02
_BOAT_LENGTHS, _LARGEST_SHARE = 30, 0.25

_LABELS = {
    "name": "names",
    "notes": "notes",
    "description": "descriptions",
    "symbol": "symbols",
    "display": "display modes",
    "street": "streets",
    "city": "cities",
    "proximity": "alarms",
}
_READINGS = {name: f"{name}s" for name in ("time", "depth", "temperature", "elevation")}


def turn_into(data: UserData, kind: LinesAs, report: Report) -> UserData:
    """Every line as `kind`. Each segment of a track makes its own, so that no leg is invented."""
    if not lines(data):
        report.add(catalogue.NOTHING_TO_TURN)
        return data
    others = UserData(
        routes=[] if kind == "route" else data.routes,
        tracks=[] if kind == "track" else data.tracks,
        boundaries=[] if kind == "boundary" else data.boundaries,
    )
    if not lines(others):
        report.add(catalogue.TURNED_ALREADY, kind=kind)
        return data
    adm.report_dropped_extras(others, report)
    paths = [path for line in lines(others) for path in _paths(line, report)]
    result = replace(data, routes=[], tracks=[], boundaries=[])
    if kind == "route":
        result.routes = data.routes + paths
    elif kind == "track":
        result.tracks = data.tracks + [_as_track(path, report) for path in paths]
    else:
        result.boundaries = data.boundaries + [_as_boundary(path, report) for path in paths]
    return result


def _paths(line: Line, report: Report) -> Iterator[Route]:
    """A line as routes, which can hold all that any line's points do."""
    name = quote(line.name)
    if isinstance(line, Boundary) and (line.alarm or line.warning_distance):
        report.add(catalogue.BOUNDARY_ALARMS_DROPPED, detail=name)
    stretches = _stretches(line) or [[]]
    with_legs = [points for points in stretches if len(points) > 1]
    report.add(catalogue.LEGLESS_LINES_DROPPED, count=len(stretches) - len(with_legs), detail=name)
    if len(with_legs) > 1:
        report.add(catalogue.SEGMENTS_NUMBERED, detail=f"{name} into {len(with_legs)}")
    for number, points in enumerate(with_legs, 1):
        path = _headed_like(line, Route(points=points))
        if len(with_legs) > 1:
            path.name = f"{line.name} {number}".strip()
        yield path


def _stretches(line: Line) -> list[list[Waypoint]]:
    if isinstance(line, Route):
        return [line.points]
    if isinstance(line, Boundary):
        return [[Waypoint(*corner) for corner in outline(line)]]
    points = as_places(line)
    return [points[segment.start : segment.stop] for segment in line.segments]


def _headed_like(source: Line, line: Made) -> Made:
    line.name, line.color = source.name, source.color
    line.notes, line.description = source.notes, source.description
    return line


def _as_track(path: Route, report: Report) -> Track:
    _report_dropped(path, _LABELS, report)
    track = _headed_like(path, Track())
    for point in path.points:
        readings = {name: getattr(point, name) for name in _READINGS}
        track.append(TrackPoint(point.latitude, point.longitude, **readings))
    return track


def _as_boundary(path: Route, report: Report) -> Boundary:
    _report_dropped(path, _LABELS | _READINGS, report)
    corners = [(point.latitude, point.longitude) for point in path.points]
    gap = distance(corners[0], corners[-1])
    closed = len(corners) > 3 and gap <= _widest_gap(corners)
    detail = f"{quote(path.name)}, with a gap of {gap:,.1f} m"
    if not closed:
        report.add(catalogue.BOUNDARIES_LEFT_OPEN, detail=detail)
    elif spot(path.points[0]) == spot(path.points[-1]):
        corners.pop()
    else:
        report.add(catalogue.BOUNDARIES_CLOSED, detail=detail)
    return _headed_like(path, Boundary(points=corners, closed=closed))


def _widest_gap(corners: list[tuple[float, float]]) -> float:
    """In metres. A line's size is how far it gets from its start."""
    size = max(distance(corners[0], corner) for corner in corners)
    return max(size * _SMALL_SHARE, min(_BOAT_LENGTHS, size * _LARGEST_SHARE))


def _report_dropped(path: Route, values: dict[str, str], report: Report) -> None:
    for attribute, noun in values.items():
        count = sum(getattr(point, attribute) not in (None, "") for point in path.points)
        report.add(catalogue.POINT_VALUES_DROPPED, count=count, detail=quote(path.name), noun=noun)
