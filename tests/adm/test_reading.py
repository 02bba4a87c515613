import random
import struct
from datetime import UTC, datetime

import pytest

import admconv
from admconv.model import grid, symbols
from tests import adm_bytes as b
from tests.helpers import codes, positions, read

REEF = b.place("Reef", 27.5, -82.75, f21="Note", f22=187, f23=0x13, f24=b.real(8.5), f26=86_400)
SUBFILES = {"WPT": b.places([REEF]), "TRK": b.tracks([({300: "Log", 303: 9}, b.log(7000))])}


def test_plotter_sample(plotter):
    data = admconv.read(plotter)
    (route,), (track,) = data.routes, data.tracks
    points = list(track)
    assert (len(data.waypoints), data.warnings) == (9, [])
    assert (route.name, route.points[1].name) == ("0016-BUSH POINT", "Playboy Marine")
    assert (track.name, len(track), len(track.segments)) == ("ACTIVE LOG", 49_999, 40)
    assert sum(point.depth is not None for point in points) == 44_437
    assert sum(point.temperature is not None for point in points) == 49_996
    second = points[1]
    assert positions([second]) == [pytest.approx((26.4975316, -80.0471403), abs=1e-7, rel=0)]
    assert second.time == datetime(2012, 9, 6, 14, 58, 25, tzinfo=UTC)
    assert (round(second.depth, 4), round(second.temperature, 3)) == (8.5154, 27.763)


def test_homeport_sample(homeport):
    data = admconv.read(homeport)
    assert (len(data.waypoints), len(data.routes)) == (8, 25)
    assert sum(len(route.points) for route in data.routes) == 914
    assert "8 Vogelgrün-Breisach" in [route.name for route in data.routes]


@pytest.mark.parametrize(
    "layout",
    [
        pytest.param({}, id="several extents"),
        {"exponent": 11, "sector": 1},
        {"exponent": 16, "sector": 8},
        {"exponent": 13, "sector": 37},
        pytest.param({"arrange": lambda blocks: blocks[::-1]}, id="backwards"),
        pytest.param({"arrange": lambda n: random.Random(1).sample(n, len(n))}, id="shuffled"),
        {"exponent": 13, "short": True},
        {"key": 0x96},
        {"key": 0xFF},
    ],
    ids=str,
)
def test_container_variations(layout):
    data = read(b.image(SUBFILES, **layout))
    time = datetime(1990, 1, 1, tzinfo=UTC)
    values = {"notes": "Note", "symbol": "Reef", "display": "SymbolAndName", "depth": 8.5}
    assert data.waypoints == [admconv.Waypoint(27.5, -82.75, "Reef", time=time, **values)]
    assert list(data.tracks[0].depths) == [5 + n % 7 for n in range(7000)]
    assert (data.tracks[0].latitudes[-1], data.tracks[0].color, data.warnings) == (
        26.6999,
        "Red",
        [],
    )


def test_bare_subfile():
    assert len(read(SUBFILES["TRK"]).tracks[0]) == 7000
    assert read(SUBFILES["WPT"]).waypoints[0].name == "Reef"


@pytest.mark.parametrize(
    "table",
    [
        b.WAYPOINT[::-1],
        [(2, 4), (20, 4), (1, 4), (24, 4)],
        [(1, 4), (2, 4), (20, 200), (21, 0), (22, 4), (23, 2), (24, 4), (25, 0)],
        [(77, 3), (1, 4), (78, 0), (2, 4), (20, 4), (9000, 40), (24, 4), (77, 1)],
    ],
    ids=["reordered", "missing", "other widths", "unknown"],
)
def test_waypoint_descriptor_variations(table):
    (point,) = read(b.places([REEF | {77: 9}], table)).waypoints
    assert (point.name, point.latitude, point.longitude, point.depth) == ("Reef", 27.5, -82.75, 8.5)
    assert point.symbol == ("Reef" if 22 in dict(table) else "")
    assert point.temperature is None


@pytest.mark.parametrize(
    "how",
    [
        {"heading": b.TRACK[::-1], "point": b.TRACK_POINT[::-1]},
        {"heading": [(301, 4), (300, 3), (399, 5), (304, 2)]},
        {"heading": [(300, 3), (301, 1)]},
        {"point": [(501, 4), (599, 3), (503, 4), (500, 4), (504, 2)]},
        {"headings_first": True},
    ],
    ids=["reordered", "other widths", "no pointer", "missing and unknown", "headings in a table"],
)
def test_track_descriptor_variations(how):
    items = [({300: "A"}, b.log(2) + b.log(1, 4)), ({300: "B"}, []), ({300: "C"}, b.log(3, 10))]
    first, empty, last = read(b.tracks(items, **how)).tracks
    assert (first.segments, len(empty)) == ([range(2), range(2, 3)], 0)
    assert (last.name, list(last.depths)) == ("C", [8, 9, 10])
    assert positions(last)[2] == (26.0012, -80.0012)


@pytest.mark.parametrize("width", [1, 2, 4, 8])
def test_route_count_of_any_width(width):
    chart = b.place("", 1, 2, f40="Marina", f41="Quay 1", f42="Kiel")
    subfile = b.routes([({200: "R"}, [REEF, chart])], [(200, 1), (201, width), (202, 4)])
    points = read(subfile).routes[0].points
    assert [(p.name, p.street, p.city) for p in points] == [
        ("Reef", "", ""),
        ("Marina", "Quay 1", "Kiel"),
    ]


def test_pointers_are_followed_past_gaps_and_backwards():
    table, row = b.descriptors(b.WAYPOINT), b.record(b.WAYPOINT, REEF)
    index = struct.pack("<4I", 37 + 5 + len(row), len(b.WAYPOINT), 37 + 5, 1)
    assert read(b.frame(0, index + bytes(5) + row + table)).waypoints[0].depth == 8.5


def test_a_number_of_unknown_width_is_not_guessed():
    data = read(b.places([REEF | {24: struct.pack("<d", 8.5)}], [(1, 4), (2, 4), (24, 8)]))
    assert data.waypoints[0].depth is None
    assert "odd-width" in codes(data)


def test_an_alarm_is_its_waypoints_proximity_or_stands_alone():
    alarms = [REEF | {100: b.real(50)}, b.place("Reef", 1, 1, f100=b.real(75))]
    data = read(b.image({"WPT": SUBFILES["WPT"], "PRX": b.places(alarms, b.ALARM, code=1)}))
    assert [(p.latitude, p.proximity, p.alarm_only) for p in data.waypoints] == [
        (27.5, 50, False),
        (1, 75, True),
    ]


@pytest.mark.parametrize(
    ("raw", "encoding", "name"),
    [
        (b"F\xf6rde", None, "Förde"),
        ("Риф".encode(), None, "Риф"),
        (b"Bob\x92s \x80", None, "Bob’s €"),
        (b"Full-widthxx", None, "Full-widthxx"),
        (b"End\0stale", None, "End"),
        ("Риф".encode("cp1251"), "cp1251", "Риф"),
    ],
)
def test_text(raw, encoding, name):
    assert read(b.places([b.place(raw, 1, 1)]), encoding=encoding).waypoints[0].name == name


def test_zero_is_a_value_and_time_zero_is_none():
    (point,) = read(b.places([b.place("A", 1, 1, f24=b.real(0), f26=0)])).waypoints
    assert (point.depth, point.temperature, point.time) == (0, None, None)


def test_numbers_are_the_shortest_that_give_the_same_bits():
    chance = random.Random(2)
    numbers = [
        -(2**31),
        2**31 - 1,
        0,
        1,
        -1,
        *(chance.randrange(-(2**31), 2**31) for _ in range(20_000)),
    ]
    for number, degrees in zip(numbers, grid.to_degrees(numbers), strict=True):
        assert b.angle(degrees) == struct.pack("<i", number)
        assert degrees == round(degrees, 8)
    assert grid.to_degrees(struct.unpack("<2i", b.angle(27.51) + b.angle(-82.123456))) == [
        27.51,
        -82.123456,
    ]
    for text in ("3.58", "0.1", "8.515423", "1e-07", "16777216.0"):
        assert repr(grid.from_float32(int.from_bytes(b.real(float(text)), "little"))) == text


def test_symbols_agree_with_mapsource(samples):
    points = admconv.read(samples / "gpx" / "mapsource_all_symbols.gpx").waypoints
    swapped = {8314: 8315, 8315: 8314}
    assert len(points) == 256
    for point in points:
        number = int(point.notes.rpartition(":")[2])
        if number < 0:  # MapSource has no number for it.
            assert symbols.symbol_number(point.symbol) is not None
            continue
        assert symbols.symbol_name(swapped.get(number, number)) == point.symbol
        assert symbols.symbol_number(point.symbol.upper()) == swapped.get(number, number)


def test_every_symbol_number_survives_its_name():
    assert all(symbols.symbol_number(symbols.symbol_name(n)) == n for n in range(17_000))
    spellings = ["house", "U Marina", "Fish Attraktor", "contact, deadlocks", "Small City"]
    assert list(map(symbols.symbol_number, spellings)) == [10, 191, 210, 8263, 8198]
