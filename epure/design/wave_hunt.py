"""One hunt for the worst of a head or a crown, among scenarios that are drawn by lot.

The waves of two strokes may fall in step for a tenth of a second, at any load. So many scenarios are drawn on
a coarse grid, and the worst are climbed from on finer ones.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from epure.design.conditions import State
from epure.design.operations import Operation, Scenario
from epure.design.rules import Rule
from epure.design.wave_climbing import WaveClimb
from epure.design.wave_draws import Draws, Lottery, brief_seconds
from epure.design.wave_trials import Lead, Tried, WaveTrials, judged_by
from epure.solver.elastic.extremes import CROWNS

# The most work for one brief run.
_BRIEF_WORK = 8e5
# How many operations are drawn again.
_FAVOURED = 4
# How many leads are tried on the fine grid, and how many are followed in each round there.
_RETRIED, _FINE_LEADS = 6, (4, 2, 2, 1, 1, 1, 1, 1)
# How far a climb may go beyond the draws: as a share of their spread, and of the swing.
_OF_THE_SPREAD, _OF_THE_SWING = 0.5, 0.01


class _Plan(NamedTuple):
    """The draws have a grid that is so many times `finer` than the coarse one. So many leads are followed in
    each of the `first` rounds, on that grid, and in each of the `last`, on one that is twice as fine. Those
    have so much `effort`, and the climb on the fine grid has its own."""

    effort: int
    finer: int
    first: tuple[int, ...]
    last: tuple[int, ...]
    fine_effort: int


_QUICK, _THOROUGH = _Plan(1, 1, (8, 6, 4), (4, 3), 1), _Plan(4, 2, (48, 36, 24, 24), (16, 8, 6), 2)


class _Prospect(NamedTuple):
    """The `least` margin that a climb from some draws is at all likely to reach, on a stretch of a crown."""

    least: float
    stretch: str
    draws: Draws


@dataclass(frozen=True)
class WaveHunt:
    """From the rigid column's worst cases, its `seeds`, and in some `states`. They last so many `seconds`.

    Each `number` draws other lots. Hunt 0 is quick, and the rest are thorough.
    """

    trials: WaveTrials
    seeds: list[Tried]
    states: Sequence[State]
    coarse: float
    seconds: float
    number: int

    def least_drawn(self, rule: Rule) -> float:
        return min(float(self.trials.margins(rule, t).min()) for each in self._draws for t in each.tried)

    def least_likely(self, rule: Rule, swing: float) -> float:
        return min(each.least for each in self._prospects(rule, swing))

    def worsts(self, climb: WaveClimb, rigid: Scenario, fine: float) -> Iterator[Scenario]:
        """Each is worse than the last. The `rigid` column's worst joins the leads on the `fine` grid."""
        best, plan, chance = math.inf, self._plan, np.random.default_rng([self.number, 1])
        for least, stretch, draws in self._prospects(climb.rule, climb.swing):
            if least > best:
                continue
            climb, dt = replace(climb, stretch=stretch, chance=chance), draws.lottery.dt
            leads = climb.leads([*draws.tried, *self._redrawn(climb, draws)], plan.first[0] // 2)
            leads = climb.climbed(climb.shortened(leads[: plan.first[0]], dt), dt, plan.first, plan.effort)
            # The finer grids seldom gain half of what the whole climb may.
            if (leads[0].margin + least) / 2 > best:
                continue
            dt = self.trials.fitting(dt / 2)
            leads = climb.climbed(leads, dt, plan.last, plan.effort)[:_RETRIED]
            lead = self.finely(climb, [rigid, *(each.scenario for each in leads)], min(fine, dt))
            if lead.margin < best:
                best = lead.margin
                yield lead.scenario

    def finely(self, climb: WaveClimb, scenarios: Iterable[Scenario], dt: float) -> Lead:
        trials = self.trials
        tried = trials.tried([trials.batch_of([each]) for each in dict.fromkeys(scenarios)], dt)
        leads = climb.shortened(climb.leads(tried)[: _FINE_LEADS[0]], dt)
        return climb.climbed(leads, dt, _FINE_LEADS, self._plan.fine_effort)[0]

    @property
    def _plan(self) -> _Plan:
        return _THOROUGH if self.number else _QUICK

    def _prospects(self, rule: Rule, swing: float) -> list[_Prospect]:
        """The worst first, by the spread of the draws in the worst state.

        A crown is taken by stretches, since one that changes little may hide another that rings. The corners
        near its ends come last: they are read on the low side, and would seem to beat all the rest.
        """
        found = []
        for draws in self._draws:
            if not (tried := judged_by(rule, draws.tried)):
                continue
            states = np.vstack([each.batch.states for each in tried])
            stretches = [each for each in CROWNS[1:] if (rule.aim.place, each) in draws.tried[0].found]
            for stretch in stretches if rule.name == "crown" else [""]:
                margins = np.hstack([self.trials.margins(rule, each, stretch) for each in tried])
                spread = np.median(margins[(states == states[margins.argmin()]).all(axis=1)]) - margins.min()
                least = margins.min() - _OF_THE_SPREAD * spread - _OF_THE_SWING * swing
                found.append(_Prospect(float(least), stretch, draws))
        return sorted(found, key=lambda each: (each.stretch == CROWNS[-1], each.least))

    @cached_property
    def _draws(self) -> list[Draws]:
        """Of every operation. Brief runs are cheap, and so have a finer grid."""
        trials, chance = self.trials, np.random.default_rng(self.number)
        dt, states = trials.fitting(self.coarse / self._plan.finer), dict.fromkeys(trials.grids, self.states)
        favours = dict.fromkeys(trials.grids, 1.0)
        lottery = Lottery(trials, dt, self.seconds, is_brief=False)
        seeds = trials.tried([each.batch for each in self.seeds], dt, [each.until for each in self.seeds])
        found = [Draws(lottery, seeds + lottery.tried(self._plan.effort, favours, states, chance))]
        if seconds := brief_seconds(trials):
            lottery = Lottery(
                trials, trials.affordable(_BRIEF_WORK, self.coarse / 8, seconds), seconds, is_brief=True
            )
            found.append(Draws(lottery, lottery.tried(self._plan.effort, favours, states, chance)))
        return found

    def _redrawn(self, climb: WaveClimb, draws: Draws) -> list[Tried]:
        """More, of the operations that have come nearest, and each in its worst state."""
        states: dict[Operation, Sequence[State]] = {}
        for lead in climb.leads(draws.tried, 1):
            states.setdefault(lead.scenario.operation, [lead.scenario.state])
        favours = {each: 1 / rank for rank, each in enumerate([*states][:_FAVOURED], 1)}
        return draws.lottery.tried(self._plan.effort**2, favours, states, climb.chance)
