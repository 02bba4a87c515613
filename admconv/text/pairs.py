"""Finds a latitude and a longitude that stand in one text, alone or among other words."""

import re
from functools import cache
from typing import NamedTuple

from admconv.base.errors import ReadError, quote
from admconv.text.compass import COMPASS
from admconv.text.coordinates import MAX_LENGTH, tidy

_LABEL = r"(?i:(?:lat(?:itude?)?|lon(?:g(?:itude?)?)?|lng)\b[.:= ]*)"
_MAX_LINE = 2000


class Found(NamedTuple):
    latitude: str
    longitude: str
    start: int
    end: int
    # By letters or labels. If not, the latitude is taken to come first.
    order_is_known: bool


def split_position(text: str) -> tuple[str, str]:
    """The latitude and the longitude of a text that holds both, and nothing else."""
    plain = re.sub(
        r"(?:LAT(?:ITUDE)?|LON(?:G(?:ITUDE)?)?|LNG)[.:= ]*", "", tidy(text[: 2 * MAX_LENGTH])
    )
    plain = plain.strip("()[] ")
    halves = _lettered_halves(plain) or _plain_halves(plain)
    if halves is None or len(text) > 2 * MAX_LENGTH:
        raise ReadError(f"{quote(text)} is not a latitude and a longitude", code="bad-position")
    first, second = halves
    is_reversed = re.search("[EWO]", first) or re.match(r"(?i)\s*(?:lon|lng)", text)
    return (second, first) if is_reversed else (first, second)


def _lettered_halves(text: str) -> tuple[str, str] | None:
    for half in ("[NSEWO][^A-Z]+", "[^A-Z]+[NSEWO]", r"\d+[NSEW][\d.,]+ ?"):
        if found := re.fullmatch(f"({half})({half})", text):
            return found[1].strip(" ,;/-"), found[2].strip(" ,;/").removeprefix("- ")
    return None


def _plain_halves(text: str) -> tuple[str, str] | None:
    # These could as well be one coordinate: `27,51`, `27 30.6`, `27° 30.6`, `N27 30.6`.
    if re.fullmatch(r"[+-]?\d+(?:,|°? )\d+(?:\.\d+)?'?", text) or re.search("[A-Z]", text):
        return None
    for separator in (";", "/", ", ", " ", ","):
        parts = text.split(separator)
        if len(parts) == 2 or (separator == " " and len(parts) in (4, 6)):
            half = len(parts) // 2
            return " ".join(parts[:half]), " ".join(parts[half:])
    return None


def find_position(line: str) -> Found | None:
    """The first position among other words."""
    if len(re.findall(r"\d", line[:_MAX_LINE])) < 4:
        return None
    longitude_first = None
    for pattern, is_lettered in _patterns():
        if longitude_first and not is_lettered:
            break
        found = pattern.search(line[:_MAX_LINE])
        if found is None:
            continue
        first, second = found["first"], found["second"]
        label = found[0][:3].lower()
        is_known = is_lettered or label in ("lat", "lon", "lng")
        if is_lettered and _is_latitude(first) == _is_latitude(second):
            continue
        if _is_latitude(first) or (not is_lettered and label not in ("lon", "lng")):
            return Found(first, second, *found.span(), is_known)
        # In `Mark E 27 30.0 N 82 45.0 W` the E only seems to start a longitude.
        longitude_first = longitude_first or Found(second, first, *found.span(), is_known)
    return longitude_first


def _is_latitude(text: str) -> bool:
    return bool(re.search("[NS]", tidy(text)))


@cache
def _patterns() -> list[tuple[re.Pattern[str], bool]]:
    """Both coordinates have the same form, which keeps a number beside them from joining in."""
    words = "|".join(word for word in COMPASS if len(word) > 1)
    letter = rf"(?:[NSEWOZVLØÖnsew]|(?i:{words}))"
    degree, minute, second = r"\s?[°º˚*o\ufffd]\s?", r"\s?['′’´]", r"""\s?(?:["″”]|['′’]{2})"""
    decimals = r"(?:[.,]\d+)"
    after_degrees = rf"\d{{1,3}}(?:{degree}|[-:]|\s+)"
    forms = (
        rf"{after_degrees}\d\d?(?:{minute}\s?|[-:]|\s+)\d{{1,4}}{decimals}?(?:{second}|{minute})?",
        rf"\d{{1,3}}\.\d\d?\.\d+{decimals}?(?:{minute})?",
        rf"{after_degrees}\d\d?{decimals}?(?:{minute}{decimals}?)?",
        rf"\d{{1,7}}{decimals}(?:\s?[°º˚])?",
        r"\d{4,9}|\d{1,3}\s?[°º˚]",
    )
    unlettered = (
        rf"\d{{1,3}}{degree}\d\d?{minute}\s?\d{{1,3}}{decimals}?(?:{second})?",
        rf"\d{{1,3}}{degree}\d\d?{decimals}?(?:{minute})?",
        r"\d{1,3} \d\d?[.,]\d{2,}(?= +[-−]?\d{1,3} \d\d?[.,]|,? ?(?![-−\d ,]))",
        r"\d{1,3}[.,]\d{2,}°?",
    )
    angles = [
        (each, True)
        for form in forms
        for each in (rf"{letter}\s?(?:{form})", rf"(?:{form})\s?{letter}")
    ]
    angles += [(rf"[-−–+]?{form}", False) for form in unlettered]
    between = r"(?:(?:\s+-)?\s*[,;/|]\s*|\s+-\s+|\s+(?:x|by|and)\s+|\s*)"
    patterns = []
    for angle, is_lettered in angles:
        first, second = (rf"{_LABEL}?(?P<{name}>{angle})" for name in ("first", "second"))
        both = rf"(?<![\w.'’]){first}(?!(?<=\d)\d){between}{second}(?!\w|[.,]\d)"
        patterns.append((re.compile(both), is_lettered))
    return patterns
