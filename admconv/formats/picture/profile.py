"""Draws depth and water temperature along the tracks."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from admconv.formats.picture import palette
from admconv.formats.picture.areas import Floats
from admconv.model import Track
from admconv.model.geometry import NAUTICAL_MILE, segment_legs
from admconv.text.quantities import Unit

_MAX_MARKED_SEGMENTS = 100


def _along(tracks: Sequence[Track]) -> tuple[Floats, Floats, Floats, list[float]]:
    """Miles run, depths and temperatures, with NaN between segments; and where those start."""
    miles, depths, temperatures, starts = [], [], [], []
    run = 0.0
    for track in tracks:
        for segment in track.segments:
            starts.append(run)
            steps = run + np.cumsum([0, *segment_legs(track, segment), 0]) / NAUTICAL_MILE
            run = float(steps[-1])
            miles.append(steps)
            depths.append(np.append(track.depths[segment.start : segment.stop], np.nan))
            temperatures.append(np.append(track.temperatures[segment.start : segment.stop], np.nan))
    return np.concatenate(miles), np.concatenate(depths), np.concatenate(temperatures), starts


def draw_profile(axes: Axes, tracks: Sequence[Track], depth_unit: Unit, heat_unit: Unit) -> None:
    miles, depths, temperatures, starts = _along(tracks)
    axes.set_xlim(0, max(float(miles[-1]), 0.01))
    axes.set_xlabel("Distance run (nautical miles); thin lines part the segments", size=8)
    for start in starts[1:] if len(starts) <= _MAX_MARKED_SEGMENTS else ():
        axes.axvline(start, color=palette.GRID, alpha=0.4, lw=0.5)

    has_depths = not np.isnan(depths).all()
    if has_depths:
        _draw_depths(axes, miles, depths / depth_unit.scale, depth_unit)
    if not np.isnan(temperatures).all():
        panel = axes.twinx() if has_depths else axes
        warmth = temperatures / heat_unit.scale + heat_unit.zero
        panel.plot(miles, warmth, color=palette.TEMPERATURE, lw=0.7)
        panel.set_ylabel(f"Water ({heat_unit.symbol})", color=palette.TEMPERATURE, size=8)


def _draw_depths(axes: Axes, miles: Floats, depths: Floats, unit: Unit) -> None:
    deepest = float(np.nanmax(depths))
    usual = float(np.nanquantile(depths, 0.85))
    floor = max(min(deepest, 2.5 * usual) * 1.08, 0.5)
    axes.fill_between(miles, 0, depths, color=palette.WATER, lw=0, rasterized=len(miles) > 5000)
    axes.plot(miles, depths, color=palette.TRACK, lw=0.7)
    axes.set_ylim(floor, min(float(np.nanmin(depths)), 0))
    axes.set_ylabel(f"Depth ({unit.symbol})", color=palette.TRACK, size=8)
    if deepest > floor:
        note = f"Readings run off the scale, down to {deepest:,.0f} {unit.symbol}"
        axes.set_title(note, size=7.5, loc="right", pad=3)
