"""Reads a latitude or a longitude in any of the ways that people write them."""

import re
import unicodedata
from math import isfinite
from typing import Literal

from admconv.base.errors import ReadError, quote

Axis = Literal["latitude", "longitude"]

_DECIMAL = re.compile(r"\s*[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]\d+)?\s*|\s*-?\d\.\d+[eE]\d\s*")
_MARKS = str.maketrans(
    dict.fromkeys("−–—‐‑", "-")
    | dict.fromkeys("º˚*", "°")
    | dict.fromkeys("′’‘´`ʹ", "'")
    | dict.fromkeys("″”“ʺ", '"')
)
_WORDS = (
    (r"(?<![A-Z])(?:(N)ORTH|(S)OUTH|(E)AST|(W)EST)", r"\1\2\3\4"),
    (r"(?<=\d) ?D(?:EG(?:REES?)?)?(?![A-Z])", "°"),
    (r"(?<=\d) ?M(?:IN(?:UTES?)?)? ?([\d.,]+) ?S(?:EC(?:ONDS?)?)?", "'\\1\""),
    (r"(?<=\d) ?M(?:IN(?:UTES?)?)?", "'"),
    (r"''", '"'),
)
_NUMBER = r"(\d+(?:\.\d*)?|\.\d+)"
_ANGLE = re.compile(
    rf"{_NUMBER}(?:(?: ?[°:-] ?| ){_NUMBER}(?:(?: ?[':-] ?| ){_NUMBER} ?\"?| ?'?)| ?°?)"
)
_HEMISPHERES = {"latitude": "NS", "longitude": "EW"}
_MAX_LENGTH = 100
_SWAPPED = "the latitude and longitude look swapped"
_PROJECTED = "the coordinates look projected (metres, not degrees)"
REPROJECT = "Reproject to WGS 84 first, such as with: ogr2ogr -t_srs EPSG:4326 OUT IN"


def _tidy(text: str) -> str:
    tidy = " ".join(unicodedata.normalize("NFKC", text.translate(_MARKS)).upper().split())
    for pattern, replacement in _WORDS:
        tidy = re.sub(pattern, replacement, tidy)
    return tidy


def parse_angle(text: str, axis: Axis) -> float:
    """Degrees, not yet checked for range."""
    if len(text) <= _MAX_LENGTH and _DECIMAL.fullmatch(text):
        return float(text.strip())

    def refuse(why: str) -> ReadError:
        return ReadError(f"{axis} {quote(text)} {why}", code="bad-position")

    if not text.strip():
        raise ReadError(f"the {axis} is missing", code="bad-position")
    tidy = _tidy(text[: _MAX_LENGTH + 1]).replace(",", ".")
    # `27N30.6` has its letter where the degree sign would be.
    tidy = re.sub(r"^(\d+) ?°? ?([NSEW]) ?(?=\d)", r"\2\1 ", tidy)
    match = re.fullmatch(r"([NSEW]?)[ :]?([+-]?) ?([\d.][^A-Z]*?) ?([NSEW]?)", tidy)
    if match is None or (match[1] and match[4]) or len(text) > _MAX_LENGTH:
        raise refuse("cannot be read")
    hemisphere, sign, body = match[1] or match[4], match[2], match[3]
    if hemisphere not in _HEMISPHERES[axis]:
        raise refuse(f"is marked {hemisphere}: {_SWAPPED}")
    if sign and hemisphere and (sign == "-") != (hemisphere in "SW"):
        raise refuse("has a sign and a hemisphere that disagree")

    if re.fullmatch(r"\d+\.\d\d?\.[0-5]\d'?", body):
        raise refuse("could be minutes and seconds, or decimal minutes; write it with ° and '")
    body = re.sub(r"^(\d+)\.(\d\d?)\.(\d\d?\.\d+)", r"\1 \2 \3", body)
    body = re.sub(r"^(\d+)\.(\d\d?\.\d+)", r"\1 \2", body)
    if hemisphere:  # NMEA's ddmm.mmm
        body = re.sub(r"^(\d{2,3})(\d\d\.\d+)$", r"\1 \2", body)
    angle = _ANGLE.fullmatch(body)
    parts = [part for part in angle.groups() if part] if angle else []
    if not parts or any("." in part for part in parts[:-1]):
        raise refuse("cannot be read")
    if any(float(part) >= 60 for part in parts[1:]):
        raise refuse("has 60 or more minutes or seconds")
    # Rounded so that 27°30.6' is 27.51, with no tail of binary noise.
    degrees = round(sum(float(part) / 60**place for place, part in enumerate(parts)), 12)
    return -degrees if sign == "-" or hemisphere in ("S", "W") else degrees


def check_position(latitude: float, longitude: float) -> tuple[float, float]:
    """The position with its longitude wrapped into -180 to 180."""
    if -90 <= latitude <= 90 and -180 <= longitude <= 180:
        return latitude, longitude
    shown = f"latitude {latitude:.10g}, longitude {longitude:.10g}"
    if not (isfinite(latitude) and isfinite(longitude)):
        raise ReadError(f"{shown} is not a position", code="bad-position")
    if max(abs(latitude), abs(longitude)) > 360:
        raise ReadError(f"{shown}: {_PROJECTED}", hint=REPROJECT, code="bad-position")
    if abs(latitude) > 90:
        cause = f"latitude {latitude:.10g} is beyond the pole"
        swapped = abs(longitude) <= 90
        raise ReadError(f"{cause}: {_SWAPPED}" if swapped else cause, code="bad-position")
    return latitude, round((longitude + 180) % 360 - 180, 12)


def parse_position(latitude: str, longitude: str) -> tuple[float, float]:
    return check_position(parse_angle(latitude, "latitude"), parse_angle(longitude, "longitude"))


def split_position(text: str) -> tuple[str, str]:
    """The latitude and the longitude of a text that holds both."""
    tidy = _tidy(text[: 2 * _MAX_LENGTH]).strip("()[] ")
    tidy = re.sub(r"(?:LAT(?:ITUDE)?|LON(?:G(?:ITUDE)?)?|LNG)[.:= ]*", "", tidy)
    lettered = re.fullmatch(r"([NSEW][^NSEW]+)([NSEW][^NSEW]+)", tidy) or re.fullmatch(
        r"([^NSEW]+[NSEW])([^NSEW]+[NSEW])", tidy
    )
    if lettered:
        first, second = (part.strip(" ,;/") for part in lettered.groups())
        return (second, first) if "E" in first or "W" in first else (first, second)
    if re.match(r"\s*(?:lon|lng)", text, re.IGNORECASE):
        order = slice(None, None, -1)
    else:
        order = slice(None)
    # These could as well be one coordinate: `27,51`, `27 30.6`, `27° 30.6`, `N27 30.6`.
    is_one = re.fullmatch(r"[+-]?\d+(?:,|°? )\d+(?:\.\d+)?", tidy) or re.search("[NSEW]", tidy)
    if len(text) <= 2 * _MAX_LENGTH and not is_one:
        for separator in (";", "/", ", ", " ", ","):
            parts = tidy.split(separator)
            if len(parts) == 2 or (separator == " " and len(parts) in (4, 6)):
                half = len(parts) // 2
                first, second = [" ".join(parts[:half]), " ".join(parts[half:])][order]
                return first, second
    raise ReadError(f"{quote(text)} is not a latitude and a longitude", code="bad-position")
