"""The climb to the worst of one margin with elastic water, by steps that are drawn by lot.

The waves make a comb of narrow peaks on the slow hill of the surge, so steps of every size are tried.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from operator import attrgetter

import numpy as np

from epure.design.operations import Scenario
from epure.design.rules import Rule
from epure.design.scenario_grid import Batch, rounded
from epure.design.wave_trials import Effort, Lead, Tried, WaveTrials
from epure.motion import Array

_ROUND, _SMOOTH_TRIES = Effort(6e7, 36, 300), 6
# As shares of the swing: a gain that is worth another round; and a lead too far behind on a smooth hill.
WORTH, _BEHIND = 2e-4, 0.012
_MARGIN = attrgetter("margin")
# Shares of its run after the manoeuvre, at which a lead is looked at, to see how soon it is at its worst.
_SHARES = np.array([0.15, 0.3, 0.55, 1])


@dataclass(frozen=True)
class WaveClimb:
    """For a rule whose figure has about this `swing`, and is at a `place`.

    It `is_smooth` if no wave shows.
    """

    trials: WaveTrials
    rule: Rule
    place: str
    swing: float
    is_smooth: bool
    stretch: str = ""

    def climbed(self, leads: list[Lead], dt: float, counts: Sequence[int], effort: int = 1) -> list[Lead]:
        """So many leads are followed in each round. With only one, the climb ends when it gains nothing."""
        chance = np.random.default_rng(0)
        for count in counts:
            best, followed = leads[0].margin, leads[:count]
            if self.is_smooth:
                followed = [each for each in followed if each.margin <= best + _BEHIND * self.swing]
            seconds = sum(each.until for each in followed)
            tries = effort * self.trials.count(_ROUND, dt, seconds / len(followed)) // len(followed)
            tries = _SMOOTH_TRIES if self.is_smooth else tries
            batches = [self._around(each.scenario, max(1, tries // 2), dt, chance) for each in followed]
            untils = [
                _ends_of(batch) + lead.until - _end_of(lead.scenario)
                for batch, lead in zip(batches, followed, strict=True)
            ]
            found = (self.worst_of(each) for each in self.trials.tried(batches, dt, untils))
            moved = map(partial(min, key=_MARGIN), followed, found)
            leads = sorted([*moved, *leads[len(followed) :]], key=_MARGIN)
            if len(followed) == 1 and not leads[0].margin < best - WORTH * self.swing:
                break
        return leads

    def worst_of(self, tried: Tried) -> Lead:
        return self.trials.worst_of(self.rule, tried, self.stretch)

    def shortened(self, leads: Sequence[Lead], dt: float) -> list[Lead]:
        """Each is followed only until a little after its worst."""
        untils = [(end := _end_of(lead.scenario)) + _SHARES * (lead.until - end) for lead in leads]
        batches = [self.trials.batch_of([lead.scenario] * (len(_SHARES) - 1)) for lead in leads]
        found, tried = [], self.trials.tried(batches, dt, [each[:-1] for each in untils])
        for lead, until, each in zip(leads, untils, tried, strict=True):
            enough = until[(self.trials.margins(self.rule, each, self.stretch) > lead.margin).sum()]
            slack = self.trials.grids[lead.scenario.operation].periods.longest / 8
            found.append(lead._replace(until=min(lead.until, enough + slack)))
        return found

    def _around(self, scenario: Scenario, pairs: int, dt: float, chance: np.random.Generator) -> Batch:
        """Other first flows and instants, each way; and the same ones in other states."""
        operation = scenario.operation
        period, (low, high) = self.trials.grids[operation].periods.shortest, sorted(operation.starts)

        def steps(least: float, most: float, share: float, columns: int = 1) -> Array:
            """Only a `share` are taken."""
            shape = pairs, columns
            sizes = np.geomspace(min(least, most), most, 1000)[chance.integers(1000, size=shape)]
            found = sizes * chance.choice([-1, 0, 1], shape, p=[share / 2, 1 - share, share / 2])
            return np.vstack([found, -found])

        changes = (high - low) * steps(0.003, 0.6, 0.4 if scenario.instants else 1)[:, 0]
        starts = rounded(scenario.start + changes, np.array(max(high, -low) / 1000 or 1.0))
        starts = np.where(changes == 0, scenario.start, starts.clip(low, high))

        least, most = (period / 300, period / 25) if self.is_smooth else (dt, period / 5)
        instants = scenario.instants + steps(least, most, 0.9) + np.zeros(operation.instants)
        if operation.instants > 1:
            instants += steps(least, most, 0.5, operation.instants)
        fineness = min(dt, period / 200)
        instants = rounded(np.maximum(instants, fineness), np.array(fineness))
        if not operation.turns_back_early:
            instants = np.maximum(instants, operation.first_ends(starts)[:, None])

        others = [] if self.is_smooth else self._other_states(scenario)
        states = np.array([scenario.state] * len(starts) + others)
        starts = np.append(starts, [scenario.start] * len(others))
        instants = np.vstack([instants, *[scenario.instants] * len(others)])
        return self.trials.batch(operation, states, starts, instants)

    def _other_states(self, scenario: Scenario) -> list[tuple[float, ...]]:
        """At the far end of each range that can matter."""
        conditions, state, found = self.trials.conditions, scenario.state, []
        reaches = conditions.reaches(scenario.operation.case.plant, self.place)
        for n, (*_, (first, last)) in enumerate(conditions.axes):
            if reaches[n] and first != last:
                far = first if abs(first - state[n]) > abs(last - state[n]) else last
                found.append((*state[:n], far, *state[n + 1 :]))
        return found


def _ends_of(batch: Batch) -> Array:
    """Of its manoeuvres."""
    return np.asarray(batch.operation.rows(batch.starts, batch.instants)[0][:, -1])


def _end_of(scenario: Scenario) -> float:
    return max(each.times[-1] for each in scenario.manoeuvres)
