"""What a plotter holds, and how a text or a route is cut down to it."""

import re
from dataclasses import dataclass, replace

from admconv.model import Route
from admconv.operations.naming.notes import cut
from admconv.text.latin1 import transliterate


@dataclass(frozen=True)
class PlotterLimits:
    """0 lifts a limit."""

    name_length: int = 10
    route_name_length: int = 15
    track_name_length: int = 20
    boundary_name_length: int = 15
    notes_length: int = 20
    route_points: int = 250
    max_waypoints: int = 5000
    max_routes: int = 100
    max_tracks: int = 50


def exceeds(text: str, limit: int) -> bool:
    return 0 < limit < len(text)


def one_line(text: str) -> str:
    """One line of Latin-1."""
    return re.sub(r"[\0-\x1f\x7f]+", " ", transliterate(text))


def close_up(text: str) -> str:
    return " ".join(text.split())


def cut_notes(notes: str, limit: int) -> str:
    """Runs of spaces go first. A number keeps its unit, and what is denied its negation."""
    if not exceeds(notes, limit):
        return notes
    notes = close_up(notes)
    return cut(notes, limit) if exceeds(notes, limit) else notes


def route_parts(route: Route, limit: int) -> list[Route]:
    """Numbered routes of at most `limit` points, each starting where the one before ends."""
    if not limit or len(route.points) <= limit:
        return [route]
    name = route.name.strip() or "Route"
    starts = range(0, len(route.points) - 1, limit - 1)
    return [
        replace(route, name=f"{name} {number}", points=route.points[start : start + limit])
        for number, start in enumerate(starts, 1)
    ]
