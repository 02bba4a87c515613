"""How our objects look in Google Earth: icons, colours and balloons."""

import re
from collections.abc import Mapping
from functools import lru_cache
from html import escape
from typing import Any

from admconv.model import symbols
from admconv.model.colors import parse_color, to_rgb

DEFAULT_COLORS = {"route": "#ff00ff", "track": "#ffa500", "boundary": "#ff0000"}

_ICON_FOLDER = "https://maps.google.com/mapfiles/kml/"
_FAMILIES = (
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


@lru_cache(maxsize=1024)
def icon_for(symbol: str) -> tuple[str, str]:
    """The name of one of Google Earth's icons, and the colour to tint it."""
    number = symbols.symbol_number(symbol)
    name = (symbols.nearest_symbol(symbol) if number is None else symbols.symbol_name(number)) or ""
    icon = next((i for pattern, i in _FAMILIES if re.search(pattern, name.lower())), PLAIN_ICON)
    tint = re.search(r", ([a-z]+)", name.lower())
    return icon, _TINTS.get(tint[1] if tint else "", "#ffffff")


def icon_url(icon: str) -> str:
    return f"{_ICON_FOLDER}shapes/{icon}.png"


def kml_color(rgb: str, alpha: str = "ff") -> str:
    return alpha + rgb[5:7] + rgb[3:5] + rgb[1:3]


def line_color(kind: str, color: str) -> str:
    """A transparent track is drawn faintly, so that it can still be found."""
    if color == "Transparent":
        return kml_color("#ffffff", "40")
    return kml_color(to_rgb(color, DEFAULT_COLORS[kind]))


def color_from_kml(text: str) -> str:
    digits = text.strip().lstrip("#")
    if not re.fullmatch(r"[0-9a-fA-F]{8}", digits):
        return ""
    return parse_color(f"#{digits[6:8]}{digits[4:6]}{digits[2:4]}")


def notes_html(notes: str, description: str) -> str:
    texts = filter(None, dict.fromkeys((notes, description)))
    return "".join(f"<p>{'<br>'.join(escape(text).splitlines())}</p>" for text in texts)


def balloon(name: str, notes: str, description: str, facts: dict[str, str]) -> str:
    heading = f'<h3 class="admconv">{escape(name[:200])}</h3>' if name else ""
    rows = "".join(
        f"<tr><td>{label}</td><td>{escape(value[:100])}</td></tr>"
        for label, value in facts.items()
        if value
    )
    table = f'<table class="admconv">{rows}</table>' if rows else ""
    return heading + notes_html(notes, description) + table


def amount(value: float | None, unit: str) -> str:
    return "" if value is None else f"{value:.2f}".rstrip("0").rstrip(".") + f" {unit}"


def place_facts(fields: Mapping[str, Any]) -> dict[str, str]:
    """The rows of a place's balloon, from its values under our field names."""
    get = fields.get
    return {
        "Depth": amount(get("depth_m"), "m"),
        "Water temperature": amount(get("temperature_c"), "°C"),
        "Alarm radius": amount(get("proximity_m"), "m"),
        "Symbol": get("symbol", ""),
        "Time": get("time", ""),
        "Address": ", ".join(filter(None, (get("street"), get("city")))),
    }


def boundary_facts(warning_distance: float | None, alarm: bool) -> dict[str, str]:
    return {"Warning distance": amount(warning_distance, "m"), "Alarm": "on" if alarm else "off"}


def circle_name(name: str) -> str:
    return " ".join(f"{name} alarm".split())
