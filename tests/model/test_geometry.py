"""Distances, checked against published figures and against PROJ."""

import json
import random
import sys

import pytest

from admconv.model.geometry import distance
from tests.helpers import CASES


def test_a_degree_of_latitude_is_not_sixty_miles(run):
    shown = json.loads(run("inspect", CASES / "documents" / "degree.gpx", "--json").stdout)
    assert round(shown["routes"][0]["distance_nm"], 2) == 59.83


def test_known_lengths():
    # A quarter and a half of the meridian of WGS 84, and a degree of its equator.
    assert distance((0, 0), (90, 0)) == pytest.approx(10_001_965.729, abs=0.002)
    assert distance((0, 0), (0, 180)) == pytest.approx(20_003_931.459, abs=0.002)
    assert distance((0, 179.5), (0, -179.5)) == pytest.approx(111_319.491, abs=0.002)
    assert distance((27.5, -82.9), (27.5, -82.9)) == 0


def test_the_worked_example_of_geoscience_australia():
    flinders_peak = -(37 + 57 / 60 + 3.72030 / 3600), 144 + 25 / 60 + 29.52440 / 3600
    buninyong = -(37 + 39 / 60 + 10.15610 / 3600), 143 + 55 / 60 + 35.38390 / 3600
    assert distance(flinders_peak, buninyong) == pytest.approx(54_972.271, abs=0.002)


def test_only_a_long_leg_needs_geographiclib(monkeypatch):
    monkeypatch.setitem(sys.modules, "geographiclib.geodesic", None)
    assert distance((0, 0), (0, 0.4)) == pytest.approx(0.4 * 111_319.491, abs=0.002)
    with pytest.raises(ImportError):
        distance((0, 0), (0, 0.5))


def awkward_pairs(count):
    """Yield pairs of positions at and near the poles, the date line, each other and antipodes."""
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
