"""Tells the columns of a position by their values alone, where no header that we know does."""

import re
from itertools import pairwise, permutations
from typing import NamedTuple

from admconv.lists import cells
from admconv.lists.headings import WEAK
from admconv.lists.positions.angles import AngleFinder, lettered_axis
from admconv.lists.positions.letters import holds_letters
from admconv.lists.positions.pair import Angle, Pair
from admconv.lists.table import Column, Table
from admconv.text.coordinates import Axis, tidy

# Columns further right are not searched.
_MAX_COLUMNS = 500
_PRECISE = re.compile(r"°|[.,]\d{4}")


class Guess(NamedTuple):
    pair: Pair
    # Letters leave no doubt. Ranges tell which is which, but not that the numbers are degrees.
    is_lettered: bool = False
    order_is_known: bool = False


def guess_position(table: Table) -> Guess | None:
    columns = list(filter(_may_be_part, table.columns[:_MAX_COLUMNS]))
    precise = [column for column in columns if column.mostly(_PRECISE.search)]
    return (
        _with_letters(columns)
        or _beside_letters(columns)
        or _in_one_column(columns)
        or _side_by_side(precise, are_precise=True)
        or _in_parts(columns)
        or _side_by_side(columns, are_precise=False)
    )


def _may_be_part(column: Column) -> bool:
    heading = column.heading
    is_open = heading.attribute in ("", "position", "place") or heading.rank == WEAK
    return is_open and bool(column.sample)


def _with_letters(columns: list[Column]) -> Guess | None:
    by_axis: dict[str, Column] = {}
    for column in columns:
        if column.mostly(_is_lettered_angle):
            by_axis.setdefault(lettered_axis(column), column)
    if "latitude" not in by_axis or "longitude" not in by_axis:
        return None
    return Guess(Pair(Angle(by_axis["latitude"]), Angle(by_axis["longitude"])), True, True)


def _is_lettered_angle(cell: str) -> bool:
    """A name such as `S1` or `N7` is no coordinate."""
    return bool(cells.letter_in(cell) and re.search(r"\d\D+\d|\d{4}|°", cell))


def _beside_letters(columns: list[Column]) -> Guess | None:
    """`27,30.6,N,82,45.0,W`, or with the letters first. One angle lies between them."""
    north = next((column for column in columns if holds_letters(column, "latitude")), None)
    east = next((column for column in columns if holds_letters(column, "longitude")), None)
    if north is None or east is None:
        return None
    size = abs(east.index - north.index) - 1
    for offset in (-size, 1) if 1 <= size <= 3 else ():
        pair = _pair_at(columns, north.index + offset, east.index + offset, size)
        if pair:
            pair.latitude.letters, pair.longitude.letters = north, east
            return Guess(pair, True, True)
    return None


def _in_parts(columns: list[Column]) -> Guess | None:
    """`27,30.6,-82,45.0`, or `27,30,36,-82,45,0`, perhaps with letters in the cells."""
    for size in (3, 2):
        # From the right, as a row's number may stand before its degrees.
        for first in reversed(columns):
            pair = _pair_at(columns, first.index, first.index + size, size)
            if pair and pair.latitude.degrees.mostly(lambda cell: cells.is_angle(cell, "latitude")):
                return Guess(pair)
    return None


def _pair_at(columns: list[Column], latitude: int, longitude: int, size: int) -> Pair | None:
    """The position whose coordinates start at these indexes, and have `size` columns each."""
    axes: dict[Axis, int] = {"latitude": latitude, "longitude": longitude}
    angles = []
    for axis, start in axes.items():
        run = [column for column in columns if start <= column.index < start + size]
        if len(run) != size or not run[0].mostly(cells.starts_like_angle):
            return None
        angles.append(AngleFinder(run).around(run[0], axis))
    return Pair(angles[0], angles[1]) if all(len(a.columns) == size for a in angles) else None


def _in_one_column(columns: list[Column]) -> Guess | None:
    for column in columns:
        if column.mostly(cells.is_wkt):
            return Guess(Pair.in_one(column), True, True)
        if column.mostly(cells.is_position) and not column.mostly(cells.is_date):
            is_lettered = column.mostly(lambda cell: re.search("[NS]", tidy(cell)))
            return Guess(Pair.in_one(column), is_lettered, is_lettered)
    return None


def _side_by_side(columns: list[Column], are_precise: bool) -> Guess | None:
    neighbours = [pair for pair in pairwise(columns) if pair[1].index == pair[0].index + 1]
    orders = [order for pair in neighbours for order in permutations(pair)]
    fitting = [(y, x) for y, x in orders if _fits(y, "latitude") and _fits(x, "longitude")]
    if not fitting:
        return None
    # Positions have more digits than the depths and speeds beside them.
    latitude, longitude = max(fitting, key=lambda pair: min(map(_digits, pair)))
    order_is_known = are_precise and (longitude, latitude) not in fitting
    return Guess(Pair(Angle(latitude), Angle(longitude)), False, order_is_known)


def _fits(column: Column, axis: Axis) -> bool:
    def is_fractional(cell: str) -> bool:
        # A bare integer could be any number.
        return bool(re.search(r"\d[.,°º ]\s*\d", cell[:100])) and cells.is_angle(cell, axis)

    return column.mostly(is_fractional) and not column.mostly(cells.is_date)


def _digits(column: Column) -> int:
    return len(column.sample[0].strip("+-")[:7])
