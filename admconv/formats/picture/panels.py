"""Decides which parts of the world get a panel, and the size and the place of each panel.

Most data gets one panel. If most positions lie close together and a few far away, those close
together get the main panel, and beside it stand small panels of the others and an overview.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import sqrt

import numpy as np

from admconv.formats.picture.projection import (
    MAX_LATITUDE,
    MIN_SPAN,
    Area,
    Positions,
    alarm_radius,
    mercator,
    miles_per_unit,
)
from admconv.formats.picture.shore import Shore, ShoreQuality, shore_of
from admconv.model import Waypoint

OVERVIEW = "Overview"

# What is shown when there are no positions.
_WORLD = Area(-175, 175, -70, 100)

# Positions are clustered on a grid with this many cells along its longer side. Two cells belong
# to one cluster if they are at most _CLUSTER_REACH cells apart.
_CLUSTER_CELLS = 24
_CLUSTER_REACH = 2
# The largest cluster gets the main panel to itself if it has this many positions and this share of
# them all, and if all the data is so many times wider than it, and at least so many units wide.
_MAIN_CLUSTER_POSITIONS = 5
_MAIN_CLUSTER_SHARE = 0.4
_SPLIT_RATIO = 4
_SPLIT_SPAN = 0.5
_MAX_FAR_AREAS = 2

# In units. A huge alarm circle must not shrink everything else to a dot.
_MAX_ALARM_RADIUS = 5
# An area smaller than this is one spot. It has no size of its own, so it is shown with its coast:
# so many nautical miles across, but no more than so many units, which matters near a pole.
_SPOT_SPAN = 1e-9
_MILES_AROUND_SPOT = 70
_MAX_SPAN_AROUND_SPOT = 10

# The spans, in units, that are tried for an overview that is to show where one area lies.
_OVERVIEW_SPANS = (4, 10, 25, 60, 170)
# An overview is always the first of these times as wide as its area, and if possible the second.
_MIN_OVERVIEW_RATIO = 1.5
_GOOD_OVERVIEW_RATIO = 8
# With less land than this share, or less water, a coast is hard to recognise.
_MIN_LAND_SHARE, _MAX_LAND_SHARE = 0.1, 0.9
_LAND_SAMPLES_PER_SIDE = 12

# How many times wider a panel's view is than its data. A small panel needs more room for names.
_MAIN_MARGIN, _FAR_MARGIN, _OVERVIEW_MARGIN = 1.18, 1.45, 1.35
# A margin that would show part of the world twice is cut to this.
_WORLD_MARGIN = 1.02

# In inches.
_MAX_WIDTH, _MAX_HEIGHT = 9.5, 9.4
_MIN_WIDTH, _MIN_HEIGHT = 5.2, 3.6
_SIDE_WIDTH, _MIN_SIDE_HEIGHT, _GAP = 2.7, 1.9, 0.5
_MAX_HEIGHT_WITH_SIDES = 7.0
_MAX_SQUARE_INCHES = 62


@dataclass(frozen=True)
class Box:
    """A rectangle on the sheet, in inches from the top left of the main panel."""

    left: float
    top: float
    width: float
    height: float


@dataclass(frozen=True)
class Panel:
    """One chart on the sheet: its place on paper, the area that it shows, and the land there."""

    title: str
    box: Box
    area: Area
    shore: Shore


def plan_panels(positions: Positions, waypoints: Sequence[Waypoint]) -> list[Panel]:
    """Return the main panel, then those of far-off places, then the overview if there is one.

    A single panel with no coast in view gets an overview too, which shows where it lies.
    """
    areas, overview = _choose_areas(positions, waypoints)
    if overview is None:
        [only] = _arrange(areas, None, positions)
        if only.shore.quality is ShoreQuality.NOT_INSTALLED or only.shore.is_visible_in(only.area):
            return [only]
        overview = _surroundings(only.area, _SIDE_WIDTH, _main_box(areas[0], side_count=1).height)
    return _arrange(areas, overview, positions)


# Which areas are shown


def _choose_areas(
    positions: Positions, waypoints: Sequence[Waypoint]
) -> tuple[list[Area], Area | None]:
    """Return the areas to show, the main one first, and an overview of them all or None."""
    shown = positions.where(np.abs(positions.latitudes) <= MAX_LATITUDE)
    if not shown:
        return [_WORLD], None
    whole = _bounds(shown)
    largest, *others = sorted(_clusters(shown, whole), key=len, reverse=True)
    is_major = len(largest) >= max(_MAIN_CLUSTER_POSITIONS, _MAIN_CLUSTER_SHARE * len(shown))
    if is_major and whole.span > max(_SPLIT_RATIO * _bounds(largest).span, _SPLIT_SPAN):
        clusters = [largest, *others[:_MAX_FAR_AREAS]]
        return [_with_room(_bounds(cluster), waypoints) for cluster in clusters], whole
    return [_with_room(whole, waypoints)], None


def _bounds(positions: Positions) -> Area:
    """Return the narrowest area that holds these positions.

    It leaves out the widest gap between their longitudes, so 179 and -179 give 179 to 181.
    """
    ordered = np.unique(positions.longitudes)
    gaps = np.diff(ordered, append=ordered[0] + 360)
    widest = int(gaps.argmax())
    west = float(ordered[(widest + 1) % len(ordered)])
    south, north = mercator([positions.latitudes.min(), positions.latitudes.max()])
    return Area(west, west + 360 - float(gaps[widest]), float(south), float(north))


def _clusters(positions: Positions, whole: Area) -> list[Positions]:
    """Return the positions in groups that lie together on a coarse grid over the area `whole`."""
    cell_size = whole.span / _CLUSTER_CELLS
    x, y = whole.project(positions.latitudes, positions.longitudes)
    columns = ((x - whole.west) // cell_size).astype(int)
    rows = ((y - whole.south) // cell_size).astype(int)
    # Each cell has one number. The spare rows keep a column's top away from the next one's bottom.
    stride = 2 * _CLUSTER_CELLS
    cells = stride * columns + rows
    reach = range(-_CLUSTER_REACH, _CLUSTER_REACH + 1)
    steps = [stride * right + up for right in reach for up in reach]

    unvisited = set(np.unique(cells).tolist())
    clusters = []
    while unvisited:
        members = [min(unvisited)]
        unvisited.remove(members[0])
        # The list grows while it is walked, until no member has an unvisited neighbour.
        for cell in members:
            neighbours = {cell + step for step in steps} & unvisited
            unvisited -= neighbours
            members += neighbours
        clusters.append(positions.where(np.isin(cells, members)))
    return clusters


def _with_room(area: Area, waypoints: Sequence[Waypoint]) -> Area:
    """Return an area widened to hold its alarm circles or, if it is one spot, the coast near it."""
    west, east, south, north = area.west, area.east, area.south, area.north
    near = area.grown(MIN_SPAN)
    for point in waypoints:
        if not point.proximity:
            continue
        x, y = map(float, area.project(point.latitude, point.longitude))
        if near.contains(x, y):
            radius = min(alarm_radius(point.proximity, point.latitude), _MAX_ALARM_RADIUS)
            west, east = min(west, x - radius), max(east, x + radius)
            south, north = min(south, y - radius), max(north, y + radius)
    room = Area(west, east, south, north)
    if max(room.width, room.height) > _SPOT_SPAN:
        return room.widened(MIN_SPAN)
    span = _MILES_AROUND_SPOT / miles_per_unit(room.middle_latitude)
    return room.widened(min(span, _MAX_SPAN_AROUND_SPOT))


def _surroundings(area: Area, inches_wide: float, inches_high: float) -> Area:
    """Return the closest view around an area that has enough land and water to tell where it is.

    If no view has, as in mid-ocean, return the widest.
    """
    for span in _OVERVIEW_SPANS:
        units_per_inch = max(span, _MIN_OVERVIEW_RATIO * area.span) / max(inches_wide, inches_high)
        view = area.resized(inches_wide * units_per_inch, inches_high * units_per_inch)
        is_wide_enough = span > _GOOD_OVERVIEW_RATIO * area.span
        if is_wide_enough and _MIN_LAND_SHARE < _land_share(view, inches_wide) < _MAX_LAND_SHARE:
            break
    return view


def _land_share(area: Area, inches_wide: float) -> float:
    """Return about how much of an area is land, from 0 to 1, by trying a grid of spots."""
    xs, ys = np.meshgrid(
        np.linspace(area.west, area.east, _LAND_SAMPLES_PER_SIDE),
        np.linspace(area.south, area.north, _LAND_SAMPLES_PER_SIDE),
    )
    spots = np.column_stack([xs.ravel(), ys.ravel()])
    return float(shore_of(area, inches_wide).is_land(spots).mean())


# Where they stand on the sheet


def _arrange(areas: Sequence[Area], overview: Area | None, positions: Positions) -> list[Panel]:
    """Return a large panel for the first area, and a column of small ones for the rest."""
    main, *far = areas
    if overview is None:
        return [_panel("", _main_box(main, side_count=0), main, _MAIN_MARGIN, positions)]
    side_count = len(far) + 1
    main_box = _main_box(main, side_count)
    *far_boxes, overview_box = _side_boxes(main_box, side_count)
    panels = [_panel("Area 1", main_box, main, _MAIN_MARGIN, positions)]
    for number, (box, area) in enumerate(zip(far_boxes, far, strict=True), 2):
        panels.append(_panel(f"Area {number}", box, area, _FAR_MARGIN, positions))
    panels.append(_panel(OVERVIEW, overview_box, overview, _OVERVIEW_MARGIN, None))
    return panels


def _panel(title: str, box: Box, area: Area, margin: float, positions: Positions | None) -> Panel:
    """Return the panel that shows an area, widened to the shape of its box and by a margin.

    The shoreline is checked against `positions`, if there are any.
    """
    aspect = box.width / box.height
    width = max(area.width, area.height * aspect, MIN_SPAN)
    width = min(width * margin, max(width * _WORLD_MARGIN, 360))
    view = area.resized(width, width / aspect)
    return Panel(title, box, view, shore_of(view, box.width, positions))


def _main_box(area: Area, side_count: int) -> Box:
    """Return the main panel's box: as near to the shape of its area as the limits of size allow.

    It leaves room for `side_count` small panels, one above the other, at its right.
    """
    max_width, max_height = _MAX_WIDTH, _MAX_HEIGHT
    if side_count:
        max_width, max_height = _MAX_WIDTH - _SIDE_WIDTH - _GAP, _MAX_HEIGHT_WITH_SIDES
    min_height = max(_MIN_HEIGHT, side_count * (_MIN_SIDE_HEIGHT + _GAP) - _GAP)
    # Names need a margin on every side, however thin the area is.
    padded = area.grown(area.span / 12)
    inches_per_unit = min(
        max_width / padded.width,
        max_height / padded.height,
        sqrt(_MAX_SQUARE_INCHES / (padded.width * padded.height)),
    )
    width = max(padded.width * inches_per_unit, _MIN_WIDTH)
    height = max(padded.height * inches_per_unit, min_height)
    return Box(0, 0, width, height)


def _side_boxes(main: Box, count: int) -> list[Box]:
    """Return a column of equal boxes at the right of the main one, together as high as it."""
    height = (main.height - _GAP * (count - 1)) / count
    left = main.width + _GAP
    return [Box(left, row * (height + _GAP), _SIDE_WIDTH, height) for row in range(count)]
