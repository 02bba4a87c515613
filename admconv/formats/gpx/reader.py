"""Reads GPX 1.0 and 1.1, and OpenCPN Draw's files, as a stream."""

from typing import BinaryIO

from admconv.base import limits
from admconv.base.errors import ReadError
from admconv.base.memo import Memo
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats.gpx import CREATOR
from admconv.formats.gpx.context import POSITION
from admconv.formats.gpx.elements import local_name, tag_of
from admconv.formats.gpx.lines import RoutePart, TrackPart
from admconv.formats.gpx.opencpn_draw import DrawnPointPart, PathPart
from admconv.formats.gpx.parts import FilePart, MetadataPart, Part, PointPart
from admconv.formats.gpx.plain_runs import PlainRuns
from admconv.formats.gpx.track_points import PointHandler, read_track_points
from admconv.formats.gpx.unread import LOOSE_TEXT
from admconv.model import Track, UserData
from admconv.text.times import TimeReader
from admconv.text.xml_reading import parse_xml, without_indentation

_ROOTS = ("gpx", "ocpndraw")
_POINTS = ("gpx:wpt", "gpx:rtept", "opencpn:odpoint")
_LINES = {"gpx:rte": RoutePart, "gpx:trk": TrackPart, "opencpn:path": PathPart}
_IN_TRACKS = ("gpx:trkseg", "gpx:trkpt")
_STRUCTURE = {*_POINTS, *_LINES, *_IN_TRACKS, "gpx:metadata", "garmin:rpt", "admconv:boundary"}
# Even their spaces are the user's.
_TEXTS = {"gpx:name", "gpx:cmt", "gpx:desc", "garmin:streetaddress", "garmin:city"}


def read(stream: BinaryIO, options: Options, report: Report) -> UserData:
    handler = parse_xml(stream, GpxHandler, options, report)
    context = handler.context
    if context.records or options.columns:
        from admconv.formats.gpx.gdal_columns import apply_columns

        apply_columns(context, options)
    report.extend(handler.report.notices)
    return context.data


def _misplaced(tag: str, where: str) -> ReadError:
    return ReadError(f"a <{local_name(tag)}> lies {where}")


class GpxHandler(PointHandler):
    """Opens and closes the parts of the file, and gives each value to the innermost."""

    def __init__(self, options: Options, report: Report, times: TimeReader) -> None:
        super().__init__(options, report, times)
        self._part: Part = FilePart(self.context)
        self._outer_parts: list[Part] = []
        self._is_in_text = False
        self._plain_runs = PlainRuns(times, report)
        if self.context.positions.is_plain:
            self.parser.StartNamespaceDeclHandler = self._declare
        self.listen(self._start_document, self.end)

    def _declare(self, prefix: str | None, namespace: str | None) -> None:
        self._plain_runs.declare(prefix, namespace, on_root=self.depth == 0)

    def feed(self, text: str) -> None:
        self._plain_runs.feed(text, super().feed, self._open_track)

    def _open_track(self) -> Track | None:
        settled = self.is_between_points() and not self.held_back
        return self._part.track if settled and isinstance(self._part, TrackPart) else None

    def _start_document(self, name: str, attributes: dict[str, str]) -> None:
        namespace, _, local = name.rpartition(" ")
        if local.lower() not in _ROOTS:
            raise ReadError(f"this is XML that starts with <{local}>, not GPX")
        # Whatever namespace the root is in, however misspelt, is GPX's.
        self.tags = Memo(lambda name: tag_of(name.removeprefix(f"{namespace} ")))
        self.context.is_ours = attributes.get("creator") == CREATOR
        MetadataPart(self.context).take_attributes(self.tags[name], attributes)
        self.depth = 1
        self.listen(self.start, self.end)

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if self._is_in_text:
            self._read_markup(name, attributes)
            return
        if pieces := self.text:
            # Nearly every text comes in one piece, which saves a call.
            before = pieces.pop() if len(pieces) == 1 else self.take_text()
            if not before.isspace():
                self._part.take(LOOSE_TEXT, before, is_child=False)
        self.depth += 1
        if self.depth > limits.MAX_NESTING:
            raise limits.too_deep()
        tag = self.tags[name]
        if tag in _STRUCTURE:
            self._start_structure(tag, name, attributes)
            return
        self._is_in_text = tag in _TEXTS
        if attributes:
            self._part.take_attributes(tag, attributes)

    def end(self, name: str) -> None:
        part, pieces = self._part, self.text
        if pieces:
            text = pieces.pop() if len(pieces) == 1 else self.take_text()
            if self._is_in_text or not text.isspace():
                if "\n" in text and not self.context.is_ours:
                    text = without_indentation(text)
                part.take(self.tags[name], text, self.depth == part.depth + 1)
        if self.depth == part.depth:
            part.finish()
            self._part = self._outer_parts.pop()
        self._is_in_text = False
        self.depth -= 1

    def _read_markup(self, name: str, attributes: dict[str, str]) -> None:
        """Take over the parser for HTML that was not escaped, whose words stay in the text."""
        inside = 0

        def start(name: str, attributes: dict[str, str]) -> None:
            nonlocal inside
            inside += 1
            if self.depth + inside > limits.MAX_NESTING:
                raise limits.too_deep()
            tag = self.tags[name]
            if local_name(tag) in ("br", "p", "div", "li", "tr") and self.text:
                self.text.append("\n")
            self._part.take(f"other:{local_name(tag)}", "markup", is_child=False)
            self._part.take_attributes(tag, attributes)

        def end(name: str) -> None:
            nonlocal inside
            inside -= 1
            if not inside:
                self.listen(self.start, self.end)

        self.listen(start, end)
        start(name, attributes)

    def _start_structure(self, tag: str, name: str, attributes: dict[str, str]) -> None:
        part = self._part
        if tag in _IN_TRACKS:
            if not isinstance(part, TrackPart):
                raise _misplaced(tag, "outside any <trk>")
            read_track_points(self, part.track, name, attributes)
        elif tag in _POINTS:
            self._open(self._point(tag, attributes), tag, attributes, POSITION)
        elif tag in _LINES:
            if not isinstance(part, FilePart | MetadataPart):
                raise _misplaced(tag, "inside another route, track or point")
            self._open(_LINES[tag](self.context), tag, attributes)
        elif tag == "garmin:rpt" and (route := self._route()):
            route.add_calculated(self.context.position(attributes))
            self._open(Part(self.context), tag, attributes, POSITION)
        elif tag == "gpx:metadata" and isinstance(part, FilePart):
            self._open(MetadataPart(self.context), tag, {})
            self._part.take_attributes(tag, attributes)
        else:
            if tag == "admconv:boundary" and isinstance(part, TrackPart):
                part.mark_as_boundary()
            part.take_attributes(tag, attributes)

    def _open(
        self, part: Part, tag: str, attributes: dict[str, str], taken: tuple[str, ...] = ()
    ) -> None:
        part.depth = self.depth
        self._outer_parts.append(self._part)
        self._part = part
        if len(attributes) > len(taken):
            self.context.unread.add_attributes(tag, attributes, taken)

    def _point(self, tag: str, attributes: dict[str, str]) -> Part:
        context, part = self.context, self._part
        if isinstance(part, PointPart):
            raise _misplaced(tag, "inside another point")
        if tag == "gpx:rtept" and isinstance(part, RoutePart):
            return part.open_point(context.position(attributes))
        if tag == "opencpn:odpoint" and isinstance(part, PathPart):
            return part.open_corner(context.position(attributes))
        kind = DrawnPointPart if tag == "opencpn:odpoint" else PointPart
        return kind(context, context.position_if_any(attributes), context.data.waypoints)

    def _route(self) -> RoutePart | None:
        parts = (*self._outer_parts, self._part)
        return next((part for part in parts if isinstance(part, RoutePart)), None)
