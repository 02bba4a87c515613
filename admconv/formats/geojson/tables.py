"""Makes rows of texts of JSON's records, arrays and columns."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from admconv.base import catalogue
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats.geojson import esri
from admconv.formats.geojson.objects import is_number
from admconv.lists import Grid, names_positions, read_grid
from admconv.model import UserData
from admconv.model.features import Members

# Objects that hold a record's own values, so that their names add nothing.
_HOLDERS = ("attributes", "properties", "fields", "tags")
_LATITUDE_FIRST = re.compile(r"(?i)lat\w*?[\W_]?(lon|lng)")
_LONGITUDE_FIRST = re.compile(r"(?i)(lon|lng)\w*?[\W_]?lat|xy")
_PAIR = re.compile(r"(?i)coord|pos|loc|point|geo|cent")


@dataclass
class Table:
    # None where the header, if there is one, is among the rows.
    titles: list[str] | None
    # Objects, or arrays.
    rows: Sequence[Any]
    # What was assumed, if a bare pair of numbers did not tell which is the latitude.
    doubt: tuple[str, str, str] | None = None

    @property
    def names_positions(self) -> bool:
        return names_positions(
            self.titles or [cell for cell in self.rows[0] if isinstance(cell, str)]
        )

    def read(self, options: Options, report: Report) -> UserData:
        if isinstance(self.rows[0], dict):
            grid = Grid.of_records(self.rows, report)
        else:
            grid = Grid.of_arrays(self.rows, self.titles, report)
        data = read_grid(grid, esri.with_position_columns(self.titles, options), report)
        if self.doubt and not options.swap_axes:
            title, first, second = self.doubt
            report.add(catalogue.AXES_ASSUMED, title=title, first=first, second=second)
        return data


def flattened(record: Members, prefix: str = "") -> Members:
    """`{"location": {"lat": 1}}` as `{"location.lat": 1}`."""
    cells: Members = {}
    for name, value in record.items():
        if not isinstance(value, dict):
            cells[prefix + name] = value
        elif name in _HOLDERS and record.keys().isdisjoint(value) and not prefix:
            cells |= flattened(value)
        else:
            cells |= flattened(value, f"{prefix}{name}.")
    return cells


def of_records(records: Sequence[Members]) -> Table:
    flat = [flattened(record) for record in records]
    titles = list(dict.fromkeys(name for cells in flat for name in cells))
    table = Table(titles, flat)
    if not names_positions(titles):
        _split_pair(titles, flat, table)
    return table


def of_arrays(arrays: Sequence[list[object]], titles: list[str] | None) -> Table:
    return Table(titles, arrays)


def is_arrays(value: Any) -> bool:
    return bool(value) and isinstance(value, list) and all(isinstance(row, list) for row in value)


def take_titles(wrapper: Members, width: int) -> list[str] | None:
    """The header that stands beside an array of rows, with the units if they stand there too."""
    beside = {}
    for name, member in wrapper.items():
        if isinstance(member, list) and len(member) == width and not is_arrays(member):
            beside[name] = [_title(each) for each in member]
    header = next((name for name, titles in beside.items() if names_positions(titles)), None)
    if header is None:
        return None
    del wrapper[header]
    units = next((texts for name, texts in beside.items() if "unit" in name.lower()), [""] * width)
    return [
        f"{title} ({unit})" if unit and title.lower() not in ("latitude", "longitude") else title
        for title, unit in zip(beside[header], units, strict=True)
    ]


def _title(column: object) -> str:
    if isinstance(column, dict):
        column = column.get("name") or column.get("id")
    return column if isinstance(column, str) else ""


def is_pair(title: str, value: object) -> bool:
    """A position as a bare array, such as `"coordinates": [-82.9, 27.5]`."""
    if not (isinstance(value, list) and len(value) in (2, 3) and all(map(is_number, value))):
        return False
    return any(words.search(title) for words in (_PAIR, _LATITUDE_FIRST, _LONGITUDE_FIRST))


def _split_pair(titles: list[str], records: list[Members], table: Table) -> None:
    for title in titles:
        pairs = [record[title] for record in records if record.get(title)]
        if pairs and all(is_pair(title, pair) for pair in pairs):
            axes = [*_order(title, pairs, table), "elevation"]
            for record in records:
                record.update(zip(axes, record.pop(title, None) or (), strict=False))
            return


def _order(title: str, pairs: list[list[float]], table: Table) -> tuple[str, str]:
    """By the name, or else by the values, or else as most programs mean that name."""
    order = "latitude", "longitude"
    if _LATITUDE_FIRST.search(title):
        return order
    if _LONGITUDE_FIRST.search(title) or any(abs(pair[0]) > 90 for pair in pairs):
        return order[1], order[0]
    if all(abs(pair[1]) <= 90 for pair in pairs):
        order = (order[1], order[0]) if "coord" in title.lower() else order
        table.doubt = title, *order
    return order
