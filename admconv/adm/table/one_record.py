"""One record between its bytes and its named values."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from admconv.adm.table.fields import FIELDS, TEXT, RecordKind, Slot, Table
from admconv.model.native import Descriptors, NativeRecord, NativeSubfile


class Row(NamedTuple):
    """A record to be written: values by field name, and bytes kept from its source by key."""

    values: dict[str, Any]
    kept: Mapping[int, bytes]


def decode_record(
    table: Table, data: bytes, offset: int, subfile: str, source: NativeSubfile
) -> tuple[dict[str, Any], NativeRecord]:
    values = {}
    encoding = source.encoding
    native = NativeRecord(subfile, source, offset, {}, {})
    for slot, raw in zip(table.slots, table.struct.unpack_from(data, offset), strict=True):
        field = slot.field
        if field is None or field.usual is not None:
            native.kept[slot.key] = raw
            continue
        value = values[field.name] = field.type.decode(raw, encoding)
        if field.type is TEXT:
            native.texts[slot.key] = value
        if field.type.encode(value, slot.width, encoding) != raw:
            native.kept[slot.key] = raw
    return values, native


def encode_record(table: Table, row: Row, encoding: str | None) -> bytes:
    return table.struct.pack(*(_encode(slot, row, encoding) for slot in table.slots))


def _encode(slot: Slot, row: Row, encoding: str | None) -> bytes:
    field, kept = slot.field, row.kept.get(slot.key)
    if field is None or field.name not in row.values:
        return kept or (field.filler(slot.width) if field else b"")
    value = row.values[field.name]
    if kept and field.type.decode(kept, encoding) == value:
        return kept
    return field.type.encode(value, slot.width, encoding)


def fit_table(
    kind: RecordKind, source: Descriptors | None, rows: Iterable[Row], encoding: str | None
) -> Table:
    """The source's table, or else HomePort's, with the room that these rows need."""
    descriptors = list(source or ((id, FIELDS[id].width) for id in kind.written))
    position = {id: at for at, (id, _) in reversed(list(enumerate(descriptors)))}
    fields = [
        FIELDS[id] for id in kind.written + kind.also_read if id in position or id in kind.written
    ]
    for row in rows:
        for field in fields:
            value = row.values.get(field.name)
            if value is None or value == "":
                continue
            if field.id not in position:
                position[field.id] = len(descriptors)
                descriptors.append((field.id, field.width))
            width = descriptors[position[field.id]][1] or field.width
            # Only these grow with their value.
            if field.type is TEXT or field.name in ("count", "symbol", "color"):
                width = len(_encode(Slot(field.id, field.id, 0, width, field), row, encoding))
            earlier = descriptors[position[field.id]][1]
            descriptors[position[field.id]] = field.id, max(width, earlier)
    return Table(kind, tuple(descriptors))
