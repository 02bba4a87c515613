"""One generated set of values and shapes gives the same places and notices in every format."""

import random
from datetime import UTC, datetime

import pytest

from admconv import ReadError
from tests import carriers
from tests.carriers import Feature
from tests.helpers import codes, read

FOOT, FATHOM = 0.3048, 1.8288
BALLOONS = [carriers.as_balloon_table, carriers.as_balloon_lines]
OF_SHAPES = [carriers.as_geojson, carriers.as_kml_fields, carriers.as_shapefile, carriers.as_wkt]
OF_POINTS = [
    *OF_SHAPES,
    *BALLOONS,
    carriers.as_csv,
    carriers.as_workbook,
    carriers.as_typed_text,
    carriers.as_json_records,
    carriers.as_gdal_gpx,
]
# These describe a list, and say nothing of its values.
SUMMARY = {"columns", "first-place", "extent"}

# For a number from 2 to 19: a cell, and the metres that it means.
CELLS = {
    "metres": lambda n: (f"{n}.5 m", n + 0.5),
    "decimal comma": lambda n: (f"{n},5 m", n + 0.5),
    "feet": lambda n: (f"{n} ft", n * FOOT),
    "fathoms": lambda n: (f"{n} fathoms", n * FATHOM),
    "bare": lambda n: (f"{n}", n),
    "bare, meant as feet": lambda n: (f"{n}", n * FOOT),
    "drying": lambda n: (f"-{n}.5 m", -n - 0.5),
    "downwards": lambda n: (f"-{n + 20} m", n + 20),
    "shallow, downwards": lambda n: (f"-{n} m", n),
    "range": lambda n: (f"{n}-{n + 9} m", n),
    "range in words": lambda n: (f"{n} to {n + 9} ft", n * FOOT),
    "grouped": lambda n: (f"1,2{n:02}.5 ft", (1200 + n + 0.5) * FOOT),
    "no data": lambda n: ("-9999", None),
    "unknown": lambda n: ("unknown", None),
    "unknown in French": lambda n: ("inconnue", None),
    "empty": lambda n: ("", None),
    "unreadable": lambda n: ("very deep", None),
    "thousands": lambda n: (f"1,2{n:02} ft", None),
}
# The cells that a column is mixed of, and the codes of its notices.
COLUMNS = [
    (["metres", "feet", "fathoms", "decimal comma", "grouped"], set()),
    (["metres", "unknown", "unknown in French", "empty"], set()),
    (["bare"], {"unit-assumed"}),
    (["feet", "bare, meant as feet"], {"unit-assumed"}),
    (["feet", "metres", "bare"], {"unit-assumed"}),
    (["drying"], {"negative-depth"}),
    (["metres", "drying"], {"negative-depth"}),
    (["downwards", "shallow, downwards"], {"negative-depth"}),
    (["downwards", "no data"], {"negative-depth", "no-data-dropped"}),
    (["range", "range in words", "metres"], {"depth-range"}),
    (["metres", "no data"], {"no-data-dropped"}),
    (["metres", "unreadable"], {"bad-number"}),
]


def places_with(kinds, title="Depth", cells=CELLS):
    """Places with every one of these kinds of cell, and the values that they mean."""
    rng = random.Random(" ".join(kinds))
    kinds = [*kinds, *rng.choices(kinds, k=3)]
    rng.shuffle(kinds)
    x, y = rng.choice([-82, 4, 151]), rng.choice([-33, 27, 54])
    features, values = [], []
    for name, kind in zip(
        ["Gull", "Seal", "Bell", "Cod", "Tern", "Skua", "Ling", "Hake"], kinds, strict=False
    ):
        text, value = cells[kind](rng.randrange(2, 20))
        position = [round(x + rng.random(), 4), round(y + rng.random(), 4)]
        features.append(Feature(f"{name} Ledge", "Point", position, {title: text}))
        values.append(value)
    return features, values


def names_and_positions(data):
    return [(point.name, [point.longitude, point.latitude]) for point in data.waypoints]


def named(function):
    return getattr(function, "__name__", "").removeprefix("as_")


@pytest.mark.parametrize("carry", OF_POINTS, ids=named)
def test_depths(carry):
    for kinds, expected in COLUMNS:
        # In typed text, words that are no depth are notes.
        if carry is carriers.as_typed_text and "unreadable" in kinds:
            continue
        features, depths = places_with(kinds)
        data = read(carry(features))
        assert names_and_positions(data) == [(f.name, f.coordinates) for f in features], kinds
        assert [point.depth for point in data.waypoints] == pytest.approx(depths), kinds
        assert codes(data).keys() - SUMMARY == expected, kinds


@pytest.mark.parametrize("carry", OF_POINTS, ids=named)
def test_a_number_that_may_be_a_thousand_is_never_guessed(carry):
    features, _ = places_with(["feet", "thousands"])
    if carry in BALLOONS:
        # The notes keep a balloon's text, so there it is no error.
        data = read(carry(features))
        assert [point.depth for point in data.waypoints] == [None] * len(features)
        assert all(
            f.cells["Depth"] in p.notes for f, p in zip(features, data.waypoints, strict=True)
        )
        assert codes(data).keys() - SUMMARY == {"ambiguous-number"}
        return
    with pytest.raises(ReadError) as caught:
        read(carry(features))
    first = next(at for at, feature in enumerate(features, 1) if "," in feature.cells["Depth"])
    assert caught.value.code == "ambiguous-number"
    assert int(caught.value.place.split()[-1]) in (first, first + 1)


OTHER_CELLS = {
    "celsius": lambda n: (f"{n}.5 °C", n + 0.5),
    "fahrenheit": lambda n: (f"{32 + 9 * (n % 7)} F", 5 * (n % 7)),
    "bare": lambda n: (f"{n}", n),
    "no data": lambda n: ("-999", None),
    "iso": lambda n: (f"2024-07-{n:02}T10:00:00Z", datetime(2024, 7, n, 10, tzinfo=UTC)),
    "day first": lambda n: (f"{n % 9 + 1}/7/2024", datetime(2024, 7, n % 9 + 1, tzinfo=UTC)),
    "plainly day first": lambda n: ("25/7/2024", datetime(2024, 7, 25, tzinfo=UTC)),
    "day number": lambda n: (f"{45473 + n}.5", datetime(2024, 7, n, 12, tzinfo=UTC)),
}


@pytest.mark.parametrize(
    "carry", [c for c in OF_POINTS if c is not carriers.as_typed_text], ids=named
)
@pytest.mark.parametrize(
    ("title", "attribute", "kinds", "expected"),
    [
        ("Temp", "temperature", ["celsius", "fahrenheit", "no data"], {"no-data-dropped"}),
        ("Temp", "temperature", ["bare"], {"unit-assumed"}),
        ("Date", "time", ["iso", "day first", "plainly day first"], set()),
        ("Date", "time", ["day number"], {"day-number"}),
    ],
)
def test_temperatures_and_times(carry, title, attribute, kinds, expected):
    features, values = places_with(kinds, title, OTHER_CELLS)
    data = read(carry(features))
    assert [getattr(point, attribute) for point in data.waypoints] == values
    assert codes(data).keys() - SUMMARY == expected


def box(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


def corners(*rings):
    return {(y, x) for ring in rings for x, y in ring}


def shapes(seed):
    """Each is its type and coordinates, the corners of each line or area, and its codes."""
    rng = random.Random(seed)
    x, y = rng.randrange(-170, 170) + 0.25, rng.randrange(-60, 60) + 0.5
    reach = rng.randrange(1, 9) / 4
    area, other = box(x, y, x + reach, y + 1), box(x + 3, y, x + 4, y + reach)
    hole = box(x + 0.0625, y + 0.25, x + 0.125, y + 0.5)[::-1]
    west, east = box(180 - reach, y, 180, y + 1), box(-180, y, reach - 180, y + 1)
    band = box(-180, y, 180, y + reach)
    thirds = [[east, north] for east in (-90, 0, 90) for north in (y, y + reach)]
    leg = [[x, y], [x + reach, y + 0.25], [x + 2, y - 1]]
    there, on = [[180 - reach, y], [180, y + 0.5]], [[-180, y + 0.5], [reach - 180, y + 1]]
    return [
        ("MultiPolygon", [[area]], [corners(area)], set()),
        (
            "MultiPolygon",
            [[area, hole], [other]],
            [corners(area), corners(other)],
            {"hole-dropped"},
        ),
        ("MultiPolygon", [[west], [east]], [corners(west, east)], set()),
        ("MultiPolygon", [[band]], [corners(band, thirds)], {"corners-added"}),
        ("MultiLineString", [leg], [corners(leg)], set()),
        ("MultiLineString", [there, on], [corners(there, on)], set()),
    ]


def on_the_earth(points):
    """180 and -180 are one meridian."""
    return {(y, abs(x) if abs(x) == 180 else x) for y, x in points}


@pytest.mark.parametrize("carry", [*OF_SHAPES, carriers.as_esri_json], ids=named)
@pytest.mark.parametrize("seed", range(4))
def test_shapes(carry, seed):
    for kind, coordinates, expected, notices in shapes(seed):
        features = [Feature("Zone", kind, coordinates, {"Notes": "Keep out"})]
        data, model = read(carry(features)), read(carriers.as_geojson(features))
        routes = [[(p.latitude, p.longitude) for p in route.points] for route in data.routes]
        found = routes + [boundary.points for boundary in data.boundaries]
        assert list(map(on_the_earth, found)) == list(map(on_the_earth, expected)), coordinates
        assert not data.tracks and not data.waypoints
        assert data.routes == model.routes
        for ours, theirs in zip(data.boundaries, model.boundaries, strict=True):
            assert (ours.name, ours.notes, len(ours.points)) == (
                theirs.name,
                "Keep out",
                len(theirs.points),
            )
        assert codes(data).keys() - SUMMARY - {"metadata-dropped"} == notices, coordinates
