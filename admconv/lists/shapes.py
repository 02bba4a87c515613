"""Decides what the points, lines and polygons of KML, GeoJSON and CSV are on a plotter."""

from dataclasses import fields
from typing import Any

from admconv.base.errors import quote
from admconv.lists.properties import PropertyReader
from admconv.model import (
    TRACK_COLUMNS,
    Boundary,
    Route,
    Track,
    UserData,
    Waypoint,
    count_values,
    drop_closing_point,
)
from admconv.model.field_names import LINE_KINDS, PLACE_FIELDS

MAX_ROUTE_POINTS = 250

Values = dict[str, Any]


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

    def __init__(self, properties: PropertyReader) -> None:
        self.data = UserData()
        self.properties = properties
        self.options = properties.options
        self.report = properties.report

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
                self.properties.leave(attribute)
        return item

    def add_points(self, points: Track, values: Values) -> None:
        for point in as_places(points):
            point.alarm_only = values.get("kind") == "alarm"
            self.data.waypoints.append(self.label(point, values))

    def add_lines(self, parts: list[Track], values: Values, hint: str | None = None) -> None:
        """`hint` is what the surroundings suggest. The shape and the user outrank it."""
        kind = values.get("kind")
        if kind not in LINE_KINDS:
            kind = self.options.lines_as or hint or _default_kind(parts)
        if kind == "track":
            self.data.tracks.append(self.label(join_segments(parts), values))
            return
        # Joining the parts would invent a leg between them.
        for part, labels in _numbered(parts or [Track()], values):
            if kind == "route":
                self.data.routes.append(self.label(Route(points=as_places(part)), labels))
            else:
                self._add_boundary(part, {"closed": False, **labels})

    def add_polygons(self, polygons: list[list[Track]], values: Values) -> None:
        """Each polygon is its outer ring, then its holes."""
        polygons = [rings for rings in polygons if rings and len(rings[0])]
        if self.options.polygons_as == "track" and values.get("kind") != "boundary":
            rings = [ring for polygon in polygons for ring in polygon]
            self.data.tracks.append(self.label(join_segments(rings), values))
            return
        holes = sum(len(rings) - 1 for rings in polygons)
        message = "holes in polygons dropped, as a boundary has one outline"
        self.report.warn("hole-dropped", message, count=holes, detail=quote(values.get("name", "")))
        for ring, labels in _numbered([rings[0] for rings in polygons], values):
            self._add_boundary(ring, {**labels, "closed": True})

    def _add_boundary(self, ring: Track, values: Values) -> None:
        points = list(zip(ring.latitudes, ring.longitudes, strict=True))
        lost = sum(count_values(getattr(ring, column)) for column in TRACK_COLUMNS[2:])
        message = "elevations, times and readings of boundary points dropped"
        self.report.warn("boundary-value-dropped", message, count=lost)
        boundary = self.label(Boundary(points=points), values)
        drop_closing_point(boundary)
        self.data.boundaries.append(boundary)


def _default_kind(parts: list[Track]) -> str:
    plain = len(parts) == 1 and not count_values(parts[0].times)
    return "route" if plain and len(parts[0]) <= MAX_ROUTE_POINTS else "track"


def _numbered(parts: list[Track], values: Values) -> list[tuple[Track, Values]]:
    name = values.get("name")
    if len(parts) == 1 or not name:
        return [(part, values) for part in parts]
    return [(part, {**values, "name": f"{name} {n}"}) for n, part in enumerate(parts, 1)]
