"""Thins tracks, routes and boundaries."""

from collections.abc import Collection
from dataclasses import replace
from itertools import accumulate, pairwise
from math import dist, hypot

from admconv.base import catalogue
from admconv.base.errors import quote
from admconv.base.report import Report
from admconv.model import Boundary, Route, Track, UserData, lines, outline, runs_of, take
from admconv.model.geometry import EQUATOR_RADIUS, Vector, in_space

# Past this depth a stretch is halved, so that a zigzag cannot take quadratic time.
_MAX_DEPTH = 48
_TRIANGLE = 3


def simplify(data: UserData, metres: float, report: Report) -> UserData:
    """Leave out points so that no line moves by more than `metres`."""
    if not lines(data):
        report.add(catalogue.NOTHING_TO_SIMPLIFY)
    return replace(
        data,
        tracks=[_simplify_track(track, metres, report) for track in data.tracks],
        routes=[_simplify_route(route, metres, report) for route in data.routes],
        boundaries=[_simplify_boundary(item, metres, report) for item in data.boundaries],
    )


def _simplify_track(track: Track, metres: float, report: Report) -> Track:
    kept = []
    for segment in track.segments:
        part = slice(segment.start, segment.stop)
        needed = _needed(in_space(track.latitudes[part], track.longitudes[part]), metres)
        kept.append([segment.start + index for index in needed])
    result = take(track, [run for indexes in kept for run in runs_of(indexes)])
    result.segment_starts = list(accumulate(map(len, kept), initial=0))[:-1]
    report.add(catalogue.TRACKS_SIMPLIFIED, count=len(track) - len(result))
    return result


def _simplify_route(route: Route, metres: float, report: Report) -> Route:
    points = route.points
    needed = _needed(in_space([p.latitude for p in points], [p.longitude for p in points]), metres)
    report.add(
        catalogue.ROUTES_SIMPLIFIED, count=len(points) - len(needed), detail=quote(route.name)
    )
    return replace(route, points=[points[index] for index in needed])


def _simplify_boundary(boundary: Boundary, metres: float, report: Report) -> Boundary:
    count, name = len(boundary.points), quote(boundary.name)
    drawn = outline(boundary)
    points = in_space([north for north, _ in drawn], [east for _, east in drawn])
    # An area's outline ends with its first corner again.
    needed = [index for index in _needed(points, metres) if index < count]
    if boundary.closed and len(needed) < min(count, _TRIANGLE):
        needed = _needed(points, metres, _triangle(points))[:-1]
        report.add(catalogue.TRIANGLES_KEPT, detail=name)
    if len(needed) == count:
        return boundary
    report.add(catalogue.BOUNDARIES_SIMPLIFIED, count=count - len(needed), detail=name)
    native = boundary._native and boundary._native.take(runs_of(needed), count)
    return replace(boundary, points=[boundary.points[index] for index in needed], _native=native)


def _triangle(ring: list[Vector]) -> set[int]:
    """The corners that make the widest triangle with a ring's first."""
    inner = range(1, len(ring) - 1)
    far = max(inner, key=lambda index: dist(ring[0], ring[index]))
    offsets = _offsets(ring[0], ring[far], ring)
    others = [index for index in inner if index != far]
    return {far, max(others, key=offsets.__getitem__, default=far)}


def _needed(points: list[Vector], metres: float, fixed: Collection[int] = ()) -> list[int]:
    """Douglas-Peucker: the indexes of the points to keep, with the ends and those `fixed`."""
    if len(points) < 3:
        return list(range(len(points)))
    kept = sorted({0, *fixed, len(points) - 1})
    stretches = [(first, last, 0) for first, last in pairwise(kept)]
    while stretches:
        first, last, depth = stretches.pop()
        offsets = _offsets(points[first], points[last], points[first + 1 : last])
        worst = max(offsets, default=0)
        if worst > metres:
            middle = first + 1 + offsets.index(worst) if depth < _MAX_DEPTH else (first + last) // 2
            kept.append(middle)
            stretches += (first, middle, depth + 1), (middle, last, depth + 1)
    return sorted(kept)


def _cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def _offsets(start: Vector, end: Vector, points: list[Vector]) -> list[float]:
    """Each point's distance from the leg, in metres. Past an end, it is from that end."""
    normal = _cross(start, (end[0] - start[0], end[1] - start[1], end[2] - start[2]))
    size = hypot(*normal)
    if size < 1e-12 * EQUATOR_RADIUS**2:
        return [dist(point, start) for point in points]
    nx, ny, nz = normal = normal[0] / size, normal[1] / size, normal[2] / size
    (ax, ay, az), (bx, by, bz) = _cross(normal, start), _cross(end, normal)
    return [
        abs(x * nx + y * ny + z * nz)
        if x * ax + y * ay + z * az >= 0 and x * bx + y * by + z * bz >= 0
        else min(dist((x, y, z), start), dist((x, y, z), end))
        for x, y, z in points
    ]
