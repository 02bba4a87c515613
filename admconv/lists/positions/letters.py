"""Finds the columns that hold a position's hemispheres."""

import re

from admconv.lists import cells
from admconv.lists.headings import AXES, GIVEN
from admconv.lists.positions.pair import Angle, Pair
from admconv.lists.table import Column
from admconv.text.coordinates import Axis, tidy

_LETTERS = {"latitude": "[NS]", "longitude": "[EWO]"}
_SOUTH_OR_WEST = ("S", "W", "O")


def holds_letters(column: Column, axis: Axis) -> bool:
    is_headed = column.heading.part == "hemisphere"
    # A quadrant such as SW is more often the wind's, so it needs a header.
    pattern = re.compile(_LETTERS[axis] + ("|[NS][EWO]" if is_headed else ""))

    def is_letter(cell: str) -> bool:
        return bool(pattern.fullmatch(tidy(cell[:20]).strip(".°")))

    return column.mostly(is_letter) and (
        column.heading.attribute == axis or column.share(is_letter) > 0.95
    )


def says_south_or_west(letters: Column) -> bool:
    return any(tidy(cell)[-1:] in _SOUTH_OR_WEST or tidy(cell) == "SE" for cell in letters.sample)


def add_letters(pair: Pair, free: list[Column]) -> None:
    """A column of only N and S is a hemisphere, unless its header says what else it is."""
    for axis, angle in pair.angles.items():
        fitting = [column for column in free if _fits(column, angle, axis)]
        angle.letters = min(fitting, key=lambda column: _remoteness(column, angle), default=None)
    is_signed = any(a.degrees.share(lambda cell: cell[0] == "-") for a in pair.angles.values())
    for angle in pair.angles.values():
        # On its own, an N is more likely a no; and so is any letter beside signed degrees.
        letters = angle.letters
        if letters and is_guessed(letters, pair) and (is_signed or not says_south_or_west(letters)):
            angle.letters = None


def is_guessed(letters: Column, pair: Pair) -> bool:
    """Letters for one coordinate alone, under a header such as `Dir` that could mean more."""
    heading = letters.heading
    is_named = heading.attribute in AXES or re.search(
        r"(?i)hem|\b(?:n\W?s|[eo]\W?w)\b", letters.title
    )
    return not (is_named or not letters.title or (pair.latitude.letters and pair.longitude.letters))


def _remoteness(letters: Column, angle: Angle) -> tuple[int, ...]:
    heading = letters.heading
    first, last = angle.degrees.index, max(column.index for column in angle.columns)
    distance = letters.index - last if letters.index > last else abs(first - letters.index) + 1
    is_wrong_end = heading.end != angle.degrees.heading.end and bool(heading.end)
    return heading.rank != GIVEN, is_wrong_end, bool(heading.unknown), distance


def _fits(column: Column, angle: Angle, axis: Axis) -> bool:
    heading = column.heading
    if heading.rank == GIVEN:
        return (heading.attribute, heading.part) == (axis, "hemisphere")
    is_something_else = (
        heading.attribute not in ("", *AXES, "position") or "other" in heading.meanings
    )
    if is_something_else or not holds_letters(column, axis):
        return False
    if heading.attribute == axis:
        return True
    if any(part.share(cells.letter_in) for part in angle.columns):
        return False
    # Where the degrees have their signs, the letters must agree with them.
    rows = zip(column.cells, angle.degrees.cells, strict=True)
    beside_minus = {letter for letter, degrees in rows if letter and degrees.startswith("-")}
    return all(tidy(letter) not in ("N", "E") for letter in beside_minus)
