"""Gives the corners of one of our routes the names and values that its markers carry."""

from collections import defaultdict, deque
from dataclasses import dataclass, replace
from itertools import pairwise

from admconv.base import catalogue
from admconv.base.errors import quote
from admconv.base.report import Report
from admconv.model import Route, Waypoint
from admconv.model.grid import spot


@dataclass
class Marker:
    point: Waypoint
    number: str
    # Where it was written. A spot, as Google Earth saves positions with noise in their last digits.
    origin: tuple[int, int]


def share_markers(routes: list[Route], markers: list[Marker], report: Report) -> None:
    """Routes of one number are copies of a line, or come from several files of ours."""
    if not routes:
        report.add(catalogue.MARKERS_WITHOUT_ROUTE, count=len(markers))
        return
    corners = [set(map(spot, route.points)) for route in routes]
    shares: list[list[Marker]] = [[] for _ in routes]
    for group in _groups(markers):
        origins = {marker.origin for marker in group}
        # The line that passes most of them, has no markers yet, and has least added to it.
        fits = [
            (len(origins & spots), not share, -len(spots - origins))
            for spots, share in zip(corners, shares, strict=True)
        ]
        shares[fits.index(max(fits))] += group
    by_origin = {marker.origin: marker.point for marker in markers}
    for route, share in zip(routes, shares, strict=True):
        if not share:
            _label_copy(route, by_origin)
    for route, share in zip(routes, shares, strict=True):
        _apply_markers(route, share, report)


def _groups(markers: list[Marker]) -> list[list[Marker]]:
    """Another route's markers begin where a number comes again."""
    groups: list[dict[str, Marker]] = []
    for marker in markers:
        if not groups or marker.number in groups[-1]:
            groups.append({})
        groups[-1][marker.number] = marker
    return [list(group.values()) for group in groups]


def _label_copy(route: Route, by_origin: dict[tuple[int, int], Waypoint]) -> None:
    """A depth is true only where it was taken, so a copy's moved corners stay bare."""
    for index, corner in enumerate(route.points):
        if point := by_origin.get(spot(corner)):
            route.points[index] = replace(
                point, latitude=corner.latitude, longitude=corner.longitude
            )


def _apply_markers(route: Route, markers: list[Marker], report: Report) -> None:
    """The line says which corners there are. A corner or its marker may have been moved."""
    markers = sorted(markers, key=lambda marker: marker.number.zfill(12))
    waiting: dict[tuple[int, int], deque[int]] = defaultdict(deque)
    for index, marker in enumerate(markers):
        waiting[marker.origin].append(index)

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
            report.add(catalogue.MARKERS_OFF_ROUTE, detail=quote(marker.point.name))
