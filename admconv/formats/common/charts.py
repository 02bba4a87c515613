"""What the attributes of an S-57 chart mean, once a GIS has made features of its objects."""

import re
from typing import Any

from admconv.lists import FeatureReader

# By the number in OBJL. A GIS names each layer after its class.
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
# By the numbers in COLOUR, from the top down.
_LATERAL_SYMBOLS = {
    "3": "Navaid, Red",
    "4": "Navaid, Green",
    "3 4 3": "Navaid, Red/Green",
    "4 3 4": "Navaid, Green/Red",
}


def object_class(cells: dict[str, Any], layer: object) -> str:
    """Empty if the feature is not a chart's, or its class is none that we know."""
    if "OBJL" in cells:
        return _CLASSES.get(str(cells["OBJL"]).removesuffix(".0"), "")
    return str(layer) if layer in _CLASSES.values() else ""


def take_chart_symbol(cells: dict[str, Any], layer: object, reader: FeatureReader) -> str:
    """The symbol for a chart's object, if one is obvious. Leaves its cells fit for a list."""
    kind = object_class(cells, layer)
    if not kind and "OBJL" not in cells:
        return ""
    if re.fullmatch(r"-?[\d.]+", str(cells.get("VALSOU"))):
        cells["VALSOU"] = f"{cells['VALSOU']} m"
    colors = _numbers_in(cells.pop("COLOUR", None))
    if kind in ("BOYLAT", "BCNLAT") and colors in _LATERAL_SYMBOLS:
        return _LATERAL_SYMBOLS[colors]
    reader.drop("COLOUR", bool(colors))
    return _SYMBOLS.get(kind, "")


def _numbers_in(value: object) -> str:
    """GDAL writes a list as an array, as `3,4,3`, or with its length as `(3:3,4,3)`."""
    return " ".join(re.findall(r"\w+", str(value or "").rpartition(":")[2]))
