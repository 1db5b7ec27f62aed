"""The law of each part, for the rigid column and for water hammer alike."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from epure.solver.compiling import compiled
from epure.solver.parts import FLOW, OPENING, POWER, Reach, Slice, Tank, Turbines, Well

_MOST_TRIALS = 100

# A flow, and what it lacks.
Trial = tuple[float, float]


@compiled
def resistance(reach: Reach, flow: float) -> float:
    """K, in a loss of K·Q·|Q|. With a roughness, λ is Churchill's."""
    if not reach.reynolds:
        return reach.friction + reach.minor
    reynolds = abs(flow) * reach.reynolds + 1e-9
    a = (2.457 * math.log(math.pow(7 / reynolds, 0.9) + 0.27 * reach.roughness)) ** 16
    turbulent = a + (37530 / reynolds) ** 16
    darcy = 8 * math.pow((8 / reynolds) ** 12 + 1 / (turbulent * math.sqrt(turbulent)), 1 / 12)
    return reach.friction * darcy + reach.minor


@compiled
def fill(well: Well, slices: Sequence[Slice], gained: float) -> None:
    """Finds its level and its head, once it has gained this volume. Under air, p Vⁿ is constant."""
    volume = well.held + gained
    while well.slice < well.last and volume >= slices[well.slice + 1].volume:
        well.slice += 1
    while well.slice > well.first and volume < slices[well.slice].volume:
        well.slice -= 1
    foot = slices[well.slice]
    more = volume - foot.volume
    area = math.sqrt(foot.area**2 + 2 * foot.flare * more) if foot.flare else foot.area
    well.level = well.head = foot.level + 2 * more / (foot.area + area)
    well.rise = 1 / area
    if well.exponent:
        # A trial step may squeeze all the air out.
        air = max(well.full - volume, 1e-9 * (well.full - well.held))
        pressure = well.charge / math.pow(air, well.exponent)
        well.head += pressure - well.atmosphere
        well.rise += well.exponent * pressure / air


@compiled
def volume_below(well: Well, slices: Sequence[Slice], level: float) -> float:
    n = well.first
    while n < well.last and level >= slices[n + 1].level:
        n += 1
    height = level - slices[n].level
    return slices[n].volume + height * (slices[n].area + slices[n].flare * height / 2)


@compiled
def steady_rise(tank: Tank) -> float:
    """How far its main well stands above the steady head, to drive the brook out through the throttle."""
    return tank.out_of * tank.brook**2


@compiled
def settle(tank: Tank, wells: Sequence[Well], slices: Sequence[Slice], head: float, water: float) -> None:
    """Starts it under a steady head. If it has air, that is charged to hold its `water` at this level."""
    riser, main = wells[tank.open], wells[tank.main]
    riser.held = volume_below(riser, slices, head)
    main.held = volume_below(main, slices, water if main.exponent else head + steady_rise(tank))
    if main.exponent:
        main.full = volume_below(main, slices, tank.air_level) + tank.air_volume
        pressure = head + steady_rise(tank) - water + main.atmosphere
        main.charge = pressure * math.pow(main.full - main.held, main.exponent)
    fill(riser, slices, 0.0)
    fill(main, slices, 0.0)


@compiled
def over_crest(coefficient: float, crest: float, level: float) -> float:
    """Q = C h^1.5"""
    depth = level - crest
    return coefficient * depth * math.sqrt(depth) if coefficient and depth > 0 else 0.0


@compiled
def between_wells(tank: Tank, riser: float, main: float) -> float:
    """From the riser into the main well, at these heads: through the throttle, and over the rim.

    Both laws have an infinite slope where the two levels meet, which is rounded off.
    """
    drop = riser - main
    softened = math.sqrt(drop**2 + tank.rounding**2)
    flow = drop / math.sqrt((tank.into if drop > 0 else tank.out_of) * softened)
    upper = over_crest(tank.rim_coefficient, tank.rim_level, max(riser, main))
    lower = over_crest(tank.rim_coefficient, tank.rim_level, min(riser, main))
    if lower:
        # Villemonte's law of a drowned weir, faded to a straight line through zero.
        upper *= math.pow(1 - lower / upper, 0.385) * math.pow(abs(drop) / softened, 0.615)
    return flow + math.copysign(upper, drop)


@compiled
def passed(turbines: Turbines, available: float) -> float:
    """The flow that they take, with this head for them and their penstock."""
    if turbines.kind == FLOW:
        return turbines.setting
    if turbines.kind == OPENING:
        return _through_gate(turbines, turbines.setting, available)
    head = max(available, _nose(turbines), turbines.least_head, 1e-9)
    product = turbines.setting / turbines.weight
    needed = product / head
    if turbines.penstock:
        # The least root of Q (head − K Q²) = product.
        best = math.sqrt(head / 3 / turbines.penstock)
        needed = 2 * best * math.sin(math.asin(min(1.0, product / (2 * turbines.penstock * best**3))) / 3)
    return min(needed, _through_gate(turbines, 1.0, available)) if turbines.rated_flow else needed


@compiled
def has_collapsed(turbines: Turbines, available: float) -> bool:
    """Whether no flow can give their power. With a stop to their gate, they just give less."""
    is_unbounded = turbines.kind == POWER and not turbines.rated_flow and turbines.setting > 0
    return is_unbounded and available < max(_nose(turbines), turbines.least_head)


@compiled
def _through_gate(turbines: Turbines, opening: float, available: float) -> float:
    """Q = opening · flow · √(H / head), where H is what the penstock leaves."""
    wide = opening * turbines.rated_flow
    return wide * math.sqrt(max(available, 0.0) / (turbines.rated_head + turbines.penstock * wide**2))


@compiled
def _nose(turbines: Turbines) -> float:
    """The head at which the penstock takes a third, and more flow would give less power."""
    return 3 * math.pow(turbines.penstock * (turbines.setting / turbines.weight / 2) ** 2, 1 / 3)


@compiled
def root(
    lack: Callable[[float, Any], float], given: Any, first: Trial, second: Trial, closely: float
) -> float:
    """The flow at which `lack(flow, given)` is nothing, between two trials: by the Illinois rule."""
    (a, at_a), (b, at_b) = first, second
    for _ in range(_MOST_TRIALS):
        if at_a * at_b >= 0 or min(abs(b - a), abs(at_b)) <= closely:
            break
        flow = b - at_b * (b - a) / (at_b - at_a)
        at_flow = lack(flow, given)
        if at_flow * at_b < 0:
            a, at_a = b, at_b
        else:
            at_a /= 2
        b, at_b = flow, at_flow
    return b
