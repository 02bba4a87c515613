import sys
from itertools import combinations
from math import cos, radians
from pathlib import Path

import numpy as np
import pytest

import admconv
from admconv import Options, Report, Route, UserData, Waypoint
from admconv.formats.picture.depths import depth_scale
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
