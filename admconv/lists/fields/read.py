"""Applies the plan for a list's values to a batch of its rows."""

import re
from collections.abc import Sequence
from math import isclose, isnan, nan
from typing import Any

from admconv.base import catalogue
from admconv.base.errors import ReadError, quote
from admconv.lists import cells
from admconv.lists.fields.find import Fields
from admconv.lists.fields.times import TimeColumns
from admconv.lists.fields.types import symbol_for_type
from admconv.lists.headings import QUANTITIES
from admconv.lists.table import Batch, Column, Table
from admconv.lists.values import ValueReader, by_distinct
from admconv.text.quantities import Unit, is_ambiguous_number, unit_named

# For each attribute, a value for each row: NaN, None or "" for none, and times in Unix seconds.
Columns = dict[str, list[Any]]

_CONVERTED = ("symbol", "display", "color", "alarm", "closed")
_NEEDS_A_LOOK = re.compile(r"\n(?:'|#|Err:|Fehler:|[Nn][/.aU]?[AaNnLu][.NnLl]{0,2}\n)")
# What databases put for "not measured". A depth of 999 is a real one.
_LEAST_NO_DATA = 9999
_NO_DATA = re.compile(r"-9{2,}(?:\.9+)?|9{4,}(?:\.9+)?|-32768|32767")


def is_value(value: object) -> bool:
    return value is not None and value != "" and value == value


class ColumnReader:
    def __init__(
        self, table: Table, fields: Fields, values: ValueReader, decimal_mark: str = "."
    ) -> None:
        self._table = table
        self._fields = fields
        self._values = values
        self._report = values.report
        self._decimal_mark = decimal_mark
        self._times = TimeColumns(
            table, [*fields.columns.get("date", ()), *fields.columns.get("time", ())], values
        )

    def read(self, batch: Batch) -> Columns:
        planned = self._fields.columns
        found = {
            attribute: self._first_of(attribute, columns, batch)
            for attribute, columns in planned.items()
            if attribute not in ("date", "time")
        }
        if "date" in planned or "time" in planned:
            dates, times = (self._time_texts(name, batch) for name in ("date", "time"))
            found["time"] = self._times.read(dates, times, batch)
        if "type" in found:
            found["symbol"] = found.pop("type")
        if "description" in found and "notes" not in found and not self._table.is_ours:
            found["notes"] = found.pop("description")
        return found

    def _first_of(self, attribute: str, columns: list[Column], batch: Batch) -> list[Any]:
        values = self._column(attribute, columns[0], batch)
        for column in columns[1:]:
            for row, other in enumerate(self._column(attribute, column, batch)):
                if not is_value(values[row]):
                    values[row] = other
                elif is_value(other) and attribute != "color" and not _same(values[row], other):
                    self._values.dropped.add(column.label)
        return values

    def _column(self, attribute: str, column: Column, batch: Batch) -> list[Any]:
        if attribute in QUANTITIES:
            return self._quantities(attribute, column, batch)
        texts = self._texts(batch.of(column))
        if attribute == "type":
            return by_distinct(texts, lambda text, count: self._symbol(text, count, column))
        if attribute == "kind":
            return by_distinct(texts, lambda text, _: text.strip().lower())
        if attribute in _CONVERTED:
            return by_distinct(
                texts,
                lambda text, count: (
                    self._values.value(attribute, text, count=count) if text else None
                ),
            )
        return texts

    def _texts(self, column: Sequence[str]) -> list[str]:
        texts = list(map(str.strip, column) if self._table.is_typed else column)
        if _NEEDS_A_LOOK.search("\n".join(["", *texts, ""])):
            if not self._table.is_ours:
                texts = ["" if cells.EMPTY_TEXT.fullmatch(text) else text for text in texts]
            if self._table.is_guarded:
                texts = list(map(cells.unguard, texts))
        return texts

    def _symbol(self, text: str, count: int, column: Column) -> str:
        symbol = symbol_for_type(text)
        # A symbol holds all that `Wreck` says, but not `Wreck, dangerous`.
        if text and not (symbol and len(text.split()) == 1):
            self._values.dropped.add(column.label, count)
        return symbol

    def _time_texts(self, attribute: str, batch: Batch) -> Sequence[str]:
        columns = self._fields.columns.get(attribute, [])
        if len(columns) == 1 and cells.are_plain_numbers(batch.of(columns[0]), also="/:TZ"):
            return batch.of(columns[0])
        return self._first_of(attribute, columns, batch) if columns else []

    def _quantities(self, attribute: str, column: Column, batch: Batch) -> list[float]:
        texts = batch.of(column)
        if self._table.is_typed:
            self._refuse_ambiguous(attribute, column, batch)
        unit_column = self._fields.unit_columns.get(attribute)
        if unit_column is None and (plain := self._plain_quantities(attribute, column, texts)):
            return plain
        if unit_column is None:
            return by_distinct(
                texts, lambda text, count: self._quantity(attribute, column, text, "", count)
            )
        pairs = list(zip(texts, batch.of(unit_column), strict=True))
        return by_distinct(
            pairs, lambda pair, count: self._quantity(attribute, column, *pair, count)
        )

    def _plain_quantities(
        self, attribute: str, column: Column, texts: Sequence[str]
    ) -> list[float]:
        """A sounder's log, which needs no look at each value. Empty for any other column."""
        distinct = list(set(texts) - {""})
        if not cells.are_plain_numbers(distinct):
            return []
        try:
            numbers = list(map(float, distinct))
        except ValueError:
            return []
        if min(numbers, default=0) < 0 or max(numbers, default=0) >= _LEAST_NO_DATA:
            return []
        unit = self._unit_of(attribute, column) or self._values.assumed_unit(attribute)
        if unit is None:
            count = len(texts) - texts.count("")
            self._values.warn_of_assumed_unit(attribute, count, self._table.is_typed)
        values = dict(zip(distinct, map(unit.to_model, numbers) if unit else numbers, strict=True))
        values[""] = nan
        return list(map(values.__getitem__, texts))

    def _unit_of(self, attribute: str, column: Column) -> Unit | None:
        return column.heading.unit or self._fields.units.get(attribute)

    def _quantity(
        self, attribute: str, column: Column, text: str, unit_text: str, count: int
    ) -> float:
        if not text or (cells.is_empty(text) and not text.startswith("#")):
            return nan
        unit = self._unit_of(attribute, column)
        if unit_text and not cells.is_empty(unit_text):
            named = unit_named(unit_text, attribute)
            if named is None or column.heading.unit not in (None, named):
                self._report.add(
                    catalogue.UNIT_UNKNOWN,
                    count=count,
                    detail=quote(f"{text} {unit_text}"),
                    attribute=attribute,
                )
                return nan
            unit = named
        number, unit = self._values.number_and_unit(attribute, text, unit, count)
        if isnan(number) or (
            not self._table.is_ours and self._is_no_data(attribute, number, count)
        ):
            return nan
        if unit is None:
            self._values.warn_of_assumed_unit(attribute, count, self._table.is_typed)
        return unit.to_model(number) if unit else number

    def _is_no_data(self, attribute: str, number: float, count: int) -> bool:
        if 0 <= number < _LEAST_NO_DATA:
            return False
        shown = f"{number:.10g}"
        if _NO_DATA.fullmatch(shown) and (attribute in ("depth", "temperature") or number < -900):
            self._report.add(
                catalogue.NO_DATA_DROPPED, count=count, detail=shown, attribute=attribute
            )
            return True
        if attribute == "depth" and number < 0:
            self._report.add(catalogue.NEGATIVE_DEPTHS_KEPT, count=count, detail=shown)
        return False

    def _refuse_ambiguous(self, attribute: str, column: Column, batch: Batch) -> None:
        """`1,234` is about one where the list has decimal commas, and else may be a thousand."""
        other_mark = "," if self._decimal_mark == "." else "."
        texts = batch.of(column)
        if other_mark not in "".join(texts):
            return
        marked = [cell for cell in column.sample if cells.is_number(cell) and other_mark in cell]
        if not all(map(is_ambiguous_number, marked)):
            return
        for number, text in zip(batch.numbers, texts, strict=True):
            if is_ambiguous_number(text) and self._decimal_mark not in text:
                raise ReadError(
                    f"{attribute} {quote(text)} is ambiguous: a decimal mark or a thousands "
                    "separator?",
                    place=self._table.place(number),
                    hint="Write it with no thousands separator, and the positions' decimal mark.",
                    code="ambiguous-number",
                )


def _same(one: object, other: object) -> bool:
    if isinstance(one, float) and isinstance(other, float):
        # As when a depth is given in feet and in metres, each rounded.
        return isclose(one, other, rel_tol=0.01, abs_tol=0.2)
    return one == other
