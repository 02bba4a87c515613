"""The placemarks and the schema of a KML document, each built by simplekml."""

from typing import Any

import simplekml

from admconv.base.report import Report
from admconv.formats.kml import appearance
from admconv.formats.kml.writing import rings, styles
from admconv.formats.kml.writing.markup import PlacemarkWriter, markup
from admconv.model import Boundary, Line, Route, Track, Waypoint, outline
from admconv.model.field_names import line_properties, place_properties, waypoint_kind
from admconv.text.printing import number_text
from admconv.text.xml_writing import xml_characters

SCHEMA_ID = "readings"
_ARRAYS = {
    "depth_m": "Depth (m)",
    "temperature_c": "Water temperature (°C)",
    "elevation_m": "Elevation (m)",
    "time": "Time",
}
# KML has elements of these names, and GDAL would mix the two up.
_RENAMED = {"name": "exact_name", "description": "exact_description"}


class Placemarks:
    def __init__(self, report: Report) -> None:
        self._report = report
        self._writer = PlacemarkWriter()

    def waypoint(self, point: Waypoint) -> str:
        values = {"kind": waypoint_kind(point), **place_properties(point)}
        style = styles.waypoint_style(point.symbol)
        return self._place(point, style, values, stamp=values.get("time", ""))

    def marker(self, point: Waypoint, route_number: int, number: int) -> str:
        # Where it stood, to tell later whether the marker or the line was moved.
        origin = f"{number_text(point.longitude)},{number_text(point.latitude)}"
        values = {"kind": "route_point", "line": route_number, "point": number, "origin": origin}
        return self._place(point, styles.MARKER_STYLE, values | place_properties(point))

    def alarm_circle(self, point: Waypoint) -> str:
        shape = _line(rings.circle((point.latitude, point.longitude), point.proximity or 0))
        name = appearance.circle_name(xml_characters(point.name, Report()))
        facts = {"Radius": appearance.amount(point.proximity, "m")}
        values = {"kind": "alarm_circle", "name": name}
        return self._placemark(shape, styles.CIRCLE_STYLE, values, facts)

    def route(self, route: Route, number: int) -> str:
        shape = _line([(point.latitude, point.longitude) for point in route.points])
        return self._labelled(shape, route, {}, line=number)

    def boundary(self, boundary: Boundary) -> str:
        ring = outline(boundary)
        facts = appearance.boundary_facts(boundary.warning_distance, boundary.alarm)
        if not boundary.closed or len(ring) < 4:
            return self._labelled(_line(ring), boundary, facts)
        ring = rings.across_date_line(ring)
        marks = {}
        # The standard wants an outline anticlockwise. The mark lets us restore the order.
        if rings.is_clockwise(ring):
            ring, marks = ring[::-1], {"clockwise": True}
        shape = simplekml.Polygon(outerboundaryis=_coordinates(ring), tessellate=1)
        return self._labelled(shape, boundary, facts, **marks)

    def around_track(self, track: Track) -> tuple[str, str]:
        """What stands before its points, which may add to its data, and what stands after."""
        text = self._labelled(simplekml.MultiGeometry(), track, {"Points": f"{len(track):,}"})
        before, after = text.split("</ExtendedData><MultiGeometry></MultiGeometry>")
        return before, after

    def _place(self, point: Waypoint, style: str, values: dict[str, Any], stamp: str = "") -> str:
        x, y, z = map(number_text, (point.longitude, point.latitude, point.elevation or 0))
        facts = appearance.place_facts(values)
        return self._placemark(self._writer.point((x, y, z)), style, values, facts, stamp)

    def _labelled(self, shape: Any, item: Line, facts: dict[str, str], **marks: int) -> str:
        return self._placemark(shape, styles.line_style(item), line_properties(item) | marks, facts)

    def _placemark(
        self, shape: Any, style: str, values: dict[str, Any], facts: dict[str, str], stamp: str = ""
    ) -> str:
        data = {_RENAMED.get(field, field): self._text(value) for field, value in values.items()}
        name, description = data.get("exact_name", ""), data.get("exact_description", "")
        balloon = appearance.balloon(name, data.get("notes", ""), description, facts)
        # Google Earth trims names, so only one with odd spaces travels twice.
        if name == " ".join(name.split()):
            data.pop("exact_name", None)
        balloon = xml_characters(balloon, Report())
        return self._writer.write(shape, name, balloon, style, data, stamp)

    def _text(self, value: str | float) -> str:
        if isinstance(value, str):
            return xml_characters(value, self._report)
        return str(value).lower() if isinstance(value, bool) else number_text(value)


def _coordinates(positions: list[rings.Position]) -> list[tuple[str, str, str]]:
    # As text, because simplekml prints small floats with exponents.
    return [(number_text(lon), number_text(lat), "0") for lat, lon in positions]


def _line(positions: list[rings.Position]) -> Any:
    if len(positions) > 1:
        return simplekml.LineString(coords=_coordinates(positions), tessellate=1)
    if positions:
        return simplekml.Point(coords=_coordinates(positions))
    return simplekml.MultiGeometry()


def schema() -> str:
    element = simplekml.Schema(name=SCHEMA_ID)
    element._id = SCHEMA_ID
    for field, label in _ARRAYS.items():
        element.newgxsimplearrayfield(field, "string" if field == "time" else "float", label)
    return markup(element)
