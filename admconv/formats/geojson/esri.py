"""The JSON that an ArcGIS server gives."""

from dataclasses import replace

from admconv.base.options import Options
from admconv.formats.geojson.objects import EsriRings, is_number
from admconv.lists import column_choices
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
    if any(given.is_position for given in column_choices(options.columns)):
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
        return EsriRings(type="Polygon", coordinates=value["rings"])
    return None


def _is_nested(value: object, depth: int) -> bool:
    if not (isinstance(value, list) and value):
        return False
    if depth == 1:
        return len(value) > 1 and is_number(value[0]) and is_number(value[1])
    return all(_is_nested(member, depth - 1) for member in value)
