"""The search for the worst of each margin with elastic water.

It starts from the rigid column's worst cases. A level needs only a short climb from them, since its period is
a little longer. But the waves of two strokes may fall in step for a tenth of a second, at any load. So for a
head or a crown, scenarios are also drawn by lot, on a coarse grid. That grid puts the waves out of tune, and
the worst are then climbed from on one that is nearly as fine as their figures need.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from epure.case import estimates
from epure.design.extremes import Aim
from epure.design.load_cases import LoadCase, load_case
from epure.design.operations import Operation, Scenario
from epure.design.rules import Rule
from epure.design.scenario_grid import Batch, rounded
from epure.design.verdict import elastic_margin, rigid_criterion
from epure.design.wave_trials import Lead, Tried, WaveTrials
from epure.motion import Array
from epure.progress import Progress
from epure.solver.elastic import first_step
from epure.solver.elastic.grid import fitting_step


class _Effort(NamedTuple):
    """So much `work` is spent, in steps of one cell; but on no fewer and no more scenarios than these."""

    work: float
    least: int
    most: int


_DRAWS, _ROUND = _Effort(1.5e8, 120, 3000), _Effort(6e7, 36, 300)
# The most work for one run on the coarse grid, and on the fine one.
_COARSE, _FINE = 3e5, 2e7
# How many leads are followed in each round: on the coarse grid, on the fine one, and for a level.
_COARSE_LEADS, _FINE_LEADS, _LEVEL_LEADS = (6, 4), (4, 2, 2, 1, 1, 1, 1, 1), (2, 1, 1, 1, 1, 1)
_LEVEL_TRIES = 6
# As shares of the surge: a gain that is worth another round, and a lead that is too far behind for a level.
_WORTH, _BEHIND = 5e-4, 0.03
# A margin is ample beyond so many times what elastic water changes in the rigid column's cases, and this
# share of the surge; or, after the draws, beyond this share of their spread or of the surge.
_TIMES_THE_CHANGE, _OF_THE_SURGE, _OF_THE_SPREAD = 4, 0.02, 0.25
# Shares of its run after the manoeuvre, at which a lead is looked at, to see how soon it is at its worst.
_SHARES = np.array([0.15, 0.3, 0.55, 1])


class WaveSearch:
    """For these `rules`, from the `cases` of the rigid column."""

    def __init__(self, trials: WaveTrials, cases: Sequence[LoadCase], rules: Sequence[Rule]) -> None:
        self.rules, self._trials, self._conditions = rules, trials, trials.conditions
        self._cases = [case for case in cases if case.scenario.operation in trials.grids]
        self._known, self._worst = {case.scenario: case for case in cases}, dict[Rule, LoadCase]()
        self._surge = estimates.level_size(self._cases[0].scenario.operation.case)
        self._seconds = float(np.mean([case.motion.t[-1] for case in self._cases]))

    def worst_cases(self, progress: Progress) -> list[LoadCase]:
        """For each rule; but for vapour, only if the water does boil."""
        found = []
        for done, rule in enumerate(self.rules):
            progress(done / len(self.rules))
            if rule.name != "vapour" or self.margin(rule) < 0:
                found.append(self.worst(rule))
        return found

    def worst(self, rule: Rule) -> LoadCase:
        if rule not in self._worst:
            first = self._rigid_worst[rule][0]
            found = first if first.elastic.fault else self._case_of(self._best_lead(rule, first).scenario)
            # A case that is listed anyway will do, unless the other is noticeably worse.
            gain = elastic_margin(rule, first) - elastic_margin(rule, found)
            is_alike = gain < _WORTH * self._surge and rule.name != "spill"
            self._worst[rule] = first if is_alike or gain <= 0 else found
        return self._worst[rule]

    def margin(self, rule: Rule) -> float:
        """That of the `worst`; or sooner, and not exactly, if it is ample or if it already fails."""
        if (margin := self.rough_margin(rule)) > self._ample(rule):
            return margin
        if (margin := elastic_margin(rule, self._rigid_worst[rule][0])) < 0:
            return margin
        if rule.feels_waves:
            margins = np.hstack([self._trials.margins(rule, each) for each in self._draws])
            margin = min(margin, float(margins.min()))
            if margin > _OF_THE_SPREAD * max(float(np.median(margins)) - margin, self._surge):
                return margin
        return elastic_margin(rule, self.worst(rule))

    def rough_margin(self, rule: Rule) -> float:
        """That of the rigid column's worst cases, on the coarse grid."""
        return self._trials.leads(rule, self._seeds)[0].margin

    def _ample(self, rule: Rule) -> float:
        if not rule.has_rigid_figure or rule.name == "spill":
            return math.inf
        changes = [
            abs(value - self._known[tried.batch.scenario(n)].extreme(rule.aim))
            for tried in self._seeds
            for n, value in enumerate(tried.found[rule.elastic_aim])
        ]
        return float(_TIMES_THE_CHANGE * max(changes) + _OF_THE_SURGE * self._surge)

    def _best_lead(self, rule: Rule, first: LoadCase) -> Lead:
        if not rule.feels_waves:
            return self._climbed(rule, self._trials.leads(rule, self._seeds), self._coarse, _LEVEL_LEADS)[0]
        leads = self._trials.leads(rule, [*self._seeds, *self._draws])
        leads = self._climbed(rule, leads, self._coarse, _COARSE_LEADS)
        dt = min(self._affordable(_FINE, 2 * first.elastic.dt), self._coarse)
        scenarios = [first.scenario, *(each.scenario for each in leads[: _COARSE_LEADS[0]])]
        again = self._trials.tried(self._batches(scenarios), dt)
        return self._climbed(
            rule, self._shortened(rule, self._trials.leads(rule, again), dt), dt, _FINE_LEADS
        )[0]

    @cached_property
    def _rigid_worst(self) -> dict[Rule, list[LoadCase]]:
        """For each rule, that of each operation, the worst first."""

        def ranked(rule: Rule) -> list[LoadCase]:
            like = rule if rule.has_rigid_figure else rule._replace(aim=Aim(self._place_of(rule), "head_min"))
            firsts: dict[Operation, LoadCase] = {}
            for case in sorted(self._cases, key=lambda case: rigid_criterion(like, [case]).margin):
                firsts.setdefault(case.scenario.operation, case)
            return [*firsts.values()]

        return {rule: ranked(rule) for rule in self.rules}

    def _place_of(self, rule: Rule) -> str:
        """A tank, or a tunnel's source. A penstock's pressure starts from the head under its tank."""
        plant, place = self._conditions.case.plant, rule.aim.place
        if rule.has_rigid_figure:
            return next((each.source for each in plant.tunnels if each.key == place), place)
        group = next(
            each for each in plant.turbines if place in (each.key, each.conduit and each.conduit.key)
        )
        return next(end for end in group.ends if end in plant.tank_named)

    @cached_property
    def _coarse(self) -> float:
        cases = dict.fromkeys(cases[0] for cases in self._rigid_worst.values())
        first = min(first_step(case.built, float(case.motion.t[-1])) for case in cases)
        conduits = self._conditions.case.plant.conduits
        return min(self._affordable(_COARSE, first / 8), fitting_step(conduits, first))

    def _affordable(self, work: float, dt: float) -> float:
        """That step, or one that is longer by halves."""
        conduits = self._conditions.case.plant.conduits
        while self._trials.work(dt, self._seconds) > work:
            dt *= 2
        return fitting_step(conduits, dt)

    @cached_property
    def _seeds(self) -> list[Tried]:
        scenarios = [case.scenario for cases in self._rigid_worst.values() for case in cases]
        batches = [each._replace(since=0 * each.since) for each in self._batches(scenarios)]
        return self._trials.tried(batches, self._coarse)

    @cached_property
    def _draws(self) -> list[Tried]:
        """In the states that are worst for the rigid column. Most are of two manoeuvres."""
        firsts = (cases[0] for rule, cases in self._rigid_worst.items() if rule.feels_waves)
        states = [*dict.fromkeys(case.scenario.state for case in firsts)]
        weights = {grid: 1 + 3 * grid.operation.instants for grid in self._trials.grids.values()}
        count, chance, batches = (
            self._count(_DRAWS, self._coarse, self._seconds),
            np.random.default_rng(0),
            [],
        )
        for grid, weight in weights.items():
            rows = max(2 * len(states), round(count * weight / sum(weights.values())))
            points = chance.uniform(size=(rows, len(grid.last)))
            # The waves change most with the instant while they are fresh.
            points[:, grid.start + 1 :] **= 2
            points *= grid.last
            points[: max(len(states), rows // 3), grid.start] = 0
            _, _, starts, instants, _ = grid.batch(points)
            batches.append(
                self._trials.batch(grid.operation, np.resize(states, (rows, grid.start)), starts, instants)
            )
        return self._trials.tried(batches, self._coarse)

    def _shortened(self, rule: Rule, leads: list[Lead], dt: float) -> list[Lead]:
        """Each is followed only until a little after its worst."""
        leads, found = leads[: _FINE_LEADS[0]], []
        ends = [_end_of(lead.scenario) for lead in leads]
        untils = [end + _SHARES * (lead.until - end) for lead, end in zip(leads, ends, strict=True)]
        batches = [self._trials.batch_of([lead.scenario] * (len(_SHARES) - 1)) for lead in leads]
        tried = self._trials.tried(batches, dt, [each[:-1] for each in untils])
        for lead, until, each in zip(leads, untils, tried, strict=True):
            enough = until[(self._trials.margins(rule, each) > lead.margin).sum()]
            slack = self._trials.grids[lead.scenario.operation].periods.longest / 8
            found.append(lead._replace(until=min(lead.until, enough + slack)))
        return found

    def _climbed(self, rule: Rule, leads: list[Lead], dt: float, counts: Sequence[int]) -> list[Lead]:
        """A climb goes on while it has several leads, and then while it gains."""
        chance = np.random.default_rng(0)
        for count in counts:
            best, followed, tries = leads[0].margin, leads[:count], _LEVEL_TRIES
            if rule.feels_waves:
                tries = self._count(_ROUND, dt, float(np.mean([each.until for each in followed]))) // len(
                    followed
                )
            elif rule.name != "spill":
                followed = [each for each in followed if each.margin <= best + _BEHIND * self._surge]
            batches = [self._around(lead.scenario, max(1, tries // 2), rule, dt, chance) for lead in followed]
            untils = [
                _ends_of(batch) + lead.until - _end_of(lead.scenario)
                for batch, lead in zip(batches, followed, strict=True)
            ]
            leads = self._trials.leads(rule, self._trials.tried(batches, dt, untils), leads)
            if len(followed) == 1 and not leads[0].margin < best - _WORTH * self._surge:
                break
        return leads

    def _around(
        self, scenario: Scenario, pairs: int, rule: Rule, dt: float, chance: np.random.Generator
    ) -> Batch:
        """Steps of every size, each way. A head is also tried at the other end of each range."""
        operation = scenario.operation
        period, (low, high) = self._trials.grids[operation].periods.shortest, sorted(operation.starts)

        def steps(least: float, most: float, share: float, columns: int = 1) -> Array:
            """Only a `share` are taken."""
            shape = pairs, columns
            sizes = np.geomspace(min(least, most), most, 1000)[chance.integers(1000, size=shape)]
            found = sizes * chance.choice([-1, 0, 1], shape, p=[share / 2, 1 - share, share / 2])
            return np.vstack([found, -found])

        least, most = (dt, period / 5) if rule.feels_waves else (period / 300, period / 25)
        changes = (high - low) * steps(0.003, 0.6, 0.4 if scenario.instants else 1)[:, 0]
        starts = rounded(scenario.start + changes, np.array(max(high, -low) / 1000 or 1.0))
        starts = np.where(changes == 0, scenario.start, starts.clip(low, high))
        instants = scenario.instants + steps(least, most, 0.9) + np.zeros(operation.instants)
        if operation.instants > 1:
            instants += steps(least, most, 0.5, operation.instants)
        fineness = min(dt, period / 200)
        instants = rounded(np.maximum(instants, fineness), np.array(fineness))
        if not operation.turns_back_early:
            instants = np.maximum(instants, operation.first_ends(starts)[:, None])
        states = np.tile(scenario.state, (2 * pairs, 1))
        reaches = self._conditions.reaches(operation.case.plant, self._place_of(rule))
        for n, (*_, ends) in enumerate(self._conditions.axes if rule.feels_waves else ()):
            if reaches[n] and ends[0] != ends[1]:
                state = [
                    *scenario.state[:n],
                    max(ends, key=lambda end: abs(end - scenario.state[n])),
                    *scenario.state[n + 1 :],
                ]
                states, starts = np.vstack([states, state]), np.append(starts, scenario.start)
                instants = np.vstack([instants, scenario.instants])
        return self._trials.batch(operation, states, starts, instants)

    def _batches(self, scenarios: Sequence[Scenario]) -> list[Batch]:
        by_operation: dict[Operation, list[Scenario]] = {}
        for each in dict.fromkeys(scenarios):
            by_operation.setdefault(each.operation, []).append(each)
        return [*map(self._trials.batch_of, by_operation.values())]

    def _count(self, effort: _Effort, dt: float, seconds: float) -> int:
        return int(np.clip(effort.work / self._trials.work(dt, seconds), effort.least, effort.most))

    def _case_of(self, scenario: Scenario) -> LoadCase:
        if scenario not in self._known:
            self._known[scenario] = load_case(self._conditions, scenario, (), self._trials.over(scenario))
        return self._known[scenario]


def _ends_of(batch: Batch) -> Array:
    """Of its manoeuvres."""
    return np.asarray(batch.operation.rows(batch.starts, batch.instants)[0][:, -1])


def _end_of(scenario: Scenario) -> float:
    return max(each.times[-1] for each in scenario.manoeuvres)
