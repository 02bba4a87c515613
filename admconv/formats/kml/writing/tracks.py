"""A track's points as text, a batch at a time: an object for each would cost too much."""

from collections.abc import Iterator

from admconv.base import catalogue
from admconv.base.report import Report
from admconv.formats.kml.writing.document import SCHEMA_ID
from admconv.model import Track, count_values
from admconv.model.field_names import READING_FIELDS
from admconv.model.times import time_texts
from admconv.text.printing import Batches, ReadingTexts, angle_texts, join_rows

_values = ReadingTexts("<gx:value>{}</gx:value>\n", "<gx:value/>\n")
_altitudes = ReadingTexts(none="0")


def track_points(track: Track, batches: Batches, report: Report) -> Iterator[str]:
    """It starts within the placemark's ExtendedData."""
    # A gx:Track needs a time for every point.
    timed = count_values(track.times)
    report.add(catalogue.PARTLY_TIMED, count=int(0 < timed < len(track)))
    geometry = _timed_track if timed == len(track) > 0 else _plain_lines
    return geometry(track, batches)


def _columns_in_use(track: Track) -> list[str]:
    return [column for column in READING_FIELDS if count_values(getattr(track, column))]


def _arrays(track: Track, indexes: range, columns: list[str], batches: Batches) -> Iterator[str]:
    yield f'<SchemaData schemaUrl="#{SCHEMA_ID}">'
    for column in columns:
        yield f'<gx:SimpleArrayData name="{READING_FIELDS.get(column, "time")}">\n'
        for batch in batches(indexes):
            values = getattr(track, column)[batch]
            if column == "times":
                yield "".join(time_texts(values, "<gx:value>", "</gx:value>\n", "<gx:value/>\n"))
            else:
                yield "".join(_values(values))
        yield "</gx:SimpleArrayData>"
    yield "</SchemaData>"


def _positions(track: Track, batch: slice, before: str, between: str, after: str) -> str:
    x, y = angle_texts(track.longitudes[batch]), angle_texts(track.latitudes[batch])
    z = _altitudes(track.elevations[batch])
    return join_rows(len(x), before, x, between, y, between, z, after)


def _timed_track(track: Track, batches: Batches) -> Iterator[str]:
    columns = _columns_in_use(track)
    yield "</ExtendedData>\n<gx:MultiTrack><gx:interpolate>0</gx:interpolate>\n"
    for segment in track.segments:
        yield "<gx:Track>\n"
        for batch in batches(segment):
            yield "".join(time_texts(track.times[batch], "<when>", "</when>\n"))
        for batch in batches(segment):
            yield _positions(track, batch, "<gx:coord>", " ", "</gx:coord>\n")
        if columns:
            yield "<ExtendedData>"
            yield from _arrays(track, segment, columns, batches)
            yield "</ExtendedData>"
        yield "</gx:Track>\n"
    yield "</gx:MultiTrack>"


def _plain_lines(track: Track, batches: Batches) -> Iterator[str]:
    """The values of all segments stand in one set of arrays on the placemark."""
    if columns := _columns_in_use(track) + (["times"] if count_values(track.times) else []):
        yield from _arrays(track, range(len(track)), columns, batches)
    yield "</ExtendedData>\n<MultiGeometry>"
    for segment in track.segments:
        is_line = len(segment) > 1
        yield "<LineString><tessellate>1</tessellate>" if is_line else "<Point>"
        yield "<coordinates>\n"
        for batch in batches(segment):
            yield _positions(track, batch, "", ",", "\n")
        yield "</coordinates></LineString>\n" if is_line else "</coordinates></Point>\n"
    yield "</MultiGeometry>"
