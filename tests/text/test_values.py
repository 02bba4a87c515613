from datetime import UTC, datetime
from math import isnan

import pytest

from admconv import Options, ReadError, Report
from admconv.text.coordinates import parse_position
from admconv.text.html import plain_text
from admconv.text.pairs import split_position
from admconv.text.quantities import CELSIUS, METRES, QuantityReader
from admconv.text.times import TimeReader


@pytest.mark.parametrize(
    "text",
    [
        *(
            "27.51",
            "+27.51",
            " 27,51 ",
            "27.51°",
            "27.51N",
            "27.51\x1c",
            "n 27.51",
            "N27 30.600",
            "27 30.600N",
        ),
        *("27°30.6′ N", "27°30'36\"N", "27-30.6N", "27-30-36.0N", "27.30.600 N", "27º 30,6’ N"),
        *("27:30:36", "27 30 36 North", "27d30m36s N", "27 deg 30.6 min", "27°30'36''N", "27N30.6"),
        *("2730.600N", "27.30.36.0N", "N 27\u00a030.6", "２７．５１", "27° 30.6'"),
    ],
)
def test_spellings_of_a_latitude(text):
    assert parse_position(text, "0")[0] == 27.51


@pytest.mark.parametrize(
    ("text", "longitude"),
    [
        *[("-0 30.0", -0.5), ("−0°30′", -0.5), ("W0 30", -0.5), ("0 30 w", -0.5), ("0E30", 0.5)],
        *[("-82.75 W", -82.75), ("08245.000W", -82.75), ("-82-45-00", -82.75), ("1e-05", 0.00001)],
        *[("-180.25", 179.75), ("200", -160), ("180", 180), ("360", 0)],
    ],
)
def test_spellings_of_a_longitude(text, longitude):
    assert parse_position("0", text)[1] == longitude


@pytest.mark.parametrize(
    "text",
    [
        *("N27 30.600 W082 45.000", "27°30.6'N, 82°45'W", "W82.75 N27.51", "27.51, -82.75"),
        *("27.51 -82.75", "(27.51,-82.75)", "27,51; -82,75", "27,51 -82,75", "27 30.6 -82 45"),
        *("27.51N/82.75W", "lat: 27.51 lon: -82.75", "lon -82.75, lat 27.51"),
    ],
)
def test_both_in_one_text(text):
    assert parse_position(*split_position(text)) == (27.51, -82.75)


@pytest.mark.parametrize(
    "text", ["27,51", "27 30.6", "N27 30.6", "27 30.6N", "27° 30.6", "27.51", "27 30 36"]
)
def test_one_coordinate_is_not_taken_for_two(text):
    with pytest.raises(ReadError):
        parse_position(*split_position(text))


@pytest.mark.parametrize(
    ("latitude", "longitude", "cause"),
    [
        ("27 75.0N", "0", "60 or more"),
        ("27 30 60.5", "0", "60 or more"),
        ("95", "100", "beyond the pole$"),
        ("-122.4", "37.8", "swapped"),
        ("82 45W", "27 30N", "swapped"),
        ("3043000", "327000", "projected"),
        ("NaN", "0", "cannot be read"),
        ("1", "inf", "cannot be read"),
        ("2_7", "0", "cannot be read"),
        ("27.5 30", "0", "cannot be read"),
        ('27°36"', "0", "cannot be read"),
        ("-27.5N", "0", "disagree"),
        ("27.30.36N", "0", "minutes and seconds, or decimal minutes"),
        ("", "0", "missing"),
    ],
)
def test_bad_positions(latitude, longitude, cause):
    with pytest.raises(ReadError, match=cause):
        parse_position(latitude, longitude)


def read_time(text, order=None, others=()):
    report = Report()
    return TimeReader(report, Options(date_order=order), lambda: [text, *others]).read(
        text
    ), report.notices


@pytest.mark.parametrize(
    "text",
    [
        *("2024-06-02T00:00:00Z", "2024-06-01T17:00:00-07:00", "2024-06-02 00:00:00 +0000"),
        *("2024-06-02T00:00:00.000000000z", "  2024-06-02T00:00:00\n", "2024-06-01T24:00:00Z"),
        *(
            "2024-06-01T23:59:60Z",
            "2024/06/02",
            "2 Jun 2024",
            "June 2nd, 2024 12:00 AM",
            "2-JUN-24",
        ),
        *(
            "Sun, 02 Jun 2024 00:00:00 GMT",
            "20240602T000000Z",
            "2024-06-02T05:30+05:30",
            "1717286400",
        ),
        *(
            "2024/06/02 02:00:00+02",
            "1717286400000",
            "2024.6.2 0:00 UTC",
            "2024-06-01 7:00 pm -0500",
        ),
    ],
)
def test_spellings_of_a_time(text):
    assert read_time(text) == (datetime(2024, 6, 2, tzinfo=UTC).timestamp(), [])


@pytest.mark.parametrize(
    "text",
    [
        "soon",
        "2024-02-30",
        "2024-06-01T25:00:00Z",
        "12:30",
        "2024-06-01 10:00 EST",
        "0001-01-01T00:00+14",
    ],
)
def test_an_unreadable_time_is_a_warning(text):
    seconds, (notice,) = read_time(text)
    assert isnan(seconds)
    assert notice.code == "bad-time"


def test_the_order_of_a_date_is_never_guessed():
    april, march = (datetime(2024, *day, tzinfo=UTC).timestamp() for day in ((4, 3), (3, 4)))
    assert (
        read_time("03/04/2024", "dmy")[0] == read_time("03.04.24", None, ["25.04.24"])[0] == april
    )
    assert (
        read_time("03/04/2024", "mdy")[0] == read_time("3/4/2024", None, ["4/25/2024"])[0] == march
    )
    for others in ([], ["05/05/2024"], ["25/04/2024", "04/25/2024"]):
        with pytest.raises(ReadError, match=r"(?s)ambiguous.*--date-order"):
            read_time("03/04/2024", None, others)


def read_quantity(text, name, report):
    unit = CELSIUS if name == "temperature" else METRES
    return QuantityReader(name, Options(), report, unit=unit).read(text)


@pytest.mark.parametrize(
    ("text", "name", "value"),
    [
        *[("55 ft", "depth", 16.764), ("55'", "depth", 16.764), ("2 fathoms", "depth", 3.6576)],
        *[("12,5", "depth", 12.5), ("1,234.5", "depth", 1234.5), ("1.234,5 m", "depth", 1234.5)],
        *[("0,125", "depth", 0.125), ("68 °F", "temperature", 20), ("−1.5°", "temperature", -1.5)],
    ],
)
def test_quantities(text, name, value):
    assert read_quantity(text, name, Report()) == value


@pytest.mark.parametrize(
    ("text", "warned"),
    [("", 0), ("n/a", 0), ("1.0e25", 0), ("10-15-20", 1), ("3 cubits", 1), ("inf", 1)],
)
def test_what_is_no_quantity(text, warned):
    report = Report()
    assert isnan(read_quantity(text, "depth", report))
    assert len(report.notices) == warned


def test_plain_text():
    html = "<head><title>x</title></head><p>Fish &amp;\n <b>chips</b></p><img src='a'>A<br/>B"
    assert plain_text(html) == "Fish & chips\nA\nB"
    assert plain_text("depth <2 m, <c> stays\nline two") == "depth <2 m, <c> stays\nline two"
