"""Draws one panel: graticule, scale bar and the data."""

from collections.abc import Sequence
from math import ceil, floor, log10
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Rectangle
from matplotlib.transforms import Bbox
from numpy.typing import ArrayLike, NDArray

from admconv.formats.picture.areas import (
    Area,
    Floats,
    alarm_radius,
    latitude_at,
    mercator,
    miles_per_unit,
)
from admconv.formats.picture.depths import NO_DEPTH_COLOR, DepthScale
from admconv.formats.picture.labels import Label, place_labels
from admconv.model import Boundary, Route, Track, UserData, Waypoint, outline
from admconv.model.colors import to_rgb

INK = "#1d2b36"
WATER = "#f1f8fb"
ROUTE_COLOR = "#00875a"
DANGER_COLOR = "#d62718"
_TRACK_COLOR = "#1f5fbf"
_GRID_MINUTES = (
    0.02,
    0.05,
    0.1,
    0.2,
    0.5,
    1,
    2,
    5,
    10,
    20,
    30,
    60,
    120,
    300,
    600,
    1200,
    1800,
    3600,
)


def angle_label(degrees: float, hemispheres: str) -> str:
    degrees = (degrees + 180) % 360 - 180
    whole, hundredths = divmod(round(abs(degrees) * 6000), 6000)
    minutes = f"{hundredths / 100:05.2f}".rstrip("0").rstrip(".")
    side = hemispheres[degrees < 0] if (whole, hundredths) not in ((0, 0), (180, 0)) else ""
    return f"{whole}°{minutes:0>2}′{side}"


def _grid(low: float, high: float, most: int) -> list[float]:
    step = next((m for m in _GRID_MINUTES if (high - low) * 60 / m <= most), 5400) / 60
    return [index * step for index in range(ceil(low / step), floor(high / step) + 1)]


def track_color(track: Track) -> str:
    """The plotter's colour, unless it would not show on paper."""
    color = to_rgb(track.color, _TRACK_COLOR)
    return _TRACK_COLOR if sum(bytes.fromhex(color[1:])) > 600 else color


class Chart:
    def __init__(self, axes: Axes, area: Area, is_main: bool) -> None:
        self.axes = axes
        self.area = area.framed(axes.bbox.width / axes.bbox.height, 1.16 if is_main else 1.45)
        self.is_main = is_main
        self.labels: list[Label] = []
        self._draw_graticule()
        self._reserved = [self._draw_scale_bar()]

    def _draw_graticule(self) -> None:
        area, axes = self.area, self.axes
        meridians = _grid(area.west, area.east, 8 if self.is_main else 3)
        parallels = _grid(
            latitude_at(area.south), latitude_at(area.north), 7 if self.is_main else 4
        )
        axes.set_xticks(meridians, [angle_label(x, "EW") for x in meridians])
        axes.set_yticks(mercator(parallels), [angle_label(y, "NS") for y in parallels])
        axes.set(xlim=(area.west, area.east), ylim=(area.south, area.north), facecolor=WATER)
        axes.tick_params(labelsize=8 if self.is_main else 6.5)
        axes.tick_params(axis="y", labelrotation=90)
        for label in axes.get_yticklabels():
            label.set_verticalalignment("center")
        axes.grid(color="#c3d6e0", linewidth=0.6)
        axes.set_axisbelow(True)

    def _draw_scale_bar(self) -> Bbox:
        """True at the panel's middle latitude."""
        area, axes = self.area, self.axes
        across = (area.east - area.west) * miles_per_unit(
            latitude_at((area.south + area.north) / 2)
        )
        power = 10.0 ** floor(log10(across / 4))
        miles = max(step * power for step in (1, 2, 5) if step * power <= across / 4 * 1.000001)
        width, unit = miles / across, axes.figure.dpi / 72 / axes.bbox.height
        style: dict[str, Any] = {"transform": axes.transAxes, "zorder": 10}
        for half, color in enumerate((INK, "white")):
            corner = 0.03 + half * width / 2, 8 * unit
            axes.add_patch(
                Rectangle(corner, width / 2, 3.5 * unit, fc=color, ec=INK, lw=0.7, **style)
            )
        name = "nm" if not self.is_main else "nautical mile" if miles == 1 else "nautical miles"
        axes.text(
            0.03, 14 * unit, f"{miles:g} {name}", size=7.5, transform=axes.transAxes, zorder=10
        )
        return Bbox(axes.transAxes.transform([(0, 0), (0.05 + max(width, 0.13), 24 * unit)]))

    def _line(self, latitudes: ArrayLike, longitudes: ArrayLike) -> list[tuple[Floats, Floats]]:
        """The line with each leg going the short way round, at each turn of the globe in view."""
        x = np.unwrap(self.area.eastings(longitudes), period=360)
        y = mercator(latitudes)
        if not len(x):
            return []
        first, last = (
            ceil((self.area.west - x.max()) / 360),
            floor((self.area.east - x.min()) / 360),
        )
        return [(x + 360 * turn, y) for turn in range(first, last + 1)[:8]]

    def draw(self, data: UserData, scale: DepthScale | None) -> None:
        self._draw_waypoints(data.waypoints)
        for boundary in data.boundaries:
            self._draw_boundary(boundary)
        for track in data.tracks:
            self._draw_track(track, scale)
        for route in data.routes:
            self._draw_route(route)

    def draw_labels(self) -> int:
        return place_labels(self.axes, self.labels, self._reserved)

    def outline(self, other: Area, name: str) -> None:
        """Mark another panel's area on this one."""
        x = float(self.area.eastings((other.west + other.east) / 2))
        y = (other.south + other.north) / 2
        least = (self.area.east - self.area.west) / 16
        width, height = max(other.east - other.west, least), max(other.north - other.south, least)
        corner = x - width / 2, y - height / 2
        self.axes.add_patch(Rectangle(corner, width, height, fill=False, ec=INK, lw=0.8, zorder=8))
        self.axes.text(x, y + height * 0.6, name, size=7.5, ha="center", va="bottom", clip_on=True)

    def _label(self, x: float, y: float, text: str, color: str) -> bool:
        area = self.area
        if in_view := area.west <= x <= area.east and area.south <= y <= area.north:
            self.labels += [Label(x, y, text, color)] if text.strip() else []
        return in_view

    def _draw_waypoints(self, points: Sequence[Waypoint]) -> None:
        xs = self.area.eastings([point.longitude for point in points])
        ys = mercator([point.latitude for point in points])
        size = 4.5 if len(points) < 300 and self.is_main else 3
        self.axes.plot(xs, ys, "o", ms=size, mfc="white", mec=INK, mew=size / 4, zorder=7)
        for point, x, y in zip(points, xs, ys, strict=True):
            self._label(x, y, point.name, INK)
            if point.proximity:
                radius = alarm_radius(point.proximity, point.latitude)
                self.axes.add_patch(
                    Circle((x, y), radius, fill=False, ec=DANGER_COLOR, lw=1, zorder=6)
                )

    def _draw_boundary(self, boundary: Boundary) -> None:
        corners = np.array(outline(boundary)).reshape(-1, 2)
        for x, y in self._line(corners[:, 0], corners[:, 1]):
            if boundary.closed:
                self.axes.fill(x, y, color=DANGER_COLOR, alpha=0.09, lw=0, zorder=2)
            self.axes.plot(x, y, color=DANGER_COLOR, lw=1, ls=(0, (5, 1.5, 1, 1.5)), zorder=2)
            self._label(
                (x.min() + x.max()) / 2, (y.min() + y.max()) / 2, boundary.name, DANGER_COLOR
            )

    def _draw_route(self, route: Route) -> None:
        latitudes = [point.latitude for point in route.points]
        for x, y in self._line(latitudes, [point.longitude for point in route.points]):
            # Corners are marked only where there is room between them.
            spacing = np.hypot(np.ptp(x), np.ptp(y)) / len(x) / self.area.span
            marker = "D" if spacing > 0.012 or len(x) == 1 else None
            self.axes.plot(
                x, y, color=ROUTE_COLOR, lw=1.1, ls=(0, (4, 2)), marker=marker, ms=2.5, zorder=5
            )
            middle = [(len(x) - 1) // 2, len(x) // 2]
            if not self._label(x[middle].mean(), y[middle].mean(), route.name, ROUTE_COLOR):
                any(self._label(x[end], y[end], route.name, ROUTE_COLOR) for end in (0, -1))

    def _draw_track(self, track: Track, scale: DepthScale | None) -> None:
        # A leg takes the shallower of its ends, so that no shoal is painted as deep water.
        depths = np.asarray(track.depths)
        colors = [*scale.colors, NO_DEPTH_COLOR] if scale else [track_color(track)]
        classes = np.full(len(track), -1)
        if scale:
            classes = scale.classes(np.fmin(depths, np.append(depths[1:], np.nan)))
        # The last point of a segment starts no leg.
        classes[[segment[-1] for segment in track.segments]] = -2
        lone = [segment.start for segment in track.segments if len(segment) == 1]
        width = 1.7 if self.is_main else 1
        for x, y in self._line(track.latitudes, track.longitudes):
            self.axes.plot(x[lone], y[lone], ".", ms=2.5, color=colors[-1], zorder=3)
            # Deep water first, so that shallow water lies on top.
            for number in (-1, *reversed(range(len(colors) - 1))):
                points = _legs_as_path(np.flatnonzero(classes == number))
                path = (np.append(axis, np.nan)[points] for axis in (x, y))
                self.axes.plot(
                    *path, color=colors[number], lw=width, solid_capstyle="round", zorder=4
                )


def _legs_as_path(starts: NDArray[np.intp]) -> NDArray[np.intp]:
    """The indexes of the points of these legs, with -1 wherever the pen is lifted."""
    ends_run = np.append(np.diff(starts) != 1, True)[: len(starts)]
    steps = np.stack([starts, starts + 1, np.full_like(starts, -1)], axis=1)
    path: NDArray[np.intp] = steps[np.stack([np.ones_like(ends_run), ends_run, ends_run], axis=1)]
    return path
