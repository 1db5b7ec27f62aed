"""The search for the worst scenarios: a grid of each operation, and then a climb from its hills."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from epure.design.climbing import Climber, climbed, set_down
from epure.design.conditions import Conditions
from epure.design.extremes import FOLLOWS, Aim
from epure.design.operations import Operation, Scenario
from epure.design.scenario_grid import Batch, ScenarioGrid, periods_of
from epure.design.surveys import Survey, Surveyor
from epure.motion import Array
from epure.progress import Progress, portion
from epure.solver.scenarios import surges_of

# Of each step, as a share of the swing; and the least share of the surge that a swing counts as.
_TOLERANCE, _SMALLEST = 5e-4, 0.02
# Two instants that are as bad to within the first share need not both be listed. At a corner the second
# will do; and a second manoeuvre that adds no more is idle.
_ALIKE, _IDLE = 1e-4, 1e-3
# About the share of the work that the grids take.
_SURVEYED = 0.6


class Candidate(NamedTuple):
    """A scenario for a load case. It may be the worst for some `aims`, and its extremes are `over` by a time.

    One that `is_usual` starts from the usual flow, at a corner of the ranges; it is listed whatever it gives.
    """

    scenario: Scenario
    aims: list[Aim]
    over: float
    is_usual: bool


class Sweep(NamedTuple):
    """The extremes that follow a second manoeuvre, for each of the `instants` at which it was tried."""

    instants: Array
    extremes: dict[Aim, Array]


def candidates(
    grids: Sequence[ScenarioGrid], surveyor: Surveyor, progress: Progress, with_usual: bool = True
) -> list[Candidate]:
    """The usual ones, the worst of all, and any whose extremes are not known."""
    conditions, surveys = surveyor.conditions, surveyor.solved([*map(_whole, grids)])
    climbers = [
        climber
        for grid, survey in zip(grids, surveys, strict=True)
        for climber in set_down(grid, survey.worst, survey.over)
        if with_usual or not climber.is_usual
    ]
    swings = _swings(
        conditions, {aim: np.hstack([s.worst[aim] for s in surveys]) for aim in surveys[0].worst}
    )
    climbers = climbed(surveyor, climbers, swings, portion(progress, _SURVEYED, 1))
    return [*_merged(climbers, swings), *chain(*map(_unfinished, grids, surveys))]


def _whole(grid: ScenarioGrid) -> Batch:
    return grid.batch(grid.points.reshape(-1, len(grid.last)))


def _unfinished(grid: ScenarioGrid, survey: Survey) -> Iterator[Candidate]:
    """The first to stop, as at a collapse; and that whose swings were followed the longest."""
    by_time = sorted(np.flatnonzero(np.logical_not(survey.is_finished)), key=lambda n: survey.over[n])
    for n in dict.fromkeys([*by_time[:1], *by_time[-1:]]):
        yield Candidate(_whole(grid).scenario(int(n)), [], float(survey.over[n]), is_usual=False)


def sweep(conditions: Conditions, scenario: Scenario) -> Sweep:
    """Every instant, with the rest of this scenario. Where groups turn back apart, that of the first to."""
    (grid,), surveyor = prepared(conditions, [scenario.operation])
    batch = grid.batch(np.outer(np.arange(0, grid.last[-1], 0.5), np.ones(len(grid.last))), like=scenario)
    times, first = batch.instants[:, 0], np.argmin(scenario.instants)
    instants = np.where(np.arange(len(scenario.instants)) == first, times[:, None], scenario.instants)
    (found,) = surveyor.solved(
        [batch._replace(instants=instants, since=batch.since * (instants.shape[1] == 1))]
    )
    extremes = {aim: aim.sense * row for aim, row in found.worst.items()}
    risers = {
        Aim(aim.place, "riser_min"): row for aim, row in extremes.items() if aim.name == FOLLOWS["riser_min"]
    }
    return Sweep(times, extremes | risers)


def prepared(conditions: Conditions, operations: Sequence[Operation]) -> tuple[list[ScenarioGrid], Surveyor]:
    """The first manoeuvres tell how long a second may wait, and how finely to solve.

    One whole cycle holds every state that a first manoeuvre leads to, each at its widest.
    """
    one_of_each = {id(operation.case): operation for operation in operations}
    periods = {key: periods_of(conditions, operation.alone()) for key, operation in one_of_each.items()}
    firsts = [ScenarioGrid(conditions, each.alone(), periods[id(each.case)], 0.0) for each in operations]
    batches = [*map(_whole, firsts)]
    surveys = Surveyor(conditions, _TOLERANCE * _SMALLEST).solved(batches, turns=3)
    grids = [
        ScenarioGrid(
            conditions,
            operation,
            periods[id(operation.case)],
            (found.over - operation.first_ends(batch.starts)).max(),
        )
        for operation, batch, found in zip(operations, batches, surveys, strict=True)
    ]
    # A slow manoeuvre or a tight throttle may leave a tank's water a small share of the surge; and a
    # narrow shaft magnifies what errors were made in a chamber.
    case, shares = operations[0].case, [1.0]
    for site, surge in zip(case.sites, surges_of(case)[1], strict=True):
        well, high, low = site.tank.well, Aim(site.tank.name, "max"), Aim(site.tank.name, "min")
        swing = max((found.worst[high] + found.worst[low]).max() for found in surveys)
        share = swing / (well.water_level(site.start_head + surge) - well.water_level(site.start_head))
        shares.append(min(share, min(well.water.areas) / site.mean_area))
    return grids, Surveyor(conditions, _TOLERANCE * max(min(shares), _SMALLEST))


def _swings(conditions: Conditions, rows: dict[Aim, Array]) -> dict[Aim, float]:
    """For each aim, the widest of any scenario."""
    plant, swings = conditions.case.plant, dict[Aim, float]()
    for tank in plant.tanks:
        own = {aim.name: row for aim, row in rows.items() if aim.place == tank.name}
        level, head = (own["max"] + own["min"]).max(), (own["head_max"] + own["head_min"]).max()
        stored = max(level * min(tank.well.water.areas), own["spilled_volume"].max())
        sizes = {"max": level, "min": level, "head_max": head, "head_min": head, "spilled_volume": stored}
        swings |= {Aim(tank.name, name): float(size) for name, size in sizes.items()}
    return swings


def _merged(climbers: list[Climber], swings: dict[Aim, float]) -> Iterator[Candidate]:
    """One scenario serves for several aims, if it is as bad for each as that aim's own."""

    def is_idle(each: Climber) -> bool:
        """Whether it is as bad to let the first manoeuvre have its way."""
        return each.height < each.at_last_instant + _IDLE * swings[each.aim]

    chosen: list[tuple[Climber, list[Aim]]] = []
    for each in sorted(climbers, key=lambda each: (not each.is_usual, is_idle(each), -each.height)):
        kin = [(other, aims) for other, aims in chosen if each.is_akin_to(other)]
        alike = (_IDLE if each.is_usual else _ALIKE) * swings[each.aim]
        served = [aims for other, aims in kin if other.worst[each.aim] >= each.height - alike]
        if served:
            served[0].append(each.aim)
        elif not (kin and is_idle(each)):
            chosen.append((each, [each.aim]))
    for each, aims in chosen:
        yield Candidate(each.grid.scenario(each.point), aims, each.over, each.is_usual)
