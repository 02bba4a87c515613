"""Reads a latitude or a longitude in any of the ways that people write them."""

import re
import unicodedata
from dataclasses import dataclass
from math import isfinite
from typing import Literal

from admconv.base.errors import ReadError, quote
from admconv.text.compass import COMPASS

Axis = Literal["latitude", "longitude"]

HEMISPHERES = {"latitude": "NS", "longitude": "EW"}
MAX_LENGTH = 100
SETTLE_O = "Settle it with --assume-hemisphere E or --assume-hemisphere W."
NAME_THE_CRS = "Name their reference system with --crs, such as --crs EPSG:32633 for UTM zone 33N."

_DECIMAL = re.compile(r"\s*[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]\d+)?\s*|\s*-?\d\.\d+[eE]\d\s*")
_MARKS = str.maketrans(
    dict.fromkeys("−–—‐‑", "-")
    | dict.fromkeys("º˚*⁰\ufffd", "°")
    | dict.fromkeys("′’‘´`ʹ", "'")
    | dict.fromkeys("″”“ʺ", '"')
    | {"·": "."}
    | dict.fromkeys("Â\ufeff\u200b\u200e", "")
)
_UNIT_WORDS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"(?<=\d) ?D(?:EG(?:REES?)?)?(?![A-Z])", "°"),
        (r"(?<=\d) ?M(?:IN(?:UTES?)?)? ?([\d.,]+) ?S(?:EC(?:ONDS?)?)?", "'\\1\""),
        (r"(?<=\d) ?M(?:IN(?:UTES?)?)?", "'"),
        (r"''", '"'),
    )
]
_SIGNED = re.compile(
    r"(?P<before>[A-Z]?)[ :.]?(?P<sign>[+-]?) ?(?P<body>[\d.][^A-Z]*?)(?:[ -]?(?P<after>[A-Z])\.?)?"
)
_NUMBER = r"(\d+(?:\.\d*)?|\.\d+)"
_PARTS = re.compile(
    rf"{_NUMBER}(?:(?: ?[°:-] ?| ){_NUMBER}(?:(?: ?[':-] ?| ){_NUMBER} ?[\"']?| ?'?)| ?°?)"
)
_SWAPPED = "the latitude and longitude look swapped"
_SWAP_THEM = "If they are so in the whole file, use --swap-axes. --salvage passes over this one."
_TRY_DECIMALS = "If they are hundredths of a minute, use --assume-coordinates ddm; or --salvage."
_SETTLE_NOTATION = "Settle it with --assume-coordinates dms or --assume-coordinates ddm."


@dataclass(frozen=True)
class Notation:
    """What is known of an angle's spelling from elsewhere: its column, its header or an option."""

    # What a lone number is: 27.51, or 27.30600 with minutes, or 27.3036 with seconds too.
    lone: Literal["dd", "ddm", "dms"] = "dd"
    # A lone number has its point after the minutes or seconds: 2730.600, 273036.
    packed: bool = False
    # How many of a packed number's last digits are decimals that have no point: 2730600.
    implied: int = 0
    # What the 36 of `27.30.36` is: seconds, or decimals of a minute.
    third: Literal["dms", "ddm"] | None = None
    # For a text with no sign or letter.
    hemisphere: str = ""
    # Whether O is E or W.
    letter_o: str = ""


PLAIN = Notation()


class _Unreadable(Exception):
    def __init__(self, why: str = "cannot be read", hint: str = "") -> None:
        self.why, self.hint = why, hint


def tidy(text: str) -> str:
    """In capitals, with one spelling for each mark and each point of the compass."""
    text = re.sub(r"(?<=\d)o(?= ?\d)", "°", text.replace("&nbsp;", " ").replace("&deg;", "°"))
    if not text.isascii():
        text = re.sub(r"(?i)\b[øö]\b|(?<=\d)[øö]\b|\b[øö](?=\d)", "E", text.translate(_MARKS))
        text = unicodedata.normalize("NFKD", text.replace("ø", "o").replace("Ø", "O"))
        text = re.sub("[\u0300-\u036f]", "", text)
    text = " ".join(text.replace("*", "°").replace("`", "'").upper().split())
    text = re.sub("[A-Z]+", lambda word: COMPASS.get(word[0], word[0]), text)
    for pattern, replacement in _UNIT_WORDS:
        text = pattern.sub(replacement, text)
    return text


def parse_angle(text: str, axis: Axis, notation: Notation = PLAIN) -> float:
    """Degrees, not yet checked for range."""
    if notation.lone == "dd" and len(text) <= MAX_LENGTH:
        number = text.replace(",", ".")
        if _DECIMAL.fullmatch(number):
            degrees = float(number.strip())
            is_unsigned = number.strip()[0] not in "+-"
            # Beyond 180, a longitude is counted eastwards all the way round.
            return (
                -degrees
                if is_unsigned and degrees <= 180 and notation.hemisphere in ("S", "W")
                else degrees
            )
    if not text.strip():
        raise ReadError(f"the {axis} is missing", code="bad-position")
    try:
        if len(text) > MAX_LENGTH:
            raise _Unreadable
        sign, body, is_lettered = _sign_and_body(tidy(text).replace(",", "."), axis, notation)
        return sign * _degrees(_parts(body, axis, notation, is_lettered))
    except _Unreadable as error:
        cause = f"{axis} {quote(text)} {error.why}"
        raise ReadError(cause, hint=error.hint, code="bad-position") from None


def _sign_and_body(text: str, axis: Axis, notation: Notation) -> tuple[int, str, bool]:
    # `27N30.6` has its letter where the degree sign would be.
    found = _SIGNED.fullmatch(re.sub(r"^(\d+) ?°? ?([NSEW]) ?(?=\d)", r"\2\1 ", text))
    if found is None or (found["before"] and found["after"]):
        raise _Unreadable
    letter = _hemisphere(found["before"] or found["after"] or "", axis, notation)
    sign = found["sign"]
    if sign and letter and (sign == "-") != (letter in "SW"):
        raise _Unreadable("has a sign and a hemisphere that disagree")
    is_negative = (letter or sign or notation.hemisphere) in ("-", "S", "W")
    return -1 if is_negative else 1, found["body"], bool(letter)


def _hemisphere(letter: str, axis: Axis, notation: Notation) -> str:
    if letter == "O" and axis == "longitude":
        if not notation.letter_o:
            raise _Unreadable("has an O, which is east in German and west in French", SETTLE_O)
        return notation.letter_o
    if letter not in "NSEWO":
        raise _Unreadable
    if letter not in HEMISPHERES[axis]:
        raise _Unreadable(f"is marked {letter}: {_SWAPPED}", _SWAP_THEM)
    return letter


def _parts(body: str, axis: Axis, notation: Notation, is_lettered: bool) -> list[str]:
    """The degrees, and any minutes and seconds."""
    if lone := re.fullmatch(r"(\d+)(?:\.(\d*))?", body):
        return _lone_number(lone[1], lone[2] or "", axis, notation, is_lettered)
    if re.fullmatch(r"\d+\.\d\d?\.[0-5]\d'?", body) and not notation.third:
        raise _Unreadable("could be minutes and seconds, or decimal minutes", _SETTLE_NOTATION)
    body = re.sub(r"^(\d+)\.(\d\d?)\.(\d\d?\.\d+)", r"\1 \2 \3", body)
    if notation.third == "dms":
        body = re.sub(r"^(\d+)\.(\d\d?)\.(\d\d?)(?!\d)", r"\1 \2 \3", body)
    body = re.sub(r"^(\d+)\.(\d\d?\.\d+)", r"\1 \2", body)
    # `27°30'.6` is how charts print 27°30.6', and `2730'36` has lost its degree sign.
    body = re.sub(r"""(['"])(\.\d+)$""", r"\2\1", body)
    body = re.sub(r'(?<=\d)"(\d+)$', r'.\1"', body)
    body = re.sub(
        r'^(\d+ ?° ?\d+\.\d+)"$', r"\1", body.replace("_", " ", 2) if is_lettered else body
    )
    body = re.sub(r"^(\d+)°(\.\d+)$", r"\1\2", body)
    body = re.sub(r"^(\d{2,3})(\d\d(?:\.\d+)?')", r"\1 \2", body)
    found = _PARTS.fullmatch(body)
    if found is None:
        raise _Unreadable
    parts = [part for part in found.groups() if part]
    if len(parts) == 3 and "." not in parts[1] + parts[2]:
        is_decimals = notation.third == "ddm" and not body.endswith('"')
        if is_decimals or len(parts[2]) >= 3:
            return [parts[0], f"{parts[1]}.{parts[2]}"]
    return parts


def _lone_number(
    whole: str, decimals: str, axis: Axis, notation: Notation, is_lettered: bool
) -> list[str]:
    style, packed = notation.lone, notation.packed
    # With a letter, as in NMEA and in aviation, the number of digits tells.
    if style == "dd" and is_lettered and 4 <= len(whole) <= (6 if axis == "latitude" else 7):
        style, packed = "ddm" if len(whole) < 6 else "dms", True
    if style == "dd":
        return [f"{whole}.{decimals}"]
    width = 2 if style == "ddm" else 4
    if packed:
        if notation.implied and not decimals:
            whole, decimals = whole[: -notation.implied], whole[-notation.implied :]
        whole = whole.zfill(width + 1)
        whole, digits = whole[:-width], whole[-width:]
    else:
        decimals = decimals.ljust(width, "0")
        digits, decimals = decimals[:width], decimals[width:]
    last = f"{digits[-2:]}.{decimals}"
    return [whole, last] if style == "ddm" else [whole, digits[:2], last]


def _degrees(parts: list[str]) -> float:
    if any("." in part for part in parts[:-1]):
        raise _Unreadable
    numbers = [float(part) for part in parts]
    # Exactly 60 is a publisher's rounding.
    minutes, seconds = [*numbers[1:], 0, 0][:2]
    if seconds > 60 or minutes + seconds / 60 > 60:
        may_be_decimals = minutes < 60 and parts[-1].isdecimal()
        raise _Unreadable("has 60 or more minutes or seconds", _TRY_DECIMALS * may_be_decimals)
    # Rounded so that 27°30.6' is 27.51, with no tail of binary noise.
    return round(sum(number / 60**place for place, number in enumerate(numbers)), 12)


def check_position(latitude: float, longitude: float) -> tuple[float, float]:
    """The position with its longitude wrapped into -180 to 180."""
    if -90 <= latitude <= 90 and -180 <= longitude <= 180:
        return latitude, longitude
    shown = f"latitude {latitude:.10g}, longitude {longitude:.10g}"
    if not (isfinite(latitude) and isfinite(longitude)):
        raise ReadError(f"{shown} is not a position", code="bad-position")
    if min(abs(latitude), abs(longitude)) > 360:
        cause = f"{shown}: the coordinates look projected (metres, not degrees)"
        raise ReadError(cause, hint=NAME_THE_CRS, code="bad-position")
    if abs(longitude) > 360:
        raise ReadError(f"longitude {longitude:.10g} is more than a circle", code="bad-position")
    if abs(latitude) > 90:
        cause = f"latitude {latitude:.10g} is beyond the pole"
        if abs(longitude) <= 90 and abs(latitude) <= 360:
            raise ReadError(f"{cause}: {_SWAPPED}", hint=_SWAP_THEM, code="bad-position")
        raise ReadError(cause, code="bad-position")
    return latitude, round((longitude + 180) % 360 - 180, 12)


def parse_position(latitude: str, longitude: str) -> tuple[float, float]:
    return check_position(parse_angle(latitude, "latitude"), parse_angle(longitude, "longitude"))


def angle_text(degrees: float, axis: Axis) -> str:
    """As a skipper reads it: `27°30.600'N`."""
    whole, thousandths = divmod(round(abs(degrees) * 60_000), 60_000)
    width = 2 if axis == "latitude" else 3
    return f"{whole:0{width}}°{thousandths / 1000:06.3f}'{HEMISPHERES[axis][degrees < 0]}"
