"""The equations of a note: those that this plant needs, and Thoma's with its figures put in."""

import math
from collections.abc import Iterator

from epure.case import Plant
from epure.case.parts.air import Cushion
from epure.case.stability import Stability
from epure.design.study import Study
from epure.design.verdict import weakest_of
from epure.drawing import pens
from epure.drawing.document import Document
from epure.wording import Wording, Words, parted
from epure.wording.units import Unit

_LAWS = {"strickler": "strickler", "manning": "strickler", "darcy": "darcy", "roughness": "darcy"}


def equations(note: Document, say: Wording, study: Study) -> None:
    entries = [*dict.fromkeys(_entries(study))]
    rows = [parted(say(f"equations.{entry}"), "|") for entry in entries]
    note.make_room(45 + 9 * len(rows))
    note.heading(say("equations.title"))
    note.paragraph(say("equations.symbols", gravity=say.rounded(study.case.plant.gravity)), pens.LARGE - 1)
    note.listing((), rows, (3, 7, 8), range(len(rows)))
    for words in _stability(say, study):
        note.paragraph(words)


def _entries(study: Study) -> Iterator[str]:
    plant = study.case.plant
    yield "tunnel"
    for reach in (reach for conduit in plant.conduits for reach in conduit.reaches):
        laws = [law for key, law in _LAWS.items() if key in reach.given]
        yield from laws or ["strickler" if reach.lining else "measured"]
    for tank in plant.tanks:
        yield "tank"
        parts = {"throttle": tank.orifice, "riser": tank.riser, "weir": tank.crests, "air": tank.air}
        yield from (entry for entry, part in parts.items() if part)
    yield from sorted({each.kind for case in study.cases for each in case.built.plant.turbines} - {"flow"})
    yield "elastic"
    judged = {each.name for each in study.verdict}
    yield from (name for name in ("freeboard", "cover", "crown") if name in judged)
    if study.stability and _has_thomas_shape(plant):
        yield "svee" if plant.main_tank.air else "thoma"


def _has_thomas_shape(plant: Plant) -> bool:
    return len(plant.tanks) == len(plant.tunnels) == 1 and plant.main_tank.has_section


def _stability(say: Wording, study: Study) -> list[Words]:
    if not (case := weakest_of(study.cases)) or not (found := case.in_si_units.stability):
        return []
    return _worked_out(say, case.in_si_units.built.plant, found) or [say("equations.linearised")]


def _worked_out(say: Wording, plant: Plant, found: Stability) -> list[Words]:
    """The formula with its figures, from SI units; but only where they lead to the area that was `found`."""
    if not _has_thomas_shape(plant) or plant.turbines[1:]:
        return []
    (tunnel,), (group,), well, flow = plant.tunnels, plant.turbines, plant.main_tank.well, found.flow
    loss, penstock = tunnel.loss(flow), group.penstock * flow**2
    if min(loss, net := group.gross - loss - 3 * penstock) <= 0:
        return []
    area = tunnel.inertia * flow**2 / (2 * plant.gravity * loss * net)

    def shown(unit: Unit, **figures: float) -> dict[str, str]:
        return {name: say.rounded(value * unit.factor) for name, value in figures.items()}

    units = say.units
    figures = shown(units.level, loss=loss, gross=group.gross, penstock=penstock)
    figures |= shown(units.flow, flow=flow) | shown(units.area, area=area)
    words = [say("equations.worked", inertia=say.rounded(tunnel.inertia / units.length.factor), **figures)]
    if isinstance(well, Cushion):
        air, section = well.air, well.water.area(well.air.level)
        area *= 1 + air.exponent * well.pressure * section / air.volume
        figures = shown(units.level, pressure=well.pressure) | shown(units.volume, volume=air.volume)
        figures |= shown(units.area, section=section, area=area)
        words.append(say("equations.stiffened", exponent=air.exponent, **figures))
    return words if math.isclose(area, found.thoma_area, rel_tol=2e-3) else []
