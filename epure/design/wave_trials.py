"""Scenarios put to the waves together, and the margins that they leave."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from epure.case import Case
from epure.design.conditions import State
from epure.design.operations import Operation, Scenario
from epure.design.rules import Rule
from epure.design.scenario_grid import Batch, ScenarioGrid
from epure.design.surveys import Surveyor, scenarios_of
from epure.design.water_hammer import LONGER
from epure.motion import Array
from epure.solver.elastic import WaveFollower
from epure.solver.threads import on_all_cores

# The leads of a staggered operation; and the prompt reversals that are drawn for each other scenario.
_STAGGERED, _PROMPT = 10, 5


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


class Tried(NamedTuple):
    """Each array has an entry for each scenario of the `batch`."""

    batch: Batch
    found: dict[tuple[str, str], Array]
    has_collapsed: Array
    until: Array


class WaveTrials:
    """For the operations of these `grids`."""

    def __init__(self, grids: Sequence[ScenarioGrid], surveyor: Surveyor) -> None:
        self.grids, self._surveyor = {grid.operation: grid for grid in grids}, surveyor
        self.conditions, self._followers = surveyor.conditions, dict[tuple[int, float], WaveFollower]()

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

    def drawn(self, count: int, states: Sequence[State], dt: float) -> list[Tried]:
        """About so many scenarios, by lot, in these states; a third start from the usual flow.

        Many more are reversed at once. Their waves are greatest while they are fresh, so they are soon over.
        """
        weights = {grid: 1 + 3 * min(grid.operation.instants, 2) ** 3 for grid in self.grids.values()}
        chance, batches, prompt = np.random.default_rng(0), [], []

        def batch(grid: ScenarioGrid, rows: int) -> Batch:
            shares = chance.uniform(size=(rows, len(grid.last)))
            shares[: max(len(states), rows // 3), grid.start] = 0
            shares[:, grid.start + 1 :] **= 2
            _, _, starts, instants, _ = grid.batch(shares * grid.last)
            return self.batch(grid.operation, np.resize(states, (rows, grid.start)), starts, instants)

        for grid, weight in weights.items():
            batches.append(
                batch(grid, rows := max(2 * len(states), round(count * weight / sum(weights.values()))))
            )
            if grid.operation.turns_back_early and grid.operation.instants == 1:
                operation, own, starts, instants, _ = batch(grid, _PROMPT * rows)
                ends = operation.first_ends(starts)[:, None] + grid.periods.shortest / 50
                prompt.append(
                    self.batch(
                        operation, own, starts, (ends * chance.uniform(0.01, 1, instants.shape)).round(3)
                    )
                )
        untils = [ends_of(each) + self.grids[each.operation].periods.shortest / 10 for each in prompt]
        return [*self.tried(batches, dt), *self.tried(prompt, dt, untils)]

    def tried(self, batches: Sequence[Batch], dt: float, untils: Sequence[Array] = ()) -> list[Tried]:
        """Unless told `untils` what times, each is followed a little longer than the rigid column needs."""
        untils = untils or [
            found.over + LONGER * self.grids[batch.operation].periods.longest
            for batch, found in zip(batches, self._surveyor.solved(batches), strict=True)
        ]
        plans = []
        for batch, until in zip(batches, untils, strict=True):
            follower, scenarios = (
                self._follower(batch.operation.case, dt),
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
        return self._follower(next(iter(self.grids)).case, dt).work(seconds)

    def count(self, effort: Effort, dt: float, seconds: float) -> int:
        return int(np.clip(effort.work / self.work(dt, seconds), effort.least, effort.most))

    def margins(self, rule: Rule, tried: Tried, name: str = "") -> Array:
        """For a crown, they may be those of one stretch, by its `name`."""
        limit = rule.limit_in(self.conditions.case.study_terms, tried.batch.operation.is_combined)
        values = tried.found[(rule.aim.place, name) if name else rule.elastic_aim]
        return np.where(tried.has_collapsed, -np.inf, rule.aim.sense * (limit - values))

    def worst_of(self, rule: Rule, tried: Tried, name: str = "") -> Lead:
        margins = self.margins(rule, tried, name)
        return _lead(tried, margins, int(margins.argmin()))

    def leads(self, rule: Rule, tried: Sequence[Tried], name: str = "") -> list[Lead]:
        """The worst first. Each operation has its own; and others for reversals that meet the first waves.

        Staggered ones have several, since their peaks are the narrowest.
        """
        found = []
        for each in tried:
            (operation, _, starts, instants, _), margins = each.batch, self.margins(rule, each, name)
            kinds = self._is_prompt(operation, starts, instants)
            count = _STAGGERED if operation.instants > 1 else 1
            for rows in (np.flatnonzero(kinds == kind) for kind in np.unique(kinds)):
                worst = rows[margins[rows].argsort(kind="stable")][:count]
                found += [_lead(each, margins, n) for n in worst.tolist()]
        return sorted(found, key=lambda each: each.margin)

    def _is_prompt(self, operation: Operation, starts: Array, instants: Array) -> Array:
        soon = operation.first_ends(starts) + self.grids[operation].periods.shortest / 8
        return np.asarray(instants.min(axis=-1, initial=np.inf) < soon)

    def _follower(self, case: Case, dt: float) -> WaveFollower:
        if (id(case), dt) not in self._followers:
            self._followers[id(case), dt] = WaveFollower(case, dt)
        return self._followers[id(case), dt]


def _lead(tried: Tried, margins: Array, n: int) -> Lead:
    return Lead(float(margins[n]), tried.batch.scenario(n), float(tried.until[n]))


def ends_of(batch: Batch) -> Array:
    """Of its manoeuvres."""
    return np.asarray(batch.operation.rows(batch.starts, batch.instants)[0][:, -1])
