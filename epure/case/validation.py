"""What makes a case impossible, or only implausible, once its parts are put together."""

import math
from collections.abc import Iterator
from itertools import chain

from epure.case import estimates
from epure.case.elasticity import period_doubts
from epure.case.ends import profile_doubts, profile_faults
from epure.case.model import Case
from epure.case.parts.air import Cushion
from epure.case.parts.part import Duty
from epure.case.parts.turbines import Governor, Turbines
from epure.case.site import Site
from epure.case.slips import CRAWL, TORRENT, slips
from epure.case.stability import stability
from epure.case.steady import carrying
from epure.errors import InputError
from epure.wording.cautions import Caution

# Outside these, double precision can no longer tell the motion from rounding.
_PERIODS = (1e-4, 1e8)
_HIGHEST_LEVEL = 1e6
_LEAST_CHANGE = 1e-6
# A level that is so many times smaller than the lake's may be a rise above it. In m/s, a tunnel's top speed.
_RISES_IN_A_LEVEL, _BRISK = 3, 6.0


def refuse_impossible(case: Case, as_typed: bool = False) -> None:
    """A case `as_typed` must be a likely plant too."""
    unlikely = chain(slips(case), profile_faults(case)) if as_typed else ()
    for fault in chain(_faults(case), unlikely, _faults_of_tanks(case)):
        raise InputError(fault)


def doubts(case: Case) -> list[Caution]:
    found = [*case.slips, *profile_doubts(case)]
    if case.study_terms.fault:
        found.append(Caution("study_unread", fault=case.study_terms.fault))
    found += (doubt for tunnel in case.plant.conduits for doubt in tunnel.doubts())
    for site in case.sites:
        duty = _duty(case, site)
        found += (in_tank(site, doubt) for doubt in (*period_doubts(site), *site.tank.doubts(duty)))
    for number, turbines in enumerate(case.plant.turbines):
        site = next(site for site in case.sites if site.tank.name in turbines.ends)
        for doubt in (*turbines.doubts(_duty(case, site)), *_governing(case, site, number)):
            found.append(
                Caution("at", place=turbines.key, caution=doubt) if case.turbine_flows[1:] else doubt
            )
    return [*found, *_instability(case)]


def in_tank(site: Site, caution: Caution) -> Caution:
    """With the tank's name, where there are several."""
    return Caution("at", place=site.tank.name, caution=caution) if len(site.plant.tanks) > 1 else caution


def _faults(case: Case) -> Iterator[str]:
    plant = case.plant
    yield from _start_faults(case.site)
    yield from _out_of_range(case)
    for way in plant.ways_between_intakes:
        is_lossless = not any(link.tunnel.resistance for link in way)
        if is_lossless and plant.levels[way[0].near] != plant.levels[way[-1].far]:
            keys = " or ".join(f"{link.tunnel.key}.loss" for link in way)
            yield f"with no {keys}, intakes at two levels have no steady state"
    for turbines, manoeuvre in zip(plant.turbines, case.event.manoeuvres, strict=True):
        if turbines.gross <= 0:
            yield _uphill(case, turbines)
        setting = manoeuvre.values[0]
        least = turbines.least_available(setting)
        if turbines.feels_head and turbines.available(case.start.heads) <= least + 1e-6:
            key = turbines.setting_key
            yield f"{key} starts at {setting / 1e6:g} MW, which no steady flow can give"


def _start_faults(site: Site) -> Iterator[str]:
    if not site.off_rest:
        return
    if site.plant.second_intakes and not site.as_in_the_article:
        yield "with several intakes, [start] needs the V or the Y of two [[branch]] tables, and no brook"
    if (level := site.off_rest.level) is None:
        return
    typed, tank = f"start.level = {level:g} m", site.tank
    if isinstance(tank.well, Cushion) and tank.well.air_volume(level) <= 0:
        yield f"{typed} leaves the air no room; it is the level of the water, and not the head"
    for well, head in zip(tank.wells, site.first_heads, strict=True):
        water, reached = well.water, level if well is tank.well else head
        if reached < water.bottom:
            yield f"{typed} is below {water.key}.bottom ({water.bottom:g} m){_datum_advice(site, level)}"
        if reached > water.top:
            yield f"{typed} is above {water.key}.top ({water.top:g} m)"
    is_a_rise = abs(level) < abs(site.start_head) / _RISES_IN_A_LEVEL and not tank.air
    speed = site.departure / site.plant.widest_section
    if speed > (_BRISK if is_a_rise and tank.well.bottom == -math.inf else TORRENT):
        yield f"[start] is so far from rest that it would drive {speed:.3g} m/s{_datum_advice(site, level)}"


def _datum_advice(site: Site, level: float) -> str:
    """An old épure often counts Z from the static level."""
    if abs(level) >= abs(site.static_level) / _RISES_IN_A_LEVEL:
        return ""
    return (
        f"; a level has the reservoir's datum, so for {level:g} m from the static level, write"
        f" {site.static_level + level:g}"
    )


def _faults_of_tanks(case: Case) -> Iterator[str]:
    for site in case.sites:
        for fault in site.tank.faults(_duty(case, site)):
            yield f"{site.tank.name}: {fault}" if case.sites[1:] else fault


def _uphill(case: Case, turbines: Turbines) -> str:
    for water, side in (("tailwater", "below"), ("headwater", "above")):
        if water in turbines.given:
            return f"turbine.{water} ({turbines.given[water]:g} m) must be {side} the static level"
    return (
        f"{turbines.key}: at rest, '{turbines.source}' must stand above '{turbines.target}'. Pumps are"
        " typed as turbines are, from the higher water to the lower, and their manoeuvre has a negative flow"
    )


def _governing(case: Case, site: Site, number: int) -> Iterator[Caution]:
    turbines, flows = case.plant.turbines[number], list(case.start.turbine_flows)
    if not isinstance(turbines, Governor):
        return
    power, flow = max(case.event.manoeuvres[number].values), max(case.turbine_flows[number].values)
    flows[number] = flow
    head = turbines.available(carrying(case.plant, flows).heads) - turbines.penstock * flow**2
    if 0 < flow < CRAWL * _duty(case, site).bore:
        yield Caution("power_in_watts", power=f"{power:g}")
    if turbines.rated_flow and (most := turbines.weight * flow * head) < 0.9999 * power:
        yield Caution("power_beyond_gate", power=power / 1e6, most=most / 1e6)
    if site.tank.orifice and estimates.throttle_loss(site) > turbines.gross / 3:
        yield Caution("throttle_against_governor")


def _instability(case: Case) -> Iterator[Caution]:
    found, author = stability(case), "Svee" if case.site.tank.air else "Thoma"
    if found and found.ratio < 1:
        alone = "unstable" if case.site.tank.has_section else "unstable--vessel"
        entry = "unstable--always" if not found.ratio else "unstable--together" if case.sites[1:] else alone
        yield Caution(entry, author=author, times=1 / (found.ratio or 1.0), **found._asdict())


def _duty(case: Case, site: Site) -> Duty:
    bore = case.plant.widest_section
    period = site.natural_period(site.mean_area)
    return Duty(site.start_head, case.full_flow, period, case.plant.gravity / site.alpha, bore)


def _out_of_range(case: Case) -> Iterator[str]:
    for extreme in (min, max):
        flows = [extreme(each.values) for each in case.turbine_flows]
        heads = carrying(case.plant, flows).heads
        for level in (heads[name] for name in case.plant.tank_named if not abs(heads[name]) < _HIGHEST_LEVEL):
            yield (
                f"the steady level at {sum(flows):g} m³/s would be {level:.3g} m;"
                " check level, loss and manoeuvre.flow"
            )
    for turbines, own in zip(case.plant.turbines, case.turbine_flows, strict=True):
        if 0 < own.span < _LEAST_CHANGE * max(_LEAST_CHANGE, *map(abs, own.values)):
            yield f"{turbines.setting_key} changes by less than a millionth: too little to draw"
    for site in case.sites:
        for well in site.tank.wells:
            areas = well.water.areas if site.tank.has_section else [well.area(site.start_head)]
            size = f"the {well.key}'s area" if site.tank.has_section else "the air's volume"
            for area in (min(areas), max(areas)):
                if not _PERIODS[0] < (period := site.natural_period(area)) < _PERIODS[1]:
                    yield (
                        f"the period would be {period:.3g} s; check gravity, the tunnel's length and area,"
                        f" and {size}"
                    )
