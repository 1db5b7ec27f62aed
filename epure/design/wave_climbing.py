"""The climb to the worst of one margin with elastic water, by steps that are drawn by lot.

The waves make a comb of narrow peaks on the slow hill of the surge, so steps of every size are tried.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter

import numpy as np

from epure.case import Plant
from epure.design.conditions import State
from epure.design.operations import Scenario
from epure.design.rules import Rule
from epure.design.scenario_grid import Batch, rounded
from epure.design.wave_trials import Effort, Lead, Tried, WaveTrials, ends_of
from epure.motion import Array

_ROUND, _SCAN, _SMOOTH_TRIES = Effort(6e7, 36, 300), Effort(6e7, 40, 400), 6
# As shares of the swing: a gain that is worth another round; and a lead too far behind on a smooth hill.
WORTH, _BEHIND = 2e-4, 0.012
# The share of the tries that take short steps too; and of the longest step, the shortest stroke.
_SHAKEN, _LEAST_STROKE = 0.4, 0.15
# The share of long steps that are whole periods of a wave; and the most that a shaft lengthens one.
_HOPS, _LAG = 0.6, 1.02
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
        """So many leads are followed in each round. With only one, it ends once it gains no more."""
        chance, idle = np.random.default_rng(0), 0
        for count in counts:
            best, followed = leads[0].margin, leads[:count]
            if self.is_smooth:
                followed = [each for each in followed if each.margin <= best + _BEHIND * self.swing]
            seconds = sum(each.until for each in followed)
            tries = effort * self.trials.count(_ROUND, dt, seconds / len(followed)) // len(followed)
            tries = _SMOOTH_TRIES if self.is_smooth else tries
            batches = [self._around(each.scenario, max(1, tries // 2), dt, chance) for each in followed]
            leads = sorted([*self._moved(followed, batches, dt), *leads[len(followed) :]], key=_MARGIN)
            idle += len(followed) == 1 and not leads[0].margin < best - WORTH * self.swing
            if idle > (0 if self.is_smooth else 1):
                break
        return leads

    def scanned(self, leads: list[Lead], dt: float, effort: int = 1) -> list[Lead]:
        """Each instant is tried all along, and then the first flow, for the comb's highest tooth."""
        tries = effort * self.trials.count(_SCAN, dt, sum(each.until for each in leads))
        shares, leads = (np.arange(tries) + 0.5) / tries, [each._replace(margin=np.inf) for each in leads]
        for axis in (*range(max(len(each.scenario.instants) for each in leads)), None):
            leads = self._moved(leads, [self._along(each.scenario, axis, shares, dt) for each in leads], dt)
        return sorted(leads, key=_MARGIN)

    def _moved(self, leads: Sequence[Lead], batches: Sequence[Batch], dt: float) -> list[Lead]:
        """Each to the worst of its batch, if that is worse."""
        waits = [lead.until - _end_of(lead.scenario) for lead in leads]
        tried = self.trials.tried(batches, dt, [*map(np.add, map(ends_of, batches), waits)])
        return [min(lead, self.worst_of(each), key=_MARGIN) for lead, each in zip(leads, tried, strict=True)]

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

    def _along(self, scenario: Scenario, axis: int | None, shares: Array, dt: float) -> Batch:
        """Itself; and others along one of its instants, or with None along the first flow."""
        operation, _, start, own = scenario
        starts, instants = np.full(len(shares), start), np.tile(own, (len(shares), 1))
        if axis is None or axis >= len(own):
            starts = np.interp(shares, [0, 1], operation.starts)
            instants += _later(scenario, starts)
        else:
            first_end, reach = float(operation.first_ends(np.array(start))), self._period(scenario) / 6
            window = np.interp(
                shares, [0, 0.4, 0.4001, 1], [0, first_end, max(0.0, own[axis] - reach), own[axis] + reach]
            )
            instants[:, axis] = window
        return self._batch(scenario, starts, instants, dt, [scenario.state])

    def _around(self, scenario: Scenario, pairs: int, dt: float, chance: np.random.Generator) -> Batch:
        """Other first flows and instants, each way; and the same ones in other states.

        Long steps in two of those at once would lose the peak in both. So each try takes one along one way,
        and some take short ones along all.
        """
        operation, period = scenario.operation, self._period(scenario)
        least, most = (period / 300, period / 25) if self.is_smooth else (dt, period / 5)
        ways, sizes = np.eye(1 + operation.instants), np.geomspace(min(least, most), most, 1000)
        ways = np.vstack([ways, ways[1:].sum(axis=0)]) if operation.instants else ways
        sizes = chance.choice(sizes, pairs)
        # Whole periods of a wave lead from one tooth of the comb to another.
        teeth = chance.choice(_wave_periods(operation.case.plant), pairs) * chance.uniform(1, _LAG, pairs)
        sizes = np.where(
            (sizes > teeth / 2) & (chance.uniform(size=pairs) < _HOPS), (sizes / teeth).round() * teeth, sizes
        )
        steps = chance.choice(ways, pairs) * sizes[:, None]
        steps += chance.normal(0, least, steps.shape) * (chance.uniform(size=(pairs, 1)) < _SHAKEN)
        steps = np.vstack([steps, -steps])
        # A step in the flow is given in seconds of the first stroke.
        stroke = max(float(np.ptp(operation.first_ends(np.array(operation.starts)))), _LEAST_STROKE * most)
        starts = scenario.start + np.ptp(operation.starts) * np.fmod(steps[:, 0] / stroke, 1)
        starts = starts.clip(min(operation.starts), max(operation.starts))
        instants = scenario.instants + steps[:, 1:]
        instants[::2] += _later(scenario, starts)[::2]
        return self._batch(
            scenario, starts, instants, dt, [] if self.is_smooth else self._other_states(scenario)
        )

    def _batch(
        self, scenario: Scenario, starts: Array, instants: Array, dt: float, states: list[State]
    ) -> Batch:
        """In round figures, within what the operation allows; and the scenario itself in some `states`."""
        operation, fineness = scenario.operation, min(dt, self._period(scenario) / 200) / 2
        short = rounded(starts, np.array(np.abs(operation.starts).max() / 1000 or 1.0))
        starts = np.where(
            starts == scenario.start, starts, short.clip(min(operation.starts), max(operation.starts))
        )
        instants = rounded(np.maximum(instants, fineness), np.array(fineness))
        if not operation.turns_back_early:
            instants = np.maximum(instants, operation.first_ends(starts)[:, None])
        return self.trials.batch(
            operation,
            np.array([scenario.state] * len(starts) + states),
            np.append(starts, [scenario.start] * len(states)),
            np.vstack([instants, *[scenario.instants] * len(states)]),
        )

    def _period(self, scenario: Scenario) -> float:
        return self.trials.grids[scenario.operation].periods.shortest

    def _other_states(self, scenario: Scenario) -> list[State]:
        """At the far end of each range that can matter."""
        conditions, state, found = self.trials.conditions, scenario.state, []
        reaches = conditions.reaches(scenario.operation.case.plant, self.place)
        for n, (*_, (first, last)) in enumerate(conditions.axes):
            if reaches[n] and first != last:
                far = first if abs(first - state[n]) > abs(last - state[n]) else last
                found.append((*state[:n], far, *state[n + 1 :]))
        return found


def _wave_periods(plant: Plant) -> list[float]:
    """A penstock's, if there is any, or else a tunnel's.

    Turbines reverse a wave, so it takes two round trips.
    """
    penstocks = [4 * each.conduit.travel_time for each in plant.turbines if each.conduit]
    return penstocks or [2 * each.travel_time for each in plant.tunnels]


def _later(scenario: Scenario, starts: Array) -> Array:
    """How much later the first stroke ends from these flows. Instants that move with it keep their waves."""
    ends = scenario.operation.first_ends
    return np.asarray(ends(starts) - ends(np.array(scenario.start)))[:, None]


def _end_of(scenario: Scenario) -> float:
    return max(each.times[-1] for each in scenario.manoeuvres)
