from collections import Counter

import pytest

from tests.mutation import READERS, attempt, inputs


@pytest.mark.parametrize("reader", READERS)
def test_a_damaged_file_is_read_or_refused(reader):
    results = Counter(attempt(*case) for case in inputs(reader, 400, seed=0))
    assert results["read"] > 20 and results["refused"] > 20
