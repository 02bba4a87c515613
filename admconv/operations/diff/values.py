"""Compares the names and values of two copies of one object."""

from collections.abc import Iterator
from dataclasses import replace

from admconv.model import Boundary, Line, Route, Track, Waypoint
from admconv.operations.diff.change import Change
from admconv.operations.matching.values import LINE_FIELDS, Value, fields_of, held

# ADM has no room for these, so one that only one side has is no difference.
_NOT_IN_ADM: dict[type, tuple[str, ...]] = {
    Waypoint: ("description", "elevation", "street", "city"),
    Route: LINE_FIELDS,
    Track: ("notes", "description"),
    Boundary: LINE_FIELDS,
}


def value_changes(old: Waypoint | Line, new: Waypoint | Line, about: Change) -> Iterator[Change]:
    """Each is `about`, with its action and values filled in."""
    if held("name", old.name) != held("name", new.name):
        yield replace(about, action="renamed", field="name", old=old.name, new=new.name)
    for field in fields_of(new):
        before, after = getattr(old, field), getattr(new, field)
        if before == after or held(field, before) == held(field, after):
            continue
        before, after = _or_none(before), _or_none(after)
        if (before is None or after is None) and field in _NOT_IN_ADM[type(new)]:
            continue
        yield replace(about, action="changed", field=field, old=before, new=after)


def _or_none(value: Value) -> Value:
    return None if value == "" or value != value else value
