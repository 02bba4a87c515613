"""The classes of depth that tracks are coloured by."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.colors import LinearSegmentedColormap, to_hex
from numpy.typing import NDArray

from admconv.formats.picture import palette
from admconv.formats.picture.areas import Floats
from admconv.model import Track
from admconv.text.quantities import Unit

_CLASSES = 8


@dataclass(frozen=True)
class DepthScale:
    unit: Unit
    # In `unit`. There is one more class than there are breaks.
    breaks: list[float]

    @property
    def colors(self) -> list[str]:
        ramp = LinearSegmentedColormap.from_list("depths", palette.DEPTHS)
        return [to_hex(color) for color in ramp(np.linspace(0, 1, len(self.breaks) + 1))]

    def classes(self, metres: Floats) -> NDArray[np.intp]:
        """-1 for no depth."""
        return np.where(np.isnan(metres), -1, np.digitize(metres / self.unit.scale, self.breaks))


def depth_scale(tracks: Sequence[Track], unit: Unit) -> DepthScale | None:
    """Breaks at round numbers near the quantiles, so that a few deep readings flatten nothing."""
    depths = np.concatenate([[], *(track.depths for track in tracks)]) / unit.scale
    depths = depths[~np.isnan(depths)]
    if not len(depths):
        return None
    quantiles = np.quantile(depths, np.linspace(0, 1, _CLASSES + 1)[1:-1]).tolist()
    breaks: set[float] = set()
    for digits in (1, 2, 3):
        breaks = {float(f"{quantile:.{digits}g}") for quantile in quantiles}
        if len(breaks) >= _CLASSES - 2:
            break
    return DepthScale(unit, sorted(breaks))
