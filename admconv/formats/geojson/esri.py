"""The JSON that an ArcGIS server gives."""

from dataclasses import replace
from itertools import pairwise
from typing import Any

from admconv.base.options import Options
from admconv.formats.common.geometries import is_number
from admconv.lists.given import parse_columns
from admconv.model.features import Members

# What a layer says about how its features are stored.
LAYER_MEMBERS = ("fields", "fieldAliases", "geometryType", "spatialReference", "hasZ", "hasM")
# From here on, the codes are Esri's own.
_FIRST_OWN_CODE = 32768


def is_layer(value: Members) -> bool:
    return "features" in value and "geometryType" in value


def crs_of(value: object) -> str | None:
    """The first system that a layer, or a geometry in one, names."""
    if isinstance(value, list):
        return crs_of(value[0]) if value else None
    if not isinstance(value, dict):
        return None
    reference = value.get("spatialReference")
    if not isinstance(reference, dict):
        return next(filter(None, map(crs_of, value.values())), None)
    code = reference.get("latestWkid") or reference.get("wkid")
    if isinstance(code, int):
        return f"EPSG:{code}" if code < _FIRST_OWN_CODE else f"ESRI:{code}"
    return str(code or reference.get("wkt") or "") or None


def with_position_columns(titles: list[str] | None, options: Options) -> Options:
    """A point's geometry outranks attributes, which may be in another system."""
    if not {"geometry.x", "geometry.y"} <= set(titles or ()):
        return options
    if any(given.is_position for given in parse_columns(options.columns)):
        return options
    columns = filter(None, ("lon=geometry.x,lat=geometry.y", options.columns))
    return replace(options, columns=",".join(columns))


def as_geometry(value: object) -> Members | None:
    """Lines, areas and sets of points as GeoJSON."""
    if not isinstance(value, dict):
        return None
    if _is_nested(value.get("points"), 2):
        return {"type": "MultiPoint", "coordinates": value["points"]}
    if _is_nested(value.get("paths"), 3):
        return {"type": "MultiLineString", "coordinates": value["paths"]}
    if _is_nested(value.get("rings"), 3):
        return {"type": "MultiPolygon", "coordinates": _polygons(value["rings"])}
    return None


def _is_nested(value: object, depth: int) -> bool:
    if not (isinstance(value, list) and value):
        return False
    if depth == 1:
        return len(value) > 1 and is_number(value[0]) and is_number(value[1])
    return all(_is_nested(member, depth - 1) for member in value)


def _polygons(rings: list[Any]) -> list[list[Any]]:
    """A hole follows its outline, and runs the other way round."""
    polygons: list[list[Any]] = []
    first = _area(rings[0])
    for ring in rings:
        if _area(ring) * first < 0:
            polygons[-1].append(ring)
        else:
            polygons.append([ring])
    return polygons


def _area(ring: list[list[float]]) -> float:
    return sum((end[0] - start[0]) * (end[1] + start[1]) for start, end in pairwise(ring))
