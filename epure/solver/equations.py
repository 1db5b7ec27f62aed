"""The rigid-column equations.

The state is the flow in each branch, the volume gained by each well (the open one first), and the
volume spilled. Volumes, unlike levels, stay smooth where a chamber begins.
"""

import math
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from epure.case import Case, estimates
from epure.case.parts.crests import Crest, Rim, Weir
from epure.case.parts.throttle import Throttle
from epure.case.parts.wells import Well
from epure.motion import Array

# The throttle's square root and a drowned weir have infinite slopes where two levels meet. They are
# rounded off over this share of the surge: 0.1 mm for a surge of 100 m.
_ROUNDING = 1e-6


class RigidColumn:
    def __init__(self, case: Case) -> None:
        self.case, self._plant, self._tunnels = case, case.plant, case.plant.tunnels
        self.branches, wells = len(self._tunnels.branches), case.plant.wells
        self.has_two_wells, self._throttle = len(wells) == 2, case.plant.throttle or Throttle(0.0, 0.0)
        self._weirs, self._rims = ([c for c in case.plant.crests if isinstance(c, k)] for k in (Weir, Rim))
        flows = self._steady_flows(case.manoeuvre.flows[0])
        self.start = np.array([*flows, *[0.0] * len(wells), 0.0])
        start_level = self._driving_heads(flows)[0] - sum(t.loss(sum(flows)) for t in self._tunnels.trunks)
        self._tables = [_volume_table(well, start_level) for well in wells]
        area = estimates.mean_area(case)
        self.period = case.plant.natural_period(area)
        flow = case.manoeuvre.span or 1.0
        surge = flow / math.sqrt(case.plant.alpha * area)
        self.sizes = np.array([flow] * self.branches + [surge * area] * (len(wells) + 1))
        self._rounding = _ROUNDING * surge

    def level(self, well: int, gained: Array) -> Array:
        return np.asarray(np.interp(gained, *self._tables[well]))

    def under_tank(self, level: float, flow: float, setting: float) -> tuple[float, float]:
        """The head under the tank and the turbine flow, from the level in the first well."""
        head = self._plant.wells[0].head(level)
        turbine_flow = self._plant.turbines.flow(setting, head)
        inflow = flow - turbine_flow
        return head + (
            0.0 if self.has_two_wells else self._resistance(inflow) * inflow * abs(inflow)
        ), turbine_flow

    def rates(self, state: Array, setting: float) -> list[float]:
        flows = state[: self.branches].tolist()
        levels = [float(self.level(n, gained)) for n, gained in enumerate(state[self.branches : -1])]
        head, turbine_flow = self.under_tank(levels[0], sum(flows), setting)
        # Into the first well, from each well to the next, and out of the last.
        passing = [sum(flows) - turbine_flow, *map(self._between_wells, levels, levels[1:])]
        passing.append(sum(_free_flow(weir, levels[-1]) for weir in self._weirs))
        return [*self._accelerations(flows, head), *(a - b for a, b in pairwise(passing)), passing[-1]]

    def _accelerations(self, flows: list[float], head_under_tank: float) -> list[float]:
        gravity, heads = self._plant.gravity, self._driving_heads(flows)
        rates = [gravity / branch.tunnel.inertia for branch in self._tunnels.branches]
        junction = head_under_tank
        for trunk in self._tunnels.trunks:
            # The head at which the branches gain together what the trunk gains.
            trunk_rate = gravity / trunk.inertia
            weighted = sum(rate * head for rate, head in zip(rates, heads, strict=True))
            junction = (weighted + trunk_rate * (junction + trunk.loss(sum(flows)))) / (
                sum(rates) + trunk_rate
            )
        return [rate * (head - junction) for rate, head in zip(rates, heads, strict=True)]

    def _between_wells(self, riser: float, tank: float) -> float:
        drop = riser - tank
        softened = math.hypot(drop, self._rounding)
        flow = drop / math.sqrt(self._resistance(drop) * softened)
        for rim in self._rims:
            upper, lower = _free_flow(rim, max(riser, tank)), _free_flow(rim, min(riser, tank))
            if upper > lower:
                # Villemonte, faded to a straight line through zero.
                fading = math.copysign(abs(drop / softened) ** 0.615, drop)
                flow += upper * math.pow(1 - lower / upper, 0.385) * fading
        return flow

    def _resistance(self, sense: float) -> float:
        return self._throttle.inflow if sense > 0 else self._throttle.outflow

    def _driving_heads(self, flows: list[float]) -> list[float]:
        return [b.level - b.tunnel.loss(q) for b, q in zip(self._tunnels.branches, flows, strict=True)]

    def _steady_flows(self, total: float) -> list[float]:
        if self.branches == 1:
            return [total]
        first, second = (branch.tunnel for branch in self._tunnels.branches)
        if not first.resistance and not second.resistance:
            own = total * second.inertia / (first.inertia + second.inertia)
            return [own, total - own]

        def imbalance(own: float) -> float:
            heads = self._driving_heads([own, total - own])
            return heads[0] - heads[1]

        bound = abs(total) + 1.0
        while imbalance(-bound) < 0 or imbalance(bound) > 0:
            bound *= 2
        own = brentq(imbalance, -bound, bound, xtol=1e-15 * bound, maxiter=500)
        return [own, total - own]


def _volume_table(well: Well, start_level: float) -> tuple[Array, Array]:
    levels = np.unique([start_level - 1e7, *well.levels, start_level, start_level + 1e7])
    return np.array([well.volume(level) - well.volume(start_level) for level in levels]), levels


def _free_flow(crest: Crest, level: float) -> float:
    return crest.coefficient * math.pow(max(0.0, level - crest.level), 1.5)
