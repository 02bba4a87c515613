"""Pairs the items of one list with those of another, in time proportional to their number."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import islice
from typing import Generic, TypeVar

Item = TypeVar("Item")

# Of the items that share a key, only so many are tried, or a crowd would take quadratic time.
MOST_TRIED = 24


class Pairing(Generic[Item]):
    """Each step pairs some of what the steps before it left, so the surest come first."""

    def __init__(self, old: Sequence[Item], new: Sequence[Item]) -> None:
        self.old = list(old)
        self.new = list(new)
        self.pairs: list[tuple[Item, Item]] = []

    @property
    def is_done(self) -> bool:
        return not (self.old and self.new)

    def by(
        self,
        key: Callable[[Item], Hashable],
        test: Callable[[Item, Item], bool] | None = None,
    ) -> None:
        """Pairs, in their order, items that have the same key and pass the test.

        A key of None pairs with nothing.
        """
        if self.is_done:
            return
        waiting: dict[Hashable, deque[Item]] = defaultdict(deque)
        for old in self.old:
            waiting[key(old)].append(old)
        waiting.pop(None, None)
        found = []
        for new in self.new:
            queue = waiting.get(key(new)) or deque()
            for index, old in enumerate(islice(queue, MOST_TRIED)):
                if test is None or test(old, new):
                    del queue[index]
                    found.append((old, new))
                    break
        self.add(found)

    def add(self, pairs: Iterable[tuple[Item, Item]]) -> None:
        pairs = list(pairs)
        self.pairs += pairs
        old_ids = {id(old) for old, _ in pairs}
        new_ids = {id(new) for _, new in pairs}
        self.old = [old for old in self.old if id(old) not in old_ids]
        self.new = [new for new in self.new if id(new) not in new_ids]


def everything(item: object) -> bool:
    """The key that all items share."""
    return True
