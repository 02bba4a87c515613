import random
import struct

import pytest

import admconv
from admconv import ReadError
from tests import adm_bytes as b
from tests.helpers import codes, positions, read

MARKS = b.places([b.place(f"M{n}", 1 + n, 2) for n in range(5)])
LOGS = b.tracks([({300: f"T{n}"}, b.log(200, 200 * n)) for n in range(3)])
# Offsets in LOGS: each heading has 28 bytes, and each point 21.
FIRST, SECOND = 89, 89 + 28 + 200 * 21
TRUE_POINTS = {point for track in read(LOGS).tracks for point in positions(track)}


def u32(number):
    return struct.pack("<I", number)


def salvage(image):
    with pytest.raises(ReadError, match="--salvage"):
        read(image)
    data = read(image, salvage=True)
    assert {point for track in data.tracks for point in positions(track)} <= TRUE_POINTS
    return data


def test_cut_off_sample(plotter):
    cut, whole = plotter.read_bytes()[:700_000], admconv.read(plotter)
    with pytest.raises(ReadError, match=r"(?s)USERDATA\.TRK, offset 560736: .*cut off.*--salvage"):
        read(cut)
    data = read(cut, salvage=True)
    assert (data.waypoints, data.routes) == (whole.waypoints, whole.routes)
    assert list(data.tracks[0]) == list(whole.tracks[0])[:26_696]
    assert "lost 23,303 of the 49,999" in codes(data)["records-lost"].message
    assert "USERDATA.TRK" in codes(data)["unverified"].message


@pytest.mark.parametrize(
    "wiped", [slice(0, 4096), slice(512, 8192), slice(0, 122_880), slice(2560, 3072)]
)
@pytest.mark.parametrize("filler", [b"\0", b"\xff"])
def test_sample_with_header_or_directory_destroyed(plotter, wiped, filler):
    image = bytearray(plotter.read_bytes())
    image[wiped] = filler * len(image[wiped])
    with pytest.raises(ReadError, match="--salvage"):
        read(image)
    data = read(image, salvage=True)
    assert data == admconv.read(plotter)
    assert "unverified" not in codes(data)


def test_a_masked_file_with_no_header():
    assert len(salvage(bytes(1024) + b.image({"WPT": MARKS}, key=0x5A)[1024:]).waypoints) == 5


def test_a_bad_checksum_is_an_error_and_its_data_unverified():
    image = b.image({"WPT": b.patched(MARKS, 86, b"X", mend_checksum=False), "TRK": LOGS})
    with pytest.raises(ReadError, match=r"USERDATA\.WPT, offset 383: the checksum"):
        read(image)
    data = salvage(image)
    assert (len(data.waypoints), len(data.tracks)) == (5, 3)
    assert "USERDATA.WPT" in codes(data)["unverified"].message


@pytest.mark.parametrize("mend_checksum", [True, False])
@pytest.mark.parametrize(
    ("offset", "raw"),
    [
        pytest.param(FIRST + 24, u32(2**31), id="wild pointer to points"),
        pytest.param(SECOND + 24, u32(FIRST + 28), id="pointer to another track's points"),
        pytest.param(FIRST + 20, b"\xff\xff", id="count too large"),
        pytest.param(FIRST + 20, b"\x2c\x01", id="count that reaches into the next track"),
        pytest.param(37, u32(2**32 - 1), id="wild pointer to the list"),
        pytest.param(41, u32(2**32 - 1), id="wild count of tracks"),
        pytest.param(21, u32(10**6), id="wild pointer to a table"),
        pytest.param(33, u32(2**30), id="wild count of fields"),
        pytest.param(2, u32(2**32 - 1), id="wild length"),
        pytest.param(7, u32(2**20), id="wild pointer to the data record"),
    ],
)
def test_one_wild_number_costs_no_point(offset, raw, mend_checksum):
    data = salvage(b.image({"TRK": b.patched(LOGS, offset, raw, mend_checksum)}))
    assert data.tracks == read(LOGS).tracks


@pytest.mark.parametrize(("offset", "number"), [(29, 10**6), (29, 40), (33, 10**9), (33, 2)])
def test_wild_numbers_in_a_list_of_waypoints(offset, number):
    data = salvage(b.patched(MARKS, offset, u32(number), mend_checksum=False))
    assert data.waypoints == read(MARKS).waypoints


@pytest.mark.parametrize(("name", "subfile", "offset"), [("WPT", MARKS, 51), ("TRK", LOGS, 83)])
def test_a_damaged_width_invents_no_positions(name, subfile, offset):
    broken = b.patched(subfile, offset, b"\x0d", mend_checksum=False)
    data = salvage(b.image({"RTE": b.routes([({200: "R"}, [])]), name: broken}))
    assert (data.waypoints, data.tracks) == ([], [])
    assert name in codes(data)["subfile-lost"].message


@pytest.mark.parametrize(
    "filler",
    [bytes(512), b"\xff" * 512, random.Random(3).randbytes(512)],
    ids=["00", "ff", "noise"],
)
def test_a_ruined_sector_becomes_a_gap(filler):
    data = salvage(b.image({"TRK": b.patched(LOGS, 1024, filler, mend_checksum=False)}))
    assert [len(track.segments) for track in data.tracks] == [2, 1, 1]
    assert 173 <= len(data.tracks[0]) <= 175
    assert "records-lost" in codes(data)


def test_a_wiped_heading_costs_only_its_track():
    data = salvage(b.image({"TRK": b.patched(LOGS, 4096, bytes(512), mend_checksum=False)}))
    assert [(track.name, len(track)) for track in data.tracks] == [("T0", 189), ("T2", 200)]


def test_no_leg_is_invented_across_a_lost_route_point():
    points = [b.place(f"P{n}", n, 1) for n in range(1, 5)]
    points[1][1] = u32(0x70000000)
    data = salvage(b.routes([({200: "R"}, points)]))
    assert [[point.name for point in route.points] for route in data.routes] == [
        ["P1"],
        ["P3", "P4"],
    ]


def test_every_cut_gives_exactly_the_whole_records_before_it():
    image = b.image({"WPT": MARKS, "TRK": LOGS})
    start = image.index(LOGS[:30])
    ends = [FIRST + (n // 200 + 1) * 28 + (n + 1) * 21 for n in range(600)]
    for cut in (*range(0, 150, 7), *range(SECOND - 30, SECOND + 60, 3), len(LOGS) - 1):
        data = salvage(image[: start + cut])
        assert sum(map(len, data.tracks)) == sum(end <= cut for end in ends), cut


def test_shuffled_blocks_with_no_directory_invent_nothing():
    for seed in range(10):
        order = random.Random(seed)
        image = b.image({"WPT": MARKS, "TRK": LOGS}, arrange=lambda n, o=order: o.sample(n, len(n)))
        assert len(salvage(bytes(3072) + image[3072:]).waypoints) == 5


def test_an_old_copy_is_never_passed_over_in_silence():
    image = b.image({"WPT": MARKS}) + b.places([b.place("Old", 9, 9)])
    assert (len(read(image).waypoints), list(codes(read(image)))) == (5, ["old-subfile"])
    assert read(image, salvage=True).waypoints[-1].name == "Old"


def test_entries_that_share_blocks_cannot_multiply_a_file():
    image = bytearray(b.image({"WPT": MARKS, "TRK": LOGS}))
    entry = image.index(b"USERDATATRK") - 1
    image[entry + 12 : entry + 16] = u32(240 * 512)
    image[entry + 34 : entry + 512] = image[entry + 32 : entry + 34] * 239
    assert salvage(image).tracks == read(LOGS).tracks


def test_tracks_that_share_points_cannot_multiply_a_file():
    start = FIRST + 500 * 28
    items = [({301: 200, 304: start}, [] if n else b.log(200)) for n in range(500)]
    data = salvage(b.image({"WPT": MARKS, "TRK": b.tracks(items, headings_first=True)}))
    assert sum(map(len, data.tracks)) <= 200


def test_the_limit_on_empty_lines():
    with pytest.raises(ReadError, match="limit of 50,000"):
        read(b.tracks([({}, [])] * 50_001, heading=[(301, 1)]))


def test_records_of_no_bytes_cannot_multiply_a_file():
    with pytest.raises(ReadError, match="no usable latitude"):
        read(b.patched(b.places([], [(1, 0), (2, 0)]), 33, u32(2**32 - 1)), salvage=True)


@pytest.mark.parametrize(
    ("content", "what"),
    [
        (b.image({"12345678TRE": b"map", "12345678RGN": b"map"}), "Garmin map"),
        ("CLASS MACHINE\r\nCATEGORY !!x\r\n".encode("utf-16"), "Windows policy template"),
        (b"; comment\nCLASS USER\nPOLICY x\nEND POLICY\n", "Windows policy template"),
        (b"", "empty"),
        (bytes(5000), "blank"),
        (b"\x1f\x8b\x08\0", "gzip"),
        (b"<html><body/></html>", "<html>"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_files_are_named_for_what_they_are(content, what):
    with pytest.raises(ReadError, match=what):
        read(content)
