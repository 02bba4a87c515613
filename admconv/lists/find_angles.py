"""Gathers the columns of one coordinate: its degrees, minutes, seconds and letter."""

import re

from admconv.base.errors import ReadError, quote
from admconv.lists import cells
from admconv.lists.headings import AXES, GIVEN, WEAK
from admconv.lists.pairs import Angle
from admconv.lists.table import Column
from admconv.text.coordinates import Axis, tidy

_LETTERS = {"latitude": "[NS]", "longitude": "[EWOL]"}


def axis_of(column: Column) -> str:
    """By its letters first: they cannot be wrong, and a header can."""
    if column.heading.attribute not in AXES:
        return ""
    return lettered_axis(column) or column.heading.attribute


def lettered_axis(column: Column) -> str:
    letters = {cells.letter_in(cell) for cell in column.sample[:20]} - {""}
    if letters and letters <= {"N", "S"}:
        return "latitude"
    return "longitude" if letters and letters <= {"E", "W", "O"} else ""


def holds_letters(column: Column, axis: Axis) -> bool:
    pattern = _LETTERS[axis]
    if column.heading.part == "hemisphere":
        pattern += "|[NS][EWO]"
    return column.mostly(lambda cell: re.fullmatch(pattern, tidy(cell[:20]).strip(".°")))


class AngleFinder:
    """Each column goes to one angle at most."""

    def __init__(self, columns: list[Column]) -> None:
        self._columns = [column for column in columns if column.index >= 0]
        self._free = list(self._columns)

    def headed(self, axis: Axis) -> list[Angle]:
        """An angle for each column that is headed as this coordinate's degrees."""
        angles = []
        for column in self._columns:
            if column in self._free and axis_of(column) == axis and self._may_be_degrees(column):
                angles.append(self.around(column, axis))
        return angles

    def _may_be_degrees(self, column: Column) -> bool:
        if column.heading.rank == GIVEN:
            return column.heading.part in ("", "degrees")
        if column.heading.part in ("minutes", "seconds", "thousandths", "hemisphere"):
            # `Lat (min)` may also mean that it is written with minutes.
            return column.mostly(lambda cell: re.search(r"\d[°º ]+\d", cell))
        return not column.sample or column.share(lambda cell: re.search(r"\d", cell)) > 0.2

    def around(self, degrees: Column, axis: Axis) -> Angle:
        angle = Angle(degrees)
        self._take(degrees)
        if (
            degrees.share(cells.is_whole) > 0.6
            or not degrees.sample
            or self._given(axis, "minutes")
        ):
            angle.minutes = self._part(angle, axis, "minutes")
        if angle.minutes and (
            angle.minutes.share(cells.is_whole) > 0.6 or self._given(axis, "seconds")
        ):
            angle.seconds = self._part(angle, axis, "thousandths") or self._part(
                angle, axis, "seconds"
            )
        if angle.seconds:
            angle.is_thousandths = _holds_thousandths(angle.seconds)
        angle.letters = self._take(self._letters_beside(angle, axis))
        return angle

    def _given(self, axis: Axis, part: str) -> bool:
        headings = (column.heading for column in self._columns)
        return any((h.rank, h.attribute, h.part) == (GIVEN, axis, part) for h in headings)

    def _take(self, column: Column | None) -> Column | None:
        if column in self._free:
            self._free.remove(column)
        return column

    def _at(self, index: int) -> Column | None:
        return next((column for column in self._free if column.index == index), None)

    def _part(self, angle: Angle, axis: Axis, part: str) -> Column | None:
        """The column that is headed as this part, or else the next, if its numbers could be."""
        last = angle.columns[-1].index
        own = angle.degrees.heading
        headed = [
            column
            for column in self._free
            if column.heading.part == part
            and column.heading.attribute == axis
            and column.heading.end == own.end
        ]
        if headed:
            return self._take(
                min(
                    headed,
                    key=lambda c: (
                        c.heading.rank != GIVEN,
                        c.heading.unknown != own.unknown,
                        abs(c.index - last - 1),
                    ),
                )
            )
        beside = self._at(last + 1)
        if beside and holds_letters(beside, axis):
            beside = self._at(last + 2)
        if beside and part != "thousandths" and self._could_be(beside, axis, part):
            return self._take(beside)
        unowned = (c for c in self._free if c.heading.part == part and not c.heading.attribute)
        return self._take(
            next((c for c in unowned if c.index > last and c.mostly(cells.is_sixtieths)), None)
        )

    def _could_be(self, column: Column, axis: Axis, part: str) -> bool:
        heading = column.heading
        if heading.attribute not in ("", axis) and heading.rank != WEAK:
            return False
        if heading.part == "degrees" or heading.rank == GIVEN or heading.notation == "dd":
            return False
        if part == "seconds" and column.mostly(lambda cell: re.fullmatch(r"\d{1,3}", cell)):
            return not heading.unknown or column.mostly(cells.is_sixtieths)
        return heading.part == part or column.mostly(cells.is_sixtieths)

    def _letters_beside(self, angle: Angle, axis: Axis) -> Column | None:
        given = (
            c
            for c in self._free
            if (c.heading.rank, c.heading.attribute, c.heading.part) == (GIVEN, axis, "hemisphere")
        )
        indexes = [column.index for column in angle.columns]
        near = (self._at(index) for index in range(max(indexes) + 1, min(indexes) - 2, -1))
        fitting = (column for column in near if column and _is_hemisphere(column, angle, axis))
        return next(given, None) or next(fitting, None)

    def add_far_letters(self, angle: Angle, axis: Axis) -> None:
        """Letters that do not stand beside their coordinate."""
        fitting = [column for column in self._free if _is_hemisphere(column, angle, axis)]
        headed = [column for column in fitting if column.heading.part == "hemisphere"]
        if not angle.letters and (headed or (fitting and not _is_marked(angle))):
            angle.letters = (headed or fitting)[0]


def _is_marked(angle: Angle) -> bool:
    return any(
        column.share(lambda cell: cell[0] in "-−" or cells.letter_in(cell))
        for column in angle.columns
    )


def _is_hemisphere(column: Column, angle: Angle, axis: Axis) -> bool:
    """A column of only N and S is a hemisphere, unless its header says what else it is."""
    heading = column.heading
    is_text = heading.attribute not in ("", *AXES, "position") or "other" in heading.meanings
    if heading.rank == GIVEN or is_text or not holds_letters(column, axis):
        return False
    if not _is_marked(angle) or (heading.part == "hemisphere" and heading.attribute == axis):
        return True
    # Beside coordinates that have their signs, an N is more likely a no.
    return (
        says_south_or_west(column)
        and not angle.degrees.share(cells.letter_in)
        and _signs_agree(column, angle)
    )


def says_south_or_west(letters: Column) -> bool:
    return any(tidy(cell) in "SWO" for cell in letters.sample)


def _signs_agree(letters: Column, angle: Angle) -> bool:
    rows = zip(letters.cells, angle.degrees.cells, strict=True)
    return all(tidy(letter) in "SWO" for letter, degrees in rows if degrees.startswith("-"))


def _holds_thousandths(column: Column) -> bool:
    """Three digits are thousandths of a minute. A spreadsheet may have dropped their zeros."""
    digits = [cell for cell in column.sample if re.fullmatch(r"\d+", cell)]
    says = column.heading.part
    if says == "thousandths" or len(digits) < len(column.sample) / 2:
        return says == "thousandths"
    long = sum(len(cell) == 3 for cell in digits)
    if long > (len(digits) / 2 if says == "seconds" else 0):
        return column.heading.rank != GIVEN
    if says != "seconds" and any(int(cell[:9]) > 60 for cell in digits):
        cause = (
            f"{quote(column.label)} follows whole minutes, but is neither seconds nor thousandths"
        )
        hint = "If it holds hundredths of a minute, join it to the minutes with a decimal point."
        raise ReadError(cause, hint=hint, code="ambiguous-columns")
    return False
