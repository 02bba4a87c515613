"""Reports what the data has and a format does not keep, from the format's declaration."""

from collections.abc import Callable, Collection

from admconv import adm
from admconv.base import catalogue
from admconv.base.report import Report
from admconv.model import UserData, count_values, lines, places

ADM_EXTRAS = "adm_extras"


def _values(attribute: str) -> Callable[[UserData], int]:
    def count(data: UserData) -> int:
        in_tracks = sum(count_values(getattr(track, f"{attribute}s")) for track in data.tracks)
        return in_tracks + sum(getattr(point, attribute) is not None for point in places(data))

    return count


def _texts(*attributes: str) -> Callable[[UserData], int]:
    return lambda data: sum(any(getattr(p, name) for name in attributes) for p in places(data))


def _descriptions(data: UserData) -> int:
    return sum(item.description not in ("", item.notes) for item in (*places(data), *lines(data)))


# For each thing that a format may keep, how to count it in the data.
FEATURES: dict[str, Callable[[UserData], int]] = {
    "waypoints": lambda data: len(data.waypoints),
    "routes": lambda data: len(data.routes),
    "tracks": lambda data: len(data.tracks),
    "boundaries": lambda data: len(data.boundaries),
    "alarms": lambda data: sum(p.proximity is not None for p in data.waypoints),
    "time": _values("time"),
    "depth": _values("depth"),
    "temperature": _values("temperature"),
    "elevation": _values("elevation"),
    "notes": _texts("notes"),
    "description": _descriptions,
    "symbol": _texts("symbol"),
    "display": _texts("display"),
    "address": _texts("street", "city"),
    "segments": lambda data: sum(len(t.segments[1:]) for t in data.tracks),
    "track_color": lambda data: sum(bool(t.color) for t in data.tracks),
    "line_color": lambda data: (
        sum(bool(r.color) for r in data.routes) + sum(bool(b.color) for b in data.boundaries)
    ),
    "line_notes": lambda data: sum(bool(line.notes) for line in lines(data)),
    "route_alarms": lambda data: sum(
        p.proximity is not None for route in data.routes for p in route.points
    ),
}


def _is_all_under_water(data: UserData) -> bool:
    of_places = [point.elevation for point in places(data) if point.elevation is not None]
    columns = [of_places, *(track.elevations for track in data.tracks)]
    return not any(elevation >= 0 for column in columns for elevation in column)


def report_losses(data: UserData, format_name: str, keeps: Collection[str], report: Report) -> None:
    for name, count_in in FEATURES.items():
        if name not in keeps:
            kind, count = catalogue.NOT_KEPT[name], count_in(data)
            if name == "elevation" and count and "depth" in keeps and _is_all_under_water(data):
                kind = catalogue.ELEVATIONS_BELOW_ZERO_DROPPED
            report.add(kind, count=count, format=format_name.upper())
    from_adm = data._native or any(item._native for item in (*places(data), *lines(data)))
    if from_adm and ADM_EXTRAS not in keeps:
        adm.report_dropped_extras(data, report)
