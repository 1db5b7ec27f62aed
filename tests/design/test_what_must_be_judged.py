"""No tank passes on a criterion that could not be judged, or on a range that leaves out its own data."""

import json
import re
from pathlib import Path

import pytest
from pytest import approx

import epure
from tests.design.test_study import ONE_CONDITION, UNGOVERNED, only
from tests.plants import G, plant, tunnel
from tests.written import pdf_pages

VERDICTS = Path(__file__).parents[1] / "cases" / "verdicts"
TAILWATER = {"turbine.tailwater": 200}


def brief(study=(), **changes):
    tank = {"area": 100, "bottom": 40, "top": 160}
    return only(plant(**{"tank": tank} | changes, study=ONE_CONDITION | dict(study)), "rejection")


def gross_head(study):
    return float(re.search(r"at least ([\d.]+) m", study.failures[0])[1])


def test_with_no_tailwater_there_is_no_verdict_and_no_size(command):
    done = command("study", VERDICTS / "no-tailwater.toml")
    last = done.stdout.splitlines()[-1]
    assert done.exit_code == 1 and last.startswith("No verdict.")
    assert all(words in last for words in ("turbine.tailwater", "gross head", "study.thoma = 0"))
    done = command("size", VERDICTS / "no-tailwater.toml", "--vary", "tank.diameter")
    assert done.exit_code == 2 and "gross head" in done.stderr


@pytest.mark.parametrize("side", ["upstream", "downstream"])
def test_the_gross_head_that_is_needed_is_thomas(side):
    # 1.5 L Q² / (2 g f h (H₀ − h)) is the tank's section.
    needed = 6 + 1.5 * 5000 * 30**2 / (2 * G * 12 * 6 * 100)
    study = epure.study(brief({"levels": [90, 100]}, tank={"area": 100, "top": 160, "side": side}))
    assert needed <= gross_head(study) < needed + 0.15
    water = {"turbine.tailwater": 90 - needed} if side == "upstream" else {"turbine.headwater": 100 + needed}
    assert epure.study(epure.with_values(study.case, water)).stability.ratio == approx(1.5, rel=1e-3)


def test_three_times_a_penstocks_loss_is_added_to_it():
    penstock = {"length": 400, "area": 5, "loss": {"head": 4, "at_flow": 30}}
    assert gross_head(epure.study(brief(penstock=penstock))) == approx(6 + 47.8 + 3 * 4, abs=0.11)


def test_no_verdict_rests_on_a_roughness_that_may_be_in_millimetres():
    with pytest.raises(epure.InputError, match=r'"0\.3 mm" or "0\.3 m"'):
        epure.study(brief(tunnel=tunnel() | {"loss": {"roughness": 0.3}}))


def test_with_no_losses_none_will_do():
    assert "no gross head would" in epure.study(brief(tunnel=tunnel(0))).failures[0]


def test_it_may_be_set_aside_on_purpose():
    study = epure.study(brief({"thoma": 0}))
    assert study.passed and "stability" in study.not_judged


def test_a_tank_that_fails_anyway_has_failed():
    study = epure.study(brief(tank={"area": 100, "top": 105}))
    assert "failed" in repr(study) and [each.kind for each in study.failures] == [
        "criterion_fails",
        "needs_head",
    ]


def test_the_note_says_so_too():
    text = " ".join(pdf_pages(epure.draw_study(epure.study(brief())).render("pdf"))[0].extract_text().split())
    assert "No verdict" in text and "the gross head would have to be at least" in text


def test_every_group_of_turbines_needs_its_head():
    keys = {
        "reservoir": [{"name": "Lake", "level": 100}, {"name": "River", "level": -200}],
        "tunnel": [{"from": "Lake", "to": "Main", **tunnel()}],
        "tank": [{"name": "Main", "area": 100, "top": 160}],
        "turbine": [{"from": "Main", "to": "River", "flow": 5}, {"from": "Main", "flow": 25}],
        "study": ONE_CONDITION,
    }
    study = epure.study(only(keys, "rejection"))
    assert not study.passed and "without turbine[2].to" in study.failures[0]


def test_a_tailwater_or_a_floor_that_is_to_vary_need_not_be_typed():
    assert epure.size(brief(), "turbine.tailwater=0..80").value == approx(100 - 6 - 47.78, abs=0.05)
    floorless = brief({"cover": 1, "thoma": 0}, tank={"area": 100})
    assert epure.size(floorless, "tank.bottom").safe == "below"


@pytest.mark.parametrize(
    ("study", "tank", "words"),
    [
        ({"cover": 2}, {"top": 160}, "no tank.bottom"),
        ({"freeboard": 1}, {"bottom": 40}, "no tank.top"),
        ({"combined": {"cover": 1}}, {"top": 160}, "study.combined.cover is asked for"),
        ({"losses": [4, 6]}, {"top": 160}, "not metres"),
        ({"max_spill": 0}, {"top": 160}, "no weir"),
        ({"min_pressure": 0}, {"top": 160}, "no tunnel.profile"),
        ({"min_head": -6}, {"bottom": 160, "top": 170}, "not a pressure"),
    ],
)
def test_a_margin_that_cannot_be_judged_is_refused(study, tank, words):
    case = plant(study=UNGOVERNED | study, tank={"area": 100, **tank})
    for work in (epure.study, lambda case: epure.size(case, "tank.area")):
        with pytest.raises(epure.InputError, match=re.escape(words)):
            work(case)


def test_a_linings_losses_are_at_least_the_usual():
    case = epure.with_values(VERDICTS / "lining.toml", TAILWATER)
    study, usual = epure.study(case), epure.study(epure.with_values(case, {"study.losses": [0.8, 1.2]}))
    assert not study.passed and study.envelope == approx(usual.envelope)


def test_and_wider_where_mathys_measured_so():
    study = epure.study(brief({"losses": None}, tunnel=tunnel() | {"loss": {"lining": "smooth-render"}}))
    losses = sorted({case.losses for case in study.cases})
    assert (losses[0], losses[-1]) == approx(((87.5 / 114.5) ** 2, (87.5 / 69.2) ** 2), abs=0.001)


def test_a_typed_level_is_never_left_out(command):
    """The level is that of an independent integration."""
    changes = "reservoir.level=506", "turbine.tailwater=200", "study.losses=[0.8,1.2]", "tank.top=530"
    words = [word for each in (*changes, "tunnel.loss.strickler=75") for word in ("--set", each)]
    done = command("study", VERDICTS / "lining.toml", "--json", *words)
    assert (done.exit_code, json.loads(done.stdout)["envelope"]["max"]) == (1, approx(531.13, abs=0.03))


def test_pumps_that_only_the_manoeuvre_tells_of_are_tried():
    keys = plant(manoeuvre={"flow": [[0, 30], [60, 0], [120, -20]]}, study=ONE_CONDITION | {"flow": 30})
    assert epure.study(only(keys, "pump trip")).cases[0].start_flow == -20


def test_a_throttles_answer_is_the_least_head_among_those_that_pass():
    def sized(top):
        throttle = {"area": 2, "loss_coefficient": 2}
        return epure.size(
            brief({"thoma": 0}, tank={"area": 100, "top": top}, throttle=throttle), "throttle.area"
        )

    free = sized(160)
    top = free.study.envelope["max"] - 1
    held = sized(top)
    assert held.passed and held.value < free.value and held.safe == "below"
    assert held.study.envelope["max"] == approx(top, abs=0.06)
    assert held.study.envelope["head_max"] > free.study.envelope["head_max"]
    assert (sized(99).value, set(free.to_dict()) & {"envelope", "verdict"}) == (None, set())
