"""Cuts a text file into lines and cells: by the rules of CSV, or quicker if it needs none."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache, cached_property, partial
from importlib.util import find_spec, module_from_spec
from itertools import islice
from types import ModuleType
from typing import BinaryIO

from admconv.base import catalogue, limits
from admconv.base.errors import ReadError
from admconv.base.report import Report
from admconv.lists import Batch, Grid, Row
from admconv.text.encodings import CHUNK_SIZE, TextSource, likely_encoding, split_lines

# The line under the header of a table in Markdown: `|---|:--:|`.
_MARKDOWN_RULE = re.compile(r" *[|+]?(?: *:?[-=]{2,}:? *[|+])+(?: *:?[-=]+:?)?\s*")
# `"G \"3`, in a quoted cell. After a real end of a cell such as `"C:\"`, a separator would follow.
_ESCAPED_QUOTE = re.compile(r'(?:^|[,;\t|])"[^"]*\\"[^,;\t|"\r\n]')
# DOS ended a text with it.
_END_OF_FILE = "\x1a"


class TextTable:
    """A text file that can be gone through many times, and by several iterators at once."""

    def __init__(self, stream: BinaryIO, encoding: str | None, report: Report) -> None:
        self._stream = stream
        self._report = report
        self._source = TextSource(stream, report, encoding, catalogue.LIST_ENCODING_ASSUMED)

    @cached_property
    def is_markdown(self) -> bool:
        return any(map(_MARKDOWN_RULE.fullmatch, islice(self.lines(), Grid.TOP_ROWS)))

    def likely_encoding(self, makes_sense: Callable[[str], bool]) -> str | None:
        """Return the encoding that the text seems to be in, if it was read as nonsense."""
        if not self._report.count_of(catalogue.LIST_ENCODING_ASSUMED):
            return None
        self._stream.seek(0)
        return likely_encoding(self._stream.read(CHUNK_SIZE), makes_sense)

    @cached_property
    def _escapes_quotes(self) -> bool:
        r"""Whether it writes a quote within a quoted cell as `\"`, and not as `""`."""
        top = list(islice(self.lines(), Grid.TOP_ROWS))
        return any(map(_ESCAPED_QUOTE.search, top))

    def grid(self, separator: str) -> Grid:
        """Return the text as cells between this separator."""

        def batches(skipped: int, width: int) -> Iterator[Batch | None]:
            return plain_batches(self._chunks(), separator, skipped, width)

        quick = None if self.is_markdown else batches
        return Grid(partial(self.rows, separator), separator=separator, quick_batches=quick)

    def lines(self) -> Iterator[str]:
        """Yield each line with its line break, and without any NULs."""
        for line in split_lines(map(self._without_nuls, self._chunks())):
            if line := line.rstrip(_END_OF_FILE):
                yield line

    def _without_nuls(self, chunk: str) -> str:
        if "\0" in chunk:
            self._report.add(catalogue.NUL_DROPPED)
        return chunk.replace("\0", "")

    def rows(self, separator: str, strict: bool = True) -> Iterator[Row]:
        """Yield each row that is not empty, with its number as a spreadsheet shows it.

        Raises ReadError for a cell that is too long, and if `strict` for a misplaced quote.
        """
        number = 0
        try:
            for number, cells in enumerate(self._reader(separator, strict), 1):
                if "".join(cells).strip() and (number > 1 or not _names_separator(cells)):
                    yield number, cells
        except _own_csv().Error:
            raise self._error_in_row(number + 1, separator) from None
        except ReadError as error:
            error.place = error.place or f"row {number + 1}"
            raise

    def _error_in_row(self, number: int, separator: str) -> ReadError:
        """Return the error for a row that the csv module refused.

        The module has one exception for both causes, but forgives any quote if it is not strict.
        """
        place = f"row {number}"
        try:
            next(islice(self._reader(separator, strict=False), number - 1, None), None)
        except _own_csv().Error:
            return limits.too_long(place)
        return ReadError("a quoted cell is not closed properly", place=place, code="bad-csv")

    def _reader(self, separator: str, strict: bool) -> Iterator[list[str]]:
        lines = self.lines()
        if separator == "|" and self.is_markdown:
            lines = map(_without_markdown, lines)
        elif self._escapes_quotes:
            lines = (line.replace('\\"', '""') for line in lines)
        reader: Iterator[list[str]] = _own_csv().reader(
            lines, delimiter=separator, strict=strict, skipinitialspace=True
        )
        return reader

    def _chunks(self) -> Iterator[str]:
        for chunk in self._source.chunks():
            position = self._stream.tell()
            yield chunk
            # Another iterator may have moved the stream meanwhile.
            self._stream.seek(position)


@cache
def _own_csv() -> ModuleType:
    """Load a private instance of the csv module, as its limit on a cell's size is global."""
    spec = find_spec("_csv")
    if spec is None or spec.loader is None:
        raise ImportError("_csv")
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    module.field_size_limit(limits.MAX_TEXT_LENGTH)
    return module


def _without_markdown(line: str) -> str:
    """Return a line without its outer bars, and the rule under the header as an empty line."""
    if _MARKDOWN_RULE.fullmatch(line):
        return "\n"
    framed = re.fullmatch(r" *\|(.*)\|\s*", line)
    return framed[1] + "\n" if framed else line


def _names_separator(cells: list[str]) -> bool:
    """Say whether a row is Excel's `sep=;`."""
    return bool(re.fullmatch(r"(?i)sep=.?", "".join(cells).strip()))


# The quick way, which makes no list for each row


def plain_batches(
    chunks: Iterable[str], separator: str, skipped: int, width: int
) -> Iterator[Batch | None]:
    """Yield the rows after the first `skipped` lines, cut straight into `width` columns.

    At the first chunk that needs the rules of CSV, yield None and stop.
    """
    number = skipped + 1
    for whole in _whole_lines(chunks):
        *above, text = whole.replace("\r\n", "\n").split("\n", skipped)
        # With a line break in a cell, or a lone CR, lines are not rows.
        has_breaks = any(line.count('"') % 2 or "\r" in line for line in above)
        columns = _plain_columns(text, separator, width)
        if len(above) < skipped or has_breaks or columns is None:
            yield None
            return
        count = len(columns[0])
        yield Batch(range(number, number + count), columns)
        number += count
        skipped = 0


def _whole_lines(chunks: Iterable[str]) -> Iterator[str]:
    """Yield the same text in chunks that end with a line break."""
    rest = ""
    for chunk in chunks:
        lines, end, rest = (rest + chunk).rpartition("\n")
        yield lines + end
    if rest:
        yield rest + "\n"


def _plain_columns(text: str, separator: str, width: int) -> list[list[str]] | None:
    """Return lines as columns, or None if one has another width or needs the rules of CSV."""
    empty_row = "\n" + separator * (width - 1) + "\n"
    irregular = "\r", "\0", _END_OF_FILE, "\n ", f"{separator} ", empty_row
    lines = "\n" + text
    if not text or any(mark in lines for mark in irregular):
        return None
    # Each line break becomes a cell of its own, so that they must all fall into one last column.
    count = text.count("\n")
    cells = text.replace("\n", f"{separator}\n{separator}").split(separator)[:-1]
    if len(cells) != count * (width + 1) or cells[width :: width + 1].count("\n") != count:
        return None
    columns = [cells[index :: width + 1] for index in range(width)]
    if '"' not in text:
        return columns
    unquoted = [column for column in map(_unquoted, columns) if column]
    return unquoted if len(unquoted) == width else None


def _unquoted(column: list[str]) -> list[str] | None:
    """Return a column without the quotes around every cell, or None if it has any other quotes."""
    joined = "\n".join(column)
    if '"' not in joined:
        return column
    inner = joined[1:-1].split('"\n"')
    is_regular = len(inner) == len(column) and joined.count('"') == 2 * len(column)
    return inner if is_regular and joined[0] == joined[-1] == '"' else None
