"""The geometry of one feature, as every format hands it over: points, lines and polygons.

Whatever a flat map has done to it is undone here: cuts at the date line, and sides that run round
the whole earth. Each part is a `Track`, so that its points can have times and readings.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from math import copysign, isnan, nan
from typing import Any

from admconv.base.errors import ReadError, quote
from admconv.model import TRACK_COLUMNS, Track, as_column, blank_column
from admconv.model.date_line import Groups, is_on_line, join_cut, numbered, regrouped
from admconv.model.date_line_rings import Ring, is_clockwise, join_rings
from admconv.model.geometry import continuous_longitudes
from admconv.model.grid import MAX_READING
from admconv.text.positions import PositionReader

_NUMBER_TYPES = (float, int)
# Where a side that runs round the earth gets corners, from its end back to its start.
_SHARES_OF_WORLD_SIDE = (0.75, 0.5, 0.25)
_WKT = re.compile(
    r"(?is)(?:SRID=(?P<srid>\d+);)?(?:MULTI)?(?P<kind>POINT|LINESTRING|POLYGON)"
    r" ?(?P<extra>Z?M?) ?(?P<body>\(.*\))"
)


@dataclass(slots=True)
class Geometry:
    """The parts of one feature.

    A point with no position is NaN until `drop_gaps`, so that its values stay in step.
    """

    points: list[Track] = field(default_factory=list)
    lines: list[Track] = field(default_factory=list)
    # Each is its outline, then its holes.
    polygons: list[list[Track]] = field(default_factory=list)
    # By attribute, the values that only a place can hold: one for each point of `parts`.
    labels: dict[str, list[object]] = field(default_factory=dict)
    # We turned its outlines round when we wrote them, as standards want them anticlockwise.
    was_clockwise: bool = False

    @staticmethod
    def part_of(coordinates: Sequence[Any], positions: PositionReader, place: str) -> Track:
        """Return the points that lists of x, y and perhaps z give, as numbers or as texts."""
        latitudes, longitudes, heights = [], [], []
        is_plain = positions.is_plain
        for position in coordinates:
            if type(position) in (list, tuple) and len(position) > 1:
                x, y = position[0], position[1]
                z = position[2] if len(position) > 2 else nan
                # A log has millions of positions, and nearly all are good as they stand.
                are_floats = type(x) is float and type(y) is float
                if not (is_plain and are_floats and abs(y) <= 90 and abs(x) <= 180):
                    y, x = _read_position(x, y, positions, place)
            else:
                positions.refuse(_no_position(position), place)
                x = y = z = nan
            latitudes.append(y)
            longitudes.append(x)
            heights.append(z if type(z) in _NUMBER_TYPES and abs(z) < MAX_READING else nan)
        return _part(longitudes, latitudes, heights)

    @property
    def parts(self) -> list[Track]:
        """What values for each point belong to: its lines, or else its points."""
        return self.lines or self.points

    @property
    def only_point(self) -> tuple[float, float] | None:
        """Its latitude and longitude, if it has exactly one point that is part of no line."""
        if len(self.points) == 1 and len(self.points[0]) == 1:
            return self.points[0].latitudes[0], self.points[0].longitudes[0]
        return None

    def add_rings(self, rings: list[Track]) -> None:
        """Add polygons that come as one list of rings, as Esri's do.

        A ring is a hole if it runs the other way round from the largest, and starts within the
        bounds of an outline. Any other is an outline, so that no area is lost to a wrong direction.
        """
        drawn = [(ring, _corners(ring)) for ring in rings]
        sizes = [_size(corners) for _, corners in drawn]
        if not any(sizes):
            self.polygons += [[ring] for ring in rings]
            return
        outline_direction = is_clockwise(drawn[sizes.index(max(sizes))][1])
        is_outline = [
            not size or is_clockwise(corners) == outline_direction
            for size, (_, corners) in zip(sizes, drawn, strict=True)
        ]
        outlines = [
            ([ring], _bounds(corners))
            for (ring, corners), is_one in zip(drawn, is_outline, strict=True)
            if is_one
        ]
        self.polygons += [polygon for polygon, _ in outlines]
        for (ring, corners), is_one in zip(drawn, is_outline, strict=True):
            if not is_one:
                owners = (polygon for polygon, box in outlines if _is_within(corners[0], box))
                if owner := next(owners, None):
                    owner.append(ring)
                else:
                    self.polygons.append([ring])

    def drop_zero_heights(self) -> None:
        """Take a part whose heights are all 0 to have none, as many programs always write three."""
        rings = [ring for polygon in self.polygons for ring in polygon]
        for part in (*self.points, *self.lines, *rings):
            if all(map(isnan, filter(None, part.elevations))):
                part.elevations = blank_column(len(part))

    def regroup(self, groups: Groups | None) -> None:
        """Make new `parts` of the points with these numbers. None leaves them as they are."""
        if groups is not None:
            self.parts[:] = regrouped(self.parts, groups)
            for values in self.labels.values():
                values[:] = [values[number] for group in groups for number in group]

    def drop_gaps(self) -> None:
        """Leave out the points that have no position, with their values."""
        self.regroup(_points_with_positions(self.parts))
        for parts in (self.points, *self.polygons):
            if groups := _points_with_positions(parts):
                parts[:] = regrouped(parts, groups)

    def join_lines(self) -> None:
        """Make one of the lines that were cut at the date line."""
        if len(self.lines) > 1:
            self.regroup(join_cut(self.lines))

    def join_polygons(self) -> None:
        """Make one of the polygons that were cut at the date line, and restore their direction."""
        cut: list[list[Track]] = []
        others: list[list[Track]] = []
        for polygon in self.polygons:
            (cut if _may_be_cut(polygon) else others).append(polygon)
        if len(cut) > 1:
            outlines = [_anticlockwise(polygon[0]) for polygon in cut]
            rings = join_rings(outlines)
            joined = [[_as_part(ring)] for ring in rings if not is_clockwise(ring)]
            if joined and rings != outlines:
                # Holes are only counted or drawn, so it does not matter whose they are.
                joined[0] += [_as_part(ring) for ring in rings if is_clockwise(ring)]
                joined[0] += [hole for polygon in cut for hole in polygon[1:]]
                self.polygons = joined + others
        if self.was_clockwise:
            for outline, *_ in filter(None, self.polygons):
                for column in TRACK_COLUMNS:
                    getattr(outline, column).reverse()

    def divide_world_sides(self) -> int:
        """Add corners to each side that runs from 180° W to 180° E, and return how many.

        A plotter takes each leg the short way, which for such a side is no way at all.
        """
        added = 0
        for ring in (ring for polygon in self.polygons for ring in polygon):
            for at in reversed(_world_sides(ring)):
                _divide(ring, at)
                added += len(_SHARES_OF_WORLD_SIDE)
        return added


def _part(
    longitudes: Sequence[float], latitudes: Sequence[float], heights: Sequence[float]
) -> Track:
    return Track(
        latitudes=as_column(list(latitudes)),
        longitudes=as_column(list(longitudes)),
        elevations=as_column(list(heights)),
    )


def _read_position(x: Any, y: Any, positions: PositionReader, place: str) -> tuple[float, float]:
    """Return a latitude and a longitude, or NaN for one that `--salvage` skips."""
    if type(x) in _NUMBER_TYPES and type(y) in _NUMBER_TYPES:
        return positions.from_numbers(float(y), float(x), place) or (nan, nan)
    return positions.from_texts(str(y), str(x), place) or (nan, nan)


def _no_position(value: object) -> ReadError:
    if isinstance(value, list):
        return ReadError(f"the position {quote(value)} lacks a coordinate")
    return ReadError(f"a position must be a list, not {quote(value)}")


def _points_with_positions(parts: list[Track]) -> Groups | None:
    """Return the numbers of each part's points that have a position, or None if all have one."""
    if not any(isnan(sum(part.latitudes)) for part in parts):
        return None
    return [
        [number for number, y in zip(numbers, part.latitudes, strict=True) if not isnan(y)]
        for part, numbers in zip(parts, numbered(parts), strict=True)
    ]


# Rings

# West, south, east and north. East may run on past 180.
_Bounds = tuple[float, float, float, float]


def _corners(part: Track) -> Ring:
    """Return the points of a ring that have a position, ending where they began."""
    corners = zip(part.longitudes, part.latitudes, part.elevations, strict=True)
    ring: Ring = [corner for corner in corners if not isnan(corner[1])]
    if ring and ring[0][:2] != ring[-1][:2]:
        ring.append(ring[0])
    return ring


def _as_part(ring: Ring) -> Track:
    return _part(*zip(*ring, strict=True))


def _anticlockwise(outline: Track) -> Ring:
    ring = _corners(outline)
    return ring[::-1] if is_clockwise(ring) else ring


def _bounds(ring: Ring) -> _Bounds:
    xs, ys = [corner[0] for corner in ring] or [nan], [corner[1] for corner in ring] or [nan]
    if not any(map(is_on_line, xs)) and len(ring) > 1:
        xs = continuous_longitudes(xs)
    return min(xs), min(ys), max(xs), max(ys)


def _size(ring: Ring) -> float:
    """Return the area of a ring's bounds in square degrees, or 0 if it has no inside."""
    west, south, east, north = _bounds(ring)
    return (east - west) * (north - south) if len(ring) > 3 else 0


def _is_within(corner: Sequence[float], bounds: _Bounds) -> bool:
    west, south, east, north = bounds
    return south <= corner[1] <= north and (corner[0] - west) % 360 <= east - west


def _may_be_cut(polygon: list[Track]) -> bool:
    """Say whether a polygon touches the date line as one half of a cut area does.

    An area that reaches a pole or spans the earth has sides on the line too, but is whole.
    """
    if not polygon or len(polygon[0]) < 3:
        return False
    outline = polygon[0]
    if not any(map(is_on_line, outline.longitudes)) or _world_sides(outline):
        return False
    return max(map(abs, outline.latitudes)) < 90


def _world_sides(ring: Track) -> list[int]:
    """Return the corner at which each side from 180° W to 180° E, or back, starts.

    The sides before and after it run along the date line, as those of a mere crossing never do.
    """
    xs, ys = ring.longitudes, ring.latitudes
    count = len(xs)
    if count > 1 and xs[0] == xs[-1] and ys[0] == ys[-1]:
        count -= 1
    return [
        at
        for at in range(count)
        if is_on_line(xs[at])
        and xs[at] * xs[(at + 1) % count] < 0
        and all(is_on_line(xs[(at + step) % count]) for step in (-1, 1, 2))
    ]


def _divide(ring: Track, at: int) -> None:
    """Put corners at 90° W, 0° and 90° E into the side round the earth that starts at a corner."""
    first, last = ring.latitudes[at], ring.latitudes[(at + 1) % len(ring)]
    edge = copysign(180, ring.longitudes[at])
    for share in _SHARES_OF_WORLD_SIDE:
        corner = {
            "latitudes": first + share * (last - first),
            "longitudes": edge - 2 * share * edge,
        }
        for column in TRACK_COLUMNS:
            getattr(ring, column).insert(at + 1, corner.get(column, nan))


# Well-known text


def crs_of_wkt(text: str) -> str | None:
    """Return the reference system that well-known text starts with: `SRID=4269;`."""
    found = _WKT.fullmatch(text.strip())
    return f"EPSG:{found['srid']}" if found and found["srid"] else None


def parse_wkt(text: str, positions: PositionReader, place: str) -> Geometry | None:
    """Return the geometry of a cell such as `POLYGON ((...))`, or None if `--salvage` skips it."""
    found = _WKT.fullmatch(text.strip())
    if found is None:
        cause = f"{quote(text)} is not a point, line or polygon in WKT"
        positions.refuse(ReadError(cause), place)
        return None
    has_heights = found["extra"].upper() != "M"

    def part(coordinates: str) -> Track:
        points = [_wkt_position(position, has_heights) for position in coordinates.split(",")]
        return Geometry.part_of(points, positions, place)

    # A polygon ends where a ring's bracket is followed by another and a comma.
    bodies = re.split(r"(?<=\))\s*\)\s*,", found["body"])
    polygons = [list(map(part, re.findall(r"\(([^()]+)\)", body))) for body in bodies]
    parts = [ring for polygon in polygons for ring in polygon]
    kind = found["kind"].upper()
    geometry = Geometry(
        points=parts if kind == "POINT" else [],
        lines=parts if kind == "LINESTRING" else [],
        polygons=polygons if kind == "POLYGON" else [],
    )
    geometry.drop_zero_heights()
    return geometry


def _wkt_position(text: str, has_height: bool) -> tuple[str, str, float]:
    x, y, z = [*text.split(), "", "", ""][:3]
    is_height = has_height and re.fullmatch(r"-?\d{1,9}(\.\d+)?", z)
    return x, y, float(z) if is_height else nan
