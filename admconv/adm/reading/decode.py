"""Turns the records of one subfile into objects of the model."""

from collections.abc import Iterator
from dataclasses import replace
from math import isnan
from typing import Any

from admconv.adm.image.subfile import Findings
from admconv.adm.reading.damage import Damage
from admconv.adm.reading.find_lines import Span
from admconv.adm.reading.find_tables import Structure
from admconv.adm.table import point_columns, units
from admconv.adm.table.fields import FLOAT, RTE, TRK
from admconv.adm.table.one_record import decode_record
from admconv.base.errors import quote
from admconv.base.report import counted
from admconv.model import Boundary, Line, NativePlace, Route, Track, Waypoint, grid, runs_of
from admconv.model.native import NativeRecord, NativeSubfile

# The high bytes of the latitudes from -90° up to, but not including, +90°.
_BETWEEN_THE_POLES = bytes([*range(0x40), *range(0xC0, 0x100)])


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
                runs = self._sound_runs(span, "the list")
                yield from (self._place(offset) for run in runs for offset in run)
                continue
            heading = self.structure.tables[0]
            values, native = self._record(span.heading, heading=True)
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
            self.findings.warning("records-lost", message, self.subfile, first)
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
            self.findings.error("bad-latitude", message, self.subfile, records[index] + slot.offset)
        return set(wild)

    def _record(self, offset: int, heading: bool = False) -> tuple[dict[str, Any], NativeRecord]:
        table = self.structure.tables[0] if heading else self.table
        values, native = decode_record(table, self.data, offset, self.subfile.name, self.source)
        for name, slot in table.named.items():
            if slot.key in native.kept and slot.field and slot.field.type is FLOAT:
                self._check_number(name, native.kept[slot.key], offset + slot.offset)
        if self.encoding and any("\ufffd" in text for text in native.texts.values()):
            message = f"a text is not valid {self.encoding}"
            self.findings.warning("bad-text", message, self.subfile, offset)
        return values, native

    def _check_number(self, name: str, raw: bytes, offset: int) -> None:
        bits = int.from_bytes(raw, "little")
        if bits != units.NO_FLOAT and isnan(grid.from_float32(bits)):
            message = f"a {name} is no number ({bits:#010x}), and is read as missing"
            self.findings.warning("bad-number", message, self.subfile, offset)

    def _place(self, offset: int) -> Waypoint:
        values, native = self._record(offset)
        chart_name = values.pop("chart_name", "")
        values["name"] = values.get("name") or chart_name
        place = NativePlace(native.subfile, native.source, offset, native.kept, native.texts)
        return Waypoint(**values, _native=place)

    def _routes(self, name: str, native: NativeRecord, runs: list[range]) -> Iterator[Route]:
        # Joining the runs of a damaged route would invent a leg.
        for number, run in enumerate(runs or [range(0)], 1):
            points = [self._place(offset) for offset in run]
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
            self.findings.warning("open-boundary", message, self.subfile, native.offset)
        if sum(map(len, runs)) < span.count:
            values["closed"] = False
        for run in runs or [range(0)]:
            piece = replace(native)
            points = list(zip(*self._columns([run] if run else [], piece), strict=True))
            yield Boundary(**values, points=points, _native=piece)
