"""Takes a name apart into words, which may be cut, and numbers, which may not."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from admconv.operations.naming.numbers import LETTER, numbers_in
from admconv.operations.naming.words import CONJUNCTIONS

# `Ankerverbot` is two words, as the first alone would say the opposite.
_WORD = re.compile(rf"{LETTER}+?(?=verbo[td]|f[oö]rbud)|{LETTER}+(?:['’]{LETTER}+)*", re.IGNORECASE)
_ELISION = re.compile(rf"\b[dl]['’](?={LETTER})", re.IGNORECASE)
_INITIALS = re.compile(rf"\b(?:{LETTER}\.){{2,}}")
_HALF_WIND = re.compile(
    r"\b(north|south|noo?rd|s[uü]d|zuid)[- ]?(east|west|oo?st|est|ouest)\b", re.IGNORECASE
)
_CLAUSE_END = re.compile(r"[,;!?()\[\]|]|\. | - ")
_LONGEST_PREFIX = 3


class Part(NamedTuple):
    text: str
    is_number: bool
    # Where it stands in the text.
    start: int
    end: int
    # What stands between it and the part before.
    gap: str = ""
    in_brackets: bool = False
    clause: int = 0

    @property
    def word(self) -> str:
        return self.text.lower()


@lru_cache(maxsize=1 << 12)
def parts_of(name: str, limit: int) -> tuple[Part, ...]:
    """A code such as `KL-104` is one number, if it is no longer than `limit`."""
    name = _ELISION.sub("", " ".join(name.split()))
    name = _INITIALS.sub(lambda initials: initials[0].replace(".", "") + " ", name)
    name = _HALF_WIND.sub(lambda wind: "".join(half[0] for half in wind.groups()).upper(), name)
    parts: list[Part] = []
    for part in split(name):
        if _ends_code(part, parts[-2:], limit):
            letters = parts.pop()
            code = letters.text + part.gap + part.text
            parts.append(letters._replace(text=code, is_number=True, end=part.end))
        else:
            parts.append(part)
    return tuple(parts)


def split(text: str) -> list[Part]:
    parts = []
    at = depth = clause = 0
    first_colon = text.find(":")
    for piece, is_number, start, end in _pieces(text):
        gap, at = text[at:start], end
        depth += sum(map(gap.count, "([")) - sum(map(gap.count, ")]"))
        depth = max(depth, 0)
        is_next_field = end > first_colon and text.startswith(":", end)
        if is_next_field or _CLAUSE_END.search(gap) or piece.lower() in CONJUNCTIONS:
            clause += 1
        parts.append(Part(piece, is_number, start, end, gap, depth > 0, clause))
    return parts


def _pieces(text: str) -> Iterator[tuple[str, bool, int, int]]:
    def words(start: int, end: int) -> Iterator[tuple[str, bool, int, int]]:
        for word in _WORD.finditer(text, start, end):
            yield word[0].replace("'", "").replace("’", ""), False, word.start(), word.end()

    at = 0
    for number in numbers_in(text):
        yield from words(at, number.start)
        yield number.text, True, number.start, number.end
        at = number.end
    yield from words(at, len(text))


def _ends_code(part: Part, before: list[Part], limit: int) -> bool:
    if not part.is_number or part.gap not in ("", "-") or not before or before[-1].is_number:
        return False
    if len(before) > 1 and not before[-1].gap:
        return False
    letters = len(before[-1].text)
    return letters <= _LONGEST_PREFIX and letters + len(part.gap + part.text) <= limit
