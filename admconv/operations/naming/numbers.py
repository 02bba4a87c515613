"""Finds the numbers in a text, each with the unit and comparison that belong to it."""

import re
from typing import NamedTuple

LETTER = r"[^\W\d_¼½¾]"
_DIGIT = r"[\d¼½¾]"
_MONTH = (
    r"(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|ma[iy]|jun[ei]?|jul[iy]?|aug(?:ust)?"
    rf"|sep(?:t|tember)?|o[ck]t(?:ober)?|nov(?:ember)?|de[cz](?:ember)?)(?!{LETTER})"
)
_ENDS = r"(?![.,:/]?\d)"
_DAY = rf"\d\d?(?:st|nd|rd|th)?{_ENDS}"
_YEAR = rf"(?:\d{{4}}|\d\d){_ENDS}"
_DATE = (
    rf"(?:\d{{4}}|{_DAY})[-/. ]{{0,2}}{_MONTH}(?:[-/., ]{{0,2}}(?:{_YEAR}|{_DAY}))?"
    rf"|\b{_MONTH}[-/. ]{{0,2}}(?:{_DAY}(?:[-/., ]{{1,2}}{_YEAR})?|{_YEAR})(?!-\d)"
)
# A country or area code, and then at least six digits.
_TELEPHONE = (
    r"(?:\+\d{1,3}(?: ?\(\d{1,4}\))?|\(\d{2,5}\)|0\d{1,4})(?: - |[- ])?"
    rf"\d(?:[- ]?\d){{5,12}}{_ENDS}|\d{{3}}[- ]\d{{3}}[- ]\d{{4}}{_ENDS}"
)

_SIGN = r"(?:(?<![^ (=<>~])[-+]?\.?)?"
# What stands between the digits of a decimal, time, date, range, fraction, angle or size.
_JOINT = r"""(?:[-–.,:/_'"xh]|° ?|(?:m|ft|')-| x | (?=[¼½¾]|\d\d?/\d\d?(?![\d/])))"""
_THOUSANDS = r"\d{1,3}(?: \d{3}(?!\d))+"
_INCHES = r"""(?:'| ?ft| feet) \d\d?(?:\.\d+)?(?:"|''| ?in(?:ch|ches)?\b)"""
_DIGITS = rf"{_SIGN}(?:{_THOUSANDS}|{_DIGIT}+)(?:{_JOINT}{_DIGIT}+)*(?:{_INCHES})?"

# A symbol's letters stand in its word, so that a name can be told from its shortening.
_SYMBOLS = {
    "m": "m[eè]t(?:er[sn]?|res?|ros?|ri)|mtrs?",
    "km": "kilom[eèó]t(?:er[sn]?|res?|ros?)",
    "ft": "feet|foot",
    "fm": "fathoms?|fms|fthms?",
    "mi": "miles?|mill[ae]s?|milhas?|migli[ao]|mijl(?:en)?",
    "nm": "nautical miles?|nmi",
    "sm": "seemeilen?",
    "yd": "yards?|yds",
    "kn": "knots?|knoten|knopen",
    "in": "inch(?:es)?",
    "deg": "degrees?",
    "min": "minut(?:es?|en|os?)|mins",
    "h": "hours?|hrs?|heures?|horas?",
}
_OTHER_UNITS = (
    "[ap]m|[cd]m|kts?|mph|[km]hz|kg|lbs?|ton(?:ne)?s?|cables?|meilen?|zeemijl|faden|vadem"
    "|brasses?|bra[zcç]as?|pieds?|pies|voet|fu(?:ß|ss)|n(?:oe|œ)uds?|nudos?|grad|graden"
)
_UNIT_WORD = "|".join([*_SYMBOLS.values(), *(s for s in _SYMBOLS if s != "in"), _OTHER_UNITS])
_UNIT = rf"(?:[- ]?(?P<unit>{_UNIT_WORD})|{LETTER}{{1,2}})(?!{LETTER}|{_DIGIT})"
_BOUND_BEFORE = (
    "(?:(?:no|not) )?(?:less|more|deeper|shallower) than|at (?:least|most)|up to|under|over|below"
    r"|above|about|approx(?:imately)?|m(?:ax|in)(?:imum|imaal|imal)?|ca(?=\.)|circa|minus"
    "|(?:weniger|mehr) als|unter|[uü]ber|bis|etwa|mindestens|(?:minder|meer) dan|ongeveer"
    "|(?:moins|plus|menos|m[aá]s|mais) de|environ|(?:meno|pi[uù]) di"
)
_BOUND_AFTER = rf"(?:\+(?!\d)| (?:or (?:less|more)|max|dries|drying)\b(?![.:]? ?{_DIGIT}))"
_NUMBER = re.compile(
    rf"{_DATE}|{_TELEPHONE}|(?:\b(?P<bound>{_BOUND_BEFORE})[.:]? ?)?"
    rf"(?P<value>(?:(?<!-)[<>~±≤≥]=? ?)?{_DIGITS}(?:[°'\"%]| %)?(?:{_UNIT})?{_BOUND_AFTER}?)",
    re.IGNORECASE,
)
_RANGE = re.compile(
    r"[<>~]?(\d+(?:[.,]\d+)?) (?:[-–aà]|to|tot|bis) (\d+(?:[.,]\d+)?)[a-zè ]*", re.IGNORECASE
)


class Number(NamedTuple):
    start: int
    # After words such as `less than`.
    value_start: int
    end: int
    # As short as it can be written: `12fm` for `12 fathoms`.
    text: str


def numbers_in(text: str) -> list[Number]:
    numbers: list[Number] = []
    for match in _NUMBER.finditer(text):
        value_start = match.start("value") if match["value"] else match.start()
        number = Number(match.start(), value_start, match.end(), _compact(match))
        if numbers and _is_range(text[numbers[-1].value_start : number.end]):
            low = numbers.pop()
            joint = text[low.end : value_start]
            number = low._replace(end=number.end, text=low.text + joint + _compact_value(match))
        numbers.append(number)
    return numbers


def is_one_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text))


def _is_range(text: str) -> bool:
    """`10 - 20` is one, but not `101 - 20`."""
    match = _RANGE.fullmatch(text)
    if not match:
        return False
    low, high = (float(end.replace(",", ".")) for end in match.groups())
    return low < high


def _compact(match: re.Match[str]) -> str:
    bound = (match["bound"] or "").title().replace(" ", "")
    return bound + _compact_value(match)


def _compact_value(match: re.Match[str]) -> str:
    value = match["value"] or match[0]
    if unit := match["unit"]:
        digits = match.string[match.start("value") : match.start("unit")].rstrip("- ")
        value = digits + _symbol(unit) + match.string[match.end("unit") : match.end()]
    return re.sub("(?<=[<>~±≤≥=]) ", "", value)


def _symbol(unit: str) -> str:
    for symbol, words in _SYMBOLS.items():
        if re.fullmatch(words, unit, re.IGNORECASE):
            return symbol
    return unit
