"""Distances on the earth of WGS 84."""

from collections.abc import Iterable, Iterator, Sequence
from math import atan2, copysign, cos, dist, hypot, pi, radians, sin, sqrt

from admconv.model.data import Track

EQUATOR_RADIUS = 6_378_137.0
FLATTENING = 1 / 298.257223563
_POLAR_RADIUS = EQUATOR_RADIUS * (1 - FLATTENING)
_ECCENTRICITY_SQUARED = FLATTENING * (2 - FLATTENING)
# Enough for a millimetre, as the error of the length is the square of that of the course.
_HALVINGS = 20

Vector = tuple[float, float, float]


def in_space(latitudes: Iterable[float], longitudes: Iterable[float]) -> list[Vector]:
    """Each position in metres from the earth's centre."""
    points = []
    for north, east in zip(map(radians, latitudes), map(radians, longitudes), strict=True):
        height = sin(north)
        radius = EQUATOR_RADIUS / sqrt(1 - _ECCENTRICITY_SQUARED * height * height)
        from_axis = radius * cos(north)
        above_equator = radius * (1 - _ECCENTRICITY_SQUARED) * height
        points.append((from_axis * cos(east), from_axis * sin(east), above_equator))
    return points


def geodesic(start: tuple[float, float], end: tuple[float, float]) -> float:
    """The length of the shortest way between two positions, in metres.

    It searches for the first course, as Karney does: Vincenty's iteration fails near antipodes.
    """
    wanted = radians(abs((end[1] - start[1] + 180) % 360 - 180))
    nearer, farther = sorted((start[0], end[0]), key=abs)
    # Mirrored to start in the south, the longitude gained grows with the course.
    first = _reduced(copysign(farther, -1))
    last = _reduced(nearer if farther < 0 else -nearer)
    course, step = pi / 2, pi / 4
    for _ in range(_HALVINGS):
        course += step if _Arc(first, last, course).longitude() < wanted else -step
        step /= 2
    arc = _Arc(first, last, course)
    # Clairaut's rule gives the worth in metres of the longitude that is still missing.
    return arc.length() + (wanted - arc.longitude()) * EQUATOR_RADIUS * arc.eastward


def _reduced(latitude: float) -> tuple[float, float]:
    """The sine and cosine of a latitude on the auxiliary sphere."""
    sine, cosine = (1 - FLATTENING) * sin(radians(latitude)), cos(radians(latitude))
    size = hypot(sine, cosine)
    return sine / size, cosine / size


class _Arc:
    """A geodesic from one latitude until it passes another going north, by Vincenty's series."""

    def __init__(
        self, first: tuple[float, float], last: tuple[float, float], course: float
    ) -> None:
        (sin_first, cos_first), (sin_last, cos_last) = first, last
        # The sine of the course at the equator, and the square of its cosine.
        self.eastward = eastward = sin(course) * cos_first
        self.tilt = 1 - eastward**2
        north_first = cos(course) * cos_first
        # The two are equal, but each loses its digits where the other keeps them.
        widening = cos_last**2 - cos_first**2 if cos_first < 0.7 else sin_first**2 - sin_last**2
        north_last = sqrt(max(north_first**2 + widening, 0))
        start, end = atan2(sin_first, north_first), atan2(sin_last, north_last)
        self.angle, self.middle = end - start, cos(start + end)
        self.on_sphere = atan2(eastward * sin_last, north_last)
        self.on_sphere -= atan2(eastward * sin_first, north_first)

    def longitude(self) -> float:
        c = FLATTENING / 16 * self.tilt * (4 + FLATTENING * (4 - 3 * self.tilt))
        wave = self.middle + c * cos(self.angle) * (2 * self.middle**2 - 1)
        lag = (1 - c) * FLATTENING * self.eastward * (self.angle + c * sin(self.angle) * wave)
        return self.on_sphere - lag

    def length(self) -> float:
        u = self.tilt * ((EQUATOR_RADIUS / _POLAR_RADIUS) ** 2 - 1)
        a = 1 + u / 16384 * (4096 + u * (-768 + u * (320 - 175 * u)))
        b = u / 1024 * (256 + u * (-128 + u * (74 - 47 * u)))
        wave = self.middle + b / 4 * cos(self.angle) * (2 * self.middle**2 - 1)
        return _POLAR_RADIUS * a * (self.angle - b * sin(self.angle) * wave)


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


def continuous_longitudes(longitudes: Sequence[float]) -> list[float]:
    """The same line with no jump at the date line: each leg goes the short way round."""
    result = list(longitudes[:1])
    for longitude in longitudes[1:]:
        result.append(longitude - 360 * round((longitude - result[-1]) / 360))
    return result
