"""Splits a text file into lines, and those into cells."""

import io
import re
from collections.abc import Iterator
from functools import cache, cached_property
from importlib.util import find_spec, module_from_spec
from itertools import islice
from types import ModuleType
from typing import BinaryIO

from admconv.base import catalogue, limits
from admconv.base.errors import ReadError
from admconv.base.report import Report
from admconv.lists import Grid, Row
from admconv.text.encodings import TextSource

_RULE = re.compile(r" *[|+]?(?: *:?[-=]{2,}:? *[|+])+(?: *:?[-=]+:?)?\s*")


@cache
def _own_csv() -> ModuleType:
    """The limit on a cell's size belongs to the module, so we raise it in our own instance."""
    spec = find_spec("_csv")
    if spec is None or spec.loader is None:
        raise ImportError("_csv")
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    module.field_size_limit(limits.MAX_TEXT_LENGTH)
    return module


class TextTable:
    def __init__(self, stream: BinaryIO, encoding: str | None, report: Report) -> None:
        self._stream = stream
        self._report = report
        self._source = TextSource(stream, report, encoding, catalogue.LIST_ENCODING_ASSUMED)

    def chunks(self) -> Iterator[str]:
        """Several readings may be under way, so each keeps its own place in the file."""
        for chunk in self._source.chunks():
            position = self._stream.tell()
            yield chunk
            self._stream.seek(position)

    def lines(self) -> Iterator[str]:
        rest = ""
        for chunk in self.chunks():
            if "\0" in chunk:
                self._report.add(catalogue.NUL_DROPPED)
            lines = io.StringIO(rest + chunk.replace("\0", ""), newline="").readlines()
            rest = lines.pop() if lines else ""
            yield from lines
            if len(rest) > limits.MAX_TEXT_LENGTH:
                raise limits.too_long()
        if rest := rest.rstrip("\x1a"):
            yield rest

    @cached_property
    def is_markdown(self) -> bool:
        return any(map(_RULE.fullmatch, islice(self.lines(), Grid.TOP_ROWS)))

    def rows(self, separator: str, strict: bool = True) -> Iterator[Row]:
        """Each row that is not empty, with its number as a spreadsheet shows it."""
        csv = _own_csv()
        is_framed = separator == "|" and self.is_markdown
        lines = map(_without_frame, self.lines()) if is_framed else self.lines()
        reader = csv.reader(lines, delimiter=separator, strict=strict, skipinitialspace=True)
        number = 0
        try:
            for number, cells in enumerate(reader, 1):
                if "".join(cells).strip() and (number > 1 or not _is_separator_line(cells)):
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


def _without_frame(line: str) -> str:
    """A table in Markdown has a bar at each side, and a rule under its header."""
    if _RULE.fullmatch(line):
        return "\n"
    framed = re.fullmatch(r" *\|(.*)\|\s*", line)
    return framed[1] + "\n" if framed else line


def _is_separator_line(cells: list[str]) -> bool:
    """Excel's `sep=;`."""
    return bool(re.fullmatch(r"(?i)sep=.?", "".join(cells).strip()))
