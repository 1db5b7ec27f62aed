"""The drawing is the calculation."""

import json
import pickle
import random
from collections import Counter

import numpy as np
import pytest
import shapely

import epure
from epure.case import HISTORICAL, estimates
from epure.geometry import Curve
from epure.method.constructions.approximations import Draughtsman, scrap_sheets
from epure.method.march.marching import march
from epure.method.march.pace import Schedule
from tests.networks import REFERENCES, random_tree, reference
from tests.plants import JOHNSON, LAYOUTS, TANKS, fitted_plant, plant

# Independent geometry: a point is a complex number, a line a point and a direction, a segment two points.


def cross(a, b):
    return (a.conjugate() * b).imag


def intersect(line, other):
    point, direction = line
    if isinstance(other, np.ndarray):
        side = cross(direction, other - point)
        changes = np.flatnonzero(side[:-1] * side[1:] <= 0)
        i = changes[0] if len(changes) else 0 if abs(side[0]) < abs(side[-1]) else len(other) - 2
        other = other[i], other[i + 1] - other[i]
    return point + direction * cross(other[1], other[0] - point) / cross(other[1], direction)


def meet(*curves):
    common = shapely.intersection(*(shapely.LineString(np.column_stack([c.real, c.imag])) for c in curves))
    return complex(common.x, common.y)


VERBS = {
    "vertical": lambda p: (p, 1j),
    "horizontal": lambda p: (p, 1),
    "parallel": lambda line, p: (p, line[1]),
    "join": lambda p, q: (p, q - p),
    "intersect": intersect,
    "meet": meet,
    "segment": lambda p, q: (p, q),
    "carry": lambda s, p, turn: p + (s[1] - s[0]) * 1j ** (turn // 90),
    "bisect": lambda p, q: (p + q) / 2,
    "divide": lambda p, q, ratio: p + (q - p) * ratio,
    "divide_like": lambda p, q, s, cut: p + (q - p) * ((cut - s[0]) / (s[1] - s[0])).real,
    "copy_angle": lambda p, q, a: a + (a - q) * np.exp(1j * np.angle((a - q) / (q - p))),
    "mirror": lambda curve, p: 2 * p.real - curve.conjugate(),
    "pin": lambda tracing, p, curve: meet(tracing + p, curve),
    "judge": complex,
}


def replay(trace):
    """Uses the prepared sheet and the moves' inputs, never their recorded results."""
    known = {}
    for given in trace["prepared"]:
        kind = next(kind for kind in ("point", "line", "segment", "curve") if kind in given)
        value = np.array(given[kind]) @ (1, 1j)
        known[given["id"]] = tuple(value) if kind in ("line", "segment") else value
    for move in trace["moves"]:
        known[move["id"]] = VERBS[move["verb"]](*(known.get(given, given) for given in move["inputs"]))
    return [
        [np.array([known[vertex[well]] for vertex in tank["vertices"]]) for well in ("point", "tank")]
        for tank in trace["tanks"]
    ]


@pytest.mark.parametrize(
    ("case", "settings"),
    [
        *((name, {}) for name in HISTORICAL),
        *(("passy-diosaz", {"method": method}) for method in ("first", "angle", "eye")),
        (JOHNSON, {"dt": 10}),
        *(
            (JOHNSON.parent / "parts" / f"{name}.toml", {"dt": 10})
            for name in ("gate", "power-stable", "tailrace")
        ),
        (plant(throttle={"head": 400, "at_flow": 30}), {"dt": 10}),
        *((reference(name), {"dt": 5}) for name in REFERENCES),
        *((random_tree(seed, 2) | {"run": {"duration": 60}}, {"dt": 2}) for seed in range(8)),
    ],
)
@pytest.mark.sample(8)
def test_replaying_the_moves_gives_the_reported_figures(case, settings):
    result = epure.construct(case, **settings)
    trace = json.loads(json.dumps(result.trace()))

    def read(scale, mm):
        return scale["value"] + (mm - scale["position"]) * scale["per_cm"] / 10

    for sheet, (points, tanks) in zip(trace["tanks"], replay(trace), strict=True):
        own = result.tanks[sheet["name"]].by_head()
        np.testing.assert_allclose(read(sheet["scales"]["flow"], points.real), own.flow, atol=1e-5)
        np.testing.assert_allclose(read(sheet["scales"]["level"], tanks.imag), own.level, atol=1e-5, rtol=0)


def test_only_the_sheet_is_prepared_and_the_articles_letters_are_recorded():
    trace = epure.construct("randens-throttled", sheet="working").trace()
    prepared = {"Q₃", "parabola", "δδ′", "(1)", "axis of (1)", "(2)", "(3)", "(4)", "O₁", "O₂"}
    assert {given["name"] for given in trace["prepared"]} == prepared
    letters = {"αα′", "A", "a", "a₁", "R₂", "H_a", "ΔQ", "K", "δδ′", "c", "d", "ΔV", "B", "M", "B′"}
    assert letters <= {move["name"] for move in trace["moves"]}


def test_redrawing_curve_4_gives_the_line_of_that_other_tank():
    case = epure.build_case(plant(run={"duration": 500}))
    sheets = scrap_sheets(case)
    (sheet,) = sheets.each
    sheet.wells[0].curve = Curve(
        sheet.volume.to_mm(np.array([0.0, 40 * 52, 40 * 52 + 300 * 48])),
        sheet.level.to_mm(np.array([50.0, 102, 150])),
    )
    redrawn = march(Draughtsman(sheets, case), Schedule([(0, 2)], 500)).read()
    other = plant(tank={"sections": [[50, 40], [102, 300]]}, run={"duration": 500})
    assert sheet.site.tank.wells[0].areas == [100]
    np.testing.assert_allclose(redrawn.level, epure.construct(other, dt=2).level, atol=1e-8, rtol=0)
    assert redrawn.extremes.max == pytest.approx(epure.solve(other).extremes.max, abs=0.01)


def test_the_spilled_volume_is_the_sum_of_segments_on_the_sheet():
    result = epure.construct("randens-overflow")
    trace = result.trace()
    ends = {vertex["point"] for vertex in trace["vertices"]}
    total, last = 0, 0
    for move in trace["moves"]:
        if move["name"] == "ΔV_d":
            last = move["segment"][1][1] - move["segment"][0][1]
        elif move["name"] == "M" or move["id"] in ends:
            total, last = total + last * (move["id"] in ends), 0
    assert total * result.scales["volume"] / 10 == pytest.approx(result.spilled_volume)


def test_the_figures_do_not_depend_on_the_paper():
    small, large = (epure.construct("randens-differential", dt="auto", paper=paper) for paper in ("A4", "A0"))
    np.testing.assert_allclose(small.level, large.level, atol=1e-4, rtol=0)


def test_a_pickled_result_keeps_its_record():
    result = epure.construct("randens-differential")
    assert pickle.loads(pickle.dumps(result)).trace() == result.trace()


def test_a_step_is_a_few_named_stages():
    work = epure.construct("randens-throttled").fair_copy.of()
    one_pass = ["αα′", "H_a", "ΔQ", "ΔV", "ΔZ", "B"]
    assert [stage.name for stage in work.line.steps[1].stages(work.moves)] == [*one_pass, "M", *one_pass[1:]]


def test_one_sheet_carries_the_lines_of_several_manoeuvres():
    closure, opening = (
        epure.build_case(plant(manoeuvre={"flow": rows})) for rows in ([[0, 30], [0, 0]], [[0, 5], [20, 30]])
    )
    sheets = scrap_sheets(closure)
    for case in (closure, opening):
        line = march(Draughtsman(sheets, case), Schedule([(0, 1)], 900)).read()
        assert line.extremes[::2] == pytest.approx(epure.solve(case).extremes[::2], abs=0.005)


def prepared_for(keys, dt, periods):
    """What a line of whole steps takes from the sheet, less the turbines' settings; and its ratios."""
    period = estimates.period(epure.build_case(keys))
    result = epure.construct(keys | {"run": {"duration": periods * period}}, dt=dt * period)
    used, ratios = {}, set()
    for step in result.fair_copy.of().line.steps:
        if step.dt == pytest.approx(dt * period):
            for move in result.fair_copy.of().moves[step.moves.start : step.moves.stop]:
                given = (each for each in move.inputs if not isinstance(each, int | float))
                used |= {id(each): each.name.text for each in given if each.name.called}
                ratios |= {move.inputs[2]} if move.verb == "divide" else set()
    return Counter(name for name in used.values() if name not in ("Q₃", "αα′", "(4)", "(4′)", "(4″)")), ratios


@pytest.mark.parametrize("fittings", [(), ("sloping",), ("air",), ("gate", "tailrace")], ids="-".join)
@pytest.mark.parametrize("tank", TANKS)
@pytest.mark.sample(7)
def test_what_is_prepared_does_not_grow_with_the_line(tank, fittings):
    """A direction serves a half or a whole step, in one of a few bands, however many segments there are."""
    layout = LAYOUTS[(TANKS.index(tank) + len(fittings)) % 3]
    keys = fitted_plant(random.Random(f"{tank}{fittings}"), layout, tank, fittings)
    for dt, periods in ((1 / 80, 1), (1 / 160, 2)):
        counts, ratios = prepared_for(keys, dt, periods)
        assert max(counts.values()) <= 12
        assert all(max(ratio, 1 / ratio) == pytest.approx(round(max(ratio, 1 / ratio))) for ratio in ratios)


def test_a_riser_under_air_needs_few_directions():
    keys = plant(
        tank={"area": 300},
        air={"level": 50, "volume": 4000},
        riser={"diameter": 3},
        throttle={"head": 10, "at_flow": 25},
    )
    counts = []
    for duration in (600, 2400):
        trace = epure.construct(keys | {"run": {"duration": duration}}, dt=5).trace()
        counts.append(sum(given["name"] == "S₁" for given in trace["prepared"]))
    assert counts[0] == counts[1] <= 10, "five bands span a factor of 3, each for a half and a whole step"
