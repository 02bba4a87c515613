"""Tells the columns of a position by their values alone, where no header that we know does."""

import itertools
import re
from typing import NamedTuple

from admconv.lists import cells
from admconv.lists.find_angles import AngleFinder, holds_letters, lettered_axis
from admconv.lists.headings import WEAK
from admconv.lists.pairs import Angle, Pair
from admconv.lists.table import Column, Table
from admconv.text.coordinates import Axis, tidy

# Columns further right are not searched.
_MAX_COLUMNS = 500


class Guess(NamedTuple):
    pair: Pair
    # Letters leave no doubt. Ranges tell which is which, but not that the numbers are degrees.
    is_lettered: bool = False
    order_is_known: bool = False


def guess_position(table: Table) -> Guess | None:
    columns = [
        column
        for column in table.columns[:_MAX_COLUMNS]
        if column.sample
        and (column.heading.attribute in ("", "position", "place") or column.heading.rank == WEAK)
    ]
    return (
        _by_letters(columns)
        or _in_one_column(columns)
        or _side_by_side(columns, precise=True)
        or _in_parts(columns)
        or _side_by_side(columns, precise=False)
    )


def _by_letters(columns: list[Column]) -> Guess | None:
    finder = AngleFinder(columns)
    angles = {}
    axes: tuple[Axis, ...] = "latitude", "longitude"
    for axis in axes:
        for column in columns:
            if lettered_axis(column) == axis and column.mostly(_is_lettered_angle):
                angles[axis] = finder.around(column, axis)
                break
    if len(angles) == 2:
        return Guess(Pair(angles["latitude"], angles["longitude"]), True, True)
    return _by_letter_columns(columns)


def _is_lettered_angle(cell: str) -> bool:
    """A name such as `S1` or `N7` is no coordinate."""
    return bool(cells.letter_in(cell) and re.search(r"\d\D+\d|\d{4}|°", cell))


def _by_letter_columns(columns: list[Column]) -> Guess | None:
    """`27,30.6,N,82,45.0,W`, or with the letters first. One angle lies between them."""
    north = next((column for column in columns if holds_letters(column, "latitude")), None)
    east = next((column for column in columns if holds_letters(column, "longitude")), None)
    if north is None or east is None or not 2 <= abs(east.index - north.index) <= 4:
        return None
    size = abs(east.index - north.index) - 1
    by_index = {column.index: column for column in columns}
    for start in (-size, 1):
        runs = [
            [by_index.get(letters.index + start + step) for step in range(size)]
            for letters in (north, east)
        ]
        parts = [[column for column in run if column] for run in runs]
        if all(len(run) == size and _are_parts(run) for run in parts):
            latitude = AngleFinder([*parts[0], north]).around(parts[0][0], "latitude")
            longitude = AngleFinder([*parts[1], east]).around(parts[1][0], "longitude")
            return Guess(Pair(latitude, longitude), True, True)
    return None


def _are_parts(run: list[Column]) -> bool:
    if len(run) == 1:
        return run[0].mostly(cells.starts_like_angle)
    wholes = all(column.mostly(cells.is_whole) for column in run[:-1])
    return wholes and run[1].mostly(cells.is_sixtieths) and run[-1].mostly(cells.starts_like_angle)


def _in_one_column(columns: list[Column]) -> Guess | None:
    for column in columns:
        if column.mostly(cells.is_wkt):
            return Guess(Pair.in_one(column), True, True)
        if column.mostly(cells.is_position) and not column.mostly(cells.is_date):
            is_lettered = column.mostly(lambda cell: re.search("[NS]", tidy(cell)))
            return Guess(Pair.in_one(column), is_lettered, is_lettered)
    return None


def _is_fractional(cell: str, axis: Axis) -> bool:
    # A bare integer could be any number.
    return bool(re.search(r"\d[.,°º ]\s*\d", cell[:100])) and cells.is_angle(cell, axis)


def _fits(column: Column, axis: Axis) -> bool:
    return column.mostly(lambda cell: _is_fractional(cell, axis)) and not column.mostly(
        cells.is_date
    )


def _side_by_side(columns: list[Column], precise: bool) -> Guess | None:
    if precise:
        columns = [c for c in columns if c.mostly(lambda cell: re.search(r"°|[.,]\d{4}", cell))]
    pairs = [
        (latitude, longitude)
        for left, right in itertools.pairwise(columns)
        if right.index == left.index + 1
        for latitude, longitude in ((left, right), (right, left))
        if _fits(latitude, "latitude") and _fits(longitude, "longitude")
    ]
    if not pairs:
        return None
    # Positions have more digits than the depths and speeds beside them.
    latitude, longitude = max(
        pairs, key=lambda pair: min(len(c.sample[0].strip("+-")[:7]) for c in pair)
    )
    order_is_known = precise and (longitude, latitude) not in pairs
    return Guess(Pair(Angle(latitude), Angle(longitude)), False, order_is_known)


def _in_parts(columns: list[Column]) -> Guess | None:
    """`27,30.6,-82,45.0` or `27,30,36,-82,45,0`."""
    by_index = {column.index: column for column in columns}
    for size in (3, 2):
        # From the right, as a row's number may stand before its degrees.
        for first in reversed(columns):
            run = [by_index[i] for i in range(first.index, first.index + 2 * size) if i in by_index]
            halves = run[:size], run[size:]
            if (
                len(run) == 2 * size
                and all(map(_are_parts, halves))
                and _is_degrees(run[0], 90)
                and _is_degrees(run[size], 180)
            ):
                return Guess(
                    Pair(
                        AngleFinder(halves[0]).around(run[0], "latitude"),
                        AngleFinder(halves[1]).around(run[size], "longitude"),
                    )
                )
    return None


def _is_degrees(column: Column, limit: int) -> bool:
    return column.mostly(lambda cell: re.fullmatch(r"-?\d{1,3}", cell) and abs(int(cell)) <= limit)
