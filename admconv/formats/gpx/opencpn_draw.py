"""The paths and points of OpenCPN's Draw plugin, whose files are GPX under another root."""

import re
from math import isfinite

from admconv.base import catalogue
from admconv.base.errors import quote
from admconv.formats.gpx.context import Context
from admconv.formats.gpx.elements import local_name
from admconv.formats.gpx.lines import LinePart
from admconv.formats.gpx.parts import Part, PointPart, is_true
from admconv.model import Boundary, drop_closing_point
from admconv.model.colors import parse_color
from admconv.text.positions import Position

# Nautical miles and kilometres, in metres.
_RING_UNITS = {"0": 1852, "1": 1000}


def _color(text: str) -> str:
    """Draw writes `rgb(255, 0, 0)`."""
    levels = [int(level) for level in re.findall(r"\b[0-9]{1,3}\b", text)]
    if text.lstrip().startswith("rgb") and len(levels) >= 3 and max(levels) < 256:
        return parse_color(bytes(levels[:3]).hex())
    return parse_color(text)


def _outer_radius(rings: dict[str, str]) -> float | None:
    try:
        radius = int(rings["number"]) * float(rings["step"]) * _RING_UNITS[rings["units"]]
    except (KeyError, ValueError, OverflowError):
        return None
    is_drawn = is_true(rings.get("visible", "true")) and radius > 0 and isfinite(radius)
    return round(radius, 3) if is_drawn else None


class PathPart(LinePart):
    """A boundary. Guard zones, bearing lines and the other paths are drawn from the boat."""

    item: Boundary

    def __init__(self, context: Context) -> None:
        super().__init__(context, Boundary())
        self._kind = "Boundary"

    def open_corner(self, position: Position | None) -> Part:
        if position:
            self.item.points.append(position)
        return _CornerPart(self.context) if self._is_boundary else _Ignored(self.context)

    @property
    def _is_boundary(self) -> bool:
        return self._kind.lower() == "boundary"

    def take(self, tag: str, text: str, is_child: bool) -> None:
        if tag == "opencpn:type":
            self._kind = text.strip()
        elif self._is_boundary or tag == "gpx:name":
            super().take(tag, text, is_child)

    def take_attributes(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "opencpn:style":
            self.item.color = _color(attributes.get("active_colour", ""))
        elif self._is_boundary:
            super().take_attributes(tag, attributes)

    def finish(self) -> None:
        if self._is_boundary:
            super().finish()
            drop_closing_point(self.item)
            self.context.data.boundaries.append(self.item)
        else:
            detail = f"{self._kind[:40]} {quote(self.item.name)}"
            self.context.report.add(catalogue.DRAWN_PATHS_DROPPED, detail=detail)


class _CornerPart(Part):
    """A boundary keeps only the positions of its corners."""

    def take(self, tag: str, text: str, is_child: bool) -> None:
        if tag.startswith("gpx:"):
            super().take(f"gpx:corner {local_name(tag)}", text, is_child)
        elif tag != "opencpn:type":
            super().take(tag, text, is_child)


class _Ignored(Part):
    """A point of a path that is reported as a whole."""

    def take(self, tag: str, text: str, is_child: bool) -> None:
        pass

    def take_attributes(self, tag: str, attributes: dict[str, str]) -> None:
        pass


class DrawnPointPart(PointPart):
    """A waypoint. The outer ring of a boundary point is a round area to keep out of."""

    _is_exclusion = False
    _text = ""

    def take(self, tag: str, text: str, is_child: bool) -> None:
        if tag == "opencpn:text":
            self._text = text
        elif tag == "opencpn:boundary_type" and text.strip().lower() == "exclusion":
            self._is_exclusion = True
        elif tag != "opencpn:type":
            super().take(tag, text, is_child)

    def take_attributes(self, tag: str, attributes: dict[str, str]) -> None:
        is_area = self._is_exclusion and tag == "opencpn:odpoint_range_rings"
        if is_area and (radius := _outer_radius(attributes)):
            self.item.proximity = radius
        else:
            super().take_attributes(tag, attributes)

    def finish(self) -> None:
        point = self.item
        if not point.name and "\n" not in self._text:
            point.name = self._text
        elif self._text != point.name:
            point.notes = "\n".join(filter(None, (self._text, point.notes or point.description)))
        super().finish()
