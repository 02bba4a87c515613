"""Finds the header in rows of cells, and makes a table of what lies below it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest
from typing import NamedTuple

from admconv.base.errors import ReadError, quote
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.lists import cells
from admconv.lists.given import parse_columns, same_title
from admconv.lists.headings import AXES, PARTS, heading_of
from admconv.lists.table import Batch, Table

# A row's number as its file counts them, and its cells.
Row = tuple[int, list[str]]

# How far down the header may be. Columns further right are not searched for one.
TOP_ROWS = 100
_MAX_HEADINGS = 500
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


class _Header(NamedTuple):
    titles: list[str]
    above: list[Row]
    # How many rows it is to the data.
    length: int


def names_positions(titles: Sequence[str]) -> bool:
    return {heading_of(title).attribute for title in titles[:_MAX_HEADINGS]} >= set(AXES)


def header_index(rows: list[Row]) -> int | None:
    """The row that names the columns of the positions."""
    named = [
        at for at, (_, titles) in enumerate(rows) if _is_text(titles) and names_positions(titles)
    ]
    for at in named:
        if any(_is_data(row) for _, row in rows[at + 1 : at + 4]):
            return at
    # `Location` may be a place name, and `Coordinates` a title, so the values must agree.
    for at, (_, titles) in enumerate(rows) if not named else ():
        for index, title in enumerate(titles[:_MAX_HEADINGS]):
            if heading_of(title).attribute in ("position", "wkt") and not _is_data(titles):
                below = [
                    row[index]
                    for _, row in rows[at + 1 :]
                    if row[index:] and not cells.is_empty(row[index])
                ]
                if (len(titles) > 1 or below) and all(
                    cells.is_position(c) or cells.is_wkt(c) for c in below[:1]
                ):
                    return at
    return named[0] if named else None


def _is_text(row: list[str]) -> bool:
    return not any(
        cells.letter_in(cell) and "." in cell and len(cell) < 20 and cells.starts_like_angle(cell)
        for cell in row[:_MAX_HEADINGS]
    )


def _is_data(row: list[str]) -> bool:
    row = row[:_MAX_HEADINGS]
    numbers = [cell for cell in row if cells.starts_like_angle(cell)]
    return len(numbers) > 1 or any(map(cells.is_position, numbers)) or any(map(cells.is_wkt, row))


def _find_header(rows: list[Row], options: Options) -> _Header:
    wanted = [given.column for given in parse_columns(options.columns) if given.is_header]
    at = header_index(rows)
    if wanted and (at is None or not _has_titles(_header_at(rows, at).titles, wanted)):
        at = next((at for at, (_, row) in enumerate(rows) if _has_titles(row, wanted)), at)
    if at is not None:
        return _header_at(rows, at)
    first = next((at for at, (_, row) in enumerate(rows) if _is_data(row)), 0)
    for at in (first - 2, first - 1):
        is_last = at == first - 1
        if (
            at >= 0
            and sum(map(bool, rows[at][1])) > 1
            and (is_last or _is_second_row(rows[at + 1][1]))
        ):
            if is_last and len(rows[at][1]) < len(rows[first][1]) - 1:
                break
            return _header_at(rows, at)
    return _Header([], rows[:first], first)


def _has_titles(row: list[str], wanted: list[str]) -> bool:
    return all(any(same_title(title, name) for title in row) for name in wanted)


def _header_at(rows: list[Row], at: int) -> _Header:
    """With the row of units or parts below it, and the row of merged cells above it."""
    titles, first, length = [title.strip() for title in rows[at][1]], at, at + 1
    while length < min(len(rows), at + 3) and _is_second_row(rows[length][1]):
        titles = _stacked(titles, rows[length][1], always=True)
        length += 1
    if at and rows[at - 1][0] == rows[at][0] - 1 and sum(map(bool, rows[at - 1][1])) > 1:
        stacked = _stacked(rows[at - 1][1], titles, always=False)
        if stacked != titles:
            titles, first = stacked, at - 1
    # R writes no header over its row numbers.
    below = [row for _, row in rows[length:]]
    if (
        len(below) > 1
        and all(len(row) == len(titles) + 1 and row[0].isdecimal() and row[-1] for row in below)
        and [int(row[0][:9]) for row in below[:2]] == [1, 2]
    ):
        titles = ["", *titles]
    return _Header(titles, rows[:first], length)


def _says_little(title: str) -> bool:
    """As `Min`, `(ft)` and `WGS 84` do, which need another row to say of what."""
    heading = heading_of(title)
    is_coordinate = heading.attribute in AXES and not heading.meanings & {*AXES, "x", "y"}
    is_picture = bool(heading_of(f"lat {title}").notation)
    only_qualifies = heading.meanings <= {*PARTS, "filler", "least", "most"} and not heading.unknown
    return (only_qualifies and (is_coordinate or not heading.attribute)) or (
        is_picture and not heading.attribute
    )


def _is_second_row(row: list[str]) -> bool:
    filled = [cell for cell in row[:_MAX_HEADINGS] if not cells.is_empty(cell)]
    if any(map(cells.starts_like_angle, filled)) or _is_data(row):
        return False
    telling = [cell for cell in filled if _says_little(cell) or heading_of(cell).attribute in AXES]
    return (
        len(telling) > len(filled) / 2 - 0.5
        and bool(telling)
        and (len(telling) > 1 or not row[0].strip())
    )


def _stacked(upper: list[str], lower: list[str], always: bool) -> list[str]:
    """A merged cell has its text in its first column, and holds for those that follow."""
    titles, merged = [], ""
    for top, bottom in zip_longest(upper, lower, fillvalue=""):
        top, bottom = top.strip(), "" if cells.is_empty(bottom) else bottom.strip()
        is_coordinate = heading_of(bottom).attribute in AXES
        merged = top or (merged if _says_little(bottom) or is_coordinate else "")
        joined = f"{merged} {bottom}".strip() if bottom and bottom != top else top
        if always:
            # A second row that we do not understand must not cost the first its meaning.
            is_spoilt = (
                heading_of(top).attribute
                and heading_of(joined).attribute != heading_of(top).attribute
                and not is_coordinate
            )
            titles.append(top if is_spoilt else joined)
        else:
            is_wanted = (
                heading_of(merged).end
                if is_coordinate
                else _says_little(bottom) and heading_of(joined).attribute
            )
            titles.append(joined if is_wanted else bottom)
    return titles


def make_table(grid: Grid, options: Options, report: Report) -> Table:
    top = list(islice(grid.rows(), TOP_ROWS))
    header = (
        _find_header(top, options) if grid.titles is None else _Header(list(grid.titles), [], 0)
    )
    for number, row in header.above:
        detail = f"{grid.noun} {number}, {quote(' '.join(row).strip())}"
        report.info("row-skipped", "rows above the header skipped", detail=detail)
    widest = max((len(row) for _, row in top[header.length :]), default=0)
    width = (
        len(header.titles) if header.titles and grid.separator else max(widest, len(header.titles))
    )
    if width > _MAX_COLUMNS:
        raise ReadError(f"it has more than the limit of {_MAX_COLUMNS:,} columns", code="limit")
    shaper = _Shaper(grid, width, bool(header.titles), options, report)

    def batches() -> Iterator[Batch]:
        rows = islice(grid.rows(), header.length, None)
        while some := list(islice(rows, _BATCH_CELLS // (width + 10))):
            yield shaper.batch(some)

    header_rows = [row for _, row in top[len(header.above) : header.length]]
    head = islice(grid.rows(), header.length, header.length + _HEAD_CELLS // (width + 10))
    titles = header.titles + [""] * (width - len(header.titles))
    attributes = {heading_of(title).attribute for title in titles[:_MAX_HEADINGS]}
    is_ours = "kind" in attributes and (
        "order" in attributes or {"line", "line_name", "segment"} <= attributes
    )
    return Table(
        titles,
        _transposed([row for row in head if row[1] not in header_rows], width),
        batches,
        grid.noun,
        remarks=" ".join(cell for _, row in header.above for cell in row),
        is_ours=is_ours,
        is_typed=not is_ours,
        is_guarded=bool(grid.separator),
    )


def _transposed(rows: list[Row], width: int) -> Batch:
    columns: list[Sequence[str]] = list(
        islice(zip_longest(*(row for _, row in rows), fillvalue=""), width)
    )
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
