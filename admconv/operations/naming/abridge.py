"""Makes one name fit a length, keeping the parts that say most."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal

from admconv.operations.naming.name_parts import Part, is_one_number, parts_of

_FILLER = re.compile(
    "the|of|at|and|to|in|on|de|del|di|du|la|le|et|ou|der|die|das|am|zur|und|van|het", re.IGNORECASE
)
# Many names end in one of these, so it says less than the words before it. A hazard does not.
_COMMON_ENDING = re.compile(
    "(?:bay|beach|canyon|cove|harbou?r|island|park|point|project|terminal)s?",
    re.IGNORECASE,
)
_SHORTEST_WORD = 3
_HYPHEN_IN_CODE = re.compile(r"(?<![^ /])(?<!\d )([A-Za-z]{1,3})-(?=\d+(?![\d-]))")

# Parts that set a name apart from others, in lower case, each with the length that shows it.
Telling = tuple[tuple[str, int], ...]
# Which gaps stay: all; those beside a number or after a word in capitals; those beside a number;
# or only those after one. Two numbers, and a letter that stands alone, always keep theirs.
Spacing = Literal["all", "needed", "close", "tight"]


@lru_cache(maxsize=1 << 12)
def abridge(name: str, limit: int, telling: Telling = ()) -> str:
    """Empty if the name has only numbers, and none of them fits."""
    name = " ".join(name.split())
    if len(name) <= limit or limit <= 0:
        return name[: max(limit, 0)]
    parts = parts_of(name, limit)
    if not parts:
        return name[:limit].strip()
    draft = _Draft(parts, limit, dict(telling))
    spaced = draft.spaced()
    for whole in (spaced, _HYPHEN_IN_CODE.sub(r"\1", spaced)):
        if len(whole) <= limit:
            return whole
    return draft.cut()


class _Draft:
    """A name in the making. Its parts are known by their indexes."""

    def __init__(self, parts: Sequence[Part], limit: int, telling: dict[str, int]) -> None:
        self.parts = parts
        self.limit = limit
        self.telling = telling
        # How much is kept of each part that is kept.
        self.lengths: dict[int, int] = {}
        self.spacing: Spacing = "needed"
        everything = range(len(parts))
        self.usable = [at for at in everything if not self._is_filler(at)] or list(everything)

    def _is_filler(self, at: int) -> bool:
        word = self.parts[at].text
        # In `LA 12`, it is a code.
        is_code = word.isupper() and any(part.is_number for part in self.parts[at + 1 : at + 2])
        return not is_code and word.lower() not in self.telling and bool(_FILLER.fullmatch(word))

    def spaced(self) -> str:
        return self._join({at: len(self.parts[at].text) for at in self.usable}, "all")

    def cut(self) -> str:
        """As many parts as fit at their least, made longer while there is room."""
        telling = self._telling_parts()
        self._admit(telling + self._labels())
        self._lengthen(telling[:1], self.limit - _SHORTEST_WORD)
        self._admit(self._others())
        whole = {at: len(self.parts[at].text) for at in self.lengths}
        for spacing in ("all", self.spacing, "close"):
            if self._room(whole, spacing) >= 0:
                return self._join(whole, spacing)
        # Short words are made whole first.
        self._lengthen(sorted(whole, key=lambda at: (whole[at], at)), self.limit)
        return self._join(self.lengths, self.spacing)

    def _telling_parts(self) -> list[int]:
        places = {self.parts[at].text.lower(): at for at in reversed(self.usable)}
        return [places[text] for text in self.telling if text in places]

    def _numbers(self) -> list[int]:
        numbers = [at for at in self.usable if self.parts[at].is_number]
        return sorted(numbers, key=lambda at: self.parts[at].in_brackets)

    def _labels(self) -> list[int]:
        """The first number, and a letter that stands alone at either end."""
        ends = self.usable[0], self.usable[-1]
        return self._numbers()[:1] + [at for at in ends if len(self.parts[at].text) == 1]

    def _others(self) -> list[int]:
        """By their worth: the first word, numbers from the end, the last word, the rest."""
        parts = self.parts
        words = [at for at in self.usable if not parts[at].is_number and len(parts[at].text) > 1]
        words = [at for at in words if not parts[at].in_brackets] or words
        if len(words) > 2 and _COMMON_ENDING.fullmatch(parts[words[-1]].text):
            words.pop()
        return words[:1] + self._numbers()[::-1] + words[-1:] + words[1:]

    def _admit(self, candidates: list[int]) -> None:
        for at in candidates[: 2 * self.limit]:
            trial = {at: self._least(at)} | self.lengths
            if self._room(trial, self.spacing) >= 0:
                self.lengths = trial
            elif self._is_first_word(at) and self._room(trial, "tight") >= 0:
                self.lengths, self.spacing = trial, "tight"

    def _lengthen(self, indexes: list[int], most: int) -> None:
        for at in indexes:
            if at in self.lengths:
                wanted = min(len(self.parts[at].text), most) - self.lengths[at]
                self.lengths[at] += max(min(wanted, self._room(self.lengths, self.spacing)), 0)

    def _is_first_word(self, at: int) -> bool:
        has_word = any(not self.parts[chosen].is_number for chosen in self.lengths)
        return not has_word and not self.parts[at].is_number

    def _least(self, at: int) -> int:
        part = self.parts[at]
        if part.is_number:
            return len(part.text)
        needed = max(self.telling.get(part.text.lower(), 0), _SHORTEST_WORD)
        return min(needed, len(part.text), self.limit)

    def _room(self, lengths: dict[int, int], spacing: Spacing) -> int:
        return self.limit - len(self._join(lengths, spacing))

    def _join(self, lengths: dict[int, int], spacing: Spacing) -> str:
        pieces, before = [], None
        for at in sorted(lengths):
            text = self.parts[at].text[: lengths[at]]
            if before is not None:
                gap = self._gap(before, at, spacing)
                # A capital shows where a word starts. ß, ÿ and µ have none in Latin-1.
                if not gap and not self.parts[before].is_number and text[0].isascii():
                    text = text[0].upper() + text[1:]
                pieces.append(gap)
            pieces.append(text)
            before = at
        return "".join(pieces)

    def _gap(self, before: int, at: int, spacing: Spacing) -> str:
        left, right = self.parts[before], self.parts[at]
        dropped = self.parts[before + 1 : at]
        # A hyphen also stays when only the end of the word before it went.
        kept = ("", "-", "/", "_", "&") if not dropped else ("-",)
        gap = right.gap if right.gap in kept and not any(part.gap for part in dropped) else " "
        if left.is_number and right.is_number:
            if right.text[0].isalpha() and gap:
                return gap
            # `12` and `1/2` are not twelve and a half.
            return ";" if is_one_number(f"{left.text} {right.text}") else " "
        is_letter = any(len(part.text) == 1 and not part.is_number for part in (left, right))
        if spacing == "all" or is_letter or right.text[0] in "-+.":
            return gap
        if left.is_number or right.is_number:
            return "" if spacing == "tight" and right.text[0].isdigit() else gap
        return gap if spacing == "needed" and left.text.isupper() else ""
