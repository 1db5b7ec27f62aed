"""A study with elastic water, and the pressure over the crown."""

import math
import re
from dataclasses import replace

import pytest
from pytest import approx

import epure
from epure.design.wave_hunt import WaveHunt
from epure.summary.design import summarise_study
from epure.wording.units import US
from tests.plants import G, plant, tunnel
from tests.written import pdf_pages

ONLY = {
    "levels": 100,
    "losses": 1,
    "flow": 30,
    "thoma": 0,
    "skip": ["acceptance then rejection", "rejection then acceptance"],
}
HUMP = [[0, 80], [2000, 88], [5000, 40]]


def studied(terms=(), **changes):
    return plant(**{"tunnel": tunnel(0), "manoeuvre": None, "study": ONLY | dict(terms)} | changes)


def test_the_pressure_over_the_crown_is_judged_and_sizes_a_tank():
    """With no friction and no waves, the hump has two fifths of the fall, which is Q √(L / g f F)."""
    keys = studied({"min_pressure": 5}, tunnel=tunnel(0) | {"profile": HUMP, "wave_speed": 1e5})
    study, fall = epure.study(keys), 30 * math.sqrt(5000 / (G * 12 * 100))
    (crown,) = study.verdict
    assert (crown.name, crown.tunnel, crown.distance, crown.is_elastic) == ("crown", "tunnel", 2000, True)
    assert crown.margin == approx(12 - 0.4 * fall - 5, abs=0.01) and not study.passed
    first, *others = (
        page.extract_text(use_text_flow=True) for page in pdf_pages(epure.draw_study(study, units="us"))
    )
    assert "Least pressure over the crown, 6562 ft from the reservoir" in first
    (drawn,) = re.findall(r"Least pressure: (\S+) ft", " ".join(others))
    assert float(drawn) == approx((12 - 0.4 * fall) / 0.3048, abs=0.05)
    assert epure.size(keys, "tank.area").value == approx(100 * (0.4 * fall / 7) ** 2, rel=0.01)


def test_a_margin_that_only_elastic_water_loses_fails():
    """A wave carries nearly all the throttle's 15 m to the hump, where the rigid column has two fifths."""
    keys = studied(
        tunnel=tunnel(0) | {"profile": HUMP}, tank={"area": 1e4}, throttle={"head": 15, "at_flow": 30}
    )
    study, b, k = epure.study(keys), 1000 / (G * 12), 15 / 900
    wave = k * ((math.sqrt(b * b + 4 * k * b * 30) - b) / (2 * k)) ** 2
    (crown,) = study.verdict
    assert crown.is_elastic and crown.margin == approx(12 - wave, abs=0.05)
    assert [each.entry for each in study.failures] == ["criterion_fails--elastic"]
    assert study.to_dict()["verdict"][0]["passed"] is False
    (in_feet,) = study.shown_in(US).verdict
    assert (in_feet.margin, in_feet.distance) == approx((crown.margin / 0.3048, 2000 / 0.3048))


def test_the_elastic_figures_stand_beside_the_solvers():
    """The tunnel's own storage, g f L / a², adds a third of itself to the tank's."""
    study = epure.study(studied(tank={"area": 10, "top": 200}))
    rise = 30 * math.sqrt(5000 / (G * 12 * 10))
    gap, elastic = study.gaps["max"], study.to_dict()["gaps"]["max"]["elastic"]
    assert gap.solver == approx(100 + rise, abs=0.01)
    assert 100 + rise / math.sqrt(1 + G * 12 * 5000 / 1e6 / 10) < elastic < gap.solver
    assert study.passed and f"elastic {elastic:.3f}" in summarise_study(study)


def test_vapour_in_the_penstock_fails_a_study():
    keys = studied(tank={"area": 100, "top": 200}, turbine={"tailwater": 0}, penstock=tunnel(1, 300, 8))
    keys["study"] |= {"thoma": 0, "opening": 30}
    assert [each.kind for each in epure.study(keys).failures] == ["vapour"]
    assert epure.study(epure.with_values(keys, {"study.closing": 20})).passed


@pytest.mark.parametrize("terms", [{}, {"min_pressure": 45}])
def test_a_crown_fails_in_the_case_where_its_column_parts(terms):
    """The acceptance alone would leave it a fair margin, or miss the higher limit by a little."""
    penstock = tunnel(1, 300, 8) | {"profile": [[0, 40], [300, 0]]}
    study = epure.study(studied({"opening": 30} | terms, tank={"area": 100}, penstock=penstock))
    (crown,), (fault,) = study.verdict, study.faults
    assert (fault.kind, crown.case.name, crown.passed) == ("vapour", "rejection", False)
    assert "fails by at least" in study.failures[0]
    assert (crown.value, crown.distance) == approx((-10, fault.values["caution"].values["distance"]))
    text = " ".join(" ".join(page.extract_text() for page in pdf_pages(epure.draw_study(study))).split())
    assert text.count("the pressure falls to vapour") == 2, "in the verdict, and over its figure"


def test_a_crown_has_no_elastic_margin_where_another_conduit_has_stopped_a_case():
    penstock = tunnel(1, 300, 8) | {"profile": [[0, 40], [300, 0]]}
    headrace = tunnel(0) | {"profile": [[0, 40], [5000, 40]]}
    study = epure.study(studied({"opening": 30}, tunnel=headrace, penstock=penstock))
    assert [(each.tunnel, each.elastic_margin is None) for each in study.verdict] == [
        ("tunnel", True),
        ("penstock", False),
    ]
    assert "elastic margin unknown" in summarise_study(study)
    assert "elastic water – – – not known" in pdf_pages(epure.draw_study(study))[0].extract_text()


def test_a_crown_that_the_rigid_column_fails_has_its_elastic_shortfall_too():
    """The hump has 12 m, less two fifths of the throttle's 40 m; a wave takes it to vapour."""
    keys = studied(
        tunnel=tunnel(0) | {"profile": HUMP}, tank={"area": 1e4}, throttle={"head": 40, "at_flow": 30}
    )
    study = epure.study(keys)
    (crown,) = study.verdict
    assert (crown.rigid.margin, crown.margin) == approx((12 - 0.4 * 40, -10), abs=0.05)
    assert "fails by at least 10.000 m" in study.failures[0]


def test_a_risers_freeboard_is_its_level_and_not_the_head_under_it():
    riser = {"area": 10, "bottom": 20, "top": 200}
    study = epure.study(studied({"opening": 30}, riser=riser, throttle={"head": 20, "at_flow": 30}))
    (freeboard,) = (each for each in study.verdict if each.key == "riser_freeboard")
    # Stopping 30 m³/s in a second takes 80 × 30 / (10 g), or 24 m, in the riser alone.
    assert freeboard.value == approx(freeboard.rigid.value, abs=1) and study.main.elastic["head_max"] > 121


def test_suction_in_a_penstock_fails_a_study():
    """A steady opening lowers the head by up to twice the rigid L/(g f) · dQ/dt."""
    penstock = tunnel(0, 300, 12) | {"profile": [[0, 80], [150, 96], [300, 0]]}
    keys = studied({"opening": 10, "closing": 60}, tank={"area": 1e6}, penstock=penstock)
    keys["study"]["skip"] = [*ONLY["skip"], "rejection"]
    keys["tunnel"] = tunnel(0, 50, 1000)
    study = epure.study(keys)
    (crown,) = study.verdict
    assert (crown.tunnel, crown.distance, crown.is_elastic) == ("penstock", 150, True)
    assert crown.margin == approx(4 - 2 * 150 / (G * 12) * 3, abs=0.1)


def test_a_crown_that_has_no_profile_is_named_as_left_out():
    study = epure.study(studied(tunnel=tunnel(0) | {"profile": [[0, 50], [1000, 50]]}))
    assert study.passed and "rest_of_crown" in study.not_judged
    assert "Not judged: freeboard; submergence; greatest head; crown beyond the profile" in summarise_study(
        study
    )


def test_a_least_head_below_the_floor_tells_where_water_would_boil():
    keys = studied({"min_head": 20}, tank={"area": 1e4, "bottom": 90}, throttle={"head": 40, "at_flow": 30})
    assert epure.study(keys).passed


def narrow_shaft(terms, only, **parts):
    skip = [name for name in ("rejection", "acceptance", *ONLY["skip"]) if name != only]
    return {
        "reservoir": {"level": 500},
        "tunnel": {"length": 2000, "diameter": 3, "loss": {"strickler": 75}},
        "study": {"losses": 0.8, "flow": 20, "skip": skip} | terms,
    } | parts


def test_the_instant_is_found_at_which_the_waves_of_two_manoeuvres_fall_in_step():
    """By an independent program, a rejection at 88 s takes the head to 530.16 m; at 86 s, to under 529.5."""
    terms = {"closing": 0.5, "opening": 1, "max_head": 529.5, "thoma": 0}
    study = epure.study(narrow_shaft(terms, "acceptance then rejection", tank={"diameter": 6, "bottom": 440}))
    (head,) = (each for each in study.verdict if each.name == "head")
    assert head.rigid.value < 529.5 and head.value == approx(530.2, abs=0.1)
    assert [each.entry for each in study.failures] == ["criterion_fails--elastic"]
    assert f"{head.value:.3f} against 529.500 m (rigid column {head.rigid.value:.3f}" in summarise_study(
        study
    )
    (in_feet,) = (each for each in study.shown_in(US).verdict if each.name == "head")
    assert (in_feet.value, in_feet.rigid.value) == approx((head.value / 0.3048, head.rigid.value / 0.3048))


def test_a_reloading_that_meets_the_first_wave_on_its_way_back_fails_a_crown():
    """By an independent program, a prompt one leaves 4.1 m over the crown, and a late one 17.8 m or more."""
    keys = narrow_shaft(
        {"closing": 0.6, "opening": 5.2, "min_pressure": 10},
        "rejection then acceptance",
        tank={"diameter": 4.5, "bottom": 300},
        throttle={"diameter": 1.21, "discharge_coefficient": 0.7},
    )
    keys["tunnel"]["profile"] = [[0, 400], [1600, 440], [2000, 390]]
    (crown,) = (each for each in epure.study(keys).verdict if each.name == "crown")
    assert crown.value == approx(4.1, abs=0.2) and crown.case.instant < 8 and not crown.passed


def test_a_penstock_is_judged_for_the_load_whose_closure_leaves_it_ringing():
    """From full load the closure lasts two periods, and its waves cancel; from three quarters, they add."""
    (crown,) = epure.study(ringing(tank={"area": 1e5}, tunnel=tunnel(0, 50, 1000))).verdict
    assert crown.margin == approx(100 - 2 * 300 / (G * 5) * 30 / 4.8, abs=0.3)
    assert crown.case.start_flow in (approx(22.5, abs=0.2), approx(7.5, abs=0.2))


def ringing(**changes):
    penstock = tunnel(0, 600, 5) | {"profile": [[0, 60], [300, 0], [600, -150]]}
    return studied({"closing": 4.8, "skip": [*ONLY["skip"], "acceptance"]}, penstock=penstock, **changes)


@pytest.mark.slow
def test_a_penstock_whose_waves_no_grid_can_see_gives_no_verdict():
    """The period is eleven hours."""
    study = epure.study(ringing(tank={"area": 1e6}))
    assert study.outcome == "unjudged" and [each.kind for each in study.failures] == ["grid_not_settled"]


def test_water_that_may_boil_where_no_profile_tells_gives_no_verdict_and_the_note_says_why():
    """Michaud's fall is 2 L Q / (g f T), or 153 m, and 110 would boil. So long a period hides it."""
    keys = ringing(tank={"area": 1e6, "top": 200}, turbine={"tailwater": 0})
    del keys["penstock"]["profile"]
    study = epure.study(keys)
    assert study.outcome == "unjudged"
    assert [each.entry for each in study.failures] == ["grid_not_settled--vapour"]
    text = " ".join(pdf_pages(epure.draw_study(study))[0].extract_text().split())
    assert "No verdict: a margin is less than the doubt" in text and "m of vapour" in text


def test_a_case_that_is_better_but_less_sure_than_the_worst_withholds_the_verdict():
    found = epure.study(studied({"max_head": 130}))
    (head,) = found.verdict
    (other,) = (case for case in found.elastic_cases if case is not head.case)
    other.elastic.doubts["tank"] = 130 - other.elastic.extremes[head.rule.aim] + 1
    again = replace(found)
    assert found.passed and again.outcome == "unjudged"
    assert (again.verdict[0].margin, again.verdict[0].doubt) == approx((head.margin, head.margin + 1))


def test_hunts_that_do_not_agree_give_no_verdict_on_a_margin_that_they_could_turn(monkeypatch):
    """Only the first hunt is let find the worst closure, which is from three quarters of the load."""
    loads = iter([22.5, *[29.5] * 7])
    monkeypatch.setattr(
        WaveHunt, "worsts", lambda hunt, climb, rigid, fine: [rigid._replace(start=float(next(loads)))]
    )
    keys = ringing(tank={"area": 1e5}, tunnel=tunnel(0, 50, 1000))
    keys["study"]["min_pressure"] = 100 - 2 * 300 / (G * 5) * 30 / 4.8 - 1
    study = epure.study(keys)
    (crown,), (in_feet,) = study.verdict, study.shown_in(US).verdict
    assert study.outcome == "unjudged" and crown.margin == approx(1, abs=0.3) and not [*loads]
    assert f"may still be out by {crown.doubt:.3f} m" in study.failures[0]
    assert in_feet.doubt == approx(crown.doubt / 0.3048)


@pytest.mark.parametrize(("asked", "limit"), [(-25, -10), (-8, -8)])
def test_no_margin_is_counted_below_the_pressure_at_which_water_boils(asked, limit):
    keys = studied({"min_pressure": asked}, tunnel=tunnel(0) | {"profile": HUMP}, tank={"area": 400})
    study = epure.study(keys)
    (crown,), (in_feet,) = study.verdict, study.shown_in(US).verdict
    assert (crown.limit, crown.margin) == approx((limit, crown.value - limit))
    assert in_feet.limit == approx(limit / 0.3048)


def test_nothing_is_kept_for_the_waves_at_an_intake():
    keys = studied(
        {"min_pressure": 1, "closing": 10, "opening": 20},
        tunnel=tunnel(0) | {"profile": [[0, 98.5], [150, 40], [5000, 0]]},
        tank={"area": 20, "bottom": 5},
    )
    (crown,) = (each for each in epure.study(keys).verdict if each.name == "crown")
    assert (crown.distance, crown.margin) == approx((0, 0.5), abs=1e-6)


def test_a_summit_beside_the_intake_is_searched_for_its_waves():
    """By an independent program, a rejection that is reversed at once leaves 3.88 m; the surge, 3.96."""
    profile = [[0, 483], [10, 486], [70, 465], [4500, 458]]
    keys = {
        "tunnel": {
            "length": 4500,
            "diameter": 3.6,
            "loss": {"head": 5.54, "at_flow": 25},
            "profile": profile,
        },
        "tank": {"diameter": 16, "bottom": 460},
        "study": {"levels": 490, "losses": 1, "flow": 25, "closing": 6, "opening": 10, "min_pressure": 3.93},
    }
    (crown,) = (each for each in epure.study(keys).verdict if each.name == "crown")
    assert not crown.passed and crown.value == approx(3.88, abs=0.03)


def test_a_penstock_that_narrows_has_greater_waves_than_michauds():
    """By an independent program, a rejection that is reversed after 1.6 s leaves 15.4 m, 250 m along."""
    reaches = [
        {"length": length, "diameter": diameter, "loss": {"head": loss, "at_flow": 25}}
        for length, diameter, loss in ((250, 3.4, 0.3), (250, 2.9, 0.6), (300, 2.5, 1.2))
    ]
    keys = {
        "tunnel": {"length": 1500, "diameter": 3.6, "loss": {"head": 3, "at_flow": 25}},
        "tank": {"diameter": 14},
        "penstock": {"reach": reaches, "profile": [[0, 410], [250, 405], [350, 310], [800, 165]]},
        "study": {"levels": 485, "losses": 1, "flow": 25, "closing": 8, "opening": 8},
    }
    (crown,) = epure.study(keys).verdict
    assert 10 < crown.margin < 15.5 and crown.distance == 250


@pytest.mark.slow
def test_a_narrow_shaft_lets_the_top_of_a_penstock_ring():
    """By an independent program, a rejection from 20 m³/s that is reversed at 24.4 s leaves −5.6 m."""
    keys = {
        "tunnel": {"length": 500, "diameter": 3.6, "loss": {"head": 2, "at_flow": 25}},
        "tank": {"diameter": 4, "bottom": 400},
        "penstock": {"length": 600, "diameter": 2.6, "loss": {"head": 1, "at_flow": 25}},
        "study": {"levels": 500, "losses": 1, "flow": 25, "closing": 8, "opening": 12, "min_pressure": 0},
    }
    keys["penstock"]["profile"] = [[0, 398], [150, 441], [600, 100]]
    study = epure.study(keys)
    (crown,) = (each for each in study.verdict if each.name == "crown")
    assert -10 <= crown.margin < -5.5
    assert "key_unused" not in [each.kind for each in study.warnings]
