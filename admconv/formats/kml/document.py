"""Builds the parts of a KML document with simplekml: styles, folders and placemarks."""

import re
from math import asin, atan2, cos, degrees, pi, radians, sin
from typing import Any

import simplekml

from admconv.base.report import Report
from admconv.formats.kml import appearance
from admconv.model import Boundary, Line, Route, Track, UserData, Waypoint, outline
from admconv.model.field_names import line_properties, place_properties, waypoint_kind
from admconv.model.geometry import MEAN_EARTH_RADIUS
from admconv.model.iso_times import time_text
from admconv.text.printing import number_text
from admconv.text.xml_writing import xml_characters, xml_escape

SCHEMA_ID = "readings"
ARRAYS = {
    "depth_m": "Depth (m)",
    "temperature_c": "Water temperature (°C)",
    "elevation_m": "Elevation (m)",
    "time": "Time",
}
# KML has elements of these names, and GDAL would mix the two up.
RENAMED = {"name": "exact_name", "description": "exact_description"}


_CIRCLE_SIDES = 48


def _coordinates(positions: list[tuple[float, float]]) -> list[tuple[str, str, str]]:
    # As text, because simplekml prints small floats with exponents.
    return [(number_text(lon), number_text(lat), "0") for lat, lon in positions]


def _circle(centre: Waypoint, radius: float) -> list[tuple[float, float]]:
    latitude, reach = radians(centre.latitude), min(radius / MEAN_EARTH_RADIUS, pi / 2)
    positions = []
    for side in range(_CIRCLE_SIDES + 1):
        bearing = 2 * pi * (side % _CIRCLE_SIDES) / _CIRCLE_SIDES
        height = sin(latitude) * cos(reach) + cos(latitude) * sin(reach) * cos(bearing)
        east = atan2(sin(bearing) * sin(reach) * cos(latitude), cos(reach) - sin(latitude) * height)
        longitude = (centre.longitude + degrees(east) + 180) % 360 - 180
        positions.append((round(degrees(asin(max(-1, min(1, height)))), 7), round(longitude, 7)))
    return positions


def _fact(value: float | None, unit: str) -> str:
    return "" if value is None else f"{value:.2f}".rstrip("0").rstrip(".") + f" {unit}"


class DocumentBuilder:
    def __init__(self, report: Report) -> None:
        self.report = report
        self.kml = simplekml.Kml()
        # Its own escaping takes `<![CDATA[` in a name for markup.
        self.kml.parsetext(False)
        self.styles: dict[str, Any] = {}

    def build(self, data: UserData) -> str:
        """The document. Each track is a placemark with an empty MultiGeometry, to be replaced."""
        if data.waypoints:
            folder = self.kml.newfolder(name="Waypoints")
            for point in data.waypoints:
                self._place(folder, point, {"kind": waypoint_kind(point)})
        if alarms := [point for point in data.waypoints if (point.proximity or 0) > 0]:
            folder = self.kml.newfolder(name="Alarm circles")
            for point in alarms:
                self._alarm_circle(folder, point)
        if data.routes:
            folder = self.kml.newfolder(name="Routes")
            for number, route in enumerate(data.routes, 1):
                positions = [(point.latitude, point.longitude) for point in route.points]
                self._label(self._line(folder, positions), route, line=number)
            self._route_markers(folder.newfolder(name="Route points"), data.routes)
        if data.boundaries:
            folder = self.kml.newfolder(name="Boundaries")
            for boundary in data.boundaries:
                self._boundary(folder, boundary)
        if data.tracks:
            folder = self.kml.newfolder(name="Tracks")
            for track in data.tracks:
                self._label(folder.newmultigeometry(), track)

        # simplekml would put styles before the name, against the schema.
        shared = "".join(map(str, self.styles.values())) + (_schema() if data.tracks else "")
        text: str = self.kml.kml(format=False)
        text = re.sub(
            r"<Document[^>]*>", lambda _: f"<Document><name>User data</name>{shared}", text
        )
        # Its ids come from a global counter, and would differ from run to run.
        text = re.sub(r' id="\d+"', "", text)
        text = re.sub(
            r"(?=<(?:Folder|Placemark|Style|Schema)[ >]|</Folder>|</Document>)", "\n", text
        )
        return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'

    def _style(self, id: str) -> Any:
        """A new shared style."""
        style = self.styles[id] = simplekml.Style()
        style._id = id
        # The default balloon would show the name as HTML.
        style.balloonstyle.text = "$[description]"
        return style

    def _icon_style(self, icon: str, tint: str, is_marker: bool) -> str:
        id = "route-point" if is_marker else f"{icon}-{tint[1:]}"
        if id not in self.styles:
            style = self._style(id)
            style.iconstyle.icon.href = appearance.icon_url(icon)
            style.iconstyle.color = appearance.kml_color(tint)
            if is_marker:
                style.iconstyle.scale = style.labelstyle.scale = 0.6
        return id

    def _line_style(self, color: str) -> str:
        id = f"line-{color}"
        if id not in self.styles:
            style = self._style(id)
            style.linestyle.color = color
            style.linestyle.width = 3
            style.polystyle.color = f"30{color[2:]}"
            style.iconstyle.icon.href = appearance.icon_url("sailing")
        return id

    def _describe(
        self, shape: Any, style: str, values: dict[str, Any], facts: dict[str, str]
    ) -> None:
        texts = {
            field: xml_characters(value, self.report) if isinstance(value, str) else _plain(value)
            for field, value in values.items()
        }
        name = texts.get("name", "")
        html = appearance.balloon(name, texts.get("notes", ""), texts.get("description", ""), facts)
        shape.name = xml_escape(name) or None
        shape.description = xml_escape(xml_characters(html, Report())) or None
        shape.placemark.styleurl = f"#{style}"
        # Google Earth trims names, so one with odd spaces travels twice.
        if name == " ".join(name.split()):
            texts.pop("name", None)
        for field, text in texts.items():
            shape.extendeddata.newdata(name=RENAMED.get(field, field), value=xml_escape(text))

    def _place(self, folder: Any, point: Waypoint, labels: dict[str, Any]) -> None:
        position = point.longitude, point.latitude, point.elevation or 0
        shape = folder.newpoint(coords=[tuple(map(number_text, position))])
        is_marker = labels["kind"] == "route_point"
        icon = (
            (appearance.PLAIN_ICON, "#ffffff") if is_marker else appearance.icon_for(point.symbol)
        )
        facts = {
            "Depth": _fact(point.depth, "m"),
            "Water temperature": _fact(point.temperature, "°C"),
            "Alarm radius": _fact(point.proximity, "m"),
            "Symbol": point.symbol,
            "Time": time_text(point.time),
            "Address": ", ".join(filter(None, (point.street, point.city))),
        }
        style = self._icon_style(*icon, is_marker)
        self._describe(shape, style, {**labels, **place_properties(point)}, facts)
        if point.time and not is_marker:
            shape.timestamp.when = time_text(point.time)

    def _alarm_circle(self, folder: Any, point: Waypoint) -> None:
        shape = self._line(folder, _circle(point, point.proximity or 0))
        name = " ".join(f"{xml_characters(point.name, Report())} alarm".split())
        facts = {"Radius": _fact(point.proximity, "m")}
        style = self._line_style(appearance.kml_color("#ff3030"))
        self._describe(shape, style, {"kind": "alarm_circle", "name": name}, facts)

    def _route_markers(self, folder: Any, routes: list[Route]) -> None:
        for number, route in enumerate(routes, 1):
            for index, point in enumerate(route.points, 1):
                # Where it stood, to tell later whether the marker or the line was moved.
                origin = f"{number_text(point.longitude)},{number_text(point.latitude)}"
                labels = {"kind": "route_point", "line": number, "point": index, "origin": origin}
                self._place(folder, point, labels)

    def _line(self, folder: Any, positions: list[tuple[float, float]]) -> Any:
        if len(positions) > 1:
            return folder.newlinestring(coords=_coordinates(positions), tessellate=1)
        if positions:
            return folder.newpoint(coords=_coordinates(positions))
        return folder.newmultigeometry()

    def _boundary(self, folder: Any, boundary: Boundary) -> None:
        ring = outline(boundary)
        if boundary.closed and len(ring) >= 4:
            shape = folder.newpolygon(outerboundaryis=_coordinates(ring), tessellate=1)
        else:
            shape = self._line(folder, ring)
        self._label(shape, boundary)

    def _label(self, shape: Any, item: Line, **more: int) -> None:
        values = line_properties(item)
        facts = {}
        if isinstance(item, Boundary):
            facts["Warning distance"] = _fact(item.warning_distance, "m")
            facts["Alarm"] = "on" if item.alarm else "off"
        elif isinstance(item, Track):
            facts["Points"] = f"{len(item):,}"
        style = self._line_style(appearance.line_color(values["kind"], item.color))
        self._describe(shape, style, {**values, **more}, facts)


def _plain(value: float) -> str:
    return str(value).lower() if isinstance(value, bool) else number_text(value)


def _schema() -> str:
    schema = simplekml.Schema(name=SCHEMA_ID)
    schema._id = SCHEMA_ID
    for field, label in ARRAYS.items():
        schema.newgxsimplearrayfield(field, "string" if field == "time" else "float", label)
    return str(schema)
