import os
from collections import Counter

import pytest

from admconv import ReadError
from tests.helpers import codes, read
from tests.lists.tables import Layout

TABLES = 5 * int(os.environ.get("ADMCONV_EXAMPLES", "60"))
POSITION_DOUBTS = {"hemisphere-assumed", "notation-assumed", "columns-guessed"}


def outcome(seed):
    layout = Layout(seed)
    text = layout.text()
    try:
        data = read(text)
    except ReadError as error:
        assert error.hint, text
        return "asked"
    doubts = codes(data).keys() & {*POSITION_DOUBTS, "unit-assumed"}
    assert len(data.waypoints) == len(layout.places), text
    for found, place in zip(data.waypoints, layout.places, strict=True):
        assert found.name == place.name, text
        if not doubts & POSITION_DOUBTS:
            expected = pytest.approx((place.latitude, place.longitude), abs=1e-9)
            assert (found.latitude, found.longitude) == expected, text
        if "unit-assumed" not in doubts:
            assert found.depth == pytest.approx(place.depth), text
    return "doubted" if doubts & POSITION_DOUBTS else "right"


def test_a_table_gives_the_right_places_or_names_the_doubt():
    outcomes = Counter(map(outcome, range(TABLES)))
    # One table in eight says nothing of its hemisphere. Doubting them all would be no answer.
    assert outcomes["right"] > 0.8 * TABLES
    assert outcomes["asked"] < 0.02 * TABLES
