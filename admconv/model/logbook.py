"""The figures of an outing, as a logbook has them: for `inspect`, workbooks, KML and charts.

Lengths are metres, times are Unix seconds, speeds are m/s, and what is not known is None.
"""

from collections.abc import Sequence
from itertools import filterfalse, islice, pairwise
from math import dist, isnan
from typing import NamedTuple

from admconv.model.data import Position, Track
from admconv.model.geometry import NAUTICAL_MILE, Vector, in_space, leg_lengths

KNOT = NAUTICAL_MILE / 3600
# A boat that is any slower is not under way.
_SLOWEST = 0.5 * KNOT
# A boat at its berth swings, and its fixes wander, but no farther than this.
_BERTH_RADIUS = 50
# Speeds are taken over at least so many seconds, as from one second to the next a fix only jitters.
_SHORTEST_STRIDE = 10
# One bad fix spoils two strides, so the greatest speed is one that was kept up for three.
_STRIDES_AT_SPEED = 3


class Sounding(NamedTuple):
    depth: float
    position: Position
    time: float | None


class Figures(NamedTuple):
    """What one outing, or several together, came to."""

    points: int
    metres: float
    has_left_berth: bool
    start: float | None
    end: float | None
    # From start to end, without the gaps between outings.
    seconds: float | None
    # The time and the distance at more than half a knot.
    seconds_under_way: float | None
    metres_under_way: float
    top_speed: float | None
    least: Sounding | None
    greatest_depth: float | None
    mean_temperature: float | None

    @property
    def mean_speed(self) -> float | None:
        """The speed while under way."""
        return self.metres_under_way / self.seconds_under_way if self.seconds_under_way else None


def figures_of(track: Track, segment: range) -> Figures:
    """Return the figures of one segment of a track."""
    part = slice(segment.start, segment.stop)
    latitudes, longitudes = track.latitudes[part], track.longitudes[part]
    points = in_space(latitudes, longitudes)
    times, depths, temperatures = (
        list(filterfalse(isnan, column[part]))
        for column in (track.times, track.depths, track.temperatures)
    )
    has_left_berth = _has_left_berth(points)
    strides = _strides(points, track.times[part]) if has_left_berth else []
    under_way = [(metres, seconds) for metres, seconds in strides if metres > _SLOWEST * seconds]
    start, end = min(times, default=None), max(times, default=None)
    least = None
    if depths:
        at = track.depths.index(min(depths), segment.start)
        time = None if isnan(track.times[at]) else track.times[at]
        least = Sounding(track.depths[at], (track.latitudes[at], track.longitudes[at]), time)
    return Figures(
        points=len(segment),
        metres=sum(leg_lengths(latitudes, longitudes, points)),
        has_left_berth=has_left_berth,
        start=start,
        end=end,
        seconds=None if start is None or end is None else end - start,
        seconds_under_way=sum(seconds for _, seconds in under_way) if times else None,
        metres_under_way=sum(metres for metres, _ in under_way),
        top_speed=_top_speed(strides) if under_way else None,
        least=least,
        greatest_depth=max(depths, default=None),
        mean_temperature=sum(temperatures) / len(temperatures) if temperatures else None,
    )


def outings(track: Track) -> list[Figures]:
    """Return the figures of each segment of a track."""
    return [figures_of(track, segment) for segment in track.segments]


def total(parts: Sequence[Figures]) -> Figures:
    """Return the figures of several outings together. They have no one temperature."""

    def known(name: str) -> list[float]:
        return [getattr(part, name) for part in parts if getattr(part, name) is not None]

    soundings = [part.least for part in parts if part.least]
    return Figures(
        points=sum(part.points for part in parts),
        metres=sum(known("metres")),
        has_left_berth=any(part.has_left_berth for part in parts),
        start=min(known("start"), default=None),
        end=max(known("end"), default=None),
        seconds=sum(known("seconds")) if known("seconds") else None,
        seconds_under_way=sum(known("seconds_under_way")) if known("seconds") else None,
        metres_under_way=sum(known("metres_under_way")),
        top_speed=max(known("top_speed"), default=None),
        least=min(soundings, key=lambda sounding: sounding.depth, default=None),
        greatest_depth=max(known("greatest_depth"), default=None),
        mean_temperature=None,
    )


def duration_text(seconds: float | None) -> str:
    """Return a duration such as `2h 05m`, or nothing for None."""
    if seconds is None:
        return ""
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours}h {minutes:02}m"


def _has_left_berth(points: list[Vector]) -> bool:
    """Return whether the boat went farther than it can swing. Of many fixes, one may be bad."""
    middle = points[len(points) // 2]
    needed = 2 if len(points) > _STRIDES_AT_SPEED else 1
    for origin in (points[0], middle):
        far = (point for point in points if dist(point, origin) > _BERTH_RADIUS)
        if len(list(islice(far, needed))) < needed:
            return False
    return True


def _strides(points: list[Vector], times: Sequence[float]) -> list[tuple[float, float]]:
    """Return the metres and the seconds from each timed point to the next that is late enough."""
    timed = [at for at, time in enumerate(times) if not isnan(time)]
    ends = timed[:1]
    for at in timed:
        if abs(times[at] - times[ends[-1]]) >= _SHORTEST_STRIDE:
            ends.append(at)
    # The last few seconds belong to the stride before them.
    if len(ends) > 1:
        ends.pop()
    ends += timed[-1:]
    strides = ((dist(points[a], points[b]), times[b] - times[a]) for a, b in pairwise(ends))
    return [(metres, seconds) for metres, seconds in strides if seconds > 0]


def _top_speed(strides: list[tuple[float, float]]) -> float:
    """Return the greatest speed kept up for three strides, or for all if they are fewer."""
    speeds = [metres / seconds for metres, seconds in strides]
    if len(speeds) < _STRIDES_AT_SPEED:
        return min(speeds)
    runs = zip(*(speeds[start:] for start in range(_STRIDES_AT_SPEED)), strict=False)
    top: float = max(map(min, runs))
    return top
