"""Shapes the panels to their data, and finds the land for each."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import sqrt

from admconv.formats.picture.areas import Area, Positions, choose_areas
from admconv.formats.picture.shore import Fit, Shore, shore_of, surroundings
from admconv.model import Waypoint

# In inches.
_MAX_WIDTH, _MAX_HEIGHT = 9.5, 9.4
_MIN_WIDTH, _MIN_HEIGHT = 5.2, 3.6
_SIDE_WIDTH, _MIN_SIDE_HEIGHT, _GAP = 2.7, 1.9, 0.5
_MAX_HEIGHT_WITH_SIDES = 7.0
_MAX_SQUARE_INCHES = 62

OVERVIEW = "Overview"


@dataclass(frozen=True)
class Box:
    """In inches, from the top left."""

    left: float
    top: float
    width: float
    height: float


@dataclass(frozen=True)
class Panel:
    title: str
    box: Box
    area: Area
    shore: Shore


def plan_panels(positions: Positions, waypoints: Sequence[Waypoint]) -> list[Panel]:
    """The main panel, then those of far-off places, then any overview."""
    areas, overview = choose_areas(positions, waypoints)
    if overview is None:
        [only] = _arrange(areas, None, positions)
        if only.shore.fit is Fit.NOT_INSTALLED or only.shore.shows_where(only.area):
            return [only]
        overview = surroundings(only.area, _SIDE_WIDTH, _main_box(areas[0], 1).height)
    return _arrange(areas, overview, positions)


def _arrange(areas: Sequence[Area], overview: Area | None, positions: Positions) -> list[Panel]:
    main, *far = areas
    side_count = len(far) + (overview is not None)
    main_box = _main_box(main, side_count)
    panels = [_panel("Area 1" if overview else "", main_box, main, 1.18, positions)]
    if overview:
        *far_boxes, last_box = _side_boxes(main_box, side_count)
        for number, (box, area) in enumerate(zip(far_boxes, far, strict=True), 2):
            panels.append(_panel(f"Area {number}", box, area, 1.45, positions))
        panels.append(_panel(OVERVIEW, last_box, overview, 1.35, None))
    return panels


def _panel(title: str, box: Box, area: Area, margin: float, positions: Positions | None) -> Panel:
    view = area.framed(box.width / box.height, margin)
    return Panel(title, box, view, shore_of(view, box.width, positions))


def _main_box(area: Area, side_count: int) -> Box:
    """As near to the shape of the area as leaves room for names and for the side panels."""
    max_width, max_height = _MAX_WIDTH, _MAX_HEIGHT
    if side_count:
        max_width, max_height = _MAX_WIDTH - _SIDE_WIDTH - _GAP, _MAX_HEIGHT_WITH_SIDES
    min_height = max(_MIN_HEIGHT, side_count * (_MIN_SIDE_HEIGHT + _GAP) - _GAP)
    roomy = area.grown(area.span / 12)
    inches_per_unit = min(
        max_width / roomy.width,
        max_height / roomy.height,
        sqrt(_MAX_SQUARE_INCHES / (roomy.width * roomy.height)),
    )
    width = max(roomy.width * inches_per_unit, _MIN_WIDTH)
    return Box(0, 0, width, max(roomy.height * inches_per_unit, min_height))


def _side_boxes(main: Box, count: int) -> list[Box]:
    height = (main.height - _GAP * (count - 1)) / count
    left = main.width + _GAP
    return [Box(left, row * (height + _GAP), _SIDE_WIDTH, height) for row in range(count)]
