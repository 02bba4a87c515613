"""Lays one set of features out in each format that can hold it. It shares no code with the readers."""

import csv
import io
import json
import zipfile
from dataclasses import dataclass
from xml.sax.saxutils import escape

import pytest

from tests.helpers import gpx, kml

WGS84 = 'GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]'


@dataclass
class Feature:
    name: str
    # As in GeoJSON: Point, MultiLineString or MultiPolygon, with outlines anticlockwise.
    kind: str
    coordinates: list
    cells: dict


def _rows(features):
    header = ["Name", "Latitude", "Longitude", *features[0].cells]
    return [header, *([f.name, *f.coordinates[::-1], *f.cells.values()] for f in features)]


def _csv(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


def as_csv(features):
    return _csv(_rows(features))


def as_workbook(features):
    book = pytest.importorskip("openpyxl").Workbook()
    for row in _rows(features):
        book.active.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def as_typed_text(features):
    lines = []
    for feature in features:
        x, y = feature.coordinates
        position = f"{'NS'[y < 0]}{abs(y):.4f} {'EW'[x < 0]}{abs(x):.4f}"
        depth = f"depth: {feature.cells['Depth']}" if feature.cells["Depth"] else ""
        lines.append(f"{feature.name} {position} {depth}\n")
    return "".join(lines)


def as_json_records(features):
    header, *rows = _rows(features)
    return json.dumps([dict(zip(header, row, strict=True)) for row in rows])


def as_geojson(features):
    members = [
        {
            "type": "Feature",
            "geometry": {"type": f.kind, "coordinates": f.coordinates},
            "properties": {"Name": f.name, **f.cells},
        }
        for f in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": members})


def _clockwise_rings(feature):
    return [ring[::-1] for polygon in feature.coordinates for ring in polygon]


def as_esri_json(features):
    members = []
    for feature in features:
        if feature.kind == "MultiPolygon":
            geometry = {"rings": _clockwise_rings(feature)}
        else:
            geometry = {"paths": feature.coordinates}
        members.append(
            {"attributes": {"Name": feature.name, **feature.cells}, "geometry": geometry}
        )
    return json.dumps({"geometryType": "esriGeometryPolygon", "features": members})


def _kml_geometry(feature):
    def coordinates(points):
        return f"<coordinates>{' '.join(f'{x},{y}' for x, y in points)}</coordinates>"

    def ring(side, points):
        return f"<{side}><LinearRing>{coordinates(points)}</LinearRing></{side}>"

    if feature.kind == "Point":
        return f"<Point>{coordinates([feature.coordinates])}</Point>"
    if feature.kind == "MultiLineString":
        parts = [f"<LineString>{coordinates(line)}</LineString>" for line in feature.coordinates]
    else:
        parts = [
            f"<Polygon>{ring('outerBoundaryIs', outline)}"
            f"{''.join(ring('innerBoundaryIs', hole) for hole in holes)}</Polygon>"
            for outline, *holes in feature.coordinates
        ]
    return f"<MultiGeometry>{''.join(parts)}</MultiGeometry>"


def _kml(features, values):
    return kml(
        "".join(
            f"<Placemark><name>{f.name}</name>{values(f.cells)}{_kml_geometry(f)}</Placemark>"
            for f in features
        )
    )


def _each(template, cells):
    return "".join(template.format(name, escape(text)) for name, text in cells.items())


def as_kml_fields(features):
    data = '<Data name="{}"><value>{}</value></Data>'
    return _kml(features, lambda cells: f"<ExtendedData>{_each(data, cells)}</ExtendedData>")


def as_balloon_table(features):
    row, balloon = (
        "<tr><td>{}</td><td>{}</td></tr>",
        "<description><![CDATA[<table>{}</table>]]></description>",
    )
    return _kml(features, lambda cells: balloon.format(_each(row, cells)))


def as_balloon_lines(features):
    balloon = "<description><![CDATA[{}]]></description>"
    return _kml(features, lambda cells: balloon.format(_each("{}: {}<br>", cells)))


def as_gdal_gpx(features):
    points = [
        f'<wpt lat="{f.coordinates[1]}" lon="{f.coordinates[0]}"><name>{f.name}</name>'
        f"<extensions>{_each('<ogr:{0}>{1}</ogr:{0}>', f.cells)}</extensions></wpt>"
        for f in features
    ]
    return gpx("".join(points), 'xmlns:ogr="http://osgeo.org/gdal"')


def as_shapefile(features):
    parts = {"shp": io.BytesIO(), "shx": io.BytesIO(), "dbf": io.BytesIO()}
    writer = pytest.importorskip("shapefile").Writer(**parts)
    for title in ("Name", *features[0].cells):
        writer.field(title[:10], "C", 40)
    for feature in features:
        if feature.kind == "Point":
            writer.point(*feature.coordinates)
        elif feature.kind == "MultiLineString":
            writer.line(feature.coordinates)
        else:
            writer.poly(_clockwise_rings(feature))
        writer.record(feature.name, *feature.cells.values())
    writer.close()
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("layer.prj", WGS84)
        for extension, part in parts.items():
            archive.writestr(f"layer.{extension}", part.getvalue())
    return content.getvalue()


def as_wkt(features):
    def text(value):
        if isinstance(value[0], list):
            return f"({', '.join(map(text, value))})"
        return f"{value[0]} {value[1]}"

    def wkt(feature):
        nested = [feature.coordinates] if feature.kind == "Point" else feature.coordinates
        return f"{feature.kind.upper()} {text(nested)}"

    rows = ([f.name, wkt(f), *f.cells.values()] for f in features)
    return _csv([["Name", "WKT", *features[0].cells], *rows])
