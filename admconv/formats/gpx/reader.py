"""Reads GPX 1.0 and 1.1 as a stream."""

from typing import Any, BinaryIO

from admconv.base import limits
from admconv.base.errors import ReadError, quote
from admconv.base.memo import Memo
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats.gpx import CREATOR
from admconv.formats.gpx.elements import ATTRIBUTES, position_of, read_reading, tag_of
from admconv.formats.gpx.plain_runs import PlainRuns
from admconv.formats.gpx.track_points import PointHandler, read_track_points
from admconv.model import (
    Boundary,
    Line,
    Route,
    Track,
    UserData,
    Waypoint,
    drop_closing_point,
    or_none,
    to_datetime,
)
from admconv.model.colors import parse_color
from admconv.text.times import TimeReader
from admconv.text.xml_reading import parse_xml, unwrap

_TEXTS = ("name", "notes", "description")
_READINGS = ("depth", "temperature", "elevation", "proximity")
_FILE_TEXTS = ("gpx:name", "gpx:desc", "gpx:keywords", "gpx:license")


def read(stream: BinaryIO, options: Options, report: Report) -> UserData:
    handler = parse_xml(stream, GpxHandler, options, report)
    report.extend(handler.report.notices)
    handler.unread.report(report)
    return handler.data


def _is_true(text: str) -> bool:
    return text.strip().lower() in ("true", "1")


class GpxHandler(PointHandler):
    def __init__(self, options: Options, report: Report, times: TimeReader) -> None:
        super().__init__(options, report, times)
        self.data = UserData()
        self.is_ours = False
        self.plain_runs = PlainRuns(times, report)
        self.parser.StartNamespaceDeclHandler = lambda prefix, namespace: self.plain_runs.declare(
            prefix, namespace, on_root=self.depth == 0
        )
        # The open waypoint or route point, and the open route or track, with their depths.
        self.point: Waypoint | None = None
        self.line: Route | Track | None = None
        self.point_depth = self.line_depth = 0
        self.boundary: dict[str, Any] | None = None

    def feed(self, text: str) -> None:
        self.plain_runs.feed(text, super().feed, self._open_track)

    def _open_track(self) -> Track | None:
        settled = self.is_between_points() and not self.held_back
        return self.line if settled and isinstance(self.line, Track) else None

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self.text.clear()
        self.depth += 1
        if self.depth > limits.MAX_NESTING:
            raise limits.too_deep()
        tag = self.tags[name]
        if self.depth == 1:
            self._start_document(name, attributes)
        elif tag in ("gpx:wpt", "gpx:rtept", "gpx:trkpt") and self.point:
            raise ReadError(f"a <{tag[4:]}> lies inside another point")
        elif tag == "gpx:trkpt" or tag == "gpx:trkseg":
            if not isinstance(self.line, Track) or self.point:
                raise ReadError(f"a <{tag[4:]}> lies outside any <trk>")
            read_track_points(self, self.line, name, attributes)
        elif tag in ("gpx:wpt", "gpx:rtept"):
            self.point, self.point_depth = Waypoint(*position_of(attributes)), self.depth
            in_route = tag == "gpx:rtept" and isinstance(self.line, Route)
            (self.line.points if in_route else self.data.waypoints).append(self.point)  # type: ignore[union-attr]
        elif tag in ("gpx:rte", "gpx:trk"):
            if self.line is not None or self.point:
                raise ReadError(f"a <{tag[4:]}> lies inside another route, track or point")
            self.line, self.line_depth = Route() if tag == "gpx:rte" else Track(), self.depth
        elif tag == "admconv:boundary":
            self.boundary = {}
        elif tag in ("gpx:link", "garmin:rpt") and (self.point or self.line is not None):
            self.unread.add(tag)

    def _start_document(self, name: str, attributes: dict[str, str]) -> None:
        namespace, _, local = name.rpartition(" ")
        if local.lower() != "gpx":
            raise ReadError(f"this is XML that starts with <{local}>, not GPX")
        # Whatever namespace the root is in, however misspelt, is GPX's.
        self.tags = Memo(lambda name: tag_of(name.removeprefix(f"{namespace} ")))
        self.is_ours = attributes.get("creator") == CREATOR

    def end(self, name: str) -> None:
        tag, text = self.tags[name], self.take_text()
        if self.point and self.depth == self.point_depth:
            self._default_notes(self.point)
            self.point = None
        elif self.line is not None and self.depth == self.line_depth:
            self._finish_line(self.line)
        elif text.strip() or ATTRIBUTES.get(tag) in (*_TEXTS, "street", "city"):
            text = text if self.is_ours else unwrap(text)
            if self.point:
                self._set_point_value(self.point, tag, text)
            elif self.line is not None:
                self._set_line_value(self.line, tag, text)
            elif tag in _FILE_TEXTS and text.strip():
                message = "the file's own title, description or author dropped"
                self.report.info("metadata-dropped", message, detail=quote(text))
        self.depth -= 1

    def _default_notes(self, item: Waypoint | Line) -> None:
        if not self.is_ours:
            item.notes = item.notes or item.description

    def _set_point_value(self, point: Waypoint, tag: str, text: str) -> None:
        attribute = ATTRIBUTES.get(tag)
        if attribute in _READINGS:
            if (value := or_none(read_reading(tag, text, self.report))) is not None:
                setattr(point, attribute, value)
        elif attribute == "time":
            point.time = to_datetime(self.times.read(text))
        elif attribute == "alarm_only":
            point.alarm_only = _is_true(text)
        elif attribute == "street" and point.street:
            # An address may have two lines, and BaseCamp gives each under two namespaces.
            if text not in point.street:
                point.street += f", {text}"
        elif attribute in ("symbol", "display"):
            setattr(point, attribute, text.strip())
        elif attribute in ("street", "city") or (
            attribute in _TEXTS and self.depth == self.point_depth + 1
        ):
            setattr(point, attribute, text)
        else:
            self.unread.add(tag)

    def _set_line_value(self, line: Route | Track, tag: str, text: str) -> None:
        attribute = ATTRIBUTES.get(tag)
        if attribute in _TEXTS and self.depth == self.line_depth + 1:
            setattr(line, attribute, text)
        elif attribute == "color" and (color := parse_color(text)):
            line.color = color
        elif tag == "gpx:type" and text.strip().lower() == "boundary":
            self.boundary = self.boundary or {}
        elif self.boundary is not None and attribute in ("closed", "alarm"):
            self.boundary[attribute] = _is_true(text)
        elif self.boundary is not None and attribute == "warning_distance":
            self.boundary[attribute] = or_none(read_reading(tag, text, self.report)) or 0.0
        else:
            self.unread.add(tag)

    def _finish_line(self, line: Route | Track) -> None:
        self._default_notes(line)
        if isinstance(line, Route):
            self.data.routes.append(line)
        elif self.boundary is None or len(line.segments) > 1:
            line.segment_starts = [segment.start for segment in line.segments]
            self.data.tracks.append(line)
        else:
            points = list(zip(line.latitudes, line.longitudes, strict=True))
            labels = {name: getattr(line, name) for name in (*_TEXTS, "color")}
            boundary = Boundary(points=points, **labels, **self.boundary)
            drop_closing_point(boundary)
            self.data.boundaries.append(boundary)
        self.line = self.boundary = None
