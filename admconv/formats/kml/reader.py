"""Reads KML: ours, and that of Google Earth, My Maps, GPSBabel and GDAL."""

import re
from collections import defaultdict
from typing import BinaryIO

from admconv.base.errors import ReadError, quote
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats.kml import appearance
from admconv.formats.kml.gpsbabel import fold_gpsbabel_lines
from admconv.formats.kml.markers import Marker, apply_markers
from admconv.formats.kml.placemarks import Folder, KmlHandler, Placemark, attach_arrays
from admconv.lists.records import Record, read_records
from admconv.lists.shapes import Shapes, as_places, join_segments
from admconv.lists.values import Values
from admconv.model import Route, UserData, is_empty
from admconv.model.field_names import LINE_KINDS, OUR_KINDS
from admconv.text.html import plain_text
from admconv.text.xml_reading import parse_xml, unwrap

_FOLDER_HINTS = {"routes": "route", "tracks": "track"}
_MARKS = ("exact_name", "exact_description", "line", "point", "origin")
# GDAL copies these presentation settings into the data of a file that it rewrites.
_NOT_DATA = ("tessellate", "extrude", "visibility", "drawOrder", "altitudeMode", "snippet")


def read(stream: BinaryIO, options: Options, report: Report) -> UserData:
    handler = parse_xml(stream, KmlHandler, options, report)
    data = _Reader(handler).assemble()
    report.extend(handler.report.notices)
    if is_empty(data) and handler.network_links:
        raise ReadError(
            "it holds only a NetworkLink to data that lies online, and links are never followed",
            hint='Export the data itself: in My Maps, untick "Keep data up to date with network '
            'link KML"; in Google Earth, save the places under the link.',
            code="network-link",
        )
    return data


class _Reader:
    def __init__(self, document: KmlHandler) -> None:
        self.document = document
        self.properties = document.properties
        self.shapes = Shapes(document.properties)
        self.report = document.report
        # A file pasted together from two of ours has two routes of each number.
        self.routes: dict[str, list[Route]] = defaultdict(list)
        self.markers: dict[tuple[str, int], list[Marker]] = defaultdict(list)

    def assemble(self) -> UserData:
        placemarks, route_points = fold_gpsbabel_lines(self.document.placemarks, self.properties)
        records = list(map(_record, placemarks))
        for placemark, values in zip(
            placemarks, read_records(records, self.properties, "placemark"), strict=True
        ):
            before = len(self.shapes.data.routes)
            self._add(placemark, values)
            for route in self.shapes.data.routes[before:]:
                for point, source in zip(
                    route.points, route_points.get(placemark, ()), strict=False
                ):
                    point.name = source.name
        for (number, turn), markers in self.markers.items():
            if routes := self.routes[number]:
                apply_markers(routes[max(turn - 1, 0)], markers, self.report)
            else:
                message = "route markers dropped, as their route's line is gone"
                self.report.warn("marker-dropped", message, count=len(markers))
        return self.shapes.finish("data fields")

    def _add(self, placemark: Placemark, values: Values) -> None:
        data = placemark.data
        kind = data.get("kind")
        if kind == "alarm_circle":
            return
        links = {
            n: data.get(n, "")
            for n in ("line", "point", "origin")
            if kind in ("route", "route_point")
        }
        self._complete(placemark, values)
        parts = [points for _, points in placemark.parts]
        if kind == "route_point" and len(parts) == 1:
            point = self.shapes.label(as_places(parts[0])[0], values) if len(parts[0]) else None
            if point:
                key = links["line"], len(self.routes[links["line"]])
                self.markers[key].append(Marker(point, links["point"], links["origin"]))
            return

        line_values = {**values, "color": self._color(placemark, values)}
        if placemark.polygons:
            self.shapes.add_polygons(placemark.polygons, line_values)
        if kind in LINE_KINDS:
            if parts or not placemark.polygons:
                if placemark.arrays:
                    parts = [join_segments(parts)]
                    attach_arrays(parts[0], placemark.arrays, self.report)
                self.shapes.add_lines(parts, line_values)
            if kind == "route" and self.shapes.data.routes:
                self.routes[links["line"]].append(self.shapes.data.routes[-1])
            return
        self._add_foreign(placemark, values, line_values)

    def _add_foreign(self, placemark: Placemark, values: Values, line_values: Values) -> None:
        lines = [points for tag, points in placemark.parts if tag != "Point" and len(points)]
        for tag, points in placemark.parts:
            if tag == "Point":
                self.shapes.add_points(points, values)
        if lines:
            if any(tag == "Track" for tag, _ in placemark.parts):
                line_values["kind"] = "track"
            self.shapes.add_lines(lines, line_values, _folder_hint(placemark.folder))
        elif not placemark.polygons and not any(len(points) for _, points in placemark.parts):
            detail = quote(placemark.name)
            self.report.warn("no-geometry", "placemarks with no position dropped", detail=detail)

    def _complete(self, placemark: Placemark, values: Values) -> None:
        exact_name, description = (
            placemark.data.get("exact_name"),
            placemark.data.get("exact_description", ""),
        )
        is_ours = "kind" in values
        if exact_name is not None and exact_name.split() == placemark.name.split():
            values["name"] = exact_name
        if placemark.time:
            values["time"] = self.properties.value("time", placemark.time)

        notes = values.get("notes", "")
        if is_ours:
            edited = appearance.edited_notes(placemark.description, notes, description)
            if edited is None:
                values["description"] = description
            else:
                values["notes"] = edited
        elif not _balloon_table(placemark.description) and (
            text := plain_text(placemark.description)
        ):
            values["description" if notes else "notes"] = text

    def _color(self, placemark: Placemark, values: Values) -> str | None:
        drawn, url = placemark.color, placemark.style_url
        # A few steps are plenty, and a StyleMap may lead to itself.
        for _ in range(5):
            id = url.rpartition("#")[2]
            drawn = drawn or (self.document.line_colors.get(id, "") if id else "")
            url = self.document.style_maps.get(id, "")
        stated: str | None = values.get("color")
        kind = values.get("kind")
        if kind in LINE_KINDS and drawn.lower() == appearance.line_color(kind, stated or ""):
            return stated
        return appearance.color_from_kml(drawn) or stated


def _record(placemark: Placemark) -> Record:
    data = {name: text for name, text in placemark.data.items() if name not in _NOT_DATA}
    if data.get("kind") in OUR_KINDS:
        data = {name: text for name, text in data.items() if name not in _MARKS}
    else:
        data = _balloon_table(placemark.description) | {
            name: unwrap(text) for name, text in data.items()
        }
    points = [part for tag, part in placemark.parts if tag == "Point" and len(part) == 1]
    position = (points[0].latitudes[0], points[0].longitudes[0]) if len(points) == 1 else None
    return Record(data, placemark.name.strip(), position)


def _balloon_table(html: str) -> dict[str, str]:
    """ArcGIS puts a feature's attributes into a table in its balloon."""
    rows = re.findall(r"<td>([^<]{1,80})</td>\s*<td>([^<]*)</td>", html)
    return {plain_text(label): plain_text(value) for label, value in rows}


def _folder_hint(folder: Folder | None) -> str | None:
    while folder:
        if hint := _FOLDER_HINTS.get(folder.name.lower()):
            return hint
        folder = folder.parent
    return None
