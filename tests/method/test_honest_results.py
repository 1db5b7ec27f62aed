"""Figures that could mislead come with what completes them."""

import math
import re

import numpy as np
import pytest

import epure
from epure.summary.surge import summarise, summarise_check
from tests.plants import G, plant, tunnel
from tests.written import Svg

# Its reference figures are from an independent integration.
SHAFT = {
    "reservoir": {"level": 1240},
    "tunnel": {"length": 7800, "diameter": 4.4, "loss": {"strickler": 85}},
    "tank": {"diameter": 10},
    "manoeuvre": {"flow": [[0, 42], [8, 0]]},
}
THROTTLED = SHAFT | {"throttle": {"diameter": 1.5, "discharge_coefficient": 0.7}}
AMPLITUDE, PERIOD = 30 * math.sqrt(5000 / (G * 1200)), 2 * math.pi * math.sqrt(5000 * 100 / (G * 12))


def figure_after(words, text):
    return float(re.search(rf"{words}\s+([\d.]+)", text)[1])


def test_the_head_under_a_throttle_is_reported_everywhere():
    check = epure.check(THROTTLED)
    result = check.construction
    for motion in (result, check.solver):
        assert motion.to_dict()["head"]["max"] == pytest.approx(1285.93, abs=0.03)
        assert motion.head_extremes.max_at == 8
    assert figure_after("highest head", summarise(result)) == pytest.approx(1285.93, abs=0.03)
    assert figure_after("solved:", summarise_check(check)) == pytest.approx(1285.93, abs=0.01)
    assert abs(check.to_dict()["head_gaps"]["max"]["metres"]) < 0.03
    assert "Head under the tank: 1232.75 to 1285.9" in " ".join(Svg(epure.draw(result)).texts())


@pytest.mark.parametrize("work_out", [epure.construct, epure.solve])
def test_the_head_at_a_jump_and_at_each_point(work_out):
    throttle = {"inflow": {"head": 50, "at_flow": 30}, "outflow": {"head": 20, "at_flow": 30}}
    result = work_out(plant(throttle=throttle))
    assert result.head_extremes == pytest.approx((94 + 50, 0, 94, 0), abs=1e-3)
    loss = np.where(result.flow > 0, 50, -20) * (result.flow / 30) ** 2
    np.testing.assert_allclose(result.head, result.level + loss, atol=1e-3)


def test_with_no_throttle_the_head_is_the_level_and_with_a_riser_the_risers():
    plain, differential = epure.construct(SHAFT), epure.construct("randens-differential")
    assert (plain.head == plain.level).all() and "head" not in summarise(plain)
    assert (differential.head == differential.riser_level).all()
    np.testing.assert_allclose(plain.turbine_flow, np.interp(plain.t, [0, 8], [42, 0]))


@pytest.mark.parametrize("work_out", [epure.construct, epure.solve])
@pytest.mark.parametrize(
    "changes",
    [
        {"weir": {"crest": 104, "coefficient": 30}, "run": {"duration": 1300}},
        {"manoeuvre": {"flow": [[0, 30], [9, 0], [150, 0], [160, 30], [330, 30], [700, 0]]}},
    ],
)
def test_the_period_is_that_of_the_free_swings(work_out, changes):
    assert work_out(plant(tunnel=tunnel(0.5), **changes)).period == pytest.approx(PERIOD, rel=0.005)


def test_there_is_no_period_without_free_swings():
    forced = plant(manoeuvre={"flow": [[0, 30], [0, 0], [900, 1], [2000, 9]]}, run={"duration": 1500})
    result = epure.construct(forced)
    assert (len(result.turns) > 4, result.period) == (True, None)
    assert "before the manoeuvre does (2000 s)" in result.warnings[0]


def test_a_run_that_ends_too_soon_says_what_it_misses():
    reloaded = SHAFT | {
        "manoeuvre": {"flow": [[0, 42], [8, 0], [204, 0], [234, 42]]},
        "run": {"duration": 240},
    }
    (warning,) = epure.construct(reloaded).warnings
    assert figure_after("fall to", warning) == pytest.approx(1181.335, abs=0.05)
    assert "before the first peak" in epure.construct(plant(run={"duration": 50})).warnings[0]
    # With the trough above the starting level, nothing is missed after the peak.
    assert epure.construct(plant(tunnel=tunnel(20), run={"duration": 250})).warnings == []


def test_a_weir_that_still_runs():
    spilling = SHAFT | {"weir": {"crest": 1240, "coefficient": 20}}
    (warning,) = epure.construct(spilling | {"run": {"duration": 800}}).warnings
    assert "the weir still runs" in warning
    assert figure_after("at least", warning) == pytest.approx(15_860, rel=0.002)
    whole = epure.construct(spilling)
    assert (whole.warnings, whole.spilled_volume) == ([], pytest.approx(15_860, rel=0.002))


def test_a_long_step_is_warned_about():
    assert "Δt = 50 s is too long" in epure.construct(plant(), dt=50).warnings[0]


def test_a_tank_that_fails_says_by_how_much():
    result = epure.construct(plant(tunnel=tunnel(0), tank={"area": 100, "bottom": 85, "top": 110}))
    top, bottom = result.to_dict()["shortfalls"]
    assert (top["limit"], top["metres"]) == ("top", pytest.approx(AMPLITUDE - 10, abs=0.02))
    assert (bottom["limit"], bottom["metres"]) == ("bottom", pytest.approx(AMPLITUDE - 15, abs=0.02))
    assert figure_after("top is", result.warnings[0]) == pytest.approx(AMPLITUDE - 10, abs=0.02)
    assert figure_after("top needed", summarise(result)) == pytest.approx(100 + AMPLITUDE, abs=0.02)
    assert "m too low" in " ".join(Svg(epure.draw(result)).texts())


def test_check_says_that_it_does_not_judge_the_spill():
    check = epure.check("randens-overflow")
    assert re.search("spilled volume.*not judged", summarise_check(check))
    assert "spill_gap" in check.to_dict()["not_judged"]


def test_a_linings_range_is_in_the_json_and_warns():
    def with_loss(loss, **changes):
        return THROTTLED | {"tunnel": SHAFT["tunnel"] | {"loss": loss}} | changes

    data = epure.construct(with_loss({"lining": "smooth-render"})).to_dict()
    assert data["lining_range"]["linings"] == [
        {"name": "smooth-render", "k": 87.5, "k_low": 69.2, "k_high": 114.5}
    ]
    highest = {k: epure.solve(with_loss({"strickler": k})).extremes.max for k in (69.2, 114.5)}
    for name, k in (("smoothest", 114.5), ("roughest", 69.2)):
        assert data["lining_range"][name]["level"]["max"] == pytest.approx(highest[k], abs=0.02)
    low = epure.construct(
        with_loss({"lining": "smooth-render"}, tank={"diameter": 10, "top": highest[114.5] - 0.5})
    )
    assert (low.status, "smoothest k" in low.warnings[0]) == ("ok", True)
    assert figure_after("top is", low.warnings[0]) == pytest.approx(0.5, abs=0.02)
