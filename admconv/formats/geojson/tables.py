"""Makes rows of texts of JSON's records, arrays and columns."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from admconv.base import catalogue
from admconv.base.dropped import Dropped
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats.common.geometries import is_number
from admconv.formats.geojson import esri
from admconv.lists.grid import Grid, Row
from admconv.lists.header_rows import names_positions
from admconv.lists.rows import read_grid
from admconv.model import UserData
from admconv.model.features import Members
from admconv.model.field_names import OUR_KINDS

# Objects that hold a record's own values, so that their names add nothing.
_HOLDERS = ("attributes", "properties", "fields", "tags")
_LATITUDE_FIRST = re.compile(r"(?i)lat\w*?[\W_]?(lon|lng)")
_LONGITUDE_FIRST = re.compile(r"(?i)(lon|lng)\w*?[\W_]?lat|xy")
_PAIR = re.compile(r"(?i)coord|pos|loc|point|geo|cent")
# Records with names of their own must not cost a cell for every name in every record.
_MAX_CELLS = 20_000_000


@dataclass
class Table:
    # None where the header, if there is one, is among the rows.
    titles: list[str] | None
    rows: list[list[str]]
    # The values that fit into no cell.
    unread: Dropped = field(default_factory=Dropped)
    # What was assumed, if a bare pair of numbers did not tell which is the latitude.
    doubt: tuple[str, str, str] | None = None

    @property
    def names_positions(self) -> bool:
        return names_positions(self.titles or self.rows[0])

    def read(self, options: Options, report: Report) -> UserData:
        data = read_grid(self._grid(), esri.with_position_columns(self.titles, options), report)
        self.unread.report(report, "property-dropped", "values that fit into no column")
        if self.doubt and not options.swap_axes:
            title, first, second = self.doubt
            report.add(catalogue.AXES_ASSUMED, title=title, first=first, second=second)
        return data

    def _grid(self) -> Grid:
        def rows() -> Iterator[Row]:
            return (row for row in enumerate(self.rows, 1) if any(row[1]))

        # Our own CSV keeps its guards against spreadsheets when a GIS makes JSON of it.
        is_ours = self.titles and "kind" in self.titles[:1] and self.rows[0][0] in OUR_KINDS
        return Grid(rows, self.titles, noun="record", separator="," if is_ours else "")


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
    most = max(_MAX_CELLS // len(flat), 50)
    table = Table(titles[:most], [])
    for title in titles[most:]:
        table.unread.add(title)
    columns = {title: [cells.get(title) for cells in flat] for title in titles[:most]}
    if not names_positions(titles):
        _split_pair(columns, table)
    table.titles = list(columns)
    table.rows = [_texts(row, table) for row in zip(*columns.values(), strict=True)] or [[]]
    return table


def of_arrays(arrays: Sequence[list[object]], titles: list[str] | None) -> Table:
    table = Table(titles, [])
    table.rows = [_texts(row, table) for row in arrays]
    return table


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


def _texts(values: Sequence[object], table: Table) -> list[str]:
    texts = []
    for at, value in enumerate(values):
        if isinstance(value, list | dict):
            if value:
                titles = table.titles or []
                table.unread.add(titles[at] if at < len(titles) else f"column {at + 1}")
            value = None
        text = str(value).lower() if isinstance(value, bool) else str(value)
        texts.append("" if value is None else text)
    return texts


def is_pair(title: str, value: object) -> bool:
    """A position as a bare array, such as `"coordinates": [-82.9, 27.5]`."""
    if not (isinstance(value, list) and len(value) in (2, 3) and all(map(is_number, value))):
        return False
    return any(words.search(title) for words in (_PAIR, _LATITUDE_FIRST, _LONGITUDE_FIRST))


def _split_pair(columns: dict[str, list[Any]], table: Table) -> None:
    for title, values in columns.items():
        pairs = [value for value in values if value]
        if pairs and all(is_pair(title, pair) for pair in pairs):
            order = _order(title, pairs, table)
            del columns[title]
            for at, axis in enumerate([*order, "elevation"][: max(map(len, pairs))]):
                columns[axis] = [pair[at] if pair and pair[at:] else None for pair in values]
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
