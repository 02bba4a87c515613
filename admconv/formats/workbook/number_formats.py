"""Number formats that give a value its meaning: `00°00.000"N"`, `0 "ft"`, `mm:ss.0` or `000`."""

import operator
import re
from datetime import timedelta
from functools import lru_cache

_TOKEN = re.compile(r'"[^"]*"|\\.|\[[^\]]*\]|[_*].|General|AM/PM|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[([<>]=?|=)(-?\d+(?:\.\d+)?)\]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
}
_DIGITS = ("0", "#", "?")
_MEANINGFUL = re.compile(r"[^\W\d_]|[°º˚'\"′″’]")
_HEMISPHERE = re.compile(r"(?<![^\W\d_º])[NSEWO](?![^\W\d_º])")


class _Section:
    """The part of a format that is for some values, as for those below zero."""

    def __init__(self, tokens: list[str]) -> None:
        self.condition = next(filter(None, map(_CONDITION.fullmatch, tokens)), None)
        # The texts before, between and after the digits of the whole number.
        self.texts = [""]
        self.zeros = 0
        # The letters that stand for parts of a date or a time, and the signs that scale a number.
        self.codes = ""
        self._has_point = False
        for token in tokens:
            self._add(token)
        self.words = "".join(self.texts)

    def _add(self, token: str) -> None:
        if token in _DIGITS or token.lower() == "general":
            if not self._has_point:
                self.texts.append("")
                self.zeros += token == "0"
        elif token == ".":
            self._has_point = True
        elif re.fullmatch(r"(?i)[ymdhs%/@]|\[(h+|m+|s+)\]", token):
            self.codes += token.strip("[]").lower()
        elif token[0] in '"\\':
            self.texts[-1] += token[1:-1] if token[0] == '"' else token[1:]
        elif len(token) == 1 and token != ",":
            self.texts[-1] += token

    @property
    def is_minutes(self) -> bool:
        return self.codes.startswith("m") and self.codes.endswith("s") and "h" not in self.codes

    @property
    def has_words(self) -> bool:
        is_exponent = re.search("(?i)e[+-]", self.words)
        return bool(_MEANINGFUL.search(self.words)) and not is_exponent

    @property
    def says_more(self) -> bool:
        if self.codes:
            return set(self.codes) <= set("hms") and (self.has_words or self.is_minutes)
        return len(self.texts) > 1 and (self.has_words or self.zeros > 1)

    def dress(self, digits: str) -> str:
        """The whole number's last digits go between the texts, one to each place."""
        whole, point, fraction = digits.partition(".")
        before, *between, after = self.texts
        whole = whole.zfill(len(between) + 1 if any(between) else self.zeros)
        spare = len(whole) - len(between)
        rest = "".join(text + digit for text, digit in zip(between, whole[spare:], strict=True))
        return f"{before}{whole[:spare]}{rest}{point}{fraction}{after}".strip()

    def sign(self, is_negative: bool, is_for_negatives: bool) -> str:
        """Red or brackets alone do not replace a minus, but a letter does."""
        is_said = is_for_negatives and (_HEMISPHERE.search(self.words) or "-" in self.texts[0])
        return "-" if is_negative and not is_said else ""


class NumberFormat:
    """It never rounds as a spreadsheet would: it only adds what the format says."""

    def __init__(self, code: str) -> None:
        parts: list[list[str]] = [[]]
        for token in _TOKEN.findall(code):
            if token == ";":
                parts.append([])
            else:
                parts[-1].append(token)
        self._sections = [_Section(tokens) for tokens in parts[:3]]
        self.says_more = any(section.says_more for section in self._sections[:2])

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

    def of_number(self, digits: str) -> str:
        section = self._section_for(float(digits))
        if section.codes or not section.says_more:
            return digits
        if not section.has_words:
            return digits.zfill(section.zeros) if digits.isdecimal() else digits
        sign = section.sign(digits.startswith("-"), len(self._sections) > 1)
        return sign + section.dress(digits.lstrip("-"))

    def of_span(self, span: timedelta) -> str:
        """Hours, minutes and seconds, which may be a time of day or an angle."""
        section = self._section_for(span.total_seconds())
        sign = section.sign(span < timedelta(0), len(self._sections) > 1)
        minutes, rest = divmod(abs(span), timedelta(minutes=1))
        seconds = f"{rest.total_seconds():09.6f}".rstrip("0").rstrip(".")
        # Excel takes a typed 27:30.6 for minutes and seconds.
        parts = [minutes] if section.is_minutes else divmod(minutes, 60)
        texts = [*(f"{part:02}" for part in parts), seconds]
        letters = "".join(_HEMISPHERE.findall(section.words))
        if re.search("[°º˚]", section.words):
            return sign + "".join(map(operator.add, texts, "°'\"")) + letters
        return sign + ":".join(texts) + letters


@lru_cache(maxsize=1024)
def telling_format(code: str) -> NumberFormat | None:
    """None for a format that says no more than its value does."""
    format = NumberFormat(code)
    return format if format.says_more else None


def code_behind(shown: str, is_time: bool) -> str:
    """The format that makes a value look like this."""
    shown, has_minus = re.subn("^[-−]", "", shown.strip())
    pieces = re.split(r"(\d+(?:[.,\xa0\u202f]\d+)*)", shown)
    texts, numbers = pieces[::2], pieces[1::2]
    if is_time:
        is_minutes = len(numbers) == 2 and not numbers[-1].isdecimal()
        codes = ["mm", "ss"] if is_minutes else ["[h]", "mm", "ss"]
    else:
        wholes = [re.split(r"\D", number)[0] for number in numbers]
        codes = ["0" * len(whole) for whole in wholes]
        if codes and not wholes[0].startswith("0"):
            codes[0] = "#"
    escaped = ["".join(f"\\{character}" for character in text) for text in texts]
    code = "".join(map(operator.add, escaped, [*codes[: len(numbers)], ""]))
    return code if has_minus else f"{code};{code}"
