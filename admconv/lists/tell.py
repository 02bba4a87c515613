"""Says what was understood of a list, so that a mistake shows at once."""

import re
from collections.abc import Sequence

from admconv.base import catalogue
from admconv.base.errors import quote
from admconv.base.report import Report, counted
from admconv.lists.fields.find import Fields
from admconv.lists.given import same_title
from admconv.lists.headings import QUANTITIES
from admconv.lists.positions.find import Positions
from admconv.lists.positions.pair import Pair
from admconv.lists.table import Column, Table
from admconv.model import UserData, places
from admconv.text.coordinates import angle_text

_SHORT = {"latitude": "lat", "longitude": "lon"}


def tell_plan(table: Table, positions: Positions, fields: Fields, report: Report) -> None:
    """In words that can be given back as options."""
    entries: dict[str, Column] = {}
    for number, pair in enumerate(positions.pairs):
        prefix = f"{pair.heading.end}_" if number or pair.heading.end else ""
        entries |= {prefix + name: column for name, column in _position_fields(pair).items()}
    if positions.shapes:
        entries["wkt"] = positions.shapes
    entries |= _value_fields(fields)
    if not entries:
        return
    filled = [(name, column) for name, column in entries.items() if column.filled]
    ordered = sorted(filled, key=lambda entry: entry[1].index)
    option = ",".join(f"{name}={_name_of(column, table)}" for name, column in ordered)
    rest = _position_options(positions) if positions.pairs else ""
    report.add(catalogue.COLUMNS_USED, columns=option, rest=rest)


def _position_fields(pair: Pair) -> dict[str, Column]:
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


def _value_fields(fields: Fields) -> dict[str, Column]:
    entries: dict[str, Column] = {}
    for attribute, (column, *_) in fields.columns.items():
        unit = (
            column.heading.unit or fields.units.get(attribute) if attribute in QUANTITIES else None
        )
        entries[f"{attribute}_{unit.symbol.strip('°').lower()}" if unit else attribute] = column
    return entries | {f"{name}_unit": column for name, column in fields.unit_columns.items()}


def _name_of(column: Column, table: Table) -> str:
    """Its header, if `--columns` and a shell would both take that, and else its number."""
    title = " ".join(column.title.split())
    is_unique = sum(same_title(other, title) for other in table.titles) == 1
    is_safe = (
        re.fullmatch(r"[^,=\"$`!%\\]{1,40}", title)
        and not title.isdecimal()
        and title.isprintable()
    )
    return title if is_unique and is_safe else str(column.index + 1)


def _position_options(positions: Positions) -> str:
    pair = positions.pairs[0]
    notations = pair.notations.values()
    words = ""
    if letters := "".join(n.hemisphere for n in notations if n.hemisphere in ("S", "W")):
        words += f" --assume-hemisphere {letters}"
    if pair.notations["latitude"].lone != "dd":
        words += f" --assume-coordinates {pair.notations['latitude'].lone}"
    if positions.is_unsigned:
        words += "; longitudes have no sign, so they are east"
    return words


def tell_extent(data: UserData, report: Report) -> None:
    points = places(data)
    latitudes = [[point.latitude for point in points], *(track.latitudes for track in data.tracks)]
    longitudes = [
        [point.longitude for point in points],
        *(track.longitudes for track in data.tracks),
    ]
    for boundary in data.boundaries:
        latitudes.append([latitude for latitude, _ in boundary.points])
        longitudes.append([longitude for _, longitude in boundary.points])
    ys, xs = [part for part in latitudes if part], [part for part in longitudes if part]
    if not ys:
        return
    first = f"{angle_text(ys[0][0], 'latitude')} {angle_text(xs[0][0], 'longitude')}"
    if points:
        name, depth = points[0].name, points[0].depth
        first = (
            (f"{quote(name, 30)} at " if name else "")
            + first
            + ("" if depth is None else f", {depth:g} m deep")
        )
    report.add(catalogue.FIRST_PLACE, place=first)
    if (count := sum(map(len, ys))) > 1:
        south, north = (
            angle_text(edge, "latitude") for edge in (min(map(min, ys)), max(map(max, ys)))
        )
        west, east = (angle_text(edge, "longitude") for edge in _west_and_east(xs))
        report.add(
            catalogue.EXTENT,
            places=counted(count, "place"),
            south=south,
            north=north,
            west=west,
            east=east,
        )


def _west_and_east(parts: Sequence[Sequence[float]]) -> tuple[float, float]:
    """The narrower way round, which may cross the date line."""
    west, east = min(map(min, parts)), max(map(max, parts))
    if east - west > 180:
        eastern = min(x for part in parts for x in part if x >= 0)
        western = max(x for part in parts for x in part if x < 0)
        if western + 360 - eastern < 180:
            return eastern, western
    return west, east
