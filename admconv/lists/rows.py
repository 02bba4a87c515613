"""Reads a list whose rows give their own positions: decide a plan, tell it, and apply it."""

import re
from collections.abc import Iterator, Sequence
from math import isnan

from admconv.base import catalogue
from admconv.base.errors import ReadError, quote
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.lists import cells
from admconv.lists.assemble import Assembler, Rows, values_of_row
from admconv.lists.fields.read import ColumnReader
from admconv.lists.given import Given, parse_columns, relabel
from admconv.lists.grid import Grid, make_table
from admconv.lists.plan import decide
from admconv.lists.positions.read import PairReader
from admconv.lists.sections import sections
from admconv.lists.shapes import Shapes
from admconv.lists.table import Batch, Column, Table
from admconv.lists.tell import tell_extent, tell_plan
from admconv.lists.values import ValueReader
from admconv.lists.wkt import WktReader
from admconv.model import UserData
from admconv.model.field_names import LINE_KINDS
from admconv.text.times import TimeReader


def read_grid(grid: Grid, options: Options, report: Report) -> UserData:
    """Raises ReadError with the code `no-columns` if the rows show no positions."""
    table = make_table(grid, options, report)
    if missing := relabel(table, parse_columns(options.columns)):
        raise _no_such_column(missing[0], table)
    data = _ListReader(table, options, report).read()
    if not table.is_ours:
        tell_extent(data, report)
    return data


def _no_such_column(given: Given, table: Table) -> ReadError:
    hint = f"Its columns are numbered from 1 to {len(table.titles)}."
    if table.has_header:
        hint = "Its headers are: " + ", ".join(c.label for c in table.columns[:30] if c.title)
    cause = f"--columns: there is no column {quote(given.column)}"
    return ReadError(cause, hint=hint, code="no-columns")


class _ListReader:
    def __init__(self, table: Table, options: Options, report: Report) -> None:
        self._table = table
        self._report = report
        self._values = ValueReader(options, report, TimeReader(report, options, self._dates))
        self._plan = plan = decide(table, self._values)
        if not table.is_ours:
            tell_plan(table, plan.positions, plan.first_fields, report)
        self._shapes = Shapes(self._values)
        self._wkt = WktReader(self._shapes)
        self._assembler = Assembler(self._shapes, plan)
        repeats = plan.positions.repeats
        self._pairs = [
            PairReader(each, repeats, table, options, report) for each in plan.positions.pairs
        ]
        self._columns = [
            ColumnReader(table, each, self._values, plan.decimal_mark)
            for each in plan.fields.values()
        ]

    def _dates(self) -> Iterator[str]:
        planned = self._plan.first_fields.columns
        for batch in self._table.batches():
            for column in planned.get("date", []) + planned.get("time", []):
                yield from batch.of(column)

    def read(self) -> UserData:
        for batch in self._table.batches():
            first, *others = sections(batch, self._table, self._plan.positions.columns[0])
            self._add(first)
            for section in others:
                self._assembler.export += 1
                self._add(section)
        return self._assembler.finish()

    def _add(self, batch: Batch) -> None:
        for column in self._plan.unused:
            self._values.dropped.add(column.label, len(batch.numbers) - batch.of(column).count(""))
        if shapes := self._plan.positions.shapes:
            plain = self._rows_with_a_pair(batch, shapes)
            others = batch.only(sorted(set(range(len(batch.numbers))) - set(plain)))
            self._add_shapes(others, others.of(shapes))
            batch = batch.only(plain)
        if self._pairs:
            self._assembler.add([self._rows(batch, end) for end in range(len(self._pairs))])

    def _rows_with_a_pair(self, batch: Batch, shapes: Column) -> list[int]:
        """Where a row has both, a line or an area outranks the pair, and the pair a point."""
        if not self._pairs:
            return []
        degrees = self._plan.positions.pairs[0].latitude.degrees
        filled = [row for row, cell in enumerate(batch.of(degrees)) if cell]
        plain = [
            row
            for row in filled
            if not re.search("(?i)multi|line|poly", batch.of(shapes)[row][:30])
        ]
        self._values.dropped.add(degrees.label, len(filled) - len(plain))
        return plain

    def _rows(self, batch: Batch, end: int) -> Rows:
        """One of the places of each row, from the rows that have it."""
        latitudes, longitudes, passed_over = self._pairs[end].read(batch)
        if isnan(sum(latitudes)):
            kept = []
            for row, latitude in enumerate(latitudes):
                if not isnan(latitude) or self._is_empty_line(batch, row):
                    kept.append(row)
                elif row not in passed_over:
                    self._report_no_position(batch, row, end)
            latitudes = [latitudes[row] for row in kept]
            longitudes = [longitudes[row] for row in kept]
            batch = batch.only(kept)
        return Rows(batch.numbers, latitudes, longitudes, self._columns[end].read(batch))

    def _add_shapes(self, batch: Batch, texts: Sequence[str]) -> None:
        columns = self._columns[0].read(batch)
        for row, text in enumerate(texts):
            if cells.has_digit(text):
                self._wkt.add(
                    text, values_of_row(columns, row), self._table.place(batch.numbers[row])
                )
            elif self._is_empty_line(batch, row):
                self._shapes.add_lines([], values_of_row(columns, row))
            else:
                self._report_no_position(batch, row)

    def _is_empty_line(self, batch: Batch, row: int) -> bool:
        kinds = self._plan.first_fields.columns.get("kind", [])
        return any(batch.of(column)[row].strip().lower() in LINE_KINDS for column in kinds)

    def _report_no_position(self, batch: Batch, row: int, end: int = 0) -> None:
        # A row need not have a second place.
        if end and not any(batch.of(c)[row] for c in self._plan.positions.pairs[end].columns):
            return
        text = " ".join(filter(None, batch.row(row)))
        detail = f"{self._table.place(batch.numbers[row])}, {quote(text)}"
        self._report.add(catalogue.ROWS_WITHOUT_POSITION, detail=detail)
