"""Says what the colours, lines and marks mean."""

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from admconv.formats.picture import palette
from admconv.formats.picture.chart import BOUNDARY_DASHES, ROUTE_DASHES, track_color
from admconv.formats.picture.depths import DepthScale
from admconv.formats.picture.marks import MARKS, mark_for
from admconv.model import UserData, count_values


def draw_depth_legend(axes: Axes, scale: DepthScale) -> None:
    count = len(scale.colors)
    axes.bar(range(count), 1, width=1, align="edge", color=scale.colors)
    axes.set(xlim=(0, count), ylim=(0, 1), yticks=[])
    axes.set_xticks(range(1, count), [f"{depth:g}" for depth in scale.breaks])
    axes.set_ylabel(f"Depth ({scale.unit.symbol})", rotation=0, ha="right", va="center", size=8)


def legend_keys(data: UserData, scale: DepthScale | None) -> list[Line2D]:
    """Only for what the data has."""
    keys = []
    if scale and any(count_values(track.depths) < len(track) for track in data.tracks):
        keys.append(Line2D([], [], label="No depth", color=palette.NO_DEPTH))
    if data.tracks and not scale:
        keys.append(Line2D([], [], label="Track", color=track_color(data.tracks[0])))
    if data.routes:
        keys.append(Line2D([], [], label="Route", color=palette.ROUTE, ls=ROUTE_DASHES, lw=1.1))
    if data.boundaries:
        keys.append(
            Line2D([], [], label="Boundary", color=palette.DANGER, ls=BOUNDARY_DASHES, lw=1)
        )
    used = {mark_for(point.symbol).name for point in data.waypoints}
    keys += [Line2D([], [], label=mark.name, **mark.style()) for mark in MARKS if mark.name in used]
    if any(point.proximity for point in data.waypoints):
        ring = Line2D([], [], label="Alarm", color=palette.DANGER, ls="", marker="o")
        ring.set(markersize=10, markerfacecolor="none", markeredgewidth=0.8)
        keys.append(ring)
    return keys
