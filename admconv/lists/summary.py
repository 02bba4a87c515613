"""Says what was understood of a list, so that a mistake shows at once."""

import re
from collections.abc import Sequence

from admconv.base import catalogue
from admconv.base.errors import quote
from admconv.base.report import Report, counted
from admconv.lists.choices import same_title
from admconv.lists.fields import Fields
from admconv.lists.positions.find import Positions
from admconv.lists.positions.pair import Pair
from admconv.lists.table import Column, Table
from admconv.model import UserData, places
from admconv.text.coordinates import angle_text
from admconv.text.quantities import QUANTITIES

_SHORT = {"latitude": "lat", "longitude": "lon"}
# A title that means nothing special to `--columns` or to a shell.
_SAFE_TITLE = re.compile(r"[^,=\"$`!%\\]{1,40}")


def tell_columns(table: Table, positions: Positions, fields: Fields, report: Report) -> None:
    """Say which columns were used, as options that the user can change and give back."""
    entries: dict[str, Column] = {}
    for number, pair in enumerate(positions.pairs):
        prefix = f"{pair.heading.end}_" if number or pair.heading.end else ""
        entries |= {prefix + name: column for name, column in _position_entries(pair).items()}
    if positions.geometry:
        entries["wkt"] = positions.geometry
    entries |= _value_entries(fields)
    if not entries:
        return
    filled = [(name, column) for name, column in entries.items() if column.filled]
    ordered = sorted(filled, key=lambda entry: entry[1].index)
    option = ",".join(f"{name}={_title_or_number(column, table)}" for name, column in ordered)
    rest = _position_options(positions) if positions.pairs else ""
    report.add(catalogue.COLUMNS_USED, columns=option, rest=rest)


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
    if positions.is_unsigned:
        words += "; longitudes have no sign, so they are east"
    return words


def tell_extent(data: UserData, report: Report) -> None:
    """Say where the first place lies, and where they all do."""
    points = places(data)
    lines = [([point.latitude for point in points], [point.longitude for point in points])]
    for boundary in data.boundaries:
        lines.append(([y for y, _ in boundary.points], [x for _, x in boundary.points]))
    parts = [lines[0], *((track.latitudes, track.longitudes) for track in data.tracks), *lines[1:]]
    ys: list[Sequence[float]] = [latitudes for latitudes, _ in parts if latitudes]
    xs: list[Sequence[float]] = [longitudes for _, longitudes in parts if longitudes]
    if not ys:
        return
    first = f"{angle_text(ys[0][0], 'latitude')} {angle_text(xs[0][0], 'longitude')}"
    if points and points[0].name:
        first = f"{quote(points[0].name, 30)} at {first}"
    if points and points[0].depth is not None:
        first += f", {points[0].depth:g} m deep"
    report.add(catalogue.FIRST_PLACE, place=first)
    count = sum(map(len, ys))
    if count > 1:
        west, east = _west_and_east(xs)
        report.add(
            catalogue.EXTENT,
            places=counted(count, "place"),
            south=angle_text(min(map(min, ys)), "latitude"),
            north=angle_text(max(map(max, ys)), "latitude"),
            west=angle_text(west, "longitude"),
            east=angle_text(east, "longitude"),
        )


def _west_and_east(parts: Sequence[Sequence[float]]) -> tuple[float, float]:
    """Return the edges of longitudes by the narrower way round, which may cross the date line."""
    west, east = min(map(min, parts)), max(map(max, parts))
    if east - west > 180:
        eastern = min(x for part in parts for x in part if x >= 0)
        western = max(x for part in parts for x in part if x < 0)
        if western + 360 - eastern < 180:
            return eastern, western
    return west, east
