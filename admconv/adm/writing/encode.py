"""Turns objects of the model into subfiles, by HomePort's rules or in their source's tables."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate, islice

from admconv.adm.image import subfile_frame
from admconv.adm.reading.find_tables import DESCRIPTOR, POINTER_AND_COUNT
from admconv.adm.reading.survey import namesakes, place_key
from admconv.adm.table import point_columns
from admconv.adm.table.fields import BDY, RTE, TRK, SubfileKind, Table
from admconv.adm.table.records import Columns, Records, encode_records, fit_table
from admconv.adm.writing.places import place_records, route_point_records
from admconv.base.errors import WriteError
from admconv.base.limits import MAX_ADM_BYTES, MAX_ADM_LINES, MIB
from admconv.model import Boundary, Line, Route, Track, Waypoint, count_values
from admconv.model.native import NativeFile

_TRACK_VALUES = ("latitude", "longitude", "time", "depth", "temperature")


class Encoder:
    def __init__(self, source: NativeFile | None) -> None:
        self.source = source
        self.encoding = source.encoding if source else None

    def places(self, kind: SubfileKind, points: Sequence[Waypoint]) -> bytearray:
        records = place_records(points, kind, self.source)
        table = self._table(kind, 0, records)
        subfile = self._begin(kind, [table], len(points), len(points) * table.size)
        subfile += b"".join(encode_records(table, records, self.encoding))
        return self._seal(kind, subfile)

    def routes(self, routes: Sequence[Route], waypoints: list[Waypoint]) -> bytearray:
        points = [point for route in routes for point in route.points]
        keys = {place_key(waypoint) for waypoint in namesakes(waypoints, points)}
        records = route_point_records(points, keys, self.source)
        table = self._table(RTE, 1, records)
        counts = [len(route.points) for route in routes]

        def bodies() -> Iterator[bytes]:
            encoded = iter(encode_records(table, records, self.encoding))
            for count in counts:
                yield b"".join(islice(encoded, count))

        return self._lines(RTE, _headings(routes, counts), table, bodies())

    def tracks(self, parts: Callable[[], Iterable[Track]]) -> bytearray:
        """`parts` is called twice, so that only one part of a split track is held at a time."""
        labels, counts = [], []
        in_use: Columns = {}
        for track in parts():
            labels.append(Track(track.name, color=track.color, _native=track._native))
            counts.append(len(track))
            if self.source:
                in_use |= _fields_in_use(track)
        headings = _headings(labels, counts, "color")
        table = self._table(TRK, 1, Records(in_use, [{}]))
        return self._lines(TRK, headings, table, (self._track_points(t, table) for t in parts()))

    def boundaries(self, boundaries: Sequence[Boundary]) -> bytearray:
        counts = [len(boundary.points) for boundary in boundaries]
        headings = _headings(boundaries, counts, "closed", "warning_distance", "alarm")
        headings.values["uuid"] = [
            None if kept else _uuid(number, boundaries[number])
            for number, kept in enumerate(headings.kept)
        ]
        in_use: Columns = {"latitude": [0], "longitude": [0]} if boundaries else {}
        table = self._table(BDY, 1, Records(in_use, [{}]))
        bodies = (self._boundary_points(boundary, table) for boundary in boundaries)
        return self._lines(BDY, headings, table, bodies)

    def _table(self, kind: SubfileKind, number: int, records: Records) -> Table:
        source = self.source and self.source.subfiles.get(kind.name)
        descriptors = source.tables[number] if source else None
        return fit_table(kind.records[number], descriptors, records, self.encoding)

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
        self,
        kind: SubfileKind,
        headings: Records,
        points: Table,
        bodies: Iterable[bytes | bytearray],
    ) -> bytearray:
        """`bodies` are each line's points, which are not made before the size is checked."""
        counts = headings.values["count"]
        if len(counts) > MAX_ADM_LINES:
            noun = kind.records[0].noun
            raise WriteError(f"there are more {noun} records than the limit of {MAX_ADM_LINES:,}")
        table = self._table(kind, 0, headings)
        sizes = [table.size + count * points.size for count in counts]
        subfile = self._begin(kind, [table, points], len(counts), sum(sizes))
        pointers = accumulate(sizes, initial=len(subfile) + table.size)
        headings.values["pointer"] = list(pointers)[:-1]
        encoded = encode_records(table, headings, self.encoding)
        for heading, body in zip(encoded, bodies, strict=True):
            subfile += heading
            subfile += body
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


def _headings(lines: Sequence[Line], counts: list[int], *attributes: str) -> Records:
    values: Columns = {"count": counts}
    for name in ("name", *attributes):
        values[name] = [getattr(line, name) for line in lines]
    return Records(values, [line._native.kept if line._native else {} for line in lines])


def _fields_in_use(track: Track) -> Columns:
    """One point that stands for a track's, with a value in each field that any of them needs."""
    names = [name for name in _TRACK_VALUES if count_values(getattr(track, f"{name}s"))]
    if len(track.segments) > 1:
        names.append("starts_segment")
    return dict.fromkeys(names, (0,))


def _uuid(number: int, boundary: Boundary) -> int:
    """In the form of version 4, but made from the content, so that output is reproducible."""
    import hashlib
    import uuid

    corners = point_columns.encode_angles(angle for point in boundary.points for angle in point)
    digest = hashlib.sha256(f"{number} {boundary.name}".encode("utf-8", "replace") + corners)
    return int.from_bytes(uuid.UUID(bytes=digest.digest()[:16], version=4).bytes, "little")
