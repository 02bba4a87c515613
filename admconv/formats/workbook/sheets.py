"""Gets a workbook's sheets from the library, which runs in a process of its own.

It is native code that holds a sheet as one block. On a stray cell or a damaged file it may ask for
gigabytes, and abort the process that it is in.
"""

import json
import os
import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from tempfile import TemporaryDirectory, TemporaryFile
from typing import IO, BinaryIO

from admconv.base import catalogue, limits
from admconv.base.errors import ReadError, quote
from admconv.base.report import Report
from admconv.formats import signs
from admconv.formats.common import programs
from admconv.formats.common.archives import Archive
from admconv.lists import Row

_MEMORY_PER_BYTE = 16
_KIND_BY_MEMBER = {"content.xml": "ods", "xl/workbook.bin": "xlsb"}


@dataclass
class Sheet:
    name: str
    is_hidden: bool
    is_read: bool
    _file: IO[bytes]
    # Where each batch of its rows begins in the file.
    _offsets: list[int] = field(default_factory=list)

    @property
    def place(self) -> str:
        return f"sheet {quote(self.name)}"

    @property
    def top_row(self) -> list[str]:
        return next((cells for _, cells in self.rows()), [])

    def rows(self) -> Iterator[Row]:
        for offset in self._offsets:
            self._file.seek(offset)
            yield from map(tuple, json.loads(self._file.readline()))


@contextmanager
def opened_sheets(stream: BinaryIO, wanted: str | None, report: Report) -> Iterator[list[Sheet]]:
    """All sheets. Only the one that is wanted has its rows, or else those that are not hidden."""
    extension, size = _examined(stream)
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder, TemporaryFile() as output:
        # The library goes by the extension. Without one, it hides why it failed.
        path = os.path.join(folder, f"book.{extension}")
        with open(path, "wb") as copy:
            stream.seek(0)
            shutil.copyfileobj(stream, copy)
        ending = _extract(path, output, wanted and wanted.strip().casefold(), size)
        sheets, failure = _index(output, report)
        if failure or ending.status:
            place = sheets[-1].place if sheets else ""
            raise _error(failure or ending.complaint, ending.is_out_of_time, place)
        yield sheets


def _examined(stream: BinaryIO) -> tuple[str, int]:
    """What kind of workbook it is, and its size unpacked."""
    size = stream.seek(0, os.SEEK_END)
    if size > limits.MAX_WORKBOOK_BYTES:
        raise limits.too_large("the workbook", limits.MAX_WORKBOOK_BYTES)
    stream.seek(0)
    if stream.read(4) not in signs.ZIP:
        stream.seek(0)
        if signs.main_stream(stream) == signs.ENCRYPTED:
            raise _locked()
        return "xls", size
    archive = Archive(stream)
    kinds = (kind for member, kind in _KIND_BY_MEMBER.items() if member in archive.names)
    return next(kinds, "xlsx"), archive.check(archive.names, limits.MAX_WORKBOOK_BYTES)


def _extract(path: str, output: IO[bytes], wanted: str | None, size: int) -> programs.Ending:
    # Inside a program such as QGIS, the executable is that program.
    if not os.path.basename(sys.executable or "").lower().startswith(("python", "pypy")):
        from admconv.formats.workbook.extract import extract

        extract(path, output, wanted)
        return programs.Ending(0, "", is_out_of_time=False)
    return programs.run(
        [sys.executable, "-P", "-m", f"{__package__}.extract", path, json.dumps(wanted)],
        size * _MEMORY_PER_BYTE,
        stdout=output,
        environment={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path), "RUST_BACKTRACE": "0"},
    )


def _index(output: IO[bytes], report: Report) -> tuple[list[Sheet], str]:
    """The sheets, and why they could not all be read."""
    sheets: list[Sheet] = []
    output.seek(0)
    # A process that was stopped may have left half a line.
    while (line := output.readline()).endswith(b"\n"):
        if line.startswith(b"["):
            sheets[-1]._offsets.append(output.tell() - len(line))
            continue
        match json.loads(line):
            case {"sheet": name, "is_hidden": is_hidden, "is_read": is_read}:
                sheets.append(Sheet(name, is_hidden, is_read, output))
            case {"uncalculated": [first, *others]}:
                detail = f"{sheets[-1].place}, {first}"
                report.add(catalogue.FORMULAS_NOT_CALCULATED, count=1 + len(others), detail=detail)
            case {"unseen_formats": [first, *_]}:
                report.add(catalogue.NUMBER_FORMAT_NOT_APPLIED, example=quote(first))
            case {"failure": failure}:
                return sheets, failure
    return sheets, ""


def _error(failure: str, is_out_of_time: bool, place: str) -> ReadError:
    if failure == "password":
        return _locked()
    if is_out_of_time or re.search("(?i)cell limit|memory ?(allocation|error)", failure):
        cause = "its cells span more than the limit of time and memory for a file of this size"
        hint = "Ctrl+End in the sheet finds a stray cell far from the table: delete it."
        return ReadError(cause, place=place, hint=hint, code="limit")
    if unloaded := re.search("(ImportError|ModuleNotFoundError): .*", failure):
        cause = f"the library that reads workbooks cannot be loaded: {unloaded.group().strip()}"
        return ReadError(cause, hint="pip install python-calamine", code="missing-program")
    hint = "If a spreadsheet program opens it, save it from there as .xlsx or CSV."
    return ReadError("the workbook is damaged", place=place, hint=hint, code="bad-workbook")


def _locked() -> ReadError:
    hint = "Save a copy with no password."
    return ReadError("the workbook is protected by a password", hint=hint, code="bad-workbook")
