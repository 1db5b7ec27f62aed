"""The construction of a network, against reference figures, the solver, and plants that must be alike."""

import copy
import math
import tomllib

import numpy as np
import pytest
from pytest import approx

import epure
from epure.case import HISTORICAL, template
from epure.case.stability import stability
from tests.networks import as_network, closure, in_a_row, link, network, random_tree, reference
from tests.plants import G, plant, tunnel

# From an independent rigid-column integration: the start, the highest and its time, the lowest and its time.
FIGURES = {
    "in-series": {
        "Brook shaft": (616.402, 631.136, 45, 612.961, 324),
        "Main tank": (614.427, 628.578, 128, 611.648, 311),
    },
    "fork": {"Left": (836.087, 848.019, 100, 832.402, 284), "Right": (835.471, 848.764, 70, 831.105, 286)},
    "both-sides": {
        "Upstream": (95.890, 100.745, 800, 90.569, 667),
        "Downstream": (4.110, 9.431, 667, -0.745, 800),
    },
}


@pytest.mark.parametrize("work_out", [epure.construct, epure.solve])
@pytest.mark.parametrize("name", FIGURES)
def test_the_reference_figures(name, work_out):
    result = work_out(reference(name))
    for tank, (start, high, high_at, low, low_at) in FIGURES[name].items():
        own = result.tanks[tank]
        assert own.level[0] == approx(start, abs=0.001)
        assert own.extremes[::2] == approx((high, low), abs=0.001 * (high - low))
        assert own.extremes[1::2] == approx((high_at, low_at), abs=2)
    if name == "in-series":
        assert (result.name, result.head_extremes.max) == ("Main tank", approx(630.259, abs=0.017))


@pytest.mark.parametrize(
    "seed", [2, 3, 9, *(pytest.param(n, marks=pytest.mark.slow) for n in (0, 1, 4, 5, 6, 7, 8, 11))]
)
def test_random_trees_agree_with_the_solver(seed):
    keys = random_tree(seed)
    line, solution = epure.construct(keys), epure.solve(keys)
    at_vertices = solution.at(line.t)
    for name, own in line.tanks.items():
        solved, swing = solution.tanks[name], solution.measure_of(name)
        for mine, other, along in zip(own.levels, solved.levels, at_vertices.tanks[name].levels, strict=True):
            assert (mine.max(), mine.min()) == approx((other.max(), other.min()), abs=0.001 * swing)
            assert np.abs(mine - along).max() < 0.01 * swing
        assert own.head_extremes[::2] == approx(solved.head_extremes[::2], abs=0.001 * np.ptp(solved.head))
        assert own.spilled_volume == approx(solved.spilled_volume, rel=0.01, abs=1)
        assert own.flow == approx(at_vertices.tanks[name].flow, abs=0.02 * np.ptp(solved.flow))
        assert own.turbine_flow == approx(
            at_vertices.tanks[name].turbine_flow, abs=0.01 * np.ptp(solved.flow)
        )


@pytest.mark.parametrize("seed", range(16))
def test_the_calculated_start_is_steady_for_the_construction_and_for_the_solver(seed):
    keys = random_tree(seed) | {"run": {"duration": 100}}
    for turbines in keys["turbine"]:
        turbines["manoeuvre"] = {kind: rows[:1] for kind, rows in turbines["manoeuvre"].items()}
    for result in (epure.construct(keys, dt=1), epure.solve(keys)):
        assert max(tank.swing for tank in result.tanks.values()) < 0.002


@pytest.mark.parametrize("name", HISTORICAL)
def test_a_historical_case_typed_as_a_network_gives_the_same_line(name):
    short, long = epure.construct(name), epure.construct(as_network(tomllib.loads(template(name))))
    for key, column in short.table().items():
        assert long.table()[key] == approx(column, abs=1e-9)


@pytest.mark.parametrize("name", ["passy", "passy-diosaz", "v-tunnel", "randens-overflow"])
def test_and_so_does_the_general_construction(name):
    """Turbines that take nothing keep the plant from being drawn as in the article."""
    keys = as_network(tomllib.loads(template(name)))
    keys["turbine"].append({"from": "Tank", "manoeuvre": {"flow": [[0, 0]]}})
    short, long = epure.construct(name), epure.construct(keys)
    assert "δq₂" in {move["name"] for move in long.trace()["moves"]} or len(keys["tunnel"]) == 1
    assert long.t == approx(short.t, abs=0.01)
    assert long.level == approx(short.level, abs=1e-4 * short.swing)


def test_two_like_tanks_on_like_branches_are_one_of_twice_the_size():
    throttle = {"head": 5, "at_flow": 15}
    twins = network(
        [link("Lake", "Fork", 4000, 12, 5), *(link("Fork", end, 1000, 6, 1, 15) for end in "AB")],
        dict.fromkeys("AB", {"area": 50, "throttle": throttle}),  # noqa: RUF024
        [closure(end, 15) for end in "AB"],
    )
    one = plant(throttle=throttle | {"at_flow": 30}, manoeuvre={"flow": [[0, 30], [10, 0]]})
    both, single = epure.construct(twins, dt=2), epure.construct(one, dt=2)
    for tank in both.tanks.values():
        assert tank.level == approx(single.level, abs=1e-4)
        assert 2 * tank.flow == approx(single.flow, abs=1e-4)


@pytest.mark.slow
def test_a_vanishing_tank_is_a_junction():
    """It stands where two intakes meet. What it stores, and so its effect, goes as its section."""

    def main_tank(area):
        tanks = {"Tank": 100} | ({"Meeting": area} if area else {})
        tunnels = [link("Lake", "Meeting"), link("Pond", "Meeting", 3000, 5, 2, 10), link("Meeting", "Tank")]
        keys = network(tunnels, tanks, [closure("Tank", time=30)], run={"duration": 250})
        keys["reservoir"].append({"name": "Pond", "level": 101})
        return epure.construct(keys, dt=0.05).level

    junction = main_tank(0)
    gaps = [np.abs(main_tank(area) - junction).max() / np.ptp(junction) for area in (1, 0.1)]
    assert gaps[1] < 0.001
    assert gaps[0] / gaps[1] == approx(10, rel=0.5)


@pytest.mark.slow
def test_two_tanks_with_no_friction_swing_in_their_two_modes():
    """F z″ = −α [[2, −1], [−1, 1]] z, and the flow stops at once under the second."""
    keys = network(
        [link("Lake", "A", head=0), link("A", "B", head=0)], {"A": 80, "B": 80}, [closure("B", time=0)]
    )
    result, golden = epure.construct(keys), (1 + math.sqrt(5)) / 2
    expected = 100.0
    for root, shape in ((1 / golden, np.array([1, golden])), (golden, np.array([golden, -1]))):
        frequency = root * math.sqrt(G * 12 / 2000 / 80)
        share = shape * shape[1] / (shape @ shape)
        expected += np.outer(share, np.sin(frequency * result.t)) * 30 / 80 / frequency
    assert np.array([tank.level for tank in result.tanks.values()]) == approx(
        expected, abs=0.01 * result.swing
    )


def test_a_brook_leaves_through_the_throttle_and_so_holds_the_tank_up():
    tank = {"area": 100, "brook": 5, "throttle": {"head": 8, "at_flow": 10}}
    keys = network([link("Lake", "Tank", head=9)], {"Tank": tank}, [closure("Tank", 35)])
    result = epure.construct(keys)
    assert (result.flow[0], result.head[0], result.level[0]) == approx((30, 91, 93), abs=1e-3)
    assert epure.check(result, tolerance=0.1).passed


def both_sides(times):
    """Under a small change of power, so that the swings stay small."""
    keys = reference("both-sides") | {"run": {"duration": 1300}}
    keys["turbine"][0]["manoeuvre"] = {"power": [[0, 38.99e6], [0, 39e6]]}
    for tank in keys["tank"]:
        tank["area"] *= times
    return keys


@pytest.mark.slow
def test_the_threshold_of_two_tanks_that_resonate_is_found_by_construction():
    def growth(times):
        peaks = [turn.level for turn in epure.construct(both_sides(times), dt=2).turns]
        return abs(peaks[-1] - peaks[-2]) / abs(peaks[-3] - peaks[-4])

    assert epure.construct(both_sides(1), dt=10).stability.ratio == approx(0.751, abs=0.001)
    assert growth(0.99 / 0.751) > 1 > growth(1.01 / 0.751)


def test_each_of_them_alone_has_one_and_a_half_times_thomas_area():
    keys = both_sides(1)
    keys["tank"][1]["area"] = 1e7
    thoma = 3000 * 50**2 / (2 * G * 16 * 4.712 * (100 - 2 * 4.712 * (49.84 / 50) ** 2))
    assert 84 / thoma == approx(1.5, abs=0.1)
    assert stability(epure.build_case(keys)).ratio == approx(84 / thoma, rel=0.002)


def test_a_throttle_on_each_side_and_two_lots_of_turbines_are_found_by_trial():
    keys = reference("both-sides") | {"run": {"duration": 300}}
    for tank in keys["tank"]:
        tank["throttle"] = {"head": 12, "at_flow": 50}
    gate = {"from": "Upstream", "to": "Downstream", "flow": 25, "head": 90}
    keys["turbine"] = [gate | {"manoeuvre": {"opening": rows}} for rows in ([[0, 1], [8, 0]], [[0, 1]])]
    check = epure.check(keys, tolerance=0.1)
    assert check.passed
    assert all(abs(gap.percent) < 0.1 for tank in check.tanks.values() for gap in tank.head_gaps.values())


def test_throttles_that_leave_a_governor_too_little_head_make_it_collapse():
    keys = reference("both-sides")
    for tank in keys["tank"]:
        tank["throttle"] = {"head": 30, "at_flow": 50}
    keys["turbine"][0]["manoeuvre"] = {"power": [[0, 0], [5, 39e6]]}
    line, solution = epure.construct(keys), epure.solve(keys)
    assert (line.status, line.t[-1]) == (solution.status, approx(solution.t[-1], abs=0.1))
    assert line.status == "collapsed"


def test_trials_that_do_not_settle_on_a_gate_are_refused():
    keys = reference("both-sides")
    for tank, head in zip(keys["tank"], (300, 200), strict=True):
        tank["throttle"] = {"inflow": {"head": head, "at_flow": 50}, "outflow": {"head": 2, "at_flow": 50}}
    keys["turbine"][0] |= {"flow": 50, "head": 90, "manoeuvre": {"opening": [[0, 0], [2, 1]]}}
    with pytest.raises(
        epure.InputError, match=r"no flow of turbine\[1\] is found that agrees with the throttles"
    ):
        epure.construct(keys)


@pytest.mark.parametrize(
    ("change", "status", "words"),
    [
        ({"top": 629}, "overtopped", "Brook shaft: the tank overtopped"),
        ({"bottom": 614}, "drained", "Brook shaft: the tank drained"),
    ],
)
def test_any_tank_can_stop_the_line_and_is_named(change, status, words):
    keys = reference("in-series")
    keys["tank"][0] |= change
    line, solution = epure.construct(keys), epure.solve(keys)
    assert (line.status, solution.status, line.t[-1]) == (status, status, approx(solution.t[-1], abs=0.5))
    assert line.warnings[0].startswith(words)
    (short,) = line.shortfalls
    assert (short.tank, short.level) == (
        "Brook shaft",
        approx(631.136 if "top" in change else 612.961, abs=0.03),
    )


def test_a_power_can_collapse_between_two_tanks():
    keys = reference("both-sides") | {"run": {"duration": 3000}}
    line, solution = epure.construct(keys), epure.solve(keys)
    assert (line.status, solution.status, line.t[-1]) == (
        "collapsed",
        "collapsed",
        approx(solution.t[-1], abs=2),
    )


def test_a_run_that_ends_before_a_swing_has_passed_to_another_tank_says_so():
    """Two like tanks, weakly tied: the second is at its highest after some five swings of the first."""
    tunnels = [link("Lake", "Fork", 200, head=0.01), *(link("Fork", end, head=0.05) for end in "AB")]
    keys = network(tunnels, {"A": 80, "B": 80}, [closure("A")], run={"duration": 500})
    line, whole = epure.construct(keys), epure.solve(keys | {"run": {"duration": 2500}})
    rise = next(each for each in line.warnings if each.kind == "run_too_short" and each.startswith("B: "))
    assert len(line.tanks["B"].free_turns) > 2
    assert rise.values["caution"].values["level"] == approx(whole.tanks["B"].extremes.max, abs=0.1)


@pytest.mark.slow
def test_the_moves_of_a_step_grow_in_proportion_to_the_tanks():
    counts = {
        n: len(epure.construct(in_a_row(n, run={"duration": 40}), dt=4).trace()["moves"]) for n in (5, 20)
    }
    assert counts[20] / counts[5] == approx(4, rel=0.1)


@pytest.mark.parametrize("method", ["first", "angle", "eye"])
def test_the_other_methods_come_near(method):
    keys = reference("fork") | {"run": {"duration": 150}}
    line = epure.construct(keys, method=method, dt=0.5 if method == "first" else 2, eye_error=0.2)
    for tank, (start, high, *_) in FIGURES["fork"].items():
        assert line.tanks[tank].extremes.max == approx(high, abs=0.02 * (high - start))


def test_a_tunnel_typed_the_other_way_round_changes_no_level():
    keys = reference("in-series") | {"run": {"duration": 100}}
    turned = copy.deepcopy(keys)
    turned["tunnel"][0] |= {"from": "Brook shaft", "to": "Lake"}
    one, other = (epure.construct(each, dt=2).tanks["Brook shaft"] for each in (keys, turned))
    assert (other.level, other.flow) == (approx(one.level), approx(-one.flow))


def test_a_lone_tailrace_tank_is_the_same_in_either_form():
    rows = [[0, 30], [10, 0]]
    short = plant(tank={"area": 100, "side": "downstream"}, manoeuvre={"flow": rows})
    long = network(
        [{"from": "Tank", "to": "Lake", **tunnel()}],
        {"Tank": 100},
        [{"to": "Tank", "manoeuvre": {"flow": rows}}],
    )
    assert epure.construct(long).to_dict()["points"] == epure.construct(short).to_dict()["points"]
