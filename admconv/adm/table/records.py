"""Records between their bytes and their named values, a whole field at a time."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import repeat
from typing import Any, NamedTuple

from admconv.adm.table.fields import FIELDS, Field, RecordKind, Slot, Table
from admconv.adm.table.value_types import ANGLE, TEXT
from admconv.model.native import Descriptors

# For each field, by its name, the value in every record.
Columns = dict[str, Sequence[Any]]
# For each field, by its key, the bytes in every record.
RawColumns = dict[int, Sequence[bytes]]

_GROW_WITH_THEIR_VALUE = ("count", "symbol", "color")


class Records(NamedTuple):
    """Records to be written. In a column of bookkeeping, None leaves the field as it was."""

    values: Columns
    # For each record, the bytes kept from its source, by key.
    kept: Sequence[Mapping[int, bytes]]


def split_records(table: Table, data: bytes, offsets: Iterable[int]) -> RawColumns:
    rows = [table.struct.unpack_from(data, offset) for offset in offsets]
    columns = zip(*rows, strict=True) if rows else repeat(())
    return {slot.key: column for slot, column in zip(table.slots, columns, strict=False)}


def decode_values(table: Table, raw: RawColumns, encoding: str | None) -> Columns:
    return {
        slot.field.name: slot.field.type.decode_all(raw[slot.key], encoding)
        for slot in table.slots
        if slot.field and slot.field.usual is None
    }


def bytes_to_keep(
    table: Table, raw: RawColumns, values: Columns, count: int, encoding: str | None
) -> list[dict[int, bytes]]:
    """For each record, the fields that encoding its values would not give back."""
    kept: list[dict[int, bytes]] = [{} for _ in range(count)]
    for slot in table.slots:
        field, key, stored = slot.field, slot.key, raw[slot.key]
        if field is None or field.usual is not None:
            for record, theirs in zip(kept, stored, strict=True):
                record[key] = theirs
        elif field.type is not ANGLE:  # A position has one spelling only.
            encoded = field.type.encode_all(values[field.name], slot.width, encoding)
            for record, theirs, ours in zip(kept, stored, encoded, strict=True):
                if theirs != ours:
                    record[key] = theirs
    return kept


def texts_of(table: Table, values: Columns, count: int) -> list[dict[int, str]]:
    """For each record, its texts by key."""
    texts: list[dict[int, str]] = [{} for _ in range(count)]
    for slot in table.slots:
        if slot.field and slot.field.type is TEXT:
            key = slot.key
            for record, text in zip(texts, values[slot.field.name], strict=True):
                record[key] = text
    return texts


def encode_records(table: Table, records: Records, encoding: str | None) -> list[bytes]:
    columns = [_encode_column(slot, records, encoding) for slot in table.slots]
    return list(map(table.struct.pack, *columns)) if columns else []


def _encode_column(slot: Slot, records: Records, encoding: str | None) -> list[bytes]:
    field, key = slot.field, slot.key
    if field is None or field.name not in records.values:
        filler = field.filler(slot.width) if field else b""
        return [kept.get(key, filler) for kept in records.kept]
    values = records.values[field.name]
    if field.usual is not None:
        filler, encode = field.filler(slot.width), field.type.encode
        return [
            kept.get(key, filler) if value is None else encode(value, slot.width, encoding)
            for value, kept in zip(values, records.kept, strict=True)
        ]
    column = field.type.encode_all(values, slot.width, encoding)
    for index, kept in enumerate(records.kept):
        if key in kept and field.type.decode(kept[key], encoding) == values[index]:
            column[index] = kept[key]
    return column


def fit_table(
    kind: RecordKind, source: Descriptors | None, records: Records, encoding: str | None
) -> Table:
    """The source's table, or else HomePort's, with the room that these records need."""
    descriptors = list(source or ((id, FIELDS[id].width) for id in kind.written))
    ids = [id for id, _ in descriptors]
    for field in _fields_in_use(kind, ids, records):
        if field.id not in ids:
            ids.append(field.id)
            descriptors.append((field.id, field.width))
        position = ids.index(field.id)
        width = descriptors[position][1] or field.width
        if field.type is TEXT or field.name in _GROW_WITH_THEIR_VALUE:
            slot = Slot(field.id, field.id, 0, width, field)
            width = max(width, max(map(len, _encode_column(slot, records, encoding))))
        descriptors[position] = field.id, width
    return Table(kind, tuple(descriptors))


def _fields_in_use(kind: RecordKind, present: list[int], records: Records) -> list[Field]:
    """The fields that some record has a value for, in the order in which they are first needed."""
    first_use = {}
    for id in (*kind.written, *(id for id in kind.also_read if id in present)):
        for index, value in enumerate(records.values.get(FIELDS[id].name, ())):
            if value is not None and value != "":
                first_use[id] = index
                break
    return [FIELDS[id] for id in sorted(first_use, key=first_use.__getitem__)]
