"""Makes cells into the model's values, a column at a time or one by one."""

from collections import Counter
from collections.abc import Callable, Sequence
from math import isnan, nan
from typing import Any, TypeVar

from admconv.base import catalogue
from admconv.base.dropped import Dropped
from admconv.base.errors import quote
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.lists.headings import QUANTITIES
from admconv.model import or_none, symbols, to_datetime
from admconv.model.colors import parse_color
from admconv.text.quantities import (
    LENGTH_UNITS,
    TEMPERATURE_UNITS,
    Unit,
    parse_quantity,
    report_unreadable,
)
from admconv.text.times import TimeReader

# By attribute, as the model has them.
Values = dict[str, Any]

K = TypeVar("K")
V = TypeVar("V")

_ASSUMED = {
    "depth": catalogue.METRES_ASSUMED,
    "temperature": catalogue.CELSIUS_ASSUMED,
}


def by_distinct(cells: Sequence[K], convert: Callable[[K, int], V]) -> list[V]:
    """Lists repeat their values, so each is converted once. `convert` also gets its count."""
    converted = {cell: convert(cell, count) for cell, count in Counter(cells).items()}
    return list(map(converted.__getitem__, cells))


class ValueReader:
    """The values of one file, and the count of those that go unused."""

    def __init__(self, options: Options, report: Report, times: TimeReader) -> None:
        self.options = options
        self.report = report
        self.times = times
        self.dropped = Dropped()

    def value(self, attribute: str, text: str, unit: Unit | None = None, count: int = 1) -> Any:
        if attribute in QUANTITIES:
            return or_none(self.quantity(attribute, text, unit))
        if attribute == "time":
            return to_datetime(self.times.read(text))
        if attribute in ("alarm", "closed"):
            return text.strip().lower() in ("true", "1", "yes", "y", "on")
        if attribute == "symbol":
            number = symbols.symbol_number(text)
            return text.strip() if number is None else symbols.symbol_name(number)
        if attribute == "display":
            number = symbols.display_number(text)
            return text.strip() if number is None else symbols.display_name(number)
        if attribute == "color":
            if not (color := parse_color(text)):
                self.report.add(catalogue.UNKNOWN_COLORS, count=count, detail=quote(text))
            return color
        return text

    def quantity(self, attribute: str, text: str, unit: Unit | None) -> float:
        """A value that a program wrote for a point of a line. Programs mean metres and °C."""
        number, unit = self.number_and_unit(attribute, text, unit)
        if unit is None and attribute in _ASSUMED and not isnan(number):
            self.report.add(_ASSUMED[attribute].as_note())
        return unit.to_model(number) if unit else number

    def number_and_unit(
        self, attribute: str, text: str, unit: Unit | None, count: int = 1
    ) -> tuple[float, Unit | None]:
        """The unit is the text's own, or else the one given, or else the user's."""
        try:
            number, marked = parse_quantity(text, attribute)
        except ValueError:
            report_unreadable(text, attribute, self.report, count)
            return nan, None
        return number, marked or unit or self.assumed_unit(attribute)

    def warn_of_assumed_unit(self, attribute: str, count: int, is_typed: bool) -> None:
        if attribute in _ASSUMED:
            kind = _ASSUMED[attribute]
            self.report.add(
                kind if is_typed or attribute == "depth" else kind.as_note(), count=count
            )

    def assumed_unit(self, attribute: str) -> Unit | None:
        if attribute == "depth" and self.options.assume_depth_unit:
            return LENGTH_UNITS[self.options.assume_depth_unit]
        if attribute == "temperature" and self.options.assume_temperature_unit:
            return TEMPERATURE_UNITS[self.options.assume_temperature_unit]
        return None

    def report_dropped(self, noun: str) -> None:
        self.dropped.report(self.report, "property-dropped", f"values of unused {noun}")
