"""The options that readers and writers take."""

import re
from dataclasses import dataclass
from typing import Literal, TypedDict, get_args

from admconv.base.errors import AdmconvError, quote
from admconv.base.zones import parse_duration, parse_zone

DateOrder = Literal["dmy", "mdy"]
LinesAs = Literal["route", "track", "boundary"]
PolygonsAs = Literal["boundary", "track", "waypoint"]
RowsAs = Literal["waypoints", "route", "track", "boundary"]
LayoutName = Literal["homeport", "plotter"]
Coordinates = Literal["dd", "ddm"]
Notation = Literal["dd", "ddm", "dms"]
DepthUnit = Literal["m", "ft", "fathom"]
TemperatureUnit = Literal["c", "f"]

# The allowed values of each option that has a fixed set of them.
CHOICES: dict[str, tuple[str, ...]] = {
    "date_order": get_args(DateOrder),
    "lines_as": get_args(LinesAs),
    "polygons_as": get_args(PolygonsAs),
    "rows_as": get_args(RowsAs),
    "layout": get_args(LayoutName),
    "coordinates": get_args(Coordinates),
    "assume_coordinates": get_args(Notation),
    "assume_depth_unit": get_args(DepthUnit),
    "assume_temperature_unit": get_args(TemperatureUnit),
    "depth_unit": get_args(DepthUnit),
    "temperature_unit": get_args(TemperatureUnit),
}


@dataclass(frozen=True, kw_only=True)
class Options:
    """The options for reading and writing, checked when the object is made.

    Each field is the command-line option of the same name, and None means its default. A value
    that is not allowed raises AdmconvError.
    """

    encoding: str | None = None
    salvage: bool = False
    columns: str | None = None
    date_order: DateOrder | None = None
    lines_as: LinesAs | None = None
    polygons_as: PolygonsAs | None = None
    rows_as: RowsAs | None = None
    assume_depth_unit: DepthUnit | None = None
    assume_temperature_unit: TemperatureUnit | None = None
    layout: LayoutName | None = None
    track_points: bool = False
    coordinates: Coordinates | None = None
    depth_unit: DepthUnit | None = None
    temperature_unit: TemperatureUnit | None = None
    assume_hemisphere: str | None = None
    assume_coordinates: Notation | None = None
    swap_axes: bool = False
    crs: str | None = None
    sheet: str | None = None
    assume_timezone: str | None = None
    timezone: str | None = None
    shift_time: str | None = None

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            value = getattr(self, name)
            if value is not None and value not in choices:
                raise AdmconvError(f"{name} is {quote(value)}, not one of {', '.join(choices)}")
        letters = self.assume_hemisphere
        if letters is not None and not re.fullmatch("[NS][EW]?|[EW][NS]?", letters.upper()):
            cause = f"{quote(letters)} is no hemisphere, such as W, S or SW"
            raise AdmconvError(cause)
        for zone in (self.assume_timezone, self.timezone):
            parse_zone(zone)  # Raises if the zone is unknown.
        if self.shift_time is not None:
            parse_duration(self.shift_time)  # Raises if it is none.
        if self.encoding is not None:
            # Looking the name up is not enough: codecs such as base64 are not for text.
            try:
                "a".encode(self.encoding).decode(self.encoding, "replace")
            except (LookupError, ValueError):
                raise AdmconvError(f"{quote(self.encoding)} is not a text encoding") from None


class OptionValues(TypedDict, total=False):
    """The fields of `Options` as keyword arguments, so that a type checker can see them."""

    encoding: str | None
    salvage: bool
    columns: str | None
    date_order: DateOrder | None
    lines_as: LinesAs | None
    polygons_as: PolygonsAs | None
    rows_as: RowsAs | None
    assume_depth_unit: DepthUnit | None
    assume_temperature_unit: TemperatureUnit | None
    layout: LayoutName | None
    track_points: bool
    coordinates: Coordinates | None
    depth_unit: DepthUnit | None
    temperature_unit: TemperatureUnit | None
    assume_hemisphere: str | None
    assume_coordinates: Notation | None
    swap_axes: bool
    crs: str | None
    sheet: str | None
    assume_timezone: str | None
    timezone: str | None
    shift_time: str | None
