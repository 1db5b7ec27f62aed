"""Thousands of scenarios, put to the solver together."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from epure.design.conditions import Conditions
from epure.design.extremes import Aim
from epure.design.operations import Operation
from epure.design.scenario_grid import Batch
from epure.motion import Array
from epure.solver.extremes import Follower, Trials, extremes_of_all
from epure.solver.gauging import EXTREMES
from epure.solver.scenarios import Scenarios


class Survey(NamedTuple):
    """Arrays with an entry for each scenario. The `worst` of each extreme is signed so that more is worse.

    It is past by the time `over`, if the scenario `is_finished`.
    """

    worst: dict[Aim, Array]
    over: Array
    is_finished: Array


class Surveyor:
    """The `tolerance` is that of each step, as a share of the surge."""

    def __init__(self, conditions: Conditions, tolerance: float) -> None:
        self.conditions, self._tolerance = conditions, tolerance
        self._followers = dict[int, Follower]()

    def solved(self, batches: Sequence[Batch], turns: int = 2) -> list[Survey]:
        """Each scenario is followed for so many `turns` after its manoeuvres and its spills."""
        found = extremes_of_all(
            [(self._follower(each.operation), self._trials(each)) for each in batches], turns
        )
        tanks = list(enumerate(self.conditions.case.plant.tank_named))
        return [
            Survey(
                {Aim(tank, name): worst[:, n, k] for n, tank in tanks for k, name in enumerate(EXTREMES)},
                *rest,
            )
            for worst, *rest in found
        ]

    def _follower(self, operation: Operation) -> Follower:
        """Operations that set their turbines in the same way have one case."""
        if id(operation.case) not in self._followers:
            self._followers[id(operation.case)] = Follower(operation.case, self._tolerance)
        return self._followers[id(operation.case)]

    def _trials(self, batch: Batch) -> Trials:
        plant, scenarios = batch.operation.case.plant, scenarios_of(self.conditions, batch)
        rest = self.conditions.steady(plant, batch.states, scenarios.settings[:, -1].T)
        is_alike = ~np.diff([*batch.states.T, batch.starts]).any(axis=0) & (np.diff(batch.since) >= 0)
        rests = np.column_stack([rest.heads[name] for name in plant.tank_named])
        return Trials(scenarios, rests, batch.since, np.append(False, is_alike))


def scenarios_of(conditions: Conditions, batch: Batch) -> Scenarios:
    """As the solver takes them."""
    plant, (times, settings) = batch.operation.case.plant, batch.operation.rows(batch.starts, batch.instants)
    start = conditions.steady(plant, batch.states, settings[..., 0])
    return Scenarios.of(plant, start, times, settings.transpose(1, 2, 0))
