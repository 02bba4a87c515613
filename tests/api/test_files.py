import inspect
import io
import runpy
from datetime import datetime
from pathlib import Path

import gpxpy
import pytest

import admconv
from admconv import Track, TrackPoint, UserData, Waypoint
from tests import adm_bytes as b
from tests.helpers import CRUISE, FIXTURES, NOON, gpx, read, through


def test_the_public_names():
    assert all(hasattr(admconv, name) for name in admconv.__all__)
    assert list(inspect.signature(admconv.write).parameters) == [
        "data",
        "target",
        "format",
        "options",
    ]
    assert issubclass(admconv.ReadError, admconv.AdmconvError)
    assert not hasattr(admconv, "survey")


def test_paths_and_open_files():
    data = admconv.read(CRUISE)
    with open("a.kml", "wb") as file:
        assert admconv.write(data, file) == []
    with open("a.kml", encoding="utf-8") as file:
        assert admconv.read(file) == admconv.read("a.kml") == admconv.read(Path("a.kml")) == data
    text = io.StringIO()
    admconv.write(data, text, format="geojson")
    assert admconv.read(io.StringIO(text.getvalue())) == data


def test_warnings_are_data_and_nothing_is_printed(capsys):
    data = read(gpx('<wpt lat="1" lon="2"><ele>3</ele><time>x</time></wpt>'))
    (lost,) = admconv.write(data, "a.adm")
    assert [(n.severity, n.code, n.count) for n in (*data.warnings, lost)] == [
        ("warning", "bad-time", 1),
        ("warning", "elevation-dropped", 1),
    ]
    assert capsys.readouterr() == ("", "")


def test_errors_carry_file_and_place():
    Path("a.csv").write_text("lat,lon\n95,200", encoding="utf-8")
    with pytest.raises(admconv.ReadError) as caught:
        admconv.read("a.csv")
    assert (caught.value.file, caught.value.place, caught.value.code) == (
        "a.csv",
        "row 2",
        "bad-position",
    )
    with pytest.raises(admconv.AdmconvError, match="layout"):
        admconv.write(UserData(), "a.adm", layout="fancy")


@pytest.mark.parametrize(
    "data",
    [
        UserData(waypoints=[Waypoint(95, 0)]),
        UserData(waypoints=[Waypoint(0, 0, depth=float("inf"))]),
        UserData(tracks=[Track(latitudes=[1, float("nan")], longitudes=[1, 1])]),
        UserData(tracks=[Track(latitudes=[1, 2], longitudes=[1])]),
    ],
)
def test_impossible_values_are_refused(data):
    with pytest.raises(admconv.WriteError):
        admconv.write(data, "a.gpx")


def test_a_track_is_columns_and_points():
    track = Track("T")
    track.append(TrackPoint(1, 2, depth=0.0, time=datetime.fromisoformat("2024-06-01T12:00")))
    track.append(TrackPoint(3, 4, starts_segment=True))
    assert (list(track.latitudes), track.segments) == ([1, 3], [range(1), range(1, 2)])
    assert [(point.depth, point.time) for point in track] == [(0, NOON), (None, None)]


def test_geo_interface():
    data = admconv.read(CRUISE)
    assert data.waypoints[0].__geo_interface__["geometry"] == {
        "type": "Point",
        "coordinates": [-69.093, 44.101],
    }
    assert data.tracks[0].__geo_interface__ == data.__geo_interface__["features"][-1]


def test_gpxpy_both_ways():
    data = read(b.awkward())
    document = admconv.to_gpxpy(data)
    assert (document.waypoints[0].latitude, document.waypoints[0].name) == (27.5, "Rock")
    assert admconv.from_gpxpy(document) == through(data, "gpx") == data
    parsed = gpxpy.parse((FIXTURES / "cruise.gpx").read_text(encoding="utf-8"))
    assert admconv.from_gpxpy(parsed) == admconv.read(CRUISE)


def test_the_fixtures_are_what_their_script_makes(tmp_path, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "0")
    runpy.run_path(str(FIXTURES / "make_cruise.py"))["main"](tmp_path)
    made = list(tmp_path.iterdir())
    assert len(made) == 6
    assert [
        path.name for path in made if admconv.read(path) != admconv.read(FIXTURES / path.name)
    ] == []
