"""Tells which records of a damaged subfile are still the plotter's own."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise

from admconv.adm.reading.find_tables import Structure
from admconv.adm.table import units
from admconv.adm.table.value_types import FLOAT

# Good-looking records this close between two bad ones are garbage that passed by chance.
_GARBAGE_GAP = 12


class Damage:
    """The wiped and garbled stretches of a subfile whose checksum does not vouch for it."""

    def __init__(self, structure: Structure) -> None:
        self.data = structure.subfile.data
        self.table = structure.tables[-1]
        self.floats = [s for s in self.table.slots if s.field and s.field.type is FLOAT]
        wiped = [
            range(*run.span())
            for run in re.finditer(rb"\0{8,}|\xff{8,}", self.data)
            if run.end() - run.start() >= self.table.size or run.end() > structure.frame.end + 5
        ]
        self.wiped: list[range] = []
        for stretch in sorted(wiped + structure.subfile.holes, key=lambda stretch: stretch.start):
            if self.wiped and stretch.start <= self.wiped[-1].stop:
                earlier = self.wiped.pop()
                stretch = range(earlier.start, max(earlier.stop, stretch.stop))
            self.wiped.append(stretch)
        self.wiped_ends = [stretch.stop for stretch in self.wiped]

    def doubtful(self, records: range) -> set[int]:
        """The indexes of the records that must not be read."""
        wiped = set(self._wiped(records))
        garbled = [
            index
            for index, at in enumerate(records)
            if index not in wiped and not self._is_plausible(at)
        ]
        doubtful = wiped | set(garbled)
        for one, following in pairwise(garbled):
            if following - one <= _GARBAGE_GAP:
                # Garbage starts and ends inside a record, so the neighbours are in doubt too.
                doubtful.update(range(max(one - 1, 0), min(following + 2, len(records))))
        return doubtful

    def _wiped(self, records: range) -> Iterator[int]:
        for number in range(bisect_right(self.wiped_ends, records.start), len(self.wiped)):
            stretch = self.wiped[number]
            first = max(stretch.start - records.start, 0) // records.step
            if first >= len(records):
                return
            last = (stretch.stop - 1 - records.start) // records.step
            yield from range(first, min(last + 1, len(records)))

    def _is_plausible(self, at: int) -> bool:
        latitude = self.table.integer(self.data, at, "latitude")
        if units.MAX_LATITUDE_UNITS < latitude < 2**32 - units.MAX_LATITUDE_UNITS:
            return False
        for name, highest in (("starts_segment", 1), ("class", 15)):
            if name in self.table.named and self.table.integer(self.data, at, name) > highest:
                return False
        return all(
            _is_reading(int.from_bytes(self.data[at + s.offset : at + s.offset + 4], "little"))
            for s in self.floats
        )


def _is_reading(bits: int) -> bool:
    """No value, zero, or between about 1e-10 and 1e10."""
    return bits == units.NO_FLOAT or not bits & 0x7FFFFFFF or 94 <= (bits >> 23) & 0xFF <= 160
