"""Projects positions, and decides which parts of the world get a panel."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from admconv.model import UserData, Waypoint, places
from admconv.model.geometry import NAUTICAL_MILE

Floats = NDArray[np.float64]

# Mercator has no poles. No panel reaches for a position beyond this.
MAX_LATITUDE = 89.5
_MIN_SPAN = 0.004
# A lone place has no size of its own, so it is shown with its coast.
_LONE_MILES, _MAX_LONE_SPAN = 70, 10
# A home water gets the main panel to itself when all the data is this many times wider.
_FAR = 4
_MAX_SIDE_AREAS = 2


def mercator(latitudes: ArrayLike) -> Floats:
    """Northing in degrees of longitude, so that shapes and angles are true."""
    radians = np.radians(np.clip(np.asarray(latitudes, float), -89.9999, 89.9999))
    northings: Floats = np.degrees(np.arcsinh(np.tan(radians)))
    return northings


def latitude_at(northing: float) -> float:
    return float(np.degrees(np.arctan(np.sinh(np.radians(northing)))))


def miles_per_unit(latitude: float) -> float:
    """Nautical miles in one unit of the projection."""
    return 60 * float(np.cos(np.radians(min(abs(latitude), MAX_LATITUDE))))


def alarm_radius(metres: float, latitude: float) -> float:
    return max(metres, 0) / NAUTICAL_MILE / miles_per_unit(latitude)


@dataclass(frozen=True)
class Positions:
    latitudes: Floats
    longitudes: Floats

    @classmethod
    def of(cls, data: UserData) -> "Positions":
        corners = [(point.latitude, point.longitude) for point in places(data)]
        for boundary in data.boundaries:
            corners += boundary.points
        latitudes, longitudes = np.array(corners, float).reshape(-1, 2).T
        return cls(
            np.concatenate([latitudes, *(track.latitudes for track in data.tracks)]),
            np.concatenate([longitudes, *(track.longitudes for track in data.tracks)]),
        )

    def __len__(self) -> int:
        return len(self.latitudes)

    def where(self, is_wanted: NDArray[np.bool_]) -> "Positions":
        return Positions(self.latitudes[is_wanted], self.longitudes[is_wanted])


@dataclass(frozen=True)
class Area:
    """A rectangle of the projection. Across the date line, `east` is greater than 180."""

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
        return max(self.width, self.height, _MIN_SPAN)

    @property
    def middle(self) -> tuple[float, float]:
        return (self.west + self.east) / 2, (self.south + self.north) / 2

    @property
    def middle_latitude(self) -> float:
        return latitude_at((self.south + self.north) / 2)

    @property
    def miles_across(self) -> float:
        return self.width * miles_per_unit(self.middle_latitude)

    def project(self, latitudes: ArrayLike, longitudes: ArrayLike) -> tuple[Floats, Floats]:
        """With each longitude at the turn of the globe that is nearest to this area."""
        middle, _ = self.middle
        eastings = (np.asarray(longitudes, float) - middle + 180) % 360 - 180 + middle
        return eastings, mercator(latitudes)

    def contains(self, x: ArrayLike, y: ArrayLike) -> NDArray[np.bool_]:
        x, y = np.asarray(x), np.asarray(y)
        return (self.west <= x) & (x <= self.east) & (self.south <= y) & (y <= self.north)

    def grown(self, margin: float) -> "Area":
        return self.resized(self.width + 2 * margin, self.height + 2 * margin)

    def widened(self, span: float) -> "Area":
        """At least this wide and this high."""
        return self.resized(max(self.width, span), max(self.height, span))

    def framed(self, aspect: float, margin: float) -> "Area":
        """Widened to a panel's width over height, with a margin unless that repeats the world."""
        width = max(self.width, self.height * aspect, _MIN_SPAN)
        width = min(width * margin, max(width * 1.02, 360))
        return self.resized(width, width / aspect)

    def resized(self, width: float, height: float) -> "Area":
        x, y = self.middle
        return Area(x - width / 2, x + width / 2, y - height / 2, y + height / 2)


_WORLD = Area(-175, 175, -70, 100)


def choose_areas(
    positions: Positions, waypoints: Sequence[Waypoint]
) -> tuple[list[Area], Area | None]:
    """The main panel's area and those of far-off places, and an overview if there are any."""
    shown = positions.where(np.abs(positions.latitudes) <= MAX_LATITUDE)
    if not shown:
        return [_WORLD], None
    whole = _around(shown)
    home, *others = sorted(_groups(shown, whole), key=len, reverse=True)
    is_home = len(home) >= max(5, 0.4 * len(shown))
    if is_home and whole.span > max(_FAR * _around(home).span, 0.5):
        groups = [home, *others[:_MAX_SIDE_AREAS]]
        return [_with_room(_around(group), waypoints) for group in groups], whole
    return [_with_room(whole, waypoints)], None


def _around(positions: Positions) -> Area:
    """The narrowest area with these positions, which leaves out the widest gap in longitude."""
    ordered = np.unique(positions.longitudes)
    gaps = np.diff(ordered, append=ordered[0] + 360)
    widest = int(gaps.argmax())
    west = float(ordered[(widest + 1) % len(ordered)])
    south, north = mercator([positions.latitudes.min(), positions.latitudes.max()])
    return Area(west, west + 360 - float(gaps[widest]), float(south), float(north))


def _groups(positions: Positions, whole: Area) -> list[Positions]:
    """Positions that lie together on a coarse grid over the whole."""
    size = whole.span / 24
    x, y = whole.project(positions.latitudes, positions.longitudes)
    columns = ((x - whole.west) // size).astype(int)
    rows = ((y - whole.south) // size).astype(int)
    cells = 64 * columns + rows
    steps = [64 * right + up for right in range(-2, 3) for up in range(-2, 3)]
    unvisited = set(np.unique(cells).tolist())
    groups = []
    while unvisited:
        members = [min(unvisited)]
        unvisited.remove(members[0])
        for cell in members:
            near = {cell + step for step in steps} & unvisited
            unvisited -= near
            members += near
        groups.append(positions.where(np.isin(cells, members)))
    return groups


def _with_room(area: Area, waypoints: Sequence[Waypoint]) -> Area:
    """Wide enough for the alarm circles in it, or for the coast around a lone place."""
    west, east, south, north = area.west, area.east, area.south, area.north
    near = area.grown(_MIN_SPAN)
    for point in waypoints:
        if point.proximity:
            x, y = map(float, area.project(point.latitude, point.longitude))
            if near.contains(x, y):
                reach = min(alarm_radius(point.proximity, point.latitude), 5)
                west, east = min(west, x - reach), max(east, x + reach)
                south, north = min(south, y - reach), max(north, y + reach)
    room = Area(west, east, south, north)
    if max(room.width, room.height) > 1e-9:
        return room.widened(_MIN_SPAN)
    return room.widened(min(_LONE_MILES / miles_per_unit(room.middle_latitude), _MAX_LONE_SPAN))
