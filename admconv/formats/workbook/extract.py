"""Turns a workbook into rows of texts. It is run as a process of its own, by `sheets`.

The output is lines of JSON: an object for each sheet and each problem, and after a sheet's object,
arrays of its rows.
"""

import json
import sys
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

from admconv.formats.signs import ZIP
from admconv.formats.workbook.cell_texts import cell_text
from admconv.formats.workbook.marks import Marks, find_marks, unseen_formats

_BATCH_CELLS = 10_000


def extract(path: str, output: IO[bytes], wanted: str | None) -> None:
    def put(value: object) -> None:
        output.write(json.dumps(value).encode() + b"\n")
        output.flush()

    try:
        with open(path, "rb") as file, CalamineWorkbook.from_path(path) as book:
            for record in _records(book, file, wanted):
                put(record)
    except PasswordError:
        put({"failure": "password"})
    except Exception as error:
        put({"failure": str(error) or type(error).__name__})


def _records(book: CalamineWorkbook, file: BinaryIO, wanted: str | None) -> Iterator[object]:
    marks_of = find_marks(file) if file.read(4) in ZIP else None
    if not marks_of:
        yield {"unseen_formats": unseen_formats(file.read())}
    for index, about in enumerate(book.sheets_metadata):
        is_hidden = about.visible != SheetVisibleEnum.Visible
        is_read = not is_hidden if wanted is None else about.name.strip().casefold() == wanted
        yield {"sheet": about.name, "is_hidden": is_hidden, "is_read": is_read}
        if is_read and about.typ == SheetTypeEnum.WorkSheet:
            marks = marks_of(about.name) if marks_of else Marks()
            yield {"uncalculated": marks.uncalculated}
            sheet = book.get_sheet_by_index(index)
            rows = _rows(sheet, marks)
            while batch := list(islice(rows, _BATCH_CELLS // (sheet.width + 1) + 1)):
                yield batch


def _rows(sheet: CalamineSheet, marks: Marks) -> Iterator[tuple[int, list[str]]]:
    """Numbered as a person sees them, and from column A, so that `--columns` can count."""
    if sheet.start is None:
        return
    margin = [""] * sheet.start[1]
    for row, values in enumerate(sheet.iter_rows()):
        marked = marks.cells.get(row, {})
        if values.count("") == len(values) and not marked:
            continue
        values = [*margin, *values]
        texts = ["" if value == "" else cell_text(value) for value in values]
        for column, mark in marked.items():
            if column < len(values):
                texts[column] = mark if isinstance(mark, str) else cell_text(values[column], mark)
        while texts and not texts[-1]:
            texts.pop()
        if any(map(str.strip, texts)):
            yield row + 1, texts


if __name__ == "__main__":
    extract(sys.argv[1], sys.stdout.buffer, json.loads(sys.argv[2]))
