"""Reduces values and positions to what ADM would store, so that a file equals its own export."""

from array import array
from collections.abc import Hashable, Iterable
from datetime import datetime
from math import isnan

from admconv.model import Boundary, Line, Route, Waypoint, symbols, to_seconds
from admconv.model.colors import nearest_garmin_color, parse_color
from admconv.model.grid import MAX_READING, float32_bits, to_units
from admconv.model.symbols import garmin_symbol
from admconv.text.latin1 import transliterate

Value = str | float | bool | datetime | None
# A latitude and a longitude in the units of a plotter's 1 cm grid.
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
_BOUNDARY_FIELDS = (*LINE_FIELDS, "warning_distance", "alarm")
# Each reading of a track point, and the track's column for it.
TRACK_READINGS = {"depth": "depths", "temperature": "temperatures", "elevation": "elevations"}

# What a plotter or an ADM file puts where there was no value.
_DEFAULTS: dict[str, Hashable] = {
    "symbol": symbols.DEFAULT_SYMBOL,
    "display": "SymbolAndName",
    "color": "Blue",
    "warning_distance": 0,
    "alarm": 0,
}


def fields_of(item: Waypoint | Line) -> tuple[str, ...]:
    """Return the names of the values that a place or line has beside its name and positions."""
    if isinstance(item, Waypoint):
        return PLACE_FIELDS
    return _BOUNDARY_FIELDS if isinstance(item, Boundary) else LINE_FIELDS


def adm_values(item: Waypoint | Line) -> Hashable:
    """Return all the values of a place or line as ADM would store them, as one key."""
    return tuple(adm_value(field, getattr(item, field)) for field in fields_of(item))


def adm_value(field: str, value: Value) -> Hashable:
    """Return a value as ADM would store it, for comparing: a time loses its fraction of a second.

    An empty value gives None. So does a default such as the colour blue, which stands for none.
    """
    if value is None or value == "":
        return None
    stored: Hashable
    if isinstance(value, str):
        stored = _adm_text(field, value)
    elif isinstance(value, datetime):
        stored = to_seconds(value) // 1
    else:
        stored = adm_reading(value)
    return None if stored == _DEFAULTS.get(field) else stored


def exact_value(field: str, value: Value) -> Hashable:
    """Return a value for comparing, with all of a text that ADM would change or has no room for.

    So `Łódź` differs from `Lodz`, and two symbols that Garmin lacks differ from each other.
    """
    if not isinstance(value, str) or not value or field == "display":
        return adm_value(field, value)
    if field == "symbol":
        return value.casefold() if symbols.symbol_number(value) is None else adm_value(field, value)
    if field == "color":
        return None if value == _DEFAULTS[field] else parse_color(value) or value
    return value


def adm_reading(value: float) -> int | None:
    """Return the 32 bits in which ADM stores a number, or None if it is NaN or too large."""
    # Adding 0.0 makes -0.0 plain zero. NaN fails the comparison.
    return float32_bits(value + 0.0) if abs(value) < MAX_READING / 2 else None


def _adm_text(field: str, text: str) -> str | None:
    """Return Garmin's name for a symbol, display mode or colour, and other text in Latin-1."""
    if field == "symbol":
        return garmin_symbol(text)
    if field == "display":
        number = symbols.display_number(text)
        return None if number is None else symbols.display_name(number)
    if field == "color":
        return nearest_garmin_color(text) or None
    return transliterate(text)


def whole_seconds(times: Iterable[float]) -> list[float | None]:
    """Return a track's times without their fractions, and with None for those that it lacks."""
    return [None if isnan(time) else time // 1 for time in times]


def spots_of(line: Line) -> list[Spot]:
    """Return the position of each point of a line on a plotter's grid."""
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


def geometry_key(line: Line) -> bytes:
    """Return a key that is the same for all lines that pass through the same spots in order.

    An area has another key than the open line through its corners.
    """
    units = array("i", (unit for spot in spots_of(line) for unit in spot))
    is_area = isinstance(line, Boundary) and line.closed
    return units.tobytes() + (b"area" if is_area else b"line")
