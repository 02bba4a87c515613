"""Finds the places in JSON that is not GeoJSON, such as a web service's answer, and reads lists.

The file is divided into branches, each ranked by how surely it holds places. Those of the best rank
are read, and the others are reported. Records that have a geometry are made into GeoJSON Features.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import IntEnum, auto
from itertools import islice
from typing import Any, NamedTuple

from admconv.base import catalogue
from admconv.base.errors import ReadError
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats.geojson.document import (
    GEOMETRY_TYPES,
    crs_of,
    has_objects,
    is_geojson,
    is_number,
    type_of,
)
from admconv.lists import (
    Grid,
    column_choices,
    names_positions,
    read_grid,
    refuse_if_most_are_left_out,
)
from admconv.model import UserData
from admconv.model.features import Members

# So many of an array's first members show what it holds.
_SAMPLE = 200
# Names of values that could change a position or a depth.
_AFFECTS_PLACES = re.compile(r"(?i)unit|datum|crs|srs|srid|epsg|proj")
# Objects that hold a record's own values, so that their names add nothing.
_CONTAINERS = ("attributes", "properties", "fields", "tags")
# Names of a pair of coordinates: `latlng`, `lon_lat`, and `location`, which tells no order.
_LATITUDE_FIRST = re.compile(r"(?i)lat\w*?[\W_]?(lon|lng)")
_LONGITUDE_FIRST = re.compile(r"(?i)(lon|lng)\w*?[\W_]?lat|xy")
_PAIR = re.compile(r"(?i)coord|pos|loc|point|geo|cent")
# What a layer of an ArcGIS server says about how its features are stored.
_ESRI_MEMBERS = ("fields", "fieldAliases", "geometryType", "spatialReference", "hasZ", "hasM")
# Below this, Esri's codes for reference systems are EPSG's.
_FIRST_ESRI_CODE = 32768


class _Rank(IntEnum):
    """How surely a branch holds the file's places, from least to most."""

    # A value that describes the file. Dropping it is only a note.
    LABEL = auto()
    # A value that says something about the places.
    VALUE = auto()
    # A list with no title for a position, whose values may still show one.
    UNTITLED_LIST = auto()
    # One place, which may be only the middle of a map.
    ONE_PLACE = auto()
    # GeoJSON, or a list with titles for its positions.
    PLACES = auto()


class Branch(NamedTuple):
    """A part of the file: a list, GeoJSON objects, or a value that is neither."""

    # The names that lead to it, such as `result.items`.
    path: str
    rank: _Rank
    # A list's records, or its arrays of values.
    rows: Sequence[Any] = ()
    # The header of such arrays, if it stands beside them.
    titles: list[str] | None = None
    objects: Sequence[Any] = ()

    @property
    def size(self) -> int:
        return len(self.rows or self.objects) or 1


class EsriGeometry(NamedTuple):
    """Esri's sets of points, lines or rings. Unlike GeoJSON, it does not say which are holes."""

    point_sets: Sequence[Any] = ()
    paths: Sequence[Any] = ()
    rings: Sequence[Any] = ()


def find_places(
    values: list[Any], options: Options, report: Report
) -> tuple[list[Any], list[Branch], str | None]:
    """Return a file's GeoJSON objects, its lists and its reference system. Report all else."""
    if not values or any(map(is_geojson, values)):
        return values, [], None
    root = values[0] if len(values) == 1 and isinstance(values[0], dict) else values
    crs = crs_of(root)
    branches = [b for b in _branches(root, "") if not (crs and b.path.split(".")[0] == "crs")]
    best = max((branch.rank for branch in branches), default=_Rank.LABEL)
    if best < _Rank.UNTITLED_LIST:
        if not (isinstance(root, dict) and root):
            raise ReadError("this is JSON, but not GeoJSON or a list of places", code="no-columns")
        return [], [Branch("", best, [root])], crs
    chosen = [branch for branch in branches if branch.rank == best]
    others = [branch for branch in branches if branch.rank != best]
    if best == _Rank.UNTITLED_LIST:
        chosen.sort(key=lambda branch: branch.size, reverse=True)
        chosen, others = chosen[:1], others + chosen[1:]
    for branch in sorted(others, key=lambda branch: branch.path):
        kind = catalogue.UNUSED_MEMBERS
        if branch.rank == _Rank.LABEL:
            kind = catalogue.LABELLING_MEMBERS
        elif branch.rank == _Rank.ONE_PLACE:
            kind = catalogue.PLACES_IN_OTHER_PARTS
        report.add_name(kind, branch.path, branch.size)
    single_places = sum(branch.rank == _Rank.ONE_PLACE for branch in others)
    refuse_if_most_are_left_out(single_places, sum(branch.size for branch in chosen), options)
    objects = [value for branch in chosen for value in branch.objects]
    return objects, [branch for branch in chosen if branch.rows], crs or _esri_crs(root)


# Dividing the file into branches


def _branches(value: Any, path: str) -> Iterator[Branch]:
    """Yield the branches of any JSON value. An empty one has none."""
    if isinstance(value, dict):
        yield from _branches_of_object(value, path)
    elif has_objects(value):
        yield from _branches_of_array([member for member in value if member is not None], path)
    elif _is_rows(value):
        has_header = names_positions([cell for cell in value[0] if isinstance(cell, str)])
        yield Branch(path, _Rank.PLACES if has_header else _Rank.UNTITLED_LIST, value)
    elif value not in (None, "", []):
        yield Branch(path, _Rank.VALUE if _AFFECTS_PLACES.search(path) else _Rank.LABEL)


def _branches_of_object(value: Members, path: str) -> Iterator[Branch]:
    """Yield an object as one branch if it is GeoJSON, a list or a place, and else its members'."""
    if value.get("type") == "Topology":
        hint = "Convert it first, as with: ogr2ogr OUT.geojson IN.json"
        raise ReadError("this is TopoJSON, not GeoJSON", hint=hint, code="unknown-format")
    if is_geojson(value):
        yield Branch(path, _Rank.PLACES, objects=[value])
    elif _wraps_feature(value):
        yield Branch(path, _Rank.PLACES, objects=[_as_feature(value)])
    elif records := _records_of_columns(value) or _records_by_key(value):
        yield from _branches_of_array(records, path)
    elif _has_position(value) and not any(map(_holds_places, value.values())):
        for branch in _branches_of_array([value], path):
            yield branch._replace(rank=_Rank.ONE_PLACE)
    else:
        yield from _branches_of_members(value, path)


def _branches_of_members(value: Members, path: str) -> Iterator[Branch]:
    """Yield the branches of each member of an object. Rows and the header beside them are one."""
    rest = dict(value)
    for name, member in value.items():
        titles = _take_titles(rest, len(member[0])) if _is_rows(member) else None
        if titles:
            rank = _Rank.PLACES if names_positions(titles) else _Rank.UNTITLED_LIST
            yield Branch(f"{path}.{name}".lstrip("."), rank, rest.pop(name), titles)
    is_esri_layer = "features" in value and "geometryType" in value
    for name, member in rest.items():
        if not (is_esri_layer and name in _ESRI_MEMBERS):
            yield from _branches(member, f"{path}.{name}".lstrip("."))


def _branches_of_array(members: list[Any], path: str) -> Iterator[Branch]:
    """Yield an array of objects as one branch, unless they are groups that each hold places."""
    records = [member if isinstance(member, dict) else {"value": member} for member in members]
    sample = records[:_SAMPLE]
    if any(map(is_geojson, records)):
        yield Branch(path, _Rank.PLACES, objects=records)
    elif any(map(_geometry_name, records)) or any(map(_wraps_feature, sample)):
        yield Branch(path, _Rank.PLACES, objects=list(map(_as_feature, records)))
    elif any(map(_has_position, sample)):
        yield Branch(path, _Rank.PLACES, records)
    elif any(_holds_places(value) for record in sample for value in record.values()):
        for branch in _branches_of_members(_joined(records), path):
            yield branch._replace(rank=max(branch.rank, _Rank.VALUE))
    else:
        yield Branch(path, _Rank.UNTITLED_LIST, records)


def _has_position(record: Members) -> bool:
    """Say whether a record has a latitude and a longitude, by their names or as a pair."""
    cells = _flattened(record)
    return names_positions(list(cells)) or any(_is_pair(*cell) for cell in cells.items())


def _has_own_position(record: Members) -> bool:
    return names_positions(
        [name for name, value in record.items() if not isinstance(value, dict | list)]
    )


def _holds_places(value: object) -> bool:
    """Say whether GeoJSON or a list of places lies somewhere in a value."""
    if isinstance(value, dict):
        records = [member for member in islice(value.values(), _SAMPLE) if isinstance(member, dict)]
        is_keyed = len(records) > 1 and all(map(_has_position, records))
        is_list = is_keyed or is_geojson(value) or _is_columns(value)
        return is_list or any(map(_holds_places, value.values()))
    if not isinstance(value, list):
        return False
    records = [member for member in value[:_SAMPLE] if isinstance(member, dict)]
    return any(_has_position(record) or _holds_places(record) for record in records)


# The layouts of a list


def _joined(groups: list[Members]) -> Members:
    """Return groups as one: `[{"spots": [a]}, {"spots": [b]}]` gives `{"spots": [a, b]}`."""
    joined: dict[str, list[object]] = {}
    for group in groups:
        for name, value in group.items():
            joined.setdefault(name, []).extend(value if isinstance(value, list) else [value])
    return joined


def _is_columns(value: Members) -> bool:
    """Say whether an object is `{"lat": [...], "lon": [...]}`, or pandas's `{"lat": {"0": ...`."""
    are_columns = all(isinstance(column, list | dict) for column in value.values())
    return are_columns and names_positions(list(value))


def _records_of_columns(value: Members) -> list[Members]:
    """Return a record for each row of an object of columns, and none for any other object."""
    if not _is_columns(value):
        return []
    records: dict[object, Members] = {}
    for name, column in value.items():
        cells = column.items() if isinstance(column, dict) else enumerate(column)
        for row, cell in cells:
            records.setdefault(row, {})[name] = cell
    return list(records.values())


def _records_by_key(value: Members) -> list[Members]:
    """Return the records of `{"Alpha": {"lat": ...}, ...}` with their keys as `id`, or none."""
    records = list(value.values())
    if not all(isinstance(record, dict) for record in records):
        return []
    sample = records[:_SAMPLE]
    # A place may hold others, such as its earlier positions. A mere group has none of its own.
    is_group = any(_holds_places(record) and not _has_own_position(record) for record in sample)
    if (
        is_group
        or not any(map(_has_position, sample))
        or (len(sample) < 2 and _holds_places(sample[0]))
    ):
        return []
    return [{"id": key} | record for key, record in value.items()]


def _is_rows(value: Any) -> bool:
    return bool(value) and isinstance(value, list) and all(isinstance(row, list) for row in value)


def _take_titles(members: Members, width: int) -> list[str] | None:
    """Remove and return the member that is a header for rows of this width, if there is one.

    Another such as `"columnUnits": [null, "ft"]` adds its units to the titles: `depth (ft)`.
    """
    arrays = {
        name: list(map(_title, member))
        for name, member in members.items()
        if isinstance(member, list) and len(member) == width and not _is_rows(member)
    }
    header = next((name for name, titles in arrays.items() if names_positions(titles)), None)
    if header is None:
        return None
    del members[header]
    units = next((texts for name, texts in arrays.items() if "unit" in name.lower()), [""] * width)
    return [
        f"{title} ({unit})" if unit and title.lower() not in ("latitude", "longitude") else title
        for title, unit in zip(arrays[header], units, strict=True)
    ]


def _title(column: object) -> str:
    """Return the title of a column that a header gives as `"depth"` or as `{"name": "depth"}`."""
    if isinstance(column, dict):
        column = column.get("name") or column.get("id")
    return column if isinstance(column, str) else ""


# Reading a list


def read_list(branch: Branch, options: Options, report: Report) -> UserData:
    """Read the rows of a branch that `find_places` chose."""
    try:
        if isinstance(branch.rows[0], dict):
            return read_records(branch.rows, options, report)
        return _read_grid(Grid.of_arrays(branch.rows, branch.titles, report), options, report)
    except ReadError as error:
        if error.code == "no-columns" and not options.columns:
            error.cause = f"this is JSON, but not GeoJSON, and {error.cause}"
        raise


def read_records(records: Sequence[Members], options: Options, report: Report) -> UserData:
    """Read objects as the rows of a list, with a column for each value however deep it lies."""
    rows = list(map(_flattened, records))
    titles = list(dict.fromkeys(name for row in rows for name in row))
    if not names_positions(titles):
        _split_pairs(rows, titles, options, report)
    return _read_grid(Grid.of_records(rows, report), options, report)


def _read_grid(grid: Grid, options: Options, report: Report) -> UserData:
    """Read a grid. Esri's `geometry.x` and `.y` outrank columns that may be in another system."""
    has_esri_points = {"geometry.x", "geometry.y"} <= set(grid.titles or ())
    if has_esri_points and not any(c.is_position for c in column_choices(options.columns)):
        columns = filter(None, ("lon=geometry.x,lat=geometry.y", options.columns))
        options = replace(options, columns=",".join(columns))
    return read_grid(grid, options, report)


def _flattened(record: Members, prefix: str = "") -> Members:
    """Return a record with no objects in it: `{"site": {"lat": 1}}` gives `{"site.lat": 1}`."""
    cells: Members = {}
    for name, value in record.items():
        if not isinstance(value, dict):
            cells[prefix + name] = value
        elif name in _CONTAINERS and record.keys().isdisjoint(value) and not prefix:
            cells |= _flattened(value)
        else:
            cells |= _flattened(value, f"{prefix}{name}.")
    return cells


def _is_pair(title: str, value: object) -> bool:
    """Say whether a member is a position as a bare array: `"coordinates": [-82.9, 27.5]`."""
    if not (isinstance(value, list) and len(value) in (2, 3) and all(map(is_number, value))):
        return False
    return any(words.search(title) for words in (_PAIR, _LATITUDE_FIRST, _LONGITUDE_FIRST))


def _split_pairs(rows: list[Members], titles: list[str], options: Options, report: Report) -> None:
    """Replace the first column of pairs with a latitude, a longitude and any elevation."""
    for title in titles:
        pairs = [row[title] for row in rows if row.get(title)]
        if pairs and all(_is_pair(title, pair) for pair in pairs):
            axes = [*_axes(title, pairs, options, report), "elevation"]
            for row in rows:
                row.update(zip(axes, row.pop(title, None) or (), strict=False))
            return


def _axes(title: str, pairs: list[Any], options: Options, report: Report) -> tuple[str, str]:
    """Return the order of the axes in pairs, by their title or else by a value beyond 90°.

    If neither tells, it warns and takes the usual order: longitude first only in `coordinates`.
    """
    latitude_first, longitude_first = ("latitude", "longitude"), ("longitude", "latitude")
    if _LATITUDE_FIRST.search(title):
        return latitude_first
    if _LONGITUDE_FIRST.search(title) or any(abs(pair[0]) > 90 for pair in pairs):
        return longitude_first
    if not all(abs(pair[1]) <= 90 for pair in pairs):
        return latitude_first
    first, second = longitude_first if "coord" in title.lower() else latitude_first
    if not options.swap_axes:
        report.add(catalogue.AXES_ASSUMED, title=title, first=first, second=second)
    return first, second


# Records that have a geometry, or that wrap a Feature as Signal K's waypoints and routes do


def _as_feature(record: Members) -> Members:
    """Return a record's geometry or Feature as a Feature, with its other values as properties."""
    if name := _feature_name(record):
        return _with_outer_values(record[name], _cells_beside(name, record))
    name = _geometry_name(record)
    geometry = record[name] if name else None
    return {
        "type": "Feature",
        "geometry": _esri_geometry(geometry) or geometry,
        "properties": _cells_beside(name, record),
    }


def _cells_beside(name: str | None, record: Members) -> Members:
    return _flattened({key: value for key, value in record.items() if key != name})


def _geometry_name(record: Members) -> str | None:
    """Return the name of the member that is a record's geometry, in GeoJSON's form or Esri's."""
    for name, value in record.items():
        if type_of(value) in GEOMETRY_TYPES and is_geojson(value):
            return name
    return "geometry" if _esri_geometry(record.get("geometry")) else None


def _wraps_feature(record: Members) -> bool:
    """Say whether a record holds one Feature and no other places, so that it describes that."""
    return _feature_name(record) is not None and sum(map(_holds_places, record.values())) == 1


def _feature_name(record: Members) -> str | None:
    """Return the name of the member that is a Feature, if a record has exactly one."""
    names = [name for name, value in record.items() if _is_feature(name, value)]
    return names[0] if len(names) == 1 else None


def _is_feature(name: str, value: object) -> bool:
    """Say whether a member is a Feature. One that is called `feature` may lack its type."""
    if not isinstance(value, dict) or not isinstance(value.get("properties") or {}, dict):
        return False
    if "type" in value:
        return type_of(value) == "Feature" and is_geojson(value)
    return name == "feature" and is_geojson(value.get("geometry"))


def _with_outer_values(feature: Members, cells: Members) -> Members:
    """Return a Feature with the values of the record around it among its properties."""
    properties = dict(feature.get("properties") or {})
    feature = {"type": "Feature", **feature, "properties": properties}
    for name, value in cells.items():
        if name == "id" and feature.get("id") in (None, "", value):
            feature["id"] = value
        elif properties.get(name) in (None, "", value):
            properties[name] = value
        else:
            # The Feature's own value wins. Nothing reads this member, so it gets reported.
            feature[f"outer {name}"] = value
    return feature


# The answers of an ArcGIS server


def _esri_geometry(value: object) -> EsriGeometry | None:
    """Return the geometry in `{"points": ...}`, `{"paths": ...}` or `{"rings": ...}`, or None."""
    if not isinstance(value, dict):
        return None
    if _is_coordinates(value.get("points"), depth=2):
        return EsriGeometry(point_sets=[value["points"]])
    if _is_coordinates(value.get("paths"), depth=3):
        return EsriGeometry(paths=value["paths"])
    if _is_coordinates(value.get("rings"), depth=3):
        return EsriGeometry(rings=value["rings"])
    return None


def _is_coordinates(value: object, depth: int) -> bool:
    """Say whether a value is arrays of this depth, none empty, with positions as the innermost."""
    if not (isinstance(value, list) and value):
        return False
    if depth == 1:
        return len(value) > 1 and is_number(value[0]) and is_number(value[1])
    return all(_is_coordinates(member, depth - 1) for member in value)


def _esri_crs(value: object) -> str | None:
    """Return the reference system of the first `spatialReference` in a layer or its geometries."""
    if isinstance(value, list):
        return _esri_crs(value[0]) if value else None
    if not isinstance(value, dict):
        return None
    reference = value.get("spatialReference")
    if not isinstance(reference, dict):
        return next(filter(None, map(_esri_crs, value.values())), None)
    code = reference.get("latestWkid") or reference.get("wkid")
    if isinstance(code, int):
        return f"EPSG:{code}" if code < _FIRST_ESRI_CODE else f"ESRI:{code}"
    return str(code or reference.get("wkt") or "") or None
