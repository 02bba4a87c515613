"""Every value in a GPX file is read or reported."""

import re
from xml.sax.saxutils import escape

import gpxpy
import pytest

import admconv
from admconv import ReadError
from tests.helpers import CASES, TEXT_FORMATS, codes, gpx, positions, read, through, write

DOCUMENTS = CASES / "documents"
GPXX = 'xmlns:gpxx="http://www.garmin.com/xmlschemas/GpxExtensions/v3"'
TPX = 'xmlns:t="http://www.garmin.com/xmlschemas/TrackPointExtension/v1"'
CAPE = [(41, -70), (41.2, -70), (41.2, -70.1), (41, -70.1)]


def all_said(data):
    return " ".join(f"{notice.message} {notice.details}" for notice in data.warnings)


def turn(latitude, longitude, *calculated):
    points = "".join(f'<gpxx:rpt lat="{y}" lon="{x}"/>' for y, x in calculated)
    extension = f"<gpxx:RoutePointExtension>{points}</gpxx:RoutePointExtension>"
    return f'<rtept lat="{latitude}" lon="{longitude}"><extensions>{extension}</extensions><name>T</name></rtept>'


@pytest.mark.parametrize("format", ["adm", *TEXT_FORMATS])
def test_a_calculated_route_goes_round_the_cape(format):
    data = admconv.read(DOCUMENTS / "autoroute-rpt.gpx")
    assert [(n.severity, n.code, n.count) for n in data.warnings] == [
        ("info", "calculated-points", 2)
    ]
    (route,) = through(data, format).routes
    assert positions(route.points) == CAPE
    assert [point.name for point in route.points] == ["Start", "", "", "End"]


def test_the_ends_of_a_calculated_leg_are_not_doubled():
    body = turn(1, 1, (1, 1), (2, 2), (2, 2), (3.00000001, 3)) + turn(3, 3, (1, 1)) + turn(4, 4)
    (route,) = read(gpx(f"<rte>{body}{turn(4, 4)}</rte>", GPXX)).routes
    assert [(point.latitude, point.name) for point in route.points] == [
        *((1, "T"), (2, ""), (3, "T"), (1, ""), (4, "T"), (4, "T"))
    ]


def test_a_route_that_gpsbabel_took_from_mapsource(samples, program):
    source = samples / "other" / "mapsource_autoroute.gdb"
    text = program("gpsbabel", "-i", "gdb", "-f", source, "-o", "gpx,garminextensions", "-F", "-")
    drawn = re.findall(r'<(?:rtept|gpxx:rpt) lat="(.*?)" lon="(.*?)"', text)
    (route,) = read(text).routes
    assert set(positions(route.points)) == {(float(y), float(x)) for y, x in drawn}
    assert (len(route.points), sum(bool(point.name) for point in route.points)) == (334, 42)


# Each `@` is a place for an attribute, and each `#` one for an element.
EVERY_LEVEL = gpx(
    '#<metadata@>#<bounds minlat="1" minlon="1" maxlat="1" maxlon="1"/></metadata>'
    '<wpt lat="1" lon="1"@>#<time@>2024-06-01T12:00:00Z</time><name@>#A</name><extensions@>#'
    "<gpxx:WaypointExtension@>#<gpxx:Depth@>1</gpxx:Depth></gpxx:WaypointExtension>"
    '</extensions></wpt><rte@>#<extensions@>#</extensions><rtept lat="1" lon="1"@>#<extensions>'
    '<gpxx:RoutePointExtension@>#<gpxx:rpt lat="1" lon="1"@>#</gpxx:rpt></gpxx:RoutePointExtension>'
    '</extensions></rtept></rte><trk@>#<trkseg@>#<trkpt lat="1" lon="1"></trkpt>'
    '<trkpt lat="1" lon="1"@>#<ele@>1</ele><extensions@>#<t:TrackPointExtension@>#'
    '<t:depth@>1</t:depth></t:TrackPointExtension></extensions></trkpt><trkpt lat="1" lon="1">'
    "</trkpt><extensions@>#</extensions></trkseg></trk><extensions@>#</extensions>",
    f'{GPXX} {TPX} xmlns:x="urn:x"@',
)


@pytest.mark.parametrize(
    ("mark", "addition"),
    [
        ("@", ' mystery="7"'),
        ("@", ' x:mystery="7"'),
        ("#", "<mystery>7</mystery>"),
        ("#", "<x:mystery>7</x:mystery>"),
        ("#", '<x:mystery value="7"/>'),
    ],
)
def test_an_unknown_value_is_reported_at_every_level(mark, addition):
    assert read(re.sub("[@#]", "", EVERY_LEVEL)).warnings == []
    for place in re.finditer(mark, EVERY_LEVEL):
        text = EVERY_LEVEL[: place.start()] + addition + EVERY_LEVEL[place.end() :]
        assert "mystery" in all_said(read(re.sub("[@#]", "", text))), text


@pytest.mark.parametrize(
    ("body", "lost"),
    [
        ('<wpt lat="1" lon="1"><name>A</name><name>B</name></wpt>', "name"),
        ('<wpt lat="1" lon="1">words<name>A</name></wpt>', "loose text"),
        (
            '<trk><trkseg><trkpt lat="1" lon="1"><ele>1</ele><ele>2</ele></trkpt></trkseg></trk>',
            "ele",
        ),
        (
            '<trk><trkseg><trkpt lat="1" lon="1"><link href="x"/></trkpt></trkseg></trk>',
            "link@href",
        ),
        ('<trk><type>boundary</type><trkpt lat="1" lon="1"><ele>2</ele></trkpt></trk>', "ele"),
        ("<rte><type>boundary</type></rte>", "type"),
    ],
)
def test_known_values_with_no_place_are_reported(body, lost):
    assert codes(read(gpx(body)))["gpx-value-dropped"].message.endswith(f": {lost}")


def test_html_that_was_not_escaped_keeps_its_words():
    data = read(gpx('<wpt lat="1" lon="1"><desc>Keep <b>north</b><br/>of it</desc></wpt>'))
    assert data.waypoints[0].notes == "Keep north\nof it"


def with_texts(text, attributes=""):
    labels = "".join(f"<{tag}>{escape(text)}</{tag}>" for tag in ("name", "cmt", "desc"))
    point = f'lat="1" lon="1">{labels}'
    body = f"<wpt {point}</wpt><rte>{labels}<rtept {point}</rtept></rte><trk>{labels}</trk>"
    data = read(gpx(body, attributes))
    items = (*data.waypoints, *data.routes, *data.routes[0].points, *data.tracks)
    return {(item.name, item.notes, item.description) for item in items}, data


@pytest.mark.parametrize(
    ("html", "plain"),
    [
        ("<!DOCTYPE HTML><html><body><p>Dries 1 m</p></body></html>", "Dries 1 m"),
        ("Rock &amp; reef<BR/>depth <2 m", "Rock & reef\ndepth <2 m"),
        ('<a href="mailto:a@example.org">a@example.org</a>', "a@example.org"),
    ],
)
def test_notes_in_html_give_their_plain_text_unless_we_wrote_them(html, plain):
    texts, data = with_texts(html)
    assert texts == {(html, plain, plain)}
    assert [(n.severity, n.code, n.count) for n in data.warnings] == [("info", "markup-dropped", 8)]
    texts, data = with_texts(html, 'creator="admconv"')
    assert (texts, data.warnings) == ({(html, html, html)}, [])


@pytest.mark.parametrize(
    "text", ["depth <2 m", "A &amp; B", "<Gull>  Rock", "depth <a fathom, width >2 m"]
)
def test_notes_with_no_html_tag_stay_as_they_are(text):
    texts, data = with_texts(text)
    assert (texts, data.warnings) == ({(text, text, text)}, [])


def test_the_address_of_a_link_in_notes_is_reported():
    _, data = with_texts('<a href="https://example.org/?a&amp;b">Chart</a>')
    assert set(codes(data)["link-dropped"].details) == {'"https://example.org/?a&b"'}


def with_depths(*inners, **options):
    """The depths of waypoints, route points and track points, which must agree, and the notices."""

    def points(tag):
        return "".join(f'<{tag} lat="1" lon="1">{inner}</{tag}>' for inner in inners)

    body = (
        f"{points('wpt')}<rte>{points('rtept')}</rte><trk><trkseg>{points('trkpt')}</trkseg></trk>"
    )
    data = read(gpx(body, TPX), **options)
    groups = (data.waypoints, data.routes[0].points, data.tracks[0])
    (depths,) = {tuple(point.depth for point in group) for group in groups}
    return depths, {notice.code: notice.count for notice in data.warnings}


@pytest.mark.parametrize(
    "form", ["<depth>{}</depth>", '<extensions><depth xmlns="">{}</depth></extensions>']
)
def test_a_bare_depth_has_no_unit(form):
    def bare(*texts, **options):
        return with_depths(*map(form.format, texts), **options)

    assert bare(14.5, "", 14.5) == ((14.5, None, 14.5), {"unit-assumed": 6})
    assert bare(10, "2 m", assume_depth_unit="ft") == ((3.048, 2), {})
    assert bare(10, "20 ft")[0] == (3.048, 6.096)
    assert bare(-85, -3)[0] == (85, 3)
    assert bare(-9999) == ((None,), {"no-data-dropped": 3})
    with pytest.raises(ReadError, match="ambiguous"):
        bare("1,234")


def test_garmins_depth_outranks_a_bare_one_and_is_always_in_metres():
    bare, garmin = "<depth>9</depth>", "<extensions><t:depth>2</t:depth></extensions>"
    assert with_depths(bare + garmin, garmin + bare, assume_depth_unit="ft") == (
        (2, 2),
        {"gpx-value-dropped": 6},
    )


@pytest.mark.parametrize(
    "body",
    [
        "<rte><depth>1</depth></rte>",
        "<trk><trkseg><depth>1</depth></trkseg></trk>",
        '<trk><type>boundary</type><trkpt lat="1" lon="1"><depth>1</depth></trkpt></trk>',
        '<trk><trkpt lat="1" lon="1"><depth>1 m</depth><depth>2 m</depth></trkpt></trk>',
        '<wpt lat="1" lon="1"><depth>1 m</depth><depth>2 m</depth></wpt>',
    ],
)
def test_a_bare_depth_with_no_place_is_reported(body):
    assert list(map(str, read(gpx(body)).warnings)) == ["other GPX values dropped: depth (1)"]


def test_a_doubt_about_a_repeated_text_is_counted_each_time():
    texts = ["<t:depth>3-5</t:depth>", "<t:depth>deep</t:depth>"] * 2
    assert with_depths(*texts) == ((3, None, 3, None), {"depth-range": 6, "bad-number": 6})


def test_range_rings_are_reported_unless_there_are_none():
    text = (DOCUMENTS / "range-rings.gpx").read_text(encoding="utf-8")
    assert "waypoint_range_rings" in codes(read(text))["gpx-value-dropped"].message
    assert read(text.replace('number="1"', 'number="0"')).warnings == []


@pytest.mark.parametrize("dialect", ["gpx", "gpx,gpxver=1.1", "gpx,garminextensions"])
def test_what_gpsbabel_writes_passes_strict(dialect, program, run):
    source = DOCUMENTS / "zone-as-closed-track.gpx"
    program("gpsbabel", "-i", "gpx", "-f", source, "-o", dialect, "-F", "in.gpx")
    assert admconv.read("in.gpx").warnings == []


@pytest.mark.parametrize(
    "no_fix", ['lat="NaN" lon="NaN"', 'lat="1" lon="-nan"', 'lat="" lon=""', ""]
)
def test_points_with_no_fix_are_passed_over_with_their_values(no_fix):
    def three(tag):
        return (
            f'<{tag} lat="1" lon="1"/><{tag} {no_fix}><ele>5</ele></{tag}><{tag} lat="2" lon="2"/>'
        )

    data = read(gpx(f"{three('wpt')}<trk><trkseg>{three('trkpt')}</trkseg></trk>"))
    for points in (data.waypoints, data.tracks[0]):
        assert [(point.latitude, point.elevation) for point in points] == [(1, None), (2, None)]
    assert [(n.severity, n.code, n.count) for n in data.warnings] == [("warning", "no-position", 2)]


def test_a_route_loses_no_turn_unasked():
    text = gpx('<rte><rtept lat="1" lon="1"/><rtept lat="NaN" lon="NaN"/></rte>')
    with pytest.raises(ReadError, match="--salvage"):
        read(text)
    assert positions(read(text, salvage=True).routes[0].points) == [(1, 1)]


def everywhere(*places):
    def points(tag):
        return "".join(f'<{tag} lat="{y}" lon="{x}"></{tag}>\n' for y, x in places)

    route = f"<rte>{turn(*places[0], *places[1:])}</rte><rte>{points('rtept')}</rte>"
    track = f"<trk><trkseg>{points('trkpt')}</trkseg></trk>"
    return gpx(points("wpt") + route + track, f"{GPXX} {TPX}")


def all_positions(data):
    groups = (data.waypoints, *(route.points for route in data.routes), *data.tracks)
    return [positions(points) for points in groups]


def test_swapped_axes():
    text = everywhere((4, 56), (5, 57), (6, 58), (7, 59))
    assert all_positions(read(text, swap_axes=True)) == [[(56, 4), (57, 5), (58, 6), (59, 7)]] * 4


@pytest.mark.parametrize("bad", [(95, 120), ("north", 2), (5e6, 4e5)])
def test_salvage_passes_over_a_bad_position(bad):
    text = "\n\n" + everywhere((1, 1), bad, (3, 3))
    with pytest.raises(ReadError, match="line 4"):
        read(text)
    data = read(text, salvage=True)
    assert all_positions(data) == [[(1, 1), (3, 3)]] * 4
    assert codes(data)["bad-position"].count == 4
    assert codes(data)["bad-position"].details[0].startswith("line 4: ")


def test_from_gpxpy_keeps_zones():
    path = DOCUMENTS / "tz.gpx"
    document = gpxpy.parse(path.read_text(encoding="utf-8"))
    before = document.to_xml()
    data = admconv.from_gpxpy(document)
    assert [f"{point.time:%H:%M}" for point in data.waypoints] == [
        "17:00",
        "15:30",
        "10:00",
        "22:00",
    ]
    assert (data, document.to_xml()) == (admconv.read(path), before)


def test_from_gpxpy_takes_any_text():
    odd = "a \"b\" <c> & 'd'"
    escaped = "a &quot;b&quot; &lt;c> &amp; 'd'"
    extension = (
        f'<extensions><x:y x:z="{escaped}" xml:lang="en">{escaped}<x:w/>&amp;</x:y></extensions>'
    )
    body = f'<wpt lat="1" lon="2"><name>{escaped}</name>{extension}</wpt>'
    document = gpxpy.parse(gpx(body, 'xmlns:x="urn:x?a&amp;b"'))
    document.creator = document.link = document.waypoints[0].link = odd
    document.author_link = document.author_email = document.copyright_author = odd
    data = admconv.from_gpxpy(document)
    assert data.waypoints[0].name == odd
    assert set(codes(data)) == {"gpx-value-dropped", "metadata-dropped"}
    assert "y@z" in all_said(data)


def test_from_gpxpy_keeps_calculated_points_and_reports_speeds():
    document = gpxpy.parse((DOCUMENTS / "autoroute-rpt.gpx").read_text(encoding="utf-8"))
    assert positions(admconv.from_gpxpy(document).routes[0].points) == CAPE
    old = '<gpx version="1.0"><trk><trkseg><trkpt lat="1" lon="2"><speed>3</speed></trkpt></trkseg></trk></gpx>'
    assert "speeds dropped" in all_said(admconv.from_gpxpy(gpxpy.parse(old)))


def draw(body):
    root = '<OCPNDraw version="0.1" creator="OpenCPN" xmlns:o="http://www.opencpn.org">'
    return read(f"{root}{body}</OCPNDraw>", format="gpx")


def path(kind, inner=""):
    corners = "".join(f'<o:ODPoint lat="{y}" lon="{x}"><name>1</name></o:ODPoint>' for y, x in CAPE)
    return f"<o:path><o:type>{kind}</o:type><name>Zone</name>{inner}{corners}</o:path>"


def test_a_drawn_boundary():
    data = admconv.read(DOCUMENTS / "opencpn-draw.gpx", format="gpx")
    (boundary,) = data.boundaries
    assert (boundary.name, boundary.closed, data.warnings) == ("No fishing", True, [])
    assert boundary.points == [(41, -70), (41.1, -70), (41.1, -70.1)]


def test_other_drawn_paths_are_reported():
    inner = '<o:style active_colour="rgb(255, 0, 0)"/><o:boundary_type>Inclusion</o:boundary_type>'
    data = draw(path("Guard Zone") + path("Boundary", inner) + path("EBL", "<o:VRM>1</o:VRM>"))
    assert [(b.name, b.color, b.points) for b in data.boundaries] == [("Zone", "Red", CAPE)]
    assert codes(data)["unusable"].details == ['Guard Zone "Zone"', 'EBL "Zone"']
    assert codes(data)["gpx-value-dropped"].message.endswith(": boundary_type, corner name")
    with pytest.raises(ReadError, match="EBL"):
        draw(path("EBL"))


@pytest.mark.parametrize(
    ("kind", "units", "radius"),
    [("Exclusion", 0, 926), ("Exclusion", 1, 500), ("Inclusion", 0, None)],
)
def test_drawn_points(kind, units, radius):
    rings = f'<o:ODPoint_range_rings visible="true" number="2" step="0.25" units="{units}"/>'
    data = draw(
        '<o:ODPoint lat="1" lon="2"><o:type>Text Point</o:type><o:text>Bar</o:text></o:ODPoint>'
        '<o:ODPoint lat="1" lon="2"><name>Lock</name><o:text>VHF 12</o:text></o:ODPoint>'
        f'<o:ODPoint lat="3" lon="4"><o:boundary_type>{kind}</o:boundary_type>{rings}</o:ODPoint>'
    )
    assert [(point.name, point.notes, point.proximity) for point in data.waypoints] == [
        *(("Bar", "", None), ("Lock", "VHF 12", None), ("", "", radius))
    ]
    assert ("range_rings" in all_said(data)) == (radius is None)


def test_draws_own_example(samples):
    data = admconv.read(samples / "other" / "opencpn_draw_boundaries.gpx", format="gpx")
    assert [len(boundary.points) for boundary in data.boundaries] == [3, 3, 3]
    assert data.boundaries[0].points[0] == (-27.366544479, 153.203445746)
    assert len(read(write(data, "adm")[0]).boundaries) == 3


def test_the_advice_for_swapped_axes_works():
    text = everywhere((120, 30), (121, 31))
    with pytest.raises(ReadError, match="--swap-axes"):
        read(text)
    assert all_positions(read(text, swap_axes=True)) == [[(30, 120), (31, 121)]] * 4
