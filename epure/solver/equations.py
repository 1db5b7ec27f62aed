"""The rigid-column equations.

The state is the flow in each branch, the volume gained by each well (the open one first), and the
volume spilled. Volumes, unlike levels, stay smooth where a chamber begins.
"""

import math

import numpy as np
from scipy.optimize import brentq

from epure.case import Case, Weir, estimates
from epure.motion import Array

# The throttle's square root and a drowned weir have infinite slopes where two levels meet. They are
# rounded off over this share of the surge: 0.1 mm for a surge of 100 m.
_ROUNDING = 1e-6


class RigidColumn:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.branches = len(case.branches)
        flows = self._steady_flows(case.manoeuvre.flows[0])
        self.start = np.array([*flows, *[0.0] * len(case.wells), 0.0])
        start_level = self._driving_heads(flows)[0] - self._trunk_loss(sum(flows))
        self._tables = [self._volume_table(n, start_level) for n in range(len(case.wells))]
        area = estimates.mean_area(case)
        self.period = case.natural_period(area)
        flow = case.manoeuvre.span or 1.0
        surge = flow / math.sqrt(case.alpha * area)
        self.sizes = np.array([flow] * self.branches + [surge * area] * (len(case.wells) + 1))
        self._rounding = _ROUNDING * surge

    def level(self, well: int, gained: Array) -> Array:
        return np.asarray(np.interp(gained, *self._tables[well]))

    def head(self, level: Array, inflow: Array) -> Array:
        """Under the tank, from the level in the well that is open to the tunnel."""
        if self.case.riser:
            return level
        return level + np.where(inflow > 0, self._throttle(1), -self._throttle(-1)) * inflow**2

    def rates(self, state: Array, turbine_flow: float) -> list[float]:
        case, flows = self.case, state[: self.branches].tolist()
        levels = [float(self.level(n, state[self.branches + n])) for n in range(len(case.wells))]
        inflow = sum(flows) - turbine_flow
        spill = _free_flow(case.weir, levels[-1])
        if case.riser:
            passing = self._between_wells(*levels)
            return [*self._accelerations(flows, levels[0]), inflow - passing, passing - spill, spill]
        head = levels[0] + self._throttle(inflow) * inflow * abs(inflow)
        return [*self._accelerations(flows, head), inflow - spill, spill]

    def _accelerations(self, flows: list[float], head_under_tank: float) -> list[float]:
        case, heads = self.case, self._driving_heads(flows)
        rates = [case.gravity / branch.tunnel.inertia for branch in case.branches]
        junction = head_under_tank
        if case.trunk:
            # The head at which the branches gain together what the trunk gains.
            trunk_rate = case.gravity / case.trunk.inertia
            weighted = sum(rate * head for rate, head in zip(rates, heads, strict=True))
            trunk_head = head_under_tank + self._trunk_loss(sum(flows))
            junction = (weighted + trunk_rate * trunk_head) / (sum(rates) + trunk_rate)
        return [rate * (head - junction) for rate, head in zip(rates, heads, strict=True)]

    def _between_wells(self, riser: float, tank: float) -> float:
        drop = riser - tank
        softened = math.hypot(drop, self._rounding)
        flow = drop / math.sqrt(self._throttle(drop) * softened)
        upper, lower = (
            _free_flow(self.case.riser_weir, level) for level in (max(riser, tank), min(riser, tank))
        )
        if upper > lower:
            # Villemonte, faded to a straight line through zero.
            flow += (
                upper
                * math.pow(1 - lower / upper, 0.385)
                * math.copysign(abs(drop / softened) ** 0.615, drop)
            )
        return flow

    def _throttle(self, sense: float) -> float:
        throttle = self.case.throttle
        return 0.0 if throttle is None else throttle.inflow if sense > 0 else throttle.outflow

    def _driving_heads(self, flows: list[float]) -> list[float]:
        return [
            b.level - b.tunnel.resistance * q * abs(q) for b, q in zip(self.case.branches, flows, strict=True)
        ]

    def _trunk_loss(self, flow: float) -> float:
        return self.case.trunk.resistance * flow * abs(flow) if self.case.trunk else 0.0

    def _steady_flows(self, total: float) -> list[float]:
        if self.branches == 1:
            return [total]
        first, second = (branch.tunnel for branch in self.case.branches)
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

    def _volume_table(self, index: int, start_level: float) -> tuple[Array, Array]:
        well, beyond = self.case.wells[index], 1e7
        levels = np.unique([start_level - beyond, *well.levels, start_level, start_level + beyond])
        return np.array([well.volume(level) - well.volume(start_level) for level in levels]), levels


def _free_flow(weir: Weir | None, level: float) -> float:
    return weir.coefficient * math.pow(level - weir.crest, 1.5) if weir and level > weir.crest else 0.0
