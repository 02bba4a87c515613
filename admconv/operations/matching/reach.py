"""Tells whether one boat could have made a leg that no source has."""

from admconv.model import Track
from admconv.model.geometry import segment_legs

# In metres. A boat at rest has no speed, but its fixes wander.
_WANDER = 100


def _metres_to(track: Track, at: int) -> float:
    return sum(segment_legs(track, range(at - 1, at + 1)))


def _seconds_to(track: Track, at: int) -> float:
    # Times in whole seconds may be equal although up to a second has passed.
    return max(1.0, track.times[at] - track.times[at - 1])


def speed_to(track: Track, at: int) -> float:
    """In metres a second, from the point before."""
    return _metres_to(track, at) / _seconds_to(track, at)


def is_in_reach(track: Track, at: int, speed: float) -> bool:
    """Whether that speed would take a boat to this point from the one before."""
    return _metres_to(track, at) <= _WANDER + speed * _seconds_to(track, at)
