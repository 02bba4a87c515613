"""Loads a JSON file within the stated limits, and tells GeoJSON's objects from other values."""

import json
import re
from collections.abc import Iterator
from itertools import accumulate
from typing import Any, BinaryIO

from admconv.base import limits
from admconv.base.errors import ReadError
from admconv.base.report import Report
from admconv.lists import named_cells
from admconv.model.features import Members
from admconv.text.encodings import TextSource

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
_TYPES = {name.lower(): name for name in (*GEOMETRY_TYPES, "Feature", "FeatureCollection")}
# A box only repeats the positions, and the rest is how a program draws or stores them.
IGNORED_MEMBERS = frozenset(("bbox", "style", "geometry_name", "tippecanoe"))
COMMON_MEMBERS = IGNORED_MEMBERS | {"type", "crs"}
_CONTENT_MEMBERS = frozenset(("features", "geometry", "properties", "coordinates", "geometries"))
EMPTY_VALUES: tuple[object, ...] = (None, "", [], {})

# Between values there may be spaces, the record separator of RFC 7464, or NUL as padding.
_VALUE_START = re.compile(r"[^\s\x1e\0]")
_BRACKETS = {ord("["): 1, ord("{"): 1, ord("]"): -1, ord("}"): -1}
_NOT_BRACKETS = bytes(set(range(256)) - set(_BRACKETS))
# int() refuses thousands of digits, and float() refuses an int of hundreds.
_MAX_INTEGER_DIGITS = 100


def load_values(stream: BinaryIO, report: Report) -> list[Any]:
    """Return the values that follow one another in a file, with an array as its members.

    Several arrays that hold no objects stay whole, as they are rows: `["A", 1, 2] ["B", 3, 4]`.
    """
    source = TextSource(stream, report)
    _check_limits(source.chunks())
    documents = list(_decode("".join(source.chunks())))
    if len(documents) > 1 and not any(map(has_objects, documents)):
        return documents
    values = []
    for document in documents:
        values += document if isinstance(document, list) else [document]
    return values


def _check_limits(chunks: Iterator[str]) -> None:
    """Refuse a string that is too long or nesting that is too deep, without loading anything."""
    depth = string_length = 0
    line = 1
    in_string = False
    # A backslash at the end of a chunk escapes the start of the next.
    backslash = ""
    for chunk in chunks:
        plain = (backslash + chunk).replace("\\\\", "_").replace('\\"', "_")
        backslash = "\\" if plain.endswith("\\") else ""
        # These lie inside and outside of strings by turns.
        pieces = plain.split('"')
        # A chunk is shorter than the limit, so only a string that spans chunks can pass it.
        string_length += len(pieces[0])
        if in_string and string_length > limits.MAX_TEXT_LENGTH:
            raise limits.too_long(f"line {line}")
        if len(pieces) > 1:
            string_length = len(pieces[-1])
        outside = "".join(pieces[1::2] if in_string else pieces[::2]).encode("ascii", "ignore")
        steps = map(_BRACKETS.__getitem__, outside.translate(None, _NOT_BRACKETS))
        depths = list(accumulate(steps, initial=depth))
        if max(depths) > limits.MAX_NESTING:
            raise limits.too_deep(f"line {line} or after")
        depth = max(depths[-1], 0)
        if len(pieces) % 2 == 0:
            in_string = not in_string
        line += chunk.count("\n")


def _decode(text: str) -> Iterator[Any]:
    """Yield each JSON value of a text. Raises ReadError for bad syntax."""
    decoder = json.JSONDecoder(strict=False, parse_int=_integer, object_pairs_hook=_object)
    end = 0
    while found := _VALUE_START.search(text, end):
        try:
            document, end = decoder.raw_decode(text, found.start())
        except json.JSONDecodeError as error:
            cause = error.msg.lower()
            if _is_cut_off(text[found.start() : error.pos], text[error.pos :]):
                cause = "the file is cut off before its end"
            place = f"line {error.lineno}, column {error.colno}"
            raise ReadError(f"bad JSON: {cause}", place=place, code="bad-json") from None
        yield document


def _is_cut_off(before: str, after: str) -> bool:
    """Say whether a value ends too early, given its text before and after the place of an error.

    It does if nothing follows, or if a string starts where one may: then that has no end.
    """
    string_may_start = not before or before.rstrip().endswith(("[", "{", ",", ":"))
    return not after.strip() or (string_may_start and after.startswith('"'))


def _integer(digits: str) -> int | float:
    return int(digits) if len(digits) < _MAX_INTEGER_DIGITS else float(digits)


def _object(pairs: list[tuple[str, Any]]) -> Members:
    """Return an object's members. Where one name has different values, all of them stay.

    `{"a": 1, "a": 2}` gives `{"a": 1, "a ": 2}`. A value that is the same or empty adds nothing.
    """
    members = dict(pairs)
    if len(members) == len(pairs):
        return members
    members, repeats = {}, []
    for name, value in pairs:
        if members.get(name) in EMPTY_VALUES:
            members[name] = value
        elif value != members[name] and value not in EMPTY_VALUES:
            repeats.append((name, value))
    return named_cells([*members.items(), *repeats])


def is_repeat(name: str, members: Members) -> bool:
    """Say whether a member is a later value of a name that its object has more than once."""
    return name.endswith(" ") and name.rstrip() in members


def is_number(value: object) -> bool:
    """Say whether a value is a number. `true` is none, though Python takes it for one."""
    return type(value) in (float, int)


def has_objects(value: object) -> bool:
    """Say whether a value is an array with an object among its members."""
    return isinstance(value, list) and any(isinstance(member, dict) for member in value)


def type_of(value: object) -> str | None:
    """Return an object's GeoJSON type as the standard spells it, or None if it has none."""
    return _TYPES.get(str(value.get("type")).lower()) if isinstance(value, dict) else None


def is_geojson(value: Any) -> bool:
    """Say whether a value is a GeoJSON object. The record `{"type": "Point", "lat": 1}` is not."""
    if type_of(value) is None:
        return False
    return value.keys() <= COMMON_MEMBERS or not _CONTENT_MEMBERS.isdisjoint(value)


def crs_of(value: object) -> str | None:
    """Return the reference system in an object's `crs`, which GeoJSON had before RFC 7946.

    That is a name, a code or a link. A link is never followed.
    """
    if not isinstance(value, dict):
        return None
    crs = value.get("crs")
    if isinstance(crs, dict):
        crs = crs.get("properties", crs)
    if isinstance(crs, dict):
        crs = crs.get("name") or crs.get("code") or crs.get("urn") or crs.get("href") or crs
    return str(crs) if crs else None
