"""All the scenarios of one operation, laid out as the points of a grid with four axes.

The axes are the reservoir's level, the losses, the first flow and the instant. A point is given by its
place along each, which need not be a whole number.
"""

import math
from typing import NamedTuple

import numpy as np

from epure.case import estimates
from epure.design.conditions import Conditions
from epure.design.operations import Operation, Scenario
from epure.motion import Array

LEVEL, LOSSES, START, INSTANT = range(4)

_LEVELS, _MOST_STARTS, _MOST_EARLY, _MOST_WAITS = 7, 14, 24, 110
# In periods: the first and the longest step between two instants, and how long the swings may matter.
_FIRST_STEP, _LONGEST_STEP, _SWINGING = 0.008, 1 / 12, 4


class Periods(NamedTuple):
    """Chambers make the period differ from one level to another, and several tanks have several."""

    shortest: float
    longest: float


class Batch(NamedTuple):
    """Scenarios of one operation, with an entry of each array for each. Extremes count `since` a time."""

    operation: Operation
    levels: Array
    losses: Array
    starts: Array
    instants: Array
    since: Array


class ScenarioGrid:
    """A second manoeuvre may wait up to the `horizon`, past the end of the first."""

    def __init__(
        self, conditions: Conditions, operation: Operation, periods: Periods, horizon: float
    ) -> None:
        self.operation, tanks = operation, operation.case.plant.tanks
        stroke = float(operation.first_ends(np.array(operation.starts)).max()) / periods.shortest
        is_alike_at_all_levels = not any(
            tank.crests or any(well.corners for well in tank.wells) for tank in tanks
        )
        self._levels = _spread(conditions.levels, 2 if is_alike_at_all_levels else _LEVELS)
        self._losses = _spread(conditions.losses, 2)
        self._starts = _spread(operation.starts, min(_MOST_STARTS, 3 + math.ceil(5 * stroke)))
        # An instant is a share of the first stroke, and then a wait.
        early = min(_MOST_EARLY, 3 + math.ceil(12 * stroke)) if operation.turns_back_early else 0
        waits = (
            _waits(periods, horizon, max(len(tank.wells) for tank in tanks))
            if operation.is_combined
            else [0.0]
        )
        self._shares = np.array(
            [*_spread((0.0, 1.0), early + 1)[: early * operation.is_combined], *[1.0] * len(waits)]
        )
        self._waits = np.array([*[0.0] * (len(self._shares) - len(waits)), *waits])
        self._period, self._swing = periods.shortest, estimates.level_size(operation.case)

    @property
    def shape(self) -> tuple[int, int, int, int]:
        return len(self._levels), len(self._losses), len(self._starts), len(self._waits)

    @property
    def points(self) -> Array:
        """A row for each point."""
        return np.indices(self.shape, dtype=float).reshape(4, -1).T

    def batch(self, points: Array, like: Scenario | None = None) -> Batch:
        """In round figures, which a reader can type again; or else `like` a scenario but for the instant.

        What comes before the instant would hide what the instant changes, so only the last one counts it.
        """
        levels = _along(self._levels, points[:, LEVEL], self._swing / 1000)
        losses = _along(self._losses, points[:, LOSSES], 0.001)
        starts = _along(self._starts, points[:, START], np.abs(self._starts).max() / 400)
        if like:
            levels, losses, starts = (
                np.full(len(points), each) for each in (like.reservoir, like.losses, like.start)
            )
        ends, places = self.operation.first_ends(starts), np.arange(len(self._waits))
        instants = ends * np.interp(points[:, INSTANT], places, self._shares)
        instants = np.maximum(
            instants + np.interp(points[:, INSTANT], places, self._waits), 1e-5 * self._period
        )
        rounded = _rounded(instants, np.minimum(instants / 100, self._period / 200))
        instants = np.where(
            instants == ends, ends, rounded if self.operation.turns_back_early else np.maximum(rounded, ends)
        )
        return Batch(
            self.operation,
            levels,
            losses,
            starts,
            instants,
            np.where(points[:, INSTANT] == places[-1], 0.0, instants),
        )

    def scenario(self, point: Array) -> Scenario:
        level, losses, start, instant, _ = (float(f"{each[0]:.12g}") for each in self.batch(point[None])[1:])
        start = self.operation.starts[0] if point[START] == 0 else start
        return Scenario(self.operation, level, losses, start, instant if self.operation.is_combined else None)


def periods_of(conditions: Conditions, operation: Operation) -> Periods:
    scenarios = (
        Scenario(operation, level, conditions.losses[0], operation.starts[0]) for level in conditions.levels
    )
    periods = [period for each in scenarios for period in conditions.built(each).modes.periods]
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
    within = np.clip(_rounded(values, np.array(fineness or 1.0)), axis.min(), axis.max())
    return np.where((places <= 0) | (places >= len(axis) - 1), values, within)


def _rounded(values: Array, fineness: Array) -> Array:
    unit = 10.0 ** np.floor(np.log10(fineness))
    return np.asarray(np.round(values / unit) * unit)
