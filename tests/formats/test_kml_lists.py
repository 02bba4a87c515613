"""Named values in KML: data fields, and the tables and lines of balloons."""

from html import escape

import pytest

import admconv
from admconv import UserData
from tests.helpers import CASES, CRUISE, codes, kml, read, write

POINT = "<Point><coordinates>-70.1,41.1,0</coordinates></Point>"
LINE = "<LineString><coordinates>1,2 3,4</coordinates></LineString>"


def balloon(html, name="Gull Reef", inner=POINT, **options):
    description = f"<description>{escape(html)}</description>"
    return read(kml(f"<Placemark><name>{name}</name>{description}{inner}</Placemark>"), **options)


def table(*rows):
    cells = ("".join(f"<td>{cell}</td>" for cell in row) for row in rows)
    return "<table>" + "".join(f"<tr>{row}</tr>" for row in cells) + "</table>"


def fields(**values):
    data = "".join(f'<Data name="{k}"><value>{v}</value></Data>' for k, v in values.items())
    return f"<ExtendedData>{data}</ExtendedData>{POINT}"


def warned(data):
    return {notice.code for notice in data.warnings if notice.severity == "warning"}


def test_the_cases():
    data = admconv.read(CASES / "lists" / "arcgis-table.kml")
    (reef,) = data.waypoints
    assert (reef.depth, reef.notes, reef.description, warned(data)) == (
        18.288,
        "Steel barge",
        "",
        set(),
    )
    assert warned(admconv.read(CASES / "lists" / "depth-feet-as-metres.kml")) == {"unit-assumed"}
    assert admconv.read(CASES / "lists" / "name-field-ignored.kml").waypoints[0].name == "Gull Reef"


ROWS = table(("Owner", "State"), ("Depth (ft)", "60"))


@pytest.mark.parametrize(
    "html",
    [
        ROWS,
        f"<![CDATA[{ROWS}]]>",
        escape(ROWS),
        f"<table><tr><td>Reef</td></tr><tr><td>{ROWS}</td></tr></table>",
        "<TABLE border=1><TR><TH align=left>Owner<TD>State<TR><TH><B>Depth:</B><TD class=x>60 ft</TABLE>",
        "<table><tr><th>Field Name</th><th>Field Value</th></tr>" + ROWS[7:],
        "<table><tr><th>Owner</th><th>Depth_ft</th></tr><tr><td>State</td><td>60</td></tr></table>",
        table(("Owner", "Depth", "Units"), ("State", "60", "feet")),
        table(("Owner", "State", "Depth_ft", "60")),
        table(("Owner", ":", "State"), ("Depth", "60", "ft")),
        table(("Owner: State",), ("Depth: 60 ft",)),
        "Owner: State<br>Depth: 60 ft",
        "<b>Owner</b> = State<br/><b>DEPTH_FT</b> = 60",
        "\n   Owner: State\n   Tiefe: 18,288 m?\n   Depth: 10 fathoms\n",
        "Owner: State; Depth: 60'",
    ],
)
def test_a_depth_in_any_form_of_balloon(html):
    data = balloon(html)
    (reef,) = data.waypoints
    assert (reef.name, reef.depth, warned(data)) == ("Gull Reef", 18.288, set())
    assert "State" in reef.notes and "<" not in reef.notes


@pytest.mark.parametrize(
    "text",
    [
        "Mind the depth: it shoals fast",
        "See http://example.org/reef at 12:30",
        "Depth: N/A m",
        "Depth: 1,234 m",
        "Depth: -9999 m",
        "Date: 03/04/2024",
        "Date: 1942-06-01",
        "Elevation: 12 m\nColor: mauve\nRadius: 50 m\nSymbol: a squiggle\nTemperature: 72",
        "Latitude: 10.5\nLongitude: 20.5",
    ],
)
def test_what_cannot_be_used_stays_in_the_notes_with_no_warning(text):
    data = balloon(text)
    assert data.waypoints == [admconv.Waypoint(41.1, -70.1, "Gull Reef", notes=text)]
    assert not warned(data)


def test_a_depth_with_no_unit():
    assert warned(balloon("Depth: 60")) == {"unit-assumed"}
    assert balloon("Depth: 60", assume_depth_unit="ft").waypoints[0].depth == 18.288
    line = balloon("Depth: 60", inner=LINE)
    assert (line.routes[0].notes, warned(line)) == ("Depth: 60", set())


def test_notes_come_first_and_keep_the_prose_and_the_unread_rows():
    rows = [("NAME", "Barge"), ("Depth_m", 9), ("Owner", "State"), ("Year", "&lt;Null&gt;")]
    data = balloon(table(*rows, ("Comments", "Steel")) + "<p>Dive at slack</p>", name="kml_7")
    (barge,) = data.waypoints
    assert (barge.name, barge.depth) == ("Barge", 9)
    assert (barge.notes, warned(data)) == ("Steel\nOwner State\nDive at slack", set())


def test_a_table_of_several_records_is_only_text():
    data = balloon(table(("Survey", "Date", "Depth_m"), ("A", "May", 4), ("B", "June", 5)))
    assert (data.waypoints[0].depth, data.waypoints[0].notes.count("\n")) == (None, 2)


def test_columns_reach_data_fields_and_balloons_at_once():
    html = "Sonde: 60<br>Depth: 3 m<br>Hint: on the ebb"
    data = balloon(html, inner=fields(REEF="Alpha"), columns="name=REEF,depth_ft=sonde,notes=Hint")
    (reef,) = data.waypoints
    assert (reef.name, reef.depth, reef.notes) == ("Alpha", 18.288, "on the ebb")
    assert "Depth" in codes(data)["property-dropped"].message
    assert warned(balloon(html, columns="depth_m=absent")) == {"option-unused"}
    refused = balloon(html, columns="depth=none")
    assert (refused.waypoints[0].depth, warned(refused)) == (None, set())


def test_my_maps_says_everything_twice():
    data = balloon(
        "description: Steel<br>Depth_ft: 60", inner=fields(description="Steel", Depth_ft=60)
    )
    (reef,) = data.waypoints
    assert (reef.notes, reef.description, reef.depth, warned(data)) == ("Steel", "", 18.288, set())


@pytest.mark.parametrize("name", ["F1", "depth"])
def test_display_names(name):
    shown = "<displayName>&lt;b&gt;Depth (ft)&lt;/b&gt;</displayName>"
    schema = f'<Schema id="s"><SimpleField name="{name}">{shown}</SimpleField></Schema>'
    typed = f'<SchemaData schemaUrl="#s"><SimpleData name="{name}">60</SimpleData></SchemaData>'
    for inner in (typed, f'<Data name="{name}">{shown}<value>60</value></Data>'):
        text = kml(f"<Placemark><ExtendedData>{inner}</ExtendedData>{POINT}</Placemark>{schema}")
        assert read(text).waypoints[0].depth == 18.288
        assert read(text, columns=f"depth_m={name}").waypoints[0].depth == 60


@pytest.mark.parametrize("driver", ["KML", "LIBKML"])
def test_our_csv_through_gdal(driver, program):
    original = admconv.read(CRUISE)
    original.waypoints[0].name = "=1+1"
    original.waypoints[0].description = "Long & true"
    admconv.write(original, "ours.csv")
    axes = ["-oo", "X_POSSIBLE_NAMES=longitude", "-oo", "Y_POSSIBLE_NAMES=latitude"]
    program("ogr2ogr", "-f", driver, "out.kml", "ours.csv", *axes)
    data = admconv.read("out.kml")
    assert (data, warned(data)) == (admconv.read("ours.csv"), set())
    assert data.routes and data.tracks


def test_our_geojson_through_gdal_keeps_its_notes(program):
    point = admconv.Waypoint(1, 2, "A", notes="Short", description="Long", depth=3.5)
    with open("ours.geojson", "wb") as file:
        file.write(write(UserData(waypoints=[point]), "geojson")[0])
    program("ogr2ogr", "-f", "LIBKML", "out.kml", "ours.geojson")
    assert admconv.read("out.kml").waypoints == [point]
