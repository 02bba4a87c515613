"""The columns that hold a position, and how their cells become degrees."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from math import nan

from admconv.base.errors import ReadError, quote
from admconv.lists.cells import are_plain_numbers, has_digit, is_empty, is_whole, is_wkt
from admconv.lists.headings import Heading
from admconv.lists.table import Batch, Column
from admconv.text.coordinates import PLAIN, Axis, Notation, parse_angle, tidy
from admconv.text.pairs import find_position, split_position

# By the row's index in its batch.
Errors = dict[int, ReadError]

_WKT_POINT = re.compile(r"(?i)\s*(?:srid=4326;)?point ?\( ?(?P<x>\S+) (?P<y>[^\s)]+) ?\)\s*")
_PART = re.compile(
    r"(?P<before>[A-Z]?) ?(?P<sign>[+-]?)(?P<number>[\d.,' ]*?) ?[°'\"]? ?(?P<after>[A-Z]?)"
)


@dataclass(eq=False)
class Angle:
    """One coordinate, in one column or spread over several."""

    degrees: Column
    minutes: Column | None = None
    # Seconds, or with `is_thousandths` the decimals of the minutes.
    seconds: Column | None = None
    is_thousandths: bool = False
    letters: Column | None = None

    @property
    def columns(self) -> list[Column]:
        parts = self.degrees, self.minutes, self.seconds, self.letters
        return [column for column in parts if column]

    def texts(self, batch: Batch, axis: Axis) -> Sequence[str]:
        """Each row's parts as one text, the way that it would stand in one cell."""
        texts = batch.of(self.degrees)
        if self.minutes:
            seconds = batch.of(self.seconds) if self.seconds else [""] * len(texts)
            texts = list(map(self._joined, texts, batch.of(self.minutes), seconds))
        if self.letters:
            letters = batch.of(self.letters)
            texts = [_with_letter(*cells, axis) for cells in zip(texts, letters, strict=True)]
        return texts

    def _joined(self, *cells: str) -> str:
        # Seconds may be left out, but without its minutes a place could be 60 miles off.
        if not cells[2].strip():
            cells = cells[:2] if cells[1].strip() or is_whole(cells[0]) else cells[:1]
        if any(map(is_empty, cells)):
            return ""
        parts = [_PART.fullmatch(tidy(cell[:40]) or "0") for cell in cells]
        found = [part for part in parts if part]
        if len(found) < len(parts):
            return " ".join(cells)
        numbers = [re.sub(r"[.,]0*$", "", part["number"]) or "?" for part in found]
        is_negative = any(part["sign"] == "-" for part in found)
        # Only zero degrees can leave their sign to the minutes.
        if is_negative and found[0]["sign"] != "-" and numbers[0].strip("0"):
            return " ".join(cells)
        letters = "".join(part["before"] + part["after"] for part in found)
        if len(numbers) == 3 and self.is_thousandths:
            numbers[1:] = [f"{numbers[1]}.{numbers[2].zfill(3)}"]
        elif len(numbers) == 3:
            numbers[2] = numbers[2].lstrip("0").zfill(1) + '"'
        return f"{'-' if is_negative else found[0]['sign']}{' '.join(numbers)}{letters}"


def _with_letter(text: str, letters: str, axis: Axis) -> str:
    letter = "" if is_empty(letters) or is_empty(text) else tidy(letters[:20]).strip(".°")
    # A quadrant, such as SW, serves both coordinates.
    if re.fullmatch("[NS][EWO]", letter):
        letter = letter[axis == "longitude"]
    return text if letter in tidy(text[:100]) else f"{text} {letter}"


@dataclass(eq=False)
class Pair:
    """One way in which a table gives a position: as two angles, or in one column."""

    latitude: Angle
    longitude: Angle
    # For one column: whether its cells have the longitude first.
    is_reversed: bool = False
    notations: dict[Axis, Notation] = field(default_factory=dict)

    @classmethod
    def in_one(cls, column: Column, is_reversed: bool = False) -> "Pair":
        angle = Angle(column)
        return cls(angle, angle, is_reversed)

    @property
    def is_one_column(self) -> bool:
        return self.latitude is self.longitude

    @property
    def angles(self) -> dict[Axis, Angle]:
        return {"latitude": self.latitude, "longitude": self.longitude}

    @property
    def columns(self) -> list[Column]:
        return list(dict.fromkeys(self.latitude.columns + self.longitude.columns))

    @property
    def heading(self) -> Heading:
        return self.latitude.degrees.heading

    @property
    def label(self) -> str:
        labels = dict.fromkeys(angle.degrees.label for angle in self.angles.values())
        return " and ".join(quote(label, 30) for label in labels)

    def texts(self, batch: Batch, errors: Errors) -> dict[Axis, Sequence[str]]:
        if not self.is_one_column:
            return {axis: angle.texts(batch, axis) for axis, angle in self.angles.items()}
        halves = []
        for row, cell in enumerate(batch.of(self.latitude.degrees)):
            try:
                halves.append(self._halves(cell))
            except ReadError as error:
                errors[row] = error
                halves.append(("", ""))
        return {"latitude": [y for y, _ in halves], "longitude": [x for _, x in halves]}

    def _halves(self, cell: str) -> tuple[str, str]:
        if not has_digit(cell):
            return "", ""
        if is_wkt(cell):
            point = _WKT_POINT.fullmatch(cell)
            first, second = (point["y"], point["x"]) if point else ("", "")
        else:
            first, second = _halves_among_words(cell)
        is_lettered = re.search("[NS]", tidy(first))
        return (second, first) if self.is_reversed and not is_lettered else (first, second)

    def read(self, batch: Batch, errors: Errors) -> tuple[list[float], list[float]]:
        """Latitudes and longitudes, not yet checked for range. NaN where there is none."""
        texts = self.texts(batch, errors)
        latitudes, longitudes = (
            _degrees(texts[axis], axis, self.notations.get(axis, PLAIN), errors) for axis in texts
        )
        return latitudes, longitudes


def _halves_among_words(cell: str) -> tuple[str, str]:
    try:
        return split_position(cell)
    except ReadError:
        found = find_position(cell)
        if found is None:
            raise
        return found.latitude, found.longitude


def _degrees(texts: Sequence[str], axis: Axis, notation: Notation, errors: Errors) -> list[float]:
    is_plain = notation.lone == "dd" and notation.hemisphere not in ("S", "W")
    if is_plain and are_plain_numbers(texts):
        # As a program writes them. All at once is much quicker.
        with suppress(ValueError):
            return list(map(float, texts))
    numbers = []
    for row, text in enumerate(texts):
        try:
            numbers.append(parse_angle(text, axis, notation))
        except ReadError as error:
            numbers.append(nan)
            if has_digit(text):
                errors.setdefault(row, error)
    return numbers
