"""The ways to give a position that a table's headers name."""

import re
from itertools import product

from admconv.base.errors import ReadError, quote
from admconv.lists import cells
from admconv.lists.headings import AXES, GIVEN, WEAK, heading_of
from admconv.lists.positions.angles import AngleFinder
from admconv.lists.positions.letters import add_letters
from admconv.lists.positions.pair import Angle, Pair
from admconv.lists.table import Column, Table
from admconv.lists.titles import words_of

# Anything but a point with two coordinates in WGS 84.
_SHAPE = re.compile(r"(?i)multi|line|polygon|srid=(?!4326)|\( ?\S+ \S+ [^\s)]")


def headed_pairs(table: Table) -> list[Pair]:
    columns = table.columns
    if table.is_ours:
        columns = [column for column in columns if column.heading.attribute]
    in_one = [Pair.in_one(c, _has_longitude_first(c)) for c in columns if _holds_both(c)]
    return _side_by_side(columns, "hemisphere" not in table.refused) + in_one


def shape_column(table: Table) -> Column | None:
    """Well-known text that has lines or areas, which no pair of coordinates can stand for."""
    for column in () if table.is_ours else table.columns:
        if column.heading.attribute in ("wkt", "position", "") and column.mostly(cells.is_wkt):
            return column if _SHAPE.search("\n".join(column.cells)) else None
    return None


def _side_by_side(columns: list[Column], wants_letters: bool) -> list[Pair]:
    finder = AngleFinder(columns)
    latitudes, longitudes = finder.headed("latitude"), finder.headed("longitude")
    # North, south, east and west together are a box, and not a place.
    edges = [angle for angle in longitudes if angle.degrees.heading.rank == WEAK]
    if {angle.degrees.heading.hemisphere for angle in edges} >= {"E", "W"}:
        longitudes = [angle for angle in longitudes if angle not in edges]

    pairs = []
    for latitude, longitude in sorted(product(latitudes, longitudes), key=_difference):
        if latitude in latitudes and longitude in longitudes:
            latitudes.remove(latitude)
            longitudes.remove(longitude)
            pair = Pair(latitude, longitude)
            _even_out(pair)
            if wants_letters:
                add_letters(pair, finder.free)
            pairs.append(pair)
    return pairs


def _difference(angles: tuple[Angle, Angle]) -> tuple[int, ...]:
    """Two coordinates belong together if their headers say the same, and they stand close."""
    latitude, longitude = angles
    one, other = latitude.degrees.heading, longitude.degrees.heading
    return (
        (one.rank == GIVEN) != (other.rank == GIVEN),
        one.end != other.end,
        one.unknown != other.unknown,
        abs(one.rank - other.rank),
        len(latitude.columns) != len(longitude.columns),
        one.notation != other.notation,
        _count_of_numbers(latitude) != _count_of_numbers(longitude),
        abs(latitude.degrees.index - longitude.degrees.index),
    )


def _count_of_numbers(angle: Angle) -> int:
    return len(re.findall(r"[\d.,]+", "".join(angle.degrees.sample[:1])))


def _even_out(pair: Pair) -> None:
    """What only one coordinate has is no part of it, unless its header says so."""
    shorter, longer = sorted(pair.angles.values(), key=lambda angle: len(angle.columns))
    extras = [c for c in longer.columns[len(shorter.columns) :] if c.heading.attribute not in AXES]
    if not extras:
        return
    extra, heading = extras[0], extras[0].heading
    is_nameless = heading.part or not (heading.unknown or heading.meanings)
    if is_nameless and shorter.columns[-1].mostly(cells.is_whole):
        cause = f"{quote(extra.label)} may be a part of one coordinate, but the other has none"
        hint = f"Say what it holds, as in --columns notes={extra.index + 1}, or lat_min or lon_min."
        raise ReadError(cause, hint=hint, code="ambiguous-columns")
    if heading.part:
        return
    if extra is longer.minutes:
        longer.minutes = None
    longer.seconds, longer.is_thousandths = None, False


def _holds_both(column: Column) -> bool:
    is_named = column.heading.attribute in ("position", "wkt")
    if is_named and (column.heading.rank == GIVEN or not column.sample):
        return True
    may_be = is_named or (column.heading.rank != GIVEN and "location" in column.title.lower())
    return may_be and (column.mostly(cells.is_wkt) or column.mostly(cells.is_position))


def _has_longitude_first(column: Column) -> bool:
    named = [
        heading_of(word).attribute
        for word in words_of(column.title)
        if len(word) > 1 or word in "xy"
    ]
    axes = [axis for axis in named if axis in AXES]
    return axes[:2] == ["longitude", "latitude"] and not column.mostly(cells.is_wkt)
