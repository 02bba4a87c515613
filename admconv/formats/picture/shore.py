"""Decides what land a panel can honestly show."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from enum import Enum, auto

import numpy as np
from matplotlib.path import Path
from numpy.typing import NDArray

from admconv.formats.picture import gshhg
from admconv.formats.picture.areas import Area, Floats, Positions
from admconv.formats.picture.clipping import enclosed
from admconv.model.geometry import NAUTICAL_MILE

# How far a shore may be from its true place on paper, in points, ...
_UNSEEN = 1.2  # for a finer set to be no better,
_SEEN = 2.5  # to be trusted though it puts the data ashore,
_FIRM = 6  # to be drawn as a firm line,
_ROUGH = 50  # and to be drawn at all.
_SMALLEST_DETAIL = 0.6
# Cut edges lie this far outside the panel.
_BLEED = 4
_OVERVIEW_SPANS = (4, 10, 25, 60, 170)


class Fit(Enum):
    """How well a shoreline suits a panel's scale."""

    GOOD = auto()
    ROUGH = auto()
    TOO_COARSE = auto()
    NOT_INSTALLED = auto()


@dataclass(frozen=True)
class Shore:
    fit: Fit
    resolution: gshhg.Resolution | None = None
    # By level.
    rings: dict[int, list[Floats]] = field(default_factory=dict)
    rivers: list[Floats] = field(default_factory=list)

    @property
    def is_drawn(self) -> bool:
        return self.fit in (Fit.GOOD, Fit.ROUGH)

    def is_land(self, spots: Floats) -> NDArray[np.bool_]:
        dry = np.zeros(len(spots), bool)
        for level in sorted(self.rings):
            rings = Path.make_compound_path(*map(Path, self.rings[level]))
            dry[rings.contains_points(spots)] = level in (gshhg.LAND, gshhg.ISLAND_IN_LAKE)
        return dry

    def shows_where(self, area: Area) -> bool:
        """Whether there is any coast or river in view to know the place by."""
        lines = list(self.rivers)
        for rings in self.rings.values():
            lines += rings
        return any(area.contains(*line.T).any() for line in lines)


def shore_of(area: Area, inches_wide: float, positions: Positions | None = None) -> Shore:
    """From the coarsest set that looks no different from a finer one, or else the finest."""
    folders = gshhg.installed()
    if not folders:
        return Shore(Fit.NOT_INSTALLED)
    point = area.width / (72 * inches_wide)
    metres_per_point = area.miles_across * NAUTICAL_MILE / (72 * inches_wide)
    fine_enough = (each for each in folders if each.error <= _UNSEEN * metres_per_point)
    resolution = next(fine_enough, list(folders)[-1])
    error = resolution.error / metres_per_point
    # A shore just out of view may really be in it.
    reach = area.grown((error + _BLEED) * point)

    least = _SMALLEST_DETAIL * point
    rings = defaultdict(list)
    shores = gshhg.outlines(folders[resolution], resolution, "gshhs")
    for level, ring in shores.within(reach, least):
        if enclosed(ring) > least**2:
            rings[level].append(ring)
    shore = Shore(Fit.GOOD, resolution, dict(rings))
    if not rings:
        return shore
    is_doubted = error > _SEEN and _is_mostly_ashore(positions, shore, area)
    if error > (_FIRM if is_doubted else _ROUGH):
        return Shore(Fit.TOO_COARSE, resolution)
    if is_doubted or error > _FIRM:
        shore = replace(shore, fit=Fit.ROUGH)
    rivers = gshhg.outlines(folders[resolution], resolution, "rivers")
    return replace(shore, rivers=[line for _, line in rivers.within(reach, 2 * point)])


def _is_mostly_ashore(positions: Positions | None, shore: Shore, area: Area) -> bool:
    """By squares of the panel, so that a night at the dock counts once."""
    if not positions:
        return False
    spots = np.column_stack(area.project(positions.latitudes, positions.longitudes))
    spots = spots[area.contains(*spots.T)]
    _, firsts = np.unique(spots // (area.span / 60), axis=0, return_index=True)
    return bool(2 * shore.is_land(spots[firsts]).sum() > len(firsts))


def surroundings(area: Area, inches_wide: float, inches_high: float) -> Area:
    """The nearest view around an area with enough land and enough water to tell where it is."""
    for span in _OVERVIEW_SPANS:
        per_inch = max(span, 1.5 * area.span) / max(inches_wide, inches_high)
        view = area.resized(inches_wide * per_inch, inches_high * per_inch)
        if span > 8 * area.span and 0.1 < _share_of_land(view, inches_wide) < 0.9:
            break
    return view


def _share_of_land(area: Area, inches_wide: float) -> float:
    xs, ys = np.meshgrid(
        np.linspace(area.west, area.east, 12), np.linspace(area.south, area.north, 12)
    )
    spots = np.column_stack([xs.ravel(), ys.ravel()])
    return float(shore_of(area, inches_wide).is_land(spots).mean())
