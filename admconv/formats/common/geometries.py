"""A feature's points, lines and polygons on their way to `Shapes`, for GeoJSON and shapefiles."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from math import isnan, nan
from typing import Any

from admconv.base import catalogue
from admconv.base.dropped import Dropped
from admconv.base.errors import ReadError, quote
from admconv.formats.common.world_legs import add_world_corners, world_legs
from admconv.lists.fields.types import symbol_for_type
from admconv.lists.headings import heading_of
from admconv.lists.shapes import Shapes
from admconv.lists.values import Values
from admconv.model import Track, Waypoint, as_column, blank_column
from admconv.model.date_line import Groups, is_on_line, join_cut, numbered, regrouped
from admconv.model.date_line_rings import Ring, is_clockwise, join_rings
from admconv.model.field_names import LINE_KINDS
from admconv.text.positions import PositionReader

# Beyond this, a third coordinate is some program's "no value".
_MAX_HEIGHT = 1e24


def read_points(coordinates: Sequence[Any], positions: PositionReader, place: str) -> Track:
    """From x, y and perhaps z. One that `--salvage` passes over stays as NaN, to keep the count."""
    latitudes, longitudes, heights = [], [], []
    is_plain = positions.is_plain
    # Hot: a log has millions of positions, and nearly all are good as they stand.
    for position in coordinates:
        if type(position) in (list, tuple) and len(position) > 1:
            x, y, z = position[0], position[1], position[2] if len(position) > 2 else None
            is_good = is_plain and type(x) is float is type(y) and abs(y) <= 90 and abs(x) <= 180
            if not is_good:
                y, x = _position(x, y, positions, place) or (nan, nan)
        else:
            positions.refuse(_no_position(position), place)
            x, y, z = nan, nan, None
        latitudes.append(y)
        longitudes.append(x)
        heights.append(z if z is not None and is_number(z) and abs(z) < _MAX_HEIGHT else nan)
    return Track(
        latitudes=as_column(latitudes),
        longitudes=as_column(longitudes),
        elevations=as_column(heights),
    )


def is_number(value: object) -> bool:
    return type(value) in (float, int)


def _position(x: Any, y: Any, positions: PositionReader, place: str) -> tuple[float, float] | None:
    if is_number(x) and is_number(y):
        return positions.from_numbers(float(y), float(x), place)
    return positions.from_texts(str(y), str(x), place)


def _no_position(value: object) -> ReadError:
    if isinstance(value, list):
        return ReadError(f"the position {quote(value)} lacks a coordinate")
    return ReadError(f"a position must be a list, not {quote(value)}")


def drop_symbol(cells: Mapping[str, object], values: Values, dropped: Dropped) -> None:
    """A line or an area has none. One that its type gave is reported under that field's name."""
    if "symbol" not in values or any(heading_of(name).attribute == "symbol" for name in cells):
        return
    types = [name for name in cells if symbol_for_type(str(cells[name])) == values["symbol"]]
    if types:
        name = min(types, key=lambda name: heading_of(name).attribute != "type")
        del values["symbol"]
        # A type of several words has been counted, as no symbol says it all.
        dropped.add(name, len(str(cells[name]).split()) == 1)


def dates_among(records: Iterable[Mapping[str, object]]) -> Iterator[str]:
    """The evidence for the order of day and month."""
    for cells in records:
        for name, value in cells.items():
            if isinstance(value, dict):
                yield from dates_among([value])
            elif heading_of(name).attribute in ("time", "date"):
                yield from _texts_in(value)


def _texts_in(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, list):
        for member in value:
            yield from _texts_in(member)


@dataclass(slots=True)
class Geometry:
    points: list[Track] = field(default_factory=list)
    lines: list[Track] = field(default_factory=list)
    # Each is its outline, then its holes.
    polygons: list[list[Track]] = field(default_factory=list)
    # By attribute, the values that only a place can hold: one for each point of `parts`.
    labels: dict[str, list[object]] = field(default_factory=dict)

    @property
    def parts(self) -> list[Track]:
        """What per-point values belong to."""
        return self.lines or self.points

    @property
    def only_point(self) -> tuple[float, float] | None:
        if len(self.points) == 1 and len(self.points[0]) == 1:
            return self.points[0].latitudes[0], self.points[0].longitudes[0]
        return None

    def drop_zero_heights(self) -> None:
        """Programs that always write three coordinates write 0 for none."""
        rings = [ring for polygon in self.polygons for ring in polygon]
        for part in (*self.points, *self.lines, *rings):
            if not any(part.elevations):
                part.elevations = blank_column(len(part))

    def keep(self, groups: Groups | None) -> None:
        """Make new `parts` of the points of the old. None leaves them as they are."""
        if groups is not None:
            self.parts[:] = regrouped(self.parts, groups)
            for values in self.labels.values():
                values[:] = [values[number] for group in groups for number in group]

    def drop_passed_over(self) -> None:
        self.keep(_readable(self.parts))
        for parts in (self.points, *self.polygons):
            if groups := _readable(parts):
                parts[:] = regrouped(parts, groups)

    def join_lines(self) -> None:
        """Those that were cut at the date line."""
        if len(self.lines) > 1:
            self.keep(join_cut(self.lines))

    def join_polygons(self) -> None:
        """Those that were cut at the date line."""
        cut: list[list[Track]] = []
        others: list[list[Track]] = []
        for polygon in self.polygons:
            (cut if _may_be_cut(polygon) else others).append(polygon)
        if len(cut) < 2:
            return
        outlines = [_anticlockwise(polygon[0]) for polygon in cut]
        rings = join_rings(outlines)
        joined = [[_as_track(ring)] for ring in rings if not is_clockwise(ring)]
        if joined and rings != outlines:
            # Holes are only counted or drawn, so it does not matter whose they are.
            joined[0] += [_as_track(ring) for ring in rings if is_clockwise(ring)]
            joined[0] += [hole for polygon in cut for hole in polygon[1:]]
            self.polygons = joined + others

    def add_to(self, shapes: Shapes, values: Values, place: str) -> None:
        data = shapes.data
        waypoints_before, routes_before = len(data.waypoints), len(data.routes)
        has_lines = any(self.lines)
        has_polygons = any(polygon and polygon[0] for polygon in self.polygons)
        is_empty = not (any(self.points) or has_lines or has_polygons)
        for points in self.points:
            shapes.add_points(points, values)
        if values.get("kind") not in LINE_KINDS:
            add_world_corners(self.polygons, shapes.report)
        if has_polygons:
            shapes.add_polygons(self.polygons, values)
        if has_lines or (is_empty and values.get("kind") in LINE_KINDS):
            shapes.add_lines([line for line in self.lines if line], values)
        elif is_empty:
            detail = quote(values.get("name") or place)
            shapes.report.add(catalogue.FEATURES_WITHOUT_GEOMETRY, detail=detail)
        if self.labels and self.lines:
            self._label([p for route in data.routes[routes_before:] for p in route.points], shapes)
        elif self.labels:
            self._label(data.waypoints[waypoints_before:], shapes)

    def _label(self, places: list[Waypoint], shapes: Shapes) -> None:
        for attribute, values in self.labels.items():
            if len(places) != len(values):
                shapes.values.dropped.add(attribute, len(values) - values.count(None))
                continue
            for point, value in zip(places, values, strict=True):
                if value is not None:
                    setattr(point, attribute, value)


def _readable(parts: list[Track]) -> Groups | None:
    """None if all are."""
    if not any(isnan(sum(part.latitudes)) for part in parts):
        return None
    return [
        [number for number, y in zip(numbers, part.latitudes, strict=True) if not isnan(y)]
        for part, numbers in zip(parts, numbered(parts), strict=True)
    ]


def _may_be_cut(polygon: list[Track]) -> bool:
    """An area that reaches a pole or spans the earth has edges on the line, but is whole."""
    if not polygon or len(polygon[0]) < 3 or world_legs(polygon[0]):
        return False
    outline = polygon[0]
    return any(map(is_on_line, outline.longitudes)) and max(map(abs, outline.latitudes)) < 90


def _anticlockwise(outline: Track) -> Ring:
    ring: Ring = list(zip(outline.longitudes, outline.latitudes, outline.elevations, strict=True))
    if ring[0][:2] != ring[-1][:2]:
        ring.append(ring[0])
    return ring[::-1] if is_clockwise(ring) else ring


def _as_track(ring: Ring) -> Track:
    longitudes, latitudes, heights = (as_column(list(axis)) for axis in zip(*ring, strict=True))
    return Track(latitudes=latitudes, longitudes=longitudes, elevations=heights)
