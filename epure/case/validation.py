"""What makes a case impossible, or only implausible, once its parts are put together."""

from epure.case import estimates
from epure.case.model import Case
from epure.case.parts.part import Duty
from epure.errors import InputError

# Outside these, double precision can no longer tell the motion from rounding.
_PERIODS = (1e-4, 1e8)
_HIGHEST_LEVEL = 1e6
_LEAST_CHANGE = 1e-6


def refuse_impossible(case: Case) -> None:
    _refuse_out_of_range(case)
    duty = _duty(case)
    for fault in (fault for part in case.plant.parts for fault in part.faults(duty)):
        raise InputError(fault)


def doubts(case: Case) -> list[str]:
    duty = _duty(case)
    return [*case.slips, *(doubt for part in case.plant.parts for doubt in part.doubts(duty))]


def _duty(case: Case) -> Duty:
    tunnels = case.plant.tunnels
    bore = max(reach.area for tunnel in tunnels.all for reach in tunnel.reaches)
    level, flow = tunnels.steady_level(case.manoeuvre.flows[0]), case.plant.turbines.full_flow
    return Duty(level, flow, estimates.period(case), tunnels.inertia, bore)


def _refuse_out_of_range(case: Case) -> None:
    flows = case.manoeuvre.flows
    for flow in (min(flows), max(flows)):
        if not abs(level := case.plant.tunnels.steady_level(flow)) < _HIGHEST_LEVEL:
            raise InputError(
                f"the steady level at {flow:g} m³/s would be {level:.3g} m;"
                " check level, loss and manoeuvre.flow"
            )
    if 0 < case.manoeuvre.span < _LEAST_CHANGE * max(_LEAST_CHANGE, *map(abs, flows)):
        raise InputError("manoeuvre.flow changes by less than a millionth, which is too little to draw")
    for well in case.plant.wells:
        for area in (min(well.areas), max(well.areas)):
            if not _PERIODS[0] < (period := case.plant.natural_period(area)) < _PERIODS[1]:
                raise InputError(
                    f"the period would be {period:.3g} s; check gravity, the tunnel's length and area, and"
                    f" the {well.name}'s area"
                )
