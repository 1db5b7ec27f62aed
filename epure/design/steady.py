"""The least stable of all the steady states that a study allows.

The critical section changes smoothly with the level, the losses and the flow, while the tank's own may jump
with the steady head. The states of one head make a slice through the box of those three ranges, and the
worst of a slice is at one of its corners. So it is enough to walk the edges of the box. With several
tanks, whose sections jump at different heads, that is only likely.

Several lots of turbines may each run at any load, or be stopped. The worst is then often inside the box,
where tunnels have no flow and damp nothing, so the search goes on downhill from the edges.

A state is an array: the level, the multiple of the losses, and the flow of each lot.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from epure.case.small_swings import stability_ratio
from epure.case.steady import carrying
from epure.design.conditions import Conditions
from epure.design.families import Family, History
from epure.design.scout.plants import Plants
from epure.motion import Array

# Along a line, the tanks' sections are looked up at so many places, and the ratio worked out at fewer.
_PLACES, _STATIONS = 2001, 11
# With several tanks, it is also worked out on both sides of so many jumps of section, by this ratio or more.
_MOST_JUMPS, _JUMP = 6, 1.02
# Of the full flow. With none at all, there is no power to hold.
_TRICKLE = 0.01
# So many descents are made, each until a round of lines lowers the ratio by less than this share.
_DESCENTS, _MOST_ROUNDS, _GAIN = 3, 8, 1e-3
_FIRST_LOT = 2


class _Rated(NamedTuple):
    ratio: float
    state: Array


def least_stable(conditions: Conditions, steady: Family) -> History:
    """Of states that are alike, that with the most flow."""
    search = _Search(conditions, steady)
    found = [search.on_edges(search.lots)]
    if len(search.lots) > 1:
        found += [search.on_edges([lot]) for lot in search.lots]
        found += map(search.downhill, sorted(found, key=lambda each: each.ratio)[:_DESCENTS])
    level, losses, *flows = _least(found).state.tolist()
    shares = tuple(flow / sum(flows) for flow in flows)
    return History(replace(steady, shares=shares), level, losses, sum(flows))


def _least(found: list[_Rated]) -> _Rated:
    """The first of those that are alike."""
    least = min(each.ratio for each in found)
    return next(each for each in found if each.ratio <= least * (1 + 1e-6))


class _Search:
    """`lots` are the places in a state of those that have turbines."""

    def __init__(self, conditions: Conditions, steady: Family) -> None:
        self._conditions, self._case = conditions, steady.case
        full, part = steady.starts
        self._trickle = _TRICKLE * full
        flows = [(share * max(part, self._trickle), share * full) for share in steady.shares]
        self._low, self._high = np.array([conditions.levels, conditions.losses, *flows]).T
        self.lots = [n for n, share in enumerate(steady.shares, _FIRST_LOT) if share]

    def on_edges(self, running: list[int]) -> _Rated:
        """These lots keep their shares, and the others are stopped."""

        def state(level: float, losses: float, is_full: bool) -> Array:
            flows = self._high if is_full else self._low
            own = [flows[n] if n in running else 0.0 for n in range(_FIRST_LOT, len(flows))]
            return np.array([level, losses, *own])

        corners = dict.fromkeys(product(self._conditions.levels, self._conditions.losses, (True, False)))
        edges = [(a, b) for a, b in combinations(corners, 2) if np.not_equal(a, b).sum() == 1]
        return _least([self._along(state(*start), state(*end)) for start, end in edges])

    def downhill(self, found: _Rated) -> _Rated:
        for _ in range(_MOST_ROUNDS):
            before = found.ratio
            for lot, other in combinations(self.lots, 2):
                found = _least([found, *self._traded(found.state, lot, other)])
            for axis in (0, 1, *self.lots):
                found = _least([found, *self._across(found.state, axis)])
            if found.ratio >= (1 - _GAIN) * before:
                break
        return found

    def _traded(self, state: Array, lot: int, other: int) -> Iterator[_Rated]:
        """One takes what the other gives up, so that a tunnel which serves both can stay still."""
        both = state[lot] + state[other]
        most = min(self._high[lot], both - self._low[other])
        least = max(self._low[lot], both - self._high[other])
        if most > least:
            start, end = state.copy(), state.copy()
            start[[lot, other]], end[[lot, other]] = (most, both - most), (least, both - least)
            yield self._along(start, end)

    def _across(self, state: Array, axis: int) -> Iterator[_Rated]:
        """With one thing anywhere in its range; and a lot stopped too, unless it is the last."""
        high, low, stopped = (state.copy() for _ in range(3))
        high[axis], low[axis], stopped[axis] = self._high[axis], self._low[axis], 0.0
        if high[axis] > low[axis]:
            yield self._along(high, low)
        if axis in self.lots and stopped[_FIRST_LOT:].any():
            yield self._rated(stopped, self._scouted(stopped[None])[0][:, 0])

    def _along(self, start: Array, end: Array) -> _Rated:
        areas, flows = self._scouted(np.linspace(start, end, _PLACES))

        def rated(place: float) -> _Rated:
            return self._rated(start + (end - start) * place / (_PLACES - 1), areas[:, round(place)])

        places = set(np.linspace(0, _PLACES - 1, _STATIONS).tolist())
        # A tunnel whose flow passes through nothing loses all its damping just there.
        for row in (row for row in flows if np.ptp(row) > self._trickle):
            turns = np.flatnonzero(row[:-1] * row[1:] <= 0).tolist()
            places |= {n + row[n] / (row[n] - row[n + 1] or 1.0) for n in turns}
        found = {place: rated(place) for place in sorted(places)}
        stations, ratios = np.array([(place, each.ratio) for place, each in found.items()]).T
        for row in areas:
            # Between stations, the ratio goes about as this tank's section.
            likely = row * np.interp(np.arange(_PLACES), stations, ratios / row[stations.round().astype(int)])
            places |= {int(likely.argmin()), *(_beside_jumps(row) if len(areas) > 1 else ())}
        return _least([found.get(place) or rated(place) for place in sorted(places)])

    def _rated(self, state: Array, areas: Array) -> _Rated:
        state = state.round(9)
        level, losses, *flows = state.tolist()
        plant = self._conditions.applied(self._case.plant, level, losses)
        return _Rated(stability_ratio(plant, carrying(plant, flows), areas.tolist()), state)

    def _scouted(self, states: Array) -> tuple[Array, Array]:
        """What each tank's wells store for each metre of head, and the flow in each link."""
        levels, losses, settings = states[:, 0], states[:, 1], states[:, _FIRST_LOT:].T
        plants = Plants.of(self._case, self._conditions, levels, losses)
        plants, started = plants.started(settings, self._conditions)
        areas = [sum(1 / rise for rise in each.rises) for each in plants.read(started, settings).surfaces]
        return np.array(areas), started[: len(plants.plant.links)]


def _beside_jumps(areas: Array) -> list[int]:
    steps = np.abs(np.diff(np.log(areas)))
    jumps = [n for n in np.argsort(-steps)[:_MOST_JUMPS].tolist() if steps[n] > np.log(_JUMP)]
    return [n + side for n in jumps for side in (0, 1)]
