"""The rigid-column equations.

The state is the flow in each tunnel; and for each tank, the volume gained by each of its wells (the open one
first) and the volume spilled. Volumes, unlike levels, stay smooth where a chamber begins.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from epure.case import Case, Site, estimates
from epure.case.parts.crests import Crest
from epure.case.parts.tanks import Tank
from epure.case.parts.throttle import Throttle
from epure.errors import InputError
from epure.motion import Array

# The throttle's square root and a drowned weir have infinite slopes where two levels meet. They are
# rounded off over this share of the surge: 0.1 mm for a surge of 100 m.
_ROUNDING = 1e-6
_MOST_ROUNDS, _SETTLED = 200, 1e-13


class Instant(NamedTuple):
    """The head at each tank and reservoir, the turbines' flows, and what enters each tank from below."""

    heads: dict[str, float]
    taken: list[float]
    inflows: dict[str, float]


class Storage:
    """One tank's share of the state, which starts at the index `first`."""

    def __init__(self, site: Site, first: int, surge: float) -> None:
        self.tank, self.first, self.spilled = site.tank, first, first + len(site.tank.wells)
        heads = site.tank.well_heads(site.start_head)
        self._held = [w.water.volume(w.water_level(z)) for w, z in zip(site.tank.wells, heads, strict=True)]
        self._wells, self._rounding = site.tank.wells, _ROUNDING * surge

    def level(self, well: int, gained: float) -> float:
        return self._wells[well].water.level_holding(self._held[well] + gained)

    def well_heads(self, state: Sequence[float]) -> list[float]:
        # A trial step may squeeze all the air out of a cushion.
        return [min(w.head(self.level(n, state[self.first + n])), 1e12) for n, w in enumerate(self._wells)]

    def head_under(self, well_head: float, inflow: float) -> float:
        orifice = self.tank.orifice
        return well_head + _resistance(orifice, inflow) * inflow * abs(inflow) if orifice else well_head

    def rates(self, levels: list[float], inflow: float) -> list[float]:
        tank = self.tank
        spill = free_flow(tank.weir, levels[-1]) if tank.weir else 0.0
        if not tank.riser:
            return [inflow + tank.brook - spill, spill]
        passing = between_wells(tank, levels[0], levels[1], self._rounding)
        return [inflow - passing, passing + tank.brook - spill, spill]


class RigidColumn:
    def __init__(self, case: Case) -> None:
        self.case, self._plant = case, case.plant
        plant, count = case.plant, len(case.plant.tunnels)
        self.period, self.shortest_period = estimates.period(case), estimates.shortest_period(case)
        flow, areas = case.site.flow_span or 1.0, [*map(estimates.mean_area, case.sites)]
        surges = [flow / math.sqrt(site.alpha * area) for site, area in zip(case.sites, areas, strict=True)]
        firsts = accumulate((len(tank.wells) + 1 for tank in plant.tanks), initial=count)
        self.storages = {each.tank.name: each for each in map(Storage, case.sites, firsts, surges)}
        sizes = [flow] * count
        for tank, surge, area in zip(plant.tanks, surges, areas, strict=True):
            sizes += [surge * area] * (len(tank.wells) + 1)
        self.sizes, self.start = np.array(sizes), np.zeros(len(sizes))
        for link in plant.links:
            self.start[link.number - 1] = link.sense * case.start.flows[link.number]
        # A junction stores nothing. Its head is such that its tunnels gain together no flow.
        alphas = np.diag([plant.alpha(tunnel) for tunnel in plant.tunnels])
        joints = np.array(
            [
                [(each.target == name) - (each.source == name) for each in plant.tunnels]
                for name in plant.junctions
            ]
        ).reshape(-1, count)
        self._gains = alphas - alphas @ joints.T @ np.linalg.solve(
            joints @ alphas @ joints.T, joints @ alphas
        )
        self._feeling = [n for n, turbines in enumerate(plant.turbines) if turbines.feels_head]
        orifices = {tank.name for tank in plant.tanks if tank.orifice}
        self._throttled = {n for n in self._feeling if orifices.intersection(plant.turbines[n].ends)}

    def rates(self, state: Array, settings: Sequence[float]) -> list[float]:
        values = state.tolist()
        levels = {name: storage.well_heads(values) for name, storage in self.storages.items()}
        heads, _, inflows = self._instant(values, levels, settings)
        drives = [
            heads.get(tunnel.source, 0.0) - heads.get(tunnel.target, 0.0) - tunnel.loss(flow)
            for tunnel, flow in zip(self._plant.tunnels, values, strict=False)
        ]
        rates: list[float] = (self._gains @ drives).tolist()
        for name, storage in self.storages.items():
            rates += storage.rates(levels[name], inflows[name])
        return rates

    def instant(self, state: Array, settings: Sequence[float]) -> Instant:
        values = state.tolist()
        levels = {name: storage.well_heads(values) for name, storage in self.storages.items()}
        return self._instant(values, levels, settings)

    def spare_head(self, now: Instant, settings: Sequence[float]) -> float:
        """Negative once no flow can give a power."""
        turbines = self._plant.turbines
        spare = (
            turbines[n].available(now.heads) - turbines[n].least_available(settings[n]) for n in self._feeling
        )
        return min([1.0, *spare])

    def _instant(
        self, flows: list[float], levels: dict[str, list[float]], settings: Sequence[float]
    ) -> Instant:
        """Turbines that feel the head take their turn, until none changes that of another."""
        plant, brought = self._plant, dict.fromkeys(self.storages, 0.0)
        for tunnel, flow in zip(plant.tunnels, flows, strict=False):
            _pass_on(brought, tunnel.source, tunnel.target, flow)
        taken = [0.0 if n in self._feeling else setting for n, setting in enumerate(settings)]

        def now() -> Instant:
            inflows = dict(brought)
            for turbines, flow in zip(plant.turbines, taken, strict=True):
                _pass_on(inflows, turbines.source, turbines.target, flow)
            heads = {
                name: each.head_under(levels[name][0], inflows[name]) for name, each in self.storages.items()
            }
            return Instant(plant.levels | heads, taken, inflows)

        def lack(n: int, flow: float) -> float:
            taken[n] = flow
            return (
                float(plant.turbines[n].passed(settings[n], plant.turbines[n].available(now().heads))) - flow
            )

        for _ in range(_MOST_ROUNDS):
            before = list(taken)
            for n in self._feeling:
                taken[n] = _least_root(partial(lack, n)) if n in self._throttled else lack(n, 0.0)
            if len(self._throttled) < 2 or math.dist(before, taken) <= _SETTLED * max(map(abs, taken)):
                return now()
        raise InputError("the solver finds no flows that all the turbines agree to; check their throttles")


def _least_root(lack: Callable[[float], float]) -> float:
    """Upward from no flow, so as to stop at the least that will do."""
    low = high = 0.0
    while (more := lack(high)) > 0:
        low, high = high, max(high + more, 1.002 * high)
    return high and brentq(lack, low, high, xtol=1e-14 * high)


def _pass_on(gained: dict[str, float], source: str | None, target: str | None, flow: float) -> None:
    if source in gained:
        gained[source] -= flow
    if target in gained:
        gained[target] += flow


def _resistance(throttle: Throttle, sense: float) -> float:
    return throttle.inflow if sense > 0 else throttle.outflow


def between_wells(tank: Tank, riser: float, main: float, rounding: float) -> float:
    """From the riser into the main well, at these heads."""
    assert tank.throttle
    drop = riser - main
    softened = math.hypot(drop, rounding)
    flow = drop / math.sqrt(_resistance(tank.throttle, drop) * softened)
    if rim := tank.rim:
        upper, lower = free_flow(rim, max(riser, main)), free_flow(rim, min(riser, main))
        if upper > lower:
            # Villemonte, faded to a straight line through zero.
            fading = math.copysign(abs(drop / softened) ** 0.615, drop)
            flow += upper * math.pow(1 - lower / upper, 0.385) * fading
    return flow


def free_flow(crest: Crest, level: float) -> float:
    return crest.coefficient * math.pow(max(0.0, level - crest.level), 1.5)
