"""A network's file: what is refused by name, what is warned of, and how it is changed."""

import json
import pickle

import pytest
from pytest import approx

import epure
from epure.case.other_units import restated
from epure.case.validation import doubts
from epure.wording.units import US
from tests.networks import FOLDER, closure, in_a_row, link, network, random_tree, reference


def series(**changes):
    return (
        network([link("Lake", "Shaft"), link("Shaft", "Main")], {"Shaft": 20, "Main": 100}, [closure("Main")])
        | changes
    )


def with_tunnels(*ends):
    return series(tunnel=[link(*pair) for pair in ends])


LAKE, RIVER = {"name": "Lake", "level": 100}, {"name": "River", "level": 0}
GATE = {"from": "Main", "flow": 30, "head": 90, "manoeuvre": {"opening": [[0, 1], [9, 0]]}}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (
            with_tunnels(("Lake", "J"), ("J", "Shaft"), ("J", "Main"), ("Shaft", "Main")),
            "tunnel[4] closes a loop, 'Shaft' – 'Main' – 'J' – 'Shaft'",
        ),
        (with_tunnels(("Lake", "Shaft"), ("Lake", "Main"), ("Main", "Shaft")), "list it twice"),
        (with_tunnels(("Lake", "Shaft"), ("Shaft", "Main"), ("Main", "Main")), "tunnel[3] closes a loop"),
        (
            with_tunnels(("Lake", "Shaft"), ("Shaft", "Main"), ("Main", "Adit")),
            "tunnel[3].to = 'Adit' is a dead end",
        ),
        (
            with_tunnels(("Lake", "Shaft"), ("Shaft", "Mian")),
            "tunnel[2].to = 'Mian' is unknown; did you mean 'Main'?",
        ),
        (with_tunnels(("Lake", "Shaft"), ("Shaf", "Main")), "did you mean 'Shaft'?"),
        (with_tunnels(("Lake", "Shatf"), ("Shatf", "Main")), "did you mean 'Shaft'?"),
        (with_tunnels(("Lake", "shaft"), ("shaft", "Main")), "'shaft' must be spelt just as 'Shaft' is"),
        (
            with_tunnels(("Shaft", "Main")),
            "no tunnels lead from the tank 'Shaft' to any reservoir, so its level has no steady state",
        ),
        (with_tunnels(("Lake", "Shaft")), "the tank 'Main' to any reservoir"),
        (
            with_tunnels(("Lake", "Shaft"), ("Shaft", "Main"), ("Lake", "River"))
            | {"reservoir": [LAKE, RIVER]},
            "tunnel[3], from the reservoir 'Lake', leads to no tank",
        ),
        (
            series(
                reservoir=[LAKE, RIVER],
                tunnel=[
                    link("Lake", "Shaft", head=0),
                    link("Shaft", "Main", head=0),
                    link("Main", "River", head=0),
                ],
            ),
            "have no steady state",
        ),
        (
            series(
                reservoir=[LAKE, RIVER],
                turbine=[{"from": "Main", "to": "River", "manoeuvre": {"power": [[0, 9e8]]}}],
            ),
            "turbine[1].manoeuvre.power starts at 900 MW, which no steady flow can give",
        ),
        (series(reservoir=[LAKE, LAKE]), "two reservoirs or tanks are named 'Lake'"),
        (
            series(turbine=[closure("Mane")]),
            "turbine[1].from = 'Mane' is no tank or reservoir; did you mean 'Main'?",
        ),
        (
            with_tunnels(("Lake", "J"), ("J", "Shaft"), ("J", "Main")) | {"turbine": [closure("J")]},
            "'J' is a junction",
        ),
        (series(turbine=[closure("Lake")]), "turbine[1] has no tank at either end"),
        (series(turbine=[closure("Main", to="Main")]), "to itself"),
        (series(turbine=[{"manoeuvre": {"flow": [[0, 1]]}}]), "turbine[1].from is missing"),
        (series(turbine=[GATE]), "turbine[1].to is missing"),
        (series(turbine=[{"from": "Main"}]), "turbine[1].manoeuvre is missing"),
        (series(turbine=[closure("Main"), {"from": "Main"}]), "if any turbines have one, all must"),
        (series(turbine=[{"from": "Main"}] * 2, study={"flow": 30}), "turbine[1].flow is missing"),
        (
            series(reservoir=[LAKE, RIVER], turbine=[closure("River", to="Main")]),
            "'River' must stand above 'Main'",
        ),
        (series(reservoir={"level": 100}), "the two forms are mixed"),
        (series(manoeuvre={"flow": [[0, 1]]}), "manoeuvre goes in each [[turbine]]"),
        (series(throttle={"head": 1, "at_flow": 1}), "throttle goes in its [[tank]]"),
        (series(tank=[{"name": " ", "area": 1}]), "tank[1].name is empty"),
        (series(tank=[{"area": 1}]), "tank[1].name is missing"),
        (series(tank=[{"name": "Shaft", "area": 9, "brook": -1}]), "tank[1].brook cannot be negative"),
        (
            series(tank=[{"name": "Shaft", "area": 9}, {"name": "Main", "area": 9, "top": 50}]),
            "Main: the starting level, 96 m, is above tank[2].top",
        ),
        (series(turbine=[{"from": "Main", "flow": [[0, 30], [9, 0]]}]), "a table goes in manoeuvre = { flow"),
        (series(turbine=[{"from": "Main"}], study={"closing": 5}), "or each [[turbine]] a manoeuvre"),
        (in_a_row(21), "21 [[tank]] tables, more than the limit of 20"),
    ],
)
def test_what_cannot_work_is_refused_by_name(keys, words):
    with pytest.raises(epure.InputError) as refusal:
        epure.build_case(keys)
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    ("keys", "kinds"),
    [
        (series(reservoir=[LAKE, RIVER]), ["joined_to_nothing"]),
        (series(turbine=[closure("Main"), {"from": "Shaft", "manoeuvre": {"flow": [[0, 5]]}}]), []),
        (series(turbine=[{"from": "Main", "manoeuvre": {"flow": [[0, 5]]}}] * 2), ["one_row"]),
        (series(turbine=[{"from": "Main"}], study={"flow": 30}), ["stood_in"]),
        (reference("both-sides"), ["unstable"]),
        (reference("both-sides") | {"turbine": [closure("Upstream")]}, ["never_moves"]),
    ],
)
def test_what_is_only_doubtful_is_warned_of(keys, kinds):
    assert [each.kind for each in doubts(epure.build_case(keys))] == kinds


def test_a_name_is_the_same_however_its_accents_and_spaces_are_typed():
    keys = network(
        [link("Lake", "Chemine\u0301e\xa0amont")], {"Cheminée amont": 100}, [closure(" Cheminée  amont")]
    )
    assert list(epure.solve(keys).tanks) == ["Cheminée amont"]


def test_a_changed_tank_keeps_the_floor_that_its_table_gave():
    case = epure.with_values(reference("in-series"), {"tank[2].diameter": 12, "tank[1].brook": 1})
    shaft, main = case.plant.tanks
    assert (shaft.brook, main.well.bottom, main.well.areas) == (1, 580, [approx(113.1, abs=0.01)])


@pytest.mark.parametrize("seed", [0, 2, 3, 6])
def test_a_network_in_feet_is_the_same_network(seed):
    case = epure.build_case(random_tree(seed, 2) | {"run": {"duration": 100}})
    own, other = epure.solve(case), epure.solve(restated(case, US))
    for name, tank in own.tanks.items():
        assert other.tanks[name].level[-1] * 0.3048 == approx(tank.level[-1], abs=1e-3)


def test_run_gives_every_tank_and_as_its_own_figures_those_that_feed_the_first_turbines(command):
    done = command("run", FOLDER / "in-series.toml", "--dt", 2, "--json", "--csv", "levels.csv")
    figures = json.loads(done.stdout)
    shaft, main = figures["tanks"]
    assert {"name", "level", "head", "riser_level", "spilled_volume", "air_volume", "turns"} <= set(shaft)
    assert (shaft["name"], shaft["level"]["max"]) == ("Brook shaft", approx(631.136, abs=0.1))
    assert (figures["level"], figures["turns"]) == (main["level"], main["turns"])
    with open("levels.csv", encoding="utf-8") as table:  # noqa: PTH123
        assert (
            table.readline()
            == "t,flow,level,flow of Brook shaft,level of Brook shaft,flow of Main tank,level of Main tank,"
            "head,turbine_flow,head of Brook shaft,turbine_flow of Brook shaft,head of Main tank,"
            "turbine_flow of Main tank\n"
        )


def test_check_fails_for_a_tank_that_is_not_the_main_one(command):
    done = command(
        "check", FOLDER / "in-series.toml", "--dt", 4, "--tolerance", 1, "--line-tolerance", 3, "--json"
    )
    found = json.loads(done.stdout)
    shaft, main = (abs(tank["gaps"]["line"]["percent"]) for tank in found["tanks"])
    assert (done.exit_code, found["passed"], main < 3 < shaft) == (1, False, True)


def test_the_results_pickle():
    check = epure.check(epure.construct(reference("fork"), dt=2))
    assert pickle.loads(pickle.dumps(check)).to_dict() == check.to_dict()


@pytest.mark.parametrize(
    "words", [["lesson"], ["lesson", "-o", "handout.pdf"], ["draw", "--sheet", "article"]]
)
def test_what_serves_one_tank_only_says_so(command, words):
    done = command(*words, FOLDER / "fork.toml")
    assert (done.exit_code, "one tank" in done.stderr) == (2, True)
