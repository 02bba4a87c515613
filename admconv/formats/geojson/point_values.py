"""Reads the properties that hold a value for each point of a line."""

import json
from contextlib import suppress
from typing import Any

from admconv.base import catalogue
from admconv.base.errors import quote
from admconv.lists import FeatureReader, Geometry, heading_of
from admconv.model import as_column, or_none
from admconv.model.date_line import numbered
from admconv.model.features import POINT_VALUES, Members
from admconv.model.field_names import PLACE_FIELDS, TRACK_VALUES
from admconv.text.quantities import EXACT, METRIC, QuantityReader

# Signal K has an object for each point of a route.
_POINT_OBJECTS = "coordinatesMeta"


def take_point_values(cells: Members, geometry: Geometry, reader: FeatureReader) -> None:
    """Moves them from the cells into the geometry."""
    offered = unpacked(cells.get(POINT_VALUES))
    # So togeojson writes the depths of a GPX file, which are metres.
    is_metric = isinstance(offered, dict) and "depths" in offered
    for name, column in _take_columns(cells, reader).items():
        meaning = heading_of(name)
        values = _flat(column, [len(part) for part in geometry.parts])
        if not meaning.is_exact or meaning.attribute not in PLACE_FIELDS:
            reader.drop(name)
        elif values is None:
            reader.report.add(catalogue.MISALIGNED_VALUES, detail=quote(name))
        elif meaning.attribute in TRACK_VALUES:
            numbers = as_column(_numbers(name, values, cells, reader, is_metric))
            for part, own in zip(geometry.parts, numbered(geometry.parts), strict=True):
                setattr(part, f"{meaning.attribute}s", numbers[own.start : own.stop])
        else:
            geometry.labels[meaning.attribute] = [
                None if value is None else _label(name, str(value), reader) for value in values
            ]


def unpacked(value: Any) -> Any:
    """A GIS that knows only flat tables saves an array or an object as a text."""
    if isinstance(value, str):
        with suppress(ValueError, RecursionError):
            return json.loads(value)
    return value


def _take_columns(cells: Members, reader: FeatureReader) -> Members:
    offered = unpacked(cells.pop(POINT_VALUES, None))
    columns = dict(offered) if isinstance(offered, dict) else {}
    if offered and not columns:
        reader.drop(POINT_VALUES)
    for name in [name for name, value in cells.items() if type(value) is list]:
        meaning = heading_of(name)
        if meaning.is_exact and meaning.attribute in TRACK_VALUES:
            columns[name] = cells.pop(name)
    # A text among the arrays, such as their unit, is the whole line's.
    for name in [name for name, value in columns.items() if type(value) is str]:
        if name not in cells and "unit" in heading_of(name).meanings:
            cells[name] = columns.pop(name)
    return _take_point_objects(cells) | columns


def _take_point_objects(cells: Members) -> Members:
    points = unpacked(cells.get(_POINT_OBJECTS))
    if not (isinstance(points, list) and all(isinstance(point, dict) for point in points)):
        return {}
    del cells[_POINT_OBJECTS]
    names = dict.fromkeys(name for point in points for name in point)
    # The column of a name that means nothing to us is only counted.
    return {
        name: heading_of(name).is_exact and [point.get(name) for point in points] for name in names
    }


def _label(name: str, text: str, reader: FeatureReader) -> object:
    heading = heading_of(name)
    if heading.attribute != "proximity":
        return reader.read_label(heading.attribute, text)
    radii = QuantityReader("proximity", reader.options, reader.report, unit=heading.unit)
    return or_none(radii.read(text))


def _flat(column: object, lengths: list[int]) -> list[object] | None:
    """A value for each point, whether they were nested like the coordinates or not."""
    if not isinstance(column, list):
        return None
    if column and all(isinstance(member, list) for member in column):
        if list(map(len, column)) != lengths:
            return None
        return [value for member in column for value in member]
    return column if len(column) == sum(lengths) else None


def _numbers(
    name: str, values: list[object], cells: Members, reader: FeatureReader, is_metric: bool
) -> list[float]:
    heading = heading_of(name)
    texts = ["" if value is None else str(value) for value in values]
    if heading.attribute == "time":
        return reader.times.read_all(texts)
    unit = heading.unit
    if not unit and (field := reader.unit_field(cells, heading.attribute)):
        del cells[field[0]]
        unit = field[1]
    origin = METRIC if is_metric else EXACT
    readings = QuantityReader(heading.attribute, reader.options, reader.report, origin, unit=unit)
    return readings.read_all(texts)
