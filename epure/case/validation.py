"""What makes a case impossible, or only implausible, once its parts are put together."""

from collections.abc import Iterator

from epure.case import estimates
from epure.case.model import Case
from epure.case.parts.part import Duty
from epure.case.parts.turbines import Governor
from epure.case.stability import stability
from epure.errors import InputError
from epure.wording.cautions import Caution

# Outside these, double precision can no longer tell the motion from rounding.
_PERIODS = (1e-4, 1e8)
_HIGHEST_LEVEL = 1e6
_LEAST_CHANGE = 1e-6
# In m/s: under a hundredth of the speed in any working tunnel.
_CRAWL = 0.006


def refuse_impossible(case: Case) -> None:
    _refuse_out_of_range(case)
    duty = _duty(case)
    for fault in (fault for part in case.plant.parts for fault in part.faults(duty)):
        raise InputError(fault)
    turbines, setting = case.plant.turbines, case.manoeuvre.values[0]
    if turbines.available(case.starting_head) <= turbines.least_available(setting) + 1e-6:
        raise InputError(f"manoeuvre.power starts at {setting / 1e6:g} MW, which no steady flow can give")


def doubts(case: Case) -> list[Caution]:
    duty = _duty(case)
    return [
        *case.slips,
        *([Caution("study_unread", fault=case.study_terms.fault)] if case.study_terms.fault else []),
        *(doubt for part in case.plant.parts for doubt in part.doubts(duty)),
        *_governing(case),
        *_instability(case),
    ]


def _governing(case: Case) -> Iterator[Caution]:
    plant, turbines = case.plant, case.plant.turbines
    if not isinstance(turbines, Governor):
        return
    power, flow = max(case.manoeuvre.values), max(case.flows.values, key=abs)
    head = turbines.available(plant.tunnels.steady_level(flow)) - turbines.penstock * flow**2
    if 0 < abs(flow) < _CRAWL * _duty(case).bore:
        yield Caution("power_in_watts", power=f"{power:g}")
    if turbines.rated_flow and (most := turbines.weight * abs(flow) * head) < 0.9999 * power:
        yield Caution("power_beyond_gate", power=power / 1e6, most=most / 1e6)
    if len(plant.wells) == 1 and estimates.throttle_loss(case) > turbines.gross / 3:
        yield Caution("throttle_against_governor")


def _instability(case: Case) -> Iterator[Caution]:
    found, author = stability(case), "Svee" if case.plant.air else "Thoma"
    if found and found.ratio < 1:
        yield Caution("unstable" if found.ratio else "unstable--always", author=author, **found._asdict())


def _duty(case: Case) -> Duty:
    tunnels = case.plant.tunnels
    bore = max(reach.area for tunnel in tunnels.all for reach in tunnel.reaches)
    return Duty(case.starting_head, case.full_flow, estimates.period(case), tunnels.inertia, bore)


def _refuse_out_of_range(case: Case) -> None:
    flows = case.flows.values
    for flow in (min(flows), max(flows)):
        if not abs(level := case.plant.tunnels.steady_level(flow)) < _HIGHEST_LEVEL:
            raise InputError(
                f"the steady level at {flow:g} m³/s would be {level:.3g} m;"
                " check level, loss and manoeuvre.flow"
            )
    if 0 < case.flows.span < _LEAST_CHANGE * max(_LEAST_CHANGE, *map(abs, flows)):
        raise InputError(
            f"manoeuvre.{case.plant.turbines.kind} changes by less than a millionth: too little to draw"
        )
    for well in case.plant.wells:
        for area in (min(well.water.areas), max(well.water.areas)):
            if not _PERIODS[0] < (period := case.plant.natural_period(area)) < _PERIODS[1]:
                raise InputError(
                    f"the period would be {period:.3g} s; check gravity, the tunnel's length and area, and"
                    f" the {well.name}'s area"
                )
