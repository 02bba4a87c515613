"""`--columns`: the user's choice of what a column holds, which replaces what its title says."""

from dataclasses import replace
from typing import NamedTuple

from admconv.base.errors import ReadError, quote
from admconv.lists.headings import AXES, CHOSEN, Heading, heading_of, unit_among, words_of
from admconv.lists.table import Column, Table
from admconv.text.coordinates import HEMISPHERES

_NO_COLUMN = "none"
_SHORT_FIELDS = {"ns": "lat_hem", "ew": "lon_hem", "z": "elevation"}
_OTHER_WORDS_FOR_NAME = ("place", "vessel", "id")
# int() refuses thousands of digits, and no table is so wide.
_MAX_DIGITS = 9


class Choice(NamedTuple):
    """One entry of `--columns`, such as `depth_ft=Sounding`."""

    # The entry as the user wrote it.
    text: str
    heading: Heading
    # A title, a number from 1, or `none`.
    column: str

    @property
    def is_position(self) -> bool:
        return self.heading.attribute in (*AXES, "position", "wkt")

    @property
    def is_by_title(self) -> bool:
        return not self.column.isdecimal() and self.column.lower() != _NO_COLUMN

    def names(self, title: str) -> bool:
        """Say whether it asks for the column with this title."""
        return same_title(title, self.column)


def same_title(one: str, other: str) -> bool:
    """Say whether two titles differ at most in letter case and spaces."""
    return one.casefold().split() == other.casefold().split()


def column_choices(option: str | None) -> list[Choice]:
    """Return the entries of `--columns lat=2,name=Mark`. Raises ReadError for a wrong one."""
    if not option:
        return []
    choices = []
    for entry in option.split(","):
        field, _, column = (part.strip() for part in entry.partition("="))
        if not column:
            hint = "Name them by header or by number from 1: --columns lat=2,lon=3,name=1"
            raise ReadError(f"--columns: {quote(entry)} is not FIELD=COLUMN", hint=hint)
        choices.append(Choice(entry, _heading_of_field(field), column))
    return choices


def _heading_of_field(field: str) -> Heading:
    """Return what the FIELD of an entry means. It may be any title that we know in full."""
    heading = heading_of(_SHORT_FIELDS.get("".join(words_of(field)), field))
    cause = f"--columns: there is no field {quote(field)}"
    if heading.hemisphere in ("S", "W", "O"):
        hint = "Use lat or lon, and --assume-hemisphere for a hemisphere that the values lack."
        raise ReadError(cause, hint=hint)
    if not heading.attribute or heading.unknown:
        hint = (
            "Fields are lat, lon, lat_min, position, name, notes, depth_m, depth_ft, time and "
            "others."
        )
        raise ReadError(cause, hint=hint)
    attribute = "name" if heading.attribute in _OTHER_WORDS_FOR_NAME else heading.attribute
    return heading._replace(attribute=attribute, rank=CHOSEN)


def apply_choices(table: Table, choices: list[Choice]) -> list[Choice]:
    """Give each chosen column its new heading, and return the choices that name no column.

    A column whose title claims what was chosen elsewhere loses its meaning.
    """
    originals = list(table.columns)
    missing, chosen = [], []
    for choice in choices:
        column = _find(originals, choice)
        if column is None and choice.column.lower() != _NO_COLUMN:
            missing.append(choice)
            continue
        for other in table.columns:
            if other not in chosen and _claims_the_same(other.heading, choice.heading):
                other.heading = Heading()
        if column is None:
            table.refused.add(choice.heading.part or choice.heading.attribute)
            continue
        if column in chosen:
            # One column may serve two fields.
            column = replace(column)
            table.columns.append(column)
        column.heading = _completed_by_title(choice.heading, column.title)
        chosen.append(column)
    return missing


def _find(columns: list[Column], choice: Choice) -> Column | None:
    """Return the column with the chosen number, or else the first with the chosen title."""
    if choice.column.isdecimal():
        number = int(choice.column[:_MAX_DIGITS])
        if 1 <= number <= len(columns):
            return columns[number - 1]
    return next((column for column in columns if choice.names(column.title)), None)


def _claims_the_same(own: Heading, chosen: Heading) -> bool:
    """Say whether a column's own heading stands for what the user has chosen a column for."""
    is_same = own.attribute == chosen.attribute and own.end == chosen.end
    if own.attribute in AXES:
        # The minutes may stand in a column that was not named.
        is_same_part = (own.part or "degrees") == (chosen.part or "degrees")
        return (is_same and is_same_part) or chosen.attribute in ("position", "wkt")
    # Each quantity may have a column of units.
    return is_same and own.attribute != "unit"


def _completed_by_title(chosen: Heading, title: str) -> Heading:
    """Add what a column's title says and the choice does not.

    `depth=3` keeps the unit of `Sounding (ft)`, and `lon=2` the hemisphere of `West`.
    """
    if chosen.attribute not in (*AXES, "position"):
        return chosen._replace(unit=chosen.unit or unit_among(words_of(title), chosen.attribute))
    own = heading_of(title)
    if own.attribute != chosen.attribute:
        own = heading_of(f"{chosen.attribute} {title}")
    suits_axis = own.hemisphere in HEMISPHERES.get(chosen.attribute, "") + "O"
    return chosen._replace(
        hemisphere=chosen.hemisphere or (own.hemisphere if suits_axis else ""),
        notation=chosen.notation or own.notation,
        is_dotted=own.is_dotted,
    )
