"""No history that a study promises to cover beats its elastic figures, and none of them is padded."""

import pytest

import epure
from tests.design.wave_adversary import Adversary, hammered_plant, verdicts

# In % of the swing.
TOLERANCE = 1


@pytest.mark.parametrize("seed", [2, *(pytest.param(n, marks=pytest.mark.slow) for n in (0, 1, 3, 4, 7, 13))])
def test_the_worst_heads_and_pressures_are_reached_and_never_passed(seed):
    keys = hammered_plant(seed)
    judged, adversary = verdicts(epure.study(keys)), Adversary(keys)
    for aim, worst in adversary.worst().items():
        verdict, own = judged[aim]
        assert verdict["is_elastic"], aim
        assert adversary.excess(worst, aim, verdict) < TOLERANCE, (aim, worst)
        assert adversary.promise.covers(own), (aim, own)
        assert abs(adversary.excess(own, aim, verdict)) < TOLERANCE, (aim, own)
