"""What a KML document holds, as the parser hands it to the reader: placemarks, folders, styles."""

import re
from collections import ChainMap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from math import nan
from pathlib import PurePosixPath
from typing import NamedTuple
from urllib.parse import unquote

from admconv.lists import column_choices, heading_of
from admconv.model import Track, symbols
from admconv.text.html import plain_text

# A few are plenty, and a StyleMap may lead to itself.
_MAX_STYLE_STEPS = 5
# `google.com/mapfiles/kml/shapes/marina.png`, `/mapspro/images/stock/1363-rec-fishing.png`
_GOOGLES_ICON = re.compile(
    r"(?:google\.[a-z.]+/mapfiles/(?:kml/shapes|ms/m?icons)/|/mapspro/images/stock/\d+-[a-z]+-)"
    r"(?P<name>[\w-]+)\.png"
)
# Those of Google's names that the table of symbols does not know.
_SYMBOLS = {
    "airports": "Airport",
    "bars": "Bar",
    "dining": "Restaurant",
    "gas_stations": "Gas Station",
    "golf": "Golf Course",
    "hospitals": "Medical Facility",
    "info-i": "Information",
    "parking_lot": "Parking Area",
    "parks": "Park",
}


@dataclass(eq=False)
class Folder:
    """A Folder, or a Document."""

    parent: "Folder | None"
    name: str = ""
    is_document: bool = False
    # Its TimeStamp, as it is written.
    time: str = ""

    def outwards(self) -> Iterator["Folder"]:
        """Yield this folder, and then each that lies around it."""
        folder: Folder | None = self
        while folder:
            yield folder
            folder = folder.parent


@dataclass(slots=True)
class Style:
    """The two things in a style that mean something on a plotter."""

    line_color: str = ""
    # The address of its picture.
    icon: str = ""
    # The shared style that gives what this one lacks.
    url: str = ""

    def inherit(self, shared: Mapping[str, "Style"]) -> None:
        """Fill in what it lacks from the shared style that it names, and from that one's."""
        url = self.url
        for _ in range(_MAX_STYLE_STEPS):
            parent = shared.get(url.rpartition("#")[2]) if url else None
            if parent is None:
                return
            self.line_color = self.line_color or parent.line_color
            self.icon = self.icon or parent.icon
            url = parent.url


class Part(NamedTuple):
    """One geometry of a placemark that is no polygon."""

    # Point, LineString or Track.
    tag: str
    points: Track


@dataclass(eq=False, slots=True)
class Placemark:
    """A placemark, with its texts as they are written."""

    folder: Folder
    name: str = ""
    # The HTML of its balloon.
    description: str = ""
    snippet: str = ""
    # Unix seconds: its stamp or the start of its span, and the end of that.
    time: float = nan
    end_time: float = nan
    style: Style = field(default_factory=Style)
    # The texts and the display names of its data fields, by their names.
    data: dict[str, str] = field(default_factory=dict)
    display_names: dict[str, str] = field(default_factory=dict)
    # Whether those fields show that we wrote it.
    is_ours: bool = False
    # The id of the schema of its data. A GIS writes one, and we and Google's programs do not.
    schema: str | None = None
    parts: list[Part] = field(default_factory=list)
    # Each is its outer ring, then its holes.
    polygons: list[list[Track]] = field(default_factory=list)

    @property
    def tags(self) -> list[str]:
        return [part.tag for part in self.parts]

    @property
    def position(self) -> tuple[float, float] | None:
        """Its latitude and longitude, if it has exactly one Point."""
        found = [points for tag, points in self.parts if tag == "Point" and len(points)]
        return (found[0].latitudes[0], found[0].longitudes[0]) if len(found) == 1 else None


@dataclass
class Document:
    """One KML file."""

    placemarks: list[Placemark] = field(default_factory=list)
    styles: dict[str, Style] = field(default_factory=dict)
    # For the id of each schema, the display names of its fields.
    schemas: dict[str, dict[str, str]] = field(default_factory=dict)
    # Where each NetworkLink leads.
    links: list[str] = field(default_factory=list)


def resolve_references(documents: list[Document]) -> None:
    """Give each placemark what it takes from its schema, and from a style in any document."""
    everywhere = {id: style for document in documents for id, style in document.styles.items()}
    for document in documents:
        styles = ChainMap(document.styles, everywhere) if len(documents) > 1 else everywhere
        for placemark in document.placemarks:
            placemark.style.inherit(styles)
            if placemark.schema in document.schemas:
                shared = document.schemas[placemark.schema]
                own = placemark.display_names
                placemark.display_names = shared | own if own else shared


@lru_cache(maxsize=4096)
def field_title(name: str, display_name: str, columns: str | None = None) -> str:
    """Return the name of a field that `--columns` asks for, or else the one that says more.

    `F1` or `depth`, shown as `Depth (ft)`, gives `Depth (ft)`.
    """
    shown = plain_text(display_name)
    if not shown:
        return name
    for title in (name, shown):
        if any(choice.names(title) for choice in column_choices(columns)):
            return title
    own, other = heading_of(name), heading_of(shown)
    adds_meaning = other.attribute and not own.attribute
    adds_unit = other.attribute == own.attribute and other.unit and not own.unit
    return shown if adds_meaning or adds_unit else name


@lru_cache(maxsize=1024)
def icon_name(url: str) -> str:
    """Return an icon's name in one of Google's sets, or "" for any other."""
    match = _GOOGLES_ICON.search(url)
    return match["name"] if match else ""


@lru_cache(maxsize=1024)
def icon_symbol(url: str) -> str:
    """Return the symbol for an icon such as `files/wreck.png`. Pins and plain shapes have none."""
    name = icon_name(url)
    path = PurePosixPath(unquote(url).partition("?")[0].replace("\\", "/"))
    # Google's other icons are pins, whatever they are called.
    if not (name or "mapfiles" in path.parts or url.startswith("data:")):
        name = path.stem
    symbol = _SYMBOLS.get(name) or symbols.nearest_symbol(name) or ""
    # As in `Square, Blue`: the colour would be our invention.
    return "" if "," in symbol and not symbol.startswith("Navaid") else symbol
