"""The extremes of many scenarios, each followed until they are past. Nothing else of them is kept."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from epure.case import Case, estimates
from epure.case.small_swings import stiffness
from epure.errors import SolverError
from epure.motion import Array
from epure.solver.compiling import compiled, compiled_entry
from epure.solver.equations import any_has_collapsed
from epure.solver.gauging import (
    EXTREMES,
    Gauging,
    find_rest,
    is_over,
    note_extremes,
    quickest,
    read_at_end,
    read_within,
    start_gauging,
)
from epure.solver.scenarios import Scenarios, begin, column_of, set_turbines
from epure.solver.threads import on_all_cores
from epure.solver.time_step import Column, linearise, take_step

# In periods: a scenario is followed no further past its manoeuvre.
LONGEST = 150

_MOST_STEPS = 200_000
# So many scenarios are one job, on any number of cores.
_JOB = 128


class Trials(NamedTuple):
    """Scenarios, whose extremes count `since` a time. They leave the tanks under their heads of `rest`.

    One that `goes_on` has done the same as the one before it up to that one's time, and starts from there.
    """

    scenarios: Scenarios
    rest: Array
    since: Array
    goes_on: Array

    def part(self, rows: slice) -> "Trials":
        return Trials(Scenarios(*(each[rows] for each in self.scenarios)), *(each[rows] for each in self[1:]))


class Findings(NamedTuple):
    """For each scenario, the `EXTREMES` of each tank, with the lowest negated so that more is worse.

    They are past by the time `over`, if it `is_finished`: not if the power collapses or the swings last.
    """

    worst: Array
    over: Array
    is_finished: Array


class Follower:
    """It follows a case's plant through any scenario, with this `tolerance` on each step."""

    def __init__(self, case: Case, tolerance: float) -> None:
        self._modes, self._alphas = case.modes, np.diag(stiffness(case.plant))
        self._column = column_of(case, tolerance, self._modes.periods[0])
        self._least = [0.02 * estimates.level_size(case) * site.mean_area for site in case.sites]

    def follow(self, trials: Trials, turns: int) -> Findings:
        """Until so many turns after the manoeuvres and the spills, or until the tanks are at rest."""
        count, tanks = len(trials.since), len(self._alphas)
        column = self._column.copy()
        gauging = Gauging.of(self._modes, self._alphas, self._least, turns, len(column.state))
        found = Findings(
            np.empty((count, tanks, len(EXTREMES))), np.empty(count), np.empty(count, dtype=bool)
        )
        _follow_all(column, gauging, trials, found)
        if not (np.isfinite(found.worst).all() and np.isfinite(found.over).all()):
            raise SolverError("the solver cannot follow the plant through its load cases; check its sizes")
        return found


def extremes_of_all(batches: Sequence[tuple[Follower, Trials]], turns: int = 2) -> list[Findings]:
    jobs = [
        (number, partial(follower.follow, trials.part(slice(first, first + _JOB)), turns))
        for number, (follower, trials) in enumerate(batches)
        for first in range(0, len(trials.since), _JOB)
    ]
    found: list[list[Findings]] = [[] for _ in batches]
    for (number, _), part in zip(jobs, on_all_cores([job for _, job in jobs]), strict=True):
        found[number].append(part)
    return [Findings(*map(np.concatenate, zip(*parts, strict=True))) for parts in found]


@compiled_entry
def _follow_all(column: Column, gauging: Gauging, trials: Trials, found: Findings) -> None:
    parts, gauges = column.parts, gauging.gauges
    for n in range(len(trials.since)):
        t = 0.0
        begin(column, trials.scenarios, n)
        find_rest(parts, gauges, trials.rest[n])
        if n and trials.goes_on[n] and found.is_finished[n - 1]:
            t = trials.since[n - 1]
            for quantity in range(len(column.state)):
                column.state[quantity] = gauging.fork[quantity]
        times, settings = trials.scenarios.times[n], trials.scenarios.settings[n]
        found.over[n], found.is_finished[n] = _follow(column, gauging, times, settings, t, trials.since[n])
        note_extremes(column, gauging, found.worst[n])


@compiled
def _follow(
    column: Column, gauging: Gauging, times: Array, settings: Array, t: float, since: float
) -> tuple[float, bool]:
    """Returns the time at which it stops, or NaN if it has stalled; and whether its extremes are past."""
    parts, period = column.parts, 2 * math.pi / gauging.frequencies[0]
    dt, steps = 0.1 / gauging.frequencies[-1], 0
    start_gauging(column, gauging, t)
    is_gauged = since <= 0
    for row in range(len(times)):
        end = min(set_turbines(parts, times, settings, row), times[-1] + LONGEST * period)
        if t < end:
            linearise(column, t)
            read_at_end(column, gauging, t)
        while t < end:
            if t >= since and not is_gauged:
                start_gauging(column, gauging, t)
                is_gauged = True
            start, steps = t, steps + 1
            # A level that creeps would allow steps so long that it could never come to rest.
            dt = min(dt, 1 / quickest(parts, gauging.swings))
            t, dt = take_step(column, t, dt, end if is_gauged else min(end, since))
            read_at_end(column, gauging, t)
            if steps > _MOST_STEPS + 100 * row:
                return math.nan, False
            has_collapsed = any_has_collapsed(parts)
            if has_collapsed and not is_gauged:
                start_gauging(column, gauging, t)
            is_past = is_gauged and row == len(times) - 1 and is_over(column, gauging, t)
            if is_gauged:
                read_within(column, gauging.gauges, start, t)
            if is_past or has_collapsed:
                return t, not has_collapsed
    return t, False
