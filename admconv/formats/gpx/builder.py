"""Fills gpxpy's objects from the model."""

from datetime import UTC
from functools import lru_cache
from typing import Any, TypeVar

from gpxpy import gpx

from admconv.base import catalogue
from admconv.base.errors import quote
from admconv.base.report import Report
from admconv.formats.gpx import CREATOR
from admconv.formats.gpx.extensions import NAMESPACES, element, flag, group, reading
from admconv.model import Boundary, Line, Route, Waypoint, to_datetime, to_seconds
from admconv.model.colors import COLORS, nearest_garmin_color
from admconv.model.symbols import DISPLAY_MODES, display_name, display_number
from admconv.text.printing import number_text
from admconv.text.xml_writing import xml_characters

AnyPoint = TypeVar("AnyPoint", bound=gpx.GPXWaypoint | gpx.GPXRoutePoint | gpx.GPXTrackPoint)
AnyLine = TypeVar("AnyLine", bound=gpx.GPXRoute | gpx.GPXTrack)


def empty_document() -> gpx.GPX:
    document = gpx.GPX()
    document.creator = CREATOR
    document.nsmap = dict(NAMESPACES)
    return document


@lru_cache(maxsize=64)
def _garmin_display(display: str) -> str:
    number = display_number(display)
    name = "" if number is None else display_name(number)
    return element("gpxx:DisplayMode", name if name in DISPLAY_MODES.values() else "")


class Builder:
    """Numbers and extensions are given as text, for writing."""

    def __init__(self, report: Report) -> None:
        self._report = report

    def number(self, value: float) -> Any:
        # gpxpy cuts a small float to ten decimals, but prints a text as it is.
        return number_text(value)

    def extensions(self, xml: str) -> Any:
        return xml

    def position(self, node: AnyPoint, latitude: float, longitude: float) -> AnyPoint:
        node.latitude = self.number(latitude)
        # The schema's longitudes stop short of +180.
        node.longitude = self.number(-180 if longitude == 180 else longitude)
        return node

    def place(self, node: AnyPoint, point: Waypoint) -> AnyPoint:
        self.position(node, point.latitude, point.longitude)
        self._label(node, point)
        node.elevation = None if point.elevation is None else self.number(point.elevation)
        is_utc = point.time is None or point.time.tzinfo is UTC
        node.time = point.time if is_utc else to_datetime(to_seconds(point.time))
        node.symbol = xml_characters(point.symbol, self._report) or None
        node.extensions = self.extensions(self._place_extensions(point))
        return node

    def line(self, node: AnyLine, line: Line) -> AnyLine:
        """Without its points."""
        self._label(node, line)
        if isinstance(line, Boundary):
            node.type = "boundary"
        node.extensions = self.extensions(self._line_extensions(line))
        return node

    def _label(self, node: Any, item: Waypoint | Line) -> None:
        node.name = xml_characters(item.name, self._report) or None
        node.comment = xml_characters(item.notes, self._report) or None
        node.description = xml_characters(item.description, self._report) or None

    def _place_extensions(self, point: Waypoint) -> str:
        display = _garmin_display(point.display)
        garmin = (
            reading("gpxx:Proximity", point.proximity)
            + reading("gpxx:Temperature", point.temperature)
            + reading("gpxx:Depth", point.depth)
            + display
        )
        if point.street or point.city:
            street = element("gpxx:StreetAddress", xml_characters(point.street, self._report))
            city = element("gpxx:City", xml_characters(point.city, self._report))
            garmin += group("gpxx:Address", street + city)
        xml = group("gpxx:WaypointExtension", garmin)
        if point.display and not display:
            xml += element("admconv:display", xml_characters(point.display, self._report))
        if point.alarm_only:
            xml += flag("admconv:alarm_only", True)
        return xml

    def _line_extensions(self, line: Line) -> str:
        nearest = nearest_garmin_color(line.color)
        if line.color and not nearest:
            self._report.add(catalogue.UNKNOWN_COLORS, detail=quote(line.color))
        color = element("gpxx:DisplayColor", nearest if nearest in COLORS else "")
        if isinstance(line, Route):
            # HomePort refuses a RouteExtension that does not start with IsAutoNamed.
            xml = group("gpxx:RouteExtension", flag("gpxx:IsAutoNamed", False) + color)
        else:
            xml = group("gpxx:TrackExtension", color)
        if nearest and line.color not in COLORS:
            xml += element("admconv:color", line.color)
        if isinstance(line, Boundary):
            closed = flag("admconv:closed", line.closed)
            distance = reading("admconv:warning_distance_m", line.warning_distance)
            xml += group("admconv:boundary", closed + distance + flag("admconv:alarm", line.alarm))
        return xml
