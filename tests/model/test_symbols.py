import pytest

import admconv
from admconv.model import symbol_synonyms, symbols
from admconv.model.vocabulary import words_by_key
from tests.helpers import CASES, read, write

DANGER = {"Danger Area", "Skull and Crossbones", "Caution", "Rocks", "Reef", "Shipwreck"}


def on_the_plotter(case):
    content, notices = write(admconv.read(CASES / "documents" / case), "adm")
    return [point.symbol for point in read(content).waypoints], notices


def test_a_bare_number_is_not_garmins():
    names, notices = on_the_plotter("numeric-sym.gpx")
    assert (names, notices["symbol-unknown"].count) == (["Waypoint", "Waypoint"], 2)
    assert list(map(symbols.symbol_number, ["Symbol 21", "Custom 3", " 21"])) == [21, 7683, None]


def test_a_bare_number_in_a_list_is_not_garmins():
    data = read("name,lat,lon,symbol\nA,41.5,-70.5,21\n")
    assert read(write(data, "adm")[0]).waypoints[0].symbol == "Waypoint"


def test_no_match_is_better_than_a_wrong_one():
    names, _ = on_the_plotter("wrong-nearest-symbol.gpx")
    assert names == ["Waypoint", "Waypoint", "Waypoint", "Navaid, Black"]


def test_opencpns_icons():
    assert on_the_plotter("opencpn-icons.gpx")[0] == [
        *("Anchor", "Man Overboard", "Rocks", "Navaid, Red", "Buoy, White", "Marina"),
        *("Gas Station", "Fishing Area", "Caution"),
    ]


@pytest.mark.parametrize(
    ("name", "nearest"),
    [
        ("Marks-Lateral-Port-IALA-B-Lighted", "Navaid, Green"),
        ("Marks - Lateral Starboard IALA-B", "Navaid, Red"),
        ("redgreenlite", "Navaid, Red/Green"),
        ("Green Can", "Navaid, Green"),
        ("white buoy", "Buoy, White"),
        ("mooring,red", None),
        ("Marks-Cardinal-North", None),
        ("Red cross", None),
        ("1st-No-Anchoring", "Anchor Prohibited"),
        ("Symbol-Diamond-Red", "Diamond, Red"),
        ("Symbol-Diamond-Orange", None),
        ("diamond 1", "Diamond, Blue"),
        ("fish,blue", "Fishing Area"),
        ("Big Fish", "Fishing Area"),
        ("RedSquare", "Square, Red"),
        ("Wreck - submerged", "Shipwreck"),
        ("Rock bass", None),
        ("", None),
    ],
)
def test_nearest_symbol(name, nearest):
    assert symbols.nearest_symbol(name) == nearest


@pytest.mark.parametrize(
    "name",
    [
        *("Hazard-Fish-Nets", "Hazard-Airplane", "Hazard-Wreck2", "Marks-Buoy-Danger", "shoal"),
        *("snag", "sand", "platform", "Danger", "skull,red", "Obstruction", "Shallow water"),
    ],
)
def test_a_hazard_gets_a_symbol_of_danger(name):
    assert symbols.nearest_symbol(name) in DANGER


def test_every_synonym_gives_one_of_garmins_symbols():
    for symbol in (
        *symbol_synonyms.SYNONYMS.values(),
        *words_by_key("hazard_icons"),
        *words_by_key("types"),
    ):
        assert symbols.symbol_name(symbols.symbol_number(symbol)) == symbol
