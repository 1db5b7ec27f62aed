"""The pressures that are watched as the waves pass: along each profile, and where else a level is known."""

import math
from typing import NamedTuple

import numpy as np

from epure.case import Case
from epure.case.elasticity import VAPOUR
from epure.case.study_terms import limit_for
from epure.motion import STILL, Array
from epure.solver.elastic.grid import Grid
from epure.solver.pressure import PressureLine, stations
from epure.wording.cautions import Caution


class Vapour(NamedTuple):
    """The pressure falls to it `at` a time and a `level`: along a "conduit", under a "tank" or at "turbines".

    `place` is the tank's name, or the key of the others. Only a conduit has a `distance`.
    """

    at: float
    kind: str
    place: str
    level: float
    distance: float | None

    @property
    def caution(self) -> Caution:
        return Caution(
            f"vapour--{self.kind}", time=self.at, name=self.place, level=self.level, distance=self.distance
        )


class Gauges:
    def __init__(self, case: Case, grid: Grid) -> None:
        conduits, self._grid, self._points = case.plant.conduits, grid, np.arange(len(grid.heads))
        self._spots: list[Vapour] = []
        self._profiles: dict[str, slice] = {}
        places: list[float] = []
        for number, conduit in enumerate(conduits):
            if conduit.profile:
                distances, crowns = stations(conduit)
                self._profiles[conduit.key] = slice(len(places), len(places) + len(distances))
                places += grid.place(number, distances).tolist()
                rows = zip(crowns.tolist(), distances.tolist(), strict=True)
                self._spots += [Vapour(0.0, "conduit", conduit.key, *row) for row in rows]
        ends = [*(each.source for each in conduits), *(each.target for each in conduits)]
        for end, spot in _known_levels(case):
            places.append(grid.ends[ends.index(end)])
            self._spots.append(spot)
        self._places, self._boiling = (
            np.array(places),
            np.array([each.level - VAPOUR for each in self._spots]),
        )
        self._start = self._heads()
        self._highest, self._lowest, self._lowest_at = self._start.copy(), self._start.copy(), 0 * self._start

    def read(self, time: float) -> Vapour | None:
        if not self._spots:
            return None
        heads = self._heads()
        np.maximum(self._highest, heads, out=self._highest)
        if not (lower := heads < self._lowest - STILL).any() and time:
            return None
        self._lowest[lower], self._lowest_at[lower] = heads[lower], time
        worst = int((spare := heads - self._boiling).argmin())
        return self._spots[worst]._replace(at=time) if spare[worst] < 0 else None

    @property
    def pressure_lines(self) -> dict[str, PressureLine]:
        def line(rows: slice) -> PressureLine:
            distances, crowns = np.array([(each.distance, each.level) for each in self._spots[rows]]).T
            found = self._start, self._highest, self._lowest, self._lowest_at
            return PressureLine(distances, crowns, *(each[rows] for each in found))

        return {key: line(rows) for key, rows in self._profiles.items()}

    @property
    def profile_heads(self) -> dict[str, Array]:
        heads = self._heads()
        return {key: heads[rows] for key, rows in self._profiles.items()}

    def _heads(self) -> Array:
        return np.asarray(np.interp(self._places, self._points, self._grid.heads))


def _known_levels(case: Case) -> list[tuple[str, Vapour]]:
    """By the conduit's end that has their head: a tank's floor, and turbines at their tailwater."""
    found = []
    for tank in case.plant.tanks:
        # A least head that is allowed below the floor tells that the throttle lies deeper.
        floor = min(tank.wells[0].water.bottom, limit_for(tank.name, case.study_terms.min_head, math.inf))
        if math.isfinite(floor):
            found.append((tank.name, Vapour(0.0, "tank", tank.name, floor, None)))
    for lot in case.plant.turbines:
        if lot.conduit and not lot.conduit.profile and lot.conduit.source == lot.source and lot.target:
            level = case.start.heads[lot.target]
            found.append((lot.conduit.target, Vapour(0.0, "turbines", lot.key, level, None)))
    return found
