"""Makes placemarks into waypoints, routes, tracks and boundaries."""

from collections import defaultdict
from contextlib import suppress

from admconv.base.errors import ReadError
from admconv.base.report import Report
from admconv.formats.kml import appearance
from admconv.formats.kml.reading import folders
from admconv.formats.kml.reading.edits import check_alarm_circles
from admconv.formats.kml.reading.fields import is_marker, is_ours, read_values
from admconv.formats.kml.reading.gpsbabel import fold_gpsbabel_lines
from admconv.formats.kml.reading.markers import Marker, share_markers
from admconv.formats.kml.reading.placemarks import Part, Placemark
from admconv.lists import FeatureReader, Geometry, Values
from admconv.model import Route, Track, UserData, Waypoint, as_column, as_waypoints
from admconv.model.field_names import LINE_KINDS
from admconv.model.grid import spot
from admconv.text.positions import PositionReader


def assemble(placemarks: list[Placemark], reader: FeatureReader) -> UserData:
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
    def __init__(self, reader: FeatureReader) -> None:
        self._reader = reader
        self._report = reader.report
        # For positions in data fields. What it has to say was said of the geometries.
        self._positions = PositionReader(reader.options, Report())
        # By the number that ties our markers to their route.
        self._routes: dict[str, list[Route]] = defaultdict(list)
        self._markers: dict[str, list[Marker]] = defaultdict(list)

    def add(self, placemark: Placemark, values: Values) -> list[Route]:
        """Returns the routes that it made."""
        before = len(self._reader.data.routes)
        kind = values.get("kind")
        if is_marker(placemark) and placemark.position:
            self._add_marker(placemark, values)
        elif kind in LINE_KINDS:
            self._add_our_line(placemark, values)
        else:
            self._add_shapes(placemark, values)
        routes = self._reader.data.routes[before:]
        if kind == "route":
            self._routes[placemark.data.get("line", "")] += routes
        return routes

    def finish(self) -> UserData:
        for number, markers in self._markers.items():
            share_markers(self._routes[number], markers, self._report)
        return self._reader.finish()

    def _add_marker(self, placemark: Placemark, values: Values) -> None:
        data = placemark.data
        point = self._reader.label(as_waypoints(placemark.parts[0].points)[0], values)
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
        geometry = Geometry(
            lines=[part.points for part in placemark.parts], polygons=placemark.polygons
        )
        geometry.was_clockwise = placemark.data.get("clockwise") in ("true", "1")
        self._reader.add(geometry, values)

    def _add_shapes(self, placemark: Placemark, values: Values) -> None:
        parts = [part for part in placemark.parts if len(part.points)]
        parts = parts or self._row_as_point(placemark)
        geometry = Geometry(polygons=placemark.polygons)
        for tag, points in parts:
            (geometry.points if tag == "Point" else geometry.lines).append(points)
        if geometry.lines or geometry.polygons:
            values = {**values, "color": _color(placemark, values)}
        if geometry.lines and "Track" in placemark.tags:
            values["kind"] = "track"
        self._reader.add(geometry, values, lines_as=folders.kind_of_lines(placemark.folder))

    def _row_as_point(self, placemark: Placemark) -> list[Part]:
        """A GIS that was not told where the positions of our CSV are leaves them as data."""
        data = placemark.data
        position = self._position(data.get("latitude", ""), data.get("longitude", ""))
        if position is None or placemark.polygons or not is_ours(placemark):
            return []
        latitudes, longitudes = (as_column([angle]) for angle in position)
        return [Part("Point", Track(latitudes=latitudes, longitudes=longitudes))]


def _color(placemark: Placemark, values: Values) -> str | None:
    drawn = placemark.style.line_color
    stated: str | None = values.get("color")
    kind = values.get("kind")
    if kind in LINE_KINDS and drawn.lower() == appearance.line_color(kind, stated or ""):
        return stated
    return appearance.color_from_kml(drawn) or stated
