"""What each GPX element means. Elements are matched by namespace, never by prefix."""

import re
from functools import lru_cache
from math import nan

from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats.gpx import ADMCONV
from admconv.text.quantities import CELSIUS, CENTIMETRES, KELVIN, METRES, STANDARD, QuantityReader

_FAMILIES = (
    (r"|https?://(www\.)?topografix\.com/gpx(/1/[01])?/?", "gpx"),
    (
        r"https?://www8?\.garmin\.com/xmlschemas/(gpx|waypoint|trackpoint)extensions?/v\d/?",
        "garmin",
    ),
    (r"https?://(www\.)?raymarine\.com/?", "raymarine"),
    (r"https?://(www\.)?humminbird\.com/?", "humminbird"),
    (r"https?://(www\.)?opencpn\.org/?", "opencpn"),
    (r"https?://(www\.)?osgeo\.org/gdal/?", "ogr"),
    (r"https?://www\.w3\.org/(2001/xmlschema-instance|xml/1998/namespace)", "xml"),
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
_OPTIONS = Options()
_UNITS = {"raymarine:watertemp": KELVIN, "humminbird:depth": CENTIMETRES}


def tag_of(name: str) -> str:
    """`garmin:depth` for expat's `http://www.garmin.com/... Depth`."""
    namespace, _, local = name.rpartition(" ")
    family = _family(namespace.lower())
    # GDAL's elements are the columns of a user's table, and keep their spelling.
    return f"{family}:{local if family == 'ogr' else local.lower()}"


@lru_cache(maxsize=256)
def _family(namespace: str) -> str:
    for pattern, family in _FAMILIES:
        if re.fullmatch(pattern, namespace):
            return family
    return "other"


def local_name(tag: str) -> str:
    return tag.partition(":")[2]


def read_reading(tag: str, text: str, report: Report) -> float:
    attribute = ATTRIBUTES[tag]
    unit = _UNITS.get(tag, CELSIUS if attribute == "temperature" else METRES)
    value = QuantityReader(attribute, _OPTIONS, report, STANDARD, unit=unit).read(text)
    # Raymarine writes 0 for "no reading".
    if tag.startswith("raymarine:") and value == (-KELVIN.zero if tag in _UNITS else 0):
        return nan
    return value
