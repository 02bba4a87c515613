import json

import pytest

from admconv import ReadError
from tests.helpers import CASES, codes, positions, read

A = {"name": "Alpha", "lat": 16.3, "lon": -86.5, "depth_ft": 40}
B = {"name": "Bravo", "lat": 16.4, "lon": -86.6, "depth_ft": None}
ROWS = [list(A.values()), list(B.values())]


def moved(record, **members):
    return {"name": record["name"], "depth_ft": record["depth_ft"], **members}


def both(change):
    return [change(A), change(B)]


def point(record):
    return {"type": "Point", "coordinates": [record["lon"], record["lat"]]}


LAYOUTS = {
    "array": [A, B],
    "lines": f"{json.dumps(A)}\n{json.dumps(B)}\n",
    "wrapper": {"count": 2, "centre": {"lat": 1, "lon": 2}, "result": {"items": [A, B]}},
    "two lists": {"wrecks": [A], "buoys": [B]},
    "groups": [{"region": "N", "spots": [A]}, {"region": "S", "spots": [B]}],
    "with a type": [A | {"type": "Point"}, B | {"type": "Wreck"}],
    "nested": both(lambda r: moved(r, location={"lat": r["lat"], "lng": r["lon"]})),
    "pair": both(lambda r: moved(r, coordinates=[r["lon"], r["lat"]])),
    "named pair": both(lambda r: moved(r, latlng=[r["lat"], r["lon"]])),
    "own geometry": both(lambda r: moved(r, the_geom=point(r))),
    "esri": {
        "geometryType": "esriGeometryPoint",
        "spatialReference": {"wkid": 4326},
        "features": both(lambda r: {"attributes": moved(r), "geometry": {"x": r["lon"], "y": r["lat"]}}),
    },
    "header row": [list(A), *ROWS],
    "header beside": {"columns": list(A), "index": [0, 1], "data": ROWS},
    "units beside": {"table": {"columnNames": ["name", "latitude", "longitude", "depth"], "columnUnits": [None, "degrees_north", "degrees_east", "ft"], "rows": ROWS}},
    "columns": {name: [A[name], B[name]] for name in A},
    "pandas": {name: {"0": A[name], "1": B[name]} for name in A},
    "keyed": {"spots": {r["name"]: {k: v for k, v in r.items() if k != "name"} for r in (A, B)}},
    "no geometry": {"type": "FeatureCollection", "features": both(lambda r: {"type": "Feature", "geometry": None, "properties": r})},
    "wrapped GeoJSON": {"data": {"type": "FeatureCollection", "features": both(lambda r: {"type": "Feature", "geometry": point(r), "properties": moved(r)})}},
}  # fmt: skip


def read_json(value, **options):
    return read(value if isinstance(value, str) else json.dumps(value), format="geojson", **options)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(layout):
    found = [
        (p.name, p.latitude, p.longitude, p.depth) for p in read_json(LAYOUTS[layout]).waypoints
    ]
    assert found == [("Alpha", 16.3, -86.5, 12.192), ("Bravo", 16.4, -86.6, None)]


def test_the_case_and_a_lone_record():
    for data in (read((CASES / "lists" / "json-records.json").read_bytes()), read_json(A)):
        (place,) = data.waypoints
        assert (place.name, place.latitude, place.longitude, place.depth) == (
            "Alpha",
            16.3,
            -86.5,
            12.192,
        )


def test_what_is_not_read_is_reported():
    data = read_json({"version": 2, "owners": [{"who": "x"}], "spots": [A | {"photos": ["a"]}]})
    messages = " ".join(notice.message for notice in data.warnings)
    assert all(name in messages for name in ("version", "owners", "photos"))


def test_a_bare_pair_is_a_guess_unless_something_tells():
    assert "--swap-axes" in codes(read_json(LAYOUTS["pair"]))["axes-assumed"].message
    assert positions(read_json(LAYOUTS["pair"], swap_axes=True).waypoints)[0] == (-86.5, 16.3)
    data = read_json([{"name": "A", "coordinates": [37.8, -122.4]}])
    assert (positions(data.waypoints), "axes-assumed" in codes(data)) == ([(37.8, -122.4)], False)


def test_columns_and_places_in_errors():
    records = {"rows": [{"p": {"a": 16.3, "b": -86.5}}, {"p": {"a": 96.3, "b": -186.5}}]}
    with pytest.raises(ReadError, match="record 2"):
        read_json(records, columns="lat=p.a,lon=p.b")
    data = read_json(records, columns="lat=p.a,lon=p.b", salvage=True)
    assert positions(data.waypoints) == [(16.3, -86.5)]


def test_esri_points_and_areas_in_web_mercator():
    pytest.importorskip("pyproj")
    degree = 111319.49079327357
    ring = [[degree, 0], [2 * degree, 9000], [2 * degree, 0], [degree, 0]]

    def layer(geometry):
        features = [{"attributes": {"NAME": "A"}, "geometry": geometry}]
        return read_json({"spatialReference": {"wkid": 102100}, "features": features})

    assert positions(layer({"x": 10 * degree, "y": 0.0}).waypoints)[0] == pytest.approx((0, 10))
    (boundary,) = layer({"rings": [ring]}).boundaries
    assert (boundary.name, boundary.points[0]) == ("A", pytest.approx((0, 1)))


def test_what_could_change_a_place_is_a_warning():
    data = read_json({"title": "Mine", "datum": "NAD27", "lists": [{"region": "N", "spots": [A]}]})
    assert codes(data)["member-dropped"].message.endswith(": datum, lists.region")
    assert "NAD83" in codes(read_json({"crs": "EPSG:4269", "spots": [A]}))["datum-as-wgs84"].message


def test_topojson_is_not_misread():
    objects = {"a": {"type": "Point", "coordinates": [10, 20]}}
    with pytest.raises(ReadError, match="TopoJSON"):
        read_json({"type": "Topology", "transform": {"scale": [0.1, 0.1]}, "objects": objects})


def test_a_name_that_stands_twice_is_two_columns_or_two_places():
    data = read_json('[{"lat": 16.3, "lon": -86.5, "depth_m": 12.5, "depth_m": 99}]')
    assert (data.waypoints[0].depth, "property-dropped" in codes(data)) == (12.5, True)
    data = read_json('{"Reef": {"lat": 16.3, "lon": -86.5}, "Reef": {"lat": 16.4, "lon": -86.6}}')
    assert positions(data.waypoints) == [(16.3, -86.5), (16.4, -86.6)]
