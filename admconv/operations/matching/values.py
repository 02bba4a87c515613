"""Values as ADM holds them, so that a file and its own export are alike."""

from array import array
from collections.abc import Hashable, Iterable
from datetime import datetime

from admconv.model import Boundary, Line, Route, Waypoint, symbols, to_seconds
from admconv.model.colors import nearest_garmin_color
from admconv.model.grid import MAX_READING, float32_bits, to_units
from admconv.text.latin1 import transliterate

Value = str | float | bool | datetime | None
Spot = tuple[int, int]

# The values of each class, apart from its name and its positions.
PLACE_FIELDS = (
    "notes",
    "description",
    "symbol",
    "display",
    "time",
    "depth",
    "temperature",
    "elevation",
    "proximity",
    "street",
    "city",
)
LINE_FIELDS = ("notes", "description", "color")
BOUNDARY_FIELDS = (*LINE_FIELDS, "warning_distance", "alarm")
TRACK_READINGS = {"depth": "depths", "temperature": "temperatures", "elevation": "elevations"}

# What a plotter or an ADM file puts where nothing was given.
_DEFAULTS: dict[str, tuple[Hashable, ...]] = {
    "symbol": (symbols.DEFAULT_SYMBOL,),
    "display": ("SymbolAndName",),
    "color": ("Blue",),
    "warning_distance": (0,),
    "alarm": (0,),
}


def fields_of(item: Waypoint | Line) -> tuple[str, ...]:
    if isinstance(item, Waypoint):
        return PLACE_FIELDS
    return BOUNDARY_FIELDS if isinstance(item, Boundary) else LINE_FIELDS


def held(field: str, value: Value) -> Hashable:
    """None for no value, and for the default that stands in for none."""
    if value is None or value == "":
        return None
    result: Hashable
    if isinstance(value, str):
        result = _held_text(field, value)
    elif isinstance(value, datetime):
        result = to_seconds(value) // 1
    else:
        result = held_reading(value)
    return None if result in _DEFAULTS.get(field, ()) else result


def held_reading(value: float) -> int | None:
    # Adding 0.0 makes -0.0 plain zero. NaN fails the comparison.
    return float32_bits(value + 0.0) if abs(value) < MAX_READING / 2 else None


def _held_text(field: str, text: str) -> str | None:
    if field == "symbol":
        return garmin_symbol(text)
    if field == "display":
        number = symbols.display_number(text)
        return None if number is None else symbols.display_name(number)
    if field == "color":
        return nearest_garmin_color(text) or None
    return transliterate(text)


def garmin_symbol(name: str) -> str | None:
    number = symbols.symbol_number(name)
    return symbols.nearest_symbol(name) if number is None else symbols.symbol_name(number)


def held_values(item: Waypoint | Line) -> Hashable:
    return tuple(held(field, getattr(item, field)) for field in fields_of(item))


def spots_of(line: Line) -> list[Spot]:
    latitudes: Iterable[float]
    longitudes: Iterable[float]
    if isinstance(line, Route):
        latitudes = [point.latitude for point in line.points]
        longitudes = [point.longitude for point in line.points]
    elif isinstance(line, Boundary):
        latitudes = [latitude for latitude, _ in line.points]
        longitudes = [longitude for _, longitude in line.points]
    else:
        latitudes, longitudes = line.latitudes, line.longitudes
    return list(zip(map(to_units, latitudes), map(to_units, longitudes), strict=True))


def course_of(line: Line) -> bytes:
    """The same for all lines that pass through the same spots."""
    units = array("i", (unit for spot in spots_of(line) for unit in spot))
    return units.tobytes() + bytes([isinstance(line, Boundary) and bool(line.closed)])


def whole_seconds(times: Iterable[float]) -> list[float | None]:
    return [time // 1 if time == time else None for time in times]
