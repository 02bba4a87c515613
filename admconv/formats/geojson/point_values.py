"""Reads the properties that hold a value for each point of a line."""

import json
from contextlib import suppress
from math import nan
from typing import Any

from admconv.base.errors import quote
from admconv.formats.common.geometries import Geometry
from admconv.lists.headings import Heading, meaning_of
from admconv.lists.values import ValueReader
from admconv.model import as_column
from admconv.model.date_line import numbered
from admconv.model.features import POINT_VALUES, Members
from admconv.model.field_names import PLACE_FIELDS, TRACK_VALUES


def take_point_values(cells: Members, geometry: Geometry, reader: ValueReader) -> None:
    """Moves them from the cells into the geometry."""
    for name, column in _take_columns(cells, reader).items():
        meaning = meaning_of(name)
        values = _flat(column, [len(part) for part in geometry.parts])
        if meaning is None or meaning.attribute not in PLACE_FIELDS:
            reader.dropped.add(name)
        elif values is None:
            message = "per-point values dropped, as their number does not match the points'"
            reader.report.warn("misaligned-values", message, detail=quote(name))
        elif meaning.attribute in TRACK_VALUES:
            numbers = as_column(_numbers(meaning, values, reader))
            for part, own in zip(geometry.parts, numbered(geometry.parts), strict=True):
                setattr(part, f"{meaning.attribute}s", numbers[own.start : own.stop])
        else:
            geometry.labels[meaning.attribute] = [
                None if value is None else reader.value(meaning.attribute, str(value), meaning.unit)
                for value in values
            ]


def unpacked(value: Any) -> Any:
    """A GIS that knows only flat tables saves an array or an object as a text."""
    if isinstance(value, str):
        with suppress(ValueError, RecursionError):
            return json.loads(value)
    return value


def _take_columns(cells: Members, reader: ValueReader) -> Members:
    offered = unpacked(cells.pop(POINT_VALUES, None))
    columns = dict(offered) if isinstance(offered, dict) else {}
    if offered and not columns:
        reader.dropped.add(POINT_VALUES)
    for name in [name for name, value in cells.items() if type(value) is list]:
        meaning = meaning_of(name)
        if meaning and meaning.attribute in TRACK_VALUES:
            columns[name] = cells.pop(name)
    return columns


def _flat(column: object, lengths: list[int]) -> list[object] | None:
    """A value for each point, whether they were nested like the coordinates or not."""
    if not isinstance(column, list):
        return None
    if column and all(isinstance(member, list) for member in column):
        if list(map(len, column)) != lengths:
            return None
        return [value for member in column for value in member]
    return column if len(column) == sum(lengths) else None


def _numbers(meaning: Heading, values: list[object], reader: ValueReader) -> list[float]:
    texts = ["" if value is None else str(value) for value in values]
    if meaning.attribute == "time":
        return reader.times.read_all(texts)
    attribute, unit = meaning.attribute, meaning.unit
    return [reader.quantity(attribute, text, unit) if text else nan for text in texts]
