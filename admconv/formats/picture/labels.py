"""Places names beside their marks, and leaves out those that would pile up."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Bbox

from admconv.formats.picture.areas import Floats
from admconv.text.latin1 import transliterate

BACKING = {"boxstyle": "round,pad=0.12", "facecolor": "white", "alpha": 0.55, "lw": 0}
_SIZE = 7
_GAP = 2
_MAX_LENGTH = 30
# Trying each of 50,000 names would only cost time.
_CROWD, _CROWD_PATCH = 300, 45
_FEW = 20
_SIDES = ((1, 0), (-1, 0), (1, 1), (1, -1), (-1, 1), (-1, -1), (0, 1), (0, -1))


@dataclass(frozen=True)
class Label:
    x: float
    y: float
    text: str
    color: str
    # Of its mark, in points.
    radius: float


@cache
def _drawable() -> frozenset[int]:
    return frozenset(font_manager.get_font(font_manager.findfont("DejaVu Sans")).get_charmap())


def drawable(text: str, limit: int = _MAX_LENGTH) -> str:
    """One line, in characters that the font has."""
    line = " ".join("".join(c if c.isprintable() else " " for c in text[: 4 * limit]).split())
    line = "".join(c if ord(c) in _drawable() else transliterate(c, "ascii") for c in line)
    return line if len(line) <= limit else f"{line[: limit - 1]}…"


def place_labels(axes: Axes, labels: Sequence[Label], reserved: Bbox) -> int:
    """Earlier labels have the first choice. Returns how many found no room."""
    point = axes.figure.dpi / 72
    spots = axes.transData.transform(np.reshape([(label.x, label.y) for label in labels], (-1, 2)))
    reaches = np.reshape([label.radius * point for label in labels], (-1, 1))
    marks = np.hstack([spots - reaches, spots + reaches])
    tried = [labels[index] for index in _worth_trying(spots, point)]
    placed = _find_room(axes, tried, np.vstack([marks, reserved.extents]))
    if len(labels) > _CROWD and len(placed) < _FEW:
        # In a dense field, a name over some marks is better than no names at all.
        placed = _find_room(axes, tried, np.vstack([reserved.extents]))
    for label, box in placed:
        _write(axes, box, label)
    return len(labels) - len(placed)


def _find_room(axes: Axes, labels: Sequence[Label], taken: Floats) -> list[tuple[Label, Bbox]]:
    """Each row of `taken` is a left, a bottom, a right and a top."""
    ink = _ink(axes)
    placed = []
    for label in labels:
        free = [box for box in _boxes_around(axes, label) if _is_free(box, axes.bbox, taken)]
        if free:
            box = min(free, key=lambda box: int(box.count_contains(ink)))
            taken = np.vstack([taken, box.extents])
            placed.append((label, box))
    return placed


def _worth_trying(spots: Floats, point: float) -> list[int]:
    """In a great crowd, only the first name in each patch of the panel."""
    if len(spots) <= _CROWD:
        return list(range(len(spots)))
    _, firsts = np.unique(spots // (_CROWD_PATCH * point), axis=0, return_index=True)
    return sorted(firsts.tolist())


def _boxes_around(axes: Axes, label: Label) -> list[Bbox]:
    point = axes.figure.dpi / 72
    spot = axes.transData.transform((label.x, label.y))
    font = font_manager.FontProperties(family="DejaVu Sans", size=_SIZE)
    text_width, _, _ = text_to_path.get_text_width_height_descent(drawable(label.text), font, False)
    size = np.array([text_width + 3, _SIZE * 1.3]) * point
    middles = spot + np.array(_SIDES) * ((label.radius + _GAP) * point + size / 2)
    return [Bbox([middle - size / 2, middle + size / 2]) for middle in middles]


def _is_free(box: Bbox, panel: Bbox, taken: Floats) -> bool:
    left, bottom, right, top = box.extents
    lefts, bottoms, rights, tops = taken.T
    overlaps = (lefts < right) & (left < rights) & (bottoms < top) & (bottom < tops)
    return panel.contains(left, bottom) and panel.contains(right, top) and not overlaps.any()


def _write(axes: Axes, box: Bbox, label: Label) -> None:
    x, y = axes.transData.inverted().transform(box.get_points().mean(axis=0))
    text = axes.text(x, y, drawable(label.text), size=_SIZE, color=label.color, bbox=BACKING)
    text.set(ha="center", va="center", zorder=9)


def _ink(axes: Axes) -> Floats:
    """Spots along the lines that are drawn, for names to keep clear of."""
    spots = [np.empty((0, 2))]
    for line in axes.lines:
        corners = axes.transData.transform(np.asarray(line.get_xydata()))
        if line.get_linestyle() != "None" and len(corners) > 1:
            shares = np.linspace(0, 1, max(min(2000 // len(corners), 200), 1))[:, None, None]
            spots.append((corners[:-1] + shares * np.diff(corners, axis=0)).reshape(-1, 2))
    found = np.concatenate(spots)
    return np.unique(np.round(found[np.isfinite(found).all(axis=1)] / 4) * 4, axis=0)
