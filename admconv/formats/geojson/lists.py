"""Finds the places in JSON that is not GeoJSON."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from enum import IntEnum, auto
from itertools import islice
from typing import Any, NamedTuple

from admconv.base import catalogue
from admconv.base.errors import ReadError
from admconv.base.report import Report
from admconv.formats.geojson import esri
from admconv.formats.geojson.objects import GEOMETRY_TYPES, crs_of, is_geojson, type_of
from admconv.formats.geojson.tables import (
    Table,
    flattened,
    is_arrays,
    is_pair,
    of_arrays,
    of_records,
    take_titles,
)
from admconv.formats.geojson.wrapped import feature_name, unwrapped
from admconv.lists import names_positions
from admconv.model.features import Members

# How many of an array's members are asked what it holds.
_SAMPLE = 200
# Names of values that could change a position or a depth.
_WEIGHTY = re.compile(r"(?i)unit|datum|crs|srs|srid|epsg|proj")


class _Rank(IntEnum):
    """How likely it is that a part of the file is its places."""

    # It describes the file.
    LABEL = auto()
    # It says something of the places.
    VALUE = auto()
    # A list of which only the values can tell.
    UNNAMED = auto()
    # One place, which may be the middle of a map.
    SINGLE = auto()
    # A list whose names say so.
    NAMED = auto()


@dataclass(eq=False)
class _Found:
    path: str
    table: Table | None = None
    objects: list[Any] = field(default_factory=list)
    rank: _Rank = _Rank.NAMED

    def __len__(self) -> int:
        return len(self.table.rows if self.table else self.objects) or 1


class Contents(NamedTuple):
    tables: list[Table]
    objects: list[Any]
    crs: str | None


def find(members: list[Any], report: Report) -> Contents:
    """Tables and GeoJSON objects. The rest is reported."""
    whole = members[0] if len(members) == 1 and isinstance(members[0], dict) else members
    crs = crs_of(whole)
    found = [each for each in _search(whole, "") if not (crs and each.path.split(".")[0] == "crs")]
    best = max((each.rank for each in found), default=_Rank.LABEL)
    if best < _Rank.UNNAMED:
        if not (isinstance(whole, dict) and whole):
            raise ReadError("this is JSON, but not GeoJSON or a list of places", code="no-columns")
        return Contents([of_records([whole])], [], crs)
    chosen = [each for each in found if each.rank == best]
    if best == _Rank.UNNAMED:
        chosen = [max(chosen, key=len)]
    for each in sorted(set(found) - set(chosen), key=lambda each: each.path):
        kind = catalogue.LABELLING_MEMBERS if each.rank == _Rank.LABEL else catalogue.UNUSED_MEMBERS
        report.add_name(kind, each.path, len(each))
    tables = [each.table for each in chosen if each.table]
    objects = [member for each in chosen for member in each.objects]
    return Contents(tables, objects, crs or esri.crs_of(whole))


def _search(value: object, path: str) -> Iterator[_Found]:
    if isinstance(value, dict):
        yield from _in_object(value, path)
    elif isinstance(value, list) and any(isinstance(member, dict) for member in value):
        yield from _in_records([each for each in value if each is not None], path)
    elif is_arrays(value):
        yield _arrays(value, None, path)
    elif value not in (None, "", []):
        yield _Found(path, rank=_Rank.VALUE if _WEIGHTY.search(path) else _Rank.LABEL)


def _in_object(value: Members, path: str) -> Iterator[_Found]:
    if value.get("type") == "Topology":
        hint = "Convert it first, as with: ogr2ogr OUT.geojson IN.json"
        raise ReadError("this is TopoJSON, not GeoJSON", hint=hint, code="unknown-format")
    if is_geojson(value):
        yield _Found(path, objects=[value])
    elif _wraps_feature(value):
        yield _Found(path, objects=[_as_feature(value)])
    elif records := _from_columns(value) or _from_keyed(value):
        yield from _in_records(records, path)
    elif _has_position(value) and not any(map(_holds_places, value.values())):
        for found in _in_records([value], path):
            yield replace(found, rank=_Rank.SINGLE)
    else:
        yield from _in_wrapper(value, path)


def _in_wrapper(value: Members, path: str) -> Iterator[_Found]:
    rest = dict(value)
    for name, member in value.items():
        if is_arrays(member) and (titles := take_titles(rest, len(member[0]))):
            yield _arrays(rest.pop(name), titles, f"{path}.{name}".lstrip("."))
    is_esri = esri.is_layer(value)
    for name, member in rest.items():
        if not (is_esri and name in esri.LAYER_MEMBERS):
            yield from _search(member, f"{path}.{name}".lstrip("."))


def _in_records(members: list[Any], path: str) -> Iterator[_Found]:
    records = [each if isinstance(each, dict) else {"value": each} for each in members]
    if any(map(is_geojson, records)):
        yield _Found(path, objects=records)
    elif any(map(_geometry_name, records)) or any(map(_wraps_feature, records[:_SAMPLE])):
        yield _Found(path, objects=list(map(_as_feature, records)))
    elif any(map(_has_position, records[:_SAMPLE])):
        yield _Found(path, of_records(records))
    elif any(_holds_places(value) for record in records[:_SAMPLE] for value in record.values()):
        for found in _in_wrapper(_gathered(records), path):
            yield replace(found, rank=max(found.rank, _Rank.VALUE))
    else:
        yield _Found(path, of_records(records), rank=_Rank.UNNAMED)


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


def _arrays(rows: Any, titles: list[str] | None, path: str) -> _Found:
    table = of_arrays(rows, titles)
    return _Found(path, table, rank=_Rank.NAMED if table.names_positions else _Rank.UNNAMED)


def _geometry_name(record: Members) -> str | None:
    """The member that holds a record's own geometry, as GeoJSON or as Esri's lines and areas."""
    for name, value in record.items():
        if type_of(value) in GEOMETRY_TYPES and is_geojson(value):
            return name
    return "geometry" if esri.as_geometry(record.get("geometry")) else None


def _wraps_feature(record: Members) -> bool:
    """Whether its other values are about that Feature, as it holds no more places."""
    return feature_name(record) is not None and sum(map(_holds_places, record.values())) == 1


def _as_feature(record: Members) -> Members:
    if name := feature_name(record):
        return unwrapped(record, name)
    name = _geometry_name(record)
    geometry = esri.as_geometry(record[name]) or record[name] if name else None
    others = {key: value for key, value in record.items() if key != name}
    return {"type": "Feature", "geometry": geometry, "properties": flattened(others)}
