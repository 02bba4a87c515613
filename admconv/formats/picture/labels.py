"""Places names beside their marks, and leaves out those that would pile up."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Bbox
from numpy.typing import NDArray

from admconv.text.latin1 import transliterate

_SIZE = 7.5
_GAP = 4.5
_MAX_LENGTH = 30
# More than any sheet has room for. Trying each of 50,000 names would only cost time.
_MAX_TRIED = 1500
_SIDES = ((1, 0), (-1, 0), (1, 1), (1, -1), (-1, 1), (-1, -1), (0, 1), (0, -1))


@dataclass(frozen=True)
class Label:
    x: float
    y: float
    text: str
    color: str


@cache
def _drawable() -> frozenset[int]:
    return frozenset(font_manager.get_font(font_manager.findfont("DejaVu Sans")).get_charmap())


def drawable(text: str, limit: int = _MAX_LENGTH) -> str:
    """One line, in characters that the font has."""
    line = " ".join("".join(c if c.isprintable() else " " for c in text[: 4 * limit]).split())
    line = "".join(c if ord(c) in _drawable() else transliterate(c, "ascii") for c in line)
    return line if len(line) <= limit else f"{line[: limit - 1]}…"


def place_labels(axes: Axes, labels: Sequence[Label], taken: list[Bbox]) -> int:
    """Earlier labels have the first choice. Returns how many found no room."""
    scale = axes.figure.dpi / 72
    font = font_manager.FontProperties(family="DejaVu Sans", size=_SIZE)
    tried = labels[:_MAX_TRIED]
    spots = [axes.transData.transform((label.x, label.y)) for label in tried]
    marks = [Bbox.from_bounds(x - 2 * scale, y - 2 * scale, 4 * scale, 4 * scale) for x, y in spots]
    # In a dense field, a name over some marks is better than no names at all.
    taken = taken + (marks if len(marks) < 300 else [])
    ink = _ink(axes)
    placed = 0
    for label, (x, y) in zip(tried, spots, strict=True):
        text = drawable(label.text)
        width = (text_to_path.get_text_width_height_descent(text, font, False)[0] + 2) * scale
        height = _SIZE * 1.3 * scale
        boxes = [
            Bbox.from_bounds(
                x + right * _GAP * scale + (right - 1) * width / 2,
                y + up * _GAP * scale + (up - 1) * height / 2,
                width,
                height,
            )
            for right, up in _SIDES
        ]
        free = [
            box
            for box in boxes
            if axes.bbox.count_contains(box.get_points()) == 2 and not box.count_overlaps(taken)
        ]
        if free:
            box = min(free, key=lambda box: int(box.count_contains(ink)))
            taken.append(box)
            placed += 1
            left, middle = axes.transData.inverted().transform(
                (box.x0 + scale, box.y0 + height / 2)
            )
            backing = {"facecolor": "white", "alpha": 0.75, "lw": 0, "pad": 0.6}
            axes.text(
                left,
                middle,
                text,
                size=_SIZE,
                color=label.color,
                va="center",
                zorder=9,
                bbox=backing,
            )
    return len(labels) - placed


def _ink(axes: Axes) -> NDArray[np.float64]:
    """Spots along the lines that are drawn, for names to keep clear of."""
    spots = [np.empty((0, 2))]
    for line in axes.lines:
        corners = axes.transData.transform(np.asarray(line.get_xydata()))
        if line.get_linestyle() != "None" and len(corners) > 1:
            shares = np.linspace(0, 1, max(min(2000 // len(corners), 200), 1))[:, None, None]
            spots.append((corners[:-1] + shares * np.diff(corners, axis=0)).reshape(-1, 2))
    found = np.concatenate(spots)
    return np.unique(np.round(found[np.isfinite(found).all(axis=1)] / 4) * 4, axis=0)
