"""Distances along lines, on WGS 84."""

from collections.abc import Iterator, Sequence
from math import dist

from admconv.model.data import Track
from admconv.model.ellipsoid import geodesic, in_space

NAUTICAL_MILE = 1852.0
MEAN_EARTH_RADIUS = 6_371_000

# Up to this length, the chord and the mean curve of the earth give a leg to 2 mm.
_SHORT_LEG = 50_000
_CURVE = 1 / (24 * MEAN_EARTH_RADIUS**2)


def legs(latitudes: Sequence[float], longitudes: Sequence[float]) -> Iterator[float]:
    """The length of each leg by the shortest way, in metres."""
    points = in_space(latitudes, longitudes)
    for at, chord in enumerate(map(dist, points, points[1:])):
        if chord > _SHORT_LEG:
            yield geodesic((latitudes[at], longitudes[at]), (latitudes[at + 1], longitudes[at + 1]))
        else:
            yield chord + chord * chord * chord * _CURVE


def distance(start: tuple[float, float], end: tuple[float, float]) -> float:
    """Metres between two positions, each a latitude and a longitude."""
    return length([start, end])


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
