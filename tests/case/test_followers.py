"""What depends on a changed value follows it."""

from pathlib import Path

import pytest
from pytest import approx

import epure
from tests.plants import plant, tunnel

CASES = Path(__file__).parents[1] / "cases"
CAVERN = plant(tank={"area": 400, "bottom": -6, "top": 12}, air={"level": 3, "volume": 3600})
THROTTLE = {"head": 10, "at_flow": 30}


def test_a_perimeter_follows_its_area(command):
    """The level is that of an independent integration, for the same shape."""
    path = CASES / "runs" / "perimeter.toml"
    assert epure.construct(epure.with_values(path, {"tunnel.area": 12})).extremes.max == approx(
        511.29, abs=0.02
    )
    assert (
        "tunnel.perimeter follows, from 17 to 13.168"
        in command("run", path, "--set", "tunnel.area=12").stdout
    )
    for values, perimeter in (({"tunnel.area": 80}, 34), ({"tunnel.area": 12, "tunnel.perimeter": 17}, 17)):
        assert epure.with_values(path, values).plant.tunnels[0].reaches[0].section.perimeter == perimeter


@pytest.mark.parametrize(
    ("values", "loss"),
    [
        ({"tunnel.length": "10 km"}, 12),
        # J = v² / (k² R^(4/3)), and so goes as the area to the power −8/3.
        ({"tunnel.area": 96}, 6 / 256),
        ({"tunnel.area": 96, "tunnel.loss.head": 6}, 6),
        ({"tunnel.length": 10_000, "tunnel.loss": {"head": 5, "at_flow": 30}}, 5),
        ({"tunnel": tunnel(head=5, length=10_000)}, 5),
        ({"tank.area": 50}, 6),
    ],
)
def test_a_measured_loss_follows_the_tunnel(values, loss):
    assert epure.with_values(plant(), values).plant.tunnels[0].loss(30.0) == approx(loss, rel=1e-5)


def test_but_not_a_length_that_is_only_put_right(tmp_path):
    text = "reservoir.level = 100\ntank.area = 100\nmanoeuvre.flow = [[0, 30], [0, 0]]\n"
    (tmp_path / "c.toml").write_text(
        text + "tunnel = { length = 16.144, area = 12, loss = { head = 6, at_flow = 30 } }"
    )
    case = epure.load_case(tmp_path / "c.toml", values={"tunnel.length": 16_144})
    assert case.plant.tunnels[0].loss(30.0) == approx(6)


@pytest.mark.parametrize(("area", "perimeter"), [(3, 7), (48, 28)])
@pytest.mark.parametrize("order", [1, -1])
def test_the_other_changes_to_such_a_file_are_still_followed(tmp_path, area, perimeter, order):
    (tmp_path / "c.toml").write_text(
        "reservoir.level = 100\nmanoeuvre.flow = [[0, 5], [0, 0]]\n"
        "tunnel = { length = 16.144, area = 12, perimeter = 14, loss = { strickler = 75 } }\n"
        "tank = { area = 400, bottom = -6, top = 12 }\nair = { level = 3, volume = 3600 }"
    )
    values = [("tunnel.length", 16_144), ("tunnel.area", area), ("tank.area", 200)][::order]
    found = epure.load_case(tmp_path / "c.toml", values=dict(values)).plant
    assert (found.tunnels[0].reaches[0].section.perimeter, found.tanks[0].air.volume) == (perimeter, 1800)


def test_a_profile_follows_the_reach_that_is_changed():
    keys = plant(tunnel={"reach": [tunnel(), tunnel()], "profile": [[0, 80], [2500, 70], [10_000, 60]]})
    (changed,) = epure.with_values(keys, {"tunnel.reach[1].length": 1000}).plant.tunnels
    assert (changed.profile.distances, changed.loss(30.0)) == ((0, 500, 6000), approx(7.2))


@pytest.mark.parametrize(
    ("typed", "values", "volume", "top"),
    [
        ({}, {"tank.area": 100}, 900, 12),
        ({}, {"tank.top": 21}, 7200, 21),
        ({}, {"air.level": 6}, 2400, 12),
        ({}, {"tank.sections": [[-6, 400], [8, 100]]}, 2400, 12),
        ({}, {"air.volume": 7200}, 7200, 21),
        ({}, {"air.volume": 1800, "tank.area": 100}, 1800, 21),
        ({}, {"air.volume": 1800, "tank.top": 12}, 1800, 12),
        # The top is only a limit to the water, under a roof at 12.
        ({"top": 5}, {"tank.top": 6}, 3600, 6),
        ({"top": 5}, {"tank.area": 100}, 900, 5),
        # A vessel's section is often made up.
        ({"top": None}, {"tank.area": 100}, 3600, float("inf")),
    ],
)
def test_the_air_follows_the_room_for_it(typed, values, volume, top):
    (tank,) = epure.with_values(CAVERN | {"tank": CAVERN["tank"] | typed}, values).plant.tanks
    assert (tank.air.volume, tank.well.water.top) == approx((volume, top))


@pytest.mark.sweep
def test_so_a_sizing_cannot_keep_air_that_does_not_fit():
    """By an independent integration, 124.5 m² gives a head of 647 m, and about 320 m² is needed."""
    case = epure.with_values(CASES / "verdicts" / "air-outgrows-tank.toml", {"study.thoma": 0})
    small = epure.study(epure.with_values(case, {"tank.area": 124.5}))
    assert (small.passed, small.envelope["head_max"]) == (False, approx(647.0, abs=0.5))
    assert epure.study(epure.with_values(case, {"tank.area": 320})).envelope["head_max"] == approx(585, abs=1)
    # That is for a rigid column, and the tunnel's own storage eases the head a little.
    assert 305 < epure.size(case, "tank.area=250..400").value < 320


@pytest.mark.parametrize(
    ("crest", "times"),
    [
        ({"coefficient": 23}, 2),
        ({"length": 12.5, "discharge_coefficient": 0.42}, 2),
        ({"length": 5, "discharge_coefficient": 0.42}, 1),
    ],
)
def test_a_rim_follows_its_riser(crest, times):
    case = epure.build_case(plant(riser={"diameter": 4, "crest": 110, **crest}, throttle=THROTTLE))
    wider = epure.with_values(case, {"riser.diameter": 8})
    assert wider.site.tank.rim.coefficient == approx(times * case.site.tank.rim.coefficient)


@pytest.mark.parametrize(("length", "follows"), [(28.27, 12.564), (10, 10)])
def test_so_does_a_weir_right_round_the_tank(length, follows):
    keys = plant(tank={"diameter": 9}, weir={"crest": 105, "length": length, "discharge_coefficient": 0.4})
    assert epure.with_values(keys, {"tank.diameter": 4}).site.tank.weir.given["length"] == approx(
        follows, abs=0.001
    )


def test_in_a_network_and_one_change_after_another():
    keys = {
        "reservoir": [{"name": "Lake", "level": 100}],
        "tunnel": [{"from": "Lake", "to": "Cavern", **tunnel()}],
        "tank": [{"name": "Cavern", **CAVERN["tank"], "air": CAVERN["air"]}],
        "turbine": [{"from": "Cavern", "manoeuvre": CAVERN["manoeuvre"]}],
    }
    case = epure.with_values(keys, {"tank[1].area": 200, "tunnel[1].length": 2500})
    case = epure.with_values(case, {"tank[1].area": 100})
    assert (case.site.tank.air.volume, case.plant.tunnels[0].loss(30.0)) == approx((900, 3))
    assert sum("air.volume follows" in each.text for each in case.accounts) == 1
