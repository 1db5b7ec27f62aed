"""The water above a well's floor: a rigid column of changing length, which takes a head to hasten."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from epure.case import Case, Site
from epure.case.parts.reaches import USUAL_WAVE_SPEED
from epure.solver.compiling import compiled, table

# In the time that a shaft takes to answer a wave: from this step down, a halving shows what is still missed.
_SEEN = 4


@dataclass
class Rung:
    """A shaft's L/(g f), when it holds a volume."""

    volume: float
    inertia: float


@dataclass
class Shaft:
    """Its rungs go from the `first` to the `last`; with no floor, it has none.

    Its head is L/(g f) · dQ/dt. At the end of this step that will be `mass` times the gain of flow, less
    `lingering`. Steps that are too long for it make it ring, unless it `is_calmed`; but that would also
    stifle the true ringing of a penstock.
    """

    first: int
    last: int
    is_calmed: bool

    rung: int
    inertia: float = 0.0
    mass: float = 0.0
    lingering: float = 0.0
    greatest_head: float = 0.0


class Echo(NamedTuple):
    """About the most that a shaft adds to the head as it answers a wave. Long steps miss it altogether."""

    height: float
    is_seen: bool


def shafts_of(case: Case) -> tuple[Sequence[Shaft], Sequence[Rung], dict[str, float]]:
    """With each tank's L/(g f) at the start."""
    shafts, rungs, inertias = [], list[Rung](), {}
    for site in case.sites:
        first, water, name = len(rungs), site.tank.wells[0].water, site.tank.name
        if site.tank.has_shaft:
            levels = [water.bottom, *(z for z in water.corners if z > water.bottom)]
            # Beyond its last corner the walls are upright.
            levels.append(levels[-1] + 1e5)
            own = water.inertias(levels) / case.plant.gravity
            rungs += map(Rung, map(water.volume, levels), own)
            inertias[name] = float(np.interp(_level_at_start(site), levels, own))
        has_penstock = any(each.conduit and each.conduit.source == name for each in case.plant.turbines)
        shafts.append(Shaft(first, len(rungs) - 1, is_calmed=not has_penstock, rung=first))
    return table(Shaft, shafts), table(Rung, rungs), inertias


@compiled
def hasten(
    shaft: Shaft, rungs: Sequence[Rung], volume: float, gained: float, damping: float, dt: float
) -> None:
    """By the trapezium rule, weighted toward the step's end as far as it takes to calm it."""
    if shaft.last < shaft.first:
        return
    head = shaft.mass * gained - shaft.lingering
    shaft.greatest_head = max(shaft.greatest_head, abs(head))
    while shaft.rung < shaft.last - 1 and volume > rungs[shaft.rung + 1].volume:
        shaft.rung += 1
    while shaft.rung > shaft.first and volume < rungs[shaft.rung].volume:
        shaft.rung -= 1
    low, high = rungs[shaft.rung], rungs[shaft.rung + 1]
    share = max(volume - low.volume, 0.0) / (high.volume - low.volume)
    shaft.inertia = low.inertia + share * (high.inertia - low.inertia)
    weight = max(0.5, 1 - shaft.inertia / (damping * dt)) if shaft.is_calmed else 0.5
    shaft.mass, shaft.lingering = shaft.inertia / (weight * dt), head * (1 - weight) / weight


def echo(site: Site, greatest_head: float, inertia: float, impedance: float, dt: float) -> Echo:
    """Conduits of this impedance bring back each front of the column's head.

    It is then doubled, as far as the shaft's own impedance is the greater.
    """
    if not greatest_head or not inertia:
        return Echo(0.0, is_seen=True)
    water = site.tank.wells[0].water
    climb = max(0.0, _level_at_start(site) - water.bottom) / water.sine / USUAL_WAVE_SPEED
    height = 2 * greatest_head * inertia / (inertia + climb * impedance)
    return Echo(float(height), is_seen=dt <= _SEEN * inertia / impedance)


def _level_at_start(site: Site) -> float:
    return float(site.tank.wells[0].water_level(site.tank.well_heads(site.start_head)[0]))
