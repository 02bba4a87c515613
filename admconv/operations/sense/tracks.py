"""Legs that no boat could make, time that runs backwards, and tracks with no legs."""

from collections.abc import Iterator
from math import dist, hypot, inf, isnan

from admconv.base import catalogue
from admconv.base.report import Finding
from admconv.model import Track, blank_column
from admconv.model.geometry import NAUTICAL_MILE, distance
from admconv.operations.sense.oddity import finding_at

# A receiver that finds its fix again may jump a little, in place and in time.
_JUMP_METRES = NAUTICAL_MILE
_JUMP_SECONDS = 2
_TOP_SPEED = 150 * NAUTICAL_MILE / 3600
_LONGEST_DEGREE = 111_700
# Points that are cleared at once.
_BLOCK = 128
# With this many fast legs, and more of them than of others, it is a plan or a flight.
_HABIT = 10


def odd_legs(track: Track) -> Iterator[Finding]:
    segments = track.segments
    if len(track) == len(segments) > 1:
        message = f"it has no legs, as each of its {len(track):,} points is a segment of its own"
        yield finding_at(catalogue.NO_LEGS, message, track)
        return
    if track.times.tobytes() == blank_column(len(track)).tobytes():
        return
    fast: list[Finding] = []
    for segment in segments:
        yield from _backward_steps(track, segment)
        fast += _fast_legs(track, segment)
    if len(fast) >= max(_HABIT, len(track) / 2):
        message = "most of its legs are too fast for a boat, so its times may be made up"
        yield finding_at(catalogue.MADE_UP_TIMES, message, track)
    else:
        yield from fast


def _backward_steps(track: Track, segment: range) -> Iterator[Finding]:
    times = track.times[segment.start : segment.stop].tolist()
    # The sum is NaN if a time is missing, and then sorting shows nothing.
    if sorted(times) == times and not isnan(sum(times)):
        return
    before = -inf
    for at, time in zip(segment, times, strict=True):
        if before - time > _JUMP_SECONDS:
            message = f"its time is {_duration(before - time)} earlier than the point before"
            yield finding_at(catalogue.TIMES_BACKWARDS, message, track, at)
        if not isnan(time):
            before = time


def _fast_legs(track: Track, segment: range) -> Iterator[Finding]:
    latitudes, longitudes, times = track.latitudes, track.longitudes, track.times
    for at in _ends_of_long_legs(track, segment):
        seconds = times[at] - times[at - 1]
        # Equal times are one stamp for many points, and say nothing of speed.
        if not seconds > 0:
            continue
        reach = _JUMP_METRES + _TOP_SPEED * seconds
        start, end = (latitudes[at - 1], longitudes[at - 1]), (latitudes[at], longitudes[at])
        # A point at 0, 0 is reported as that.
        if dist(start, end) * _LONGEST_DEGREE <= reach or (0, 0) in (start, end):
            continue
        metres = distance(start, end)
        if metres > reach:
            leg = f"{metres / NAUTICAL_MILE:,.1f} nm in {_duration(seconds)}"
            yield finding_at(catalogue.FAST_LEGS, f"the leg to it is {leg}", track, at)


def _ends_of_long_legs(track: Track, segment: range) -> Iterator[int]:
    """Perhaps of short ones too. `dist` gives the root of all a block's squared steps at once."""
    for first in segment[:-1:_BLOCK]:
        block = slice(first, min(first + _BLOCK + 1, segment.stop))
        north, east = tuple(track.latitudes[block]), tuple(track.longitudes[block])
        degrees = hypot(dist(north[1:], north[:-1]), dist(east[1:], east[:-1]))
        if degrees * _LONGEST_DEGREE > _JUMP_METRES:
            yield from range(first + 1, block.stop)


def _duration(seconds: float) -> str:
    for unit, size in (("days", 86_400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:,.0f} {unit}"
    return f"{seconds:.3g} s"
