"""Draws depth and water temperature along the tracks."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from admconv.formats.picture.areas import Floats
from admconv.model import Track
from admconv.model.geometry import NAUTICAL_MILE, segment_legs
from admconv.text.quantities import Unit

_DEPTH_COLOR = "#1f5fbf"
_TEMPERATURE_COLOR = "#d9480f"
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
        axes.axvline(start, color="#c3ccd3", lw=0.5, zorder=0)

    panel = axes
    if not np.isnan(depths).all():
        depths = depths / depth_unit.scale
        deepest = float(np.nanmax(depths))
        floor = max(min(deepest, 2.5 * float(np.nanquantile(depths, 0.85))) * 1.08, 0.5)
        axes.fill_between(
            miles, 0, depths, color=_DEPTH_COLOR, alpha=0.18, lw=0, rasterized=len(miles) > 5000
        )
        axes.plot(miles, depths, color=_DEPTH_COLOR, lw=0.7)
        axes.set_ylim(floor, min(float(np.nanmin(depths)), 0))
        axes.set_ylabel(f"Depth ({depth_unit.symbol})", color=_DEPTH_COLOR, size=8)
        if deepest > floor:
            note = f"Readings run off the scale, down to {deepest:,.0f} {depth_unit.symbol}"
            axes.set_title(note, size=7.5, loc="right", pad=3)
        axes.tick_params(labelsize=8)
        if not np.isnan(temperatures).all():
            panel = axes.twinx()
    if not np.isnan(temperatures).all():
        warmth = temperatures / heat_unit.scale + heat_unit.zero
        panel.plot(miles, warmth, color=_TEMPERATURE_COLOR, lw=0.8)
        panel.set_ylabel(f"Water ({heat_unit.symbol})", color=_TEMPERATURE_COLOR, size=8)
        panel.tick_params(labelsize=8)
