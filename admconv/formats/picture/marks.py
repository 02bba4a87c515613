"""The marks that waypoints are drawn with, by what their symbol means."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.path import Path

from admconv.formats.picture import palette
from admconv.formats.picture.areas import Floats
from admconv.model.symbols import nearest_symbol, symbol_name, symbol_number


@dataclass(frozen=True)
class Mark:
    name: str
    # The position is at 0, 0.
    shape: Path
    # In points.
    size: float
    edge: str
    fill: str

    def style(self, shrink: float = 1) -> dict[str, Any]:
        """As the keywords of a matplotlib line."""
        return {
            "linestyle": "",
            "marker": self.shape,
            "markersize": self.size * shrink,
            "markeredgecolor": self.edge,
            "markeredgewidth": 0.9 * shrink,
            "markerfacecolor": self.fill,
        }


def _stroke(*corners: tuple[float, float]) -> Path:
    return Path(corners)


def _polygon(*corners: tuple[float, float]) -> Path:
    return Path([*corners, corners[0]], closed=True)


def _arc(radius: float, start: float, stop: float, x: float = 0, y: float = 0) -> Path:
    angles = np.radians(np.linspace(start, stop, 9))
    return Path(np.column_stack([x + radius * np.cos(angles), y + radius * np.sin(angles)]))


_CROSS_IN_BROKEN_RING = Path.make_compound_path(
    _stroke((-0.55, 0), (0.55, 0)),
    _stroke((0, -0.55), (0, 0.55)),
    *(_arc(1, angle - 11, angle + 11) for angle in range(0, 360, 45)),
)
_ANCHOR = Path.make_compound_path(
    Path.circle((0, 0.8), 0.2),
    _stroke((0, 0.6), (0, -0.95)),
    _stroke((-0.42, 0.35), (0.42, 0.35)),
    _arc(0.8, 190, 350, y=-0.15),
)
_LEANING_BUOY = Path.make_compound_path(
    _polygon((-0.55, -0.5), (0.35, 1), (0.6, -0.5)),
    _stroke((-0.95, -0.5), (0.95, -0.5)),
)
_FISH_BACK = [(-1, 0), (-0.7, 0.3), (-0.3, 0.42), (0.1, 0.3), (0.5, 0), (0.95, 0.36)]
_FISH = _polygon(*_FISH_BACK, *((x, -y) for x, y in reversed(_FISH_BACK)))

WAYPOINT = Mark("Waypoint", Path.unit_circle(), 4.5, palette.INK, "white")
HAZARD = Mark("Hazard", _CROSS_IN_BROKEN_RING, 9, palette.DANGER, "none")
ANCHORAGE = Mark("Anchorage", _ANCHOR, 9.5, "#8e2a7c", "none")
BUOY = Mark("Buoy or beacon", _LEANING_BUOY, 9, palette.INK, "white")
FISHING = Mark("Fishing", _FISH, 9.5, "#1c6478", "#8cc3cf")
MARKS = (WAYPOINT, ANCHORAGE, BUOY, FISHING, HAZARD)

# By the start of Garmin's name. The first that fits is taken.
_SYMBOLS = (
    (HAZARD, ("Rocks", "Reef", "Shipwreck", "Exposed Wreck", "Stump", "Mine")),
    (HAZARD, ("Caution", "Danger Area", "Restricted Area", "Skull", "Anchor Prohibited")),
    (ANCHORAGE, ("Anchor", "Recommended Anchor")),
    (BUOY, ("Buoy", "Navaid", "Beacon", "Radio Beacon", "Light", "Bell", "Horn")),
    (FISHING, ("Fish", "Dropoff", "Hump", "Ledge")),
    (FISHING, ("Brush Pile", "Laydown", "Lilly Pads", "Underwater", "Weed Bed")),
)
_BUOY_COLORS = {"Red": "#d4483b", "Green": "#2f9a5d", "Amber": "#f0c239", "Orange": "#ee9433"}


@lru_cache(maxsize=1024)
def mark_for(symbol: str | None) -> Mark:
    name = _garmin_name(symbol or "")
    for mark, starts in _SYMBOLS:
        if name.startswith(starts):
            color = _BUOY_COLORS.get(name.removeprefix("Navaid, "))
            return replace(mark, fill=color) if color else mark
    return WAYPOINT


def draw_marks(axes: Axes, xs: Floats, ys: Floats, mark: Mark, shrink: float) -> None:
    # No other mark may hide a hazard.
    zorder = 7.5 if mark is HAZARD else 7
    if mark.fill == "none":
        # Thin strokes would be lost on a track.
        size = mark.size * shrink
        axes.plot(xs, ys, "o", ms=size, mfc="white", mew=0, alpha=0.85, zorder=zorder)
    axes.plot(xs, ys, zorder=zorder, **mark.style(shrink))


def _garmin_name(symbol: str) -> str:
    number = symbol_number(symbol)
    return (nearest_symbol(symbol) or "") if number is None else symbol_name(number)
