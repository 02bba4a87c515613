"""Reference systems other than WGS 84."""

import re
from collections.abc import Callable

from admconv.base.errors import ReadError, quote
from admconv.base.report import Report

# From x and y (east and north, or longitude and latitude) to latitude and longitude.
Transform = Callable[[float, float], tuple[float, float]]

_WGS84 = re.compile(r"(?i)(?:CRS:?84h?|EPSG\b.*\b(?:4326|4979)|^4326|WGS ?84)$")


def to_wgs84(crs: str, report: Report) -> Transform | None:
    """None for a system whose latitudes and longitudes can be taken as they are."""
    if _WGS84.search(crs[:200]):
        return None
    hint = "Reproject to WGS 84 first, such as with: ogr2ogr -t_srs EPSG:4326 OUT IN"
    raise ReadError(f"the coordinates are in {quote(crs)}, not WGS 84", hint=hint, code="not-wgs84")
