"""A short name in the making: which parts it has, how much of each, and how they are joined."""

from collections.abc import Sequence
from typing import Literal

from admconv.operations.naming.name_parts import Part
from admconv.operations.naming.numbers import is_one_number
from admconv.operations.naming.words import COMPASS

# Which gaps stay: all; those beside a number or after a word in capitals; those beside a number;
# or only those after one. Two numbers, and a letter that stands alone, always keep theirs.
Spacing = Literal["all", "needed", "close", "tight"]
Squeeze = tuple[Spacing, ...]
# How much is kept of each part that is kept, by its index.
Lengths = dict[int, int]


class Draft:
    def __init__(self, parts: Sequence[Part], limit: int) -> None:
        self.parts = parts
        self.limit = limit
        self.lengths: Lengths = {}
        self.spacing: Spacing = "needed"

    def take(self, wanted: Lengths, *, squeeze: Squeeze = ()) -> bool:
        """All of them, if they fit. `squeeze` has the closer spacings that they are worth."""
        trial = self.lengths | {
            at: max(length, self.lengths.get(at, 0)) for at, length in wanted.items()
        }
        if sum(trial.values()) > self.limit:
            return False
        for spacing in (self.spacing, *squeeze):
            if len(self.join(trial, spacing)) <= self.limit:
                self.lengths, self.spacing = trial, spacing
                return True
        return False

    def lengthen(self, at: int, most: int) -> None:
        """As far as there is room."""
        if at not in self.lengths:
            return
        part = self.parts[at]
        if self.lengths[at] == len(part.text):
            return
        if len(part.text) <= most and self.take({at: len(part.text)}):
            return
        if part.word not in COMPASS:
            room = self.limit - len(self.join(self.lengths, self.spacing))
            self.take({at: min(self.lengths[at] + room, len(part.text), most)})

    def finished(self) -> str:
        whole = {at: len(self.parts[at].text) for at in self.lengths}
        spacings: list[Spacing] = ["all", self.spacing, "close"]
        # A bare number stays a word of its own, as it may count outings or the parts of a route.
        if not any(self.parts[at].text[-1].isdigit() for at in whole):
            spacings.append("tight")
        for spacing in spacings:
            if len(name := self.join(whole, spacing)) <= self.limit:
                return name
        # Short words are made whole first.
        for at in sorted(whole, key=lambda at: (whole[at], at)):
            self.lengthen(at, self.limit)
        return self.join(self.lengths, self.spacing)

    def join(self, lengths: Lengths, spacing: Spacing) -> str:
        pieces, before = [], None
        for at in sorted(lengths):
            text = self.parts[at].text[: lengths[at]]
            if before is not None:
                gap = self._gap(before, at, spacing)
                # A capital shows where a word starts. ß, ÿ and µ have none in Latin-1.
                if not gap and not self.parts[before].is_number and text[0].isascii():
                    text = text[0].upper() + text[1:]
                pieces.append(gap)
            # `12 e` would pass for a unit.
            is_initial = len(text) == 1 and self.parts[at].word in COMPASS
            pieces.append(text.upper() if is_initial else text)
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
            is_tight = spacing == "tight" and right.is_number and not right.text[0].isalpha()
            return "" if is_tight else gap
        return gap if spacing == "needed" and left.text.isupper() else ""
