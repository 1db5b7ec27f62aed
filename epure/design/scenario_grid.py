"""All the scenarios of one operation, laid out as the points of a grid.

Its axes are those of the study's conditions, then the first flow, and then each instant. A point is given by
its place along each, which need not be a whole number.
"""

import math
from typing import NamedTuple

import numpy as np

from epure.case import estimates
from epure.design.conditions import LOSSES, Conditions
from epure.design.operations import Operation, Scenario
from epure.motion import Array

_LEVELS, _MOST_STARTS, _MOST_EARLY, _MOST_WAITS = 7, 14, 24, 110
# In periods: the first and the longest step between two instants, and how long the swings may matter.
_FIRST_STEP, _LONGEST_STEP, _SWINGING = 0.008, 1 / 12, 4
# Where groups turn back apart, their instants are drawn by lot, so many times.
_DRAWS = 160


class Periods(NamedTuple):
    """Chambers make the period differ from one level to another, and several tanks have several."""

    shortest: float
    longest: float


class Batch(NamedTuple):
    """Scenarios of one operation, with a row of each array for each. Extremes count `since` a time."""

    operation: Operation
    states: Array
    starts: Array
    instants: Array
    since: Array

    @property
    def ends(self) -> Array:
        """Of its manoeuvres."""
        return self.operation.ends(self.starts, self.instants)

    def scenario(self, row: int) -> Scenario:
        state, (start,), instants = (
            tuple(float(f"{value:.12g}") for value in np.atleast_1d(each[row])) for each in self[1:4]
        )
        usual = self.operation.starts[0]
        return Scenario(self.operation, state, usual if self.starts[row] == usual else start, instants)


class ScenarioGrid:
    """A second manoeuvre may wait up to the `horizon`, past the end of the first.

    `start` is the number of that axis, and `last` has the last place along each.
    """

    def __init__(
        self, conditions: Conditions, operation: Operation, periods: Periods, horizon: float
    ) -> None:
        self.conditions, self.operation, self.periods, self.horizon = conditions, operation, periods, horizon
        tanks = operation.case.plant.tanks
        stroke = float(operation.first_ends(np.array(operation.starts)).max()) / periods.shortest
        is_alike_at_all_levels = not any(
            tank.crests or any(well.corners for well in tank.wells) for tank in tanks
        )
        self._levels = 2 if is_alike_at_all_levels else _LEVELS
        self._axes = [_spread(a.ends, self._levels if a.kind == "level" else 2) for a in conditions.axes]
        self._axes.append(_spread(operation.starts, min(_MOST_STARTS, 3 + math.ceil(5 * stroke))))
        # An instant is a share of the first stroke, and then a wait.
        early = min(_MOST_EARLY, 3 + math.ceil(12 * stroke)) if operation.turns_back_early else 0
        waits = _waits(periods, horizon, max(len(tank.wells) for tank in tanks))
        self._shares = np.array([*_spread((0.0, 1.0), early + 1)[:early], *[1.0] * len(waits)])
        self._waits = np.array([*[0.0] * early, *waits])
        self.start = len(conditions.axes)
        self.last = np.array([*map(len, self._axes), *[len(self._waits)] * operation.instants]) - 1.0
        fine = {"level": estimates.level_size(operation.case) / 1000, "losses": 0.001}
        self._fineness = [fine.get(axis.kind, axis.ends[0] / 400) for axis in conditions.axes]
        self._fineness.append(max(map(abs, operation.starts)) / 400)

    @property
    def highest_row(self) -> int:
        """That of the conditions in which every reservoir is at its highest, and the brooks flow."""
        has_range = any(kind == "level" and low != high for kind, _, (low, high) in self.conditions.axes)
        return self._levels - 1 if has_range else 0

    @property
    def points(self) -> Array:
        """By the row of the conditions, the losses, the first flow and the instants."""
        # Some groups alone make many operations, which seldom govern.
        rows = self.conditions.rows(np.linspace(0, 1, self._levels).tolist(), bool(self.operation.only))
        rows *= self.last[: self.start]
        counts, count = (self.last[[LOSSES, self.start]] + 1).astype(int), self.operation.instants
        places = np.arange(len(self._waits), dtype=float)
        instants = np.tile(places[:, None] if count else np.empty((1, 0)), (len(rows), 1, 1))
        if count > 1:
            # The first swings are the widest, and are drawn the most. The climb tries other losses and flows.
            drawn = np.random.default_rng(0).uniform(size=(len(rows), _DRAWS, count)) ** 1.5 * places[-1]
            instants, counts = np.hstack([drawn, instants[:, ::3].repeat(count, axis=2)]), np.ones(2, int)
            instants = np.take_along_axis(
                instants, instants.min(axis=2, keepdims=True).argsort(axis=1), axis=1
            )
        points = np.empty((len(rows), *counts, instants.shape[1], len(self.last)))
        points[..., : self.start] = rows[:, None, None, None]
        points[..., self.start + 1 :] = instants[:, None, None]
        points[..., LOSSES], points[..., self.start] = np.indices((*counts, 1))[:2]
        return points

    def batch(self, points: Array, like: Scenario | None = None) -> Batch:
        """In round figures, which a reader can type again; or else `like` a scenario but for the instants.

        What comes before the instant would hide what the instant changes, so only the last one counts it.
        """
        values = np.column_stack([*map(_along, self._axes, points.T, self._fineness)])
        if like:
            values[:] = *like.state, like.start
        states, starts, waits = values[:, :-1], values[:, -1], points[:, self.start + 1 :]
        ends, places = self.operation.first_ends(starts)[:, None], np.arange(len(self._waits))
        instants = ends * np.interp(waits, places, self._shares) + np.interp(waits, places, self._waits)
        instants = np.maximum(instants, 1e-5 * self.periods.shortest)
        short = rounded(instants, np.minimum(instants / 100, self.periods.shortest / 200))
        instants = np.where(
            instants == ends, ends, short if self.operation.turns_back_early else np.maximum(short, ends)
        )
        is_last = (waits == places[-1]).all(axis=1)
        since = np.where(is_last, 0.0, instants.min(axis=1, initial=np.inf))
        return Batch(self.operation, states, starts, instants, since)

    def scenario(self, point: Array) -> Scenario:
        return self.batch(point[None]).scenario(0)


def periods_of(conditions: Conditions, operation: Operation) -> Periods:
    states = (state for state in conditions.corners if state[LOSSES] == conditions.losses[0])
    cases = (conditions.built(Scenario(operation, state, operation.starts[0])) for state in states)
    periods = [period for case in cases for period in case.modes.periods]
    return Periods(min(periods), max(periods))


def _spread(ends: tuple[float, float], count: int) -> Array:
    """Closest at the ends, where the worst mostly lies."""
    shares = (1 - np.cos(np.linspace(0, math.pi, count if ends[0] != ends[1] else 1))) / 2
    return np.asarray(ends[0] * (1 - shares) + ends[1] * shares)


def _waits(periods: Periods, horizon: float, wells: int) -> list[float]:
    """Close at first, when a throttle changes all quickly; and far apart once the level only creeps."""
    swinging = min(horizon, _SWINGING * periods.longest)
    longest = max(_LONGEST_STEP * periods.shortest / wells, swinging / _MOST_WAITS)
    waits = [0.0]
    while (wait := waits[-1]) < horizon:
        step = _FIRST_STEP * periods.shortest + 0.2 * wait
        waits.append(wait + (min(step, longest) if wait < swinging else step))
    return waits


def _along(axis: Array, places: Array, fineness: float) -> Array:
    values = np.interp(places, np.arange(len(axis)), axis)
    within = np.clip(rounded(values, np.array(fineness or 1.0)), axis.min(), axis.max())
    return np.where((places <= 0) | (places >= len(axis) - 1), values, within)


def rounded(values: Array, fineness: Array) -> Array:
    unit = 10.0 ** np.floor(np.log10(fineness))
    return np.asarray(np.round(values / unit) * unit)
