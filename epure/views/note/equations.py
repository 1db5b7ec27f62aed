"""The equations of a note: those that this plant needs, and Thoma's with its figures put in."""

import math
from collections.abc import Iterator

from epure.case import Plant
from epure.design.study import Study
from epure.design.verdict import weakest_of
from epure.drawing import pens
from epure.drawing.document import Document
from epure.views.note.words import level
from epure.wording import Wording, Words, parted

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


def _stability(say: Wording, study: Study) -> Iterator[Words]:
    """The formula's figures are given only where they lead to the verdict's area."""
    if not (case := weakest_of(study.cases)) or not (found := case.stability):
        return
    site, units = case.in_si_units.built.site, study.case.units
    plant, flow = site.plant, found.flow / units.flow.factor
    tunnel, (group, *others) = plant.tunnels[0], plant.turbines
    loss, penstock = tunnel.loss(flow), group.penstock * flow**2
    net = group.gross - loss - 3 * penstock
    if _has_thomas_shape(plant) and not others and min(loss, net) > 0:
        area = tunnel.inertia * flow**2 / (2 * plant.gravity * loss * net) * units.area.factor
        figures = {
            name: level(say, study, value * units.level.factor)
            for name, value in (("loss", loss), ("gross", group.gross), ("penstock", penstock))
        }
        inertia = say.rounded(tunnel.inertia / units.length.factor)
        worked = say(
            "equations.worked",
            inertia=inertia,
            flow=say.rounded(found.flow),
            area=say.rounded(area),
            **figures,
        )
        if math.isclose(area, found.thoma_area, rel_tol=2e-3):
            yield worked
            return
        if site.tank.air and math.isfinite(found.thoma_area):
            yield worked
            yield say(
                "equations.stiffened",
                times=say.rounded(found.thoma_area / area),
                area=say.rounded(found.thoma_area),
            )
            return
    yield say("equations.linearised")
