"""Paints land, lakes and rivers under a panel's data."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from admconv.formats.picture import gshhg, palette
from admconv.formats.picture.areas import Floats
from admconv.formats.picture.shore import Fit, Shore

# Rivers are drawn finer where a panel shows whole countries.
_RIVER_WIDTHS = {"crude": 0.2, "low": 0.35}


def draw_land(axes: Axes, shore: Shore) -> None:
    axes.set_facecolor(palette.WATER if shore.is_drawn else palette.PAPER)
    is_rough = shore.fit is Fit.ROUGH
    land = palette.FADED_LAND if is_rough else palette.LAND
    for level in sorted(shore.rings):
        rings = shore.rings[level]
        is_dry = level in (gshhg.LAND, gshhg.ISLAND_IN_LAKE)
        fill = land if is_dry else palette.WATER
        patch = _add(axes, rings, palette.SHORE if level == gshhg.LAND else palette.LAKE_SHORE, 0.4)
        patch.set(fill=True, facecolor=fill)
        if is_rough:
            # A broken line is how charts show a coast that is not surveyed.
            patch.set(edgecolor=palette.FADED_SHORE, linestyle=(0, (5, 4)), linewidth=0.5)
        if seams := _seams(rings):
            _add(axes, seams, fill, 1)
        if level == gshhg.LAND and shore.rivers and shore.resolution:
            width = _RIVER_WIDTHS.get(shore.resolution.name, 1)
            _add(axes, shore.rivers, palette.RIVER, width).set_alpha(0.5 if is_rough else 1)


def _add(axes: Axes, lines: Sequence[Floats], color: str, width: float) -> PathPatch:
    path = Path.make_compound_path(*map(Path, lines))
    patch = PathPatch(path, fill=False, ec=color, lw=width, joinstyle="round", zorder=0)
    # `add_patch` would work out limits, a segment at a time.
    axes.add_artist(patch)
    return patch


def _seams(rings: Sequence[Floats]) -> list[Floats]:
    """The legs, no shore, along which the data splits land at 180° and Antarctica at 0°."""
    seams = []
    for ring in rings:
        xs = ring[:, 0]
        for start in np.flatnonzero((xs[:-1] % 180 == 0) & (xs[:-1] == xs[1:])):
            seams.append(ring[start : start + 2])
    return seams
