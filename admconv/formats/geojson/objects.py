"""Takes GeoJSON's objects apart, and counts the members that nothing reads."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from admconv.base import catalogue
from admconv.base.errors import ReadError, quote
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.lists import Geometry
from admconv.model import Track
from admconv.model.features import Members
from admconv.text.positions import PositionReader, refuse_or_skip

GEOMETRY_TYPES = (
    "Point",
    "MultiPoint",
    "LineString",
    "MultiLineString",
    "Polygon",
    "MultiPolygon",
    "GeometryCollection",
)
# By their names in small letters, as some programs write them.
TYPES = {name.lower(): name for name in (*GEOMETRY_TYPES, "Feature", "FeatureCollection")}

# A box only repeats the positions, and the rest is how a program draws or stores them.
_NO_DATA = frozenset(("type", "crs", "bbox", "style", "geometry_name", "tippecanoe"))
_OF_COLLECTION = _NO_DATA | {"features"}
_OF_FEATURE = _NO_DATA | {"id", "geometry", "properties"}
_OF_GEOMETRY = _NO_DATA | {"coordinates"}
_OF_GEOMETRIES = _NO_DATA | {"geometries"}
_EMPTY: tuple[object, ...] = (None, "", [], {})


class EsriRings(dict[str, Any]):
    """A Polygon whose rings may be several outlines, each with its holes."""


@dataclass(slots=True)
class Feature:
    place: str
    properties: Members
    geometry: object
    id: object
    crs: str | None
    # The name of its collection.
    layer: object

    @property
    def textual_id(self) -> str:
        return self.id if isinstance(self.id, str) and any(map(str.isalpha, self.id)) else ""


def top_members(documents: list[Any]) -> list[Any]:
    """A file's values, with one that is an array as its members."""
    if len(documents) > 1 and not any(map(_holds_objects, documents)):
        return documents
    members = []
    for document in documents:
        members += document if isinstance(document, list) else [document]
    return members


def _holds_objects(value: object) -> bool:
    return isinstance(value, list) and any(isinstance(member, dict) for member in value)


def type_of(member: object) -> str | None:
    """As the standard spells it."""
    return TYPES.get(str(member.get("type")).lower()) if isinstance(member, dict) else None


def is_geojson(member: Any) -> bool:
    """A record may have a `type` too, and it may be `Point`."""
    kind = type_of(member)
    parts = {"features", "geometry", "properties", "coordinates", "geometries"}
    return kind is not None and (member.keys() <= _NO_DATA or not parts.isdisjoint(member))


def is_number(value: object) -> bool:
    return type(value) in (float, int)


class Objects:
    def __init__(self, options: Options, report: Report) -> None:
        self.options = options
        self.report = report
        self._readers: dict[str | None, PositionReader] = {}
        self._count = 0

    def features(self, members: list[Any], crs: str | None) -> list[Feature]:
        return list(self._features(members, crs, None))

    def _features(self, members: list[Any], crs: str | None, layer: object) -> Iterator[Feature]:
        for member in members:
            if type_of(member) == "FeatureCollection":
                _count_others(member, _OF_COLLECTION, catalogue.LABELLING_MEMBERS, self.report)
                features = _listed(member.get("features"), '"features"')
                yield from self._features(features, crs_of(member) or crs, member.get("name"))
                continue
            self._count += 1
            place = f"feature {self._count}"
            try:
                yield self._feature(member, place, crs, layer)
            except ReadError as error:
                self._refuse(error, place)

    def _feature(self, member: Any, place: str, crs: str | None, layer: object) -> Feature:
        if _known_type(member) != "Feature":
            return Feature(place, {}, member, None, crs, layer)
        _count_others(member, _OF_FEATURE, catalogue.UNUSED_MEMBERS, self.report)
        properties = member.get("properties") or {}
        if not isinstance(properties, dict):
            raise ReadError(f'"properties" must be an object, not {quote(properties)}')
        crs = crs_of(member) or crs
        return Feature(place, properties, member.get("geometry"), member.get("id"), crs, layer)

    def geometry(self, feature: Feature) -> Geometry:
        geometry = Geometry()
        if feature.geometry is not None:
            self._add(feature.geometry, geometry, feature.crs, feature.place)
        return geometry

    def _add(self, member: Any, geometry: Geometry, crs: str | None, place: str) -> None:
        crs = crs_of(member) or crs
        if crs not in self._readers:
            self._readers[crs] = PositionReader(self.options, self.report, crs)
        inner = []
        try:
            if _known_type(member) == "GeometryCollection":
                _count_others(member, _OF_GEOMETRIES, catalogue.UNUSED_MEMBERS, self.report)
                inner = _listed(member.get("geometries"), '"geometries"')
            else:
                _count_others(member, _OF_GEOMETRY, catalogue.UNUSED_MEMBERS, self.report)
                self._add_coordinates(member, geometry, self._readers[crs], place)
        except ReadError as error:
            self._refuse(error, place)
        for each in inner:
            self._add(each, geometry, crs, place)

    def _add_coordinates(
        self, member: Members, geometry: Geometry, positions: PositionReader, place: str
    ) -> None:
        def points(coordinates: object) -> Track:
            listed = _listed(coordinates, "coordinates")
            self._count_extra_coordinates(listed)
            return Geometry.part_of(listed, positions, place)

        if isinstance(member, EsriRings):
            geometry.add_rings(list(map(points, member["coordinates"])))
            return
        kind = _known_type(member)
        if kind not in GEOMETRY_TYPES:
            raise ReadError(f"a {kind} stands where a geometry should")
        coordinates = _listed(member.get("coordinates"), '"coordinates"')
        shapes = coordinates if kind.startswith("Multi") or not coordinates else [coordinates]
        if kind.endswith("Point") and shapes:
            geometry.points.append(points(shapes))
        elif kind.endswith("LineString"):
            geometry.lines += map(points, shapes)
        else:
            for rings in shapes:
                geometry.polygons.append([points(ring) for ring in _listed(rings, "a polygon")])

    def _count_extra_coordinates(self, positions: list[Any]) -> None:
        for position in positions:
            if type(position) is list and len(position) > 2:
                if position[2] is not None and not is_number(position[2]):
                    self.report.add_name(catalogue.UNUSED_MEMBERS, "third coordinate")
                if len(position) > 3 and any(value is not None for value in position[3:]):
                    self.report.add_name(catalogue.UNUSED_MEMBERS, "fourth coordinate")

    def _refuse(self, error: ReadError, place: str) -> None:
        refuse_or_skip(error, place, catalogue.BAD_FEATURES, self.options, self.report)


def _known_type(member: Any) -> str:
    if kind := type_of(member):
        return kind
    if isinstance(member, dict) and "type" in member:
        raise ReadError(f"{quote(member['type'])} is not a GeoJSON type")
    raise ReadError('this is JSON, but not GeoJSON: an object lacks its "type"')


def _listed(value: object, what: str) -> list[Any]:
    if not isinstance(value, list):
        raise ReadError(f"{what} must be a list, not {quote(value)}")
    return value


def _count_others(
    member: Members, known: frozenset[str], kind: catalogue.NoticeKind, report: Report
) -> None:
    for name, value in member.items():
        if name not in known and value not in _EMPTY:
            report.add_name(kind, name)


def crs_of(member: object) -> str | None:
    """By name, code or link, as GeoJSON had it before RFC 7946. A link is never followed."""
    crs = member.get("crs") if isinstance(member, dict) else None
    details = crs.get("properties", crs) if isinstance(crs, dict) else crs
    if isinstance(details, dict):
        names = (details.get(name) for name in ("name", "code", "urn", "href"))
        details = next(filter(None, names), details)
    return str(details) if details else None
