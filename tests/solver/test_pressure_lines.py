"""The pressure along a tunnel, against closed forms."""

import math
import random
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import epure
from epure.checking import pressures_of
from epure.solver.elastic import solve_elastic
from tests.networks import closure, link, network
from tests.plants import G, plant, tunnel
from tests.solver.test_elastic import on_grid

HUMP = [[0, 80], [2000, 88], [5000, 40]]
# With no friction, the level swings by so much each way.
SURGE = 30 * math.sqrt(5000 / (G * 12 * 100))


def lines(keys, key="tunnel"):
    return pressures_of(epure.build_case(keys)).lines(key)


def test_a_uniform_rigid_column_has_straight_lines():
    found = lines(plant(tunnel=tunnel(0) | {"profile": HUMP}))
    rigid = found["rigid"]
    assert rigid.highest == approx(100 + SURGE * rigid.distance / 5000, abs=1e-3)
    pressure, distance, crown, at = rigid.least
    assert (pressure, distance, crown) == approx((100 - 0.4 * SURGE - 88, 2000, 88), abs=1e-3)
    assert at == approx(1.5 * math.pi * math.sqrt(5000 * 100 / (G * 12)), abs=1)
    assert found["elastic"].least.pressure == approx(pressure, abs=0.02 * SURGE)


def test_a_narrow_reach_takes_more_of_the_head():
    reaches = [tunnel(0, 2000, 6), tunnel(0, 2000, 24)]
    rigid = lines(plant(tunnel={"reach": reaches, "profile": [[0, 50], [4000, 50]]}))["rigid"]
    assert np.interp(2000, rigid.distance, rigid.highest) == approx(100 + 0.8 * SURGE, abs=1e-3)


def test_a_wave_carries_the_throttles_whole_loss_up_the_tunnel():
    """The head h and the flow q into the tank share Joukowsky's law: h = K q² = B (Q − q)."""
    keys = plant(
        tunnel=tunnel(0) | {"profile": HUMP}, tank={"area": 1e6}, throttle={"head": 45, "at_flow": 30}
    )
    found, b, k = lines(keys | {"run": {"duration": 9}}), 1000 / (G * 12), 45 / 900
    q = (math.sqrt(b * b + 4 * k * b * 30) - b) / (2 * k)
    highest = {opinion: np.interp(1000, line.distance, line.highest) - 100 for opinion, line in found.items()}
    assert highest == approx({"rigid": 45 / 5, "elastic": k * q * q}, abs=0.02)


@pytest.mark.parametrize("is_reversed", [False, True])
def test_a_tunnel_beyond_a_junction_has_its_part_of_the_line_whichever_way_it_is_typed(is_reversed):
    ends = ("Tank", "Joint") if is_reversed else ("Joint", "Tank")
    second = link(*ends, 3000, head=0) | {"profile": [[0, 50], [3000, 50]]}
    keys = network([link("Lake", "Joint", 2000, head=0), second], {"Tank": 100}, [closure("Tank", time=0)])
    for line in lines(keys, "tunnel[2]").values():
        ends = line.highest[[-1, 0] if is_reversed else [0, -1]]
        assert ends == approx([100 + 0.4 * SURGE, 100 + SURGE], abs=0.02 * SURGE)


def test_the_start_has_the_steady_losses():
    for line in lines(plant(tunnel=tunnel(6) | {"profile": HUMP})).values():
        assert line.start == approx(100 - 6 * line.distance / 5000, abs=1e-6)


@pytest.mark.parametrize(
    ("profile", "message"),
    [
        ([[0, 80]], "at least two rows"),
        ([[0, 80], [3000, 70], [2000, 60]], "distances are out of order"),
        ([[0, 80], [5, 40]], "in metres unless they have a unit"),
        ([[0, 80], [16_400, 40]], "runs from 0 to 16400 m, but tunnel is 5000 m long"),
    ],
)
def test_a_profile_that_cannot_be_the_tunnels_is_refused(profile, message):
    with pytest.raises(epure.InputError, match=message):
        epure.build_case(plant(tunnel=tunnel() | {"profile": profile}))


@pytest.mark.parametrize(
    ("changes", "kind"),
    [
        ({"tunnel": tunnel() | {"profile": [[0, 80], [500, 40]]}}, "profile_short"),
        ({"penstock": tunnel(1, 300) | {"profile": [[0, 0], [300, 2]]}}, "penstock_rises"),
        ({"tunnel": tunnel() | {"wave_speed": 50}}, "implausible_wave_speed"),
        (
            {"penstock": tunnel(2, 400), "turbine": {"tailwater": -200, "loss": {"head": 2, "at_flow": 30}}},
            "two_penstock_losses",
        ),
    ],
)
def test_slips_are_warned_of(changes, kind):
    assert epure.solve(plant(**changes)).warnings[0].kind == kind


def test_a_penstocks_loss_counts_in_the_construction_and_its_inertia_does_not():
    gate = {"tailwater": 0, "flow": 30, "head": 90}
    keys = plant(manoeuvre={"opening": [[0, 0.2], [10, 1]]})
    as_pipe = epure.construct(keys | {"turbine": gate, "penstock": tunnel(4, 400)})
    as_loss = epure.construct(keys | {"turbine": gate | {"loss": {"head": 4, "at_flow": 30}}})
    assert as_pipe.level == approx(as_loss.level)


def test_the_least_pressure_is_read_at_a_summit_that_lies_between_two_points_of_the_grid():
    """An independent program has −5.12 m."""
    found = epure.check(Path(__file__).parents[1] / "cases" / "verdicts" / "ridge.toml", elastic=True)
    (crown,), error = found.elastic.to_dict()["crowns"], found.elastic.motion.grid_error
    assert crown["distance"] == 3600 and abs(crown["pressure"] + 5.12) < error < 0.1


def test_the_least_pressure_may_lie_where_the_lowest_line_bends():
    """A closure in T leaves Joukowsky's whole fall from a·T/2 on, and less toward the tank."""
    penstock = tunnel(0, 1000, 100) | {"profile": [[0, 30], [1000, 10]]}
    keys = plant(tunnel=tunnel(0, 100, 1000), tank={"area": 1e7}, penstock=penstock, run={"duration": 9})
    least = lines(keys | {"manoeuvre": {"flow": [[0, 30], [0.65, 0]]}}, "penstock")["elastic"].least
    assert least.distance == approx(325, abs=8)
    assert least.pressure == approx(100 - 1000 * 30 / (100 * G) - 23.5, abs=0.1)


def test_a_shafts_steep_wave_keeps_its_height_up_to_a_shallow_intake():
    """Opening at a steady rate, the shaft's water takes L/(g f) · dQ/dt. That front runs up the tunnel."""
    keys = plant(
        tunnel=tunnel(0, 3000, 20) | {"profile": [[0, 99], [3000, 69]]},
        tank={"area": 100, "bottom": 60},
        manoeuvre={"flow": [[0, 0], [4, 40]]},
        run={"duration": 3.2},
    )
    least = lines(keys)["elastic"].least
    assert least.distance < 40
    assert least.pressure == approx(1 - 40 / (G * 100) * 10 + least.distance / 100, abs=0.04)


def test_so_it_does_up_to_a_summit_that_no_usual_grid_has_a_point_for():
    """The same front, of 0.41 m, at 15 m from the intake."""
    keys = plant(
        tunnel=tunnel(0, 3000, 20) | {"profile": [[0, 90], [15, 99], [60, 70], [3000, 60]]},
        tank={"area": 100, "bottom": 60},
        manoeuvre={"flow": [[0, 0], [4, 40]]},
        run={"duration": 200},
    )
    least = lines(keys)["elastic"].least
    assert (least.distance, least.pressure) == approx((15, 1 - 40 / (G * 100) * 10), abs=0.06)


def test_a_jump_keeps_its_height_up_to_the_reservoir_and_settles_there():
    """A trip turns the flow of 0.3 m³/s through the throttle. Its front F is such that F = K (Q − F/B)²."""
    keys = plant(
        tunnel=tunnel(0, 2000, 0.25) | {"profile": [[0, 90], [2000, 30]]},
        tank={"area": 2000},
        throttle={"head": 9, "at_flow": 0.3},
        manoeuvre={"flow": [[0, -0.3], [0, 0]]},
        run={"duration": 3},
    )
    front = brentq(lambda fall: 100 * (0.3 - fall * G * 0.25 / 1000) ** 2 - fall, 0, 9)
    found = solve_elastic(epure.build_case(keys))
    assert found.pressure_lines["tunnel"].least.pressure == approx(10 - front, abs=0.05)
    assert not found.unsettled


def hilly_plant(seed):
    """Its period is from 1.5 to 40 times the wave's, and its four summits are nearly of a height."""
    rng = random.Random(seed)
    length, area = 1000 * 15 ** rng.random(), rng.uniform(0.2, 25)
    period, flow = 1.5 * 27 ** rng.random() * 4 * length / 1000, area * rng.uniform(0.7, 3.5)
    section = (period / (2 * math.pi)) ** 2 * G * area / length
    surge, end = flow / section * period / (2 * math.pi), rng.choice([0, period * rng.uniform(0.01, 0.2)])
    summits = [[x, rng.uniform(-3000, -2975)] for x in sorted(rng.uniform(0, length) for _ in range(4))]
    keys = plant(
        tunnel=tunnel(surge * rng.uniform(0.03, 0.5), length, area, flow),
        tank={"area": section},
        manoeuvre={
            "flow": rng.choice([[[0, flow], [end, 0]], [[0, 0], [end, flow]], [[0, -flow], [end, 0]]])
        },
    )
    keys["tunnel"]["profile"] = [[0, -3300], *summits, [length, -3300]]
    if seed % 3 == 1:
        keys["air"] = {"level": 110.33 - 3 * surge, "volume": 3.6 * surge * section, "exponent": 1.2}
        del keys["tank"]
    elif seed % 2:
        pipe = rng.uniform(100, 900)
        profile = [[0, -3300], [pipe * rng.uniform(0.2, 0.7), -3310], [pipe, -3500]]
        keys["penstock"] = tunnel(1, pipe, 0.7 * area, flow) | {"profile": profile}
        keys["tank"]["bottom"] = 100 - 8 * surge
    if seed % 3 == 2:
        keys["throttle"] = {"head": surge * rng.uniform(0.3, 2), "at_flow": flow}
    return keys


def crown_errors(seed):
    """For each profile: its error against a grid eight times finer, the error claimed, and the swing."""
    found = solve_elastic(epure.build_case(keys := hilly_plant(seed)))
    if found.status != "ok" or len(found.t) > 40_000:
        return []
    finer = on_grid(keys, found.dt / 8).pressure_lines
    return [
        (
            abs(line.least.pressure - finer[key].least.pressure),
            found.grid_errors[key],
            (line.highest - line.lowest).max(),
        )
        for key, line in found.pressure_lines.items()
    ]


@pytest.mark.sample(1, 8)
@pytest.mark.parametrize("first", range(8))
def test_the_error_that_is_claimed_holds_against_a_far_finer_grid(first):
    errors = [each for seed in range(6 * first, 6 * first + 6) for each in crown_errors(seed)]
    assert len(errors) >= 3
    for error, claimed, swing in errors:
        assert error < claimed + 0.01 and error < 0.005 * swing
