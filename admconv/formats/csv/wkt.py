"""Reads the well-known text that GIS programs put into a table's geometry column."""

import re

from admconv.base.errors import ReadError, quote
from admconv.lists.shapes import Shapes, Values
from admconv.model import Track, TrackPoint
from admconv.text.coordinates import parse_position


def add_wkt(text: str, values: Values, shapes: Shapes) -> None:
    match = re.fullmatch(
        r"(?is)(?:MULTI)?(POINT|LINESTRING|POLYGON) ?(Z?M?) ?(\(.*\))", text.strip()
    )
    if match is None:
        raise ReadError(f"{quote(text)} is not a point, line or polygon in WKT")
    kind, has_z = match[1].upper(), match[2].upper() != "M"
    polygons = [
        [_points(ring, has_z) for ring in re.findall(r"\(([^()]+)\)", polygon)]
        for polygon in re.split(r"(?<=\))\s*\)\s*,", match[3])
    ]
    parts = [part for rings in polygons for part in rings]
    if kind == "POLYGON":
        shapes.add_polygons(polygons, values)
    elif kind == "LINESTRING":
        shapes.add_lines(parts, values)
    else:
        for points in parts:
            shapes.add_points(points, values)


def _points(text: str, has_z: bool) -> Track:
    points = Track()
    for position in text.split(","):
        x, y, z, *_ = *position.split(), "", "", ""
        height = float(z) if has_z and re.fullmatch(r"-?\d{1,9}(\.\d+)?", z) else 0
        points.append(TrackPoint(*parse_position(y, x), elevation=height or None))
    return points
