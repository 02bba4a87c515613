"""Decides what the points, lines and polygons of KML, GeoJSON and CSV are on a plotter."""

from dataclasses import fields
from math import nan
from typing import Any

from admconv.base import catalogue
from admconv.base.errors import quote
from admconv.lists.line_rows import Key, LineRows
from admconv.lists.values import ValueReader, Values
from admconv.model import (
    TRACK_COLUMNS,
    Boundary,
    Route,
    Track,
    TrackPoint,
    UserData,
    Waypoint,
    count_values,
    drop_closing_point,
)
from admconv.model.field_names import LINE_KINDS, PLACE_FIELDS, TRACK_VALUES

MAX_ROUTE_POINTS = 250

# The columns that say something of a row's whole line, and that line's attribute for each.
LINE_LABELS = {
    "line_name": "name",
    "line_notes": "notes",
    "line_description": "description",
    "color": "color",
    "closed": "closed",
    "warning_distance": "warning_distance",
    "alarm": "alarm",
}


def order_number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return nan


def join_segments(parts: list[Track]) -> Track:
    """One track that has each part as a segment."""
    if len(parts) == 1:
        parts[0].segment_starts = [segment.start for segment in parts[0].segments]
        return parts[0]
    track = Track()
    for part in parts:
        track.segment_starts += [len(track) + segment.start for segment in part.segments]
        for column in TRACK_COLUMNS:
            getattr(track, column).extend(getattr(part, column))
    return track


def as_places(line: Track) -> list[Waypoint]:
    return [
        Waypoint(
            point.latitude,
            point.longitude,
            time=point.time,
            depth=point.depth,
            temperature=point.temperature,
            elevation=point.elevation,
        )
        for point in line
    ]


class Shapes:
    """Gathers shapes into user data. A line's or a ring's points come as a Track."""

    def __init__(self, values: ValueReader) -> None:
        self.data = UserData()
        self.values = values
        self.options = values.options
        self.report = values.report
        self.rows = LineRows(self.data, values.report)

    def label(self, item: Any, values: Values) -> Any:
        """Give an object the values that it has a place for."""
        known = PLACE_FIELDS if isinstance(item, Waypoint) else {f.name for f in fields(item)}
        for attribute, value in values.items():
            if value is None or attribute == "kind":
                continue
            if attribute in known:
                setattr(item, attribute, value)
            # A track's own time only repeats that of its first point.
            elif not (attribute == "time" and isinstance(item, Track) and count_values(item.times)):
                self.values.dropped.add(attribute)
        return item

    def add_points(self, points: Track, values: Values) -> None:
        kind = str(values.get("kind"))
        if kind.endswith("_point") and len(points) == 1:
            self._add_row(kind.removesuffix("_point"), as_places(points)[0], dict(values))
            return
        # The order of waypoints is that of their features.
        values = {name: value for name, value in values.items() if name != "order"}
        for point in as_places(points):
            point.alarm_only = values.get("kind") == "alarm"
            self.data.waypoints.append(self.label(point, values))

    def _add_row(self, kind: str, point: Waypoint, values: Values) -> None:
        """A point of a line, as in our CSV after a GIS has made it into features."""
        labels = {label: values.pop(name) for name, label in LINE_LABELS.items() if name in values}
        key = Key(kind, values.pop("line", ""), labels.get("name", ""))
        segment, order = values.pop("segment", ""), order_number(values.pop("order", ""))
        self.label(point, values)
        readings = {name: getattr(point, name) for name in TRACK_VALUES}
        track = Track()
        track.append(TrackPoint(point.latitude, point.longitude, **readings))
        self.rows.add(key, labels, segment, track, [order], [point] if kind == "route" else [])

    def finish(self, noun: str) -> UserData:
        """`noun` is what the format calls its named values."""
        self.rows.finish()
        self.values.report_dropped(noun)
        return self.data

    def add_lines(self, parts: list[Track], values: Values, hint: str | None = None) -> None:
        """`hint` is what the surroundings suggest. The shape and the user outrank it."""
        kind = values.get("kind")
        values = {LINE_LABELS.get(name, name): value for name, value in values.items()}
        if kind in LINE_KINDS:
            values.pop("line", None)
        else:
            kind = self.options.lines_as or hint or _default_kind(parts)
        if kind == "track":
            self.data.tracks.append(self.label(join_segments(parts), values))
            return
        # Joining the parts would invent a leg between them.
        for part, labels in _numbered(parts or [Track()], values):
            if kind == "route":
                self.data.routes.append(self.label(Route(points=as_places(part)), labels))
            else:
                self._add_boundary(
                    part, {"closed": "kind" not in values and _is_ring(part), **labels}
                )

    def add_polygons(self, polygons: list[list[Track]], values: Values) -> None:
        """Each polygon is its outer ring, then its holes."""
        polygons = [rings for rings in polygons if rings and len(rings[0])]
        if self.options.polygons_as == "track" and values.get("kind") != "boundary":
            rings = [ring for polygon in polygons for ring in polygon]
            self.data.tracks.append(self.label(join_segments(rings), values))
            return
        holes = sum(len(rings) - 1 for rings in polygons)
        self.report.add(catalogue.HOLES_DROPPED, count=holes, detail=quote(values.get("name", "")))
        for ring, labels in _numbered([rings[0] for rings in polygons], values):
            self._add_boundary(ring, {**labels, "closed": True})

    def _add_boundary(self, ring: Track, values: Values) -> None:
        points = list(zip(ring.latitudes, ring.longitudes, strict=True))
        lost = sum(count_values(getattr(ring, column)) for column in TRACK_COLUMNS[2:])
        self.report.add(catalogue.BOUNDARY_VALUES_DROPPED, count=lost)
        boundary = self.label(Boundary(points=points), values)
        drop_closing_point(boundary)
        self.data.boundaries.append(boundary)


def _is_ring(line: Track) -> bool:
    ends_meet = (
        line.latitudes[:1] == line.latitudes[-1:] and line.longitudes[:1] == line.longitudes[-1:]
    )
    return len(line) > 3 and ends_meet


def _default_kind(parts: list[Track]) -> str:
    plain = len(parts) == 1 and not count_values(parts[0].times)
    return "route" if plain and len(parts[0]) <= MAX_ROUTE_POINTS else "track"


def _numbered(parts: list[Track], values: Values) -> list[tuple[Track, Values]]:
    name = values.get("name")
    if len(parts) == 1 or not name:
        return [(part, values) for part in parts]
    return [(part, {**values, "name": f"{name} {n}"}) for n, part in enumerate(parts, 1)]
