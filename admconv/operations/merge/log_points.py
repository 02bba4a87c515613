"""Gives each track point a number, which is the same for its copies in other tracks."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field

from admconv.model import Track
from admconv.operations.matching import names
from admconv.operations.matching.values import Spot, spots_of, whole_seconds

# Positions alone show an overlap only if there are this many in a row.
_LEAST_OVERLAP = 3
# Fewer letters than these may stand within another name by chance.
_LEAST_LETTERS = 4


class Groups:
    """Disjoint sets of numbers."""

    def __init__(self) -> None:
        self._leaders: dict[int, int] = {}

    def leader(self, member: int) -> int:
        while (above := self._leaders.get(member, member)) != member:
            self._leaders[member] = self._leaders.get(above, above)
            member = above
        return member

    def join(self, one: int, other: int) -> None:
        low, high = sorted((self.leader(one), self.leader(other)))
        self._leaders[high] = low


@dataclass(eq=False)
class Copy:
    """A track of one source."""

    track: Track
    source: int
    name: str
    spots: list[Spot]
    seconds: list[float | None]
    points: list[int] = field(default_factory=list)

    @property
    def is_timed(self) -> bool:
        return self.seconds.count(None) < len(self.seconds)


def copies_of(lists: Sequence[Sequence[Track]]) -> list[Copy]:
    copies = [
        Copy(
            track, source, names.normalize(track.name), spots_of(track), whole_seconds(track.times)
        )
        for source, tracks in enumerate(lists)
        for track in tracks
    ]
    numbers: dict[Hashable, int] = {}
    for copy in copies:
        copy.points = [numbers.setdefault(key, len(numbers)) for key in _keys(copy)]
    _match_untimed(copies)
    return copies


def is_akin(one: Copy, other: Copy) -> bool:
    """Whether their names could be those of one log, shortened, dated or numbered."""
    short, full = sorted((names.letters(one.name), names.letters(other.name)), key=len)
    if not short or names.is_placeholder(one.name) or names.is_placeholder(other.name):
        # Within one file, a track that is only dated or numbered was saved on purpose.
        return one.source != other.source or one.name == other.name
    is_telling = short[0] == full[0] or len(short) >= _LEAST_LETTERS
    return is_telling and names.is_spelt_within(short, full)


def _keys(copy: Copy) -> Iterator[Hashable]:
    """A point is its time and its spot. A boat at rest repeats those, so repeats are counted."""
    seen: Counter[Hashable] = Counter()
    # Untimed tracks are only the same here if all their spots and their names are.
    whole = None if copy.is_timed else hash((copy.name, *copy.spots))
    for segment in copy.track.segments:
        part = slice(segment.start, segment.stop)
        seconds, spots = copy.seconds[part], copy.spots[part]
        # An untimed point goes by the last time before it, or else the first after it.
        latest = next((second for second in seconds if second is not None), None)
        stretch = None if latest is not None else whole or hash(tuple(spots))
        for second, spot in zip(seconds, spots, strict=True):
            latest = latest if second is None else second
            key = (second, spot) if second is not None else (latest, stretch, spot)
            seen[key] += 1
            yield key if seen[key] == 1 else (key, seen[key])


def _match_untimed(copies: list[Copy]) -> None:
    """A track with no times has the points of a like-named one that runs through its spots."""
    guests = defaultdict(list)
    for copy in copies:
        if copy.spots and not copy.is_timed:
            guests[copy.spots[0]].append(copy)
    if not guests:
        return
    same = Groups()
    for host in copies:
        for guest, start in _runs_through(host, guests).items():
            for ours, theirs in zip(guest.points, host.points[start:], strict=False):
                same.join(ours, theirs)
    for copy in copies:
        points = list(map(same.leader, copy.points))
        # A track that goes round and round may match itself through another, a lap apart.
        if len(set(points)) == len(points):
            copy.points = points


def _runs_through(host: Copy, guests: dict[Spot, list[Copy]]) -> dict[Copy, int]:
    """The guests that lie within the host or go on from it, and where each starts."""
    starts: dict[Copy, int] = {}
    for start, spot in enumerate(host.spots):
        for guest in guests.get(spot, ()):
            if guest not in starts and guest.source != host.source and _lies_at(guest, host, start):
                starts[guest] = start
    return starts


def _lies_at(guest: Copy, host: Copy, start: int) -> bool:
    size = min(len(guest.spots), len(host.spots) - start)
    if size < len(guest.spots) and (size < _LEAST_OVERLAP or guest.name != host.name):
        return False
    if guest.spots[size - 1] != host.spots[start + size - 1] or not is_akin(guest, host):
        return False
    return all(guest.spots[at] == host.spots[start + at] for at in range(size))
