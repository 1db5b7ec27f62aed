"""The search for the worst of each margin with elastic water.

It starts from the rigid column's worst cases. A level needs only a short climb from them, since its period is
a little longer. A head or a crown needs a hunt; and where its margin is thin, as many more as could turn it.
"""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from epure.case import estimates
from epure.case.parts.turbines import Turbines
from epure.design.extremes import Aim
from epure.design.load_cases import LoadCase, load_case
from epure.design.operations import Operation, Scenario
from epure.design.rules import Rule
from epure.design.verdict import covered, elastic_margin, rigid_criterion
from epure.design.wave_climbing import WORTH, WaveClimb
from epure.design.wave_hunt import WaveHunt
from epure.design.wave_trials import Tried, WaveTrials, judged_by
from epure.progress import Progress
from epure.solver.elastic import first_step

# The most work for one run on the coarse grid, and on the fine one.
_COARSE, _FINE = 3e5, 2e7
# How many leads are followed in each round, on a smooth hill.
_SMOOTH_LEADS = (2, 1, 1, 1, 1, 1)
# As a share of its swing: a level that elastic water changes by more is searched for as a head is.
_SMOOTH = 0.01
# A margin is ample beyond so many times what elastic water changes in the rigid column's cases, and this
# share of the swing.
_TIMES_THE_CHANGE, _OF_THE_SWING = 4, 0.01
# As shares of the range of the head at a place, the most that a first hunt may miss: as a rule; where
# penstocks ring one another; and at an intake, where no change shows that there are waves.
_MISSED, _MISSED_TOGETHER, _AT_AN_INTAKE = 0.03, 0.06, 0.012
# Hunts agree within this share of that range; and a rule has no more of them than this.
_AGREED, _MOST_HUNTS = 0.002, 8


class WaveSearch:
    """For these `rules`, from the `cases` of the rigid column.

    Where the hunts for an extreme have not agreed, it has how far `apart` the two worst ended.
    """

    def __init__(self, trials: WaveTrials, cases: Sequence[LoadCase], rules: Sequence[Rule]) -> None:
        self.rules, self._trials, self._plant = rules, trials, trials.conditions.case.plant
        self._known, self._worst = {case.scenario: case for case in cases}, dict[Rule, LoadCase]()
        self._surge = estimates.level_size(cases[0].scenario.operation.case)
        self._seconds = float(np.mean([case.motion.t[-1] for case in cases]))
        self._hunts, self.apart = dict[int, WaveHunt](), dict[Aim, float]()
        # For each rule, the margin that each of its hunts has found.
        self._found = dict[Rule, list[float]]()
        self._rigid_worst = {rule: self._ranked(rule, cases) for rule in rules}

    def worst_cases(self, progress: Progress, settled: bool = True) -> list[LoadCase]:
        """For each rule; but for vapour, only if the water does boil."""
        rules = []
        for done, rule in enumerate(self.rules):
            progress(done / len(self.rules) / 2)
            if rule.name != "vapour" or self.margin(rule, settled) < 0:
                self._search(rule, settled=False)
                rules.append(rule)
        penstocks = [rule for rule in rules if rule.well == "penstock"]
        for rule in penstocks:
            if swapped := [each for other in penstocks if (each := self._swapped(other, rule))]:
                lead = self._first_hunt(rule).finely(self._climb_of(rule), swapped, self._fine(rule))
                self._take_worst(rule, [lead.scenario])
        for done, rule in enumerate(rules):
            progress((1 + done / len(rules)) / 2)
            self._search(rule, settled)
        return [self._worst[rule] for rule in rules]

    def _search(self, rule: Rule, settled: bool) -> None:
        """If it is to be `settled`, hunts go on while another could turn the margin, or show a fault."""
        if rule not in self._worst:
            self._worst[rule], self._found[rule] = self._rigid_worst[rule][0], []
            if not self._worst[rule].elastic.fault:
                self._hunt_for(rule)
        while settled and 0 <= elastic_margin(rule, self._worst[rule]) < self._reach(rule):
            self._hunt_for(rule)

    def _hunt_for(self, rule: Rule) -> None:
        climb, found = self._climb_of(rule), self._found[rule]
        if climb.is_smooth:
            scenarios = [climb.climbed(climb.leads(self._seeds, 1), self._coarse, _SMOOTH_LEADS)[0].scenario]
        else:
            hunt = self._hunt(self._first_hunt(rule).number + len(found))
            scenarios = [*hunt.worsts(climb, self._rigid_worst[rule][0].scenario, self._fine(rule))]
        self._take_worst(rule, scenarios)
        cases = self._rigid_worst[rule][0], *map(self._case_of, scenarios)
        found.append(min(elastic_margin(rule, each) for each in cases))
        if len(found) > 1 and math.isfinite(min(found)):
            gap = sorted(found)[1] - min(found)
            self.apart[rule.elastic_aim] = gap if gap > _AGREED * self._range(rule) else 0.0

    def _reach(self, rule: Rule) -> float:
        """How much further another hunt might go: as far as the last ones were apart, or more at first.

        It is no more than the waves have added to the rigid column's figure, and it halves with each hunt.
        """
        size, hunts = self._range(rule), len(self._found[rule])
        if self._climb_of(rule).is_smooth or hunts >= _MOST_HUNTS:
            return 0.0
        reach = size * (_MISSED_TOGETHER if self._has_ringing_penstocks(rule) else _MISSED)
        if rule.has_rigid_figure:
            rigid = rigid_criterion(rule, self._rigid_worst[rule]).margin
            added = rigid - elastic_margin(rule, self._worst[rule])
            reach = min(reach, max(self._change(rule), added, _AT_AN_INTAKE * size * (rule.name == "crown")))
        reach /= 2 ** (hunts - 1)
        return max(reach if reach > _AGREED * size else 0.0, self.apart.get(rule.elastic_aim, 0.0))

    def _range(self, rule: Rule) -> float:
        """Of the head at its place, in its worst case so far."""
        own = self._worst[rule].elastic.extremes.get(Aim(rule.aim.place, "swing"), 0.0)
        return max(own, self._swing(rule))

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

    def margin(self, rule: Rule, settled: bool = False) -> float:
        """That of its worst case; or sooner, and not exactly, if it is ample or if it already fails."""
        # Where the least pressure is at an intake, no change shows in it.
        if rule.name != "crown":
            ample = _TIMES_THE_CHANGE * self._change(rule) + _OF_THE_SWING * self._swing(rule)
            if (margin := self.rough_margin(rule)) > ample:
                return margin
        if (margin := elastic_margin(rule, self._rigid_worst[rule][0])) < 0:
            return margin
        hunt = self._first_hunt(rule)
        if rule.feels_waves and hunt.least_likely(rule, self._swing(rule)) > 0:
            return min(margin, hunt.least_drawn(rule))
        self._search(rule, settled)
        return elastic_margin(rule, self._worst[rule]) - self.apart.get(rule.elastic_aim, 0.0)

    def rough_margin(self, rule: Rule) -> float:
        """That of the rigid column's worst cases, on the coarse grid."""
        return min(float(self._trials.margins(rule, each).min()) for each in judged_by(rule, self._seeds))

    def _climb_of(self, rule: Rule) -> WaveClimb:
        swing = self._swing(rule)
        is_smooth = not rule.feels_waves and self._change(rule) < _SMOOTH * swing
        return WaveClimb(self._trials, rule, self._place_of(rule), swing, is_smooth)

    def _fine(self, rule: Rule) -> float:
        """A step that is nearly as short as the figures of its worst cases have needed."""
        needed = min(each.elastic.dt for each in (self._rigid_worst[rule][0], self._worst[rule]))
        return min(self._trials.affordable(_FINE, 2 * needed, self._seconds), self._coarse)

    def _first_hunt(self, rule: Rule) -> WaveHunt:
        """A quick one may miss by metres where penstocks ring one another."""
        return self._hunt(1 if self._has_ringing_penstocks(rule) else 0)

    def _has_ringing_penstocks(self, rule: Rule) -> bool:
        return rule.feels_waves and sum(bool(each.conduit) for each in self._plant.turbines) > 1

    def _hunt(self, number: int) -> WaveHunt:
        if number not in self._hunts:
            states = [*dict.fromkeys(cases[0].scenario.state for cases in self._rigid_worst.values())]
            self._hunts[number] = WaveHunt(
                self._trials, self._seeds, states, self._coarse, self._seconds, number
            )
        return self._hunts[number]

    def _ranked(self, rule: Rule, cases: Sequence[LoadCase]) -> list[LoadCase]:
        """The worst of each operation for the rigid column, and the worst of all first."""
        like = rule if rule.has_rigid_figure else rule._replace(aim=Aim(self._place_of(rule), "head_min"))
        firsts: dict[Operation, LoadCase] = {}
        for case in sorted(covered(rule, cases), key=lambda case: rigid_criterion(like, [case]).margin):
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
        affordable = self._trials.affordable(_COARSE, first / 8, self._seconds)
        return min(affordable, self._trials.fitting(first))

    @cached_property
    def _seeds(self) -> list[Tried]:
        batches = self._trials.batches_of(case.scenario for own in self._rigid_worst.values() for case in own)
        return self._trials.tried([each._replace(since=0 * each.since) for each in batches], self._coarse)

    def _case_of(self, scenario: Scenario) -> LoadCase:
        if scenario not in self._known:
            self._known[scenario] = load_case(
                self._trials.conditions, scenario, (), self._trials.over(scenario)
            )
        return self._known[scenario]
