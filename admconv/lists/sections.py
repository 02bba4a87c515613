"""Finds where a header comes again: at the start of another export, or of another table."""

import re

from admconv.base.errors import ReadError
from admconv.lists.cells import are_plain_numbers
from admconv.lists.given import same_title
from admconv.lists.header_rows import names_positions
from admconv.lists.table import Batch, Column, Table

_WORD = re.compile(r"(?m)[^\W\d]{3}|^[XYxy]$")
_NUMBER = re.compile(r"\d[\d.,° ]")


def sections(batch: Batch, table: Table, numbers: Column) -> list[Batch]:
    """The rows between repeats of the header. `numbers` is a column in which data has no words."""
    texts = batch.of(numbers)
    if not table.has_header or are_plain_numbers(texts) or not _WORD.search("\n".join(texts)):
        return [batch]
    parts, start = [], 0
    for row, text in enumerate(texts):
        if not _NUMBER.search(text) and _is_header(batch, row, table):
            parts.append(batch.only(range(start, row)))
            start = row + 1
    return [*parts, batch.only(range(start, len(texts)))]


def _is_header(batch: Batch, row: int, table: Table) -> bool:
    cells = [cell.lstrip("\ufeff") for cell in batch.row(row)]
    filled = [(cell, title) for cell, title in zip(cells, table.titles, strict=True) if cell]
    if len(filled) > 1 and all(same_title(cell, title) for cell, title in filled):
        return True
    # One row of a header that has two is only a part of each title.
    if names_positions(cells) and not all(cell in title for cell, title in filled):
        raise ReadError(
            "another table begins here, with other headers",
            place=table.place(batch.numbers[row]),
            hint="Put each table into a file of its own.",
            code="bad-csv",
        )
    return False
