"""Every real file reaches ADM with its positions, and GDAL reads what we write."""

import json
import re
import xml.etree.ElementTree as ET
import zipfile
from pathlib import Path

import pytest

from tests import adm_bytes as b
from tests.helpers import CRUISE

CSV_ROWS = {"gpsbabel": 19, "gpsnavx": 26, "texas": 92, "yra": 115}


def stored_positions(path):
    rows = [row for rows in b.documented_values(Path(path).read_bytes()).values() for row in rows]
    return [
        (row[y], row[x]) for row in rows for y, x in ((1, 2), (500, 501), (900, 901)) if y in row
    ]


def json_positions(value):
    if isinstance(value, dict):
        value = [value.get(name) for name in ("features", "geometry", "coordinates")]
    if isinstance(value, list) and value and isinstance(value[0], float):
        return [(value[1], value[0])]
    return [found for member in value or () for found in json_positions(member)]


def source_positions(path):
    if path.suffix == ".geojson":
        return json_positions(json.loads(path.read_bytes()))
    root = ET.fromstring(
        zipfile.ZipFile(path).read("doc.kml") if path.suffix == ".kmz" else path.read_bytes()
    )
    found = [(e.get("lat"), e.get("lon")) for e in root.iter() if e.tag.endswith("pt")]
    found += [
        t.split(",")[1::-1] for e in root.findall(".//{*}coordinates") for t in e.text.split()
    ]
    return found + [e.text.split()[1::-1] for e in root.findall(".//{*}coord") if e.text]


@pytest.mark.parametrize("folder", ["gpx", "kml", "geojson", "csv"])
def test_every_sample_converts_and_builds(folder, samples, run):
    paths = sorted((samples / folder).iterdir())
    assert len(paths) >= 5
    for path in paths:
        if "networklink" in path.name:
            assert "NetworkLink" in run("convert", path, "out.adm", "--force", status=1).stderr
            continue
        run("convert", path, "out.adm", "--force")
        run("build", path, "--output", "built.adm", "--force")
        stored = stored_positions("out.adm")
        assert set(stored_positions("built.adm")) == set(stored)
        if folder == "csv":
            assert len(stored) == CSV_ROWS[path.name.partition("_")[0]]
        else:
            assert set(stored) == {
                (b.angle(float(y)), b.angle(float(x))) for y, x in source_positions(path)
            }, path


def test_the_navionics_points_get_79_names(samples, run):
    run("build", samples / "gpx" / "navionics_route_named.gpx", "--output", "out.adm")
    names = [row[20] for row in b.documented_values(Path("out.adm").read_bytes())["RTE"][1:]]
    assert sorted(name[-3:] for name in names) == [b"%03d" % n for n in range(1, 80)]
    assert max(map(len, names)) <= 10


@pytest.mark.parametrize(
    ("format", "features"), [("kml", 24), ("kmz", 24), ("geojson", 8), ("csv", 284)]
)
def test_gdal_shows_features_and_attributes(format, features, run, program):
    run("convert", CRUISE, f"out.{format}")
    shown = program("ogrinfo", "-ro", "-al", f"out.{format}")
    assert len(re.findall(r"(?m)^OGRFeature", shown)) == features
    assert len(re.findall(r"(?m)^  (MULTI)?(POINT|LINESTRING)", shown)) == features
    for pattern in (
        r"(?i)name \(String\) = Café Point",
        r"depth_m \(\w+\) = 41.5",
        r"POINT (Z )?\(-68.986 44.088",
    ):
        assert re.search(pattern, shown)
