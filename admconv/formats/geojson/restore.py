"""Undoes what the standard makes a writer do to a shape: doubling, reversing and cutting."""

from typing import Any

from admconv.formats.geojson.objects import is_number
from admconv.formats.geojson.point_values import unpacked
from admconv.lists import Geometry
from admconv.model import Track, as_column
from admconv.model.date_line import TOLERANCE, numbered, undo_cut
from admconv.model.date_line_rings import Ring, cut_ring
from admconv.model.features import CLOCKWISE, CUT_MARKS, LONE_POINTS, UNCUT_RING, Members


def restore_shapes(cells: Members, geometry: Geometry) -> None:
    """Takes our marks from the cells. Without marks that fit, parts are joined where they meet."""
    lone = _take(cells, LONE_POINTS, list)
    marks = _take(cells, CUT_MARKS, list)
    uncut = _take(cells, UNCUT_RING, list)
    is_reversed = _take(cells, CLOCKWISE, bool)
    if lone and geometry.lines:
        _undouble(geometry, lone)
    if marks and (groups := undo_cut(geometry.lines, marks)):
        geometry.regroup(groups)
    elif marks:
        geometry.join_lines()
    if uncut and _is_cut_from(geometry.polygons, uncut):
        longitudes, latitudes = (as_column(list(axis)) for axis in zip(*uncut, strict=True))
        geometry.polygons = [[Track(latitudes=latitudes, longitudes=longitudes)]]
    geometry.was_clockwise = bool(is_reversed)


def _take(cells: Members, name: str, kind: type) -> Any:
    """A value of another type is someone else's, and stays."""
    value = unpacked(cells.get(name))
    if not isinstance(value, kind):
        return None
    del cells[name]
    return value


def _undouble(geometry: Geometry, lone: list[object]) -> None:
    groups = [list(numbers) for numbers in numbered(geometry.lines)]
    wanted = set(filter(is_number, lone))
    for number, line in enumerate(geometry.lines):
        if number in wanted and len(line) == 2 and len(set(_corners(line))) == 1:
            groups[number].pop()
    geometry.regroup(groups)


def _is_cut_from(polygons: list[list[Track]], uncut: list[Any]) -> bool:
    """Not if the user has moved a corner since."""
    if len(uncut) < 4 or uncut[0] != uncut[-1] or not all(map(_is_position, uncut)):
        return False
    expected = cut_ring(list(map(tuple, uncut)))
    rings = [_corners(ring) for polygon in polygons for ring in polygon]
    return len(rings) == len(expected) and all(map(_have_same_corners, rings, expected))


def _is_position(value: object) -> bool:
    if not (isinstance(value, list) and len(value) == 2 and all(map(is_number, value))):
        return False
    longitude, latitude = value
    return bool(abs(longitude) <= 180 and abs(latitude) <= 90)


def _corners(line: Track) -> Ring:
    return list(zip(line.longitudes, line.latitudes, strict=True))


def _have_same_corners(first: Ring, second: Ring) -> bool:
    return len(first) == len(second) and all(
        abs(x1 - x2) <= TOLERANCE and abs(y1 - y2) <= TOLERANCE
        for (x1, y1), (x2, y2) in zip(first, second, strict=True)
    )
