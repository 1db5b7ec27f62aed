"""The least stable of all the steady states that a study allows.

The critical section changes smoothly with the level, the losses and the flow, while the tank's own may jump
with the steady head. The states of one head make a slice through the box of those three ranges, and the
worst of a slice is at one of its corners. So it is enough to walk the edges of the box. With several
tanks, whose sections jump at different heads, that is only likely.

Several groups of turbines may each run at any load, or be stopped, and each brook may dry up. The worst is
then often inside the box, so the search goes on downhill from the edges.

A state is an array: that of the study's conditions, and then the flow of each group.
"""

import math
from dataclasses import replace
from itertools import combinations, product
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from epure.case.small_swings import Linearised
from epure.design.conditions import Conditions, brook_rise
from epure.design.operations import Scenario, Steady
from epure.design.still_tunnels import damping_flow, in_proportion, may_be_still, working_flows
from epure.motion import Array
from epure.solver.scenarios import SteadyStates

# Along a line, the tanks' sections are looked up at so many places, and the swings tried at fewer: and also
# where a section is least, or jumps by this share.
_PLACES, _STATIONS, _JUMP = 1001, 21, 0.005
# Of the full flow. With none at all, there is no power to hold.
_TRICKLE = 0.01
# So many descents are made, each until a round of lines lowers the ratio by less than this share.
_DESCENTS, _MOST_ROUNDS, _GAIN = 3, 8, 1e-3
# Ratios within this share are alike.
_ALIKE = 1e-6
# As shares of the full flow, the least and the greatest swing that is looked for; and in how many halvings.
_SWINGS, _HALVINGS = (1e-4, 1.0), 10

# From one state to another.
_Line = tuple[Array, Array]


class _Rated(NamedTuple):
    ratio: float
    state: Array


class WidestSwing(NamedTuple):
    """A steady state, whose small swings have this `growth` in a radian, up to about this `flow` each way."""

    scenario: Scenario
    flow: float
    growth: float


def least_stable(conditions: Conditions, steady: Steady) -> tuple[Scenario, float]:
    """And its ratio. Of states that are alike, that with the most flow."""
    search = _Search(conditions, steady)
    found = search.least()
    return search.scenario(found.state), found.ratio


def judged_states(conditions: Conditions, steady: Steady) -> tuple[Scenario, WidestSwing | None]:
    """That on which Thoma's criterion is judged; and another, if a still tunnel makes that less stable."""
    scenario, ratio = least_stable(conditions, steady)
    if ratio >= conditions.case.study_terms.thoma or not may_be_still(steady.case.plant):
        return scenario, None
    judged, otherwise = least_stable(conditions, replace(steady, sets_stillness_aside=True))
    return judged, _widest_swing(conditions, steady, scenario) if max(1, 1.001 * ratio) <= otherwise else None


def _widest_swing(conditions: Conditions, steady: Steady, weakest: Scenario) -> WidestSwing:
    """Of the states in which small swings grow, that in which the tunnels' losses hold them the latest.

    If there is none, it is the least stable.
    """
    search = _SwingSearch(conditions, steady)
    first = np.array([*weakest.state, *(each.values[0] for each in weakest.manoeuvres)])
    if search.swings(first[None]).growth(1.0)[0] <= 0:
        return WidestSwing(weakest, 0.0, 0.0)
    ratio, state = search.least(search.rated(first[None], _Rated(1 / _SWINGS[0], first)))
    growth = float(search.swings(state[None]).growth(1.0)[0])
    return WidestSwing(search.scenario(state), steady.starts[0] / ratio, growth)


class _Search:
    """`groups` are the places in a state of those that have turbines."""

    def __init__(self, conditions: Conditions, steady: Steady) -> None:
        self._conditions, self._operation, self._plant = conditions, steady, steady.case.plant
        (self._full, part), self._first_group = steady.starts, len(conditions.axes)
        self._trickle = _TRICKLE * self._full
        flows = [(share * max(part, self._trickle), share * self._full) for share in steady.shares]
        self._low, self._high = np.array([*(axis.ends for axis in conditions.axes), *flows]).T
        self.groups = [n for n, share in enumerate(steady.shares, self._first_group) if share]

    def least(self, *known: _Rated) -> _Rated:
        found = [self.on_edges(self.groups), *known]
        found += [self.on_edges([group]) for group in self.groups if self.groups[1:]]
        if self.groups[1:] or self._conditions.axes[2:]:
            found += map(self.downhill, sorted(found, key=lambda each: each.ratio)[:_DESCENTS])
        least = min(each.ratio for each in found)
        return next(each for each in found if each.ratio <= least * (1 + _ALIKE))

    def scenario(self, state: Array) -> Scenario:
        flows = state[self._first_group :].tolist()
        operation = replace(self._operation, shares=tuple(flow / sum(flows) for flow in flows))
        return Scenario(operation, tuple(state[: self._first_group].tolist()), sum(flows))

    def on_edges(self, running: list[int]) -> _Rated:
        """These groups keep their shares, and the others are stopped.

        Along an edge, one kind of thing changes.
        """
        is_running = np.isin(np.arange(len(self._high)), running)[self._first_group :]
        loads = [is_running * each[self._first_group :] for each in (self._high, self._low)]
        corners = [np.append(*pair) for pair in product(self._conditions.corners, loads)]
        kinds = np.array([*(axis.kind for axis in self._conditions.axes), *["flow"] * len(is_running)])
        edges = [(a, b) for a, b in combinations(corners, 2) if len({*kinds[a != b]}) == 1]
        return self._least(edges, _Rated(math.inf, corners[0]))

    def downhill(self, found: _Rated) -> _Rated:
        for _ in range(_MOST_ROUNDS):
            before = found.ratio
            for group, other in combinations(self.groups, 2):
                found = self._least(self._traded(found.state, group, other), found)
            for axis in (*range(self._first_group), *self.groups):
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
        may_stop = axis in self.groups and stopped[self._first_group :].any()
        return [(high, low), (stopped, stopped)] if may_stop else [(high, low)]

    def _least(self, lines: list[_Line], found: _Rated) -> _Rated:
        return self.rated(np.vstack([*map(self._stations, lines)]).round(9), found) if lines else found

    def swings(self, states: Array, widths: Array | None = None) -> Linearised:
        """Small ones; or as the tunnels damp swings of these `widths`, in shares of their full flows."""
        steady, areas = self._steady(states)
        flows = steady.flows
        if widths is not None or self._operation.sets_stillness_aside:
            working = working_flows(self._conditions.case, self._plant, steady)
            if widths is None:
                flows = in_proportion(flows, working, sum(steady.taken) / self._full)
            else:
                flows = {n: damping_flow(flow, widths * working[n]) for n, flow in flows.items()}
        return Linearised.of(
            self._plant, steady.heads, flows, steady.taken, areas, steady.multiples, steady.brooks
        )

    def rated(self, states: Array, found: _Rated) -> _Rated:
        """Only a state whose swings would grow at the ratio already `found` need be rated."""
        swings = self.swings(states)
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
        steady = self._conditions.steady(
            self._plant, states[:, : self._first_group], states.T[self._first_group :]
        )
        areas = []
        for tank, water, brook in zip(self._plant.tanks, steady.water, steady.brooks, strict=True):
            area, head = tank.well.water.areas_at(water), steady.heads[tank.name]
            if air := tank.air:
                pressure, slow = (
                    head + brook_rise(tank, brook) - water + air.atmosphere,
                    self._conditions.slow_air,
                )
                volume = air.volume * (slow[tank.name].pressure / pressure if tank.name in slow else 1.0)
                area = 1 / (1 / area + air.exponent * pressure / volume)
            areas.append(area + tank.riser.areas_at(head) if tank.riser else area)
        return steady, areas


class _SwingSearch(_Search):
    """Its ratio is the full flow over the swing of flow at which the growth stops."""

    def rated(self, states: Array, found: _Rated) -> _Rated:
        low, high = (np.full(len(states), each) for each in _SWINGS)
        low = np.maximum(low, (1 + _GAIN) / found.ratio)
        if not (grows := self.swings(states, low).growth(1.0) > 0).any():
            return found
        states, low, high = states[grows], low[grows], high[grows]
        for _ in range(_HALVINGS):
            grows = self.swings(states, middle := np.sqrt(low * high)).growth(1.0) > 0
            low, high = np.where(grows, middle, low), np.where(grows, high, middle)
        return _Rated(1 / high.max(), states[high.argmax()])
