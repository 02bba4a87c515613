import json
import struct
import sys
import zipfile
from datetime import UTC, date, datetime
from pathlib import Path

import pytest

import admconv
from admconv import ReadError
from admconv.base import limits
from tests.helpers import codes, positions, read

shapefile = pytest.importorskip("shapefile")

WGS84 = 'GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]'
LINE = [[-82.9, 27.5], [-82.8, 27.6]]
OUTLINE = [[-83, 27], [-83, 28], [-82, 28], [-82, 27], [-83, 27]]
HOLE = [[-82.6, 27.4], [-82.4, 27.4], [-82.4, 27.6], [-82.6, 27.4]]


@pytest.fixture
def by_gdal(program):
    def make(kind, coordinates, *options, **properties):
        geometry = {"type": kind, "coordinates": coordinates}
        feature = {"type": "Feature", "geometry": geometry, "properties": properties}
        Path("in.geojson").write_text(json.dumps(feature), encoding="utf-8")
        program("ogr2ogr", *options, "out.shp", "in.geojson")
        return admconv.read("out.shp")

    return make


def spots(stem="spots", names=("Alpha", "Bravo", "Charlie"), encoding="utf-8"):
    with shapefile.Writer(stem, encoding=encoding) as writer:
        writer.field("NAME", "C", 20)
        writer.field("DATE", "D")
        for number, name in enumerate(names):
            writer.point(-82.5, 27 + number / 4)
            writer.record(name, date(2024, 6, 1))
    Path(f"{stem}.prj").write_text(WGS84, encoding="ascii")
    Path(f"{stem}.cpg").unlink(missing_ok=True)
    return Path(f"{stem}.shp")


def names(data):
    return [point.name for point in data.waypoints]


def warned(data):
    return {notice.code for notice in data.warnings if notice.severity == "warning"}


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:4269", "EPSG:32617", "EPSG:2237", "EPSG:3857"])
def test_points_of_ogr2ogr(by_gdal, crs):
    pytest.importorskip("pyproj")
    data = by_gdal("Point", [-82.9, 27.5], "-t_srs", crs, name="Récif", depth_ft=40)
    (point,) = data.waypoints
    assert (point.latitude, point.longitude) == pytest.approx((27.5, -82.9), abs=1e-7)
    assert (point.name, point.depth, warned(data)) == ("Récif", 12.192, set())


def test_lines_with_z_and_m(by_gdal):
    data = by_gdal("LineString", [[*LINE[0], 3], [*LINE[1], 4]], "-dim", "XYZM", name="Way")
    assert [(p.latitude, p.elevation) for p in data.routes[0].points] == [(27.5, 3), (27.6, 4)]
    assert len(by_gdal("MultiLineString", [LINE, LINE], "-dim", "XYM").tracks[0].segments) == 2
    assert [p.elevation for p in by_gdal("MultiPoint", [[1, 2, 3], [4, 5, 6]]).waypoints] == [3, 6]


@pytest.mark.parametrize("options", [(), ("-dim", "XYZ"), ("-lco", "SHPT=MULTIPATCH")])
def test_polygons_and_holes(by_gdal, options):
    island = [[x + 5, y] for x, y in OUTLINE]
    data = by_gdal("MultiPolygon", [[OUTLINE, HOLE], [island]], *options, name="Zone")
    assert [(zone.name, len(zone.points)) for zone in data.boundaries] == [
        ("Zone 1", 4),
        ("Zone 2", 4),
    ]
    assert codes(data)["hole-dropped"].count == 1


def test_measures_and_empty_shapes_are_reported():
    with shapefile.Writer("m", shapeType=shapefile.POINTM) as writer:
        writer.field("NAME", "C")
        writer.pointm(1, 2, 7.5)
        writer.null()
        writer.record("A")
        writer.record("B")
    data = admconv.read("m.shp")
    assert (names(data), warned(data)) == (["A"], {"measure-dropped", "no-geometry", "crs-assumed"})


def test_dates_and_deleted_records():
    path = spots()
    table = Path("spots.dbf")
    table.write_bytes(table.read_bytes().replace(b" Bravo", b"*Bravo"))
    data = admconv.read(path)
    assert (names(data), positions(data.waypoints)) == (
        ["Alpha", "Charlie"],
        [(27, -82.5), (27.5, -82.5)],
    )
    assert data.waypoints[0].time == datetime(2024, 6, 1, tzinfo=UTC)


@pytest.mark.parametrize(
    ("part", "name", "warnings"),
    [("shx", "Alpha", set()), ("dbf", "", {"no-attributes"}), ("prj", "Alpha", {"crs-assumed"})],
)
def test_a_missing_part(part, name, warnings):
    spots().with_suffix(f".{part}").unlink()
    data = admconv.read("spots.shp")
    assert (len(data.waypoints), names(data)[0], warned(data)) == (3, name, warnings)


def test_a_stream_has_nothing_beside_it():
    assert warned(read(spots().read_bytes())) == {"no-attributes", "crs-assumed"}


def test_the_advice_for_metres_with_no_prj_works(by_gdal):
    pytest.importorskip("pyproj")
    by_gdal("Point", [-82.9, 27.5], "-t_srs", "EPSG:32617")
    Path("out.prj").unlink()
    with pytest.raises(ReadError, match=r"(?s)shape 1.*--crs"):
        admconv.read("out.shp")
    (position,) = positions(admconv.read("out.shp", crs="EPSG:32617").waypoints)
    assert position == pytest.approx((27.5, -82.9))


@pytest.mark.parametrize(
    ("name", "encoding", "cpg", "warnings"),
    [
        ("Voilà", "utf-8", None, set()),
        ("Voilà", "cp1252", None, {"encoding-assumed"}),
        ("Voilà", "latin-1", "88591", set()),
        ("Риф", "cp1251", "ANSI 1251\r\n", set()),
        ("Риф", "utf-8", "nonsense", set()),
    ],
)
def test_encodings(name, encoding, cpg, warnings):
    path = spots(names=[name], encoding=encoding)
    if cpg:
        path.with_suffix(".CPG").write_bytes(cpg.encode())
    data = admconv.read(path)
    assert (names(data), warned(data)) == ([name], warnings)
    assert names(admconv.read(path, encoding=encoding)) == [name]


def test_a_zip_of_several_layers():
    spots("one", ["Alpha"])
    spots("two", ["Bravo"])
    with zipfile.ZipFile("all.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("__MACOSX/a/._one.shp", b"\0\5\x16\7")
        for part in ("shp", "shx", "dbf", "prj"):
            archive.write(f"one.{part}", f"a/one.{part}")
            archive.write(f"two.{part}", f"b/c/ONE.{part.upper()}")
    data = admconv.read("all.zip")
    assert (names(data), warned(data)) == (["Alpha", "Bravo"], set())


def test_an_archive_has_a_limit(monkeypatch):
    with zipfile.ZipFile("all.zip", "w") as archive:
        archive.write(spots())
    monkeypatch.setattr(limits, "MAX_MEMBER_BYTES", 100)
    with pytest.raises(ReadError, match="larger than the limit"):
        admconv.read("all.zip")


@pytest.mark.parametrize("part", ["shp", "dbf"])
def test_a_file_that_is_cut_off(part):
    cut = spots().with_suffix(f".{part}")
    cut.write_bytes(cut.read_bytes()[:-10])
    with pytest.raises(ReadError, match="cut off"):
        admconv.read("spots.shp")


def test_salvage_passes_over_a_damaged_shape():
    path = spots()
    content = bytearray(path.read_bytes())
    content[100 + 28 + 8] = 99  # The second shape's type.
    path.write_bytes(content)
    with pytest.raises(ReadError, match=r"(?s)shape 2: .*damaged.*--salvage"):
        admconv.read(path)
    assert names(admconv.read(path, salvage=True)) == ["Alpha", "Charlie"]


@pytest.mark.parametrize("count", [2, 4])
def test_another_layers_table_is_refused_even_with_salvage(count):
    spots()
    spots("other", ["X"] * count).with_suffix(".dbf").replace("spots.dbf")
    with pytest.raises(ReadError, match=f"{count} records"):
        admconv.read("spots.shp", salvage=True)


def test_without_the_extra(monkeypatch):
    path = spots()
    monkeypatch.setitem(sys.modules, "shapefile", None)
    with pytest.raises(ReadError, match="pip install"):
        admconv.read(path)


def test_a_charts_wreck_has_its_symbol_and_metres(program):
    point = {"type": "Point", "coordinates": [-81.8, 24.5]}
    feature = {"type": "Feature", "geometry": point, "properties": {"OBJL": 159, "VALSOU": 4.5}}
    Path("wreck.geojson").write_text(json.dumps(feature), encoding="utf-8")
    program("ogr2ogr", "wreck.shp", "wreck.geojson")
    data = admconv.read("wreck.shp")
    assert (data.waypoints[0].symbol, data.waypoints[0].depth) == ("Shipwreck", 4.5)
    assert "unit-assumed" not in codes(data)


def with_table(fields, record, flag=b" "):
    """One point, with a .dbf laid out by hand. Each field is a name, type, width and decimals."""
    path = spots(names=["A"])
    content = struct.pack("<B3xIHH20x", 3, 1, 33 + 32 * len(fields), 1 + len(record))
    content += b"".join(struct.pack("<11sc4xBB14x", *field) for field in fields)
    path.with_suffix(".dbf").write_bytes(content + b"\r" + flag + record)
    return path


@pytest.mark.parametrize("flag", [b" ", b"\0", b"A"])
def test_only_an_asterisk_deletes_a_record(flag):
    data = admconv.read(with_table([(b"NAME", b"C", 4, 0)], b"Reef", flag))
    assert (names(data), data.warnings) == (["Reef"], [])


@pytest.mark.parametrize("decimals", [0, 3])
@pytest.mark.parametrize(
    ("text", "depth", "warnings"),
    [
        (b"12.5", 12.5, set()),
        (b"12,5", 12.5, set()),
        (b"12,500", 12.5, set()),
        (b"1,234", 1.234, set()),
        (b"1.25e+01", 12.5, set()),
        (b"12\0\0", 12, set()),
        (b"", None, set()),
        (b".   ", None, set()),
        (b"********", None, set()),
        (b"deep", None, {"bad-number"}),
        (b"\0\0 12", None, {"bad-number"}),
        (b"1_2", None, {"bad-number"}),
    ],
)
def test_numeric_fields(text, decimals, depth, warnings):
    data = admconv.read(with_table([(b"DEPTH_M", b"N", 8, decimals)], text.rjust(8)))
    assert (data.waypoints[0].depth, warned(data)) == (depth, warnings)


def test_a_long_whole_number_keeps_its_digits():
    data = admconv.read(with_table([(b"NAME", b"N", 18, 0)], b"123456789012345678"))
    assert names(data) == ["123456789012345678"]


@pytest.mark.parametrize(
    ("text", "is_reported"),
    [(b"00000000", False), (b"********", False), (b"\0" * 8, False), (b"20241340", True), (b"mid June", True)],
)  # fmt: skip
def test_a_date_field_with_no_date(text, is_reported):
    data = admconv.read(with_table([(b"DATE", b"D", 8, 0)], text))
    assert (data.waypoints[0].time, bool(warned(data))) == (None, is_reported)


def test_two_fields_of_one_name_are_two_columns():
    data = admconv.read(with_table([(b"DEPTH_M", b"N", 4, 1)] * 2, b"12.599.0"))
    assert (data.waypoints[0].depth, warned(data)) == (12.5, {"property-dropped"})


@pytest.mark.parametrize(
    ("text", "name", "warnings"),
    [(b"Caf\xe9  ", "Café", {"encoding-assumed"}), ("Récifé".encode()[:7], "Récif", set())],
)
def test_only_a_full_field_may_end_in_half_a_character(text, name, warnings):
    path = with_table([(b"NAME", b"C", len(text), 0)], text)
    path.with_suffix(".cpg").write_bytes(b"UTF-8")
    data = admconv.read(path)
    assert (names(data), warned(data)) == ([name], warnings)


@pytest.mark.parametrize("field", [(b"DEPTH", b"I", 4, 0), (b"NAME", b"C", 5, 0)])
def test_a_field_that_is_binary_or_too_wide_is_refused(field):
    with pytest.raises(ReadError, match="damaged"):
        admconv.read(with_table([field], b"1234"))


@pytest.mark.parametrize("part", ["shp", "shx", "dbf"])
def test_salvage_does_not_read_a_file_that_is_cut_off(part):
    cut = spots().with_suffix(f".{part}")
    cut.write_bytes(cut.read_bytes()[:-8])
    with pytest.raises(ReadError, match="cut off"):
        admconv.read("spots.shp", salvage=True)


def test_an_empty_layer_is_no_index():
    assert warned(admconv.read(spots(names=[]))) == {"empty"}


@pytest.mark.parametrize("count", [0, 2])
def test_an_index_is_refused(count):
    with pytest.raises(ReadError, match="index of a shapefile"):
        admconv.read(spots(names=["A"] * count).with_suffix(".shx"))


def test_positions_that_were_moved_or_have_no_prj_are_told():
    pytest.importorskip("pyproj")
    path, summary = spots(), {"first-place", "extent"}
    assert summary.isdisjoint(codes(admconv.read(path)))
    path.with_suffix(".prj").write_bytes(b"EPSG:3857")
    assert summary <= set(codes(admconv.read(path)))
    path.with_suffix(".prj").unlink()
    assert summary <= set(codes(admconv.read(path)))
