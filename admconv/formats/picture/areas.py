"""Projects positions, and decides which parts of the world get a panel."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from admconv.model import UserData, places
from admconv.model.geometry import NAUTICAL_MILE

Floats = NDArray[np.float64]

# Mercator has no poles.
_MAX_LATITUDE = 89.5
_MIN_SPAN = 0.004
# A home water gets the main panel to itself when all the data is this many times wider.
_FAR = 4
_MAX_SIDE_AREAS = 2


def mercator(latitudes: ArrayLike) -> Floats:
    """Northing in degrees of longitude, so that shapes and angles are true."""
    radians = np.radians(np.clip(np.asarray(latitudes, float), -_MAX_LATITUDE, _MAX_LATITUDE))
    northings: Floats = np.degrees(np.arcsinh(np.tan(radians)))
    return northings


def latitude_at(northing: float) -> float:
    return float(np.degrees(np.arctan(np.sinh(np.radians(northing)))))


@dataclass(frozen=True)
class Area:
    """A rectangle of the projection. Across the date line, `east` is greater than 180."""

    west: float
    east: float
    south: float
    north: float

    @property
    def span(self) -> float:
        return max(self.east - self.west, self.north - self.south, _MIN_SPAN)

    def eastings(self, longitudes: ArrayLike) -> Floats:
        """Each longitude at the turn of the globe that is nearest to this area."""
        middle = (self.west + self.east) / 2
        eastings: Floats = (np.asarray(longitudes, float) - middle + 180) % 360 - 180 + middle
        return eastings

    def framed(self, aspect: float, margin: float = 1.16) -> "Area":
        """With a margin, and widened to a panel's width over height."""
        width = max(self.east - self.west, (self.north - self.south) * aspect, _MIN_SPAN) * margin
        x, y = (self.west + self.east) / 2, (self.south + self.north) / 2
        return Area(x - width / 2, x + width / 2, y - width / aspect / 2, y + width / aspect / 2)


def _around(latitudes: Floats, longitudes: Floats) -> Area:
    """The narrowest area with these positions, which leaves out the widest gap in longitude."""
    ordered = np.unique(longitudes)
    gaps = np.diff(ordered, append=ordered[0] + 360)
    widest = int(gaps.argmax())
    west = float(ordered[(widest + 1) % len(ordered)])
    south, north = mercator([latitudes.min(), latitudes.max()])
    return Area(west, west + 360 - float(gaps[widest]), float(south), float(north))


def _groups(latitudes: Floats, longitudes: Floats, whole: Area) -> list[NDArray[np.bool_]]:
    """Positions that lie together on a coarse grid over the whole."""
    size = whole.span / 24
    columns = ((whole.eastings(longitudes) - whole.west) // size).astype(int)
    cells = (columns + 2) * 64 + ((mercator(latitudes) - whole.south) // size).astype(int) + 2
    unvisited = set(np.unique(cells).tolist())
    groups = []
    while unvisited:
        members = [min(unvisited)]
        unvisited.remove(members[0])
        for cell in members:
            near = {cell + 64 * x + y for x in range(-2, 3) for y in range(-2, 3)} & unvisited
            unvisited -= near
            members += near
        groups.append(np.isin(cells, members))
    return groups


def choose_areas(data: UserData) -> tuple[Area, Sequence[Area], Area | None]:
    """The main panel's area, those of far-off places, and an overview if there are any."""
    marks = [(point.latitude, point.longitude) for point in places(data)]
    marks += [corner for boundary in data.boundaries for corner in boundary.points]
    latitudes = np.concatenate([[y for y, _ in marks], *(t.latitudes for t in data.tracks)])
    longitudes = np.concatenate([[x for _, x in marks], *(t.longitudes for t in data.tracks)])
    if not len(latitudes):
        return Area(-150, 150, -60, 60), (), None
    whole = _around(latitudes, longitudes)
    groups = sorted(_groups(latitudes, longitudes, whole), key=lambda group: -int(group.sum()))
    areas = [_around(latitudes[group], longitudes[group]) for group in groups]
    is_home = groups[0].sum() >= max(5, 0.4 * len(latitudes))
    if is_home and whole.span > max(_FAR * areas[0].span, 0.5):
        return areas[0], areas[1 : 1 + _MAX_SIDE_AREAS], whole
    return _with_alarms(whole, data), (), None


def _with_alarms(area: Area, data: UserData) -> Area:
    """A chart of one anchorage must be wide enough for its alarm circle."""
    west, east, south, north = area.west, area.east, area.south, area.north
    for point in data.waypoints:
        if point.proximity:
            reach = min(alarm_radius(point.proximity, point.latitude), 5)
            x, y = float(area.eastings(point.longitude)), float(mercator(point.latitude))
            west, east = min(west, x - reach), max(east, x + reach)
            south, north = min(south, y - reach), max(north, y + reach)
    return Area(west, east, south, north)


def miles_per_unit(latitude: float) -> float:
    """Nautical miles in one unit of the projection."""
    return 60 * float(np.cos(np.radians(min(abs(latitude), _MAX_LATITUDE))))


def alarm_radius(metres: float, latitude: float) -> float:
    return max(metres, 0) / NAUTICAL_MILE / miles_per_unit(latitude)
