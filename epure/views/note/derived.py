"""What follows from the data by a line of arithmetic, so that a reviewer can check the sizes at a glance."""

import math
from collections.abc import Iterator, Sequence

from epure.case import Case
from epure.case.parts.tunnels import Tunnel
from epure.case.small_swings import Modes
from epure.case.steady import carrying
from epure.design.conditions import Conditions
from epure.design.envelope import TankStudy
from epure.design.shares import pump_flow, pump_shares, turbine_flow, turbine_shares
from epure.design.study import Study
from epure.drawing.document import Document
from epure.views.note.data import Row, grouped, height_of
from epure.views.note.words import decimals, part_name
from epure.wording import Wording, Words


def derived(note: Document, say: Wording, study: Study) -> None:
    case, plant = study.case, study.typed.plant
    groups = [(part_name(say, case, each.key), [*_conduit(say, study, each)]) for each in plant.conduits]
    groups += [(part_name(say, case, name), [*_tank(say, study, tank)]) for name, tank in study.tanks.items()]
    groups.append((say("data.whole"), [*_whole(say, study)]))
    note.make_room(height_of(groups) + 8)
    note.heading(say("note.derived"))
    note.paragraph(say("note.derived_key"))
    grouped(note, say, study, groups)


def _full_flows(case: Case) -> list[float]:
    if flow := turbine_flow(case):
        return [flow * share for share in turbine_shares(case)]
    return [-pump_flow(case) * share for share in pump_shares(case)]


def _span(say: Wording, unit: str, values: Sequence[float], places: int | None = None) -> Words:
    low, high = (
        say.rounded(each) if places is None else say.number(each, places)
        for each in (min(values), max(values))
    )
    return say(f"data.in_{unit}", value=low if low == high else say("data.span", low=low, high=high))


def _conduit(say: Wording, study: Study, conduit: Tunnel) -> Iterator[Row]:
    """In SI units until it is written."""
    typed, units, conditions = study.typed, study.case.units, Conditions(study.typed)
    lots, flows, losses = _full_flows(typed), list[float](), list[float]()
    for state in conditions.corners:
        plant = conditions.applied(typed.plant, state)
        steady = carrying(plant, lots)
        carried = [(link.tunnel, steady.flows[link.number]) for link in plant.links]
        carried += [
            (lot.conduit, flow) for lot, flow in zip(plant.turbines, lots, strict=True) if lot.conduit
        ]
        own, flow = next((each, abs(flow)) for each, flow in carried if each.key == conduit.key)
        flows, losses = [*flows, flow], [*losses, own.loss(flow)]
    speeds = [flow / reach.area * units.length.factor for flow in flows for reach in conduit.reaches]
    if len(typed.plant.tunnels) > 1:
        yield say("data.flow"), _span(say, "flow", [each * units.flow.factor for each in flows])
    yield say("data.velocity"), _span(say, "speed", speeds, 2)
    yield (
        say("data.loss"),
        _span(say, "level", [each * units.level.factor for each in losses], decimals(study)),
    )
    water = sum(reach.length * reach.area for reach in conduit.reaches)
    yield say("data.water"), _span(say, "volume", [water * units.volume.factor])


def _tank(say: Wording, study: Study, own: TankStudy) -> Iterator[Row]:
    typed, tank, conditions = study.typed, own.tank, Conditions(study.typed)
    heads = [
        carrying(conditions.applied(typed.plant, corner), _full_flows(typed)).heads[tank.name]
        for corner in conditions.corners
    ]
    steady = _span(say, "level", [each * study.case.units.level.factor for each in heads], decimals(study))
    yield say("data.steady_head" if tank.air else "data.steady_level"), steady
    well = tank.well.water
    if math.isfinite(well.top - well.bottom):
        yield (
            say("data.built_without_riser" if tank.riser else "data.built"),
            _span(say, "volume", [well.volume_between(well.bottom, well.top)]),
        )
    yield (
        say("data.swept"),
        _span(say, "volume", [well.volume_between(own.envelope["min"], own.envelope["max"])]),
    )


def _whole(say: Wording, study: Study) -> Iterator[Row]:
    periods = [
        Modes.of(each.built.plant, [site.tank.area(site.start_head) for site in each.built.sites]).periods
        for each in study.cases
    ]
    for mode, own in enumerate(zip(*periods, strict=True), 1):
        name = say("data.period_number", number=mode) if len(study.tanks) > 1 else say("data.period")
        yield name, _span(say, "seconds", [float(f"{each:.3g}") for each in own])
    if len(study.tanks) == 1 and (found := study.stability) and found.ratio and study.main.tank.has_section:
        yield (
            say("data.thoma"),
            say("data.area_at_flow", area=say.rounded(found.thoma_area), flow=say.rounded(found.flow)),
        )
        section = _span(say, "area", [found.ratio * found.thoma_area])
        yield say("data.compared_with_riser" if study.main.tank.riser else "data.compared"), section
