"""Works out which column holds what: from the header, from `--columns`, or from the values."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import zip_longest

from admconv.base.errors import ReadError, quote
from admconv.base.report import Report
from admconv.formats.csv.guess import guess_columns, is_position, is_wkt
from admconv.formats.csv.table import DELIMITERS, Row, Table
from admconv.lists.properties import LOOSE_RANK, Meaning, meaning_of, words_of
from admconv.text.coordinates import REPROJECT
from admconv.text.quantities import LENGTH_UNITS, TEMPERATURE_UNITS

NAME_THEM = "Name the columns, by header or number: --columns lat=2,lon=3,name=1"

# Columns further right are not searched for a meaning.
_MAX_COLUMNS = 500
_AXES = {
    "latitude": "latitude lat latitud latitudine breite breitengrad  y ycoord",
    "longitude": "longitude lon long lng longitud longitudine länge längengrad  x xcoord",
    "position": "position pos coordinates coordinate coords latlon latlong latlng "
    "latitudelongitude gps gpscoordinates location",
    "wkt": "wkt geometry geom thegeom",
    "latitude_hemisphere": "ns",
    "longitude_hemisphere": "ew",
    "line": "line trackfid routefid",
    "line_name": "linename trackname routename route",
    "line_notes": "linenotes",
    "line_description": "linedescription",
    "segment": "segment tracksegid",
}
_POSITION_MEANINGS = {
    alias: Meaning(attribute, None, rank)
    for attribute, aliases in _AXES.items()
    for rank, alias in enumerate(aliases.split())
}
_QUALIFIERS = re.compile(
    r"wgs|84|wgs84|dd|ddm|dmm|dms|dm|dec|decimal|deg|degree|degrees|gps|in|point|coord|of|d|"
    r"n|s|e|w|north|south|east|west|nad83|m+|ddd"
)
_PARTS = {"min": "minutes", "sec": "seconds", "hem": "hemisphere", "dir": "hemisphere"}


@dataclass
class Layout:
    # The index and meaning of the column for each attribute.
    columns: dict[str, tuple[int, Meaning]] = field(default_factory=dict)
    header: list[str] = field(default_factory=list)
    # Rows up to this one are the header and what stands above it.
    header_row: int = 0
    rows_above: list[Row] = field(default_factory=list)
    # S or W, where a header says that its numbers are south or west.
    hemispheres: dict[str, str] = field(default_factory=dict)
    guess: str = ""

    @property
    def has_position(self) -> bool:
        names = self.columns.keys()
        return {"latitude", "longitude"} <= names or bool({"position", "wkt"} & names)

    def label(self, index: int) -> str:
        name = self.header[index].strip() if index < len(self.header) else ""
        return name or f"column {index + 1}"


def column_meaning(name: str) -> Meaning | None:
    words = words_of(name)
    if found := _POSITION_MEANINGS.get("".join(words)):
        return found
    core = [word for word in words if not _QUALIFIERS.fullmatch(word)]
    found = _POSITION_MEANINGS.get("".join(core))
    if found and found.attribute in ("latitude", "longitude", "position"):
        return found
    axis = _POSITION_MEANINGS.get(core[0]) if len(core) == 2 else None
    if axis and axis.attribute in ("latitude", "longitude") and core[1][:3] in _PARTS:
        return Meaning(f"{axis.attribute}_{_PARTS[core[1][:3]]}")
    # `Start Lat`, `Buoy_Longitude`
    if len(core) in (2, 3) and core[-1] in ("lat", "latitude", "lon", "long", "longitude"):
        return Meaning(_POSITION_MEANINGS[core[-1]].attribute, None, LOOSE_RANK)
    return meaning_of(name)


def find_layout(table: Table, given: str | None, report: Report) -> Layout:
    """Tries each separator, and leaves the table set to the one that shows positions."""
    samples = {delimiter: table.sample(delimiter) for delimiter in DELIMITERS}
    # The separator is the one that most rows have, and have most often.
    ranked = sorted(samples, key=lambda delimiter: _evenness(samples[delimiter]), reverse=True)
    if given:
        table.delimiter = ranked[0]
        return _from_option(given, samples[ranked[0]])
    finders: tuple[Callable[[list[Row]], Layout | None], ...] = (_from_header, _from_values)
    for finder in finders:
        for delimiter in ranked:
            if layout := finder(samples[delimiter]):
                table.delimiter = delimiter
                if layout.guess:
                    message = f"{layout.guess}; if that is wrong, name them with --columns"
                    report.warn("columns-guessed", message, count=None)
                return layout
        rows = samples[ranked[0]]
        if any(re.search(r"(?i)easting|northing|\butm", cell) for _, c in rows[:5] for cell in c):
            raise ReadError("the coordinates look projected (easting, northing)", hint=REPROJECT)
    place = f"row {rows[0][0]}" if rows else ""
    cause = "read as CSV, it shows no columns of latitude and longitude"
    raise ReadError(cause, place=place, hint=NAME_THEM, code="no-columns")


def _evenness(rows: list[Row]) -> tuple[int, bool]:
    widths = [len(cells) for _, cells in rows if len(cells) > 1]
    # On a tie the comma loses: in a file with another separator, it is the decimal mark.
    split_numbers = any(re.search(r"[;\t|]", cell) for _, cells in rows for cell in cells)
    return max(map(widths.count, widths), default=0), not split_numbers


def _is_units(cells: list[str]) -> bool:
    """A second header row, such as `-, deg, deg, ft, °F`."""
    words = words_of(" ".join(cells))
    units = {*LENGTH_UNITS, *TEMPERATURE_UNITS, "utc", "text", "kn", "kt", "kts"}
    return all(word in units or (_QUALIFIERS.fullmatch(word) and word != "84") for word in words)


def _named(rows: list[Row], index: int) -> Layout:
    number, header = rows[index]
    if index + 1 < len(rows) and _is_units(rows[index + 1][1]):
        number, units = rows[index + 1]
        header = [
            f"{name} {unit}" if column_meaning(f"{name} {unit}") else name
            for name, unit in zip_longest(header, units, fillvalue="")
        ]
    layout = Layout(header=header, header_row=number, rows_above=rows[:index])
    for column, name in enumerate(header[:_MAX_COLUMNS]):
        if (meaning := column_meaning(name)) is None:
            continue
        earlier = layout.columns.get(meaning.attribute)
        if earlier is None or meaning.rank < earlier[1].rank:
            layout.columns[meaning.attribute] = column, meaning
    return layout


def _settle(layout: Layout) -> Layout:
    columns = layout.columns
    if {"latitude", "longitude"} <= columns.keys():
        columns.pop("position", None)
    for axis, letter, word in (("latitude", "s", "south"), ("longitude", "w", "west")):
        words = set(words_of(layout.label(columns[axis][0]))) if axis in columns else set()
        # `Lon (W)` says so, and `Lon (E/W)` does not.
        if words & {letter, word} and not words & {"n", "e", "north", "east"}:
            layout.hemispheres[axis] = letter.upper()
    return layout


def _from_header(rows: list[Row]) -> Layout | None:
    layouts = [_named(rows, index) for index in range(len(rows))]
    for layout in layouts:
        if {"latitude", "longitude"} <= layout.columns.keys():
            return _settle(layout)
    # `Location` may be a place name, and `Coordinates` a title, so the values must agree.
    for index, layout in enumerate(layouts):
        below = rows[index + 1 :]
        for attribute, looks_right in (("wkt", is_wkt), ("position", is_position)):
            if attribute in layout.columns:
                column = layout.columns[attribute][0]
                cells = [c[column] for _, c in below if column < len(c) and c[column].strip()]
                if not below or (cells and looks_right(cells[0])):
                    layout.columns.pop("position" if attribute == "wkt" else "wkt", None)
                    return layout
    return None


def _from_option(given: str, rows: list[Row]) -> Layout:
    wanted = []
    for item in given.split(","):
        name, _, column = (part.strip() for part in item.partition("="))
        meaning = column_meaning(name)
        if meaning is None or not column:
            raise ReadError(f"--columns: {quote(item)} is not FIELD=COLUMN", hint=NAME_THEM)
        wanted.append((meaning, column))

    def names_of(row: Row) -> list[str]:
        return [cell.strip().casefold() for cell in row[1]]

    names = {column.casefold() for _, column in wanted if not column.isdecimal()}
    if names:
        at = next((at for at, row in enumerate(rows) if names <= set(names_of(row))), None)
        if at is None:
            raise ReadError(f"--columns: no row has the headers {', '.join(sorted(names))}")
        layout = _named(rows, at)
    else:
        layout = _from_header(rows) or _below_unknown_header(rows, wanted)
    header = names_of((0, layout.header))
    chosen = {
        meaning.attribute: (
            int(c[:9]) - 1 if c.isdecimal() else header.index(c.casefold()),
            meaning,
        )
        for meaning, c in wanted
    }
    if any(index < 0 for index, _ in chosen.values()):
        raise ReadError("--columns: columns are numbered from 1")
    taken = {index for index, _ in chosen.values()}
    found = {a: c for a, c in layout.columns.items() if c[0] not in taken}
    for attribute, (index, meaning) in chosen.items():
        # `depth=3` keeps the unit that column 3's header gives.
        marked = column_meaning(f"{attribute} {''.join(words_of(layout.label(index))[-1:])}")
        chosen[attribute] = (
            index,
            marked if marked and marked.unit and not meaning.unit else meaning,
        )
    if "position" in chosen:
        found = {a: c for a, c in found.items() if a not in ("latitude", "longitude")}
    layout.columns = found | chosen
    if not layout.has_position:
        raise ReadError("--columns must name lat and lon, or position", hint=NAME_THEM)
    return _settle(layout)


def _below_unknown_header(rows: list[Row], wanted: list[tuple[Meaning, str]]) -> Layout:
    """Rows at the top that have no digit where the position should be are a header."""
    indexes = [int(c[:9]) - 1 for m, c in wanted if m.attribute in ("latitude", "position")]
    for at, (_, cells) in enumerate(rows):
        if all(re.match(r"\W*[NS]?\W*\d", cells[i]) for i in indexes if 0 <= i < len(cells)) and (
            len(cells) > max(indexes, default=0)
        ):
            return _named(rows, at - 1) if at else Layout()
    return Layout()


def _from_values(rows: list[Row]) -> Layout | None:
    guess = guess_columns([cells[:_MAX_COLUMNS] for _, cells in rows])
    if guess is None:
        return None
    layout = _named(rows, guess.first_row - 1) if guess.has_header else Layout()
    if not guess.has_header and guess.first_row:
        layout.rows_above, layout.header_row = rows[: guess.first_row], rows[guess.first_row - 1][0]
    if any(
        index in guess.columns.values() and a not in _AXES
        for a, (index, _) in layout.columns.items()
    ):
        return None
    layout.columns = {a: column for a, column in layout.columns.items() if a not in _AXES}
    layout.columns |= {a: (index, Meaning(a)) for a, index in guess.columns.items()}
    taken = (f"column {i + 1} as {a}" for a, i in guess.columns.items() if a in _AXES)
    layout.guess = f"no header names the positions, so we took {' and '.join(taken)}"
    return layout
