"""Splits tracks into outings, and thins tracks and routes."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from math import cos, dist, hypot, isnan, radians, sin

from admconv.base.errors import quote
from admconv.base.report import Report
from admconv.model import Route, Track, UserData, runs_of, take, to_datetime
from admconv.model.geometry import MEAN_EARTH_RADIUS

# Past this depth a stretch is halved, so that a zigzag cannot take quadratic time.
_MAX_DEPTH = 48

Vector = tuple[float, float, float]


def split_segments(data: UserData) -> UserData:
    """One track for each segment, named with its date in UTC, or else with its number."""
    tracks = []
    seen: Counter[str] = Counter()
    for track in data.tracks:
        if not len(track):
            tracks.append(track)
        for number, segment in enumerate(track.segments, 1):
            part = take(track, [segment])
            start = next((to_datetime(time) for time in part.times if not isnan(time)), None)
            name = f"{track.name.strip()} {start.date() if start else number}".strip()
            seen[name] += 1
            part.name = name if seen[name] == 1 else f"{name} ({seen[name]})"
            tracks.append(part)
    return replace(data, tracks=tracks)


def simplify(data: UserData, metres: float, report: Report) -> UserData:
    """Leave out points so that no line moves by more than `metres`."""
    return replace(
        data,
        tracks=[_simplify_track(track, metres, report) for track in data.tracks],
        routes=[_simplify_route(route, metres, report) for route in data.routes],
    )


def _simplify_track(track: Track, metres: float, report: Report) -> Track:
    kept = []
    for segment in track.segments:
        part = slice(segment.start, segment.stop)
        needed = _needed(track.latitudes[part], track.longitudes[part], metres)
        kept.append([segment.start + index for index in needed])
    result = take(track, [run for indexes in kept for run in runs_of(indexes)])
    result.segment_starts = list(accumulate(map(len, kept), initial=0))[:-1]
    report.info("simplified", "track points left out by --simplify", count=len(track) - len(result))
    return result


def _simplify_route(route: Route, metres: float, report: Report) -> Route:
    points = route.points
    needed = _needed([p.latitude for p in points], [p.longitude for p in points], metres)
    message = "route points left out by --simplify; check each leg before you steer it"
    report.info("simplified", message, count=len(points) - len(needed), detail=quote(route.name))
    return replace(route, points=[points[index] for index in needed])


def _needed(latitudes: Sequence[float], longitudes: Sequence[float], metres: float) -> list[int]:
    """Douglas-Peucker on the sphere: the indexes of the points to keep."""
    points = [
        (cos(y) * cos(x), cos(y) * sin(x), sin(y))
        for y, x in zip(map(radians, latitudes), map(radians, longitudes), strict=True)
    ]
    if len(points) < 3:
        return list(range(len(points)))
    kept = [0, len(points) - 1]
    stretches = [(0, len(points) - 1, 0)]
    while stretches:
        first, last, depth = stretches.pop()
        offsets = _offsets(points[first], points[last], points[first + 1 : last])
        worst = max(offsets, default=0)
        if worst * MEAN_EARTH_RADIUS > metres:
            middle = first + 1 + offsets.index(worst) if depth < _MAX_DEPTH else (first + last) // 2
            kept.append(middle)
            stretches += (first, middle, depth + 1), (middle, last, depth + 1)
    return sorted(kept)


def _cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def _offsets(start: Vector, end: Vector, points: list[Vector]) -> list[float]:
    """Each point's distance from the leg, in earth radii. Past an end, it is from that end."""
    normal = _cross(start, (end[0] - start[0], end[1] - start[1], end[2] - start[2]))
    size = hypot(*normal)
    if size < 1e-12:
        return [dist(point, start) for point in points]
    nx, ny, nz = normal = normal[0] / size, normal[1] / size, normal[2] / size
    (ax, ay, az), (bx, by, bz) = _cross(normal, start), _cross(end, normal)
    return [
        abs(x * nx + y * ny + z * nz)
        if x * ax + y * ay + z * az >= 0 and x * bx + y * by + z * bz >= 0
        else min(dist((x, y, z), start), dist((x, y, z), end))
        for x, y, z in points
    ]
