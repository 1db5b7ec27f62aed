"""`[start]`: a run that begins at any point of the plane."""

import base64
import gzip
import math
import random
import re

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import epure
from epure.case import estimates
from tests.plants import COMBINATIONS, JOHNSON, LAYOUTS, TANKS, G, fitted_plant, plant, random_plant, tunnel

L, f, F = 5000, 12, 100
OMEGA = math.sqrt(G * f / (L * F))
BOTH = pytest.mark.parametrize("work_out", [epure.construct, epure.solve], ids=["drawn", "solved"])
OFF_REST = {
    "reservoir": {"level": 500},
    "tunnel": {"length": 4200, "diameter": 3.6, "loss": {"strickler": 75}},
    "tank": {"diameter": 9},
    "manoeuvre": {"flow": [[0, 0], [30, 25]]},
    "start": {"level": 508, "flow": -6},
}


@BOTH
@pytest.mark.parametrize("side, sense", [("upstream", 1), ("downstream", -1)])
@pytest.mark.parametrize("start", [{"level": 104, "flow": 18}, {"level": 97}, {"flow": -5}])
def test_with_no_friction_it_swings_as_a_sine(work_out, side, sense, start):
    """The turbines keep 10 m³/s. A tailrace's flow runs away from its tank."""
    tank, held = {"area": F, "side": side}, {"flow": [[0, 10]]}
    motion = work_out(plant(tunnel=tunnel(0), tank=tank, manoeuvre=held, start=start))
    rise, inflow = start.get("level", 100) - 100, sense * (start.get("flow", 10) - 10)
    exact = 100 + rise * np.cos(OMEGA * motion.t) + inflow / (F * OMEGA) * np.sin(OMEGA * motion.t)
    assert motion.flow[0] == pytest.approx(start.get("flow", 10))
    assert motion.level == pytest.approx(exact, abs=0.005 * np.ptp(exact))
    assert motion.period == pytest.approx(2 * math.pi / OMEGA, rel=2e-3)
    assert not motion.warnings


@BOTH
def test_an_opening_during_a_downsurge(work_out):
    """The figure is from an independent integration."""
    low, at = work_out(OFF_REST).extremes[2:]
    assert (low, at) == (pytest.approx(472.486, abs=0.01), pytest.approx(111, abs=2))


@BOTH
def test_air_keeps_the_mass_that_it_has_in_steady_flow(work_out):
    air = {"level": 20, "volume": 2000, "exponent": 1.3}
    case = plant(air=air, manoeuvre={"flow": [[0, 0]]}, start={"level": 21, "flow": 4})

    def rates(_, state):
        flow, level = state
        head = level - 10.33 + (80 + 10.33) * (2000 / (2000 - F * (level - 20))) ** 1.3
        return G * f / L * (100 - head - 6 * flow * abs(flow) / 900), flow / F

    motion = work_out(case)
    exact = solve_ivp(rates, (0, motion.t[-1]), (4, 21), t_eval=motion.t, rtol=1e-10, atol=1e-10).y[1]
    assert motion.level == pytest.approx(exact, abs=0.005 * np.ptp(exact))


@BOTH
def test_a_network_of_one_tank_with_a_brook(work_out):
    """The brook falls into the tank, so 3 m³/s in the tunnel balance the 5 that the turbines take."""
    case = {
        "reservoir": [{"name": "Lake", "level": 100}],
        "tunnel": [{"from": "Lake", "to": "Shaft"} | tunnel(0)],
        "tank": [{"name": "Shaft", "area": F, "brook": 2}],
        "turbine": [{"from": "Shaft", "manoeuvre": {"flow": [[0, 5]]}}],
        "start": {"level": 102, "flow": 9},
    }
    motion = work_out(case)
    exact = 100 + 2 * np.cos(OMEGA * motion.t) + 6 / (F * OMEGA) * np.sin(OMEGA * motion.t)
    assert motion.level == pytest.approx(exact, abs=0.005 * np.ptp(exact))


def test_a_run_taken_up_half_way_ends_as_the_whole_one():
    keys = plant(throttle={"head": 8, "at_flow": 30}, weir={"crest": 106, "coefficient": 20})
    whole = epure.solve(keys | {"run": {"duration": 500}})
    # On the weir.
    n = whole.level.argmax()
    start = {"level": whole.level[n], "flow": whole.flow[n]}
    rest = epure.construct(keys | {"manoeuvre": {"flow": [[0, 0]]}, "start": start})
    assert start["level"] > 106
    assert rest.extremes.min == pytest.approx(whole.level[n:].min(), abs=0.01)


@pytest.mark.sample(6, 24)
@pytest.mark.parametrize("seed", range(108))
def test_any_plant_agrees_with_the_solver_and_is_drawn(seed):
    rng, layout, tank = random.Random(seed), LAYOUTS[seed % 3], TANKS[seed // 3 % 9]
    keys = (
        fitted_plant(rng, layout, tank, rng.choice(COMBINATIONS))
        if seed % 2
        else random_plant(rng, layout, tank)
    )
    steady = epure.solve(keys)
    flow = estimates.flow_size(epure.build_case(keys))
    start = {
        "level": rng.choice(steady.level.tolist()),
        "flow": steady.flow[0] + flow * rng.uniform(-0.4, 0.4),
    }
    check = epure.check(keys | {"start": start})
    assert check.passed
    assert (check.solver.level[0], check.solver.flow[0]) == pytest.approx((start["level"], start["flow"]))
    assert check.construction.level[0] == pytest.approx(start["level"], abs=1e-3 * check.solver.swing)
    assert check.construction.trace()["moves"]
    assert epure.draw(keys | {"start": start}).page_count == 1


def test_in_feet_it_is_the_same_point():
    assert f"at {508 / 0.3048:.2f} ft" in epure.draw(OFF_REST, units="us").render("svg").decode()


def test_a_study_ignores_it():
    keys = plant(tank={"area": F, "top": 140}, study={"thoma": 0})
    found, usual = epure.study(keys | {"start": {"level": 130}}), epure.study(keys)
    assert (found.to_dict(), found.case.accounts) == (usual.to_dict(), ())


@pytest.mark.parametrize(
    "changes, message",
    [
        ({"start": {}}, "start.level is missing"),
        ({"start": {"level": 8}}, "write 508"),
        ({"start": {"level": -8}, "tank": {"diameter": 9, "bottom": 460}}, "below tank.bottom.*write 492"),
        ({"start": {"level": 531}, "tank": {"diameter": 9, "top": 530}}, "above tank.top"),
        ({"start": {"level": 5080}}, "so far from rest"),
        ({"start": {"flow": 6000}}, "l/s"),
        ({"air": {"level": 400, "volume": 500}}, "level of the water, and not the head"),
        ({"air": {"level": 400, "volume": 500}, "tank": None}, "no section"),
    ],
)
def test_a_start_that_cannot_be_meant_is_refused(changes, message):
    with pytest.raises(epure.InputError, match=message):
        epure.construct(OFF_REST | changes)


def test_it_says_nothing_of_the_waves_so_elastic_water_is_refused():
    with pytest.raises(epure.InputError, match=r"take \[start\] out"):
        epure.check(OFF_REST, elastic=True)


def test_several_tanks_start_in_steady_flow():
    with pytest.raises(epure.InputError, match="one tank"):
        epure.with_values(JOHNSON.parent / "networks" / "fork.toml", {"start.level": 500})


def test_the_lesson_does_not_call_the_start_steady(tmp_path):
    epure.write_lesson(OFF_REST, page := tmp_path / "lesson.html")
    packed = re.search(r"H4sI[\w+/=]+", page.read_text(encoding="utf-8"))[0]
    texts = gzip.decompress(base64.b64decode(packed)).decode()
    assert ("begins off rest" in texts, "the flow was steady" in texts) == (True, False)
