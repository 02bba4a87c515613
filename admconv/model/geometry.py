"""Distances on the WGS 84 ellipsoid, and lines that cross the date line.

Positions are (latitude, longitude) in degrees, and all lengths are in metres.
"""

from collections.abc import Iterable, Iterator, Sequence
from math import cos, dist, radians, sin, sqrt

from admconv.model.data import Track

NAUTICAL_MILE = 1852.0
EQUATOR_RADIUS = 6_378_137.0
MEAN_EARTH_RADIUS = 6_371_000
_FLATTENING = 1 / 298.257223563
_ECCENTRICITY_SQUARED = _FLATTENING * (2 - _FLATTENING)

# Up to this length, a leg is measured from its chord, the straight line through the earth. That is
# right to 2 mm, and many times quicker than a geodesic.
_MAX_CHORD = 50_000
# On a circle of radius R, the arc over a short chord c is longer by c³ / 24R².
_ARC_CORRECTION = 1 / (24 * MEAN_EARTH_RADIUS**2)

Vector = tuple[float, float, float]


def distance_text(metres: float) -> str:
    """Return a distance as `0.25 m`, `12.0 m` or, from a mile on, `1.50 nm`."""
    if metres >= NAUTICAL_MILE:
        return f"{metres / NAUTICAL_MILE:,.2f} nm"
    decimals = 2 if metres < 1 else 1
    return f"{metres:,.{decimals}f} m"


def distance(start: tuple[float, float], end: tuple[float, float]) -> float:
    """Return the distance between two positions by the shortest way."""
    return length([start, end])


def length(points: Sequence[tuple[float, float]]) -> float:
    """Return the length of the line through these positions."""
    return sum(leg_lengths([point[0] for point in points], [point[1] for point in points]))


def segment_legs(track: Track, segment: range) -> Iterator[float]:
    """Yield the length of each leg between the track's points with these indexes."""
    part = slice(segment.start, segment.stop)
    return leg_lengths(track.latitudes[part], track.longitudes[part])


def leg_lengths(
    latitudes: Sequence[float], longitudes: Sequence[float], points: Sequence[Vector] = ()
) -> Iterator[float]:
    """Yield the distance from each position to the next. Pass their `in_space`, if known."""
    points = points or in_space(latitudes, longitudes)
    for at, chord in enumerate(map(dist, points, points[1:])):
        if chord > _MAX_CHORD:
            yield geodesic((latitudes[at], longitudes[at]), (latitudes[at + 1], longitudes[at + 1]))
        else:
            yield chord + chord * chord * chord * _ARC_CORRECTION


def geodesic(start: tuple[float, float], end: tuple[float, float]) -> float:
    """Return the exact distance between two positions. For a short leg, `distance` is quicker."""
    # Most files have no long leg, and need not wait for this import.
    from geographiclib.geodesic import Geodesic

    metres: float = Geodesic.WGS84.Inverse(*start, *end, Geodesic.DISTANCE)["s12"]
    return metres


def in_space(latitudes: Iterable[float], longitudes: Iterable[float]) -> list[Vector]:
    """Return each position as x, y and z from the earth's centre (ECEF), with z to the north."""
    points = []
    for north, east in zip(map(radians, latitudes), map(radians, longitudes), strict=True):
        sine = sin(north)
        # The radius of curvature in the prime vertical.
        radius = EQUATOR_RADIUS / sqrt(1 - _ECCENTRICITY_SQUARED * sine * sine)
        from_axis = radius * cos(north)
        above_equator = radius * (1 - _ECCENTRICITY_SQUARED) * sine
        points.append((from_axis * cos(east), from_axis * sin(east), above_equator))
    return points


def continuous_longitudes(longitudes: Sequence[float]) -> list[float]:
    """Return a line's longitudes with no jump at the date line: `179, -179` gives `179, 181`.

    Each leg is taken to go the short way round.
    """
    result = list(longitudes[:1])
    for longitude in longitudes[1:]:
        result.append(longitude - 360 * round((longitude - result[-1]) / 360))
    return result
