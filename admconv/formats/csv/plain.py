"""Cuts a regular text straight into columns, which is much quicker than a list for each row."""

from collections.abc import Iterable, Iterator

from admconv.lists import Batch


def plain_batches(
    chunks: Iterable[str], separator: str, skipped: int, width: int
) -> Iterator[Batch | None]:
    """The rows after the first `skipped` lines. None says that the rest is not regular."""
    number = skipped + 1
    for whole in _whole_lines(chunks):
        *above, text = whole.replace("\r\n", "\n").split("\n", skipped)
        # With a line break in a cell, or a lone CR, lines are not rows.
        is_odd = len(above) < skipped or any(line.count('"') % 2 or "\r" in line for line in above)
        columns = None if is_odd else _columns(text, separator, width)
        if columns is None:
            yield None
            return
        yield Batch(range(number, number + len(columns[0])), columns)
        skipped, number = 0, number + len(columns[0])


def _whole_lines(chunks: Iterable[str]) -> Iterator[str]:
    rest = ""
    for chunk in chunks:
        lines, end, rest = (rest + chunk).rpartition("\n")
        yield lines + end
    if rest:
        yield rest + "\n"


def _columns(text: str, separator: str, width: int) -> list[list[str]] | None:
    """None unless every line has all its cells, and none needs the rules of CSV."""
    empty_row = "\n" + separator * (width - 1) + "\n"
    irregular = "\r", "\0", "\x1a", "\n ", f"{separator} ", empty_row
    lines = "\n" + text
    if not text or any(mark in lines for mark in irregular):
        return None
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
    """A column may have quotes around every cell, or around none."""
    joined = "\n".join(column)
    if '"' not in joined:
        return column
    inner = joined[1:-1].split('"\n"')
    is_regular = len(inner) == len(column) and joined.count('"') == 2 * len(column)
    return inner if is_regular and joined[0] == joined[-1] == '"' else None
