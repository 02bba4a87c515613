"""Reads each sheet of a workbook that holds positions, as a list."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import BinaryIO

from admconv.base import catalogue
from admconv.base.errors import ReadError, quote
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats.workbook import ours
from admconv.formats.workbook.sheets import Sheet, opened_sheets
from admconv.lists import Grid, Row, read_grid
from admconv.model import KINDS, UserData
from admconv.model.field_names import is_our_table

_MAX_NAMES_SHOWN = 12


def read(stream: BinaryIO, options: Options, report: Report) -> UserData:
    with opened_sheets(stream, options.sheet, report) as sheets:
        if options.sheet is not None and not any(sheet.is_read for sheet in sheets):
            cause = f"--sheet: there is no sheet {quote(options.sheet)}"
            raise ReadError(cause, hint=f"Its sheets are: {_names(sheets)}", code="no-sheet")
        tables = _tables(sheets)
        parts, refusals = _read_tables(tables, options, report)
    hidden = [sheet for sheet in sheets if sheet.is_hidden and options.sheet is None]
    if not parts:
        raise _no_positions(refusals, hidden)
    for error in refusals:
        report.add(catalogue.SHEETS_SKIPPED, detail=f"{error.place}: {error.cause}")
    for sheet in hidden:
        report.add(catalogue.HIDDEN_SHEETS_SKIPPED, detail=quote(sheet.name))
    data = UserData()
    for part in parts:
        for kind in KINDS:
            getattr(data, kind).extend(getattr(part, kind))
    return data


def _tables(sheets: list[Sheet]) -> list[list[Sheet]]:
    """The sheets that hold something. A table of ours may go on in further sheets."""
    by_name = {sheet.name: sheet for sheet in sheets}
    tables = []
    for sheet in sorted(sheets, key=lambda sheet: len(sheet.name)):
        header = sheet.top_row
        if not header or _is_our_summary(sheet.name, header) or sheet.name not in by_name:
            continue
        table = [sheet]
        while _is_ours(sheet):
            further = by_name.get(ours.further_name(sheet.name, len(table) + 1))
            if further is None or further.top_row != header:
                break
            table.append(by_name.pop(further.name))
        tables.append(table)
    return sorted(tables, key=lambda table: sheets.index(table[0]))


def _is_ours(sheet: Sheet) -> bool:
    return is_our_table(sheet.top_row, (row for _, row in islice(sheet.rows(), 1, Grid.TOP_ROWS)))


def _is_our_summary(name: str, header: list[str]) -> bool:
    return name.startswith(ours.OUTINGS) and tuple(header[:3]) == ours.OUTING_TITLES


def _read_tables(
    tables: list[list[Sheet]], options: Options, report: Report
) -> tuple[list[UserData], list[ReadError]]:
    """What was read, and why each of the other tables was not."""
    parts, refusals = [], []
    for table in tables:
        place = table[0].place if len(table) == 1 else f"sheets {_names(table)}"
        own = Report(report.progress)
        try:
            parts.append(read_grid(_grid(table), options, own))
        except ReadError as error:
            error.place = ", ".join(filter(None, (place, error.place)))
            if error.code == "no-columns" or (options.salvage and error.code != "limit"):
                refusals.append(error)
                continue
            if len(tables) > 1:
                error.hint = f"{error.hint} --sheet NAME reads one sheet alone.".lstrip()
            raise
        report.extend(replace(each, message=f"{place}: {each.message}") for each in own.notices)
    return parts, refusals


def _grid(table: list[Sheet]) -> Grid:
    def our_rows() -> Iterator[Row]:
        for index, sheet in enumerate(table):
            for number, cells in islice(sheet.rows(), 1 if index else 0, None):
                is_plain = "".join(cells).isascii()
                yield number, cells if is_plain else list(map(ours.without_pictures, cells))

    return Grid(our_rows if _is_ours(table[0]) else table[0].rows)


def _no_positions(refusals: list[ReadError], hidden: list[Sheet]) -> ReadError:
    if not refusals:
        error = ReadError("no sheet that was read holds any rows", code="no-columns")
    else:
        error = min(refusals, key=lambda refusal: refusal.code == "no-columns")
    if len(refusals) > 1:
        error.cause += "; no other sheet gives positions either"
    if hidden:
        error.hint = f"{error.hint} --sheet reads a hidden sheet: {_names(hidden)}".lstrip()
    return error


def _names(sheets: list[Sheet]) -> str:
    shown = ", ".join(quote(sheet.name) for sheet in sheets[:_MAX_NAMES_SHOWN])
    return f"{shown}, ..." if len(sheets) > _MAX_NAMES_SHOWN else shown
