"""Other spellings of the kinds in test_cases."""

import json
import re
import shlex
from pathlib import Path

import pytest

from admconv import ReadError
from tests.helpers import NOON, codes, positions, read

REEF = ("Reef", 27.51, -82.75)
DOUBTS = {
    "hemisphere-assumed",
    "notation-assumed",
    "columns-guessed",
    "datum-assumed",
    "positions-disagree",
}


def first(data):
    point = data.waypoints[0]
    return point.name, point.latitude, point.longitude


@pytest.mark.parametrize(
    "content",
    [
        "Name,LATDD,LONGDD\nReef,27.51,-82.75",
        "Name,DecLat,DecLon\nReef,27.51,-82.75",
        "Name,decimalLatitude,decimalLongitude\nReef,27.51,-82.75",
        "Name,POINT_X,POINT_Y\nReef,-82.75,27.51",
        "Name,Lat_N,Long_W\nReef,27.51,82.75",
        "Name,Lat,Lon\nReef,2.751E+01,-8.275E+01",
        "Name,Lat (- for South),Lon (- for West)\nReef,27.51,-82.75",
        "Name,Lat (S<0),Lon (-ve W)\nReef,27.51,-82.75",
        "Navn;Bredde (N);Lengde (V)\nReef;27,51;82,75",
        "Name,Latitude - North,Longitude - West\nReef,27.51,82.75",
        "Name,Lat1,Lat2,Lat3,Lon1,Lon2,Lon3\nReef,27,30,36,-82,45,0",
        "Name,Lat (DDMMmm),Lon (DDDMMmm)\nReef,273060,-0824500",
        "Name,Lat,Lon,Ativo\nReef,27.51,-82.75,S",
        "Reef Lat 27.51 Long -82.75",
        "Name,DLAT,MLAT,SLAT,DLON,MLON,SLON\nReef,27,30,36,-82,45,0",
        "Name,NLat,WLong\nReef,27.51,82.75",
        "Name,South Bank Lat,South Bank Lon\nReef,27.51,-82.75",
        "Name,Lat,Lon\nReef,27 30·6N,82 45·0W",
        "Name,Lat,Lon,LatDec,LonDec\nReef,27 30.6 N,82 45,27.51,-82.75\nB,27 31 N,82 46,,",
        "| Name | Lat | Lon |\n|:--|--:|---|\n| Reef | 27° 30' 36\" N | 82° 45' 00\" W |",
        "State,City,Lat,Lon\nFlorida,Reef,27.51,-82.75",
        "id,locality,Lat,Lon\nurn:uuid:26E4D9FF-B16F-41A6-BD24,Reef,27.51,-82.75",
        "Name,Posisjon,,2017,2018\nReef,27 30.6N,82 45W,,",
        "Id|Name|Lat|Lon|Notes\n|Reef|27.51|-82.75|",
        "Name,Lats,Longs\nReef,27.51,-82.75",
        "Name,S_LAT,S_LON\nReef,27.51,-82.75",
        "Name,Lat (d m s),Lon (d m s)\nReef,27 30 36,-82 45 00",
        "Name,Lat (south is negative),Lon (west is negative)\nReef,27.51,-82.75",
        "Name,Lat_N,Long_W\nReef,27.51,-82.75",
        "Name,North,West\nReef,27 30.6,82 45",
        "Name,Lat (°N),Lon (°W)\nReef,27.51,82.75",
        "Name,Lat,Lon\n,°N,°W\nReef,27.51,82.75",
        "Naam;Noorderbreedte;Westerlengte\nReef;27,51;82,75",
        "Nom;Lat (N);Long (O)\nReef;27,51;82,75",
        "Name;Nördliche Breite;Westliche Länge\nReef;27,51;82,75",
        "Name,Lat D,Lat M,Lat S,Lon D,Lon M,Lon S\nReef,27,30,36,-82,45,0",
        "Name,LatD,LatM,LonD,LonM\nReef,27,30.6,-82,45",
        "Name,Lat °,Lat ',N/S,Lon °,Lon ',E/W\nReef,27°,30.6',N,82°,45',W",
        "Name,Lat,Lon,Lat Min,Lon Min\nReef,27,-82,30.6,45",
        "Name,Lat,Lon,NS,EW\nReef,27.51,82.75,N,W",
        "Name,Lat,Lon,Hemisphere\nReef,27.51,82.75,NW",
        "Name,Lat,Lon,Hemisphere\nReef,27.51,82.75,West",
        "Name,,Lat,,Lon\nReef,N,27 30.6,W,82 45",
        "Name,Lat,,,Lon,,\nReef,27,N,30.6,82,W,45",
        "Name,Lat,,,Lon,,\nReef,N27,30,600,W082,45,000",
        "Name,Lat,Lon,Found\nReef,27.51,-82.75,N",
        "Name,Region,Lat,Lon\nReef,South,27.51,-82.75",
        "Name,Lat,Lon,Wind\nReef,27.51,-82.75,SW",
        "Name,Lat Deg,Lat Min,Lon Deg,Lon Min,Count\nReef,27,30.6,-82,45,7",
        "Name,Lon,Lat\nReef,27 30.6N,82 45W",
        "Name,Position,,Depth\n,Lat,Lon,m\nReef,27.51,-82.75,3",
        "Name,Position,\nReef,27°30.6'N,82°45'W",
        ",Latitude,,Longitude,\nName,Deg,Min,Deg,Min\nReef,27,30.6,-82,45",
        "Name,Lat (DDMM.mmm),Lon (DDDMM.mmm)\nReef,2730.600,-8245.000",
        "Name,Lat (DDMMSS),Lon (DDMMSS)\nReef,273036,-824500",
        "Name,Lat (DD.MMSS),Lon (DD.MMSS)\nReef,27.3036,-82.45",
        "Name,Lat DMS,Lon DMS\nReef,27.30.36N,82.45.00W",
        "Name,Lat,Lon\nReef,273036N,0824500W",
        "Name,Lat,NS,Lon,EW\nReef,2730.600,N,08245.000,W",
        "Name,Lat,Lon\nReef,27°30'.6N,82°45'.0W",
        "Name,Lat,Lon\nReef,27o30.6' N,82o45.0' W",
        "Name,Lat,Lon\nReef,27Â°30.6'N,82Â°45'W",
        "Name,Lat,Lon\nReef,27-30-36-N,82-45-00-W",
        "Name,Lat,Lon\nReef,27 30.6 Nord,82 45 Ouest",
        "Name,Lat,Lon\nReef,27 30.6N,82 45O\nOther,27 30N,1 30E",
        "Name,Lon/Lat\nReef,-82.75 27.51",
        'Name,Location\nReef,"(27.51, -82.75)"',
        "Name,GPS\nReef,27°30′36″N 82°45′00″W / 27.51°N 82.75°W",
        "Name,geom\nReef,SRID=4326;POINT(-82.75 27.51)",
        "Name,X,Y,Lat,Lon\nReef,327000,3043000,27.51,-82.75",
        "Name,Länge,Breite,Lat,Lon\nReef,120,15,27.51,-82.75",
        "Name,Lat,Lon,Lat DM,Lon DM\nReef,27.51,-82.75,27 30.6,82 45.0",
        "Reef,27,30.6,N,82,45.0,W",
        "Reef,N,27,30,36,W,82,45,0",
        "name lat lon\nReef 27.51 -82.75",
        "# name  lat  lon\nReef  27 30.6N  82 45W",
        "My numbers\n\nReef: N 27° 30.600' W 082° 45.000'",
        "Reef - 27 30.600N, 82 45.000W, good in June\nOther 27 31.000N 82 46.000W",
        "27°30'36\"N 82°45'00\"W Reef",
        "* Reef (27.51N 82.75W)",
        "Reef\nN27 30.600 W82 45.000\n\nOther\nN27 31.000 W82 46.000",
        "Reef  Lat: 27.5100 Long: -82.7500",
        "Reef 27°30,6' N 082°45,0' W\nOther 27°31,6' N 082°46,0' W",
    ],
)
def test_one_place_in_many_spellings(content):
    data = read(content)
    assert (first(data), codes(data).keys() & DOUBTS) == (REEF, set())


def test_a_number_in_a_typed_name_is_no_part_of_the_position():
    data = read("Reef 2 27 30.600N 82 45.000W 40 ft\nBarge N27 30.600 W82 45.000 120 ft long")
    assert [(p.name, p.depth, p.notes) for p in data.waypoints] == [
        ("Reef 2", 12.192, ""),
        ("Barge", None, "120 ft long"),
    ]
    assert positions(data.waypoints) == [REEF[1:]] * 2


@pytest.mark.parametrize(
    ("header", "cells", "depth"),
    [
        ("DEPTH_FT", "10", 3.048),
        ("MaxDepthFeet", "10", 3.048),
        ("Depth (')", "10", 3.048),
        ("Wassertiefe [dm]", "35", 3.5),
        ("Profondeur (pieds)", "10", 3.048),
        ("Syvyys (m)", "3", 3),
        ("Depth", '"10\' 6"""', 3.2004),
        ("Depth", "3 m (10 ft)", 3),
        ("Depth,SOUNDING_TYPE", "10,Feet and tenths", 3.048),
        ("Depth,Quality,Kind", "2,good,Fathoms and tenths", 3.6576),
        ("Length,Units,Depth,Units", "100,m,10,ft", 3.048),
        ("Depth (ft),Depth (m)", "10,3", 3.048),
        ("Depth accuracy (m),Depth (ft)", "1,10", 3.048),
        ("Depth (ft)", "n/a", None),
        ("Depth (ft),Bottom", "10,M", 3.048),
        ("Secchi depth (m),Bottom (m)", "2,18", 18),
    ],
)
def test_depths_and_their_units(header, cells, depth):
    data = read(f"Name,Lat,Lon,{header}\nReef,27.51,-82.75,{cells}")
    assert (data.waypoints[0].depth, "unit-assumed" in codes(data)) == (depth, False)


def test_a_title_may_give_the_unit():
    assert (
        read("Reefs (depths in feet)\nName,Lat,Lon,Depth\nReef,27.5,-82.7,10").waypoints[0].depth
        == 3.048
    )


@pytest.mark.parametrize(
    ("header", "cells", "depth", "code"),
    [
        ("Depth,Length,Units", "10,100,ft", 10, "unit-assumed"),
        ("Depth,Bottom", "10,M", 10, "unit-assumed"),
        ("Thermocline depth (m)", "10", 10, "columns-guessed"),
        ("Depth,Units", "10,", 10, "unit-assumed"),
        ("Depth,Units", "10,cubits", None, "bad-number"),
        ("Depth (m),Units", "10,ft", None, "bad-number"),
        ("Max depth (m),Min depth (m)", "10,4", 4, "columns-guessed"),
        ("Depth (m)", "-99.9", None, "no-data-dropped"),
        ("Depth (m)", "#WERT!", None, "bad-number"),
    ],
)
def test_a_depth_in_doubt(header, cells, depth, code):
    data = read(f"Name,Lat,Lon,{header}\nReef,27.51,-82.75,{cells}")
    assert (data.waypoints[0].depth, codes(data)[code].severity) == (depth, "warning")


@pytest.mark.parametrize(
    ("text", "symbol"),
    [
        ("Wreck - visible", "Shipwreck"),
        ("Épave", "Shipwreck"),
        ("Anchorage", "Anchor"),
        ("Red buoy", "Navaid, Red"),
        ("Cardinal buoy", ""),
        ("Wind farm", ""),
        ("Port hand mark", ""),
        ("Port buoy", ""),
        ("Anchorage prohibited", ""),
    ],
)
def test_a_type_gives_a_symbol(text, symbol):
    assert read(f"Name,Lat,Lon,Type\nReef,27.5,-82.7,{text}").waypoints[0].symbol == symbol


@pytest.mark.parametrize(
    "error",
    [
        "#VALUE!",
        "#WERT!",
        "#¡VALOR!",
        "#N/A",
        "#NV",
        "#DIV/0!",
        "#ARVO!",
        "n/a",
        "NaN",
        "Err:502",
        "TBD",
    ],
)
def test_a_bad_cell_costs_its_row_alone(error):
    data = read(f"Name,Lat,Lon\nA,{error},{error}\nB,52.1,{error}\nC,52.3,4.2")
    assert ([p.name for p in data.waypoints], codes(data)["no-position"].count) == (["C"], 2)


def follow(advice, choice=0):
    return shlex.split(
        re.findall(r"--[a-z-]+(?: (?:[a-z_]+=[\w=,]+|ddm|dms|[NSEW]\b|EPSG:\d+))?", advice)[choice]
    )


@pytest.mark.parametrize(
    ("content", "choice"),
    [
        ("Name,Lat,Lon\nReef,2730.600,-8245.000", 0),
        ("Name,Lat,Lon\nReef,273036,-824500", 0),
        ("Name,Lat,Lon\nReef,27.30.36N,82.45.00W", 0),
        ("Name,Lat,Lon\nReef,27 30.6N,82 45O", 1),
        ("Name,Lat,Lon (O)\nReef,27.51,82.75", 1),
        ("Name,Lat,Lon\nReef,-82.75,27.51\nOther,-122.4,37.8", 0),
        ("Name,geom\nReef,POINT (27.51 -82.75)\nOther,POINT (37.8 -122.4)", 0),
        ("Name,Lat,Lon\nBad,95,-182\nReef,27.51,-82.75", 0),
        ("Name,Lat,Lon\nBad,27,5,-82,7\nReef,27.51,-82.75", 0),
        ("Name,Here,There\nReef,27.51,-82.75", 0),
        ("Name,Lat,Lon\nReef,N2730600,W08245000", 0),
        ("Name,Lat,Lon\nReef,27 30 60 N,82 45 00 W\nOther,27 30 78 N,82 45 00 W", 0),
        ("Name,Here,There\nReef,-82.75,27.51", 1),
        ("Name,Where\nReef,27.51 -82.75", 0),
        ("Name,Lat,Lon\nReef,27 30.6,82 45", 0),
        ("Name,Lat DDM,Lon DDM\nReef,27.306,-82.45", 0),
    ],
)
def test_following_the_advice_gives_the_right_place(content, choice, run):
    Path("list.csv").write_text(content, encoding="utf-8")
    said = run("convert", "list.csv", "out.gpx", "--strict", status=1).stderr
    advice = " ".join(line for line in said.splitlines() if not line.startswith("note:"))
    place = json.loads(run("inspect", "list.csv", "--json", *follow(advice, choice)).stdout)[
        "waypoints"
    ][0]
    assert (place["name"], place["latitude"], place["longitude"]) == REEF


@pytest.mark.parametrize(
    ("content", "code"),
    [
        ("Name,Lat,Lon,Lat DM,Lon DM\nReef,27.51,-82.75,27 31.6,82 45.0", "positions-disagree"),
        ("Name,Lat NAD27,Lon NAD27\nReef,27.51,-82.75", "datum-assumed"),
        ("Name,Lat,Lon (W)\nA,50.5,1.5\nB,50.5,-0.5", "hemisphere-assumed"),
        ("Name,Lat,Min,Lon,Min\nA,50,30,-1,30\nB,50,30,0,30", "hemisphere-assumed"),
        ("Name,Lat,Min,Lon,Min\nA,50,30,-1,30\nB,50,,-1,30", "no-position"),
        ("Name,Lat,Min,Lon,Min\nA,50,30,-1,30\nB,50,#N/A,-1,30", "no-position"),
        ("Name,Lat,NS,Lon,EW\nA,50.5,N,1.5,W\nB,50.5,N,1.6,", "hemisphere-assumed"),
        ("Name,Lat,Lon\nA,27 30 600 N,82 45 000 W\nB,27 30 50 N,82 45 10 W", "notation-assumed"),
        ("Name,Lat,Lon,Alpha,Beta\nReef,27,-82,30.6,45", "columns-guessed"),
        ("Name,Lat,Lon,Kode\nReef,27.5,82.7,W", "columns-guessed"),
        ("Name,Lat,Lon,Cardinal\nKiel S,54.48,10.30,S", "columns-guessed"),
        ('Name,Coordinates\nReef,"[-82.75, 27.51]"', "columns-guessed"),
        ("All positions south and west\nName,Lat,Lon\nBajo,33.5,71.7", "hemisphere-assumed"),
        ("European Datum 1950\nName,Lat,Lon\nTonne,54.5,10.2", "datum-assumed"),
        ("Reef,27,30.6,-82,45.0", "columns-guessed"),
        ("Reef 27.5100 -82.7500", "columns-guessed"),
    ],
)
def test_a_position_in_doubt(content, code):
    assert codes(read(content))[code].severity == "warning"


def test_each_end_of_a_transect_has_its_own_depth():
    content = "Set,BeginLat,BeginLon,BeginDepth (fm),EndLat,EndLon,EndDepth (fm)\nA,51.3,-128.4,10,51.4,-128.5,20"
    assert [(p.name, p.depth) for p in read(content).waypoints] == [
        ("A start", 18.288),
        ("A end", 36.576),
    ]
    (route,) = read(content, rows_as="route").routes
    assert (route.name, positions(route.points)) == ("A", [(51.3, -128.4), (51.4, -128.5)])


def test_a_second_table_is_not_read_by_the_first_ones_header():
    with pytest.raises(ReadError, match="row 3: another table"):
        read("Name,Lat,Lon\nA,54.5,10.2\nName,Lon,Lat\nB,10.3,54.6")


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ("lon_w=3", "no field"),
        ("bait=1", "no field"),
        ("name=Boat", "no column"),
        ("name=9", "no column"),
    ],
)
def test_columns_that_cannot_apply(columns, cause):
    with pytest.raises(ReadError, match=cause):
        read("Name,Lat,Lon\nA,54.5,10.2", columns=columns)


def test_a_field_can_be_turned_off():
    assert (
        read("Name,Lat,Lon,Depth\nA,54.5,10.2,3", columns="depth=none").waypoints[0].depth is None
    )


def test_times_in_an_assumed_zone():
    def times(header, *cells):
        content = "\n".join([f"Name,Lat,Lon,{header}", *(f"A,1,2,{cell}" for cell in cells)])
        return [point.time for point in read(content, assume_timezone="America/New_York").waypoints]

    assert (
        times("Time", "2024-06-01 08:00:00", "2024-06-01T12:00:00Z", "2024-06-01 14:00+02:00")
        == [NOON] * 3
    )
    assert times("Date,Time (UTC)", "2024-06-01,12:00:00") == [NOON]
    assert times('"Date Time, GMT-05:00"', "2024-06-01 07:00") == [NOON]
    assert times("Date (DD/MM/YYYY),Time (EDT)", "01/06/2024,08:00") == [NOON]
    assert (
        times("Dato,Tid", "20240601,800")
        == times("Datum (ÅÅ-MM-DD),Tid", "24-06-01,08:00")
        == [NOON]
    )
    before, after = times("Time", "2024-11-03 01:50", "2024-11-03 01:10")
    assert (after - before).total_seconds() == 20 * 60


def test_rows_as_a_boundary():
    (area,) = read("Lat,Lon\n1,1\n1,2\n2,2\n1,1", rows_as="boundary").boundaries
    assert (area.closed, area.points) == (True, [(1, 1), (1, 2), (2, 2)])


@pytest.mark.parametrize(
    "content", ["Name,Lat,Lon\nA,27.5,82.9-", "Min,Lon,Min,Lat\n21.5,-1,45.1,50"]
)
def test_what_could_be_misread_is_refused(content):
    with pytest.raises(ReadError):
        read(content)


def test_a_row_takes_its_position_from_the_columns_that_have_one():
    both = read("Name,Lat,Lon,Lat DM,Lon DM\nA,1.5,-2.5,1 30N,2 30W\nB,,,2 30N,3 30W\nC,3.5,-4.5,,")
    assert positions(both.waypoints) == [(1.5, -2.5), (2.5, -3.5), (3.5, -4.5)]
    unsigned = read("Name,Lat,Lon,Lat DM,Lon DM\nA,1.5,-2.5,1 30,2 30\nB,,,2 30,3 30")
    assert (positions(unsigned.waypoints), codes(unsigned)["no-position"].count) == (
        [(1.5, -2.5)],
        1,
    )
    mixed = read(
        'name,lat,lon,WKT\nA,2.5,1.5,POINT (1 2)\nB,,,"LINESTRING (1 2,3 4)"\nC,,,POINT (3 4)'
    )
    assert (sorted(positions(mixed.waypoints)), len(mixed.routes)) == ([(2.5, 1.5), (4, 3)], 1)
    assert "property-dropped" not in codes(mixed)


@pytest.mark.parametrize(
    ("words", "depth"),
    [
        ("12 m", 12),
        ("12m, rocky", 12),
        ("rocky, Tiefe 12 m", 12),
        ("barge, 12 m deep", 12),
        ("50 m nördlich der Tonne", None),
        ("65 ft clearance", None),
        ("8M", None),
        ("5 fm 2 ft", None),
    ],
)
def test_a_typed_length_is_a_depth_only_if_it_can_be_nothing_else(words, depth):
    (point,) = read(f"Mark E 27 30.600 N 82 45.000 W {words}").waypoints
    assert (point.name, point.latitude, point.depth) == ("Mark E", 27.51, depth)
    assert depth or point.notes == words
