"""The model as GeoJSON's mappings, for `__geo_interface__` and the GeoJSON writer."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from admconv.model.colors import to_rgb
from admconv.model.data import (
    Boundary,
    Line,
    Route,
    Track,
    UserData,
    Waypoint,
    as_column,
    as_geojson,
    count_values,
    or_none,
    outline,
)
from admconv.model.date_line import Cut
from admconv.model.date_line_rings import Ring, cut_ring, is_clockwise
from admconv.model.field_names import (
    PLACE_FIELDS,
    READING_FIELDS,
    line_properties,
    place_properties,
    waypoint_kind,
)
from admconv.model.times import time_texts

T = TypeVar("T")
Members = dict[str, Any]

# The properties that let us undo what the standard makes us do to a shape.
LONE_POINTS = "single_point_segments"
CLOCKWISE = "clockwise"
CUT_MARKS = "date_line"
UNCUT_RING = "uncut_ring"
POINT_VALUES = "coordinateProperties"


def styled_properties(line: Line) -> Members:
    properties = line_properties(line)
    if stroke := to_rgb(line.color, ""):
        properties["stroke"] = stroke
    elif line.color == "Transparent":
        properties["stroke-opacity"] = 0
    return properties


def drawing_properties(lengths: Sequence[int], marks: list[int]) -> Members:
    """For a line that is drawn in parts of these lengths, with the marks of its cut."""
    lone = [number for number, length in enumerate(lengths) if length == 1]
    return {name: value for name, value in ((LONE_POINTS, lone), (CUT_MARKS, marks)) if value}


def _feature(kind: str, coordinates: list[Any], properties: Members) -> Members:
    geometry = {"type": kind, "coordinates": coordinates} if coordinates else None
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _nested(parts: list[list[T]]) -> list[T] | list[list[T]]:
    """A line needs two positions, so a lone point is given twice."""
    parts = [part * 2 if len(part) == 1 else part for part in parts]
    return parts[0] if len(parts) == 1 else parts


def _line(line: Line, points: Track, columns: Mapping[str, Sequence[object]] | None) -> Members:
    cut = Cut(points.longitudes, points.latitudes, points.segments)
    drawn = cut.drawn(points)
    axes = [drawn.longitudes, drawn.latitudes]
    if count_values(drawn.elevations) == len(drawn):
        axes.append(drawn.elevations)
    positions = list(map(list, zip(*axes, strict=True)))
    parts = [positions[segment.start : segment.stop] for segment in drawn.segments]
    properties = styled_properties(line)
    if columns is not None:
        properties[POINT_VALUES] = {
            field: _nested(cut.spread(values)) for field, values in columns.items()
        }
    properties |= drawing_properties(list(map(len, parts)), cut.marks)
    kind = "MultiLineString" if len(parts) > 1 else "LineString"
    return _feature(kind, _nested(parts), properties)


def _through(positions: Sequence[tuple[float, float]]) -> Track:
    return Track(
        latitudes=as_column([latitude for latitude, _ in positions]),
        longitudes=as_column([longitude for _, longitude in positions]),
    )


@as_geojson.register
def _collection(data: UserData) -> Members:
    items = *data.waypoints, *data.routes, *data.boundaries, *data.tracks
    return {"type": "FeatureCollection", "features": [as_geojson(item) for item in items]}


@as_geojson.register
def _waypoint(point: Waypoint) -> Members:
    position = [point.longitude, point.latitude]
    if point.elevation is not None:
        position.append(point.elevation)
    return _feature("Point", position, {"kind": waypoint_kind(point), **place_properties(point)})


@as_geojson.register
def _route(route: Route) -> Members:
    rows = [place_properties(point) for point in route.points]
    columns = {}
    for field in PLACE_FIELDS.values():
        if any(field in row for row in rows):
            columns["times" if field == "time" else field] = [row.get(field) for row in rows]
    points = _through([(point.latitude, point.longitude) for point in route.points])
    return _line(route, points, columns)


@as_geojson.register
def _boundary(boundary: Boundary) -> Members:
    corners = outline(boundary)
    if not boundary.closed or len(corners) < 4:
        return _line(boundary, _through(corners), None)
    properties = styled_properties(boundary)
    ring: Ring = [(longitude, latitude) for latitude, longitude in corners]
    # The standard wants an outline anticlockwise.
    if is_clockwise(ring):
        ring.reverse()
        properties[CLOCKWISE] = True
    pieces = cut_ring(ring)
    if pieces != [ring]:
        properties[UNCUT_RING] = list(map(list, ring))
    polygons = [[list(map(list, piece))] for piece in pieces]
    if len(polygons) == 1:
        return _feature("Polygon", polygons[0], properties)
    return _feature("MultiPolygon", polygons, properties)


@as_geojson.register
def _track(track: Track) -> Members:
    columns: dict[str, Sequence[object]] = {}
    if count_values(track.times):
        columns["times"] = [text or None for text in time_texts(track.times)]
    for column, field in READING_FIELDS.items():
        if count_values(getattr(track, column)):
            columns[field] = list(map(or_none, getattr(track, column)))
    return _line(track, track, columns if len(track) else None)
