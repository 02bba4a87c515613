"""Makes a table of rows of cells, such as a text file or a sheet has."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import dropwhile, islice, zip_longest

from admconv.base import catalogue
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
_HEAD_ROWS = 2000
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
    # What stands above the list, where the format has taken that away.
    remarks: str = ""
    # A quicker way to the same rows, given the last row of the header and the table's width.
    # Where it gives None, `rows` takes over.
    quick_batches: Callable[[int, int], Iterator[Batch | None]] | None = None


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
        report.add(catalogue.ROWS_ABOVE_HEADER, detail=detail)

    width = _width(grid, header, top[first:])
    body = _Body(
        grid, top[first - 1][0] if first else 0, width, bool(header.titles), options, report
    )
    repeatable = [top[at][1] for at in header.rows]
    is_ours = _is_ours(header.titles)
    return Table(
        header.titles + [""] * (width - len(header.titles)),
        body.head(repeatable),
        body.batches,
        grid.noun,
        remarks=grid.remarks or "; ".join(" ".join(row) for _, row in above),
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
class _Body:
    """The rows below the header, as columns."""

    grid: Grid
    # The number of the header's last row.
    skipped: int
    width: int
    has_header: bool
    options: Options
    report: Report

    def head(self, header_rows: list[list[str]]) -> Batch:
        """Rows to decide the plan from. More, if a column is empty in the first of them."""
        rows = (row for row in self._rows_after(self.skipped) if row[1] not in header_rows)
        first = list(islice(rows, _HEAD_ROWS))
        head = _transposed(first, self.width)
        if all(map(any, head.columns)):
            return head
        return _transposed([*first, *islice(rows, _HEAD_CELLS // (self.width + 10))], self.width)

    def batches(self) -> Iterator[Batch]:
        done = self.skipped
        if self.grid.quick_batches:
            for batch in self.grid.quick_batches(done, self.width):
                if batch is None:
                    break
                done = batch.numbers[-1]
                yield batch
            else:
                return
        rows = self._rows_after(done)
        while some := list(islice(rows, _BATCH_CELLS // (self.width + 10))):
            fitting = [row for row in some if len(row[1]) <= self.width or self._fits(*row)]
            yield _transposed(fitting, self.width)

    def _rows_after(self, number: int) -> Iterator[Row]:
        return dropwhile(lambda row: row[0] <= number, self.grid.rows())

    def _fits(self, number: int, row: list[str]) -> bool:
        spare = " ".join(row[self.width :]).strip()
        place = f"{self.grid.noun} {number}"
        if not spare:
            return True
        if not (self.has_header and self.grid.separator):
            self.report.add(catalogue.CELLS_BEYOND_TABLE, detail=f"{place}, {quote(spare)}")
            return True
        cause = f"it has {len(row)} cells, but the header has {self.width}"
        if not self.options.salvage:
            hint = f"A text or number with {self.grid.separator!r} in it must be in double quotes."
            raise ReadError(
                cause, place=place, hint=f"{hint} --salvage passes over the row.", code="bad-csv"
            )
        self.report.add(catalogue.ROWS_TOO_WIDE, detail=f"{place}: {cause}")
        return False
