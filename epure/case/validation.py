"""What makes a case impossible, or only implausible, once its parts are put together."""

import math
from itertools import pairwise

from epure.case import estimates
from epure.case.model import Case
from epure.conduits.mathys import circle_diameter
from epure.errors import InputError

_PLAUSIBLE_K = (15.0, 200.0)
_PLAUSIBLE_SECTIONS = (0.01, 1e4)
# From a low m to the 3.33 of Francis' formula in feet; and a usual weir's coefficient for each metre.
_DIMENSIONLESS, _PER_METRE = (0.25, 4.0), 1.85
_NOTICEABLE = 0.02
_LEAST_DIAMETERS = 10
_WAVE_SPEED = 1000.0
# Against a wave period 4L/a this many times shorter, elasticity lengthens the period by about 2 %.
_RIGID_RATIO = 4.5
# Outside these, double precision can no longer tell the motion from rounding.
_PERIODS = (1e-4, 1e8)
_HIGHEST_LEVEL = 1e6
_LEAST_CHANGE = 1e-6


def refuse_impossible(case: Case) -> None:
    if case.riser and not (case.throttle and case.throttle.inflow and case.throttle.outflow):
        raise InputError("riser needs a [throttle] with a loss both ways, between it and the tank")
    if len({branch.level for branch in case.branches}) > 1 and not any(
        b.tunnel.resistance for b in case.branches
    ):
        raise InputError(
            "branch.loss: with no loss in either branch, intakes at two levels have no steady state"
        )
    _refuse_out_of_range(case)
    start = estimates.steady_level(case, case.manoeuvre.flows[0])
    starting = f"the starting level, {start:.6g} m,"
    for name, well, crest_key, weir in (
        ("tank", case.tank, "weir.crest", case.weir),
        ("riser", case.riser, "riser.crest", case.riser_weir),
    ):
        if well and start < well.bottom - 1e-9:
            raise InputError(
                f"{starting} is below the floor of the {name} ({name}.bottom, {well.bottom:g} m)"
            )
        if well and start > well.top + 1e-9:
            raise InputError(f"{starting} is above {name}.top ({well.top:g} m)")
        if weir and start > weir.crest + 1e-9:
            raise InputError(f"{starting} is above {crest_key} ({weir.crest:g} m)")
        if well and weir and weir.crest >= well.top:
            raise InputError(f"{crest_key} ({weir.crest:g} m) must be below {name}.top ({well.top:g} m)")


def _refuse_out_of_range(case: Case) -> None:
    flows = case.manoeuvre.flows
    for flow in (min(flows), max(flows)):
        if not abs(level := estimates.steady_level(case, flow)) < _HIGHEST_LEVEL:
            raise InputError(
                f"the steady level at {flow:g} m³/s would be {level:.3g} m;"
                " check level, loss and manoeuvre.flow"
            )
    if 0 < case.manoeuvre.span < _LEAST_CHANGE * max(_LEAST_CHANGE, *map(abs, flows)):
        raise InputError("manoeuvre.flow changes by less than a millionth, which is too little to draw")
    for well in case.wells:
        for area in (min(well.areas), max(well.areas)):
            if not _PERIODS[0] < (period := case.natural_period(area)) < _PERIODS[1]:
                raise InputError(
                    f"the period would be {period:.3g} s; check gravity, the tunnel's length and area, and"
                    f" the {'tank' if well is case.tank else 'riser'}'s area"
                )


def doubts(case: Case) -> list[str]:
    return [*case.slips, *_tunnel_doubts(case), *_well_doubts(case)]


def _well_doubts(case: Case) -> list[str]:
    found = []
    level, flow = estimates.steady_level(case, case.manoeuvre.flows[0]), case.manoeuvre.full_flow
    bore = max(reach.area for tunnel in case.tunnels for reach in tunnel.reaches)
    for name, well, key, weir in (
        ("tank", case.tank, "weir", case.weir),
        ("riser", case.riser, "riser", case.riser_weir),
    ):
        if well is None:
            continue
        for area in dict.fromkeys((well.area(level), max(well.areas))):
            if not _PLAUSIBLE_SECTIONS[0] < area / bore < _PLAUSIBLE_SECTIONS[1]:
                found.append(
                    f"the {name}'s section, {area:.3g} m², is {area / bore:.2g} times the tunnel's; check its"
                    " unit, and that an area is not given as a diameter"
                )
        if weir and _DIMENSIONLESS[0] <= weir.coefficient <= _DIMENSIONLESS[1]:
            length, head = weir.coefficient / _PER_METRE, (flow / weir.coefficient) ** (2 / 3)
            if length < min(head, circle_diameter(well.area(weir.crest)) / 2):
                found.append(
                    f"{key}.coefficient = {weir.coefficient:g} is that of a crest only {length:.2g} m long;"
                    " it is the whole of m · length · √(2g), in m^1.5/s, and not the dimensionless m or a"
                    " value per metre"
                )
    well = case.wells[0]
    if math.isfinite(well.bottom):
        heights = [well.bottom, *(z for z in well.levels if well.bottom < z < level), level]
        inertia = sum((high - low) / well.area(low) for low, high in pairwise(heights))
        if (longer := math.sqrt(1 + inertia * case.alpha / case.gravity) - 1) > _NOTICEABLE:
            found.append(
                f"the water in the shaft, which the method leaves out, would lengthen the period by about"
                f" {100 * longer:.0f} %; to allow for it, add a reach with no loss,"
                f" {level - well.bottom:.3g} m long, of {(level - well.bottom) / inertia:.3g} m²"
            )
    return found


def _tunnel_doubts(case: Case) -> list[str]:
    found = []
    names = ["tunnel"] if len(case.branches) == 1 else ["branch[1]", "branch[2]", "tunnel"]
    for name, tunnel in zip(names, case.tunnels, strict=False):
        # With the loss given by a law, the implied k is no tell; the proportions still are.
        bore = circle_diameter(tunnel.length / tunnel.inertia)
        if tunnel.length < _LEAST_DIAMETERS * bore:
            found.append(
                f"{name}.length = {tunnel.length:g} m is only {tunnel.length / bore:.2g} times its diameter;"
                " check that it is in metres"
            )
        for n, reach in enumerate(tunnel.reaches, 1):
            if reach.friction and not _PLAUSIBLE_K[0] <= reach.strickler <= _PLAUSIBLE_K[1]:
                key = f"{name}.reach[{n}]" if len(tunnel.reaches) > 1 else name
                found.append(
                    f"{key}.length = {reach.length:g} m with this loss implies a Strickler k of"
                    f" {reach.strickler:.3g}, where real tunnels have 30 to 115; check the length, the"
                    " section and the loss (16.144 is sixteen metres, not 16 144)"
                )
    length = max(branch.tunnel.length for branch in case.branches) + (case.trunk.length if case.trunk else 0)
    period, wave_period = estimates.period(case), 4 * length / _WAVE_SPEED
    if period < _RIGID_RATIO * wave_period:
        found.append(
            f"the period, about {period:.3g} s, is short against the pressure wave's travel time"
            f" (4L/a = {wave_period:.3g} s at {_WAVE_SPEED:g} m/s): the rigid column is doubtful;"
            " check for water hammer"
        )
    return found
