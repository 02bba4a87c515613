import json
import shutil
from pathlib import Path

import pytest

from tests.helpers import CRUISE


@pytest.fixture
def user_data():
    folder = Path("card", "Garmin", "UserData")
    folder.mkdir(parents=True)
    for name in ("A.ADM", "C.ADM"):
        shutil.copy(CRUISE, folder / name)
    (folder / "notes.txt").write_bytes(b"not user data")
    return folder


def test_inspect_shows_each_file_of_a_card(run, user_data):
    assert run("inspect", "card").stdout.count("(ADM): ") == 2
    listing = json.loads(run("inspect", "card", "--json").stdout)
    alone = json.loads(run("inspect", user_data / "A.ADM", "--json").stdout)
    assert (listing["folder"], listing["errors"], listing["files"][0]) == ("card", [], alone)


def test_a_bad_file_does_not_hide_the_others(run, user_data):
    (user_data / "B.ADM").touch()
    listing = json.loads(run("inspect", "card", "--json", status=1).stdout)
    assert len(listing["files"]) == 2
    assert [error["file"] for error in listing["errors"]] == [str(user_data / "B.ADM")]
    verdict = json.loads(run("validate", "card", CRUISE, "--json", status=1).stdout)
    assert [file["valid"] for file in verdict["files"]] == [True, False, True, True]


@pytest.mark.parametrize("command", ["inspect", "validate"])
def test_a_folder_without_user_data_is_an_error(run, command):
    Path("photos").mkdir()
    assert "directory has no ADM files" in run(command, "photos", status=1).output
