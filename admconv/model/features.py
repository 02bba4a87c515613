"""The model as GeoJSON's mappings, for `__geo_interface__` and the GeoJSON writer."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from admconv.model.colors import to_rgb
from admconv.model.data import (
    Boundary,
    Line,
    Route,
    Track,
    UserData,
    Waypoint,
    as_geojson,
    count_values,
    or_none,
    outline,
)
from admconv.model.field_names import (
    PLACE_FIELDS,
    READING_FIELDS,
    line_properties,
    place_properties,
    waypoint_kind,
)
from admconv.model.iso_times import time_texts

Mapping = dict[str, Any]


def styled_properties(line: Line) -> Mapping:
    properties = line_properties(line)
    if stroke := to_rgb(line.color, ""):
        properties["stroke"] = stroke
    elif line.color == "Transparent":
        properties["stroke-opacity"] = 0
    return properties


def _feature(kind: str, coordinates: list[Any], properties: Mapping) -> Mapping:
    geometry = {"type": kind, "coordinates": coordinates} if coordinates else None
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _line(positions: list[list[float]], properties: Mapping) -> Mapping:
    if len(positions) == 1:
        properties["single_point_segments"] = [0]
    return _feature("LineString", _at_least_two(positions), properties)


def _at_least_two(values: list[Any]) -> list[Any]:
    """A line needs two positions, so a lone point is given twice."""
    return values * 2 if len(values) == 1 else values


@as_geojson.register
def _collection(data: UserData) -> Mapping:
    items = *data.waypoints, *data.routes, *data.boundaries, *data.tracks
    return {"type": "FeatureCollection", "features": [as_geojson(item) for item in items]}


@as_geojson.register
def _waypoint(point: Waypoint) -> Mapping:
    position = [point.longitude, point.latitude]
    if point.elevation is not None:
        position.append(point.elevation)
    return _feature("Point", position, {"kind": waypoint_kind(point), **place_properties(point)})


@as_geojson.register
def _route(route: Route) -> Mapping:
    rows = _at_least_two([place_properties(point) for point in route.points])
    columns = {}
    for field in PLACE_FIELDS.values():
        if any(field in row for row in rows):
            columns["times" if field == "time" else field] = [row.get(field) for row in rows]
    properties = {**styled_properties(route), "coordinateProperties": columns}
    return _line([[point.longitude, point.latitude] for point in route.points], properties)


@as_geojson.register
def _boundary(boundary: Boundary) -> Mapping:
    properties = styled_properties(boundary)
    ring = [[longitude, latitude] for latitude, longitude in outline(boundary)]
    if not boundary.closed or len(ring) < 4:
        return _line(ring, properties)
    # The standard wants an outline anticlockwise. The mark lets us restore the order.
    if sum((x2 - x1) * (y2 + y1) for (x1, y1), (x2, y2) in pairwise(ring)) > 0:
        ring.reverse()
        properties["clockwise"] = True
    return _feature("Polygon", [ring], properties)


@as_geojson.register
def _track(track: Track) -> Mapping:
    properties, segments = styled_properties(track), track.segments
    if not segments:
        return _feature("LineString", [], properties)

    def by_segment(values: Sequence[object]) -> list[Any]:
        parts = [_at_least_two(list(values[each.start : each.stop])) for each in segments]
        return parts if len(parts) > 1 else parts[0]

    if lone := [number for number, segment in enumerate(segments) if len(segment) == 1]:
        properties["single_point_segments"] = lone
    columns = properties["coordinateProperties"] = {}
    if count_values(track.times):
        columns["times"] = by_segment([text or None for text in time_texts(track.times)])
    for column, field in READING_FIELDS.items():
        if count_values(getattr(track, column)):
            columns[field] = by_segment(list(map(or_none, getattr(track, column))))
    axes = [track.longitudes, track.latitudes]
    if count_values(track.elevations) == len(track):
        axes.append(track.elevations)
    positions = by_segment(list(map(list, zip(*axes, strict=True))))
    return _feature("MultiLineString" if len(segments) > 1 else "LineString", positions, properties)
