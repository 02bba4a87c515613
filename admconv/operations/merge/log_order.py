"""Puts the points of a log's copies into one order, and finds where its segments start."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from heapq import heapify, heappop, heappush
from itertools import accumulate, pairwise
from math import inf

from admconv.model import Track
from admconv.operations.matching.reach import is_in_reach, speed_to
from admconv.operations.merge.log_points import Copy

# The legs on each side of a cut that show how often the log was written.
_LEGS_AROUND = 10
# In seconds. A log of a boat at rest has longer steps, which would hide a real break.
_LONGEST_STEP = 300
# How many times faster than on those legs the boat may have been across the cut.
_SPURT = 2


def in_order(copies: list[Copy]) -> list[int]:
    """Each copy keeps its order, even where its times do not. Time settles the rest."""
    longest = max(copies, key=lambda copy: len(copy.points))
    ranks = _ranks(copies)
    if len(ranks) == len(longest.points):
        return longest.points
    followers = defaultdict(list)
    waits_for: Counter[int] = Counter()
    for point, follower in {leg for copy in copies for leg in pairwise(copy.points)}:
        followers[point].append(follower)
        waits_for[follower] += 1
    ready = [rank for point, rank in ranks.items() if not waits_for[point]]
    heapify(ready)
    order: dict[int, None] = {}
    # Copies that contradict each other leave no point ready. Then the earliest is next.
    earliest = (rank for rank in sorted(ranks.values()) if rank[1] not in order)
    while len(order) < len(ranks):
        _, point = heappop(ready) if ready else next(earliest)
        order[point] = None
        for follower in followers[point]:
            waits_for[follower] -= 1
            if not waits_for[follower] and follower not in order:
                heappush(ready, ranks[follower])
    return list(order)


def _ranks(copies: list[Copy]) -> dict[int, tuple[float, int]]:
    ranks = {}
    for copy in sorted(copies, key=lambda copy: copy.is_timed):
        latest = next((second for second in copy.seconds if second is not None), inf)
        for point, second in zip(copy.points, copy.seconds, strict=True):
            latest = latest if second is None else second
            ranks[point] = latest, point
    return ranks


def segment_starts(copies: list[Copy], indexes: dict[int, int]) -> tuple[list[int], list[int]]:
    """Where segments start, and which of those places are only the ends of two copies.

    `indexes` has each point's place in the log. A break that a copy has between two neighbours
    stays. One that came of cutting points out is healed by any copy that sails across it.
    """
    under_way = [0] * (len(indexes) + 1)
    breaks, firsts, lasts = set(), set(), set()
    for copy in filter(lambda copy: copy.points, copies):
        at = [indexes[point] for point in copy.points]
        firsts.add(at[0])
        lasts.add(at[-1])
        for segment in copy.track.segments:
            first, last = at[segment.start], at[segment[-1]]
            under_way[min(first, last) + 1] += 1
            under_way[max(first, last) + 1] -= 1
            if segment.start and at[segment.start - 1] == first - 1:
                breaks.add(first)
    crossings = accumulate(under_way[:-1])
    starts = [index for index, count in enumerate(crossings) if not count or index in breaks]
    seams = [at for at in starts if at in firsts and at - 1 in lasts and at not in breaks]
    return starts, seams


def goes_on_at(seam: int, log: Track, starts: Sequence[int]) -> bool:
    return _keeps_its_beat(seam, log.times, starts) and _keeps_its_pace(seam, log, starts)


def _keeps_its_pace(seam: int, log: Track, starts: Sequence[int]) -> bool:
    """Whether the boat could have crossed a seam, by its speed on both sides of it."""
    around = range(max(seam - _LEGS_AROUND, 1), min(seam + _LEGS_AROUND + 1, len(log)))
    fastest = max((speed_to(log, at) for at in around if at not in starts), default=0)
    return is_in_reach(log, seam, _SPURT * fastest)


def _keeps_its_beat(seam: int, times: Sequence[float], starts: Sequence[int]) -> bool:
    """Whether the log was written across a seam as often as on both sides of it."""

    def steps_around(legs: int) -> list[float]:
        around = [at for at in range(seam - legs, seam + legs + 1) if at != seam]
        if around[0] < 1 or around[-1] >= len(times) or any(at in starts for at in around):
            return []
        return [times[at] - times[at - 1] for at in around]

    gap = times[seam] - times[seam - 1]
    if not 0 <= gap <= _LONGEST_STEP:
        return False
    return steps_around(1) == [gap, gap] or any(gap <= step for step in steps_around(_LEGS_AROUND))
