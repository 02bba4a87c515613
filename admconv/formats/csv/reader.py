"""Reads a table of positions."""

import re
from itertools import pairwise
from typing import Any, BinaryIO

from admconv.base.errors import ReadError, quote
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats.csv.cells import unguard
from admconv.formats.csv.columns import NAME_THEM, Layout, find_layout
from admconv.formats.csv.table import Table, is_remark
from admconv.formats.csv.wkt import add_wkt
from admconv.lists.line_rows import LineRows
from admconv.lists.properties import QUANTITIES, PropertyReader, join_date_and_time
from admconv.lists.shapes import Shapes
from admconv.model import UserData, Waypoint, drop_closing_point, to_seconds
from admconv.model.field_names import LINE_KINDS, OUR_KINDS, PLACE_FIELDS, TRACK_VALUES
from admconv.text.coordinates import parse_angle, parse_position, split_position
from admconv.text.quantities import is_ambiguous_number
from admconv.text.times import TimeReader

_TOTAL = re.compile(r"(?i)((grand |sub)?totals?|sum|summe|average|mean):?")
_LINE_LABELS = {
    "line_name": "name",
    "line_notes": "notes",
    "line_description": "description",
    **{name: name for name in ("color", "closed", "warning_distance", "alarm")},
}


def read(stream: BinaryIO, options: Options, report: Report) -> UserData:
    table = Table(stream, options.encoding, report)
    layout = find_layout(table, options.columns, report)
    dates = [layout.columns[name][0] for name in ("date", "time") if name in layout.columns]
    times = TimeReader(report, options, lambda: table.column(dates))
    reader = _Reader(layout, table.delimiter, PropertyReader(options, report, times))
    for number, cells in table.rows():
        if number > layout.header_row and cells != layout.header and not is_remark((number, cells)):
            try:
                reader.add(number, cells)
            except ReadError as error:
                error.place = f"row {number}"
                if error.code == "bad-position" and "swapped" in error.cause:
                    error.hint = NAME_THEM
                raise
    return reader.finish()


class _Reader:
    def __init__(self, layout: Layout, delimiter: str, properties: PropertyReader) -> None:
        self.layout = layout
        self.delimiter = delimiter
        self.properties = properties
        self.report = properties.report
        properties.on_assumed_unit = self.report.warn
        self.shapes = Shapes(properties)
        self.data = self.shapes.data
        self.lines = LineRows(self.data)
        self.indexes = {attribute: index for attribute, (index, _) in layout.columns.items()}
        self.units = {attribute: meaning.unit for attribute, (_, meaning) in layout.columns.items()}
        self.used = set(self.indexes.values())
        self.is_ours = {"kind", "line", "line_name", "segment"} <= self.indexes.keys()
        self.has_kinds = False
        self.latitude_sum, self.count = 0.0, 0
        if not self.is_ours:
            shown = ", ".join(
                f"{a} = {quote(layout.label(i), 30)}" for a, i in self.indexes.items()
            )
            self.report.info("columns", f"columns used: {shown}", count=None)
        for number, cells in layout.rows_above:
            detail = f"row {number}, {quote(' '.join(cells).strip())}"
            self.report.info("row-skipped", "rows above the header skipped", detail=detail)

    def add(self, number: int, cells: list[str]) -> None:
        row = self._row(cells)
        kind = row.pop("kind", "").strip().lower()
        if kind not in OUR_KINDS:
            if kind:
                self.properties.leave(self.layout.label(self.indexes["kind"]))
            kind = ""
        self.has_kinds |= bool(kind)
        position = self._position(row)
        if position and self._is_total(cells, position):
            self.report.warn("row-skipped", "rows of totals skipped", detail=f"row {number}")
            return
        values = self._values(row, position)
        if "notes" not in self.indexes and "description" in values:
            values["notes"] = values.pop("description")

        labels = {label: values.pop(name) for name, label in _LINE_LABELS.items() if name in values}
        line, segment = values.pop("line", ""), values.pop("segment", "")
        line_kind = kind.removesuffix("_point")
        rows_as = self.properties.options.rows_as or ("track" if line and segment else None)
        if not kind and rows_as in ("route", "track"):
            line_kind = rows_as
        if position is None:
            wkt = values.pop("wkt", "")
            if wkt and not self.is_ours:
                add_wkt(wkt, values | labels, self.shapes)
            elif kind in LINE_KINDS:
                self.lines.line(kind, line, labels)
            else:
                detail = f"row {number}, {quote(' '.join(cells).strip())}"
                self.report.warn("no-position", "rows with no position dropped", detail=detail)
            return

        values.pop("wkt", None)
        point = Waypoint(*parse_position(*position), alarm_only=kind == "alarm")
        self.latitude_sum += point.latitude
        self.count += 1
        for attribute, value in values.items():
            if attribute in PLACE_FIELDS:
                setattr(point, attribute, value)
        if line_kind in LINE_KINDS:
            self.lines.add(line_kind, line, segment, labels, point)
            held = (
                PLACE_FIELDS
                if line_kind == "route"
                else TRACK_VALUES
                if line_kind == "track"
                else ()
            )
            dropped = [attribute for attribute in values if attribute not in held]
        else:
            self.data.waypoints.append(point)
            dropped = [name for name in (*_LINE_LABELS, "line", "segment") if name in row]
        for attribute in dropped:
            self.properties.leave(self.layout.label(self.indexes.get(attribute, 0)))

    def _row(self, cells: list[str]) -> dict[str, str]:
        """The cells that are not empty, by attribute."""
        header = self.layout.header
        if header and len(cells) > len(header) and "".join(cells[len(header) :]).strip():
            raise ReadError(
                f"it has {len(cells)} cells, but the header has {len(header)}",
                hint=f"A text or number with {self.delimiter!r} in it must be in double quotes.",
                code="bad-csv",
            )
        if not self.is_ours:
            cells = [cell.strip() for cell in cells]
        for index, cell in enumerate(cells):
            if cell and index not in self.used:
                self.properties.leave(self.layout.label(index))
        return {
            a: unguard(cells[i]) for a, i in self.indexes.items() if i < len(cells) and cells[i]
        }

    def _position(self, row: dict[str, str]) -> tuple[str, str] | None:
        if both := row.pop("position", ""):
            return split_position(both)
        texts = []
        for axis in ("latitude", "longitude"):
            parts = [
                row.pop(axis + part, "") for part in ("", "_minutes", "_seconds", "_hemisphere")
            ]
            if parts[0] and not re.search("[NSEWnsew]", "".join(parts)):
                parts.append(self.layout.hemispheres.get(axis, ""))
            texts.append(" ".join(filter(None, parts)) if parts[0] else "")
        return (texts[0], texts[1]) if "".join(texts).strip() else None

    def _is_total(self, cells: list[str], position: tuple[str, str]) -> bool:
        """A spreadsheet's sum or mean of the positions. A fuel dock may be called Total too."""
        if self.count < 2 or not _TOTAL.fullmatch(cells[0].strip()):
            return False
        latitude = parse_angle(position[0], "latitude")
        is_mean = cells[0].strip().lower().startswith(("average", "mean"))
        return abs(latitude - self.latitude_sum / (self.count if is_mean else 1)) < 0.006

    def _values(self, row: dict[str, str], position: tuple[str, str] | None) -> dict[str, Any]:
        if "date" in row:
            row["time"] = join_date_and_time(row.pop("date"), row.get("time", ""))
        for attribute in QUANTITIES:
            if attribute in row and not self.is_ours:
                self._check_quantity(attribute, row[attribute], "".join(position or ()))
        return {a: self.properties.value(a, text, self.units.get(a)) for a, text in row.items()}

    def _check_quantity(self, attribute: str, text: str, position: str) -> None:
        decimal_mark = "," if re.search(r"\d,\d", position) and "." not in position else "."
        if is_ambiguous_number(text) and decimal_mark not in text:
            raise ReadError(
                f"{attribute} {quote(text)} is ambiguous: a decimal mark or a thousands separator?",
                hint="Write it with no thousands separator, and the positions' decimal mark.",
                code="ambiguous-number",
            )

    def finish(self) -> UserData:
        for boundary in self.data.boundaries if self.has_kinds else ():
            drop_closing_point(boundary)
        if self._is_log():
            message = "nameless rows in order of time read as a track; --rows-as changes that"
            self.report.info("rows-as-track", message, count=len(self.data.waypoints))
            for point in self.data.waypoints:
                self.lines.add("track", "", "", {}, point)
            self.data.waypoints = []
        self.properties.report_unused("columns")
        return self.data

    def _is_log(self) -> bool:
        points = self.data.waypoints
        if self.has_kinds or self.properties.options.rows_as or len(points) < 2:
            return False
        if self.indexes.keys() & (PLACE_FIELDS.keys() - set(TRACK_VALUES)):
            return False
        times = [to_seconds(point.time) for point in points]
        return times[0] < times[-1] and all(a <= b for a, b in pairwise(times))
