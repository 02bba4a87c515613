"""The records of waypoints, alarms and route points, which may have been read as another kind."""

from collections.abc import Mapping, Sequence
from operator import attrgetter

from admconv.adm.reading.survey import PlaceKey, place_key
from admconv.adm.table.fields import CHART_NAME_ID, FIELDS, NAME_ID, RTE, WPT, SubfileKind
from admconv.adm.table.records import Columns, Records
from admconv.adm.table.value_types import TEXT
from admconv.model import NativePlace, Waypoint
from admconv.model.native import NativeFile

PLACE_VALUES = (
    "latitude",
    "longitude",
    "name",
    "notes",
    "symbol",
    "display",
    "time",
    "depth",
    "temperature",
    "street",
    "city",
    "proximity",
)

_USER_WAYPOINT, _ROUTE_ONLY = 0, 2
_NOTHING_KEPT: Mapping[int, bytes] = {}


def is_at_home(point: Waypoint, kind: SubfileKind, source: NativeFile | None) -> bool:
    """Whether the point was read from the very kind of table that it is written to."""
    native = point._native
    return bool(native and source and native.subfile.upper() == kind.name and source.fits(native))


def place_columns(points: Sequence[Waypoint]) -> Columns:
    return {name: list(map(attrgetter(name), points)) for name in PLACE_VALUES}


def place_records(
    points: Sequence[Waypoint], kind: SubfileKind, source: NativeFile | None
) -> Records:
    names = [point.name for point in points]
    chart_names = [""] * len(points) if kind is WPT else names.copy()
    kept = [_NOTHING_KEPT] * len(points)
    for index, point in enumerate(points):
        if point._native is None:
            continue
        if is_at_home(point, kind, source):
            kept[index] = point._native.kept
            names[index], chart_names[index] = _both_names(point.name, point._native)
        else:
            kept[index] = _spellings(point._native)
    return Records({**place_columns(points), "name": names, "chart_name": chart_names}, kept)


def route_point_records(
    points: Sequence[Waypoint], waypoints: set[PlaceKey], source: NativeFile | None
) -> Records:
    """A point is marked anew as a waypoint or not, unless it is what it was in its source."""
    records = place_records(points, RTE, source)
    names, displays = list(records.values["name"]), list(records.values["display"])
    kept = list(records.kept)
    classes: list[int | None] = [None] * len(points)
    route_only = classes.copy()
    for index, point in enumerate(points):
        is_waypoint, native = place_key(point) in waypoints, point._native
        if native and is_at_home(point, RTE, source):
            if native.was_waypoint == is_waypoint:
                continue
            kept[index] = {**_spellings(native), **native.kept}
        classes[index] = _USER_WAYPOINT if is_waypoint else _ROUTE_ONLY
        route_only[index] = int(not is_waypoint)
        names[index] = point.name
        displays[index] = point.display or ("SymbolAndName" if is_waypoint else "SymbolOnly")
    marks: Columns = {"class": classes, "route_only": route_only}
    return Records({**records.values, **marks, "name": names, "display": displays}, kept)


def _both_names(name: str, native: NativePlace) -> tuple[str, str]:
    """The name and the chart's name, as they were read unless the point was renamed."""
    own, on_chart = native.texts.get(NAME_ID, ""), native.texts.get(CHART_NAME_ID, "")
    if name == (own or on_chart):
        return own, on_chart
    return name, name if on_chart else ""


def _spellings(native: NativePlace) -> dict[int, bytes]:
    """Of the bytes kept, those that suit any table: texts in an encoding that is not ours."""
    spellings = {
        key: raw.partition(b"\0")[0]
        for key, raw in native.kept.items()
        if key in FIELDS and FIELDS[key].type is TEXT
    }
    name = spellings.get(NAME_ID if native.texts.get(NAME_ID) else CHART_NAME_ID)
    if name:
        spellings[NAME_ID] = spellings[CHART_NAME_ID] = name
    return spellings
