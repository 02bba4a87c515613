"""The open route or track of a GPX file."""

from admconv.base import catalogue
from admconv.formats.gpx.context import Context
from admconv.formats.gpx.elements import ATTRIBUTES, read_reading
from admconv.formats.gpx.parts import LABELS, ItemPart, PointPart, is_true
from admconv.model import (
    Boundary,
    Line,
    Route,
    Track,
    Waypoint,
    count_values,
    drop_closing_point,
    or_none,
)
from admconv.model.colors import parse_color
from admconv.text.positions import Position

# About a centimetre, which is as fine as a plotter holds a position.
_SAME_PLACE_DEGREES = 1e-7


def _is_at(point: Waypoint, position: Position) -> bool:
    latitude, longitude = position
    apart = max(abs(point.latitude - latitude), abs(point.longitude - longitude))
    return apart <= _SAME_PLACE_DEGREES


class LinePart(ItemPart):
    item: Line

    def take(self, tag: str, text: str, is_child: bool) -> None:
        attribute = ATTRIBUTES.get(tag, "")
        if attribute in LABELS and is_child:
            self.set(attribute, text, tag)
        elif attribute == "color" and (color := parse_color(text)):
            self.item.color = color
        else:
            super().take(tag, text, is_child)


class RoutePart(LinePart):
    """Garmin puts the turns that it calculated for a leg inside the point that starts the leg.

    Those may begin with that point, and end with the next one, which are not taken twice.
    """

    item: Route

    def __init__(self, context: Context) -> None:
        super().__init__(context, Route())
        self._calculated = 0
        self._ends_in_calculated = False

    def open_point(self, position: Position | None) -> PointPart:
        points = self.item.points
        if position:
            if self._ends_in_calculated and _is_at(points[-1], position):
                points.pop()
                self._calculated -= 1
            self._ends_in_calculated = False
        return PointPart(self.context, position, points)

    def add_calculated(self, position: Position | None) -> None:
        points = self.item.points
        if position and not (points and _is_at(points[-1], position)):
            points.append(Waypoint(*position))
            self._calculated += 1
            self._ends_in_calculated = True

    def finish(self) -> None:
        super().finish()
        self.context.data.routes.append(self.item)
        self.context.report.add(catalogue.CALCULATED_POINTS, count=self._calculated)


class TrackPart(LinePart):
    """A track, or a boundary in the guise of one."""

    def __init__(self, context: Context) -> None:
        self.track = Track()
        super().__init__(context, self.track)
        self._boundary: Boundary | None = None

    def mark_as_boundary(self) -> None:
        self._boundary = self._boundary or Boundary()

    def take(self, tag: str, text: str, is_child: bool) -> None:
        attribute = ATTRIBUTES.get(tag, "")
        if tag == "gpx:type" and text.strip().lower() == "boundary":
            self.mark_as_boundary()
        elif self._boundary and attribute in ("closed", "alarm"):
            setattr(self._boundary, attribute, is_true(text))
        elif self._boundary and attribute == "warning_distance":
            distance = read_reading(tag, text, self.context.report)
            self._boundary.warning_distance = or_none(distance) or 0.0
        else:
            super().take(tag, text, is_child)

    def finish(self) -> None:
        segments = self.track.segments
        if self._boundary and len(segments) <= 1:
            self.item = self._filled(self._boundary)
            self.context.data.boundaries.append(self.item)
        else:
            if self._boundary:
                self.context.unread.add("gpx:type")
            self.track.segment_starts = [segment.start for segment in segments]
            self.context.data.tracks.append(self.track)
        super().finish()

    def _filled(self, boundary: Boundary) -> Boundary:
        track = self.track
        boundary.name, boundary.color = track.name, track.color
        boundary.notes, boundary.description = track.notes, track.description
        boundary.points = list(zip(track.latitudes, track.longitudes, strict=True))
        drop_closing_point(boundary)
        for tag, column in (
            ("gpx:time", track.times),
            ("gpx:ele", track.elevations),
            ("garmin:depth", track.depths),
            ("garmin:wtemp", track.temperatures),
        ):
            self.context.unread.add(tag, count_values(column))
        return boundary
