"""Reads GeoJSON: collections, bare features and bare geometries. Other JSON is a list."""

import re
from dataclasses import dataclass, replace
from typing import BinaryIO

from admconv.base import catalogue
from admconv.base.errors import ReadError
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats import READING_OPTIONS
from admconv.formats.common.charts import object_class, take_chart_symbol
from admconv.formats.geojson import lists
from admconv.formats.geojson.document import load_documents
from admconv.formats.geojson.objects import Feature, Objects, is_geojson, top_members
from admconv.formats.geojson.point_values import take_point_values
from admconv.formats.geojson.restore import restore_shapes
from admconv.formats.geojson.tables import Table, of_records
from admconv.formats.unused_options import report_unused_options
from admconv.lists import FeatureReader, Geometry, Record, Values
from admconv.model import KINDS, UserData
from admconv.model.colors import parse_color, to_rgb
from admconv.model.features import Members

_FOR_LISTS_ONLY = {"assume_hemisphere", "assume_coordinates", "rows_as"}
_PRESENTATION = re.compile(
    r"stroke-.*|fill|fill-opacity|marker-(color|size)|style(Url|Hash|MapHash)|_gpxType"
)


@dataclass(slots=True)
class _Read:
    """A feature with its geometry read, and the properties that are left."""

    feature: Feature
    geometry: Geometry
    cells: Members
    # For an object of a chart.
    symbol: str


def read(stream: BinaryIO, options: Options, report: Report) -> UserData:
    members = top_members(load_documents(stream, report))
    contents = lists.Contents([], members, None)
    if members and not any(map(is_geojson, members)):
        contents = lists.find(members, report)
    objects = Objects(options, report)
    features = objects.features(contents.objects, contents.crs)
    data = _read_as_list(features, objects)
    if data is None:
        data = _read_features(features, objects)
        if not contents.tables:
            report_unused_options("geojson", {*READING_OPTIONS} - _FOR_LISTS_ONLY, options, report)
    for table in contents.tables:
        more = _read_table(table, replace(options, crs=options.crs or contents.crs), report)
        for kind in KINDS:
            getattr(data, kind).extend(getattr(more, kind))
    return data


def _read_table(table: Table, options: Options, report: Report) -> UserData:
    try:
        return table.read(options, report)
    except ReadError as error:
        if error.code == "no-columns" and not options.columns:
            error.cause = f"this is JSON, but not GeoJSON, and {error.cause}"
        raise


def _read_as_list(features: list[Feature], objects: Objects) -> UserData | None:
    """A GIS makes features with no geometry of a table whose positions it was not told of."""
    if not features or any(feature.geometry is not None for feature in features):
        return None
    records = [{**feature.properties, "feature id": feature.textual_id} for feature in features]
    options = replace(objects.options, crs=objects.options.crs or features[0].crs)
    trial = Report()
    try:
        data = of_records(records).read(options, trial)
    except ReadError as error:
        if error.code == "no-columns" and not options.columns:
            return None
        raise
    objects.report.extend(trial.notices)
    numbered = [
        feature for feature in features if feature.id is not None and not feature.textual_id
    ]
    objects.report.add_name(catalogue.LABELLING_MEMBERS, "id", len(numbered))
    return data


def _read_features(features: list[Feature], objects: Objects) -> UserData:
    if not features:
        return UserData()
    options, report = objects.options, objects.report
    reader = FeatureReader(
        options, report, "properties", all_cells=[f.properties for f in features]
    )
    read = [_read_feature(feature, objects, reader) for feature in features]
    records = [
        Record(each.cells, position=each.geometry.only_point, has_points=bool(each.geometry.points))
        for each in read
    ]
    for each, values in zip(read, reader.read_records(records), strict=True):
        _name_by_id(each.feature, values, report)
        _restyle(each.cells.get("stroke"), values)
        if each.geometry.points and each.symbol:
            values["symbol"] = values.get("symbol") or each.symbol
        reader.add(each.geometry, values, each.feature.place)
    return reader.finish()


def _read_feature(feature: Feature, objects: Objects, reader: FeatureReader) -> _Read:
    cells = {
        name: value
        for name, value in feature.properties.items()
        if not _PRESENTATION.fullmatch(name)
    }
    geometry = objects.geometry(feature)
    if object_class(cells, feature.layer) == "SOUNDG":
        for points in geometry.points:
            points.depths, points.elevations = points.elevations, points.depths
            reader.report.add(catalogue.SOUNDINGS, count=len(points))
    geometry.drop_zero_heights()
    take_point_values(cells, geometry, reader)
    if reader.options.salvage:
        geometry.drop_gaps()
    if geometry.lines or geometry.polygons:
        restore_shapes(cells, geometry)
    symbol = take_chart_symbol(cells, feature.layer, reader)
    return _Read(feature, geometry, cells, symbol)


def _name_by_id(feature: Feature, values: Values, report: Report) -> None:
    # The points of our lines are exact as they are, with a name or without.
    is_in_line = str(values.get("kind")).endswith("_point")
    if feature.textual_id and not values.get("name") and not is_in_line:
        values["name"] = feature.textual_id
    elif feature.id not in (None, values.get("name")):
        report.add_name(catalogue.LABELLING_MEMBERS, "id")


def _restyle(stroke: object, values: Values) -> None:
    """The user may have given one of our lines another colour."""
    color = parse_color(str(stroke)) if stroke and "kind" in values else ""
    if color and to_rgb(color, "") != to_rgb(values.get("color", ""), ""):
        values["color"] = color
