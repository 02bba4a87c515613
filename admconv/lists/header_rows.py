"""Finds the header among a list's first rows. It may take up two or three, or be missing."""

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from admconv.lists import cells
from admconv.lists.given import same_title
from admconv.lists.headings import AXES, PARTS, WEAK, heading_of

# A row's number as its file counts them, and its cells.
Row = tuple[int, list[str]]

# Columns further right are not searched.
_MAX_COLUMNS = 500
_FRACTION_OR_DEGREES = re.compile(r"\d[.,]\d*[1-9]|\d ?°")


class Header(NamedTuple):
    titles: list[str]
    # The indexes of its rows. The data follows them.
    rows: range


def find_header(rows: list[Row], wanted: list[str]) -> Header:
    """`wanted` are titles that the user knows it to have."""
    at = header_index(rows)
    if wanted and (at is None or not _has_all(_header_at(rows, at).titles, wanted)):
        at = next((index for index, (_, row) in enumerate(rows) if _has_all(row, wanted)), at)
    return _above_the_data(rows) if at is None else _header_at(rows, at)


def header_index(rows: list[Row]) -> int | None:
    """The row that names the columns of the positions."""
    named = [at for at, (_, row) in enumerate(rows) if names_positions(row)]
    for at in named:
        if any(_is_data(row) for _, row in rows[at + 1 : at + 4]):
            return at
    if named:
        return named[0]
    return next((at for at in range(len(rows)) if _names_one_column(rows, at)), None)


def names_positions(row: Sequence[str]) -> bool:
    row = row[:_MAX_COLUMNS]
    if any(cells.starts_like_angle(cell) and _FRACTION_OR_DEGREES.search(cell) for cell in row):
        return False
    # In a row of numbers, N and W are letters and not headers.
    worst_rank = WEAK - 1 if sum(map(cells.is_number, row)) > 1 else WEAK
    headings = (heading_of(title) for title in row if len(title) < 100)
    return {heading.attribute for heading in headings if heading.rank <= worst_rank} >= set(AXES)


def _names_one_column(rows: list[Row], at: int) -> bool:
    """`Location` may be a place's name, and `Coordinates` a title, so the values must agree."""
    titles = rows[at][1][:_MAX_COLUMNS]
    if any(map(_FRACTION_OR_DEGREES.search, titles)):
        return False
    for index, title in enumerate(titles):
        if (
            len(title) < 100
            and heading_of(title).attribute in ("position", "wkt")
            and not _is_data(titles)
        ):
            below = (row[index] for _, row in rows[at + 1 :] if len(row) > index)
            first = next(filter(cells.has_digit, below), None)
            if len(titles) > 1 and at == len(rows) - 1:
                return True
            if first and (cells.is_position(first) or cells.is_wkt(first)):
                return True
    return False


def _is_data(row: list[str]) -> bool:
    row = row[:_MAX_COLUMNS]
    # A header may have years in it.
    if not any(map(_FRACTION_OR_DEGREES.search, row)) and "position" in map(_meaning, row):
        return False
    numbers = list(filter(cells.starts_like_angle, row))
    return len(numbers) > 1 or any(map(cells.is_position, numbers)) or any(map(cells.is_wkt, row))


def _meaning(title: str) -> str:
    heading = heading_of(title[:100])
    return heading.attribute if heading.is_exact else ""


def _has_all(row: list[str], wanted: list[str]) -> bool:
    return all(any(same_title(title, name) for title in row) for name in wanted)


def _has_several(row: Row) -> bool:
    """Unlike a title, which has one cell."""
    return sum(map(bool, row[1])) > 1


def _above_the_data(rows: list[Row]) -> Header:
    first = next((at for at, (_, row) in enumerate(rows) if _is_data(row)), 0)
    if first >= 2 and _has_several(rows[first - 2]) and _is_second_row(rows[first - 1][1]):
        return _header_at(rows, first - 2)
    if first and _has_several(rows[first - 1]):
        above, data = rows[first - 1][1], rows[first][1]
        if len(above) >= len(data) - 1 or "position" in map(_meaning, above):
            return _header_at(rows, first - 1)
    return Header([], range(first, first))


def _header_at(rows: list[Row], at: int) -> Header:
    """With the rows of units or parts below it, and the row of merged cells above it."""
    titles, start, stop = [title.strip() for title in rows[at][1]], at, at + 1
    while stop < min(len(rows), at + 3) and _is_second_row(rows[stop][1]):
        titles = [_with_lower(*cell) for cell in _stacked(titles, rows[stop][1])]
        stop += 1
    if at and rows[at - 1][0] == rows[at][0] - 1 and _has_several(rows[at - 1]):
        stacked = [_with_upper(*cell) for cell in _stacked(rows[at - 1][1], titles)]
        if stacked != titles:
            titles, start = stacked, at - 1
    if _has_row_numbers([row for _, row in rows[stop:]], len(titles)):
        titles = ["", *titles]
    return Header(titles, range(start, stop))


def _has_row_numbers(rows: list[list[str]], width: int) -> bool:
    """R writes no header over them."""
    is_one_wider = all(len(row) == width + 1 and row[-1] for row in rows)
    return is_one_wider and [row[0] for row in rows[:2]] == ["1", "2"]


def _says_little(title: str) -> bool:
    """As `Min`, `(ft)`, `°W` and `DD.MM` do, which need another row to say of what."""
    heading = heading_of(title)
    if heading.attribute and heading.rank != WEAK:
        return False
    only_qualifies = not heading.unknown and heading.meanings <= {*PARTS, "filler", "least", "most"}
    return only_qualifies or bool(heading_of(f"lat {title}").notation)


def _is_coordinate(title: str) -> bool:
    return heading_of(title).attribute in AXES


def _is_second_row(row: list[str]) -> bool:
    filled = [cell for cell in row[:_MAX_COLUMNS] if not cells.is_empty(cell)]
    if any(map(cells.starts_like_angle, filled)) or _is_data(row):
        return False
    telling = sum(_says_little(cell) or _is_coordinate(cell) for cell in filled)
    # One word in the first cell is more likely a heading for the rows below it.
    return telling >= len(filled) / 2 and telling > bool(row[0].strip())


def _stacked(upper: list[str], lower: list[str]) -> list[tuple[str, str]]:
    """Each column's two texts. A merged cell has its text in its first column only."""
    stacked, merged = [], ""
    for top, bottom in zip_longest(upper, lower, fillvalue=""):
        bottom = "" if cells.is_empty(bottom) else bottom.strip()
        goes_on = bottom and (_says_little(bottom) or _is_coordinate(bottom))
        merged = top.strip() or (merged if goes_on else "")
        stacked.append((merged, "" if bottom == merged else bottom))
    return stacked


def _with_lower(title: str, lower: str) -> str:
    joined = f"{title} {lower}".strip()
    # A second row that we do not understand must not cost the first its meaning.
    is_spoilt = heading_of(title).attribute not in ("", heading_of(joined).attribute)
    return title if is_spoilt and not _is_coordinate(lower) else joined


def _with_upper(upper: str, title: str) -> str:
    joined = f"{upper} {title}".strip()
    if _is_coordinate(title):
        return joined if heading_of(upper).end else title
    return joined if _says_little(title) and heading_of(joined).attribute else title
