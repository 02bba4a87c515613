"""Makes a table of the rows that a format hands over, such as those of a text file or a sheet."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import dropwhile, islice, zip_longest
from typing import ClassVar

from admconv.base import catalogue
from admconv.base.errors import ReadError, offer, quote
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.lists.choices import column_choices
from admconv.lists.header import Header, Row, find_header, is_like_data
from admconv.lists.table import Batch, Table, cell_text, columns_of
from admconv.model.field_names import is_our_table

_MAX_COLUMNS = 16_384
# Rows are held so many cells at a time. A row itself costs about as much as ten cells.
_BATCH_CELLS = 100_000
_CELLS_PER_ROW = 10
# What the columns hold is decided from so many rows, or if one is empty in those, so many cells.
_HEAD_ROWS = 2000
_HEAD_CELLS = 300_000


@dataclass
class Grid:
    """Rows of texts, with the header somewhere near the top, or with none."""

    # How far down the header may be.
    TOP_ROWS: ClassVar = 100

    # Each time that it is called, gives the number and the cells of each row that is not empty.
    rows: Callable[[], Iterator[Row]]
    # The header, where the format knows it. Every row is data then.
    titles: Sequence[str] | None = None
    # What a row is called in messages.
    noun: str = "row"
    # What parts the cells, in a text. A row with too many cells then has one too many of these.
    separator: str = ""
    # What stands above the list, where the format has taken that away.
    remarks: str = ""
    # A quicker way to the same rows, given the last row of the header and the table's width.
    # Where it gives None, `rows` takes over.
    quick_batches: Callable[[int, int], Iterator[Batch | None]] | None = None
    # A GIS may have made it of our CSV, whose escapes of formulas it then keeps.
    may_be_our_csv: bool = False

    @classmethod
    def of_records(cls, records: Sequence[Mapping[str, object]], report: Report) -> "Grid":
        """Return named values, such as JSON's objects, with a column for each name."""
        columns = columns_of(
            records, lambda name: report.add_name(catalogue.VALUES_WITHOUT_COLUMN, name)
        )
        return cls.of_arrays(list(zip(*columns.values(), strict=True)), list(columns), report)

    @classmethod
    def of_arrays(
        cls, arrays: Sequence[Sequence[object]], titles: Sequence[str] | None, report: Report
    ) -> "Grid":
        """Return rows of numbers, truth values and texts. Any other value is reported."""
        rows = []
        for number, values in enumerate(arrays, 1):
            texts = list(map(cell_text, values))
            for at in (at for at, text in enumerate(texts) if text is None):
                name = titles[at] if titles and at < len(titles) else f"column {at + 1}"
                report.add_name(catalogue.VALUES_WITHOUT_COLUMN, name)
            if any(texts):
                rows.append((number, [text or "" for text in texts]))
        return cls(lambda: iter(rows), titles, noun="record", may_be_our_csv=True)


class GridReader:
    """Finds a grid's header, and gives the rows below it as columns."""

    def __init__(self, grid: Grid, options: Options, report: Report) -> None:
        self._grid = grid
        self._options = options
        top = list(islice(grid.rows(), Grid.TOP_ROWS))
        if grid.titles is None:
            header = find_header(top, column_choices(options.columns))
        else:
            header = Header(list(grid.titles), range(0))
        above, below = top[: header.rows.start], top[header.rows.stop :]
        for at, (number, row) in enumerate(above):
            detail = f"{grid.noun} {number}, {quote(' '.join(row).strip())}"
            has_position = is_like_data(top, at, header.rows.start)
            kind = catalogue.POSITIONS_ABOVE_HEADER if has_position else catalogue.ROWS_ABOVE_HEADER
            report.add(kind, detail=detail)
        # The number of the last row that is no data.
        self._skipped = top[header.rows.stop - 1][0] if header.rows.stop else 0
        # In a text, a cell beyond the header shows a stray separator.
        self._has_fixed_width = bool(header.titles and grid.separator)
        self._width = self._width_of(header, below)
        is_ours = is_our_table(header.titles, (row for _, row in below))
        self.table = Table(
            header.titles + [""] * (self._width - len(header.titles)),
            self._head([top[at][1] for at in header.rows]),
            lambda: self.batches(Report()),
            grid.noun,
            remarks=grid.remarks or "; ".join(" ".join(row) for _, row in above),
            is_ours=is_ours,
            is_typed=not is_ours,
            has_escapes=bool(grid.separator) or (is_ours and grid.may_be_our_csv),
        )

    def batches(self, report: Report) -> Iterator[Batch]:
        """Yield all rows below the header, by the quick way for as long as that lasts."""
        done = self._skipped
        if self._grid.quick_batches:
            for batch in self._grid.quick_batches(done, self._width):
                if batch is None:
                    break
                done = batch.numbers[-1]
                yield batch
            else:
                return
        rows = self._rows_after(done)
        while some := list(islice(rows, _BATCH_CELLS // (self._width + _CELLS_PER_ROW))):
            kept = [row for row in some if len(row[1]) <= self._width or self._keeps(*row, report)]
            yield self._as_batch(kept)

    def _width_of(self, header: Header, rows: list[Row]) -> int:
        """Return how many columns the table has. Raises ReadError for too many."""
        width = len(header.titles)
        if not self._has_fixed_width:
            width = max([width, *(len(row) for _, row in rows)])
        if width > _MAX_COLUMNS:
            raise ReadError(f"it has more than the limit of {_MAX_COLUMNS:,} columns", code="limit")
        return width

    def _head(self, header_rows: list[list[str]]) -> Batch:
        """Return the first rows of data. They are more if a column is empty in the very first."""
        rows = (row for row in self._rows_after(self._skipped) if row[1] not in header_rows)
        first = list(islice(rows, _HEAD_ROWS))
        head = self._as_batch(first)
        if all(map(any, head.columns)):
            return head
        more = islice(rows, _HEAD_CELLS // (self._width + _CELLS_PER_ROW))
        return self._as_batch([*first, *more])

    def _rows_after(self, number: int) -> Iterator[Row]:
        return dropwhile(lambda row: row[0] <= number, self._grid.rows())

    def _as_batch(self, rows: list[Row]) -> Batch:
        """Turn rows into columns. Short rows are filled with empty cells, and long ones are cut."""
        every = zip_longest(*(row for _, row in rows), fillvalue="")
        columns: list[Sequence[str]] = list(islice(every, self._width))
        columns += [[""] * len(rows)] * (self._width - len(columns))
        return Batch([number for number, _ in rows], columns)

    def _keeps(self, number: int, row: list[str], report: Report) -> bool:
        """Say whether a row with more cells than the table has columns can still be read.

        In a text, its cells may have slipped into the wrong columns, so that is an error.
        """
        spare = " ".join(row[self._width :]).strip()
        place = f"{self._grid.noun} {number}"
        if not spare:
            return True
        if not self._has_fixed_width:
            report.add(catalogue.CELLS_BEYOND_TABLE, detail=f"{place}, {quote(spare)}")
            return True
        cause = f"it has {len(row)} cells, but the header has {self._width}"
        if not self._options.salvage:
            hint = f"A text or number with {self._grid.separator!r} in it must be in double quotes."
            error = ReadError(cause, place=place, hint=hint, code="bad-csv")
            raise offer(error, "--salvage passes over the row.", salvage=True)
        report.add(catalogue.ROWS_TOO_WIDE, detail=f"{place}: {cause}")
        return False
