"""The search for the worst of each margin with elastic water.

It starts from the rigid column's worst cases. A level needs only a short climb from them, since its period is
a little longer. But the waves of two strokes may fall in step for a tenth of a second, at any load. So for a
head or a crown, scenarios are also drawn by lot, on a coarse grid. That grid puts the waves out of tune, and
the worst are then climbed from on one that is nearly as fine as their figures need.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from epure.case import estimates
from epure.case.parts.turbines import Turbines
from epure.design.extremes import Aim
from epure.design.load_cases import LoadCase, load_case
from epure.design.operations import Operation, Scenario
from epure.design.rules import Rule
from epure.design.verdict import elastic_margin, rigid_criterion
from epure.design.wave_climbing import WORTH, WaveClimb
from epure.design.wave_trials import Effort, Lead, Tried, WaveTrials
from epure.progress import Progress
from epure.solver.elastic import first_step
from epure.solver.elastic.extremes import CROWNS
from epure.solver.elastic.grid import fitting_step

_DRAWS = Effort(1.5e8, 120, 3000)
# The most work for one run on the coarse grid, and on the fine one.
_COARSE, _FINE = 3e5, 2e7
# How many leads are followed in each round on the fine grid, and on a smooth hill; and tried on the fine one.
_FINE_LEADS, _SMOOTH_LEADS, _RETRIED = (4, 2, 2, 1, 1, 1, 1, 1), (2, 1, 1, 1, 1, 1), 6
# As a share of its swing: a level that elastic water changes by more is searched for as a head is.
_SMOOTH = 0.01
# A margin is ample beyond so many times what elastic water changes in the rigid column's cases, and this
# share of the swing; or, after the draws, beyond this share of their spread.
_TIMES_THE_CHANGE, _OF_THE_SWING, _OF_THE_SPREAD = 4, 0.01, 0.5
# As a share of the swing: what the coarse grid may miss.
_OUT_OF_TUNE = 0.05


class _Plan(NamedTuple):
    """So many leads are followed in each of the `first` rounds on the coarse grid. They are then scanned, and
    followed in the `last` rounds, on one that is so many times `finer`."""

    effort: int
    first: tuple[int, ...]
    last: tuple[int, ...]
    finer: int


# Several penstocks ring one another, which takes far more finding.
_USUAL, _TOGETHER = _Plan(1, (6, 4), (3,), 1), _Plan(6, (36, 18, 9), (6, 4, 3), 2)


class WaveSearch:
    """For these `rules`, from the `cases` of the rigid column."""

    def __init__(self, trials: WaveTrials, cases: Sequence[LoadCase], rules: Sequence[Rule]) -> None:
        self.rules, self._trials, self._plant = rules, trials, trials.conditions.case.plant
        self._known, self._worst = {case.scenario: case for case in cases}, dict[Rule, LoadCase]()
        self._surge = estimates.level_size(cases[0].scenario.operation.case)
        self._seconds = float(np.mean([case.motion.t[-1] for case in cases]))
        self._ring_together = sum(bool(each.conduit) for each in self._plant.turbines) > 1
        self._rigid_worst = {rule: self._ranked(rule, cases) for rule in rules}

    def worst_cases(self, progress: Progress) -> list[LoadCase]:
        """For each rule; but for vapour, only if the water does boil."""
        for done, rule in enumerate(self.rules):
            progress(done / len(self.rules))
            if rule.name != "vapour" or self.margin(rule) < 0:
                self.worst(rule)
        penstocks = [rule for rule in self.rules if rule.well == "penstock" and rule in self._worst]
        for rule in penstocks:
            if swapped := [each for other in penstocks if (each := self._swapped(other, rule))]:
                self._take_worst(rule, [self._finely(self._climb_of(rule), swapped).scenario])
        return [self._worst[rule] for rule in self.rules if rule in self._worst]

    def worst(self, rule: Rule) -> LoadCase:
        if rule not in self._worst:
            self._worst[rule] = first = self._rigid_worst[rule][0]
            self._take_worst(rule, [] if first.elastic.fault else self._climbed(rule))
        return self._worst[rule]

    def _take_worst(self, rule: Rule, scenarios: Iterable[Scenario]) -> None:
        """A case that is listed anyway will do, unless another is noticeably worse."""
        noticeable = WORTH * self._swing(rule)
        for case in map(self._case_of, scenarios):
            if elastic_margin(rule, case) < elastic_margin(rule, self._worst[rule]) - noticeable:
                self._worst[rule] = case

    def _swapped(self, found_for: Rule, rule: Rule) -> Scenario | None:
        """The worst for one penstock, if it is staggered, with another's group in its place."""
        scenario = self._worst[found_for].scenario
        moving = [
            g for g, share in zip(self._plant.turbines, scenario.operation.shares, strict=True) if share
        ]
        places = [n for n, group in enumerate(moving) if group in map(self._group_of, (found_for, rule))]
        if len(scenario.instants) < 2 or len(places) < 2:
            return None
        instants, (first, last) = [*scenario.instants], places
        instants[first], instants[last] = instants[last], instants[first]
        return scenario._replace(instants=tuple(instants))

    def margin(self, rule: Rule) -> float:
        """That of the `worst`; or sooner, and not exactly, if it is ample or if it already fails."""
        # Where the least pressure is at an intake, no change shows in it.
        if rule.name != "crown":
            ample = _TIMES_THE_CHANGE * self._change(rule) + _OF_THE_SWING * self._swing(rule)
            if (margin := self.rough_margin(rule)) > ample:
                return margin
        if (margin := elastic_margin(rule, self._rigid_worst[rule][0])) < 0:
            return margin
        if rule.feels_waves and min(self._at_worst(rule, each) for each in _stretches(rule)) > 0:
            return min(margin, self._least_margin(rule, self._draws))
        return elastic_margin(rule, self.worst(rule))

    def rough_margin(self, rule: Rule) -> float:
        """That of the rigid column's worst cases, on the coarse grid."""
        return self._least_margin(rule, self._seeds)

    def _least_margin(self, rule: Rule, tried: Sequence[Tried]) -> float:
        return min(float(self._trials.margins(rule, each).min()) for each in tried)

    def _at_worst(self, rule: Rule, stretch: str) -> float:
        """The least margin that a climb is at all likely to reach, by the spread in the worst state."""
        tried = [*self._seeds, *self._draws]
        margins = np.hstack([self._trials.margins(rule, each, stretch) for each in tried])
        states = np.vstack([each.batch.states for each in tried])
        spread = np.median(margins[(states == states[margins.argmin()]).all(axis=1)]) - margins.min()
        return float(margins.min() - _OF_THE_SPREAD * spread - _OF_THE_SWING * self._swing(rule))

    def _climb_of(self, rule: Rule) -> WaveClimb:
        swing = self._swing(rule)
        is_smooth = not rule.feels_waves and self._change(rule) < _SMOOTH * swing
        return WaveClimb(self._trials, rule, self._place_of(rule), swing, is_smooth)

    def _climbed(self, rule: Rule) -> Iterator[Scenario]:
        """A crown is climbed by stretches, since one that changes little may hide another that rings."""
        climb, best = self._climb_of(rule), math.inf
        if climb.is_smooth:
            leads = climb.climbed(self._trials.leads(rule, self._seeds), self._coarse, _SMOOTH_LEADS)
            yield leads[0].scenario
            return
        plan = _TOGETHER if self._ring_together and rule.well == "penstock" else _USUAL
        dt = fitting_step(self._plant.conduits, self._coarse / plan.finer)
        at_worst = {stretch: self._at_worst(rule, stretch) for stretch in _stretches(rule)}
        for stretch in sorted(at_worst, key=at_worst.__getitem__):
            if at_worst[stretch] > best:
                break
            climb = replace(climb, stretch=stretch)
            leads = self._trials.leads(rule, [*self._seeds, *self._draws], stretch)
            leads = climb.climbed(leads, self._coarse, plan.first, plan.effort)
            if leads[0].margin > best + _OUT_OF_TUNE * climb.swing:
                continue
            scanned = climb.scanned(leads[: plan.last[0]], dt, plan.effort)
            leads = [*climb.climbed(scanned, dt, plan.last, plan.effort), *leads[:_RETRIED]]
            lead = self._finely(
                climb, [self._rigid_worst[rule][0].scenario, *(each.scenario for each in leads)]
            )
            if lead.margin < best:
                best = lead.margin
                yield lead.scenario

    def _finely(self, climb: WaveClimb, scenarios: Iterable[Scenario]) -> Lead:
        dt = min(self._affordable(_FINE, 2 * self._rigid_worst[climb.rule][0].elastic.dt), self._coarse)
        tried = self._trials.tried([self._trials.batch_of([each]) for each in dict.fromkeys(scenarios)], dt)
        leads = sorted(map(climb.worst_of, tried), key=lambda each: each.margin)[: _FINE_LEADS[0]]
        return climb.climbed(climb.shortened(leads, dt), dt, _FINE_LEADS, 1 + self._ring_together)[0]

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
        return next(end for end in self._group_of(rule).ends if end in plant.tank_named)

    def _group_of(self, rule: Rule) -> Turbines:
        """That of a penstock."""
        return next(g for g in self._plant.turbines if rule.aim.place in (g.key, g.conduit and g.conduit.key))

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
        count *= (_TOGETHER if self._ring_together else _USUAL).effort
        return self._trials.drawn(count, states, self._coarse)

    def _case_of(self, scenario: Scenario) -> LoadCase:
        if scenario not in self._known:
            self._known[scenario] = load_case(
                self._trials.conditions, scenario, (), self._trials.over(scenario)
            )
        return self._known[scenario]


def _stretches(rule: Rule) -> list[str]:
    return CROWNS[1:] if rule.name == "crown" else [""]
