"""What each GPX element means. Elements are matched by namespace, never by prefix."""

import re
from math import nan

from admconv.base.report import Report
from admconv.formats.gpx import ADMCONV
from admconv.text.coordinates import parse_position
from admconv.text.quantities import CENTIMETRES, KELVIN, read_quantity

_FAMILIES = (
    (r"|https?://(www\.)?topografix\.com/gpx(/1/[01])?/?", "gpx"),
    (
        r"https?://www8?\.garmin\.com/xmlschemas/(gpx|waypoint|trackpoint)extensions?/v\d/?",
        "garmin",
    ),
    (r"https?://(www\.)?raymarine\.com/?", "raymarine"),
    (r"https?://(www\.)?humminbird\.com/?", "humminbird"),
    (ADMCONV, "admconv"),
)

# The attribute of the model that an element's text goes into.
ATTRIBUTES = {
    "gpx:name": "name",
    "gpx:cmt": "notes",
    "gpx:desc": "description",
    "gpx:sym": "symbol",
    "gpx:time": "time",
    "gpx:ele": "elevation",
    "garmin:proximity": "proximity",
    "garmin:temperature": "temperature",
    "garmin:wtemp": "temperature",
    "garmin:depth": "depth",
    "garmin:displaymode": "display",
    "garmin:streetaddress": "street",
    "garmin:city": "city",
    "garmin:displaycolor": "color",
    "raymarine:waterdepth": "depth",
    "raymarine:watertemp": "temperature",
    "raymarine:colour": "color",
    "humminbird:depth": "depth",
    "admconv:display": "display",
    "admconv:color": "color",
    "admconv:alarm_only": "alarm_only",
    "admconv:closed": "closed",
    "admconv:warning_distance_m": "warning_distance",
    "admconv:alarm": "alarm",
}
_UNITS = {"raymarine:watertemp": KELVIN, "humminbird:depth": CENTIMETRES}

_NAMED_LOSSES = {
    "hr": "heart rates",
    "cad": "cadences",
    "atemp": "air temperatures",
    "speed": "speeds",
    "course": "courses",
    "rpt": "points that BaseCamp calculated between route points",
}
# These say nothing about the place.
_IGNORED = {"garmin:isautonamed", "garmin:subclass", "gpx:number", "gpx:bounds"}


def tag_of(name: str) -> str:
    """`garmin:depth` for expat's `http://www.garmin.com/... Depth`."""
    namespace, _, local = name.lower().rpartition(" ")
    family = next((f for pattern, f in _FAMILIES if re.fullmatch(pattern, namespace)), "other")
    return f"{family}:{local}"


def position_of(attributes: dict[str, str]) -> tuple[float, float]:
    return parse_position(attributes.get("lat", ""), attributes.get("lon", ""))


def read_reading(tag: str, text: str, report: Report) -> float:
    value = read_quantity(text, ATTRIBUTES[tag], report, _UNITS.get(tag))
    # Raymarine writes 0 for "no reading".
    if tag.startswith("raymarine:") and value == (-KELVIN.zero if tag in _UNITS else 0):
        return nan
    return value


class Unread:
    """Counts the values that the model has no place for."""

    def __init__(self) -> None:
        self._counts: dict[str, int] = {}

    def add(self, tag: str) -> None:
        if tag not in _IGNORED:
            self._counts[tag] = self._counts.get(tag, 0) + 1

    def report(self, report: Report) -> None:
        others: dict[str, int] = {}
        for tag, count in self._counts.items():
            local = tag.partition(":")[2]
            if local in _NAMED_LOSSES:
                report.warn("gpx-value-dropped", f"{_NAMED_LOSSES[local]} dropped", count=count)
            else:
                others[local] = others.get(local, 0) + count
        names = ", ".join(list(others)[:20]) + (", ..." if len(others) > 20 else "")
        message = f"other GPX values dropped: {names}"
        report.warn("gpx-value-dropped", message, count=sum(others.values()))
