"""The one field table, which drives reading, writing and `inspect --raw`."""

import struct
from collections import Counter
from typing import NamedTuple

from admconv.adm.table.value_types import (
    ANGLE,
    CLOSED,
    COLOR,
    DISPLAY,
    FLAG,
    FLOAT,
    INTEGER,
    OPAQUE,
    SYMBOL,
    TEXT,
    TIME,
    ValueType,
)
from admconv.model.native import Descriptors


class Field(NamedTuple):
    id: int
    name: str
    type: ValueType
    width: int = 0
    # For the plotter's bookkeeping, which the model lacks: the value that we write.
    usual: int | None = None

    def filler(self, width: int) -> bytes:
        return ((self.usual or 0) % (1 << 8 * width)).to_bytes(width, "little")


_ALL_ONES = -1
NAME_ID, CHART_NAME_ID = 20, 40

# A name that is an attribute of the model is read into that attribute and written from it.
FIELDS = {
    field.id: field
    for field in (
        Field(0, "class", INTEGER, 1, usual=0),
        Field(1, "latitude", ANGLE, 4),
        Field(2, "longitude", ANGLE, 4),
        Field(20, "name", TEXT),
        Field(21, "notes", TEXT),
        Field(22, "symbol", SYMBOL, 2),
        Field(23, "display", DISPLAY, 1),
        Field(24, "depth", FLOAT, 4),
        Field(25, "temperature", FLOAT, 4),
        Field(26, "time", TIME, 4),
        Field(40, "chart_name", TEXT),
        Field(41, "street", TEXT),
        Field(42, "city", TEXT),
        Field(43, "reserved", OPAQUE, 2, usual=0),
        Field(44, "reserved", OPAQUE, 1, usual=0),
        Field(45, "reserved", OPAQUE, 16, usual=0),
        Field(60, "reserved", OPAQUE, 4, usual=0),
        Field(61, "reserved", OPAQUE, 4, usual=_ALL_ONES),
        Field(62, "reserved", OPAQUE, 8, usual=_ALL_ONES),
        Field(63, "route_only", INTEGER, 1, usual=1),
        Field(80, "reserved", OPAQUE, 10, usual=_ALL_ONES),
        Field(81, "reserved", OPAQUE, 4, usual=_ALL_ONES),
        Field(82, "reserved", OPAQUE, 4, usual=_ALL_ONES),
        Field(83, "reserved", OPAQUE, 1, usual=_ALL_ONES),
        Field(100, "proximity", FLOAT, 4),
        Field(200, "name", TEXT),
        Field(201, "count", INTEGER, 4),
        Field(202, "pointer", INTEGER, 4),
        Field(300, "name", TEXT),
        Field(301, "count", INTEGER, 2),
        Field(302, "log_kind", INTEGER, 1, usual=1),
        Field(303, "color", COLOR, 1),
        Field(304, "pointer", INTEGER, 4),
        Field(500, "latitude", ANGLE, 4),
        Field(501, "longitude", ANGLE, 4),
        Field(502, "time", TIME, 4),
        Field(503, "depth", FLOAT, 4),
        Field(504, "starts_segment", FLAG, 1),
        Field(505, "temperature", FLOAT, 4),
        Field(800, "uuid", INTEGER, 16, usual=0),
        Field(801, "closed", CLOSED, 4),
        Field(802, "name", TEXT, 61),
        Field(803, "count", INTEGER, 4),
        Field(804, "reserved", OPAQUE, 4, usual=14),
        Field(805, "reserved", OPAQUE, 1, usual=1),
        Field(806, "reserved", OPAQUE, 1, usual=0),
        Field(807, "reserved", OPAQUE, 4, usual=0),
        Field(808, "reserved", OPAQUE, 4, usual=0),
        Field(809, "warning_distance", FLOAT, 4),
        Field(810, "alarm", FLAG, 1),
        Field(811, "pointer", INTEGER, 4),
        Field(900, "latitude", ANGLE, 4),
        Field(901, "longitude", ANGLE, 4),
        Field(902, "reserved", OPAQUE, 4, usual=0),
        Field(903, "reserved", OPAQUE, 4, usual=_ALL_ONES),
    )
}


class RecordKind(NamedTuple):
    noun: str
    # In the order that HomePort writes them.
    written: tuple[int, ...]
    also_read: tuple[int, ...] = ()


class SubfileKind(NamedTuple):
    """A list of places has one kind of record. A list of lines has a heading and points."""

    extension: str
    code: int
    records: tuple[RecordKind, ...]

    @property
    def name(self) -> str:
        return f"USERDATA.{self.extension}"


_PLACE = (0, 1, 2, 20, 21, 22, 23, 24, 25, 26)
_CHART = (40, 41, 42, 43, 44, 60, 61, 62, 63)
_PLOTTER = (45, 80, 81, 82, 83)
_ROUTE_POINT = RecordKind("route point", (*_PLACE[:-2], *_CHART, 25, 26), _PLOTTER)
_TRACK_POINT = RecordKind("track point", tuple(range(500, 506)))
_BOUNDARY_POINT = RecordKind("boundary point", tuple(range(900, 904)))

WPT = SubfileKind("WPT", 0, (RecordKind("waypoint", _PLACE, _CHART + _PLOTTER),))
PRX = SubfileKind("PRX", 1, (RecordKind("alarm", (*_PLACE, *_CHART, 100), _PLOTTER),))
RTE = SubfileKind("RTE", 2, (RecordKind("route", (200, 201, 202)), _ROUTE_POINT))
TRK = SubfileKind("TRK", 3, (RecordKind("track", tuple(range(300, 305))), _TRACK_POINT))
BDY = SubfileKind("BDY", 12, (RecordKind("boundary", tuple(range(800, 812))), _BOUNDARY_POINT))

KINDS = (WPT, RTE, TRK, PRX, BDY)
KIND_BY_NAME = {kind.name: kind for kind in KINDS}
KIND_BY_CODE = {kind.code: kind for kind in KINDS}


class Slot(NamedTuple):
    """A field's place in a record. `field` is None if we cannot tell what it means there."""

    id: int
    # The id, made unique where a table lists one twice.
    key: int
    offset: int
    width: int
    field: Field | None


class Table:
    """A descriptor table: the layout of one kind of record in one subfile."""

    def __init__(self, kind: RecordKind, descriptors: Descriptors) -> None:
        self.kind = kind
        self.descriptors = descriptors
        self.slots: list[Slot] = []
        self.size = 0
        seen: Counter[int] = Counter()
        for id, width in descriptors:
            key = id + (seen[id] << 16)
            seen[id] += 1
            # Fields of no width cost nothing, however many a table lists.
            if width:
                self.slots.append(Slot(id, key, self.size, width, self._meaning(key, width)))
                self.size += width
        self.named = {slot.field.name: slot for slot in self.slots if slot.field}
        self.struct = struct.Struct("".join(f"{slot.width}s" for slot in self.slots))

    def _meaning(self, key: int, width: int) -> Field | None:
        if key not in self.kind.written and key not in self.kind.also_read:
            return None
        field = FIELDS[key]
        return field if field.usual is not None or width in field.type.widths else None

    def integer(self, data: bytes, record: int, name: str) -> int:
        slot = self.named[name]
        start = record + slot.offset
        return int.from_bytes(data[start : start + slot.width], "little")
