"""Whole gpxpy documents, to and from callers who work with those."""

import copy
import re
from collections.abc import Iterator
from datetime import timezone
from html import unescape
from typing import Any
from xml.etree.ElementTree import Element, fromstring

from gpxpy import gpx

from admconv.base.report import Report
from admconv.formats.gpx.builder import Builder, empty_document
from admconv.formats.gpx.extensions import NAMESPACES, escaped, group, reading
from admconv.model import Boundary, Route, Track, UserData, outline
from admconv.text.xml_writing import xml_escape

_XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace"
# gpxpy writes these as XML attributes, and does not escape them.
_ATTRIBUTES = ("creator", "link", "author_link", "author_email", "copyright_author")
# gpxpy holds these for GPX 1.0, and leaves them out of 1.1.
_ONLY_IN_GPX_10 = ("speed", "course")


class _ObjectBuilder(Builder):
    """Numbers are numbers, and extensions are elements."""

    def number(self, value: float) -> float:
        return float(value)

    def extensions(self, xml: str) -> list[Element]:
        if not xml:
            return []
        declarations = "".join(f' xmlns:{prefix}="{uri}"' for prefix, uri in NAMESPACES.items())
        holder = fromstring(f"<extensions{declarations}>{xml}</extensions>")
        for node in holder.iter():
            # gpxpy writes an extension's text as it stands.
            node.text = None if len(node) else escaped(node.text or "")
            node.tail = None
        return list(holder)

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
            values = reading("gpxtpx:wtemp", point.temperature)
            values += reading("gpxtpx:depth", point.depth)
            target.extensions = self.extensions(group("gpxtpx:TrackPointExtension", values))
            node.segments[-1].points.append(self.position(target, point.latitude, point.longitude))
        return node


def complete_document(data: UserData) -> gpx.GPX:
    builder = _ObjectBuilder(Report())
    document = empty_document()
    document.waypoints = [builder.place(gpx.GPXWaypoint(), point) for point in data.waypoints]
    document.routes = [builder.route(route) for route in data.routes]
    document.tracks = [*map(builder.boundary, data.boundaries), *map(builder.track, data.tracks)]
    return document


def foreign_xml(document: gpx.GPX) -> str:
    """A caller's document as XML that says what its objects say."""
    # Writing changes a document's version and namespaces.
    document = _copy(document)
    roots = list(document.metadata_extensions)
    for owner in _owners(document):
        _prepare(owner)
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
    """Everything that may have extensions."""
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
    """A copy of one of gpxpy's zones may be another zone, so each time is given its copy."""
    copies = {}
    for owner in _owners(document):
        time = getattr(owner, "time", None)
        if time is not None and (offset := time.utcoffset()) is not None:
            copies[id(time)] = time.replace(tzinfo=timezone(offset))
    return copy.deepcopy(document, copies)


def _prepare(owner: Any) -> None:
    for name in _ATTRIBUTES:
        if value := getattr(owner, name, None):
            setattr(owner, name, xml_escape(str(value)))
    for name in _ONLY_IN_GPX_10:
        if (value := getattr(owner, name, None)) is not None:
            node = Element(name)
            node.text = str(value)
            owner.extensions = [*owner.extensions, node]


def _escape(node: Element) -> None:
    text = _unescaped(node.text or "")
    node.text = escaped(text.strip() if len(node) else text)
    node.tail = escaped((node.tail or "").strip())
    # A name holds its namespace, which is written as an attribute's value.
    node.tag = xml_escape(str(node.tag))
    attributes = {xml_escape(name): xml_escape(str(value)) for name, value in node.items()}
    node.attrib.clear()
    node.attrib.update(attributes)


def _unescaped(text: str) -> str:
    """Undoes `escaped`, for a document that came from `complete_document`."""
    return re.sub(r"&(?:amp|lt|gt|quot|#\d{1,5});", lambda match: unescape(match.group()), text)
