from collections import Counter

import pytest

from tests.mutation import BY_GPSBABEL, READERS, SLOW, attempt, inputs


@pytest.mark.parametrize("reader", READERS)
def test_a_damaged_file_is_read_or_refused(reader, program):
    if reader in BY_GPSBABEL:
        program("gpsbabel", "-V")
    results = Counter(attempt(*case) for case in inputs(reader, 400, seed=0))
    least = 1 if reader in SLOW else 20
    assert results["read"] >= least and results["refused"] >= least
