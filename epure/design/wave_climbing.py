"""The climb to the worst of one margin with elastic water, by steps that are drawn by lot.

The waves make a comb of narrow peaks on the slow hill of the surge. So steps of every size are tried, and
leads on different teeth are followed side by side.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from operator import attrgetter

import numpy as np

from epure.case import Plant
from epure.design.conditions import State
from epure.design.operations import Scenario
from epure.design.rules import Rule
from epure.design.scenario_grid import Batch, rounded
from epure.design.wave_trials import Effort, Lead, Tried, WaveTrials, judged_by
from epure.motion import Array

_ROUND, _SMOOTH_TRIES = Effort(6e7, 36, 300), 6
# As shares of the swing: a gain that is worth another round; and a lead too far behind on a smooth hill.
WORTH, _BEHIND = 2e-4, 0.012
# The share of the tries that take short steps too; and of the longest step, the shortest stroke.
_SHAKEN, _LEAST_STROKE = 0.4, 0.15
# The share of long steps that are whole periods of a wave; and the most that a shaft lengthens one.
_HOPS, _LAG = 0.6, 1.02
# The shares of the tries that leap to any first flow, and in which a group turns back with another.
_LEAPS, _IN_STEP = 0.1, 0.1
# Leads are on one tooth within this share of a wave's period, and of the range of first flows.
_TOOTH, _OF_THE_FLOWS = 0.6, 0.12
# The most leads that one batch of tries gives.
_OFFSPRING = 3
# Shares of its run after the manoeuvre, at which a lead is looked at, to see how soon it is at its worst.
_SHARES = np.array([0.15, 0.3, 0.55, 1])


@dataclass(frozen=True)
class WaveClimb:
    """For a rule whose figure has about this `swing`, and is at a `place`, or along one `stretch` of a crown.

    It `is_smooth` if no wave shows.
    """

    trials: WaveTrials
    rule: Rule
    place: str
    swing: float
    is_smooth: bool
    stretch: str = ""
    chance: np.random.Generator = field(default_factory=lambda: np.random.default_rng(0))

    def leads(self, tried: Iterable[Tried], most: int = _OFFSPRING) -> list[Lead]:
        """The worst first, each on a tooth of its own; from so many of the worst of each batch."""
        found = []
        for each in judged_by(self.rule, tried):
            margins = self.trials.margins(self.rule, each, self.stretch)
            rows = margins.argsort(kind="stable")[:most].tolist()
            found += [Lead(float(margins[n]), each.batch.scenario(n), float(each.until[n])) for n in rows]
        teeth: dict[object, Lead] = {}
        for lead in sorted(found, key=attrgetter("margin")):
            teeth.setdefault(self._tooth(lead.scenario), lead)
        return [*teeth.values()]

    def climbed(self, leads: list[Lead], dt: float, counts: Sequence[int], effort: int = 1) -> list[Lead]:
        """So many leads are followed in each round. With only one, it ends once it gains no more."""
        idle = 0
        for count in counts:
            best, followed = leads[0].margin, leads[:count]
            if self.is_smooth:
                followed = [each for each in followed if each.margin <= best + _BEHIND * self.swing]
            seconds = sum(each.until for each in followed)
            tries = effort * self.trials.count(_ROUND, dt, seconds / len(followed)) // len(followed)
            tries = _SMOOTH_TRIES if self.is_smooth else tries
            batches = [self._around(each.scenario, max(1, tries // 2), dt) for each in followed]
            untils = [batch.ends + lead.wait for lead, batch in zip(followed, batches, strict=True)]
            leads = self.leads(self.trials.tried(batches, dt, untils))
            idle += len(followed) == 1 and not leads[0].margin < best - WORTH * self.swing
            if idle > (0 if self.is_smooth else 1):
                break
        return leads

    def shortened(self, leads: Sequence[Lead], dt: float) -> list[Lead]:
        """Each is followed only until a little after its worst."""
        untils = [lead.until - (1 - _SHARES) * lead.wait for lead in leads]
        batches = [self.trials.batch_of([lead.scenario] * (len(_SHARES) - 1)) for lead in leads]
        found, tried = [], self.trials.tried(batches, dt, [each[:-1] for each in untils])
        for lead, until, each in zip(leads, untils, tried, strict=True):
            enough = until[(self.trials.margins(self.rule, each, self.stretch) > lead.margin).sum()]
            slack = self.trials.grids[lead.scenario.operation].periods.longest / 8
            found.append(lead._replace(until=min(lead.until, enough + slack)))
        return found

    def _tooth(self, scenario: Scenario) -> object:
        operation, _, start, instants = scenario
        flows = _OF_THE_FLOWS * abs(operation.starts[1] - operation.starts[0]) or 1.0
        seconds = _TOOTH * min(_wave_periods(operation.case.plant))
        return operation, round(start / flows), *(round(each / seconds) for each in instants)

    def _around(self, scenario: Scenario, pairs: int, dt: float) -> Batch:
        """Other first flows and instants, each way; and the same ones, in this state and in others.

        Long steps in both of those at once would lose the peak in both. So each try takes one in the flow or
        in some of the instants, and some take short ones in all.
        """
        operation, period, chance = scenario.operation, self._period(scenario), self.chance
        least, most = (period / 300, period / 25) if self.is_smooth else (dt, period / 5)
        sizes = chance.choice(np.geomspace(min(least, most), most, 1000), pairs)
        # Whole periods of a wave lead from one tooth of the comb to another.
        teeth = chance.choice(_wave_periods(operation.case.plant), pairs) * chance.uniform(1, _LAG, pairs)
        hops = (sizes > teeth / 2) & (chance.uniform(size=pairs) < _HOPS)
        sizes = np.where(hops, (sizes / teeth).round() * teeth, sizes)
        moved = chance.uniform(size=(pairs, operation.instants)) < chance.uniform(size=(pairs, 1))
        steps = np.column_stack([~moved.any(axis=1), moved]) * sizes[:, None]
        steps += chance.normal(0, least, steps.shape) * (chance.uniform(size=(pairs, 1)) < _SHAKEN)
        steps = np.vstack([steps, -steps])
        # A step in the flow is given in seconds of the first stroke.
        stroke = max(float(np.ptp(operation.first_ends(np.array(operation.starts)))), _LEAST_STROKE * most)
        starts = scenario.start + np.ptp(operation.starts) * np.fmod(steps[:, 0] / stroke, 1)
        instants = scenario.instants + steps[:, 1:]
        if not self.is_smooth:
            leaps = chance.uniform(size=len(starts)) < _LEAPS
            starts[leaps] = np.interp(chance.uniform(size=leaps.sum()), [0, 1], operation.starts)
        if operation.instants > 1:
            joins = chance.uniform(size=instants.shape) < _IN_STEP
            instants = np.where(joins, chance.permuted(instants, axis=1), instants)
        starts = starts.clip(min(operation.starts), max(operation.starts))
        instants[::2] += _later(scenario, starts)[::2]
        others = [] if self.is_smooth else self._other_states(scenario)
        return self._batch(scenario, starts, instants, dt, [scenario.state, *others])

    def _batch(
        self, scenario: Scenario, starts: Array, instants: Array, dt: float, states: list[State]
    ) -> Batch:
        """The scenario itself in some `states`; then the rest, in round figures that the operation allows."""
        operation, fineness = scenario.operation, min(dt, self._period(scenario) / 200) / 2
        short = rounded(starts, np.array(np.abs(operation.starts).max() / 1000 or 1.0))
        starts = np.where(
            starts == scenario.start, starts, short.clip(min(operation.starts), max(operation.starts))
        )
        instants = operation.allowed(starts, rounded(np.maximum(instants, fineness), np.array(fineness)))
        return self.trials.batch(
            operation,
            np.array(states + [scenario.state] * len(starts)),
            np.append([scenario.start] * len(states), starts),
            np.vstack([*[scenario.instants] * len(states), instants]),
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
