import csv
import io
import xml.etree.ElementTree as ET
from pathlib import Path

import gpxpy
import pytest

import admconv
from admconv import ReadError, UserData, Waypoint
from admconv.formats.gpx.gpxpy_adapter import PointNode, node_xml
from admconv.formats.gpx.track_points import PlainRuns
from tests import adm_bytes as b
from tests.helpers import CRUISE, NOON, codes, gpx, make_track, positions, read, write

GARMIN = "http://www.garmin.com/xmlschemas"
TPX = f'xmlns:x="{GARMIN}/TrackPointExtension/v1"'


@pytest.mark.parametrize("sample", ["plotter", "homeport"])
def test_other_programs_read_what_the_bytes_say(sample, request, run, check_schema, program):
    source = request.getfixturevalue(sample)
    run("convert", source, "out.gpx")
    check_schema("out.gpx")
    document = gpxpy.parse(Path("out.gpx").read_text(encoding="utf-8"))
    by_gpxpy = {
        "WPT": document.waypoints,
        "RTE": [point for route in document.routes for point in route.points],
        "TRK": [point for point, *_ in document.walk()],
    }
    for name, rows in b.documented_values(source.read_bytes()).items():
        expected = [
            (
                r.get(1) or r[500],
                r.get(2) or r[501],
                r[20].decode("latin-1"),
                int.from_bytes(r.get(26) or r[502], "little"),
            )
            for r in rows
            if 1 in r or 500 in r
        ]
        assert expected == [
            (
                b.angle(p.latitude),
                b.angle(p.longitude),
                p.name or "",
                p.time.timestamp() - 631_065_600 if p.time else 2**32 - 1,
            )
            for p in by_gpxpy[name]
        ]
        flag = {"WPT": "-w", "RTE": "-r", "TRK": "-t"}[name]
        table = program(
            "gpsbabel", flag, "-i", "gpx", "-f", "out.gpx", "-o", "unicsv,utc=0,prec=8", "-F", "-"
        )
        for row, point in zip(csv.DictReader(io.StringIO(table)), by_gpxpy[name], strict=True):
            assert (float(row["Latitude"]), float(row["Longitude"])) == (
                point.latitude,
                point.longitude,
            )
            assert row.get("Name", "") == (point.name or "")
            assert row["Date"] + row["Time"] == (
                f"{point.time:%Y/%m/%d%H:%M:%S}" if point.time else ""
            )


def test_awkward_content_passes_the_schema(check_schema):
    data = read(b.awkward())
    data.waypoints.append(Waypoint(0, 180))
    data.tracks.append(make_track("Edge", [(1e-9, 180), (0, 180)]))
    admconv.write(data, "out.gpx")
    check_schema("out.gpx")


def test_the_adapter_writes_one_point_as_gpxpy_does_in_a_whole_document():
    """gpxpy has no public way to write one point, so this shows when its insides change."""
    values = {"latitude": 1.5, "longitude": 2.5, "name": "A & B", "symbol": "Reef", "time": NOON}
    document, point, node = gpxpy.gpx.GPX(), gpxpy.gpx.GPXWaypoint(**values), PointNode(**values)
    point.extensions, node.extensions = [ET.fromstring("<a>1</a>")], "\n<a>1</a>"
    document.waypoints.append(point)
    assert document.to_xml("1.1").endswith(node_xml(node, "wpt", level=1) + "\n</gpx>")


def test_values_are_in_garmins_elements():
    root = ET.fromstring(write(admconv.read(CRUISE), "gpx")[0])
    gpxx, tpx = f"{{{GARMIN}/GpxExtensions/v3}}", f"{{{GARMIN}/TrackPointExtension/v1}}"
    mooring, _, ledge, *_ = root.findall("{*}wpt")
    assert [(e.tag, e.text) for e in mooring.find(f".//{gpxx}WaypointExtension")] == [
        (f"{gpxx}Temperature", "17.1"),
        (f"{gpxx}Depth", "4.2"),
        (f"{gpxx}DisplayMode", "SymbolAndName"),
    ]
    assert (ledge.findtext("{*}cmt"), ledge.findtext(f".//{gpxx}Proximity")) == (
        "Dries at half tide",
        "450",
    )
    assert root.find(f".//{gpxx}RouteExtension")[0].tag == f"{gpxx}IsAutoNamed"
    assert (root.findtext(f".//{gpxx}DisplayColor"), len(root.findall(".//{*}trkseg"))) == (
        "Blue",
        3,
    )
    assert (len(root.findall(f".//{tpx}wtemp")), len(root.findall(f".//{tpx}depth"))) == (272, 267)


@pytest.mark.parametrize("format", ["gpx", "kml"])
def test_characters_that_xml_forbids_are_dropped_with_a_warning(format):
    content, notices = write(UserData(waypoints=[Waypoint(1, 1, "a\x1b[0m\0\ud800")]), format)
    assert ET.fromstring(content).findall(".//{*}name")[-1].text == "a[0m"
    assert notices["control-character"].count == 3


@pytest.mark.parametrize(
    ("namespace", "inner", "depth", "warmth"),
    [
        (f"{GARMIN}/TrackPointExtension/v1", "<x:atemp>9</x:atemp><x:depth>0</x:depth>", 0, None),
        (f"{GARMIN}/TrackPointExtension/v2", "<x:wtemp>9</x:wtemp><x:depth>2</x:depth>", 2, 9),
        (
            f"{GARMIN}/GpxExtensions/v3",
            "<x:Temperature>9</x:Temperature><x:Depth>2</x:Depth>",
            2,
            9,
        ),
        (
            "http://www.raymarine.com",
            "<x:WaterDepth>2</x:WaterDepth><x:WaterTemp>290.15</x:WaterTemp>",
            2,
            17,
        ),
        ("http://www.raymarine.com", "<x:WaterDepth>0</x:WaterDepth>", None, None),
        ("http://humminbird.com", "<x:depth>250</x:depth>", 2.5, None),
        ("urn:someone-else", "<x:depth>250</x:depth>", None, None),
    ],
)
def test_readings_by_namespace(namespace, inner, depth, warmth):
    extensions = f'<extensions><x:TrackPointExtension xmlns:x="{namespace}">{inner}</x:TrackPointExtension></extensions>'
    point = f'lat="1" lon="2">{extensions}'
    data = read(gpx(f"<wpt {point}</wpt><trk><trkseg><trkpt {point}</trkpt></trkseg></trk>"))
    assert [(p.depth, p.temperature) for p in (*data.waypoints, *data.tracks[0])] == [
        (depth, warmth)
    ] * 2


@pytest.mark.parametrize(
    "root",
    [
        'gpx version="1.0" xmlns="http://www.topografix.com/GPX/1/0"',
        "gpx",
        'gpx xsi:schemaLocation="a b"',
        'g:gpx xmlns:g="http://www.topografix.com/GPX/1/1"',
    ],
)
def test_untidy_structure(root):
    body = (
        '<trk><trkseg/><trkseg><trkpt lon="2" lat="1"><time> 2024-06-01T12:00:00Z </time><ele/></trkpt>'
        '</trkseg><name>T</name></trk><rte><rtept lat="3" lon="200"/></rte><wpt lat="5" lon="6">'
        "<desc>D</desc><link><text>x</text></link><name>\n  A\n  </name></wpt>"
    )
    if root.startswith("g:"):
        body = body.replace("<", "<g:").replace("<g:/", "</g:")
    data = read(f"<{root}>{body}</{root.split()[0]}>")
    assert (data.waypoints[0].name, data.waypoints[0].notes) == ("A", "D")
    assert positions(data.routes[0].points) == [(3, -160)]
    assert (data.tracks[0].name, data.tracks[0].segments, data.tracks[0].times[0]) == (
        "T",
        [range(1)],
        1717243200,
    )


def plain_points(count):
    return "".join(
        f'<trkpt lat="1.{n}" lon="2"><time>2024-06-01T12:00:{n % 61:02}Z</time><extensions>'
        f"<x:TrackPointExtension><x:depth>{n}</x:depth></x:TrackPointExtension></extensions></trkpt>\n"
        for n in range(count)
    )


@pytest.mark.parametrize(
    "odd",
    [
        "",
        f"<!--{plain_points(5)}-->",
        f"<![CDATA[{plain_points(5)}]]>",
        '<trkpt lat="1" lon="190"></trkpt>',
        '<trkpt lon="1" lat="2"><speed>3</speed></trkpt>',
        f'</trkseg><trkseg xmlns:x="http://humminbird.com">{plain_points(5)}',
        f'<other xmlns="urn:other">{plain_points(5)}</other>',
    ],
    ids=["plain", "comment", "cdata", "wrapped", "other form", "rebound prefix", "other namespace"],
)
def test_the_short_cut_reads_what_the_parser_reads(odd, monkeypatch):
    document = gpx(
        f"<trk><trkseg>{plain_points(3500)}</trkseg><trkseg>{odd}{plain_points(9)}{odd}</trkseg></trk>",
        TPX,
    )
    taken, take = [], PlainRuns._take
    monkeypatch.setattr(PlainRuns, "_take", lambda *a: taken.append(take(*a)) or taken[-1])
    quick = read(document)
    monkeypatch.setattr(PlainRuns, "declare", lambda *a, **k: None)
    slow = read(document)
    assert any(taken)
    assert (quick, quick.warnings) == (slow, slow.warnings)


def test_a_bad_position_names_its_line():
    body = f'<trk><trkseg>{plain_points(4000)}</trkseg><trkseg><trkpt lat="95" lon="1"/></trkseg></trk>'
    with pytest.raises(ReadError, match="line 4001: latitude 95"):
        read(gpx(body, TPX))


def test_basecamp_sample(samples):
    data = admconv.read(samples / "gpx" / "basecamp_proximity_depth_temp.gpx")
    (point,) = data.waypoints
    assert (point.proximity, point.temperature, point.depth, point.street, point.city) == (
        100,
        5,
        1,
        "8",
        "2",
    )
    assert (data.routes[0].color, data.tracks[0].color) == ("Magenta", "DarkGray")


def test_plotter_and_raymarine_samples(samples):
    data = admconv.read(samples / "gpx" / "garmin_gpsmap722xs.gpx")
    assert data.waypoints[1].name == "12M      "
    assert sum(point.depth is not None for track in data.tracks for point in track) == 3056
    track = admconv.read(samples / "gpx" / "raymarine_track.EXCERPT.gpx").tracks[0]
    assert (track.color, track.depths[0], len(track.segments)) == ("Blue", 3.13, 2)
    notices = admconv.read(samples / "gpx" / "tpx_odd_prefix.gpx").warnings
    assert "heart rates dropped (8)" in map(str, notices)


def test_a_bad_time_keeps_its_point():
    data = read(gpx('<trk><trkseg><trkpt lat="1" lon="2"><time>noon</time></trkpt></trkseg></trk>'))
    assert ([point.time for point in data.tracks[0]], codes(data)["bad-time"].count) == ([None], 1)
