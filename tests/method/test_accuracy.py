"""The construction against the solver. Gaps are in % of the swing."""

import random
import statistics

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import epure
from epure.case import HISTORICAL
from epure.checking import compare
from tests.plants import JOHNSON, LAYOUTS, TANKS, plant, plants, random_plant, water_imbalance


def gaps(case, **settings):
    check = compare(epure.construct(case, **settings), epure.solve(case))
    extremes = max(abs(gap.percent) for name, gap in check.gaps.items() if name != "line")
    return extremes, abs(check.gaps["line"].percent), check


@pytest.mark.parametrize("name", HISTORICAL)
def test_historical_cases_at_the_articles_steps(name):
    extremes, line, check = gaps(name)
    assert extremes < 0.5
    assert line < 3
    assert abs(check.spill_gap or 0) < 1.5
    assert ["weir still runs" in each for each in check.construction.warnings] == [True] * (
        name == "randens-overflow"
    )


@pytest.mark.parametrize("tank", TANKS)
@pytest.mark.parametrize(
    "layout", ["single", *(pytest.param(each, marks=pytest.mark.slow) for each in LAYOUTS[1:])]
)
@settings(max_examples=3)
@given(st.data())
def test_automatic_steps_on_every_combination(layout, tank, data):
    extremes, line, check = gaps(data.draw(plants(layout, tank)))
    result = check.construction
    assert extremes < 0.1
    assert line < 1
    assert abs(check.spill_gap or 0) < 0.5
    assert water_imbalance(result) < 0.1
    if layout != "single":
        np.testing.assert_allclose(
            result.branch_flows.sum(axis=1), result.flow, atol=1e-9 * np.ptp(result.flow)
        )


def test_automatic_steps_typically_take_under_400_segments():
    kinds = ("plain", "chambers", "table", "throttled")
    lines = [
        epure.construct(random_plant(random.Random(seed), "single", kinds[seed % 4])) for seed in range(24)
    ]
    assert statistics.median(len(line.t) - 1 for line in lines) < 400


@pytest.mark.parametrize(("method", "order"), [("first", 1), ("second", 2)])
@pytest.mark.parametrize("case", ["randens-throttled", "v-tunnel", plant()], ids=["throttled", "v", "plain"])
def test_order_of_convergence(case, method, order):
    steps = [2, 1, 0.5]
    errors = [gaps(case, method=method, dt=dt)[1] for dt in steps]
    assert np.polyfit(np.log(steps), np.log(errors), 1)[0] == pytest.approx(order, abs=0.15)


@pytest.mark.parametrize(
    ("name", "dt"), [("passy", 0.2), ("randens-throttled", 1), ("randens-differential", 0.25)]
)
@pytest.mark.sample(1)
def test_curves_are_fine_enough_for_a_small_step(name, dt):
    assert max(gaps(name, dt=dt)[:2]) < 0.01


def test_a_riser_that_spills_and_drowns():
    extremes, line, check = gaps(JOHNSON)
    assert (extremes < 0.1, line < 1) == (True, True)
    assert check.construction.level.max() > 488, "the main well must rise above the riser's crest"


@pytest.mark.parametrize("case", ["randens-differential", JOHNSON])
@pytest.mark.parametrize("dt", [None, "auto"])
def test_two_wells_level_out_without_chatter(case, dt):
    result = epure.construct(case, dt=dt)

    def crossings(motion):
        drop = motion.riser_level - motion.level
        return np.count_nonzero(np.diff(np.sign(drop[np.abs(drop) > 1e-4])))

    assert crossings(result) == crossings(epure.solve(case))


def test_a_strong_throttle_stays_stable_at_a_long_step():
    """Read at a known point, curve (1) would diverge here: its slope times that of line (2) is 6."""
    extremes, _, _ = gaps(plant(throttle={"head": 400, "at_flow": 30}), dt=10)
    assert extremes < 5


def test_a_narrow_shaft():
    extremes, line, _ = gaps(plant(tank={"sections": [[60, 300], [90, 3], [103, 500]]}))
    assert (extremes < 0.1, line < 1) == (True, True)
