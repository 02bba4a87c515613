"""Writes GeoJSON. The geojson library builds the features; track points are streamed."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, BinaryIO

import geojson

from admconv.base.options import Options
from admconv.base.report import Report
from admconv.model import Track, UserData, count_values
from admconv.model.features import styled_properties
from admconv.model.field_names import READING_FIELDS, line_properties
from admconv.model.iso_times import time_texts
from admconv.text.printing import Batches, ReadingTexts, angle_texts

# The library rounds to six decimals unless it is told otherwise.
_ALL_DECIMALS = 30

_numbers = ReadingTexts(none="null", text=repr)

Texts = Callable[[slice], Iterable[str]]


def write(data: UserData, stream: BinaryIO, options: Options, report: Report) -> None:
    stream.write(b'{"type":"FeatureCollection","features":[')
    separator = "\n"

    def begin_feature(text: str) -> None:
        nonlocal separator
        stream.write((separator + text).encode("utf-8", "backslashreplace"))
        separator = ",\n"

    for item in (*data.waypoints, *data.routes, *data.boundaries):
        begin_feature(_dumps(_feature(item.__geo_interface__)))
    batches = Batches(data, report, passes=1 if options.track_points else 4)
    for number, track in enumerate(data.tracks, 1):
        if not len(track):
            begin_feature(_dumps(geojson.Feature(properties=styled_properties(track))))
        elif options.track_points:
            for text in _point_features(track, number, batches):
                begin_feature(text)
        else:
            pieces = _line_feature(track, batches)
            begin_feature(next(pieces))
            stream.writelines(piece.encode() for piece in pieces)
    stream.write(b"\n]}\n")


def _feature(mapping: dict[str, Any]) -> object:
    geometry = mapping["geometry"]
    if geometry:
        geometry = getattr(geojson, geometry["type"])(
            geometry["coordinates"], precision=_ALL_DECIMALS
        )
    return geojson.Feature(geometry=geometry, properties=mapping["properties"])


def _dumps(value: object) -> str:
    text: str = geojson.dumps(value, ensure_ascii=False, separators=(",", ":"))
    return text


def _positions(track: Track) -> Texts:
    """With the elevation as third coordinate, if every point has one."""
    if count_values(track.elevations) == len(track):
        columns = track.longitudes, track.latitudes, track.elevations
        return lambda batch: map("[{!r},{!r},{!r}]".format, *(c[batch] for c in columns))
    return lambda batch: [
        f"[{x},{y}]"
        for x, y in zip(
            angle_texts(track.longitudes[batch]), angle_texts(track.latitudes[batch]), strict=True
        )
    ]


def _value_columns(track: Track) -> dict[str, Texts]:
    def numbers(column: str) -> Texts:
        return lambda batch: _numbers(getattr(track, column)[batch])

    columns: dict[str, Texts] = {}
    if count_values(track.times):
        columns["times"] = lambda batch: time_texts(track.times[batch], '"', '"', "null")
    for column, field in READING_FIELDS.items():
        if count_values(getattr(track, column)):
            columns[field] = numbers(column)
    return columns


def _line_feature(track: Track, batches: Batches) -> Iterator[str]:
    segments = track.segments
    nested = len(segments) > 1

    def arrays(texts: Texts) -> Iterator[str]:
        yield "[" * nested
        for number, segment in enumerate(segments):
            separator = ",[" if number else "["
            for batch in batches(segment):
                text = ",".join(texts(batch))
                # A line needs two positions, so a lone point is given twice.
                yield f"{separator}{text},{text}" if len(segment) == 1 else separator + text
                separator = ","
            yield "]"
        yield "]" * nested

    properties = styled_properties(track)
    if lone := [number for number, segment in enumerate(segments) if len(segment) == 1]:
        properties["single_point_segments"] = lone
    yield f'{{"type":"Feature","properties":{_dumps(properties)[:-1]},"coordinateProperties":{{'
    for number, (field, texts) in enumerate(_value_columns(track).items()):
        yield f'{"," * bool(number)}"{field}":'
        yield from arrays(texts)
    yield f'}}}},"geometry":{{"type":"{"Multi" * nested}LineString","coordinates":'
    yield from arrays(_positions(track))
    yield "}}"


def _point_features(track: Track, number: int, batches: Batches) -> Iterator[str]:
    labels = {
        name if name == "color" else f"line_{name}": value
        for name, value in line_properties(track).items()
        if name != "kind"
    }
    positions, columns = _positions(track), _value_columns(track)
    keys = [f',"{"time" if field == "times" else field}":' for field in columns]
    for segment_number, segment in enumerate(track.segments, 1):
        common = _dumps(
            {"kind": "track_point", "line": number, "segment": segment_number, **labels}
        )
        for batch in batches(segment):
            rows = zip(positions(batch), *(texts(batch) for texts in columns.values()), strict=True)
            yield ",\n".join(
                f'{{"type":"Feature","geometry":{{"type":"Point","coordinates":{position}}},'
                f'"properties":{common[:-1]}{"".join(map(str.__add__, keys, values))}}}}}'
                for position, *values in rows
            )
