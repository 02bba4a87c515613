"""What our CSV and our workbooks have in common: a row for each point, in the user's units."""

from collections.abc import Iterator
from typing import Any

from admconv.model import Boundary, Line, Route, Waypoint, outline
from admconv.model.field_names import line_properties, place_properties, waypoint_kind
from admconv.model.grid import MAX_READING, float32_bits, to_units
from admconv.text.quantities import Unit

# A row's values by their columns. What it lacks is left out.
Cells = dict[str, Any]

_LINE_FIELDS = {"name": "line_name", "notes": "line_notes", "description": "line_description"}
_LONG_LABELS = ("line_notes", "line_description")


def waypoint_rows(waypoints: list[Waypoint]) -> Iterator[Cells]:
    for order, point in enumerate(waypoints, 1):
        yield _place_cells(point, waypoint_kind(point), order)


def line_rows(line: Route | Boundary, number: int) -> Iterator[Cells]:
    """An empty line has one row, with no position."""
    first, others = line_labels(line, number)
    points = line.points if isinstance(line, Route) else [Waypoint(*at) for at in outline(line)]
    if not points:
        yield first
    for order, point in enumerate(points, 1):
        labels = first if order == 1 else others
        yield labels | _place_cells(point, f"{first['kind']}_point", order)


def line_labels(line: Line, number: int) -> tuple[Cells, Cells]:
    """The cells of a line's first row, and of its others, which leave out the long texts."""
    first = {_LINE_FIELDS.get(name, name): value for name, value in line_properties(line).items()}
    first["line"] = number
    return first, {name: value for name, value in first.items() if name not in _LONG_LABELS}


def _place_cells(point: Waypoint, kind: str, order: int) -> Cells:
    position = {"latitude": point.latitude, "longitude": point.longitude}
    return {"kind": kind, "order": order, **position, **place_properties(point)}


def in_unit(unit: Unit, value: float) -> float:
    """With as few decimals as still give the plotter's own bits back."""
    converted = unit.from_model(value)
    if unit.scale == 1 or abs(value) >= MAX_READING:
        return converted
    for decimals in range(15):
        rounded = round(converted, decimals)
        if float32_bits(unit.to_model(rounded)) == float32_bits(value):
            return rounded
    return converted


def degrees_and_minutes(hemispheres: str, width: int, value: float) -> str:
    """With as few decimals as still give the plotter's own position back, and at least three."""
    sign = -1 if value < 0 else 1
    for decimals in range(3, 12):
        degrees, minutes = divmod(round(abs(value) * 60, decimals), 60)
        if to_units(sign * round(degrees + round(minutes, decimals) / 60, 12)) == to_units(value):
            break
    return f"{hemispheres[sign < 0]}{degrees:0{width}.0f} {minutes:0{decimals + 3}.{decimals}f}"
