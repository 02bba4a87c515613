"""Writes GPX 1.1 as Garmin's plotters do, as a stream.

gpxpy builds the document's frame, and then each waypoint and line, which is written and let go.
"""

from collections.abc import Iterable, Iterator
from datetime import UTC
from typing import Any, BinaryIO

from gpxpy import gpx, gpxfield

from admconv.base.clock import time_of_writing
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats.gpx.builder import Builder, empty_document
from admconv.formats.gpx.extensions import group
from admconv.model import Boundary, Track, UserData, Waypoint, outline
from admconv.model.times import time_texts
from admconv.text.printing import Batches, ReadingTexts, angle_texts, join_rows

_VERSION = "1.1"
_PLACES_AT_ONCE = 256
_OPEN = "<extensions><gpxtpx:TrackPointExtension>"
_CLOSE = "</gpxtpx:TrackPointExtension></extensions>"

_elevations = ReadingTexts("<ele>{}</ele>")
_temperatures = ReadingTexts("<gpxtpx:wtemp>{}</gpxtpx:wtemp>")
_depths = ReadingTexts("<gpxtpx:depth>{}</gpxtpx:depth>")


class _ExtensionsText(gpxfield.GPXExtensionsField):
    """Takes extensions as text: as trees of elements they cost more than all the rest."""

    def to_xml(
        self,
        value: Any,
        version: str,
        nsmap: Any = None,
        prettyprint: bool = True,
        indent: str = "",
    ) -> str:
        return group("extensions", value).replace("\n", f"\n{indent}") if value else ""


def _only(fields: Iterable[Any], *names: str) -> list[Any]:
    """gpxpy goes through every field that GPX has, and most of them we never fill."""
    names += ("name", "comment", "description")
    kept = [field for field in fields if getattr(field, "name", "") in names]
    return [*kept, _ExtensionsText("extensions")]


class _Point(gpx.GPXWaypoint):
    gpx_11_fields = _only(
        gpx.GPXWaypoint.gpx_11_fields, "latitude", "longitude", "elevation", "time", "symbol"
    )


class _Line(gpx.GPXTrack):
    """Up to its points, a route is written as a track is."""

    gpx_11_fields = _only(gpx.GPXTrack.gpx_11_fields, "type")


def write(data: UserData, stream: BinaryIO, options: Options, report: Report) -> None:
    for text in _document(data, report):
        stream.write(text.encode())


def _document(data: UserData, report: Report) -> Iterator[str]:
    builder, batches = Builder(report), Batches(data, report)
    frame = empty_document()
    frame.time = time_of_writing().astimezone(UTC)
    yield frame.to_xml(_VERSION).removesuffix("\n</gpx>")
    yield from _places(data.waypoints, builder, "wpt", level=1)
    for route in data.routes:
        points = _places(route.points, builder, "rtept", level=2)
        yield from _line(builder.line(_Line(), route), "rte", points)
    # As tracks, not routes, so that no plotter offers to steer along them.
    for boundary in data.boundaries:
        yield from _line(builder.line(_Line(), boundary), "trk", _corners(boundary, builder))
    for track in data.tracks:
        yield from _line(builder.line(_Line(), track), "trk", _segments(track, batches))
    yield "\n</gpx>\n"


def _xml(node: _Point | _Line, tag: str, level: int) -> str:
    xml = gpxfield.gpx_fields_to_xml(node, tag, _VERSION, indent="  " * level)
    # A parser would turn a raw carriage return into a line feed.
    return xml.replace("\r", "&#13;")


def _line(node: _Line, tag: str, points: Iterable[str]) -> Iterator[str]:
    end = f"\n  </{tag}>"
    yield _xml(node, tag, level=1).removesuffix(end)
    yield from points
    yield end


def _places(points: list[Waypoint], builder: Builder, tag: str, level: int) -> Iterator[str]:
    # One object serves them all, as each sets every field that is written.
    node = _Point()
    for start in range(0, len(points), _PLACES_AT_ONCE):
        batch = points[start : start + _PLACES_AT_ONCE]
        yield "".join([_xml(builder.place(node, point), tag, level) for point in batch])


def _corners(boundary: Boundary, builder: Builder) -> Iterator[str]:
    yield "\n    <trkseg>"
    for latitude, longitude in outline(boundary):
        yield _xml(builder.position(_Point(), latitude, longitude), "trkpt", level=3)
    yield "\n    </trkseg>"


def _segments(track: Track, batches: Batches) -> Iterator[str]:
    for segment in track.segments:
        yield "\n    <trkseg>\n"
        for batch in batches(segment):
            yield _track_points(track, batch)
        yield "    </trkseg>"


def _track_points(track: Track, batch: slice) -> str:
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
        _OPEN,
        temperatures,
        _depths(track.depths[batch]),
        f"{_CLOSE}</trkpt>\n",
    )
    return text if all(temperatures) else text.replace(_OPEN + _CLOSE, "")
