"""The depths and temperatures that a line has for each of its points, and their unit."""

from collections.abc import Mapping
from math import isnan

from admconv.lists.headings import heading_of
from admconv.lists.values import ValueReader
from admconv.text.quantities import Unit, unit_named


def unit_field(fields: Mapping[str, object], attribute: str) -> tuple[str, Unit] | None:
    """The field that names the unit, such as `depth_units`. A bare `units` is the depths'."""
    found: list[tuple[str, Unit]] = []
    for name, value in fields.items():
        heading = heading_of(name)
        others = heading.meanings - {"unit", "filler"}
        is_bare = not others and not heading.unknown and attribute == "depth"
        is_its_unit = "unit" in heading.meanings and (others == {attribute} or is_bare)
        if is_its_unit and (unit := unit_named(str(value), attribute)):
            found.insert(len(found) if is_bare else 0, (name, unit))
    return found[0] if found else None


def read_reading(
    reader: ValueReader, attribute: str, text: str, unit: Unit | None, is_metric: bool
) -> float:
    """`is_metric` if the program that wrote it is known to mean metres, and not to say so."""
    if is_metric:
        return reader.quantity(attribute, text, unit)
    number, unit = reader.number_and_unit(attribute, text, unit)
    if unit is None and not isnan(number):
        reader.warn_of_assumed_unit(attribute, 1, is_typed=False)
    return unit.to_model(number) if unit else number
