"""Some of a position's texts, from all over a table, to decide its notation by."""

import re
from functools import cached_property

from admconv.base.errors import ReadError
from admconv.lists import cells
from admconv.lists.positions.pair import Pair
from admconv.lists.table import Batch, Table, spread
from admconv.text.coordinates import Axis, Notation, parse_angle

_LONE = re.compile(r"\s*[A-Z]?\s*[+-]?(?P<whole>\d{1,12})(?:[.,](?P<decimals>\d*))?\s*[A-Z]?\s*")


def is_negative(text: str) -> bool:
    return text.lstrip().startswith(("-", "−", "–"))


def is_marked(text: str) -> bool:
    """With a sign or a letter."""
    return is_negative(text) or text.lstrip().startswith("+") or bool(cells.letter_in(text))


class Sample:
    def __init__(self, pair: Pair, table: Table) -> None:
        rows = {*spread(pair.latitude.degrees.filled)}
        # One minus in a long column tells as much as many do, and so does one missing letter.
        for column in pair.columns:
            rows.update([row for row, cell in enumerate(column.cells) if cell[:1] == "-"][:1])
            rows.update([row for row, cell in enumerate(column.cells) if not cell][:1])
        columns = [[""] * len(rows)] * len(table.titles)
        for column in pair.columns:
            columns[column.index] = [column.cells[row] for row in sorted(rows)]
        self.batch = Batch([table.head.numbers[row] for row in sorted(rows)], columns)
        self.texts = {
            axis: list(filter(cells.has_digit, texts))
            for axis, texts in pair.texts(self.batch, {}).items()
        }
        self.all = self.texts["latitude"] + self.texts["longitude"]
        # Those that are one number, and not degrees with minutes.
        self.lone = [found for found in map(_LONE.fullmatch, self.all) if found]

    def is_marked(self, axis: Axis) -> bool:
        return any(map(is_marked, self.texts[axis]))

    @cached_property
    def is_lettered(self) -> bool:
        return any(map(cells.letter_in, self.all))

    @cached_property
    def has_minutes(self) -> bool:
        return any(re.search(r"\d[^\d.,eE]+\d|\.\d+\.", text) for text in self.all)

    @property
    def is_lone(self) -> bool:
        return len(self.lone) > len(self.all) / 2

    @property
    def is_beyond_degrees(self) -> bool:
        """Its numbers are packed, or projected."""
        large = sum(len(found["whole"]) > 3 or int(found["whole"]) > 360 for found in self.lone)
        return large > len(self.all) / 3

    def fits(self, notation: Notation) -> bool:
        """Whether nearly all of the texts are positions in this notation."""
        bad = sum(
            not _is_angle(text, axis, notation) for axis in self.texts for text in self.texts[axis]
        )
        return bad <= len(self.all) // 20


def _is_angle(text: str, axis: Axis, notation: Notation) -> bool:
    try:
        return abs(parse_angle(text, axis, notation)) <= (90 if axis == "latitude" else 360)
    except ReadError as error:
        return "--assume-hemisphere" in error.hint
