"""What a single cell looks like."""

import re
from collections.abc import Sequence

from admconv.base.errors import ReadError
from admconv.text.coordinates import Axis, parse_angle, tidy
from admconv.text.pairs import find_position, split_position
from admconv.text.quantities import parse_quantity
from admconv.text.times import parse_time

# A spreadsheet's error in any language, or a program's word for nothing.
EMPTY_TEXT = re.compile(
    r"#[^\d\s]\S*[!?]|#[A-Z]{1,2}/[A-Z]{1,4}|#NV|#{3,}|(?:Err|Fehler):\d{3}|[Nn]/[Aa]|n\.a\.|NaN|nan|NULL|null"
)
# Also these, where they cannot be a name.
_EMPTY_VALUES = {"", "-", "--", "?", "#", "na", "none", "unknown"}
_FORMULA = re.compile(r"'*(?:[\t\r]|\s*[=+\-@])")
_NUMBER = re.compile(r"[+\-−]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?")
_WHOLE = re.compile(r"[A-Z]? ?[+-]?\d{1,3}(?:[.,]0*)? ?[°']? ?[A-Z]?")
_SIXTIETHS = re.compile(r"-?(\d*[.,]?\d*) ?['\"]? ?[A-Z]?")


def guard(text: str) -> str:
    """Keeps a spreadsheet from running a text as a formula, in a way that can be undone."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def is_empty(cell: str) -> bool:
    text = cell.strip()
    return text.lower() in _EMPTY_VALUES or bool(EMPTY_TEXT.fullmatch(text))


def has_digit(cell: str) -> bool:
    return bool(re.search(r"\d", cell)) and not EMPTY_TEXT.fullmatch(cell.strip())


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell.strip()[:100]))


def are_plain_numbers(texts: Sequence[str], also: str = "") -> bool:
    """Whether a column has only digits, points and signs. This is quicker than any pattern."""
    return (
        not "".join(texts)
        .encode("utf-8", "replace")
        .translate(None, b"0123456789.+-" + also.encode())
    )


def starts_like_angle(cell: str) -> bool:
    return bool(re.match(r"\W*[NSEWO]?\W*\d", cell[:20]))


def is_whole(cell: str) -> bool:
    """Whole degrees or minutes, perhaps with a mark or a letter."""
    return bool(_WHOLE.fullmatch(tidy(cell[:30])))


def is_sixtieths(cell: str) -> bool:
    found = _SIXTIETHS.fullmatch(tidy(cell[:30]))
    return bool(found and is_number(found[1]) and float(found[1].replace(",", ".")) <= 60)


def letter_in(cell: str) -> str:
    """The hemisphere that a coordinate is marked with."""
    found = re.fullmatch(r"[^A-Z]*([NSEWO])[^A-Z]*", tidy(cell[:100]))
    is_exponent = re.search(r"\d[eE][+-]\d", cell)
    return found[1] if found and re.search(r"\d", cell) and not is_exponent else ""


def is_angle(cell: str, axis: Axis) -> bool:
    try:
        return abs(parse_angle(cell, axis)) <= (90 if axis == "latitude" else 360)
    except ReadError as error:
        # What an option can settle is still an angle.
        return "--assume" in error.hint


def is_position(cell: str) -> bool:
    try:
        latitude, longitude = split_position(cell)
    except ReadError:
        found = find_position(cell)
        return bool(found and found.start == 0 and found.order_is_known)
    as_given = is_angle(latitude, "latitude") and is_angle(longitude, "longitude")
    return as_given or (is_angle(longitude, "latitude") and is_angle(latitude, "longitude"))


def is_wkt(cell: str) -> bool:
    return bool(
        re.match(r"(?i)\s*(srid=\d+;)?(multi)?(point|linestring|polygon) ?z?m? ?(\(|empty)", cell)
    )


def is_quantity(cell: str, attribute: str) -> bool:
    try:
        parse_quantity(cell, attribute)
    except ValueError:
        return False
    return True


def is_date(cell: str) -> bool:
    try:
        parse_time(cell, lambda: "dmy" if re.match(r"\s*(1[3-9]|[23]\d)\D", cell) else "mdy")
    except ValueError:
        return False
    return True


def is_clock(cell: str) -> bool:
    return bool(re.fullmatch(r"\s*\d\d?:\d\d\S*( [AP]M)?", cell))


def is_words(cell: str) -> bool:
    """Text that a person might call something by."""
    if not re.search(r"[^\W\d]", cell) or re.search(
        r"://|\.(?:jpe?g|png|gif|pdf|html?)$|<\w+[ />]", cell
    ):
        return False
    is_flag = cell.lower() in ("true", "false", "yes", "no")
    is_value = is_quantity(cell, "depth") or is_date(cell) or is_clock(cell) or is_wkt(cell)
    return not (is_flag or is_value or is_position(cell) or ("°" in cell and letter_in(cell)))
