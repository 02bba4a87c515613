"""Takes a name apart into words, which may be cut, and numbers, which may not."""

import re
from functools import lru_cache
from typing import NamedTuple

_DIGIT = r"[\d¼½¾]"
_LETTER = r"[^\W\d_¼½¾]"
_MONTH = (
    r"(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|ma[iy]|jun[ei]?|jul[iy]?|aug(?:ust)?"
    rf"|sep(?:t|tember)?|o[ck]t(?:ober)?|nov(?:ember)?|de[cz](?:ember)?)(?!{_LETTER})"
)
_ENDS = r"(?![.,:/]?\d)"
_DAY = rf"\d\d?(?:st|nd|rd|th)?{_ENDS}"
_YEAR = rf"(?:\d{{4}}|\d\d){_ENDS}"
_DATES = (
    rf"(?:\d{{4}}|{_DAY})[-/. ]{{0,2}}{_MONTH}(?:[-/., ]{{0,2}}(?:{_YEAR}|{_DAY}))?",
    rf"{_MONTH}[-/. ]{{0,2}}(?:{_DAY}(?:[-/., ]{{1,2}}{_YEAR})?|{_YEAR})(?!-\d)",
)
_SIGN = r"(?:(?<![^ (=])[-+]?\.?)?"
# What stands between the digits of a decimal, time, date, range, fraction, angle or size.
_JOINT = r"""(?:[-–.,:/_'"xh]|° ?|(?:m|ft|')-| (?=[¼½¾]|\d\d?/\d\d?(?![\d/])))"""
_UNIT = rf"(?: ?(?:[ap]m|ft|fm|nm|km|m)|{_LETTER}{{1,2}})(?!{_LETTER}|{_DIGIT})"
_NUMBER = rf"""{_SIGN}{_DIGIT}+(?:{_JOINT}{_DIGIT}+)*[°'"%]?(?:{_UNIT})?"""
_PART = re.compile(rf"(?P<number>{'|'.join(_DATES)}|{_NUMBER})|{_LETTER}+", re.IGNORECASE)

_RANGE = re.compile(r"(\d+(?:\.\d+)?) (?:[-–]|to) (\d+(?:\.\d+)?)[a-z ]*", re.IGNORECASE)
_INITIALS = re.compile(rf"\b(?:{_LETTER}\.){{2,}}")
_APOSTROPHE = re.compile(rf"(?<={_LETTER})['’](?={_LETTER})")
_LONGEST_PREFIX = 3


class Part(NamedTuple):
    text: str
    # What stands between it and the part before.
    gap: str
    is_number: bool
    in_brackets: bool


@lru_cache(maxsize=1 << 12)
def parts_of(name: str, limit: int) -> tuple[Part, ...]:
    """A code such as `KL-104` is one number, if it is no longer than `limit`."""
    name = _APOSTROPHE.sub("", " ".join(name.split()))
    name = _INITIALS.sub(lambda initials: initials[0].replace(".", "") + " ", name)
    parts: list[Part] = []
    at = depth = 0
    for match in _PART.finditer(name):
        gap, at = name[at : match.start()], match.end()
        depth = max(depth + gap.count("(") - gap.count(")"), 0)
        part = Part(match[0], gap, bool(match["number"]), depth > 0)
        taken = _belonging_to(part, parts[-2:], limit) if part.is_number else 0
        for _ in range(taken):
            before = parts.pop()
            part = before._replace(text=before.text + part.gap + part.text, is_number=True)
        parts.append(part)
    return tuple(parts)


def _belonging_to(number: Part, before: list[Part], limit: int) -> int:
    """How many of the parts before a number are the start of its range, or its code's letters."""
    text = number.gap + number.text
    for count, part in enumerate(reversed(before), 1):
        ends = _RANGE.fullmatch(part.text + text)
        if ends and float(ends[1]) < float(ends[2]):
            return count
        text = part.gap + part.text + text
    if not before or before[-1].is_number or number.gap not in ("", "-"):
        return 0
    if len(before) > 1 and not before[-1].gap:
        return 0
    letters = len(before[-1].text)
    return int(letters <= _LONGEST_PREFIX and letters + len(number.gap + number.text) <= limit)


def is_one_number(text: str) -> bool:
    match = _PART.fullmatch(text)
    return bool(match and match["number"])
