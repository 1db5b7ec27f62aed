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
from numpy.typing import ArrayLike, NDArray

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
# A conduit with no more points than this has no cell but those of its ends.
_FEW_POINTS = 3
# As a share of its length.
_NEAR = 0.03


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
        ends, since at a reservoir the pressure never changes. Any corners that are near an end have a last
        one, which alone is read by prolonging: on a coarse grid that finds some waves, and hides others.
        """
        found = {}
        for number, conduit in enumerate(self._conduits):
            if conduit.profile:
                rows = conduit.profile.distances
                bounds = np.linspace(rows[0], rows[-1], STRETCHES + 1)
                distances, pressures = self._pressures(number, lowest, bounds)
                inner = (distances > bounds[0]) & (distances < bounds[-1])
                own = [inner & (first <= distances) & (distances <= last) for first, last in pairwise(bounds)]
                least = [pressures.min(axis=1), *(pressures[:, each].min(axis=1) for each in own)]
                from_an_end = np.minimum(distances, conduit.length - distances)
                if (
                    near := np.isin(distances, rows)
                    & (from_an_end > STILL)
                    & (from_an_end < _NEAR * conduit.length)
                ).any():
                    least.append((pressures - self._beyond(number, lowest, distances))[:, near].min(axis=1))
                found[conduit.key] = np.column_stack(least)
        return found

    @property
    def pressure_lines(self) -> dict[str, PressureLine]:
        return {each.key: self._line(n) for n, each in enumerate(self._conduits) if each.profile}

    @property
    def unresolved(self) -> dict[str, float]:
        """How much of the least pressure along each profile rests on prolonging."""
        found = {}
        for number, conduit in enumerate(self._conduits):
            if conduit.profile:
                distances, pressures = self._pressures(number, self.marks.lowest)
                prolonged = pressures - self._beyond(number, self.marks.lowest, distances)
                found[conduit.key] = float(pressures.min() - prolonged.min())
        return found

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
        start, highest, lowest = (_between(each, places) for each in self.marks[:3])
        lowest = lowest - self._beyond(number, self.marks.lowest, distances)
        times = self.marks.lowest_at[places.round().astype(int)]
        return PressureLine(distances, np.interp(distances, rows, crowns), start, highest, lowest, times)

    def _pressures(self, number: int, lowest: Array, more: ArrayLike = ()) -> tuple[Array, Array]:
        """The distances of a profile's corners, the grid's points and any `more`; and the least pressures."""
        profile, points = self._conduits[number].profile, self._grid.distances[number]
        assert profile
        # A point that is at an end but for rounding is left to that end.
        points = points[(points > profile.distances[0] + STILL) & (points < profile.distances[-1] - STILL)]
        distances = np.union1d(profile.distances, np.append(points, more))
        crowns = np.interp(distances, profile.distances, profile.crowns)
        return distances, _between(lowest, self._grid.place(number, distances)) - crowns

    def _beyond(self, number: int, lowest: Array, distances: Array) -> Array:
        """How much lower the head may have been, at a corner of the profile that lies in an end's own cell.

        A front may keep its height up to there. So the line across the next cell is prolonged to it, though
        no lower than where it leaves that cell.
        """
        profile, points = self._conduits[number].profile, self._grid.distances[number]
        assert profile
        places, first = self._grid.place(number, distances), int(self._grid.ends[number])
        if len(points) <= _FEW_POINTS:
            return np.zeros((*lowest.shape[:-1], len(places)))
        cells = places.astype(int).clip(first + 1, first + len(points) - 3)
        prolonged = np.maximum(_between(lowest, places, cells), lowest[..., cells + (places > cells)])
        is_in_an_end = (cells != places.astype(int)) & (distances > STILL) & (distances < points[-1] - STILL)
        further = np.maximum(_between(lowest, places) - prolonged, 0.0)
        return np.where(is_in_an_end & np.isin(distances, profile.distances), further, 0.0)


def _between(heads: Array, places: Array, cells: NDArray[np.int_] | None = None) -> Array:
    """On the straight line across each place's own cell, or across other `cells`."""
    points = np.minimum(places.astype(int), heads.shape[-1] - 2) if cells is None else cells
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
