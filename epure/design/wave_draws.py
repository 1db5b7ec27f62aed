"""Scenarios that are drawn by lot, for a hunt among the waves."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from epure.design.conditions import State
from epure.design.operations import Operation
from epure.design.scenario_grid import Batch
from epure.design.wave_trials import Effort, Tried, WaveTrials
from epure.motion import Array

_DRAWS = Effort(1e8, 100, 2000)
# In the shortest period: how long after the first stroke a reversal is still prompt; and how long a brief run
# goes on after it.
_PROMPT, _BRIEF = 0.02, 0.1
# The share of staggered draws that turn back nearly together; and of prompt groups that do so with another.
_TOGETHER, _IN_STEP = 0.5, 0.3


class Lottery(NamedTuple):
    """Its runs have one step, and last about so many `seconds`, until a swing after their manoeuvres.

    If it `is_brief`, it has only prompt reversals, and follows only their first and greatest waves.
    """

    trials: WaveTrials
    dt: float
    seconds: float
    is_brief: bool

    def tried(
        self,
        effort: int,
        favours: Mapping[Operation, float],
        states: Mapping[Operation, Sequence[State]],
        chance: Generator,
    ) -> list[Tried]:
        """An operation gets more draws as it is favoured, and for each instant that it has."""
        count, batches = effort * self.trials.count(_DRAWS, self.dt, self.seconds), []
        weights = {each: favour * (1 + 3 * min(each.instants, 2) ** 3) for each, favour in favours.items()}
        for operation, weight in weights.items():
            own = round(count * weight / sum(weights.values()))
            if not self.is_brief:
                batches.append(self._drawn(operation, own, states[operation], chance))
            if operation.is_combined:
                own = own if self.is_brief else own // 2
                batches.append(self._prompt(self._drawn(operation, own, states[operation], chance), chance))
        return self.trials.tried(batches, self.dt, [each.ends + self._wait(each) for each in batches])

    def _wait(self, batch: Batch) -> float:
        periods = self.trials.grids[batch.operation].periods
        return _BRIEF * periods.shortest if self.is_brief else periods.longest

    def _drawn(self, operation: Operation, count: int, states: Sequence[State], chance: Generator) -> Batch:
        """A third start from the usual flow."""
        grid, count = self.trials.grids[operation], max(count, 2 * len(states))
        shares = chance.uniform(size=(count, len(grid.last)))
        shares[: max(len(states), count // 3), grid.start] = 0
        shares[:, grid.start + 1 :] **= 2
        _, _, starts, instants, _ = grid.batch(shares * grid.last)
        if operation.instants > 1:
            rows = chance.uniform(size=count) < _TOGETHER
            spreads = grid.periods.shortest * 10 ** chance.uniform(-3, -1, (rows.sum(), 1))
            near = instants[rows, :1] + spreads * chance.normal(size=instants[rows].shape)
            instants[rows] = operation.allowed(starts[rows], _to_the_millisecond(np.abs(near)))
        return self.trials.batch(operation, np.resize(states, (count, grid.start)), starts, instants)

    def _prompt(self, batch: Batch, chance: Generator) -> Batch:
        """The same, but reversed during the first stroke or just after it."""
        operation, states, starts, instants, _ = batch
        latest = operation.first_ends(starts) + _PROMPT * self.trials.grids[operation].periods.shortest
        instants = _to_the_millisecond(latest[:, None] * chance.uniform(0.05, 1, instants.shape) ** 1.5)
        joins = chance.uniform(size=instants.shape) < _IN_STEP
        instants = np.where(joins, chance.permuted(instants, axis=1), instants)
        return self.trials.batch(operation, states, starts, operation.allowed(starts, instants))


class Draws(NamedTuple):
    lottery: Lottery
    tried: list[Tried]


def brief_seconds(trials: WaveTrials) -> float:
    """About how long a brief run lasts; 0 if nothing is reversed."""
    return max(
        (
            2 * float(each.first_ends(np.array(each.starts[0]))) + _BRIEF * grid.periods.shortest
            for each, grid in trials.grids.items()
            if each.is_combined
        ),
        default=0.0,
    )


def _to_the_millisecond(instants: Array) -> Array:
    return np.maximum(instants.round(3), 0.001)
