"""Prints the tables on elastic water of docs/validation.md.

Run it from the checkout with the test environment: .venv/bin/python -m scripts.validate_elastic
"""

import math
import random
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import chain, pairwise
from typing import Any

import numpy as np

import epure
from epure.case import HISTORICAL, as_case, elasticity
from epure.motion import Motion
from epure.solver.elastic import solve_elastic
from scripts.validate import table
from tests.networks import link, network
from tests.plants import G, plant, tunnel
from tests.solver.test_elastic import any_plant, on_grid
from tests.solver.test_pressure_lines import crown_errors

KINDS, PLANTS_OF_A_KIND, GRID_PLANTS = ("plain", "air", "throttled"), 150, 100
CROWN_PLANTS = 300
RATIOS = (1.5, 3, 4.5, 9, 40)


def historical() -> None:
    rows = []
    for name in HISTORICAL:
        rigid, waves = epure.solve(name), solve_elastic(as_case(name))
        pairs = (rigid.extremes, waves.extremes), (rigid.head_extremes, waves.head_extremes)
        changes = [f"{getattr(b, side) - getattr(a, side):+.3f}" for a, b in pairs for side in ("max", "min")]
        rows.append([name, f"{rigid.swing:.1f}", *changes])
    table(["case", "swing", "highest level", "lowest level", "highest head", "lowest head"], rows)


def gap(found: Motion, other: Motion) -> float:
    """The worst in an extreme of a level or a head, in % of the other's swing."""
    gaps = []
    for name, tank in other.tanks.items():
        own, swing = found.tanks[name], other.measure_of(name)
        for a, b in ((own.extremes, tank.extremes), (own.head_extremes, tank.head_extremes)):
            gaps.append(100 * max(abs(a.max - b.max), abs(a.min - b.min)) / max(swing, b.max - b.min))
    return max(gaps)


def doubtful_plant(kind: str, seed: int) -> dict[str, Any]:
    """Its period is from 1.5 to 40 times the wave's. Half the manoeuvres are instantaneous."""
    rng = random.Random(f"{kind} {seed}")
    length, area = math.exp(rng.uniform(math.log(1000), math.log(15_000))), rng.uniform(0.2, 25)
    period = math.exp(rng.uniform(math.log(RATIOS[0]), math.log(RATIOS[-1]))) * 4 * length / 1000
    flow, section = area * rng.uniform(0.7, 3.5), (period / (2 * math.pi)) ** 2 * G * area / length
    surge, end = flow / section * period / (2 * math.pi), rng.choice([0, period * rng.uniform(0.01, 0.2)])
    keys = plant(
        tunnel=tunnel(surge * rng.uniform(0.03, 0.5), length, area, flow),
        tank={"area": section},
        manoeuvre={
            "flow": rng.choice([[[0, flow], [end, 0]], [[0, 0], [end, flow]], [[0, -flow], [end, 0]]])
        },
    )
    if kind == "air":
        pressure = surge * math.exp(rng.uniform(-0.4, 2))
        keys["tank"] = {"area": 100 * section}
        keys["air"] = {"level": 110.33 - pressure, "volume": 1.2 * pressure * section, "exponent": 1.2}
    if kind == "throttled":
        keys["throttle"] = {"head": surge * rng.uniform(0.3, 2), "at_flow": flow}
    return keys


def doubtful_run(job: tuple[str, int]) -> list[float]:
    case = as_case(doubtful_plant(*job))
    line = epure.construct(case, elastic=True)
    is_warned = any(each.kind in ("rigid_column", "beyond_joukowsky") for each in line.warnings)
    ratio = elasticity.swing_period(case.site) / elasticity.wave_period(case.site)
    return [ratio, is_warned, gap(line, solve_elastic(case))]


def threshold(pool: ProcessPoolExecutor) -> None:
    def spread(gaps: Any) -> str:
        return f"{np.median(gaps):.1f} ({gaps.max():.1f})"

    rows = []
    for kind in KINDS:
        jobs = [(kind, seed) for seed in range(PLANTS_OF_A_KIND)]
        ratios, warned, gaps = np.array(list(pool.map(doubtful_run, jobs))).T
        bands = [gaps[(low <= ratios) & (ratios < high)] for low, high in pairwise((0, *RATIOS[1:-1], 99))]
        silent, needless = gaps[warned == 0], gaps[warned == 1] < 1
        counts = f"{(silent > 2).sum()} of {len(silent)}", f"{needless.sum()} of {len(needless)}"
        rows.append([kind, *map(spread, bands), f"{silent.max():.1f}", *counts])
    bands_of = [f"{low:g} to {high:g}" for low, high in pairwise(RATIOS)]
    table(["tank", *bands_of, "worst unwarned", "unwarned, over 2 %", "warned, under 1 %"], rows)


def ringing_shafts() -> None:
    """A shaft under a chamber, as we take it; and typed as a tunnel from a vanishing tank."""
    rows = []
    for depth, area, closure in ((30, 80, 1), (64, 7, 6), (64, 7, 2), (200, 7, 6)):
        manoeuvre, run = {"flow": [[0, 35], [closure, 0]]}, {"duration": 160}
        tank = {"sections": [[92 - depth, area], [92, 150]]}
        ours = plant(tunnel=tunnel(7, 5000, 12.5, 35), tank=tank, manoeuvre=manoeuvre, run=run)
        tunnels = [link("Lake", "Foot", 5000, 12.5, 7, 35), link("Foot", "Top", depth, area, 0)]
        ringing = network(
            tunnels, {"Foot": 1e-6, "Top": 150}, [{"from": "Foot", "manoeuvre": manoeuvre}], run=run
        )
        found = epure.solve(ours), solve_elastic(as_case(ours)), on_grid(ringing, depth / 12_000)
        rows.append([depth, area, closure, *(f"{x.head.min():.1f} to {x.head.max():.1f}" for x in found)])
    table(["depth", "area", "closure", "rigid", "ours", "ringing"], rows)


def grid_run(seed: int) -> list[float]:
    """A run that is already long is not tried finer."""
    keys, start = any_plant(seed), time.process_time()
    found = solve_elastic(as_case(keys))
    seconds, is_settled = (
        time.process_time() - start,
        all(w.kind != "grid_not_settled" for w in found.warnings),
    )
    return [
        seconds,
        is_settled,
        gap(found, on_grid(keys, found.dt / 6)) if len(found.t) < 15_000 else math.nan,
    ]


def grids(pool: ProcessPoolExecutor) -> None:
    seconds, settled, gaps = np.array(list(pool.map(grid_run, range(GRID_PLANTS)))).T
    gaps = gaps[np.isfinite(gaps)]
    table(
        ["not settled", "tried finer", "median gap", "over 0.5 %", "worst", "median seconds", "most"],
        [
            [
                int((1 - settled).sum()),
                len(gaps),
                np.median(gaps),
                (gaps > 0.5).sum(),
                gaps.max(),
                np.median(seconds),
                seconds.max(),
            ]
        ],
    )


def crowns(pool: ProcessPoolExecutor) -> None:
    errors, claims, swings = np.array([*chain(*pool.map(crown_errors, range(CROWN_PLANTS)))]).T
    shares, beyond = 100 * errors / swings, errors - claims
    table(
        ["profiles", "median error, %", "worst", "over the claim by 1 cm", "most, m"],
        [[len(errors), np.median(shares), shares.max(), (beyond > 0.01).sum(), beyond.max()]],
    )


if __name__ == "__main__":
    with ProcessPoolExecutor() as workers:
        historical()
        threshold(workers)
        grids(workers)
        crowns(workers)
        ringing_shafts()
