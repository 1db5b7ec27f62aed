"""What a study tries by default. The right values come from an independent integration, or a closed form."""

import math
import re
import tomllib
from pathlib import Path

import pytest
from pytest import approx

import epure
from epure.summary.design import summarise_study
from epure.wording.units import US
from tests.design.network_adversary import studied_tree
from tests.design.test_study import SURGE, UNGOVERNED, only
from tests.design.test_verdict import FILES, criteria, failing, studied
from tests.networks import link, network
from tests.plants import G, plant, tunnel
from tests.written import pdf_pages

BOTH_SIDES = Path(__file__).parents[1] / "cases" / "studies" / "both-sides.toml"


def text_of(study, **options):
    return " ".join(
        " ".join(page.extract_text() for page in pdf_pages(epure.draw_study(study, **options))).split()
    )


def test_a_pump_that_trips_soon_after_its_start_and_the_reverse():
    study = studied("pump-restart")
    assert (study.envelope["min"], study.envelope["max"]) == approx((475.98, 528.64), abs=0.02)
    assert (failing(study), study.skipped) == ({"freeboard", "cover"}, [])


def test_a_case_of_the_users_is_not_turned_off_with_the_reversal_of_its_name():
    own = {"name": "pump trip then start", "flow": [[0, -20], [0, 0]], "then": [[0, 0], [30, -20]]}
    study = studied("pump-restart", pump_reversals=False, case=[own])
    assert study.envelope["max"] == approx(528.64, abs=0.02) and len(study.skipped) == 2


def test_pumps_run_down_in_the_time_of_their_trip():
    """A ramp that lasts t leaves sin(x) / x of the sudden surge, where x is π t over the period."""
    period = 2 * math.pi * math.sqrt(5000 * 100 / (G * 12))
    terms = {"levels": 100, "losses": 1, "flow": 0, "pump_flow": 30, "trip": period / 4}
    keys = plant(tunnel=tunnel(0), manoeuvre=None, study=terms)
    expected = approx(100 - SURGE * math.sin(math.pi / 4) / (math.pi / 4), abs=0.02)
    assert epure.study(only(keys, "pump trip")).envelope["min"] == expected
    assert epure.solve(keys).extremes.min == expected


def test_a_governor_draws_the_tank_lower_than_the_imposed_flow():
    study = studied("governed")
    assert study.envelope["min"] == approx(213.92, abs=0.02) and failing(study) == {"cover"}
    assert study.governing["min"].name == "rejection then acceptance, by power" and not study.skipped
    assert "à puissance imposée" in text_of(study, lang="fr")


def test_a_gate_passes_more_than_its_rating_under_more_head():
    study = studied("gate-passes-more")
    assert study.envelope["max"] == approx(259.30, abs=0.02) and failing(study) == {"freeboard"}


@pytest.mark.parametrize(("flow", "opening"), [(None, 1), (20, 0.5), (30, 0.75)])
def test_a_gate_opens_as_far_as_the_file_has_it_or_the_full_flow_needs(flow, opening):
    terms = UNGOVERNED | ({"flow": flow} if flow else {})
    turbine = {"tailwater": 0, "flow": 40, "head": 90}
    keys = plant(turbine=turbine, manoeuvre={"opening": [[0, 0.5], [5, 0]]}, study=terms)
    cases = epure.study(only(keys, "rejection")).to_dict()["cases"]
    assert [each["start_settings"] for each in cases if "by opening" in each["name"]] == [[approx(opening)]]


def test_a_plain_name_skips_a_manoeuvre_in_both_laws_and_a_full_one_in_one():
    skip = ["acceptance then rejection", "rejection then acceptance, by power"]
    study = studied("governed", skip=skip)
    assert study.skipped == skip and study.envelope["min"] == approx(218.48, abs=0.02)


@pytest.mark.slow
def test_groups_that_trip_together_reload_each_at_its_own_instant():
    study = studied("staggered-reload", thoma=0)
    worst = study.tanks["East"].governing["min"]
    assert 475.2 < study.tanks["East"].envelope["min"] < 475.245 and not study.passed and not study.skipped
    assert worst.instants == approx([170, 90], abs=5) and worst.instant == worst.instants[1]
    assert f"staggered at {worst.instants[0]:g} s and {worst.instants[1]:g} s" in summarise_study(study)
    assert "staggered" in text_of(study) and "instant of turbine[2]" in study.table()


@pytest.mark.slow
def test_a_brook_is_dry_as_well_as_flowing():
    study = studied("dry-brook", thoma=0)
    low, high = (study.tanks["Main"].governing[aim] for aim in ("min", "max"))
    assert study.tanks["Main"].envelope["min"] == approx(466.76, abs=0.02) and not study.skipped
    assert (low.brooks, high.brooks) == ({"Shaft": 0}, {"Shaft": 8})
    assert "brook of Shaft dry" in str(low) and "brook of Shaft dry" in text_of(study, units="us")
    assert "brook" not in str(study.shown_in(US).tanks["Main"].governing["max"])


def two_sides(levels):
    keys = network(
        [link("Lake", "Head", head=0), link("Tail", "River", head=0)],
        {"Head": 100, "Tail": 100},
        [{"from": "Head", "to": "Tail"}],
    )
    keys["reservoir"].append({"name": "River", "level": 0})
    return only(keys | {"study": UNGOVERNED | {"flow": 30, "levels": levels}}, "rejection")


def test_each_reservoir_has_its_own_range():
    study = epure.study(two_sides({"Lake": [90, 100], "river": ["-5 m", 8]}))
    surge = study.tanks["Head"].envelope["max"] - 100
    assert surge == approx(30 * math.sqrt(link("", "")["length"] / (G * 12 * 100)), abs=0.02)
    tail = study.tanks["Tail"]
    assert (tail.envelope["min"], tail.envelope["max"]) == approx((-5 - surge, 8 + surge), abs=0.02)
    assert tail.governing["max"].to_dict()["levels"]["River"] == 8 and "River 8 m" in str(
        tail.governing["max"]
    )
    assert "no range" not in str(study.warnings) and "River at 8.00 m" in text_of(study)


def test_a_reservoir_that_is_not_named_stays_and_one_that_is_misspelt_is_refused():
    study = epure.study(two_sides({"River": [-5, 8]}))
    assert {each.reservoir for each in study.cases} == {100} and "no range for Lake" in study.warnings[0]
    with pytest.raises(epure.InputError, match=r"no reservoir 'rivre'.*River"):
        epure.study(two_sides({"Rivre": [-5, 8]}))


def test_stability_is_least_under_the_least_head_of_both_ranges():
    levels = {"reservoir": [95, 100], "tailwater": [0, 20]}
    keys = plant(reservoir=None, turbine={"tailwater": 0}, study={"levels": levels, "losses": 1})
    thoma = 5000 * 30**2 / (2 * G * 12 * 6 * (95 - 20 - 6))
    assert epure.study(only(keys, "rejection")).stability.ratio == approx(100 / thoma, rel=1e-3)


def test_two_intakes_by_name_move_apart():
    branches = [{"name": name, "level": 100, **tunnel()} for name in ("Dam", "Weir")]
    terms = UNGOVERNED | {"levels": {"Dam": [80, 100], "Weir": [100, 103]}}
    keys = plant(reservoir=None, tunnel=None, branch=branches, study=terms)
    study = epure.study(only(keys, "rejection"))
    for aim, levels in (("max", (100, 103)), ("min", (80, 100))):
        one = epure.with_values(keys, {"branch[1].level": levels[0], "branch[2].level": levels[1]})
        assert study.envelope[aim] == approx(getattr(epure.solve(one).extremes, aim), abs=0.02)


@pytest.mark.slow
def test_a_level_that_does_not_reach_a_tank_is_not_searched_for_it():
    study = epure.study(BOTH_SIDES)
    assert {each.reservoir for each in study.tanks["Tail"].governing.values()} <= {1395, 1420}


def test_a_still_tunnel_is_judged_by_the_swings_that_settle():
    """The governor feeds Q / H for each metre, and Q|Q| damps as a slope of 8/3π K times its amplitude."""
    study, area, section = studied("still-tunnel"), math.pi * 1.8**2, math.pi * 36
    loss = 0.8 * 4200 / (75**2 * 0.9 ** (4 / 3) * area**2)
    flow = 4200 / (G * area) * 2 / (section * 198) / (8 / (3 * math.pi) * loss)
    found = criteria(study)
    assert found["swing"].value == approx(flow * math.sqrt(4200 / (G * area * section)), rel=0.03)
    thoma = 4200 * 25 / (2 * G * area * loss * 23 * (198 - loss * 23**2))
    assert study.passed and found["stability"].value == approx(section / thoma, rel=1e-3)
    assert "±0.4" in summarise_study(study) and "Settled swings" in text_of(study, units="us")
    assert criteria(study.shown_in(US))["swing"].margin == approx(found["swing"].margin / 0.3048)


@pytest.mark.parametrize(
    ("changes", "fails"),
    [
        ({"study.max_swing": 0.3}, {"swing"}),
        ({"tank[1].brook": 8, "tank[1].diameter": 8.5, "tank[1].bottom": 400}, {"swing"}),
        ({"reservoir[2].level": 460, "tank[1].bottom": 400}, {"stability", "swing"}),
    ],
)
def test_a_still_tunnel_excuses_neither_wide_swings_nor_a_small_tank(changes, fails):
    assert (
        failing(epure.study(only(epure.with_values(FILES / "still-tunnel.toml", changes), "acceptance")))
        == fails
    )


def test_a_ratio_that_a_still_tunnel_excuses_is_told_even_if_no_swing_grows():
    """With 20 of the least 24 m³/s from the brook, the tunnel has a sixth of its damping."""
    changes = {"tank[1].brook": 20, "study.part_flow": 24, "study.levels": 500, "study.losses": 1}
    study = epure.study(only(epure.with_values(FILES / "still-tunnel.toml", changes), "acceptance"))
    area, swings = math.pi * 1.8**2, criteria(study)["swing"]
    loss = 4200 / (75**2 * 0.9 ** (4 / 3) * area**2)
    ratio = math.pi * 36 / (4200 * 24 / (2 * G * area * loss * 4 * (200 - loss * 4**2)))
    assert 1 < ratio < 1.5 and study.passed and swings.value == approx(0, abs=1e-6)
    assert f"whose ratio is {ratio:.3f}" in summarise_study(study) and f"only {ratio:.2f}" in text_of(study)


@pytest.mark.sweep
def test_a_crown_whose_least_pressure_is_at_the_intake_does_not_hide_its_waves_from_a_sizing():
    """By an independent program, 16 m³ of air and more leave suction near the reservoir after a restart."""
    found = epure.size(FILES / "shallow-intake.toml", "air.volume=10..20")
    ((low, high, _, is_limit),) = found.ranges
    assert low == 10 and 12 < high < 16 and is_limit and found.passed


@pytest.mark.slow
def test_two_like_penstocks_ring_one_another_and_are_judged_alike():
    """An independent program finds 1.65 m for one staggered case, and others are worse."""
    first, second = (each for each in studied("twin-penstocks").verdict if each.name == "crown")
    assert first.value == approx(second.value, abs=0.2) and first.value < -5
    assert first.case.instants == approx(second.case.instants[::-1], abs=0.3)


@pytest.mark.slow
def test_a_hump_fails_where_two_groups_turn_back_a_second_apart():
    """By an independent program, that leaves −0.25 m; if they turn back together, there is some to spare."""
    study = studied("ringing-hump")
    (crown,) = (each for each in study.verdict if each.name == "crown")
    assert study.outcome == "failed" and -0.4 < crown.margin < -0.15 and len({*crown.case.instants}) == 2


@pytest.mark.sweep
def test_a_tunnel_that_two_penstocks_ring_has_its_true_figure_though_its_margin_is_wide():
    """By an independent program, reopenings at 37.2 and 40.8 s after a small rejection leave 9.80 m."""
    (crown,) = (each for each in studied("ringing-tunnel").verdict if each.name == "crown")
    assert crown.value == approx(9.8, abs=0.1)


@pytest.mark.slow
def test_a_slight_swing_that_passes_between_two_tanks_for_ever_fails_nothing():
    keys = studied_tree(105)
    study = epure.study(only(keys, "acceptance then rejection"))
    assert not study.faults and study.envelope["max"] > 1010


def test_a_penstock_is_judged_at_its_worst_load_and_instant():
    """An independent program has 15.0 m, as the worst of 11 900."""
    study = studied("sound-penstock")
    assert criteria(study)["crown"].value == approx(15.0, abs=0.4) and study.passed and not study.skipped


def test_a_rigid_figure_fails_nothing_where_elastic_water_shows_it_to_be_wrong():
    """By an independent program, the full trip gives 111.95 m, and −5.12 m over the summit."""
    study = studied("ridge")
    head, crown = criteria(study)["head"], criteria(study)["crown"]
    assert study.passed and head.rigid.value == approx(189, abs=0.1) and 111.9 < head.value < 115
    assert (crown.value, crown.distance) == approx((-5.12, 3600), abs=0.1)
    assert study.main.elastic["air_volume"] == approx(5.65, abs=0.02)


@pytest.mark.slow
def test_a_vessel_known_by_its_air_alone_is_studied_and_drawn_with_no_level():
    keys = tomllib.loads((FILES / "ridge.toml").read_text(encoding="utf-8"))
    del keys["tank"]
    study = epure.study(keys)
    assert study.passed and study.not_judged == ["min_head"] and "level" not in summarise_study(study)
    assert study.main.elastic["head_max"] == approx(111.95, abs=0.05)
    assert "3600 m from the reservoir" in summarise_study(study)
    assert not re.search(r"est level|Freeboard|\d\.\d{4} m\b(?!²)", text_of(study).partition("Annex")[0])
    with pytest.raises(epure.InputError, match="has no level"):
        epure.study(epure.with_values(keys, {"study.cover": 0.5}))


@pytest.mark.sweep
def test_a_vessel_known_by_its_air_alone_is_sized():
    keys = tomllib.loads((FILES / "ridge.toml").read_text(encoding="utf-8"))
    del keys["tank"]
    sizing = epure.size(keys, "air.volume=1..2")
    assert (
        1 < sizing.value < 1.3
        and "limit, pressure over the crown" in pdf_pages(epure.draw_sizing(sizing))[0].extract_text()
    )


@pytest.mark.sweep
def test_the_top_of_a_closed_tank_is_not_tried_down_at_its_water():
    """By an independent integration, 1120 m³ of air give a head of 647 m."""
    case = epure.with_values(FILES / "air-outgrows-tank.toml", {"study.thoma": 0, "study.max_head": 647})
    assert (epure.size(case, "tank.top").value - 303) * 400 == approx(1120, rel=0.12)
