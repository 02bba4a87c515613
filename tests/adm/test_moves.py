"""A place may be taken from any list of any file, and put into any other."""

from dataclasses import replace

import pytest

import admconv
from admconv import Route, UserData
from admconv.adm.writing import encode
from tests import adm_bytes as b
from tests.adm.test_writing import rows, unusual_subfiles
from tests.helpers import read, through, write

CYRILLIC = "Риф"


def from_chart(name):
    """A route point as a plotter stores one that was picked from its chart."""
    return b.place("", 7, 8, f0=1, f40=name.encode(), f43=b"\x12\0", f63=1)


def source():
    subfiles = unusual_subfiles()
    points = [from_chart(CYRILLIC), from_chart("Pier")]
    subfiles["RTE"] = b.routes([({200: "R"}, points)], point=[*b.ROUTE_POINT, (43, 2)])
    return read(b.image(subfiles))


def all_places(data):
    return [*data.waypoints, *(point for route in data.routes for point in route.points)]


def as_waypoint(data, point):
    data.waypoints.append(replace(point, alarm_only=False))


def with_alarm(data, point):
    data.waypoints.append(replace(point, alarm_only=False, proximity=30.0))


def as_lone_alarm(data, point):
    data.waypoints.append(replace(point, alarm_only=True, proximity=30.0))


def into_route(data, point):
    data.routes.append(Route("New", [point]))


@pytest.mark.parametrize("put", [as_waypoint, with_alarm, as_lone_alarm, into_route])
@pytest.mark.parametrize("host", ["same", "other", "new"])
def test_every_place_can_go_into_every_list(put, host):
    for index in range(len(all_places(source()))):
        own = source()
        data = {"same": own, "other": read(b.awkward()), "new": UserData()}[host]
        point = all_places(own)[index]
        if host == "same":
            own.waypoints = [other for other in own.waypoints if other is not point]
        put(data, point)
        name = point.name if host == "same" else point.name.replace(CYRILLIC, "Rif")
        result = through(data, "adm")
        if put is into_route:
            found = result.routes[-1].points
        else:
            found = [p for p in result.waypoints if p.alarm_only == (put is as_lone_alarm)]
        assert (name, point.latitude) in [(p.name, p.latitude) for p in found]
        assert len(all_places(result)) == len(all_places(data))


def test_a_point_from_the_chart_becomes_a_plain_waypoint():
    data = source()
    data.waypoints.append(data.routes[0].points[0])
    waypoint, route_point = rows(data, "WPT")[-1], rows(data, "RTE")[1]
    assert (waypoint[0], waypoint[20].rstrip(b"\0")) == (b"\0", CYRILLIC.encode())
    assert (route_point[0], route_point[63]) == (b"\0", b"\0")


def test_what_a_moved_point_leaves_behind_is_reported():
    data = source()
    data.waypoints.append(data.routes[0].points[1])
    assert write(data, "adm")[1] == {}
    del data.routes[0].points[1]
    assert write(data, "adm")[1]["bookkeeping-dropped"].count == 1


def test_a_text_may_move_to_another_field():
    data = source()
    data.waypoints[1].notes = data.waypoints[1].name
    image, notices = write(data, "adm")
    point = read(image).waypoints[1]
    assert (point.name, point.notes, notices["transliterated"].count) == (CYRILLIC, "Rif", 1)


def test_a_real_route_point_becomes_a_waypoint(plotter):
    data = admconv.read(plotter)
    data.tracks = []
    data.waypoints.append(data.routes[0].points[1])
    assert rows(data, "WPT")[-1][20] == b"Playboy Marine"
    assert through(data, "adm") == data


@pytest.mark.parametrize("kind", ["place_records", "route_point_records"])
@pytest.mark.parametrize(
    "change",
    [{"latitude": 1.000001}, {"name": "B"}, {"depth": 2.0}, {"depth": None}, {"notes": ""}],
)
def test_a_place_that_does_not_read_back_is_never_written(kind, change, monkeypatch):
    honest = getattr(encode, kind)
    monkeypatch.setattr(
        encode, kind, lambda points, *rest: honest([replace(p, **change) for p in points], *rest)
    )
    point = admconv.Waypoint(1, 1, "A", depth=1.0, notes="n")
    with pytest.raises(admconv.WriteError, match="did not read back"):
        write(UserData(waypoints=[point], routes=[Route("R", [point])]), "adm")
