"""Reads GeoJSON: collections, bare features and bare geometries."""

import json
import re
from array import array
from collections.abc import Iterator
from contextlib import suppress
from math import nan
from typing import Any, BinaryIO, NamedTuple

from admconv.base.errors import ReadError, quote
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats.geojson.document import load_documents
from admconv.lists.headings import Heading, meaning_of
from admconv.lists.records import Record, read_records
from admconv.lists.shapes import Shapes
from admconv.lists.values import ValueReader, Values
from admconv.model import Route, Track, UserData, take
from admconv.model.colors import parse_color, to_rgb
from admconv.model.field_names import LINE_KINDS, PLACE_FIELDS, TRACK_VALUES
from admconv.text.coordinates import check_position, parse_position
from admconv.text.crs import to_wgs84
from admconv.text.times import TimeReader

# The object class of soundings in an S-57 chart.
_SOUNDINGS = 129
_NOT_DATA = re.compile(r"stroke-.*|fill|fill-opacity|marker-(color|size)|style(Url|Hash|MapHash)")


def read(stream: BinaryIO, options: Options, report: Report) -> UserData:
    documents = load_documents(stream, report)
    times = TimeReader(report, options, lambda: _times(documents))
    reader = _Reader(Shapes(ValueReader(options, report, times)))
    for document in documents:
        for member in document if isinstance(document, list) else [document]:
            reader.add(member)
    return reader.finish()


def _times(value: Any, is_time: bool = False) -> Iterator[str]:
    if isinstance(value, dict):
        for name, member in value.items():
            if name != "coordinates":
                meaning = meaning_of(name)
                yield from _times(member, bool(meaning and meaning.attribute in ("time", "date")))
    elif isinstance(value, list):
        for member in value:
            yield from _times(member, is_time)
    elif is_time and isinstance(value, str):
        yield value


def _type_of(member: Any) -> str:
    if not isinstance(member, dict) or not isinstance(member.get("type"), str):
        raise ReadError('this is JSON, but not GeoJSON: an object lacks its "type"')
    if crs := member.get("crs"):
        details = crs.get("properties", crs) if isinstance(crs, dict) else crs
        if isinstance(details, dict):
            details = details.get("name") or details.get("code") or details.get("href") or details
        if to_wgs84(str(details), Report()):
            hint = "Reproject to WGS 84 first, such as with: ogr2ogr -t_srs EPSG:4326 OUT IN"
            cause = f"the coordinates are in {quote(details)}, not WGS 84"
            raise ReadError(cause, hint=hint, code="not-wgs84")
    return str(member["type"]).lower()


def _listed(value: Any, what: str) -> list[Any]:
    if not isinstance(value, list):
        raise ReadError(f"{what} must be a list, not {quote(value)}")
    return value


def _points(positions: Any) -> Track:
    latitudes, longitudes, elevations = array("d"), array("d"), array("d")
    for position in _listed(positions, "coordinates"):
        if len(_listed(position, "a position")) < 2:
            raise ReadError(f"the position {quote(position)} lacks a coordinate")
        x, y = position[0], position[1]
        plain = type(x) is float and type(y) is float
        latitude, longitude = check_position(y, x) if plain else parse_position(str(y), str(x))
        latitudes.append(latitude)
        longitudes.append(longitude)
        z = position[2] if len(position) > 2 else None
        elevations.append(z if isinstance(z, int | float) and abs(z) < 1e24 else nan)
    # Programs that always write three coordinates write 0 for none.
    if not any(elevations):
        elevations = array("d")
    return Track(latitudes=latitudes, longitudes=longitudes, elevations=elevations)


class _Geometry:
    """A feature's geometry, flattened."""

    def __init__(self) -> None:
        self.points: list[Track] = []
        self.lines: list[Track] = []
        self.polygons: list[list[Track]] = []

    def add(self, geometry: Any) -> None:
        kind = _type_of(geometry)
        if kind == "geometrycollection":
            for member in _listed(geometry.get("geometries"), '"geometries"'):
                self.add(member)
            return
        if kind.removeprefix("multi") not in ("point", "linestring", "polygon"):
            raise ReadError(f"{quote(geometry['type'])} is not a GeoJSON type")
        coordinates = _listed(geometry.get("coordinates"), '"coordinates"')
        members = coordinates if kind.startswith("multi") or not coordinates else [coordinates]
        if kind.endswith("point"):
            self.points += [_points(members)] if members else []
        elif kind.endswith("linestring"):
            self.lines += map(_points, members)
        else:
            self.polygons += [[*map(_points, _listed(rings, "a polygon"))] for rings in members]


class _Feature(NamedTuple):
    number: int
    named: dict[str, Any]
    geometry: _Geometry
    columns: list[tuple[Heading, list[list[Any]]]]
    lone: Any


class _Reader:
    def __init__(self, shapes: Shapes) -> None:
        self.shapes = shapes
        self.properties = shapes.values
        self.report = shapes.report
        self.features: list[_Feature] = []
        self.count = 0

    def add(self, member: Any, soundings: bool = False) -> None:
        kind = _type_of(member)
        if kind == "featurecollection":
            if member.get("properties"):
                self.report.info("metadata-dropped", "the collection's own properties dropped")
            for feature in _listed(member.get("features"), '"features"'):
                self.add(feature, member.get("name") == "SOUNDG")
            return
        self.count += 1
        try:
            self._add_feature(member if kind == "feature" else {"geometry": member}, soundings)
        except ReadError as error:
            error.place = f"feature {self.count}"
            raise

    def _add_feature(self, feature: dict[str, Any], soundings: bool) -> None:
        found = feature.get("properties") or {}
        if not isinstance(found, dict):
            raise ReadError(f'"properties" must be an object, not {quote(found)}')
        named = {name: value for name, value in found.items() if not _NOT_DATA.fullmatch(name)}
        geometry = _Geometry()
        if feature.get("geometry") is not None:
            geometry.add(feature["geometry"])
        if soundings or named.get("OBJL") == _SOUNDINGS:
            for points in geometry.points:
                points.depths, points.elevations = points.elevations, points.depths
                message = "third coordinates of a chart's soundings read as depths in metres"
                self.report.info("soundings", message, count=len(points))
        lone, clockwise = named.pop("single_point_segments", None), named.pop("clockwise", None)
        columns = self._take_columns(named, geometry.lines or geometry.points)
        if clockwise is True:
            for ring in (rings[0] for rings in geometry.polygons if rings):
                ring.latitudes.reverse()
                ring.longitudes.reverse()

        self.features.append(_Feature(self.count, named, geometry, columns, lone))

    def finish(self) -> UserData:
        records = [Record(f.named, position=_only_point(f.geometry)) for f in self.features]
        for feature, values in zip(
            self.features, read_records(records, self.properties), strict=True
        ):
            self._build(feature, self._restyled(feature.named, values))
        return self.shapes.finish("properties")

    def _build(self, feature: _Feature, values: Values) -> None:
        number, _, geometry, columns, lone = feature
        waypoints, routes = self.shapes.data.waypoints, self.shapes.data.routes
        before = len(waypoints), len(routes)
        for points in geometry.points:
            self.shapes.add_points(points, values)
        if geometry.polygons:
            self.shapes.add_polygons(geometry.polygons, values)
        lines = [self._undouble(n, line, lone) for n, line in enumerate(geometry.lines)]
        empty = not (geometry.points or geometry.polygons or any(map(len, lines)))
        if any(map(len, lines)) or (empty and values.get("kind") in LINE_KINDS):
            self.shapes.add_lines(lines, values)
        elif empty:
            detail = quote(values.get("name") or f"feature {number}")
            self.report.warn("no-geometry", "features with no geometry dropped", detail=detail)
        owners = routes[before[1] :] if lines else [Route(points=waypoints[before[0] :])]
        self._label_points(owners, columns)

    def _restyled(self, named: dict[str, Any], values: Values) -> Values:
        # The user may have restyled one of our lines.
        stroke = parse_color(str(named.get("stroke", "")))
        if (
            stroke
            and "kind" in values
            and to_rgb(stroke, "") != to_rgb(values.get("color", ""), "")
        ):
            values["color"] = stroke
        return values

    def _undouble(self, number: int, line: Track, lone: Any) -> Track:
        doubled = len(line) == 2 and isinstance(lone, list) and number in lone
        if doubled and len({*zip(line.latitudes, line.longitudes, strict=True)}) == 1:
            return take(line, [range(1)])
        return line

    def _take_columns(
        self, named: dict[str, Any], parts: list[Track]
    ) -> list[tuple[Heading, list[list[Any]]]]:
        """Move per-point values into the parts. Those that only a place can hold are returned."""
        offered = named.pop("coordinateProperties", None)
        if isinstance(offered, str):  # A GIS that knows only flat tables saves it as a text.
            with suppress(ValueError, RecursionError):
                offered = json.loads(offered)
        if offered and not isinstance(offered, dict):
            self.properties.dropped.add("coordinateProperties")
        offered = dict(offered) if isinstance(offered, dict) else {}
        for name, value in list(named.items()):
            meaning = meaning_of(name)
            if isinstance(value, list) and meaning and meaning.attribute in TRACK_VALUES:
                offered[name] = named.pop(name)
        others = []
        for name, column in offered.items():
            meaning, split = meaning_of(name), _by_part(column, parts)
            if meaning is None or meaning.attribute not in PLACE_FIELDS:
                self.properties.dropped.add(name)
            elif split is None:
                message = "per-point values dropped, as their number does not match the points'"
                self.report.warn("misaligned-values", message, detail=quote(name))
            elif meaning.attribute in TRACK_VALUES:
                for part, values in zip(parts, split, strict=True):
                    setattr(part, f"{meaning.attribute}s", self._numbers(meaning, values))
            else:
                others.append((meaning, split))
        return others

    def _numbers(self, meaning: Heading, values: list[Any]) -> "array[float]":
        texts = ("" if value is None else str(value) for value in values)
        if meaning.attribute == "time":
            return array("d", map(self.properties.times.read, texts))
        read = self.properties.quantity
        return array("d", (read(meaning.attribute, t, meaning.unit) if t else nan for t in texts))

    def _label_points(
        self, owners: list[Route], columns: list[tuple[Heading, list[list[Any]]]]
    ) -> None:
        for meaning, split in columns:
            if len(owners) != len(split):
                self.properties.dropped.add(meaning.attribute)
                continue
            for owner, values in zip(owners, split, strict=True):
                for point, value in zip(owner.points, values, strict=False):
                    if value is not None:
                        read = self.properties.value(meaning.attribute, str(value), meaning.unit)
                        setattr(point, meaning.attribute, read)


def _only_point(geometry: _Geometry) -> tuple[float, float] | None:
    points = geometry.points
    return (
        (points[0].latitudes[0], points[0].longitudes[0])
        if len(points) == len(points[0] if points else "") == 1
        else None
    )


def _by_part(column: Any, parts: list[Track]) -> list[list[Any]] | None:
    """A column as one list for each part, whether it is nested or flat."""
    if not isinstance(column, list):
        return None
    lengths = [len(part) for part in parts]
    if column and all(isinstance(member, list) for member in column):
        return column if [len(member) for member in column] == lengths else None
    if len(column) != sum(lengths):
        return None
    values = iter(column)
    return [[next(values) for _ in range(length)] for length in lengths]
