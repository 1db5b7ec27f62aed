"""One plant in many conditions: its steady states, and a first approximation to one step.

An array has a column for each history. A state has a row for the flow in each branch, then for the volume
in each well, and last for the volume spilled.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from epure.case import Case, Plant
from epure.case.parts.crests import Crest, Rim, Weir
from epure.case.parts.wells import Well
from epure.design.conditions import Conditions
from epure.motion import Array

_TINY = 1e-12


class Walls:
    """A well's volume curve, prolonged."""

    def __init__(self, well: Well) -> None:
        self._levels = np.array([well.levels[0], *well.corners, well.levels[-1]])
        self._volumes = np.array([*map(well.volume, self._levels.tolist())])
        self._rises = np.diff(self._levels) / np.diff(self._volumes)

    def level(self, volume: Array) -> tuple[Array, Array]:
        """And its rise for each m³."""
        row = np.searchsorted(self._volumes[1:-1], volume)
        rise = self._rises[row]
        return self._levels[row] + rise * (volume - self._volumes[row]), rise

    def volume(self, level: Array) -> Array:
        row = np.searchsorted(self._levels[1:-1], level)
        return np.asarray(self._volumes[row] + (level - self._levels[row]) / self._rises[row])


class Reading(NamedTuple):
    """What a state gives: the tank's water level; each well's head, and its rise for each m³; and so on."""

    water: Array
    heads: list[Array]
    rises: list[Array]
    head: Array
    taken: Array
    drives: Array
    branch_slopes: Array
    trunk_slope: Array | float
    throttle_slope: Array | float


@dataclass(frozen=True)
class Plants:
    """The reservoir is `raised` above that of `plant`, and each tunnel has a share of its loss.

    The air would be squeezed to nothing with the tank `full`; p Vⁿ is its `charge`.
    """

    plant: Plant
    walls: list[Walls]
    raised: Array
    shares: Array
    full: Array
    charge: Array

    @staticmethod
    def of(case: Case, conditions: Conditions, levels: Array, losses: Array) -> "Plants":
        top = conditions.levels[1]
        least, most = (conditions.tunnels(top, each) for each in conditions.losses)
        shares = [
            np.interp(losses, conditions.losses, (a.resistance / (b.resistance or 1.0), 1.0))
            for a, b in zip(least.all, most.all, strict=True)
        ]
        plant = replace(case.plant, tunnels=most)
        walls = [Walls(well.water) for well in plant.wells]
        return Plants(plant, walls, levels - top, np.array(shares), 0 * levels, 0 * levels)

    @property
    def branches(self) -> int:
        return len(self.plant.tunnels.branches)

    def steady(self, setting: Array) -> tuple[Array, Array]:
        """The flow in each branch, and the head."""
        turbines = self.plant.turbines
        flow = setting if turbines.kind == "flow" else 0 * setting
        for _ in range(0 if turbines.kind == "flow" else 30):
            flow = (flow + turbines.passed(setting, turbines.available(self._steady(flow)[1]))) / 2
        return self._steady(flow)

    def started(self, setting: Array, conditions: Conditions) -> tuple["Plants", Array]:
        """With the air that each then has; and their steady states."""
        flows, head = self.steady(setting)
        volumes, plants = [walls.volume(head) for walls in self.walls], self
        if air := self.plant.air:
            slow, cavern = conditions.slow_air, self.walls[-1]
            water = slow.water_level(head) if slow else np.full_like(head, air.level)
            volumes[-1] = cavern.volume(water)
            full = cavern.volume(np.full_like(head, air.level)) + air.volume
            charge = (head - water + air.atmosphere) * (full - volumes[-1]) ** air.exponent
            plants = Plants(self.plant, self.walls, self.raised, self.shares, full, charge)
        return plants, np.vstack([flows, *volumes, 0 * head])

    def read(self, state: Array, setting: Array) -> Reading:
        plant, flows = self.plant, state[: self.branches]
        flow, found = flows.sum(axis=0), [*map(Walls.level, self.walls, state[self.branches : -1])]
        heads, rises, water = [level for level, _ in found], [rise for _, rise in found], found[-1][0]
        if air := plant.air:
            left = np.maximum(self.full - state[-2], 1e-6 * air.volume)
            pressure = self.charge / left**air.exponent
            heads[-1] = water + pressure - air.atmosphere
            rises[-1] = rises[-1] + air.exponent * pressure / left
        head, taken, throttle_slope = self._under_tank(heads[0], flow, setting)
        junction = head
        slope: Array | float = 0.0
        for share, trunk in zip(self.shares[self.branches :], plant.tunnels.trunks, strict=True):
            junction = junction + share * trunk.loss(flow)
            slope = slope + 2 * trunk.resistance * share * abs(flow)
        resistances = np.array([[2 * branch.tunnel.resistance] for branch in plant.tunnels.branches])
        slopes = resistances * self.shares[: self.branches] * abs(flows)
        drives = self._driving(flows) - junction
        return Reading(water, heads, rises, head, taken, drives, slopes, slope, throttle_slope)

    def change(self, state: Array, reading: Reading, rate: Array, dt: Array) -> Array:
        """Whatever damps the motion is taken at the end of the step, so that no throttle or crest upsets it.

        The setting moves at this `rate`.
        """
        tunnels, gravity, turbines = self.plant.tunnels, self.plant.gravity, self.plant.turbines
        more = turbines.sense * rate * dt if turbines.kind == "flow" else 0.0
        own = np.array([[each.tunnel.inertia / gravity] for each in tunnels.branches])
        shared = sum(trunk.inertia for trunk in tunnels.trunks) / gravity + dt * (
            reading.trunk_slope + reading.throttle_slope
        )
        ease = 1 / (own + dt * reading.branch_slopes)
        free = dt * (reading.drives + reading.throttle_slope * more) * ease
        gained = free.sum(axis=0) / (1 + shared * ease.sum(axis=0))
        inflow = state[: self.branches].sum(axis=0) + gained - reading.taken - more
        return np.vstack([free - shared * gained * ease, *self._filling(reading, inflow, dt)])

    def _filling(self, reading: Reading, inflow: Array, dt: Array) -> list[Array]:
        """The volume that each well gains, and that spills."""
        weir = next((crest for crest in self.plant.crests if isinstance(crest, Weir)), None)
        spill: Array | float = 0.0
        kept: Array | float = 1.0
        if weir:
            over = np.maximum(reading.heads[-1] - weir.level, 0.0)
            spill = _free_flow(weir, over)
            kept = 1 / (1 + 1.5 * dt * reading.rises[-1] * spill / (over + _TINY))
        if len(self.walls) == 1:
            stored = dt * (inflow - spill) * kept
            return [stored, dt * inflow - stored]
        passing = self._between_wells(
            reading, inflow, spill, dt * reading.rises[0], dt * reading.rises[1] * kept
        )
        stored = dt * (passing - spill) * kept
        return [dt * (inflow - passing), stored, dt * passing - stored]

    def _between_wells(
        self, reading: Reading, inflow: Array, spill: Array | float, riser_rise: Array, tank_rise: Array
    ) -> Array:
        """The flow at which the drop between the wells, at the end of the step, agrees with the throttle."""
        riser, tank = reading.heads
        drop, rise, throttle = riser - tank, riser_rise + tank_rise, self.plant.throttle
        assert throttle
        # Over the rim passes `base`, and `gain` more for each metre of drop.
        base: Array | float = 0.0
        gain: Array | float = 0.0
        if rim := next((crest for crest in self.plant.crests if isinstance(crest, Rim)), None):
            upper, lower = (
                np.maximum(each(riser, tank) - rim.level, 0.0) for each in (np.maximum, np.minimum)
            )
            free = _free_flow(rim, upper)
            over = free * (1 - _free_flow(rim, lower) / (free + _TINY)) ** 0.385
            gain = np.where(lower > 0, 1.0, 1.5) * over / (upper - lower + _TINY)
            base = np.sign(drop) * over - gain * drop
        unchecked = drop + riser_rise * inflow + tank_rise * spill - rise * base
        resistance = np.where(unchecked > 0, throttle.inflow, throttle.outflow)
        root = np.sqrt(rise**2 + 4 * resistance * (1 + rise * gain) * abs(unchecked))
        through = 2 * unchecked / (rise + root)
        return np.asarray(through + base + gain * resistance * through * abs(through))

    def _under_tank(
        self, well_head: Array, flow: Array, setting: Array
    ) -> tuple[Array, Array, Array | float]:
        """The head, the turbines' flow, and the throttle's loss for each m³/s more."""
        turbines, throttle = self.plant.turbines, self.plant.throttle
        if not throttle or len(self.walls) == 2:
            return well_head, turbines.sense * turbines.passed(setting, turbines.available(well_head)), 0.0
        head = well_head
        for _ in range(1 if turbines.kind == "flow" else 8):
            taken = turbines.sense * turbines.passed(setting, turbines.available(head))
            inflow = flow - taken
            secant = np.where(inflow > 0, throttle.inflow, throttle.outflow) * abs(inflow)
            head = well_head + secant * inflow
        return head, taken, 2 * secant

    def _driving(self, flows: Array) -> Array:
        rows = zip(self.plant.tunnels.branches, self.shares, flows, strict=False)
        return np.array([self.raised + each.level - share * each.tunnel.loss(q) for each, share, q in rows])

    def _steady(self, turbine_flow: Array) -> tuple[Array, Array]:
        flow, tunnels = self.plant.turbines.sense * turbine_flow, self.plant.tunnels
        flows = flow[None]
        if self.branches == 2:
            first, second = (branch.tunnel for branch in tunnels.branches)
            resistance = self.shares[0] * first.resistance + self.shares[1] * second.resistance
            drop = abs(tunnels.branches[0].level - tunnels.branches[1].level)
            # With no loss, the branches share the flow as they would gain it.
            own = flow * second.inertia / (first.inertia + second.inertia)
            stride = abs(flow) + 2 * np.sqrt(drop / (resistance + _TINY))
            for _ in range(36):
                heads = self._driving(np.array([own, flow - own]))
                own, stride = own + stride * np.sign(heads[0] - heads[1]), stride / 2
            flows = np.array([own, flow - own])
        losses = zip(self.shares[self.branches :], tunnels.trunks, strict=True)
        return flows, self._driving(flows)[0] - sum(share * trunk.loss(flow) for share, trunk in losses)


def _free_flow(crest: Crest, over: Array) -> Array:
    return crest.coefficient * over * np.sqrt(over)
