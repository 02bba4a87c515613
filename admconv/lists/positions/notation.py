"""Decides how a position's texts are to be read: their notation and their hemisphere."""

import re
from typing import Literal

from admconv.base.errors import ReadError, quote
from admconv.base.options import Options
from admconv.lists.headings import letter_o_in
from admconv.lists.positions.pair import Pair, Sample
from admconv.lists.table import Table
from admconv.text import cells
from admconv.text.coordinates import HEMISPHERES, NAME_THE_CRS, SETTLE_O, Axis, Notation

# The notations that have minutes.
Style = Literal["ddm", "dms"]

_STYLES: tuple[Style, ...] = "ddm", "dms"
# `27.30.36`, with a group for its last number.
_TWO_POINTS = re.compile(r"(?<![\d.])\d+\.\d\d?\.(\d+)(?![\d.])")
# If more of those numbers than this cannot be seconds, it is no slip of the hand.
_SHARE_OF_DECIMALS = 0.1
_TITLES_FOR_LANGUAGE = 100
# Under `Y`, a number with so many digits is a northing.
_DIGITS_OF_NORTHING = 6


def settle_notation(pair: Pair, sample: Sample, table: Table, options: Options) -> None:
    """Set how each of a pair's angles is read, from its titles, its texts and the options.

    Raises ReadError if the numbers are no degrees, and nothing says what they are.
    """
    spelling = _spelling(pair, sample, options)
    letter_o = _letter_o(sample, table, options)
    titled = {axis: angle.degrees.heading.hemisphere for axis, angle in pair.angles.items()}
    # In `S_LAT, S_LON` the S is for start.
    if titled["latitude"] not in ("", "N", "S") or titled["longitude"] not in ("", "E", "W", "O"):
        titled = dict.fromkeys(titled, "")
    for axis, angle in pair.angles.items():
        if titled[axis] == "O" and not letter_o and not sample.is_marked(axis):
            label = quote(angle.degrees.label)
            cause = f"{label} has an O, which is east in German and west in French"
            raise ReadError(cause, hint=SETTLE_O, code="bad-position")
        hemisphere = titled[axis].replace("O", letter_o)
        # `Lon (E)` often means no more than that east is positive, so the user's word outranks it.
        if hemisphere not in ("S", "W"):
            hemisphere = _assumed_letter(options, axis) or hemisphere
        pair.notations[axis] = spelling._replace(hemisphere=hemisphere, letter_o=letter_o)


def style_named(name: str | None) -> Style | None:
    """Return `ddm` or `dms` as it is, and None for any other name."""
    return next((style for style in _STYLES if style == name), None)


def _assumed_letter(options: Options, axis: Axis) -> str:
    """Return the letter of `--assume-hemisphere` that is for this axis, if it has one."""
    letters = (options.assume_hemisphere or "").upper()
    return "".join(letter for letter in letters if letter in HEMISPHERES[axis])


def _letter_o(sample: Sample, table: Table, options: Options) -> str:
    """Return what an O is: what the other longitudes are not, or as the user or language says."""
    others = {cells.letter_in(text) for text in sample.texts["longitude"]} & {"E", "W"}
    if len(others) == 1:
        return "E" if "W" in others else "W"
    titles = [*table.titles[:_TITLES_FOR_LANGUAGE], table.remarks]
    return _assumed_letter(options, "longitude") or letter_o_in(titles)


def _spelling(pair: Pair, sample: Sample, options: Options) -> Notation:
    """Return what the numbers are: degrees as they stand, packed, or with minutes after a point."""
    style = style_named(options.assume_coordinates or pair.heading.notation)
    plain = Notation(third=style or _third_by_values(sample))
    if not sample.is_lone or pair.latitude.minutes:
        return plain
    if sample.is_beyond_degrees:
        return _packed(pair, sample, style, is_by_option=bool(options.assume_coordinates))
    if style and (pair.heading.is_dotted or options.assume_coordinates):
        dotted = plain._replace(lone=style)
        # One option may serve several sources, and 27.75 cannot be meant as minutes.
        return dotted if sample.fits(dotted) else plain
    return plain


def _third_by_values(sample: Sample) -> Style | None:
    """Return `ddm` if texts such as `27.30.75` show that `27.30.36` is in decimal minutes."""
    tails = [tail for text in sample.all for tail in _TWO_POINTS.findall(text)]
    no_seconds = sum(len(tail) != 2 or tail > "60" for tail in tails)
    return "ddm" if no_seconds > _SHARE_OF_DECIMALS * len(tails) else None


def _packed(pair: Pair, sample: Sample, style: Style | None, is_by_option: bool) -> Notation:
    """Return the notation of numbers too large for degrees, such as 2730.600 or 273036.

    It must be named as `style`, or shown by letters. If not, this raises ReadError, as the numbers
    may as well be metres.
    """
    latitudes = sample.lone[: len(sample.texts["latitude"]) or 1]
    digits = max(len(found["whole"]) for found in latitudes)
    candidates = [Notation(lone=each, packed=True) for each in _STYLES]
    # `2730600` has lost the point before its decimals.
    if digits > len("DDMM") and not any(found["decimals"] for found in sample.lone):
        candidates.append(Notation(lone="ddm", packed=True, implied=digits - len("DDMM")))
    fitting = list(filter(sample.fits, candidates))
    for notation in fitting:
        if notation.lone == style or (not style and sample.is_lettered and not notation.implied):
            return notation
    shown = " and ".join(quote(texts[0]) for texts in sample.texts.values() if texts)
    is_grid = digits >= _DIGITS_OF_NORTHING and pair.heading.meanings & {"x", "y"}
    if (is_grid or not fitting) and not sample.is_lettered:
        cause = f"the coordinates look projected (metres, not degrees): {shown}"
        raise ReadError(cause, hint=NAME_THE_CRS, code="bad-position")
    if not fitting or (style and is_by_option):
        # The rows that do not fit get errors of their own.
        return Notation(lone=style or "ddm", packed=True)
    options = " or ".join(dict.fromkeys(f"--assume-coordinates {each.lone}" for each in fitting))
    hint = f"For degrees and minutes run together, use {options}. For metres, use --crs."
    raise ReadError(f"{shown} are not decimal degrees", hint=hint, code="bad-position")
