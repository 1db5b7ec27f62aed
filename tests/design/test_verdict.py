"""Tanks that look sound and are not. The right values come from an independent integration."""

import json
import math
from pathlib import Path

import pytest
from pytest import approx

import epure
from tests.design.test_study import SURGE, UNGOVERNED, only
from tests.plants import G, plant, tunnel

FILES = Path(__file__).parents[1] / "cases" / "verdicts"


def studied(name, **changes):
    values = {f"study.{key}": value for key, value in changes.items()}
    return epure.study(epure.with_values(FILES / f"{name}.toml", values))


def criteria(study):
    return {each.key: each for each in study.verdict}


def failing(study):
    assert not study.passed
    return {each.key for each in study.verdict if not each.passed}


def frictionless(*names, study=(), **changes):
    """Its rejection rises by SURGE, and a second manoeuvre at the worst instant doubles that."""
    keys = plant(tunnel=tunnel(0), manoeuvre=None, study=UNGOVERNED | {"flow": 30} | dict(study)) | changes
    return only(keys, *names)


def test_the_head_under_a_throttle_is_judged_against_the_floor():
    study = studied("head-below-floor", levels=480, losses=0.8)
    assert (failing(study), criteria(study)["min_head"].limit) == ({"min_head"}, 466)
    assert 441.25 < study.envelope["head_min"] < 441.4


def test_gates_that_turn_back_half_way():
    study = studied("reversed-halfway")
    assert failing(study) == {"freeboard", "cover"}
    assert (study.envelope["min"], study.envelope["max"]) == approx((486.75, 512.64), abs=0.02)
    assert study.governing["max"].instant < 60


@pytest.mark.slow
def test_so_their_tank_has_one_size_wherever_the_search_starts():
    ungoverned = epure.with_values(FILES / "reversed-halfway.toml", {"study.thoma": 0})
    cases = (epure.with_values(ungoverned, {"tank.diameter": d}) for d in (3.8, 14))
    first, second = (epure.size(case, "tank.diameter").value for case in cases)
    assert first == approx(second, rel=0.005)


def test_the_files_own_manoeuvre_is_a_case():
    study = studied("own-manoeuvre", skip=["acceptance then rejection", "rejection then acceptance"])
    assert "cover" in failing(study)
    assert (study.envelope["min"], study.governing["min"].name) == (approx(276.6, abs=0.05), "own manoeuvre")
    assert {"pump trip", "pump start"} <= {case.name for case in study.cases}
    assert any("study.pump_flow is not given" in warning for warning in study.warnings)


def test_stability_is_judged_between_the_levels():
    study = epure.study(only(FILES / "unstable-between-levels.toml", "rejection"))
    assert failing(study) == {"stability"}
    # The reference is at full flow and 152 m. Just above the lower chamber, part load is 0.2 % worse.
    assert study.stability.ratio == approx(0.964, abs=0.002)
    assert 149 <= criteria(study)["stability"].case.construction.extremes.min < 149.01


def test_there_is_one_mass_of_air_unless_it_is_regulated():
    case = only(FILES / "one-mass-of-air.toml", "rejection then acceptance")
    study = epure.study(case)
    assert (failing(study), study.envelope["min"]) == ({"cover"}, approx(499.0, abs=0.06))
    assert study.envelope["air_volume"] == approx(7000 + 700 * (502 - 499.0), abs=40)
    assert "one_mass_of_air" in study.to_dict()["warning_kinds"]
    regulated = epure.study(epure.with_values(case, {"air.regulated": True}))
    assert (regulated.passed, regulated.envelope["min"]) == (True, approx(500.37, abs=0.02))


@pytest.mark.parametrize("exponent", [1.0, 1.4])
def test_a_small_swing_under_air_follows_its_exponent(exponent):
    air = {"level": 10, "volume": 5000, "exponent": exponent, "atmosphere": 10}
    study = epure.study(frictionless("rejection", air=air, study={"flow": 0.1}))
    felt = 100 / (1 + exponent * 100 * 100 / 5000)
    assert study.envelope["head_max"] - 100 == approx(0.1 * math.sqrt(5000 / (G * 12 * felt)), rel=0.003)


def test_a_riser_is_judged_against_the_tanks_top_and_floor():
    changes = {"study.levels": 400, "tank.bottom": 340}
    study = epure.study(
        only(epure.with_values(FILES / "riser-above-top.toml", changes), "acceptance then rejection")
    )
    found = criteria(study)
    assert failing(study) == {"riser_freeboard"}
    top, floor = found["riser_freeboard"].rigid, found["riser_cover"].rigid
    assert (top.value, top.limit) == (approx(429.06, abs=0.03), 413)
    assert (floor.value, floor.limit) == (study.envelope["riser_min"], 342)
    assert study.envelope["riser_min"] < found["cover"].value - 5


def test_unless_it_has_its_own():
    changes = {"study.levels": 400, "riser.top": 440, "riser.bottom": 300}
    study = epure.study(only(epure.with_values(FILES / "riser-above-top.toml", changes), "acceptance"))
    limits = {key: each.limit for key, each in criteria(study).items()}
    assert limits == {
        "freeboard": 413,
        "riser_freeboard": 439,
        "cover": 367,
        "riser_cover": 302,
        "stability": 1.5,
    }


def test_a_users_case_is_followed_until_it_has_crept_to_rest():
    study = epure.study(only(FILES / "case-cut-short.toml", "overload"))
    velocity = 12.5 / (math.pi * 2.5**2 / 4)
    assert failing(study) == {"cover"}
    assert study.envelope["min"] == approx(500 - 12000 * velocity**2 / 60**2 / 0.625 ** (4 / 3), abs=0.05)


def test_one_that_never_ends_fails():
    """Pumps hold the level on the weir for ever."""
    keys = frictionless(
        "for ever",
        tunnel=tunnel(6),
        tank={"area": 100, "top": 200},
        weir={"crest": 102, "coefficient": 20},
        study={"case": [{"name": "for ever", "flow": [[0, 0], [10, -30]]}]},
    )
    study = epure.study(keys)
    assert (failing(study), [each.kind for each in study.failures]) == (set(), ["cut_short"])


def test_a_collapse_fails_whatever_the_margins():
    """The tunnel could never give this power: 2/3 of the head, at the flow that loses the other third."""
    most = 0.9 * 1000 * G * (2 / 3 * 40) * 30 * math.sqrt(40 / 3 / 6)
    keys = frictionless(
        "overload",
        tunnel=tunnel(6),
        tank={"area": 2000, "bottom": -500},
        turbine={"tailwater": 60},
        study={"thoma": 0, "case": [{"name": "overload", "power": [[0, most / 2], [10, 1.2 * most]]}]},
    )
    study = epure.study(keys)
    assert (failing(study), [each.kind for each in study.failures]) == (set(), ["collapsed"])


def test_swings_that_a_governor_feeds_fail():
    power = [[0, "24 MW"], [0, "24.01 MW"]]
    study = {"thoma": 0, "case": [{"name": "step", "power": power}]}
    keys = frictionless(
        "step", tunnel=tunnel(6), tank={"area": 30, "bottom": 0}, turbine={"tailwater": 0}, study=study
    )
    study = epure.study(keys)
    assert study.stability.ratio < 1
    assert (failing(study), [each.kind for each in study.failures]) == (set(), ["swings_grow"])


def test_a_case_that_cannot_start_fails_and_says_why():
    keys = frictionless(
        "rejection",
        "pump trip",
        tunnel=tunnel(6),
        tank={"area": 100, "top": 200},
        weir={"crest": 102, "coefficient": 20},
        study={"pump_flow": 30},
    )
    study = epure.study(keys)
    assert (failing(study), {case.name for case in study.cases}) == (set(), {"rejection"})
    assert "pump trip" in study.failures[0] and "above weir.crest" in study.failures[0]


def test_so_does_one_that_is_too_long():
    keys = frictionless("rejection", "own manoeuvre", manoeuvre={"flow": [[0, 30], [86400, 0]]})
    assert "own manoeuvre lasts 211 periods" in epure.study(keys).failures[0]


def test_a_governor_draws_what_its_efficiency_asks():
    power = [[0, "20 MW"], [10, 0]]
    turbine = {"tailwater": 0, "efficiency": 0.8}
    keys = frictionless("trip", turbine=turbine, study={"case": [{"name": "trip", "power": power}]})
    assert epure.study(keys).cases[0].start_flow == approx(20e6 / (0.8 * 1000 * G * 100))


def test_an_acceptance_starts_from_the_part_flow():
    study = epure.study(frictionless("acceptance", study={"part_flow": 12}))
    assert study.envelope["min"] == approx(100 - 0.6 * SURGE, abs=0.02)


def test_a_rejection_from_part_load_may_be_the_worst():
    """A closure that lasts a whole period leaves no swing. One from half the flow lasts half a period."""
    period = 2 * math.pi * math.sqrt(5000 * 100 / (G * 12))
    study = epure.study(frictionless("rejection", study={"closing": period}))
    assert study.envelope["min"] == approx(100 - SURGE / math.pi, abs=0.01)
    assert study.governing["min"].start_flow == approx(15, abs=1)


def test_a_users_second_manoeuvre_is_put_at_its_worst_instant():
    """A changeover: each jump adds its own surge."""
    own = {"name": "changeover", "flow": [[0, 30], [0, 0]], "then": [[0, 0], [0, -20]]}
    study = epure.study(frictionless("changeover", study={"case": [own]}))
    assert (study.envelope["max"] - 100, 100 - study.envelope["min"]) == approx([SURGE * 5 / 3] * 2, abs=0.03)


def test_two_manoeuvres_may_have_other_margins():
    margins = {"freeboard": 25, "cover": 2, "combined": {"freeboard": 1}}
    keys = frictionless(
        "rejection", "acceptance then rejection", tank={"area": 100, "bottom": 50, "top": 145}, study=margins
    )
    found = criteria(epure.study(keys))
    assert (found["freeboard"].rigid.margin, found["freeboard"].case.name) == (
        approx(20 - SURGE, abs=0.02),
        "rejection",
    )
    after_two = found["freeboard"].other
    assert (found["freeboard"].combined, after_two.combined, found["cover"].other) == (False, True, None)
    assert (after_two.rigid.margin, after_two.margin) == approx([44 - 2 * SURGE] * 2, abs=0.3)
    assert found["cover"].rigid.margin == approx(48 - 2 * SURGE, abs=0.03)


def test_a_skipped_manoeuvre_still_counts_as_the_first_half_of_another():
    """Behind this throttle, the greatest head is that of the rejection's first instant."""
    keys = frictionless(
        "rejection then acceptance",
        throttle={"inflow": {"head": 60, "at_flow": 30}, "outflow": {"head": 60, "at_flow": 30}},
    )
    assert epure.study(keys).envelope["head_max"] == approx(160, abs=0.01)


def test_the_spill_is_judged_in_volume_and_told_in_flow():
    """A very long crest holds the level, so the tunnel's water slows evenly."""
    keys = frictionless("rejection", weir={"crest": 105, "coefficient": 1e6}, study={"max_spill": 3000})
    study, flow = epure.study(keys), 30 * math.sqrt(1 - (5 / SURGE) ** 2)
    assert failing(study) == {"spill"}
    assert criteria(study)["spill"].margin == approx(3000 - flow**2 * 5000 / (2 * G * 12 * 5), rel=0.02)
    assert study.envelope["spill_flow"] == approx(flow, rel=0.02)


@pytest.mark.slow
def test_a_tank_is_sized_not_to_spill():
    keys = frictionless("rejection", weir={"crest": 110, "coefficient": 50}, study={"max_spill": 0})
    assert epure.size(keys, "tank.area").value == approx(100 * (SURGE / 10) ** 2, rel=0.006)


@pytest.mark.parametrize(("side", "sense"), [("upstream", 1), ("downstream", -1)])
def test_pumps_trip_and_start_on_either_side(side, sense):
    keys = frictionless("pump trip", "pump start", tank={"area": 100, "side": side}, study={"pump_flow": 15})
    first_moves = {case.name: case.construction.turns[0].level - 100 for case in epure.study(keys).cases}
    assert first_moves == approx({"pump trip": -sense * SURGE / 2, "pump start": sense * SURGE / 2}, abs=0.02)


def test_one_soon_after_the_other_unless_that_is_turned_off():
    keys = plant(tunnel=tunnel(0), manoeuvre=None, study={"losses": 1, "pump_flow": 30, "opening": 0})
    plain, asked = epure.study(epure.with_values(keys, {"study.pump_reversals": False})), epure.study(keys)
    assert (plain.skipped, asked.skipped) == (["pump start then trip", "pump trip then start"], [])
    assert (plain.envelope["min"], asked.envelope["min"]) == approx((100 - SURGE, 100 - 2 * SURGE), abs=0.03)


def test_a_pumping_main_is_a_study_of_its_pumps_alone():
    study = studied("air-vessel", losses=1, opening=60, min_head=10, pump_reversals=False)
    assert {case.name for case in study.cases} == {"pump trip", "pump start", "own manoeuvre"}
    assert study.envelope["air_volume"] == approx(5.8, abs=0.05)
    assert (study.envelope["head_min"], study.envelope["head_max"]) == approx((6.0, 171.3), abs=0.1)
    assert (failing(study), "stability" in study.not_judged) == ({"min_head"}, False)


def test_with_nothing_judged_there_is_no_verdict(command):
    words = "study", FILES / "nothing-judged.toml", "--set", "study.losses=1", "--set", "study.levels=500"
    words += "--set", "study.thoma=0", "--set", "study.freeboard=0", "--set", "study.cover=0"
    done, found = command(*words), json.loads(command(*words, "--json").stdout)
    assert (done.exit_code, found["passed"], found["verdict"]) == (1, False, [])
    assert done.stdout.splitlines()[-1].startswith("No verdict. Why: nothing is judged")


def test_the_last_line_stands_alone(command):
    skip = 'study.skip=["acceptance then rejection", "Rejection, then acceptance"]'
    words = "study", FILES / "warning-swallowed.toml", "--set", skip, "--set", "study.thoma=0"
    done = command(*words)
    omissions = (
        "Not judged: greatest head; stability. Skipped: acceptance then rejection; rejection then acceptance."
    )
    assert (done.exit_code, done.stdout.splitlines()[-1]) == (0, f"Passed. {omissions}")
    assert "staircase" in done.stderr
    done = command(*words, "--set", "study.min_head=499")
    assert done.exit_code == 1
    assert done.stdout.splitlines()[-1].startswith("Failed. Why: least head fails by ")


def test_a_diameter_that_is_set_keeps_the_floor_and_top_of_the_volumes(command):
    done = command(
        "study",
        FILES / "set-drops-limits.toml",
        "--set",
        "tank.diameter=2",
        "--set",
        "study.losses=1",
        "--json",
    )
    limits = {each["name"]: (each["limit"], each["passed"]) for each in json.loads(done.stdout)["verdict"]}
    assert (done.exit_code, limits) == (1, {"freeboard": (515, False), "cover": (470, False)})


@pytest.mark.parametrize("skipped", [[], ["acceptance then rejection", "rejection then acceptance"]])
def test_every_limit_is_turned_into_feet(command, skipped):
    limits = {"cover": 3.048, "freeboard": 6.096, "min_head": 304.8, "max_head": 609.6, "skip": skipped}
    words = [word for key, value in limits.items() for word in ("--set", f"study.{key}={value}")]
    text = command("study", FILES / "warning-swallowed.toml", *words, "--units", "us").stdout
    for feet in (450 / 0.3048 + 10, 540 / 0.3048 - 20, 1000, 2000):
        assert f"against {feet:.3f} ft" in text


def test_swings_that_grow_very_slowly_to_a_collapse_fail():
    """Above Thoma's area, and by 0.03 % a swing at first. An independent integration collapses at 6617 s."""
    governed = {"name": "governed", "power": [[0, 0], [10, 27e6]]}
    keys = {
        "tunnel": {"length": 3000, "diameter": 4, "loss": {"head": 4, "at_flow": 35}},
        "tank": {"diameter": 7.44, "bottom": 10, "top": 190},
        "turbine": {"tailwater": 0},
        "study": {"levels": 95, "losses": 1, "flow": 35, "thoma": 0, "case": [governed]},
    }
    study = epure.study(keys)
    assert study.stability.ratio > 1 and not study.passed
    assert [case.fault.kind for case in study.cases if case.fault] == ["swings_grow"]
    run = keys | {"reservoir": {"level": 95}, "manoeuvre": {"power": governed["power"]}}
    assert epure.construct(run).status == epure.solve(run).status == "unstable"
    collapse = epure.solve(run | {"run": {"duration": 7000}})
    assert (collapse.status, collapse.t[-1]) == ("collapsed", approx(6617, rel=0.002))


@pytest.mark.parametrize("area", [20, 23, 24.42, 25.5])
def test_a_level_that_reaches_a_weir_as_the_gates_shut_does_not_overshoot_it_with_elastic_water(area):
    """The weir passes the tunnel's whole flow under 0.8 m of water."""
    keys = {
        "tunnel": {"length": 7018, "area": 19.09, "loss": {"head": 0.642, "at_flow": 35.72}},
        "tank": {"sections": [[423, 240.2], [479.489, 8.485], [501.98, area]], "top": 510.6},
        "weir": {"crest": 509.464, "coefficient": 71.55},
        "study": {"levels": [486.071, 500], "flow": 35.72, "closing": 78.58, "opening": 41.73, "thoma": 0},
    }
    freeboard = criteria(epure.study(keys))["freeboard"]
    assert freeboard.passed and freeboard.elastic == approx(freeboard.value, abs=0.02)


def test_with_no_single_manoeuvre_tried_none_is_said_to_be_judged():
    margins = {"freeboard": 2, "combined": {"freeboard": 1}, "skip": ["rejection", "acceptance"], "flow": 30}
    keys = plant(tank={"area": 100, "top": 160}, turbine={"tailwater": -100}, manoeuvre=None, study=margins)
    found = criteria(epure.study(keys))["freeboard"]
    assert (found.combined, found.limit, found.other) == (True, 159, None)
