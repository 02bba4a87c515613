"""A name that a shell pattern put in the output's place does not cost its file."""

import os
import shutil
import zipfile
from pathlib import Path

import pytest

import admconv
from tests import adm_bytes as b
from tests.helpers import CRUISE, gpx, kml, write

GPX = gpx('<wpt lat="1" lon="2"/>').encode()
KML = kml("<Placemark><Point><coordinates>2,1</coordinates></Point></Placemark>").encode()
GEOJSON = b'{"type": "Point", "coordinates": [2, 1]}'
TABLE = b"name;lat;lon\r\nReef;27,5;-82,9\r\n"


def refused(run, target, *arguments):
    before = Path(target).read_bytes()
    message = run(*arguments, status=1).stderr
    assert Path(target).read_bytes() == before
    return message


@pytest.mark.parametrize(
    ("name", "content", "format"),
    [
        ("b.gpx", GPX, "kml"),
        ("b.kml", GPX, "kml"),
        ("b", GPX.decode().encode("utf-16"), "kml"),
        ("b.csv", TABLE, "kml"),
        ("b.kml", TABLE, "kml"),
        ("b.txt", b"Reef N27 30.000 W082 54.000\n", "csv"),
        ("b.json", b'[{"lat": 1,\n"lon": 2}]', "geojson"),
        ("b.geojson", GEOJSON, "gpx"),
        ("b.usr", b"\2\0\0\0\1\0", "gpx"),
        ("b.txt", b"Where the fish are", "gpx"),
        ("b.png", b"\x89PNG\r\n", "gpx"),
    ],
)
def test_another_format_is_replaced_only_by_force(name, content, format, run):
    Path(name).write_bytes(content)
    arguments = "convert", CRUISE, name, "--to", format
    message = refused(run, name, *arguments)
    assert "--output-dir" in message and "--force" not in message
    assert run(*arguments, "--force").stderr.startswith(f"Replaced {name}: 6 waypoints")


def test_a_zip_is_not_taken_for_a_kmz(run):
    with zipfile.ZipFile("b.zip", "w") as archive:
        archive.writestr("reefs.shp", "x")
    refused(run, "b.zip", "convert", CRUISE, "b.zip", "--to", "kmz")


@pytest.mark.parametrize("force", [[], ["--force"]])
@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("b.adm", CRUISE.read_bytes()),
        ("b.bak", CRUISE.read_bytes()),
        ("USERDATA.WPT", b.subfiles_of(CRUISE.read_bytes())["WPT"]),
        ("wiped.ADM", bytes(512) + CRUISE.read_bytes()[512:]),
    ],
    ids=["named", "renamed", "subfile", "damaged"],
)
def test_an_adm_is_never_replaced_by_another_format(name, content, force, run):
    Path(name).write_bytes(content)
    message = refused(run, name, "convert", CRUISE, name, "--to", "gpx", *force)
    assert "--output-dir" in message and ("--force" in message) == bool(force)


@pytest.mark.parametrize(
    ("format", "content"), [("gpx", GPX), ("kml", KML), ("geojson", GEOJSON), ("csv", TABLE)]
)
def test_a_second_match_in_the_format_asked_for(format, content, run):
    shutil.copy(CRUISE, "a.adm")
    name = f"b.{format}"
    Path(name).write_bytes(content)
    assert "--output-dir" in refused(run, name, "convert", "a.adm", name, "--to", format)
    assert "Replaced" in run("convert", "a.adm", name).stderr


@pytest.mark.parametrize("format", ["gpx", "kml", "kmz", "geojson", "csv", "png", "svg", "pdf"])
def test_a_run_can_be_repeated_under_any_name(format, run):
    if format in ("png", "svg", "pdf"):
        pytest.importorskip("matplotlib")
    Path("a.adm").write_bytes(write(admconv.UserData(waypoints=[admconv.Waypoint(1, 2)]), "adm")[0])
    assert "Wrote out: " in run("convert", "a.adm", "out", "--to", format).stderr
    shutil.copy("out", f"out.{format}")
    for name in ("out", f"out.{format}"):
        assert f"Replaced {name}: " in run("convert", "a.adm", name, "--to", format).stderr


def test_an_empty_file_is_no_loss(run):
    Path("tmp.x1y2").touch()
    run("convert", CRUISE, "tmp.x1y2", "--to", "gpx")
    assert admconv.read("tmp.x1y2") == admconv.read(CRUISE)


def test_a_batch_and_build_keep_the_same_rules(run):
    os.mkdir("out")
    shutil.copy(CRUISE, "out/cruise.gpx")
    batch = "convert", CRUISE, "--to", "gpx", "--output-dir", "out"
    assert "Choose another name" in refused(run, "out/cruise.gpx", *batch, "--force")
    os.remove("out/cruise.gpx")
    assert ("Wrote" in run(*batch).stderr, "Replaced" in run(*batch).stderr) == (True, True)
    Path("spots.txt").write_bytes(TABLE)
    assert "a list" in refused(run, "spots.txt", "build", "-o", "spots.txt", CRUISE)


def test_a_card_with_one_file_stands_for_it(run):
    os.makedirs("card/Garmin/UserData")
    Path("card/notes.txt").touch()
    assert "no ADM files" in run("convert", "card", "out.gpx", status=1).stderr
    path = os.path.join("card", "Garmin", "UserData", "A.ADM")
    shutil.copy(CRUISE, path)
    assert path in run("convert", "card", "out.gpx", "--strict").stderr
    assert admconv.read("out.gpx") == admconv.read(CRUISE)
    assert "an input" in refused(run, path, "convert", "card", path, "--force")

    shutil.copy(CRUISE, "card/B.ADM")
    message = refused(run, "out.gpx", "convert", "card", "out.gpx")
    assert all(word in message for word in ("2 ADM files", "--output-dir", "admconv merge"))


@pytest.mark.parametrize(("last", "advised"), [(-4, True), (4, False)])
def test_elevations_below_zero_may_be_depths(last, advised, run):
    points = f'<trkpt lat="1" lon="2"/><trkpt lat="1" lon="2"><ele>{last}</ele></trkpt>'
    body = f'<wpt lat="1" lon="2"><ele>-3</ele></wpt><trk><trkseg>{points}</trkseg></trk>'
    Path("a.gpx").write_text(gpx(body), encoding="utf-8")
    assert ("--depth-from-elevation" in run("convert", "a.gpx", "a.adm").stderr) == advised
