import sys
from datetime import UTC, datetime, timedelta
from itertools import combinations
from math import cos, radians
from pathlib import Path

import numpy as np
import pytest

import admconv
from admconv import Options, Report, Route, UserData, Waypoint
from admconv.formats.picture.depths import depth_scale
from admconv.formats.picture.marks import mark_for
from admconv.formats.picture.sheet import draw_sheet
from admconv.text.quantities import METRES
from tests import adm_bytes as b
from tests.helpers import CRUISE, make_track, read, write


def chart(data):
    return draw_sheet(data, Options(), Report()).axes[0]


def leg_widths(axes):
    steps = [np.diff(line.get_xdata()) for line in axes.lines if line.get_linestyle() != "None"]
    return [abs(step) for step in np.concatenate(steps) if not np.isnan(step)]


@pytest.mark.parametrize(
    ("kind", "start"), [("png", b"\x89PNG"), ("SVG", b"<?xml"), ("pdf", b"%PDF")]
)
def test_one_command_makes_a_picture(kind, start, run):
    run("convert", CRUISE, f"trip.{kind}")
    assert Path(f"trip.{kind}").read_bytes().startswith(start)


def test_text_on_the_sheet():
    data = admconv.read(CRUISE)
    data.waypoints[0].name = "$\\bad{$ <b> \x1b 海"
    svg = write(data, "svg", depth_unit="ft")[0].decode()
    for text in (
        "$\\bad{$ &lt;b&gt; Hai",
        "44°06′N",
        "2 nautical miles",
        "Depth (ft)",
        "Water (°C)",
        "Heron Cove",
    ):
        assert f">{text}<" in svg


def test_proportions_and_scale_bar_are_true():
    side = 0.1 / cos(radians(60))
    axes = chart(UserData(routes=[Route("", [Waypoint(59.95, 10), Waypoint(60.05, 10 + side)])]))
    width, height = np.ptp(axes.transData.transform(axes.lines[-1].get_xydata()), axis=0)
    assert width == pytest.approx(height, rel=0.002)
    miles = float(axes.texts[0].get_text().split()[0])
    assert 2 * axes.patches[0].get_window_extent().width == pytest.approx(
        height * miles / 6, rel=0.005
    )


def test_no_line_crosses_a_gap_or_circles_the_world():
    track = make_track("T", [(0, 179.9, 5), (0, -179.9, 5)], [(0.1, -179.6, 9), (0.1, -179.5, 9)])
    axes = chart(UserData(tracks=[track]))
    assert sorted(leg_widths(axes)) == pytest.approx([0.1, 0.2])
    assert np.ptp(axes.get_xlim()) < 1


def test_a_few_deep_readings_do_not_flatten_the_scale():
    track = make_track("T", [(0, 0, 2 + n % 10) for n in range(200)] + [(0, 0, 3000)] * 3)
    breaks = depth_scale([track], METRES).breaks
    assert len(breaks) >= 6 and max(breaks) < 12


def test_labels_do_not_pile_up():
    points = [Waypoint(n % 20 / 1000, n // 20 / 1000, f"Crowded mark {n}") for n in range(200)]
    boxes = [text.get_window_extent() for text in chart(UserData(waypoints=points)).texts]
    assert 20 < len(boxes) < 200
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_a_crowd_still_gets_some_names():
    points = [Waypoint(n % 60 / 100, n // 60 / 100, f"Mark {n}") for n in range(3600)]
    assert 20 < len(chart(UserData(waypoints=points)).texts) < 200


def test_the_sheet_takes_the_shape_of_its_data():
    def shape(*corners):
        box = chart(UserData(waypoints=[Waypoint(*corner) for corner in corners])).bbox
        return box.width / box.height

    assert shape((47.5, 7.6), (50.3, 7.6)) < 0.6
    assert shape((50.5, -5), (50.7, 1)) > 2.4


@pytest.mark.parametrize(
    ("zone", "hours", "heading"),
    [
        (None, 2, "2024-11-03, 03:00 to 05:00 UTC"),
        ("America/Los_Angeles", 2, "2024-11-02, 20:00 to 22:00 PDT"),
        ("America/New_York", 9, "2024-11-02 to 2024-11-03 EDT/EST"),
        ("+05:30", 2, "2024-11-03, 08:30 to 10:30 UTC+05:30"),
    ],
)
def test_the_heading_follows_the_time_zone(zone, hours, heading):
    start = datetime(2024, 11, 3, 3, tzinfo=UTC)
    track = make_track("T", [(50, -2), (51, 1)], start=start, step=timedelta(hours=hours))
    figure = draw_sheet(UserData(tracks=[track]), Options(timezone=zone), Report())
    assert heading in [text.get_text().split(" · ")[0] for text in figure.texts]


@pytest.mark.parametrize(
    ("mark", "symbols"),
    [
        ("Hazard", ["Rocks", "shipwreck", "Hazard-Wreck1", "Anchor Prohibited", "Symbol 166"]),
        ("Anchorage", ["Anchor", "Recommended Anchor", "anchorage"]),
        ("Buoy or beacon", ["Navaid, Red/White", "Buoy, White", "green buoy", "Light"]),
        ("Fishing", ["Fishing Area 7", "Fish Attractor", "fish", "Weed Bed"]),
        ("Waypoint", [None, "", "Flag, Blue", "Wrecker", "Custom 3", "no such thing"]),
    ],
)
def test_a_symbol_gets_the_mark_of_its_meaning(mark, symbols):
    assert {mark_for(symbol).name for symbol in symbols} == {mark}


def test_each_kind_of_mark_has_its_own_shape_and_key():
    symbols = ["Flag", "Anchor", "Navaid, Red", "Fishing Area", "Rocks"]
    points = [Waypoint(50, n, symbol=symbol) for n, symbol in enumerate(symbols)]
    axes = chart(UserData(waypoints=points))
    topmost = {line.get_xdata()[0]: line.get_marker() for line in axes.lines}
    assert len({shape.vertices.tobytes() for shape in topmost.values()}) == 5
    keys = [text.get_text() for text in axes.figure.legends[0].texts]
    assert keys == ["Waypoint", "Anchorage", "Buoy or beacon", "Fishing", "Hazard"]


@pytest.mark.parametrize("side", [1, -1])
def test_what_a_pole_cuts_off_is_told(side):
    points = [Waypoint(side * 78, 15), Waypoint(side * 86, 30), Waypoint(side * 90, 0)]
    svg, notices = write(UserData(waypoints=points), "svg")
    assert b"The projection cuts off 1 position near the pole." in svg
    assert (notices["near-pole"].severity, notices["near-pole"].count) == ("warning", 1)
    assert write(UserData(waypoints=points[:2]), "svg")[1]["near-pole"].severity == "info"


def test_far_waypoints_get_their_own_panel(plotter):
    main, far, *_ = draw_sheet(admconv.read(plotter), Options(), Report()).axes
    assert np.ptp(main.get_xlim()) < 2
    assert "PORT TOWNS" in [text.get_text() for text in far.texts]


@pytest.mark.parametrize(
    "data", [UserData(), UserData(waypoints=[Waypoint(90, 180)]), read(b.awkward())]
)
def test_odd_data_still_makes_a_picture(data):
    assert b"Not for navigation" in write(data, "svg")[0]


def test_without_matplotlib_the_error_gives_the_install_command(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert 'pip install ".[plot]"' in run("convert", CRUISE, "trip.png", status=1).stderr
    assert not list(Path().iterdir())
