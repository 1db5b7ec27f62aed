"""Crests: a weir that spills out of the tank, and a riser's rim that spills into it."""

import math
from collections.abc import Iterator, Mapping

from epure.case.keys import Keys
from epure.case.parts.part import Duty, Part
from epure.case.parts.wells import Well
from epure.conduits.sections import circle_diameter
from epure.wording.cautions import Caution

CREST_KEYS = ("crest", "coefficient", "discharge_coefficient", "length")

# From a low m to the 3.33 of Francis' formula in feet; and a usual weir's coefficient for each metre.
_DIMENSIONLESS, _PER_METRE = (0.25, 4.0), 1.85
_HIGHEST_M = 0.56


class Crest(Part, frozen=True):
    """Q = coefficient · h^1.5, out of `well`. `name` is its table in the case file."""

    name: str
    well: Well
    level: float
    coefficient: float
    given: Mapping[str, float] = {}

    def faults(self, duty: Duty) -> Iterator[str]:
        key, well = f"{self.name}.crest ({self.level:g} m)", self.well
        if duty.level > self.level + 1e-9:
            yield f"the starting level, {duty.level:.6g} m, is above {key}"
        if self.level >= well.top:
            yield f"{key} must be below {well.name}.top ({well.top:g} m)"

    def doubts(self, duty: Duty) -> Iterator[Caution]:
        length, head = self.coefficient / _PER_METRE, (duty.flow / self.coefficient) ** (2 / 3)
        is_short = length < min(head, circle_diameter(self.well.area(self.level)) / 2)
        if (
            is_short
            and "length" not in self.given
            and _DIMENSIONLESS[0] <= self.coefficient <= _DIMENSIONLESS[1]
        ):
            yield Caution("crest_too_short", name=self.name, coefficient=self.coefficient, length=length)


class Weir(Crest, frozen=True):
    """Its water is lost."""


class Rim(Crest, frozen=True):
    """Its water falls into the tank; once it is drowned, water passes either way."""


def read_crest(kind: type[Crest], keys: Keys, well: Well, gravity: float) -> Crest:
    level = keys.number("crest", "m")
    if keys.one_of("coefficient", "discharge_coefficient") == "coefficient":
        keys.forbid(["length"], "goes with discharge_coefficient; coefficient has the length in it already")
        return kind(keys.path, well, level, keys.positive("coefficient", "m^1.5/s"))
    if kind is Rim and "length" not in keys:
        length = math.pi * circle_diameter(well.area(level))
    else:
        length = keys.positive("length", "m")
    m, root = keys.positive("discharge_coefficient", ""), math.sqrt(2 * gravity)
    if m > _HIGHEST_M:
        formula, meant = ("dimensional", m / root) if m > 1 else ("two_thirds", m * 2 / 3)
        keys.doubt("discharge_coefficient", f"weir_coefficient--{formula}", m=m, meant=f"{meant:.3g}")
    return kind(keys.path, well, level, m * length * root, {"length": length, "shape": m})
