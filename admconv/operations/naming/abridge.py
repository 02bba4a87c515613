"""Makes one name fit a length, keeping the parts that say most."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from admconv.operations.naming.draft import Draft, Lengths, Squeeze
from admconv.operations.naming.guards import guards_of
from admconv.operations.naming.name_parts import Part, parts_of
from admconv.operations.naming.words import COMPASS, FILLERS, GENERIC, HAZARDS, NEGATIONS

_SHORTEST_WORD = 3
# A cut word that is shorter than this is hard to read.
_READABLE = 4
# A word as short as this is not cut to make room for a second one.
_SHORT_WORD = 6
_SHORTEST_BAN = len("prohib")
# No more of a name is looked at, so that the time stays linear.
_MOST_PARTS = 40
_HYPHEN_IN_CODE = re.compile(r"(?<![^ /])(?<!\d )([A-Za-z]{1,3})-(?=\d+(?![\d-]))")
_ROMAN = re.compile("(?=..)X{0,2}(?:IX|IV|V?I{0,3})")

# Parts that set a name apart from others, in lower case, each with the length that shows it.
Telling = tuple[tuple[str, int], ...]


class Context(NamedTuple):
    """What the other names of its list mean for a name."""

    # The words that much of the list has, in lower case.
    common: frozenset[str] = frozenset()
    telling: Telling = ()


ALONE = Context()


@lru_cache(maxsize=1 << 12)
def abridge(name: str, limit: int, context: Context = ALONE) -> str:
    """Empty if the name has only numbers, and none of them fits."""
    name = " ".join(name.split())
    if len(name) <= limit or limit <= 0:
        return name[: max(limit, 0)]
    parts = parts_of(name, limit)
    if not parts:
        return name[:limit].strip()
    return _Choice(parts, limit, context).name()


class _Choice:
    """Offers a name's parts to a draft, by their worth. They are known by their indexes."""

    def __init__(self, parts: Sequence[Part], limit: int, context: Context) -> None:
        self.parts = parts
        self.limit = limit
        self.common = context.common
        self.telling = dict(context.telling)
        self.draft = Draft(parts, limit)
        self.guards = list(islice(guards_of(parts), _MOST_PARTS))
        everything = range(len(parts))
        self.usable = [at for at in everything if not self._is_filler(at)] or list(everything)

    def name(self) -> str:
        spaced = self.draft.join({at: len(self.parts[at].text) for at in self.usable}, "all")
        for whole in (spaced, _HYPHEN_IN_CODE.sub(r"\1", spaced)):
            if len(whole) <= self.limit:
                return whole
        words = self._words()
        name = self._built_on(words)
        if sum(map(str.isalpha, name)) < _READABLE:
            # So few letters recall a name only if they are its first.
            return self._built_on(sorted(words))
        return name

    def _built_on(self, words: list[int]) -> str:
        """The first of the words is the main one."""
        self.draft = Draft(self.parts, self.limit)
        self._choose_essentials(words[:1])
        if words and not self.guards:
            self._choose_second_word(words[0], words[1:])
        self._fill_up(words)
        if self.guards and not self.draft.lengths:
            self.draft.take({at: self._least_of_guard(at) for at in self.guards[0].words})
        return self.draft.finished()

    def _choose_essentials(self, main: list[int]) -> None:
        """What denies, what tells it from its like, its number, its main word and its side."""
        for guard in self.guards:
            self._admit(guard.words[0])
        telling = self._telling_parts()
        asides = [at for at in telling if self._is_aside(at)]
        own = [at for at in telling if at not in asides]
        for at in own + self._labels():
            self._admit(at)
        for at in main:
            self._admit(at, squeeze=("close", "tight"))
        for at in asides[:1] + [at for at in self.usable if self._is_side(at)][:1]:
            self._admit(at)
        for at in own[:1]:
            self.draft.lengthen(at, self.limit - _SHORTEST_WORD)
        for at in main if asides else ():
            self.draft.lengthen(at, self.limit)

    def _choose_second_word(self, main: int, others: list[int]) -> None:
        """The last that is as telling as the main word, which gives up letters if it is long."""
        if len(self.parts[main].text) <= _SHORT_WORD:
            self.draft.lengthen(main, self.limit)
        peers = [at for at in others if self._rank(at) == self._rank(main)]
        near = [at for at in peers if self.parts[at].clause == self.parts[main].clause]
        if peers and sum(not self.parts[at].is_number for at in self.draft.lengths) < 3:
            # Words in capitals need a gap, which takes a letter.
            least = _SHORTEST_WORD if self.parts[main].text.isupper() else _READABLE
            self._admit(near[-1] if near else peers[0], least=least, squeeze=("close",))

    def _fill_up(self, words: list[int]) -> None:
        """The rest gets only the room that is left when the chosen words are whole."""
        for at in sorted(self.draft.lengths, key=lambda at: (len(self.parts[at].text), at)):
            self.draft.lengthen(at, self.limit)
        for at in self._telling_parts() + self._numbers():
            self._admit(at)
        main = words[0] if words else 0
        for at in sorted(words, key=lambda at: (self._rank(at), abs(at - main))):
            part = self.parts[at]
            may_be_cut = part.word in self.common and part.word not in GENERIC
            if at not in self.draft.lengths and not part.in_brackets:
                self._admit(at, least=_READABLE if may_be_cut else len(part.text))

    def _admit(self, at: int, *, least: int = _SHORTEST_WORD, squeeze: Squeeze = ()) -> None:
        """With all that it must not stand without, or not at all."""
        wanted: Lengths = {at: self._least(at, least)}
        # A guard's subject may stand in the scope of an earlier one.
        for guard in reversed(self.guards):
            if any(index in guard.scope or index in guard.words for index in wanted):
                wanted |= {index: self._least_of_guard(index) for index in guard.words}
                if guard.subject is not None:
                    wanted.setdefault(guard.subject, self._least(guard.subject, _READABLE))
        self.draft.take(wanted, squeeze=squeeze)

    def _least(self, at: int, least: int) -> int:
        part = self.parts[at]
        if part.is_number or _ROMAN.fullmatch(part.text):
            return len(part.text)
        if part.word in COMPASS:
            return len(part.text) if part.word in self.telling or least > _SHORTEST_WORD else 1
        return min(max(self.telling.get(part.word, 0), least), len(part.text), self.limit)

    def _least_of_guard(self, at: int) -> int:
        part = self.parts[at]
        is_after_negation = any(at in guard.words[1:] for guard in self.guards)
        if is_after_negation:
            return min(len(part.text), _SHORTEST_WORD)
        return len(part.text) if part.word in NEGATIONS else min(len(part.text), _SHORTEST_BAN)

    def _is_filler(self, at: int) -> bool:
        part = self.parts[at]
        # In `LA 12`, it is a code.
        is_code = part.text.isupper() and any(p.is_number for p in self.parts[at + 1 : at + 2])
        return part.word in FILLERS and not is_code and part.word not in self.telling

    def _is_side(self, at: int) -> bool:
        return self.parts[at].word in COMPASS

    def _is_aside(self, at: int) -> bool:
        """A word that may tell names apart, but not at the cost of the place's own name."""
        part = self.parts[at]
        return not part.is_number and (part.in_brackets or part.word in GENERIC)

    def _is_generic(self, at: int) -> bool:
        """`Harbour` is not in `Harbour master`, where no proper name follows it."""
        part = self.parts[at]
        if at == 0 and part.text.istitle() and len(self.parts) > 1:
            following = self.parts[1]
            if following.text.islower() and following.word not in FILLERS:
                return False
        return part.word in GENERIC

    def _rank(self, at: int) -> tuple[bool, bool, bool, bool]:
        """The lower, the more a word says of which place it is."""
        part = self.parts[at]
        is_common = part.word in self.common and part.word not in HAZARDS
        return part.in_brackets, self._is_side(at), self._is_generic(at), is_common

    def _words(self) -> list[int]:
        """The most telling first."""
        guarding = {at for guard in self.guards for at in guard.words}
        words = [at for at in self.usable if not self.parts[at].is_number and at not in guarding]
        words = [at for at in words if not self._is_label(at) and self.parts[at].word != "no"]
        return sorted(words[:_MOST_PARTS], key=self._rank)

    def _is_label(self, at: int) -> bool:
        text = self.parts[at].text
        return not self.parts[at].is_number and (len(text) == 1 or bool(_ROMAN.fullmatch(text)))

    def _numbers(self) -> list[int]:
        numbers = [at for at in self.usable if self.parts[at].is_number]
        return sorted(numbers[:_MOST_PARTS], key=lambda at: self.parts[at].in_brackets)

    def _labels(self) -> list[int]:
        """The first free number, a last one like `-001`, and a letter or numeral at either end."""
        free = [at for at in self._numbers() if not self.parts[at].in_brackets]
        free = [at for at in free if not any(at in guard.scope for guard in self.guards)]
        ends = self.usable[0], self.usable[-1]
        serial = [at for at in free[-1:] if at == ends[1] and self.parts[at].gap in ("-", "_")]
        return free[:1] + serial + [at for at in ends if self._is_label(at)]

    def _telling_parts(self) -> list[int]:
        places = {self.parts[at].word: at for at in reversed(self.usable)}
        return [places[word] for word in self.telling if word in places]
