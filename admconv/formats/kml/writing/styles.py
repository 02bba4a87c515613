"""The shared styles, which stand before the placemarks that use them."""

from functools import lru_cache
from typing import Any

import simplekml

from admconv.formats.kml import appearance
from admconv.formats.kml.writing.markup import markup
from admconv.model import Line, UserData
from admconv.model.field_names import line_kind

MARKER_STYLE = "route-point"
CIRCLE_STYLE = f"line-{appearance.kml_color('#ff3030')}"


@lru_cache(maxsize=1024)
def waypoint_style(symbol: str) -> str:
    icon, tint = appearance.icon_for(symbol)
    return f"{icon}-{tint[1:]}"


def line_style(line: Line) -> str:
    return f"line-{appearance.line_color(line_kind(line), line.color)}"


def shared_styles(data: UserData, has_circles: bool) -> str:
    ids = [waypoint_style(point.symbol) for point in data.waypoints]
    if has_circles:
        ids.append(CIRCLE_STYLE)
    ids += map(line_style, data.routes)
    if any(route.points for route in data.routes):
        ids.append(MARKER_STYLE)
    ids += map(line_style, data.boundaries)
    ids += map(line_style, data.tracks)
    return "".join(markup(_style(id)) for id in dict.fromkeys(ids))


def _style(id: str) -> Any:
    """The id says all about it."""
    style = simplekml.Style()
    style._id = id
    # The default balloon would show the name as HTML.
    style.balloonstyle.text = "$[description]"
    icon, _, color = id.rpartition("-")
    if id == MARKER_STYLE:
        icon, color = appearance.PLAIN_ICON, "ffffff"
        style.iconstyle.scale = style.labelstyle.scale = 0.6
    if icon == "line":
        icon = "sailing"
        style.linestyle.color = color
        style.linestyle.width = 3
        style.polystyle.color = f"30{color[2:]}"
    else:
        style.iconstyle.color = appearance.kml_color(f"#{color}")
    style.iconstyle.icon.href = appearance.icon_url(icon)
    return style
