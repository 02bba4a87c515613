"""Reads the well-known text that GIS programs put into a table's geometry column."""

import re

from admconv.base.errors import ReadError, quote
from admconv.lists.shapes import Shapes
from admconv.lists.values import Values
from admconv.model import Track, TrackPoint
from admconv.text.positions import PositionReader

_WKT = re.compile(
    r"(?is)(?:SRID=(?P<srid>\d+);)?(?:MULTI)?(?P<kind>POINT|LINESTRING|POLYGON)"
    r" ?(?P<extra>Z?M?) ?(?P<body>\(.*\))"
)


class WktReader:
    def __init__(self, shapes: Shapes) -> None:
        self._shapes = shapes
        self._readers: dict[str | None, PositionReader] = {}

    def add(self, text: str, values: Values, place: str) -> None:
        found = _WKT.fullmatch(text.strip())
        positions = self._reader(found["srid"] if found else None)
        if found is None:
            positions.refuse(
                ReadError(f"{quote(text)} is not a point, line or polygon in WKT"), place
            )
            return
        has_z = found["extra"].upper() != "M"
        polygons = []
        for polygon in re.split(r"(?<=\))\s*\)\s*,", found["body"]):
            rings = re.findall(r"\(([^()]+)\)", polygon)
            polygons.append([_points(ring, has_z, positions, place) for ring in rings])
        parts = [part for rings in polygons for part in rings]
        kind = found["kind"].upper()
        if kind == "POLYGON":
            self._shapes.add_polygons(polygons, values)
        elif kind == "LINESTRING":
            self._shapes.add_lines(parts, values)
        else:
            for points in parts:
                self._shapes.add_points(points, values)

    def _reader(self, srid: str | None) -> PositionReader:
        if srid not in self._readers:
            self._readers[srid] = PositionReader(
                self._shapes.options, self._shapes.report, srid and f"EPSG:{srid}"
            )
        return self._readers[srid]


def _points(text: str, has_z: bool, positions: PositionReader, place: str) -> Track:
    points = Track()
    for coordinates in text.split(","):
        x, y, z = [*coordinates.split(), "", "", ""][:3]
        height = float(z) if has_z and re.fullmatch(r"-?\d{1,9}(\.\d+)?", z) else 0
        if position := positions.from_texts(y, x, place):
            points.append(TrackPoint(*position, elevation=height or None))
    return points
