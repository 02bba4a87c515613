"""Named values in KML: data fields, and the tables and lines of balloons."""

from html import escape

import pytest

import admconv
from admconv import ReadError, UserData
from tests.helpers import CASES, CRUISE, codes, kml, read, write

POINT = "<Point><coordinates>-70.1,41.1,0</coordinates></Point>"
LINE = "<LineString><coordinates>1,2 3,4</coordinates></LineString>"


def balloon(html, name="Gull Reef", inner=POINT, **options):
    description = f"<description>{escape(html)}</description>"
    return read(kml(f"<Placemark><name>{name}</name>{description}{inner}</Placemark>"), **options)


def table(*rows):
    cells = ("".join(f"<td>{cell}</td>" for cell in row) for row in rows)
    return "<table>" + "".join(f"<tr>{row}</tr>" for row in cells) + "</table>"


def fields(*pairs, **values):
    pairs = [*pairs, *values.items()]
    data = "".join(f'<Data name="{k}"><value>{v}</value></Data>' for k, v in pairs)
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


def balloons(*htmls, **options):
    texts = (f"<description>{escape(html)}</description>" for html in htmls)
    marks = (f"<Placemark><name>Reef {n}</name>{t}{POINT}</Placemark>" for n, t in enumerate(texts))
    return read(kml("".join(marks)), **options)


@pytest.mark.parametrize("form", ["Depth: {}", table(("Owner", "State"), ("Depth", "{}"))])
@pytest.mark.parametrize(
    "texts",
    [
        *[[text] for text in ("12", "40 ft", "-1.5 m", "3-12 m", "-9999", "unknown", "deep")],
        ["135 ft", "168", "20 ft"],
        ["-85 m", "-47 m"],
    ],
    ids=str,
)
def test_a_depth_in_a_balloon_is_read_as_in_a_list(form, texts):
    rows = "".join(f"Reef {n},41.1,-70.1,{text}\n" for n, text in enumerate(texts))
    listed = read(f"name,lat,lon,Depth\n{rows}", format="csv")
    data = balloons(*map(form.format, texts))
    assert [p.depth for p in data.waypoints] == [p.depth for p in listed.waypoints]
    assert set(codes(data)) == set(codes(listed)) - {"first-place", "extent"}
    assert warned(data) == warned(listed) & {"unit-assumed"}
    assert all(text in p.notes for text, p in zip(texts, data.waypoints, strict=True))


def test_a_temperature_with_no_unit_is_only_a_note():
    data = balloons("Temperature: 60 F", "Temperature: 59")
    assert (data.waypoints[1].temperature, codes(data)["unit-assumed"].severity) == (15, "info")


def test_warnings_and_errors_stay_when_columns_ask_for_a_balloons_values():
    assert warned(balloon("Depth: -1.5 m", columns="depth=Depth")) == {"negative-depth"}
    with pytest.raises(ReadError, match="thousands"):
        balloon("Depth: 1,234 ft", columns="depth=Depth")
    with pytest.raises(ReadError, match="day first"):
        balloon("Date: 03/04/2024", columns="date=Date")


@pytest.mark.parametrize(
    ("depth", "temperature", "expected"),
    [("1,234 ft", "15 C", (None, 15)), ("4 m", "1,234 C", (4, None))],
)
def test_an_ambiguous_value_leaves_only_its_attribute_in_the_notes(depth, temperature, expected):
    first = f"Depth: {depth}\nTemperature: {temperature}\nDate: 03/04/2024"
    data = balloons(first, "Depth: 4 m\nTemperature: 15 C")
    assert [(p.depth, p.temperature, p.time) for p in data.waypoints] == [(*expected, None)] * 2
    assert (data.waypoints[0].notes, warned(data)) == (first, set())
    assert {"ambiguous-number", "ambiguous-date"} <= set(codes(data))


@pytest.mark.parametrize("text", ["Date: 1942-06-01", "Temperature: 72", "Symbol: a squiggle"])
def test_an_implausible_value_gets_one_note(text):
    assert list(codes(balloon(text))) == ["left-in-notes"]


def test_an_ambiguous_depth_in_a_data_field_is_refused():
    with pytest.raises(ReadError, match="thousands"):
        balloon("", inner=fields(Depth="1,234 ft"))


@pytest.mark.parametrize(("second", "is_reported"), [("99 m", True), ("12.5 m", False)])
def test_the_first_of_two_values_with_one_name_is_taken(second, is_reported):
    pairs = ("Depth", "12.5 m"), ("Depth", second)
    in_fields, in_balloon = balloon("", inner=fields(*pairs)), balloon(table(*pairs, ("A", "B")))
    for data in (in_fields, in_balloon):
        assert (data.waypoints[0].depth, "property-dropped" in codes(data)) == (12.5, is_reported)
    assert (bool(warned(in_fields)), warned(in_balloon)) == (is_reported, set())


def test_two_fields_of_one_name_keep_their_own_display_names():
    data = "".join(
        f'<Data name="d"><value>{value}</value><displayName>Depth ({unit})</displayName></Data>'
        for value, unit in ((60, "ft"), (18.3, "m"))
    )
    reef = balloon("", inner=f"<ExtendedData>{data}</ExtendedData>{POINT}")
    assert (reef.waypoints[0].depth, warned(reef)) == (18.288, set())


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
