"""Makes whole outings of the segments that several tracks have.

Segments become one only on evidence: they share points, or one was cut from the other's end.
Their points are never interleaved.
"""

from array import array
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import dist, hypot, inf, isnan
from typing import NamedTuple

from admconv.base import catalogue
from admconv.base.errors import quote
from admconv.base.report import Report
from admconv.model.data import Position
from admconv.model.geometry import distance, in_space
from admconv.operations.merge.log_points import Copy

# So many legs on each side of a cut show how often the log was written, and how fast the boat was.
_LEGS_AROUND = 10
# In seconds. A log of a boat at rest has longer steps, which would hide a real break.
_LONGEST_STEP = 300
# A leg is a leap if it is so many times faster than all of those.
_SPURT = 2
# From one leg to the next, a boat may stray by this share of their length.
_SWERVE = 0.35
# In metres. A fix may wander so far, but the boat in the next berth lies farther off.
_WANDER = 5
# In seconds. A receiver that is on writes a point more often than this, even at rest.
_LONGEST_PAUSE = 3600
# In metres. A shorter leg is no leap, however slow the boat was.
_SHORTEST_LEAP = 50


class Piece(NamedTuple):
    """One segment of one source's track."""

    copy: Copy
    indexes: range

    @property
    def points(self) -> list[int]:
        return self.copy.points[self.indexes.start : self.indexes.stop]

    def values(self, column: str) -> "array[float]":
        whole: array[float] = getattr(self.copy.track, column)
        return whole[self.indexes.start : self.indexes.stop]


class _Fix(NamedTuple):
    time: float
    position: Position


@dataclass(eq=False)
class Outing:
    """A stretch that one boat recorded without a break: its points, and its copies."""

    points: list[int]
    pieces: list[Piece]
    # For sorting: its first time, or if it has none, that of the outing before it in its track.
    start: float = inf

    @cached_property
    def index_of(self) -> dict[int, int]:
        return {point: index for index, point in enumerate(self.points)}

    @cached_property
    def period(self) -> tuple[float, float] | None:
        """Its earliest and its latest time, if it has any."""
        times = [time for piece in self.pieces for time in piece.values("times") if not isnan(time)]
        return (min(times), max(times)) if times else None

    @cached_property
    def copies(self) -> list[Copy]:
        return list(dict.fromkeys(piece.copy for piece in self.pieces))

    def sources_of(self, at: int) -> set[int]:
        """Return the sources that have one of its points."""
        return {copy.source for copy in self.copies if self.points[at] in copy.index_of}

    def fixes(self, part: slice) -> list[_Fix]:
        """Return the time and the position of some of its points."""
        fixes = []
        for point in self.points[part]:
            copy = next(own for own in self.copies if point in own.index_of)
            track, at = copy.track, copy.index_of[point]
            fixes.append(_Fix(track.times[at], (track.latitudes[at], track.longitudes[at])))
        return fixes

    def segment_starts(self) -> list[int]:
        """Return where its segments start: at its first point alone, as a rule.

        But a copy from a format with no segments makes one outing of many. That shows in a gap
        where another copy has a break. Then all the breaks of the other copies stay.
        """
        breaks = set()
        for copy, indexes in self.pieces:
            at = self.index_of[copy.points[indexes.start]]
            if indexes.start and at and copy.points[indexes.start - 1] == self.points[at - 1]:
                breaks.add(at)
        return [0, *sorted(breaks)] if any(map(self._has_gap_before, breaks)) else [0]

    def _has_gap_before(self, at: int) -> bool:
        """Return whether a point comes after a long pause or a leap, or nothing says when."""
        tail = self.fixes(slice(max(at - _LEGS_AROUND, 0), at))
        head = self.fixes(slice(at, at + _LEGS_AROUND))
        pause = head[0].time - tail[-1].time
        if isnan(pause) or pause > _LONGEST_PAUSE:
            return True
        speeds = [hypot(*_velocity(*leg)) for leg in (*pairwise(tail), *pairwise(head))]
        reach = max(_SHORTEST_LEAP, _SPURT * max(speeds, default=0) * pause)
        return distance(tail[-1].position, head[0].position) > reach


def outings_of(copies: list[Copy], report: Report) -> dict[Copy, list[Outing]]:
    """Return for each track the outings that its segments are part of, in its order."""
    pieces = [Piece(copy, segment) for copy in copies for segment in copy.track.segments]
    outings = [Outing(piece.points, [piece]) for piece in pieces]
    if len(copies) > 1:
        outings = _joined_at_cuts(_joined_by_points(outings), report)

    order = {piece: index for index, piece in enumerate(pieces)}
    outing_of = {}
    for outing in outings:
        outing.pieces.sort(key=order.__getitem__)
        outing_of.update(dict.fromkeys(outing.pieces, outing))
    result = {}
    for copy in copies:
        own = [outing_of[Piece(copy, segment)] for segment in copy.track.segments]
        result[copy] = list(dict.fromkeys(own))
        start = next((outing.period[0] for outing in own if outing.period), inf)
        for outing in own:
            outing.start = start = outing.period[0] if outing.period else start
    return result


# Segments that share points


def _joined_by_points(segments: list[Outing]) -> list[Outing]:
    """Return the outings that segments make, where those that share points can be spliced."""
    outings: dict[Outing, None] = {}
    # Only two boats that were once on the very same spot give a point several outings.
    owners: dict[int, list[Outing]] = {}
    # The longest first, so that two thinned copies both find the full one.
    for outing in sorted(segments, key=lambda segment: -len(segment.points)):
        sharing = dict.fromkeys(own for point in outing.points for own in owners.get(point, ()))
        host = next((own for own in sharing if own.index_of.keys() >= set(outing.points)), None)
        if host:
            host.pieces += outing.pieces
            continue
        for other in sharing:
            points = _spliced(other, outing)
            if points:
                outing = Outing(points, other.pieces + outing.pieces)
                del outings[other]
                for point in other.points:
                    owners[point].remove(other)
        outings[outing] = None
        for point in outing.points:
            owners.setdefault(point, []).append(outing)
    return list(outings)


def _spliced(one: Outing, other: Outing) -> list[int] | None:
    """Return the points of two outings that overlap, or None if they would have to interleave.

    Before, between and after the points that they share, only one of them may have any. So
    `[1, 2, 3]` and `[2, 3, 4]` give `[1, 2, 3, 4]`, and `[1, 2]` and `[1, 5]` are two boats.
    """
    shared = [(one.index_of[p], at) for at, p in enumerate(other.points) if p in one.index_of]
    edges = [(-1, -1), *shared, (len(one.points), len(other.points))]
    points: list[int] = []
    for (start, other_start), (stop, other_stop) in pairwise(edges):
        ours, theirs = one.points[start + 1 : stop], other.points[other_start + 1 : other_stop]
        if stop < start or (ours and theirs):
            return None
        points += ours + theirs + one.points[stop : stop + 1]
    return points


# Segments of which one was cut from the other's end


def _joined_at_cuts(outings: list[Outing], report: Report) -> list[Outing]:
    """Return the outings, each joined to the one that goes on from its end, the nearest first."""
    following: dict[Outing, Outing] = {}
    followers: set[Outing] = set()
    for _, before, after in sorted(_cuts(outings), key=lambda cut: cut[0]):
        if before not in following and after not in followers:
            following[before] = after
            followers.add(after)
            report.add(catalogue.SEGMENTS_CONTINUED, detail=quote(after.pieces[0].copy.track.name))
    joined = []
    for outing in outings:
        if outing not in followers:
            chain = [outing]
            while chain[-1] in following:
                chain.append(following[chain[-1]])
            points = [point for part in chain for point in part.points]
            joined.append(Outing(points, [piece for part in chain for piece in part.pieces]))
    return joined


def _cuts(outings: list[Outing]) -> Iterator[tuple[float, Outing, Outing]]:
    """Yield each two outings of which the second goes on from the first, after the gap in metres.

    Not if one source has both ends, as then the break is its own.
    """
    timed = [outing for outing in outings if outing.period and len(outing.points) > 1]
    by_start = sorted(timed, key=lambda outing: outing.period or ())
    starts = [outing.period[0] for outing in by_start if outing.period]
    for before in timed:
        start, end = before.period or (inf, inf)
        sources = before.sources_of(-1)
        for at in range(bisect_left(starts, end), bisect_left(starts, end + _LONGEST_STEP + 1)):
            after = by_start[at]
            is_new = starts[at] > start and sources.isdisjoint(after.sources_of(0))
            if is_new and before.index_of.keys().isdisjoint(after.points):
                tail = before.fixes(slice(-_LEGS_AROUND - 1, None))
                head = after.fixes(slice(_LEGS_AROUND + 1))
                if _keeps_its_beat(tail, head) and _keeps_its_course(tail, head):
                    yield distance(tail[-1].position, head[0].position), before, after


def _keeps_its_beat(tail: list[_Fix], head: list[_Fix]) -> bool:
    """Return whether the time across a cut is like the steps on both sides of it.

    It is if it equals the two next to it, or is no longer than one of the ten on each side.
    """
    gap = head[0].time - tail[-1].time
    before, after = ([b.time - a.time for a, b in pairwise(side)] for side in (tail, head))
    if not 0 <= gap <= _LONGEST_STEP:
        return False
    has_enough = len(before) == len(after) == _LEGS_AROUND
    return before[-1] == gap == after[0] or (has_enough and gap <= max(before + after))


def _keeps_its_course(tail: list[_Fix], head: list[_Fix]) -> bool:
    """Return whether the leg across a cut is where the one before it, or the one after it, leads.

    A boat in the next berth, or one that sails alongside, is within reach but off that line.
    """
    seconds = _seconds(tail[-1], head[0])
    across = _velocity(tail[-1], head[0])
    for beside in (_velocity(*tail[-2:]), _velocity(*head[:2])):
        if dist(across, beside) * seconds <= _WANDER + _SWERVE * hypot(*beside) * seconds:
            return True
    return False


def _velocity(start: _Fix, end: _Fix) -> list[float]:
    """Return a leg's speed along each axis of space, in m/s."""
    one, other = in_space(*zip(start.position, end.position, strict=True))
    return [(b - a) / _seconds(start, end) for a, b in zip(one, other, strict=True)]


def _seconds(start: _Fix, end: _Fix) -> float:
    # Times in whole seconds may be equal although up to a second has passed.
    return max(1.0, end.time - start.time)
