"""Decides how a position's texts are to be read: their notation and their hemisphere."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from admconv.base.errors import ReadError, quote
from admconv.base.options import Options
from admconv.lists import cells
from admconv.lists.headings import letter_o
from admconv.lists.pairs import Pair
from admconv.lists.table import Batch, Table, spread
from admconv.text.coordinates import HEMISPHERES, NAME_THE_CRS, Axis, Notation, parse_angle

Style = Literal["ddm", "dms"]
_STYLES: tuple[Style, ...] = "ddm", "dms"
_LONE = re.compile(r"\s*[A-Z]?\s*[+-]?(?P<whole>\d{1,12})(?:[.,](?P<decimals>\d*))?\s*[A-Z]?\s*")
# So many different degrees, and none with a fraction of .6 or more, is no chance.
_DEGREES_FOR_SUSPICION = 12


class Sample:
    """Some of a pair's texts, from rows that have both."""

    def __init__(self, pair: Pair, table: Table) -> None:
        rows = spread(pair.latitude.degrees.filled)
        columns = [[""] * len(rows)] * len(table.titles)
        for column in pair.columns:
            columns[column.index] = [column.cells[row] for row in rows]
        self.batch = Batch([table.head.numbers[row] for row in rows], columns)
        self.texts = {
            axis: [text for text in texts if re.search(r"\d", text) and not cells.is_empty(text)]
            for axis, texts in pair.texts(self.batch, {}).items()
        }
        self.all = [*self.texts["latitude"], *self.texts["longitude"]]
        self.lone = [found for text in self.all if (found := _LONE.fullmatch(text))]

    def is_marked(self, axis: Axis) -> bool:
        return any(map(is_marked, self.texts[axis]))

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
        bad = 0
        for axis, texts in self.texts.items():
            for text in texts:
                try:
                    bad += abs(parse_angle(text, axis, notation)) > (
                        90 if axis == "latitude" else 360
                    )
                except ReadError as error:
                    bad += "hemisphere" not in error.hint
        return bad <= len(self.all) // 20


def is_marked(text: str) -> bool:
    """With a sign or a letter."""
    return text.lstrip()[:1] in ("-", "+", "−", "–") or bool(cells.letter_in(text))


def settle_notation(
    pair: Pair, sample: Sample, table: Table, options: Options, is_projected: bool
) -> None:
    """Raises ReadError if the numbers are no degrees, and nothing says what they are."""
    notation = Notation() if is_projected else _spelling(pair, sample, options)
    for axis, angle in pair.angles.items():
        o = _letter_o(sample.texts["longitude"], table, options)
        said = angle.degrees.heading.hemisphere.replace("O", o)
        assumed = [
            letter
            for letter in (options.assume_hemisphere or "").upper()
            if letter in HEMISPHERES[axis]
        ]
        if angle.degrees.heading.hemisphere == "O" and not o and not sample.is_marked(axis):
            cause = (
                f"{quote(angle.degrees.label)} has an O, which is east in German and west in French"
            )
            hint = "Settle it with --assume-hemisphere E or --assume-hemisphere W."
            raise ReadError(cause, hint=hint, code="bad-position")
        # `Lon (E)` often means no more than that east is positive, so the user's word outranks it.
        letter = said if said in ("S", "W") else "".join(assumed) or said
        hemisphere = letter if letter in HEMISPHERES[axis] and not is_projected else ""
        pair.notations[axis] = replace(notation, hemisphere=hemisphere, letter_o=o)


def _letter_o(longitudes: Sequence[str], table: Table, options: Options) -> str:
    letters = {cells.letter_in(text) for text in longitudes}
    if "O" not in letters and not any(column.heading.hemisphere == "O" for column in table.columns):
        # Rows further down may have one all the same.
        return "".join(
            letter for letter in (options.assume_hemisphere or "").upper() if letter in "EW"
        ) or {"W": "E", "E": "W"}.get("".join(letters - {""}), "")
    if len(letters & {"E", "W"}) == 1:
        return "E" if "W" in letters else "W"
    assumed = "".join(
        letter for letter in (options.assume_hemisphere or "").upper() if letter in "EW"
    )
    return assumed or letter_o([*table.titles[:100], table.remarks])


def _spelling(pair: Pair, sample: Sample, options: Options) -> Notation:
    heading = pair.heading
    said = options.assume_coordinates or heading.notation
    style = next((each for each in _STYLES if each == said), None)
    third = style or _third_by_values(sample.all)
    if not sample.is_lone or pair.latitude.minutes:
        return Notation(third=third)
    if sample.is_beyond_degrees:
        return _packed(sample, style, pair, is_certain=bool(options.assume_coordinates))
    if style and (heading.is_dotted or options.assume_coordinates):
        dotted = Notation(lone=style, third=third)
        # One option may serve several sources, and 27.75 cannot be meant as minutes.
        if sample.fits(dotted):
            return dotted
    return Notation(third=third)


def _third_by_values(texts: list[str]) -> Style | None:
    """`27.30.36` is in decimal minutes if its neighbours are, as `27.30.75` shows."""
    tails = [
        found[1]
        for text in texts
        if (found := re.search(r"(?<![\d.])\d+\.\d\d?\.(\d+)(?![\d.])", text))
    ]
    decimals = sum(len(tail) != 2 or tail > "60" for tail in tails)
    return "ddm" if decimals > len(tails) / 10 else None


def _packed(sample: Sample, style: Style | None, pair: Pair, is_certain: bool) -> Notation:
    fitting = [each for each in _STYLES if sample.fits(Notation(lone=each, packed=True))]
    longest = max(len(found["whole"]) for found in sample.lone)
    is_lettered = any(map(cells.letter_in, sample.all))
    if is_lettered and not style:
        style = "ddm" if longest < 6 else "dms"
    if style and (style in fitting or is_lettered or is_certain):
        return Notation(lone=style, packed=True)

    shown = " and ".join(quote(texts[0]) for texts in sample.texts.values() if texts)
    if not fitting or (pair.heading.meanings & {"x", "y"} and longest > 5):
        cause = f"the coordinates look projected (metres, not degrees): {shown}"
        raise ReadError(cause, hint=NAME_THE_CRS, code="bad-position")
    parts = "degrees and minutes" if fitting[0] == "ddm" else "degrees, minutes and seconds"
    hint = (
        f"For {parts} run together, use --assume-coordinates {fitting[0]}. For metres, use --crs."
    )
    raise ReadError(f"{shown} are not decimal degrees", hint=hint, code="bad-position")


def looks_dotted(pair: Pair, sample: Sample) -> Style | None:
    """Whether numbers that are read as decimal degrees may be minutes after a point."""
    if not sample.is_lone or pair.latitude.minutes or pair.notations["latitude"].lone != "dd":
        return None
    fractions = {found["decimals"].rstrip("0") for found in sample.lone if found["decimals"]}
    if not fractions - {""} or max(fractions) >= "6":
        return None
    said = next((style for style in _STYLES if style == pair.heading.notation), None)
    degrees = {found["whole"] for found in sample.lone}
    is_suspect = (
        len(degrees) >= _DEGREES_FOR_SUSPICION and len(fractions) >= 2 * _DEGREES_FOR_SUSPICION
    )
    return said or ("ddm" if is_suspect else None)
