"""Data and open files as callers have them."""

import codecs
import io
import tempfile
from datetime import date, datetime, timedelta, timezone
from decimal import Decimal
from functools import partial
from math import inf, nan
from pathlib import Path

import pandas as pd
import pytest

import admconv
from admconv import Boundary, Route, Track, TrackPoint, UserData, Waypoint
from tests.helpers import NOON, TEXT_FORMATS, write

FORMATS = ["adm", "kmz", *TEXT_FORMATS]
CORNERS = [(1.0, 2.0), (1.0, 3.0), (2.0, 3.0)]


def sample(number=float, text=str, time=NOON, none=None, no_text=""):
    point = Waypoint(
        number(27.51),
        number(-82),
        text("Reef"),
        notes=no_text,
        symbol=no_text,
        time=time,
        depth=number(4.2),
        temperature=none,
        proximity=none,
    )
    blank = Waypoint(number(1), number(2), no_text, time=none, elevation=none, city=no_text)
    track = Track(
        text("Log"),
        color=no_text,
        latitudes=[number(1.1), number(1.2)],
        longitudes=[number(2), number(2)],
        times=[time, none],
        depths=[none, number(3.3)],
    )
    track.append(TrackPoint(number(1.3), number(2), time=none, depth=none))
    corners = [[number(latitude), number(longitude)] for latitude, longitude in CORNERS]
    return UserData(
        waypoints=[point, blank],
        routes=[Route(no_text, (point, blank), notes=no_text)],
        tracks=[track],
        boundaries=[Boundary(text("Zone"), corners, warning_distance=none, alarm=none)],
    )


@pytest.fixture(autouse=True)
def fixed_clock(scratch_folder, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")


def assert_written_like_plain_values(data):
    before = repr(data)
    for format in FORMATS:
        assert write(data, format) == write(sample(), format)
    assert admconv.to_gpxpy(data).to_xml() == admconv.to_gpxpy(sample()).to_xml()
    assert repr(data) == before


def test_the_plain_sample_is_what_it_seems():
    data = admconv.read(io.BytesIO(write(sample(), "adm")[0]))
    assert [(p.name, p.depth, p.time) for p in data.waypoints] == [
        ("Reef", 4.2, NOON),
        ("", None, None),
    ]
    assert [(p.time, p.depth) for p in data.tracks[0]] == [(NOON, None), (None, 3.3), (None, None)]


@pytest.mark.parametrize("missing", [None, nan, Decimal("NaN")])
def test_missing_values(missing):
    east = NOON.astimezone(timezone(timedelta(hours=-5)))
    number = lambda value: Decimal(str(value))  # noqa: E731
    assert_written_like_plain_values(sample(number, time=east, none=missing, no_text=missing))


@pytest.mark.parametrize(("width", "unit"), [("float64", "s"), ("float32", "ns")])
def test_numpy(width, unit):
    np = pytest.importorskip("numpy")
    time = np.datetime64("2024-06-01T12:00", unit)
    data = sample(getattr(np, width), np.str_, time, np.datetime64("NaT"), np.float32("nan"))
    data.tracks[0].latitudes = np.array([1.1, 1.2, 1.3], width)
    data.tracks[0].segment_starts = np.array([0])
    data.waypoints[0].longitude = np.int64(-82)
    data.boundaries[0].points, data.boundaries[0].closed = np.array(CORNERS), np.True_
    assert_written_like_plain_values(data)


def test_pandas():
    time = pd.Timestamp("2024-06-01 14:00:00.000000001+02:00")
    for missing in (pd.NA, pd.NaT):
        data = sample(time=time, none=missing, no_text=missing)
        data.tracks[0] = Track(
            "Log",
            latitudes=pd.Series([1.1, 1.2, 1.3], index=[7, 8, 9], dtype="float32"),
            longitudes=pd.Series([2, 2, 2]),
            times=pd.Series([time, pd.NaT, pd.NaT]),
            depths=pd.Series([None, 3.3, None], dtype="Float32"),
        )
        assert_written_like_plain_values(data)


@pytest.mark.parametrize(
    ("kind", "attribute", "value"),
    [
        ("waypoints", "latitude", None),
        ("waypoints", "latitude", "27.5"),
        ("waypoints", "longitude", 10**400),
        ("waypoints", "depth", inf),
        ("waypoints", "depth", True),
        ("waypoints", "depth", 1j),
        ("waypoints", "depth", [1.0]),
        ("waypoints", "name", b"Reef"),
        ("waypoints", "symbol", 18),
        ("waypoints", "time", "2024-06-01"),
        ("waypoints", "time", date(2024, 6, 1)),
        ("waypoints", "time", datetime.min.replace(tzinfo=timezone(timedelta(hours=1)))),
        ("waypoints", "time", datetime.max),  # noqa: DTZ901
        ("waypoints", "alarm_only", "no"),
        ("routes", "points", [(1, 2)]),
        ("routes", "points", 5),
        ("routes", "color", (255, 0, 0)),
        ("tracks", "times", [1.7e18] * 3),
        ("tracks", "depths", ["1", "2", "3"]),
        ("tracks", "depths", [1.0]),
        ("tracks", "segment_starts", [0.5]),
        ("boundaries", "points", [(1, 2, 3)]),
        ("boundaries", "points", [(1, nan)]),
    ],
    ids=lambda value: str(value)[:20],
)
def test_anything_else_is_a_write_error(kind, attribute, value):
    data = sample()
    setattr(getattr(data, kind)[0], attribute, value)
    for attempt in (partial(admconv.write, target="a.csv"), admconv.to_gpxpy):
        with pytest.raises(admconv.WriteError):
            attempt(data)
    assert list(Path().iterdir()) == []


@pytest.mark.parametrize("data", [None, [Waypoint(1, 2)], UserData(tracks=[Route()])])
def test_what_is_not_user_data(data):
    with pytest.raises(admconv.WriteError, match="stands where"):
        admconv.write(data, "a.gpx")


WORDY = UserData(waypoints=[Waypoint(1, 2, "Café Риф", notes="one\ntwo")])


@pytest.mark.parametrize("format", TEXT_FORMATS)
@pytest.mark.parametrize(
    "opener",
    [
        partial(open, "out", "w", encoding="cp1252", newline="\r\n"),
        partial(open, "out", "w", encoding="utf-16"),
        partial(open, "out", "w", encoding="utf-8-sig", newline="\r"),
        lambda: codecs.getwriter("cp1252")(io.FileIO("out", "w")),
    ],
)
def test_a_text_file_gets_the_formats_own_bytes(opener, format):
    with opener() as file:
        admconv.write(WORDY, file, format=format)
    assert Path("out").read_bytes() == write(WORDY, format)[0]


def test_text_with_no_bytes_beneath_it():
    text = io.StringIO(newline="\r\n")
    admconv.write(WORDY, text, format="csv")
    assert "\r\r" not in text.getvalue() and text.getvalue().endswith("\r\n")
    with (
        tempfile.SpooledTemporaryFile(mode="w", encoding="ascii") as file,
        pytest.raises(admconv.WriteError, match="binary mode"),
    ):
        admconv.write(WORDY, file, format="gpx")


def test_files_that_cannot_be_used():
    Path("a.gpx").write_bytes(write(WORDY, "gpx")[0])
    closed = io.BytesIO()
    closed.close()
    with open("a.gpx", encoding="ascii") as for_reading:
        for target in (closed, for_reading, None, "a\0b"):
            with pytest.raises(admconv.WriteError):
                admconv.write(WORDY, target, format="gpx")
        for source in (closed, for_reading, None):
            with pytest.raises(admconv.ReadError):
                admconv.read(source)
