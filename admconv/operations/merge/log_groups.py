"""Decides which tracks are copies or parts of one log."""

from collections import Counter, defaultdict
from itertools import combinations, pairwise

from admconv.operations.merge.log_points import Copy, Groups, is_akin

Overlaps = Counter[tuple[int, int]]


def group_logs(copies: list[Copy]) -> list[list[Copy]]:
    """Each log's tracks, in the order of their sources."""
    groups = Groups()
    overlaps = _overlaps(copies)
    strangers = []
    for one, other in overlaps:
        if is_akin(copies[one], copies[other]):
            groups.join(one, other)
        else:
            strangers.append((one, other))
    _join_renamed(copies, strangers, overlaps, groups)
    _join_by_name(copies, groups)
    logs = defaultdict(list)
    for index, copy in enumerate(copies):
        logs[groups.leader(index)].append(copy)
    return list(logs.values())


def _overlaps(copies: list[Copy]) -> Overlaps:
    """How many points each two tracks share."""
    owners: dict[int, tuple[int, ...]] = defaultdict(tuple)
    for index, copy in enumerate(copies):
        for point in copy.points:
            owners[point] += (index,)
    overlaps: Overlaps = Counter()
    for indexes, count in Counter(owners.values()).items():
        for pair in combinations(indexes, 2):
            overlaps[pair] += count
    return overlaps


def _join_renamed(
    copies: list[Copy], strangers: list[tuple[int, int]], overlaps: Overlaps, groups: Groups
) -> None:
    """Joins overlapping tracks of unlike names, but not a trip that was saved out of a log."""
    apart = [(one, other) for one, other in strangers if copies[one].source == copies[other].source]
    for one, other in strangers:
        shared = overlaps[one, other]
        shorter, longer = sorted((len(copies[one].points), len(copies[other].points)))
        is_excerpt = shared == shorter < longer
        # One day's track may end on the point with which the next begins.
        only_touch = shared == 1 < shorter
        if is_excerpt or only_touch:
            continue
        leaders = {groups.leader(one), groups.leader(other)}
        if all(leaders != set(map(groups.leader, pair)) for pair in apart):
            groups.join(one, other)


def _join_by_name(copies: list[Copy], groups: Groups) -> None:
    """A log that has rolled on shares no point with its older copy, but it has its name."""
    named = defaultdict(list)
    for index, copy in enumerate(copies):
        if copy.name and (copy.is_timed or not copy.points):
            named[copy.name, copy.is_timed].append(index)
    for indexes in named.values():
        is_one_in_each = len({copies[index].source for index in indexes}) == len(indexes)
        if is_one_in_each and not _are_two_boats(copies, indexes, groups):
            for one, other in pairwise(indexes):
                groups.join(one, other)


def _are_two_boats(copies: list[Copy], indexes: list[int], groups: Groups) -> bool:
    """Whether tracks that share no points were under way at the same time."""
    periods = []
    for index in indexes:
        copy = copies[index]
        for segment in copy.track.segments:
            seconds = [s for s in copy.seconds[segment.start : segment.stop] if s is not None]
            if seconds:
                periods.append((min(seconds), max(seconds), groups.leader(index)))
    ends: dict[int, float] = {}
    for start, end, log in sorted(periods):
        if any(start <= other_end for other, other_end in ends.items() if other != log):
            return True
        ends[log] = max(end, ends.get(log, end))
    return False
