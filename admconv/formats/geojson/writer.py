"""Writes GeoJSON. The geojson library builds the features; track points are streamed."""

import io
import json
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from typing import Any, BinaryIO

import geojson

from admconv.colors import to_rgb
from admconv.formats.printing import Batches, ReadingTexts, angle_texts, time_texts
from admconv.formats.properties import (
    PLACE_FIELDS,
    READING_FIELDS,
    line_properties,
    place_properties,
    waypoint_kind,
)
from admconv.model import Boundary, Line, Route, Track, UserData, Waypoint, count_values, outline
from admconv.options import Options
from admconv.report import Report

# The library rounds to six decimals unless it is told otherwise.
_ALL_DECIMALS = 30

_numbers = ReadingTexts(none="null", text=repr)

Texts = Callable[[slice], Iterable[str]]


def write(data: UserData, stream: BinaryIO, options: Options, report: Report) -> None:
    features = [
        *map(_waypoint, data.waypoints),
        *map(_route, data.routes),
        *map(_boundary, data.boundaries),
    ]
    stream.write(b'{"type":"FeatureCollection","features":[')
    separator = "\n"

    def begin_feature(text: str) -> None:
        nonlocal separator
        stream.write((separator + text).encode("utf-8", "backslashreplace"))
        separator = ",\n"

    for feature in features:
        begin_feature(_dumps(feature))
    batches = Batches(data, report, passes=1 if options.track_points else 4)
    for number, track in enumerate(data.tracks, 1):
        if not len(track):
            begin_feature(_dumps(geojson.Feature(properties=_styled(track))))
        elif options.track_points:
            for text in _point_features(track, number, batches):
                begin_feature(text)
        else:
            pieces = _line_feature(track, batches)
            begin_feature(next(pieces))
            stream.writelines(piece.encode() for piece in pieces)
    stream.write(b"\n]}\n")


def geo_interface(item: object) -> dict[str, Any]:
    """A Feature for one object, or a FeatureCollection for user data, as plain containers."""
    lists = {Waypoint: "waypoints", Route: "routes", Track: "tracks", Boundary: "boundaries"}
    data = item if isinstance(item, UserData) else UserData()
    for kind, name in lists.items():
        if isinstance(item, kind):
            getattr(data, name).append(item)
    buffer = io.BytesIO()
    write(data, buffer, Options(), Report())
    collection = json.loads(buffer.getvalue())
    result: dict[str, Any] = collection if data is item else collection["features"][0]
    return result


def _dumps(value: object) -> str:
    text: str = geojson.dumps(value, ensure_ascii=False, separators=(",", ":"))
    return text


def _styled(line: Line) -> dict[str, Any]:
    properties = line_properties(line)
    if stroke := to_rgb(line.color, ""):
        properties["stroke"] = stroke
    elif line.color == "Transparent":
        properties["stroke-opacity"] = 0
    return properties


def _waypoint(point: Waypoint) -> Any:
    position = [point.longitude, point.latitude]
    if point.elevation is not None:
        position.append(point.elevation)
    geometry = geojson.Point(position, precision=_ALL_DECIMALS)
    properties = {"kind": waypoint_kind(point), **place_properties(point)}
    return geojson.Feature(geometry=geometry, properties=properties)


def _line(positions: list[tuple[float, float]], properties: dict[str, Any]) -> Any:
    if len(positions) == 1:
        properties["single_point_segments"] = [0]
        positions = positions * 2
    geometry = geojson.LineString(positions, precision=_ALL_DECIMALS) if positions else None
    return geojson.Feature(geometry=geometry, properties=properties)


def _route(route: Route) -> Any:
    properties = _styled(route)
    rows = [place_properties(point) for point in route.points] * (
        2 if len(route.points) == 1 else 1
    )
    properties["coordinateProperties"] = {
        "times" if field == "time" else field: [row.get(field) for row in rows]
        for field in PLACE_FIELDS.values()
        if any(field in row for row in rows)
    }
    return _line([(point.longitude, point.latitude) for point in route.points], properties)


def _boundary(boundary: Boundary) -> Any:
    properties = _styled(boundary)
    ring = [(longitude, latitude) for latitude, longitude in outline(boundary)]
    if not boundary.closed or len(ring) < 4:
        return _line(ring, properties)
    # The standard wants an outline anticlockwise. The mark lets us restore the order.
    if sum((x2 - x1) * (y2 + y1) for (x1, y1), (x2, y2) in pairwise(ring)) > 0:
        ring.reverse()
        properties["clockwise"] = True
    geometry = geojson.Polygon([ring], precision=_ALL_DECIMALS)
    return geojson.Feature(geometry=geometry, properties=properties)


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

    properties = _styled(track)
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
