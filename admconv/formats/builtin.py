"""The declarations of the built-in formats. Their code is imported when it is first used."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import Any, BinaryIO

from admconv.formats import Format, needs, signs
from admconv.formats.losses import ADM_EXTRAS, FEATURES
from admconv.formats.signs import xml_root


def _lazy(module: str, function: str) -> Callable[..., Any]:
    def call(*arguments: object) -> object:
        return getattr(import_module(f"admconv.formats.{module}"), function)(*arguments)

    return call


_EVERYTHING = tuple(FEATURES)
_NOT_IN_ADM = ("elevation", "description", "line_color", "line_notes", "route_alarms")

_VALUE_OPTIONS = (
    "salvage",
    "columns",
    "date_order",
    "assume_timezone",
    "assume_depth_unit",
    "assume_temperature_unit",
    "swap_axes",
    "crs",
)
_SHAPE_OPTIONS = (*_VALUE_OPTIONS, "lines_as", "polygons_as")
_LIST_OPTIONS = (*_SHAPE_OPTIONS, "rows_as", "assume_hemisphere", "assume_coordinates")

ADM = Format(
    name="adm",
    description="Garmin chartplotter user data",
    extensions=(".adm",),
    sniff=signs.is_adm,
    resembles=signs.has_no_lines,
    read=_lazy("adm", "read"),
    read_options=("encoding", "salvage"),
    write=_lazy("adm", "write"),
    keeps=(*(name for name in FEATURES if name not in _NOT_IN_ADM), ADM_EXTRAS),
    binary=True,
)
GPX = Format(
    name="gpx",
    description="GPS Exchange Format, with Garmin's marine extensions",
    extensions=(".gpx",),
    sniff=lambda head: xml_root(head).lower() == "gpx",
    resembles=signs.has_markup,
    read=_lazy("gpx.reader", "read"),
    read_options=_VALUE_OPTIONS,
    write=_lazy("gpx.writer", "write"),
    keeps=_EVERYTHING,
)
KML = Format(
    name="kml",
    description="Google Earth",
    extensions=(".kml",),
    sniff=lambda head: xml_root(head) in ("kml", "Document", "Folder", "Placemark"),
    resembles=signs.has_markup,
    read=_lazy("kml.reader", "read"),
    read_options=_SHAPE_OPTIONS,
    write=_lazy("kml.writer", "write"),
    keeps=_EVERYTHING,
)
KMZ = Format(
    name="kmz",
    description="Google Earth, zipped",
    extensions=(".kmz",),
    sniff=signs.starts(*signs.ZIP),
    confirm=signs.zip_holds(r".*\.kml"),
    loose_sniff=True,
    read=_lazy("kml.kmz", "read"),
    read_options=_SHAPE_OPTIONS,
    write=_lazy("kml.kmz", "write"),
    keeps=_EVERYTHING,
    binary=True,
)
GEOJSON = Format(
    name="geojson",
    description="GeoJSON (RFC 7946), and JSON records",
    extensions=(".geojson", ".json"),
    sniff=signs.is_json,
    loose_sniff=True,
    resembles=signs.has_markup,
    read=_lazy("geojson.reader", "read"),
    read_options=_LIST_OPTIONS,
    write=_lazy("geojson.writer", "write"),
    check=_lazy("geojson.structure", "check"),
    keeps=_EVERYTHING,
)
CSV = Format(
    name="csv",
    description="A table for spreadsheets and GIS",
    extensions=(".csv",),
    read=_lazy("csv.reader", "read"),
    read_options=(*_LIST_OPTIONS, "encoding"),
    write=_lazy("csv.writer", "write"),
    keeps=_EVERYTHING,
)
SHAPEFILE = Format(
    name="shapefile",
    description="ESRI shapefile, loose or zipped",
    extensions=(".shp",),
    sniff=signs.starts(signs.SHAPEFILE, *signs.ZIP),
    confirm=signs.holds_shapes,
    resembles=signs.is_binary,
    read=_lazy("shapefile.reader", "read"),
    read_options=(*_SHAPE_OPTIONS, "encoding"),
    missing=needs.extra("gis", ["shapefile", "pyproj"], "pyshp pyproj"),
    keeps=(),
    binary=True,
)
OPENCPN_DRAW = Format(
    name="ocpndraw",
    description="Boundaries of OpenCPN's Draw plugin",
    sniff=lambda head: xml_root(head) == "OCPNDraw",
    read=GPX.read,
    read_options=GPX.read_options,
    keeps=(),
)


def _workbook(
    name: str, description: str, start: tuple[bytes, ...], confirm: Callable[[BinaryIO], bool]
) -> Format:
    return Format(
        name=name,
        description=description,
        extensions=(f".{name}",),
        sniff=signs.starts(*start),
        confirm=confirm,
        read=_lazy("workbook.reader", "read"),
        read_options=(*_LIST_OPTIONS, "sheet"),
        keeps=(),
        binary=True,
    )


XLSX = replace(
    _workbook("xlsx", "Excel workbook", signs.ZIP, signs.zip_holds(r"xl/workbook\.(xml|bin)")),
    write=_lazy("workbook.writer", "write"),
    keeps=_EVERYTHING,
)
XLSM = _workbook(
    "xlsm", "Excel workbook with macros", signs.ZIP, signs.zip_holds("xl/vbaProject.bin")
)
XLS = _workbook("xls", "Excel 97-2003 workbook", (signs.OLE,), signs.holds_excel_stream)
ODS = _workbook("ods", "OpenDocument spreadsheet", signs.ZIP, signs.holds_open_spreadsheet)


def _through_gpsbabel(name: str, title: str, sniff: Callable[[bytes], bool]) -> Format:
    return Format(
        name=name,
        description=f"{title}, through GPSBabel",
        extensions=(f".{name}",),
        sniff=sniff,
        resembles=signs.is_binary,
        # Formats do not import one another, so it is handed the reader of GPX.
        read=partial(_lazy("gpsbabel", f"read_{name}"), GPX.read),
        read_options=("salvage",),
        missing=needs.missing_gpsbabel,
        keeps=(),
        binary=True,
    )


OTHER_MAKERS = (
    _through_gpsbabel("usr", "Lowrance, Simrad and B&G user data", signs.is_lowrance),
    _through_gpsbabel("hwr", "Humminbird waypoints and routes", signs.starts(*signs.HWR)),
    _through_gpsbabel("ht", "Humminbird track", signs.starts(*signs.HT)),
    _through_gpsbabel("gdb", "Garmin HomePort, BaseCamp or MapSource", signs.starts(signs.GDB)),
)


def _picture(name: str) -> Format:
    return Format(
        name=name,
        description=f"A chart, as {name.upper()} (needs the extra `plot`)",
        extensions=(f".{name}",),
        write=_lazy("picture", f"write_{name}"),
        missing=needs.extra("plot", ["matplotlib"], "matplotlib basemap-data"),
        keeps=(),
        binary=name != "svg",
        picture=True,
    )


# No plugin can have these names or extensions.
RESERVED = (ADM, GPX, KML, KMZ, GEOJSON, CSV, *map(_picture, ("png", "svg", "pdf")))
# Plugins for these may be older than our own support, so a plugin comes first.
REPLACEABLE = (XLSX, XLSM, XLS, ODS, SHAPEFILE, OPENCPN_DRAW, *OTHER_MAKERS)
BUILTIN = RESERVED + REPLACEABLE
