"""Draws the data on one panel."""

from collections import defaultdict
from collections.abc import Sequence
from math import ceil, floor

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Rectangle
from numpy.typing import ArrayLike, NDArray

from admconv.formats.picture import palette
from admconv.formats.picture.areas import Area, Floats, alarm_radius
from admconv.formats.picture.depths import DepthScale
from admconv.formats.picture.frame import draw_graticule, draw_scale_bar
from admconv.formats.picture.labels import Label, place_labels
from admconv.formats.picture.land import draw_land
from admconv.formats.picture.marks import Mark, draw_marks, mark_for
from admconv.formats.picture.panels import Panel
from admconv.model import Boundary, Route, Track, UserData, Waypoint, outline
from admconv.model.colors import to_rgb

ROUTE_DASHES = (0, (4, 2))
BOUNDARY_DASHES = (0, (5, 1.5, 1, 1.5))
_MAX_TURNS = 8
_MANY_MARKS = 300
# The classes of legs that have no depth, and of those that are not there.
_NO_DEPTH, _NO_LEG = -1, -2


def track_color(track: Track) -> str:
    """The plotter's colour, unless it would not show on paper."""
    color = to_rgb(track.color, palette.TRACK)
    return palette.TRACK if sum(bytes.fromhex(color[1:])) > 600 else color


class Chart:
    def __init__(self, axes: Axes, panel: Panel, is_main: bool) -> None:
        self.axes = axes
        self.area = panel.area
        self.is_main = is_main
        self._has_land = bool(panel.shore.rings)
        self._labels: list[Label] = []
        axes.set_title(panel.title, size=8, loc="left", pad=6)
        draw_graticule(axes, self.area)
        self._reserved = draw_scale_bar(axes, self.area, is_main)
        draw_land(axes, panel.shore)

    def draw(self, data: UserData, scale: DepthScale | None) -> None:
        self._draw_waypoints(data.waypoints)
        for boundary in data.boundaries:
            self._draw_boundary(boundary)
        for track in data.tracks:
            self._draw_track(track, scale)
        for route in data.routes:
            self._draw_route(route)

    def draw_labels(self) -> int:
        """Returns how many found no room."""
        return place_labels(self.axes, self._labels, self._reserved)

    def outline(self, other: Area, name: str) -> None:
        """Mark another panel's area on this one."""
        frame = other.widened(self.area.width / 16)
        longitude, y = frame.middle
        x = float(self.area.project(0, longitude)[0])
        corner = x - frame.width / 2, frame.south
        self.axes.add_patch(
            Rectangle(
                corner, frame.width, frame.height, fill=False, ec=palette.INK, lw=0.8, zorder=8
            )
        )
        above = y + frame.height * 0.6
        self.axes.text(x, above, name, size=7.5, ha="center", va="bottom", clip_on=True, zorder=9)

    def _line(self, latitudes: ArrayLike, longitudes: ArrayLike) -> list[tuple[Floats, Floats]]:
        """The line with each leg going the short way round, at each turn of the globe in view."""
        x, y = self.area.project(latitudes, longitudes)
        if not len(x):
            return []
        x = np.unwrap(x, period=360)
        first = ceil((self.area.west - x.max()) / 360)
        last = floor((self.area.east - x.min()) / 360)
        return [(x + 360 * turn, y) for turn in range(first, last + 1)[:_MAX_TURNS]]

    def _label(self, x: float, y: float, text: str, color: str, radius: float = 2) -> None:
        if text.strip() and self.area.contains(x, y):
            self._labels.append(Label(x, y, text, color, radius))

    def _draw_waypoints(self, points: Sequence[Waypoint]) -> None:
        xs, ys = self.area.project([p.latitude for p in points], [p.longitude for p in points])
        in_view = np.flatnonzero(self.area.contains(xs, ys))
        shrink = 1 if self.is_main and len(in_view) < _MANY_MARKS else 0.65
        by_mark: dict[Mark, list[int]] = defaultdict(list)
        for index in in_view.tolist():
            point = points[index]
            mark = mark_for(point.symbol)
            by_mark[mark].append(index)
            self._label(xs[index], ys[index], point.name, palette.INK, mark.size * shrink / 2)
        for mark, indexes in by_mark.items():
            draw_marks(self.axes, xs[indexes], ys[indexes], mark, shrink)
        for point, x, y in zip(points, xs, ys, strict=True):
            if point.proximity:
                self._draw_alarm(x, y, alarm_radius(point.proximity, point.latitude))

    def _draw_alarm(self, x: float, y: float, radius: float) -> None:
        if self.area.grown(radius).contains(x, y):
            circle = Circle((x, y), radius, fill=False, ec=palette.DANGER, lw=0.8, zorder=6)
            self.axes.add_artist(circle)

    def _draw_boundary(self, boundary: Boundary) -> None:
        latitudes, longitudes = np.array(outline(boundary)).reshape(-1, 2).T
        for x, y in self._line(latitudes, longitudes):
            if boundary.closed:
                self.axes.fill(x, y, color=palette.DANGER, alpha=0.08, lw=0, zorder=2)
            self.axes.plot(x, y, color=palette.DANGER, lw=1, ls=BOUNDARY_DASHES, zorder=2)
            middle = (x.min() + x.max()) / 2, (y.min() + y.max()) / 2
            self._label(*middle, boundary.name, palette.DANGER)

    def _draw_route(self, route: Route) -> None:
        latitudes = [point.latitude for point in route.points]
        for x, y in self._line(latitudes, [point.longitude for point in route.points]):
            # Corners are marked only where there is room between them.
            spacing = np.hypot(np.ptp(x), np.ptp(y)) / len(x) / self.area.span
            marker = "D" if spacing > 0.012 or len(x) == 1 else None
            self.axes.plot(
                x, y, color=palette.ROUTE, lw=1.1, ls=ROUTE_DASHES, marker=marker, ms=2.2, zorder=5
            )
            middle = [(len(x) - 1) // 2, len(x) // 2]
            spots = [(x[middle].mean(), y[middle].mean()), (x[0], y[0]), (x[-1], y[-1])]
            if in_view := [spot for spot in spots if self.area.contains(*spot)]:
                self._label(*in_view[0], route.name, palette.ROUTE)

    def _draw_track(self, track: Track, scale: DepthScale | None) -> None:
        colors = [*scale.colors, palette.NO_DEPTH] if scale else [track_color(track)]
        classes = _leg_classes(track, scale)
        lone = [segment.start for segment in track.segments if len(segment) == 1]
        width = 1.6 if self.is_main else 1
        for x, y in self._line(track.latitudes, track.longitudes):
            if lone:
                self.axes.plot(x[lone], y[lone], ".", ms=2.5, color=colors[_NO_DEPTH], zorder=3)
            if scale and self._has_land:
                # Where the boat took soundings there is water, though no shoreline has the canal.
                self._draw_legs(x, y, classes >= 0, palette.WATER, 2.8 * width, zorder=0.4)
            # Deep water first, so that shallow water lies on top.
            for number in (_NO_DEPTH, *reversed(range(len(colors) - 1))):
                self._draw_legs(x, y, classes == number, colors[number], width, zorder=4)

    def _draw_legs(
        self, x: Floats, y: Floats, legs: NDArray[np.bool_], color: str, width: float, zorder: float
    ) -> None:
        points = _legs_as_path(np.flatnonzero(legs))
        if len(points):
            x, y = np.append(x, np.nan)[points], np.append(y, np.nan)[points]
            self.axes.plot(x, y, color=color, lw=width, solid_capstyle="round", zorder=zorder)


def _leg_classes(track: Track, scale: DepthScale | None) -> NDArray[np.intp]:
    """The class of depth of the leg that starts at each point."""
    classes = np.full(len(track), _NO_DEPTH)
    if scale:
        # A leg takes the shallower of its ends, so that no shoal is painted as deep water.
        depths = np.asarray(track.depths)
        classes = scale.classes(np.fmin(depths, np.append(depths[1:], np.nan)))
    classes[[segment[-1] for segment in track.segments]] = _NO_LEG
    return classes


def _legs_as_path(starts: NDArray[np.intp]) -> NDArray[np.intp]:
    """The indexes of the points of these legs, with -1 wherever the pen is lifted."""
    ends_run = np.append(np.diff(starts) != 1, True)[: len(starts)]
    steps = np.stack([starts, starts + 1, np.full_like(starts, -1)], axis=1)
    path: NDArray[np.intp] = steps[np.stack([np.ones_like(ends_run), ends_run, ends_run], axis=1)]
    return path
