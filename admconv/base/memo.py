"""A bounded cache that is cheap enough to call for each value of a column."""

from collections.abc import Callable
from typing import TypeVar

K = TypeVar("K")
V = TypeVar("V")

_MAX_ENTRIES = 1 << 16


class Memo(dict[K, V]):
    """A dict in which `memo[key]` calls `compute(key)` the first time, and keeps the result.

    A hit is a plain dict lookup, with no Python call. When the dict is full, it is emptied.
    """

    def __init__(self, compute: Callable[[K], V]) -> None:
        super().__init__()
        self._compute = compute

    def __missing__(self, key: K) -> V:
        if len(self) >= _MAX_ENTRIES:
            self.clear()
        value = self[key] = self._compute(key)
        return value
