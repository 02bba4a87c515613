import csv
import io

import pytest

import admconv
from admconv import ReadError, UserData, Waypoint
from admconv.base import limits
from tests.helpers import NOON, codes, positions, read, through, write


def table(data, **options):
    content = write(data, "csv", **options)[0]
    assert content.startswith(b"\xef\xbb\xbf")
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))


@pytest.mark.parametrize(
    "content",
    [
        "name,lat,lon\nReef,27.51,-82.75",
        "LONGITUDE\tName\tLatitude\r\n-82.75\tReef\t27.51\r\n",
        "Name;Breite;Länge\nReef;27,51;-82,75\n",
        "sep=;\nName;Lat;Lon\nReef;27,51;-82,75\n",
        "My spots, 2024\n\nName,Lat (DD),Long (DD)\n,,\nReef, 27.51, -82.75\n\n",
        "Name|Position\rReef|N27 30.600 W082 45.000\r",
        'Name,Coordinates\nReef,"27.51, -82.75"',
        "Name,Lat,N/S,Lon,E/W\nReef,27 30.6,N,82 45,W",
        "Name,Lat Deg,Lat Min,Lon Deg,Lon Min\nReef,27,30.6,-82,45",
        "Name,Latitude (N),Longitude (W)\nReef,27.51,82.75",
        "Name,Lat,Lon\n-,deg,deg\nReef,27°30'36\"N,82°45'00\"W",
        "Name,Start Lat,Start Lon\nReef,27.51,-82.75",
        "X,Y,name\n-82.75,27.51,Reef",
        'WKT,name\n"POINT (-82.75 27.51)",Reef',
        "Reef,27.51,-82.75",
        "Reef;27,51;-82,75",
        "My spots\nReef,27.51,-82.75",
        "Name,Here,There\nReef,82 45.0W,27 30.6N",
        "Reef,W82 45.0,N27 30.6",
        "name,lat,lon\nReef,27.51,-82.75,,\nname,lat,lon\n",
    ],
)
def test_lists_that_people_keep(content):
    assert read(content).waypoints == [Waypoint(27.51, -82.75, "Reef")]


def test_it_says_which_columns_it_used_and_when_it_guessed():
    data = read("Spot,Lat,Lon,Bait\nReef,1,2,squid")
    assert '--columns "name=Spot,lat=Lat,lon=Lon"' in codes(data)["columns"].message
    assert "Bait" in codes(data)["property-dropped"].message
    assert "--columns" in codes(read("Reef,27.51,-82.75"))["columns-guessed"].message
    assert positions(read("-122.41,37.81,Reef").waypoints) == [(37.81, -122.41)]


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("Wat,Oost,Noord,Diep\nReef,4,52,10", "name=wat,lat=Noord,lon=Oost,depth_ft=Diep"),
        ("Wat,Oost,Noord,Diep (ft)\nReef,4,52,10", "name=1,lat=3,lon=2,depth=4"),
        ("Reef,4,52,10", "name=1,lat=3,lon=2,depth_ft=4"),
        ("name,lat,lon,depth_ft\nReef,4,52,10", "lat=lon,lon=lat"),
    ],
)
def test_naming_the_columns(content, columns):
    assert read(content, columns=columns).waypoints == [Waypoint(52, 4, "Reef", depth=3.048)]


@pytest.mark.parametrize(
    ("header", "cells", "depth", "warmth"),
    [
        ("Depth (ft),Temp (°F)", "10,50", 3.048, 10),
        ("depth_fathoms,Water temp [C]", "2,9", 3.6576, 9),
        ("Depth in feet,TempF", "10,50", 3.048, 10),
        ("Depth,Temp", "10 ft,50F", 3.048, 10),
        ("Depth (m),Temperature ℉", "0,32", 0, 0),
    ],
)
def test_units(header, cells, depth, warmth):
    data = read(f"lat,lon,{header}\n1,2,{cells}")
    assert (data.waypoints[0].depth, data.waypoints[0].temperature, list(codes(data))) == (
        depth,
        warmth,
        ["columns", "first-place"],
    )


def test_a_depth_with_no_unit():
    assert "--assume-depth-unit" in codes(read("lat,lon,depth\n1,2,10"))["unit-assumed"].message
    assert read("lat,lon,depth\n1,2,10", assume_depth_unit="ft").waypoints[0].depth == 3.048
    assert read("lat,lon,depth\n1,2,10", depth_unit="ft").waypoints[0].depth == 10


def test_dates():
    rows = "name,lat,lon,Date,Time\nA,1,2,01/06/2024,12:00\n"
    assert read(rows + "B,1,2,,\n" * 30_000 + "C,1,2,25/06/2024,").waypoints[0].time == NOON
    assert read(rows, date_order="dmy").waypoints[0].time == NOON
    with pytest.raises(ReadError, match=r"(?s)row 2: .*ambiguous.*--date-order"):
        read(rows)


def test_a_row_of_totals_is_no_place():
    rows = "name,lat,lon\nA,10,20\nB,11,21\n"
    assert [p.name for p in read(rows + "Total,21,41").waypoints] == ["A", "B"]
    assert [p.name for p in read(rows + "Total,12,22").waypoints] == ["A", "B", "Total"]


def test_rows_as_a_line():
    rows = "time,lat,lon\n2024-06-01T12:00Z,1,2\n2024-06-01T12:01Z,3,4"
    assert positions(read(rows).tracks[0]) == positions(
        read(rows, rows_as="route").routes[0].points
    )
    assert len(read(rows, rows_as="waypoints").waypoints) == 2
    from_gdal = read("X,Y,track_fid,track_seg_id\n1,2,0,0\n3,4,0,1\n5,6,1,0")
    assert [len(track.segments) for track in from_gdal.tracks] == [2, 1]
    data = read(
        'wkt,name\n"LINESTRING (1 2,3 4)",L\n"MULTIPOLYGON (((0 0,4 0,4 4,0 0)),((1 1,2 1,2 2,1 1)))",P'
    )
    assert (positions(data.routes[0].points), [len(b.points) for b in data.boundaries]) == (
        [(2, 1), (4, 3)],
        [3, 3],
    )


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("name,lat,lon\n\nA,27 75.0N,82W", "row 3: .*60 or more"),
        ("name,lat,lon\nA,-122.4,37.8", r"(?s)row 2: .*swapped.*--swap-axes"),
        ("name,lat,lon\nA,1,", "no positions.*row 2"),
        ("name,lat,lon\nA,27,51,-82,75", "row 2: it has 5 cells"),
        ('name,lat,lon\n"A,1,2\nB,3,4', "row 2: a quoted cell"),
        ('name,lat,lon,depth\nA,1.5,2.5,"1,234"', "row 2: .*ambiguous"),
        ("name,easting,northing\nA,327000,3043000", "projected"),
        ("A,27 75.0N,82 45.0W\nB,27 30.0N,82 45.0W\nC,27 30.0N,82 45.0W", "row 1: .*60 or more"),
        ("Naam,Hier,Daar\nA,4.8952,52.3702", "--columns"),
        ("item,price,weight\nrope,120.50,3.25", "--columns"),
        ("just,some\nwords,here", r"(?s)no columns of latitude.*Give each place"),
    ],
)
def test_errors(content, cause):
    with pytest.raises(ReadError, match=cause):
        read(content)


def test_a_long_cell_is_told_from_a_misplaced_quote():
    rows = "name,lat,lon\n" + "A,1,2\n" * 200
    long_cell = ("x" * 999 + "\n") * (limits.MAX_TEXT_LENGTH // 1000 + 1)
    for cell, code in ((f'"{long_cell}"', "limit"), ('"A"B', "bad-csv"), ('"A', "bad-csv")):
        with pytest.raises(ReadError, match="row 202") as caught:
            read(f"{rows}{cell},1,2\n")
        assert caught.value.code == code


ROCK = "Rock N50 30.000 W001 54.000"


def depth_and_doubts(content):
    """The first depth and the codes of the notices, or the code of the error."""
    try:
        data = read(content)
    except ReadError as error:
        return error.code
    return data.waypoints[0].depth, codes(data).keys() - {"columns"}


@pytest.mark.parametrize("words", ["{}", "- {}, weed", "weed, depth: {}", "weed, {} deep"])
@pytest.mark.parametrize(
    "depth",
    [
        "-1.5 m",
        "−1.5 m",
        "–1.5 m",
        ".5 m",
        "1,234 ft",
        "1 234 ft",
        "1'234 ft",
        "1,234.5 ft",
        "3-12 m",
        "3 – 12 m",
        "3m-12m",
        "3~12m",
        "90 to 110 ft",
        "entre 30 et 42 m",
        "30 à 42 m",
        "-1.5 to 3 m",
    ],
)
def test_a_typed_depth_is_read_as_its_cell_would_be(words, depth):
    as_cell = f"name;position;depth\nRock;N50 30.000 W001 54.000;{depth}"
    assert depth_and_doubts(f"{ROCK} {words.format(depth)}") == depth_and_doubts(as_cell)


@pytest.mark.parametrize(
    ("words", "depth", "notes"),
    [
        (" - 1.5 m", 1.5, ""),
        (" – 1.5 m", 1.5, ""),
        (" --1.5 m", 1.5, ""),
        ("-1.5 m", 1.5, ""),
        (". 5 m", 5, ""),
        (",-1.5 m", -1.5, ""),
        (" depth -1.5 m at springs", -1.5, "at springs"),
        (" depth: 168", 168, ""),
        (" Tiefe 3-12, Kraut", 3, "Kraut"),
        (" depth: unknown, weed", None, "weed"),
        (" depth: shallow", None, "depth: shallow"),
        (" depth 168 (ft)", None, "depth 168 (ft)"),
        (" depth_ft=168", None, "depth_ft=168"),
        (" depth 2 boats", None, "depth 2 boats"),
        (" height: 168", None, "height: 168"),
        (" 168", None, "168"),
        (" 12 m - 40 ft", 12, "40 ft"),
        (" 12 m - 3 kn", 12, "3 kn"),
        (" 12 m - 5 m north of it", 12, "5 m north of it"),
        (" 3-12 m long", None, "3-12 m long"),
        (" buoy 2 100 m deep", 100, "buoy 2"),
        (" buoy 3 -1.5 m deep", -1.5, "buoy 3"),
    ],
)
def test_where_a_typed_depth_stands(words, depth, notes):
    assert read(ROCK + words).waypoints == [Waypoint(50.5, -1.9, "Rock", notes=notes, depth=depth)]


@pytest.mark.parametrize("name", ["=1+1", "+1", "-5 m", "@x", " =1", "\t1", "'=1", "''-"])
def test_a_spreadsheet_runs_no_name(name):
    data = UserData(waypoints=[Waypoint(-1.5, -2, name, temperature=-1)])
    (row,) = table(data)
    assert (row["name"], row["latitude"], row["temperature_c"]) == (f"'{name}", "-1.5", "-1")
    assert through(data, "csv") == data


def test_other_units_are_named_in_the_header():
    data = UserData(waypoints=[Waypoint(27.51, -0.99999999999, depth=16.764, temperature=20)])
    (row,) = table(data, coordinates="ddm", depth_unit="ft", temperature_unit="f")
    assert [row[name] for name in ("latitude", "longitude", "depth_ft", "temperature_f")] == [
        "N27 30.600",
        "W001 00.000",
        "55",
        "68",
    ]


def test_the_two_yra_lists_agree(samples):
    one, other = (
        admconv.read(samples / "csv" / f"yra_marks_{n}.csv").waypoints for n in ("ddm", "decimal")
    )
    assert [(p.name, p.notes) for p in one] == [(p.name, p.notes) for p in other]
    assert positions(one) == [
        pytest.approx(position, abs=1e-6, rel=0) for position in positions(other)
    ]


def test_other_samples(samples):
    forms = admconv.read(samples / "csv" / "gpsbabel_coordinate_forms.csv")
    assert positions(forms.waypoints) == [(-1.234, -5.678)] * 19
    reef = admconv.read(samples / "csv" / "texas_artificial_reefs.csv").waypoints[0]
    assert (reef.latitude, reef.longitude, reef.depth) == (28.793, -95.348, 16.764)
