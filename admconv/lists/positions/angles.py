"""Gathers the columns that belong to a column of degrees: its minutes, seconds and hemisphere."""

import re
from typing import NamedTuple

from admconv.base.errors import ReadError, quote
from admconv.lists.headings import AXES, EXACT
from admconv.lists.positions.pair import Angle, Pair
from admconv.lists.table import Column
from admconv.text import cells
from admconv.text.coordinates import MAX_LENGTH, Axis, normalize_angle

# Up to three digits with no fraction, perhaps with a mark or a letter: `050`, `36" N`.
_DIGITS = re.compile(r"(\d{1,3})(?:\.0)?\W*[^\W\d]{0,5}")
_LETTERS = {"latitude": "[NS]", "longitude": "[EWO]"}
_CELLS_FOR_AXIS = 20
# Under a loose title such as `Lat source`, so many cells must have a digit.
_SHARE_OF_NUMBERS = 0.2
# Under a title that names no coordinate, so many cells must be letters of hemispheres.
_SHARE_OF_LETTERS = 0.95


def lettered_axis(column: Column) -> str:
    """Return the axis that the letters in a column's cells show, or "" if they show none."""
    letters = {cells.letter_in(cell) for cell in column.sample[:_CELLS_FOR_AXIS]} - {""}
    if not letters:
        return ""
    if letters <= {"N", "S"}:
        return "latitude"
    return "longitude" if letters <= {"E", "W", "O"} else ""


class _PartRank(NamedTuple):
    """Orders the columns that are titled as an angle's minutes. The best is the smallest."""

    is_not_chosen: bool
    has_other_words: bool
    distance: int


class AngleFinder:
    """Makes angles of columns. Each column goes to one angle at most."""

    def __init__(self, columns: list[Column]) -> None:
        self.free = list(columns)

    def titled(self, axis: Axis) -> list[Angle]:
        """Return an angle for each column that is titled as degrees of this axis.

        Letters in the cells outrank the title: `Lat` over `82 45.3 W` is a longitude.
        """
        angles = []
        for column in list(self.free):
            own_axis = column.heading.attribute
            is_candidate = own_axis in AXES and column in self.free and _may_be_degrees(column)
            if is_candidate and (lettered_axis(column) or own_axis) == axis:
                angles.append(self.starting_at(column, axis))
        return angles

    def starting_at(self, degrees: Column, axis: Axis) -> Angle:
        """Return the angle that has these degrees, with any minutes and seconds."""
        angle = Angle(degrees)
        self.free.remove(degrees)
        angle.minutes = self._next_part(angle, axis, ("minutes",))
        if angle.minutes:
            angle.seconds = self._next_part(angle, axis, ("seconds", "thousandths"))
        if angle.seconds:
            angle.is_thousandths = _holds_thousandths(angle.seconds)
        return angle

    def _next_part(self, angle: Angle, axis: Axis, parts: tuple[str, ...]) -> Column | None:
        """Take the column that goes on with an angle whose last column has whole numbers.

        That is one titled as such a part, or else the next one, if its numbers could be.
        """
        last = angle.columns[-1]
        titled = self._titled_part(angle, axis, parts)
        is_chosen = titled is not None and titled.heading.is_chosen
        if last.sample and not last.mostly(cells.is_whole) and not is_chosen:
            return None
        found = titled or self._next_column(last, axis, parts) or self._bare_part(last, parts)
        if found:
            self.free.remove(found)
        return found

    def _titled_part(self, angle: Angle, axis: Axis, parts: tuple[str, ...]) -> Column | None:
        """Return the column with a title such as `Lat min` that best suits the angle."""
        own, next_index = angle.degrees.heading, angle.columns[-1].index + 1

        def rank(column: Column) -> _PartRank:
            return _PartRank(
                is_not_chosen=not column.heading.is_chosen,
                has_other_words=column.heading.unknown != own.unknown,
                distance=abs(column.index - next_index),
            )

        of_axis = (c for c in self.free if (c.heading.attribute, c.heading.end) == (axis, own.end))
        return min((c for c in of_axis if c.heading.part in parts), key=rank, default=None)

    def _next_column(self, last: Column, axis: Axis, parts: tuple[str, ...]) -> Column | None:
        """Return the column after `last`, if its title and its numbers allow it to be a part."""
        by_index = {column.index: column for column in self.free}
        column = by_index.get(last.index + 1)
        # As in `27,N,30.6`.
        if column and holds_letters(column, axis):
            column = by_index.get(last.index + 2)
        if column is None or _is_titled_otherwise(column, last, axis):
            return None
        if column.heading.part in parts or column.mostly(cells.is_sixtieths):
            return column
        may_be_thousandths = "thousandths" in parts and not column.heading.unknown
        return column if may_be_thousandths and column.mostly(_DIGITS.fullmatch) else None

    def _bare_part(self, last: Column, parts: tuple[str, ...]) -> Column | None:
        """Return the first later column that is titled only as the part: `Lat, Lon, Min, Min`."""
        for column in self.free:
            is_bare = column.heading.part in parts and not column.heading.attribute
            if is_bare and column.index > last.index and column.mostly(cells.is_sixtieths):
                return column
        return None


def _may_be_degrees(column: Column) -> bool:
    """Say whether a column that is titled as a coordinate holds its degrees, or all of it."""
    says_degrees = column.heading.part in ("", "degrees")
    if column.heading.is_chosen:
        return says_degrees
    if not says_degrees:
        # `Lat (min)` may also mean that it is written with minutes.
        return column.mostly(re.compile(r"\d[°º ]+\d").search)
    is_letters = holds_letters(column, "latitude") or holds_letters(column, "longitude")
    if column.heading.rank == EXACT and not is_letters:
        return True
    return not column.sample or column.share(cells.has_digit) > _SHARE_OF_NUMBERS


def _is_titled_otherwise(column: Column, before: Column, axis: Axis) -> bool:
    """Say whether a column's title forbids it to be a further part of the angle before it."""
    heading = column.heading
    if heading.part == "degrees" or heading.notation == "dd" or heading.is_chosen:
        return True
    if heading.is_weak:
        return False
    if heading.attribute == axis:
        # Under a repeated title it is a further part, and under another one a second copy.
        is_repeated = column.title.lower().startswith(before.title.lower().rstrip("0123456789"))
        # The S of `Lat S` may be seconds.
        return not (is_repeated or heading.part or heading.hemisphere == "S")
    return bool(heading.attribute)


def _holds_thousandths(column: Column) -> bool:
    """Say whether the column after whole minutes has their decimals, and not seconds.

    Three digits are thousandths, although a spreadsheet may have dropped the zeros of some. Raises
    ReadError if it can be neither.
    """
    says = column.heading.part
    numbers = [found[1] for found in map(_DIGITS.fullmatch, column.sample) if found]
    if says == "thousandths" or column.heading.is_chosen or len(numbers) < len(column.sample) / 2:
        return says == "thousandths"
    long = sum(len(number) == 3 for number in numbers)
    if says == "seconds":
        return long > len(numbers) / 2
    if not long and any(int(number) > 60 for number in numbers):
        raise ReadError(
            f"{quote(column.label)} follows whole minutes, but is neither seconds nor thousandths",
            hint="If it holds hundredths of a minute, join it to the minutes with a decimal point.",
            code="ambiguous-columns",
        )
    return long > 0


# Hemispheres


class _LettersRank(NamedTuple):
    """Orders the columns that could be an angle's hemisphere. The best is the smallest."""

    is_not_chosen: bool
    is_for_another_end: bool
    has_unknown_words: bool
    distance: int


def holds_letters(column: Column, axis: Axis) -> bool:
    """Say whether a column is only hemispheres of this axis, such as `N`, `S` or `South`."""
    pattern = _LETTERS[axis]
    # A quadrant such as SW is more often the wind's, so it needs a title.
    if column.heading.part == "hemisphere":
        pattern += "|[NS][EWO]"

    def is_letter(cell: str) -> bool:
        return bool(re.fullmatch(pattern, normalize_angle(cell[:MAX_LENGTH]).strip(".°")))

    if not column.mostly(is_letter):
        return False
    return column.heading.attribute == axis or column.share(is_letter) > _SHARE_OF_LETTERS


def add_letters(pair: Pair, free: list[Column]) -> None:
    """Give each angle the nearest column of hemispheres, unless its title says what else it is."""
    for axis, angle in pair.angles.items():
        fitting = [column for column in free if _suits(column, angle, axis)]
        angle.letters = min(fitting, key=lambda column: _rank(column, angle), default=None)
    is_signed = any(a.degrees.share(lambda cell: cell[0] == "-") for a in pair.angles.values())
    for angle in pair.angles.values():
        # On its own, an N is more likely a no; and so is any letter beside signed degrees.
        letters = angle.letters
        if letters and is_guessed(letters, pair) and (is_signed or not _has_south_or_west(letters)):
            angle.letters = None


def is_guessed(letters: Column, pair: Pair) -> bool:
    """Say whether letters are for one coordinate alone, under a vague title such as `Dir`."""
    if not letters.title or (pair.latitude.letters and pair.longitude.letters):
        return False
    says_hemisphere = re.search(r"(?i)hem|\b(?:n\W?s|[eo]\W?w)\b", letters.title)
    return letters.heading.attribute not in AXES and not says_hemisphere


def _has_south_or_west(letters: Column) -> bool:
    texts = map(normalize_angle, letters.sample)
    return any(text.endswith(("S", "W", "O")) or text == "SE" for text in texts)


def _rank(letters: Column, angle: Angle) -> _LettersRank:
    heading = letters.heading
    first, last = angle.degrees.index, max(column.index for column in angle.columns)
    return _LettersRank(
        is_not_chosen=not heading.is_chosen,
        is_for_another_end=heading.end not in ("", angle.degrees.heading.end),
        has_unknown_words=bool(heading.unknown),
        # Letters stand after their numbers more often than before them.
        distance=letters.index - last if letters.index > last else abs(first - letters.index) + 1,
    )


def _suits(column: Column, angle: Angle, axis: Axis) -> bool:
    """Say whether a column could be this angle's hemisphere, by its title and its letters."""
    heading = column.heading
    if heading.is_chosen:
        return (heading.attribute, heading.part) == (axis, "hemisphere")
    if heading.attribute not in ("", *AXES, "position") or "other" in heading.meanings:
        return False
    if not holds_letters(column, axis):
        return False
    if heading.attribute == axis:
        return True
    if any(part.share(cells.letter_in) for part in angle.columns):
        return False
    # Where the degrees have their signs, the letters must agree with them.
    rows = zip(column.cells, angle.degrees.cells, strict=True)
    beside_minus = {letter for letter, degrees in rows if letter and degrees.startswith("-")}
    return all(normalize_angle(letter) not in ("N", "E") for letter in beside_minus)
