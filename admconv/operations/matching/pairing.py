"""Finds each item's counterpart among many others, by a key or by distance, in linear time."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import islice, product
from math import dist, floor
from typing import Generic, TypeVar

from admconv.model import Waypoint
from admconv.model.geometry import Vector, distance, in_space
from admconv.model.grid import spot

Item = TypeVar("Item")

# Of the items that share a key or a cube, only so many are tried, or the time would be quadratic.
_MOST_TRIED = 24
# Places on one spot of a plotter's grid are closer than this, in metres.
_SPOT_SIZE = 0.02


class Pairing(Generic[Item]):
    """Pairs the items of an old list with those of a new one, each at most once.

    Each call of `by` moves some items from `old` and `new` to `pairs`, and the next works on those
    that are left. So a caller applies its surest rule first.
    """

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
        """Pair, in their order, the items that have the same key and pass `test(old, new)`.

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
            candidates = waiting.get(key(new))
            if not candidates:
                continue
            for index, old in enumerate(islice(candidates, _MOST_TRIED)):
                if test is None or test(old, new):
                    del candidates[index]
                    found.append((old, new))
                    break
        self.add(found)

    def add(self, pairs: Iterable[tuple[Item, Item]]) -> None:
        """Record these pairs of an old and a new item, and take them out of `old` and `new`."""
        pairs = list(pairs)
        self.pairs += pairs
        old_ids = {id(old) for old, _ in pairs}
        new_ids = {id(new) for _, new in pairs}
        self.old = [old for old in self.old if id(old) not in old_ids]
        self.new = [new for new in self.new if id(new) not in new_ids]


def same_key(item: object) -> bool:
    """Return one key for all items, so that any of them may pair with any other."""
    return True


class Nearby(Generic[Item]):
    """An index of items by their positions, which finds the nearest one within `metres`.

    It files them in cubes of space, so the date line and the poles are no special cases.
    """

    def __init__(self, metres: float) -> None:
        self._metres = metres
        self._radius = max(metres, _SPOT_SIZE)
        self._cube_size = 2 * self._radius
        self._cubes: dict[Hashable, list[tuple[Vector, Waypoint, Item]]] = defaultdict(list)

    def add(self, point: Waypoint, item: Item, key: Hashable = None) -> None:
        """File an item at the position of `point`. Only a search with the same `key` finds it."""
        (vector,) = in_space([point.latitude], [point.longitude])
        cube = tuple(floor(axis / self._cube_size) for axis in vector)
        self._cubes[key, cube].append((vector, point, item))

    def nearest(self, point: Waypoint, key: Hashable = None, remove: bool = False) -> Item | None:
        """Return the item nearest to `point`, or None if none is near enough.

        Of items on one position it returns the last that was added. `remove` takes it out.
        """
        (vector,) = in_space([point.latitude], [point.longitude])
        shortest, best = self._radius, None
        for cube in self._cubes_around(vector):
            entries = self._cubes.get((key, cube))
            if not entries:
                continue
            for from_end, (other, _, _) in enumerate(islice(reversed(entries), _MOST_TRIED), 1):
                chord = dist(vector, other)
                if chord < shortest:
                    shortest, best = chord, (entries, -from_end)
        if best is None:
            return None
        entries, index = best
        _, found, item = entries[index]
        if metres_between(point, found) > self._metres:
            return None
        if remove:
            del entries[index]
        return item

    def _cubes_around(self, vector: Vector) -> Iterator[tuple[int, ...]]:
        """Return the eight cubes that hold all that is within the radius of `vector`."""
        starts = [floor((axis - self._radius) / self._cube_size) for axis in vector]
        return product(*[(start, start + 1) for start in starts])


def metres_between(one: Waypoint, other: Waypoint) -> float:
    """Return the distance between two places, which is 0 on one spot of a plotter's grid."""
    if spot(one) == spot(other):
        return 0.0
    return distance((one.latitude, one.longitude), (other.latitude, other.longitude))
