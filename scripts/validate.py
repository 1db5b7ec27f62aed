"""Prints the tables of docs/validation.md and draws its plot.

Run it from the checkout with the test environment: .venv/bin/python -m scripts.validate
"""

import math
import random
import statistics
from collections.abc import Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
from fluids.friction import Colebrook

import epure
from epure.case import HISTORICAL, estimates
from epure.checking import compare
from epure.drawing import pens
from epure.drawing.axes import graduate_unevenly
from epure.drawing.page import Page
from epure.geometry import Box, Paper, Point, Segment
from epure.geometry.scales import Graduation
from epure.method import METHODS
from epure.views.graph import name_axes
from epure.wording import Wording, markup
from tests.networks import REFERENCES, random_tree, reference
from tests.plants import COMBINATIONS, LAYOUTS, TANKS, fitted_plant, random_plant, water_imbalance

STEPS = (0.5, 1, 2, 5, 10, 20)
DRAUGHTSMEN = 200
PLANTS_OF_A_KIND, TREES = 10, 48
PLOT = Path(__file__).parents[1] / "docs" / "error-against-step.svg"
# Some random throttles are tighter than any real one, and are measured all the same.
construct = partial(epure.construct, elastic=True)

solution = cache(epure.solve)


def table(heading: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print()
    for row in (heading, ["---"] * len(heading), *rows):
        print(
            "| " + " | ".join(f"{cell:.3f}" if isinstance(cell, float) else str(cell) for cell in row) + " |"
        )


def check_of(name: str, **settings: Any) -> epure.Check:
    return compare(epure.construct(name, **settings), solution(name))


def on_line(check: epure.Check) -> float:
    return max(abs(tank.gaps["line"].percent) for tank in check.tanks.values())


def on_extremes(check: epure.Check) -> float:
    return max(
        abs(gap.percent) for tank in check.tanks.values() for name, gap in tank.gaps.items() if name != "line"
    )


def historical() -> None:
    def row(name: str) -> list[object]:
        given, automatic = check_of(name), check_of(name, dt="auto")
        first = on_line(check_of(name, method="first"))
        figures = [(len(c.construction.t) - 1, on_extremes(c), on_line(c)) for c in (given, automatic)]
        return [name, *figures[0], f"{first:.1f}", *figures[1]]

    heading = ["segments", "extremes", "line"]
    table(
        ["case", *heading, "line, first approximation", *(f"auto: {h}" for h in heading)],
        map(row, HISTORICAL),
    )
    print(f"\nSpill on épure 3: {check_of('randens-overflow').spill_gap:+.2f} %")


def random_run(kind: tuple[str, str, int]) -> list[float]:
    layout, tank, _ = kind
    case = random_plant(random.Random(str(kind)), layout, tank)
    result = construct(case)
    check = compare(result, epure.solve(case))
    return [
        on_extremes(check),
        on_line(check),
        abs(check.spill_gap or 0),
        water_imbalance(result),
        len(result.t) - 1,
    ]


def random_plants(pool: ProcessPoolExecutor) -> None:
    rows, counts = [], []
    for tank in TANKS:
        kinds = [(layout, tank, seed) for layout in LAYOUTS for seed in range(PLANTS_OF_A_KIND)]
        runs = np.array(list(pool.map(random_run, kinds)))
        rows.append([tank, *runs[:, :4].max(axis=0), int(np.median(runs[:, 4])), int(runs[:, 4].max())])
        counts += runs[:, 4].tolist()
    table(["tank", "extremes", "line", "spill", "water", "segments: median", "most"], rows)
    short = np.mean(np.less(counts, 400))
    print(f"\n{len(counts)} plants; median {statistics.median(counts):g}; under 400: {short:.0%}")


def pencil_miss(job: tuple[str, str, str, int]) -> float:
    name, sheet, paper, seed = job
    return on_extremes(check_of(name, sheet=sheet, paper=paper, pencil=0.1, seed=seed))


def two_sheets(pool: ProcessPoolExecutor) -> None:
    def misses(name: str, sheet: str, paper: str) -> list[str]:
        jobs = [(name, sheet, paper, seed) for seed in range(100)]
        return [f"{x:.2f}" for x in np.percentile(list(pool.map(pencil_miss, jobs, chunksize=25)), (50, 90))]

    rows = []
    for name in HISTORICAL:
        row: list[object] = [name, *(round(x) for x in paper_work(epure.construct(name))[1:])]
        for sheet in ("working", "article"):
            arrow = paper_work(epure.construct(name, sheet=sheet))[0]
            row += [f"{arrow:.1f}", *misses(name, sheet, "A3")]
        medians = ((paper, misses(name, "article", paper)[0]) for paper in ("A4", "A3", "A2", "A1", "A0"))
        rows.append([*row, next((f"{paper} ({miss})" for paper, miss in medians if float(miss) < 1), "none")])
    heading = [
        f"{sheet}: {each}" for sheet in ("working", "article") for each in ("cd", "miss", "worst tenth")
    ]
    table(["case", "moves: mean", "most", *heading, "article within 1 %"], rows)


def paper_work(result: epure.Construction) -> list[float]:
    """The median arrow cd up to the first turn, the mean and the most moves a segment."""
    steps, until = result.fair_copy.of().line.steps, result.turns[0].t if result.turns else math.inf
    moves = [len(step.moves) for step in steps]
    arrow = statistics.median(abs(step.final.filling.volumes[-1].dy) for step in steps if step.t < until)
    return [arrow, statistics.mean(moves), max(moves)]


def hand_run(kind: tuple[str, str, int]) -> list[float]:
    case = random_plant(random.Random(str(kind)), *kind[:2])
    result, reference = construct(case, dt="hand", sheet="working"), epure.solve(case)
    check, per_period = (
        compare(result, reference),
        (len(result.t) - 1) / result.t[-1] * estimates.period(result.case),
    )
    lines = (construct(case, dt="hand", pencil=0.1, seed=seed) for seed in range(3))
    miss = statistics.median(on_extremes(compare(line, reference)) for line in lines)
    return [on_extremes(check), on_line(check), per_period, paper_work(result)[0], miss]


def by_hand(pool: ProcessPoolExecutor) -> None:
    rows, misses = [], []
    for tank in TANKS:
        runs = np.array(
            list(pool.map(hand_run, [(layout, tank, seed) for layout in LAYOUTS for seed in range(3)]))
        )
        count, arrow, miss = np.median(runs[:, 2:], axis=0)
        rows.append(
            [
                tank,
                *(f"{x:.2f}" for x in runs[:, :2].max(axis=0)),
                round(count),
                f"{arrow:.1f}",
                f"{miss:.2f}",
            ]
        )
        misses += runs[:, 4].tolist()
    table(["tank", "extremes", "line", "segments a period", "cd (mm)", "pencil"], rows)
    print(f"\nPencil: median {np.median(misses):.2f}; under 1 %: {np.mean(np.less(misses, 1)):.0%}")


def fitted_run(kind: tuple[tuple[str, ...], int]) -> list[float]:
    fittings, n = kind
    case = fitted_plant(random.Random(f"{fittings}{TANKS[n]}"), LAYOUTS[n % 3], TANKS[n], fittings)
    reference = epure.solve(case)
    checks = [compare(construct(case, dt=dt), reference) for dt in ("auto", "hand")]
    miss = on_extremes(compare(construct(case, dt="hand", pencil=0.1), reference))
    return [*(gap(check) for check in checks for gap in (on_extremes, on_line)), miss]


def later_parts(pool: ProcessPoolExecutor) -> None:
    rows = []
    for fittings in COMBINATIONS:
        runs = np.array(list(pool.map(fitted_run, [(fittings, n) for n in range(len(TANKS))])))
        figures = *runs[:, :4].max(axis=0), np.median(runs[:, 4])
        rows.append([", ".join(fittings), *(f"{x:.2f}" for x in figures)])
    table(["parts", "auto: extremes", "auto: line", "hand: extremes", "hand: line", "pencil"], rows)


def tree_run(seed: int) -> list[float]:
    keys = random_tree(seed)
    check = compare(construct(keys), epure.solve(keys))
    return [on_extremes(check), on_line(check), len(check.construction.t) - 1]


def several_tanks(pool: ProcessPoolExecutor) -> None:
    rows: list[list[object]] = []
    for name in REFERENCES:
        case = epure.build_case(reference(name))
        solved = epure.solve(case)
        auto, hand = (compare(construct(case, dt=dt), solved) for dt in ("auto", "hand"))
        pencils = (construct(case, dt="hand", pencil=0.1, seed=seed) for seed in range(9))
        miss = statistics.median(on_extremes(compare(line, solved)) for line in pencils)
        gaps = (gap(check) for check in (auto, hand) for gap in (on_extremes, on_line))
        rows.append([name, *(f"{x:.2f}" for x in (*gaps, miss)), len(hand.construction.t) - 1])
    table(
        ["plant", "auto: extremes", "auto: line", "hand: extremes", "hand: line", "pencil", "hand segments"],
        rows,
    )
    runs = np.array(list(pool.map(tree_run, range(TREES))))
    table(
        ["trees", "extremes", "line", "most segments", "median"],
        [[TREES, *runs.max(axis=0), np.median(runs[:, 2])]],
    )


def error_against_step() -> None:
    def error(name: str, method: str, dt: float) -> float:
        seeds = range(15 if method == "eye" else 1)
        return statistics.median(on_line(check_of(name, method=method, dt=dt, seed=seed)) for seed in seeds)

    errors = {
        name: {method: [error(name, method, dt) for dt in STEPS] for method in METHODS}
        for name in ("passy", "randens-throttled")
    }
    rows = [
        [name, method, *gaps, f"{np.polyfit(np.log(STEPS[:4]), np.log(gaps[:4]), 1)[0]:.2f}"]
        for name, methods in errors.items()
        for method, gaps in methods.items()
    ]
    table(["case", "method", *(f"{dt:g} s" for dt in STEPS), "order"], rows)
    plot(errors)


def plot(errors: dict[str, dict[str, list[float]]]) -> None:
    page, say = Page(Paper("plot", 250, 135)), Wording("en")
    inks = dict(zip(METHODS, (pens.CURVE, pens.LINE, pens.DASHED_CURVE, pens.DOTTED), strict=True))
    for left, (name, methods) in zip((28, 146), errors.items(), strict=True):
        box = Box(left, 22, left + 90, 119)
        across, upward = (
            Graduation((0.5, 20), (box.left, box.right)),
            Graduation((1e-4, 200), (box.bottom, box.top)),
        )
        corner = Point(box.left, box.bottom)
        graduate_unevenly(page, "axes", say, across, Segment(corner, Point(box.right, box.bottom)), spacing=6)
        graduate_unevenly(page, "axes", say, upward, Segment(corner, Point(box.left, box.top)), spacing=4)
        name_axes(page, box, markup("Δ*t* (s)"), markup("Worst gap along the line (% of swing)"))
        page.write(
            "names",
            markup(name),
            Point(box.centre.x, box.top + 4),
            size=pens.LARGE,
            align="centre",
            bold=True,
        )
        for method, gaps in methods.items():
            points = [Point(across.to_mm(dt), upward.to_mm(gap)) for dt, gap in zip(STEPS, gaps, strict=True)]
            page.stroke("errors", inks[method], points)
            page.dots("errors", inks[method], points, hollow=method in ("angle", "eye"))
            page.label_along("errors", markup(method), points, pens.LARGE, at=0.15)
    epure.Plate([page], "Error against the step").save(PLOT)


def by_eye(job: tuple[str, float, int]) -> tuple[float, np.ndarray]:
    name, miss, seed = job
    check = check_of(name, method="eye", eye_error=miss, seed=seed)
    return on_line(check), 100 * check.construction.level / check.solver.swing


def eye_against_angle(pool: ProcessPoolExecutor) -> None:
    rows = []
    for name in ("passy", "randens-throttled", "passy-diosaz", "v-tunnel"):
        angle, second = on_line(check_of(name, method="angle")), check_of(name)
        aimed = 100 * second.construction.level / second.solver.swing
        for miss in (0.2, 0.5, 1.0):
            gaps, lines = zip(
                *pool.map(by_eye, [(name, miss, seed) for seed in range(DRAUGHTSMEN)], chunksize=20),
                strict=True,
            )
            strays = np.array(lines) - aimed
            single, mean = np.sqrt(np.mean(strays**2)), np.sqrt(np.mean(strays.mean(axis=0) ** 2))
            wins = f"{np.mean(np.less(gaps, angle)):.0%}".replace("%", " %")
            rows.append(
                [name, f"{miss:g}", on_line(second), angle, statistics.median(gaps), wins, single, mean]
            )
    heading = [
        "case",
        "miss (mm)",
        "second",
        "angle",
        "eye, median",
        "eye beats angle",
        "stray of one",
        "of their mean",
    ]
    table(heading, rows)


def colebrook_flow(diameter: float, loss: float, roughness: float) -> float:
    """m³ per 24 h, from cm, m/km and mm, for water at 10 °C."""
    bore, speed = diameter / 100, 1.0
    for _ in range(50):
        factor = Colebrook(speed * bore / 1.31e-6, roughness / 1000 / bore)
        speed = math.sqrt(2 * 9.81 * bore * loss / 1000 / factor)
    return 86_400 * speed * math.pi * bore**2 / 4


def pellis_against_colebrook() -> None:
    roughnesses, rows = (0.1, 1.0, 2.0, 5.0), []
    for diameter in (3, 10, 30, 100):
        flow = epure.pellis(diameter=diameter, loss=10).flow_m3_per_day
        gaps = [f"{100 * (flow / colebrook_flow(diameter, 10, k) - 1):+.0f} %" for k in roughnesses]
        rows.append([diameter, f"{flow:.0f}" if flow > 100 else f"{flow:.1f}", *gaps])
    table(["d (cm)", "Pellis (m³ per 24 h)", *(f"ε = {k:g} mm" for k in roughnesses)], rows)


if __name__ == "__main__":
    with ProcessPoolExecutor() as workers:
        historical()
        error_against_step()
        pellis_against_colebrook()
        eye_against_angle(workers)
        two_sheets(workers)
        by_hand(workers)
        later_parts(workers)
        several_tanks(workers)
        random_plants(workers)
