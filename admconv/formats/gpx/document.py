"""Builds the gpxpy document: everything but the track points."""

import copy
import re
from collections.abc import Iterable
from typing import Any
from xml.etree.ElementTree import Element

from gpxpy import gpx

from admconv.base.errors import quote
from admconv.base.report import Report
from admconv.formats.gpx import ADMCONV, CREATOR, GPXTPX, GPXX
from admconv.model import (
    Boundary,
    Line,
    Route,
    Track,
    UserData,
    Waypoint,
    outline,
    to_datetime,
    to_seconds,
)
from admconv.model.colors import COLORS, nearest_garmin_color
from admconv.model.symbols import DISPLAY_MODES, display_name, display_number
from admconv.text.printing import number_text
from admconv.text.xml_writing import xml_characters, xml_escape


def _escaped(text: str) -> str:
    """gpxpy writes an extension's text stripped and unescaped."""
    escaped = xml_escape(text)
    if text == text.strip():
        return escaped
    return "".join(f"&#{ord(c)};" if c.isspace() else c for c in escaped)


def _unescaped(text: str) -> str:
    """Undoes `_escaped`, for a document that came from `complete_document`."""
    from html import unescape

    return re.sub(r"&(?:amp|lt|gt|quot|#\d{1,5});", lambda match: unescape(match[0]), text)


def element(namespace: str, name: str, content: str | Iterable[Element | None]) -> Element | None:
    """An extension element, or None if it would be empty."""
    node = Element(f"{{{namespace}}}{name}")
    if isinstance(content, str):
        node.text = _escaped(content)
    else:
        node.extend(child for child in content if child is not None)
    return node if node.text or len(node) else None


def reading(namespace: str, name: str, value: float | None) -> Element | None:
    return None if value is None else element(namespace, name, number_text(value))


def present(*elements: Element | None) -> list[Any]:
    return [node for node in elements if node is not None]


class DocumentBuilder:
    def __init__(self, report: Report, numbers_as_text: bool) -> None:
        self.report = report
        # gpxpy cuts a small float to ten decimals, but prints a text as it is.
        self.number: Any = number_text if numbers_as_text else float

    def build(self, data: UserData) -> gpx.GPX:
        """Boundaries are the first tracks. Those of `data` follow, with no points yet."""
        document = gpx.GPX()
        document.creator = CREATOR
        document.nsmap = {"gpxx": GPXX, "gpxtpx": GPXTPX, "admconv": ADMCONV}
        document.waypoints = [self._place(gpx.GPXWaypoint(), point) for point in data.waypoints]
        document.routes = [self._route(route) for route in data.routes]
        document.tracks = [*map(self._boundary, data.boundaries), *map(self._track, data.tracks)]
        return document

    def _text(self, text: str) -> str:
        return xml_characters(text, self.report)

    def _label(self, node: Any, item: Waypoint | Line) -> None:
        node.name = self._text(item.name) or None
        node.comment = self._text(item.notes) or None
        node.description = self._text(item.description) or None

    def locate(self, node: Any, latitude: float, longitude: float) -> Any:
        node.latitude = self.number(latitude)
        # The schema's longitudes stop short of +180.
        node.longitude = self.number(-180 if longitude == 180 else longitude)
        return node

    def _place(self, node: Any, point: Waypoint) -> Any:
        self._label(self.locate(node, point.latitude, point.longitude), point)
        node.elevation = None if point.elevation is None else self.number(point.elevation)
        node.time = to_datetime(to_seconds(point.time))
        node.symbol = self._text(point.symbol) or None
        number = display_number(point.display)
        display = "" if number is None else display_name(number)
        standard = display in DISPLAY_MODES.values()
        address = (
            element(GPXX, "StreetAddress", self._text(point.street)),
            element(GPXX, "City", self._text(point.city)),
        )
        garmin = (
            reading(GPXX, "Proximity", point.proximity),
            reading(GPXX, "Temperature", point.temperature),
            reading(GPXX, "Depth", point.depth),
            element(GPXX, "DisplayMode", display if standard else ""),
            element(GPXX, "Address", address),
        )
        node.extensions = present(
            element(GPXX, "WaypointExtension", garmin),
            element(ADMCONV, "display", "" if standard else self._text(point.display)),
            element(ADMCONV, "alarm_only", "true" if point.alarm_only else ""),
        )
        return node

    def _color(self, line: Line) -> tuple[Element | None, Element | None]:
        """Garmin's element, and ours for a colour that Garmin's list lacks."""
        nearest = nearest_garmin_color(line.color)
        if line.color and not nearest:
            self.report.warn("value-dropped", "unknown colours dropped", detail=quote(line.color))
        exact = line.color if nearest and line.color not in COLORS else ""
        return (
            element(GPXX, "DisplayColor", nearest if nearest in COLORS else ""),
            element(ADMCONV, "color", exact),
        )

    def _route(self, route: Route) -> gpx.GPXRoute:
        node = gpx.GPXRoute()
        self._label(node, route)
        color, exact_color = self._color(route)
        # HomePort refuses a RouteExtension that does not start with IsAutoNamed.
        garmin = element(GPXX, "IsAutoNamed", "false"), color
        node.extensions = present(element(GPXX, "RouteExtension", garmin), exact_color)
        node.points = [self._place(gpx.GPXRoutePoint(), point) for point in route.points]
        return node

    def _track(self, line: Track | Boundary) -> gpx.GPXTrack:
        node = gpx.GPXTrack()
        self._label(node, line)
        color, exact_color = self._color(line)
        node.extensions = present(element(GPXX, "TrackExtension", [color]), exact_color)
        return node

    def _boundary(self, boundary: Boundary) -> gpx.GPXTrack:
        # A track, not a route, so that no plotter offers to steer along it.
        node = self._track(boundary)
        node.type = "boundary"  # type: ignore[assignment]
        values = (
            element(ADMCONV, "closed", str(bool(boundary.closed)).lower()),
            reading(ADMCONV, "warning_distance_m", boundary.warning_distance),
            element(ADMCONV, "alarm", str(bool(boundary.alarm)).lower()),
        )
        node.extensions += present(element(ADMCONV, "boundary", values))
        points = [self.locate(gpx.GPXTrackPoint(), *point) for point in outline(boundary)]
        node.segments = [gpx.GPXTrackSegment(points)]
        return node


def complete_document(data: UserData) -> gpx.GPX:
    """The document with an object for each track point, for callers who want gpxpy's."""
    builder = DocumentBuilder(Report(), numbers_as_text=False)
    document = builder.build(data)
    for track, node in zip(data.tracks, document.tracks[len(data.boundaries) :], strict=True):
        for point in track:
            if point.starts_segment:
                node.segments.append(gpx.GPXTrackSegment())
            target = gpx.GPXTrackPoint(elevation=point.elevation, time=point.time)
            values = (
                reading(GPXTPX, "wtemp", point.temperature),
                reading(GPXTPX, "depth", point.depth),
            )
            target.extensions = present(element(GPXTPX, "TrackPointExtension", values))
            node.segments[-1].points.append(builder.locate(target, point.latitude, point.longitude))
    return document


def to_xml(document: gpx.GPX) -> str:
    # A parser would turn a raw carriage return into a line feed.
    return document.to_xml("1.1").replace("\r", "&#13;")


def foreign_xml(document: gpx.GPX) -> str:
    """A caller's document as XML that says what its objects say."""
    # Writing changes a document's version and namespaces.
    document = copy.deepcopy(document)
    routes, tracks = document.routes, document.tracks
    segments = [segment for track in tracks for segment in track.segments]
    owners: list[Any] = [document, *document.waypoints, *routes, *tracks, *segments]
    owners += [point for owner in owners for point in getattr(owner, "points", ())]
    namespaces: dict[str, None] = {}
    roots = [*document.metadata_extensions, *(e for owner in owners for e in owner.extensions)]
    for node in {id(node): node for root in roots for node in root.iter()}.values():
        node.text = None if len(node) else _escaped(_unescaped(node.text or ""))
        node.attrib.clear()
        if str(node.tag).startswith("{"):
            namespaces[node.tag[1:].partition("}")[0]] = None
    document.nsmap = {f"n{number}": xml_escape(uri) for number, uri in enumerate(namespaces)}
    document.schema_locations = []
    return to_xml(document)
