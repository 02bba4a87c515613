"""Writes one table for all kinds, with a row for each point."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, BinaryIO

from admconv.base import catalogue
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats.common.our_table import (
    Cells,
    degrees_and_minutes,
    in_unit,
    line_labels,
    line_rows,
    waypoint_rows,
)
from admconv.model import Boundary, Route, Track, UserData
from admconv.model.times import time_texts
from admconv.text.cells import escape_formula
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
_TRACK_LABELS = COLUMNS[COLUMNS.index("line") : COLUMNS.index("WKT")]


def write(data: UserData, stream: BinaryIO, options: Options, report: Report) -> None:
    table = _Table(stream, options, report)
    table.add_rows(waypoint_rows(data.waypoints))
    kinds: list[Sequence[Route | Boundary]] = [data.routes, data.boundaries]
    for lines in kinds:
        for number, line in enumerate(lines, 1):
            table.add_rows(line_rows(line, number))
    batches = Batches(data, report)
    for number, track in enumerate(data.tracks, 1):
        table.add_track(track, number, batches)


def _in_unit(unit: Unit, value: float) -> str:
    return number_text(in_unit(unit, value))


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
            self.formats["latitude"] = partial(degrees_and_minutes, "NS", 2)
            self.formats["longitude"] = partial(degrees_and_minutes, "EW", 3)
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
        self.report.add(catalogue.CHARACTERS_NOT_IN_CSV, count=dropped)
        text = escape_formula(text)
        # A semicolon or a tab is the separator where Excel runs under another locale.
        if re.search(r'[",;\t\r\n]|^\s|\s$', text):
            return '"' + text.replace('"', '""') + '"'
        return text

    def _cells(self, values: Cells, columns: Sequence[str] = COLUMNS) -> str:
        return ",".join(self._cell(c, values[c]) if c in values else "" for c in columns)

    def add_rows(self, rows: Iterable[Cells]) -> None:
        for row in rows:
            if "latitude" in row:
                row["WKT"] = (
                    f"POINT ({number_text(row['longitude'])} {number_text(row['latitude'])})"
                )
            self._write(self._cells(row) + "\r\n")

    def add_track(self, track: Track, number: int, batches: Batches) -> None:
        first, others = line_labels(track, number)
        if not len(track):
            self.add_rows([first])
        for segment_number, segment in enumerate(track.segments, 1):
            if segment.start == 0:
                self._add_points(track, slice(0, 1), {**first, "segment": 1})
                segment = segment[1:]
            for batch in batches(segment):
                self._add_points(track, batch, {**others, "segment": segment_number})

    def _add_points(self, track: Track, batch: slice, labels: Cells) -> None:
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
