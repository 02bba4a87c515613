import struct
import uuid
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

import admconv
from admconv import Boundary, Route, Track, UserData, Waypoint
from admconv.adm.table import point_columns
from tests import adm_bytes as b
from tests.helpers import NOON, codes, make_track, read, through, write


def rows(data, name, **options):
    return b.records_of(b.subfiles_of(write(data, "adm", **options)[0])[name])


@pytest.mark.parametrize("middle", ["gpx", "kml", "kmz", "geojson", "csv", "adm"])
def test_homeport_sample_comes_back_byte_for_byte(middle, homeport, run, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1400181510")
    run("convert", homeport, f"a.{middle}", "--strict")
    run("convert", f"a.{middle}", "b.adm", "--strict")
    assert Path("b.adm").read_bytes() == homeport.read_bytes()


def test_plotter_sample_keeps_subfiles_header_and_directory(plotter, monkeypatch):
    written = datetime(2014, 7, 1, 16, 29, 11, tzinfo=UTC)
    monkeypatch.setenv("SOURCE_DATE_EPOCH", str(int(written.timestamp())))
    original, (ours, _) = plotter.read_bytes(), write(admconv.read(plotter), "adm")
    assert b.subfiles_of(ours) == b.subfiles_of(original)
    assert (ours[:122_880], len(ours)) == (original[:122_880], len(original))
    # The rest is the plotter's stale memory, which must not be copied.
    assert {mine for mine, theirs in zip(ours, original, strict=True) if mine != theirs} == {0xFF}


def unusual_subfiles():
    nan = bytes.fromhex("0100c07f")
    marks = [
        b.place(b"A\0stale", 1, 2, f77=b"xyz", f23=0x13, f26=0, f24=nan),
        b.place("Риф".encode(), 3, 4, f77=b"abc", f0=1),
    ]
    points = [
        b.fix(1, 1, time=0) | {599: 7},
        b.fix(2, 2, start=2) | {599: 8, 503: nan},
        b.fix(3, 3),
    ]
    alarms = [
        marks[1] | {100: b.real(9), 22: 3},
        b.place("Lone", 5, 5, f100=b.real(1)),
        marks[0] | {100: b.NONE},
    ]
    return {
        "WPT": b.places(marks, [(77, 3), *b.WAYPOINT[::-1], (78, 0), (77, 5)]),
        "RTE": b.routes(
            [({200: "R", 299: 5}, [marks[0] | {40: "Other", 63: 1}])], [(299, 1), *b.ROUTE]
        ),
        "TRK": b.tracks([({300: "T", 302: 3}, points)], point=[(599, 2), *b.TRACK_POINT]),
        "PRX": b.places(alarms, b.ALARM, code=1),
        "XYZ": b"not even framed",
        "NOTES   TXT": b.frame(40, b"framed"),
    }


@pytest.mark.parametrize(
    "source", [b.image(unusual_subfiles()), b.awkward()], ids=["unusual", "awkward"]
)
@pytest.mark.parametrize("layout", ["homeport", "plotter"])
def test_adm_to_adm_keeps_every_byte_of_every_subfile(source, layout):
    assert b.subfiles_of(write(read(source), "adm", layout=layout)[0]) == b.subfiles_of(source)


def test_edits_are_encoded_and_unknown_fields_stay_with_their_records():
    data = read(b.image(unusual_subfiles()))
    data.waypoints[0].name, data.waypoints[0].depth = "A name longer than its field", 2.5
    data.waypoints.append(Waypoint(9, 9, "New"))
    data.tracks[0].depths[1] = 4.0
    first, _, new = rows(data, "WPT")
    assert (first[20], first[24], first[23]) == (
        b"A name longer than its field",
        b.real(2.5),
        b"\x13",
    )
    assert (first[77], new[77]) == (b"xyz\0\0", bytes(5))
    assert [(row[599][0], row[503]) for row in rows(data, "TRK")[1:]] == [
        (7, b.NONE),
        (8, b.real(4)),
        (0, b.NONE),
    ]


@pytest.mark.parametrize("host", [UserData(), read(b.awkward())], ids=["new", "another file"])
def test_records_moved_to_other_data_lose_their_extras_with_a_warning(host):
    guest = read(b.image(unusual_subfiles()))
    mixed = replace(host, waypoints=guest.waypoints[:2], tracks=host.tracks + guest.tracks)
    image, notices = write(mixed, "adm")
    assert [point.name for point in read(image).waypoints] == ["A", "Rif"]
    assert "field 599 of each track point" in notices["unknown-field-dropped"].details


def test_what_only_adm_holds_is_reported_when_it_is_dropped():
    _, notices = write(read(b.image(unusual_subfiles())), "gpx")
    assert notices["unknown-subfile-dropped"].details == ["USERDATA.XYZ", "NOTES.TXT"]
    assert "field 599 of each track point" in notices["unknown-field-dropped"].details
    assert {"second-name-dropped", "alarm-merged"} <= notices.keys()


def test_homeport_rules_for_route_points():
    home = Waypoint(1, 2, "Home")
    data = UserData(waypoints=[home], routes=[Route("R", [home, Waypoint(1, 3, "Home")])])
    _, shared, own = rows(data, "RTE")
    assert list(own) == [0, 1, 2, 20, 21, 22, 23, 24, 40, 41, 42, 43, 44, 60, 61, 62, 63, 25, 26]
    assert [(row[0], row[63], row[23]) for row in (shared, own)] == [
        (b"\0", b"\0", b"\3"),
        (b"\2", b"\1", b"\1"),
    ]
    assert (own[40], own[21], own[22], own[62], own[26]) == (
        b"Home",
        b"",
        b"\x12\0",
        b"\xff" * 8,
        b"\xff" * 4,
    )


def test_a_route_point_is_unlinked_when_its_waypoint_goes(plotter):
    data = admconv.read(plotter)
    data.waypoints = []
    assert [(row[0], row[63]) for row in rows(data, "RTE")[1:]] == [(b"\2", b"\1"), (b"\1", b"\1")]


def test_an_alarm_goes_into_prx_and_wpt():
    data = UserData(waypoints=[Waypoint(1, 2, "Rock", proximity=50, city="Kiel"), Waypoint(3, 4)])
    (alarm,) = rows(data, "PRX")
    assert (alarm[100], alarm[40], alarm[42], len(rows(data, "WPT"))) == (
        b.real(50),
        b"Rock",
        b"Kiel",
        2,
    )
    assert list(b.subfiles_of(write(UserData(), "adm")[0])) == ["RTE", "TRK", "WPT"]


def test_a_long_track_is_split_over_several_extents_with_nothing_lost():
    count = 140_000
    latitudes = [n / 1e4 for n in range(count)]
    track = Track("Log", latitudes=latitudes, longitudes=latitudes, segment_starts=[70_000])
    image, notices = write(UserData(tracks=[track]), "adm", layout="plotter")
    assert (image[0xA00:0xA12], image[0xC00:0xC12][-6:]) == (
        image[0xA00:0xA11] + b"\0",
        bytes(5) + b"\1",
    )
    found = b.records_of(b.subfiles_of(image)["TRK"])
    headings = [(row[300], int.from_bytes(row[301], "little")) for row in found if 300 in row]
    assert headings == [(b"Log 1", 65_535), (b"Log 2", 65_535), (b"Log 3", 8930)]
    points = [row for row in found if 500 in row]
    assert [row[500] for row in points] == list(map(b.angle, latitudes))
    assert [n for n, row in enumerate(points) if row[504] == b"\1"] == [0, 65_535, 70_000, 131_070]
    assert notices["track-split"].count == 1


@pytest.mark.parametrize(
    ("name", "stored"),
    [
        ("Риф", b"Rif"),
        ("Łódź", b"L\xf3dz"),
        ("a–b ’c’", b"a-b 'c'"),
        ("⚓", b"anchor"),
        ("e\u0301", b"\xe9"),
        ("\u200b", b"?"),
    ],
)
def test_text_outside_latin_1(name, stored):
    data = UserData(waypoints=[Waypoint(1, 1, name)])
    assert rows(data, "WPT")[0][20] == stored
    assert write(data, "adm")[1]["transliterated"].count == 1


def test_each_kind_of_loss_is_reported_once_with_a_count():
    fraction, old = NOON + timedelta(seconds=0.8), datetime(1985, 1, 1, tzinfo=UTC)
    points = [
        Waypoint(
            1, 180, "A", elevation=3, description="d", time=fraction, symbol="wreck", city="Kiel"
        ),
        Waypoint(1, 1, "B", elevation=4, time=old, symbol="unicorn", depth=1e39),
    ]
    data = UserData(waypoints=points, tracks=[make_track("T", [(1, 1), (2, 2)], start=fraction)])
    image, notices = write(data, "adm")
    assert {code: notice.count for code, notice in notices.items()} == {
        "elevation-dropped": 2,
        "description-dropped": 1,
        "fraction-dropped": 3,
        "time-dropped": 1,
        "symbol-mapped": 1,
        "symbol-unknown": 1,
        "address-dropped": 1,
        "value-dropped": 1,
    }
    first, second = read(image).waypoints
    assert (first.longitude, first.time, first.symbol) == (-180, NOON, "Shipwreck")
    assert (second.time, second.symbol) == (None, "Waypoint")


def test_boundaries_follow_the_reported_layout():
    area = Boundary("Reserve", [(1, 1), (1, 2), (2, 2)], warning_distance=100, alarm=True)
    image, _ = write(UserData(boundaries=[area]), "adm")
    assert (list(b.subfiles_of(image)), image[0x40], b.subfiles_of(image)["BDY"][6]) == (
        ["BDY"],
        2,
        12,
    )
    heading, *points = b.records_of(b.subfiles_of(image)["BDY"])
    assert uuid.UUID(bytes=heading.pop(800)).version == 4
    values = {801: 1, 802: "Reserve", 803: 3, 804: 14, 805: 1, 809: b.real(100), 810: 1, 811: 217}
    assert b"".join(heading.values()) == b.record(b.BOUNDARY[1:], values)
    assert b"".join(points[2].values()) == b.angle(2) * 2 + struct.pack("<Ii", 0, -1)
    assert "open-boundary" in codes(
        through(UserData(boundaries=[replace(area, closed=False)]), "adm")
    )


def test_a_file_that_does_not_read_back_is_never_written(monkeypatch):
    encode = point_columns.encode_angles
    monkeypatch.setattr(
        point_columns, "encode_angles", lambda angles: encode([a + 1e-6 for a in angles])
    )
    with pytest.raises(admconv.WriteError, match="did not read back"):
        admconv.write(UserData(tracks=[make_track("T", [(1, 1)])]), "out.adm")
    assert list(Path().iterdir()) == []
