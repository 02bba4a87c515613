"""What breaks the standard in a file that can be read, as the geojson library finds it."""

from collections.abc import Iterator
from typing import Any, BinaryIO

import geojson

from admconv.base import catalogue
from admconv.base.report import Report
from admconv.formats.geojson import ALL_DECIMALS
from admconv.formats.geojson.document import load_documents
from admconv.formats.geojson.objects import GEOMETRY_TYPES, is_geojson, top_members, type_of


def check(stream: BinaryIO, report: Report) -> None:
    members = top_members(load_documents(stream, Report()))
    for number, feature in enumerate(_features(list(filter(is_geojson, members))), 1):
        for fault in dict.fromkeys(_faults(feature)):
            fault = fault[:1].lower() + fault[1:]
            report.add(catalogue.AGAINST_RFC_7946, detail=f"feature {number}", fault=fault)


def _features(members: object) -> Iterator[Any]:
    for member in members if isinstance(members, list) else ():
        if type_of(member) == "FeatureCollection":
            yield from _features(member.get("features"))
        else:
            yield member


def _faults(member: Any) -> Iterator[str]:
    kind = type_of(member)
    if kind and kind != member["type"]:
        yield f'the type must be spelled "{kind}"'
    if kind == "Feature":
        yield from _faults(member.get("geometry"))
    elif kind == "GeometryCollection":
        for geometry in _features(member.get("geometries")):
            yield from _faults(geometry)
    # The standard lets a geometry be empty.
    elif kind in GEOMETRY_TYPES and member.get("coordinates"):
        try:
            errors = getattr(geojson, kind)(member["coordinates"], precision=ALL_DECIMALS).errors()
        except (TypeError, ValueError):
            errors = "coordinates must be numbers, in arrays nested as their type says"
        yield from [errors] if isinstance(errors, str) else errors or ()
