"""Makes placemarks into waypoints, routes, tracks and boundaries."""

from collections import defaultdict
from contextlib import suppress

from admconv.base import catalogue
from admconv.base.errors import ReadError, quote
from admconv.base.report import Report
from admconv.formats.common.world_legs import add_world_corners
from admconv.formats.kml import appearance
from admconv.formats.kml.reading import folders
from admconv.formats.kml.reading.edits import check_alarm_circles
from admconv.formats.kml.reading.fields import is_marker, is_ours, read_values
from admconv.formats.kml.reading.gpsbabel import fold_gpsbabel_lines
from admconv.formats.kml.reading.markers import Marker, share_markers
from admconv.formats.kml.reading.placemarks import Part, Placemark
from admconv.lists.shapes import Shapes, as_places
from admconv.lists.values import ValueReader, Values
from admconv.model import TRACK_COLUMNS, Route, Track, UserData, Waypoint, as_column
from admconv.model.field_names import LINE_KINDS
from admconv.model.grid import spot
from admconv.text.positions import PositionReader


def assemble(placemarks: list[Placemark], reader: ValueReader) -> UserData:
    circles = [mark for mark in placemarks if mark.data.get("kind") == "alarm_circle"]
    alarms = [mark for mark in placemarks if "proximity_m" in mark.data]
    check_alarm_circles(circles, alarms, reader.report)
    placemarks = [mark for mark in placemarks if mark.data.get("kind") != "alarm_circle"]
    placemarks, folded = fold_gpsbabel_lines(placemarks, reader)
    folders.name_lines_after_folders(placemarks)
    folders.report_names([mark for mark in placemarks if not is_ours(mark)], reader.report)
    assembler = _Assembler(reader)
    for placemark, values in zip(placemarks, read_values(placemarks, reader), strict=True):
        routes = assembler.add(placemark, values)
        corners = (point for route in routes for point in route.points)
        for corner, source in zip(corners, folded.get(placemark, ()), strict=False):
            corner.name = source.name
    return assembler.finish()


class _Assembler:
    def __init__(self, reader: ValueReader) -> None:
        self._shapes = Shapes(reader)
        self._report = reader.report
        # For positions in data fields. What it has to say was said of the geometries.
        self._positions = PositionReader(reader.options, Report())
        # By the number that ties our markers to their route.
        self._routes: dict[str, list[Route]] = defaultdict(list)
        self._markers: dict[str, list[Marker]] = defaultdict(list)

    def add(self, placemark: Placemark, values: Values) -> list[Route]:
        """Returns the routes that it made."""
        before = len(self._shapes.data.routes)
        kind = values.get("kind")
        if is_marker(placemark) and placemark.position:
            self._add_marker(placemark, values)
        elif kind in LINE_KINDS:
            self._add_our_line(placemark, values)
        else:
            self._add_shapes(placemark, values)
        routes = self._shapes.data.routes[before:]
        if kind == "route":
            self._routes[placemark.data.get("line", "")] += routes
        return routes

    def finish(self) -> UserData:
        for number, markers in self._markers.items():
            share_markers(self._routes[number], markers, self._report)
        return self._shapes.finish("data fields")

    def _add_marker(self, placemark: Placemark, values: Values) -> None:
        data = placemark.data
        point = self._shapes.label(as_places(placemark.parts[0].points)[0], values)
        longitude, _, latitude = data.get("origin", "").partition(",")
        origin = self._position(latitude, longitude)
        marker = Marker(point, data.get("point", ""), spot(Waypoint(*origin) if origin else point))
        self._markers[data.get("line", "")].append(marker)

    def _position(self, latitude: str, longitude: str) -> tuple[float, float] | None:
        with suppress(ReadError):
            return self._positions.from_texts(latitude, longitude)
        return None

    def _add_our_line(self, placemark: Placemark, values: Values) -> None:
        values = {**values, "color": _color(placemark, values)}
        if placemark.polygons:
            if placemark.data.get("clockwise") in ("true", "1"):
                for rings in placemark.polygons:
                    _reverse(rings[0])
            self._shapes.add_polygons(placemark.polygons, values)
        if placemark.parts or not placemark.polygons:
            self._shapes.add_lines([part.points for part in placemark.parts], values)

    def _add_shapes(self, placemark: Placemark, values: Values) -> None:
        parts = [part for part in placemark.parts if len(part.points)]
        parts = parts or self._row_as_point(placemark)
        lines = [points for tag, points in parts if tag != "Point"]
        for tag, points in parts:
            if tag == "Point":
                self._shapes.add_points(points, values)
        if lines or placemark.polygons:
            values = {**values, "color": _color(placemark, values)}
            if len(lines) < len(parts):
                # The point beside them has it.
                values.pop("symbol", None)
        if placemark.polygons:
            add_world_corners(placemark.polygons, self._report)
            self._shapes.add_polygons(placemark.polygons, values)
        if lines:
            if "Track" in placemark.tags:
                values["kind"] = "track"
            self._shapes.add_lines(lines, values, folders.kind_of_lines(placemark.folder))
        if not parts and not any(len(rings[0]) for rings in placemark.polygons):
            detail = quote(placemark.name)
            self._report.add(catalogue.PLACEMARKS_WITHOUT_POSITION, detail=detail)

    def _row_as_point(self, placemark: Placemark) -> list[Part]:
        """A GIS that was not told where the positions of our CSV are leaves them as data."""
        data = placemark.data
        position = self._position(data.get("latitude", ""), data.get("longitude", ""))
        if position is None or placemark.polygons or not is_ours(placemark):
            return []
        latitudes, longitudes = (as_column([angle]) for angle in position)
        return [Part("Point", Track(latitudes=latitudes, longitudes=longitudes))]


def _reverse(ring: Track) -> None:
    for column in TRACK_COLUMNS:
        getattr(ring, column).reverse()


def _color(placemark: Placemark, values: Values) -> str | None:
    drawn = placemark.style.line_color
    stated: str | None = values.get("color")
    kind = values.get("kind")
    if kind in LINE_KINDS and drawn.lower() == appearance.line_color(kind, stated or ""):
        return stated
    return appearance.color_from_kml(drawn) or stated
