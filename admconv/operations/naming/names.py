"""Shortens names, keeping what tells them apart, and makes them unique."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise

from admconv.base.errors import WriteError
from admconv.operations.naming.abridge import Context, Telling, abridge
from admconv.operations.naming.name_parts import parts_of
from admconv.operations.naming.words import FILLERS, GENERIC

# A word is common if more than this share of the long names have it, and at least so many.
_COMMON_SHARE = 1 / 3
_COMMON_COUNT = 3


def shorten(name: str, limit: int) -> str:
    """`Artificial Reef 12` in ten characters is `ArtReef 12`.

    A number is kept whole or dropped whole, so a name that is one long number comes back empty.
    """
    return abridge(name, limit)


def shared_start(sequences: Sequence[Sequence[str]]) -> int:
    """How many items they all begin with."""
    pairs = enumerate(zip(min(sequences, key=tuple), max(sequences, key=tuple), strict=False))
    return next((at for at, (low, high) in pairs if low != high), min(map(len, sequences)))


def _common_words(names: set[str], limit: int) -> frozenset[str]:
    counts: Counter[str] = Counter()
    for name in names:
        counts.update({part.word for part in parts_of(name, limit) if not part.is_number})
    often = {word for word, count in counts.items() if count > _COMMON_SHARE * len(names)}
    return frozenset(word for word in often if counts[word] >= _COMMON_COUNT)


def _tell_apart(names: list[str], limit: int) -> dict[str, Telling]:
    """For each of some names that shorten alike, the parts that others lack, the rarest first."""
    if len(names) < 2:
        return {}
    texts = {name: dict.fromkeys(part.word for part in parts_of(name, limit)) for name in names}
    counts = Counter(text for own in texts.values() for text in own)
    lengths = dict.fromkeys(counts, 0)
    for pair in pairwise(sorted(counts)):
        for text in pair:
            lengths[text] = max(lengths[text], shared_start(pair) + 1)
    result = {}
    for name, own in texts.items():
        rare = [text for text in own if counts[text] < len(names)]
        rare.sort(key=lambda text: (counts[text], text in FILLERS, text in GENERIC))
        if rare and counts[rare[0]] == 1:
            # No other has it, so it is enough.
            del rare[1:]
        result[name] = tuple((text, lengths[text]) for text in rare[:limit])
    return result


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

    common = _common_words({name for name in wanted if len(name) > limit}, limit)
    groups: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    first_tries: dict[str, str] = {}
    for index, name in enumerate(wanted):
        if _key(name) and not (len(name) <= limit and claim(index, name)):
            first_tries[name] = abridge(name, limit, Context(common))
            groups[_key(first_tries[name])][name].append(index)

    unplaced = []
    fitting = set(taken)
    for key, group in groups.items():
        rivals = [name for name in group if len(name) > limit]
        apart = _tell_apart([*rivals, key] if key in fitting else rivals, limit)
        for name, indexes in group.items():
            context = Context(common, apart.get(name, ()))
            short = abridge(name, limit, context) if context.telling else first_tries[name]
            unplaced += [(index, context) for index in indexes if not claim(index, short)]

    numbers = _Numbers(limit, stem)
    for index, context in sorted(unplaced):
        while not claim(index, numbers.variant(wanted[index], context)):
            pass
    for index in range(len(wanted)):
        while not results[index] and not claim(index, numbers.nameless()):
            pass
    return results


class _Numbers:
    """Numbered names. Each is offered once, so that many collisions stay linear."""

    def __init__(self, limit: int, stem: str) -> None:
        self._limit = limit
        self._stem = stem
        self._next: dict[tuple[str, int], int] = {}

    def variant(self, name: str, context: Context) -> str:
        """`Reef-2`, but `Reef 12#2`, as `12-2` would be another number."""
        for digits in range(1, self._limit - 1):
            head = abridge(name, self._limit - digits - 1, context)
            if not head:
                break
            parts = parts_of(head, self._limit)
            head += "#" if parts and parts[-1].is_number else "-"
            if number := self._take(head, digits, first=2):
                return f"{head}{number}"
        return self.nameless()

    def nameless(self) -> str:
        for digits in range(1, self._limit + 1):
            room = self._limit - max(digits, 3)
            head = self._stem if len(self._stem) <= room else abridge(self._stem, room)
            if number := self._take(head, digits, first=1):
                return f"{head}{number:03}" if head else str(number)
        raise WriteError(
            f"there are too many names to tell apart in {self._limit} characters",
            hint="Raise the limit on their length.",
        )

    def _take(self, head: str, digits: int, first: int) -> int | None:
        """The next number of so many digits to follow `head`, if one is left."""
        counter = _key(head), digits
        number: int = self._next.get(counter, max(first, 10 ** (digits - 1)))
        if number >= 10**digits:
            return None
        self._next[counter] = number + 1
        return number
