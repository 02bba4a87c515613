"""Decides how a position's texts are to be read: their notation and their hemisphere."""

import re
from dataclasses import replace
from typing import Literal

from admconv.base.errors import ReadError, quote
from admconv.base.options import Options
from admconv.lists import cells
from admconv.lists.positions.pair import Pair
from admconv.lists.positions.sample import Sample
from admconv.lists.table import Table
from admconv.lists.titles import letter_o
from admconv.text.coordinates import HEMISPHERES, NAME_THE_CRS, SETTLE_O, Axis, Notation

Style = Literal["ddm", "dms"]
_STYLES: tuple[Style, ...] = "ddm", "dms"
_TWO_POINTS = re.compile(r"(?<![\d.])\d+\.\d\d?\.(\d+)(?![\d.])")


def settle_notation(pair: Pair, sample: Sample, table: Table, options: Options) -> None:
    """Raises ReadError if the numbers are no degrees, and nothing says what they are."""
    spelling = _spelling(pair, sample, options)
    o = _letter_o(pair, sample, table, options)
    letters = {axis: angle.degrees.heading.hemisphere for axis, angle in pair.angles.items()}
    # In `S_LAT, S_LON` the S is for start.
    are_hemispheres = letters["latitude"] in "NS" and letters["longitude"] in "EWO"
    for axis, angle in pair.angles.items():
        said = letters[axis] if are_hemispheres else ""
        if said == "O" and not o and not sample.is_marked(axis):
            cause = (
                f"{quote(angle.degrees.label)} has an O, which is east in German and west in French"
            )
            raise ReadError(cause, hint=SETTLE_O, code="bad-position")
        said = said.replace("O", o)
        # `Lon (E)` often means no more than that east is positive, so the user's word outranks it.
        hemisphere = said if said in ("S", "W") else _assumed(options, axis) or said
        pair.notations[axis] = replace(spelling, hemisphere=hemisphere, letter_o=o)


def style_named(name: str | None) -> Style | None:
    return next((style for style in _STYLES if style == name), None)


def _assumed(options: Options, axis: Axis) -> str:
    letters = (options.assume_hemisphere or "").upper()
    return "".join(letter for letter in letters if letter in HEMISPHERES[axis])


def _letter_o(pair: Pair, sample: Sample, table: Table, options: Options) -> str:
    """O is the one that the other longitudes are not, or what the user or the language says."""
    others = {cells.letter_in(text) for text in sample.texts["longitude"]} & {"E", "W"}
    if len(others) == 1:
        return "E" if "W" in others else "W"
    return _assumed(options, "longitude") or letter_o([*table.titles[:100], table.remarks])


def _spelling(pair: Pair, sample: Sample, options: Options) -> Notation:
    style = style_named(options.assume_coordinates or pair.heading.notation)
    plain = Notation(third=style or _third_by_values(sample))
    if not sample.is_lone or pair.latitude.minutes:
        return plain
    if sample.is_beyond_degrees:
        return _packed(pair, sample, style, is_given=bool(options.assume_coordinates))
    if style and (pair.heading.is_dotted or options.assume_coordinates):
        dotted = replace(plain, lone=style)
        # One option may serve several sources, and 27.75 cannot be meant as minutes.
        return dotted if sample.fits(dotted) else plain
    return plain


def _third_by_values(sample: Sample) -> Style | None:
    """`27.30.36` is in decimal minutes if its neighbours are, as `27.30.75` shows."""
    tails = [tail for text in sample.all for tail in _TWO_POINTS.findall(text)]
    decimals = sum(len(tail) != 2 or tail > "60" for tail in tails)
    return "ddm" if decimals > len(tails) / 10 else None


def _packed(pair: Pair, sample: Sample, style: Style | None, is_given: bool) -> Notation:
    latitude_digits = max(
        len(found["whole"]) for found in sample.lone[: len(sample.texts["latitude"]) or 1]
    )
    candidates = [Notation(lone=each, packed=True) for each in _STYLES]
    # `2730600` has lost the point before its decimals.
    if latitude_digits > len("DDMM") and not any(found["decimals"] for found in sample.lone):
        candidates.append(Notation(lone="ddm", packed=True, implied=latitude_digits - len("DDMM")))
    fitting = list(filter(sample.fits, candidates))
    for notation in fitting:
        if notation.lone == style or (not style and sample.is_lettered and not notation.implied):
            return notation

    is_grid = latitude_digits > 5 and pair.heading.meanings & {"x", "y"}
    looks_projected = (is_grid or not fitting) and not sample.is_lettered
    if not looks_projected and (not fitting or (style and is_given)):
        # The rows that do not fit get errors of their own.
        return Notation(lone=style or "ddm", packed=True)
    shown = " and ".join(quote(texts[0]) for texts in sample.texts.values() if texts)
    if looks_projected:
        cause = f"the coordinates look projected (metres, not degrees): {shown}"
        raise ReadError(cause, hint=NAME_THE_CRS, code="bad-position")
    options = " or ".join(dict.fromkeys(f"--assume-coordinates {each.lone}" for each in fitting))
    hint = f"For degrees and minutes run together, use {options}. For metres, use --crs."
    raise ReadError(f"{shown} are not decimal degrees", hint=hint, code="bad-position")
