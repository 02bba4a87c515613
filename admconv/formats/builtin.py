"""The declarations of the built-in formats. Their code is imported when it is first used."""

import re
from collections.abc import Callable
from importlib import import_module
from typing import Any

from admconv import adm
from admconv.formats import Format
from admconv.formats.losses import ADM_EXTRAS, FEATURES
from admconv.text.encodings import preview


def _lazy(module: str, function: str) -> Callable[..., Any]:
    return lambda *arguments: getattr(import_module(f"admconv.{module}"), function)(*arguments)


def xml_root(head: bytes) -> str:
    """The name of an XML document's first element, without its prefix."""
    text = preview(head)
    if text.startswith("<"):
        for tag in re.finditer(r"<!--.*?(?:-->|\Z)|<(?:[\w.-]+:)?([\w.-]+)", text, re.DOTALL):
            if tag[1]:
                return tag[1]
    return ""


def _is_adm(head: bytes) -> bool:
    # Most inputs are text, and need not load the codec to learn that they are no ADM.
    return len(head) > 1 and head[0] == head[1] and adm.is_adm(head)


_EVERYTHING = tuple(FEATURES)
_NOT_IN_ADM = ("elevation", "description", "line_color", "line_notes", "route_alarms")

ADM = Format(
    name="adm",
    description="Garmin chartplotter user data",
    extensions=(".adm",),
    sniff=_is_adm,
    read=_lazy("formats.adm", "read"),
    write=_lazy("formats.adm", "write"),
    keeps=(*(name for name in FEATURES if name not in _NOT_IN_ADM), ADM_EXTRAS),
    binary=True,
)
BUILTIN = (
    ADM,
    Format(
        name="gpx",
        description="GPS Exchange Format, with Garmin's marine extensions",
        extensions=(".gpx",),
        sniff=lambda head: xml_root(head).lower() == "gpx",
        read=_lazy("formats.gpx.reader", "read"),
        write=_lazy("formats.gpx.writer", "write"),
        keeps=_EVERYTHING,
    ),
    Format(
        name="kml",
        description="Google Earth",
        extensions=(".kml",),
        sniff=lambda head: xml_root(head) in ("kml", "Document", "Folder", "Placemark"),
        read=_lazy("formats.kml.reader", "read"),
        write=_lazy("formats.kml.writer", "write"),
        keeps=_EVERYTHING,
    ),
    Format(
        name="kmz",
        description="Google Earth, zipped",
        extensions=(".kmz",),
        sniff=lambda head: head.startswith((b"PK\3\4", b"PK\5\6")),
        read=_lazy("formats.kml.kmz", "read"),
        write=_lazy("formats.kml.kmz", "write"),
        binary=True,
        loose_sniff=True,
        keeps=_EVERYTHING,
    ),
    Format(
        name="geojson",
        description="GeoJSON (RFC 7946)",
        extensions=(".geojson", ".json"),
        sniff=lambda head: bool(re.match(r'\x1e?(?:\[\s*)?\{\s*["}]', preview(head))),
        read=_lazy("formats.geojson.reader", "read"),
        write=_lazy("formats.geojson.writer", "write"),
        loose_sniff=True,
        keeps=_EVERYTHING,
    ),
    Format(
        name="csv",
        description="A table for spreadsheets and GIS",
        extensions=(".csv",),
        read=_lazy("formats.csv.reader", "read"),
        write=_lazy("formats.csv.writer", "write"),
        keeps=_EVERYTHING,
    ),
    *(
        Format(
            name=name,
            description=f"A chart, as {name.upper()} (needs the extra `plot`)",
            extensions=(f".{name}",),
            write=_lazy("formats.picture", f"write_{name}"),
            keeps=(),
            binary=name != "svg",
            picture=True,
        )
        for name in ("png", "svg", "pdf")
    ),
)
