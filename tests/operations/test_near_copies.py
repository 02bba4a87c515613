from dataclasses import replace
from datetime import timedelta
from itertools import permutations
from random import Random

import pytest

from admconv import Boundary, Route, UserData, Waypoint, diff, fit, merge
from tests.helpers import NOON, codes, make_track


def spots(*points):
    return UserData(waypoints=list(points))


def log(points, start=NOON, **options):
    return UserData(tracks=[make_track("ACTIVE LOG", points, start=start, **options)])


def north(first, count=10):
    return [(first + step / 10_000, -70.0) for step in range(count)]


def test_near_twins_keep_the_shallower_depth_and_name_what_is_lost():
    buoy = Waypoint(26.1, -80.1, "Cove", depth=5.0, notes="Keep off", symbol="Anchor")
    rock = Waypoint(26.10005, -80.1, "Jetty", depth=0.3, symbol="Dock")
    for sources in permutations([spots(buoy), spots(rock)]):
        merged = merge(*sources, within=10)
        assert merged.waypoints == [replace(buoy, depth=0.3)]
        warning = codes(merged)["twins-differ"]
        assert warning.severity == "warning"
        assert all(words in str(warning) for words in ("depth 5 gave way to 0.3", '"Dock"'))


def test_near_twins_that_agree_are_only_noted():
    twins = Waypoint(26.1, -80.1, "A", depth=2.0), Waypoint(26.10005, -80.1, "B", depth=2.0)
    assert list(codes(merge(spots(*twins), within=10))) == ["joined"]


@pytest.mark.parametrize(("latitude", "segments"), [(41.001, 1), (41.02, 2), (41.6, 2)])
def test_a_segment_goes_on_only_where_the_boat_could(latitude, segments):
    later = log(north(latitude), NOON + timedelta(seconds=100))
    (track,) = merge(log(north(41)), later).tracks
    assert len(track.segments) == segments


def test_single_points_are_joined_only_within_reach():
    points = [(41.0, -70.0)], [(41.002, -70.0)], [(41.6, -70.0)]
    track = make_track("Tracker", *points, start=NOON, step=timedelta(minutes=1))
    assert fit(UserData(tracks=[track])).tracks[0].segments == [range(2), range(2, 3)]


def survey(decimals, **timing):
    random = Random(1)
    exact = [(41 + random.random() / 1000, -70 - random.random() / 1000) for _ in range(60)]
    points = [(round(lat, decimals), round(lon, decimals)) for lat, lon in exact]
    places = [Waypoint(*point, "Pot") for point in points[:8]]
    return replace(
        log(points, **timing),
        waypoints=places,
        routes=[Route("Round", places)],
        boundaries=[Boundary("Area", points[:5])],
    )


@pytest.mark.parametrize("timing", [{}, {"start": None}, {"step": timedelta(seconds=0.2)}])
@pytest.mark.parametrize("decimals", [5, 6, 7])
def test_a_rounded_copy_gives_way_to_the_finer(decimals, timing):
    fine, rounded = survey(12, **timing), survey(decimals, **timing)
    assert diff(fine, rounded) == []
    for sources in permutations([fine, rounded, survey(5, **timing)]):
        merged = merge(*sources)
        assert (len(merged.waypoints), len(merged.routes), len(merged.boundaries)) == (8, 1, 1)
        assert [len(track) for track in merged.tracks] == [60]
    assert merge(survey(5, **timing), fine).tracks[0].latitudes == fine.tracks[0].latitudes


@pytest.mark.parametrize(
    "other",
    [
        Waypoint(41.123456, -70.654321, "Rock"),
        Waypoint(41.123457, -70.654321, "Reef"),
        Waypoint(41.1235, -70.6543, "Reef"),
    ],
)
def test_what_is_no_rounded_copy_stays_apart(other):
    reef = Waypoint(41.12345612, -70.65432112, "Reef")
    assert merge(spots(reef), spots(other)).waypoints == [reef, other]


def test_rows_of_one_file_are_not_rounded_copies():
    rows = spots(Waypoint(41.12345612, -70.5, "Reef"), Waypoint(41.123456, -70.5, "Reef"))
    assert merge(rows, rows).waypoints == rows.waypoints


@pytest.mark.parametrize(
    ("later", "is_cut"),
    [("Good holding", False), ("Good holding, but closed", False), ("GOOD HOLDING, BUT CL", True)],
)
def test_notes_shortened_by_hand_are_an_edit(later, is_cut):
    cove = Waypoint(26.1, -80.1, "Cove", notes="Good holding, but closed in 2023")
    merged = merge(spots(cove), spots(replace(cove, notes=later)))
    assert merged.waypoints[0].notes == (cove.notes if is_cut else later)
    assert ("value-replaced" in codes(merged)) != is_cut
