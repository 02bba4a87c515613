import random
import re

import pytest

import admconv
from admconv.operations.naming.names import shorten, unique_names
from tests.helpers import CASES


@pytest.mark.parametrize(
    ("wanted", "given"),
    [
        (["Reef 12.5 miles"] * 2, ["Reef 12.5", "Ree 12.5#2"]),
        (["Reef 12", "Reef 12", "Reef", "Reef"], ["Reef 12", "Reef 12#2", "Reef", "Reef-2"]),
        (["01-JUN-24 14:35"], ["01-JUN-24"]),
        (["01-JUN-24 14:35", "01-JUN-24 15:10"], ["14:35", "15:10"]),
        (["Snapper Jun 1, 2024"], ["Snapper"]),
        (["Ledge 1 1/2 miles"], ["Ledg 1 1/2"]),
        (["Reef 12 is 1/2 mile"], ["Ree 12;1/2"]),
        (["Hole 10 to 20 feet", "Ledge 10 - 20 fathoms"], ["10 to 20", "Led10 - 20"]),
        (["Rock at -5.5 datum"], ["Rock -5.5"]),
        (["Grouper ledge 45 ft"], ["Grou 45 ft"]),
        (["SCLI - China Point"], ["SCLI China"]),
        (["Santa Cruz Island", "Santa Cruz"], ["SantIsland", "Santa Cruz"]),
        (["PRINCE GEORGE", "HILTON HEAD"], ["PRINCE GEO", "HILTONHEAD"]),
        (["123456789012", "Wreck 123456789012"], ["WP001", "Wreck"]),
    ],
)
def test_names_keep_their_meaning(wanted, given):
    assert unique_names(wanted, 10, "WP") == given


def test_a_leading_letter_a_code_and_a_date():
    data = admconv.fit(admconv.read(CASES / "documents" / "names-and-notes.gpx"))
    names = [point.name for point in data.waypoints]
    assert names == ["A Red Gull", "KL104/PT3", "2025-03-01", "Noon fix-2", "Lock"]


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
