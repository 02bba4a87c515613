"""The sides of an area that run round the whole earth, from 180° W to 180° E."""

from math import copysign

from admconv.base import catalogue
from admconv.base.report import Report
from admconv.model import TRACK_COLUMNS, Track
from admconv.model.date_line import is_on_line


def world_legs(ring: Track) -> list[int]:
    """The corner at which each starts. A ring that only crosses the date line has none."""
    xs = ring.longitudes
    count = len(xs) - (len(xs) > 1 and xs[0] == xs[-1] and ring.latitudes[0] == ring.latitudes[-1])
    return [
        at
        for at in range(count)
        if is_on_line(xs[at])
        and xs[at] * xs[(at + 1) % count] < 0
        and all(is_on_line(xs[(at + step) % count]) for step in (-1, 1, 2))
    ]


def add_world_corners(polygons: list[list[Track]], report: Report) -> None:
    """A plotter takes each leg the short way, which for these is no way at all."""
    for ring in (ring for polygon in polygons for ring in polygon):
        legs = world_legs(ring)
        for at in reversed(legs):
            _divide(ring, at)
        report.add(catalogue.CORNERS_ADDED, count=3 * len(legs))


def _divide(ring: Track, at: int) -> None:
    first, last = ring.latitudes[at], ring.latitudes[(at + 1) % len(ring)]
    edge = copysign(180, ring.longitudes[at])
    for share in (0.75, 0.5, 0.25):
        corner = {
            "latitudes": first + share * (last - first),
            "longitudes": edge - 2 * share * edge,
        }
        for column in TRACK_COLUMNS:
            getattr(ring, column).insert(at + 1, corner.get(column, float("nan")))
