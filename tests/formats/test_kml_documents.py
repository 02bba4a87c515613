"""Nothing in a KML document changes or is lost without a word."""

import io
import re
import subprocess
import sys
import threading
import xml.etree.ElementTree as ET
import zipfile

import pytest

import admconv
from admconv import Boundary, ReadError, Track, UserData, Waypoint
from admconv.base import limits
from admconv.formats.kml import kmz
from admconv.model.geometry import geodesic
from tests.formats.test_kml_lists import LINE, POINT, warned
from tests.helpers import CASES, CRUISE, ROOT, kml, positions, read, through, write


def case(name):
    return admconv.read(CASES / "documents" / name)


def placemark(inner, **options):
    return read(kml(f"<Placemark><name>P</name>{inner}</Placemark>"), **options)


def drawn(data):
    """The corners of the last shape that we write, each a longitude and a latitude."""
    text = ET.fromstring(write(data, "kml")[0]).findall(".//{*}coordinates")[-1].text
    return [tuple(map(float, corner.split(",")[:2])) for corner in text.split()]


def test_the_cases():
    (ledge,) = case("icon-dropped.kml").waypoints
    assert (ledge.symbol, ledge.notes) == ("Fishing Area", "Best on the ebb")
    assert case("earth-web-colour.kml").routes[0].color == "Red"
    assert case("route-name-in-folder.kml").routes[0].name == "Harbour run"
    seafloor = case("seafloor.kml")
    assert [point.elevation for point in seafloor.waypoints] == [None, -12]
    assert warned(seafloor) == {"height-dropped", "value-dropped"}
    linked = case("gdal.kmz")
    assert (linked.waypoints, linked.warnings) == ([Waypoint(27.5, -82.5, "Reef")], [])


@pytest.mark.parametrize(
    ("icon", "symbol"),
    [
        ("https://maps.google.com/mapfiles/kml/shapes/marina.png", "Marina"),
        ("http://maps.google.com/mapfiles/kml/shapes/gas_stations.png", "Gas Station"),
        ("http://maps.google.com/mapfiles/kml/shapes/caution.png", "Caution"),
        ("http://maps.google.com/mapfiles/kml/shapes/triangle.png", ""),
        ("http://maps.google.com/mapfiles/kml/paddle/stop.png", ""),
        ("files/fishing.png", "Fishing Area"),
    ],
)
def test_icons(icon, symbol):
    style = f"<Style><IconStyle><Icon><href>{icon}</href></Icon></IconStyle></Style>"
    data = placemark(style + POINT)
    assert (data.waypoints[0].symbol, data.warnings) == (symbol, [])


def test_a_folder_names_only_its_one_nameless_line():
    def names(folder, *lines):
        marks = "".join(f"<Placemark><name>{name}</name>{LINE}</Placemark>" for name in lines)
        return [r.name for r in read(kml(f"<Folder><name>{folder}</name>{marks}</Folder>")).routes]

    assert names("Out", "Untitled Path") == ["Out"]
    assert names("Out", "Inner passage") == ["Inner passage"]
    assert names("Out", "Route", "Route") == ["Route", "Route"]
    assert names("My Places", "Route") == ["Route"]


@pytest.mark.parametrize(
    ("mode", "elevation"),
    [
        ("<altitudeMode>absolute</altitudeMode>", 5),
        ("<altitudeMode>clampToGround</altitudeMode>", 5),
        ("<gx:altitudeMode>clampToSeaFloor</gx:altitudeMode>", 5),
        ("<altitudeMode>relativeToGround</altitudeMode>", None),
        ("<gx:altitudeMode>relativeToSeaFloor</gx:altitudeMode>", None),
    ],
)
def test_altitude_modes(mode, elevation):
    point = placemark(f"<Point><coordinates>1,2,5</coordinates>{mode}</Point>")
    track = placemark(
        f"<gx:MultiTrack>{mode}<gx:Track><gx:coord>1 2 5</gx:coord></gx:Track></gx:MultiTrack>"
    )
    assert point.waypoints[0].elevation == track.tracks[0][0].elevation == elevation
    assert warned(point) == warned(track) == (set() if elevation else {"height-dropped"})


EVERY_LEVEL = kml(
    '<Schema id="s"><SimpleField name="depth_m"></SimpleField></Schema><Folder><Placemark>'
    "<name>P</name><TimeStamp><when>2024-06-01T12:00:00Z</when></TimeStamp><ExtendedData>"
    '<Data name="notes"><value>N</value></Data><SchemaData><SimpleData name="depth_m">1'
    f"</SimpleData></SchemaData></ExtendedData>{POINT}</Placemark><Placemark><MultiGeometry>{LINE}"
    "<Polygon><outerBoundaryIs><LinearRing><coordinates>2,2 3,2 3,3 2,2</coordinates></LinearRing>"
    "</outerBoundaryIs></Polygon></MultiGeometry></Placemark><Placemark><gx:MultiTrack><gx:Track>"
    '<gx:coord>1 2 0</gx:coord><ExtendedData><SchemaData><gx:SimpleArrayData name="depth_m">'
    "<gx:value>3</gx:value></gx:SimpleArrayData></SchemaData></ExtendedData></gx:Track>"
    "</gx:MultiTrack></Placemark></Folder>"
)


def test_an_unknown_element_or_attribute_at_any_level_is_reported():
    plain = read(EVERY_LEVEL)
    assert not warned(plain)
    for tag in re.finditer(r"<[^/][^>]*>", EVERY_LEVEL):
        before, after = EVERY_LEVEL[: tag.end() - 1], EVERY_LEVEL[tag.end() :]
        for addition in (' mystery="7">', "><mystery>7</mystery>", '><mystery size="7"/>'):
            data = read(before + addition + after)
            said = [str(notice) for notice in data.warnings if notice.severity == "warning"]
            assert data == plain and "mystery" in "".join(said), (tag.group(), addition)


def test_presentation_is_passed_over_in_silence(samples, program):
    program(
        "gpsbabel",
        "-i",
        "gpx",
        "-f",
        CRUISE.with_suffix(".gpx"),
        "-o",
        "kml,track=1",
        "-F",
        "b.kml",
    )
    names = "earthpro_route", "arcgis_louisiana_reefs", "gpsbabel_wpt_rte_trk", "ns20"
    for path in ("b.kml", *(samples / "kml" / f"{name}.kml" for name in names)):
        assert warned(admconv.read(path)) == set(), path


def test_positions_under_the_options():
    assert positions(placemark(LINE, swap_axes=True).routes[0].points) == [(1, 2), (3, 4)]
    assert placemark(LINE, lines_as="boundary").boundaries[0].points == [(2, 1), (4, 3)]
    depths = "".join(f"<gx:value>{depth}</gx:value>" for depth in (7, 8, 9))
    bad = (
        f'<ExtendedData><SchemaData><gx:SimpleArrayData name="depth_m">{depths}</gx:SimpleArrayData>'
        "</SchemaData></ExtendedData><LineString><coordinates>1,2 3,95 5,6</coordinates></LineString>"
    )
    with pytest.raises(ReadError, match=r"line 1.*beyond the pole"):
        placemark(bad)
    saved = placemark(bad, salvage=True)
    assert [(p.latitude, p.depth) for p in saved.routes[0].points] == [(2, 7), (6, 9)]
    assert warned(saved) == {"bad-position"}


def test_projected_positions():
    pytest.importorskip("pyproj")
    data = placemark("<Point><coordinates>500000,0</coordinates></Point>", crs="EPSG:32633")
    assert positions(data.waypoints) == [pytest.approx((0, 15))]


def test_an_area_is_written_anticlockwise_and_read_in_its_own_order():
    data = case("cw.kml")
    assert drawn(data) == [(0, 0), (1, 1), (0, 1), (0, 0)]
    assert through(data, "kml") == data


def test_an_area_across_the_date_line_is_drawn_the_short_way():
    data = case("dateline.kml")
    assert [x for x, _ in drawn(data)] == [179.9, 180.1, 180.1, 179.9, 179.9]
    assert through(data, "kml") == data
    polar = UserData(boundaries=[Boundary(points=[(80, 0), (80, 120), (80, -120)])])
    assert through(polar, "kml") == polar


@pytest.mark.parametrize("longitudes", [(0, 120, -120), (0, -120, 120)])
def test_an_area_round_the_north_pole_is_drawn_eastwards(longitudes):
    data = UserData(boundaries=[Boundary(points=[(80, x) for x in longitudes])])
    assert [x for x, _ in drawn(data)] == [0, 120, -120, 0]
    assert through(data, "kml") == data


def test_an_area_cut_at_the_date_line_is_one_boundary():
    halves = "".join(
        f"<Polygon><LinearRing><coordinates>{a},-17 {b},-17 {b},-16 {a},-16 {a},-17</coordinates></LinearRing></Polygon>"
        for a, b in ((179, 180), (-180, -179))
    )
    assert len(placemark(f"<MultiGeometry>{halves}</MultiGeometry>").boundaries) == 1


def test_a_bad_corner_of_an_area_is_salvaged():
    ring = "<LinearRing><coordinates>0,0 4,0 4,95 4,4 0,0</coordinates></LinearRing>"
    assert placemark(ring, salvage=True).boundaries[0].points == [(0, 0), (0, 4), (4, 4)]


def test_writing_does_not_load_the_reader():
    code = (
        "import io, sys, admconv; admconv.write(admconv.UserData(), io.BytesIO(), format='kmz');"
        "print(*sorted(name.split('.')[-1] for name in sys.modules if '.kml.' in name))"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True)
    assert loaded.split() == ["appearance", "kmz", "markup", "outings", "writer"]


@pytest.mark.parametrize(("latitude", "radius"), [(0, 1000), (60, 20), (-45, 80_000)])
def test_alarm_circles_lie_on_wgs_84(latitude, radius):
    data = UserData(waypoints=[Waypoint(latitude, 179.999, proximity=radius)])
    for x, y in drawn(data):
        assert geodesic((latitude, 179.999), (y, x)) == pytest.approx(radius, rel=1e-6, abs=0.01)
    assert through(data, "kml").warnings == []


def archive(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as zipped:
        for name, body in members.items():
            zipped.writestr(name, kml(body))
    return buffer.getvalue()


def links(*urls):
    return "".join(f"<NetworkLink><Link><href>{url}</href></Link></NetworkLink>" for url in urls)


def test_links_are_followed_once_and_only_within_the_archive(tmp_path):
    def named(name):
        return f"<Placemark><name>{name}</name>{POINT}</Placemark>"

    outside = tmp_path / "outside.kml"
    outside.write_text(kml(named("Outside")), encoding="utf-8")
    members = {
        "doc.kml": links("in/a%20b.kml", "./in/a b.kml", outside, "../outside.kml"),
        "in/a b.kml": named("A") + links("C.KML", "../doc.kml"),
        "in/c.kml": named("C")
        + links("a b.kml")
        + f"<Placemark><styleUrl>../style.kml#red</styleUrl>{LINE}</Placemark>",
        "style.kml": '<Style id="red"><LineStyle><color>ff0000ff</color></LineStyle></Style>',
    }
    data = read(archive(members))
    assert ([point.name for point in data.waypoints], data.routes[0].color) == (["A", "C"], "Red")
    assert [(notice.code, notice.count) for notice in data.warnings] == [("unusable", 2)]


def test_the_limits_hold_for_all_members_together(monkeypatch):
    monkeypatch.setattr(limits, "PACKING_RATIO_FROM_BYTES", 1_000_000)
    members = {f"{n}.kml": links(f"{n + 1}.kml") + "<a/>" * 200_000 for n in range(3)}
    with pytest.raises(ReadError, match="200 times its packed size"):
        read(archive(members))


def test_a_log_of_equal_points_is_no_zip_bomb(monkeypatch):
    monkeypatch.setattr(limits, "PACKING_RATIO_FROM_BYTES", 10_000)
    same = [1.5] * 20_000
    data = UserData(tracks=[Track(latitudes=same, longitudes=same, times=same, depths=same)])
    packed = write(data, "kmz")[0]
    assert len(write(data, "kml")[0]) > 200 * len(packed)
    assert read(packed) == data
    monkeypatch.setattr(kmz, "_OUR_LINES", dict.fromkeys(kmz._OUR_LINES, 19_999))
    with pytest.raises(ReadError, match="200 times its packed size"):
        read(packed)


def test_threads_and_other_users_of_simplekml_leave_one_another_alone():
    import simplekml
    from simplekml.base import Kmlable

    data = UserData(waypoints=[Waypoint(1, 2, "A & B's <![CDATA[", notes="<&>")] * 30)
    theirs = simplekml.Kml()
    theirs.parsetext(False)
    for _ in range(30):
        theirs.newpoint(name="C &amp; D")
    jobs = [lambda: write(data, "kml")[0]] * 2 + [lambda: theirs.kml(format=False)]
    expected, wrong = [job() for job in jobs], []

    def repeat(job, right):
        wrong.extend(text for text in (job() for _ in range(20)) if text != right)

    threads = [
        threading.Thread(target=repeat, args=pair) for pair in zip(jobs, expected, strict=True)
    ]
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
    finally:
        sys.setswitchinterval(interval)
    assert (wrong, read(expected[0])) == ([], data)
    write(data, "kml")
    assert (Kmlable._currentroot, Kmlable._compiling) == (theirs, False)


def test_runs_of_track_points_are_read_as_the_parser_would():
    run = "".join(f"<gx:coord>{n} 1 0</gx:coord>\n" for n in range(3))
    (track,) = placemark(
        f"<gx:Track><!--{run}-->{run}</gx:Track><description><![CDATA[{run}]]></description>"
    ).tracks
    assert (positions(track), track.notes) == ([(1, 0), (1, 1), (1, 2)], run.strip())
    swapped = placemark(f"<gx:Track>{run}</gx:Track>", swap_axes=True)
    assert positions(swapped.tracks[0]) == [(0, 1), (1, 1), (2, 1)]
    with pytest.raises(ReadError, match=r"line 4.*beyond the pole"):
        placemark(f"<gx:Track>{run}<gx:coord>1 95 0</gx:coord></gx:Track>")
    with pytest.raises(ReadError, match=r"line 4.*bad XML"):
        placemark(f"<gx:Track>{run}</wrong>")
