"""Our KML after it has been edited in Google Earth."""

import re
from datetime import timedelta

import pytest

from admconv import Boundary, Route, UserData, Waypoint
from tests.formats.test_kml_lists import warned
from tests.helpers import NOON, codes, read, write

ROCK = Waypoint(
    1, 2, "Rock", depth=4.256, temperature=17, proximity=100, symbol="Rocks", time=NOON, city="Rye"
)
ZONE = Boundary("Zone", [(2, 2), (2, 3), (3, 3)], warning_distance=50)


def route(name, start):
    corners = [Waypoint(start + n, 5, f"{name}{n}", depth=n + 0.5) for n in range(3)]
    return Route(name, corners)


def text_of(**data):
    return write(UserData(**data), "kml")[0].decode()


def edited(old, new):
    text = text_of(waypoints=[ROCK], boundaries=[ZONE])
    assert f"&gt;{old}&lt;" in text
    return read(text.replace(f"&gt;{old}&lt;", f"&gt;{new}&lt;", 1))


@pytest.mark.parametrize(
    ("old", "new", "attribute", "value"),
    [
        ("4.26 m", "3 m", "depth", 3),
        ("4.26 m", "10 ft", "depth", 3.048),
        ("4.26 m", "1.234 m", "depth", 1.234),
        ("4.26 m", "2,5 m", "depth", 2.5),
        ("17 °C", "18", "temperature", 18),
        ("100 m", "0.1 nm", "proximity", 185.2),
        ("Rocks", "anchor", "symbol", "Anchor"),
        ("2024-06-01T12:00:00Z", "2024-06-01 13:00", "time", NOON + timedelta(hours=1)),
        ("50 m", "80 m", "warning_distance", 80),
        ("off", "on", "alarm", True),
    ],
)
def test_a_value_edited_in_a_balloon_is_taken(old, new, attribute, value):
    data = edited(old, new)
    item = data.waypoints[0] if hasattr(ROCK, attribute) else data.boundaries[0]
    assert (getattr(item, attribute), warned(data)) == (value, {"balloon-edited"})


@pytest.mark.parametrize(
    ("old", "new"), [("4.26 m", "shallow"), ("4.26 m", "1,234 m"), ("4.26 m", ""), ("Rye", "Deal")]
)
def test_an_edit_that_cannot_be_taken_is_reported(old, new):
    data = edited(old, new)
    assert (data.waypoints, warned(data)) == ([ROCK], {"edit-dropped"})


@pytest.mark.parametrize("radius", ["100.5 m", "300 m"])
def test_a_radius_edited_on_the_circle_is_reported(radius):
    row = "&gt;Radius&lt;/td&gt;&lt;td&gt;"
    data = read(text_of(waypoints=[ROCK]).replace(f"{row}100 m", row + radius))
    assert (data.waypoints, warned(data)) == ([ROCK], {"edit-dropped"})


def test_a_field_edited_in_a_gis_outranks_the_balloon(program):
    with open("ours.kml", "w", encoding="utf-8") as file:
        file.write(text_of(waypoints=[Waypoint(1, 2, "Rock", depth=4.256)]))
    program("ogr2ogr", "-f", "LIBKML", "out.kml", "ours.kml")
    with open("out.kml", encoding="utf-8") as file:
        data = read(file.read().replace(">4.256<", ">9<"))
    assert (data.waypoints[0].depth, warned(data)) == (9, set())
    assert "balloon-outdated" in codes(data)


def test_a_new_icon_is_a_new_symbol():
    text = text_of(waypoints=[ROCK]).replace("caution-ffffff", "sn_fishing")
    assert read(text).waypoints[0].symbol == "Rocks"
    assert read(text.replace("caution.png", "fishing.png")).waypoints[0].symbol == "Fishing Area"


@pytest.mark.parametrize("is_before", [True, False])
@pytest.mark.parametrize(
    ("corners", "names"),
    [
        ("5,1,0 5,2,0 5,3,0", ["A0", "A1", "A2"]),
        ("5,1,0 6,2,0 5,3,0", ["A0", "", "A2"]),
        ("5,1,0 5,2,0 5,3,0 5,4,0", ["A0", "A1", "A2", ""]),
        ("7,1,0 7,2,0 7,3,0", ["", "", ""]),
    ],
)
def test_a_copy_of_a_line_takes_nothing_from_the_original(is_before, corners, names):
    original = route("A", 1)
    text = text_of(routes=[original])
    line = re.search("<Placemark><name>A<.*", text).group()
    copy = line.replace("<name>A<", "<name>Copy<").replace("5,1,0 5,2,0 5,3,0", corners)
    data = read(text.replace(line, copy + line if is_before else line + copy))
    assert (data.routes[is_before], data.warnings) == (original, [])
    assert [point.name for point in data.routes[not is_before].points] == names


def test_two_files_pasted_together_keep_their_own_markers():
    routes = [route("A", 1), route("B", 1), route("C", 20)]
    bodies = [re.search("(?s)<Folder>.*</Folder>", text_of(routes=[r])).group() for r in routes]
    data = read(f"<kml>{''.join(bodies)}</kml>")
    assert (data.routes, data.warnings) == (routes, [])


def test_columns_are_no_edit():
    data = read(text_of(waypoints=[ROCK]), columns="depth=none")
    assert (data.waypoints[0].depth, warned(data)) == (None, {"property-dropped"})
