"""A study of several lots of turbines or pumps: their shares, and what each does alone."""

import numpy as np
import pytest
from pytest import approx

import epure
from epure.case.stability import stability
from tests.design.test_several_tanks_studied import ONE_STATE, SINGLE
from tests.networks import closure, link, network
from tests.written import pdf_pages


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


def moving(*rows):
    return {"manoeuvre": {"flow": list(rows)}}


def rated(flow, pump_flow):
    return {"flow": flow, "pump_flow": pump_flow}


def test_a_lot_with_a_flow_has_its_share_whatever_its_own_manoeuvre():
    keys = two_lots(rated(15, 0) | moving([0, 0]), rated(15, 5) | moving([0, -5], [1, 0]))
    keys["study"]["skip"] = [*SINGLE, "pump start", "pump trip"]
    study = epure.study(keys)
    assert study.tanks["B"].envelope["min"] <= lowest(keys, *[[[0, 0], [30, 15]]] * 2) + 0.02
    assert [each for each in study.warnings if each.kind == "shared"] == [
        "the full flow is shared as 15 m³/s for turbine[1] (out of A), 15 m³/s for turbine[2] (out of B)",
        "the pumped flow is shared as 5 m³/s for turbine[2] (into B)",
    ]


PUMPING_CASE = {"name": "mine", "flow": [[0, 5], [5, 0]], "then": [[0, 0], [5, -5]]}


@pytest.mark.parametrize(
    ("first", "second", "terms", "message"),
    [
        (closure("A"), closure("B", -8), {}, r"turbine\[1\].flow is missing; to study a plant that pumps"),
        (rated(20, 0) | closure("A"), {"flow": 8} | closure("B", -8), {}, r"\[2\].pump_flow is missing"),
        (rated(20, 0), {"pump_flow": 8}, {}, r"turbine\[2\].flow is missing"),
        ({"flow": 20}, {"flow": 8}, {"pump_flow": 8}, r"turbine\[1\].pump_flow is missing"),
        ({"flow": 20}, {"flow": 8}, {"case": [PUMPING_CASE]}, r"turbine\[1\].pump_flow is missing"),
        (rated(20, 0), rated(8, 0), {"pump_flow": 8}, "the pump_flow of every .* is 0"),
        (rated(20, 0) | closure("A"), rated(8, 0) | closure("B", -8), {}, "the pump_flow of every .* is 0"),
        (rated(0, 5), rated(0, 8), {"flow": 20}, "the flow of every .* is 0"),
        (rated(0, 5) | closure("A", -5), rated(0, 8) | closure("B", -8), {"flow": 20}, "the flow of every"),
        (rated(20, 0), rated(0, -8), {}, r"turbine\[2\].pump_flow cannot be negative"),
        ({"flow": 20}, {"flow": 8}, {"case": [{"unit": [{"flow": [[0, 5]]}]}]}, "its units cannot stand for"),
    ],
)
def test_what_a_lot_pumps_or_turbines_is_never_guessed(first, second, terms, message):
    with pytest.raises(epure.InputError, match=message):
        epure.study(two_lots(first, second, **terms))


def test_a_run_needs_no_ratings():
    keys = two_lots(closure("A"), closure("B", -8), pump_flow=8)
    assert epure.solve(keys).tanks["B"].flow[0] == approx(-8)


def test_the_lots_ratings_are_enough_for_a_study():
    keys = two_lots(rated(20, 0), rated(0, 8))
    keys["study"] = {"levels": 100, "losses": 1, "skip": [*SINGLE, "acceptance", "rejection", "pump start"]}
    keys["study"]["pump_reversals"] = False
    study = epure.study(keys)
    assert study.tanks["B"].envelope["min"] == approx(lowest(keys, [[0, 0]], [[0, -8], [0, 0]]), abs=0.03)
    assert not [each for each in study.warnings if "flow is not given" in each]


def test_a_lone_lot_may_state_its_pumps_too():
    keys = network([link("Lake", "A")], {"A": 200}, [{"from": "A"} | rated(0, 8)], study={"losses": 1})
    study = epure.study(keys)
    assert {each.name for each in study.cases} == {
        "pump trip",
        "pump start",
        "pump start then trip",
        "pump trip then start",
    }
    keys["turbine"][0] |= moving([0, -8], [0, 0])
    (trip,) = (each for each in study.cases if each.label.startswith("pump trip,"))
    assert trip.construction.extremes.min == approx(epure.solve(keys).extremes.min, abs=0.02)


def test_a_lot_that_passes_more_in_its_own_manoeuvre_than_it_is_rated_for_is_told():
    keys = two_lots(rated(20, 0) | closure("A", 20), rated(20, 4) | closure("B", -8), flow=30, skip=ONLY_MINE)
    short = [each.values for each in epure.study(keys).warnings if each.kind == "short_share"]
    assert [(each["key"], each["most"], each["tried"]) for each in short] == [("turbine[2]", 8, 4)]


def test_a_lot_alone_takes_all_that_it_is_rated_for_though_the_plant_cannot_run_both_so():
    keys = two_lots({"flow": 20}, {"flow": 20}, flow=21, skip=[*SINGLE, "rejection"])
    expected = lowest(keys, [[0, 0]], [[0, 0], [30, 20]])
    assert epure.study(keys).tanks["B"].envelope["min"] == approx(expected, abs=0.03)


def test_a_power_tells_no_full_flow():
    lot = {"to": "River", "manoeuvre": {"power": [[0, 8e6]]}}
    keys = two_lots(lot, lot) | {"study": {"levels": [60, 100]}}
    keys["reservoir"].append({"name": "River", "level": 0})
    with pytest.raises(epure.InputError, match="changes with the level"):
        epure.study(keys)


def test_the_lots_at_one_tank_move_together_as_one_lot_would():
    """Upper turbines feed the lower ones through a pond, which nothing disturbs while all move together."""

    def highest(*upper):
        lots = [*({"from": "Upper", "to": "Pond", "flow": q} for q in upper), {"from": "Pond", "flow": 30}]
        terms = ONE_STATE | {"flow": 60, "skip": [*SINGLE, "acceptance"]}
        keys = network([link("Lake", "Upper"), link("Pond", "Spillway")], {"Upper": 100, "Pond": 100}, lots)
        keys["reservoir"].append({"name": "Spillway", "level": 0})
        return epure.study(keys | {"study": terms}).tanks["Pond"]

    whole, split = highest(30), highest(20, 10)
    assert split.envelope == approx(whole.envelope, abs=0.01)
    assert split.governing["min"].name == "rejection, turbine 1 + 2 among others"


def test_a_share_that_is_read_off_a_manoeuvre_is_told():
    keys = two_lots(closure("A", 20) | {"flow": 20}, closure("B", 10))
    keys["study"]["skip"] = [*SINGLE, "acceptance", "rejection"]
    told = [each for each in epure.study(keys).warnings if each.startswith("no flow is given")]
    assert [each.values for each in told] == [{"keys": "turbine[2]"}]


def test_a_lot_whose_share_nothing_tells_is_refused():
    keys = two_lots(closure("A"), {"manoeuvre": {"flow": [[0, 0]]}})
    with pytest.raises(epure.InputError, match=r"turbine\[2\].flow is missing; its manoeuvre has no flow"):
        epure.study(keys)


def test_one_lot_of_pumps_may_govern_by_tripping_among_the_others():
    """The lower pumps feed the upper ones through a pond."""
    keys = network(
        [link("Lake", "Upper"), link("Pond", "Spillway")],
        {"Upper": 100, "Pond": 100},
        [closure("Upper", -30, 0, to="Pond") | rated(0, 30), closure("Pond", -30, 0) | rated(0, 30)],
    )
    keys["reservoir"].append({"name": "Spillway", "level": 0})
    study = epure.study(
        keys | {"study": {"levels": 100, "losses": 1, "skip": ["pump start"], "pump_reversals": False}}
    )
    keys["turbine"][0]["manoeuvre"] = {"flow": [[0, -30]]}
    assert study.tanks["Pond"].envelope["min"] == approx(
        epure.solve(keys).tanks["Pond"].extremes.min, abs=0.02
    )
    assert study.tanks["Pond"].governing["min"].name == "pump trip, turbine 2 among others"


ONLY_MINE = [*SINGLE, "rejection", "acceptance", "pump trip", "pump start"]
ONLY_MINE += ["pump start then trip", "pump trip then start"]


def test_a_changeover_passes_from_the_lot_that_turbines_to_the_lot_that_pumps():
    own = {"name": "changeover", "flow": [[0, 20], [30, -10]]}
    keys = two_lots(rated(30, 0), rated(0, 8), case=[own], skip=ONLY_MINE)
    expected = lowest(keys, [[0, 20], [20, 0]], [[20, 0], [30, -10]])
    assert epure.study(keys).tanks["B"].envelope["min"] == approx(expected, abs=0.03)


def test_a_second_manoeuvre_passes_from_lot_to_lot_too():
    own = {"name": "mine", "flow": [[0, 0], [5, -10]], "then": [[0, -10], [30, 20]]}
    keys = two_lots(rated(30, 0), rated(0, 8), case=[own], skip=ONLY_MINE)
    study = epure.study(keys).tanks["B"]
    t = study.governing["min"].instant
    expected = lowest(keys, [[t + 10, 0], [t + 30, 20]], [[0, 0], [5, -10], [t, -10], [t + 10, 0]])
    assert study.envelope["min"] == approx(expected, abs=0.03)


def test_an_opening_is_given_whole_to_every_gate():
    rows = [[0, 0], [10, 1]]
    gate = {"to": "River", "flow": 15, "head": 95, "manoeuvre": {"opening": rows}}
    skip = [*SINGLE, "rejection", "acceptance", "own manoeuvre"]
    keys = two_lots(gate, gate, case=[{"name": "gates", "opening": rows}], skip=skip)
    keys["reservoir"].append({"name": "River", "level": 0})
    (found,) = (each for each in epure.study(keys).cases if each.name == "gates")
    expected = epure.solve(keys | {"run": {"duration": 2000}}).tanks["B"].extremes.min
    assert found.construction.tanks["B"].extremes.min == approx(expected, abs=0.03)


def test_an_opening_leaves_the_pumps_stopped():
    own = {"name": "gate", "opening": [[0, 0], [10, 1]]}
    gate = rated(20, 0) | {"to": "River", "head": 95, "manoeuvre": {"opening": own["opening"]}}
    keys = two_lots(gate, rated(0, 8) | closure("B", -8), case=[own], skip=ONLY_MINE)
    keys["reservoir"].append({"name": "River", "level": 0})
    alone = keys | {"turbine": keys["turbine"][:1], "run": {"duration": 2000}}
    (found,) = (each for each in epure.study(keys).cases if each.name == "gate")
    assert found.construction.tanks["B"].extremes.min == approx(
        epure.solve(alone).tanks["B"].extremes.min, abs=0.03
    )


@pytest.mark.slow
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
    swings = study.verdict[-1]
    assert ratio(4, 12) < 1 and swings.name == "swing" and ratio(*swings.case.built.start.turbine_flows) < 1
    first_page = " ".join(pdf_pages(epure.draw_study(study))[0].extract_text().split())
    assert "Settled swings" in first_page and "Thoma" not in first_page


def test_a_stopped_lot_that_leaves_a_tunnel_still_is_judged_by_the_swings():
    keys = two_lots(closure("A", 30, to="River"), closure("B", 7, to="River"), flow=37, part_flow=22)
    keys["reservoir"].append({"name": "River", "level": 0})
    keys["study"]["skip"] = [*SINGLE, "acceptance", "own manoeuvre"]
    # The quick swing between the tanks then hardly reaches the first tunnel.
    study = epure.study(epure.with_values(keys, {"tunnel[2].length": 300}))
    assert study.passed and study.verdict[-1].name == "swing" and " + 0 m³/s" in str(study.verdict[-1].case)


def test_a_tunnel_that_is_still_only_before_a_manoeuvre_is_not_blamed_for_the_ratio():
    """The ratio of the file's own manoeuvre is that at its greatest flow."""
    skip = [*SINGLE, "acceptance", "rejection"]
    keys = two_lots(moving([0, 0], [60, 30]) | {"to": "River"}, moving([0, 0], [60, 30]) | {"to": "River"})
    keys["reservoir"].append({"name": "River", "level": 70})
    study = epure.study(keys | {"study": ONE_STATE | {"flow": 10, "part_flow": 8, "thoma": 50, "skip": skip}})
    assert not study.passed and study.verdict[-1].case.name == "own manoeuvre"


@pytest.mark.slow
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
