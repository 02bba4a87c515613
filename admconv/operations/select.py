"""Selects by kind, name, time and place."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from itertools import pairwise
from math import inf, isnan
from typing import TypeVar

from admconv.base import catalogue
from admconv.base.report import Report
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
from admconv.model.geometry import unwrap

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
        xs = unwrap([(longitude - self.west) % 360 for _, longitude in points])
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
