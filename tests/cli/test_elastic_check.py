"""`check --elastic`, `--view profile` and the warnings that lead to them, as a user meets them."""

import json
import pickle
import re
from pathlib import Path

import pytest
from pytest import approx

import epure
from tests.plants import G, plant, tunnel
from tests.solver.test_elastic import AIR_VESSEL, LONG_SHAFT
from tests.written import Svg, assert_legible

VESSEL = """
reservoir = { level = 40 }
tunnel = { length = 6000, diameter = 0.5, loss = { head = 8, at_flow = 0.25 } }
tank = { area = 3 }
air = { level = 2, volume = 2, exponent = 1.2 }
manoeuvre = { flow = [[0, -0.25], [0, 0]] }
"""
HUMP = """
title = "<b>Hump & co"
reservoir = { level = 100 }
tank = { area = 1e4 }
throttle = { head = 10, at_flow = 30 }
manoeuvre = { flow = [[0, 0], [0, 30]] }
run = { duration = 30 }
tunnel = { length = 5000, area = 12, loss = 0, profile = [[0, 80], [1000, 95], [5000, 40]] }
"""


def saved(text):
    Path("plant.toml").write_text(text, encoding="utf-8")
    return "plant.toml"


def test_a_construction_that_errs_on_the_safe_side_passes_and_says_by_how_much(command):
    done = command("check", saved(VESSEL), "--elastic", "-o", "waves.svg")
    assert done.exit_code == 0 and "errs only on the safe side" in done.stdout
    assert (
        re.search(r"the highest head is 40\.\d m lower", done.stdout) and "1000 m/s is assumed" in done.stdout
    )
    assert "Elastic water" in Svg(Path("waves.svg").read_bytes()).texts()
    data = json.loads(command("check", "plant.toml", "--elastic", "--json").stdout)
    waves = data.pop("elastic")
    assert (waves["head"]["max"], waves["gaps"]["head_max"]["metres"]) == approx(
        (130.9, 171.3 - 130.9), abs=0.6
    )
    assert data == json.loads(command("check", "plant.toml", "--json").stdout)


def test_one_that_elastic_water_goes_beyond_fails():
    """Hastening 250 m of water in the shaft by 20 m³/s in one second takes 72 m."""
    result = epure.check(epure.with_values(LONG_SHAFT, {"manoeuvre.flow": [[0, 0], [1, 20]]}), elastic=True)
    assert result.agrees_with_solver and not result.passed and result.suggested_dt is None
    assert result.elastic.motion.head.min() < 300 - 0.95 * 250 * 20 / (G * 7.07)
    assert not pickle.loads(pickle.dumps(result)).elastic.passed


def test_vapour_fails_and_leaves_no_gaps(command):
    done = command("check", saved(HUMP), "--elastic", "--json", "--set", "throttle.head=40")
    waves = json.loads(done.stdout)["elastic"]
    assert (done.exit_code, waves["status"], waves["gaps"]) == (1, "vapour", {})
    assert waves["until"] < 5 and "falls to vapour" in done.stderr
    done = command("draw", "plant.toml", "--view", "profile", "--set", "throttle.head=40", "-o", "a.svg")
    assert done.exit_code == 1 and "elastic-lines" not in Svg(Path("a.svg").read_bytes()).layers


def test_the_profile_names_the_least_pressure_and_is_true_to_scale(command):
    """The rigid column spreads the throttle's 10 m along the tunnel; a wave takes 9.28 m to the hump."""
    done = command("draw", saved(HUMP), "--view", "profile", "-o", "a.svg")
    assert (
        done.exit_code == 0
        and "rigid column   least pressure over the crown 3.00 m, 1000 m from the reservoir" in done.stdout
    )
    assert "elastic water  least pressure over the crown -4.2" in done.stdout and "SUCTION" in done.stdout
    svg = Svg(Path("a.svg").read_bytes())
    assert "<b>Hump & co" in svg.texts() and "suction" in svg.layers
    (across, upward) = (float(text.split("= ")[1]) for text in svg.texts() if "1 cm = " in text)
    crown = svg.paths("tunnel", stroked=True)[0]
    assert (crown[-1] - crown[0]) * (across, upward) / 10 == approx([5000, -40], rel=1e-3)


@pytest.mark.parametrize(("lang", "units", "paper"), [("en", "us", "A4"), ("fr", "si", "A3")])
def test_the_profile_is_legible(lang, units, paper):
    keys = plant(tunnel=tunnel() | {"profile": [[0, 80], [2000, 88], [5000, 40]]})
    assert_legible(epure.draw(keys, view="profile", lang=lang, units=units, paper=paper))


def test_figures_follow_the_units(command):
    done = command("check", saved(VESSEL), "--elastic", "--units", "us")
    assert "the highest head is 132 ft lower" in done.stdout


def test_what_cannot_be_drawn_is_refused(command):
    assert "tunnel.profile is missing" in command("draw", saved(VESSEL), "--view", "profile").stderr
    assert command("draw", saved(HUMP), "--view", "profile", "--blank").exit_code == 2
    assert list(Path().iterdir()) == [Path("plant.toml")]


def test_a_wave_speed_that_is_set_for_nothing_is_warned_of(command):
    change = "--set", "tunnel.wave_speed=900"
    assert "tunnel.wave_speed" in command("check", "passy", *change).stderr
    assert "tunnel.wave_speed" not in command("check", "passy", "--elastic", *change).stderr


@pytest.mark.parametrize(("keys", "kind"), [(AIR_VESSEL, "rigid_column"), (LONG_SHAFT, "water_in_shaft")])
def test_the_warnings_point_to_the_elastic_check_alone(keys, kind):
    (warning,) = epure.construct(keys).warnings
    assert warning.kind == kind and "--elastic" in warning and "reach" not in warning


def test_under_air_the_warning_has_the_real_period():
    line = epure.construct(AIR_VESSEL | {"run": {"duration": 400}})
    assert line.warnings[0].values["period"] == approx(line.period, rel=0.05)


def test_the_warning_follows_the_wave_speed():
    slow = plant(tunnel=tunnel() | {"wave_speed": 200})
    assert [each.values["wave_period"] for each in epure.construct(slow).warnings] == [100]


def test_a_pumps_flow_that_is_typed_as_positive_is_refused():
    changes = {"tunnel.loss.head": 36, "air.level": 0, "air.volume": 1, "manoeuvre.flow": [[0, 0.25], [0, 0]]}
    limit = 1000 * 0.25 / 0.19635 / G
    with pytest.raises(epure.InputError, match=f"{limit:.3g} m; if .* pumps, their flow must be negative"):
        epure.construct(epure.with_values(AIR_VESSEL, changes))


@pytest.mark.parametrize(("time", "kinds"), [(0, ["rigid_column"]), (30, [])])
def test_a_throttles_head_is_doubted_in_a_sudden_manoeuvre(time, kinds):
    keys = plant(throttle={"head": 60, "at_flow": 30}, manoeuvre={"flow": [[0, 30], [time, 0]]})
    assert [each.kind for each in epure.construct(keys).warnings] == kinds
