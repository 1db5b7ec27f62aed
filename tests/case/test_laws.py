"""The parts' own laws and limits, against closed forms."""

import math
from itertools import pairwise

import pytest
from pytest import approx

import epure
from epure.case.validation import doubts
from tests.plants import G, plant, tunnel

WEIGHT = 0.9 * 1000 * G
POWER = {"power": [[0, 1e6], [0, 0]]}


def turbines(**keys):
    return epure.build_case(plant(turbine={"tailwater": 0} | keys, manoeuvre=POWER)).plant.turbines[0]


def test_a_tunnels_resistance_has_its_minor_losses():
    keys = plant(tunnel=tunnel() | {"loss": {"darcy": 0.02, "minor": 3}})
    (found,) = epure.build_case(keys).plant.tunnels
    assert found.resistance == approx((0.02 * 5000 / math.sqrt(48 / math.pi) + 3) / (2 * G * 12**2))


@pytest.mark.parametrize("reynolds", [500, 2e5, 5e6])
def test_a_roughness_gives_poiseuille_s_loss_and_then_colebrook_s(reynolds):
    """Churchill's formula follows Colebrook's to about 1 %."""
    keys = {"length": 900, "diameter": 2, "loss": {"roughness": 0.002, "viscosity": 1e-6}}
    (found,) = epure.build_case(plant(tunnel=keys)).plant.tunnels
    velocity, factor = reynolds * 1e-6 / 2, 64 / reynolds
    for _ in range(20 if reynolds > 4000 else 0):
        factor = (2 * math.log10(0.001 / 3.7 + 2.51 / reynolds / math.sqrt(factor))) ** -2
    assert found.loss(math.pi * velocity) == approx(factor * 450 * velocity**2 / (2 * G), rel=0.012)


def test_the_losses_of_a_branch_and_of_its_trunk_add_up():
    branches = [{"level": 100, **tunnel(8)}] * 2
    site = epure.build_case(plant(reservoir=None, branch=branches)).site
    assert site.steady_level(30) == approx(100 - 8 / 4 - 6)


def test_an_orifice_loses_k_velocity_heads():
    throttle = epure.build_case(plant(throttle={"area": 3, "loss_coefficient": 1.5})).site.tank.throttle
    assert throttle.inflow * 30**2 == approx(1.5 * 10**2 / (2 * G))


@pytest.mark.parametrize(("keys", "length"), [({}, 5 * math.pi), ({"length": 7}, 7)])
def test_a_riser_spills_over_its_whole_rim_unless_it_has_a_length(keys, length):
    riser = {"diameter": 5, "crest": 110, "discharge_coefficient": 0.4} | keys
    rim = epure.build_case(plant(riser=riser, throttle={"head": 9, "at_flow": 30})).site.tank.rim
    assert rim.coefficient == approx(0.4 * length * math.sqrt(2 * G))


def test_sloping_walls_hold_a_trapezium_and_go_on_upright():
    (tank,) = epure.build_case(plant(tank={"areas": [[80, 50], [100, 150], [104, 170]]})).site.tank.wells
    assert [tank.area(level) for level in (70, 84, 102, 120)] == approx([50, 70, 160, 170])
    assert tank.volume(90) - tank.volume(80) == approx(750)
    assert tank.level_holding(tank.volume(80) + 750) == approx(90)
    assert max(tank.area(b) / tank.area(a) for a, b in pairwise(tank.corners)) == approx(1.004, abs=1e-4)


def test_an_inclined_shaft_has_a_wider_surface():
    (tank,) = epure.build_case(plant(tank={"area": 100, "slope": 30})).site.tank.wells
    assert tank.area(100) == approx(200)


def test_a_gate_and_a_governor_feel_the_net_head():
    keys = {"tailwater": 0, "flow": 30, "head": 100, "loss": {"head": 9, "at_flow": 30}}
    law = epure.build_case(plant(turbine=keys, manoeuvre={"opening": [[0, 1], [9, 0]]})).plant.turbines[0]
    assert law.passed(0.5, 64 + 1.44) == approx(0.5 * 30 * 0.8)
    assert turbines(**keys).passed(WEIGHT * 20 * 76, 80) == approx(20)
    assert turbines(**keys).passed(WEIGHT * 29 * 64, 64 + 5.76) == approx(24), "no more than a full gate"


def test_a_governor_is_fully_open_at_the_corner_of_its_law():
    """At a quarter of its rated head, a full gate passes half its flow, and the penstock takes 1 m."""
    law = turbines(flow=30, head=100, loss={"head": 4, "at_flow": 30})
    assert law.corners(WEIGHT * 15 * 25) == approx([0, 26])


def test_a_power_is_lost_where_the_penstock_would_take_a_third_of_the_head():
    law = turbines(loss={"head": 20, "at_flow": 30})
    assert law.least_available(WEIGHT * 30 * 40) == approx(60)
    assert law.corners(WEIGHT * 30 * 40) == approx([60])


@pytest.mark.parametrize(
    ("sound", "wrong", "words"),
    [
        ({"efficiency": 1}, {"efficiency": 1.01}, "above 1"),
        ({"tailwater": 99, "head": 1}, {"tailwater": 100}, "must be below the static level"),
        ({"loss": {"head": 49, "at_flow": 30}}, {"loss": {"head": 51, "at_flow": 30}}, "over half"),
    ],
)
def test_turbines_are_refused_just_past_their_limits(sound, wrong, words):
    def built(keys):
        turbine = {"tailwater": 0, "flow": 30, "head": 100} | keys
        return epure.build_case(plant(turbine=turbine, manoeuvre={"power": [[0, 0], [9, 1e6]]}))

    assert built(sound).plant.turbines[0].kind == "power"
    with pytest.raises(epure.InputError, match=words):
        built(wrong)


def gate(head):
    return {"turbine": {"tailwater": 0, "flow": 30, "head": head}, "manoeuvre": {"opening": [[0, 1], [9, 0]]}}


def air(**keys):
    return {"air": {"level": 90, "volume": 9000} | keys}


def loss(**keys):
    return {"tunnel": tunnel() | {"loss": keys}, "manoeuvre": {"flow": [[0, 0.1], [0, 0]]}}


def weir(m):
    return {"weir": {"crest": 110, "length": 9, "discharge_coefficient": m}}


@pytest.mark.parametrize(
    ("sound", "doubtful", "words"),
    [
        (gate(51), gate(49), "far from the gross head"),
        (gate(149), gate(151), "far from the gross head"),
        (air(level=93), air(level=95), "under suction"),
        (loss(roughness=0.019), loss(roughness=0.02), "taken in metres"),
        (loss(roughness=0.001, viscosity=1.5e-6), loss(roughness=0.001, viscosity=2e-5), "the kinematic one"),
    ],
)
def test_a_doubt_begins_at_its_threshold(sound, doubtful, words):
    told = [words in " ".join(doubts(epure.build_case(plant(**changes)))) for changes in (sound, doubtful)]
    assert told == [False, True]


@pytest.mark.parametrize(
    ("sound", "wrong", "words"),
    [
        (gate(249), gate(251), "not a level"),
        (air(atmosphere=13.9), air(atmosphere=14.7), "metres of water"),
        (air(exponent=1), air(exponent=0.99), "isothermal"),
        (air(exponent=1.66), air(exponent=1.7), "isothermal"),
        (weir(0.55), weir(0.6), "write 0.4"),
        (weir(0.55), weir(0.4 * math.sqrt(2 * G)), "write 0.4"),
        (loss(strickler=10), loss(strickler=9.9), "rougher than any tunnel"),
        (loss(roughness=0.7), loss(roughness=0.8), "0.8 mm"),
    ],
)
def test_and_so_does_a_refusal(sound, wrong, words):
    assert epure.build_case(plant(**sound)).plant.tanks
    with pytest.raises(epure.InputError, match=words):
        epure.build_case(plant(**wrong))


def test_three_sections_may_be_typed_from_the_top_down_but_not_two():
    rows = [[110, 300], [90, 30], [60, 200]]
    (tank,) = epure.build_case(plant(tank={"sections": rows})).site.tank.wells
    assert [tank.area(level) for level in (70, 100, 120)] == [200, 30, 300]
    with pytest.raises(epure.InputError, match="levels"):
        epure.build_case(plant(tank={"sections": rows[1:]}))
