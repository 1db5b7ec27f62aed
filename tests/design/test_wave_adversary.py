"""No history that a study promises to cover beats its elastic figures, and none of them is padded."""

import pytest

import epure
from epure.design.water_hammer import water_hammer_of
from tests.design.network_adversary import History
from tests.design.wave_adversary import Adversary, Match, hammered_plant, verdicts

# In % of the swing: where a margin is ample, and where it is thin.
AMPLE, THIN = 1, 0.3


@pytest.mark.parametrize("seed", [2, *(pytest.param(n, marks=pytest.mark.slow) for n in (0, 1, 4, 13, 204))])
def test_the_worst_heads_and_pressures_are_reached_and_never_passed(seed):
    match = Match(keys := hammered_plant(seed), draws=3000)
    for aim, verdict in verdicts(epure.study(keys)).items():
        own = match.adversary.promise.of_the_study(verdict.case)
        assert verdict.is_elastic and match.adversary.promise.covers(own), (aim, own)
        assert match.miss(aim, verdict).share < AMPLE, (aim, match.worst[aim])
        assert abs(match.miss(aim, verdict, own).share) < AMPLE, (aim, own)


@pytest.mark.sample(1, 3)
@pytest.mark.parametrize(
    ("seed", "aim"),
    [
        (40, "tunnel[1]"),
        (217, "turbine[1].penstock"),
        (21, "turbine[1].penstock"),
        (215, "head_max"),
        (5, "tunnel[1]"),
        (80, "tunnel[1]"),
    ],
)
def test_a_thin_margin_is_searched_until_its_narrowest_peak_is_found(seed, aim):
    """Near a shallow intake, after a prompt reversal, and with penstocks that ring one another."""
    match = Match(hammered_plant(seed), draws=4000 if seed < 200 else 24_000)
    assert match.miss(aim, match.at_its_limit(aim)).share < THIN


def test_a_margin_within_the_grids_error_is_judged_on_the_finest_grid():
    """The usual grid leaves 7 cm more."""
    adversary = Adversary(hammered_plant(216))
    lake, river = (low for low, _ in adversary.promise.levels)
    history = History(
        "rejection then acceptance", "flow", (0, 1, 2), 0.8, (lake, river), (0, 0), (1,) * 3, (143.75,) * 3
    )
    least = -adversary.figure(history, "tunnel[2]")[0]
    case = epure.build_case(adversary.promise.keys_of(history) | {"study": {"min_pressure": least}})
    assert water_hammer_of(case, 400).lines["tunnel[2]"].least.pressure == pytest.approx(least, abs=0.02)
