"""Finds the places in JSON that is not GeoJSON, and hands them to the reader of lists."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

from admconv.base.dropped import Dropped
from admconv.base.errors import ReadError
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats.geojson import esri
from admconv.formats.geojson.objects import GEOMETRY_TYPES, is_geojson, note_unread, type_of
from admconv.formats.geojson.tables import Table, flattened, is_pair, of_arrays, of_records
from admconv.lists.header_rows import names_positions
from admconv.lists.rows import read_grid
from admconv.model import KINDS, UserData
from admconv.model.features import Members

# How many of an array's members are asked what it holds.
_SAMPLE = 200
# How sure it is that something is the file's places: only its values can tell; it is one place,
# which may be the middle of a map; its names say that it is a list of them.
_UNNAMED, _SINGLE, _NAMED = range(3)


@dataclass(eq=False)
class _Found:
    """What may be the places: a table, or GeoJSON objects."""

    path: str
    table: Table | None = None
    objects: list[Any] = field(default_factory=list)
    evidence: int = _NAMED

    def __len__(self) -> int:
        return len(self.table.rows if self.table else self.objects)


def find(
    members: list[Any], options: Options, report: Report
) -> tuple[list[Table], list[Any], Options]:
    """The tables, the GeoJSON objects, and the options with the system that the file names."""
    labels, unread = Dropped(), Dropped()
    whole = members[0] if len(members) == 1 and isinstance(members[0], dict) else members
    found = list(_search(whole, "", labels))
    best = max((each.evidence for each in found), default=_UNNAMED)
    chosen = [each for each in found if each.evidence == best]
    if best == _UNNAMED:
        chosen = sorted(chosen, key=len)[-1:]
    if not chosen and isinstance(whole, dict) and whole:
        labels, chosen = Dropped(), [_Found("", of_records([whole]))]
    if not chosen:
        raise ReadError("this is JSON, but not GeoJSON or a list of places", code="no-columns")
    for each in sorted(set(found) - set(chosen), key=lambda each: each.path):
        unread.add(each.path, len(each))
    note_unread(labels, report)
    unread.report(report, "member-dropped", "values of unused members")
    tables = [each.table for each in chosen if each.table]
    objects = [member for each in chosen for member in each.objects]
    return tables, objects, replace(options, crs=options.crs or esri.crs_of(whole))


def _search(value: object, path: str, labels: Dropped) -> Iterator[_Found]:
    if isinstance(value, dict):
        yield from _in_object(value, path, labels)
    elif isinstance(value, list) and any(isinstance(member, dict) for member in value):
        yield from _in_records([each for each in value if each is not None], path, labels)
    elif _is_arrays(value):
        yield _arrays(value, None, path)
    elif value not in (None, "", []):
        labels.add(path)


def _in_object(value: Members, path: str, labels: Dropped) -> Iterator[_Found]:
    if is_geojson(value):
        yield _Found(path, objects=[value])
    elif records := _from_columns(value) or _from_keyed(value):
        yield from _in_records(records, path, labels)
    elif _has_position(value) and not any(map(_holds_places, value.values())):
        for found in _in_records([value], path, labels):
            yield replace(found, evidence=_SINGLE)
    else:
        yield from _in_wrapper(value, path, labels)


def _in_wrapper(value: Members, path: str, labels: Dropped) -> Iterator[_Found]:
    rest = dict(value)
    for name, member in value.items():
        if _is_arrays(member) and (titles := _take_titles(rest, len(member[0]))):
            yield _arrays(rest.pop(name), titles, f"{path}.{name}".lstrip("."))
    is_esri = esri.is_layer(value)
    for name, member in rest.items():
        if not (is_esri and name in esri.LAYER_MEMBERS):
            yield from _search(member, f"{path}.{name}".lstrip("."), labels)


def _in_records(members: list[Any], path: str, labels: Dropped) -> Iterator[_Found]:
    records = [each if isinstance(each, dict) else {"value": each} for each in members]
    if any(map(is_geojson, records)):
        yield _Found(path, objects=records)
    elif any(map(_geometry_name, records)):
        yield _Found(path, objects=list(map(_as_feature, records)))
    elif any(map(_has_position, records[:_SAMPLE])):
        yield _Found(path, of_records(records))
    elif any(_holds_places(value) for record in records[:_SAMPLE] for value in record.values()):
        yield from _in_wrapper(_gathered(records), path, labels)
    else:
        yield _Found(path, of_records(records), evidence=_UNNAMED)


def _has_position(record: Members) -> bool:
    cells = flattened(record)
    return names_positions(list(cells)) or any(is_pair(*cell) for cell in cells.items())


def _holds_places(value: object) -> bool:
    """Whether a list of places lies somewhere in it."""
    if isinstance(value, dict):
        records = [member for member in islice(value.values(), _SAMPLE) if isinstance(member, dict)]
        is_keyed = len(records) > 1 and all(map(_has_position, records))
        is_list = is_keyed or is_geojson(value) or _is_columns(value)
        return is_list or any(map(_holds_places, value.values()))
    if not isinstance(value, list):
        return False
    records = [member for member in value[:_SAMPLE] if isinstance(member, dict)]
    return any(_has_position(record) or _holds_places(record) for record in records)


def _gathered(groups: list[Members]) -> Members:
    """Groups, such as regions that each have their spots, as one group that has them all."""
    whole: dict[str, list[object]] = {}
    for group in groups:
        for name, value in group.items():
            whole.setdefault(name, []).extend(value if isinstance(value, list) else [value])
    return whole


def _is_columns(value: Members) -> bool:
    are_many = all(isinstance(column, list | dict) for column in value.values())
    return are_many and names_positions(list(value))


def _from_columns(value: Members) -> list[Members] | None:
    """`{"lat": [...], "lon": [...]}`, or with the objects by row number that pandas writes."""
    if not _is_columns(value):
        return None
    records: dict[object, Members] = {}
    for name, column in value.items():
        for row, cell in column.items() if isinstance(column, dict) else enumerate(column):
            records.setdefault(row, {})[name] = cell
    return list(records.values())


def _from_keyed(value: Members) -> list[Members] | None:
    """`{"Alpha": {"lat": ...}, "Bravo": ...}`. A key is a name, for a record that has none."""
    records = list(value.values())
    if not all(isinstance(record, dict) for record in records):
        return None
    sample = records[:_SAMPLE]
    if any(map(_holds_places, sample)) or not any(map(_has_position, sample)):
        return None
    return [{"id": key} | record for key, record in value.items()]


def _is_arrays(value: Any) -> bool:
    return bool(value) and isinstance(value, list) and all(isinstance(row, list) for row in value)


def _arrays(rows: Any, titles: list[str] | None, path: str) -> _Found:
    table = of_arrays(rows, titles)
    return _Found(path, table, evidence=_NAMED if table.names_positions else _UNNAMED)


def _take_titles(wrapper: Members, width: int) -> list[str] | None:
    """The header that stands beside an array of rows, with the units if they stand there too."""
    beside = {}
    for name, member in wrapper.items():
        if isinstance(member, list) and len(member) == width and not _is_arrays(member):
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


def _geometry_name(record: Members) -> str | None:
    """The member that holds a record's own geometry, as GeoJSON or as Esri's lines and areas."""
    for name, value in record.items():
        if type_of(value) in GEOMETRY_TYPES and is_geojson(value):
            return name
    return "geometry" if esri.as_geometry(record.get("geometry")) else None


def _as_feature(record: Members) -> Members:
    name = _geometry_name(record)
    geometry = esri.as_geometry(record[name]) or record[name] if name else None
    others = {key: value for key, value in record.items() if key != name}
    return {"type": "Feature", "geometry": geometry, "properties": flattened(others)}


def read_table(table: Table, options: Options, report: Report) -> UserData:
    data = read_grid(table.grid(), esri.with_position_columns(table.titles, options), report)
    unread = Dropped()
    for name in table.unread:
        unread.add(name)
    unread.report(report, "property-dropped", "nested values")
    if table.doubt and not options.swap_axes:
        message = f"{table.doubt}; if they are the other way round, use --swap-axes"
        report.warn("axes-assumed", message, count=None)
    return data


def add_tables(tables: list[Table], data: UserData, options: Options, report: Report) -> None:
    for table in tables:
        try:
            more = read_table(table, options, report)
        except ReadError as error:
            if error.code == "no-columns" and not options.columns:
                error.cause = f"this is JSON, but not GeoJSON, and {error.cause}"
            raise
        for kind in KINDS:
            getattr(data, kind).extend(getattr(more, kind))
