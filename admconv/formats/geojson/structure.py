"""Finds what breaks RFC 7946 in a file that can still be read, for `validate`."""

from collections.abc import Iterator
from typing import Any, BinaryIO

import geojson

from admconv.base import catalogue
from admconv.base.report import Report
from admconv.formats.geojson import ALL_DECIMALS
from admconv.formats.geojson.document import GEOMETRY_TYPES, is_geojson, load_values, type_of


def check(stream: BinaryIO, report: Report) -> None:
    """Report each way in which a feature breaks the standard, such as a ring that is not closed."""
    objects = list(filter(is_geojson, load_values(stream, Report())))
    for number, feature in enumerate(_collected(objects), 1):
        for fault in dict.fromkeys(_faults(feature)):
            fault = fault[:1].lower() + fault[1:]
            report.add(catalogue.AGAINST_RFC_7946, detail=f"feature {number}", fault=fault)


def _collected(objects: object) -> Iterator[Any]:
    """Yield the members of an array, with each FeatureCollection replaced by its features."""
    if not isinstance(objects, list):
        return
    for value in objects:
        if type_of(value) == "FeatureCollection":
            yield from _collected(value.get("features"))
        else:
            yield value


def _faults(value: Any) -> Iterator[str]:
    """Yield what is wrong with a Feature or a geometry. The geojson library checks coordinates."""
    kind = type_of(value)
    if kind and kind != value["type"]:
        yield f'the type must be spelled "{kind}"'
    if kind == "Feature":
        yield from _faults(value.get("geometry"))
    elif kind == "GeometryCollection":
        for geometry in _collected(value.get("geometries")):
            yield from _faults(geometry)
    # The standard lets a geometry be empty.
    elif kind in GEOMETRY_TYPES and value.get("coordinates"):
        try:
            errors = getattr(geojson, kind)(value["coordinates"], precision=ALL_DECIMALS).errors()
        except (TypeError, ValueError):
            errors = "coordinates must be numbers, in arrays nested as their type says"
        if isinstance(errors, str):
            yield errors
        elif errors:
            yield from errors
