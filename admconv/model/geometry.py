"""Distances along lines."""

from collections.abc import Iterator, Sequence
from math import pi

from admconv.model.data import Track

NAUTICAL_MILE = 1852.0
MEAN_EARTH_RADIUS = 6_371_000


def legs(latitudes: Sequence[float], longitudes: Sequence[float]) -> Iterator[float]:
    """The great-circle length of each leg, in metres."""
    from gpxpy.geo import EARTH_RADIUS, haversine_distance

    for leg in zip(latitudes, longitudes, latitudes[1:], longitudes[1:], strict=False):
        try:
            yield haversine_distance(*leg)
        except ValueError:  # Rounding takes exact antipodes out of asin's domain.
            yield pi * EARTH_RADIUS


def length(points: Sequence[tuple[float, float]]) -> float:
    return sum(legs([point[0] for point in points], [point[1] for point in points]))


def segment_legs(track: Track, segment: range) -> Iterator[float]:
    part = slice(segment.start, segment.stop)
    return legs(track.latitudes[part], track.longitudes[part])


def unwrap(longitudes: Sequence[float]) -> list[float]:
    """The same line with no jump at the date line: each leg goes the short way round."""
    result = list(longitudes[:1])
    for longitude in longitudes[1:]:
        result.append(longitude - 360 * round((longitude - result[-1]) / 360))
    return result
