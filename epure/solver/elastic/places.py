"""Where conduits end: reservoirs, junctions and tanks.

In each step the conduits offer a node the head `supply`, less `impedance` times whatever it takes from
them. Volumes follow by the trapezium rule.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from epure.solver.compiling import compiled
from epure.solver.elastic.shafts import Rung, Shaft, hasten
from epure.solver.laws import between_wells, fill, over_crest, root, settle
from epure.solver.parts import Parts, Place

# As a share of the greatest flow.
_AGREED = 1e-9


@dataclass
class Node:
    """A place, or a penstock's end. Only a reservoir's head `is_fixed`. Turbines have `drawn` on it."""

    is_fixed: bool

    head: float = 0.0
    supply: float = 0.0
    impedance: float = 0.0
    drawn: float = 0.0


@dataclass
class Store:
    """A well's real `bottom` and `top`, what it has `gained` since the start, and its `gain` in m³/s."""

    bottom: float
    top: float

    gained: float = 0.0
    gain: float = 0.0


@dataclass
class Foot:
    """A tank's `inflow` enters its open well, and so much is `passing` on out of that."""

    inflow: float = 0.0
    passing: float = 0.0
    spill: float = 0.0
    spilled: float = 0.0


class Places(NamedTuple):
    """The nodes are the places of the `parts`, tanks first, and then the penstocks' ends."""

    parts: Parts
    nodes: Sequence[Node]
    stores: Sequence[Store]
    feet: Sequence[Foot]
    shafts: Sequence[Shaft]
    rungs: Sequence[Rung]
    dt: float
    flow: float


@compiled
def agreed(lack: Callable[[float, Any], float], given: Any, guess: float, size: float) -> float:
    """The flow that a law gives back, where more flow makes it give less. Flows are of about this `size`."""
    more = lack(guess, given)
    if abs(more) < _AGREED * size:
        return guess + more
    return root(lack, given, (guess, more), (guess + more, lack(guess + more, given)), _AGREED * size)


@compiled
def start_tank(places: Places, n: int, water: float, brook: float) -> None:
    """Under the steady head of its node. If it has air, its `water` stands at this level."""
    parts, tank, foot, shaft = places.parts, places.parts.tanks[n], places.feet[n], places.shafts[n]
    tank.brook, foot.inflow, foot.passing, foot.spill, foot.spilled = brook, -brook, -brook, 0.0, 0.0
    for well in range(tank.open, tank.main + 1):
        places.stores[well].gained = places.stores[well].gain = 0.0
    settle(tank, parts.wells, parts.slices, places.nodes[n].head, water)
    shaft.mass = shaft.lingering = shaft.greatest_head = 0.0
    hasten(shaft, places.rungs, parts.wells[tank.open].held, 0.0, math.inf, places.dt)


@compiled
def head_with(places: Places, n: int, more: float) -> float:
    """What a node's would be at the end of this step, were so much more drawn on it."""
    node = places.nodes[n]
    drawn = node.drawn + more
    if n < len(places.feet):
        drawn += _inflow(places, n, drawn, places.feet[n].passing)
    return node.supply - node.impedance * drawn


@compiled
def slow_head(places: Places, n: int) -> float:
    """At the end of this step, and free of water hammer."""
    if n >= len(places.feet):
        return places.nodes[n].head
    well = places.parts.tanks[n].open
    return _head_after(places, well, places.stores[well].gain)


@compiled
def throttle_loss(places: Places, n: int) -> float:
    inflow = places.feet[n].inflow if n < len(places.feet) else 0.0
    return _resistance(places.parts.places[n], inflow) * inflow * abs(inflow)


@compiled
def advance_nodes(places: Places) -> None:
    for n in range(len(places.nodes)):
        node = places.nodes[n]
        inflow = _advance_tank(places, n) if n < len(places.feet) else 0.0
        node.head = node.supply - node.impedance * (node.drawn + inflow)


@compiled
def _advance_tank(places: Places, n: int) -> float:
    """Returns its inflow."""
    tank, node, foot = places.parts.tanks[n], places.nodes[n], places.feet[n]
    if tank.open != tank.main:
        foot.passing = agreed(_lack_from_riser, (places, n), foot.passing, places.flow)
    if tank.weir_coefficient:
        spill = agreed(_lack_over_weir, (places, n), foot.spill, places.flow)
        foot.spilled += places.dt / 2 * (foot.spill + spill)
        foot.spill = spill
    if tank.open != tank.main:
        _store(places, tank.main, foot.passing + tank.brook - foot.spill)
    else:
        foot.passing = foot.spill - tank.brook
    inflow = _inflow(places, n, node.drawn, foot.passing)
    _store(places, tank.open, inflow - foot.passing)
    volume = places.parts.wells[tank.open].held + places.stores[tank.open].gained
    damping = node.impedance + 2 * _resistance(places.parts.places[n], inflow) * abs(inflow)
    hasten(places.shafts[n], places.rungs, volume, inflow - foot.inflow, damping, places.dt)
    foot.inflow = inflow
    return inflow


@compiled
def _store(places: Places, well: int, gain: float) -> None:
    store = places.stores[well]
    store.gained += places.dt / 2 * (store.gain + gain)
    store.gain = gain
    fill(places.parts.wells[well], places.parts.slices, store.gained)


@compiled
def _head_after(places: Places, well: int, gain: float) -> float:
    """In a well, were this its gain at the end of the step."""
    now = places.parts.wells[well]
    return now.head + now.rise * places.dt / 2 * (places.stores[well].gain + gain)


@compiled
def _resistance(throttle: Place, sense: float) -> float:
    return throttle.into if sense > 0 else throttle.out_of


@compiled
def _inflow(places: Places, n: int, drawn: float, passing: float) -> float:
    """While so much is `passing` on out of the open well. It is the root of K·q·|q| + slope·q = drive."""
    well, node, shaft = places.parts.tanks[n].open, places.nodes[n], places.shafts[n]
    slope = node.impedance + places.parts.wells[well].rise * places.dt / 2 + shaft.mass
    held_back = _head_after(places, well, -passing) - shaft.mass * places.feet[n].inflow - shaft.lingering
    drive = node.supply - node.impedance * drawn - held_back
    resistance = _resistance(places.parts.places[n], drive)
    return 2 * drive / (slope + math.sqrt(slope**2 + 4 * resistance * abs(drive)))


@compiled
def _lack_from_riser(passing: float, given: tuple[Places, int]) -> float:
    places, n = given
    tank = places.parts.tanks[n]
    riser = _head_after(places, tank.open, _inflow(places, n, places.nodes[n].drawn, passing) - passing)
    main = _head_after(places, tank.main, passing + tank.brook - places.feet[n].spill)
    return between_wells(tank, riser, main) - passing


@compiled
def _lack_over_weir(spill: float, given: tuple[Places, int]) -> float:
    places, n = given
    tank, entering = places.parts.tanks[n], places.feet[n].passing
    if tank.open == tank.main:
        entering = _inflow(places, n, places.nodes[n].drawn, spill - tank.brook)
    main = _head_after(places, tank.main, entering + tank.brook - spill)
    return over_crest(tank.weir_coefficient, tank.weir_level, main) - spill
