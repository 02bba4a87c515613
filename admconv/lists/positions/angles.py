"""Gathers the columns of one coordinate: its degrees, its minutes and its seconds."""

import re

from admconv.base.errors import ReadError, quote
from admconv.lists import cells
from admconv.lists.headings import AXES, GIVEN, WEAK
from admconv.lists.positions.letters import holds_letters
from admconv.lists.positions.pair import Angle
from admconv.lists.table import Column
from admconv.text.coordinates import Axis

_DIGITS = re.compile(r"(\d{1,3})(?:\.0)?\W*[^\W\d]{0,5}")


def lettered_axis(column: Column) -> str:
    """The axis that the letters in its cells show, if they have any."""
    letters = {cells.letter_in(cell) for cell in column.sample[:20]} - {""}
    if not letters:
        return ""
    if letters <= {"N", "S"}:
        return "latitude"
    return "longitude" if letters <= {"E", "W", "O"} else ""


class AngleFinder:
    """Each column goes to one angle at most."""

    def __init__(self, columns: list[Column]) -> None:
        self.free = list(columns)

    def headed(self, axis: Axis) -> list[Angle]:
        """An angle for each column that is headed as degrees. Letters outrank the header's axis."""
        angles = []
        for column in list(self.free):
            own_axis = column.heading.attribute
            is_candidate = own_axis in AXES and column in self.free and _may_be_degrees(column)
            if is_candidate and (lettered_axis(column) or own_axis) == axis:
                angles.append(self.around(column, axis))
        return angles

    def around(self, degrees: Column, axis: Axis) -> Angle:
        angle = Angle(degrees)
        self.free.remove(degrees)
        angle.minutes = self._next_part(angle, axis, ("minutes",))
        if angle.minutes:
            angle.seconds = self._next_part(angle, axis, ("seconds", "thousandths"))
        if angle.seconds:
            angle.is_thousandths = _holds_thousandths(angle.seconds)
        return angle

    def _next_part(self, angle: Angle, axis: Axis, parts: tuple[str, ...]) -> Column | None:
        """A column that is headed as such a part, or else the next one, if its numbers could be."""
        last = angle.columns[-1]
        headed = self._headed_part(angle, axis, parts)
        is_given = headed is not None and headed.heading.rank == GIVEN
        if last.sample and not last.mostly(cells.is_whole) and not is_given:
            return None
        found = headed or self._beside(last, axis, parts) or self._unowned(last, parts)
        if found:
            self.free.remove(found)
        return found

    def _headed_part(self, angle: Angle, axis: Axis, parts: tuple[str, ...]) -> Column | None:
        own, next_index = angle.degrees.heading, angle.columns[-1].index + 1

        def remoteness(column: Column) -> tuple[int, ...]:
            heading = column.heading
            return (
                heading.rank != GIVEN,
                heading.unknown != own.unknown,
                abs(column.index - next_index),
            )

        of_axis = (c for c in self.free if (c.heading.attribute, c.heading.end) == (axis, own.end))
        return min((c for c in of_axis if c.heading.part in parts), key=remoteness, default=None)

    def _beside(self, last: Column, axis: Axis, parts: tuple[str, ...]) -> Column | None:
        by_index = {column.index: column for column in self.free}
        column = by_index.get(last.index + 1)
        # As in `27,N,30.6`.
        if column and holds_letters(column, axis):
            column = by_index.get(last.index + 2)
        if column is None or _is_something_else(column, last, axis):
            return None
        is_digits = (
            "thousandths" in parts
            and not column.heading.unknown
            and column.mostly(_DIGITS.fullmatch)
        )
        return (
            column
            if column.heading.part in parts or is_digits or column.mostly(cells.is_sixtieths)
            else None
        )

    def _unowned(self, last: Column, parts: tuple[str, ...]) -> Column | None:
        """As in `Lat, Lon, Min, Min`."""
        for column in self.free:
            is_bare = column.heading.part in parts and not column.heading.attribute
            if is_bare and column.index > last.index and column.mostly(cells.is_sixtieths):
                return column
        return None


def _may_be_degrees(column: Column) -> bool:
    is_degrees = column.heading.part in ("", "degrees")
    if column.heading.rank == GIVEN:
        return is_degrees
    if not is_degrees:
        # `Lat (min)` may also mean that it is written with minutes.
        return column.mostly(re.compile(r"\d[°º ]+\d").search)
    is_letters = holds_letters(column, "latitude") or holds_letters(column, "longitude")
    is_plain = column.heading.rank == 0 and not is_letters
    return is_plain or not column.sample or column.share(cells.has_digit) > 0.2


def _is_something_else(column: Column, before: Column, axis: Axis) -> bool:
    heading = column.heading
    if heading.part == "degrees" or heading.notation == "dd" or heading.rank == GIVEN:
        return True
    if heading.attribute == axis and heading.rank != WEAK:
        # Under a repeated header it is a further part, and under another one a second copy.
        is_repeated = column.title.lower().startswith(before.title.lower().rstrip("0123456789"))
        return not (is_repeated or heading.part or heading.hemisphere == "S")
    return bool(heading.attribute) and heading.rank != WEAK


def _holds_thousandths(column: Column) -> bool:
    """Three digits are thousandths of a minute. A spreadsheet may have dropped their zeros."""
    says = column.heading.part
    numbers = [found[1] for found in map(_DIGITS.fullmatch, column.sample) if found]
    if (
        says == "thousandths"
        or column.heading.rank == GIVEN
        or len(numbers) < len(column.sample) / 2
    ):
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
