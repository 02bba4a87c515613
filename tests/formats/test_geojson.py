import json

import geojson
import pytest

import admconv
from admconv import ReadError
from tests import adm_bytes as b
from tests.helpers import CRUISE, NOON, codes, positions, read, write

LINE = [[1, 2], [3, 4]]
RING = [[0, 0], [4, 0], [4, 4], [0, 0]]


def feature(type, coordinates, **properties):
    geometry = {"type": type, "coordinates": coordinates}
    return json.dumps({"type": "Feature", "geometry": geometry, "properties": properties})


def test_output_is_valid_with_lone_points_and_either_winding():
    collection = geojson.loads(write(read(b.awkward()), "geojson")[0])
    assert collection.is_valid
    rings = [
        f.geometry.coordinates[0]
        for f in collection.features
        if f.geometry and f.geometry.type == "Polygon"
    ]
    assert rings == [
        [[1, 1], [2, 1], [2, 2], [1, 2], [1, 1]],
        [[2, 1], [2, 2], [1, 2], [1, 1], [2, 1]],
    ]


def test_properties():
    mooring, *_, track = json.loads(write(admconv.read(CRUISE), "geojson")[0])["features"]
    assert (mooring["properties"]["depth_m"], mooring["properties"]["temperature_c"]) == (4.2, 17.1)
    assert (track["properties"]["stroke"], track["geometry"]["type"]) == (
        "#0000ff",
        "MultiLineString",
    )
    lengths = list(map(len, track["geometry"]["coordinates"]))
    columns = track["properties"]["coordinateProperties"]
    assert {name: list(map(len, parts)) for name, parts in columns.items()} == dict.fromkeys(
        ("times", "depth_m", "temperature_c"), lengths
    )


def test_track_points(run):
    features = json.loads(
        run("convert", CRUISE, "-", "--to", "geojson", "--track-points", "--only", "tracks").stdout
    )["features"]
    assert [f["geometry"]["type"] for f in features] == ["Point"] * 272
    assert [f["properties"]["depth_m"] for f in features] == [
        p.depth for p in admconv.read(CRUISE).tracks[0]
    ]


def test_every_geometry_type_and_bare_geometries():
    members = [
        {"type": type, "coordinates": coordinates}
        for type, coordinates in [
            ("Point", [1, 2, 3]),
            ("MultiPoint", LINE),
            ("LineString", LINE),
            ("Polygon", [RING, RING]),
            ("MultiPolygon", [[RING], [RING]]),
        ]
    ]
    data = read(json.dumps({"type": "GeometryCollection", "geometries": members}))
    assert (positions(data.waypoints), data.waypoints[0].elevation) == ([(2, 1), (2, 1), (4, 3)], 3)
    assert (len(data.routes), len(data.boundaries), codes(data)["hole-dropped"].count) == (1, 3, 1)
    assert read(feature("MultiLineString", [LINE, LINE])).tracks[0].segments == [
        range(2),
        range(2, 4),
    ]
    assert len(read(feature("Point", [1, 2]) + "\n" + feature("Point", [3, 4])).waypoints) == 2


@pytest.mark.parametrize(("count", "kind"), [(250, "routes"), (251, "tracks")])
def test_what_a_plain_line_is(count, kind):
    assert len(getattr(read(feature("LineString", [[n / 10, 0] for n in range(count)])), kind)) == 1


def test_usual_property_names():
    names = {
        "TITLE": 7,
        "Desc": "D",
        "SYM": "shipwreck",
        "Depth_ft": "10",
        "waterTempF": 50,
        "Timestamp": 1717243200,
        "owner": "x",
    }
    data = read(feature("Point", [1, 2], **names))
    assert data.waypoints == [
        admconv.Waypoint(
            2, 1, "7", notes="D", symbol="Shipwreck", depth=3.048, temperature=10, time=NOON
        )
    ]
    assert "owner" in codes(data)["property-dropped"].message


def test_coord_times():
    (track,) = read(
        feature("LineString", LINE, coordTimes=["2024-06-01T12:00:00Z", None], stroke="#f00")
    ).tracks
    assert ([point.time for point in track], track.color) == ([NOON, None], "Red")
    assert "misaligned-values" in codes(
        read(feature("LineString", LINE, coordTimes=["2024-06-01"]))
    )


def test_chart_soundings_are_depths(samples):
    point = admconv.read(samples / "geojson" / "ogr_enc_soundings.geojson").waypoints[0]
    assert (point.depth, point.elevation) == (0.3, None)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (
            '{"type":"Point","crs":{"properties":{"name":"urn:ogc:def:crs:EPSG::3857"}}}',
            r"(?s)EPSG::3857.*ogr2ogr",
        ),
        (feature("Point", [500000, 3000000]), "feature 1: .*projected"),
        (feature("Point", [37.8, -122.4]), "swapped"),
        (feature("Point", [1, float("nan")]), "feature 1: latitude"),
        (feature("LineString", [1, 2]), "must be a list"),
        ('{"hello": 1}', "not GeoJSON"),
        ('{"type":\n"Point",}', "line 2"),
        ('{"type":"Feature","geometry":null}', "no positions"),
    ],
)
def test_errors(content, cause):
    with pytest.raises(ReadError, match=cause):
        read(content)
