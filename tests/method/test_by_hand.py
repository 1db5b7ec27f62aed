"""A person could have drawn it: few steps, few moves, lengths that a pencil can take, all on the paper."""

import random
from collections import Counter
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import epure
from epure.case import HISTORICAL, estimates
from epure.checking import compare
from tests.plants import JOHNSON, LAYOUTS, TANKS, USERS, plant, plants, random_plant


@cache
def drawn(name):
    return epure.construct(USERS.get(name, name), dt="hand" if name in USERS else None, sheet="working")


def worst_gaps(result, solution):
    gaps = {name: abs(gap.percent) for name, gap in compare(result, solution).gaps.items()}
    line = gaps.pop("line")
    return max(gaps.values()), line


def assert_good_hand_steps(result):
    solution = epure.solve(result.case)
    extremes, line = worst_gaps(result, solution)
    assert (extremes < 0.5, line < 5, result.status) == (True, True, solution.status)
    assert result.fine.extremes[::2] == pytest.approx(solution.extremes[::2], abs=0.001 * solution.swing)
    values = Counter(f"{dt:.5e}" for dt in np.diff(result.t))
    regular = [
        value
        for value, _ in values.most_common()
        if value[:7] in ("1.00000", "2.00000", "4.00000", "5.00000")
    ]
    assert sum(values[value] for value in regular[:3]) > 0.8 * values.total()


@pytest.mark.parametrize("name", USERS)
def test_hand_steps_on_users_plants(name):
    assert_good_hand_steps(result := drawn(name))
    if result.status == "ok" and name != "chambers":
        assert 30 <= (len(result.t) - 1) * estimates.period(result.case) / result.t[-1] <= 65


@pytest.mark.parametrize("tank", TANKS)
@settings(max_examples=3)
@given(st.data())
@pytest.mark.sample(4)
def test_hand_steps_on_random_plants(tank, data):
    assert_good_hand_steps(epure.construct(data.draw(plants(tank=tank)), dt="hand"))


def test_hand_steps_are_shorter_in_a_narrow_shaft():
    result = drawn("chambers")
    steps, in_shaft = np.diff(result.t), (result.level[1:] > 902) & (result.level[1:] < 937)
    assert np.median(steps[in_shaft]) <= np.median(steps[~in_shaft]) / 2


def test_hand_steps_take_the_mean_of_a_logged_manoeuvre():
    logged = [[t, 30 * (1 - t / 300) ** 2 + 0.3 * (t % 2)] for t in range(301)]
    assert_good_hand_steps(result := epure.construct(plant(manoeuvre={"flow": logged}), dt="hand"))
    assert len(result.t) < 150


def test_drawings_default_to_hand_steps_and_figures_to_automatic_ones(command):
    path = USERS["us"]
    by_hand, fine = (f"{len(epure.construct(path, dt=dt).t) - 1} segments" for dt in ("hand", "auto"))
    for words, segments in (
        ("draw", by_hand),
        ("lesson", by_hand),
        ("run", fine),
        ("draw --lines 120", fine),
    ):
        summary = command(*words.split(), path).stdout
        assert (segments in summary, "By fine steps" in summary) == (True, segments == by_hand)
    assert "(fine steps: 1312.5" in epure.draw(path).render("svg").decode()


@pytest.mark.parametrize(
    ("case", "most"),
    [
        ("passy", 40),
        (USERS["long"], 40),
        ("randens-overflow", 100),
        (USERS["weir"], 100),
        ("randens-differential", 140),
        (USERS["johnson"], 250),
        (JOHNSON, 250),
    ],
)
def test_moves_a_segment(case, most):
    work = epure.construct(case, dt=None if case in HISTORICAL else "hand").fair_copy.of()
    assert max(len(step.moves) for step in work.line.steps) <= most


@pytest.mark.parametrize("name", HISTORICAL)
def test_no_line_is_ruled_twice_and_the_axis_is_placed_by_a_move(name):
    moves = drawn(name).trace()["moves"]
    for verb, axis in (("vertical", 0), ("horizontal", 1)):
        places = [move["line"][0][axis] for move in moves if move["verb"] == verb]
        assert len(places) == len(set(places))
    positions = {step.setting for step in drawn(name).fair_copy.of().line.steps}
    assert sum(move["name"] == "αα′" for move in moves) == len(positions)
    assert sum(move["name"] == "K" for move in moves) <= len(positions) + 2


@pytest.mark.parametrize("name", [*HISTORICAL, *USERS])
def test_lengths_are_large_enough_for_a_pencil(name):
    result = drawn(name)
    steps, sheet = result.fair_copy.of().line.steps, result.fair_copy.of().line.sheet
    first_turn = result.turns[0].t if result.turns else np.inf
    assert np.median([abs(step.final.filling.volumes[-1].dy) for step in steps if step.t < first_turn]) >= 5
    for well, levels in zip(sheet.wells, result.levels, strict=True):
        areas = [well.well.area(level) for level in levels]
        assert well.scale.per_cm / (min(areas) * sheet.level.per_cm) <= 3 or max(areas) > 20 * min(areas)


def test_the_pencil_is_seeded_and_slips_by_the_millimetres_asked():
    def line(**settings):
        return epure.construct("passy", **settings)

    assert (
        line(pencil=0.1).level.tolist()
        == line(pencil=0.1).level.tolist()
        != line(pencil=0.1, seed=1).level.tolist()
    )
    moves = {move["id"]: move for move in line(pencil=0.2, dt=1).trace()["moves"]}
    ruled, marked = [], []
    for move in moves.values():
        given = [moves.get(each) for each in move["inputs"]]
        if move["verb"] == "vertical" and given[0]:
            ruled.append(move["line"][0][0] - given[0]["point"][0])
        if move["verb"] == "bisect":
            marked.append(move["point"] - np.mean([each["point"] for each in given], axis=0))
    assert (np.std(ruled), *np.std(marked, axis=0)) == pytest.approx([0.2] * 3, rel=0.1)


def median_miss(case, seeds, **settings):
    solution = epure.solve(case)
    lines = (epure.construct(case, pencil=0.1, seed=seed, **settings) for seed in seeds)
    return np.median([worst_gaps(line, solution)[0] for line in lines])


@pytest.mark.parametrize("name", HISTORICAL)
@pytest.mark.sample(1)
def test_the_median_draughtsman_is_within_one_percent(name):
    assert median_miss(name, range(15), sheet="working") < 1


@pytest.mark.slow
def test_and_so_he_is_on_random_plants():
    kinds = [(layout, tank) for layout in LAYOUTS for tank in TANKS]
    misses = [
        median_miss(random_plant(random.Random(str(kind)), *kind), range(3), dt="hand") for kind in kinds
    ]
    assert np.median(misses) < 1


@pytest.mark.parametrize("case", ["passy-diosaz", "v-tunnel", USERS["y"]])
def test_a_pencil_does_not_part_the_branches_from_their_sum(case):
    """Three slips make up the gap of one segment. Carried one by one, the flows would add up a hundred."""
    result = epure.construct(case, pencil=0.1, dt=2)
    gaps = (result.branch_flows.sum(axis=1) - result.flow) * 10 / result.scales["flow"]
    assert np.sqrt(np.mean(gaps**2)) < 0.4


def test_the_smallest_of_three_changes_is_never_carried():
    work = epure.construct("passy-diosaz", method="first").fair_copy.of()
    for step in work.line.steps:
        moves = work.moves[step.moves.start : step.moves.stop]
        changes = {move.name.text: move.result for move in moves if move.name.text in ("ΔQ", "Δq′", "Δq″")}
        carried = [name for name, change in changes.items() if any(m.inputs[0] is change for m in moves)]
        (left,) = {*changes} - {*carried}
        assert changes[left].length < min(change.length for change in changes.values()) + 1e-9
