"""Reads the named values of things that have a geometry of their own.

These are GeoJSON's properties, KML's data fields, GDAL's GPX extensions and a shapefile's
attributes. A format collects a `Record` for each thing, calls `read_records` once for them all, and
gets each one's values by the model's attribute names, to hand to `Shapes` or to set itself.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import nan

from admconv.base import catalogue
from admconv.base.errors import ReadError, quote
from admconv.base.report import Report
from admconv.lists.assemble import values_of_row
from admconv.lists.fields.find import FieldFinder, Fields
from admconv.lists.fields.read import ColumnReader, Columns
from admconv.lists.given import Given, parse_columns, relabel
from admconv.lists.headings import GIVEN
from admconv.lists.positions.find import PositionFinder, Positions
from admconv.lists.positions.read import disagreements
from admconv.lists.table import Batch, Column, Table
from admconv.lists.tell import tell_plan
from admconv.lists.values import ValueReader, Values
from admconv.model.field_names import OUR_KINDS

# What programs call a thing that nobody has named.
_NO_NAME = re.compile(
    r"(?i)(?:(?:kml|id|fid|wpt|point|placemark|feature|untitled(?: \w+)?)[ _.#]*)?\d*"
)
# Records with names of their own must not cost a cell for every name in every record.
_MAX_CELLS = 20_000_000


@dataclass(slots=True)
class Record:
    # Texts, numbers and truth values. Anything else is reported as dropped.
    cells: Mapping[str, object]
    # The name that the format itself gives it. A cell replaces one such as `kml_1`.
    name: str = ""
    # For a single point, in WGS 84: cells that repeat it are then no loss.
    position: tuple[float, float] | None = None


def read_records(
    records: Sequence[Record], reader: ValueReader, noun: str = "feature"
) -> list[Values]:
    """`name` is among a record's values if it has one. `kind` is, only if it is one of ours."""
    results: list[Values] = [{"name": record.name} if record.name else {} for record in records]
    ours = [at for at, record in enumerate(records) if record.cells.get("kind") in OUR_KINDS]
    others = sorted(set(range(len(records))) - set(ours))
    wanted = parse_columns(reader.options.columns)
    missing = wanted
    for indexes in (ours, others):
        if any(records[at].cells for at in indexes):
            table = _table(records, indexes, noun, indexes is ours, reader)
            absent = relabel(table, wanted)
            missing = [given for given in missing if given in absent]
            own = [records[at] for at in indexes]
            for at, values in zip(indexes, _read(table, own, reader), strict=True):
                results[at] = values
    _report_missing(missing, wanted, reader.report)
    return results


def _table(
    records: Sequence[Record], indexes: list[int], noun: str, is_ours: bool, reader: ValueReader
) -> Table:
    columns: dict[str, list[str]] = {}
    most_columns = max(_MAX_CELLS // len(indexes), 50)
    for row, at in enumerate(indexes):
        for name, value in records[at].cells.items():
            text = value if type(value) is str else _as_text(value)
            if text is None or (name not in columns and len(columns) >= most_columns):
                reader.dropped.add(name)
                continue
            if name not in columns:
                columns[name] = [""] * len(indexes)
            if is_ours or text.strip():
                columns[name][row] = text
    batch = Batch([at + 1 for at in indexes], list(columns.values()))
    # With our positions among them, they were our CSV before a GIS made features of it.
    is_guarded = is_ours and "latitude" in columns
    return Table(
        list(columns), batch, lambda: iter([batch]), noun, is_ours=is_ours, is_guarded=is_guarded
    )


def _as_text(value: object) -> str | None:
    if value is None or value in ([], {}):
        return ""
    if isinstance(value, list | dict):
        return None
    return str(value).lower() if isinstance(value, bool) else str(value)


def _read(table: Table, records: list[Record], reader: ValueReader) -> list[Values]:
    repeated = _repeated_positions(table, records, reader)
    spare = [column for column in table.columns if column not in repeated]
    own_names = [record.name for record in records]
    fields = FieldFinder(table, spare, "", reader).find(wants_name=not _tell_apart(own_names))
    used = {column.index for column in fields.used}
    for column in spare:
        if column.index not in used:
            reader.dropped.add(column.label, len(column.filled))

    columns = ColumnReader(table, fields, reader).read(table.head)
    is_renamed = _choose_names(columns, own_names, table, fields, reader)
    if table.is_ours:
        return [values_of_row(columns, row) for row in range(len(records))]
    if kinds := columns.pop("kind", None):
        reader.dropped.add(fields.columns["kind"][0].label, sum(map(bool, kinds)))
    is_evident = all(
        column.heading.is_exact for column in fields.used
    ) and columns.keys().isdisjoint(("depth", "proximity"))
    if is_renamed or not is_evident:
        tell_plan(table, Positions(), fields, reader.report)
    return [_with_notes(values_of_row(columns, row)) for row in range(len(records))]


def _with_notes(values: Values) -> Values:
    if "notes" not in values and "description" in values:
        values["notes"] = values.pop("description")
    return values


def _tell_apart(names: list[str]) -> bool:
    """Whether somebody gave these names, and not a program."""
    if len(names) > 2 and len(set(names)) == 1:
        return False
    return sum(not _NO_NAME.fullmatch(name) for name in names) > len(names) / 2


def _choose_names(
    columns: Columns, own: list[str], table: Table, fields: Fields, reader: ValueReader
) -> bool:
    """Between the records' own names and those in a column. Says whether any gave way."""
    if "name" not in columns:
        columns["name"] = own
        return False
    column, pairs = fields.columns["name"][0], list(zip(columns["name"], own, strict=True))
    heading = column.heading
    # Plotters name their marks with numbers, so only a column of names proper outranks those.
    outranks = heading.attribute == "name" or not all(map(str.isdecimal, own))
    differences = sum(bool(cell and name) and cell.split() != name.split() for cell, name in pairs)
    if heading.rank == GIVEN or (outranks and not table.is_ours and not _tell_apart(own)):
        columns["name"] = [cell or name for cell, name in pairs]
        return differences > 0
    columns["name"] = [name or cell for cell, name in pairs]
    reader.dropped.add(column.label, 0 if table.is_ours else differences)
    return False


def _repeated_positions(table: Table, records: list[Record], reader: ValueReader) -> list[Column]:
    """The columns that give each point's position once more, and agree with it."""
    if table.is_ours:
        return [c for c in table.columns if c.heading.attribute in ("latitude", "longitude", "wkt")]
    if not any(record.position for record in records):
        return []
    options = replace(reader.options, crs=None, swap_axes=False)
    try:
        pairs = PositionFinder(table, options, Report(), is_projected=False).readable_pairs()
    except ReadError:
        return []
    latitudes, longitudes = zip(*(record.position or (nan, nan) for record in records), strict=True)
    for pair in pairs:
        for row in disagreements(pair, table.head, latitudes, longitudes):
            reader.report.add(
                catalogue.POINTS_DISAGREE,
                detail=table.place(table.head.numbers[row]),
                columns=pair.label,
            )
    return [column for pair in pairs for column in pair.columns]


def _report_missing(missing: list[Given], wanted: list[Given], report: Report) -> None:
    # Columns for a position are meant for another source of the same run.
    is_for_another = any(given.is_position for given in wanted)
    kind = catalogue.COLUMNS_FOR_ANOTHER_FILE if is_for_another else catalogue.COLUMNS_MISSING
    for given in missing:
        report.add(kind, detail=quote(given.column))
    if any(given.is_position and given not in missing for given in wanted):
        report.add(catalogue.COLUMNS_BESIDE_GEOMETRY)
