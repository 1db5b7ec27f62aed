"""The same case in other units. A plate in feet is constructed in feet, so that its scales are round."""

from collections.abc import Mapping

from msgspec.structs import replace

from epure.case.model import Case
from epure.case.parts.reaches import Reach
from epure.case.parts.tunnels import Tunnel
from epure.case.parts.turbines import Governor
from epure.case.parts.wells import Well
from epure.case.study_terms import Margins
from epure.wording.units import LABORATORY, SI, Units, system

# A plant that stays within these, in m³/s and in metres, stands on a bench.
_BENCH_FLOW, _BENCH_LEVEL = 0.1, 10.0


def units_for(case: Case, name: str) -> Units:
    units = system(name)
    is_small = 0 < case.full_flow < _BENCH_FLOW and abs(case.starting_head) < _BENCH_LEVEL
    return LABORATORY if units is SI and is_small else units


def restated(case: Case, units: Units) -> Case:
    z, length, area, _, q = (unit.factor for unit in units)
    factors = {"length": length, "diameter": length, "perimeter": length, "area": area}
    factors |= {"at_flow": q, "flow": q}
    factors |= dict.fromkeys(("head", "tailwater", "headwater"), z)
    resistance, plant, terms = z / q**2, case.plant, case.study_terms

    def given(values: Mapping[str, float]) -> dict[str, float]:
        return {key: value * factors.get(key, 1.0) for key, value in values.items()}

    def times(value: float | None, factor: float) -> float | None:
        return value and value * factor

    def reach(old: Reach) -> Reach:
        roughness = old.roughness and old.roughness._replace(reynolds=old.roughness.reynolds / q)
        losses = old.friction * resistance, old.minor * resistance
        section = old.section._replace(area=old.area * area, perimeter=old.section.perimeter * length)
        return Reach(old.length * length, section, *losses, old.lining, given(old.given), roughness)

    def well(old: Well) -> Well:
        levels, volumes = tuple(z * each for each in old.levels), tuple(q * each for each in old.volumes)
        flares = tuple(each * area / z for each in old.flares)
        return Well(
            old.name, old.prime, levels, volumes, old.bottom * z, old.top * z, given(old.given), flares
        )

    tunnels = plant.tunnels.altered(lambda tunnel: Tunnel(tuple(map(reach, tunnel.reaches)), tunnel.key))
    wells, throttle, turbines, air = (
        tuple(well(each.water) for each in plant.wells),
        plant.throttle,
        plant.turbines,
        plant.air,
    )
    if isinstance(turbines, Governor):
        turbines = replace(turbines, weight=turbines.weight / (z * q))
    plant = replace(
        plant,
        gravity=plant.gravity * length,
        tunnels=replace(
            tunnels, branches=tuple(replace(each, level=each.level * z) for each in tunnels.branches)
        ),
        wells=wells,
        throttle=throttle
        and replace(
            throttle,
            inflow=throttle.inflow * resistance,
            outflow=throttle.outflow * resistance,
            given=tuple(map(given, throttle.given)),
        ),
        crests=tuple(
            replace(
                crest,
                well=wells[plant.wells.index(crest.well)],
                level=crest.level * z,
                coefficient=crest.coefficient * q / z**1.5,
                given=given(crest.given),
            )
            for crest in plant.crests
        ),
        turbines=replace(
            turbines,
            rated_flow=times(turbines.rated_flow, q),
            rated_head=times(turbines.rated_head, z),
            other_water=times(turbines.other_water, z),
            gross=turbines.gross * z,
            penstock=turbines.penstock * resistance,
            given=given(turbines.given),
        ),
        air=air and replace(air, level=air.level * z, volume=air.volume * q, atmosphere=air.atmosphere * z),
    )
    settings = tuple(each * (q if turbines.kind == "flow" else 1.0) for each in case.manoeuvre.values)
    terms = replace(
        terms,
        flow=times(terms.flow, q),
        part_flow=terms.part_flow * q,
        pump_flow=times(terms.pump_flow, q),
        margins=Margins(*(each * z for each in terms.margins)),
        combined=Margins(*(each * z for each in terms.combined)),
        min_head=times(terms.min_head, z),
        max_spill=times(terms.max_spill, q),
        max_head=times(terms.max_head, z),
    )
    event = replace(case.event, manoeuvre=replace(case.manoeuvre, values=settings))
    return replace(case, plant=plant, event=event, study_terms=terms, units=units).altered()
