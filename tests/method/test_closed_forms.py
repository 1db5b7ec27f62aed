import math
import random

import numpy as np
import pytest
from scipy.optimize import brentq

import epure
from tests.plants import LAYOUTS, TANKS, G, plant, random_plant, tunnel

L, f, F, Q = 5000, 12, 100, 30
AMPLITUDE, PERIOD = Q * math.sqrt(L / (G * f * F)), 2 * math.pi * math.sqrt(L * F / (G * f))


def two_intakes(first, second, **changes):
    return plant(reservoir=None, branch=[{"level": 100} | first, {"level": 100} | second], **changes)


@pytest.mark.parametrize(
    "work_out", [lambda case: epure.construct(case, dt=0.5), epure.solve], ids=["drawn", "solved"]
)
class TestBothOpinions:
    def test_frictionless_amplitude_and_period(self, work_out):
        result = work_out(plant(tunnel=tunnel(0)))
        assert (result.extremes.max - 100, 100 - result.extremes.min) == pytest.approx(
            [AMPLITUDE] * 2, rel=1e-4
        )
        assert result.period == pytest.approx(PERIOD, abs=0.5)

    def test_upsurge_after_a_sudden_closure_with_friction(self, work_out):
        """1 − m z = exp(−m (z + h)), with m = 2 g F h f / (L Q²)."""
        h = 6
        m = 2 * G * F * h * f / (L * Q**2)
        exact = brentq(lambda z: 1 - m * z - math.exp(-m * (z + h)), 0, 1 / m)
        assert work_out(plant()).extremes.max - 100 == pytest.approx(exact, rel=1e-4)

    def test_a_frictionless_closure_over_one_period_leaves_no_swing(self, work_out):
        result = work_out(plant(tunnel=tunnel(0), manoeuvre={"flow": [[0, Q], [PERIOD, 0]]}))
        assert result.extremes.max - 100 == pytest.approx(AMPLITUDE / math.pi, rel=1e-4)
        assert np.abs(result.level[result.t >= PERIOD] - 100).max() < 1e-4 * AMPLITUDE

    def test_one_intake_feeds_the_other_when_the_turbines_stand(self, work_out):
        case = two_intakes(tunnel(9), {"level": 96} | tunnel(27), manoeuvre={"flow": [[0, 0]]})
        result = work_out(case | {"run": {"duration": 50}})
        np.testing.assert_allclose(result.branch_flows[[0, -1]], [[10, -10]] * 2, rtol=1e-6)
        assert result.level[0] == pytest.approx(99)


@pytest.mark.parametrize("method", ["first", "second", "angle", "eye"])
@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.sample(4)
def test_with_no_manoeuvre_nothing_moves(layout, method):
    for tank in TANKS:
        keys = random_plant(random.Random(tank), layout, tank)
        keys["manoeuvre"]["flow"] = [[0, max(flow for _, flow in keys["manoeuvre"]["flow"])]]
        result = epure.construct(keys, method=method)
        assert result.swing < 1e-9
        assert np.ptp(result.flow) < 1e-9


def assert_alike(one, other, metres):
    first, second = (epure.construct(case | {"run": {"duration": 600}}, dt=4) for case in (one, other))
    np.testing.assert_allclose(first.level, second.level, atol=metres, rtol=0)


def test_a_y_with_twin_branches_is_the_single_tunnel():
    twin = tunnel(2, 2000, 6, 15)
    assert_alike(two_intakes(twin, twin, tunnel=tunnel(4, 3000)), plant(), 1e-4)


def test_a_y_with_a_vanishing_trunk_is_the_v():
    branches = tunnel(5, 3000, 8, 20), {"level": 98} | tunnel(3, 2000, 4, 10)
    assert_alike(two_intakes(*branches, tunnel=tunnel(0, 1e-3)), two_intakes(*branches, tunnel=None), 1e-4)


def test_a_frictionless_v_is_a_tunnel_of_both_sections():
    assert_alike(
        two_intakes(tunnel(0, area=4), tunnel(0, area=8), tunnel=None), plant(tunnel=tunnel(0)), 1e-8
    )


def test_a_weir_never_reached_changes_nothing():
    assert_alike(plant(weir={"crest": 117, "coefficient": 20}), plant(), 1e-9)
