"""Decides which columns give a place's name, depth, notes and other values."""

from dataclasses import dataclass, field

from admconv.base import catalogue
from admconv.base.errors import quote
from admconv.lists import cells
from admconv.lists.fields.names import best_name
from admconv.lists.fields.types import symbol_for_type
from admconv.lists.fields.units import unit_column, unit_in_remarks
from admconv.lists.headings import GIVEN, QUANTITIES
from admconv.lists.table import Column, Table
from admconv.lists.values import ValueReader
from admconv.model.field_names import OUR_KINDS, PLACE_FIELDS
from admconv.text.quantities import Unit

_LINE_FIELDS = ("line", "line_name", "line_notes", "line_description", "segment", "order")
_LINE_LABELS = ("color", "warning_distance", "alarm", "closed")


@dataclass
class Fields:
    """For each attribute, its columns. Of those with a value in a row, the first is taken."""

    columns: dict[str, list[Column]] = field(default_factory=dict)
    # Where a column has no unit of its own: the column that names it, or what the title says.
    unit_columns: dict[str, Column] = field(default_factory=dict)
    units: dict[str, Unit] = field(default_factory=dict)

    @property
    def used(self) -> list[Column]:
        return [
            *(c for columns in self.columns.values() for c in columns),
            *self.unit_columns.values(),
        ]


class FieldFinder:
    def __init__(self, table: Table, spare: list[Column], end: str, reader: ValueReader) -> None:
        """`end` is which of a row's places the values are for."""
        self._table = table
        self._spare = list(spare)
        self._end = end
        self._report = reader.report
        self._wants_lines = reader.options.rows_as not in (None, "waypoints")
        self._fields = Fields()

    def find(self, wants_name: bool = True) -> Fields:
        for attribute in ("kind", *PLACE_FIELDS, "date", *_LINE_LABELS):
            self._take(attribute, self._exact(attribute))
        has_segments = self._headed("line") and self._headed("segment")
        if "kind" in self._fields.columns or has_segments or self._wants_lines:
            for attribute in _LINE_FIELDS:
                self._take(attribute, self._exact(attribute))
        if not self._table.is_ours:
            self._find_loosely(wants_name)
        return self._fields

    def _find_loosely(self, wants_name: bool) -> None:
        for attribute in ("depth", "temperature", "elevation", "date", "time"):
            self._take(attribute, self._loose(attribute)[:1])
        for attribute in self._fields.columns.keys() & QUANTITIES:
            self._find_unit(attribute)
        if not self._table.has_header:
            self._guess_without_header()
            return
        if "symbol" not in self._fields.columns and "symbol" not in self._table.refused:
            self._take("type", self._types()[:1])
        # In a list of ports, the town is the name.
        towns = [c for c in self._fields.columns.get("city", []) if c.heading.rank != GIVEN]
        name = best_name(self._spare + towns if wants_name else self._headed("name"))
        if name in towns and "name" not in (*self._fields.columns, *self._table.refused):
            self._spare += self._fields.columns.pop("city")
        self._take("name", [name] if name else [])
        if "description" not in self._fields.columns:
            texts = self._headed("notes") + self._headed("description")
            self._take("notes", [column for column in texts if column.mostly(cells.is_words)][:1])
        self._warn_of_other_depths()

    def _take(self, attribute: str, columns: list[Column]) -> None:
        if columns and attribute not in (*self._fields.columns, *self._table.refused):
            self._fields.columns[attribute] = columns
            self._spare = [column for column in self._spare if column not in columns]

    def _headed(self, attribute: str) -> list[Column]:
        return [column for column in self._spare if column.heading.attribute == attribute]

    def _exact(self, attribute: str) -> list[Column]:
        headed = self._headed(attribute)
        for_this_end = [
            column for column in headed if self._end and column.heading.end == self._end
        ]
        columns = for_this_end or [
            c for c in headed if c.heading.is_exact and self._is_borne_out(c)
        ]
        return sorted(columns, key=lambda column: (column.heading.rank, not column.heading.unit))

    def _is_borne_out(self, column: Column) -> bool:
        """Whether the values agree with a header that could mean something else."""
        attribute = column.heading.attribute
        if column.heading.rank == GIVEN or self._table.is_ours:
            return True
        if attribute == "kind":
            return any(cell.lower() in OUR_KINDS for cell in column.sample)
        if attribute == "name":
            return bool(column.sample) or not (self._headed("place") or self._headed("vessel"))
        if attribute == "date" and column.label.lower() != "date":
            return not column.sample or column.mostly(cells.is_date)
        if attribute in QUANTITIES and len(self._headed(attribute)) > 1:
            return bool(column.share(cells.has_digit))
        return True

    def _loose(self, attribute: str) -> list[Column]:
        """Columns whose headers say more, as `Max depth` does. The best first."""

        def fits(cell: str) -> bool:
            if attribute in QUANTITIES:
                return cells.is_quantity(cell, attribute)
            return cells.is_date(cell) or cells.is_clock(cell)

        def remoteness(column: Column) -> tuple[bool, ...]:
            heading = column.heading
            # The least depth is the one that keeps a keel safe.
            is_least = heading.meanings & {"least", "minutes"}
            return bool(heading.unknown), not is_least, bool(heading.end), not heading.unit

        return sorted((c for c in self._headed(attribute) if c.mostly(fits)), key=remoteness)

    def _find_unit(self, attribute: str) -> None:
        if column := unit_column(self._fields.columns[attribute][0], attribute, self._spare):
            self._fields.unit_columns[attribute] = column
            self._spare.remove(column)
        if unit := unit_in_remarks(self._table.remarks, attribute):
            self._fields.units[attribute] = unit

    def _types(self) -> list[Column]:
        """The best first."""

        def is_type(column: Column) -> bool:
            heading = column.heading
            if heading.attribute in ("type", "kind"):
                # `Hull type` may have a word of ours here and there.
                return heading.rank == GIVEN or column.share(symbol_for_type) > (
                    0.3 if heading.unknown else 0
                )
            return not heading.attribute and column.mostly(
                lambda cell: " " not in cell and symbol_for_type(cell)
            )

        return sorted(
            filter(is_type, self._spare),
            key=lambda c: (not c.heading.attribute, -c.share(symbol_for_type)),
        )

    def _guess_without_header(self) -> None:
        dates = [c for c in self._spare if c.mostly(cells.is_date) and not c.mostly(str.isdecimal)]
        clocks = [column for column in self._spare if column.mostly(cells.is_clock)]
        self._take("date" if clocks else "time", dates[:1])
        self._take("time", clocks[:1] if dates else [])
        for attribute in ("name", "notes"):
            self._take(attribute, [c for c in self._spare if c.mostly(cells.is_words)][:1])
        # Plotters name their marks with numbers.
        if not dates:
            self._take("name", [c for c in self._spare if c.index == 0 and c.sample])

    def _warn_of_other_depths(self) -> None:
        taken, others = self._fields.columns.get("depth"), self._loose("depth")
        if taken and not others and taken[0].heading.unknown:
            self._report.add(catalogue.DEPTH_COLUMN_GUESSED, column=quote(taken[0].label))
        if taken and others and taken[0].heading.rank != GIVEN and not self._end:
            rest = ", ".join(quote(column.label, 30) for column in others[:5])
            self._report.add(
                catalogue.DEPTH_COLUMN_CHOSEN, column=quote(taken[0].label), others=rest
            )
