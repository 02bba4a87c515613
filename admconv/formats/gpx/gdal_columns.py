"""GDAL and QGIS put the columns of a table in `ogr:` extensions, for the reader of lists."""

from admconv.base.options import Options
from admconv.formats.gpx.context import Context
from admconv.lists import FeatureReader, Record, Values, column_choices
from admconv.model import Line, Waypoint
from admconv.model.field_names import line_kind


def apply_columns(context: Context, options: Options) -> None:
    all_cells = [cells for _, cells in context.records]
    reader = FeatureReader(options, context.report, "GDAL extensions", all_cells=all_cells)
    # The reader of lists has already chosen between an item's name and a cell's.
    preferred = {"name", *(given.heading.attribute for given in column_choices(options.columns))}
    records = [_record(item, cells) for item, cells in context.records]
    for (item, _), values in zip(context.records, reader.read_records(records), strict=True):
        for attribute in _in_conflict(item, values, preferred):
            reader.drop(attribute)
            del values[attribute]
        reader.label(item, values)
        if isinstance(item, Waypoint) and values.get("kind") == "alarm":
            item.alarm_only = True


def _record(item: Waypoint | Line, cells: dict[str, str]) -> Record:
    position = (item.latitude, item.longitude) if isinstance(item, Waypoint) else None
    return Record(cells, item.name, position, has_points=position is not None)


def _in_conflict(item: Waypoint | Line, values: Values, preferred: set[str]) -> list[str]:
    """The attributes for which GPX's own elements say something else. Those stand."""
    conflicts = []
    for attribute, value in values.items():
        if attribute not in preferred and _own_value(item, attribute) not in (None, "", value):
            conflicts.append(attribute)
    return conflicts


def _own_value(item: Waypoint | Line, attribute: str) -> object:
    if attribute == "kind" and not isinstance(item, Waypoint):
        return line_kind(item)
    # These only stand in for the notes that it lacked.
    if attribute == "notes" and item.notes == item.description:
        return None
    return getattr(item, attribute, None)
