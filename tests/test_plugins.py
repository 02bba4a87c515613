import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path
from types import SimpleNamespace

import pytest

import admconv
from admconv.formats import registry
from tests import workbooks
from tests.helpers import ADMCONV, CRUISE, ROOT, positions, read


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The example plugin, installed by pip, beside some that are broken."""
    folder = tmp_path_factory.mktemp("site")
    offline = ["--no-index", "--no-deps", "--no-build-isolation"]
    install = [sys.executable, "-m", "pip", "install", "-q", *offline, "--target", folder]
    subprocess.run([*install, ROOT / "examples" / "plugin"], check=True, capture_output=True)
    info = folder / "broken-1.0.dist-info"
    info.mkdir()
    files = {
        info / "METADATA": "Metadata-Version: 2.1\nName: broken\nVersion: 1.0\n",
        info / "entry_points.txt": "[admconv.formats]\ngone = no_such_module:FORMAT\n"
        "wrong = os:sep\nthief = faulty:THIEF\nfaulty = faulty:FAULTY\n",
        folder / "faulty.py": "from admconv import Format\nTHIEF = Format(name='gpx')\n"
        "FAULTY = Format(name='faulty', sniff=lambda head: 1 / 0, write=lambda *_: 1 / 0)\n",
    }
    for path, content in files.items():
        path.write_text(content, encoding="utf-8")
    return folder


@pytest.fixture
def with_plugins(site):
    def run(*arguments, status=0):
        settings = os.environ | {"PYTHONPATH": str(site)}
        done = subprocess.run(
            [*ADMCONV, *arguments], env=settings, capture_output=True, encoding="utf-8"
        )
        assert (done.returncode, "Traceback" in done.stderr) == (status, False), done.stderr
        return done.stdout + done.stderr

    return run


def test_converting_with_a_plugin(with_plugins):
    assert "tracks dropped, as MARKS cannot hold them (1)" in with_plugins(
        "convert", CRUISE, "a.marks"
    )
    Path("a.marks").rename("a.txt")
    with_plugins("convert", "a.txt", "a.adm")
    assert positions(admconv.read("a.adm").waypoints) == positions(admconv.read(CRUISE).waypoints)


def test_a_broken_plugin_is_a_warning_and_breaks_nothing_else(with_plugins):
    shown = with_plugins("formats")
    assert ".marks" in shown and shown.count("is broken and was skipped") == 3
    assert "plugin" not in with_plugins("convert", CRUISE, "a.gpx", "--strict")
    assert "the faulty plugin failed" in with_plugins(
        "convert", CRUISE, "a.x", "--to", "faulty", status=1
    )
    assert os.listdir() == ["a.gpx"]


def plugin(name, extension, **more):
    data = admconv.UserData(waypoints=[admconv.Waypoint(1, 2, "By the plugin")])
    return admconv.Format(
        name=name,
        extensions=[extension],
        read=lambda *_: data,
        write=lambda data, stream, *_: stream.write(b"mine"),
        **more,
    )


@pytest.fixture
def install(monkeypatch):
    def add(format):
        entry = SimpleNamespace(name=format.name, value="test", load=lambda: format)
        monkeypatch.setattr("importlib.metadata.entry_points", lambda group: [entry])
        registry._load_plugins.cache_clear()

    yield add
    registry._load_plugins.cache_clear()


@pytest.mark.parametrize(
    ("name", "extension", "content"),
    [
        ("xlsx", ".xlsx", workbooks.xlsx(A=workbooks.SPOTS)),
        ("excel", ".xlsx", workbooks.xlsx(A=workbooks.SPOTS)),
        ("usr", ".usr", b"\3\0\0\0" + bytes(8)),
        ("mine", ".mine", b"PK\3\4 only starts like a zip"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_plugin_comes_before_the_formats_that_came_after_it(
    name, extension, content, install, run
):
    install(plugin(name, extension))
    Path(f"a{extension}").write_bytes(content)
    assert admconv.read(f"a{extension}").waypoints[0].name == "By the plugin"
    run("convert", f"a{extension}", "a.gpx", "--from", extension[1:], "--strict")
    run("convert", "a.gpx", f"b{extension}", "--strict")
    assert Path(f"b{extension}").read_bytes() == b"mine"
    assert len(re.findall(rf"(?m)^{name} ", run("formats").stdout)) == 1


def test_a_plugin_declares_what_our_formats_do(install, run):
    install(
        plugin(
            "mine",
            ".mine",
            sniff=lambda head: head.startswith(b"PK"),
            confirm=lambda stream: "marks" in zipfile.ZipFile(stream).namelist(),
            read_options=["crs"],
            missing=lambda: "a dongle",
        )
    )
    data = read(workbooks.zipped({"marks": ""}), crs="EPSG:4267", sheet="A")
    assert [notice.message for notice in data.warnings] == ["--sheet does not apply to MINE"]
    assert read(workbooks.xlsx(A=workbooks.SPOTS)).waypoints[0].name == "Reef"
    assert "For mine, get a dongle" in run("formats").stdout
