"""Tells a table's columns by their values, when no header that we know names them."""

import re
from collections.abc import Callable
from typing import NamedTuple

from admconv.base.errors import ReadError
from admconv.text.coordinates import Axis, parse_angle, parse_position, split_position
from admconv.text.times import parse_time

_MAX_ROWS_ABOVE = 5


class Guess(NamedTuple):
    columns: dict[str, int]
    first_row: int
    has_header: bool


def is_position(text: str) -> bool:
    try:
        parse_position(*split_position(text))
    except ReadError:
        return False
    return True


def is_wkt(text: str) -> bool:
    return bool(re.match(r"(?i)\s*(multi)?(point|linestring|polygon)", text))


def _is_angle(text: str, axis: Axis) -> bool:
    # A bare integer could be any number.
    if not re.search(r"\d[.,°º ]\s*\d|\d.*[NSEW]|[NSEW].*\d\D+\d", text[:100]):
        return False
    try:
        return abs(parse_angle(text, axis)) <= (90 if axis == "latitude" else 360)
    except ReadError:
        return False


def _is_time(text: str) -> bool:
    try:
        parse_time(text, lambda: "dmy" if re.match(r"\s*(1[3-9]|[23]\d)\D", text) else "mdy")
    except ValueError:
        return False
    return not text.strip().isdecimal()


def _is_clock(text: str) -> bool:
    return bool(re.fullmatch(r"\s*\d\d?:\d\d\S*( [AP]M)?", text))


class _Columns:
    def __init__(self, rows: list[list[str]]) -> None:
        width = max(map(len, rows))
        self.cells = [[row[i] if i < len(row) else "" for row in rows] for i in range(width)]

    def hold(self, index: int, test: Callable[..., bool], *arguments: str) -> bool:
        """A few bad cells must not hide a column: each gets its own error later."""
        cells = self.cells[index]
        if not test(cells[0], *arguments):
            return False
        return sum(test(cell, *arguments) for cell in cells) > len(cells) / 2

    def positions(self) -> tuple[dict[str, int], bool]:
        """The columns of the position, and whether the values leave no doubt about them."""
        pairs = [
            (lat, lon)
            for left in range(len(self.cells) - 1)
            for lat, lon in ((left, left + 1), (left + 1, left))
            if self.hold(lat, _is_angle, "latitude") and self.hold(lon, _is_angle, "longitude")
        ]
        if pairs:
            # Positions have more digits than the depths and speeds beside them.
            lat, lon = max(
                pairs, key=lambda p: min(len(self.cells[i][0].strip(" +-")[:7]) for i in p)
            )
            marked = all(re.search(r"[NSEW°]|[.,]\d{4}", self.cells[i][0]) for i in (lat, lon))
            return {"latitude": lat, "longitude": lon}, marked and (lon, lat) not in pairs
        for index, cells in enumerate(self.cells):
            if self.hold(index, is_position):
                return {"position": index}, bool(re.search("[NS]", cells[0]))
        return {}, False

    def others(self, taken: list[int]) -> dict[str, int]:
        spare = [index for index in range(len(self.cells)) if index not in taken]
        dates = [index for index in spare if self.hold(index, _is_time)][:1]
        clocks = [index for index in spare if self.hold(index, _is_clock)][:1]
        spare = [index for index in spare if index not in dates + clocks]
        texts = [i for i in spare if any(re.search(r"[^\W\d]", cell) for cell in self.cells[i])]
        # Plotters name their marks with numbers.
        texts = texts or [index for index in spare if index == 0]
        times = zip(("date", "time") if clocks else ("time",), dates + clocks, strict=False)
        return dict(times) | dict(zip(("name", "notes"), texts, strict=False))


def guess_columns(rows: list[list[str]]) -> Guess | None:
    for start in range(min(len(rows), _MAX_ROWS_ABOVE)):
        columns = _Columns(rows[start:])
        found, is_certain = columns.positions()
        if found:
            break
    else:
        return None

    def has_cells(row: list[str], pattern: str) -> bool:
        return all(i < len(row) and re.match(pattern, row[i]) for i in found.values())

    # A row with a bad position is still data, and must get its error.
    while start and has_cells(rows[start - 1], r"\W*[NSEW]?\W*\d"):
        start -= 1
    if start and has_cells(rows[start - 1], r"\s*\S") and sum(map(bool, rows[start - 1])) > 1:
        # The header says what these are, in words that we do not know.
        return Guess(found, start, has_header=True) if is_certain else None
    return Guess(found | columns.others(list(found.values())), start, has_header=False)
