"""Selects by kind, name, time and place."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from fnmatch import fnmatchcase
from itertools import pairwise
from math import inf, isnan
from typing import TypeVar

from admconv.base import catalogue
from admconv.base.errors import AdmconvError, quote
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.base.zones import parse_zone
from admconv.model import (
    KINDS,
    Boundary,
    Line,
    Route,
    Track,
    UserData,
    Waypoint,
    count_values,
    is_empty,
    outline,
    runs_of,
    take,
    to_seconds,
)
from admconv.model.geometry import continuous_longitudes
from admconv.model.times import from_local, to_local

Point = tuple[float, float]
Item = TypeVar("Item", Waypoint, Route, Boundary)
Split = Callable[[Track], list[Track]]


@dataclass(frozen=True)
class Box:
    """A west that is greater than the east means a box across the date line."""

    west: float
    south: float
    east: float
    north: float

    @property
    def width(self) -> float:
        return self.east - self.west + (360 if self.east < self.west else 0)

    def contains(self, latitude: float, longitude: float) -> bool:
        return self.south <= latitude <= self.north and (longitude - self.west) % 360 <= self.width

    def touches(self, points: Sequence[Point], is_area: bool) -> bool:
        """Whether a line passes through the box, or an area lies around it."""
        if any(self.contains(*point) for point in points):
            return True
        xs = continuous_longitudes([(longitude - self.west) % 360 for _, longitude in points])
        for turn in (-360, 0, 360):
            path = [(y, x + turn) for (y, _), x in zip(points, xs, strict=True)]
            if any(self._crossed_by(*leg) for leg in pairwise(path)):
                return True
            if is_area and _encloses(path, (self.south, 0)):
                return True
        return False

    def _crossed_by(self, start: Point, end: Point) -> bool:
        """Clips the leg to each pair of sides, and sees whether any of it is left."""
        enter, leave = 0.0, 1.0
        for axis, low, high in ((0, self.south, self.north), (1, 0, self.width)):
            step = end[axis] - start[axis]
            if step:
                first, last = sorted(((low - start[axis]) / step, (high - start[axis]) / step))
                enter, leave = max(enter, first), min(leave, last)
            elif not low <= start[axis] <= high:
                return False
        return enter <= leave


def _encloses(ring: Sequence[Point], point: Point) -> bool:
    y, x = point
    crossings = sum(
        (y1 > y) != (y2 > y) and x < x1 + (y - y1) * (x2 - x1) / (y2 - y1)
        for (y1, x1), (y2, x2) in pairwise(ring)
    )
    return crossings % 2 == 1


@dataclass(frozen=True)
class Selection:
    kinds: Sequence[str] = KINDS
    names: Sequence[str] = ()
    # Unix seconds, both included.
    since: float = -inf
    until: float = inf
    box: Box | None = None

    @property
    def is_timed(self) -> bool:
        return self.since > -inf or self.until < inf


def select(
    data: UserData, selection: Selection, report: Report, split: Split | None = None
) -> UserData:
    """With `split`, tracks come in parts, and a name selects either a track or its parts."""
    if selection == Selection() and not split:
        return data
    chooser = _Chooser(selection, report)

    def chosen(kind: str, items: list[Item], is_wanted: Callable[[Item], bool]) -> list[Item]:
        named = filter(chooser.has_name, items if kind in selection.kinds else [])
        return [item for item in named if is_wanted(item)]

    tracks = data.tracks if "tracks" in selection.kinds else []
    result = replace(
        data,
        waypoints=chosen("waypoints", data.waypoints, chooser.wants_waypoint),
        routes=chosen("routes", data.routes, chooser.wants_route),
        tracks=[part for track in tracks for part in chooser.parts_of(track, split)],
        boundaries=chosen("boundaries", data.boundaries, chooser.wants_boundary),
    )
    if is_empty(result) and not is_empty(data):
        report.add(catalogue.NOTHING_SELECTED)
    return result


class _Chooser:
    def __init__(self, selection: Selection, report: Report) -> None:
        self.selection = selection
        self.box = selection.box
        globs = [glob.casefold().strip() for glob in selection.names]
        # A bracket may open a set of characters, or be part of the name.
        self.globs = {*globs, *(glob.replace("[", "[[]") for glob in globs)}
        self.report = report

    def has_name(self, item: Waypoint | Line) -> bool:
        name = item.name.casefold().strip()
        return not self.globs or any(fnmatchcase(name, glob) for glob in self.globs)

    def _leave_untimed(self, what: str, count: int = 1) -> None:
        self.report.add(catalogue.UNTIMED_LEFT_OUT, count=count, what=what)

    def _in_period(self, what: str, points: Sequence[Waypoint]) -> bool:
        if not self.selection.is_timed:
            return True
        times = [to_seconds(point.time) for point in points]
        if all(map(isnan, times)):
            self._leave_untimed(what)
        return any(self.selection.since <= time <= self.selection.until for time in times)

    def wants_waypoint(self, point: Waypoint) -> bool:
        inside = not self.box or self.box.contains(point.latitude, point.longitude)
        return inside and self._in_period("waypoints", [point])

    def wants_route(self, route: Route) -> bool:
        path = [(point.latitude, point.longitude) for point in route.points]
        inside = not self.box or self.box.touches(path, is_area=False)
        return inside and self._in_period("routes", route.points)

    def wants_boundary(self, boundary: Boundary) -> bool:
        inside = not self.box or self.box.touches(outline(boundary), boundary.closed)
        return inside and self._in_period("boundaries", [])

    def parts_of(self, track: Track, split: Split | None) -> list[Track]:
        is_named = self.has_name(track)
        cut = self._cut(track) if is_named or split else None
        parts = [] if cut is None else [cut]
        if split and cut is not None:
            parts = [part for part in split(cut) if is_named or self.has_name(part)]
        if self.selection.is_timed and (is_named or parts):
            self._leave_untimed("track points", len(track) - count_values(track.times))
        return parts

    def _cut(self, track: Track) -> Track | None:
        if not self.box and not self.selection.is_timed:
            return track
        since, until, times = self.selection.since, self.selection.until, track.times
        runs = []
        for segment in track.segments:
            kept: Sequence[int] = segment
            if self.selection.is_timed:
                kept = [i for i in kept if since <= times[i] <= until]
            if self.box:
                kept = [
                    i for i in kept if self.box.contains(track.latitudes[i], track.longitudes[i])
                ]
            runs += runs_of(kept)
        return take(track, runs) if runs else None


Moment = str | date | datetime

_DAY = 86_400
_INSTANT = 1e-6
_YEAR = r"(?P<year>[12]\d{3})"
_MONTH = r"(?P<month>\d\d?|[a-z]{3,})"
_YEARS_AND_MONTHS = (rf"{_YEAR}(?:[-/. ]{_MONTH})?", rf"{_MONTH}[-/., ]+{_YEAR}")
# Unix time, or a time that ends in Z, UTC or an offset.
_NAMES_ITS_ZONE = r"^\d{9,}(\.\d+)?$|(z|utc|gmt)\)?$|(:\d\d|\dt\d|\d ?[ap]\.?m\b).*[-+−]\d"
_KIND_SPELLINGS = {kind: kind for kind in KINDS} | dict(
    zip(("waypoint", "route", "track", "boundary"), KINDS, strict=True)
)


def make_selection(
    only: Iterable[str],
    names: Iterable[str],
    since: Moment | None,
    until: Moment | None,
    bbox: Sequence[str | float] | None,
    options: Options,
) -> Selection:
    """An error's `place` is the option at fault."""
    first = -inf if since is None else _period(since, "--since", options)[0]
    last = inf if until is None else _period(until, "--until", options)[1]
    if first > last:
        raise AdmconvError("--since is later than --until")
    return Selection(_kinds(only), tuple(names), first, last, None if bbox is None else _box(bbox))


def _kinds(values: Iterable[str]) -> tuple[str, ...]:
    words = {word.strip().lower() for value in values for word in value.split(",")}
    if unknown := words - _KIND_SPELLINGS.keys():
        raise AdmconvError(
            f"{quote(min(unknown))} is not one of {', '.join(KINDS)}", place="--only"
        )
    wanted = {_KIND_SPELLINGS[word] for word in words}
    return tuple(kind for kind in KINDS if kind in wanted) or KINDS


def _box(edges: Sequence[str | float]) -> Box:
    from admconv.text.coordinates import parse_position

    if len(edges) != 4:
        raise AdmconvError("give four numbers: west,south,east,north", place="--bbox")
    west, south, east, north = map(str, edges)
    try:
        (low, left), (high, right) = parse_position(south, west), parse_position(north, east)
        if low > high:
            raise AdmconvError("south is north of north")
    except AdmconvError as error:
        cause = f"{error.cause}; the order is west,south,east,north"
        raise AdmconvError(cause, place="--bbox") from None
    return Box(left, low, right, high)


def _period(moment: Moment, option: str, options: Options) -> tuple[float, float]:
    """Its first and last instant. A bare date, month or year is the whole of it."""
    text = str(moment).strip()
    try:
        start, length = _on_the_clock(moment, options)
    except ValueError:
        examples = "2024-06, 2024-06-01 or 2024-06-01T15:00"
        cause = f"{quote(text)} is not a date or time, such as {examples}"
        raise AdmconvError(cause, place=option) from None
    except AdmconvError as error:
        raise AdmconvError(f"{error.cause} {error.hint}", place=option) from None
    zone = UTC if re.search(_NAMES_ITS_ZONE, text.lower()) else parse_zone(options.timezone)
    first = from_local(start, zone)
    if length:
        return first, from_local(start + length, zone) - _INSTANT
    # When clocks go back, a time comes twice.
    return first, max(first, from_local(start, zone, fold=1))


def _on_the_clock(moment: Moment, options: Options) -> tuple[float, float]:
    """When it starts and how long it lasts, were the zone UTC."""
    if isinstance(moment, datetime):
        return to_seconds(moment), 0
    from calendar import isleap, monthrange

    from admconv.text.times import has_clock, parse_time

    text = str(moment).strip()
    for pattern in _YEARS_AND_MONTHS:
        if match := re.fullmatch(pattern, text.lower()):
            start = parse_time(f"{match['year']}-{match['month'] or 1}-01")
            day = to_local(start, UTC)
            days = monthrange(day.year, day.month)[1] if match["month"] else 365 + isleap(day.year)
            return start, days * _DAY
    return parse_time(text, lambda: options.date_order), 0 if has_clock(text) else _DAY
