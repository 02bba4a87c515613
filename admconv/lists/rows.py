"""Reads a list whose rows give their own positions: decide a plan, tell it, and apply it."""

import re
from collections.abc import Iterator, Sequence
from math import isnan, nan

from admconv.base.errors import ReadError, quote
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.lists import cells
from admconv.lists.assemble import Assembler, Rows, values_of_row
from admconv.lists.find_positions import PositionFinder
from admconv.lists.find_values import ValueFinder
from admconv.lists.given import Given, parse_columns, relabel, same_title
from admconv.lists.grid import Grid, make_table, names_positions
from admconv.lists.headings import QUANTITIES
from admconv.lists.read_positions import PairReader
from admconv.lists.read_values import ColumnReader, Columns
from admconv.lists.shapes import Shapes
from admconv.lists.table import Batch, Table
from admconv.lists.tell import tell_extent, tell_plan
from admconv.lists.values import ValueReader
from admconv.lists.wkt import WktReader
from admconv.model import UserData
from admconv.model.field_names import LINE_KINDS
from admconv.text.positions import PositionReader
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
    titles = ", ".join(column.label for column in table.columns[:30] if column.title)
    hint = (
        f"Its headers are: {titles}"
        if titles
        else f"Its columns are numbered from 1 to {len(table.titles)}."
    )
    return ReadError(
        f"--columns: there is no column {quote(given.column)}", hint=hint, code="no-columns"
    )


class _ListReader:
    def __init__(self, table: Table, options: Options, report: Report) -> None:
        self._table = table
        self._report = report
        is_projected = PositionReader(options, Report()).is_projected
        self._positions = positions = PositionFinder(table, options, report, is_projected).find()
        spare = [column for column in table.columns if column not in positions.columns]
        pairs = positions.pairs
        self._ends = [pair.heading.end or "start" for pair in pairs] if len(pairs) > 1 else [""]
        self._values = ValueReader(options, report, TimeReader(report, options, self._dates))
        self._fields = [ValueFinder(table, spare, end, self._values).find() for end in self._ends]
        if not table.is_ours:
            tell_plan(table, positions, self._fields[0], report)

        used = {column.index for fields in self._fields for column in fields.used}
        used |= {column.index for column in positions.columns}
        self._unused = [
            c
            for c in spare
            if c.index not in used and not (table.is_ours and c.heading.attribute == "wkt")
        ]
        self._shapes = Shapes(self._values)
        labels = {name: columns[0].label for name, columns in self._fields[0].columns.items()}
        self._assembler = Assembler(self._shapes, labels | ({"name": ""} if len(pairs) > 1 else {}))
        self._pair_readers = [
            PairReader(pair, [] if number else positions.repeats, table, options, report)
            for number, pair in enumerate(pairs)
        ]
        self._column_readers = [
            ColumnReader(table, fields, self._values, self._decimal_mark())
            for fields in self._fields
        ]

    def _dates(self) -> Iterator[str]:
        columns = [c for name in ("date", "time") for c in self._fields[0].columns.get(name, ())]
        for batch in self._table.batches():
            for column in columns:
                yield from batch.of(column)

    def _decimal_mark(self) -> str:
        text = " ".join(
            cell
            for pair in self._positions.pairs
            for column in pair.columns
            for cell in column.sample[:20]
        )
        return "," if re.search(r"\d,\d", text) and "." not in text else "."

    def read(self) -> UserData:
        wkt = WktReader(self._shapes)
        for whole in self._table.batches():
            for batch in self._between_headers(whole):
                for column in self._unused:
                    self._values.dropped.add(
                        column.label, len(batch.numbers) - batch.of(column).count("")
                    )
                if self._positions.shapes:
                    self._add_shapes(batch, batch.of(self._positions.shapes), wkt)
                else:
                    self._assembler.add(self._rows(batch))
        return self._assembler.finish()

    def _between_headers(self, batch: Batch) -> Iterator[Batch]:
        """A header that comes again starts another export, or another table."""
        probe = self._positions.columns[0]
        texts = batch.of(probe)
        if not self._table.has_header or not re.search(
            r"[^\W\d]{3}|^[XYxy]$", "\n".join(texts), re.MULTILINE
        ):
            yield batch
            return
        start = 0
        for row, cell in enumerate(texts):
            if not re.search(r"\d[\d.,° ]", cell) and self._is_header(batch, row):
                yield batch.only(range(start, row))
                self._assembler.export += 1
                start = row + 1
        yield batch.only(range(start, len(texts)))

    def _is_header(self, batch: Batch, row: int) -> bool:
        titles = [cell.lstrip("\ufeff") for cell in batch.row(row)]
        pairs = [
            (title, own) for title, own in zip(titles, self._table.titles, strict=True) if title
        ]
        if len(pairs) > 1 and all(same_title(*pair) for pair in pairs):
            return True
        if names_positions(titles) and not all(title in own for title, own in pairs):
            place = self._table.place(batch.numbers[row])
            hint = "Put each table into a file of its own."
            raise ReadError(
                "another table begins here, with other headers",
                place=place,
                hint=hint,
                code="bad-csv",
            )
        return False

    def _columns(self, number: int, batch: Batch) -> Columns:
        columns = self._column_readers[number].read(batch)
        if "notes" not in columns and "description" in columns:
            columns["notes"] = columns.pop("description")
        return columns

    def _rows(self, batch: Batch) -> Rows:
        ends = [self._end(number, batch) for number in range(len(self._pair_readers))]
        if len(ends) == 1:
            return ends[0][1]
        return _interleaved(
            ends, self._ends, as_lines=self._values.options.rows_as not in (None, "waypoints")
        )

    def _end(self, number: int, batch: Batch) -> tuple[Batch, Rows]:
        """One of the places of each row, from the rows that have it."""
        latitudes, longitudes, passed_over = self._pair_readers[number].read(batch)
        if isnan(sum(latitudes)):
            kept = [
                row
                for row, y in enumerate(latitudes)
                if not isnan(y)
                or (row not in passed_over and self._keeps_without_position(batch, row, number))
            ]
            latitudes, longitudes = (
                [latitudes[row] for row in kept],
                [longitudes[row] for row in kept],
            )
            batch = batch.only(kept)
        return batch, Rows(latitudes, longitudes, self._columns(number, batch))

    def _keeps_without_position(self, batch: Batch, row: int, end: int = 0) -> bool:
        """An empty line's row has none. Any other is reported."""
        kinds = self._fields[0].columns.get("kind")
        if kinds and batch.of(kinds[0])[row].strip().lower() in LINE_KINDS:
            return True
        if not end or any(batch.of(column)[row] for column in self._positions.pairs[end].columns):
            detail = (
                f"{self._table.place(batch.numbers[row])}, "
                f"{quote(' '.join(filter(None, batch.row(row))))}"
            )
            self._report.warn("no-position", "rows with no position dropped", detail=detail)
        return False

    def _add_shapes(self, batch: Batch, texts: Sequence[str], wkt: WktReader) -> None:
        columns = self._columns(0, batch)
        for row, text in enumerate(texts):
            if re.search(r"\d", text) and not cells.is_empty(text):
                wkt.add(text, values_of_row(columns, row), self._table.place(batch.numbers[row]))
            elif self._keeps_without_position(batch, row):
                self._shapes.add_lines([], values_of_row(columns, row))


def _interleaved(ends: list[tuple[Batch, Rows]], labels: list[str], as_lines: bool) -> Rows:
    """Each row's places, one after the other, named for the row and for which they are."""
    entries = sorted(
        (number, end, row)
        for end, (batch, _) in enumerate(ends)
        for row, number in enumerate(batch.numbers)
    )
    names = {name for _, rows in ends for name in rows.columns} | {"name"}
    result = Rows([], [], {name: [] for name in names})
    for number, end, row in entries:
        rows = ends[end][1]
        result.latitudes.append(rows.latitudes[row])
        result.longitudes.append(rows.longitudes[row])
        for name in names:
            blank = nan if name in (*QUANTITIES, "time") else ""
            result.columns[name].append(rows.columns[name][row] if name in rows.columns else blank)
        own = result.columns["name"][-1]
        result.columns["name"][-1] = f"{own or number} {labels[end]}"
        if as_lines:
            result.columns.setdefault("line", []).append(str(number))
            result.columns.setdefault("line_name", []).append(own)
    return result
