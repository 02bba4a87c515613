"""Reads a list in a text file: CSV with any separator, columns parted by spaces, or typed lines."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import BinaryIO

from admconv.base.errors import ReadError
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats.csv.plain import plain_batches
from admconv.formats.csv.spaced import spaced_grid
from admconv.formats.csv.table import TextTable
from admconv.formats.csv.typed import looks_typed, typed_grid
from admconv.lists import Batch, Grid, Row, header_index, read_grid
from admconv.model import UserData

_SEPARATORS = ",;\t|"
_TWO_DECIMAL_COMMAS = re.compile(r"\d,\d+\D{0,3}\s+\D{0,2}\d[\d°' ]*,\d")


def read(stream: BinaryIO, options: Options, report: Report) -> UserData:
    text = TextTable(stream, options.encoding, report)
    errors = []
    for grid in _readings(text, options):
        attempt = Report(report.progress)
        try:
            data = read_grid(grid or typed_grid(text.lines(), options, attempt), options, attempt)
        except ReadError as error:
            if error.code != "no-columns":
                raise
            errors.append(error)
            continue
        report.extend(attempt.notices)
        return data
    raise errors[0]


def _readings(text: TextTable, options: Options) -> Iterator[Grid | None]:
    """The ways to make rows that are worth trying, the likeliest first. None is typed lines."""
    samples = {
        each: list(islice(text.rows(each, strict=False), Grid.TOP_ROWS)) for each in _SEPARATORS
    }
    ranked = sorted(samples, key=lambda separator: _evenness(samples[separator]), reverse=True)
    separated = {each: _separated(text, each) for each in ranked}
    if text.is_markdown:
        yield separated["|"]
    for separator in ranked:
        if header_index(samples[separator]) is not None and _evenness(samples[separator])[0]:
            yield separated[separator]
            return

    best, rows = ranked[0], samples[ranked[0]]
    is_even = _evenness(rows)[0] >= 0.6 * len(rows)
    # Decimal commas part every line evenly too, and leave a space between two numbers.
    if is_even and not (best == "," and all(_has_decimal_commas(cells) for _, cells in rows[-3:])):
        yield separated[best]
    if spaced := spaced_grid(text, options):
        yield spaced
    if looks_typed(
        islice(text.lines(), Grid.TOP_ROWS), needs_letters=is_even and _has_header(rows)
    ):
        yield None
    yield separated[best]


def _separated(text: TextTable, separator: str) -> Grid:
    def batches(skipped: int, width: int) -> Iterator[Batch | None]:
        return plain_batches(text.chunks(), separator, skipped, width)

    return Grid(
        partial(text.rows, separator),
        separator=separator,
        quick_batches=None if text.is_markdown else batches,
    )


def _evenness(rows: list[Row]) -> tuple[int, bool]:
    """The separator is the one that parts most rows alike."""
    widths = Counter(len(cells) for _, cells in rows if len(cells) > 1)
    # On a tie the comma loses: in a file with another separator, it is the decimal mark.
    split_numbers = any(re.search(r"[;\t|]", cell) for _, cells in rows for cell in cells)
    return max(widths.values(), default=0), not split_numbers


def _has_decimal_commas(cells: list[str]) -> bool:
    return bool(_TWO_DECIMAL_COMMAS.search(",".join(cells))) and "." not in "".join(cells[1:-1])


def _has_header(rows: list[Row]) -> bool:
    return any(len(cells) > 1 and not re.search(r"\d", "".join(cells)) for _, cells in rows[:1])
