import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from tests.helpers import ROOT

FOLDER = ROOT / "admconv" / "model" / "vocabulary"
LANGUAGES = {
    path.stem: tomllib.loads(path.read_text(encoding="utf-8")) for path in FOLDER.glob("*.toml")
}


@pytest.mark.parametrize("language", sorted(LANGUAGES))
def test_a_language_has_only_the_tables_and_keys_of_english(language):
    tables = dict(LANGUAGES[language])
    assert tables.pop("letter_o", "") in ("", "E", "W")
    for name, table in tables.items():
        assert table.keys() <= LANGUAGES["en"][name].keys()
        assert all(isinstance(words, str) for words in table.values())


@pytest.mark.parametrize("table", ["headers", "compass", "hemispheres", "notations", "units"])
def test_no_word_has_two_meanings(table):
    from admconv.model.vocabulary import words_by_key

    words = [word for words in words_by_key(table).values() for word in words]
    assert words and sorted(words) == sorted(set(words))


def test_a_new_language_is_only_a_file():
    shutil.copytree(ROOT / "admconv", "admconv", ignore=shutil.ignore_patterns("__pycache__"))
    made_up = '[headers]\nlatitude = "Zwärb"\nlongitude = "quux"\nname = "blee"\ndepth = "glub"\n[compass]\nW = "wibble"\n[units]\nft = "toes"\n'
    Path("admconv/model/vocabulary/xx.toml").write_text(made_up, encoding="utf-8")
    Path("a.csv").write_text(
        "Glub (toes),Quux,ZWARB,Blee\n10,82 45.0 Wibble,27 30.0 N,A\n", encoding="utf-8"
    )
    code = "import admconv; p, = admconv.read('a.csv').waypoints; print(p.name, p.latitude, p.longitude, p.depth)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == [
        "A",
        "27.5",
        "-82.75",
        "3.048",
    ]
