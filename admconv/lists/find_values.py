"""Decides which columns give a place's name, depth, notes and other values."""

import re
from dataclasses import dataclass, field

from admconv.base.errors import quote
from admconv.lists import cells
from admconv.lists.headings import GIVEN, LOOSE, QUANTITIES, heading_of, words_of
from admconv.lists.table import Column, Table
from admconv.lists.types import symbol_for_type
from admconv.lists.values import ValueReader
from admconv.model.field_names import OUR_KINDS, PLACE_FIELDS
from admconv.text.quantities import Unit, unit_named, units_for

LINE_FIELDS = ("line", "line_name", "line_notes", "line_description", "segment", "order")
_ATTRIBUTES = (
    "kind",
    *PLACE_FIELDS,
    "date",
    "color",
    "warning_distance",
    "alarm",
    "closed",
    *LINE_FIELDS,
)
# How far a header speaks for its column as the names, beside how well it tells rows apart (0 to 1).
_NAME_WEIGHTS = {"name": 1.0, "place": 0.8, "vessel": 0.9, "id": 0.3, "": 0.1}
_LONGEST_NAME = 60
_HASH = re.compile(r"(?i)[{]?[\da-f-]{12,}[}]?")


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


class ValueFinder:
    def __init__(self, table: Table, spare: list[Column], end: str, reader: ValueReader) -> None:
        """`end` is which of a row's places the values are for."""
        self._table = table
        self._report = reader.report
        self._wants_lines = reader.options.rows_as not in (None, "waypoints")
        self._end = end
        self._spare = list(spare)
        self._refused = table.refused
        self._fields = Fields()

    def find(self, wants_name: bool = True) -> Fields:
        for attribute in _ATTRIBUTES:
            self._take(attribute, self._exact(attribute))
        if self._table.is_ours:
            return self._fields
        for attribute in (*QUANTITIES[:3], "date", "time"):
            self._take(attribute, self._loose_values(attribute))
        for attribute in QUANTITIES:
            self._find_unit(attribute)
        self._take("type", [] if "symbol" in self._fields.columns else self._types())
        if not self._table.has_header:
            self._guess_times()
        self._take("name", self._names(wants_name))
        if not self._fields.columns.keys() & {"notes", "description"}:
            self._take("notes", self._loose_notes())
        self._warn_of_other_depths()
        return self._fields

    def _take(self, attribute: str, columns: list[Column]) -> None:
        if columns and attribute not in self._fields.columns and attribute not in self._refused:
            self._fields.columns[attribute] = columns
            self._spare = [column for column in self._spare if column not in columns]

    def _headed(self, *attributes: str) -> list[Column]:
        return [column for column in self._spare if column.heading.attribute in attributes]

    def _exact(self, attribute: str) -> list[Column]:
        columns = [c for c in self._headed(attribute) if c.heading.is_exact and self._agrees(c)]
        if any(column.heading.end == self._end != "" for column in self._headed(attribute)):
            columns = [
                column for column in self._headed(attribute) if column.heading.end == self._end
            ]
        return sorted(columns, key=lambda column: (column.heading.rank, not column.heading.unit))

    def _agrees(self, column: Column) -> bool:
        """Whether the values bear out a header that could mean something else."""
        attribute = column.heading.attribute
        if column.heading.rank == GIVEN or self._table.is_ours:
            return True
        if attribute == "kind":
            return any(cell.lower() in OUR_KINDS for cell in column.sample)
        if attribute in LINE_FIELDS:
            has_segments = self._headed("segment") and (
                "line" in self._fields.columns or self._headed("line")
            )
            return "kind" in self._fields.columns or bool(has_segments) or self._wants_lines
        if attribute == "name":
            return bool(column.sample) or not self._headed("place", "vessel")
        if attribute == "date" and column.title.strip().lower() != "date":
            return not column.sample or column.mostly(cells.is_date)
        if attribute in QUANTITIES:
            return (
                not column.sample
                or bool(column.share(lambda cell: re.search(r"\d", cell)))
                or len(self._headed(attribute)) == 1
            )
        return True

    def _loose_values(self, attribute: str) -> list[Column]:
        def fits(cell: str) -> bool:
            return (
                cells.is_quantity(cell, attribute)
                if attribute in QUANTITIES
                else cells.is_date(cell) or cells.is_clock(cell)
            )

        def rank(column: Column) -> tuple[object, ...]:
            heading = column.heading
            # The least depth is the one that keeps a keel safe.
            is_least = heading.meanings & {"least", "minutes"}
            return bool(heading.unknown), not is_least, bool(heading.end), not heading.unit

        columns = [column for column in self._headed(attribute) if column.mostly(fits)]
        return sorted(columns, key=rank)[:1]

    def _find_unit(self, attribute: str) -> None:
        if attribute not in self._fields.columns:
            return
        owner = self._fields.columns[attribute][0]
        candidates = [c for c in self._spare if self._is_unit_of(c, owner, attribute)]
        if candidates:
            best = min(
                candidates,
                key=lambda c: (
                    c.heading.rank != GIVEN,
                    attribute not in c.heading.meanings,
                    c.index != owner.index + 1,
                ),
            )
            self._fields.unit_columns[attribute] = best
            self._spare.remove(best)
        # `Depths in feet`, above the header.
        for phrase in re.split(r"[;,.]", self._table.remarks[:2000]):
            known = units_for(attribute)
            units = {known[word] for word in words_of(phrase) if word in known and len(word) > 1}
            if len(units) == 1 and attribute in heading_of(phrase).meanings:
                self._fields.units[attribute] = units.pop()

    def _is_unit_of(self, column: Column, owner: Column, attribute: str) -> bool:
        heading = column.heading
        is_headed = heading.attribute == "unit" or attribute in heading.meanings
        if heading.meanings & set(QUANTITIES) - {attribute}:
            return False
        if heading.rank == GIVEN:
            return heading.attribute == "unit" and (
                attribute in heading.meanings or attribute == "depth"
            )
        if column.share(lambda cell: unit_named(cell, attribute)) < (0.3 if is_headed else 0.8):
            return False
        if attribute in heading.meanings or column.index == owner.index + 1:
            return True
        # It stands apart, so it must not be the unit of a length, a height or the like.
        before = self._table.columns[column.index - 1]
        is_anothers = before in self._spare and before.mostly(cells.is_number)
        is_plain = not heading.unknown if is_headed else column.mostly(lambda cell: len(cell) > 1)
        return attribute == "depth" and is_plain and not is_anothers and not owner.heading.unit

    def _types(self) -> list[Column]:
        given = [column for column in self._headed("type") if column.heading.rank == GIVEN]
        columns = [
            c
            for c in self._headed("type", "kind")
            if c.share(symbol_for_type) > (0.3 if c.heading.unknown else 0)
        ]
        unnamed = [
            c
            for c in self._headed("")
            if c.mostly(lambda cell: len(cell.split()) == 1 and symbol_for_type(cell))
        ]
        if "symbol" in self._refused:
            return []
        return (
            given
            or sorted(columns, key=lambda column: -column.share(symbol_for_type))[:1]
            or (unnamed[:1] if self._table.has_header else [])
        )

    def _guess_times(self) -> None:
        dates = [
            c
            for c in self._spare
            if c.mostly(lambda cell: cells.is_date(cell) and not cell.isdecimal())
        ]
        clocks = [column for column in self._spare if column.mostly(cells.is_clock)]
        self._take("date" if clocks else "time", dates[:1])
        self._take("time", clocks[:1] if dates else [])

    def _names(self, wants_name: bool) -> list[Column]:
        kinds = _NAME_WEIGHTS if wants_name else ("name",)
        scores = {column: self._name_score(column) for column in self._headed(*kinds)}
        if not self._table.has_header:
            # The first text, or else the first column, as plotters name their marks with numbers.
            texts = [column for column in self._spare if column.mostly(cells.is_words)]
            return texts[:1] or [
                c
                for c in self._spare
                if c.index == 0 and c.sample and not self._fields.columns.get("time")
            ]
        best = max(scores, key=scores.__getitem__, default=None)
        return [best] if best and scores[best] > 0 else []

    def _name_score(self, column: Column) -> float:
        heading, rows = column.heading, len(self._table.head.numbers)
        if not column.sample or heading.part:
            return 0
        distinct = len(set(column.sample)) / len(column.sample) * len(column.filled) / rows
        is_named = heading.attribute in ("name", "place") and "other" not in heading.meanings
        if not is_named:
            is_constant = len(set(column.sample)) == 1 and rows > 2
            is_long = sum(map(len, column.sample)) > _LONGEST_NAME * len(column.sample)
            is_code = heading.attribute in ("id", "") and (
                distinct < 0.5 or column.mostly(_HASH.fullmatch)
            )
            if is_constant or is_long or is_code or not column.mostly(cells.is_words):
                return 0
        elif (
            heading.rank >= LOOSE
            and heading.attribute == "place"
            and not column.mostly(cells.is_words)
        ):
            return 0
        weight = 0.05 if "other" in heading.meanings else _NAME_WEIGHTS[heading.attribute]
        if heading.attribute in ("place", "vessel") and heading.rank >= LOOSE:
            weight = 0.4
        return weight + distinct + 0.2 * column.mostly(cells.is_words) - column.index / 10_000

    def _loose_notes(self) -> list[Column]:
        if not self._table.has_header:
            return [column for column in self._spare if column.mostly(cells.is_words)][:1]
        columns = [c for c in self._headed("notes", "description") if c.mostly(cells.is_words)]
        return sorted(
            columns,
            key=lambda column: (column.heading.attribute != "notes", bool(column.heading.unknown)),
        )[:1]

    def _warn_of_other_depths(self) -> None:
        taken = self._fields.columns.get("depth")
        others = [
            column
            for column in self._headed("depth")
            if column.mostly(lambda cell: cells.is_quantity(cell, "depth")) and not self._end
        ]
        if taken and others and taken[0].heading.rank != GIVEN:
            rest = ", ".join(quote(column.label, 30) for column in others[:5])
            message = (
                f"depths taken from {quote(taken[0].label)}, not {rest}; --columns depth=COLUMN "
                "takes another"
            )
            self._report.warn("columns-guessed", message, count=None)
