"""What `inspect` knows about a file, as the plain data that `--json` prints and the tables show."""

from collections.abc import Iterable
from math import isnan
from typing import Any

from admconv.adm import symbols
from admconv.adm.fields import FIELDS
from admconv.adm.reader import Survey
from admconv.adm.spans import Span
from admconv.adm.structure import Structure
from admconv.adm.subfile import Subfile
from admconv.formats.printing import time_texts
from admconv.formats.properties import PLACE_FIELDS, place_properties
from admconv.geometry import NAUTICAL_MILE, length, segment_legs
from admconv.model import Boundary, Line, Route, Track, UserData, Waypoint, or_none, outline
from admconv.report import Notice

JSON_VERSION = 1

Json = dict[str, Any]


def describe(path: str, format: str, data: UserData, notices: list[Notice], points: bool) -> Json:
    return {
        "version": JSON_VERSION,
        "file": path,
        "format": format,
        "summary": {
            "waypoints": len(data.waypoints),
            "alarms": sum(p.proximity is not None or p.alarm_only for p in data.waypoints),
            "routes": len(data.routes),
            "route_points": sum(len(route.points) for route in data.routes),
            "tracks": len(data.tracks),
            "track_points": sum(map(len, data.tracks)),
            "boundaries": len(data.boundaries),
        },
        "waypoints": [
            {**_place(point), "alarm_only": point.alarm_only} for point in data.waypoints
        ],
        "routes": [_route(route, points) for route in data.routes],
        "tracks": [_track(track, points) for track in data.tracks],
        "boundaries": [_boundary(boundary, points) for boundary in data.boundaries],
        "warnings": [
            {name: getattr(n, name) for name in ("severity", "code", "message", "count", "details")}
            for n in notices
        ],
    }


def _place(point: Waypoint) -> Json:
    values = place_properties(point)
    return {
        "name": point.name,
        "latitude": point.latitude,
        "longitude": point.longitude,
        **{field: values.get(field) for field in PLACE_FIELDS.values() if field != "name"},
        "symbol_number": symbols.symbol_number(point.symbol),
    }


def _heading(line: Line, count: int, metres: float) -> Json:
    texts = {name: getattr(line, name) or None for name in ("notes", "description", "color")}
    return {"name": line.name, **texts, "point_count": count, "distance_nm": _miles(metres)}


def _miles(metres: float) -> float:
    return round(metres / NAUTICAL_MILE, 3)


def _route(route: Route, points: bool) -> Json:
    path = [(point.latitude, point.longitude) for point in route.points]
    result = _heading(route, len(path), length(path))
    result["first_point"] = route.points[0].name if path else None
    result["last_point"] = route.points[-1].name if path else None
    if points:
        result["points"] = list(map(_place, route.points))
    return result


def _boundary(boundary: Boundary, points: bool) -> Json:
    result = _heading(boundary, len(boundary.points), length(outline(boundary)))
    result.update(closed=boundary.closed, warning_distance_m=boundary.warning_distance)
    result["alarm"] = boundary.alarm
    if points:
        result["points"] = [{"latitude": y, "longitude": x} for y, x in boundary.points]
    return result


def _known(values: Iterable[float]) -> list[float]:
    return [value for value in values if not isnan(value)]


def _statistics(track: Track, indexes: range, metres: float) -> Json:
    part = slice(indexes.start, indexes.stop)
    times = _known(track.times[part])
    start, end = time_texts([min(times), max(times)]) if times else (None, None)
    result = {
        "point_count": len(indexes),
        "distance_nm": _miles(metres),
        "start": start,
        "end": end,
    }
    result["duration_s"] = round(max(times) - min(times), 6) if times else None
    for name, unit in (("depth", "m"), ("temperature", "c")):
        values = _known(getattr(track, f"{name}s")[part])
        result[f"{name}_count"] = len(values)
        result[f"min_{name}_{unit}"] = min(values, default=None)
        result[f"max_{name}_{unit}"] = max(values, default=None)
    return result


def _track(track: Track, points: bool) -> Json:
    lengths = [(segment, sum(segment_legs(track, segment))) for segment in track.segments]
    total = sum(metres for _, metres in lengths)
    segments = [_statistics(track, *each) for each in lengths]
    result = _heading(track, len(track), total) | _statistics(track, range(len(track)), total)
    # Time under way, not the months between outings.
    durations = [s["duration_s"] for s in segments if s["duration_s"] is not None]
    result["duration_s"] = sum(durations) if durations else None
    result.update(segment_count=len(segments), segments=segments)
    if points:
        times = time_texts(track.times)
        result["points"] = [
            {
                "segment": number,
                "latitude": track.latitudes[index],
                "longitude": track.longitudes[index],
                "time": times[index] or None,
                "depth_m": or_none(track.depths[index]),
                "temperature_c": or_none(track.temperatures[index]),
                "elevation_m": or_none(track.elevations[index]),
            }
            for number, segment in enumerate(track.segments, 1)
            for index in segment
        ]
    return result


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
