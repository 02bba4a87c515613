"""Columns that are parted by spaces, as in a printed table or a sonar's XYZ file."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import islice

from admconv.base.errors import ReadError
from admconv.base.options import Options
from admconv.formats.csv.table import TextTable
from admconv.lists import Grid, Row, header_index
from admconv.text import cells

# Where cells have spaces in them, two or more part them.
_CELL_PATTERNS = re.compile(r"\S+(?: \S+)*"), re.compile(r'"[^"]*"|\S+')


def spaced_grid(text: TextTable, options: Options) -> Grid | None:
    """Only where a header, `--columns` or rows of nothing but numbers show these to be columns."""
    for pattern in _CELL_PATTERNS:
        grid = Grid(partial(_rows, text, pattern), separator=" ")
        rows = list(islice(grid.rows(), Grid.TOP_ROWS))
        header = header_index(rows)
        if header is not None:
            if _share_of_one_width(rows[header:]) == 1:
                return grid
        elif _share_of_one_width(rows) >= 0.6:
            if options.columns:
                return grid
            if all(map(cells.is_number, rows[-1][1])):
                _refuse_either_order(rows[-1][1])
                return grid
    return None


def _rows(text: TextTable, cell: re.Pattern[str]) -> Iterator[Row]:
    for number, line in enumerate(text.lines(), 1):
        # A header may be marked as a comment.
        found = cell.findall(line.lstrip("#% "))
        if found:
            yield number, [each.strip('"') if each[0] == '"' else each for each in found]


def _share_of_one_width(rows: list[Row]) -> float:
    widths = Counter(len(row) for _, row in rows if len(row) > 1)
    return max(widths.values(), default=0) / (len(rows) or 1)


def _refuse_either_order(row: list[str]) -> None:
    """Sonar programs put the longitude first and people the latitude, so nothing speaks for one."""
    if all(cells.is_angle(cell, "latitude") and not cells.is_whole(cell) for cell in row[:2]):
        depth = ",depth_m=3" if len(row) == 3 else ""
        hint = f"Say so with --columns lon=1,lat=2{depth} or --columns lat=1,lon=2{depth}"
        raise ReadError("nothing says which number is the latitude", hint=hint, code="no-columns")
