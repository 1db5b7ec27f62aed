import json
import math
import pickle
from pathlib import Path

import pytest

import epure
from tests.design.test_study import FILE, ONE_CONDITION, SURGE
from tests.plants import G, plant, tunnel


@pytest.mark.slow
def test_the_sized_tank_passes_and_one_a_hundredth_smaller_fails(command):
    done = command("size", str(FILE), "--vary", "tank.diameter", "--json")
    found = json.loads(done.stdout)
    assert (done.exit_code, found["study"]["passed"]) == (0, True)
    assert not epure.study(epure.with_values(FILE, {"tank.diameter": 0.99 * found["value"]})).passed


def test_with_no_friction_the_area_follows_from_the_closed_form():
    """Reloading at the worst instant doubles a frictionless swing."""
    keys = plant(tunnel=tunnel(0), tank={"diameter": 9, "bottom": 70}, study=ONE_CONDITION)
    sizing = epure.size(keys, "tank.area")
    assert sizing.value == pytest.approx(5000 / (G * 12) * (2 * 30 / 30) ** 2, rel=0.006)
    assert pickle.loads(pickle.dumps(sizing)).value == sizing.value


def test_stability_may_govern():
    keys = plant(turbine={"tailwater": 0}, study=ONE_CONDITION | {"thoma": 2})
    assert epure.size(keys, "tank.area").value == pytest.approx(
        2 * 5000 * 30**2 / (2 * G * 12 * 6 * 94), rel=0.006
    )


@pytest.mark.parametrize(("friction", "loss"), [(0, 0.7071), (0.2, 0.7719)])
def test_the_throttle_whose_first_head_equals_the_highest_level(friction, loss):
    line = epure.construct(
        plant(tunnel=tunnel(friction * SURGE), throttle={"head": loss * SURGE, "at_flow": 30})
    )
    assert line.head[0] == pytest.approx(line.extremes.max, abs=0.001 * SURGE)


@pytest.mark.slow
def test_the_best_throttle_makes_the_greatest_head_least():
    keys = plant(throttle={"area": 2, "loss_coefficient": 1.5}, study=ONE_CONDITION)
    sizing = epure.size(keys, "throttle.diameter")
    for ratio in (0.98, 1.02):
        other = epure.study(
            epure.with_values(keys, {"throttle.area": math.pi * (ratio * sizing.value) ** 2 / 4})
        )
        assert other.envelope["head_max"] > sizing.study.envelope["head_max"]


@pytest.mark.slow
def test_if_no_tank_will_do_the_obstacle_is_named_and_plotted(command):
    changes = ["--set", "study.losses=1", "--set", "study.levels=1205", "--set", "tank.bottom=1196"]
    done = command("size", str(FILE), *changes, "--vary", "tank.area", "-o", "size.svg", "--lang", "fr")
    assert (done.exit_code, done.stderr) == (1, "")
    assert "No tank.area will do" in done.stdout
    assert "cover fails" in done.stdout
    assert "Aucune valeur" in Path("size.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        ({}, "tunnel.length", "cannot vary"),
        ({"study": ONE_CONDITION}, "tank.area", "nothing limits"),
        (
            {"throttle": {"head": 9, "at_flow": 30}},
            "throttle.area",
            "give throttle.area or throttle.diameter",
        ),
        ({"tank": {"sections": [[0, 90]]}}, "tank.area", "not a table"),
    ],
)
def test_what_cannot_be_sized_is_refused(changes, key, words):
    with pytest.raises(epure.InputError, match=words):
        epure.size(plant(**changes), key)
