"""Gives the corners of one of our routes the names and values that its markers carry."""

from collections import defaultdict, deque
from dataclasses import dataclass
from itertools import pairwise

from admconv.base.errors import ReadError, quote
from admconv.base.report import Report
from admconv.model import Route, Waypoint
from admconv.model.grid import spot
from admconv.text.coordinates import parse_position


@dataclass
class Marker:
    point: Waypoint
    number: str
    origin: str


def _origin(marker: Marker) -> tuple[int, int]:
    longitude, _, latitude = marker.origin.partition(",")
    try:
        return spot(Waypoint(*parse_position(latitude, longitude)))
    except ReadError:
        return spot(marker.point)


def apply_markers(route: Route, markers: list[Marker], report: Report) -> None:
    """The line says which corners there are. A corner or its marker may have been moved."""
    markers = sorted(markers, key=lambda marker: marker.number.zfill(12))
    # By spot, as Google Earth saves positions with noise in their last digits.
    waiting: dict[tuple[int, int], deque[int]] = defaultdict(deque)
    for index, marker in enumerate(markers):
        waiting[_origin(marker)].append(index)

    matches: dict[int, int] = {}
    for corner, point in enumerate(route.points):
        if waiting[spot(point)]:
            matches[corner] = waiting[spot(point)].popleft()
    for corner, index in matches.items():
        route.points[corner] = markers[index].point

    # Between two unmoved corners, as many strange corners as spare markers means moved corners.
    used = set(matches.values())
    anchors = [(-1, -1), *matches.items(), (len(route.points), len(markers))]
    for (corner, index), (next_corner, next_index) in pairwise(anchors):
        if next_corner - corner == next_index - index:
            for step in range(1, next_corner - corner):
                if index + step not in used:
                    used.add(index + step)
                    moved, point = route.points[corner + step], markers[index + step].point
                    point.latitude, point.longitude = moved.latitude, moved.longitude
                    route.points[corner + step] = point
    for index, marker in enumerate(markers):
        if index not in used:
            message = "route markers dropped, as their route's line no longer passes them"
            report.warn("marker-dropped", message, detail=quote(marker.point.name))
