"""The pressures that are watched as the waves pass: along each profile, and where else a level is known."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from epure.case import Case
from epure.case.elasticity import VAPOUR
from epure.case.study_terms import limit_for
from epure.motion import STILL, Array
from epure.solver.compiling import columns, compiled, table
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


@dataclass
class Gauge:
    """It stands a `share` of the way from a `point` of the grid to the next, where water boils at a head."""

    point: int
    share: float
    boiling: float

    head: float = 0.0
    start: float = 0.0
    highest: float = -math.inf
    lowest: float = math.inf
    lowest_at: float = 0.0


@compiled
def read_gauges(gauges: Sequence[Gauge], heads: Array, time: float) -> bool:
    """Returns whether the water boils at any."""
    boils = False
    for gauge in gauges:
        gauge.head = heads[gauge.point] + gauge.share * (heads[gauge.point + 1] - heads[gauge.point])
        gauge.highest = max(gauge.highest, gauge.head)
        if not time:
            gauge.start = gauge.head
        if gauge.head < gauge.lowest - STILL:
            gauge.lowest, gauge.lowest_at = gauge.head, time
            boils |= gauge.head < gauge.boiling
    return boils


class Gauges:
    """`profiles` has, by a conduit's key, the rows of the `table` that lie along it."""

    def __init__(self, case: Case, grid: Grid) -> None:
        conduits = case.plant.conduits
        self._spots: list[Vapour] = []
        self.profiles: dict[str, slice] = {}
        places: list[float] = []
        for number, conduit in enumerate(conduits):
            if conduit.profile:
                distances, crowns = stations(conduit)
                self.profiles[conduit.key] = slice(len(places), len(places) + len(distances))
                places += grid.place(number, distances).tolist()
                rows = zip(crowns.tolist(), distances.tolist(), strict=True)
                self._spots += [Vapour(0.0, "conduit", conduit.key, *row) for row in rows]
        ends = [*(each.source for each in conduits), *(each.target for each in conduits)]
        for end, spot in _known_levels(case):
            places.append(grid.ends[ends.index(end)])
            self._spots.append(spot)
        points = np.minimum(np.floor(places), grid.ends[-1] - 1)
        boiling = (each.level - VAPOUR for each in self._spots)
        self.table = table(Gauge, map(Gauge, points, places - points, boiling))

    def vapour(self, time: float) -> Vapour:
        """Where the head is now the furthest below boiling."""
        gauges = columns(self.table)
        return self._spots[int((gauges["head"] - gauges["boiling"]).argmin())]._replace(at=time)

    @property
    def pressure_lines(self) -> dict[str, PressureLine]:
        def line(rows: slice) -> PressureLine:
            distances, crowns = np.array([(each.distance, each.level) for each in self._spots[rows]]).T
            found = (columns(self.table)[name][rows] for name in ("start", "highest", "lowest", "lowest_at"))
            return PressureLine(distances, crowns, *found)

        return {key: line(rows) for key, rows in self.profiles.items()}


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
