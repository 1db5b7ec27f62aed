"""The least stable of all the steady states that a study allows.

The critical section changes smoothly with the level, the losses and the flow, while the tank's own may jump
with the steady head. The states of one head make a slice through the box of those three ranges, and the
worst of a slice is at one of its corners. So it is enough to walk the edges of the box. With several
tanks, whose sections jump at different heads, that is only likely.

Several groups of turbines may each run at any load, or be stopped. The worst is then often inside the box,
where tunnels have no flow and damp nothing, so the search goes on downhill from the edges.

A state is an array: the level, the multiple of the losses, and the flow of each group.
"""

import math
from dataclasses import replace
from itertools import combinations, product
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from epure.case.small_swings import Linearised
from epure.design.conditions import Conditions, SteadyStates
from epure.design.operations import Operation, Scenario
from epure.motion import Array

# Along a line, the tanks' sections are looked up at so many places, and the swings tried at fewer: and also
# where a section is least, or jumps by this share.
_PLACES, _STATIONS, _JUMP = 1001, 21, 0.005
# Of the full flow. With none at all, there is no power to hold.
_TRICKLE = 0.01
# So many descents are made, each until a round of lines lowers the ratio by less than this share.
_DESCENTS, _MOST_ROUNDS, _GAIN = 3, 8, 1e-3
# Ratios within this share are alike.
_ALIKE = 1e-6
_FIRST_GROUP = 2

# From one state to another.
_Line = tuple[Array, Array]


class _Rated(NamedTuple):
    ratio: float
    state: Array


def least_stable(conditions: Conditions, steady: Operation) -> Scenario:
    """Of states that are alike, that with the most flow."""
    search = _Search(conditions, steady)
    found = [search.on_edges(search.groups)]
    if len(search.groups) > 1:
        found += [search.on_edges([group]) for group in search.groups]
        found += map(search.downhill, sorted(found, key=lambda each: each.ratio)[:_DESCENTS])
    least = min(each.ratio for each in found)
    level, losses, *flows = next(each for each in found if each.ratio <= least * (1 + _ALIKE)).state.tolist()
    shares = tuple(flow / sum(flows) for flow in flows)
    return Scenario(replace(steady, shares=shares), level, losses, sum(flows))


class _Search:
    """`groups` are the places in a state of those that have turbines."""

    def __init__(self, conditions: Conditions, steady: Operation) -> None:
        self._conditions, self._plant = conditions, steady.case.plant
        full, part = steady.starts
        self._trickle = _TRICKLE * full
        flows = [(share * max(part, self._trickle), share * full) for share in steady.shares]
        self._low, self._high = np.array([conditions.levels, conditions.losses, *flows]).T
        self.groups = [n for n, share in enumerate(steady.shares, _FIRST_GROUP) if share]

    def on_edges(self, running: list[int]) -> _Rated:
        """These groups keep their shares, and the others are stopped."""

        def state(level: float, losses: float, is_full: bool) -> Array:
            flows = self._high if is_full else self._low
            own = [flows[n] if n in running else 0.0 for n in range(_FIRST_GROUP, len(flows))]
            return np.array([level, losses, *own])

        corners = dict.fromkeys(product(self._conditions.levels, self._conditions.losses, (True, False)))
        edges = [(state(*a), state(*b)) for a, b in combinations(corners, 2) if np.not_equal(a, b).sum() == 1]
        return self._least(edges, _Rated(math.inf, edges[0][0]))

    def downhill(self, found: _Rated) -> _Rated:
        for _ in range(_MOST_ROUNDS):
            before = found.ratio
            for group, other in combinations(self.groups, 2):
                found = self._least(self._traded(found.state, group, other), found)
            for axis in (0, 1, *self.groups):
                found = self._least(self._across(found.state, axis), found)
            if found.ratio >= (1 - _GAIN) * before:
                break
        return found

    def _traded(self, state: Array, group: int, other: int) -> list[_Line]:
        """One takes what the other gives up, so that a tunnel which serves both can stay still."""
        both = state[group] + state[other]
        most = min(self._high[group], both - self._low[other])
        least = max(self._low[group], both - self._high[other])
        start, end = state.copy(), state.copy()
        start[[group, other]], end[[group, other]] = (most, both - most), (least, both - least)
        return [(start, end)] if most > least else []

    def _across(self, state: Array, axis: int) -> list[_Line]:
        """With one thing anywhere in its range; and a group stopped too, unless it is the last."""
        high, low, stopped = (state.copy() for _ in range(3))
        high[axis], low[axis], stopped[axis] = self._high[axis], self._low[axis], 0.0
        may_stop = axis in self.groups and stopped[_FIRST_GROUP:].any()
        return [(high, low), (stopped, stopped)] if may_stop else [(high, low)]

    def _least(self, lines: list[_Line], found: _Rated) -> _Rated:
        """Only a state whose swings would grow at the ratio already `found` need be rated."""
        if not lines:
            return found
        states = np.vstack([*map(self._stations, lines)]).round(9)
        (heads, flows, multiples, _), areas = self._steady(states)
        swings = Linearised.of(self._plant, heads, flows, [*states.T[_FIRST_GROUP:]], areas, multiples)
        left, n = np.arange(len(states)), 0 if found.ratio == math.inf else None
        while True:
            if n is not None and (ratio := swings.only([n]).ratio()) < (1 - _ALIKE) * found.ratio:
                found = _Rated(ratio, states[n])
            growth = swings.only(left := left[left != n]).growth((1 - _ALIKE) * found.ratio or 1.0)
            if not (found.ratio and (growth > 0).any()):
                return found
            left, n = left[growth > 0], int(left[growth.argmax()])

    def _stations(self, line: _Line) -> Array:
        steady, areas = self._steady(np.linspace(*line, _PLACES))
        places: list[ArrayLike] = [np.linspace(0, _PLACES - 1, _STATIONS)]
        for steps in np.diff(np.log(areas)):
            jumps = np.flatnonzero(np.abs(steps) > _JUMP)
            places += [jumps, jumps + 1, np.flatnonzero((steps[:-1] < 0) & (steps[1:] >= 0)) + 1]
        # A tunnel whose flow passes through nothing loses all its damping just there.
        for flow in (each for each in steady.flows.values() if np.ptp(each) > self._trickle):
            n = np.flatnonzero((flow[:-1] * flow[1:] <= 0) & (flow[:-1] != flow[1:]))
            places.append(n + flow[n] / (flow[n] - flow[n + 1]))
        return np.asarray(line[0] + np.outer(np.unique(np.hstack(places)) / (_PLACES - 1), line[1] - line[0]))

    def _steady(self, states: Array) -> tuple[SteadyStates, list[Array]]:
        """With what each tank's wells store for each metre of head."""
        steady = self._conditions.steady(self._plant, states[:, 0], states[:, 1], states.T[_FIRST_GROUP:])
        areas = []
        for tank, water in zip(self._plant.tanks, steady.water, strict=True):
            area, head = tank.well.water.areas_at(water), steady.heads[tank.name]
            if air := tank.air:
                pressure, slow = head + tank.steady_rise - water + air.atmosphere, self._conditions.slow_air
                volume = air.volume * (slow[tank.name].pressure / pressure if tank.name in slow else 1.0)
                area = 1 / (1 / area + air.exponent * pressure / volume)
            areas.append(area + tank.riser.areas_at(head) if tank.riser else area)
        return steady, areas
