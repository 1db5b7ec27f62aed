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


@pytest.mark.parametrize("seed", [pytest.param(n, marks=pytest.mark.slow) for n in (1, 2, 3)])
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


def test_a_limit_of_spill_for_a_tank_with_no_weir_is_warned_of():
    weir = {"weir": {"crest": 103, "coefficient": 20}}
    study = epure.study(series(weir, max_spill={"Main": 10}, skip=[*SINGLE, "acceptance"]))
    assert "study.max_spill is not used for Main, which has no weir" in study.warnings
    assert "spill of Shaft" in study.not_judged


def test_twin_tanks_have_the_envelope_of_one_of_twice_the_size_and_say_what_was_not_tried():
    tunnels = [link("Lake", "Fork", 4000, 12, 5), *(link("Fork", end, 1000, 6, 1, 15) for end in "AB")]
    terms = ONE_STATE | {"skip": SINGLE}
    twins = epure.study(network(tunnels, {"A": 50, "B": 50}, [closure(end, 15) for end in "AB"], study=terms))
    one = epure.study(plant(manoeuvre=None, study=terms))
    assert twins.tanks["B"].envelope == approx(one.envelope, abs=0.03)
    assert twins.skipped == [*SINGLE, "turbines moved at different instants or from other loads"]


def test_one_lot_of_turbines_alone_may_govern():
    """Upper turbines feed the lower ones through a pond, which nothing disturbs while they move together."""
    keys = network(
        [link("Lake", "Upper"), link("Pond", "Spillway")],
        {"Upper": 100, "Pond": 100},
        [closure("Upper", to="Pond"), closure("Pond")],
        study=ONE_STATE | {"flow": 60, "skip": SINGLE},
    )
    keys["reservoir"].append({"name": "Spillway", "level": 0})
    study = epure.study(keys)
    assert study.tanks["Pond"].governing["max"].name.split(", ")[1].startswith("turbine")
    assert study.tanks["Pond"].envelope["max"] > 8
    assert "one_reservoir_ranges" in [each.kind for each in study.warnings]


def two_lots(first, second, **terms):
    tunnels = [link("Lake", "A", 2000, 16), link("A", "B", 1500, 8, 2, 20)]
    lots = [{"from": "A", **first}, {"from": "B", **second}]
    return network(tunnels, {"A": 200, "B": 40}, lots, study=ONE_STATE | {"skip": SINGLE} | terms)


def lowest(keys, *flows):
    lots = [{"from": end, "manoeuvre": {"flow": rows}} for end, rows in zip("AB", flows, strict=True)]
    return epure.solve(keys | {"turbine": lots, "run": {"duration": 2000}}).tanks["B"].extremes.min


def test_a_lot_with_a_flow_has_its_share_whatever_its_own_manoeuvre():
    keys = two_lots(
        {"flow": 15, "manoeuvre": {"flow": [[0, 0]]}}, {"flow": 15, "manoeuvre": {"flow": [[0, -5], [1, 0]]}}
    )
    study = epure.study(keys)
    assert study.tanks["B"].envelope["min"] <= lowest(keys, *[[[0, 0], [30, 15]]] * 2) + 0.02
    assert "the full flow is shared as 15 m³/s for turbine[1], 15 m³/s for turbine[2]" in study.warnings


def test_a_lot_whose_share_nothing_tells_is_refused():
    keys = two_lots(closure("A"), {"manoeuvre": {"flow": [[0, 0]]}})
    with pytest.raises(epure.InputError, match=r"turbine\[2\].flow is missing; its manoeuvre has no flow"):
        epure.study(keys)


def test_one_lot_of_pumps_may_govern_by_tripping_among_the_others():
    """The lower pumps feed the upper ones through a pond."""
    keys = network(
        [link("Lake", "Upper"), link("Pond", "Spillway")],
        {"Upper": 100, "Pond": 100},
        [closure("Upper", -30, 0, to="Pond"), closure("Pond", -30, 0)],
    )
    keys["reservoir"].append({"name": "Spillway", "level": 0})
    study = epure.study(keys | {"study": {"levels": 100, "losses": 1, "skip": ["pump start"]}})
    keys["turbine"][0]["manoeuvre"] = {"flow": [[0, -30]]}
    assert study.tanks["Pond"].envelope["min"] == approx(
        epure.solve(keys).tanks["Pond"].extremes.min, abs=0.02
    )
    assert study.tanks["Pond"].governing["min"].name == "pump trip, turbine 2 among others"


def moving(*rows):
    return {"manoeuvre": {"flow": list(rows)}}


def test_reversible_lots_share_each_flow_by_what_they_pass_that_way():
    keys = two_lots(moving([0, -20], [60, 5]), moving([0, 25], [60, -5]), pump_flow=25)
    keys["study"]["skip"] = [*SINGLE, "acceptance", "pump start", "pump trip", "own manoeuvre"]
    assert [each for each in epure.study(keys).warnings if each.kind == "shared"] == [
        "the full flow is shared as 5 m³/s for turbine[1], 25 m³/s for turbine[2]",
        "the pumped flow is shared as 20 m³/s for turbine[1], 5 m³/s for turbine[2]",
    ]


ONLY_MINE = [*SINGLE, "rejection", "acceptance", "own manoeuvre"]


def test_a_changeover_passes_from_the_lot_that_turbines_to_the_lot_that_pumps():
    own = {"name": "changeover", "flow": [[0, 20], [30, -10]]}
    keys = two_lots(closure("A"), closure("B", -8), case=[own], skip=ONLY_MINE)
    expected = lowest(keys, [[0, 20], [20, 0]], [[20, 0], [30, -10]])
    assert epure.study(keys).tanks["B"].envelope["min"] == approx(expected, abs=0.03)


def test_a_second_manoeuvre_passes_from_lot_to_lot_too():
    own = {"name": "mine", "flow": [[0, 0], [5, -10]], "then": [[0, -10], [30, 20]]}
    keys = two_lots(closure("A"), closure("B", -8), case=[own], skip=ONLY_MINE)
    study = epure.study(keys).tanks["B"]
    t = study.governing["min"].instant
    expected = lowest(keys, [[t + 10, 0], [t + 30, 20]], [[0, 0], [5, -10], [t, -10], [t + 10, 0]])
    assert study.envelope["min"] == approx(expected, abs=0.03)


def test_an_opening_leaves_the_pumps_stopped():
    own = {"name": "gate", "opening": [[0, 0], [10, 1]]}
    gate = {"to": "River", "flow": 20, "head": 95, "manoeuvre": {"opening": own["opening"]}}
    keys = two_lots(gate, closure("B", -8), case=[own], skip=ONLY_MINE)
    keys["reservoir"].append({"name": "River", "level": 0})
    alone = keys | {"turbine": keys["turbine"][:1], "run": {"duration": 2000}}
    (found,) = (each for each in epure.study(keys).cases if each.name == "gate")
    assert found.construction.tanks["B"].extremes.min == approx(
        epure.solve(alone).tanks["B"].extremes.min, abs=0.03
    )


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
    study = epure.study(keys)
    assert (study.stability.flow, study.stability.ratio) == approx((10.3, ratio(10.3)), rel=1e-3)
    assert "other flows of the brooks" in study.skipped


def test_the_least_stable_state_may_have_the_lots_at_unlike_loads():
    """Each takes just the brooks beyond a tunnel. In their shares, and each alone, they are stable."""
    tunnels = [link("Lake", "A", 965, 16, 0.8), link("A", "B", 2100, 17, 1.2), link("A", "C", 830, 19, 0.5)]
    tanks = {"A": {"area": 137, "brook": 2}, "B": {"area": 230, "brook": 4}, "C": {"area": 170, "brook": 10}}
    lots = [closure("B", 17, to="River"), closure("C", 13, to="River")]
    terms = ONE_STATE | {"thoma": 1, "skip": [*SINGLE, "acceptance", "own manoeuvre"]}
    keys = network(tunnels, tanks, lots, level=300, study=terms | {"levels": 300})
    keys["reservoir"].append({"name": "River", "level": 0})

    def ratio(*flows):
        held = {f"turbine[{n}].manoeuvre.flow": [[0, flow]] for n, flow in enumerate(flows, 1)}
        return stability(epure.with_values(keys, held)).ratio

    loads = np.linspace(0.05, 1, 20)
    assert min(ratio(17 * load, 13 * load) for load in loads) > 1
    assert min(ratio(*flows) for load in loads for flows in ((17 * load, 0), (0, 13 * load))) > 1
    study = epure.study(keys)
    assert not study.passed and study.stability.ratio <= 1.001 * ratio(4, 12) < 1
    assert str(study.verdict[-1].case).startswith("steady flow of 4 + 12 m³/s")
    first_page = pdf_pages(epure.draw_study(study))[0].extract_text()
    assert "steady flow of 4 + 12" in first_page and "Thoma" not in first_page


def test_a_ratio_that_fails_because_a_stopped_lot_leaves_a_tunnel_still_is_explained():
    keys = two_lots(closure("A", 30, to="River"), closure("B", 7, to="River"), flow=37, part_flow=22)
    keys["reservoir"].append({"name": "River", "level": 0})
    keys["study"]["skip"] = [*SINGLE, "acceptance", "own manoeuvre"]
    # The quick swing between the tanks then hardly reaches the first tunnel.
    study = epure.study(epure.with_values(keys, {"tunnel[2].length": 300}))
    assert not study.passed and " + 0 m³/s" in str(study.verdict[-1].case)
    assert [each.values for each in study.warnings if each.kind == "still_tunnel"] == [{"keys": "tunnel[2]"}]


def test_the_verdict_names_a_lot_that_stability_leaves_out():
    keys = two_lots(closure("A", 28), closure("B", 2, to="River"), skip=[*SINGLE, "acceptance", "rejection"])
    keys["reservoir"].append({"name": "River", "level": 0})
    assert "a governor on turbine[1]" in epure.study(keys).skipped


def test_one_lot_may_do_most_harm_while_the_other_is_stopped():
    """The other's flow loses much head in the common tunnel, and so lowers the start."""
    tunnels = [
        link("Lake", "Fork", 1500, 30, 8, 60),
        link("Fork", "A", 1500, 5, 0.5, 10),
        link("Fork", "B", 200, 25, 0.2, 50),
    ]
    keys = network(tunnels, {"A": 25, "B": 2500}, [closure("A", 10), closure("B", 50)])
    alone = epure.solve(keys | {"turbine": [closure("A", 10), closure("B", 0)]}).tanks["A"].extremes.max
    study = epure.study(keys | {"study": ONE_STATE | {"flow": 60, "skip": [*SINGLE, "acceptance"]}}).tanks[
        "A"
    ]
    assert (study.governing["max"].name, study.envelope["max"]) == (
        "rejection, turbine 1 alone",
        approx(alone, abs=0.02),
    )


@pytest.mark.slow
def test_the_tank_that_is_named_is_sized_for_the_margins_of_all():
    keys = series({"top": 106}, skip=[*SINGLE, "acceptance"])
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
def test_sizing_looks_below_the_sizes_that_resonate():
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
    value = epure.size(keys, "tank[2].area").value
    assert grows(450) and not grows(600)
    assert not grows(value)
    assert all(grows(area) for area in np.geomspace(20, 0.99 * value, 30))
