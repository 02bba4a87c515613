"""The columns that GDAL and QGIS write as GPX extensions."""

from pathlib import Path

import admconv
from tests.helpers import CASES, codes, gpx, read

OGR = 'xmlns:ogr="http://osgeo.org/gdal"'


def cells(**values):
    elements = "".join(f"<ogr:{name}>{value}</ogr:{name}>" for name, value in values.items())
    return f"<extensions>{elements}</extensions>"


def test_a_depth_from_qgis():
    data = admconv.read(CASES / "lists" / "qgis-depth-extension.gpx")
    assert [(point.name, point.depth) for point in data.waypoints] == [("Barge", 18.3)]
    assert [notice for notice in data.warnings if notice.severity == "warning"] == []


def test_what_gdal_writes(program):
    rows = "Y,X,Vessel,Depth (ft),Owner\n41.5,-70.5,Alpha,60,State\n41.6,-70.6,Beta,30,State\n"
    Path("in.csv").write_text(rows, encoding="utf-8")
    axes = ("-oo", "X_POSSIBLE_NAMES=X", "-oo", "Y_POSSIBLE_NAMES=Y", "-a_srs", "EPSG:4326")
    program("ogr2ogr", "-f", "GPX", "-dsco", "GPX_USE_EXTENSIONS=YES", "in.gpx", "in.csv", *axes)
    data = admconv.read("in.gpx")
    assert [(p.name, p.depth) for p in data.waypoints] == [("Alpha", 18.288), ("Beta", 9.144)]
    assert codes(data)["property-dropped"].message.endswith(": Owner")


def test_headers_that_make_no_xml_names():
    row = cells(**{"Temp_(°F)": 50, "2024": "a", "R&D/#": "b"})
    data = read(gpx(f'<wpt lat="1" lon="2"><name>A</name>{row}</wpt>', OGR))
    assert data.waypoints[0].temperature == 10
    assert codes(data)["property-dropped"].message.endswith(": _2024, R_D")


def test_columns_are_named_for_points_and_lines():
    row = cells(REEFNAME="Gull", sonde=12)
    body = (
        f'<wpt lat="1" lon="2"><name>X</name>{row}</wpt>'
        f'<rte>{cells(REEFNAME="Out")}<rtept lat="1" lon="2">{row}</rtept></rte>'
        f"<trk>{cells(REEFNAME='Home', sonde=3)}</trk>"
    )
    data = read(gpx(body, OGR), columns="name=REEFNAME,depth_m=sonde")
    points = (*data.waypoints, *data.routes[0].points)
    assert [(point.name, point.depth) for point in points] == [("Gull", 12)] * 2
    assert (data.routes[0].name, data.tracks[0].name) == ("Out", "Home")
    assert codes(data)["property-dropped"].message.endswith(": depth")


def test_gpxs_own_value_stands_unless_the_user_names_a_column():
    text = gpx(f'<wpt lat="1" lon="2"><cmt>Own</cmt>{cells(notes="Cell")}</wpt>', OGR)
    assert (read(text).waypoints[0].notes, codes(read(text))["property-dropped"].count) == (
        "Own",
        1,
    )
    assert read(text, columns="notes=notes").waypoints[0].notes == "Cell"


def test_two_elements_of_one_name_are_two_columns():
    row = "<extensions><ogr:depth_m>{}</ogr:depth_m><ogr:depth_m>{}</ogr:depth_m></extensions>"
    data = read(gpx(f'<wpt lat="1" lon="2">{row.format(12.5, 99)}</wpt>', OGR))
    as_list = read("lat,lon,depth_m,depth_m\n1,2,12.5,99\n")
    assert data.waypoints[0].depth == as_list.waypoints[0].depth == 12.5
    assert codes(data)["property-dropped"].count == codes(as_list)["property-dropped"].count == 1


def test_columns_that_the_file_lacks_are_reported():
    assert "option-unused" in codes(read(gpx('<wpt lat="1" lon="2"/>'), columns="depth_m=sonde"))


def test_the_cells_of_track_points_are_reported():
    text = gpx(f'<trk><trkseg><trkpt lat="1" lon="2">{cells(Sonde=3)}</trkpt></trkseg></trk>', OGR)
    assert codes(read(text))["gpx-value-dropped"].message.endswith(": Sonde")
