"""The colours of routes, tracks and boundaries.

The model spells a colour as one of Garmin's 17 names (`DarkRed`), as `#rrggbb` if it is none of
those, or as `Color 42` if it is an ADM number that has no name. An empty text is no colour.
"""

import re

# In the order of their ADM numbers.
COLORS = {
    "Black": "#000000",
    "DarkRed": "#8b0000",
    "DarkGreen": "#006400",
    "DarkYellow": "#8b8b00",
    "DarkBlue": "#00008b",
    "DarkMagenta": "#8b008b",
    "DarkCyan": "#008b8b",
    "LightGray": "#d3d3d3",
    "DarkGray": "#696969",
    "Red": "#ff0000",
    "Green": "#00ff00",
    "Yellow": "#ffff00",
    "Blue": "#0000ff",
    "Magenta": "#ff00ff",
    "Cyan": "#00ffff",
    "White": "#ffffff",
    "Transparent": "",
}
_NAMES = list(COLORS)
_BY_SPELLING = (
    {name.lower(): name for name in COLORS}
    | {rgb: name for name, rgb in COLORS.items() if rgb}
    | {"gray": "DarkGray", "orange": "#ffa500", "purple": "#800080", "brown": "#8b4513"}
)


def color_name(number: int) -> str:
    """Return the colour that an ADM number stands for: 9 gives `Red`, and 42 `Color 42`."""
    return _NAMES[number] if number < len(_NAMES) else f"Color {number}"


def color_number(color: str) -> int | None:
    """Return the ADM number of a colour in the model's spelling, or None if it has none."""
    if color in COLORS:
        return _NAMES.index(color)
    match = re.fullmatch(r"Color ([0-9]{1,9})", color)
    return int(match[1]) if match else None


def parse_color(text: str) -> str:
    """Return the model's spelling of a colour, or "" if the text is not a colour.

    `dark grey` gives `DarkGray`, `#F00` gives `Red`, and `orange` gives `#ffa500`.
    """
    spelling = re.sub(r"[\s_-]", "", text.lower()).replace("grey", "gray")
    if match := re.fullmatch(r"color([0-9]{1,9})", spelling):
        return color_name(int(match[1]))
    if re.fullmatch(r"#[0-9a-f]{3}", spelling):
        spelling = "#" + "".join(digit * 2 for digit in spelling[1:])
    if re.fullmatch(r"#?[0-9a-f]{6}", spelling):
        spelling = "#" + spelling[-6:]
        return _BY_SPELLING.get(spelling, spelling)
    return _BY_SPELLING.get(spelling, "")


def to_rgb(color: str, default: str) -> str:
    """Return a colour as `#rrggbb`, or `default` if it is transparent or unknown."""
    color = parse_color(color)
    if color.startswith("#"):
        return color
    return COLORS.get(color) or default


def nearest_garmin_color(color: str) -> str:
    """Return the name of Garmin's colour that is nearest in RGB: `#fe0101` gives `Red`.

    A colour that already has a name or a number is only put in the model's spelling.
    """
    color = parse_color(color)
    if not color.startswith("#"):
        return color
    wanted = bytes.fromhex(color[1:])

    def difference(name: str) -> int:
        offered = bytes.fromhex(COLORS[name][1:])
        return sum((a - b) ** 2 for a, b in zip(wanted, offered, strict=True))

    return min((name for name, rgb in COLORS.items() if rgb), key=difference)
