"""Shortens names, keeping what tells them apart, and makes them unique."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from admconv.base.errors import WriteError

# Numbers are like `12`, `12A`, `3.5` and dates. `Reef12` is two tokens, and `WP1aba859e` a word.
_NUMBER = re.compile(r"\d+(?:[-.,:/]\d+)*[A-Za-z]?(?![^\W_])")
_TOKEN = re.compile(rf"{_NUMBER.pattern}|[^\W_]*[^\W\d_]")
_FILLERS = {
    "the",
    "of",
    "at",
    "and",
    "to",
    "de",
    "du",
    "la",
    "le",
    "der",
    "die",
    "das",
    "am",
    "zur",
}
_SHORTEST_WORD = 3


@dataclass
class _Token:
    text: str
    # What stood before it.
    gap: str

    @property
    def is_number(self) -> bool:
        return bool(_NUMBER.fullmatch(self.text))

    @property
    def least(self) -> int:
        return len(self.text) if self.is_number else min(len(self.text), _SHORTEST_WORD)


def _tokens(name: str) -> list[_Token]:
    tokens, at = [], 0
    for match in _TOKEN.finditer(name):
        gap = name[at : match.start()]
        tokens.append(_Token(match[0], " " if " " in gap else gap[:1]))
        at = match.end()
    return tokens


def _gaps(tokens: list[_Token], all_gaps: bool) -> list[str]:
    """Words run together. Two numbers never do."""
    gaps = [""]
    for before, token in pairwise(tokens):
        numbers = before.is_number + token.is_number
        gaps.append(
            (token.gap or " ") if numbers == 2 else token.gap if numbers and all_gaps else ""
        )
    return gaps


def _least_length(tokens: list[_Token], all_gaps: bool) -> int:
    return sum(token.least for token in tokens) + len("".join(_gaps(tokens, all_gaps)))


def _drop_least_telling(tokens: list[_Token]) -> None:
    """Middle words go first, then the last word, then the first; numbers last, from the left."""
    words = [at for at, token in enumerate(tokens) if not token.is_number]
    long = [at for at in words if len(tokens[at].text) > 2] or words
    if len(words) == 1 and len(tokens) > 2 and _least_length(tokens[-1:], False) > 6:
        words = []
    del tokens[(long[-2] if len(long) > 2 else long[-1]) if words else 0]


@lru_cache(maxsize=1 << 12)
def shorten(name: str, limit: int) -> str:
    """`Artificial Reef 12` in ten characters is `ArtReef 12`."""
    name = " ".join(name.split())
    if len(name) <= limit or limit <= 0:
        return name[: max(limit, 0)]
    tokens = _tokens(re.sub(r"(?<=[^\W\d])'", "", name))
    tokens = [token for token in tokens if token.text.lower() not in _FILLERS] or tokens
    if len(tokens) > 2 * limit:
        tokens = tokens[:limit] + tokens[-limit:]
    if len(spaced := "".join(token.gap + token.text for token in tokens).strip()) <= limit:
        return spaced or name[:limit].strip()
    while len(tokens) > 1 and _least_length(tokens, all_gaps=False) > limit:
        _drop_least_telling(tokens)
    if len(tokens) == 1:
        return tokens[0].text[-limit:] if tokens[0].is_number else tokens[0].text[:limit]

    gaps = _gaps(tokens, all_gaps=_least_length(tokens, all_gaps=True) <= limit)
    lengths = [token.least for token in tokens]
    spare = limit - sum(lengths) - len("".join(gaps))
    # Short words are made whole first.
    for at in sorted(range(len(tokens)), key=lambda at: len(tokens[at].text)):
        more = min(spare, len(tokens[at].text) - lengths[at])
        lengths[at] += more
        spare -= more
    pieces: list[str] = []
    for token, gap, length in zip(tokens, gaps, lengths, strict=True):
        text = token.text[:length]
        # A capital shows where a word starts. ß, ÿ and µ have none in Latin-1.
        if pieces and not gap and text[0].isascii():
            text = text[0].upper() + text[1:]
        pieces.append(gap + text)
    return "".join(pieces)


def shared_start(sequences: Sequence[Sequence[str]]) -> int:
    """How many items they all begin with."""
    pairs = enumerate(zip(min(sequences, key=tuple), max(sequences, key=tuple), strict=False))
    return next((at for at, (low, high) in pairs if low != high), min(map(len, sequences)))


def _tell_apart(names: list[str], limit: int) -> list[str]:
    """Short forms, for names that shorten alike, that keep the part in which they differ."""
    folded = [name.lower() for name in names]
    start = shared_start(folded)
    shared_end = shared_start([name[start:][::-1] for name in folded])
    room = max(limit - _SHORTEST_WORD, 1)
    results = []
    for name in names:
        first, last = min(start, len(name)), len(name) - shared_end
        while 0 < last < len(name) and name[last - 1].isalnum() and name[last].isalnum():
            last += 1
        word_start = first
        while word_start and name[word_start - 1].isalnum():
            word_start -= 1
        # The whole word if there is room to reach the difference, and always a whole number.
        if first - word_start < room - 1:
            first = word_start
        while first and name[first - 1].isdigit() and name[first : first + 1].isdigit():
            first -= 1
        piece = shorten(name[first:last], room if first else limit)
        # A number that they share still tells them from others.
        for number in _NUMBER.findall(name[last:])[-1:]:
            if (spare := limit - len(number) - 1) >= min(len(piece), _SHORTEST_WORD):
                piece = f"{shorten(piece, spare)} {number}".strip()
        head = shorten(name[:first], limit - len(piece) - 1) if limit - len(piece) > 3 else ""
        results.append(
            f"{head} {piece}".strip() if head else shorten(name[:first], limit - len(piece)) + piece
        )
    return results


def _key(name: str) -> str:
    return name.strip().casefold()


def unique_names(wanted: Sequence[str], limit: int, stem: str) -> list[str]:
    """One name for each, none longer than `limit` (0 for none) and no two alike in any case.

    A name that fits is kept by the first that has it. An empty one becomes `stem` and a number.
    """
    limit = limit or 0xFFFF
    results = [""] * len(wanted)
    taken: set[str] = set()

    def claim(index: int, name: str) -> bool:
        if _key(name) and _key(name) not in taken:
            taken.add(_key(name))
            results[index] = name
        return bool(results[index])

    groups: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for index, name in enumerate(wanted):
        if _key(name) and not (len(name) <= limit and claim(index, name)):
            groups[_key(shorten(name, limit))][name].append(index)

    unplaced = []
    for group in groups.values():
        long = [name for name in group if len(name) > limit]
        alike = len(set(map(_key, long))) > 1
        apart = dict(zip(long, _tell_apart(long, limit), strict=True)) if alike else {}
        for name, indexes in group.items():
            short = shorten(apart.get(name, name), limit)
            unplaced += [(index, short) for index in indexes if not claim(index, short)]

    numbers = _Numbers(limit)
    for index, short in sorted(unplaced):
        while not claim(index, numbers.next_for(short, "-{}", 2)):
            pass
    for index in range(len(wanted)):
        while not results[index] and not claim(index, numbers.next_for(stem, "{:03}", 1)):
            pass
    return results


class _Numbers:
    """Numbered variants. Each is offered once, so that many collisions stay linear."""

    def __init__(self, limit: int) -> None:
        self._limit = limit
        self._next: dict[tuple[str, str, int], int] = {}

    def next_for(self, name: str, pattern: str, first: int) -> str:
        for digits in range(1, self._limit + 1):
            room = self._limit - len(pattern.format(10 ** (digits - 1)))
            head = name if len(name) <= room else shorten(name, room)
            counter = _key(head), pattern, digits
            number = self._next.get(counter, max(first, 10 ** (digits - 1)))
            if number < 10**digits:
                self._next[counter] = number + 1
                return head + pattern.format(number) if head else str(number)
        raise WriteError(
            f"there are too many names to tell apart in {self._limit} characters",
            hint="Raise the limit on their length.",
        )
