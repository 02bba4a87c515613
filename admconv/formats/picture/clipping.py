"""Cuts outlines down to what a panel shows, which keeps vector files small."""

import numpy as np
from numpy.typing import NDArray

from admconv.formats.picture.areas import Floats


def clip(points: Floats, west: float, east: float, south: float, north: float) -> Floats:
    """The part of a ring or a line inside a rectangle. What lay outside runs along its edge."""
    for axis, limit, outward in ((1, south, -1), (1, north, 1), (0, west, -1), (0, east, 1)):
        inside = points[:, axis] <= limit if outward > 0 else points[:, axis] >= limit
        if not inside.all():
            points = _cut(points, inside, axis, limit)
    return points


def _cut(points: Floats, inside: NDArray[np.bool_], axis: int, limit: float) -> Floats:
    """One step of Sutherland and Hodgman's method. A ring ends where it began, and still does."""
    kept = np.flatnonzero(inside)
    legs = np.flatnonzero(inside[:-1] != inside[1:])
    starts, ends = points[legs].astype(float), points[legs + 1].astype(float)
    shares = (limit - starts[:, axis]) / (ends[:, axis] - starts[:, axis])
    crossings = starts + shares[:, None] * (ends - starts)
    cut = np.insert(points[kept].astype(float), np.searchsorted(kept, legs + 1), crossings, axis=0)
    is_ring = (points[0] == points[-1]).all()
    return np.concatenate([cut, cut[:1]]) if is_ring and not inside[0] else cut


def enclosed(ring: Floats) -> float:
    """A ring's area. Nothing is enclosed by what is left of one that lay around the rectangle."""
    x, y = (ring - ring[0]).T
    return abs(float(x[:-1] @ y[1:] - x[1:] @ y[:-1])) / 2


def thin(points: Floats, step: float) -> Floats:
    """Without the points that lie between two others in the same square of a grid."""
    squares = np.floor(points / step)
    moves = (squares[1:] != squares[:-1]).any(axis=1)
    is_kept = np.ones(len(points), bool)
    is_kept[1:-1] = moves[1:] | moves[:-1]
    return points[is_kept]
