"""Shortens, renames and splits, so that a plotter takes the result."""

import re
from dataclasses import dataclass, replace
from typing import TypeVar

from admconv.base.errors import quote
from admconv.base.report import Report
from admconv.model import Boundary, Route, Track, UserData, Waypoint
from admconv.model.grid import spot
from admconv.model.long_tracks import MAX_TRACK_POINTS, report_split, split_track
from admconv.operations.merge import drop_duplicates
from admconv.operations.names import unique_names
from admconv.text.latin1 import looks_like_utf8, transliterate

MAX_BOUNDARIES = 100

Line = TypeVar("Line", Route, Track, Boundary)


@dataclass(frozen=True)
class PlotterLimits:
    """0 lifts a limit."""

    name_length: int = 10
    route_name_length: int = 15
    track_name_length: int = 20
    boundary_name_length: int = 15
    notes_length: int = 20
    route_points: int = 250


def fit_to_plotter(data: UserData, limits: PlotterLimits, report: Report) -> UserData:
    data = drop_duplicates(data, report)
    fitter = _Fitter(limits, report)
    waypoints, routes = fitter.places(data.waypoints, data.routes)
    routes = [part for route in routes for part in fitter.split_route(route)]
    tracks: list[Track] = []
    for track in data.tracks:
        report_split(track, MAX_TRACK_POINTS, report)
        tracks += split_track(track, MAX_TRACK_POINTS)
    if len(data.boundaries) > MAX_BOUNDARIES:
        message = f"boundaries past the {MAX_BOUNDARIES} that a plotter is reported to hold"
        report.warn("too-many-boundaries", message, count=len(data.boundaries) - MAX_BOUNDARIES)
    return UserData(
        waypoints=waypoints,
        routes=fitter.lines(routes, limits.route_name_length, "Route "),
        tracks=fitter.lines(tracks, limits.track_name_length, "Track "),
        boundaries=fitter.lines(data.boundaries, limits.boundary_name_length, "Boundary "),
    )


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


class _Fitter:
    def __init__(self, limits: PlotterLimits, report: Report) -> None:
        self.limits = limits
        self.report = report
        self._texts: dict[str, str] = {}

    def _plain(self, text: str) -> str:
        """One line of Latin-1, so that its length is final before it is shortened."""
        if text not in self._texts:
            plain = self._texts[text] = re.sub(r"[\0-\x1f\x7f]+", " ", transliterate(text))
            if plain != text:
                message = "texts made one line of Latin-1"
                self.report.warn(
                    "transliterated", message, detail=f"{quote(text)} -> {quote(plain)}"
                )
        return self._texts[text]

    def _names(self, wanted: list[str], limit: int, stem: str) -> list[str]:
        plain = [self._plain(name) for name in wanted]
        # Stored as UTF-8, such a name would outgrow its limit.
        plain = [transliterate(name, "ascii") if looks_like_utf8(name) else name for name in plain]
        names = unique_names(plain, limit, stem)
        for old, before, new in zip(wanted, plain, names, strict=True):
            detail = f"{quote(old, 200)} -> {quote(new)}"
            if not before.strip():
                self.report.info("named", "nameless points and lines named", detail=detail)
            elif limit and len(before) > limit:
                self.report.warn("name-shortened", "names shortened", detail=detail)
            elif new != before:
                self.report.warn("name-changed", "names changed to be unique", detail=detail)
        return names

    def lines(self, lines: list[Line], limit: int, stem: str) -> list[Line]:
        names = self._names([line.name for line in lines], limit, stem)
        return [replace(line, name=name) for line, name in zip(lines, names, strict=True)]

    def places(
        self, waypoints: list[Waypoint], routes: list[Route]
    ) -> tuple[list[Waypoint], list[Route]]:
        """A place is a name at a position. A nameless route point is whichever place is there."""
        wanted = [point.name for point in waypoints]
        known: dict[tuple[str, int, int], int] = {}

        def identity(point: Waypoint) -> tuple[str, int, int]:
            return point.name.strip().casefold(), *spot(point)

        def register(point: Waypoint, index: int) -> None:
            known.setdefault(identity(point), index)
            known.setdefault(("", *spot(point)), index)

        for index, point in enumerate(waypoints):
            register(point, index)
        route_points = [point for route in routes for point in route.points]
        for point in sorted(route_points, key=lambda point: not point.name.strip()):
            if identity(point) not in known:
                register(point, len(wanted))
                wanted.append(point.name)

        names = self._names(wanted, self.limits.name_length, "WP")
        return (
            [self._rename(point, name) for point, name in zip(waypoints, names, strict=False)],
            [
                replace(
                    route, points=[self._rename(p, names[known[identity(p)]]) for p in route.points]
                )
                for route in routes
            ],
        )

    def _rename(self, point: Waypoint, name: str) -> Waypoint:
        limit = self.limits.notes_length or None
        notes = self._plain(point.notes)
        if limit and len(notes) > limit:
            detail = f"{quote(notes)} -> {quote(notes[:limit])}"
            self.report.warn("notes-cut", f"notes cut to {limit} characters", detail=detail)
        if not notes.strip() and 0 < self.limits.name_length < len(self._plain(point.name).strip()):
            notes = self._plain(point.name)
        # A description that only repeats the notes is no further loss.
        description = "" if point.description == point.notes else point.description
        return replace(
            point, name=name, notes=notes[:limit], description=description, alarm_only=False
        )

    def split_route(self, route: Route) -> list[Route]:
        """Numbered routes, each starting where the one before ends."""
        limit = self.limits.route_points
        if not limit or len(route.points) <= limit:
            return [route]
        starts = range(0, len(route.points) - 1, limit - 1)
        message = f"routes of more than {limit} points split into numbered routes"
        self.report.warn("route-split", message, detail=f"{quote(route.name)} into {len(starts)}")
        name = route.name.strip() or "Route"
        return [
            replace(route, name=f"{name} {number}", points=route.points[start : start + limit])
            for number, start in enumerate(starts, 1)
        ]
