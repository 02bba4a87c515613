"""Writes an .xlsx workbook: a sheet for each kind, and one of outings."""

import re
import shutil
from collections.abc import Callable, Iterable, Iterator
from datetime import UTC
from itertools import chain, islice
from math import copysign, isnan
from tempfile import TemporaryDirectory
from typing import Any, BinaryIO

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from admconv.base import catalogue, limits
from admconv.base.clock import time_of_writing
from admconv.base.errors import ReadError, quote
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats.common.archives import Archive
from admconv.formats.common.our_table import Cells, line_labels, line_rows, waypoint_rows
from admconv.formats.workbook import ours
from admconv.formats.workbook.columns import ALWAYS, BOOKKEEPING, FIELDS, TEXT, Column, data_columns
from admconv.formats.workbook.outings import outing_columns, outing_rows
from admconv.model import TRACK_COLUMNS, Boundary, Route, Track, UserData, is_empty
from admconv.text.printing import Batches

# Excel's limits.
MAX_ROWS = 1_048_576
_MAX_TEXT = 32_767

_MAX_WIDTH = 50
_HEADER = {
    "bold": True,
    "font_color": "#FFFFFF",
    "bg_color": "#1F4E79",
    "text_wrap": True,
    "valign": "top",
}
_TRACK_FIELDS = ("latitude", "longitude", "time", "depth_m", "temperature_c", "elevation_m")
_NOT_IN_XML = re.compile("[\ud800-\udfff\ufffe\uffff]")


def write(data: UserData, stream: BinaryIO, options: Options, report: Report) -> None:
    # XlsxWriter keeps rows in scratch files, and leaves them there if it is interrupted.
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = f"{folder}/book.xlsx"
        book = Workbook(path, {"constant_memory": True, "tmpdir": folder, "use_zip64": True})
        book.set_properties({"created": time_of_writing().astimezone(UTC)})
        _add_sheets(book, data, options, report)
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None
        with open(path, "rb") as file:
            _warn_if_too_large(file, report)
            file.seek(0)
            shutil.copyfileobj(file, stream)


def _add_sheets(book: Workbook, data: UserData, options: Options, report: Report) -> None:
    known = data_columns(options)

    def add(name: str, rows: Callable[[Report], Iterable[Cells]]) -> None:
        """The rows are made twice: first to see which columns they fill, and how widely."""
        columns = _fitted([known[field] for field in FIELDS[name]], rows(Report()))
        _Table(book, name, columns, report).write(rows(report))

    if data.waypoints or is_empty(data):
        add("Waypoints", lambda _: waypoint_rows(data.waypoints))
    if data.routes:
        add("Routes", lambda _: _rows_of_lines(data.routes))
    if any(map(len, data.tracks)):
        outings = list(outing_rows(data.tracks))
        _Table(book, ours.OUTINGS, _fitted(outing_columns(options), outings), report).write(outings)
    if data.tracks:
        add("Tracks", lambda progress: _track_rows(data.tracks, Batches(data, progress)))
    if data.boundaries:
        add("Boundaries", lambda _: _rows_of_lines(data.boundaries))


def _rows_of_lines(lines: Iterable[Route | Boundary]) -> Iterator[Cells]:
    for number, line in enumerate(lines, 1):
        yield from line_rows(line, number)


def _track_rows(tracks: list[Track], batches: Batches) -> Iterator[Cells]:
    for number, track in enumerate(tracks, 1):
        first, others = line_labels(track, number)
        if not len(track):
            yield first
        for segment_number, segment in enumerate(track.segments, 1):
            for batch in batches(segment):
                for order, values in enumerate(_values(track, batch), batch.start + 1):
                    fields = zip(_TRACK_FIELDS, values, strict=True)
                    cells: Cells = {field: value for field, value in fields if not isnan(value)}
                    cells.update(first if order == 1 else others)
                    cells.update(kind="track_point", segment=segment_number, order=order)
                    yield cells


def _values(track: Track, batch: slice) -> Iterator[tuple[float, ...]]:
    return zip(*(getattr(track, name)[batch] for name in TRACK_COLUMNS), strict=True)


def _fitted(columns: list[Column], rows: Iterable[Cells]) -> list[Column]:
    """Those that hold something, each wide enough for its texts."""
    filled = set(ALWAYS)
    widths = {c.field: c.width for c in columns if c.number_format == TEXT and not c.convert}
    for cells in rows:
        filled.update(cells)
        for field in widths.keys() & cells.keys():
            widths[field] = max(widths[field], len(cells[field]) * 6 // 5 + 2)
    return [
        column._replace(width=min(widths.get(column.field, column.width), _MAX_WIDTH))
        for column in columns
        if column.field in filled
    ]


class _Table:
    def __init__(self, book: Workbook, name: str, columns: list[Column], report: Report) -> None:
        self._book = book
        self._name = name
        self._columns = columns
        self._report = report
        self._styles = [book.add_format(_style(column)) for column in columns]

    def write(self, rows: Iterable[Cells]) -> None:
        rows = iter(rows)
        number = 1
        self._write_sheet(number, islice(rows, MAX_ROWS - 1))
        for first in rows:
            number += 1
            self._write_sheet(number, chain([first], islice(rows, MAX_ROWS - 2)))

    def _write_sheet(self, number: int, rows: Iterable[Cells]) -> None:
        sheet = self._book.add_worksheet(ours.further_name(self._name, number))
        self._lay_out(sheet)
        row = 0
        for row, cells in enumerate(rows, 1):
            for index, column in enumerate(self._columns):
                value = cells.get(column.field)
                if value is not None:
                    value = column.convert(value) if column.convert else value
                    self._write_cell(sheet, row, index, value)
        last_column = len(self._columns) - 1
        sheet.autofilter(0, 0, row, last_column)
        # By a rule, so that the stripes stay even when a person sorts the rows.
        stripe = self._book.add_format({"bg_color": "#EAF1F8"})
        rule = {"type": "formula", "criteria": "=MOD(ROW(),2)=1", "format": stripe}
        sheet.conditional_format(1, 0, max(row, 1), last_column, rule)

    def _lay_out(self, sheet: Any) -> None:
        sheet.freeze_panes(1, 1)
        # Or Excel would offer to turn the name 001 into a number.
        sheet.ignore_errors({"number_stored_as_text": "A1:Z1048576"})
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)
        sheet.set_row(0, 32)
        for index, column in enumerate(self._columns):
            sheet.set_column(index, index, column.width, self._styles[index])
            look = _style(column) | _HEADER
            sheet.write_string(0, index, column.title, self._book.add_format(look))

    def _write_cell(self, sheet: Any, row: int, index: int, value: float | str) -> None:
        style = self._styles[index]
        if isinstance(value, str):
            sheet.write_string(row, index, self._text(value), style)
        elif isinstance(value, bool):
            sheet.write_boolean(row, index, value, style)
        elif value == 0 and copysign(1, value) < 0:
            # As a number it would lose its sign, which ADM keeps.
            sheet.write_string(row, index, "-0", style)
        else:
            sheet.write_number(row, index, value, style)

    def _text(self, text: str) -> str:
        if not text.isprintable() or not text.isascii():
            text, dropped = _NOT_IN_XML.subn("", ours.with_pictures(text))
            self._report.add(catalogue.CHARACTERS_NOT_IN_WORKBOOK, count=dropped)
        if len(text) > _MAX_TEXT:
            self._report.add(catalogue.TEXTS_CUT_FOR_WORKBOOK, detail=quote(text), limit=_MAX_TEXT)
        return text[:_MAX_TEXT]


def _style(column: Column) -> dict[str, object]:
    return {
        "num_format": column.number_format,
        "align": "left" if column.number_format == TEXT else "right",
        "indent": 1,
        "font_color": "#767676" if column.field in BOOKKEEPING else "#000000",
    }


def _warn_if_too_large(file: BinaryIO, report: Report) -> None:
    archive = Archive(file)
    try:
        archive.check(archive.names, limits.MAX_WORKBOOK_BYTES)
    except ReadError as error:
        report.add(catalogue.WORKBOOK_TOO_LARGE, cause=error.cause)
