import random
import re

import pytest

import admconv
from admconv import UserData, Waypoint
from admconv.operations.naming import shorten, unique_names
from tests.helpers import CASES


@pytest.mark.parametrize(
    ("wanted", "given"),
    [
        (["Reef 12.5 miles"] * 2, ["Reef12.5mi", "12.5mi#2"]),
        (["Reef 12", "Reef 12", "Reef", "Reef"], ["Reef 12", "Reef 12#2", "Reef", "Reef-2"]),
        (["01-JUN-24 14:35"], ["01-JUN-24"]),
        (["01-JUN-24 14:35", "01-JUN-24 15:10"], ["14:35", "15:10"]),
        (["Snapper Jun 1, 2024"], ["Snapper"]),
        (["Ledge 1 1/2 miles"], ["Led1 1/2mi"]),
        (["Lot 12 is 1/2"], ["Lot 12;1/2"]),
        (["Hole 10 to 20 feet", "Ledge 10 - 20 fathoms"], ["10 to 20ft", "10 - 20fm"]),
        (["Rock at -5.5 datum"], ["Rock -5.5"]),
        (["Grouper ledge 45 ft"], ["Group 45ft"]),
        (["SCLI - China Point"], ["SCLI China"]),
        (["Santa Cruz Island", "Santa Cruz"], ["CruzIsland", "Santa Cruz"]),
        (["PRINCE GEORGE", "HILTON HEAD"], ["PRINCE GEO", "HILTONHEAD"]),
        (["123456789012", "Wreck 123456789012"], ["WP001", "Wreck"]),
    ],
)
def test_names_keep_their_meaning(wanted, given):
    assert unique_names(wanted, 10, "WP") == given


@pytest.mark.parametrize(
    ("name", "short"),
    [
        ("Wreck 1 200 m off pier", "Wre 1 200m"),
        ("Depth <2 m at the bar", "Depth <2m"),
        ("ondiepte< 1.70", "ondie<1.70"),
        ("Less than 2 m at low water", "LessThan2m"),
        ("Untiefe weniger als 2 Meter", "Untiefe"),
        ("Wreck depth 5 fathoms", "Wreck 5fm"),
        ("Ledge 2 miles east", "Ledg 2mi E"),
        ("Sluis [088-797 29 31] H4.8 W7", "Sluis H4.8"),
        ("Marina +31 6 1234 5678", "Marina"),
        ("Marina (555) 123-4567", "Marina"),
    ],
)
def test_a_number_keeps_its_unit_and_comparison_or_goes(name, short):
    assert shorten(name, 10) == short


@pytest.mark.parametrize(
    ("name", "denied", "negation"),
    [
        ("Anchorage but no holding", "hol", "no"),
        ("Do not anchor here", "anc", "not"),
        ("Anchorage (not safe)", "anc", "not"),
        ("Keep off the rocks", "roc", "off"),
        ("Non-dangerous wreck", "dan", "non"),
        ("Anchoring in this bay is not allowed", "anc", "not"),
        ("Ankerverbot Kabel", "ank", "verbot"),
        ("Hier niet ankeren bij de kabel", "ank", "niet"),
        ("Mouillage interdit nord", "mou", "interd"),
        ("Cala Honda prohibido fondear", "fon", "prohib"),
        ("Rock dries 1.2 m", "1.2", "dries"),
        ("Roche découvre 1,2 m", "1,2", "découv"),
    ],
)
def test_what_is_denied_never_stays_without_its_negation(name, denied, negation):
    assert negation in shorten(name, 10).lower()
    for limit in range(4, len(name)):
        for short in map(str.lower, unique_names([name] * 3, limit, "WP")):
            assert negation in short or denied not in short, limit


@pytest.mark.parametrize(
    "names",
    [
        {"Prainha (Arraial do Cabo)": "Prainha", "Forno (Arraial do Cabo)": "Forno"},
        {"Prainha (Arraial do Cabo)": "PrainhaArr", "Prainha (Paraty)": "PrainhaPar"},
        {"Point Loma Light (old)": "Loma old", "Point Loma Light (new)": "Loma new"},
        {"Point San Luis Light": "San Luis", "Santa Cruz Breakwater Light": "CruzBreakw"},
        {"Cala Sant Jordi d'Alfama": "JordiAlfam", "faro de Punta Gracia": "faroGracia"},
        {
            "Fyrtårn Lindesnes": "Lindesnes",
            "Fyrtårn Torungen": "Torungen",
            "Fyrtårn Skrova": "FyrtSkrova",
        },
        {"Northeast Rock": "NE Rock", "North Reef Buoy": "NReefBuoy"},
        {"Harbour master": "HarbMaster", "Buoy No 5 channel": "Buoy 5"},
        {"Cape Charles 123456": "Cap 123456"},
    ],
)
def test_the_words_that_say_which_place_it_is_get_the_room(names):
    assert unique_names(list(names), 10, "WP") == list(names.values())


@pytest.mark.parametrize("notes", ["", "Sand", "Ankern und Fischen ist verboten"])
def test_a_shortened_place_is_known_again(notes):
    names = ["Point Fermin Light", "Prainha (Arraial do Cabo)", "Wreck depth 5 fathoms"]
    names += ["Anchoring in this bay is not allowed", "Southeast Rock", "Less than 2 m at the bar"]
    points = [Waypoint(at, 0, name, notes=notes) for at, name in enumerate(names * 2)]
    sheet = UserData(waypoints=points)
    card = admconv.fit(sheet)
    assert admconv.fit(card, sheet).waypoints == card.waypoints
    assert admconv.fit(sheet, card).waypoints == card.waypoints


def test_a_leading_letter_a_code_and_a_date():
    data = admconv.fit(admconv.read(CASES / "documents" / "names-and-notes.gpx"))
    names = [point.name for point in data.waypoints]
    assert names == ["A Red nun", "KL104/PT3", "2025-03-01", "Noon fix-2", "Lock"]


WORDS = ["Reef", "Artificial", "North", "LEDGE", "the", "B", "Bob's", "Île", "buoy", "miles"]
NUMBERS = ["7", "12", "0815", "12.5", "3,75", "14:35", "09:05:59", "2025-03-01", "01-JUN-24"]
NUMBERS += ["3/4/24", "10-20", "1 1/2", "2½", "1,200", "27°30.6", "123456789012", "4 Jul 1976"]


def made_up_name(chance):
    """The name, and the numbers in it."""
    pieces = [chance.choice(chance.choice([WORDS, NUMBERS])) for _ in range(chance.randint(1, 5))]
    name = "".join(piece + chance.choice([" ", " ", ", ", " : "]) for piece in pieces)
    return name.rstrip(" ,:"), [piece for piece in pieces if piece in NUMBERS]


def has_only_whole(numbers, name):
    for number in sorted(numbers, key=len, reverse=True):
        alone = rf"(?<![\d½])(?<!\d[-.,:/]){re.escape(number)}(?![-.,:/]?\d)"
        name = re.sub(alone, "_", name)
    return not re.search(r"[\d½]|JUN|Jul", name)


@pytest.mark.parametrize("limit", [6, 8, 10, 15, 20])
def test_numbers_are_whole_or_gone(limit):
    chance = random.Random(limit)
    for _ in range(25):
        made = [made_up_name(chance) for _ in range(12)]
        made += chance.choices(made, k=8)
        wanted = [name for name, _ in made]
        given = unique_names(wanted, limit, "WP")
        assert len({name.casefold() for name in given}) == len(given)
        assert unique_names(given, limit, "WP") == given
        for (old, numbers), new in zip(made, given, strict=True):
            assert 0 < len(new) <= limit
            if len(old) <= limit and wanted.count(old) == 1:
                assert new == old
            without_suffix = re.sub(r"^WP\d+$|#\d+$|(?<=[^\W\d])(?<!JUN)-\d+$", "", new)
            assert has_only_whole(numbers, without_suffix), (old, new)
            assert has_only_whole(numbers, shorten(old, limit)), old
