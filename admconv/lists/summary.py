"""Says what was understood of a list, so that a mistake shows at once."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from admconv.base import catalogue
from admconv.base.errors import quote
from admconv.base.report import Report, counted
from admconv.lists.choices import same_title
from admconv.lists.fields import Fields
from admconv.lists.positions.find import Positions
from admconv.lists.positions.pair import Pair
from admconv.lists.table import Column, Table
from admconv.model import UserData, places
from admconv.text.coordinates import angle_text, position_text
from admconv.text.quantities import FEET, METRES, QUANTITIES, Unit

_SHORT = {"latitude": "lat", "longitude": "lon"}
# A title that means nothing special to `--columns` or to a shell.
_SAFE_TITLE = re.compile(r"[^,=\"$`!%\\]{1,40}")


def tell_columns(table: Table, positions: Positions, fields: Fields, report: Report) -> str:
    """Say which columns were used, as options that the user can give back, and return that text."""
    entries: dict[str, Column] = {}
    for number, pair in enumerate(positions.pairs):
        prefix = f"{pair.heading.end}_" if number or pair.heading.end else ""
        entries |= {prefix + name: column for name, column in _position_entries(pair).items()}
    if positions.geometry:
        entries["wkt"] = positions.geometry
    entries |= _value_entries(fields)
    if not entries:
        return ""
    filled = [(name, column) for name, column in entries.items() if column.filled]
    ordered = sorted(filled, key=lambda entry: entry[1].index)
    option = ",".join(f"{name}={_title_or_number(column, table)}" for name, column in ordered)
    rest = _position_options(positions) if positions.pairs else ""
    report.add(catalogue.COLUMNS_USED, columns=option, rest=rest)
    return catalogue.COLUMNS_USED.wording.format(columns=option, rest=rest)


def _position_entries(pair: Pair) -> dict[str, Column]:
    """Return a pair's columns by their fields in `--columns`, such as `lat` and `lat_min`."""
    if pair.is_one_column:
        return {"position": pair.latitude.degrees}
    entries: dict[str, Column] = {}
    for axis, angle in pair.angles.items():
        third = "_thousandths" if angle.is_thousandths else "_sec"
        parts = {
            "": angle.degrees,
            "_min": angle.minutes,
            third: angle.seconds,
            "_hem": angle.letters,
        }
        entries |= {_SHORT[axis] + part: column for part, column in parts.items() if column}
    return entries


def _value_entries(fields: Fields) -> dict[str, Column]:
    """Return the values' columns by their fields in `--columns`, such as `name` and `depth_ft`."""
    entries: dict[str, Column] = {}
    for attribute, (column, *_) in fields.columns.items():
        unit = column.heading.unit or fields.title_units.get(attribute)
        if unit and attribute in QUANTITIES:
            entries[f"{attribute}_{unit.symbol.strip('°').lower()}"] = column
        else:
            entries[attribute] = column
    return entries | {f"{name}_unit": column for name, column in fields.unit_columns.items()}


def _title_or_number(column: Column, table: Table) -> str:
    """Return a column's title, if `--columns` and a shell would take that, and else its number."""
    title = " ".join(column.title.split())
    is_unique = sum(same_title(other, title) for other in table.titles) == 1
    is_safe = _SAFE_TITLE.fullmatch(title) and not title.isdecimal() and title.isprintable()
    return title if is_unique and is_safe else str(column.index + 1)


def _position_options(positions: Positions) -> str:
    """Return the options that give the hemisphere and the notation that were taken."""
    notations = positions.pairs[0].notations
    letters = [each.hemisphere for each in notations.values() if each.hemisphere in ("S", "W")]
    words = ""
    if letters:
        words += f" --assume-hemisphere {''.join(letters)}"
    if notations["latitude"].lone != "dd":
        words += f" --assume-coordinates {notations['latitude'].lone}"
    elif notations["latitude"].third:
        words += f" --assume-coordinates {notations['latitude'].third}"
    if positions.is_unsigned:
        words += "; longitudes have no sign, so they are east"
    return words


@dataclass
class Summary:
    """What one list gave, gathered while it is read."""

    # What a row is called.
    noun: str
    rows: int = 0
    loaded: int = 0
    columns: str = ""
    # That which the list names for its depths, if any.
    depth_unit: Unit | None = None

    def note_fields(self, fields: Fields) -> None:
        for column in fields.columns.get("depth", [])[:1]:
            self.depth_unit = column.heading.unit or fields.title_units.get("depth")

    def tell(self, data: UserData, report: Report) -> None:
        """Say how many rows were loaded, where they lie, the first place, and the columns used."""
        latitudes, longitudes = _positions(data)
        if not latitudes:
            return
        extent = ""
        if sum(map(len, latitudes)) > 1:
            edges = _edges(latitudes, longitudes)
            extent = ", from {south} to {north}, and from {west} to {east}".format_map(edges)
        first = catalogue.FIRST_PLACE.wording.format(place=_first_place(data, self.depth_unit))
        blanks = {"loaded": f"{self.loaded:,}", "rows": counted(self.rows, self.noun)}
        own = Report()
        for detail in (first, self.columns):
            own.add(catalogue.LIST_SUMMARY, count=1, detail=detail, extent=extent, **blanks)
        report.extend(own.all_notices)


def tell_extent(data: UserData, report: Report) -> None:
    """Say where the first place lies, and where they all do, in the notes that scripts know."""
    latitudes, longitudes = _positions(data)
    if not latitudes:
        return
    report.add(catalogue.FIRST_PLACE, place=_first_place(data, METRES))
    count = sum(map(len, latitudes))
    if count > 1:
        edges = _edges(latitudes, longitudes)
        report.add(catalogue.EXTENT, count=1, detail="", places=counted(count, "place"), **edges)


def _positions(data: UserData) -> tuple[list[Sequence[float]], list[Sequence[float]]]:
    """Return the latitudes and the longitudes of the places, of each track and of each boundary."""
    points = places(data)
    parts: list[tuple[Sequence[float], Sequence[float]]] = [
        ([point.latitude for point in points], [point.longitude for point in points]),
        *((track.latitudes, track.longitudes) for track in data.tracks),
        *(([y for y, _ in line.points], [x for _, x in line.points]) for line in data.boundaries),
    ]
    return [ys for ys, _ in parts if ys], [xs for _, xs in parts if xs]


def _edges(latitudes: list[Sequence[float]], longitudes: list[Sequence[float]]) -> dict[str, str]:
    west, east = _west_and_east(longitudes)
    return {
        "south": angle_text(min(map(min, latitudes)), "latitude"),
        "north": angle_text(max(map(max, latitudes)), "latitude"),
        "west": angle_text(west, "longitude"),
        "east": angle_text(east, "longitude"),
    }


def _first_place(data: UserData, unit: Unit | None) -> str:
    """Describe the first position: `"Reef" at 27°30.600'N 082°55.000'W, 42 ft deep`.

    With no `unit`, a depth is in feet if it is a rounder number in those than in metres.
    """
    points = places(data)
    name, depth = "", None
    if points:
        name, depth = points[0].name, points[0].depth
        latitude, longitude = points[0].latitude, points[0].longitude
    elif track := next(filter(len, data.tracks), None):
        latitude, longitude, depth = track.latitudes[0], track.longitudes[0], track[0].depth
    else:
        latitude, longitude = next(line.points[0] for line in data.boundaries if line.points)
    text = position_text(latitude, longitude)
    if name:
        text = f"{quote(name, 30)} at {text}"
    if depth is not None:
        unit = unit or min((METRES, FEET), key=lambda each: len(f"{each.from_model(depth):g}"))
        text += f", {unit.from_model(depth):g} {unit.symbol} deep"
    return text


def _west_and_east(parts: Sequence[Sequence[float]]) -> tuple[float, float]:
    """Return the edges of longitudes by the narrower way round, which may cross the date line."""
    west, east = min(map(min, parts)), max(map(max, parts))
    if east - west > 180:
        eastern = min(x for part in parts for x in part if x >= 0)
        western = max(x for part in parts for x in part if x < 0)
        if western + 360 - eastern < 180:
            return eastern, western
    return west, east
