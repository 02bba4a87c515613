"""The Mercator projection, and rectangles and positions in it.

Both axes are in degrees of longitude, called units here: x is the longitude, and y the northing.
"""

from dataclasses import dataclass
from math import ceil, floor

import numpy as np
from numpy.typing import ArrayLike, NDArray

from admconv.model import UserData, places
from admconv.model.geometry import NAUTICAL_MILE

Floats = NDArray[np.float64]

POINTS_PER_INCH = 72
# Mercator has no poles. No panel is widened to take in a position beyond this latitude.
MAX_LATITUDE = 89.5
# The narrowest view, in units: about 450 m at the equator.
MIN_SPAN = 0.004
# A pole itself would be infinitely far away.
_ALMOST_POLE = 89.9999


def mercator(latitudes: ArrayLike) -> Floats:
    """Return the northings of latitudes. 0° gives 0, and 60° gives 75.5."""
    radians = np.radians(np.clip(np.asarray(latitudes, float), -_ALMOST_POLE, _ALMOST_POLE))
    northings: Floats = np.degrees(np.arcsinh(np.tan(radians)))
    return northings


def latitude_at(northing: float) -> float:
    """Return the latitude of a northing, which is the inverse of `mercator`."""
    return float(np.degrees(np.arctan(np.sinh(np.radians(northing)))))


def miles_per_unit(latitude: float) -> float:
    """Return the nautical miles in one unit at a latitude: 60 at the equator, and 30 at 60°."""
    return 60 * float(np.cos(np.radians(min(abs(latitude), MAX_LATITUDE))))


def alarm_radius(metres: float, latitude: float) -> float:
    """Return the radius of an alarm circle in units. A negative one gives 0."""
    return max(metres, 0) / NAUTICAL_MILE / miles_per_unit(latitude)


@dataclass(frozen=True)
class Positions:
    """Many positions in degrees, as two arrays of the same length."""

    latitudes: Floats
    longitudes: Floats

    @classmethod
    def of(cls, data: UserData) -> "Positions":
        """Return the positions of all waypoints and all points of routes, boundaries and tracks."""
        pairs = [(point.latitude, point.longitude) for point in places(data)]
        for boundary in data.boundaries:
            pairs += boundary.points
        latitudes, longitudes = np.array(pairs, float).reshape(-1, 2).T
        return cls(
            np.concatenate([latitudes, *(track.latitudes for track in data.tracks)]),
            np.concatenate([longitudes, *(track.longitudes for track in data.tracks)]),
        )

    def __len__(self) -> int:
        return len(self.latitudes)

    def where(self, is_wanted: NDArray[np.bool_]) -> "Positions":
        """Return the positions for which a mask is true."""
        return Positions(self.latitudes[is_wanted], self.longitudes[is_wanted])


@dataclass(frozen=True)
class Area:
    """A rectangle of the projection, in units. Across the date line, `east` is greater than 180."""

    west: float
    east: float
    south: float
    north: float

    @property
    def width(self) -> float:
        return self.east - self.west

    @property
    def height(self) -> float:
        return self.north - self.south

    @property
    def span(self) -> float:
        """The length of the longer side, but at least MIN_SPAN, so that one can divide by it."""
        return max(self.width, self.height, MIN_SPAN)

    @property
    def middle(self) -> tuple[float, float]:
        return (self.west + self.east) / 2, (self.south + self.north) / 2

    @property
    def middle_latitude(self) -> float:
        return latitude_at((self.south + self.north) / 2)

    @property
    def miles_across(self) -> float:
        """The width in nautical miles, at the middle latitude."""
        return self.width * miles_per_unit(self.middle_latitude)

    def project(self, latitudes: ArrayLike, longitudes: ArrayLike) -> tuple[Floats, Floats]:
        """Return the x and y of positions, with each x within 180 of this area's middle.

        In an area from 178 to 182, the longitude -179 gives 181.
        """
        middle, _ = self.middle
        eastings = (np.asarray(longitudes, float) - middle + 180) % 360 - 180 + middle
        return eastings, mercator(latitudes)

    def shifts_into_view(self, west: float, east: float) -> range:
        """Return each multiple of 360 that, added to x, puts some of `west` to `east` in this area.

        An area from 178 to 182 sees the world, -180 to 180, with the shifts 0 and 360.
        """
        first = ceil((self.west - east) / 360)
        last = floor((self.east - west) / 360)
        return range(360 * first, 360 * (last + 1), 360)

    def contains(self, x: ArrayLike, y: ArrayLike) -> NDArray[np.bool_]:
        """Return whether each projected position lies in this area or on its edge."""
        x, y = np.asarray(x), np.asarray(y)
        return (self.west <= x) & (x <= self.east) & (self.south <= y) & (y <= self.north)

    def grown(self, margin: float) -> "Area":
        """Return this area with a margin added on every side."""
        return self.resized(self.width + 2 * margin, self.height + 2 * margin)

    def widened(self, span: float) -> "Area":
        """Return this area, made at least `span` wide and `span` high."""
        return self.resized(max(self.width, span), max(self.height, span))

    def resized(self, width: float, height: float) -> "Area":
        """Return the area of this size that has the same middle."""
        x, y = self.middle
        return Area(x - width / 2, x + width / 2, y - height / 2, y + height / 2)
