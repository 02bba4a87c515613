import ntpath
import os
from pathlib import Path
from types import SimpleNamespace

import pytest

import admconv
from admconv.jobs import card
from tests.helpers import CRUISE, FIXTURES, gpx

SPOTS = FIXTURES / "spots.csv"


@pytest.mark.parametrize("given", ["card", "card/GARMIN", "card/GARMIN/userdata/"])
def test_the_card_or_a_folder_of_it(given, run):
    Path("card/GARMIN/userdata").mkdir(parents=True)
    run("build", SPOTS, "--card", given)
    assert [p.as_posix() for p in Path().rglob("*.ADM")] == ["card/GARMIN/userdata/USER0001.ADM"]


def test_a_card_that_is_labelled_garmin(run, monkeypatch):
    Path("GARMIN").mkdir()
    monkeypatch.setattr(os.path, "ismount", lambda path: path == os.path.realpath("GARMIN"))
    run("build", SPOTS, "--card", "GARMIN")
    assert Path("GARMIN/Garmin/UserData/USER0001.ADM").is_file()


@pytest.mark.parametrize(
    ("given", "folder"), [("E:", "E:\\"), ("E:\\", "E:\\"), ("E:\\a", "E:\\a\\")]
)
def test_a_drive_is_its_root(given, folder, monkeypatch):
    path = SimpleNamespace(**vars(ntpath))
    path.isdir, path.realpath = (lambda name: "Garmin\\Garmin" not in name), str
    path.ismount = lambda name: False
    monkeypatch.setattr(card, "os", SimpleNamespace(path=path, listdir=lambda name: []))
    with card.new_file_on_card(given, ".adm") as target:
        assert target == f"{folder}Garmin\\UserData\\USER0001.ADM"


def test_nothing_empty_is_put_on_a_card(run):
    Path("card").mkdir()
    Path("empty.gpx").write_text(gpx(""), encoding="utf-8")
    for arguments in (["empty.gpx"], [CRUISE, "--name", "absent"]):
        assert "nothing to put" in run("build", *arguments, "--card", "card", status=1).stderr
    assert os.listdir("card") == []


def test_fitted_gpx_on_a_card_is_a_source_too(run):
    Path("card").mkdir()
    Path("a.gpx").write_text(
        gpx('<wpt lat="1" lon="2"><name>Artificial Reef 12</name><sym>wreck</sym></wpt>'),
        encoding="utf-8",
    )
    assert "file type to GPX" in run("build", "a.gpx", "--card", "card", "--to", "gpx").stderr
    (point,) = admconv.read("card/Garmin/UserData/USER0001.GPX").waypoints
    assert len(point.name) <= 10 and (point.notes, point.symbol) == (
        "Artificial Reef 12",
        "Shipwreck",
    )
    run("build", "card", "a.gpx", "-o", "again.gpx")
    run("diff", "card", "again.gpx")
