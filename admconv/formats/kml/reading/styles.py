"""The two things in a style that mean something on a plotter: a line's colour, and the icon."""

import re
from collections.abc import Mapping
from functools import lru_cache
from pathlib import PurePosixPath
from urllib.parse import unquote

from admconv.formats.kml.reading.placemarks import Style
from admconv.model import symbols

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


class StyleReader:
    """Takes the end of each element within a Style or a StyleMap."""

    def __init__(self, style: Style) -> None:
        self._style = style
        self._pair = Style()
        self._key = "normal"

    def end(self, tag: str, text: str, path: list[str]) -> None:
        style = self._pair if "Pair" in path else self._style
        if tag == "color" and path[-1] == "LineStyle":
            style.line_color = text
        elif tag == "href" and "IconStyle" in path:
            style.icon = text
        elif tag == "styleUrl":
            style.url = text
        elif tag == "key":
            self._key = text
        elif tag == "Pair":
            if self._key == "normal":
                self._style.line_color = self._pair.line_color
                self._style.icon = self._pair.icon
                self._style.url = self._pair.url or self._style.url
            self._pair, self._key = Style(), "normal"


def complete_style(style: Style, shared: Mapping[str, Style]) -> None:
    """Fill in what the style takes from the shared ones."""
    url = style.url
    # A few steps are plenty, and a StyleMap may lead to itself.
    for _ in range(5):
        parent = shared.get(url.rpartition("#")[2]) if url else None
        if parent is None:
            return
        style.line_color = style.line_color or parent.line_color
        style.icon = style.icon or parent.icon
        url = parent.url


@lru_cache(maxsize=1024)
def icon_name(url: str) -> str:
    """Its name in one of Google's sets, or ""."""
    match = _GOOGLES_ICON.search(url)
    return match["name"] if match else ""


@lru_cache(maxsize=1024)
def icon_symbol(url: str) -> str:
    """The symbol for a picture of a thing. Pins and plain shapes have none."""
    name = icon_name(url) or _file_name(url)
    symbol = _SYMBOLS.get(name) or symbols.nearest_symbol(name) or ""
    # As in `Square, Blue`: the colour would be our invention.
    return "" if "," in symbol and not symbol.startswith("Navaid") else symbol


def _file_name(url: str) -> str:
    """`wreck` for `files/wreck.png`. Google's other icons are pins, whatever they are called."""
    path = PurePosixPath(unquote(url).partition("?")[0].replace("\\", "/"))
    return "" if "mapfiles" in path.parts or url.startswith("data:") else path.stem
