import json
import random

import pytest

from admconv.model.geometry import distance
from tests.helpers import CASES


def test_a_degree_of_latitude_is_not_sixty_miles(run):
    shown = json.loads(run("inspect", CASES / "documents" / "degree.gpx", "--json").stdout)
    assert round(shown["routes"][0]["distance_nm"], 2) == 59.83


def test_known_lengths():
    assert distance((0, 0), (90, 0)) == pytest.approx(10_001_965.729, abs=0.002)
    assert distance((0, 0), (0, 180)) == pytest.approx(20_003_931.459, abs=0.002)
    assert distance((0, 179.5), (0, -179.5)) == pytest.approx(111_319.491, abs=0.002)
    assert distance((27.5, -82.9), (27.5, -82.9)) == 0


def awkward_pairs(count):
    chance = random.Random(84)

    def nudge():
        return chance.choice([0, 1, -1]) * 10 ** chance.uniform(-9, 0.5)

    for _ in range(count):
        latitude = chance.choice([0, 90, -90, nudge(), chance.uniform(-90, 90)])
        longitude = chance.choice([0, 180, chance.uniform(-180, 180)])
        anywhere = chance.uniform(-90, 90), chance.uniform(-180, 180)
        others = (latitude, longitude), (-latitude, longitude + 180), (latitude, anywhere[1])
        for north, east in (*others, anywhere):
            north, east = min(max(north + nudge(), -90), 90), (east + nudge() + 180) % 360 - 180
            yield (latitude, longitude), (north, east)


def test_distances_are_those_of_proj():
    earth = pytest.importorskip("pyproj").Geod(ellps="WGS84")
    for start, end in awkward_pairs(1000):
        expected = earth.inv(start[1], start[0], end[1], end[0])[2]
        assert distance(start, end) == pytest.approx(expected, abs=0.003), (start, end)
