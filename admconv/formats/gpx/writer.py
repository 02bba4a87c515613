"""Writes GPX 1.1 as Garmin's plotters do. gpxpy builds the document; track points are streamed."""

from datetime import UTC
from typing import BinaryIO

from admconv.base.clock import time_of_writing
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats.gpx.document import DocumentBuilder, to_xml
from admconv.model import Track, UserData
from admconv.model.iso_times import time_texts
from admconv.text.printing import Batches, ReadingTexts, angle_texts, join_rows

_END_OF_TRACK = "</trk>"
_OPEN = "<extensions><gpxtpx:TrackPointExtension>"
_CLOSE = "</gpxtpx:TrackPointExtension></extensions>"

_elevations = ReadingTexts("<ele>{}</ele>")
_temperatures = ReadingTexts("<gpxtpx:wtemp>{}</gpxtpx:wtemp>")
_depths = ReadingTexts("<gpxtpx:depth>{}</gpxtpx:depth>")


def write(data: UserData, stream: BinaryIO, options: Options, report: Report) -> None:
    document = DocumentBuilder(report, numbers_as_text=True).build(data)
    document.time = time_of_writing().astimezone(UTC)
    # A user's text is escaped, so each end tag here is a real one.
    head, *endings = to_xml(document).rsplit(_END_OF_TRACK, len(data.tracks))
    stream.write(head.encode())
    batches = Batches(data, report)
    for track, ending in zip(data.tracks, endings, strict=True):
        for segment in track.segments:
            stream.write(b"  <trkseg>\n")
            for batch in batches(segment):
                stream.write(_points(track, batch).encode())
            stream.write(b"    </trkseg>\n  ")
        stream.write(f"{_END_OF_TRACK}{ending}".encode())
    stream.write(b"\n")


def _points(track: Track, batch: slice) -> str:
    longitudes = angle_texts(track.longitudes[batch])
    # The schema's longitudes stop short of +180.
    if "180" in longitudes:
        longitudes = ["-180" if text == "180" else text for text in longitudes]
    temperatures = list(_temperatures(track.temperatures[batch]))
    text = join_rows(
        len(longitudes),
        *('      <trkpt lat="', angle_texts(track.latitudes[batch]), '" lon="', longitudes, '">'),
        _elevations(track.elevations[batch]),
        time_texts(track.times[batch], "<time>", "</time>"),
        *(_OPEN, temperatures, _depths(track.depths[batch]), f"{_CLOSE}</trkpt>\n"),
    )
    return text if all(temperatures) else text.replace(_OPEN + _CLOSE, "")
