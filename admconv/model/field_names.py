"""The names under which KML, GeoJSON, CSV and workbooks hold our values. They never change."""

from typing import Any

from admconv.model.data import Boundary, Line, Route, Waypoint
from admconv.model.times import time_text

# Our name for each attribute of a place.
PLACE_FIELDS = {
    "name": "name",
    "notes": "notes",
    "description": "description",
    "symbol": "symbol",
    "display": "display",
    "time": "time",
    "depth": "depth_m",
    "temperature": "temperature_c",
    "elevation": "elevation_m",
    "proximity": "proximity_m",
    "street": "street",
    "city": "city",
}
TRACK_VALUES = ("time", "depth", "temperature", "elevation")
# Our name for each of a track's columns of readings.
READING_FIELDS = {f"{attribute}s": PLACE_FIELDS[attribute] for attribute in TRACK_VALUES[1:]}
LINE_KINDS = ("route", "track", "boundary")
OUR_KINDS = (
    "waypoint",
    "alarm",
    "alarm_circle",
    *LINE_KINDS,
    "route_point",
    "track_point",
    "boundary_point",
)


def place_properties(point: Waypoint) -> dict[str, Any]:
    """A place's values under our field names. What it lacks is left out."""
    values = {field: getattr(point, attribute) for attribute, field in PLACE_FIELDS.items()}
    values["time"] = time_text(point.time)
    return {field: value for field, value in values.items() if value is not None and value != ""}


def waypoint_kind(point: Waypoint) -> str:
    return "alarm" if point.alarm_only else "waypoint"


def line_kind(line: Line) -> str:
    if isinstance(line, Route):
        return "route"
    return "boundary" if isinstance(line, Boundary) else "track"


def line_properties(line: Line) -> dict[str, Any]:
    values: dict[str, Any] = {"kind": line_kind(line)}
    for name in ("name", "notes", "description", "color"):
        if getattr(line, name):
            values[name] = getattr(line, name)
    if isinstance(line, Boundary):
        values["closed"] = bool(line.closed)
        values["warning_distance_m"] = float(line.warning_distance)
        values["alarm"] = bool(line.alarm)
    return values
