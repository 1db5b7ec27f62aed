"""The throttle, between the tunnel or the riser and the tank."""

from collections.abc import Mapping
from typing import Annotated, cast

import numpy as np

from epure.case.keys import Keys
from epure.case.parts.part import Part, Value, dimensions
from epure.case.parts.wells import Well
from epure.conduits.sections import circle_area, circle_diameter
from epure.wording.cautions import Caution, term
from epure.wording.units import AREA, FLOW, LENGTH, LEVEL, Resistance

_ORIFICE = ("head", "at_flow", "area", "diameter", "discharge_coefficient", "loss_coefficient")
_GIVEN = dimensions(head=LEVEL, at_flow=FLOW, area=AREA, diameter=LENGTH)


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
    _doubt_orifice(keys, max(tank.areas))
    if keys.one_of("discharge_coefficient", "loss_coefficient") == "loss_coefficient":
        return keys.zero_or_more("loss_coefficient", "") / (2 * gravity * keys.section() ** 2)
    return 1 / (2 * gravity * (keys.positive("discharge_coefficient", "") * keys.section()) ** 2)


def _doubt_orifice(keys: Keys, tank_area: float) -> None:
    if (given := keys.number("discharge_coefficient", "") if "discharge_coefficient" in keys else 0) > 1:
        entry = "orifice_coefficient--percent" if given > 30 else "orifice_coefficient"
        keys.doubt("discharge_coefficient", entry, given=f"{given:g}", share=f"{given / 100:g}")
    if (area := keys.section()) > tank_area:
        key, bore = keys.one_of("area", "diameter"), circle_diameter(area)
        in_mm = key == "diameter" and circle_area(bore / 1000) < tank_area
        advice = Caution("term--in_mm", size=f"{bore:g}") if in_mm else term("check its unit")
        keys.doubt(key, "orifice_too_wide", bore=bore, tank=circle_diameter(tank_area), advice=advice)
