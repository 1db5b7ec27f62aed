"""Goutkin's one tunnel, and a slip of the draughtsman's."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import epure
from epure.method.goutkin import goutkin_line
from epure.method.misreading import misread_line


def passed(level):
    """By both branches of épure 6, in steady flow."""
    return sum(
        math.copysign(flow * math.sqrt(abs(intake - level) / loss), intake - level)
        for intake, flow, loss in ((105, 10, 10), (100, 15, 5))
    )


@pytest.fixture(scope="module")
def goutkin():
    return goutkin_line(epure.construct("v-tunnel", dt=1))


def test_his_curve_is_the_two_parabolas_added_across(goutkin):
    (sheet,) = goutkin.sheets.each
    xs, ys = sheet.tunnels.parabolas[0].points.T
    levels = [brentq(lambda z, flow=flow: passed(z) - flow, 0, 200) for flow in sheet.flow.read(xs)]
    assert sheet.level.read(ys) == pytest.approx(levels, abs=0.002)


def test_his_line_follows_the_equations_of_his_assumption(goutkin):
    def rates(t, state):
        flow, level = state
        steady = brentq(lambda z: passed(z) - flow, 50, 150)
        return 9.81 * (3.6 / 3170 + 6 / 2750) * (steady - level), (flow - 25 * max(0, 1 - t / 40)) / 30

    motion = goutkin.read()
    exact = solve_ivp(rates, (0, 400), (25, 95), t_eval=motion.t, rtol=1e-9, atol=1e-9, max_step=1)
    assert motion.level == pytest.approx(exact.y[1], abs=0.03)
    assert motion.extremes == pytest.approx((121.163, 73, 87.774, 169), abs=0.01)


def test_a_slip_doubles_one_change_of_flow_and_leaves_what_came_before():
    true = epure.construct("passy", method="angle")
    wrong, n = misread_line(true, 60).read(), list(true.t).index(60)
    assert wrong.flow[: n + 1] == pytest.approx(true.flow[: n + 1])
    assert wrong.level[: n + 2] == pytest.approx(true.level[: n + 2])
    ratios = np.diff(wrong.flow)[n : n + 4] / np.diff(true.flow)[n : n + 4]
    assert ratios == pytest.approx([2, 1, 1, 1], abs=0.08)
