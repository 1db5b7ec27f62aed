"""Crests: a weir that spills out of the tank, and a riser's rim that spills into it."""

from collections.abc import Iterator

from epure.case.keys import Keys
from epure.case.parts.part import Duty, Part
from epure.case.parts.wells import Well
from epure.conduits.mathys import circle_diameter

CREST_KEYS = ("crest", "coefficient")

# From a low m to the 3.33 of Francis' formula in feet; and a usual weir's coefficient for each metre.
_DIMENSIONLESS, _PER_METRE = (0.25, 4.0), 1.85


class Crest(Part, frozen=True):
    """Q = coefficient · h^1.5, out of `well`. `name` is its table in the case file."""

    name: str
    well: Well
    level: float
    coefficient: float

    def faults(self, duty: Duty) -> Iterator[str]:
        key, well = f"{self.name}.crest ({self.level:g} m)", self.well
        if duty.level > self.level + 1e-9:
            yield f"the starting level, {duty.level:.6g} m, is above {key}"
        if self.level >= well.top:
            yield f"{key} must be below {well.name}.top ({well.top:g} m)"

    def doubts(self, duty: Duty) -> Iterator[str]:
        length, head = self.coefficient / _PER_METRE, (duty.flow / self.coefficient) ** (2 / 3)
        is_short = length < min(head, circle_diameter(self.well.area(self.level)) / 2)
        if is_short and _DIMENSIONLESS[0] <= self.coefficient <= _DIMENSIONLESS[1]:
            yield (
                f"{self.name}.coefficient = {self.coefficient:g} is that of a crest only {length:.2g} m long;"
                " it is the whole of m · length · √(2g), in m^1.5/s, and not the dimensionless m or a"
                " value per metre"
            )


class Weir(Crest, frozen=True):
    """Its water is lost."""


class Rim(Crest, frozen=True):
    """Its water falls into the tank; once it is drowned, water passes either way."""


def read_crest(kind: type[Crest], keys: Keys, well: Well) -> Crest:
    return kind(keys.path, well, keys.number("crest", "m"), keys.positive("coefficient", "m^1.5/s"))
