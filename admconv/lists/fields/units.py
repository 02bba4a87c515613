"""Finds a quantity's unit, where its own header does not give one."""

import re

from admconv.lists import cells
from admconv.lists.headings import GIVEN, QUANTITIES, heading_of, unit_among
from admconv.lists.table import Column
from admconv.lists.titles import words_of
from admconv.text.quantities import Unit, unit_named


def unit_column(owner: Column, attribute: str, spare: list[Column]) -> Column | None:
    """A column of only unit words is a unit, whatever it is called."""

    def remoteness(column: Column) -> tuple[bool, ...]:
        heading = column.heading
        return (
            heading.rank != GIVEN,
            attribute not in heading.meanings,
            column.index != owner.index + 1,
        )

    fitting = [column for column in spare if _is_unit_of(column, owner, attribute, spare)]
    return min(fitting, key=remoteness, default=None)


def _is_unit_of(column: Column, owner: Column, attribute: str, spare: list[Column]) -> bool:
    heading = column.heading
    is_headed, is_named_for_it = heading.attribute == "unit", attribute in heading.meanings
    if (heading.meanings - {attribute}) & set(QUANTITIES):
        return False
    if heading.rank == GIVEN:
        return is_headed and (is_named_for_it or attribute == "depth")
    # Under another header, a lone M is mud, or male.
    if not (is_headed or is_named_for_it) and (owner.heading.unit or set(column.sample) == {"M"}):
        return False
    share = column.share(lambda cell: unit_named(cell, attribute))
    if is_named_for_it or column.index == owner.index + 1:
        # Under such a header, a unit that we do not know must not pass for metres.
        is_surely = (
            is_headed and (is_named_for_it or not heading.unknown) and column.mostly(cells.is_words)
        )
        return is_surely or share >= (0.3 if is_headed or is_named_for_it else 0.8)
    # It stands apart, so it must not be the unit of a length, a height or the like.
    follows_a_number = any(c.index == column.index - 1 and c.mostly(cells.is_number) for c in spare)
    is_plain = not heading.unknown if is_headed else column.mostly(lambda cell: len(cell) > 1)
    return (
        attribute == "depth"
        and share >= 0.8
        and is_plain
        and not (follows_a_number or owner.heading.unit)
    )


def unit_in_remarks(remarks: str, attribute: str) -> Unit | None:
    """As in `Depths in feet`, above the header."""
    for phrase in re.split(r"[;,.]", remarks[:2000]):
        if attribute in heading_of(phrase).meanings:
            return unit_among([word for word in words_of(phrase) if len(word) > 1], attribute)
    return None
