"""A study and a sizing serve every tank of a network."""

import json
from functools import cache

import numpy as np
import pytest
from pytest import approx

import epure
from epure.case.stability import stability
from tests.design.network_adversary import Adversary, studied_tree
from tests.design.test_adversary import TOLERANCE
from tests.networks import closure, link, network, reference
from tests.plants import plant
from tests.written import pdf_pages

SINGLE = ["acceptance then rejection", "rejection then acceptance"]
ONE_STATE = {"levels": 100, "losses": 1, "closing": 10, "opening": 30, "flow": 30}


def series(shaft=None, main=None, **terms):
    tanks = {"Shaft": {"area": 40, **(shaft or {})}, "Main": {"area": 100, **(main or {})}}
    study = ONE_STATE | {"skip": SINGLE} | terms
    return network(
        [link("Lake", "Shaft", head=4), link("Shaft", "Main")], tanks, [{"from": "Main"}], study=study
    )


@cache
def judged():
    return epure.study(series({"top": 105}, {"top": 130, "bottom": 60}, max_head={"main": 140}))


@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(n, marks=pytest.mark.sweep if n in (1, 3) else pytest.mark.slow)
        for n in (1, 2, 3, 104, 115)
    ],
)
def test_the_envelope_of_every_tank_is_reached_and_never_left(seed):
    keys = studied_tree(seed)
    study, adversary = epure.study(keys), Adversary(keys)
    assert study.faults == []
    for aim, worst in adversary.worst().items():
        assert adversary.excess(worst, aim, study) < TOLERANCE, (aim, worst)
        own = adversary.promise.of_the_study(study.tanks[aim[0]].governing[aim[1]])
        assert adversary.promise.covers(own), (aim, own)
        assert abs(adversary.excess(own, aim, study)) < TOLERANCE, (aim, own)


def test_a_tank_that_is_not_the_main_one_fails_the_study_by_name():
    study = judged()
    highest = epure.solve(series() | {"run": {"duration": 3000}}).tanks["Shaft"].extremes.max
    assert [(each.tank, each.name, each.passed) for each in study.verdict] == [
        ("Shaft", "freeboard", False),
        ("Main", "freeboard", True),
        ("Main", "cover", True),
        ("Main", "head", True),
    ]
    assert (study.passed, study.verdict[0].margin) == (False, approx(105 - highest, abs=0.03))
    assert study.failures[0].startswith("freeboard of Shaft fails by")
    assert study.not_judged == ["cover of Shaft", "head of Shaft", "stability"]


def test_the_json_the_table_and_the_note_have_every_tank():
    study = judged()
    found = json.loads(json.dumps(study.to_dict()))
    assert [tank["name"] for tank in found["tanks"]] == ["Shaft", "Main"]
    assert found["tanks"][1]["envelope"] == found["envelope"]
    assert max(study.table()["level_max of Shaft"]) == found["tanks"][0]["envelope"]["max"]
    note = epure.draw_study(study, lang="fr")
    text = " ".join(page.extract_text() for page in pdf_pages(note))
    assert note.warnings == []
    assert all(f"{found['tanks'][n]['envelope']['min']:.2f}".replace(".", ",") in text for n in (0, 1))
    assert all(words in text for words in ("Feuille 1 sur 2", "Feuille 2 sur 2"))


def test_a_limit_for_a_tank_that_is_not_there_is_refused():
    with pytest.raises(
        epure.InputError, match=r"study.max_head: there is no tank 'mian'; expected one of: Shaft, Main"
    ):
        epure.study(series(max_head={"Mian": 140}))


def test_a_limit_of_spill_for_a_tank_with_no_weir_is_refused():
    weir = {"weir": {"crest": 103, "coefficient": 20}}
    with pytest.raises(epure.InputError, match="where there is no weir"):
        epure.study(series(weir, max_spill={"Main": 10}))


def test_twin_tanks_have_the_envelope_of_one_of_twice_the_size():
    tunnels = [link("Lake", "Fork", 4000, 12, 5), *(link("Fork", end, 1000, 6, 1, 15) for end in "AB")]
    terms = ONE_STATE | {"skip": SINGLE}
    twins = epure.study(network(tunnels, {"A": 50, "B": 50}, [closure(end, 15) for end in "AB"], study=terms))
    one = epure.study(plant(manoeuvre=None, study=terms))
    assert twins.tanks["B"].envelope == approx(one.envelope, abs=0.03)
    assert twins.skipped == SINGLE


def test_tanks_that_resonate_fail_on_stability():
    keys = reference("both-sides") | {
        "study": ONE_STATE | {"flow": 49.84, "thoma": 1, "skip": [*SINGLE, "own manoeuvre"]}
    }
    study = epure.study(keys)
    assert (study.passed, study.stability.ratio) == (False, approx(0.751, abs=0.001))


def test_the_least_stable_state_may_be_where_the_turbines_take_just_the_brook():
    """The upper tunnel then has no flow, and damps nothing."""
    keys = series({"brook": 10.3}, {"area": 60}, skip=[*SINGLE, "acceptance"])
    keys["reservoir"].append({"name": "River", "level": 0})
    keys["turbine"] = [closure("Main", to="River")]

    def ratio(flow):
        return stability(epure.with_values(keys, {"turbine[1].manoeuvre.flow": [[0, flow]]})).ratio

    assert min(ratio(flow) for flow in (0.3, 5, 10, 10.6, 20, 30)) > 1.02 * ratio(10.3)
    study = epure.study(epure.with_values(keys, {"study.thoma": 0.5}))
    assert (study.stability.flow, study.stability.ratio) == approx((10.3, ratio(10.3)), rel=1e-3)


@pytest.mark.slow
def test_the_tank_that_is_named_is_sized_for_the_margins_of_all():
    keys = series({"top": 106}, skip=[*SINGLE, "acceptance"], thoma=0)
    sizing = epure.size(keys, "tank[2].area")

    def highest(area):
        # With no top, at which the solver would stop.
        return (
            epure.solve(series(main={"area": area}) | {"run": {"duration": 4000}}).tanks["Shaft"].extremes.max
        )

    assert sizing.passed
    assert highest(sizing.value) < 106.01 < highest(0.98 * sizing.value)
    assert sizing.table()["max"][3] == approx(sizing.study.tanks["Main"].envelope["max"], abs=0.05)
    assert epure.draw_sizing(sizing).warnings == []


@pytest.mark.slow
def test_sizing_names_the_ranges_on_both_sides_of_the_sizes_that_resonate():
    def grows(down):
        """Each section over 1.5, at any load: two tunnels and two tanks under a governor, linearised."""
        for flow in np.linspace(1, 50, 99):
            greed = flow / (100 - 5.2 * (flow / 50) ** 2)
            alpha_1, alpha_2 = 9.81 * 16 / 3000, 9.81 * 16 / 1000
            rates = [
                [-alpha_1 * 2 * 4.7 * flow / 50**2, 0, -alpha_1, 0],
                [0, -alpha_2 * 2 * 0.5 * flow / 50**2, 0, alpha_2],
                np.array([1, 0, greed, -greed]) / (150 / 1.5),
                np.array([0, -1, -greed, greed]) / (down / 1.5),
            ]
            if np.linalg.eigvals(rates).real.max() > 0:
                return True
        return False

    keys = network(
        [link("Lake", "Up", 3000, 16, 4.7, 50), link("Down", "River", 1000, 16, 0.5, 50)],
        {"Up": 150, "Down": 450},
        [{"from": "Up", "to": "Down"}],
        study=ONE_STATE | {"flow": 50, "skip": [*SINGLE, "acceptance"]},
    )
    keys["reservoir"].append({"name": "River", "level": 0})
    sizing, areas = epure.size(keys, "tank[2].area"), np.geomspace(20, 700, 1500)
    limits = areas[1:][np.diff([grows(area) for area in areas])]
    below, above = sizing.ranges
    assert [below.low, below.high, above.low] == approx(limits, rel=0.005)
    assert sizing.value == below.low and not above.high_is_limit
