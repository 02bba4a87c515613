"""What `inspect` knows about a file, as the plain data that `--json` prints and the tables show."""

from collections.abc import Iterable
from math import isnan
from typing import Any

from admconv.base.report import Notice
from admconv.model import (
    Boundary,
    Line,
    Route,
    Track,
    UserData,
    Waypoint,
    or_none,
    outline,
    symbols,
)
from admconv.model.field_names import PLACE_FIELDS, place_properties
from admconv.model.geometry import NAUTICAL_MILE, length, segment_legs
from admconv.model.times import time_texts

JSON_VERSION = 1

Json = dict[str, Any]


def describe(path: str, format: str, data: UserData, notices: list[Notice], points: bool) -> Json:
    return {
        "version": JSON_VERSION,
        "file": path,
        "format": format,
        "summary": {
            "waypoints": len(data.waypoints),
            "alarms": sum(p.proximity is not None or p.alarm_only for p in data.waypoints),
            "routes": len(data.routes),
            "route_points": sum(len(route.points) for route in data.routes),
            "tracks": len(data.tracks),
            "track_points": sum(map(len, data.tracks)),
            "boundaries": len(data.boundaries),
        },
        "waypoints": [
            {**_place(point), "alarm_only": point.alarm_only} for point in data.waypoints
        ],
        "routes": [_route(route, points) for route in data.routes],
        "tracks": [_track(track, points) for track in data.tracks],
        "boundaries": [_boundary(boundary, points) for boundary in data.boundaries],
        "warnings": [
            {name: getattr(n, name) for name in ("severity", "code", "message", "count", "details")}
            for n in notices
        ],
    }


def _place(point: Waypoint) -> Json:
    values = place_properties(point)
    return {
        "name": point.name,
        "latitude": point.latitude,
        "longitude": point.longitude,
        **{field: values.get(field) for field in PLACE_FIELDS.values() if field != "name"},
        "symbol_number": symbols.symbol_number(point.symbol),
    }


def _heading(line: Line, count: int, metres: float) -> Json:
    texts = {name: getattr(line, name) or None for name in ("notes", "description", "color")}
    return {"name": line.name, **texts, "point_count": count, "distance_nm": _miles(metres)}


def _miles(metres: float) -> float:
    return round(metres / NAUTICAL_MILE, 3)


def _route(route: Route, points: bool) -> Json:
    path = [(point.latitude, point.longitude) for point in route.points]
    result = _heading(route, len(path), length(path))
    result["first_point"] = route.points[0].name if path else None
    result["last_point"] = route.points[-1].name if path else None
    if points:
        result["points"] = list(map(_place, route.points))
    return result


def _boundary(boundary: Boundary, points: bool) -> Json:
    result = _heading(boundary, len(boundary.points), length(outline(boundary)))
    result.update(closed=boundary.closed, warning_distance_m=boundary.warning_distance)
    result["alarm"] = boundary.alarm
    if points:
        result["points"] = [{"latitude": y, "longitude": x} for y, x in boundary.points]
    return result


def _known(values: Iterable[float]) -> list[float]:
    return [value for value in values if not isnan(value)]


def _statistics(track: Track, indexes: range, metres: float) -> Json:
    part = slice(indexes.start, indexes.stop)
    times = _known(track.times[part])
    start, end = time_texts([min(times), max(times)]) if times else (None, None)
    result = {
        "point_count": len(indexes),
        "distance_nm": _miles(metres),
        "start": start,
        "end": end,
    }
    result["duration_s"] = round(max(times) - min(times), 6) if times else None
    for name, unit in (("depth", "m"), ("temperature", "c")):
        values = _known(getattr(track, f"{name}s")[part])
        result[f"{name}_count"] = len(values)
        result[f"min_{name}_{unit}"] = min(values, default=None)
        result[f"max_{name}_{unit}"] = max(values, default=None)
    return result


def _track(track: Track, points: bool) -> Json:
    lengths = [(segment, sum(segment_legs(track, segment))) for segment in track.segments]
    total = sum(metres for _, metres in lengths)
    segments = [_statistics(track, *each) for each in lengths]
    result = _heading(track, len(track), total) | _statistics(track, range(len(track)), total)
    # Time under way, not the months between outings.
    durations = [s["duration_s"] for s in segments if s["duration_s"] is not None]
    result["duration_s"] = sum(durations) if durations else None
    result.update(segment_count=len(segments), segments=segments)
    if points:
        times = time_texts(track.times)
        result["points"] = [
            {
                "segment": number,
                "latitude": track.latitudes[index],
                "longitude": track.longitudes[index],
                "time": times[index] or None,
                "depth_m": or_none(track.depths[index]),
                "temperature_c": or_none(track.temperatures[index]),
                "elevation_m": or_none(track.elevations[index]),
            }
            for number, segment in enumerate(track.segments, 1)
            for index in segment
        ]
    return result
