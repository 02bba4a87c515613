"""Merges sources, and drops what would be the same twice on a plotter."""

from array import array
from collections.abc import Callable, Hashable, Iterable, Sequence
from hashlib import sha256
from math import inf
from typing import TypeVar

from admconv.base.errors import quote
from admconv.base.report import Report
from admconv.model import Boundary, Route, Track, UserData, Waypoint, without_native
from admconv.model.grid import spot, to_units

Item = TypeVar("Item", Waypoint, Route, Track, Boundary)


def merge(sources: Sequence[UserData]) -> UserData:
    """New data, with none of the bytes that were kept from ADM sources."""
    sources = [without_native(data, keep=lambda record: False) for data in sources]
    return UserData(
        waypoints=[item for data in sources for item in data.waypoints],
        routes=[item for data in sources for item in data.routes],
        tracks=[item for data in sources for item in data.tracks],
        boundaries=[item for data in sources for item in data.boundaries],
    )


def drop_duplicates(data: UserData, report: Report) -> UserData:
    """Values are compared as ADM holds them, so a file and its own export count as the same."""

    def unique(items: list[Item], key: Callable[[Item], Hashable], noun: str) -> list[Item]:
        kept: dict[Hashable, Item] = {}
        for item in items:
            if (identity := key(item)) in kept:
                report.info("duplicate", f"duplicate {noun} dropped", detail=quote(item.name))
            kept.setdefault(identity, item)
        return list(kept.values())

    return UserData(
        waypoints=unique(data.waypoints, _waypoint_key, "waypoints"),
        routes=unique(data.routes, _route_key, "routes"),
        tracks=unique(data.tracks, _track_key, "tracks"),
        boundaries=unique(data.boundaries, _boundary_key, "boundaries"),
    )


def _angles(degrees: Iterable[float]) -> bytes:
    return array("i", map(to_units, degrees)).tobytes()


def _readings(values: Sequence[float | None]) -> bytes:
    # Adding 0.0 makes -0.0 plain zero.
    return array("f", (inf if v is None or v != v else v + 0.0 for v in values)).tobytes()


def _waypoint_key(point: Waypoint, usual_display: str = "SymbolAndName") -> Hashable:
    return (
        *(*spot(point), point.name, point.notes),
        *(point.symbol or "Waypoint", point.display or usual_display, point.street, point.city),
        point.time and point.time.replace(microsecond=0),
        _readings((point.depth, point.temperature, point.proximity)),
    )


def _route_key(route: Route) -> Hashable:
    return route.name, *(_waypoint_key(point, "SymbolOnly") for point in route.points)


def _track_key(track: Track) -> Hashable:
    digest = sha256(_angles(track.latitudes) + _angles(track.longitudes))
    digest.update(array("d", (t // 1 if t == t else inf for t in track.times)))
    digest.update(_readings(track.depths) + _readings(track.temperatures))
    return track.name, track.color or "Blue", tuple(track.segments), digest.digest()


def _boundary_key(boundary: Boundary) -> Hashable:
    corners = _angles(angle for point in boundary.points for angle in point)
    distance = _readings([boundary.warning_distance])
    return boundary.name, corners, boundary.closed, distance, boundary.alarm
