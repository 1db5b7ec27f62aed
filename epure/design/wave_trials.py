"""Scenarios put to the waves together, and the margins that they leave."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from epure.design.operations import Operation, Scenario
from epure.design.rules import Rule
from epure.design.scenario_grid import Batch, ScenarioGrid
from epure.design.surveys import Surveyor, scenarios_of
from epure.design.water_hammer import LONGER
from epure.motion import Array
from epure.solver.elastic import WaveFollower
from epure.solver.elastic.grid import fitting_step
from epure.solver.elastic.machines import quickest_stroke
from epure.solver.threads import on_all_cores


class Effort(NamedTuple):
    """So much `work` is spent, in steps of one cell; but on no fewer and no more scenarios than these."""

    work: float
    least: int
    most: int


class Lead(NamedTuple):
    """The worst scenario so far of one climb. It was followed `until` a time."""

    margin: float
    scenario: Scenario
    until: float

    @property
    def wait(self) -> float:
        """How long that is after its manoeuvres."""
        operation, _, start, instants = self.scenario
        return self.until - float(operation.ends(np.array([start]), np.array([instants]))[0])


class Tried(NamedTuple):
    """Each array has an entry for each scenario of the `batch`."""

    batch: Batch
    found: dict[tuple[str, str], Array]
    has_collapsed: Array
    until: Array


def judged_by(rule: Rule, tried: Iterable[Tried]) -> list[Tried]:
    return [each for each in tried if rule.covers(each.batch.operation.is_combined)]


class WaveTrials:
    """For the operations of these `grids`."""

    def __init__(self, grids: Sequence[ScenarioGrid], surveyor: Surveyor) -> None:
        self.grids, self._surveyor = {grid.operation: grid for grid in grids}, surveyor
        self.conditions, self._followers = surveyor.conditions, dict[object, WaveFollower]()
        self._strokes = {grid.operation: _quickest_stroke(grid) for grid in grids}

    def batch(self, operation: Operation, states: Array, starts: Array, instants: Array) -> Batch:
        """What comes before the instant would hide what the instant changes; unless no other case has it."""
        counts_all = self.conditions.case.study_terms.skip or not operation.instants
        return Batch(operation, states, starts, instants, 0 * starts if counts_all else instants.min(axis=1))

    def batch_of(self, scenarios: Sequence[Scenario]) -> Batch:
        """They are all of one operation."""
        operations, *columns = zip(*scenarios, strict=True)
        return self.batch(operations[0], *map(np.array, columns))

    def batches_of(self, scenarios: Iterable[Scenario]) -> list[Batch]:
        by_operation: dict[Operation, list[Scenario]] = {}
        for each in dict.fromkeys(scenarios):
            by_operation.setdefault(each.operation, []).append(each)
        return [*map(self.batch_of, by_operation.values())]

    def tried(self, batches: Sequence[Batch], dt: float, untils: Sequence[Array] = ()) -> list[Tried]:
        """Unless told `untils` what times, each is followed a little longer than the rigid column needs."""
        untils = untils or [
            found.over + LONGER * self.grids[batch.operation].periods.longest
            for batch, found in zip(batches, self._surveyor.solved(batches), strict=True)
        ]
        plans = []
        for batch, until in zip(batches, untils, strict=True):
            follower, scenarios = (
                self._follower(batch.operation, dt),
                scenarios_of(self.conditions, batch),
            )
            plans.append(
                (follower, scenarios, follower.jobs(scenarios, np.column_stack([batch.since, until])))
            )
        done = iter(on_all_cores([job for *_, jobs in plans for job in jobs]))
        return [
            Tried(batch, *follower.extremes(scenarios, [next(done) for _ in jobs]), until)
            for batch, until, (follower, scenarios, jobs) in zip(batches, untils, plans, strict=True)
        ]

    def over(self, scenario: Scenario) -> float:
        """When the rigid column's extremes are past."""
        return float(self._surveyor.solved([self.batch_of([scenario])])[0].over[0])

    def work(self, dt: float, seconds: float) -> float:
        return self._follower(next(iter(self.grids)), dt).work(seconds)

    def affordable(self, work: float, dt: float, seconds: float) -> float:
        """That step, or one that is longer by halves."""
        while self.work(dt, seconds) > work:
            dt *= 2
        return self.fitting(dt)

    def fitting(self, longest: float) -> float:
        return fitting_step(self.conditions.case.plant.conduits, longest)

    def count(self, effort: Effort, dt: float, seconds: float) -> int:
        return int(np.clip(effort.work / self.work(dt, seconds), effort.least, effort.most))

    def margins(self, rule: Rule, tried: Tried, name: str = "") -> Array:
        """For a crown, they may be those of one stretch, by its `name`."""
        limit = rule.limit_in(self.conditions.case.study_terms, tried.batch.operation.is_combined)
        values = tried.found[(rule.aim.place, name) if name else rule.elastic_aim]
        return np.where(tried.has_collapsed, -np.inf, rule.aim.sense * (limit - values))

    def _follower(self, operation: Operation, dt: float) -> WaveFollower:
        """Operations that set their turbines in the same way have one case."""
        case, stroke = operation.case, self._strokes[operation]
        if (key := (id(case), dt, stroke)) not in self._followers:
            self._followers[key] = WaveFollower(case, dt, stroke)
        return self._followers[key]


def _quickest_stroke(grid: ScenarioGrid) -> float:
    """Of its manoeuvres from the usual flow, when each is whole."""
    point = np.where(np.arange(len(grid.last)) > grid.start, grid.last, 0)
    return round(quickest_stroke(grid.operation.case, grid.scenario(point).manoeuvres), 3)
