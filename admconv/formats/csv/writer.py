"""Writes one table for all kinds, with a row for each point."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, BinaryIO

from admconv.base.options import Options
from admconv.base.report import Report
from admconv.lists.cells import guard
from admconv.model import Line, Track, UserData, Waypoint, outline
from admconv.model.field_names import line_properties, place_properties, waypoint_kind
from admconv.model.grid import MAX_READING, float32_bits, to_units
from admconv.model.iso_times import time_texts
from admconv.text.printing import Batches, ReadingTexts, angle_texts, number_text
from admconv.text.quantities import LENGTH_UNITS, TEMPERATURE_UNITS, Unit

# GDAL takes its geometry from WKT.
COLUMNS = [
    "kind",
    "name",
    "latitude",
    "longitude",
    "time",
    "depth_m",
    "temperature_c",
    "elevation_m",
    "line",
    "line_name",
    "segment",
    "color",
    "symbol",
    "display",
    "notes",
    "description",
    "proximity_m",
    "street",
    "city",
    "line_notes",
    "line_description",
    "closed",
    "warning_distance_m",
    "alarm",
    "WKT",
    "order",
]
_LINE_FIELDS = {"name": "line_name", "notes": "line_notes", "description": "line_description"}
_TRACK_LABELS = COLUMNS[COLUMNS.index("line") : COLUMNS.index("WKT")]


def write(data: UserData, stream: BinaryIO, options: Options, report: Report) -> None:
    table = _Table(stream, options, report)
    for number, point in enumerate(data.waypoints, 1):
        table.add_place(point, {"kind": waypoint_kind(point), "order": number})
    for number, route in enumerate(data.routes, 1):
        table.add_line(route, number, route.points)
    for number, boundary in enumerate(data.boundaries, 1):
        table.add_line(boundary, number, [Waypoint(*corner) for corner in outline(boundary)])
    batches = Batches(data, report)
    for number, track in enumerate(data.tracks, 1):
        table.add_track(track, number, batches)


def _in_unit(unit: Unit, value: float) -> str:
    """As few decimals as still give the plotter's own bits back."""
    converted = unit.from_model(value)
    if unit.scale == 1 or abs(value) >= MAX_READING:
        return number_text(converted)
    for decimals in range(15):
        rounded = round(converted, decimals)
        if float32_bits(unit.to_model(rounded)) == float32_bits(value):
            return number_text(rounded)
    return number_text(converted)


def _degrees_and_minutes(hemispheres: str, width: int, value: float) -> str:
    sign = -1 if value < 0 else 1
    for decimals in range(3, 12):
        degrees, minutes = divmod(round(abs(value) * 60, decimals), 60)
        if to_units(sign * round(degrees + round(minutes, decimals) / 60, 12)) == to_units(value):
            break
    return f"{hemispheres[sign < 0]}{degrees:0{width}.0f} {minutes:0{decimals + 3}.{decimals}f}"


class _Table:
    def __init__(self, stream: BinaryIO, options: Options, report: Report) -> None:
        self.stream = stream
        self.report = report
        self.ddm = options.coordinates == "ddm"
        depth_unit, temperature_unit = options.depth_unit or "m", options.temperature_unit or "c"
        self.formats: dict[str, Callable[[float], str]] = {
            "depth_m": partial(_in_unit, LENGTH_UNITS[depth_unit]),
            "temperature_c": partial(_in_unit, TEMPERATURE_UNITS[temperature_unit]),
        }
        if self.ddm:
            self.formats["latitude"] = partial(_degrees_and_minutes, "NS", 2)
            self.formats["longitude"] = partial(_degrees_and_minutes, "EW", 3)
        self.depths = ReadingTexts(text=self.formats["depth_m"])
        self.temperatures = ReadingTexts(text=self.formats["temperature_c"])
        self.elevations = ReadingTexts()
        header = ",".join(COLUMNS).replace("depth_m", f"depth_{depth_unit}")
        # Without the byte-order mark, Excel reads accents wrongly.
        self._write(
            f"\ufeff{header.replace('temperature_c', f'temperature_{temperature_unit}')}\r\n"
        )

    def _write(self, text: str) -> None:
        self.stream.write(text.encode("utf-8", "replace"))

    def _cell(self, column: str, value: Any) -> str:
        if isinstance(value, bool):
            return str(value).lower()
        if not isinstance(value, str):
            return self.formats.get(column, number_text)(value)
        text, dropped = re.subn("[\0\ud800-\udfff]", "", value)
        self.report.warn(
            "control-character", "characters that CSV cannot hold dropped", count=dropped
        )
        text = guard(text)
        # A semicolon or a tab is the separator where Excel runs under another locale.
        if re.search(r'[",;\t\r\n]|^\s|\s$', text):
            return '"' + text.replace('"', '""') + '"'
        return text

    def _cells(self, values: dict[str, Any], columns: Sequence[str] = COLUMNS) -> str:
        return ",".join(self._cell(c, values[c]) if c in values else "" for c in columns)

    def add_place(self, point: Waypoint, labels: dict[str, Any]) -> None:
        position = {"latitude": point.latitude, "longitude": point.longitude}
        wkt = f"POINT ({number_text(point.longitude)} {number_text(point.latitude)})"
        self._write(
            self._cells({**labels, **position, **place_properties(point), "WKT": wkt}) + "\r\n"
        )

    def add_line(self, line: Line, number: int, points: list[Waypoint]) -> None:
        first, others = _labels(line, number)
        if not points:
            self._write(self._cells(first) + "\r\n")
        for index, point in enumerate(points):
            self.add_place(
                point,
                {
                    **(others if index else first),
                    "kind": f"{first['kind']}_point",
                    "order": index + 1,
                },
            )

    def add_track(self, track: Track, number: int, batches: Batches) -> None:
        if not len(track):
            self.add_line(track, number, [])
        first, others = _labels(track, number)
        for segment_number, segment in enumerate(track.segments, 1):
            if segment.start == 0:
                self._add_points(track, slice(0, 1), {**first, "segment": 1})
                segment = segment[1:]
            for batch in batches(segment):
                self._add_points(track, batch, {**others, "segment": segment_number})

    def _add_points(self, track: Track, batch: slice, labels: dict[str, Any]) -> None:
        same = self._cells(labels, _TRACK_LABELS)
        latitudes = ys = angle_texts(track.latitudes[batch])
        longitudes = xs = angle_texts(track.longitudes[batch])
        if self.ddm:
            latitudes = list(map(self.formats["latitude"], track.latitudes[batch]))
            longitudes = list(map(self.formats["longitude"], track.longitudes[batch]))
        rows = zip(
            range(batch.start + 1, batch.stop + 1),
            latitudes,
            longitudes,
            xs,
            ys,
            time_texts(track.times[batch]),
            self.depths(track.depths[batch]),
            self.temperatures(track.temperatures[batch]),
            self.elevations(track.elevations[batch]),
            strict=True,
        )
        self._write(
            "".join(
                [
                    f"track_point,,{lat},{lon},{time},{depth},{temp},{ele},{same},"
                    f"POINT ({x} {y}),{order}\r\n"
                    for order, lat, lon, x, y, time, depth, temp, ele in rows
                ]
            )
        )


def _labels(line: Line, number: int) -> tuple[dict[str, Any], dict[str, Any]]:
    """The cells of a line's first row, and of its others, which leave out the long texts."""
    first = {
        _LINE_FIELDS.get(field, field): value for field, value in line_properties(line).items()
    }
    first["line"] = number
    return first, {c: v for c, v in first.items() if c not in ("line_notes", "line_description")}
