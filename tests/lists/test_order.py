"""Our CSV, after a spreadsheet has been at it."""

import csv
import io
import random

import pytest

import admconv
from admconv import UserData
from tests.helpers import CRUISE, codes, make_track, positions, read, write


def rows_of(data):
    return list(csv.reader(io.StringIO(write(data, "csv")[0].decode("utf-8-sig"), newline="")))


def read_rows(rows):
    buffer = io.StringIO()
    csv.writer(buffer).writerows(rows)
    return read(buffer.getvalue())


def test_sorting_by_any_column_changes_nothing():
    data = admconv.read(CRUISE)
    header, *rows = rows_of(data)
    for column in range(len(header)):
        assert read_rows([header, *sorted(rows, key=lambda row: row[column], reverse=True)]) == data


@pytest.mark.parametrize("with_header", [True, False])
def test_stacked_exports_keep_their_tracks_apart(with_header):
    maine = make_track("LOG", [(44, -69), (44.01, -69), (44.02, -69)])
    florida = make_track("LOG", [(26, -80), (26.01, -80)], [(26.02, -80)])
    one, other = (rows_of(UserData(tracks=[track])) for track in (maine, florida))
    assert read_rows(one + other[not with_header :]).tracks == [maine, florida]

    rows = one[1:] + other[1:]
    random.Random(1).shuffle(rows)
    data = read_rows([one[0], *rows])
    assert sorted(data.tracks, key=lambda track: track[0].latitude) == [florida, maine]
    assert codes(data)["rows-reordered"].severity == "warning"


def test_stacked_exports_in_other_units_are_refused():
    data = UserData(tracks=[make_track("LOG", [(44, -69, 10)])])
    with pytest.raises(admconv.ReadError, match="another table"):
        read(write(data, "csv")[0] + write(data, "csv", depth_unit="ft")[0])


@pytest.mark.parametrize("order", ["", "1"])
def test_a_row_that_is_typed_in_or_copied_stays_where_it_was_put(order):
    header, first, *others = rows_of(UserData(tracks=[make_track("T", [(1, 1), (3, 3), (4, 4)])]))
    new = dict(zip(header, first, strict=True)) | {
        "latitude": "2",
        "longitude": "2",
        "order": order,
    }
    (track,) = read_rows([header, first, list(new.values()), *others]).tracks
    assert positions(track) == [(1, 1), (2, 2), (3, 3), (4, 4)]


def test_reading_leaves_the_limit_of_the_csv_module_alone():
    before = csv.field_size_limit()
    assert len(read(f"name,lat,lon\n{'x' * 200_000},1,2").waypoints[0].name) == 200_000
    assert csv.field_size_limit() == before < 200_000


def route_rows():
    points = [admconv.Waypoint(n, n, name) for n, name in enumerate("ABC", 1)]
    header, *rows = rows_of(UserData(routes=[admconv.Route("Home", points)]))
    return header, [dict(zip(header, row, strict=True)) for row in rows]


def read_cells(header, rows):
    return read_rows([header, *([row.get(title, "") for title in header] for row in rows)])


def test_a_bare_row_among_a_routes_points_is_one_of_them():
    header, (a, b, c) = route_rows()
    new = {"name": "New", "latitude": "1.5", "longitude": "1.5"}
    assert [p.name for p in read_cells(header, [a, new, b, c]).routes[0].points] == [
        "A",
        "New",
        "B",
        "C",
    ]
    below = read_cells(header, [a, b, c, new])
    assert (len(below.waypoints), codes(below)["kind-assumed"].severity) == (1, "warning")


def test_a_route_that_is_renamed_in_its_first_row_stays_whole():
    header, (a, b, c) = route_rows()
    (route,) = read_cells(header, [a | {"line_name": "Way home"}, b, c]).routes
    assert (route.name, len(route.points)) == ("Way home", 3)
