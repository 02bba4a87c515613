"""What other programs' KML, GeoJSON and GPX say by units, wrappers, folders and icons."""

import json
from datetime import UTC, datetime

import pytest

from admconv import ReadError
from admconv.model.symbols import nearest_symbol
from tests.helpers import codes, gpx, kml, positions, read, through

POINT = "<Point><coordinates>10.5,54.5</coordinates></Point>"
SPOT = {"type": "Point", "coordinates": [10.5, 54.5]}
LINE = {"type": "LineString", "coordinates": [[10.5, 54.5], [10.501, 54.5]]}
TIMES = ["2024-06-01T10:00:00Z", "2024-06-01T10:01:00Z"]
BAND = [[-180, -70], [180, -70], [180, -60], [-180, -60], [-180, -70]]


def feature(geometry, **properties):
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def read_json(value, **options):
    return read(json.dumps(value), **options)


def warned(data):
    return {notice.code for notice in data.warnings if notice.severity == "warning"}


def placemark(body="", geometry=POINT):
    return f"<Placemark><name>A</name>{body}{geometry}</Placemark>"


def field(name, value):
    return f'<ExtendedData><Data name="{name}"><value>{value}</value></Data></ExtendedData>'


def ring(corners):
    text = " ".join(f"{x},{y}" for x, y in corners)
    return f"<Polygon><outerBoundaryIs><LinearRing><coordinates>{text}</coordinates></LinearRing></outerBoundaryIs></Polygon>"


@pytest.mark.parametrize(
    ("head", "shown", "data_field", "depth", "warnings"),
    [
        ("", "Depth", "", 10, {"unit-assumed"}),
        ("<name>GPS device</name>", "Depth", "", 10, set()),
        ("", "Depth in feet", "", 3.048, set()),
        ("", "feet", "", 3.048, set()),
        ("", "Depth", field("DepthUnit", "ft"), 3.048, set()),
        ("", "Depth", field("speed_units", "m"), 10, {"unit-assumed", "property-dropped"}),
    ],
)
def test_the_unit_of_a_kml_array(head, shown, data_field, depth, warnings):
    schema = f'<Schema id="s"><gx:SimpleArrayField name="depth"><displayName>{shown}</displayName></gx:SimpleArrayField></Schema>'
    track = (
        f"<gx:Track><when>{TIMES[0]}</when><gx:coord>10 54 0</gx:coord><ExtendedData>"
        '<SchemaData schemaUrl="#s"><gx:SimpleArrayData name="depth"><gx:value>10</gx:value>'
        "</gx:SimpleArrayData></SchemaData></ExtendedData></gx:Track>"
    )
    later = track.replace(TIMES[0], TIMES[1]).replace("10 54", "10.001 54")
    tracks = f"<gx:MultiTrack>{track}{later}</gx:MultiTrack>"
    data = read(kml(head + schema + placemark(data_field, tracks)))
    assert list(data.tracks[0].depths) == pytest.approx([depth] * 2)
    assert warned(data) - {"no-legs"} == warnings


@pytest.mark.parametrize(
    ("properties", "depth", "warnings"),
    [
        ({"depths": [10, 10]}, 10, {"unit-assumed"}),
        ({"depths": [10, 10], "depth_units": "feet"}, 3.048, set()),
        ({"depths": [10, 10], "units": "fathoms"}, 18.288, set()),
        ({"depths": [10, 10], "units": "m", "depthUnit": "ft"}, 3.048, {"property-dropped"}),
        ({"depth_m": [10, 10], "depth_units": "feet"}, 10, {"property-dropped"}),
        ({"coordinateProperties": {"depths": [10, 10], "depthUnit": "ft"}}, 3.048, set()),
        ({"coordinateProperties": {"depths": [10, 10]}, "_gpxType": "trk"}, 10, set()),
    ],
)
def test_the_unit_of_a_json_array(properties, depth, warnings):
    data = read_json(feature(LINE, name="L", coordTimes=TIMES, **properties))
    assert list(data.tracks[0].depths) == pytest.approx([depth] * 2)
    assert warned(data) == warnings


@pytest.mark.parametrize("around", [lambda w: w, lambda w: [w], lambda w: {"urn:1": w}])
@pytest.mark.parametrize("inner", [feature(SPOT), {"geometry": SPOT}])
def test_a_wrappers_values_are_its_features(around, inner):
    data = read_json(around({"name": "Cay", "description": "Inside", "feature": inner}))
    assert [(p.name, p.notes, p.latitude) for p in data.waypoints] == [("Cay", "Inside", 54.5)]
    assert not warned(data)


def test_a_features_own_value_outranks_its_wrappers():
    data = read_json({"name": "Outer", "feature": feature(SPOT, name="Own")})
    assert data.waypoints[0].name == "Own"
    assert "outer name" in codes(data)["member-dropped"].message


def test_signal_k_names_the_points_of_a_route():
    line = feature(LINE, coordinatesMeta=[{"name": "A"}, {"name": "B", "href": "/x"}])
    data = read_json({"1": {"name": "Out", "feature": line}, "2": {"name": "In", "feature": line}})
    assert [route.name for route in data.routes] == ["Out", "In"]
    assert [point.name for point in data.routes[0].points] == ["A", "B"]
    assert "href" in codes(data)["property-dropped"].message


@pytest.mark.parametrize(
    ("attributes", "symbol"),
    [
        ({"OBJL": 159}, "Shipwreck"),
        ({"OBJL": "153"}, "Rocks"),
        ({"OBJL": 86}, "Danger Area"),
        ({"OBJL": 17, "COLOUR": "4"}, "Navaid, Green"),
        ({"OBJL": 17, "COLOUR": ["3"]}, "Navaid, Red"),
        ({"OBJL": 7, "COLOUR": "(3:4,3,4)"}, "Navaid, Green/Red"),
        ({"OBJL": 17, "COLOUR": "6"}, ""),
        ({"OBJL": 14, "COLOUR": "2,6"}, ""),
    ],
)
def test_the_objects_of_a_chart(attributes, symbol):
    data = read_json(feature(SPOT, VALSOU=2.1, **attributes), assume_depth_unit="ft")
    assert (data.waypoints[0].symbol, data.waypoints[0].depth) == (symbol, 2.1)
    assert warned(data) == {"property-dropped"}
    assert ("COLOUR" in codes(data)["property-dropped"].message) == (not symbol)


@pytest.mark.parametrize(
    "text", [json.dumps({"type": "Polygon", "coordinates": [BAND]}), kml(placemark("", ring(BAND)))]
)
def test_an_area_round_the_earth_gets_corners(text):
    data = read(text)
    steps = [-180, -90, 0, 90, 180]
    expected = [(-70, x) for x in steps] + [(-60, -x) for x in steps]
    assert data.boundaries[0].points == expected
    assert codes(data)["corners-added"].count == 6
    assert through(data, "geojson").boundaries[0].points == expected


def test_an_area_that_only_crosses_the_date_line_gets_none():
    south = [[170, 0], [180, 0], [-180, 0], [-170, 0]]
    corners = south + [[x, 5] for x, _ in reversed(south)] + south[:1]
    data = read_json({"type": "Polygon", "coordinates": [corners]})
    assert len(data.boundaries[0].points) == 8


@pytest.mark.parametrize(
    ("icon", "symbol"),
    [
        ("files/wreck.png", "Shipwreck"),
        ("C:\\icons\\Rock_32.JPG", "Rocks"),
        ("https://example.org/green%20buoy.png?v=2", "Navaid, Green"),
        ("images/icon-1.png", ""),
        ("files/red-circle.png", ""),
    ],
)
def test_the_file_name_of_an_icon(icon, symbol):
    style = f"<Style><IconStyle><Icon><href>{icon}</href></Icon></IconStyle></Style>"
    area = ring([(10, 54), (11, 54), (11, 55), (10, 54)])
    data = read(kml(placemark(style, f"<MultiGeometry>{POINT}{area}</MultiGeometry>")))
    assert data.waypoints[0].symbol == symbol
    assert not warned(data)


@pytest.mark.parametrize("form", ["<![CDATA[{}]]>", "{}"])
@pytest.mark.parametrize(("shown", "is_lost"), [("Notice", True), ("http://a.example/", False)])
def test_a_hidden_link_gets_a_note(form, shown, is_lost):
    link = form.format(f'<a href="http://a.example/">{shown}</a>')
    data = read(kml(placemark(f"<description>{link}</description>")))
    assert data.waypoints[0].notes == shown
    assert ("link-dropped" in codes(data)) == is_lost
    assert not warned(data)


@pytest.mark.parametrize("kind", ["Reef", "fishing zone"])
def test_a_lines_type_is_reported_under_its_own_name(kind):
    line = "<LineString><coordinates>1,2 1.1,2</coordinates></LineString>"
    for data in (
        read(kml(placemark(field("type", kind), line))),
        read_json(feature(LINE, name="A", type=kind)),
    ):
        notice = codes(data)["property-dropped"]
        assert (notice.message.partition(": ")[2], notice.count) == ("type", 1)


def test_places_inherit_a_folders_time():
    first, second = (f"<TimeStamp><when>{time}</when></TimeStamp>" for time in TIMES)
    line = placemark("", "<LineString><coordinates>1,2 3,4</coordinates></LineString>")
    inner = f"<Folder>{placemark()}{placemark(second)}{line}</Folder>"
    data = read(kml(f"<Folder>{first}{inner}</Folder>{placemark()}"))
    times = [datetime(2024, 6, 1, 10, minute, tzinfo=UTC) for minute in (0, 1)]
    assert [point.time for point in data.waypoints] == [*times, None]
    assert not warned(data)


@pytest.mark.parametrize(
    ("name", "symbol"),
    [("Dangerous wrecks", "Shipwreck"), ("Anchorages", "Anchor"), ("No fishing", "")],
)
def test_a_folders_name_gives_the_symbol(name, symbol):
    marks = placemark() + placemark(field("symbol", "Reef"))
    data = read(
        kml(f"<name>Port Ellen</name><Folder><name>{name}</name>{marks}</Folder>{placemark()}")
    )
    assert [point.symbol for point in data.waypoints] == [symbol, "Reef", ""]
    assert codes(data)["folder-dropped"].details == [f'"{name}"']
    assert not warned(data)


def test_no_notice_speaks_of_a_value_that_stays_in_the_notes():
    texts = ("Temperature: 55", "Temperature: 15", "Date: 1942")
    data = read(kml("".join(placemark(f"<description>{text}</description>") for text in texts)))
    assert [point.temperature for point in data.waypoints] == [None, 15, None]
    assert (codes(data)["unit-assumed"].count, codes(data)["left-in-notes"].count) == (1, 2)
    assert "partial-date" not in codes(data)


def line_of(text):
    return kml(placemark("", f"<LineString><coordinates>{text}</coordinates></LineString>"))


@pytest.mark.parametrize(
    "text",
    [
        "-82.5,27.5,0,-82.6,27.6,0,-82.7,27.7,0",
        "-82.5,27.5,3, -82.6,27.6,4,\n-82.7,27.7,5,",
        "-82.5,27.5,-82.6,27.6,-82.7,27.7",
        "-82.5,27.5,0,20 -82.6,27.6,0,21 -82.7,27.7,0,22",
    ],
)
def test_positions_of_too_many_numbers(text):
    data = read(line_of(text))
    assert positions(data.routes[0].points) == [(27.5, -82.5), (27.6, -82.6), (27.7, -82.7)]
    assert warned(data) == ({"value-dropped"} if ",20" in text else set())


@pytest.mark.parametrize("text", ["10,5,54,3 10,6,54,4", "-82.5,27.5,0,-82.6,27.6,0,-82.7,27.7"])
def test_numbers_that_cannot_be_parted_are_refused(text):
    with pytest.raises(ReadError, match="is not longitude,latitude"):
        read(line_of(text))


def test_an_id_is_only_a_note():
    point = '<wpt lat="1" lon="2"><extensions><o:guid>ab</o:guid></extensions></wpt>'
    data = read(gpx(point, 'xmlns:o="http://www.opencpn.org"'))
    assert "guid" in codes(data)["metadata-dropped"].message
    assert not warned(data)


@pytest.mark.parametrize(
    ("name", "symbol"),
    [
        *[(name, "Shipwreck") for name in ("Wrack", "Épave", "EPAVE", "Sunken Ship")],
        ("Récif", "Reef"),
        ("greenbuoy", "Navaid, Green"),
        ("BUOYRED", "Navaid, Red"),
        ("yellowbuoy", None),
        ("redfish", None),
    ],
)
def test_other_words_for_symbols(name, symbol):
    assert nearest_symbol(name) == symbol


def test_rows_of_json_need_no_file_name():
    data = read_json([["name", "lat", "lon"], ["Cay", 54.5, 10.5]])
    assert [(p.name, p.latitude, p.longitude) for p in data.waypoints] == [("Cay", 54.5, 10.5)]
