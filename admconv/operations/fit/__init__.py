"""Shortens, renames and splits, so that a plotter takes the result."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TypeVar

from admconv.base import catalogue
from admconv.base.errors import quote
from admconv.base.report import Report
from admconv.model import Boundary, Route, Track, UserData, Waypoint, places, symbols
from admconv.model.geometry import NAUTICAL_MILE
from admconv.model.grid import spot
from admconv.model.long_tracks import MAX_TRACK_POINTS, report_split, split_track
from admconv.operations.fit.known_names import Identity, identity, with_known_names
from admconv.operations.matching.reach import is_in_reach
from admconv.operations.matching.values import garmin_symbol
from admconv.operations.naming.names import shorten, unique_names
from admconv.operations.plotter import (
    PlotterLimits,
    close_up,
    cut_notes,
    exceeds,
    one_line,
    route_parts,
)
from admconv.text.latin1 import looks_like_utf8, transliterate

Line = TypeVar("Line", Route, Track, Boundary)


def fit_to_plotter(
    data: UserData,
    limits: PlotterLimits,
    report: Report,
    sources: Sequence[UserData] = (),
    are_outings: bool = False,
) -> UserData:
    """`sources` are those that `data` was merged from. What they have fitted keeps its name.

    `are_outings` says that the tracks have their names from `--split-segments`.
    """
    data = _split_long_lines(data, limits, report)
    on_plotter: set[Identity] = set()
    if len(sources) > 1:
        data = with_known_names(data, sources, limits)
        on_plotter = {identity(p) for source in sources for p in places(source) if p._native}
    if are_outings:
        outings = [with_fitting_name(t, limits.track_name_length, report) for t in data.tracks]
        data = replace(data, tracks=outings)
    fitter = _Fitter(limits, report)
    waypoints, routes = fitter.places(data.waypoints, data.routes, on_plotter)
    fitted = UserData(
        waypoints=waypoints,
        routes=fitter.lines(routes, limits.route_name_length, "Route "),
        tracks=fitter.lines(data.tracks, limits.track_name_length, "Track "),
        boundaries=fitter.lines(data.boundaries, limits.boundary_name_length, "Boundary "),
    )
    report_excess(fitted, limits, report)
    return fitted


def set_boundary_alarms(data: UserData, distance: float | None, alarm: bool | None) -> UserData:
    boundaries = [
        replace(
            boundary,
            warning_distance=boundary.warning_distance if distance is None else distance,
            alarm=boundary.alarm if alarm is None else alarm,
        )
        for boundary in data.boundaries
    ]
    return replace(data, boundaries=boundaries)


def _split_long_lines(data: UserData, limits: PlotterLimits, report: Report) -> UserData:
    routes: list[Route] = []
    for route in data.routes:
        parts = route_parts(route, limits.route_points)
        if len(parts) > 1:
            report.add(
                catalogue.ROUTES_SPLIT,
                detail=f"{quote(route.name)} into {len(parts)}",
                limit=limits.route_points,
            )
        routes += parts
    tracks: list[Track] = []
    for track in data.tracks:
        report_split(track, MAX_TRACK_POINTS, report)
        tracks += split_track(track, MAX_TRACK_POINTS)
    return replace(data, routes=routes, tracks=tracks)


class _Fitter:
    def __init__(self, limits: PlotterLimits, report: Report) -> None:
        self.limits = limits
        self.report = report
        self._texts: dict[str, str] = {}

    def _plain(self, text: str) -> str:
        """One line of Latin-1, so that its length is final before it is shortened."""
        if text not in self._texts:
            plain = self._texts[text] = one_line(text)
            if plain != text:
                detail = f"{quote(text)} -> {quote(plain)}"
                self.report.add(catalogue.TEXTS_MADE_PLAIN, detail=detail)
        return self._texts[text]

    def _names(self, wanted: list[str], limit: int, stem: str) -> list[str]:
        plain = [self._plain(name) for name in wanted]
        # Stored as UTF-8, such a name would outgrow its limit.
        plain = [transliterate(name, "ascii") if looks_like_utf8(name) else name for name in plain]
        names = unique_names(plain, limit, stem)
        for old, before, new in zip(wanted, plain, names, strict=True):
            detail = f"{quote(old, 200)} -> {quote(new)}"
            if not before.strip():
                self.report.add(catalogue.NAMELESS_NAMED, detail=detail)
            elif exceeds(before, limit):
                self.report.add(catalogue.NAMES_SHORTENED, detail=detail)
            elif new != before:
                self.report.add(catalogue.NAMES_MADE_UNIQUE, detail=detail)
        return names

    def lines(self, lines: list[Line], limit: int, stem: str) -> list[Line]:
        names = self._names([line.name for line in lines], limit, stem)
        return [replace(line, name=name) for line, name in zip(lines, names, strict=True)]

    def places(
        self, waypoints: list[Waypoint], routes: list[Route], on_plotter: Collection[Identity]
    ) -> tuple[list[Waypoint], list[Route]]:
        """Of places that want one name, the one that a plotter has under it keeps it."""
        distinct, indexes = _distinct_places(waypoints, routes)
        order = sorted(
            range(len(distinct)), key=lambda at: identity(distinct[at]) not in on_plotter
        )
        given = self._names([distinct[at].name for at in order], self.limits.name_length, "WP")
        names = dict(zip(order, given, strict=True))

        def renamed(route: Route) -> Route:
            points = [self._rename(p, names[indexes[identity(p)]]) for p in route.points]
            return replace(route, points=points)

        waypoints = [self._rename(point, names[at]) for at, point in enumerate(waypoints)]
        return waypoints, list(map(renamed, routes))

    def _rename(self, point: Waypoint, name: str) -> Waypoint:
        limit = self.limits.notes_length
        whole = self._plain(point.notes)
        notes = cut_notes(whole, limit)
        if close_up(notes) != close_up(whole):
            detail = f"{quote(whole)} -> {quote(notes)}"
            self.report.add(catalogue.NOTES_CUT, detail=detail, limit=limit)
        elif notes != whole:
            self.report.add(catalogue.NOTES_CLOSED_UP, detail=quote(name))
        old_name = self._plain(point.name)
        if not whole.strip() and exceeds(old_name.strip(), self.limits.name_length):
            notes = cut_notes(old_name, limit)
        # A description that only repeats the notes is no further loss.
        description = "" if point.description == point.notes else point.description
        return replace(point, name=name, notes=notes, description=description, alarm_only=False)


def _distinct_places(
    waypoints: list[Waypoint], routes: list[Route]
) -> tuple[list[Waypoint], dict[Identity, int]]:
    """The places to name, and each point's index among them.

    A nameless route point is whichever place is there.
    """
    distinct: list[Waypoint] = []
    indexes: dict[Identity, int] = {}

    def add(point: Waypoint) -> None:
        indexes.setdefault(identity(point), len(distinct))
        indexes.setdefault(("", *spot(point)), len(distinct))
        distinct.append(point)

    for point in waypoints:
        add(point)
    route_points = [point for route in routes for point in route.points]
    for point in sorted(route_points, key=lambda point: not point.name.strip()):
        if identity(point) not in indexes:
            add(point)
    return distinct, indexes


MAX_BOUNDARIES = 100
_ACTIVE_LOG_POINTS = 50_000


def report_excess(data: UserData, limits: PlotterLimits, report: Report) -> None:
    for count, limit, excess in (
        (len(data.waypoints), limits.max_waypoints, catalogue.TOO_MANY_WAYPOINTS),
        (len(data.routes), limits.max_routes, catalogue.TOO_MANY_ROUTES),
        (len(data.tracks), limits.max_tracks, catalogue.TOO_MANY_TRACKS),
        (len(data.boundaries), MAX_BOUNDARIES, catalogue.TOO_MANY_BOUNDARIES),
    ):
        if 0 < limit < count:
            report.add(excess, count=count - limit, limit=limit)
    # Only a note, as nobody has reported how long a saved track may be.
    for track in data.tracks:
        if len(track) > _ACTIVE_LOG_POINTS:
            report.add(catalogue.LONG_TRACKS, detail=quote(track.name), limit=_ACTIVE_LOG_POINTS)


def with_garmin_symbols(data: UserData, report: Report) -> UserData:
    def fitted(point: Waypoint) -> Waypoint:
        if not point.symbol:
            return point
        symbol = garmin_symbol(point.symbol)
        if symbol is None:
            report.add(
                catalogue.UNKNOWN_SYMBOLS,
                detail=quote(point.symbol),
                symbol=quote(symbols.DEFAULT_SYMBOL),
            )
        elif symbols.symbol_number(point.symbol) is None:
            report.add(catalogue.SYMBOLS_MAPPED, detail=f"{quote(point.symbol)} -> {quote(symbol)}")
        return replace(point, symbol=symbol or symbols.DEFAULT_SYMBOL)

    routes = [replace(route, points=list(map(fitted, route.points))) for route in data.routes]
    return replace(data, waypoints=list(map(fitted, data.waypoints)), routes=routes)


# Satellite trackers send a position every ten minutes, and not always on time.
_CLOSE_SECONDS = 15 * 60
_TOP_SPEED = 60 * NAUTICAL_MILE / 3600


def join_single_points(data: UserData, report: Report) -> UserData:
    """A plotter draws nothing for a segment of one point."""
    return replace(data, tracks=[_joined(track, report) for track in data.tracks])


def _joined(track: Track, report: Report) -> Track:
    segments, times = track.segments, track.times
    joined = {
        after.start
        for before, after in pairwise(segments)
        if len(before) == len(after) == 1
        and 0 <= times[after.start] - times[before.start] <= _CLOSE_SECONDS
        and is_in_reach(track, after.start, _TOP_SPEED)
    }
    if not joined:
        return track
    report.add(catalogue.SINGLE_POINTS_JOINED, count=len(joined), detail=quote(track.name))
    return replace(track, segment_starts=[s.start for s in segments if s.start not in joined])


_OUTING = re.compile(r"(?P<log>.+) (?P<date>\d{4}-\d\d-\d\d)(?: \((?P<turn>\d+)\))?")
# Room is always left for a day's second outing, so that next season's names are like these.
_ENDING = len(" 2024-06-01 2")
_LEAST_ROOM = 3


def with_fitting_name(outing: Track, limit: int, report: Report) -> Track:
    """`ACTIVE LOG 2024-06-01 (2)` becomes `ACTIVE 2024-06-01 2`."""
    match = _OUTING.fullmatch(outing.name)
    room = limit - _ENDING
    if not match or not exceeds(outing.name, limit) or room < _LEAST_ROOM:
        return outing
    parts = shorten(one_line(match["log"]), room), match["date"], match["turn"]
    name = " ".join(filter(None, parts))
    report.add(catalogue.OUTINGS_NAMED, detail=quote(name))
    return replace(outing, name=name)
