"""Each file of tests/cases/values, workbooks and shapefiles stands for a kind that was misread."""

import shutil
from datetime import UTC, datetime

import pytest

import admconv
from admconv import ReadError
from tests.conftest import missing
from tests.helpers import CASES, codes, positions, through


def read(name):
    if name.endswith(".shp"):
        pytest.importorskip("shapefile")
    if name.endswith(".usr") and not shutil.which("gpsbabel"):
        missing("gpsbabel")
    return admconv.read(CASES / name)


def warned(data):
    return {notice.code for notice in data.warnings if notice.severity == "warning"}


@pytest.mark.parametrize(
    ("name", "depths", "warnings"),
    [
        ("values/drying-height.txt", [-1.5], {"negative-depth"}),
        ("values/depth-range.csv", [3, 2.5, 4, 30, None], {"unit-assumed"}),
        ("values/bare-among-feet.csv", [41.148, 6.096, 51.2064, 18.288, 27.432], {"unit-assumed"}),
        ("values/all-negative.csv", [85, 110.5, 47], {"negative-depth"}),
        ("workbooks/formula-placeholder-zero.xlsx", [None, None], {"formula-not-calculated"}),
        ("shapefiles/two-fields-one-name.shp", [12.5], {"property-dropped"}),
        ("shapefiles/decimal-comma.shp", [12.5], set()),
    ],
)
def test_depths(name, depths, warnings):
    data = read(name)
    assert [point.depth for point in data.waypoints] == depths
    assert warned(data) == warnings


def test_a_range_gets_a_note():
    assert codes(read("values/depth-range.csv"))["depth-range"].severity == "info"


def test_a_bare_depth_in_gpx():
    data = read("values/bare-depth.gpx")
    assert list(data.tracks[0].depths) == [14.5, 15.5]
    assert warned(data) == {"unit-assumed"}


def test_a_lowrance_depth_of_zero_is_none():
    points = read("values/depth-zero.usr").waypoints
    assert points[0].depth is None and points[0].elevation is None


@pytest.mark.parametrize(
    ("name", "code", "words"),
    [
        ("values/thousands.geojson", "ambiguous-number", "thousands separator"),
        ("workbooks/html-table.xls", "unknown-format", "save it again as a workbook"),
    ],
)
def test_refusals(name, code, words):
    with pytest.raises(ReadError, match=words) as caught:
        read(name)
    assert caught.value.code == code


def test_columns_called_kind_and_order_turn_off_no_doubt():
    assert warned(read("values/not-ours.csv")) == {"hemisphere-assumed"}


@pytest.mark.parametrize("extension", ["csv", "geojson", "kml"])
def test_an_area_that_was_cut_at_the_date_line_is_one(extension):
    (boundary,) = read(f"values/cut-area.{extension}").boundaries
    assert {point for point in boundary.points if abs(point[1]) != 180} == {
        (-17, 179), (-16, 179), (-17, -179), (-16, -179),
    }  # fmt: skip


@pytest.mark.parametrize("extension", ["csv", "geojson"])
def test_a_band_round_the_earth_gets_corners(extension):
    (boundary,) = read(f"values/world-band.{extension}").boundaries
    assert boundary.points[:5] == [(-70, -180), (-70, -90), (-70, 0), (-70, 90), (-70, 180)]


def test_notes_in_html_are_text():
    assert read("values/html-notes.gpx").waypoints[0].notes == "Dries 1 m"


@pytest.mark.parametrize(
    ("name", "position"),
    [
        ("minus-in-format.xlsx", (27.51, -82.755)),
        ("minus-in-time-format.xlsx", (27.51, -82.755)),
        ("letter-in-text-format.xlsx", (-27.51, -82.755)),
        ("plain.xlsx", (27.51, -82.755)),
    ],
)
def test_a_sign_or_a_letter_in_a_cells_format(name, position):
    assert positions(read(f"workbooks/{name}").waypoints) == [position]


def test_a_format_that_an_old_workbook_hides_is_warned_of():
    assert "format-not-applied" in warned(read("workbooks/west-in-format.xls"))


def test_a_day_number():
    data = read("workbooks/date-serial.xlsx")
    assert data.waypoints[0].time == datetime(2024, 7, 3, 12, tzinfo=UTC)
    assert warned(data) == set()


def test_a_name_like_a_duration_survives_our_workbook():
    data = through(read("workbooks/iso-duration-name.csv"), "xlsx")
    assert data.waypoints[0].name == "PT12H30M00S"


def test_two_areas_and_a_hole():
    data = read("shapefiles/two-parts-with-hole.shp")
    assert len(data.boundaries) == 2
    assert codes(data)["hole-dropped"].count == 1


def test_a_wrong_code_page():
    data = read("shapefiles/cpg-says-utf8.shp")
    assert data.waypoints[0].name == "Café"
    assert warned(data) == {"encoding-assumed"}


def test_an_empty_layer():
    assert warned(read("shapefiles/empty-layer.shp")) == {"empty"}


def test_a_wrong_prj_shows_in_the_summary():
    pytest.importorskip("pyproj")
    assert "88°" in codes(read("shapefiles/wrong-prj.shp"))["extent"].message
