"""Turns the model into GeoJSON mappings, for `__geo_interface__` and the GeoJSON writer."""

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
# A JSON object.
Members = dict[str, Any]

# GeoJSON (RFC 7946) makes us change some shapes. These properties let our reader change them back.
# The indexes of the parts whose only point was written twice, as a line needs two positions.
LONE_POINTS = "single_point_segments"
# True if an area's outline was reversed, as it must run anticlockwise.
CLOCKWISE = "clockwise"
# For a line that was cut at the date line: which of its positions there were added by the cut.
CUT_MARKS = "date_line"
# For an area that was cut at the date line: its outline before that.
UNCUT_RING = "uncut_ring"

# The property with a list of values for each field of a line's points, such as times or depths.
POINT_VALUES = "coordinateProperties"

# A polygon needs three corners, and the first again.
_MIN_RING_POSITIONS = 4


def styled_properties(line: Line) -> Members:
    """Return a line's properties, and its colour as web maps read it (simplestyle)."""
    properties = line_properties(line)
    if stroke := to_rgb(line.color, ""):
        properties["stroke"] = stroke
    elif line.color == "Transparent":
        properties["stroke-opacity"] = 0
    return properties


def drawing_properties(lengths: Sequence[int], marks: list[int]) -> Members:
    """Return the properties LONE_POINTS and CUT_MARKS, for a line that needs them.

    `lengths` are the numbers of points in its parts, and `marks` come from its `Cut`.
    """
    properties: Members = {}
    if lone := [index for index, length in enumerate(lengths) if length == 1]:
        properties[LONE_POINTS] = lone
    if marks:
        properties[CUT_MARKS] = marks
    return properties


def _feature(geometry_type: str, coordinates: list[Any], properties: Members) -> Members:
    """Return a Feature. Its geometry is null if there are no coordinates."""
    geometry = {"type": geometry_type, "coordinates": coordinates} if coordinates else None
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _nested(parts: list[list[T]]) -> list[T] | list[list[T]]:
    """Return a line's parts as GeoJSON nests them: one part alone, or several in a list.

    A part needs two positions, so a lone item is repeated: `[[a]]` gives `[a, a]`.
    """
    parts = [part * 2 if len(part) == 1 else part for part in parts]
    return parts[0] if len(parts) == 1 else parts


def _line_feature(
    line: Line, points: Track, columns: Mapping[str, Sequence[object]] | None
) -> Members:
    """Return a LineString, or a MultiLineString if the line has breaks or crosses 180°.

    `line` gives the properties, `points` the positions, and `columns` the POINT_VALUES.
    Positions have an elevation only if all of them have one.
    """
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
    geometry_type = "MultiLineString" if len(parts) > 1 else "LineString"
    return _feature(geometry_type, _nested(parts), properties)


def _track_through(positions: Sequence[tuple[float, float]]) -> Track:
    """Return a track of one segment with these latitudes and longitudes, and nothing else."""
    return Track(
        latitudes=as_column([latitude for latitude, _ in positions]),
        longitudes=as_column([longitude for _, longitude in positions]),
    )


@as_geojson.register
def _collection(data: UserData) -> Members:
    """Return a FeatureCollection with a Feature for each waypoint and line."""
    items = *data.waypoints, *data.routes, *data.boundaries, *data.tracks
    return {"type": "FeatureCollection", "features": [as_geojson(item) for item in items]}


@as_geojson.register
def _waypoint(point: Waypoint) -> Members:
    """Return a waypoint as a Point."""
    position = [point.longitude, point.latitude]
    if point.elevation is not None:
        position.append(point.elevation)
    return _feature("Point", position, {"kind": waypoint_kind(point), **place_properties(point)})


@as_geojson.register
def _route(route: Route) -> Members:
    """Return a route as a line, with its points' names and other fields as POINT_VALUES."""
    rows = [place_properties(point) for point in route.points]
    columns = {}
    for field in PLACE_FIELDS.values():
        if any(field in row for row in rows):
            columns["times" if field == "time" else field] = [row.get(field) for row in rows]
    points = _track_through([(point.latitude, point.longitude) for point in route.points])
    return _line_feature(route, points, columns)


@as_geojson.register
def _boundary(boundary: Boundary) -> Members:
    """Return an area as a Polygon, or as a MultiPolygon if it crosses the date line.

    An open boundary, or one with too few corners, is a line.
    """
    corners = outline(boundary)
    if not boundary.closed or len(corners) < _MIN_RING_POSITIONS:
        return _line_feature(boundary, _track_through(corners), None)
    properties = styled_properties(boundary)
    ring: Ring = [(longitude, latitude) for latitude, longitude in corners]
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
    """Return a track as a line, with those columns that have values as POINT_VALUES."""
    columns: dict[str, Sequence[object]] = {}
    if count_values(track.times):
        columns["times"] = [text or None for text in time_texts(track.times)]
    for column, field in READING_FIELDS.items():
        if count_values(getattr(track, column)):
            columns[field] = list(map(or_none, getattr(track, column)))
    return _line_feature(track, track, columns if len(track) else None)
