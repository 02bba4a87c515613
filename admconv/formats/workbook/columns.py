"""The columns of the sheets that we write: their titles, widths and number formats."""

from collections.abc import Callable
from datetime import datetime
from functools import partial
from typing import Any, NamedTuple

from admconv.base.memo import Memo
from admconv.base.options import Options
from admconv.formats.common.our_table import degrees_and_minutes, in_unit
from admconv.model import to_seconds
from admconv.model.times import time_texts
from admconv.text.quantities import LENGTH_UNITS, TEMPERATURE_UNITS, Unit

DAY = 86_400
TEXT = "@"
_DAY_ZERO = to_seconds(datetime.fromisoformat("1899-12-30"))
# Spreadsheet programs disagree about the days before March 1900.
_FIRST_DAY = 61

_POSITION = ("latitude", "longitude")
_READINGS = ("depth_m", "temperature_c", "elevation_m")
_PLACE = ("name", *_POSITION, *_READINGS, "symbol", "time", "notes", "description")
_MORE_OF_PLACE = ("proximity_m", "display", "street", "city")
_MORE_OF_LINE = ("color", "line_notes", "line_description", "line")
_ALARM = ("closed", "alarm", "warning_distance_m")
# For each sheet, its fields from left to right. What only the reader needs stands last.
FIELDS = {
    "Waypoints": (*_PLACE, *_MORE_OF_PLACE, "order", "kind"),
    "Routes": ("line_name", "order", *_PLACE, *_MORE_OF_PLACE, *_MORE_OF_LINE, "kind"),
    "Tracks": (
        "line_name",
        "segment",
        "time",
        *_POSITION,
        *_READINGS,
        *_MORE_OF_LINE,
        "order",
        "kind",
    ),
    "Boundaries": ("line_name", "order", *_POSITION, *_ALARM, *_MORE_OF_LINE, "kind"),
}
BOOKKEEPING = ("line", "order", "kind")
# Any other column is left out where it would be empty.
ALWAYS = {"name", "line_name", *_POSITION, "date", "depth_m", "symbol", "notes", *BOOKKEEPING}


class Column(NamedTuple):
    field: str
    title: str
    # In characters. A column of text grows to fit.
    width: int
    number_format: str = "General"
    # From the model's value to the cell's.
    convert: Callable[[Any], float | str] | None = None


def reading_units(options: Options) -> tuple[Unit, Unit]:
    depth, temperature = options.depth_unit or "m", options.temperature_unit or "c"
    return LENGTH_UNITS[depth], TEMPERATURE_UNITS[temperature]


def day_number(time: float | str) -> float | str:
    """A spreadsheet's date, from Unix seconds or ISO 8601. A time that it cannot hold is text."""
    seconds = to_seconds(datetime.fromisoformat(time)) if isinstance(time, str) else time
    days = (seconds - _DAY_ZERO) / DAY
    return days if days >= _FIRST_DAY else time_texts([seconds])[0]


def data_columns(options: Options) -> dict[str, Column]:
    depth, temperature = reading_units(options)
    warmth_title = f"Temperature ({temperature.symbol})"
    columns = [
        *_position_columns(options),
        Column("time", "Time (UTC)", 20, "yyyy-mm-dd hh:mm:ss", day_number),
        Column("depth_m", f"Depth ({depth.symbol})", 12, "0.0", _converter(depth)),
        Column("temperature_c", warmth_title, 15, "0.0", _converter(temperature)),
        Column("elevation_m", "Elevation (m)", 12, "0.0"),
        Column("proximity_m", "Proximity (m)", 12, "0.0"),
        Column("warning_distance_m", "Warning distance (m)", 15, "0.0"),
    ]
    for field in ("segment", "line", "order", "closed", "alarm"):
        columns.append(Column(field, field.capitalize(), len(field) + 5))
    texts = ("name", "notes", "description", "symbol", "display", "street", "city", "color", "kind")
    for field in (*texts, "line_name", "line_notes", "line_description"):
        columns.append(Column(field, field.replace("_", " ").capitalize(), len(field) + 5, TEXT))
    return {column.field: column for column in columns}


def _position_columns(options: Options) -> list[Column]:
    if options.coordinates == "ddm":
        return [
            Column("latitude", "Latitude", 17, TEXT, partial(degrees_and_minutes, "NS", 2)),
            Column("longitude", "Longitude", 18, TEXT, partial(degrees_and_minutes, "EW", 3)),
        ]
    return [Column(field, field.capitalize(), 13, "0.000000") for field in _POSITION]


def _converter(unit: Unit) -> Callable[[float], float]:
    # A sounder repeats its values, so each is converted once.
    known = Memo(partial(in_unit, unit))
    # To a cache, 0 and -0 are one key.
    return lambda value: known[value] if value else in_unit(unit, value)
