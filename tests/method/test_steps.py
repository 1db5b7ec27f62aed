"""Where steps begin and end, the estimates of M, and the limits."""

import re

import numpy as np
import pytest

import epure
from tests.plants import G, plant, tunnel


def test_one_step_of_each_approximation_in_plain_arithmetic():
    alpha, dt = G * 12 / 5000, 10
    case = plant(manoeuvre={"flow": [[0, 30], [40, 0]]}, run={"duration": 20})
    first, second = (epure.construct(case, method=method, dt=dt) for method in ("first", "second"))
    rise = (30 - 26.25) * dt / 100  # αα′ stands at the flow of t = 5 s.
    assert (first.flow[1], first.level[1]) == pytest.approx((30, 94 + rise))
    assert (second.flow[1], second.level[1]) == pytest.approx((30 - alpha * dt * rise / 2, 94 + rise))


def test_steps_follow_the_schedule_and_are_cut_at_corners():
    case = plant(
        manoeuvre={"flow": [[0, 30], [3, 21], [7, 9], [12, 0]]},
        run={"duration": 45, "steps": [[0, 5], [20, 10]]},
    )
    assert epure.construct(case).t.tolist() == [0, 5, 7, 10, 12, 15, 20, 30, 40, 45]


def test_automatic_steps_are_round():
    steps = np.diff(epure.construct("passy", dt="auto").t)
    assert {f"{dt:.6e}"[:8] for dt in steps} <= {"1.000000", "2.000000", "5.000000"}


def test_the_line_lands_on_the_crest_and_then_rides_on_curve_5():
    result = epure.construct("randens-overflow")
    assert np.abs(result.level - 471).min() < 1e-7
    riding = result.t >= 240
    assert np.diff(result.t).max() == 160
    np.testing.assert_allclose(result.level[riding], 471 + (result.flow[riding] / 40) ** (2 / 3), atol=0.02)


@pytest.mark.parametrize(
    ("changes", "status", "limit"),
    [
        ({"tank": {"area": 100, "top": 110}}, "overtopped", 110),
        ({"tank": {"area": 100, "bottom": 90}}, "drained", 90),
        ({"tank": {"volumes": [[80, 0], [110, 3000]]}}, "overtopped", 110),
        ({"tank": {"area": 100, "top": 94}}, "overtopped", 94),
        ({"riser": {"area": 9, "top": 112}, "throttle": {"head": 60, "at_flow": 30}}, "overtopped", 112),
    ],
)
def test_the_line_stops_on_a_limit(changes, status, limit):
    result, solution = epure.construct(plant(**changes)), epure.solve(plant(**changes))
    assert (result.status, solution.status) == (status, status)
    assert (result.riser_level if "riser" in changes else result.level)[-1] == pytest.approx(limit, abs=1e-6)
    assert result.t[-1] == pytest.approx(solution.t[-1], abs=0.3)
    assert f"{'riser' if 'riser' in changes else 'tank'} {status}" in result.warnings[-1]


def ways_to_m(result):
    """For each step, how M was come by."""
    return [move["purpose"] for move in result.trace()["moves"] if move["name"] == "M"]


@pytest.mark.parametrize("method", ["angle", "eye"])
def test_estimates_go_back_to_the_double_construction_after_each_break(method):
    case = plant(manoeuvre={"flow": [[0, 30], [20, 0]]}, run={"duration": 80, "steps": [[0, 5], [40, 10]]})
    assert ways_to_m(epure.construct(case, method=method)) == ["midpoint", "midpoint", method, method] * 3


def test_a_segment_that_would_run_into_a_chamber_is_constructed_twice():
    """Passy's level rises 5 m a step in its shaft, and meets the chamber in the third."""
    assert ways_to_m(epure.construct("passy", method="angle"))[2] == "midpoint"


def test_the_eye_is_seeded_and_misses_by_the_millimetres_asked():
    def drawn(**settings):
        return epure.construct("passy", method="eye", dt=2, **settings)

    assert drawn(seed=1).level.tolist() == drawn(seed=1).level.tolist() != drawn(seed=2).level.tolist()
    np.testing.assert_allclose(drawn(eye_error=0).level, epure.construct("passy", dt=2).level, atol=1e-9)
    trace = drawn(eye_error=1.5).trace()
    moves = {move["id"]: move for move in trace["moves"]}
    xs = np.array([moves[vertex["point"]]["point"][0] for vertex in trace["vertices"]])
    judged = np.array([move["point"][0] for move in trace["moves"] if move["name"] == "M"])
    assert np.std(judged - (xs[1:] + xs[:-1]) / 2) == pytest.approx(1.5, rel=0.15)


def test_a_diverging_construction_names_a_step_that_works():
    with pytest.raises(epure.InputError, match="diverges") as refusal:
        epure.construct(plant(tunnel=tunnel(60), tank={"area": 600}), dt=200)
    dt = re.search(r"--dt ([\d.]+)", str(refusal.value))[1]
    assert epure.check(epure.construct(plant(tunnel=tunnel(60), tank={"area": 600}), dt=dt)).passed


@pytest.mark.parametrize(
    ("changes", "dt", "message"),
    [
        ({}, 1e-9, "limit of 100000"),
        ({"run": {"duration": 1e12}}, 5, "limit"),
        ({"run": {"duration": 1e12}}, None, "periods"),
    ],
)
def test_endless_work_is_refused_before_it_starts(changes, dt, message):
    def progress(share):
        pytest.fail("the construction started")

    with pytest.raises(epure.InputError, match=message):
        epure.construct(plant(**changes), dt=dt, progress=progress)
