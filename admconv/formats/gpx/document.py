"""Converts to and from whole gpxpy documents, for `to_gpxpy` and `from_gpxpy`."""

import copy
import re
from collections.abc import Iterator
from datetime import timezone
from html import unescape
from typing import Any
from xml.etree.ElementTree import Element, fromstring

from gpxpy import gpx

from admconv.base.report import Report
from admconv.formats.gpx.writer import (
    NAMESPACES,
    NodeBuilder,
    empty_document,
    escaped,
    number_element,
    parent_element,
)
from admconv.model import Boundary, Route, Track, UserData, outline
from admconv.text.xml_writing import xml_escape

_XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace"
# gpxpy writes these as XML attributes, and does not escape them.
_UNESCAPED_FIELDS = ("creator", "link", "author_link", "author_email", "copyright_author")
# gpxpy has these for GPX 1.0, and leaves them out of 1.1.
_ONLY_IN_GPX_10 = ("speed", "course")


class _ObjectBuilder(NodeBuilder):
    """Builds gpxpy's objects for a caller, with numbers as floats and extensions as elements."""

    # gpxpy may leave out the metadata, and with it the mark that tells a copy from a description.
    copies_notes = False

    def number(self, value: float) -> float:
        return float(value)

    def extensions(self, xml: str) -> list[Element]:
        if not xml:
            return []
        declarations = "".join(f' xmlns:{prefix}="{uri}"' for prefix, uri in NAMESPACES.items())
        parent = fromstring(f"<extensions{declarations}>{xml}</extensions>")
        for node in parent.iter():
            # gpxpy writes an extension's text as it stands.
            node.text = None if len(node) else escaped(node.text or "")
            node.tail = None
        return list(parent)

    def route(self, route: Route) -> gpx.GPXRoute:
        node = self.line(gpx.GPXRoute(), route)
        node.points = [self.place(gpx.GPXRoutePoint(), point) for point in route.points]
        return node

    def boundary(self, boundary: Boundary) -> gpx.GPXTrack:
        node = self.line(gpx.GPXTrack(), boundary)
        points = [self.position(gpx.GPXTrackPoint(), *point) for point in outline(boundary)]
        node.segments = [gpx.GPXTrackSegment(points)]
        return node

    def track(self, track: Track) -> gpx.GPXTrack:
        node = self.line(gpx.GPXTrack(), track)
        for point in track:
            if point.starts_segment:
                node.segments.append(gpx.GPXTrackSegment())
            target = gpx.GPXTrackPoint(elevation=point.elevation, time=point.time)
            values = number_element("gpxtpx:wtemp", point.temperature)
            values += number_element("gpxtpx:depth", point.depth)
            xml = parent_element("gpxtpx:TrackPointExtension", values)
            target.extensions = self.extensions(xml)
            node.segments[-1].points.append(self.position(target, point.latitude, point.longitude))
        return node


def complete_document(data: UserData) -> gpx.GPX:
    """Return the data as a gpxpy document, with an object for every point."""
    builder = _ObjectBuilder(Report())
    document = empty_document()
    document.waypoints = [builder.place(gpx.GPXWaypoint(), point) for point in data.waypoints]
    document.routes = [builder.route(route) for route in data.routes]
    document.tracks = [*map(builder.boundary, data.boundaries), *map(builder.track, data.tracks)]
    return document


def foreign_xml(document: gpx.GPX) -> str:
    """Return a caller's document as XML, mending what gpxpy would leave out or leave unescaped."""
    # Writing changes a document's version and namespaces.
    document = _copy(document)
    roots = list(document.metadata_extensions)
    for owner in _owners(document):
        _mend_fields(owner)
        roots += owner.extensions
    # One element may be shared by many points, and is escaped once.
    nodes = {id(node): node for root in roots for node in root.iter()}.values()
    namespaces: set[str] = set()
    for node in nodes:
        _escape(node)
        names = " ".join([str(node.tag), *node.attrib])
        namespaces.update(re.findall(r"\{(.*?)\}", names))
    prefixed = enumerate(sorted(namespaces - {_XML_NAMESPACE}))
    document.nsmap = {f"n{number}": uri for number, uri in prefixed} | {"xml": _XML_NAMESPACE}
    document.schema_locations = []
    # A parser would turn a raw carriage return into a line feed.
    return document.to_xml("1.1").replace("\r", "&#13;")


def _owners(document: gpx.GPX) -> Iterator[Any]:
    """Yield every object that may have extensions, starting with the document itself."""
    yield document
    yield from document.waypoints
    for route in document.routes:
        yield route
        yield from route.points
    for track in document.tracks:
        yield track
        for segment in track.segments:
            yield segment
            yield from segment.points


def _copy(document: gpx.GPX) -> gpx.GPX:
    """Return a deep copy. Its times get fixed offsets, as a copy of gpxpy's zone may be another."""
    copies = {}
    for owner in _owners(document):
        time = getattr(owner, "time", None)
        if time is not None and time.utcoffset() is not None:
            copies[id(time)] = time.replace(tzinfo=timezone(time.utcoffset()))
    return copy.deepcopy(document, copies)


def _mend_fields(owner: Any) -> None:
    """Escape an object's fields that gpxpy would not, and make extensions of those it drops."""
    for name in _UNESCAPED_FIELDS:
        value = getattr(owner, name, None)
        if value:
            setattr(owner, name, xml_escape(str(value)))
    for name in _ONLY_IN_GPX_10:
        value = getattr(owner, name, None)
        if value is not None:
            node = Element(name)
            node.text = str(value)
            owner.extensions = [*owner.extensions, node]


def _escape(node: Element) -> None:
    """Escape all of an extension's element in place, as gpxpy writes it as it stands."""
    text = _unescaped(node.text or "")
    node.text = escaped(text.strip() if len(node) else text)
    node.tail = escaped((node.tail or "").strip())
    # A name includes its namespace, which is written as an attribute's value.
    node.tag = xml_escape(str(node.tag))
    attributes = {xml_escape(name): xml_escape(str(value)) for name, value in node.items()}
    node.attrib.clear()
    node.attrib.update(attributes)


def _unescaped(text: str) -> str:
    """Undo `escaped`, so that a document from `complete_document` is not escaped twice."""
    return re.sub(r"&(?:amp|lt|gt|quot|#\d{1,5});", lambda match: unescape(match.group()), text)
