"""Objects that wrap a Feature and say what it is, as Signal K's waypoints and routes do."""

from admconv.formats.geojson.objects import is_geojson, type_of
from admconv.formats.geojson.tables import flattened
from admconv.model.features import Members


def feature_name(wrapper: Members) -> str | None:
    """The member that holds its only Feature."""
    names = [name for name, member in wrapper.items() if _is_feature(name, member)]
    return names[0] if len(names) == 1 else None


def _is_feature(name: str, member: object) -> bool:
    if not isinstance(member, dict) or not isinstance(member.get("properties") or {}, dict):
        return False
    if "type" in member:
        return type_of(member) == "Feature" and is_geojson(member)
    return name == "feature" and is_geojson(member.get("geometry"))


def unwrapped(wrapper: Members, name: str) -> Members:
    """The Feature, with the wrapper's values among its properties."""
    feature = {"type": "Feature", **wrapper[name]}
    properties = dict(feature.get("properties") or {})
    others = {key: value for key, value in wrapper.items() if key != name}
    for key, value in flattened(others).items():
        if key == "id" and feature.get("id") in (None, "", value):
            feature["id"] = value
        elif properties.get(key) in (None, "", value):
            properties[key] = value
        else:
            # As a member that nothing reads, it is reported.
            feature[f"outer {key}"] = value
    return feature | {"properties": properties}
