"""Reads the properties that belong to a feature's geometry, and so are no cells of a table.

Those are arrays with a value for each point, and our writer's records of how it changed a shape.
"""

import json
from contextlib import suppress
from typing import Any

from admconv.base import catalogue
from admconv.base.errors import quote
from admconv.formats.geojson.document import is_number
from admconv.lists import FeatureReader, Geometry, heading_of
from admconv.model import Track, as_column, or_none
from admconv.model.data import share_column
from admconv.model.date_line import TOLERANCE, numbered, undo_cut
from admconv.model.date_line_rings import Ring, cut_ring
from admconv.model.features import (
    CLOCKWISE,
    CUT_MARKS,
    LONE_POINTS,
    POINT_VALUES,
    UNCUT_RING,
    Members,
)
from admconv.model.field_names import PLACE_FIELDS, TRACK_VALUES
from admconv.text.quantities import EXACT, METRIC, Origin, QuantityReader

# Signal K has an object for each point of a route.
_POINT_OBJECTS = "coordinatesMeta"
# Three corners, and the first again.
_MIN_RING_POSITIONS = 4


def _decoded(value: Any) -> Any:
    """Return the value that a text holds as JSON, and anything else as it is.

    A GIS that knows only flat tables saves an array or an object as such a text.
    """
    if isinstance(value, str):
        with suppress(ValueError, RecursionError):
            return json.loads(value)
    return value


# Values for each point


def may_have_point_values(cells: Members) -> bool:
    """Say quickly whether `take_point_values` could find anything. For most features it cannot."""
    return POINT_VALUES in cells or _POINT_OBJECTS in cells or list in map(type, cells.values())


def take_point_values(cells: Members, geometry: Geometry, reader: FeatureReader) -> None:
    """Move the arrays that have a value for each point from a feature's cells to its geometry."""
    arrays = _decoded(cells.pop(POINT_VALUES, None)) or {}
    if not isinstance(arrays, dict):
        reader.drop(POINT_VALUES)
        arrays = {}
    # Under this name togeojson writes the depths of a GPX file, which are metres.
    origin = METRIC if "depths" in arrays else EXACT
    arrays = arrays | _take_loose_arrays(cells)
    _move_units(arrays, cells)
    arrays = _take_point_objects(cells) | arrays
    lengths = [len(part) for part in geometry.parts]
    # Of two arrays for one attribute, such as `depth_m` and `depth_ft`, the first is taken.
    taken: dict[str, object] = {}
    for name, array in arrays.items():
        heading = heading_of(name)
        values = _one_per_point(array, lengths)
        if not heading.is_exact or heading.attribute not in PLACE_FIELDS:
            reader.drop(name)
        elif values is None:
            reader.report.add(catalogue.MISALIGNED_VALUES, detail=quote(name))
        elif taken.setdefault(heading.attribute, values) != values:
            reader.drop(name)
        elif heading.attribute in TRACK_VALUES:
            numbers = as_column(_read_numbers(name, values, cells, reader, origin))
            share_column(f"{heading.attribute}s", numbers, geometry.parts)
        else:
            geometry.labels[heading.attribute] = [_read_label(name, v, reader) for v in values]


def _take_loose_arrays(cells: Members) -> Members:
    """Remove and return the arrays of times or readings among the cells, such as `coordTimes`."""
    arrays = {}
    for name, value in list(cells.items()):
        heading = heading_of(name)
        if type(value) is list and heading.is_exact and heading.attribute in TRACK_VALUES:
            arrays[name] = cells.pop(name)
    return arrays


def _move_units(arrays: Members, cells: Members) -> None:
    """Move a text such as `"depth_units": "ft"` from among the arrays to the line's own cells."""
    for name, value in list(arrays.items()):
        if type(value) is str and name not in cells and "unit" in heading_of(name).meanings:
            cells[name] = arrays.pop(name)


def _take_point_objects(cells: Members) -> Members:
    """Remove Signal K's object for each point from the cells, and return an array for each name."""
    points = _decoded(cells.get(_POINT_OBJECTS))
    if not (isinstance(points, list) and all(isinstance(point, dict) for point in points)):
        return {}
    del cells[_POINT_OBJECTS]
    arrays: Members = dict.fromkeys(name for point in points for name in point)
    for name in arrays:
        # Any other name is only reported, so it need not cost a value for every point.
        if heading_of(name).is_exact:
            arrays[name] = [point.get(name) for point in points]
    return arrays


def _one_per_point(array: object, lengths: list[int]) -> list[object] | None:
    """Return an array's values in one list, or None if they do not fit parts of these lengths.

    The array may be flat, or nested like the coordinates.
    """
    if not isinstance(array, list):
        return None
    if array and all(isinstance(member, list) for member in array):
        if list(map(len, array)) != lengths:
            return None
        return [value for member in array for value in member]
    return array if len(array) == sum(lengths) else None


def _read_numbers(
    name: str, values: list[object], cells: Members, reader: FeatureReader, origin: Origin
) -> list[float]:
    """Return times as Unix seconds, or readings as metres or °C.

    If their name has no unit, a cell such as `depth_units` gives it, and is removed.
    """
    heading = heading_of(name)
    texts = ["" if value is None else str(value) for value in values]
    if heading.attribute == "time":
        return reader.times.read_all(texts)
    unit = heading.unit
    unit_field = None if unit else reader.unit_field(cells, heading.attribute)
    if unit_field:
        unit_name, unit = unit_field
        del cells[unit_name]
    readings = QuantityReader(heading.attribute, reader.options, reader.report, origin, unit=unit)
    return readings.read_all(texts)


def _read_label(name: str, value: object, reader: FeatureReader) -> object:
    """Return one point's name, symbol, alarm radius or the like as the model has it, or None."""
    if value is None:
        return None
    heading = heading_of(name)
    if heading.attribute != "proximity":
        return reader.read_label(heading.attribute, str(value))
    radii = QuantityReader("proximity", reader.options, reader.report, unit=heading.unit)
    return or_none(radii.read(str(value)))


# Shapes that our writer had to change


def restore_shapes(cells: Members, geometry: Geometry) -> None:
    """Undo the doubling, cutting and reversing that our properties record, and remove those.

    Lines that no longer fit their CUT_MARKS are joined where they meet at the date line.
    """
    lone = _take(cells, LONE_POINTS, list)
    if lone and geometry.lines:
        _undouble(geometry, lone)
    if marks := _take(cells, CUT_MARKS, list):
        if groups := undo_cut(geometry.lines, marks):
            geometry.regroup(groups)
        else:
            geometry.join_lines()
    uncut = _take(cells, UNCUT_RING, list)
    if uncut and _is_cut_from(geometry.polygons, uncut):
        longitudes, latitudes = (as_column(list(axis)) for axis in zip(*uncut, strict=True))
        geometry.polygons = [[Track(latitudes=latitudes, longitudes=longitudes)]]
    geometry.was_clockwise = bool(_take(cells, CLOCKWISE, bool))


def _take(cells: Members, name: str, kind: type) -> Any:
    """Remove and return a cell of this type. One of another type is not ours, and gives None."""
    value = _decoded(cells.get(name))
    if not isinstance(value, kind):
        return None
    del cells[name]
    return value


def _undouble(geometry: Geometry, lone: list[object]) -> None:
    """Drop the second point of the lines with these indexes, if it still repeats the first."""
    groups = [list(numbers) for numbers in numbered(geometry.lines)]
    indexes = set(filter(is_number, lone))
    for index, line in enumerate(geometry.lines):
        if index in indexes and len(line) == 2 and len(set(_corners(line))) == 1:
            groups[index].pop()
    geometry.regroup(groups)


def _is_cut_from(polygons: list[list[Track]], uncut: list[Any]) -> bool:
    """Say whether cutting a ring at the date line gives these polygons, with no corner moved."""
    is_ring = len(uncut) >= _MIN_RING_POSITIONS and uncut[0] == uncut[-1]
    if not (is_ring and all(map(_is_position, uncut))):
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
