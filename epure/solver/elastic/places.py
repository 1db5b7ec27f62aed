"""Where conduits end: reservoirs, junctions and tanks.

In each step the conduits offer a place the head `supply`, less `impedance` times whatever it takes from
them. Volumes follow by the trapezium rule.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from epure.case import Site
from epure.case.parts.reaches import USUAL_WAVE_SPEED
from epure.case.parts.wells import Well
from epure.motion import STILL, Array, Status
from epure.solver.equations import between_wells, free_flow

# As shares of the greatest flow, and of the surge.
_AGREED, _ROUNDING = 1e-9, 1e-5
# In the time that a shaft takes to answer a wave: from this step down, a halving shows what is still missed.
_SEEN = 4


def agreed(law: Callable[[float], float], guess: float, size: float) -> float:
    """The flow that a law gives back, where more flow makes it give less. Flows are of about this `size`."""
    other = law(guess)
    if abs(other - guess) < _AGREED * size or (law(other) - other) * (other - guess) >= 0:
        return other
    return float(brentq(lambda flow: law(flow) - flow, guess, other, xtol=_AGREED * size))


class Place:
    """A junction, or a penstock's end; with no impedance, a reservoir. Turbines have `drawn` on it."""

    def __init__(self, head: float) -> None:
        self.head = self.supply = head
        self.impedance = self.drawn = 0.0

    @property
    def slow_head(self) -> float:
        """At the end of this step, and free of water hammer."""
        return self.head

    @property
    def throttle_loss(self) -> float:
        return 0.0

    def head_with(self, drawn: float) -> float:
        """What it would be at the end of this step."""
        return self.supply - self.impedance * drawn

    def advance(self) -> None:
        self.head = self.head_with(self.drawn)


class _Store:
    """A well, whose `head` rises by `rise` for each m³/s that it gains at either end of a step."""

    def __init__(self, well: Well, head: float, dt: float) -> None:
        self.well, self.head, self._half = well, head, dt / 2
        self.volumes, self.gain, self.rise = [well.volume(head)], 0.0, dt / 2 / well.area(head)

    def head_after(self, gain: float) -> float:
        return self.head + self.rise * (self.gain + gain)

    def advance(self, gain: float) -> None:
        self.volumes.append(self.volumes[-1] + self._half * (self.gain + gain))
        self.head, self.gain = self.well.level_holding(self.volumes[-1]), gain
        self.rise = self._half / self.well.area(self.head)

    def levels(self, within_walls: bool) -> Array:
        water = self.well.water
        levels = np.array([*map(water.level_holding, self.volumes)])
        return levels.clip(water.bottom, water.top) if within_walls else levels


class Echo(NamedTuple):
    """About the most that a shaft adds to the head as it answers a wave. Long steps miss it altogether."""

    height: float
    is_seen: bool


class Shaft:
    """The water above a well's floor: a rigid column of changing length, which takes a head to hasten.

    That head is L/(g f) · dQ/dt. At the end of this step it will be `mass` times the gain of flow, less
    `lingering`. Steps that are too long for it make it ring, unless it `is_calmed`; but that would also
    stifle the true ringing of a penstock.
    """

    def __init__(self, store: _Store, gravity: float, dt: float, is_calmed: bool) -> None:
        self._store, self._dt, self._is_calmed, water = store, dt, is_calmed, store.well.water
        self.inertia = self.mass = self.lingering = self._greatest_head = 0.0
        self._has_floor = water.bottom > -math.inf
        if self._has_floor:
            levels = [water.bottom, *(z for z in water.corners if z > water.bottom)]
            # Beyond its last corner the walls are upright.
            levels.append(levels[-1] + 1e5)
            self._volumes, self._inertias = (
                np.array([*map(water.volume, levels)]),
                water.inertias(levels) / gravity,
            )
            self._length = max(0.0, water.level_holding(store.volumes[0]) - water.bottom) / water.sine
        self.advance(0.0, math.inf)

    def advance(self, gained: float, damping: float) -> None:
        """By the trapezium rule, weighted toward the step's end as far as it takes to calm it."""
        if not self._has_floor:
            return
        head = self.mass * gained - self.lingering
        self._greatest_head = max(self._greatest_head, abs(head))
        self.inertia = float(np.interp(self._store.volumes[-1], self._volumes, self._inertias))
        weight = max(0.5, 1 - self.inertia / (damping * self._dt)) if self._is_calmed else 0.5
        self.mass, self.lingering = self.inertia / (weight * self._dt), head * (1 - weight) / weight

    def echo(self, impedance: float) -> Echo:
        """Conduits of this impedance bring back each front of the column's head.

        It is then doubled, as far as the shaft's own impedance is the greater.
        """
        if not self._greatest_head or not self.inertia:
            return Echo(0.0, is_seen=True)
        climb = self._length / USUAL_WAVE_SPEED
        height = 2 * self._greatest_head * self.inertia / (self.inertia + climb * impedance)
        return Echo(height, is_seen=self._dt <= _SEEN * self.inertia / impedance)


class TankPlace(Place):
    """The foot of a tank. Its `inflows` pass the throttle, or enter the riser."""

    def __init__(self, site: Site, dt: float, flow: float, surge: float) -> None:
        super().__init__(site.start_head)
        self.tank, self._dt, self._flow, self._rounding = site.tank, dt, flow, _ROUNDING * surge
        heads = site.tank.well_heads(site.start_head)
        self.stores = [_Store(well, head, dt) for well, head in zip(site.tank.wells, heads, strict=True)]
        self._open, self._main = self.stores[0], self.stores[-1]
        self.inflows, self.spilled = [-site.tank.brook], 0.0
        self._spill, self._passing = 0.0, -site.tank.brook
        orifice = site.tank.orifice
        self._resistances = (orifice.outflow, orifice.inflow) if orifice else (0.0, 0.0)
        has_penstock = any(
            lot.conduit and lot.conduit.source == site.tank.name for lot in site.plant.turbines
        )
        self.shaft = Shaft(self._open, site.plant.gravity, dt, is_calmed=not has_penstock)

    @property
    def slow_head(self) -> float:
        return self._open.head_after(self._open.gain)

    @property
    def throttle_loss(self) -> float:
        return float(self.tank.orifice.loss(self.inflows[-1])) if self.tank.orifice else 0.0

    @property
    def status(self) -> Status:
        for store in self.stores:
            if store.head < store.well.bottom - STILL:
                return "drained"
            if store.head > store.well.top + STILL:
                return "overtopped"
        return "ok"

    def head_with(self, drawn: float) -> float:
        return self.supply - self.impedance * (drawn + self._inflow(drawn, self._passing))

    def advance(self) -> None:
        tank = self.tank
        if tank.riser:
            self._passing = agreed(self._from_riser, self._passing, self._flow)
        if tank.weir:
            spill = agreed(self._over_weir, self._spill, self._flow)
            self.spilled, self._spill = self.spilled + self._dt / 2 * (self._spill + spill), spill
        if tank.riser:
            self._main.advance(self._passing + tank.brook - self._spill)
        else:
            self._passing = self._spill - tank.brook
        inflow = self._inflow(self.drawn, self._passing)
        self._open.advance(inflow - self._passing)
        damping = self.impedance + 2 * self._resistances[inflow > 0] * abs(inflow)
        self.shaft.advance(inflow - self.inflows[-1], damping)
        self.inflows.append(inflow)
        self.head = self.supply - self.impedance * (self.drawn + inflow)

    def _inflow(self, drawn: float, passing: float) -> float:
        """While so much is `passing` on out of the open well. It is the root of K·q·|q| + slope·q = drive."""
        slope = self.impedance + self._open.rise + self.shaft.mass
        held_back = (
            self._open.head_after(-passing) - self.shaft.mass * self.inflows[-1] - self.shaft.lingering
        )
        drive = self.supply - self.impedance * drawn - held_back
        return 2 * drive / (slope + math.sqrt(slope**2 + 4 * self._resistances[drive > 0] * abs(drive)))

    def _from_riser(self, passing: float) -> float:
        riser = self._open.head_after(self._inflow(self.drawn, passing) - passing)
        main = self._main.head_after(passing + self.tank.brook - self._spill)
        return between_wells(self.tank, riser, main, self._rounding)

    def _over_weir(self, spill: float) -> float:
        assert self.tank.weir
        leaving = spill - self.tank.brook
        entering = self._passing if self.tank.riser else self._inflow(self.drawn, leaving)
        return free_flow(self.tank.weir, self._main.head_after(entering - leaving))
