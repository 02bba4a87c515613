"""The quick way through a regular text gives what the rules of CSV give."""

import csv
import io

from hypothesis import given
from hypothesis import strategies as st

from admconv.formats.csv.table import plain_batches
from tests.helpers import codes, read

CELLS = st.sampled_from(["1.5", "a b", "", " x", '"q"', '"a,b"', '"', '""', "\r", "\n", "1,2"])
ROWS = st.lists(st.lists(st.one_of(st.just("7"), CELLS), min_size=2, max_size=2), max_size=5)


@given(ROWS, st.sampled_from(["\n", "\r\n"]), st.integers(1, 40))
def test_the_same_rows_as_the_csv_module(rows, newline, size):
    text = newline.join(",".join(row) for row in [["a", "b"], *rows])
    expected = list(enumerate(csv.reader(io.StringIO(text, newline=""), skipinitialspace=True), 1))
    found = []
    for batch in plain_batches(
        (text[at : at + size] for at in range(0, len(text), size)), ",", 1, 2
    ):
        if batch is None:
            expected = expected[: len(found) + 1]
            break
        found += [(number, batch.row(row)) for row, number in enumerate(batch.numbers)]
    assert found == expected[1:]


def test_a_long_list_that_turns_irregular_loses_no_row():
    rows = [f'"W{n}",27.{n:05},-82.5' for n in range(30_000)]
    rows[25_000] = '"two\nlines",27.25,-82.5'
    rows[26_000] = "none,,"
    data = read("\n".join(["name,lat,lon", *rows]))
    assert (len(data.waypoints), data.waypoints[-1].name) == (29_999, "W29999")
    assert codes(data)["no-position"].details[0].startswith("row 26002")
