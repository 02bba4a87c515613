import sys

import pytest

from admconv import ReadError
from admconv.base.report import Report
from admconv.model.geometry import distance
from admconv.text.crs import to_wgs84
from admconv.text.datums import DATUMS
from tests.helpers import codes, positions, read

WGS84_PRJ = 'GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]'


@pytest.fixture
def pyproj():
    return pytest.importorskip("pyproj")


@pytest.fixture
def no_pyproj(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyproj", None)


def moved(crs, x, y):
    report = Report()
    position = to_wgs84(crs, report)(x, y)
    return position, {n.code: n.message for n in report.notices if n.severity == "warning"}


@pytest.mark.parametrize(
    ("crs", "note"),
    [
        ("urn:ogc:def:crs:OGC:1.3:CRS84", ""),
        ("urn:ogc:def:crs:EPSG:6.6:4326", ""),
        ("http://www.opengis.net/def/crs/EPSG/0/4326", ""),
        ("wgs 84", ""),
        (WGS84_PRJ, ""),
        (WGS84_PRJ.replace("D_WGS_1984", "D_North_American_1983_HARN"), "NAD83"),
        ("4258", "ETRS89"),
        ("epsg:7844", "GDA2020"),
        ("NAD83", "NAD83"),
    ],
)
def test_wgs84_and_its_like_need_no_library(no_pyproj, crs, note):
    report = Report()
    assert to_wgs84(crs, report) is None
    notes = [(notice.severity, notice.message.split()[0]) for notice in report.notices]
    assert notes == ([("info", note)] if note else [])


@pytest.mark.parametrize(
    "crs",
    [
        "EPSG:4267",
        "ED50",
        "+proj=utm +zone=33 +datum=WGS84",
        "NAD83 / UTM zone 17N",
        WGS84_PRJ.replace('"Greenwich",0.0', '"Paris",2.33722917'),
        f'PROJCS["UTM_17N",{WGS84_PRJ},UNIT["Meter",1.0]]',
    ],
)
def test_others_name_the_system_and_the_install_command(no_pyproj, crs):
    with pytest.raises(ReadError, match=r'(?s)are in ".+not WGS 84.*"\.\[gis\]".*pipx inject'):
        to_wgs84(crs, Report())


def test_the_table_of_datums_agrees_with_the_register(pyproj):
    for datum in DATUMS:
        for code in datum.codes:
            report = Report()
            assert to_wgs84(pyproj.CRS(code).to_2d().to_wkt(), report) is None
            assert all(datum.name in notice.message for notice in report.notices)


@pytest.mark.parametrize(
    ("crs", "x", "y"),
    [
        ("EPSG:32633", 400000, 6000000),
        ("EPSG:2236", 950000, 650000),  # In feet.
        ("EPSG:3006", 600000, 6600000),  # Northing first, by its definition.
        ("EPSG:27572", 200000, 2300000),  # From the meridian of Paris.
        ("EPSG:27700", 450000, 90000),
    ],
)
def test_against_gdal(pyproj, program, tmp_path, crs, x, y):
    (tmp_path / "in.csv").write_text(f"name,x,y\nA,{x},{y}\n", encoding="utf-8")
    options = "-oo X_POSSIBLE_NAMES=x -oo Y_POSSIBLE_NAMES=y -t_srs EPSG:4326 -select name"
    program("ogr2ogr", *options.split(), "-s_srs", crs, "out.geojson", "in.csv")
    (theirs,) = positions(read((tmp_path / "out.geojson").read_bytes()).waypoints)
    data = read((tmp_path / "in.csv").read_bytes(), crs=crs)
    assert distance(positions(data.waypoints)[0], theirs) < 2
    assert {notice.severity for notice in data.warnings} == {"info"}


def test_each_point_gets_the_shift_for_its_place(pyproj):
    # Seconds of latitude and longitude from NAD27 to WGS 84, which change sign across America.
    for x, y, north, east in [(-81.8, 24.55, 1.5, 0.7), (-122.4, 37.8, -0.3, -3.9)]:
        position, warnings = moved("EPSG:4267", x, y)
        assert distance(position, (y + north / 3600, x + east / 3600)) < 8
        assert "accurate to about" in warnings["datum-shift"]
    assert moved("EPSG:4267", -82.4, 23.1)[1] == {}


def test_doubtful_results_are_warned_of(pyproj):
    assert "datum-ignored" in moved("+proj=utm +zone=33 +ellps=intl", 4e5, 6e6)[1]
    assert "far outside" in moved("EPSG:32633", 6e6, 4e5)[1]["outside-crs"]
    assert "look like degrees" in moved("EPSG:32633", 12.5, 55.5)[1]["outside-crs"]
    at_sea, warnings = moved("EPSG:4277", 2.5, 54)
    assert distance(at_sea, (54, 2.5)) > 100
    assert "nearest" in warnings["datum-shift"]


def test_zeros_are_no_position(pyproj):
    table = "name,x,y\nA,125624,486829\nB,0,0\nC,125724,486829\n"
    data = read(table, crs="EPSG:28992")
    assert ([p.name for p in data.waypoints], codes(data)["no-position"].count) == (["A", "C"], 1)


@pytest.mark.parametrize("crs", ["foo", "EPSG:99999", "EPSG:5703", "EPSG:4978", "PROJCS[", "\0"])
def test_unknown_systems_are_not_guessed(pyproj, crs):
    with pytest.raises(ReadError, match="not a known reference system"):
        to_wgs84(crs, Report())


def test_the_network_is_off_while_we_work_and_as_it_was_after(pyproj, monkeypatch):
    # The switch is imitated, so that a failure here could fetch nothing.
    from admconv.text import reprojection

    state, seen = [True], []
    monkeypatch.setattr(pyproj.network, "is_network_enabled", lambda: state[-1])
    monkeypatch.setattr(pyproj.network, "set_network_enabled", state.append)

    def watched(function):
        def call(*arguments, **keywords):
            seen.append(state[-1])
            return function(*arguments, **keywords)

        return call

    monkeypatch.setattr(reprojection, "TransformerGroup", watched(reprojection.TransformerGroup))
    monkeypatch.setattr(pyproj.Transformer, "transform", watched(pyproj.Transformer.transform))
    moved("EPSG:4267", -82.9, 27.5)
    assert (seen, state[-1]) == ([False] * 3, True)
