"""What a list's columns hold: the plan that is decided once, for the whole table."""

import re
from dataclasses import dataclass

from admconv.base.report import Report
from admconv.lists.fields.find import FieldFinder, Fields
from admconv.lists.positions.find import PositionFinder, Positions
from admconv.lists.table import Column, Table
from admconv.lists.values import ValueReader
from admconv.text.positions import PositionReader


@dataclass
class Plan:
    positions: Positions
    # By which of a row's places they are for, such as `start` and `end`. Mostly there is only "".
    fields: dict[str, Fields]
    unused: list[Column]

    @property
    def first_fields(self) -> Fields:
        return next(iter(self.fields.values()))

    @property
    def decimal_mark(self) -> str:
        """That of the positions, which are too small to have a thousands separator."""
        columns = [column for pair in self.positions.pairs for column in pair.columns]
        text = " ".join(cell for column in columns for cell in column.sample[:20])
        return "," if re.search(r"\d,\d", text) and "." not in text else "."


def decide(table: Table, values: ValueReader) -> Plan:
    is_projected = PositionReader(values.options, Report()).is_projected
    positions = PositionFinder(table, values.options, values.report, is_projected).find()
    spare = [column for column in table.columns if column not in positions.columns]
    ends = (
        [pair.heading.end or "start" for pair in positions.pairs] if positions.pairs[1:] else [""]
    )
    fields = {end: FieldFinder(table, spare, end, values).find() for end in ends}

    used = {column.index for each in fields.values() for column in each.used}
    used.update(column.index for column in positions.columns)
    if table.is_ours:
        used.update(column.index for column in spare if column.heading.attribute == "wkt")
    return Plan(positions, fields, [column for column in spare if column.index not in used])
