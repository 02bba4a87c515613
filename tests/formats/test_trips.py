"""A trip as people look at it: the logbook, KML's plain lines, notes in GPX, and three options."""

import json
import re
from datetime import UTC, datetime, timedelta
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest

import admconv
from admconv import Route, UserData, Waypoint
from admconv.model import logbook
from tests.helpers import CRUISE, NOON, codes, gpx, make_track, read, through, write

KML = "{http://www.opengis.net/kml/2.2}"
# A tenth of a minute of latitude in a minute is six knots.
STEP = 1 / 600


def day_out():
    """Ten minutes at the dock, twenty at six knots over a shoal, and ten at anchor."""
    steps = [0] * 10 + list(range(21)) + [20] * 10
    points = [(44.5 + step * STEP, -67.5, 0.6 if step == 7 else 14.6) for step in steps]
    return make_track("Log", points, start=NOON, step=timedelta(minutes=1))


def figures(track):
    (only,) = logbook.outings(track)
    return only


def test_only_time_on_the_move_is_under_way():
    day = figures(day_out())
    assert (day.seconds, day.seconds_under_way) == (40 * 60, 20 * 60)
    assert day.mean_speed / logbook.KNOT == pytest.approx(6, rel=0.01)
    assert day.least == (0.6, (44.5 + 7 * STEP, -67.5), NOON.timestamp() + 17 * 60)


def test_one_bad_fix_sets_no_record_and_moves_no_moored_boat():
    track = day_out()
    track.latitudes[20] += 0.05
    assert figures(track).top_speed / logbook.KNOT == pytest.approx(6, rel=0.01)
    moored = make_track("Log", [(44.5 + n % 2 / 50_000, -67.5) for n in range(60)], start=NOON)
    for bad in (0, 30):
        track = admconv.merge(UserData(tracks=[moored])).tracks[0]
        track.latitudes[bad] += 0.05
        assert not figures(track).has_left_berth and figures(track).seconds_under_way == 0


def test_the_real_log_was_under_way_for_69_of_its_126_hours(plotter, run):
    (track,) = json.loads(run("inspect", plotter, "--json").stdout)["tracks"]
    assert round(track["duration_s"] / 3600) == 126
    assert track["under_way_s"] / 3600 == pytest.approx(69, abs=1)
    table = run("inspect", plotter, "--segments").stdout
    assert "16 at the berth" in table


def test_every_view_has_the_same_figures(run):
    admconv.write(UserData(tracks=[day_out()]), "a.gpx")
    (track,) = json.loads(run("inspect", "a.gpx", "--json").stdout)["tracks"]
    assert (track["under_way_s"], track["mean_speed_kn"], track["max_speed_kn"]) == (1200, 6, 6)
    assert track["min_depth_latitude"] == 44.5 + 7 * STEP
    run("convert", "a.gpx", "a.xlsx")
    row = dict(zip(*openpyxl.load_workbook("a.xlsx")["Outings"].values, strict=True))
    assert row["Under way (h:mm)"] == timedelta(minutes=20)
    assert row["Top speed (kn)"] == pytest.approx(6, rel=0.01)
    run("convert", "a.gpx", "a.kml", "--depth-unit", "ft", "--timezone", "America/New_York")
    text = Path("a.kml").read_text(encoding="utf-8")
    for words in ("0h 20m", "6.0 kn", "2.0 ft at 44°30.700", "2024-06-01 08:00 EDT", "2.0 nm"):
        assert words in text


# KML


def stripped(kml, with_placemark=False):
    """A copy as an app leaves it that knows no element of Google's extensions."""
    root = ElementTree.fromstring(kml)
    for parent in list(root.iter()):
        for child in list(parent):
            has_track = child.tag == f"{KML}Placemark" and child.find("{*}MultiTrack") is not None
            if "google.com" in child.tag or (with_placemark and has_track):
                parent.remove(child)
    return ElementTree.tostring(root)


def two_days_and_a_night():
    points = [[(44.5 + n * STEP, -67.5 + day / 10) for n in range(5)] for day in range(2)]
    step = timedelta(hours=3)
    return UserData(
        tracks=[make_track("Log", points[0], [(44.6, -67.5)] * 3, points[1], start=NOON, step=step)]
    )


def test_each_outing_that_moved_is_a_plain_line_with_its_date():
    data = two_days_and_a_night()
    kml, _ = write(data, "kml")
    marks = ElementTree.fromstring(stripped(kml)).iter(f"{KML}Placemark")
    lines = [mark for mark in marks if mark.find(f"{KML}LineString") is not None]
    assert [line.findtext(f"{KML}name") for line in lines] == ["Log 2024-06-01", "Log 2024-06-02"]
    assert all(line.find(f"{KML}TimeSpan") is not None for line in lines)
    assert kml.count(b"<Point>") == 4 and b"<name>Log, 2024-06-01 to 2024-06-03</name>" in kml
    back = read(kml)
    assert (back, back.warnings) == (data, [])


@pytest.mark.parametrize("with_placemark", [False, True])
def test_a_stripped_file_gives_its_lines_back(with_placemark):
    data = two_days_and_a_night()
    back = read(stripped(write(data, "kml")[0], with_placemark))
    (track,), whole = back.tracks, data.tracks[0]
    assert (track.name, len(track.segments), back.waypoints) == ("Log", 2, [])
    assert list(track.latitudes) == [*whole.latitudes[:5], *whole.latitudes[8:]]
    assert codes(back)["track-from-lines"].severity == "warning"


# GPX


@pytest.mark.parametrize(
    ("notes", "description"), [("Dries 1 m", ""), ("a", "a"), ("a", "b"), ("", "b")]
)
def test_notes_are_in_desc_too_and_come_back_exactly(notes, description):
    point = Waypoint(1, 2, "A", notes=notes, description=description)
    data = UserData(
        waypoints=[point], routes=[Route("R", [point], notes=notes, description=description)]
    )
    written = ElementTree.fromstring(write(data, "gpx")[0])
    assert written.findtext("{*}wpt/{*}desc") == (description or notes)
    assert through(data, "gpx") == data == admconv.from_gpxpy(admconv.to_gpxpy(data))


def test_garmins_schemas_are_located():
    root = ElementTree.fromstring(write(UserData(), "gpx")[0])
    words = root.get("{http://www.w3.org/2001/XMLSchema-instance}schemaLocation").split()
    assert [re.sub(".*/", "", url) for url in words[1::2]] == [
        "gpx.xsd",
        "GpxExtensionsv3.xsd",
        "TrackPointExtensionv1.xsd",
    ]


# Three options


def test_the_way_home_ends_where_the_day_began(run):
    admconv.write(UserData(tracks=[day_out()]), "a.gpx")
    run("convert", "a.gpx", "home.gpx", "--turn-into", "route", "--simplify", "30", "--reverse")
    (home,) = admconv.read("home.gpx").routes
    assert [point.latitude for point in home.points] == [44.5 + 20 * STEP, 44.5]
    assert admconv.reverse(UserData(routes=[home])).routes[0].points == home.points[::-1]
    assert "--turn-into route" in run("convert", "a.gpx", "b.gpx", "--reverse").stderr


def test_a_rolled_over_clock_is_put_right_before_selecting(run):
    body = '<trk><trkseg><trkpt lat="44.5" lon="-67.5"><time>2004-11-28T10:00:00Z</time></trkpt></trkseg></trk>'
    Path("a.gpx").write_text(gpx(body), encoding="utf-8")
    run("convert", "a.gpx", "b.adm", "--shift-time", "1024w", "--since", "2024-07-14")
    assert admconv.read("b.adm").tracks[0][0].time == datetime(2024, 7, 14, 10, tzinfo=UTC)
    for more in ([], ["--raw"]):
        told = run("inspect", "b.adm", "--shift-time", "-5h30m", "--json", *more).stdout
        assert json.loads(told)["tracks"][0]["start"] == "2024-07-14T04:30:00Z"
    data = admconv.shift_time(admconv.read("a.gpx"), timedelta(weeks=1024))
    assert data == admconv.read("a.gpx", shift_time="1024w")
    run("convert", "a.gpx", "c.gpx", "--shift-time", "5", status=2)
    run("convert", "a.gpx", "c.gpx", "--shift-time", "900000w", status=1)


def test_a_file_for_each_trip(run):
    names = ["Day 1: out/back", "DAY 1 out back", "..", "CON", "waypoints", "Île"]
    tracks = [make_track(name, [(41, n), (41.1, n)]) for n, name in enumerate(names)]
    data = UserData(waypoints=[Waypoint(1, 2, "A")], tracks=tracks)
    admconv.write(data, "log.gpx")
    run("convert", "log.gpx", "--to", "gpx", "--output-dir", "out", "--separate")
    stems = [
        "waypoints",
        "Day-1-out-back",
        "DAY-1-out-back-2",
        "track",
        "CON",
        "waypoints-2",
        "Île",
    ]
    assert {path.name for path in Path("out").iterdir()} == {f"log_{stem}.gpx" for stem in stems}
    assert list(admconv.separate(data)) == stems
    assert admconv.read("out/log_track.gpx") == UserData(tracks=[tracks[2]])
    run("convert", CRUISE, "a.gpx", "--separate", status=2)


def test_a_strict_failure_writes_none_of_the_separate_files(run):
    data = UserData(
        waypoints=[Waypoint(1, 2, "A")], routes=[Route("R", [Waypoint(1, 2)], notes="n")]
    )
    admconv.write(data, "a.gpx")
    run(
        "convert", "a.gpx", "--to", "adm", "--output-dir", "out", "--separate", "--strict", status=1
    )
    assert not list(Path("out").iterdir())


def test_a_shoal_in_deep_water_has_a_colour_of_its_own():
    pytest.importorskip("matplotlib")
    import numpy as np

    from admconv.formats.picture.depths import depth_scale
    from admconv.text.quantities import FEET

    feet = [2] + [44 + n % 9 for n in range(200)]
    track = make_track("Log", [(44 + n / 1000, -67, ft * 0.3048) for n, ft in enumerate(feet)])
    shoal, *others = depth_scale([track], FEET).classes(np.asarray(track.depths))
    assert shoal + 1 < min(others)


def test_a_foreign_place_whose_kind_is_outing_is_no_decoration(tmp_path):
    path = tmp_path / "club.kml"
    path.write_text(
        '<kml xmlns="http://www.opengis.net/kml/2.2"><Placemark><name>Picnic</name>'
        '<ExtendedData><Data name="kind"><value>outing</value></Data></ExtendedData>'
        "<Point><coordinates>-69,44</coordinates></Point></Placemark></kml>",
        encoding="utf-8",
    )
    data = admconv.read(path)
    assert ([point.name for point in data.waypoints], data.tracks) == (["Picnic"], [])
