import json
import re
from itertools import pairwise
from pathlib import Path

import geojson
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import admconv
from admconv import Boundary, Route, UserData, Waypoint
from tests.helpers import CASES, NOON, codes, make_track, positions, read, through, write

LONGITUDES = st.sampled_from([180.0, -180.0, 179.5, -179.5, 0.0]) | st.floats(-180, 180)
POINTS = st.lists(st.tuples(st.integers(-8, 8).map(float), LONGITUDES), min_size=1, max_size=7)
# As (latitude, longitude): a C whose two arms reach over the line.
ARMS = [(0, 178), (0, -178), (1, -178), (1, 179), (2, 179), (2, -178), (3, -178), (3, 178)]


def features_of(data):
    return json.loads(write(data, "geojson")[0])["features"]


def lines_of(coordinates):
    if isinstance(coordinates[0][0], list):
        return [line for member in coordinates for line in lines_of(member)]
    return [coordinates]


def area(ring):
    return sum((x1 - x2) * (y1 + y2) for (x1, y1), (x2, y2) in pairwise(ring)) / 2


def shape(kind, coordinates):
    return json.dumps({"type": kind, "coordinates": coordinates})


def box(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


@pytest.fixture
def measure(program):
    def by_gdal(path):
        Path("m.geojson").write_text(
            re.sub('"name": ?"[^"]*",', "", Path(path).read_text("utf-8")), "utf-8"
        )
        query = "SELECT total(ST_Area(geometry)), total(ST_Length(geometry)) FROM m"
        text = program("ogrinfo", "-q", "-dialect", "sqlite", "-sql", query, "m.geojson")
        return [float(number) for number in re.findall(r"= (\S+)", text)]

    return by_gdal


def test_gdal_measures_our_cut_area(measure):
    data = admconv.read(CASES / "documents" / "dateline.kml")
    admconv.write(data, "out.geojson")
    assert measure("out.geojson")[0] == pytest.approx(0.04)
    assert admconv.read("out.geojson") == data


def test_gdal_measures_the_same_after_adm(measure):
    source = CASES / "documents" / "cut.geojson"
    data = admconv.read(source)
    assert positions(data.routes[0].points) == [(-18, 178), (-18, 180), (-18, -177)]
    assert [(zone.name, len(zone.points)) for zone in data.boundaries] == [("Zone", 6)]
    admconv.write(through(data, "adm"), "out.geojson")
    assert measure("out.geojson") == pytest.approx(measure(source), abs=1e-5)


def test_values_stay_with_their_points():
    track = make_track("T", [(10, 179, 5), (13, -178, 6)], start=NOON)
    (feature,) = features_of(UserData(tracks=[track]))
    assert feature["geometry"]["coordinates"] == [[[179, 10], [180, 11]], [[-180, 11], [-178, 13]]]
    assert feature["properties"]["coordinateProperties"]["depth_m"] == [[5, None], [None, 6]]


@settings(max_examples=200)
@given(POINTS, POINTS)
def test_every_point_comes_back_and_no_other(first, second):
    route = Route("R", [Waypoint(*point, f"P{n}", depth=n) for n, point in enumerate(first)])
    track = make_track("T", first, [(*point, 3) for point in second], start=NOON)
    boundaries = [Boundary("Open", first, closed=False), Boundary("Area", [*first, (9, 170)])]
    data = UserData(routes=[route], tracks=[track], boundaries=boundaries)
    text = write(data, "geojson")[0]
    assert read(text) == data
    assert geojson.loads(text).is_valid
    features = json.loads(text)["features"]
    assert features == data.__geo_interface__["features"]
    for feature in features:
        for line in lines_of(feature["geometry"]["coordinates"]):
            assert all(abs(start[0] - end[0]) <= 180 for start, end in pairwise(line))


@pytest.mark.parametrize(
    ("corners", "areas"),
    [
        (ARMS, [2, 2, 5]),
        (ARMS[::-1], [2, 2, 5]),
        ([(0, 179), (0, -180), (1, -180), (1, 179)], [1]),
        ([(80, 0), (80, 120), (80, -120)], [3600]),
        ([(-80, 0), (-80, 120), (-80, -120)], [3600]),
    ],
)
def test_each_piece_is_an_anticlockwise_area(corners, areas):
    (feature,) = features_of(UserData(boundaries=[Boundary("B", corners)]))
    assert sorted(map(area, lines_of(feature["geometry"]["coordinates"]))) == areas


def test_an_edited_corner_outranks_our_mark():
    (feature,) = features_of(UserData(boundaries=[Boundary("B", ARMS)]))
    edited = json.dumps(feature["geometry"]).replace("[178.0, 3.0]", "[177.0, 3.0]")
    (boundary,) = read(json.dumps(feature | {"geometry": json.loads(edited)})).boundaries
    assert {p for p in boundary.points if abs(p[1]) != 180} == {*ARMS[:-1], (3, 177)}


def test_our_marks_survive_ogr2ogr(program):
    route = Route("R", [Waypoint(1, 179, "A"), Waypoint(2, -178, "B")])
    data = UserData(routes=[route], boundaries=[Boundary("B", [(0, 179), (1, -178), (2, 179)])])
    admconv.write(data, "in.geojson")
    program("ogr2ogr", "out.geojson", "in.geojson")
    assert admconv.read("out.geojson") == data


def test_pieces_that_meet_are_joined_and_others_are_not():
    unequal = read(shape("MultiPolygon", [[box(179, 0, 180, 3)], [box(-180, 1, -179, 2)[::-1]]]))
    (feature,) = features_of(unequal)
    assert sorted(map(area, lines_of(feature["geometry"]["coordinates"]))) == [1, 3]
    apart = read(shape("MultiPolygon", [[box(179, 0, 180, 1)], [box(-180, 1, -179, 2)]]))
    assert len(apart.boundaries) == 2
    lines = read(shape("MultiLineString", [[[179, 0], [180, 0]], [[-180, 1], [-179, 1]]]))
    assert len(lines.tracks[0].segments) == 2


def test_a_hole_that_the_line_runs_through():
    east = [
        [178, 0],
        [180, 0],
        [180, 1],
        [179, 1],
        [179, 2],
        [180, 2],
        [180, 3],
        [178, 3],
        [178, 0],
    ]
    data = read(shape("MultiPolygon", [[east], [[[-x, y] for x, y in east]]]))
    assert (len(data.boundaries), codes(data)["hole-dropped"].count) == (1, 1)
    assert {y for y, _ in data.boundaries[0].points} == {0, 3}


def test_an_uncut_track_of_the_first_release_keeps_its_segments():
    parts = [[[179, 0], [-179, 0], [-180, 1]], [[180, 1], [179, 1]]]
    geometry = {"type": "MultiLineString", "coordinates": parts}
    (track,) = read(
        json.dumps({"type": "Feature", "properties": {"kind": "track"}, "geometry": geometry})
    ).tracks
    assert (list(track.longitudes), track.segment_starts) == ([179, -179, -180, 180, 179], [0, 3])
