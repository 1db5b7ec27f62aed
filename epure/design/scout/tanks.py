"""One tank in many conditions: what its volumes give, and what a step adds to them."""

from typing import NamedTuple

import numpy as np

from epure.case.parts.air import Cushion
from epure.case.parts.tanks import Tank
from epure.case.parts.wells import Well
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


class Surfaces(NamedTuple):
    """The tank's water level; and each well's head, and its rise for each m³."""

    water: Array
    heads: list[Array]
    rises: list[Array]


class Vessel:
    """Its `rows` of a state have the volume in each well, and the next one the volume spilled.

    Its air, if any, is told by two rows: the volume at which it would be squeezed to nothing, and p Vⁿ.
    """

    def __init__(self, tank: Tank, first_row: int) -> None:
        self.tank, self.walls = tank, [Walls(well.water) for well in tank.wells]
        self.rows = slice(first_row, first_row + len(tank.wells))

    def steady(self, head: Array, slow_air: Cushion | None) -> tuple[list[Array], list[Array]]:
        """Its rows of the state, and those of its air."""
        raised, cavern = head + self.tank.steady_rise, self.walls[-1]
        risers = [walls.volume(head) for walls in self.walls[:-1]]
        if not (air := self.tank.air):
            return [*risers, cavern.volume(raised), 0 * head], [0 * head, 0 * head]
        water = slow_air.water_level(raised) if slow_air else np.full_like(head, air.level)
        full, volume = cavern.volume(np.full_like(head, air.level)) + air.volume, cavern.volume(water)
        return [*risers, volume, 0 * head], [
            full,
            (raised - water + air.atmosphere) * (full - volume) ** air.exponent,
        ]

    def surfaces(self, state: Array, own_air: Array) -> Surfaces:
        found = [*map(Walls.level, self.walls, state[self.rows])]
        heads, rises, water = [level for level, _ in found], [rise for _, rise in found], found[-1][0]
        if air := self.tank.air:
            full, charge = own_air
            left = np.maximum(full - state[self.rows.stop - 1], 1e-6 * air.volume)
            pressure = charge / left**air.exponent
            heads[-1] = water + pressure - air.atmosphere
            rises[-1] = rises[-1] + air.exponent * pressure / left
        return Surfaces(water, heads, rises)

    def under(self, surfaces: Surfaces, inflow: Array) -> tuple[Array, Array | float]:
        """The head under it, and how much that rises for each m³/s more."""
        if not (orifice := self.tank.orifice):
            return surfaces.heads[0], 0.0
        secant = np.where(inflow > 0, orifice.inflow, orifice.outflow) * abs(inflow)
        return surfaces.heads[0] + secant * inflow, 2 * secant

    def holds(self, head: Array, rest: Array, surfaces: Surfaces) -> Array:
        """About how much more than at a head of `rest`."""
        if self.tank.air:
            return np.asarray((head - rest) * sum(1 / rise for rise in surfaces.rises))
        return np.asarray(sum(walls.volume(head) - walls.volume(rest) for walls in self.walls))

    def filling(self, reading: Surfaces, inflow: Array, dt: Array) -> list[Array]:
        """The volume that each well gains, and that spills."""
        spill: Array | float = 0.0
        kept: Array | float = 1.0
        if weir := self.tank.weir:
            over = np.maximum(reading.heads[-1] - weir.level, 0.0)
            spill = weir.flow_under(over)
            kept = 1 / (1 + 1.5 * dt * reading.rises[-1] * spill / (over + _TINY))
        brook = self.tank.brook
        if len(self.walls) == 1:
            stored = dt * (inflow + brook - spill) * kept
            return [stored, dt * (inflow + brook) - stored]
        passing = self._between_wells(
            reading, inflow, spill - brook, dt * reading.rises[0], dt * reading.rises[1] * kept
        )
        stored = dt * (passing + brook - spill) * kept
        return [dt * (inflow - passing), stored, dt * (passing + brook) - stored]

    def _between_wells(
        self, reading: Surfaces, inflow: Array, spill: Array | float, riser_rise: Array, tank_rise: Array
    ) -> Array:
        """The flow at which the drop between the wells, at the end of the step, agrees with the throttle."""
        riser, tank = reading.heads
        drop, rise, throttle = riser - tank, riser_rise + tank_rise, self.tank.throttle
        assert throttle
        # Over the rim passes `base`, and `gain` more for each metre of drop.
        base: Array | float = 0.0
        gain: Array | float = 0.0
        if rim := self.tank.rim:
            upper, lower = (
                np.maximum(each(riser, tank) - rim.level, 0.0) for each in (np.maximum, np.minimum)
            )
            free = rim.flow_under(upper)
            over = free * (1 - rim.flow_under(lower) / (free + _TINY)) ** 0.385
            gain = np.where(lower > 0, 1.0, 1.5) * over / (upper - lower + _TINY)
            base = np.sign(drop) * over - gain * drop
        unchecked = drop + riser_rise * inflow + tank_rise * spill - rise * base
        resistance = np.where(unchecked > 0, throttle.inflow, throttle.outflow)
        root = np.sqrt(rise**2 + 4 * resistance * (1 + rise * gain) * abs(unchecked))
        through = 2 * unchecked / (rise + root)
        return np.asarray(through + base + gain * resistance * through * abs(through))
