"""Splits a text file into rows and cells, whichever separator it uses."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from typing import BinaryIO

from admconv.base import limits
from admconv.base.errors import ReadError
from admconv.base.report import Report
from admconv.text.encodings import TextSource

DELIMITERS = ",;\t|"
# How far down the header may be, and how many rows show what the columns hold.
SAMPLE_ROWS = 60

Row = tuple[int, list[str]]


class Table:
    def __init__(self, stream: BinaryIO, encoding: str | None, report: Report) -> None:
        self._stream = stream
        self._report = report
        self._source = TextSource(stream, report, encoding, "; name another with --encoding")
        self.delimiter = ","
        csv.field_size_limit(max(csv.field_size_limit(), limits.MAX_TEXT_LENGTH))

    def _lines(self) -> Iterator[str]:
        rest = ""
        for chunk in self._source.chunks():
            if "\0" in chunk:
                self._report.warn("control-character", "NUL characters dropped", count=None)
            *lines, rest = io.StringIO(rest + chunk.replace("\0", ""), newline="").readlines() or [
                ""
            ]
            yield from lines
            if len(rest) > limits.MAX_TEXT_LENGTH:
                raise limits.too_long()
        if rest := rest.rstrip("\x1a"):
            yield rest

    def rows(self, strict: bool = True) -> Iterator[Row]:
        """Each row that is not empty, with its number as a spreadsheet shows it."""
        reader = csv.reader(
            self._lines(), delimiter=self.delimiter, strict=strict, skipinitialspace=True
        )
        number = 0
        try:
            for number, cells in enumerate(reader, 1):
                if "".join(cells).strip():
                    yield number, cells
        except csv.Error as error:
            place = f"row {number + 1}"
            if "limit" in str(error):
                raise limits.too_long(place) from None
            raise ReadError(
                "a quoted cell is not closed properly", place=place, code="bad-csv"
            ) from None
        except ReadError as error:
            error.place = error.place or f"row {number + 1}"
            raise

    def sample(self, delimiter: str) -> list[Row]:
        self.delimiter = delimiter
        return [row for row in islice(self.rows(strict=False), SAMPLE_ROWS) if not is_remark(row)]

    def column(self, indexes: list[int]) -> Iterator[str]:
        """Cells of these columns, read apart from any reading that is under way."""
        position = self._stream.tell()
        for _, cells in self.rows(strict=False):
            yield from (cells[index] for index in indexes if index < len(cells))
        self._stream.seek(position)


def is_remark(row: Row) -> bool:
    """Excel's `sep=;` line."""
    return row[0] == 1 and bool(re.fullmatch(r"sep=.?", "".join(row[1]).strip(), re.IGNORECASE))
