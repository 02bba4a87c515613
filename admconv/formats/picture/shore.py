"""Chooses the shoreline for a panel's scale, and paints its land, lakes and rivers.

A shoreline that is too coarse puts a harbour on dry land. So it is drawn faint, or left out.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from numpy.typing import NDArray

from admconv.formats.picture import gshhg, palette
from admconv.formats.picture.projection import POINTS_PER_INCH, Area, Floats, Positions
from admconv.model.geometry import NAUTICAL_MILE

# How far a shoreline may lie from its true place on paper, in points.
# Up to this error, a finer resolution would look no different.
_INVISIBLE_ERROR = 1.2
# Up to this, it is trusted even if it puts the data ashore.
_TRUSTED_ERROR = 2.5
# Up to this, it is drawn as a firm line.
_MAX_FIRM_ERROR = 6
# Up to this, it is drawn at all.
_MAX_ROUGH_ERROR = 50

# In points. Smaller details could not be seen.
_MIN_SHORE_DETAIL = 0.6
_MIN_RIVER_DETAIL = 2
# In points. Outlines are clipped this far outside the panel, so that the cut is not seen.
_BLEED = 4
# The cells along a panel's longer side, of the grid on which positions ashore are counted.
_ASHORE_CELLS = 60

_DRY_LEVELS = (gshhg.LAND, gshhg.ISLAND_IN_LAKE)
# In points. Rivers are drawn finer where a panel shows whole countries.
_RIVER_WIDTHS = {"crude": 0.2, "low": 0.35}


class ShoreQuality(Enum):
    """How well a shoreline suits a panel's scale."""

    GOOD = auto()
    ROUGH = auto()
    TOO_COARSE = auto()
    NOT_INSTALLED = auto()


@dataclass(frozen=True)
class Shore:
    """The land and the rivers of one panel, projected."""

    quality: ShoreQuality
    resolution: gshhg.Resolution | None = None
    # The outlines of each level, such as `gshhg.LAND`.
    rings: dict[int, list[Floats]] = field(default_factory=dict)
    rivers: list[Floats] = field(default_factory=list)

    @property
    def is_drawn(self) -> bool:
        return self.quality in (ShoreQuality.GOOD, ShoreQuality.ROUGH)

    def is_land(self, spots: Floats) -> NDArray[np.bool_]:
        """Return whether each row of x and y is on land. The innermost ring around it decides."""
        is_dry = np.zeros(len(spots), bool)
        for level in sorted(self.rings):
            is_dry[_as_path(self.rings[level]).contains_points(spots)] = level in _DRY_LEVELS
        return is_dry

    def is_visible_in(self, area: Area) -> bool:
        """Return whether an area has any coast or river in it, by which to know the place."""
        lines = list(self.rivers)
        for rings in self.rings.values():
            lines += rings
        return any(area.contains(*line.T).any() for line in lines)


def shore_of(area: Area, inches_wide: float, positions: Positions | None = None) -> Shore:
    """Return the shore of an area that is drawn `inches_wide`, and how far it can be trusted.

    It is from the coarsest resolution that looks no different from a finer one, or else from the
    finest. It is trusted less if it puts most of `positions` ashore.
    """
    folders = gshhg.installed()
    if not folders:
        return Shore(ShoreQuality.NOT_INSTALLED)
    points_wide = POINTS_PER_INCH * inches_wide
    units_per_point = area.width / points_wide
    metres_per_point = area.miles_across * NAUTICAL_MILE / points_wide
    fine_enough = (each for each in folders if each.error <= _INVISIBLE_ERROR * metres_per_point)
    resolution = next(fine_enough, list(folders)[-1])
    error = resolution.error / metres_per_point
    # A shore just out of view may really be in it.
    reach = area.grown((error + _BLEED) * units_per_point)

    shorelines = gshhg.outlines(folders[resolution], resolution, "gshhs")
    rings = _rings_by_level(shorelines, reach, _MIN_SHORE_DETAIL * units_per_point)
    shore = Shore(ShoreQuality.GOOD, resolution, rings)
    if not rings:
        return shore

    is_doubted = error > _TRUSTED_ERROR and _is_mostly_ashore(positions, shore, area)
    max_error = _MAX_FIRM_ERROR if is_doubted else _MAX_ROUGH_ERROR
    if error > max_error:
        return Shore(ShoreQuality.TOO_COARSE, resolution)
    if is_doubted or error > _MAX_FIRM_ERROR:
        shore = replace(shore, quality=ShoreQuality.ROUGH)

    rivers = gshhg.outlines(folders[resolution], resolution, "rivers")
    in_view = rivers.within(reach, _MIN_RIVER_DETAIL * units_per_point)
    return replace(shore, rivers=[line for _, line in in_view])


def _rings_by_level(
    shorelines: gshhg.Outlines, area: Area, min_size: float
) -> dict[int, list[Floats]]:
    """Return the rings in an area that enclose more than a square of `min_size`, by level."""
    rings = defaultdict(list)
    for level, ring in shorelines.within(area, min_size):
        # A ring that only bends around the area is clipped to a sliver along its edge.
        if gshhg.ring_area(ring) > min_size**2:
            rings[level].append(ring)
    return dict(rings)


def _is_mostly_ashore(positions: Positions | None, shore: Shore, area: Area) -> bool:
    """Return whether a shore puts more than half of the positions in an area on land.

    Only one position in each cell of a grid counts, so that a night at the dock counts once.
    """
    if not positions:
        return False
    spots = np.column_stack(area.project(positions.latitudes, positions.longitudes))
    spots = spots[area.contains(*spots.T)]
    _, firsts = np.unique(spots // (area.span / _ASHORE_CELLS), axis=0, return_index=True)
    return bool(shore.is_land(spots[firsts]).sum() > len(firsts) / 2)


def draw_land(axes: Axes, shore: Shore) -> None:
    """Paint a panel's background: the sea, then land and rivers, then lakes and their islands."""
    axes.set_facecolor(palette.WATER if shore.is_drawn else palette.PAPER)
    is_rough = shore.quality is ShoreQuality.ROUGH
    land = palette.FADED_LAND if is_rough else palette.LAND
    for level in sorted(shore.rings):
        rings = shore.rings[level]
        fill = land if level in _DRY_LEVELS else palette.WATER
        edge = palette.SHORE if level == gshhg.LAND else palette.LAKE_SHORE
        patch = _draw_lines(axes, rings, edge, width=0.4)
        patch.set(fill=True, facecolor=fill)
        if is_rough:
            # A broken line is how charts show a coast that is not surveyed.
            patch.set(edgecolor=palette.FADED_SHORE, linestyle=(0, (5, 4)), linewidth=0.5)
        if seams := _seams(rings):
            # They are no shore, so they are painted over.
            _draw_lines(axes, seams, fill, width=1)
        if level == gshhg.LAND and shore.rivers and shore.resolution:
            width = _RIVER_WIDTHS.get(shore.resolution.name, 1)
            _draw_lines(axes, shore.rivers, palette.RIVER, width).set_alpha(0.5 if is_rough else 1)


def _draw_lines(axes: Axes, lines: Sequence[Floats], color: str, width: float) -> PathPatch:
    """Draw many lines as one patch, and return that."""
    patch = PathPatch(
        _as_path(lines), fill=False, ec=color, lw=width, joinstyle="round", zorder=palette.Z_LAND
    )
    # `add_patch` would work out new limits for the axes, one leg at a time, which is slow.
    axes.add_artist(patch)
    return patch


def _seams(rings: Sequence[Floats]) -> list[Floats]:
    """Return the legs along which GSHHG splits a land mass: at 180°, and for Antarctica at 0°."""
    seams = []
    for ring in rings:
        xs = ring[:, 0]
        for start in np.flatnonzero((xs[:-1] % 180 == 0) & (xs[:-1] == xs[1:])):
            seams.append(ring[start : start + 2])
    return seams


def _as_path(lines: Sequence[Floats]) -> Path:
    return Path.make_compound_path(*map(Path, lines))
