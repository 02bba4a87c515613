"""The structure of an ADM file, as the plain data that `inspect --raw` shows."""

from collections.abc import Iterable
from typing import Any

from admconv.adm.image.subfile import Subfile
from admconv.adm.reading.find_lines import Span
from admconv.adm.reading.find_tables import Structure
from admconv.adm.reading.survey import Survey
from admconv.adm.table.fields import FIELDS

Json = dict[str, Any]


def describe_raw(found: Survey, points: bool) -> Json:
    container, header = found.container, found.container.header
    structures = {id(structure.subfile): structure for structure in found.structures}
    return {
        "header": header
        and {
            "xor_key": container.xor_key,
            "description": header.description,
            "written": "{:04}-{:02}-{:02}T{:02}:{:02}:{:02}".format(*header.written),
            "layout": header.layout,
            "block_size": header.block_size,
            "directory_offset": header.directory_start,
        },
        "directory": [
            {
                "offset": e.offset,
                "name": e.name,
                "size": e.size,
                "extent": e.extent,
                "blocks": e.blocks,
            }
            for e in container.entries
        ],
        "subfiles": [_subfile(s, structures.get(id(s)), points) for s in container.subfiles],
    }


def _subfile(subfile: Subfile, structure: Structure | None, points: bool) -> Json:
    result: Json = {
        "name": subfile.name,
        "file_offset": subfile.file_offset(0),
        "size": subfile.size,
    }
    if structure is None:
        return result | {"known": False, "hex": subfile.data[: None if points else 256].hex()}
    frame = structure.frame
    tables = [
        {
            "record": table.kind.noun,
            "offset": offset,
            "record_size": table.size,
            "fields": _fields(table.descriptors, {s.offset for s in table.slots if s.field}),
        }
        for table, offset in zip(structure.tables, structure.table_offsets, strict=True)
    ]
    return result | {
        "known": True,
        "type": frame.code,
        "format_version": frame.version,
        "stored_checksum": frame.stored_checksum,
        "computed_checksum": frame.computed_checksum,
        "record_count": structure.declared_count,
        "tables": tables,
        "records": [
            row for span in structure.spans or () for row in _records(structure, span, points)
        ],
    }


def _fields(descriptors: Iterable[tuple[int, int]], understood: set[int]) -> list[Json]:
    fields, offset = [], 0
    for id, width in descriptors:
        field = FIELDS.get(id) if offset in understood or not width else None
        name, type = (field.name, field.type.name) if field else (None, "bytes")
        fields.append({"id": id, "offset": offset, "width": width, "name": name, "type": type})
        offset += width
    return fields


def _records(structure: Structure, span: Span, points: bool) -> list[Json]:
    """Each record's offset, and its fields that the model has no place for."""
    view, table = memoryview(structure.subfile.data), structure.tables[-1]
    records = [] if span.heading is None else [(structure.tables[0], span.heading)]
    offsets = structure.records(span)
    if span.heading is not None and not points:
        has_extras = any(s.field is None or s.field.usual is not None for s in table.slots)
        offsets = offsets[: 3 if has_extras else 0]
    records += [(table, offset) for offset in offsets]
    return [
        {
            "record": layout.kind.noun,
            "offset": offset,
            "unknown_fields": [
                {"id": slot.id, "hex": view[offset + slot.offset :][: slot.width].hex()}
                for slot in layout.slots
                if slot.field is None or slot.field.usual is not None
            ],
        }
        for layout, offset in records
    ]
