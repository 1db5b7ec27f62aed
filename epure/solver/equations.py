"""The rigid-column equations.

    a tunnel     L/(g f) · dQ/dt = H₁ − H₂ − K Q|Q|
    a well       dV/dt = what enters it, less what leaves it
    a tank       H = the head in its open well + K q|q|, for a flow q through its throttle
    a junction   the flows of its tunnels add up to nothing

The state is the flow in each tunnel, the volume gained by each well, and the volume spilled over each weir.
Volumes, unlike levels, stay smooth where a chamber begins.
"""

import math

from epure.motion import Array
from epure.solver.compiling import compiled
from epure.solver.laws import between_wells, fill, has_collapsed, over_crest, passed, resistance, root
from epure.solver.parts import FLOW, Parts, Place, Turbines

_MOST_ROUNDS, _SETTLED = 200, 1e-13


@compiled
def find_rates(parts: Parts, gains: Array, t: float, state: Array, rates: Array) -> None:
    """Each tunnel `gains` so much flow in a second, for a metre of drive in each.

    With no junction, that is just its own g f / L.
    """
    find_heads(parts, t, state)
    places, count = parts.places, len(parts.tunnels)
    for tunnel in parts.tunnels:
        tunnel.drive = head_at(places[tunnel.source]) - head_at(places[tunnel.target])
    for reach in parts.reaches:
        tunnel, flow = parts.tunnels[reach.tunnel], state[reach.tunnel]
        tunnel.drive -= tunnel.multiple * resistance(reach, flow) * flow * abs(flow)
    for n in range(count):
        rate = 0.0
        for other in range(count):
            rate += gains[n, other] * parts.tunnels[other].drive
        rates[n] = rate

    for n in range(len(parts.tanks)):
        tank, entering = parts.tanks[n], places[n].inflow
        main = parts.wells[tank.main]
        if tank.open != tank.main:
            passing = between_wells(tank, parts.wells[tank.open].head, main.head)
            rates[count + tank.open] = entering - passing
            entering = passing
        spill = over_crest(tank.weir_coefficient, tank.weir_level, main.head)
        rates[count + tank.main] = entering + tank.brook - spill
        if tank.weir_coefficient:
            rates[tank.spilled] = spill


@compiled
def find_heads(parts: Parts, t: float, state: Array) -> None:
    """Leaves in the parts each well's level, the turbines' flows, and what enters each place."""
    places, count = parts.places, len(parts.tunnels)
    for n in range(len(parts.wells)):
        fill(parts.wells[n], parts.slices, state[count + n])
    for n in range(len(parts.tanks)):
        places[n].standing = parts.wells[parts.tanks[n].open].head
    for place in places:
        place.inflow = 0.0
    for n in range(count):
        places[parts.tunnels[n].source].inflow -= state[n]
        places[parts.tunnels[n].target].inflow += state[n]
    feeling = 0
    for turbines in parts.turbines:
        turbines.setting, turbines.flow = turbines.first + turbines.rate * (t - turbines.since), 0.0
        if turbines.kind == FLOW:
            _take(turbines.setting, turbines, places[turbines.source], places[turbines.target])
        else:
            feeling += 1
    # Those that feel the head take their turn, until none changes that of another.
    for _ in range(_MOST_ROUNDS if feeling else 0):
        is_settled = True
        for turbines in parts.turbines:
            if turbines.kind != FLOW:
                before, source, target = turbines.flow, places[turbines.source], places[turbines.target]
                _take(_least_flow(turbines, source, target), turbines, source, target)
                is_settled &= abs(turbines.flow - before) <= _SETTLED * turbines.flow
        if is_settled or feeling == 1:
            break


@compiled
def head_at(place: Place) -> float:
    return place.standing + (place.into if place.inflow > 0 else -place.out_of) * place.inflow**2


@compiled
def any_has_collapsed(parts: Parts) -> bool:
    """Once the heads are found."""
    found = False
    for turbines in parts.turbines:
        available = head_at(parts.places[turbines.source]) - head_at(parts.places[turbines.target])
        found |= has_collapsed(turbines, available)
    return found


@compiled
def _take(flow: float, turbines: Turbines, source: Place, target: Place) -> None:
    source.inflow -= flow - turbines.flow
    target.inflow += flow - turbines.flow
    turbines.flow = flow


@compiled
def _least_flow(turbines: Turbines, source: Place, target: Place) -> float:
    """Behind a throttle, their flow changes their head. This goes up from none, to the least that will do."""
    given = turbines, source, target
    low = high = 0.0, _lack(0.0, given)
    if not (source.into or source.out_of or target.into or target.out_of):
        return low[1]
    while 0 < high[1] < math.inf:
        flow = max(high[0] + high[1], 1.002 * high[0])
        low, high = high, (flow, _lack(flow, given))
    return root(_lack, given, low, high, 1e-14 * high[0])


@compiled
def _lack(flow: float, given: tuple[Turbines, Place, Place]) -> float:
    turbines, source, target = given
    _take(flow, turbines, source, target)
    return passed(turbines, head_at(source) - head_at(target)) - flow
