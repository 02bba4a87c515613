import os
import subprocess
import sys
from pathlib import Path

import pytest

import admconv
from tests.helpers import ADMCONV, CRUISE, ROOT, positions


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
