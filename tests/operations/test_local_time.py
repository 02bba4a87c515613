import json
from datetime import UTC, date, datetime, timedelta

import pytest

import admconv
from admconv import UserData
from tests import adm_bytes as b
from tests.helpers import make_track, read

NEW_YORK = "America/New_York"
HOUR = timedelta(hours=1)


def utc(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


@pytest.fixture(scope="module")
def hourly():
    """A point at every full hour, from before 2024 until after it."""
    log = make_track("Log", [(1, 1)] * 9000, start=utc("2023-12-30"), step=HOUR)
    return UserData(tracks=[log])


@pytest.mark.parametrize(
    ("moment", "zone", "first", "hours"),
    [
        ("2024-06-01", NEW_YORK, "2024-06-01T04", 24),
        (date(2024, 6, 1), "+12", "2024-05-31T12", 24),
        ("2024-03-10", NEW_YORK, "2024-03-10T05", 23),
        ("3-Nov-2024", NEW_YORK, "2024-11-03T04", 25),
        # Here the clocks skip midnight, and show the last hour of a day twice.
        ("2024-09-08", "America/Santiago", "2024-09-08T04", 23),
        ("2024-04-06", "America/Santiago", "2024-04-06T03", 25),
        ("2024-02", None, "2024-02-01T00", 29 * 24),
        ("2024/12", None, "2024-12-01T00", 31 * 24),
        ("Nov 2024", NEW_YORK, "2024-11-01T04", 30 * 24 + 1),
        ("6/2024", None, "2024-06-01T00", 30 * 24),
        ("2024", NEW_YORK, "2024-01-01T05", 366 * 24),
        ("2024-06-01 15:00", NEW_YORK, "2024-06-01T19", 1),
        ("1-Jun-2024 3pm", NEW_YORK, "2024-06-01T19", 1),
        ("2024-11-03T01:00", NEW_YORK, "2024-11-03T05", 2),
        ("2024-06-01T15:00Z", NEW_YORK, "2024-06-01T15", 1),
        ("2024-06-01 15:00 -0700", NEW_YORK, "2024-06-01T22", 1),
        ("1717254000", NEW_YORK, "2024-06-01T15", 1),
        (utc("2024-06-01T15"), NEW_YORK, "2024-06-01T15", 1),
        (utc("2024-06-01T15").replace(tzinfo=None), NEW_YORK, "2024-06-01T19", 1),
    ],
)
def test_periods(hourly, moment, zone, first, hours):
    (track,) = admconv.select(hourly, since=moment, until=moment, timezone=zone).tracks
    assert (track[0].time, len(track)) == (utc(first), hours)


@pytest.fixture
def evenings():
    """Three outings, each of which starts at 21:00 in New York."""
    log = make_track("Log", *[[(1, 1), (1, 1.1)]] * 3, start=utc("2024-06-02T01"), step=12 * HOUR)
    admconv.write(UserData(tracks=[log]), "log.gpx")
    return "log.gpx"


@pytest.mark.parametrize("options", [["--since", "2024-13"], ["--timezone", "Mars/Olympus"]])
def test_wrong_usage(run, evenings, options):
    assert options[1] in run("inspect", evenings, *options, status=2).stderr


def test_tables_are_local_and_json_is_not(run, evenings):
    shown = run("inspect", evenings, "--segments", "--points", "--timezone", NEW_YORK).stdout
    assert shown.count("2024-06-01  21:00:00") == 2
    assert NEW_YORK in shown and "UTC" not in shown
    assert "UTC" in run("inspect", evenings, "--segments").stdout
    described = json.loads(run("inspect", evenings, "--json", "--timezone", NEW_YORK).stdout)
    assert described["tracks"][0]["start"] == "2024-06-02T01:00:00Z"


@pytest.mark.parametrize(
    ("glob", "days"), [("log", "123"), ("Log 2024-06-02", "2"), ("*-0[13]", "13"), ("x", "")]
)
def test_a_name_selects_a_log_or_its_outings(run, evenings, glob, days):
    options = "--split-segments", "--timezone", NEW_YORK, "--name", glob
    tracks = read(run("convert", evenings, "-", "--to", "gpx", *options).stdout_bytes).tracks
    assert [track.name for track in tracks] == [f"Log 2024-06-0{day}" for day in days]
    assert all(track[0].time.hour == 1 for track in tracks)


def test_splitting_twice_changes_nothing(evenings):
    data = admconv.read(evenings)
    data.tracks += [data.tracks[0], make_track("Plan", [(1, 1)], [(2, 2)])]
    once = admconv.split_segments(data, timezone=NEW_YORK)
    assert [track.name for track in once.tracks][2:4] == ["Log 2024-06-03", "Log 2024-06-01 (2)"]
    assert admconv.split_segments(once, timezone=NEW_YORK) == once


def test_outings_of_the_active_log_are_saved_tracks(run):
    points = [point | {504: int(n % 3 == 0)} for n, point in enumerate(b.log(6))]
    source = b.tracks([({300: "ACTIVE LOG", 302: 2}, points)])

    def kinds(*options):
        image = run("convert", "-", "-", "--to", "adm", *options, input=source).stdout_bytes
        return [r[302][0] for r in b.records_of(b.subfiles_of(image)["TRK"]) if 302 in r]

    assert (kinds(), kinds("--split-segments")) == ([2], [1, 1])
