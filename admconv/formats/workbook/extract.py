"""Turns a workbook into rows of texts. It runs in a child process, so it imports little."""

import json
from collections.abc import Iterator
from itertools import islice
from typing import IO, BinaryIO

from python_calamine import (
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from admconv.formats.workbook.details import Details, details_reader
from admconv.formats.workbook.number_formats import cell_text

# About so many cells go into one line of output.
_BATCH_CELLS = 10_000


def extract(path: str, output: IO[bytes], wanted: str | None) -> None:
    """Write a workbook as lines of JSON: objects for its sheets and problems, and arrays of rows.

    Only the sheet named `wanted` is followed by its rows, or if that is None, each visible one.
    """

    def put(value: object) -> None:
        output.write(json.dumps(value).encode() + b"\n")
        output.flush()

    try:
        with open(path, "rb") as file, CalamineWorkbook.from_path(path) as book:
            for line in _lines(book, file, wanted):
                put(line)
    except PasswordError:
        put({"has_password": True})
    except Exception as error:
        put({"failure": str(error) or type(error).__name__})


def _lines(book: CalamineWorkbook, file: BinaryIO, wanted: str | None) -> Iterator[object]:
    details_of = details_reader(file)
    for index, about in enumerate(book.sheets_metadata):
        is_hidden = about.visible != SheetVisibleEnum.Visible
        if wanted is None:
            is_read = not is_hidden
        else:
            is_read = about.name.strip().casefold() == wanted.strip().casefold()
        yield {"sheet": about.name, "is_hidden": is_hidden, "is_read": is_read}
        if is_read and about.typ == SheetTypeEnum.WorkSheet:
            details = details_of(index, about.name)
            yield {"uncalculated": details.uncalculated}
            yield {"unapplied_formats": details.unapplied_formats}
            sheet = book.get_sheet_by_index(index)
            rows = _rows(sheet, details)
            while batch := list(islice(rows, _BATCH_CELLS // (sheet.width + 1) + 1)):
                yield batch


def _rows(sheet: CalamineSheet, details: Details) -> Iterator[tuple[int, list[str]]]:
    """Yield each row that is not empty, numbered from 1 and from column A as a person sees it."""
    if sheet.start is None:
        return
    margin = [""] * sheet.start[1]
    for row, values in enumerate(sheet.iter_rows()):
        special = details.cells.get(row, {})
        if values.count("") == len(values) and not special:
            continue
        values = [*margin, *values]
        texts = [value if isinstance(value, str) else cell_text(value) for value in values]
        for column, detail in special.items():
            if column < len(values):
                value = values[column]
                texts[column] = detail if isinstance(detail, str) else cell_text(value, detail)
        while texts and not texts[-1]:
            texts.pop()
        if any(map(str.strip, texts)):
            yield row + 1, texts
