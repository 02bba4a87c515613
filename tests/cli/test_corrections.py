"""An owner's seasons: an archive kept from cron, corrections in a spreadsheet, and `diff`."""

import os
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

import admconv
from admconv import Route, UserData, Waypoint
from tests.helpers import CASES, NOON, ROOT, codes, gpx, make_track

ARCHIVE = CASES / "archive"
JUNE, JULY = ARCHIVE / "florida-june.gpx", ARCHIVE / "florida-july.gpx"
OLD, NEW = ARCHIVE / "spots-2024.csv", ARCHIVE / "spots-2025.csv"


def spots(*points):
    return UserData(waypoints=list(points))


def marks(path):
    return [(point.name, point.latitude) for point in admconv.read(path).waypoints]


def point_count(path):
    return sum(map(len, admconv.read(path).tracks))


# --into


@pytest.mark.parametrize("format", ["gpx", "adm", "kmz", "geojson", "csv", "xlsx"])
def test_an_archive_grows_in_place_and_a_second_run_changes_nothing(run, format):
    archive = Path(f"archive.{format}")
    for card in (JUNE, ROOT / "fixtures" / "cruise.adm", JULY):
        run("merge", card, "--into", archive)
        before = archive.read_bytes(), archive.stat().st_mtime_ns
        assert "Nothing new" in run("merge", card, "--into", archive).stderr
        assert (archive.read_bytes(), archive.stat().st_mtime_ns) == before
    assert point_count(archive) == 15 + 272
    assert os.listdir() == [archive.name]


def test_options_apply_to_the_sources_and_not_to_the_archive(run):
    run("merge", JUNE, OLD, "--into", "a.gpx")
    maine = ARCHIVE / "maine-june.gpx"
    run("merge", maine, "--into", "a.gpx", "--rename", "active log=Tern", "--only", "tracks")
    data = admconv.read("a.gpx")
    assert [track.name for track in data.tracks] == ["ACTIVE LOG", "Tern"]
    assert len(data.waypoints) == 2


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.gpx", gpx('<wpt lat="1" lon="2"><name>A</name>')),
        ("a.gpx", gpx('<wpt lat="1" lon="2"><link href="photo.jpg"/></wpt>')),
        ("a.gpx", "name,lat,lon\nA,1.5,-2.5\n"),
        ("a.csv", "name,lat,lon,owner\nA,1.5,-2.5,me\n"),
    ],
)
def test_an_archive_that_cannot_be_read_whole_is_left_alone(run, name, content):
    Path(name).write_text(content, encoding="utf-8")
    result = run("merge", JUNE, "--into", name, "--salvage", "--force", status=1)
    assert "left as it is" in result.stderr and Path(name).read_text(encoding="utf-8") == content


def test_an_archive_that_cannot_be_written_back_whole_is_left_alone(run):
    # A cell of a workbook holds 32,767 characters, but another program may have written more.
    book = openpyxl.Workbook()
    book.active.append(["name", "lat", "lon"])
    book.active.append(["A", 1.5, -2.5])
    book.active["A2"]._value = "x" * 40_000
    book.save("a.xlsx")
    before = Path("a.xlsx").read_bytes()
    assert "written back whole" in run("merge", JUNE, "--into", "a.xlsx", status=1).stderr
    assert Path("a.xlsx").read_bytes() == before


def test_runs_at_once_lose_nothing():
    for number in range(6):
        admconv.write(spots(Waypoint(41 + number / 100, -70, f"P{number}")), f"{number}.gpx")
    admconv.write(spots(*(Waypoint(41.5, -70 - n / 1e4, f"Q{n}") for n in range(2000))), "a.gpx")
    command = [sys.executable, "-m", "admconv", "merge", "--into", "a.gpx", "-q"]
    runs = [subprocess.Popen([*command, f"{number}.gpx"]) for number in range(6)]
    assert [each.wait() for each in runs] == [0] * 6
    assert len(marks("a.gpx")) == 2006


def test_one_of_output_and_into_is_needed(run):
    run("merge", JUNE, status=2)
    run("merge", JUNE, "-o", "a.gpx", "--into", "b.gpx", status=2)
    run("merge", JUNE, "--into", "a.png", status=2)


# --output


def test_a_replaced_file_that_held_more_is_kept(run):
    for name, source in (("june.adm", JUNE), ("july.adm", JULY)):
        run("convert", source, name)
    run("merge", "june.adm", "-o", "a.gpx")
    june = Path("a.gpx").read_bytes()
    assert "a.gpx.~1~" in run("merge", "july.adm", "-o", "a.gpx", "--strict").stderr
    assert Path("a.gpx.~1~").read_bytes() == june
    run("merge", "june.adm", "july.adm", "-o", "a.gpx")
    run("merge", "july.adm", "-o", "a.gpx", "--force")
    assert not Path("a.gpx.~2~").exists()
    run("merge", "june.adm", "-o", "a.gpx")
    assert point_count("a.gpx.~2~") == point_count(JULY)


# --update


def test_a_moved_spot_and_a_renamed_one(run):
    run("build", OLD, "-o", "card.adm")
    told = run("build", "card.adm", NEW, "-o", "both.adm").stderr
    assert '"North Rock" by 99.7 m' in told and "--update" in told
    for more in ([], ["--within", "150"]):
        told = run("build", "card.adm", NEW, "-o", "b.adm", "--force", "--update", *more).stderr
        assert marks("b.adm") == [("North Rock", 27.5309), ("Mackerel", 27.59)]
        assert 'moved "North Rock" by 99.7 m' in told and '"Old Spot" to "Mackerel"' in told
        assert "new to the plotter: 1 waypoint moved, 1 waypoint renamed" in told


@pytest.mark.parametrize("card", sorted((ROOT / "tests" / "released").glob("*/card.adm")), ids=str)
def test_a_move_is_known_by_a_short_name_which_stays(card):
    old, sheet = admconv.read(card), admconv.read(ARCHIVE / "card-source.csv")
    for index in (0, 1, 2):
        sheet.waypoints[index].longitude += 0.001
    built = admconv.fit(old, sheet, update=True)
    changes = [c for c in admconv.diff(old, built) if c.action != "changed"]
    assert [(c.action, c.name) for c in changes] == [("moved", p.name) for p in old.waypoints[:3]]


def test_a_move_on_the_plotter_corrects_the_archive_and_its_routes():
    long = Waypoint(41.5, -70.5, "Harbour Entrance Light")
    archive = UserData(waypoints=[long], routes=[Route("In", [Waypoint(41, -70, "Sea"), long])])
    card = admconv.fit(spots(long))
    card.waypoints[0].latitude = 41.501
    merged = admconv.merge(archive, card, update=True)
    assert [(p.name, p.latitude) for p in merged.waypoints] == [(long.name, 41.501)]
    assert merged.routes[0].points[1].latitude == 41.501


@pytest.mark.parametrize(("old", "new"), [([1, 2], [3]), ([1], [2, 3]), ([1, 2], [1, 3])])
def test_update_never_guesses_between_two_of_one_name(old, new):
    sides = [spots(*(Waypoint(41 + n / 100, -70, "Wreck") for n in side)) for side in (old, new)]
    merged = admconv.merge(*sides, update=True)
    assert len(merged.waypoints) == len({*old, *new}) and "update-unclear" in codes(merged)


def test_a_longer_name_with_the_same_notes_is_another_place():
    old = spots(Waypoint(41, -70, "North Rock", notes="keep off"))
    new = spots(Waypoint(41.01, -70, "North Rock Ledge", notes="keep off"))
    assert len(admconv.merge(old, new, update=True).waypoints) == 2


def test_a_route_with_a_new_course_replaces_the_old_one():
    old, new = ([Waypoint(41, -70, "A"), Waypoint(41.1, east, "B")] for east in (-70, -70.1))
    sources = [UserData(routes=[Route("Home", points)]) for points in (old, new)]
    assert admconv.merge(*sources, update=True).routes == [Route("Home", new)]
    assert len(admconv.merge(*sources).routes) == 2


# --rename, --exclude and --within


def test_rename_and_exclude(run):
    run("convert", OLD, "a.gpx", "--rename", "old spot=Mackerel", "--name", "Old*")
    assert marks("a.gpx") == [("Mackerel", 27.59)]
    run("convert", OLD, "b.gpx", "--exclude", "old*")
    assert marks("b.gpx") == [("North Rock", 27.53)]
    assert (
        '"Typo"' in run("convert", OLD, "c.gpx", "--rename", "Typo=X", "--strict", status=1).stderr
    )
    run("convert", OLD, "c.gpx", "--rename", "no sign", status=2)
    data = admconv.rename(admconv.select(admconv.read(OLD), exclude="North*"), {"Old Spot": "New"})
    assert [point.name for point in data.waypoints] == ["New"]


def test_exclude_takes_a_log_or_one_outing(run):
    run("merge", JUNE, JULY, "-o", "a.csv", "--split-segments", "--exclude", "* 2024-06-*")
    assert all("2024-07" in track.name for track in admconv.read("a.csv").tracks)
    run("convert", JUNE, "b.csv", "--split-segments", "--exclude", "ACTIVE LOG")
    assert not admconv.read("b.csv").tracks


def test_within_leaves_hazards_and_buoys_as_they_are():
    mine, friend = (admconv.read(ARCHIVE / name) for name in ("mine.csv", "friend.csv"))
    merged = admconv.merge(mine, friend, within=50).waypoints
    for index in (0, 2, 3):
        assert mine.waypoints[index] in merged
    assert [point.name for point in merged].count("Ledge") == 1


def test_a_depth_made_deeper_shows_both_values(run):
    told = run("merge", ARCHIVE / "mine.csv", ARCHIVE / "friend-deeper.csv", "-o", "a.gpx").stderr
    assert '"Gull Rock", from 0.9144 m (3 ft) to 9.144 m (30 ft)' in told


def test_a_later_symbol_that_garmin_lacks_is_not_lost_in_silence():
    old, new = (spots(Waypoint(41, -70, "A", symbol=symbol)) for symbol in ("Anchor", "my-icon"))
    merged = admconv.merge(old, new)
    assert merged.waypoints[0].symbol == "my-icon" and "value-replaced" in codes(merged)


# Edits in our workbook


def test_a_route_that_still_goes_to_the_old_place(run):
    told = run("convert", ARCHIVE / "buoy-moved.xlsx", "a.gpx").stderr
    assert '"Green1" is 332.4 m from its waypoint' in told


def test_a_route_that_was_typed_in():
    data = admconv.read(ARCHIVE / "route-typed-in.xlsx")
    routes = {route.name: [point.name for point in route.points] for route in data.routes}
    assert routes == {"To reef": ["Dock", "Green1", "Rock", "Reef"], "New route": ["X", "Y", "Z"]}


# diff


@pytest.mark.parametrize(
    ("field", "old", "new"),
    [
        ("description", "Dries 1 m", ""),
        ("symbol", "my-icon", "other-icon"),
        ("symbol", "my-icon", ""),
        ("name", "Łódź", "Lódz"),
        ("elevation", 3.0, None),
    ],
)
def test_diff_sees_what_adm_would_hide(run, field, old, new):
    for name, value in (("old.gpx", old), ("new.gpx", new)):
        admconv.write(spots(Waypoint(41, -70, **{"name": "A", "notes": "n", field: value})), name)
    assert field in run("diff", "old.gpx", "new.gpx", status=1).stdout
    run("convert", "old.gpx", "old.adm")
    run("diff", "old.gpx", "old.adm")


def test_a_card_is_compared_without_the_file_that_is_the_other_side(run):
    os.mkdir("card")
    run("build", OLD, "--card", "card")
    run("convert", OLD, "card/Garmin/UserData/USERDATA.ADM", "--name", "North*")
    result = run("diff", "card/Garmin/UserData/USER0001.ADM", "card", status=1)
    assert "removed" in result.stdout and "Old Spot" in result.stdout


@pytest.mark.parametrize("quiet", [[], ["-q"]])
def test_diff_says_when_nothing_was_compared(run, quiet):
    result = run("diff", OLD, NEW, "--name", "Typo", *quiet)
    assert "nothing was compared" in result.stderr and not result.stdout


def test_an_added_and_a_removed_track():
    tracks = [
        make_track(name, [(41, x), (41.1, x)], start=NOON) for name, x in (("A", 1), ("B", 2))
    ]
    changes = admconv.diff(*(UserData(tracks=[track]) for track in tracks))
    summary = [(c.action, c.kind, c.name, c.point_count, c.start) for c in changes]
    assert summary == [("added", "track", "B", 2, NOON), ("removed", "track", "A", 2, NOON)]


def test_a_renamed_spot_loses_the_notes_that_were_its_old_name():
    card = admconv.fit(spots(Waypoint(41, -70, "Safe passage")))
    (point,) = admconv.fit(card, spots(Waypoint(41, -70, "Closed")), update=True).waypoints
    assert (point.name, point.notes) == ("Closed", "")


def test_a_short_form_that_stands_for_another_name_is_not_moved():
    north = spots(Waypoint(41.1, -70, "Lobster pots north", notes="pots"))
    south = spots(Waypoint(41, -70, "Lobster pots south", notes="pots"))
    assert len(admconv.merge(admconv.fit(north), north, south, update=True).waypoints) == 2
    south.waypoints[0].notes = "more pots"
    assert len(admconv.merge(admconv.fit(north), south, update=True).waypoints) == 2


def test_into_with_within_keeps_the_shallower_depth_every_time(run):
    admconv.write(spots(Waypoint(41, -70, "Mine", depth=20)), "a.gpx")
    admconv.write(spots(Waypoint(41.0001, -70, "His", depth=25, notes="n")), "friend.gpx")
    for _ in range(2):
        run("merge", "friend.gpx", "--into", "a.gpx", "--within", "20")
        assert [point.depth for point in admconv.read("a.gpx").waypoints] == [20]


def test_an_exclude_that_matches_nothing_is_told(run):
    assert "--exclude matches no name" in run("convert", OLD, "a.gpx", "--exclude", "Typo").stderr


def test_a_log_that_was_renamed_and_has_grown_was_not_removed():
    old, new = admconv.read(JUNE), admconv.rename(admconv.read(JULY), {"ACTIVE LOG": "Tern"})
    assert ("removed", "track") not in {(c.action, c.kind) for c in admconv.diff(old, new)}
