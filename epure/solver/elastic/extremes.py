"""The extremes of many scenarios with elastic water, on one grid. Nothing else of them is kept."""

from functools import partial

import numpy as np

from epure.case import Case
from epure.errors import SolverError
from epure.motion import Array
from epure.solver.elastic.gauges import STRETCHES, Gauges, end_at_tailwater
from epure.solver.elastic.steps import Log, Reached, Watch, run_steps
from epure.solver.elastic.waterway import nodes_of, waterway_of
from epure.solver.scenarios import Scenarios

# By a place, and the name of one of its extremes.
Found = dict[tuple[str, str], Array]
# The least pressure over a whole crown, over each stretch of it, and at any corners near its ends.
CROWNS = ["crown", *(f"crown {n + 1}" for n in range(STRETCHES + 1))]

# The work of a step, in that of one cell: for the plant, and for each of its wells.
_STEP, _WELL = 50, 80
# Scenarios are shared out in jobs of about so much work.
_JOB = 5e6


class WaveFollower:
    """It follows a case's plant through scenarios with this quickest `stroke`, between prolonged walls."""

    def __init__(self, case: Case, dt: float, stroke: float) -> None:
        self._plant, self._node, self.dt = case.plant, nodes_of(case.plant), dt
        self._waterway, grid = waterway_of(case, dt, stroke, within_walls=False)
        self._gauges = Gauges(case, grid)
        self._watch = Watch(Log.of(self._waterway, 0), self._gauges.table, self._gauges.marks)

    def work(self, seconds: float) -> float:
        """Of following it for so long."""
        cells, places, *_ = self._waterway
        return seconds / self.dt * (_STEP + _WELL * len(places.stores) + len(cells.heads))

    def jobs(self, scenarios: Scenarios, spans: Array) -> list[partial[Reached]]:
        """Each scenario has a span: the time from which its extremes count, and that at which it ends."""
        count = min(len(spans), 1 + int(self.work(spans[:, 1].sum()) / _JOB))
        return [
            partial(self._follow, Scenarios(*(each[rows] for each in scenarios)), spans[rows])
            for rows in np.array_split(np.arange(len(spans)), count)
        ]

    def extremes(self, scenarios: Scenarios, done: list[Reached]) -> tuple[Found, Array]:
        """From what the jobs have `done`; and whether the power has collapsed in each scenario.

        A conduit has its least pressure as its "crown", and so have turbines that stand at their tailwater.
        """
        reached, found, well = Reached(*map(np.concatenate, zip(*done, strict=True))), Found(), 0
        if np.isnan(reached.spilled).any() or np.isnan(reached.lowest).any():
            raise SolverError("the solver cannot follow the water hammer in this case; check its sizes")
        for n, tank in enumerate(self._plant.tanks):
            wells = reached.levels[:, well : (well := well + len(tank.wells))]
            for prefix, ends in (("", wells[:, -1]), ("riser_", wells[:, 0]), ("head_", reached.heads[:, n])):
                found[tank.name, f"{prefix}min"], found[tank.name, f"{prefix}max"] = ends.T
            found[tank.name, "spilled_volume"] = reached.spilled[:, n]
        for key, pressures in self._gauges.least_pressures(reached.lowest).items():
            found |= {(key, name): each for name, each in zip(CROWNS, pressures.T, strict=False)}
        for group in self._plant.turbines:
            if end := end_at_tailwater(group):
                tailwater = scenarios.heads[:, self._node[group.target]]
                found[group.key, "crown"] = reached.heads[:, self._node[end], 0] - tailwater
        return found, reached.outcomes != 0

    def _follow(self, scenarios: Scenarios, spans: Array) -> Reached:
        reached = Reached.of(self._waterway, len(spans))
        run_steps(self._waterway.copy(), scenarios, spans, self._watch, reached)
        return reached
