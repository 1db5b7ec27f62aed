"""The throttle, between the tunnel or the riser and the tank."""

import math
from collections.abc import Mapping
from typing import Annotated, cast

import numpy as np

from epure.case.keys import Keys
from epure.case.parts.part import Part, Value, dimensions
from epure.case.parts.wells import Well
from epure.conduits.sections import circle_diameter
from epure.wording.units import AREA, FLOW, LENGTH, LEVEL, Resistance

_ORIFICE = ("head", "at_flow", "area", "diameter", "discharge_coefficient", "loss_coefficient")
_GIVEN = dimensions(head=LEVEL, at_flow=FLOW, area=AREA, diameter=LENGTH)
# In widths of its tank. A loss may well be told on the tunnel's section, under a narrower shaft.
WIDEST_ORIFICE = 5


class Throttle(Part, frozen=True):
    """The resistances into and out of the tank: K, in a loss of K·Q²."""

    inflow: Resistance
    outflow: Resistance
    given: tuple[Annotated[Mapping[str, float], _GIVEN], ...] = ()
    key: str = "throttle"

    def loss(self, inflow: Value) -> Value:
        return cast(Value, np.where(inflow > 0, self.inflow, -self.outflow) * inflow**2)


def read_throttle(top: Keys, gravity: float, tank: Well) -> Throttle | None:
    if "throttle" not in top:
        return None
    senses = ("inflow", "outflow")
    keys = top.table("throttle", _ORIFICE + senses)
    if any(sense in keys for sense in senses):
        keys.forbid(_ORIFICE, "cannot stand beside inflow and outflow; give it in each")
        tables = [keys.table(sense, _ORIFICE) for sense in senses]
    else:
        tables = [keys]
    losses = [_orifice(table, gravity, tank) for table in tables]
    throttle = Throttle(losses[0], losses[-1], tuple(table.numbers for table in tables), keys.path)
    return throttle if throttle.inflow or throttle.outflow else None


def _orifice(keys: Keys, gravity: float, tank: Well) -> float:
    if keys.one_of("head", "area", "diameter") == "head":
        keys.forbid(
            ["discharge_coefficient", "loss_coefficient"], "goes with area or diameter, not with head"
        )
        return keys.resistance()
    keys.forbid(["at_flow"], "goes with head, not with area or diameter")
    _check_orifice(keys, max(tank.areas) if tank.has_section else math.inf)
    if keys.one_of("discharge_coefficient", "loss_coefficient") == "loss_coefficient":
        return keys.zero_or_more("loss_coefficient", "") / (2 * gravity * keys.section() ** 2)
    return 1 / (2 * gravity * (keys.positive("discharge_coefficient", "") * keys.section()) ** 2)


def _check_orifice(keys: Keys, tank_area: float) -> None:
    if (given := keys.number("discharge_coefficient", "", 0.0)) > 1:
        advice = f"if it is in %, write {given / 100:g}; " if given > 30 else ""
        keys.refuse(
            "discharge_coefficient",
            f"is above 1, which no orifice has; {advice}if it is the K of K v²/2g, write loss_coefficient ="
            f" {given:g}",
        )
    if (area := keys.section()) > tank_area:
        key, bore = keys.one_of("area", "diameter"), circle_diameter(area)
        if bore > WIDEST_ORIFICE * circle_diameter(tank_area):
            advice = f'if it is in millimetres, write "{bore:g} mm"' if key == "diameter" else "give its unit"
            keys.refuse(key, f"makes an orifice far wider than its tank; {advice}")
        keys.doubt(key, "orifice_too_wide", bore=bore, tank=circle_diameter(tank_area))
