"""How our objects look in Google Earth: icons, colours and balloons.

The writer draws them so, and the reader compares a file with this to find what the user has edited.
"""

import re
from collections.abc import Mapping
from functools import lru_cache
from html import escape
from typing import Any

from admconv.model import symbols
from admconv.model.colors import parse_color, to_rgb

_DEFAULT_COLORS = {"route": "#ff00ff", "track": "#ffa500", "boundary": "#ff0000"}
# A pattern of Garmin's names for symbols, and Google's icon for those. The first that fits counts.
_ICONS = (
    (
        r"wreck|skull|danger|caution|restricted|controlled|prohibited|rocks|reef|stop|overboard",
        "caution",
    ),
    (r"anchor|marina|dock|boat ramp", "marina"),
    (r"fish|bait|weed|brush|hump|ledge|dropoff|laydown|stump|lilly|underwater", "fishing"),
    (r"diver|swimming|beach", "swimming"),
    (r"navaid|buoy|beacon|^light|^bell|^horn", "target"),
    (r"gas station", "gas_stations"),
    (r"restaurant|food|^bar$|pizza|deli|steak", "dining"),
    (r"lodg|residence", "lodging"),
    (r"campground", "campground"),
    (r"medical|pharmacy|coast guard", "hospitals"),
    (r"airport|heliport|seaplane", "airports"),
    (r"^flag", "flag"),
    (r"^diamond", "open-diamond"),
    (r"^(square|block|rectangle)", "square"),
    (r"^triangle", "triangle"),
    (r"^(circle|oval|dot)", "donut"),
)
_TINTS = {
    "red": "#ff3030",
    "green": "#30e030",
    "blue": "#4080ff",
    "yellow": "#ffff00",
    "amber": "#ffbf00",
    "orange": "#ff8000",
    "violet": "#b060ff",
}
PLAIN_ICON = "placemark_circle"
# A quarter of the way round the earth.
MAX_CIRCLE_RADIUS = 10_000_000
# A balloon only shows a text, so it may cut it. The data fields have all of it.
_MAX_HEADING_LENGTH = 200
MAX_ROW_LENGTH = 100


@lru_cache(maxsize=1024)
def icon_for(symbol: str) -> tuple[str, str]:
    """Return Google Earth's icon for a symbol, and its tint: `Flag, Red` gives a red `flag`."""
    name = (symbols.garmin_symbol(symbol) or "").lower()
    icon = next((icon for pattern, icon in _ICONS if re.search(pattern, name)), PLAIN_ICON)
    tint = re.search(r", ([a-z]+)", name)
    return icon, _TINTS.get(tint[1] if tint else "", "#ffffff")


def kml_color(rgb: str, alpha: str = "ff") -> str:
    """Return `#rrggbb` as KML writes it: `aabbggrr`."""
    return alpha + rgb[5:7] + rgb[3:5] + rgb[1:3]


def line_color(kind: str, color: str) -> str:
    """Return a line's colour in KML. A transparent one is drawn faintly, so that it is found."""
    if color == "Transparent":
        return kml_color("#ffffff", "40")
    return kml_color(to_rgb(color, _DEFAULT_COLORS[kind]))


def color_from_kml(text: str) -> str:
    """Return the model's colour for KML's `aabbggrr`, or "" for any other text."""
    digits = text.strip().lstrip("#")
    if not re.fullmatch(r"[0-9a-fA-F]{8}", digits):
        return ""
    return parse_color(f"#{digits[6:8]}{digits[4:6]}{digits[2:4]}")


def notes_html(notes: str, description: str) -> str:
    """Return a paragraph each for the notes and the description, or one if they are the same."""
    texts = filter(None, dict.fromkeys((notes, description)))
    return "".join(f"<p>{'<br>'.join(escape(text).splitlines())}</p>" for text in texts)


def balloon(name: str, notes: str, description: str, rows: dict[str, str]) -> str:
    """Return a balloon's HTML: the name, the notes, and a table of the rows that have a value."""
    heading = f'<h3 class="admconv">{escape(name[:_MAX_HEADING_LENGTH])}</h3>' if name else ""
    body = "".join(
        f"<tr><td>{label}</td><td>{escape(value[:MAX_ROW_LENGTH])}</td></tr>"
        for label, value in rows.items()
        if value
    )
    table = f'<table class="admconv">{body}</table>' if body else ""
    return heading + notes_html(notes, description) + table


def amount(value: float | None, unit: str) -> str:
    """Return a value as a balloon shows it: 4.256 gives `4.26 m`, and None gives ""."""
    return "" if value is None else f"{value:.2f}".rstrip("0").rstrip(".") + f" {unit}"


def place_rows(fields: Mapping[str, Any]) -> dict[str, str]:
    """Return the rows of a place's balloon, from its values under our field names."""
    get = fields.get
    return {
        "Depth": amount(get("depth_m"), "m"),
        "Water temperature": amount(get("temperature_c"), "°C"),
        "Alarm radius": amount(get("proximity_m"), "m"),
        "Symbol": get("symbol", ""),
        "Time": get("time", ""),
        "Address": ", ".join(filter(None, (get("street"), get("city")))),
    }


def boundary_rows(warning_distance: float | None, alarm: bool) -> dict[str, str]:
    return {"Warning distance": amount(warning_distance, "m"), "Alarm": "on" if alarm else "off"}


def circle_name(name: str) -> str:
    return " ".join(f"{name} alarm".split())
