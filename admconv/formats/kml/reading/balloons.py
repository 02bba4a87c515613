"""Finds the named values in another program's balloon: its tables, and `Label: value` lines."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from admconv.lists import heading_of, labels_stand_above
from admconv.text.html import Row, text_blocks

_LABELLED = re.compile(r"[-*• ]*(?P<label>[^\W\d][^:=]{0,39}?) ?(?::(?!//)|=) ?(?P<value>.*)")
_NEXT_LABEL = re.compile(r" ?[;|,] (?=[^\W\d][\w ()]{0,30}[:=])")
_NULL = re.compile(r"(?i)<null>|null")


class Entry(NamedTuple):
    """A line of a balloon. Prose has no label."""

    text: str
    label: str = ""
    value: str = ""
    is_in_table: bool = False

    @property
    def is_null(self) -> bool:
        """ArcGIS shows a row for each attribute, even one that this feature lacks."""
        return self.is_in_table and bool(_NULL.fullmatch(self.value))


def balloon_entries(html: str) -> list[Entry]:
    entries: list[Entry] = []
    for block in text_blocks(html):
        wide = [row for row in block if len(row.cells) > 1]
        has_header = labels_stand_above([row.cells for row in wide], wide[0].headers if wide else 0)
        for row in block:
            if len(row.cells) == 1:
                entries += _lines(row.cells[0])
            elif not has_header:
                entries += _pairs(row)
            elif len(wide) > 2:
                # Several records: none of them speaks for the placemark.
                entries.append(Entry(" ".join(row.cells)))
            elif row is wide[1]:
                entries += map(_cell, wide[0].cells, row.cells)
    return entries


def _is_title(cell: str, exact: bool = False) -> bool:
    heading = heading_of(cell)
    return bool(heading.attribute) and not heading.unknown and (heading.is_exact or not exact)


def _pairs(row: Row) -> Iterator[Entry]:
    cells = row.cells
    if row.headers == len(cells) and not _is_title(cells[0], exact=True):
        yield Entry(" ".join(cells))
    elif len(cells) % 2 == 0:
        yield from map(_cell, cells[::2], cells[1::2])
    else:
        # A unit or a colon has a cell of its own.
        yield _cell(cells[0], " ".join(cell for cell in cells[1:] if cell not in ("", ":", "=")))


def _cell(label: str, value: str) -> Entry:
    return Entry(f"{label} {value}".strip(), label.rstrip(":= "), value, is_in_table=True)


def _lines(text: str) -> Iterator[Entry]:
    for line in text.splitlines():
        for piece in _NEXT_LABEL.split(line) if _LABELLED.match(line) else [line]:
            match = _LABELLED.fullmatch(piece)
            yield Entry(piece, match["label"], match["value"]) if match else Entry(piece)
