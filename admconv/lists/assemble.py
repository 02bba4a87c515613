"""Makes the values of a list's rows into waypoints and lines."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, repeat, zip_longest
from math import isnan, nan
from operator import le, lt
from typing import Any, NamedTuple

from admconv.base import catalogue
from admconv.lists.fields.read import Columns, is_value
from admconv.lists.line_rows import Key
from admconv.lists.plan import Plan
from admconv.lists.shapes import LINE_LABELS, Shapes, as_places, order_number
from admconv.lists.values import Values
from admconv.model import TRACK_COLUMNS, Track, UserData, Waypoint, as_column, to_datetime
from admconv.model.field_names import LINE_KINDS, OUR_KINDS, PLACE_FIELDS, TRACK_VALUES

_KEY_COLUMNS = ("kind", "line", "line_name", "segment")


class _Key(NamedTuple):
    """Rows that agree in these go to the same place."""

    kind: str
    line: str
    name: str
    segment: str


@dataclass
class Rows:
    """Rows that have been read, by column."""

    numbers: Sequence[int]
    latitudes: list[float]
    longitudes: list[float]
    columns: Columns

    def __len__(self) -> int:
        return len(self.latitudes)

    def part(self, start: int, stop: int) -> "Rows":
        columns = {name: values[start:stop] for name, values in self.columns.items()}
        part = slice(start, stop)
        return Rows(self.numbers[part], self.latitudes[part], self.longitudes[part], columns)

    def as_track(self) -> Track:
        track = Track(latitudes=as_column(self.latitudes), longitudes=as_column(self.longitudes))
        for name in self.columns.keys() & TRACK_VALUES:
            setattr(track, f"{name}s", as_column(self.columns[name]))
        return track

    def as_places(self) -> list[Waypoint]:
        names = self.columns.get("name") or repeat("")
        points = list(map(Waypoint, self.latitudes, self.longitudes, names))
        for attribute in self.columns.keys() & PLACE_FIELDS.keys() - {"name"}:
            values = self.columns[attribute]
            for point, value in zip(
                points, map(to_datetime, values) if attribute == "time" else values, strict=True
            ):
                if value is not None and value == value:
                    setattr(point, attribute, value)
        return points


def values_of_row(columns: Columns, row: int) -> Values:
    values = {name: column[row] for name, column in columns.items() if is_value(column[row])}
    if "time" in values:
        values["time"] = to_datetime(values["time"])
    return values


class Assembler:
    def __init__(self, shapes: Shapes, plan: Plan) -> None:
        self._shapes = shapes
        self._ends = list(plan.fields)
        self._labels = labels = {name: c[0].label for name, c in plan.first_fields.columns.items()}
        self._rows_as = shapes.options.rows_as
        is_bare = labels.keys() <= {*TRACK_VALUES, "date"} and bool(
            labels.keys() & {"time", "date"}
        )
        # Nameless rows wait here until all their times are known.
        self._log = Track() if is_bare and not self._rows_as and len(self._ends) == 1 else None
        self._orders: list[float] = []
        self._last = _Key("", "", "", "")
        # Counts up at each repeated header, where another export begins.
        self.export = 0

    def add(self, ends: list[Rows]) -> None:
        """Takes the same rows once for each place that they have."""
        as_lines = self._rows_as not in (None, "waypoints")
        rows = _interleaved(ends, self._ends, as_lines) if len(ends) > 1 else ends[0]
        if self._log is not None:
            part = rows.as_track()
            for name in TRACK_COLUMNS:
                getattr(self._log, name).extend(getattr(part, name))
            return
        columns = [rows.columns.get(name) or [""] * len(rows) for name in _KEY_COLUMNS]
        runs = [(_Key(*key), len(list(run))) for key, run in groupby(zip(*columns, strict=True))]
        start = 0
        for (key, length), following in zip_longest(runs, runs[1:]):
            run = rows if length == len(rows) else rows.part(start, start + length)
            self._last = self._completed(key, following and following[0], run)
            self._add_run(run, *self._last)
            start += length

    def _completed(self, key: _Key, following: _Key | None, rows: Rows) -> _Key:
        """A row that was typed in among a line's points is one of them."""
        last = self._last
        if key.kind in OUR_KINDS or not last.kind.endswith("_point"):
            return key
        is_named = (
            (key.line or key.name) and key.line in ("", last.line) and key.name in ("", last.name)
        )
        if not key.kind and (
            is_named or (following and following[:2] == last[:2] and not any(key))
        ):
            return last
        self._shapes.report.add(
            catalogue.KIND_ASSUMED, count=len(rows), detail=f"row {rows.numbers[0]}"
        )
        return key

    def _add_run(self, rows: Rows, kind: str, line: str, name: str, segment: str) -> None:
        if kind not in OUR_KINDS:
            self._shapes.values.dropped.add(self._labels.get("kind", ""), len(rows) if kind else 0)
            kind = self._rows_as or ("track" if line and segment else "waypoint")
        line_kind = kind.removesuffix("_point")
        orders = (
            list(map(order_number, rows.columns["order"]))
            if "order" in rows.columns
            else [nan] * len(rows)
        )
        if line_kind not in LINE_KINDS:
            points = rows.as_places()
            for point in points if kind == "alarm" else ():
                point.alarm_only = True
            self._shapes.data.waypoints += points
            self._orders += orders
            self._count_dropped(rows, held=PLACE_FIELDS)
            return

        labels = {}
        for column, attribute in LINE_LABELS.items():
            for value in set(rows.columns.get(column, ())):
                if is_value(value):
                    labels[attribute] = value
        # An empty line has one row, with no position.
        if isnan(rows.latitudes[0]):
            rows, orders = rows.part(0, 0), []
        places = rows.as_places() if line_kind == "route" else []
        self._shapes.rows.add(
            Key(line_kind, line, name, self.export),
            labels,
            segment,
            rows.as_track(),
            orders,
            places,
        )
        held = {"route": PLACE_FIELDS, "track": TRACK_VALUES, "boundary": ()}[line_kind]
        self._count_dropped(rows, held=[*held, *LINE_LABELS, "line", "segment"])

    def _count_dropped(self, rows: Rows, held: Sequence[str] | dict[str, str]) -> None:
        for name, values in rows.columns.items():
            if name not in held and name not in ("kind", "order") and any(values):
                self._shapes.values.dropped.add(
                    self._labels.get(name, name), sum(map(is_value, values))
                )

    def finish(self) -> UserData:
        data, log = self._shapes.data, self._log
        if log is not None and _is_in_order_of_time(log):
            self._shapes.report.add(catalogue.ROWS_AS_TRACK, count=len(log))
            log.segment_starts = [0]
            data.tracks.append(log)
        elif log is not None:
            data.waypoints += as_places(log)
        orders = self._orders
        is_numbered = len(set(orders)) == len(data.waypoints) and not isnan(sum(orders))
        if is_numbered and not all(map(lt, orders, orders[1:])):
            data.waypoints = [
                data.waypoints[at] for at in sorted(range(len(orders)), key=orders.__getitem__)
            ]
        return self._shapes.finish("columns")


def _interleaved(ends: list[Rows], labels: list[str], as_lines: bool) -> Rows:
    """Each row's places, one after the other, named for the row and for which they are."""
    attributes = {name for rows in ends for name in rows.columns} - {"name"}
    places = [
        (number, end, row)
        for end, rows in enumerate(ends)
        for row, number in enumerate(rows.numbers)
    ]
    places.sort()

    def column(attribute: str) -> list[Any]:
        blank = nan if attribute in (*TRACK_VALUES, "proximity") else ""
        owns = [rows.columns.get(attribute) or [blank] * len(rows) for rows in ends]
        return [owns[end][row] for _, end, row in places]

    numbers = [number for number, _, _ in places]
    names = [name or str(number) for name, number in zip(column("name"), numbers, strict=True)]
    columns = {attribute: column(attribute) for attribute in attributes}
    columns["name"] = [
        f"{name} {labels[place[1]]}" for name, place in zip(names, places, strict=True)
    ]
    if as_lines:
        columns |= {"line": list(map(str, numbers)), "line_name": names}
    latitudes = [ends[end].latitudes[row] for _, end, row in places]
    longitudes = [ends[end].longitudes[row] for _, end, row in places]
    return Rows(numbers, latitudes, longitudes, columns)


def _is_in_order_of_time(track: Track) -> bool:
    times = track.times
    return len(times) > 1 and times[0] < times[-1] and all(map(le, times, times[1:]))
