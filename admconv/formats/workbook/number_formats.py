"""Turns a cell's value into the text that a person means by it, with all its digits.

A number format can be part of that meaning: `00°00.000"N"`, `0 "ft"`, `-0.0`, `mm:ss.0` or `000`.
Its marks are added, but a value is never rounded as a spreadsheet would show it.
"""

import operator
import re
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from admconv.text.printing import number_text

Value = str | bool | int | float | datetime | date | time | timedelta

# `"ft"`, `\N`, `[Red]`, padding such as `_)`, a keyword, or any one character.
_TOKEN = re.compile(r'"[^"]*"|\\.|\[[^\]]*\]|[_*].|General|AM/PM|.', re.IGNORECASE | re.DOTALL)
# `[<0]`, `[>=1.5]`
_CONDITION = re.compile(r"\[([<>]=?|=)(-?\d+(?:\.\d+)?)\]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
}
_MINUSES = "-−–"
_LETTER_OR_MARK = re.compile(r"[^\W\d_]|[°º˚'\"′″’]")
_DEGREE_SIGN = re.compile("[°º˚]")
# `N` or `West`, as a word of its own.
_HEMISPHERE = re.compile(r"(?<![^\W\d_º])(?:[NSEWO]|(?i:north|south|east|west))(?![^\W\d_º])")

# Day 0 of Excel's two calendars. A date just after it is a count of hours, such as 27:30:36.
_DAY_ZERO = {1900: datetime.fromisoformat("1899-12-31"), 1904: datetime.fromisoformat("1904-01-01")}
_FULL_CIRCLE = timedelta(hours=360)


class _Section:
    """One of a format's parts between semicolons, such as that for values below zero."""

    def __init__(self, tokens: list[str]) -> None:
        self.condition = next(filter(None, map(_CONDITION.fullmatch, tokens)), None)
        # The literal texts before, between and after its codes and its places for whole digits.
        self.texts = [""]
        # How many of those places show a zero if they have no digit.
        self.zeros = 0
        # The letters for parts of a date or a time, the signs that scale a number, and `@`.
        self.codes = ""
        self._is_past_point = False
        for token in tokens:
            self._add(token)
        start = self.texts[0].lstrip()
        self.has_plus = start.startswith("+")
        self.has_minus = start.startswith(tuple(_MINUSES))
        if self.has_minus:
            self.texts[0] = start.lstrip(_MINUSES)
        words = "".join(self.texts)
        is_exponent = re.search("(?i)e[+-]", words)
        self.has_words = bool(_LETTER_OR_MARK.search(words)) and not is_exponent
        self.has_degrees = bool(_DEGREE_SIGN.search(words))
        self.hemisphere = "".join(word[0].upper() for word in _HEMISPHERE.findall(words))
        # Excel takes a typed 27:30.6 for minutes and seconds.
        self.is_minutes = bool(re.fullmatch("m[^h]*s", self.codes))
        self.is_number = not self.codes and len(self.texts) > 1

    def _add(self, token: str) -> None:
        if token in ("0", "#", "?") or token.lower() == "general":
            if not self._is_past_point:
                self.texts.append("")
                if token == "0":
                    self.zeros += 1
        elif token == ".":
            self._is_past_point = True
        elif re.fullmatch(r"(?i)[ymdhs%/@]|\[(h+|m+|s+)\]", token):
            self.codes += token.strip("[]").lower()
            self.texts.append("")
        elif token[0] in '"\\':
            self.texts[-1] += token[1:-1] if token[0] == '"' else token[1:]
        elif len(token) == 1 and token != ",":
            self.texts[-1] += token

    @property
    def has_marks(self) -> bool:
        """Whether it adds words to a number, or makes an angle of a time."""
        if self.codes and set(self.codes) <= set("hms"):
            return self.is_minutes or self.has_degrees or bool(self.hemisphere)
        return self.is_number and self.has_words

    def with_words(self, digits: str) -> str:
        """Return a number among the section's texts: `2730.6` in `00°00.0"N"` is `27°30.6N`."""
        whole, point, fraction = digits.partition(".")
        before, *between, after = self.texts
        whole = whole.zfill(len(between) + 1 if any(between) else self.zeros)
        # Each place takes one digit from the right, and the first place all that are left.
        left = len(whole) - len(between)
        rest = "".join(text + digit for text, digit in zip(between, whole[left:], strict=True))
        return f"{before}{whole[:left]}{rest}{point}{fraction}{after}".strip()


class NumberFormat:
    """A format code, with sections for positive values, negative ones, zero and texts."""

    def __init__(self, code: str) -> None:
        self.code = code
        parts: list[list[str]] = [[]]
        for token in _TOKEN.findall(code):
            if token == ";":
                parts.append([])
            else:
                parts[-1].append(token)
        self._sections = [_Section(tokens) for tokens in parts[:3]]
        self._for_texts = _Section(parts[-1])
        signed = self._sections[:2]
        changes_sign = self._sign(1) == "-" or self._sign(-1) == ""
        self.marks_numbers = changes_sign or any(section.has_marks for section in signed)
        self.pads_numbers = any(section.is_number and section.zeros > 1 for section in signed)
        has_marks = self._for_texts.has_words or self._for_texts.has_minus
        self.marks_texts = self._for_texts.codes == "@" and has_marks

    def of_number(self, digits: str) -> str:
        """Return a number with the format's sign, words and leading zeros."""
        value = float(digits)
        section = self._section_for(value)
        if not section.is_number:
            return digits
        sign, digits = self._sign(value), digits.lstrip("-")
        if section.has_words:
            return sign + section.with_words(digits)
        if digits.isdecimal() and not sign:
            return digits.zfill(section.zeros)
        return sign + digits

    def of_duration(self, duration: timedelta) -> str:
        """Return hours, minutes and seconds, as a time of day or as an angle: `27°30'36"N`."""
        section = self._section_for(duration.total_seconds())
        minutes, rest = divmod(abs(duration), timedelta(minutes=1))
        seconds = f"{rest.total_seconds():09.6f}".rstrip("0").rstrip(".")
        parts = [minutes] if section.is_minutes else divmod(minutes, 60)
        texts = [*(f"{part:02}" for part in parts), seconds]
        if section.has_degrees:
            joined = "".join(map(operator.add, texts, "°'\""))
        else:
            joined = ":".join(texts)
        return self._sign(duration.total_seconds()) + joined + section.hemisphere

    def of_text(self, text: str) -> str:
        """Return a number that is stored as a text with the format's marks: `27.51S` for `@"S"`.

        Any other text stays as it is, as a column's format is also that of its title.
        """
        if not self.marks_texts or not re.search(r"\d", text) or re.search(r"[^\W\d_º]", text):
            return text
        section = self._for_texts
        if section.has_minus:
            text = "-" + text.strip().lstrip(_MINUSES)
        return f"{section.texts[0]}{text}{section.texts[-1]}".strip()

    def _section_for(self, value: float) -> _Section:
        first, *others = self._sections
        if not first.condition:
            return others[0] if value < 0 and others else first
        for section in self._sections:
            if not section.condition:
                return section
            comparison, bound = section.condition.groups()
            if _COMPARISONS[comparison](value, float(bound)):
                return section
        return first

    def _sign(self, value: float) -> str:
        """Return the minus that a value is meant to have, or nothing.

        A format may give it one, as `-0.0` does. A section for negative values may replace theirs
        with a letter or a plus, but not with red or brackets alone.
        """
        first, section = self._sections[0], self._section_for(value)
        if section.has_minus:
            return "-"
        if value >= 0:
            return ""
        # `-0.0;0.0` turns every sign round.
        is_turned = first.has_minus and not first.condition
        is_among_words = section.is_number and section.has_words and "-" in section.texts[0]
        is_replaced = section.hemisphere or section.has_plus or is_turned or is_among_words
        return "" if is_replaced and len(self._sections) > 1 else "-"


PLAIN = NumberFormat("")


@lru_cache(maxsize=1024)
def meaningful_format(code: str) -> NumberFormat | None:
    """Return the format with this code, or None if it adds nothing to any value."""
    format = NumberFormat(code)
    return format if format.marks_numbers or format.pads_numbers or format.marks_texts else None


def code_behind(shown: str, is_time: bool) -> str:
    r"""Return a format that shows a number or a time like this: `82,75°W` gives `#\°\W;#\°\W`."""
    pieces = re.split(r"(\d+(?:[.,\xa0\u202f]\d+)*)", shown.strip())
    texts, numbers = pieces[::2], pieces[1::2]
    if is_time:
        is_minutes = len(numbers) == 2 and not numbers[-1].isdecimal()
        codes = ["mm", "ss"] if is_minutes else ["[h]", "mm", "ss"]
    else:
        wholes = [re.split(r"\D", number)[0] for number in numbers]
        codes = ["0" * len(whole) for whole in wholes]
        if codes and not wholes[0].startswith("0"):
            codes[0] = "#"
    code = "".join(map(operator.add, map(literal, texts), [*codes[: len(numbers)], ""]))
    return f"{code};{code}"


def literal(text: str) -> str:
    """Return the part of a format code that shows this text."""
    return "".join(f"\\{character}" for character in text)


def cell_text(value: Value, format: NumberFormat | None = None) -> str:
    """Return a value as a text, with whatever its format adds."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float | int):
        # A spreadsheet has 15 digits, and what lies beyond them is noise.
        digits = f"{value:.15g}"
        if "e" in digits:
            digits = number_text(float(digits))
        return format.of_number(digits) if format else digits
    format = format or PLAIN
    if isinstance(value, str):
        return format.of_text(value)
    duration = _as_duration(value)
    return str(value) if duration is None else format.of_duration(duration)


def _as_duration(value: date | time | timedelta) -> timedelta | None:
    """Return the hours that a value stands for, or None if it is a real date."""
    if isinstance(value, timedelta):
        return value
    if isinstance(value, time):
        return datetime.combine(date.min, value) - datetime.combine(date.min, time())
    # Midnight on the first of January 1900 is a database's word for no date.
    if isinstance(value, datetime) and value.year in _DAY_ZERO and value.time() != time():
        duration = value - _DAY_ZERO[value.year]
        return duration if duration <= _FULL_CIRCLE else None
    return None
