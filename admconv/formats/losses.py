"""Reports what the data has and a format does not keep, going by the format's `keeps`."""

from collections.abc import Callable, Collection

from admconv import adm
from admconv.base import catalogue
from admconv.base.report import Report
from admconv.model import UserData, count_values, lines, places

# In `keeps`, it stands for the fields and subfiles of an ADM file whose meaning is unknown.
ADM_EXTRAS = "adm_extras"


def _count_numbers(data: UserData, attribute: str) -> int:
    """Return how many places and track points have a value for an attribute, such as "depth"."""
    in_tracks = sum(count_values(getattr(track, f"{attribute}s")) for track in data.tracks)
    return in_tracks + sum(getattr(place, attribute) is not None for place in places(data))


def _count_texts(data: UserData, *attributes: str) -> int:
    """Return how many places have a text in any of these attributes."""
    return sum(any(getattr(place, name) for name in attributes) for place in places(data))


def _count_descriptions(data: UserData) -> int:
    """Return how many places and lines have a description that does not just repeat the notes."""
    return sum(item.description not in ("", item.notes) for item in (*places(data), *lines(data)))


def _count_line_colors(data: UserData) -> int:
    """Return how many routes and boundaries have a colour. Tracks' colours are counted apart."""
    on_routes = sum(bool(route.color) for route in data.routes)
    return on_routes + sum(bool(boundary.color) for boundary in data.boundaries)


def _count_route_alarms(data: UserData) -> int:
    return sum(point.proximity is not None for route in data.routes for point in route.points)


# For each thing that a format may keep, how to count it in the data.
FEATURES: dict[str, Callable[[UserData], int]] = {
    "waypoints": lambda data: len(data.waypoints),
    "routes": lambda data: len(data.routes),
    "tracks": lambda data: len(data.tracks),
    "boundaries": lambda data: len(data.boundaries),
    "alarms": lambda data: sum(point.proximity is not None for point in data.waypoints),
    "time": lambda data: _count_numbers(data, "time"),
    "depth": lambda data: _count_numbers(data, "depth"),
    "temperature": lambda data: _count_numbers(data, "temperature"),
    "elevation": lambda data: _count_numbers(data, "elevation"),
    "notes": lambda data: _count_texts(data, "notes"),
    "description": _count_descriptions,
    "symbol": lambda data: _count_texts(data, "symbol"),
    "display": lambda data: _count_texts(data, "display"),
    "address": lambda data: _count_texts(data, "street", "city"),
    "segments": lambda data: sum(len(track.segments[1:]) for track in data.tracks),
    "track_color": lambda data: sum(bool(track.color) for track in data.tracks),
    "line_color": _count_line_colors,
    "line_notes": lambda data: sum(bool(line.notes) for line in lines(data)),
    "route_alarms": _count_route_alarms,
}


def report_losses(data: UserData, format_name: str, keeps: Collection[str], report: Report) -> None:
    """Report, with a count, each feature that the data has and that is not in `keeps`."""
    for name, count_in in FEATURES.items():
        if name in keeps:
            continue
        kind = catalogue.NOT_KEPT[name]
        count = count_in(data)
        # Such elevations are most likely depths, and this notice says how to keep them.
        if name == "elevation" and count and "depth" in keeps and _all_elevations_negative(data):
            kind = catalogue.ELEVATIONS_BELOW_ZERO_DROPPED
        report.add(kind, count=count, format=format_name.upper())
    is_from_adm = data._native or any(item._native for item in (*places(data), *lines(data)))
    if is_from_adm and ADM_EXTRAS not in keeps:
        adm.report_dropped_extras(data, report)


def _all_elevations_negative(data: UserData) -> bool:
    """Return whether every elevation is below zero. A track's missing ones are NaN, and pass."""
    of_places = [place.elevation for place in places(data) if place.elevation is not None]
    columns = [of_places, *(track.elevations for track in data.tracks)]
    return not any(elevation >= 0 for column in columns for elevation in column)
