"""Finds the nearest of many places, within a distance."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from itertools import islice, product
from math import dist, floor
from typing import Generic, TypeVar

from admconv.model import Waypoint
from admconv.model.geometry import Vector, distance, in_space
from admconv.model.grid import spot
from admconv.operations.matching.pairing import MOST_TRIED

Item = TypeVar("Item")

# Places on one spot of a plotter's grid are closer than this, in metres.
_ONE_SPOT = 0.02


def metres_between(one: Waypoint, other: Waypoint) -> float:
    if spot(one) == spot(other):
        return 0.0
    return distance((one.latitude, one.longitude), (other.latitude, other.longitude))


class Nearby(Generic[Item]):
    """Keeps items in cubes of space, which know no date line and no pole."""

    def __init__(self, metres: float) -> None:
        self._metres = metres
        self._reach = max(metres, _ONE_SPOT)
        self._cubes: dict[Hashable, list[tuple[Vector, Waypoint, Item]]] = defaultdict(list)

    def add(self, point: Waypoint, item: Item, label: Hashable = None) -> None:
        """It is found only under the same `label`."""
        (vector,) = in_space([point.latitude], [point.longitude])
        cube = tuple(floor(axis / (2 * self._reach)) for axis in vector)
        self._cubes[label, cube].append((vector, point, item))

    def nearest(self, point: Waypoint, label: Hashable = None, take: bool = False) -> Item | None:
        """With `take`, the item is not found again. Of equals, the last that was added."""
        (vector,) = in_space([point.latitude], [point.longitude])
        least, best = self._reach, None
        for cube in self._cubes_around(vector):
            entries = self._cubes.get((label, cube))
            if not entries:
                continue
            for back, (other, _, _) in enumerate(islice(reversed(entries), MOST_TRIED), 1):
                if (chord := dist(vector, other)) < least:
                    least, best = chord, (entries, -back)
        if best is None:
            return None
        entries, index = best
        _, found, item = entries[index]
        if metres_between(point, found) > self._metres:
            return None
        if take:
            del entries[index]
        return item

    def _cubes_around(self, vector: Vector) -> Iterator[tuple[int, ...]]:
        starts = [floor((axis - self._reach) / (2 * self._reach)) for axis in vector]
        return product(*[(start, start + 1) for start in starts])
