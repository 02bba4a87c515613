"""Turns objects of the model into subfiles, by HomePort's rules or in their source's tables."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial

from admconv.adm.image import subfile_frame
from admconv.adm.reading.find_tables import DESCRIPTOR, POINTER_AND_COUNT
from admconv.adm.reading.survey import PlaceKey, place_key
from admconv.adm.table import point_columns
from admconv.adm.table.fields import BDY, CHART_NAME_ID, NAME_ID, RTE, TRK, WPT, SubfileKind, Table
from admconv.adm.table.one_record import Row, encode_record, fit_table
from admconv.base.errors import WriteError
from admconv.base.limits import MAX_ADM_BYTES, MAX_ADM_LINES, MIB
from admconv.model import Boundary, Route, Track, Waypoint, count_values
from admconv.model.native import NativeFile

PLACE_VALUES = (
    *("latitude", "longitude", "name", "notes", "symbol", "display", "time"),
    *("depth", "temperature", "street", "city", "proximity"),
)

_USER_WAYPOINT, _ROUTE_ONLY = 0, 2


@dataclass
class _Line:
    heading: Row
    points: Callable[[Table], bytes | bytearray]


class Encoder:
    def __init__(self, source: NativeFile | None) -> None:
        self.source = source
        self.encoding = source.encoding if source else None

    def places(self, kind: SubfileKind, points: Sequence[Waypoint]) -> bytearray:
        rows = [self._place_row(point, repeat_name=kind is not WPT) for point in points]
        table = self._table(kind, 0, rows)
        subfile = self._begin(kind, [table], len(rows), len(rows) * table.size)
        subfile += self._records(rows, table)
        return self._seal(kind, subfile)

    def routes(self, routes: Sequence[Route], waypoints: set[PlaceKey]) -> bytearray:
        rows = [
            [self._route_point_row(point, place_key(point) in waypoints) for point in route.points]
            for route in routes
        ]
        lines = [
            _Line(self._heading(route, len(points)), partial(self._records, points))
            for route, points in zip(routes, rows, strict=True)
        ]
        table = self._table(RTE, 1, (row for points in rows for row in points))
        return self._lines(RTE, [line.heading for line in lines], table, lines)

    def tracks(self, parts: Callable[[], Iterable[Track]]) -> bytearray:
        """`parts` is called twice, so that only one part of a split track is held at a time."""

        def line(track: Track) -> _Line:
            heading = self._heading(track, len(track), color=track.color)
            return _Line(heading, partial(self._track_points, track))

        headings, samples = [], []
        for track in parts():
            headings.append(line(track).heading)
            if self.source:
                samples.append(_fields_in_use(track))
        return self._lines(TRK, headings, self._table(TRK, 1, samples), map(line, parts()))

    def boundaries(self, boundaries: Sequence[Boundary]) -> bytearray:
        lines = []
        for number, boundary in enumerate(boundaries):
            heading = self._heading(boundary, len(boundary.points))
            for name in ("closed", "warning_distance", "alarm"):
                heading.values[name] = getattr(boundary, name)
            if not heading.kept:
                heading.values["uuid"] = _uuid(number, boundary)
            lines.append(_Line(heading, partial(self._boundary_points, boundary)))
        samples = [Row({"latitude": 0, "longitude": 0}, {})] if boundaries else []
        return self._lines(
            BDY, [line.heading for line in lines], self._table(BDY, 1, samples), lines
        )

    def _place_row(self, point: Waypoint, repeat_name: bool) -> Row:
        values = {name: getattr(point, name) for name in PLACE_VALUES}
        native = point._native
        if native is None:
            values["chart_name"] = point.name if repeat_name else ""
            return Row(values, {})
        name, chart_name = (native.texts.get(id, "") for id in (NAME_ID, CHART_NAME_ID))
        if point.name == (name or chart_name):
            values.update(name=name, chart_name=chart_name)
        else:
            values["chart_name"] = point.name if chart_name else ""
        return Row(values, native.kept)

    def _route_point_row(self, point: Waypoint, is_waypoint: bool) -> Row:
        row = self._place_row(point, repeat_name=True)
        native = point._native
        if (
            native is None
            or native.subfile.upper() != RTE.name
            or native.was_waypoint != is_waypoint
        ):
            row.values["class"] = _USER_WAYPOINT if is_waypoint else _ROUTE_ONLY
            row.values["route_only"] = int(not is_waypoint)
            row.values["name"] = point.name
            row.values["display"] = point.display or (
                "SymbolAndName" if is_waypoint else "SymbolOnly"
            )
        return row

    def _heading(self, line: Route | Track | Boundary, count: int, **values: str) -> Row:
        kept = line._native.kept if line._native else {}
        return Row({"name": line.name, "count": count, **values}, kept)

    def _table(self, kind: SubfileKind, number: int, rows: Iterable[Row]) -> Table:
        source = self.source and self.source.subfiles.get(kind.name)
        descriptors = source.tables[number] if source else None
        return fit_table(kind.records[number], descriptors, rows, self.encoding)

    def _records(self, rows: Iterable[Row], table: Table) -> bytes:
        return b"".join(encode_record(table, row, self.encoding) for row in rows)

    def _track_points(self, track: Track, table: Table) -> bytearray:
        return self._interleave(
            track, len(track), point_columns.encode_track_columns(track, table), table
        )

    def _boundary_points(self, boundary: Boundary, table: Table) -> bytearray:
        encoded = {
            table.named[name].key: point_columns.encode_angles(
                point[axis] for point in boundary.points
            )
            for axis, name in enumerate(("latitude", "longitude"))
        }
        return self._interleave(boundary, len(boundary.points), encoded, table)

    def _interleave(
        self, line: Track | Boundary, count: int, encoded: dict[int, bytes], table: Table
    ) -> bytearray:
        native = line._native
        if native and len(native.point_offsets) == count:
            return point_columns.interleave(
                table, count, encoded, native.kept_columns, native.trimmed
            )
        return point_columns.interleave(table, count, encoded, {}, trimmed=False)

    def _lines(
        self, kind: SubfileKind, headings: list[Row], points: Table, lines: Iterable[_Line]
    ) -> bytearray:
        if len(headings) > MAX_ADM_LINES:
            noun = kind.records[0].noun
            raise WriteError(f"there are more {noun} records than the limit of {MAX_ADM_LINES:,}")
        table = self._table(kind, 0, headings)
        size = sum(table.size + row.values["count"] * points.size for row in headings)
        subfile = self._begin(kind, [table, points], len(headings), size)
        for line in lines:
            line.heading.values["pointer"] = len(subfile) + table.size
            subfile += encode_record(table, line.heading, self.encoding)
            subfile += line.points(points)
        return self._seal(kind, subfile)

    def _begin(self, kind: SubfileKind, tables: list[Table], count: int, size: int) -> bytearray:
        """A subfile up to its first record."""
        if size > MAX_ADM_BYTES:
            raise WriteError(
                f"{kind.name} would be larger than the limit of {MAX_ADM_BYTES // MIB} MiB",
                hint="Every record is as wide as the longest text. `admconv build` shortens them.",
            )
        subfile = bytearray(subfile_frame.HEAD_SIZE)
        at = subfile_frame.HEAD_SIZE + POINTER_AND_COUNT.size * (len(tables) + 1)
        for table in tables:
            subfile += POINTER_AND_COUNT.pack(at, len(table.descriptors))
            at += DESCRIPTOR.size * len(table.descriptors)
        subfile += POINTER_AND_COUNT.pack(at, count)
        for table in tables:
            subfile += b"".join(DESCRIPTOR.pack(*descriptor) for descriptor in table.descriptors)
        return subfile

    def _seal(self, kind: SubfileKind, subfile: bytearray) -> bytearray:
        source = self.source and self.source.subfiles.get(kind.name)
        subfile_frame.seal(subfile, kind.code, source.version if source else subfile_frame.VERSION)
        return subfile


def _fields_in_use(track: Track) -> Row:
    """A stand-in for a track's points, with a value in each field that any of them needs."""
    names = ("latitude", "longitude", "time", "depth", "temperature")
    values = {name: 0 for name in names if count_values(getattr(track, f"{name}s"))}
    if len(track.segments) > 1:
        values["starts_segment"] = 1
    return Row(values, {})


def _uuid(number: int, boundary: Boundary) -> int:
    """In the form of version 4, but made from the content, so that output is reproducible."""
    import hashlib
    import uuid

    corners = point_columns.encode_angles(angle for point in boundary.points for angle in point)
    digest = hashlib.sha256(f"{number} {boundary.name}".encode("utf-8", "replace") + corners)
    return int.from_bytes(uuid.UUID(bytes=digest.digest()[:16], version=4).bytes, "little")
