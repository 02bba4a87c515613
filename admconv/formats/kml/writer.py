"""Writes KML, a placemark at a time."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import BinaryIO

from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats.kml.writing.document import Placemarks, schema
from admconv.formats.kml.writing.markup import opening
from admconv.formats.kml.writing.styles import shared_styles
from admconv.formats.kml.writing.tracks import track_points
from admconv.model import Route, UserData
from admconv.text.printing import Batches

_HEAD = (
    '<?xml version="1.0" encoding="UTF-8"?>\n'
    '<kml xmlns="http://www.opengis.net/kml/2.2" xmlns:gx="http://www.google.com/kml/ext/2.2">'
    "<Document><name>User data</name>"
)


def write(data: UserData, stream: BinaryIO, options: Options, report: Report) -> None:
    for piece in _document(data, report):
        stream.write(piece.encode())


def _document(data: UserData, report: Report) -> Iterator[str]:
    placemarks = Placemarks(report)
    alarms = [point for point in data.waypoints if (point.proximity or 0) > 0]
    yield _HEAD + shared_styles(data, bool(alarms)) + (schema() if data.tracks else "")
    if data.waypoints:
        yield from _folder("Waypoints", map(placemarks.waypoint, data.waypoints))
    if alarms:
        yield from _folder("Alarm circles", map(placemarks.alarm_circle, alarms))
    if data.routes:
        lines = (placemarks.route(route, number) for number, route in enumerate(data.routes, 1))
        markers = _folder("Route points", _markers(data.routes, placemarks))
        yield from _folder("Routes", chain(lines, markers))
    if data.boundaries:
        yield from _folder("Boundaries", map(placemarks.boundary, data.boundaries))
    if data.tracks:
        yield from _folder("Tracks", _tracks(data, placemarks, report))
    yield "\n</Document></kml>\n"


def _folder(name: str, contents: Iterable[str]) -> Iterator[str]:
    yield opening(name)
    yield from contents
    yield "\n</Folder>"


def _markers(routes: list[Route], placemarks: Placemarks) -> Iterator[str]:
    for route_number, route in enumerate(routes, 1):
        for number, point in enumerate(route.points, 1):
            yield placemarks.marker(point, route_number, number)


def _tracks(data: UserData, placemarks: Placemarks, report: Report) -> Iterator[str]:
    batches = Batches(data, report, passes=4)
    for track in data.tracks:
        before, after = placemarks.around_track(track)
        yield before
        yield from track_points(track, batches, report)
        yield after
