"""The pressures that are watched as the waves pass: along each profile, and where else a level is known.

The lowest head is kept at each point of the grid, and a profile's corners are read between those. The head of
the moment would not do: between two points, the front of a wave is blunted.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from epure.case import Case
from epure.case.elasticity import VAPOUR
from epure.case.ends import counted_from
from epure.case.parts.tanks import Tank
from epure.case.parts.turbines import Turbines
from epure.case.study_terms import limit_for
from epure.motion import STILL, Array
from epure.solver.compiling import columns, compiled, table
from epure.solver.elastic.grid import Grid
from epure.solver.pressure import PressureLine, stations
from epure.wording.cautions import Caution

STRETCHES = 3


class Vapour(NamedTuple):
    """The pressure falls to it `at` a time and a `level`: along a "conduit", under a "tank" or at "turbines".

    `place` is the tank's name, or the key of the others. Only a conduit has a `distance`.
    """

    at: float
    kind: str
    place: str
    level: float
    distance: float | None
    counted_from: str | None = None

    @property
    def caution(self) -> Caution:
        where = {"level": self.level, "distance": self.distance, "origin": self.counted_from}
        return Caution(f"vapour--{self.kind}", time=self.at, name=self.place, **where)


@dataclass
class Gauge:
    """It stands a `share` of the way from a `point` of the grid to the next, where water boils at a head."""

    point: int
    share: float
    boiling: float


class Marks(NamedTuple):
    """The head at each point of the grid: at the start, and at its extremes so far."""

    start: Array
    highest: Array
    lowest: Array
    lowest_at: Array


@compiled
def read_gauges(gauges: Sequence[Gauge], marks: Marks, heads: Array, time: float) -> bool:
    """Returns whether the water has boiled at any."""
    for n in range(len(heads)):
        if not time:
            marks.start[n] = marks.highest[n] = marks.lowest[n] = heads[n]
        marks.highest[n] = max(marks.highest[n], heads[n])
        if heads[n] < marks.lowest[n] - STILL:
            marks.lowest[n], marks.lowest_at[n] = heads[n], time
    boils = False
    for gauge in gauges:
        before, after = marks.lowest[gauge.point], marks.lowest[gauge.point + 1]
        boils |= before + gauge.share * (after - before) < gauge.boiling
    return boils


class Gauges:
    def __init__(self, case: Case, grid: Grid) -> None:
        self._grid, self._conduits = grid, case.plant.conduits
        self._spots: list[Vapour] = []
        self._places: list[float] = []
        for number, conduit in enumerate(self._conduits):
            if conduit.profile:
                distances, crowns = stations(conduit)
                self._places += grid.place(number, distances).tolist()
                rows = zip(crowns.tolist(), distances.tolist(), strict=True)
                origin = counted_from(case, conduit)
                self._spots += [Vapour(0.0, "conduit", conduit.key, *row, origin) for row in rows]
        ends = [*(each.source for each in self._conduits), *(each.target for each in self._conduits)]
        for end, spot in _known_levels(case):
            self._places.append(grid.ends[ends.index(end)])
            self._spots.append(spot)
        points = np.minimum(np.floor(self._places), grid.ends[-1] - 1)
        boiling = (each.level - VAPOUR for each in self._spots)
        self.table = table(Gauge, map(Gauge, points, self._places - points, boiling))
        self.marks = Marks(*np.zeros((len(Marks._fields), len(grid.cells.heads))))

    def vapour(self, time: float) -> Vapour:
        """Where the head has been the furthest below boiling."""
        pressures = _between(self.marks.lowest, np.array(self._places)) - columns(self.table)["boiling"]
        return self._spots[int(pressures.argmin())]._replace(at=time)

    def least_pressures(self, lowest: Array) -> dict[str, Array]:
        """Over the crown of each profile, by its conduit's key, for each row of `lowest` heads.

        There is a column for the whole, and then one for each of its `STRETCHES`. Those leave out its two
        ends, since at a reservoir the pressure never changes.
        """
        found = {}
        for number, conduit in enumerate(self._conduits):
            if conduit.profile:
                rows = conduit.profile.distances
                bounds = np.linspace(rows[0], rows[-1], STRETCHES + 1)
                distances, pressures = self._pressures(number, lowest, bounds)
                inner = (distances > bounds[0]) & (distances < bounds[-1])
                own = [inner & (first <= distances) & (distances <= last) for first, last in pairwise(bounds)]
                found[conduit.key] = np.column_stack(
                    [pressures.min(axis=1), *(pressures[:, each].min(axis=1) for each in own)]
                )
        return found

    @property
    def pressure_lines(self) -> dict[str, PressureLine]:
        return {each.key: self._line(n) for n, each in enumerate(self._conduits) if each.profile}

    def _line(self, number: int) -> PressureLine:
        """The pressure may be least between two stations, and then the nearer is moved there."""
        conduit, (tried, pressures) = self._conduits[number], self._pressures(number, self.marks.lowest)
        assert conduit.profile
        (distances, _), (rows, crowns) = (
            stations(conduit),
            (conduit.profile.distances, conduit.profile.crowns),
        )
        if (worst := tried[pressures.argmin()]) not in distances:
            away = np.where(np.isin(distances, rows), np.inf, np.abs(distances - worst))
            distances = np.sort(np.append(np.delete(distances, away.argmin()), worst))
        places = self._grid.place(number, distances)
        heads = (_between(each, places) for each in self.marks[:3])
        times = self.marks.lowest_at[places.round().astype(int)]
        return PressureLine(distances, np.interp(distances, rows, crowns), *heads, times)  # type: ignore[call-arg]

    def _pressures(self, number: int, lowest: Array, more: ArrayLike = ()) -> tuple[Array, Array]:
        """The distances of a profile's corners, the grid's points and any `more`; and the least pressures."""
        profile, points = self._conduits[number].profile, self._grid.distances[number]
        assert profile
        # A point that is at an end but for rounding is left to that end.
        points = points[(points > profile.distances[0] + STILL) & (points < profile.distances[-1] - STILL)]
        distances = np.union1d(profile.distances, np.append(points, more))
        crowns = np.interp(distances, profile.distances, profile.crowns)
        return distances, _between(lowest, self._grid.place(number, distances)) - crowns


def _between(heads: Array, places: Array) -> Array:
    points = np.minimum(places.astype(int), heads.shape[-1] - 2)
    return np.asarray(heads[..., points] + (places - points) * (heads[..., points + 1] - heads[..., points]))


def _known_levels(case: Case) -> list[tuple[str, Vapour]]:
    """By the conduit's end that has their head: a tank's floor, and turbines at their tailwater."""
    found = []
    for tank in case.plant.tanks:
        if math.isfinite(floor := foot_of(case, tank)):
            found.append((tank.name, Vapour(0.0, "tank", tank.name, floor, None)))
    for group in case.plant.turbines:
        if end := end_at_tailwater(group):
            found.append(
                (end, Vapour(0.0, "turbines", group.key, case.start.heads[group.target or ""], None))
            )
    return found


def foot_of(case: Case, tank: Tank) -> float:
    """Its floor; but a least head that is allowed below that tells that the throttle lies deeper."""
    return min(tank.wells[0].water.bottom, limit_for(tank.name, case.study_terms.min_head, math.inf))


def end_at_tailwater(group: Turbines) -> str | None:
    """That of a penstock with no profile, whose turbines are taken to stand there."""
    pipe = group.conduit
    return pipe.target if pipe and not pipe.profile and pipe.source == group.source and group.target else None
