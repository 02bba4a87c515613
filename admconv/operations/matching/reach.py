"""Tells whether a boat could have made a leg, before `merge` or `build` joins segments by it."""

from admconv.model import Track
from admconv.model.geometry import segment_legs

# In metres. A boat at rest has no speed, but its fixes wander this far.
_WANDER = 100


def is_in_reach(track: Track, at: int, speed: float) -> bool:
    """Return whether `speed`, in m/s, would take a boat to the point `at` from the one before."""
    return _metres_to(track, at) <= _WANDER + speed * _seconds_to(track, at)


def speed_to(track: Track, at: int) -> float:
    """Return the speed, in m/s, on the leg that ends at the point `at`."""
    return _metres_to(track, at) / _seconds_to(track, at)


def _metres_to(track: Track, at: int) -> float:
    return sum(segment_legs(track, range(at - 1, at + 1)))


def _seconds_to(track: Track, at: int) -> float:
    # Times in whole seconds may be equal although up to a second has passed.
    return max(1.0, track.times[at] - track.times[at - 1])
