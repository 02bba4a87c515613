from functools import partial

import pytest

import admconv
from admconv import AdmconvError, fit, merge, select, simplify, split_segments
from tests.helpers import CRUISE

STEPS = [merge, fit, select, split_segments, partial(simplify, metres=0)]


@pytest.mark.parametrize("step", STEPS)
def test_a_result_shares_nothing_with_its_argument(step):
    data = admconv.read(CRUISE)
    result = step(data)
    result.tracks[0].depths[0] = 999
    result.tracks[0].segment_starts.append(1)
    result.tracks[0].append(result.tracks[0][0])
    result.waypoints.pop().name = "Changed"
    assert data == admconv.read(CRUISE)


@pytest.mark.parametrize("step", STEPS)
@pytest.mark.parametrize(
    ("wrong", "words"), [("a.adm", "read"), (CRUISE, "read"), ([], "sources"), (None, "UserData")]
)
def test_what_is_no_data_is_a_plain_error(step, wrong, words):
    with pytest.raises(AdmconvError, match=words):
        step(wrong)
