"""Makes a table of rows of cells, such as a text file or a sheet has."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest

from admconv.base.errors import ReadError, quote
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.lists.given import parse_columns
from admconv.lists.header_rows import Header, find_header
from admconv.lists.header_rows import Row as Row
from admconv.lists.table import Batch, Table

# How far down the header may be.
TOP_ROWS = 100
_BATCH_CELLS = 100_000
_HEAD_CELLS = 300_000
_MAX_COLUMNS = 16_384


@dataclass
class Grid:
    """Rows of texts, with the header somewhere near the top, or with none."""

    # Gives the rows that are not empty, from the first, each time that it is called.
    rows: Callable[[], Iterator[Row]]
    # The header, where the format knows it. Every row is data then.
    titles: Sequence[str] | None = None
    noun: str = "row"
    # What parts the cells, in a text. A row with too many cells then has one too many of these.
    separator: str = ""


def make_table(grid: Grid, options: Options, report: Report) -> Table:
    top = list(islice(grid.rows(), TOP_ROWS))
    if grid.titles is None:
        header = find_header(
            top, [each.column for each in parse_columns(options.columns) if each.is_header]
        )
    else:
        header = Header(list(grid.titles), range(0))
    above, first = top[: header.rows.start], header.rows.stop
    for number, row in above:
        detail = f"{grid.noun} {number}, {quote(' '.join(row).strip())}"
        report.info("row-skipped", "rows above the header skipped", detail=detail)

    width = _width(grid, header, top[first:])
    shaper = _Shaper(grid, width, bool(header.titles), options, report)

    def batches() -> Iterator[Batch]:
        rows = islice(grid.rows(), first, None)
        while some := list(islice(rows, _BATCH_CELLS // (width + 10))):
            yield shaper.batch(some)

    head = islice(grid.rows(), first, first + _HEAD_CELLS // (width + 10))
    repeatable = [top[at][1] for at in header.rows]
    is_ours = _is_ours(header.titles)
    return Table(
        header.titles + [""] * (width - len(header.titles)),
        _transposed([row for row in head if row[1] not in repeatable], width),
        batches,
        grid.noun,
        remarks=" ".join(cell for _, row in above for cell in row),
        is_ours=is_ours,
        is_typed=not is_ours,
        is_guarded=bool(grid.separator),
    )


def _width(grid: Grid, header: Header, rows: list[Row]) -> int:
    width = len(header.titles)
    # In a text, a cell beyond the header shows a stray separator.
    if not (width and grid.separator):
        width = max([width, *(len(row) for _, row in rows)])
    if width > _MAX_COLUMNS:
        raise ReadError(f"it has more than the limit of {_MAX_COLUMNS:,} columns", code="limit")
    return width


def _is_ours(titles: list[str]) -> bool:
    names = {title.lower() for title in titles}
    return names >= {"kind", "order"} or names >= {"kind", "line", "line_name", "segment"}


def _transposed(rows: list[Row], width: int) -> Batch:
    every = zip_longest(*(row for _, row in rows), fillvalue="")
    columns: list[Sequence[str]] = list(islice(every, width))
    columns += [[""] * len(rows)] * (width - len(columns))
    return Batch([number for number, _ in rows], columns)


@dataclass
class _Shaper:
    """Makes rows into columns, and sees to the rows that have more cells than the table."""

    grid: Grid
    width: int
    has_header: bool
    options: Options
    report: Report

    def batch(self, rows: list[Row]) -> Batch:
        if max(len(row) for _, row in rows) > self.width:
            rows = [row for row in rows if self._fits(*row)]
        return _transposed(rows, self.width)

    def _fits(self, number: int, row: list[str]) -> bool:
        spare = " ".join(row[self.width :]).strip()
        place = f"{self.grid.noun} {number}"
        if not spare:
            return True
        if not (self.has_header and self.grid.separator):
            message = "cells beyond the table's last column dropped"
            self.report.warn("property-dropped", message, detail=f"{place}, {quote(spare)}")
            return True
        cause = f"it has {len(row)} cells, but the header has {self.width}"
        if not self.options.salvage:
            hint = f"A text or number with {self.grid.separator!r} in it must be in double quotes."
            raise ReadError(
                cause, place=place, hint=f"{hint} --salvage passes over the row.", code="bad-csv"
            )
        self.report.warn(
            "row-skipped", "rows with too many cells dropped", detail=f"{place}: {cause}"
        )
        return False
