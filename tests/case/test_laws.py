"""The parts' own laws and limits, against closed forms."""

import math

import pytest
from pytest import approx

import epure
from epure.case.validation import doubts
from tests.plants import G, plant, tunnel

WEIGHT = 0.9 * 1000 * G
POWER = {"power": [[0, 1e6], [0, 0]]}


def turbines(**keys):
    return epure.build_case(plant(turbine={"tailwater": 0} | keys, manoeuvre=POWER)).plant.turbines


def test_a_tunnels_resistance_has_its_minor_losses():
    keys = plant(tunnel=tunnel() | {"loss": {"darcy": 0.02, "minor": 3}})
    (found,) = epure.build_case(keys).plant.tunnels.all
    assert found.resistance == approx((0.02 * 5000 / math.sqrt(48 / math.pi) + 3) / (2 * G * 12**2))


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
        ({"tailwater": 99.5}, {"tailwater": 100}, "must be below the static level"),
        ({"loss": {"head": 49, "at_flow": 30}}, {"loss": {"head": 51, "at_flow": 30}}, "over half"),
    ],
)
def test_turbines_are_refused_just_past_their_limits(sound, wrong, words):
    def built(keys):
        turbine = {"tailwater": 0, "flow": 30, "head": 100} | keys
        return epure.build_case(plant(turbine=turbine, manoeuvre={"power": [[0, 0], [9, 1e3]]}))

    assert built(sound).plant.turbines.kind == "power"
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
        (air(atmosphere=20), air(atmosphere=21), "in metres of water"),
        (air(exponent=1), air(exponent=0.99), "1 (isothermal)"),
        (air(exponent=1.41), air(exponent=1.42), "1 (isothermal)"),
        (air(level=93), air(level=95), "under suction"),
        (weir(0.55), weir(0.6), "write 0.4"),
        (weir(0.55), weir(0.4 * math.sqrt(2 * G)), "write 0.4"),
        (loss(strickler=1.1), loss(strickler=0.0125), "or k = 80"),
        (loss(manning=0.9), loss(manning=1.1), "write strickler = 1.1"),
        (loss(roughness=0.19), loss(roughness=0.39), "is 10 % of the diameter"),
        (loss(roughness=0.001, viscosity=1.5e-6), loss(roughness=0.001, viscosity=1e-3), "the kinematic one"),
    ],
)
def test_a_doubt_begins_at_its_threshold(sound, doubtful, words):
    told = [words in " ".join(doubts(epure.build_case(plant(**changes)))) for changes in (sound, doubtful)]
    assert told == [False, True]


def test_three_sections_may_be_typed_from_the_top_down_but_not_two():
    rows = [[110, 300], [90, 30], [60, 200]]
    (tank,) = epure.build_case(plant(tank={"sections": rows})).plant.wells
    assert [tank.area(level) for level in (70, 100, 120)] == [200, 30, 300]
    with pytest.raises(epure.InputError, match="levels"):
        epure.build_case(plant(tank={"sections": rows[1:]}))
