"""Reference systems other than WGS 84. Those that agree with it need no library."""

import re
from importlib import import_module
from types import ModuleType
from typing import Protocol

from admconv.base.errors import ReadError, quote
from admconv.base.report import Report
from admconv.text.datums import datum_named, datum_numbered, report_datum

# `4267`, `EPSG:4267`, and the URNs and addresses that end in it.
_EPSG = re.compile(r"(?i)(?:(?:\S{0,100}\W)?EPSG(?:\.xml)?\W+(?:[\d.]+[:/])?|EPSG)?(\d{4,6})/?")
_OGC = re.compile(r"(?i)(?:\S{0,100}\W)?CRS:?(27|83|84)h?")
_OGC_CODES = {"27": 4267, "83": 4269, "84": 4326}
# Well-known text of degrees from Greenwich, as a .prj has it.
_IN_DEGREES = re.compile(
    r'(?is)GEOG(?:CS|CRS)\s*\[.{0,200}?(?:DATUM|ENSEMBLE)\s*\[\s*"(?P<datum>[^"]*)"'
    r'.{0,2000}?PRIMEM\s*\[\s*"[^"]*",\s*0(?:\.0*)?\s*[,\]]'
    r'.{0,200}?UNIT\s*\[\s*"[^"]*",\s*0\.0174532'
)


class Transform(Protocol):
    is_projected: bool

    def __call__(self, x: float, y: float) -> tuple[float, float]:
        """From east and north, or longitude and latitude, to latitude and longitude."""


def to_wgs84(crs: str, report: Report) -> Transform | None:
    """None for a system whose latitudes and longitudes can be taken as they are."""
    crs = crs.strip()
    code = _epsg_code(crs)
    if code:
        datum = datum_numbered(code)
    else:
        in_degrees = _IN_DEGREES.match(crs)
        datum = datum_named(in_degrees["datum"] if in_degrees else crs, is_whole=not in_degrees)
    if datum:
        report_datum(datum, report)
        return None
    cause = f"the coordinates are in {quote(_name_of(crs))}, not WGS 84"
    import_gis("pyproj", cause, code="not-wgs84")
    from admconv.text.reprojection import Reprojection

    return Reprojection(f"EPSG:{code}" if code else crs, report)


def import_gis(module: str, cause: str, code: str) -> ModuleType:
    """A module of the extra `gis`, or an error that says how to install it."""
    try:
        return import_module(module)
    except ImportError:
        hint = (
            'Install the extra gis: pip install ".[gis]" in a clone of admconv, '
            "or pip install pyproj pyshp, or pipx inject admconv pyproj pyshp"
        )
        raise ReadError(cause, hint=hint, code=code) from None


def _epsg_code(crs: str) -> int | None:
    if epsg := _EPSG.fullmatch(crs):
        return int(epsg[1])
    ogc = _OGC.fullmatch(crs)
    return _OGC_CODES[ogc[1]] if ogc else None


def _name_of(crs: str) -> str:
    well_known = re.match(r'\w+\s*\[\s*"(?P<name>[^"]+)"', crs)
    return well_known["name"] if well_known else crs
