"""The search for the worst of each margin with elastic water.

It starts from the rigid column's worst cases. A level needs only a short climb from them, since its period is
a little longer. But the waves of two strokes may fall in step for a tenth of a second, at any load. So for a
head or a crown, scenarios are also drawn by lot, on a coarse grid. That grid puts the waves out of tune, and
the worst are then climbed from on one that is nearly as fine as their figures need.
"""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from epure.case import estimates
from epure.design.extremes import Aim
from epure.design.load_cases import LoadCase, load_case
from epure.design.operations import Operation, Scenario
from epure.design.rules import Rule
from epure.design.verdict import elastic_margin, rigid_criterion
from epure.design.wave_climbing import WORTH, WaveClimb
from epure.design.wave_trials import Effort, Tried, WaveTrials
from epure.progress import Progress
from epure.solver.elastic import first_step
from epure.solver.elastic.grid import fitting_step

_DRAWS = Effort(1.5e8, 120, 3000)
# The most work for one run on the coarse grid, and on the fine one.
_COARSE, _FINE = 3e5, 2e7
# How many leads are followed in each round: on the coarse grid, on the fine one, and on a smooth hill.
_COARSE_LEADS, _FINE_LEADS, _SMOOTH_LEADS = (6, 4), (4, 2, 2, 1, 1, 1, 1, 1), (2, 1, 1, 1, 1, 1)
# As a share of its swing: a level that elastic water changes by more is searched for as a head is.
_SMOOTH = 0.01
# A margin is ample beyond so many times what elastic water changes in the rigid column's cases, and this
# share of the swing; or, after the draws, beyond this share of their spread or of the surge.
_TIMES_THE_CHANGE, _OF_THE_SWING, _OF_THE_SPREAD = 4, 0.01, 0.25


class WaveSearch:
    """For these `rules`, from the `cases` of the rigid column."""

    def __init__(self, trials: WaveTrials, cases: Sequence[LoadCase], rules: Sequence[Rule]) -> None:
        self.rules, self._trials, self._plant = rules, trials, trials.conditions.case.plant
        self._known, self._worst = {case.scenario: case for case in cases}, dict[Rule, LoadCase]()
        self._surge = estimates.level_size(cases[0].scenario.operation.case)
        self._seconds = float(np.mean([case.motion.t[-1] for case in cases]))
        self._rigid_worst = {rule: self._ranked(rule, cases) for rule in rules}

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
            found = first if first.elastic.fault else self._case_of(self._climbed(rule, first))
            # A case that is listed anyway will do, unless the other is noticeably worse.
            gain = elastic_margin(rule, first) - elastic_margin(rule, found)
            self._worst[rule] = found if gain > WORTH * self._swing(rule) else first
        return self._worst[rule]

    def margin(self, rule: Rule) -> float:
        """That of the `worst`; or sooner, and not exactly, if it is ample or if it already fails."""
        ample = _TIMES_THE_CHANGE * self._change(rule) + _OF_THE_SWING * self._swing(rule)
        if (margin := self.rough_margin(rule)) > ample:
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

    def _climbed(self, rule: Rule, first: LoadCase) -> Scenario:
        trials, swing = self._trials, self._swing(rule)
        is_smooth = not rule.feels_waves and self._change(rule) < _SMOOTH * swing
        climb = WaveClimb(trials, rule, self._place_of(rule), swing, is_smooth)
        if is_smooth:
            return climb.climbed(trials.leads(rule, self._seeds), self._coarse, _SMOOTH_LEADS)[0].scenario
        leads = climb.climbed(trials.leads(rule, [*self._seeds, *self._draws]), self._coarse, _COARSE_LEADS)
        dt = min(self._affordable(_FINE, 2 * first.elastic.dt), self._coarse)
        again = trials.batches_of([first.scenario, *(each.scenario for each in leads[: _COARSE_LEADS[0]])])
        leads = trials.leads(rule, trials.tried(again, dt))[: _FINE_LEADS[0]]
        return climb.climbed(climb.shortened(leads, dt), dt, _FINE_LEADS)[0].scenario

    def _ranked(self, rule: Rule, cases: Sequence[LoadCase]) -> list[LoadCase]:
        """The worst of each operation for the rigid column, and the worst of all first."""
        like = rule if rule.has_rigid_figure else rule._replace(aim=Aim(self._place_of(rule), "head_min"))
        firsts: dict[Operation, LoadCase] = {}
        for case in sorted(cases, key=lambda case: rigid_criterion(like, [case]).margin):
            firsts.setdefault(case.scenario.operation, case)
        return [*firsts.values()]

    def _swing(self, rule: Rule) -> float:
        """A crown has none of its own."""
        return self._rigid_worst[rule][0].swings.get(rule.aim, 2 * self._surge)

    def _change(self, rule: Rule) -> float:
        """The most that elastic water makes to its figure, in the rigid column's worst cases."""
        if not rule.has_rigid_figure:
            return math.inf
        return max(
            abs(float(value) - self._known[tried.batch.scenario(n)].extreme(rule.aim))
            for tried in self._seeds
            for n, value in enumerate(tried.found[rule.elastic_aim])
        )

    def _place_of(self, rule: Rule) -> str:
        """A tank, or a tunnel's source. A penstock's pressure starts from the head under its tank."""
        plant, place = self._plant, rule.aim.place
        if rule.has_rigid_figure:
            return next((each.source for each in plant.tunnels if each.key == place), place)
        group = next(g for g in plant.turbines if place in (g.key, g.conduit and g.conduit.key))
        return next(end for end in group.ends if end in plant.tank_named)

    @cached_property
    def _coarse(self) -> float:
        cases = dict.fromkeys(cases[0] for cases in self._rigid_worst.values())
        first = min(first_step(case.built, float(case.motion.t[-1])) for case in cases)
        return min(self._affordable(_COARSE, first / 8), fitting_step(self._plant.conduits, first))

    def _affordable(self, work: float, dt: float) -> float:
        """That step, or one that is longer by halves."""
        while self._trials.work(dt, self._seconds) > work:
            dt *= 2
        return fitting_step(self._plant.conduits, dt)

    @cached_property
    def _seeds(self) -> list[Tried]:
        batches = self._trials.batches_of(case.scenario for own in self._rigid_worst.values() for case in own)
        return self._trials.tried([each._replace(since=0 * each.since) for each in batches], self._coarse)

    @cached_property
    def _draws(self) -> list[Tried]:
        """In the states that are worst for the rigid column."""
        states = [*dict.fromkeys(cases[0].scenario.state for cases in self._rigid_worst.values())]
        count = self._trials.count(_DRAWS, self._coarse, self._seconds)
        return self._trials.tried(self._trials.drawn(count, states), self._coarse)

    def _case_of(self, scenario: Scenario) -> LoadCase:
        if scenario not in self._known:
            self._known[scenario] = load_case(
                self._trials.conditions, scenario, (), self._trials.over(scenario)
            )
        return self._known[scenario]
