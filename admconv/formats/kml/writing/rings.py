"""The outlines that are drawn: alarm circles, and areas as KML wants them."""

from itertools import pairwise
from math import asin, atan2, cos, degrees, pi, radians, sin

from admconv.formats.kml.appearance import MAX_CIRCLE_RADIUS
from admconv.model.geometry import MEAN_EARTH_RADIUS, continuous_longitudes, distance

# A latitude and a longitude.
Position = tuple[float, float]

_CIRCLE_SIDES = 48


def circle(centre: Position, radius: float) -> list[Position]:
    """Its corners are `radius` metres from the centre on WGS 84."""
    radius = min(radius, MAX_CIRCLE_RADIUS)
    corners = []
    for side in range(_CIRCLE_SIDES):
        bearing, reach = 2 * pi * side / _CIRCLE_SIDES, radius / MEAN_EARTH_RADIUS
        # A sphere is up to 0.6% out, which measuring its answer puts right.
        reach *= radius / (distance(centre, _on_sphere(centre, bearing, reach)) or radius)
        latitude, longitude = _on_sphere(centre, bearing, reach)
        corners.append((round(latitude, 7), round(longitude, 7)))
    return corners + corners[:1]


def _on_sphere(start: Position, bearing: float, reach: float) -> Position:
    north = radians(start[0])
    height = sin(north) * cos(reach) + cos(north) * sin(reach) * cos(bearing)
    east = atan2(sin(bearing) * sin(reach) * cos(north), cos(reach) - sin(north) * height)
    return degrees(asin(max(-1, min(1, height)))), (start[1] + degrees(east) + 180) % 360 - 180


def across_date_line(ring: list[Position]) -> list[Position]:
    """Google Earth fills an area the long way round unless its longitudes run on past 180."""
    longitudes = continuous_longitudes([longitude for _, longitude in ring])
    # Round a pole, there is no short way.
    if longitudes[0] != longitudes[-1]:
        return ring
    return [
        (latitude, own if own == longitude else round(longitude, 12))
        for (latitude, own), longitude in zip(ring, longitudes, strict=True)
    ]


def is_clockwise(ring: list[Position]) -> bool:
    return sum((x2 - x1) * (y2 + y1) for (y1, x1), (y2, x2) in pairwise(ring)) > 0
