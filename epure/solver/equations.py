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
        flows = self._steady_flows(case.flows.values[0])
        self.start = np.array([*flows, *[0.0] * len(wells), 0.0])
        start_level = self._driving_heads(flows)[0] - sum(t.loss(sum(flows)) for t in self._tunnels.trunks)
        self._held = [well.water.volume(well.water_level(start_level)) for well in wells]
        area = estimates.mean_area(case)
        self.period = case.plant.natural_period(area)
        flow = case.flows.span or 1.0
        surge = flow / math.sqrt(case.plant.alpha * area)
        self.sizes = np.array([flow] * self.branches + [surge * area] * (len(wells) + 1))
        self._rounding = _ROUNDING * surge

    def level(self, well: int, gained: float) -> float:
        return self._plant.wells[well].water.level_holding(self._held[well] + gained)

    def well_heads(self, state: Array) -> list[float]:
        gains = state[self.branches : -1].tolist()
        # A trial step may squeeze all the air out of a cushion.
        return [min(well.head(self.level(n, gains[n])), 1e12) for n, well in enumerate(self._plant.wells)]

    def under_tank(self, well_head: float, flow: float, setting: float) -> tuple[float, float]:
        """The head under the tank and the turbine flow, from the head in the first well."""
        turbines = self._plant.turbines

        def head(taken: float) -> float:
            inflow = 0.0 if self.has_two_wells else flow - turbines.sense * taken
            return well_head + self._resistance(inflow) * inflow * abs(inflow)

        def lack(taken: float) -> float:
            return float(turbines.passed(setting, turbines.available(head(taken)))) - taken

        taken = low = 0.0
        if turbines.kind == "flow" or self.has_two_wells or not self._plant.throttle:
            taken = lack(0.0)
        elif lack(0.0) > 0:
            # Upward from no flow, so as to stop at the least that will do.
            while (more := lack(taken)) > 0:
                low, taken = taken, max(taken + more, 1.002 * taken)
            taken = brentq(lack, low, taken, xtol=1e-14 * taken)
        return head(taken), turbines.sense * taken

    def spare_head(self, state: Array, setting: float) -> float:
        """Negative once no flow can give the power."""
        head, _ = self.under_tank(self.well_heads(state)[0], float(state[: self.branches].sum()), setting)
        return min(1.0, self._plant.turbines.available(head) - self._plant.turbines.least_available(setting))

    def rates(self, state: Array, setting: float) -> list[float]:
        flows = state[: self.branches].tolist()
        levels = self.well_heads(state)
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


def _free_flow(crest: Crest, level: float) -> float:
    return crest.coefficient * math.pow(max(0.0, level - crest.level), 1.5)
