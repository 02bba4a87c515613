"""Reports what the data has and a format does not keep, from the format's declaration."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from admconv import adm
from admconv.base.report import Report
from admconv.model import UserData, count_values, lines, places

ADM_EXTRAS = "adm_extras"


@dataclass(frozen=True)
class Feature:
    label: str
    count: Callable[[UserData], int]


def _values(attribute: str) -> Callable[[UserData], int]:
    def count(data: UserData) -> int:
        in_tracks = sum(count_values(getattr(track, f"{attribute}s")) for track in data.tracks)
        return in_tracks + sum(getattr(point, attribute) is not None for point in places(data))

    return count


def _texts(*attributes: str) -> Callable[[UserData], int]:
    return lambda data: sum(any(getattr(p, name) for name in attributes) for p in places(data))


def _descriptions(data: UserData) -> int:
    return sum(item.description not in ("", item.notes) for item in (*places(data), *lines(data)))


FEATURES = {
    "waypoints": Feature("waypoints", lambda data: len(data.waypoints)),
    "routes": Feature("routes", lambda data: len(data.routes)),
    "tracks": Feature("tracks", lambda data: len(data.tracks)),
    "boundaries": Feature("boundaries", lambda data: len(data.boundaries)),
    "alarms": Feature("alarms", lambda data: sum(p.proximity is not None for p in data.waypoints)),
    "time": Feature("times", _values("time")),
    "depth": Feature("depths", _values("depth")),
    "temperature": Feature("temperatures", _values("temperature")),
    "elevation": Feature("elevations", _values("elevation")),
    "notes": Feature("notes", _texts("notes")),
    "description": Feature("descriptions", _descriptions),
    "symbol": Feature("symbols", _texts("symbol")),
    "display": Feature("display modes", _texts("display")),
    "address": Feature("addresses", _texts("street", "city")),
    "segments": Feature(
        "breaks between segments", lambda data: sum(len(t.segments[1:]) for t in data.tracks)
    ),
    "track_color": Feature("track colours", lambda data: sum(bool(t.color) for t in data.tracks)),
    "line_color": Feature(
        "colours of routes and boundaries",
        lambda data: (
            sum(bool(r.color) for r in data.routes) + sum(bool(b.color) for b in data.boundaries)
        ),
    ),
    "line_notes": Feature(
        "notes on routes, tracks and boundaries",
        lambda data: sum(bool(line.notes) for line in lines(data)),
    ),
    "route_alarms": Feature(
        "alarms on route points",
        lambda data: sum(p.proximity is not None for route in data.routes for p in route.points),
    ),
}


def _is_all_under_water(data: UserData) -> bool:
    of_places = [point.elevation for point in places(data) if point.elevation is not None]
    columns = [of_places, *(track.elevations for track in data.tracks)]
    return not any(elevation >= 0 for column in columns for elevation in column)


def report_losses(data: UserData, format_name: str, keeps: Collection[str], report: Report) -> None:
    for name, feature in FEATURES.items():
        if name not in keeps:
            message = f"{feature.label} dropped, as {format_name.upper()} cannot hold them"
            count = feature.count(data)
            if name == "elevation" and count and "depth" in keeps and _is_all_under_water(data):
                message += "; all are below zero, and --depth-from-elevation makes them depths"
            report.warn(f"{name.replace('_', '-')}-dropped", message, count=count)
    from_adm = data._native or any(item._native for item in (*places(data), *lines(data)))
    if from_adm and ADM_EXTRAS not in keeps:
        adm.report_dropped_extras(data, report)
