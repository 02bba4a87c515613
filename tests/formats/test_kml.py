import io
import re
import xml.etree.ElementTree as ET
import zipfile

import pytest

import admconv
from admconv import ReadError, UserData, Waypoint
from admconv.base import limits
from tests import adm_bytes as b
from tests.helpers import CRUISE, codes, kml, positions, read, write

LINE = "<LineString><coordinates>1,2 3,4</coordinates></LineString>"
RING = "<LinearRing><coordinates>0,0 4,0 4,4 0,0</coordinates></LinearRing>"
POLYGON = f"<Polygon><outerBoundaryIs>{RING}</outerBoundaryIs><innerBoundaryIs>{RING}</innerBoundaryIs></Polygon>"
WHENS = [f"<when>2024-06-01T12:00:0{n}Z</when>" for n in range(3)]
COORDS = [f"<gx:coord>{n} 1 0</gx:coord>" for n in range(3)]


def placemark(inner, **options):
    return read(kml(f"<Placemark><name>P</name>{inner}</Placemark>"), **options)


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name.replace("_", "."), content)
    return buffer.getvalue()


@pytest.fixture
def cruise():
    return write(admconv.read(CRUISE), "kml")[0].decode()


def test_our_kml_passes_the_schema(check_schema, plotter, homeport):
    for data in (read(b.awkward()), admconv.read(plotter), admconv.read(homeport), UserData()):
        admconv.write(data, "out.kml")
        check_schema("out.kml")


def test_it_looks_native(cruise):
    root = ET.fromstring(cruise)
    folders = [folder.findtext("{*}name") for folder in root.findall(".//{*}Folder")]
    assert folders == ["Waypoints", "Alarm circles", "Routes", "Route points", "Tracks", "Outings"]
    styles = {f"#{style.get('id')}": style for style in root.findall(".//{*}Style")}
    marks = root.findall(".//{*}Placemark")
    assert "marina" in styles[marks[0].findtext("{*}styleUrl")].findtext(".//{*}href")
    track = next(mark for mark in marks if mark.findtext("{*}name") == "Bay weekend")
    assert styles[track.findtext("{*}styleUrl")].findtext("{*}LineStyle/{*}color") == "ffff0000"
    assert re.search("4.2 m.*17.1 °C", marks[0].findtext("{*}description"))
    for track in root.findall(".//{*}Track"):
        arrays = track.findall(".//{*}SimpleArrayData")
        assert [len(array) for array in arrays] == [len(track.findall("{*}when"))] * 2
    assert {coord.text.split()[2] for coord in root.findall(".//{*}coord")} == {"0"}


def test_text_stays_text_in_the_balloon():
    point = Waypoint(1, 1, "<script>x</script>", notes='<img src="y"> ]]>', symbol="<b>")
    balloon = ET.fromstring(write(UserData(waypoints=[point]), "kml")[0]).findtext(
        ".//{*}description"
    )
    assert not re.search("<(script|img|b)", balloon)
    assert "&lt;img src=&quot;y&quot;&gt; ]]&gt;" in balloon


def test_edits_in_google_earth_come_back(cruise):
    edited = (
        cruise.replace("<name>Old barge<", "<name>New barge<")
        .replace("<coordinates>-68.986,44.088,0<", "<coordinates>-68.9,44.2,0<")
        .replace("Pollock on the flood&lt;", "Cod now&lt;")
        .replace("<name>Turn 1<", "<name>First<")
        .replace("<coordinates>-69.028,44.136,0<", "<coordinates>-69.03,44.14,0<")
        .replace(" -68.975,44.137,0 ", " -68.97,44.15,0 ")
        .replace("<LineStyle><color>ffff0000<", "<LineStyle><color>ff0000ff<")
    )
    data = read(edited)
    barge = data.waypoints[-1]
    assert (barge.name, barge.latitude, barge.notes, barge.depth) == (
        "New barge",
        44.2,
        "Cod now",
        41.5,
    )
    assert [(p.name, p.latitude) for p in data.routes[0].points[2:4]] == [
        ("First", 44.14),
        ("Turn 2", 44.15),
    ]
    assert (data.tracks[0].color, len(data.waypoints), len(data.routes), data.warnings) == (
        "Red",
        6,
        1,
        [],
    )


def test_corners_added_to_or_taken_from_a_route(cruise):
    added = read(cruise.replace(" -69.028,44.136,0 ", " -69.04,44.12,0 -69.028,44.136,0 "))
    assert [point.name for point in added.routes[0].points[1:4]] == ["Bell 2", "", "Turn 1"]
    removed = read(cruise.replace(" -69.028,44.136,0 ", " "))
    assert [point.name for point in removed.routes[0].points[1:3]] == ["Bell 2", "Turn 2"]
    assert codes(removed)["marker-dropped"].details == ['"Turn 1"']


@pytest.mark.parametrize("format", ["KML", "LIBKML"])
def test_files_written_by_gdal(format, program):
    program("ogr2ogr", "-f", format, "out.kml", CRUISE.with_suffix(".gpx"), "waypoints")
    found, original = admconv.read("out.kml").waypoints, admconv.read(CRUISE).waypoints
    for name in ("name", "latitude", "longitude", "notes", "symbol", "time"):
        assert [getattr(point, name) for point in found] == [
            getattr(point, name) for point in original
        ]


@pytest.mark.parametrize("text", ["-76.5, 39.25, 0", "\n -76.5 ,\n39.25\n", "-76.5,39.25,"])
def test_spaces_in_a_position(text):
    assert positions(placemark(f"<Point><coordinates>{text}</coordinates></Point>").waypoints) == [
        (39.25, -76.5)
    ]


def test_commas_in_the_wrong_place():
    (track,) = placemark(
        "<gx:Track><gx:coord>1,2,0</gx:coord><gx:coord>3.5, 4</gx:coord></gx:Track>"
    ).tracks
    assert positions(track) == [(2, 1), (4, 3.5)]
    with pytest.raises(ReadError, match="decimal commas"):
        placemark("<Point><coordinates>8,5 48,2</coordinates></Point>")


def test_coordinates_may_be_longer_than_any_text(monkeypatch):
    monkeypatch.setattr(limits, "MAX_TEXT_LENGTH", 5000)
    text = " ".join(f"{n / 1000}, 1.5, 0" for n in range(60_000))
    (track,) = placemark(f"<LineString><coordinates>{text}</coordinates></LineString>").tracks
    assert list(track.longitudes) == [n / 1000 for n in range(60_000)]


@pytest.mark.parametrize(
    "order", [WHENS + COORDS, COORDS + WHENS, sum(zip(WHENS, COORDS, strict=True), ())]
)
def test_times_and_positions_pair_by_index(order):
    (track,) = placemark(f"<gx:Track>{''.join(order)}</gx:Track>").tracks
    assert [(p.longitude, p.time.second) for p in track] == [(0, 0), (1, 1), (2, 2)]


def test_an_empty_coord_takes_its_time_and_depth_with_it():
    values = "".join(f"<gx:value>{n}</gx:value>" for n in (10, 20, 30))
    array = f'<ExtendedData><SchemaData><gx:SimpleArrayData name="Depth (ft)">{values}</gx:SimpleArrayData></SchemaData></ExtendedData>'
    data = placemark(
        f"<gx:Track>{''.join(WHENS)}{COORDS[0]}<gx:coord/>{COORDS[2]}{array}</gx:Track>"
    )
    assert [(p.longitude, p.time.second, p.depth) for p in data.tracks[0]] == [
        (0, 0, 3.048),
        (2, 2, 9.144),
    ]
    assert (codes(data)["empty-position"].count, len(data.tracks[0].segments)) == (1, 1)


@pytest.mark.parametrize("whens", [[], WHENS[:2]])
def test_no_times_are_invented_or_misplaced(whens):
    data = placemark(f"<gx:Track>{''.join(whens + COORDS)}</gx:Track>")
    assert [point.time for point in data.tracks[0]] == [None] * 3
    assert ("misaligned-values" in codes(data)) == bool(whens)


def test_shapes():
    point = "<Point><coordinates>5,6</coordinates></Point>"
    data = placemark(
        f"<MultiGeometry>{point}<MultiGeometry>{LINE}{POLYGON}</MultiGeometry></MultiGeometry>"
    )
    assert (positions(data.waypoints), positions(data.routes[0].points)) == (
        [(6, 5)],
        [(2, 1), (4, 3)],
    )
    assert (data.boundaries[0].points, codes(data)["hole-dropped"].count) == (
        [(0, 0), (0, 4), (4, 4)],
        1,
    )
    assert len(placemark(LINE, lines_as="track").tracks) == 1
    assert placemark(POLYGON, polygons_as="track").tracks[0].segments == [range(4), range(4, 8)]
    two = f"<MultiGeometry>{LINE}{LINE}</MultiGeometry>"
    assert len(placemark(two).tracks[0].segments) == 2
    assert [route.name for route in placemark(two, lines_as="route").routes] == ["P 1", "P 2"]


def test_styles_data_and_descriptions():
    data = read(
        kml(
            f"<Folder><Folder><Placemark><styleUrl>#map</styleUrl>{LINE}</Placemark></Folder></Folder>"
            "<Placemark><description>Good <b>holding</b><br/>in mud</description><ExtendedData>"
            '<Data name="DEPTH_FT"><value>10</value></Data><SchemaData><SimpleData name="Sym">anchor'
            "</SimpleData></SchemaData></ExtendedData><Point><coordinates>1,2</coordinates></Point>"
            '</Placemark><StyleMap id="map"><Pair><key>highlight</key><styleUrl>#x</styleUrl></Pair>'
            '<Pair><key>normal</key><styleUrl>#green</styleUrl></Pair></StyleMap><Style id="green">'
            "<LineStyle><color>7f00ff00</color></LineStyle></Style><GroundOverlay><name>O</name>"
            "<gx:LatLonQuad><coordinates>1,2 3,4</coordinates></gx:LatLonQuad></GroundOverlay><NetworkLink/>"
        )
    )
    assert data.waypoints == [
        Waypoint(2, 1, notes="Good holding\nin mud", depth=3.048, symbol="Anchor")
    ]
    assert (data.routes[0].color, [notice.code for notice in data.warnings]) == (
        "Green",
        ["unusable", "unusable", "columns"],
    )


def test_gpsbabel_samples_are_not_read_twice(samples):
    data = admconv.read(samples / "kml" / "gpsbabel_wpt_rte_trk.kml")
    (route,), (track,) = data.routes, data.tracks
    assert (len(data.waypoints), route.name, len(route.points), len(track)) == (
        86,
        "BELLEVUE",
        46,
        64,
    )
    assert all(point.name for point in route.points) and all(point.time for point in track)
    tracks = admconv.read(samples / "kml" / "gpsbabel_segmented_tracks.kml").tracks
    assert [(t.name, len(t), len(t.segments)) for t in tracks] == [
        ("No Times", 23, 5),
        ("With Times", 23, 5),
    ]


def test_arcgis_names_come_from_the_balloon(samples):
    data = admconv.read(samples / "kml" / "arcgis_louisiana_reefs.kml")
    assert (len(data.boundaries), data.boundaries[0].name) == (47, "Main Pass 293 N Original")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (zipped(doc_kml=kml("<NetworkLink/>")), r"(?s)NetworkLink.*Export the data"),
        (zipped(doc_kml=kml("<GroundOverlay/>")), "no positions: image overlays"),
        (zipped(photo_jpg="x"), "no KML file"),
        (zipped(doc_kml=kml(""))[:-30], "cannot be unpacked"),
        (zipped(doc_kml=kml("<a/>" * 5_000_000)), "200 times its packed size"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_archives(content, cause):
    with pytest.raises(ReadError, match=cause):
        read(content)


def test_the_limit_on_unpacked_size(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 50)
    with pytest.raises(ReadError, match=r'unpacked, "doc\.kml" is larger than the limit'):
        read(zipped(doc_kml=kml("")))


def test_a_long_line_is_read_and_checked_as_a_short_one_is():
    wanted = [(27 + n / 128, -82 - n / 128) for n in range(40)]
    text = "\n".join(f"{x},{y},0" for y, x in wanted)
    line = "<Placemark><LineString><coordinates>{}</coordinates></LineString></Placemark>"
    assert positions(read(kml(line.format(text))).routes[0].points) == wanted
    with pytest.raises(admconv.ReadError, match="beyond the pole"):
        read(kml(line.format(f"{text} -82,95,0")))
