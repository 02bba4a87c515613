"""Writes GPX 1.1 as Garmin's plotters do, as a stream.

gpxpy builds the document's frame, and then each waypoint and line, which is written and let go.
Track points are made into text a batch at a time.
"""

from collections.abc import Iterable, Iterator
from datetime import UTC
from functools import lru_cache
from typing import Any, BinaryIO, TypeVar
from xml.etree.ElementTree import Element

from gpxpy import gpx

from admconv.base import catalogue
from admconv.base.clock import time_of_writing
from admconv.base.errors import quote
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats.gpx import CREATOR, OUR_NAMESPACE
from admconv.formats.gpx.gpxpy_adapter import LineNode, PointNode, node_xml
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
from admconv.model.times import time_texts
from admconv.text.printing import Batches, ReadingTexts, angle_texts, join_rows, number_text
from admconv.text.xml_writing import xml_characters, xml_escape

AnyPoint = TypeVar("AnyPoint", bound=gpx.GPXWaypoint | gpx.GPXRoutePoint | gpx.GPXTrackPoint)
AnyLine = TypeVar("AnyLine", bound=gpx.GPXRoute | gpx.GPXTrack)

NAMESPACES = {
    "gpxx": "http://www.garmin.com/xmlschemas/GpxExtensions/v3",
    "gpxtpx": "http://www.garmin.com/xmlschemas/TrackPointExtension/v1",
    "admconv": OUR_NAMESPACE,
}
_PLACES_AT_ONCE = 256
_SCHEMA_LOCATIONS = (
    *("http://www.topografix.com/GPX/1/1", "http://www.topografix.com/GPX/1/1/gpx.xsd"),
    *(NAMESPACES["gpxx"], "http://www.garmin.com/xmlschemas/GpxExtensionsv3.xsd"),
    *(NAMESPACES["gpxtpx"], "http://www.garmin.com/xmlschemas/TrackPointExtensionv1.xsd"),
)
_OPEN_READINGS = "<extensions><gpxtpx:TrackPointExtension>"
_CLOSE_READINGS = "</gpxtpx:TrackPointExtension></extensions>"

_elevations = ReadingTexts("<ele>{}</ele>")
_temperatures = ReadingTexts("<gpxtpx:wtemp>{}</gpxtpx:wtemp>")
_depths = ReadingTexts("<gpxtpx:depth>{}</gpxtpx:depth>")


def write(data: UserData, stream: BinaryIO, options: Options, report: Report) -> None:
    for text in _document(data, report):
        stream.write(text.encode())


def empty_document() -> gpx.GPX:
    """Return a gpxpy document that has only our name and namespaces."""
    document = gpx.GPX()
    document.creator = CREATOR
    document.nsmap = dict(NAMESPACES)
    document.schema_locations = list(_SCHEMA_LOCATIONS)
    # In a file without this mark, a `desc` that repeats the `cmt` is a description.
    mark = Element(f"{{{OUR_NAMESPACE}}}notes_in_desc")
    mark.text = "true"
    document.metadata_extensions = [mark]
    return document


def _document(data: UserData, report: Report) -> Iterator[str]:
    """Yield the text of the whole file, piece by piece."""
    builder, batches = NodeBuilder(report), Batches(data, report)
    frame = empty_document()
    frame.time = time_of_writing().astimezone(UTC)
    yield frame.to_xml("1.1").removesuffix("\n</gpx>")
    yield from _places(data.waypoints, builder, "wpt", level=1)
    for route in data.routes:
        yield from _line(route, builder, "rte", _places(route.points, builder, "rtept", level=2))
    # As tracks, not routes, so that no plotter offers to steer along them.
    for boundary in data.boundaries:
        yield from _line(boundary, builder, "trk", _corners(boundary, builder))
    for track in data.tracks:
        yield from _line(track, builder, "trk", _segments(track, batches))
    yield "\n</gpx>\n"


def _line(line: Line, builder: "NodeBuilder", tag: str, points: Iterable[str]) -> Iterator[str]:
    """Yield a line's element, with the text of its points before the end tag."""
    end = f"\n  </{tag}>"
    yield node_xml(builder.line(LineNode(), line), tag, level=1).removesuffix(end)
    yield from points
    yield end


def _places(points: list[Waypoint], builder: "NodeBuilder", tag: str, level: int) -> Iterator[str]:
    """Yield the elements of waypoints or of a route's points, a batch at a time."""
    # One node serves them all, as each sets every field that is written.
    node = PointNode()
    for start in range(0, len(points), _PLACES_AT_ONCE):
        batch = points[start : start + _PLACES_AT_ONCE]
        yield "".join([node_xml(builder.place(node, point), tag, level) for point in batch])


def _corners(boundary: Boundary, builder: "NodeBuilder") -> Iterator[str]:
    yield "\n    <trkseg>"
    for latitude, longitude in outline(boundary):
        yield node_xml(builder.position(PointNode(), latitude, longitude), "trkpt", level=3)
    yield "\n    </trkseg>"


def _segments(track: Track, batches: Batches) -> Iterator[str]:
    for segment in track.segments:
        yield "\n    <trkseg>\n"
        for batch in batches(segment):
            yield _track_points(track, batch)
        yield "    </trkseg>"


def _track_points(track: Track, batch: slice) -> str:
    """Return some of a track's points as `<trkpt>` elements, one to a line."""
    longitudes = angle_texts(track.longitudes[batch])
    # The schema's longitudes stop short of +180.
    if "180" in longitudes:
        longitudes = ["-180" if text == "180" else text for text in longitudes]
    temperatures = list(_temperatures(track.temperatures[batch]))
    text = join_rows(
        len(longitudes),
        '      <trkpt lat="',
        angle_texts(track.latitudes[batch]),
        '" lon="',
        longitudes,
        '">',
        _elevations(track.elevations[batch]),
        time_texts(track.times[batch], "<time>", "</time>"),
        _OPEN_READINGS,
        temperatures,
        _depths(track.depths[batch]),
        f"{_CLOSE_READINGS}</trkpt>\n",
    )
    # Empty extensions are taken out. There are none if every point has a temperature.
    return text if all(temperatures) else text.replace(_OPEN_READINGS + _CLOSE_READINGS, "")


class NodeBuilder:
    """Fills gpxpy's points and lines from the model, with numbers and extensions as text."""

    # OpenCPN shows `desc`, and ignores `cmt`.
    copies_notes = True

    def __init__(self, report: Report) -> None:
        self._report = report

    def number(self, value: float) -> Any:
        """Return a number as a node takes it. gpxpy would cut a small float to ten decimals."""
        return number_text(value)

    def extensions(self, xml: str) -> Any:
        """Return the XML of extensions as a node takes it."""
        return xml

    def position(self, node: AnyPoint, latitude: float, longitude: float) -> AnyPoint:
        node.latitude = self.number(latitude)
        # The schema's longitudes stop short of +180.
        node.longitude = self.number(-180 if longitude == 180 else longitude)
        return node

    def place(self, node: AnyPoint, point: Waypoint) -> AnyPoint:
        """Fill a node with all values of a waypoint or a route's point, and return it."""
        self.position(node, point.latitude, point.longitude)
        self._label(node, point)
        node.elevation = None if point.elevation is None else self.number(point.elevation)
        is_utc = point.time is None or point.time.tzinfo is UTC
        node.time = point.time if is_utc else to_datetime(to_seconds(point.time))
        node.symbol = xml_characters(point.symbol, self._report) or None
        node.extensions = self.extensions(self._place_extensions(point))
        return node

    def line(self, node: AnyLine, line: Line) -> AnyLine:
        """Fill a node with all values of a line but its points, and return it."""
        self._label(node, line)
        if isinstance(line, Boundary):
            node.type = "boundary"
        node.extensions = self.extensions(self._line_extensions(line))
        return node

    def _label(self, node: Any, item: Waypoint | Line) -> None:
        node.name = xml_characters(item.name, self._report) or None
        node.comment = xml_characters(item.notes, self._report) or None
        node.description = xml_characters(item.description, self._report) or None
        if self.copies_notes and not node.description:
            node.description = node.comment

    def _place_extensions(self, point: Waypoint) -> str:
        """Return Garmin's extension for a place, and ours for what that cannot say."""
        display = _garmin_display(point.display)
        garmin = (
            number_element("gpxx:Proximity", point.proximity)
            + number_element("gpxx:Temperature", point.temperature)
            + number_element("gpxx:Depth", point.depth)
            + display
        )
        if point.street or point.city:
            street = _text_element("gpxx:StreetAddress", xml_characters(point.street, self._report))
            city = _text_element("gpxx:City", xml_characters(point.city, self._report))
            garmin += parent_element("gpxx:Address", street + city)
        xml = parent_element("gpxx:WaypointExtension", garmin)
        if point.display and not display:
            xml += _text_element("admconv:display", xml_characters(point.display, self._report))
        if point.alarm_only:
            xml += _flag_element("admconv:alarm_only", True)
        return xml + _own_description(point)

    def _line_extensions(self, line: Line) -> str:
        """Return Garmin's extension with its nearest colour, and ours for what that cannot say."""
        nearest = nearest_garmin_color(line.color)
        if line.color and not nearest:
            self._report.add(catalogue.UNKNOWN_COLORS, detail=quote(line.color))
        color = _text_element("gpxx:DisplayColor", nearest if nearest in COLORS else "")
        if isinstance(line, Route):
            # HomePort refuses a RouteExtension that does not start with IsAutoNamed.
            auto_named = _flag_element("gpxx:IsAutoNamed", False)
            xml = parent_element("gpxx:RouteExtension", auto_named + color)
        else:
            xml = parent_element("gpxx:TrackExtension", color)
        if nearest and line.color not in COLORS:
            xml += _text_element("admconv:color", line.color)
        if isinstance(line, Boundary):
            closed = _flag_element("admconv:closed", line.closed)
            distance = number_element("admconv:warning_distance_m", line.warning_distance)
            alarm = _flag_element("admconv:alarm", line.alarm)
            xml += parent_element("admconv:boundary", closed + distance + alarm)
        return xml + _own_description(line)


# Extensions as XML text. Each element starts a line, and one that would be empty is left out.


@lru_cache(maxsize=64)
def _garmin_display(display: str) -> str:
    """Return Garmin's element for a display mode, or "" for a mode that its schema lacks."""
    number = display_number(display)
    name = "" if number is None else display_name(number)
    return _text_element("gpxx:DisplayMode", name if name in DISPLAY_MODES.values() else "")


def _own_description(item: Waypoint | Line) -> str:
    """Return the mark for a description that is the same as the notes, and so is no copy."""
    is_same = item.description and item.description == item.notes
    return _flag_element("admconv:own_description", True) if is_same else ""


def escaped(text: str) -> str:
    """Escape an extension's text. gpxpy would strip ` a b`, so that gives `&#32;a&#32;b`."""
    safe = xml_escape(text)
    if text == text.strip():
        return safe
    return "".join(f"&#{ord(c)};" if c.isspace() else c for c in safe)


def _text_element(tag: str, text: str) -> str:
    return f"\n<{tag}>{escaped(text)}</{tag}>" if text else ""


def number_element(tag: str, value: float | None) -> str:
    return "" if value is None else f"\n<{tag}>{number_text(value)}</{tag}>"


def _flag_element(tag: str, value: bool) -> str:
    return _text_element(tag, "true" if value else "false")


def parent_element(tag: str, children: str) -> str:
    indented = children.replace("\n", "\n  ")
    return f"\n<{tag}>{indented}\n</{tag}>" if children else ""
