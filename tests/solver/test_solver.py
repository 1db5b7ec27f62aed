import pytest

import epure
from tests.plants import JOHNSON, plant

# From a separate rigid-column integration of the same case files: highest, its time, lowest, its time.
REFERENCE = {
    "passy": (983.427, 167.6, 961.383, 419.0),
    "randens-throttled": (454.750, 0, 442.966, 315.7),
    "randens-overflow": (472.627, 112.3, 451.000, 0),
    "randens-differential": (485.041, 211.4, 456.000, 0),
    "passy-diosaz": (983.504, 167.3, 961.532, 418.9),
    "v-tunnel": (121.430, 74.1, 86.614, 169.9),
    JOHNSON: (493.821, 237.7, 441.637, 684.9),
}


@pytest.mark.parametrize("case", REFERENCE)
def test_reference_extremes(case):
    found, expected = epure.solve(case).extremes, REFERENCE[case]
    assert found[::2] == pytest.approx(expected[::2], abs=0.001)
    assert found[1::2] == pytest.approx(expected[1::2], abs=0.5)


def test_reference_spill_riser_and_branches():
    assert epure.solve("randens-overflow").spilled_volume == pytest.approx(45_246, abs=1)
    assert epure.solve("randens-differential").riser_extremes.max == pytest.approx(507.254, abs=0.001)
    assert epure.solve("passy-diosaz").branch_flows[0] == pytest.approx([25, 5])


def test_a_gap_is_one_length_in_three_measures():
    check = epure.check("passy")
    gap = check.gaps["min"]
    assert gap.metres == pytest.approx(check.construction.extremes.min - 961.383, abs=0.001)
    assert gap.percent == pytest.approx(100 * gap.metres / (983.427 - 961.383), rel=1e-3)
    assert gap.mm == pytest.approx(10 * gap.metres / check.construction.scales["level"])


@pytest.mark.parametrize("settings", [{"dt": 20}, {"method": "first"}])
def test_a_failed_check_names_a_step_that_passes(settings):
    failed = epure.check(epure.construct("passy", **settings))
    assert not failed.passed
    assert epure.check(epure.construct("passy", **settings | {"dt": failed.suggested_dt})).passed


def test_a_check_fails_when_the_line_meets_a_top_that_the_water_does_not():
    top = epure.solve(plant()).extremes.max + 0.05
    check = epure.check(epure.construct(plant(tank={"area": 100, "top": top}), method="first", dt=1))
    assert (check.construction.status, check.solver.status, check.passed) == ("ok", "ok", False)
