"""`--columns`: the user's word on what a column holds, which replaces its header's."""

from dataclasses import replace
from typing import NamedTuple

from admconv.base.errors import ReadError, quote
from admconv.lists.headings import AXES, GIVEN, Heading, heading_of, unit_among
from admconv.lists.table import Column, Table
from admconv.lists.titles import words_of
from admconv.text.coordinates import HEMISPHERES

_FIELDS_HINT = (
    "Fields are lat, lon, lat_min, position, name, notes, depth_m, depth_ft, time and others."
)
_NOTHING = "none"
_SAME_AS = {"place": "name", "vessel": "name", "id": "name"}


class Given(NamedTuple):
    heading: Heading
    # A header, or a number from 1.
    column: str

    @property
    def is_position(self) -> bool:
        return self.heading.attribute in (*AXES, "position", "wkt")

    @property
    def is_header(self) -> bool:
        return not self.column.isdecimal() and self.column.lower() != _NOTHING


def parse_columns(option: str | None) -> list[Given]:
    wanted = []
    for item in option.split(",") if option else ():
        name, _, column = (part.strip() for part in item.partition("="))
        if not column:
            hint = "Name them by header or by number from 1: --columns lat=2,lon=3,name=1"
            raise ReadError(f"--columns: {quote(item)} is not FIELD=COLUMN", hint=hint)
        wanted.append(Given(_field(name), column))
    return wanted


def _field(name: str) -> Heading:
    short = {"ns": "lat_hem", "ew": "lon_hem", "z": "elevation"}
    heading = heading_of(short.get("".join(words_of(name)), name))
    if heading.hemisphere in ("S", "W", "O"):
        hint = "Use lat or lon, and --assume-hemisphere for a hemisphere that the values lack."
        raise ReadError(f"--columns: there is no field {quote(name)}", hint=hint)
    if not heading.attribute or heading.unknown:
        raise ReadError(f"--columns: there is no field {quote(name)}", hint=_FIELDS_HINT)
    return replace(
        heading, attribute=_SAME_AS.get(heading.attribute, heading.attribute), rank=GIVEN
    )


def same_title(title: str, wanted: str) -> bool:
    return title.casefold().split() == wanted.casefold().split()


def relabel(table: Table, wanted: list[Given]) -> list[Given]:
    """Give each named column its heading. Returns the entries that name no column."""
    own = list(table.columns)
    missing, named = [], []
    for given in wanted:
        column = _find(own, given.column)
        if column is None and given.column.lower() != _NOTHING:
            missing.append(given)
            continue
        for rival in table.columns:
            if rival not in named and _is_rival(rival.heading, given.heading):
                rival.heading = Heading()
        if column is None:
            table.refused.add(given.heading.part or given.heading.attribute)
            continue
        if column in named:
            table.columns.append(column := replace(column))
        column.heading = _with_own(given.heading, heading_of(column.title), column.title)
        named.append(column)
    return missing


def _find(columns: list[Column], wanted: str) -> Column | None:
    if wanted.isdecimal() and 1 <= int(wanted[:9]) <= len(columns):
        return columns[int(wanted) - 1]
    return next((column for column in columns if same_title(column.title, wanted)), None)


def _is_rival(own: Heading, given: Heading) -> bool:
    if own.attribute in AXES:
        is_same_axis = own.attribute == given.attribute and own.end == given.end
        # The minutes may stand in a column that was not named.
        is_same_part = (own.part or "degrees") == (given.part or "degrees")
        return (is_same_axis and is_same_part) or given.attribute in ("position", "wkt")
    if own.attribute == "unit":
        return False
    return own.attribute == given.attribute and own.end == given.end


def _with_own(given: Heading, own: Heading, title: str) -> Heading:
    """`depth=3` keeps the unit that column 3's header gives, and `lon=2` its hemisphere."""
    if given.attribute in (*AXES, "position"):
        if own.attribute != given.attribute:
            own = heading_of(f"{given.attribute} {title}")
        hemisphere = (
            own.hemisphere if own.hemisphere in HEMISPHERES.get(given.attribute, "") + "O" else ""
        )
        notation = given.notation or own.notation
        return replace(
            given,
            hemisphere=given.hemisphere or hemisphere,
            notation=notation,
            is_dotted=own.is_dotted,
        )
    return replace(given, unit=given.unit or unit_among(words_of(title), given.attribute))
