"""The pressure along a tunnel, against closed forms."""

import math

import numpy as np
import pytest
from pytest import approx

import epure
from epure.checking import pressures_of
from tests.networks import closure, link, network
from tests.plants import G, plant, tunnel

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
