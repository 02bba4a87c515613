"""Reads the attributes of an S-57 chart, once a GIS has made features of its objects."""

import re
from typing import Any

from admconv.lists import FeatureReader

# The classes of objects, by their numbers in the attribute OBJL.
_CLASSES = {
    "3": "ACHBRT",
    "4": "ACHARE",
    "7": "BCNLAT",
    "17": "BOYLAT",
    "86": "OBSTRN",
    "129": "SOUNDG",
    "153": "UWTROC",
    "159": "WRECKS",
    # Those of inland charts.
    "17028": "BCNLAT",
    "17029": "BOYLAT",
}
_SYMBOLS = {
    "ACHBRT": "Anchor",
    "ACHARE": "Anchor",
    "OBSTRN": "Danger Area",
    "UWTROC": "Rocks",
    "WRECKS": "Shipwreck",
}
# For lateral buoys and beacons, by the bands in COLOUR from the top down: 3 is red, and 4 green.
_LATERAL_SYMBOLS = {
    "3": "Navaid, Red",
    "4": "Navaid, Green",
    "3 4 3": "Navaid, Red/Green",
    "4 3 4": "Navaid, Green/Red",
}


def object_class(cells: dict[str, Any], layer: object) -> str:
    """Return the class of a chart's object, such as `WRECKS`, or "" if it is none that we know.

    Without OBJL the layer tells, as a GIS names each layer after its class.
    """
    if "OBJL" in cells:
        return _CLASSES.get(str(cells["OBJL"]).removesuffix(".0"), "")
    return str(layer) if layer in _CLASSES.values() else ""


def take_chart_symbol(cells: dict[str, Any], layer: object, reader: FeatureReader) -> str:
    """Return the symbol for a chart's object, or "" if none is obvious.

    It also removes COLOUR from the cells, and gives the sounding in VALSOU its unit, metres.
    """
    kind = object_class(cells, layer)
    if not kind and "OBJL" not in cells:
        return ""
    if re.fullmatch(r"-?[\d.]+", str(cells.get("VALSOU"))):
        cells["VALSOU"] = f"{cells['VALSOU']} m"
    colors = _numbers_in(cells.pop("COLOUR", None))
    if kind in ("BOYLAT", "BCNLAT") and colors in _LATERAL_SYMBOLS:
        return _LATERAL_SYMBOLS[colors]
    if colors:
        reader.drop("COLOUR")
    return _SYMBOLS.get(kind, "")


def _numbers_in(value: object) -> str:
    """Return a list as `3 4 3`. GDAL writes it as an array, as `3,4,3` or as `(3:3,4,3)`."""
    return " ".join(re.findall(r"\w+", str(value or "").rpartition(":")[2]))
