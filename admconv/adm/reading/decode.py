"""Turns the records of one subfile into objects of the model."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from math import isnan
from typing import Any

from admconv.adm.image.subfile import Findings
from admconv.adm.reading.damage import Damage
from admconv.adm.reading.find_lines import Span
from admconv.adm.reading.find_tables import Structure
from admconv.adm.table import point_columns, units
from admconv.adm.table.fields import RTE, TRK, Table
from admconv.adm.table.records import Columns, bytes_to_keep, decode_values, split_records, texts_of
from admconv.adm.table.value_types import FLOAT
from admconv.base.errors import quote
from admconv.base.report import counted
from admconv.model import Boundary, Line, NativePlace, Route, Track, Waypoint, grid, runs_of
from admconv.model.native import NativeRecord, NativeSubfile

# The high bytes of the latitudes from -90° up to, but not including, +90°.
_BETWEEN_THE_POLES = bytes([*range(0x40), *range(0xC0, 0x100)])
_BATCH = 4096


class Decoder:
    def __init__(self, structure: Structure, encoding: str | None, findings: Findings) -> None:
        self.structure = structure
        self.subfile = structure.subfile
        self.data = structure.subfile.data
        self.table = structure.tables[-1]
        self.encoding = encoding
        tables = tuple(table.descriptors for table in structure.tables)
        self.source = NativeSubfile(encoding, structure.frame.version, tables)
        self.findings = findings
        self.damage = (
            Damage(structure) if structure.spans and not structure.frame.verified else None
        )

    def __iter__(self) -> Iterator[Waypoint | Line]:
        for span in self.structure.spans or ():
            if span.heading is None:
                for run in self._sound_runs(span, "the list"):
                    yield from self._places(run)
                continue
            heading = self.structure.tables[0]
            values, native = self._heading(span.heading)
            del values["count"]
            values.pop("pointer", None)
            runs = self._sound_runs(span, f"{heading.kind.noun} {quote(values.get('name', ''))}")
            if span.count and not runs:
                continue
            if self.structure.kind is TRK:
                yield self._track(values, native, runs)
            elif self.structure.kind is RTE:
                yield from self._routes(values.get("name", ""), native, runs)
            else:
                yield from self._boundaries(values, native, runs, span)

    def place_values(self) -> Columns:
        """The values in a list of places, without the cost of an object for each."""
        spans = self.structure.spans or ()
        runs = [run for span in spans for run in self._sound_runs(span, "the list")]
        raw = split_records(self.table, self.data, chain(*runs))
        return _with_one_name(decode_values(self.table, raw, self.encoding))

    def _sound_runs(self, span: Span, owner: str) -> list[range]:
        """The offsets of the records to read, as unbroken runs. The rest are reported."""
        records = self.structure.records(span)
        if not records:
            doubtful = set()
        elif self.damage:
            doubtful = self.damage.doubtful(records)
        else:
            doubtful = self._off_the_earth(records)
        if lost := span.count - len(records) + len(doubtful):
            first = span.start + min(doubtful, default=len(records)) * self.table.size
            message = f"lost {lost:,} of the {counted(span.count, self.table.kind.noun)} of {owner}"
            self.findings.add("records-lost", message, self.subfile, first)
        if not doubtful:
            return [records] if records else []
        sound = runs_of([index for index in range(len(records)) if index not in doubtful])
        return [records[run.start : run.stop] for run in sound]

    def _off_the_earth(self, records: range) -> set[int]:
        slot = self.table.named["latitude"]
        high_bytes = self.data[
            records.start + slot.offset + 3 : records[-1] + slot.offset + 4 : records.step
        ]
        if not high_bytes.translate(None, _BETWEEN_THE_POLES):
            return set()
        latitudes = point_columns.integers(point_columns.gather(self.data, [records], slot), "i")
        limit = units.MAX_LATITUDE_UNITS
        wild = [index for index, latitude in enumerate(latitudes) if abs(latitude) > limit]
        for index in wild:
            message = f"latitude {latitudes[index] / grid.UNITS_PER_DEGREE:.5f} is beyond the pole"
            self.findings.add("bad-latitude", message, self.subfile, records[index] + slot.offset)
        return set(wild)

    def _records(
        self, table: Table, offsets: range
    ) -> tuple[Columns, list[dict[int, bytes]], list[dict[int, str]]]:
        """The values by field, and each record's bytes to keep and its texts."""
        raw = split_records(table, self.data, offsets)
        values = decode_values(table, raw, self.encoding)
        kept = bytes_to_keep(table, raw, values, len(offsets), self.encoding)
        texts = texts_of(table, values, len(offsets))
        numbers = [(n, s) for n, s in table.named.items() if s.field and s.field.type is FLOAT]
        for offset, own_bytes, own_texts in zip(offsets, kept, texts, strict=True):
            for name, slot in numbers:
                if slot.key in own_bytes:
                    self._check_number(name, own_bytes[slot.key], offset + slot.offset)
            if self.encoding and any("\ufffd" in text for text in own_texts.values()):
                message = f"a text is not valid {self.encoding}"
                self.findings.add("bad-text", message, self.subfile, offset)
        return values, kept, texts

    def _heading(self, offset: int) -> tuple[dict[str, Any], NativeRecord]:
        table = self.structure.tables[0]
        columns, (kept,), (texts,) = self._records(table, range(offset, offset + 1))
        values = {name: value for name, (value,) in columns.items()}
        return values, NativeRecord(self.subfile.name, self.source, offset, kept, texts)

    def _check_number(self, name: str, raw: bytes, offset: int) -> None:
        bits = int.from_bytes(raw, "little")
        if bits != units.NO_FLOAT and isnan(grid.from_float32(bits)):
            message = f"a {name} is no number ({bits:#010x}), and is read as missing"
            self.findings.add("bad-number", message, self.subfile, offset)

    def _places(self, run: range) -> Iterator[Waypoint]:
        for start in range(0, len(run), _BATCH):
            offsets = run[start : start + _BATCH]
            columns, kept, texts = self._records(self.table, offsets)
            columns = _with_one_name(columns)
            points = list(map(Waypoint, columns.pop("latitude"), columns.pop("longitude")))
            for name, column in columns.items():
                for point, value in zip(points, column, strict=True):
                    setattr(point, name, value)
            for point, offset, own_bytes, own_texts in zip(
                points, offsets, kept, texts, strict=True
            ):
                point._native = NativePlace(
                    self.subfile.name, self.source, offset, own_bytes, own_texts
                )
            yield from points

    def _routes(self, name: str, native: NativeRecord, runs: list[range]) -> Iterator[Route]:
        # Joining the runs of a damaged route would invent a leg.
        for number, run in enumerate(runs or [range(0)], 1):
            points = list(self._places(run))
            yield Route(f"{name} {number}" if len(runs) > 1 else name, points, _native=native)

    def _columns(self, runs: list[range], native: NativeRecord) -> tuple[Any, Any]:
        """Latitudes and longitudes. The other columns are left in `native`."""
        native.point_offsets = runs[0] if len(runs) == 1 else [at for run in runs for at in run]
        slots = self.table.slots if runs else []
        kept = {slot.key: point_columns.gather(self.data, runs, slot) for slot in slots}
        native.kept_columns = kept
        latitudes, longitudes = (
            point_columns.decode_angles(kept.pop(self.table.named[name].key, b""))
            for name in ("latitude", "longitude")
        )
        return latitudes, longitudes

    def _track(self, values: dict[str, Any], native: NativeRecord, runs: list[range]) -> Track:
        latitudes, longitudes = self._columns(runs, native)
        track = Track(**values, latitudes=latitudes, longitudes=longitudes, _native=native)
        start = 0
        for run in runs:
            track.segment_starts.append(start)
            start += len(run)
        point_columns.decode_track_columns(track, self.table, native.kept_columns)
        for name in ("depth", "temperature"):
            slot = self.table.named.get(name)
            if slot and (column := native.kept_columns.get(slot.key)):
                for index, at in enumerate(native.point_offsets):
                    self._check_number(name, column[4 * index : 4 * index + 4], at + slot.offset)
        return track

    def _boundaries(
        self, values: dict[str, Any], native: NativeRecord, runs: list[range], span: Span
    ) -> Iterator[Boundary]:
        values["warning_distance"] = values.get("warning_distance") or 0.0
        if not values.get("closed", True):
            name = quote(values.get("name", ""))
            message = f"boundary {name} is not marked as an area, and is read as an open line"
            self.findings.add("open-boundary", message, self.subfile, native.offset)
        if sum(map(len, runs)) < span.count:
            values["closed"] = False
        for run in runs or [range(0)]:
            piece = replace(native)
            points = list(zip(*self._columns([run] if run else [], piece), strict=True))
            yield Boundary(**values, points=points, _native=piece)


def _with_one_name(columns: Columns) -> Columns:
    """A point that was picked from the chart has only the chart's name."""
    if "chart_name" in columns:
        on_chart = columns.pop("chart_name")
        names = columns.get("name", on_chart)
        columns["name"] = [name or other for name, other in zip(names, on_chart, strict=True)]
    return columns
