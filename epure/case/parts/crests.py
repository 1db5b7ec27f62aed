"""Crests: a weir that spills out of the tank, and a riser's rim that spills into it."""

import math
from collections.abc import Iterator, Mapping
from typing import Annotated

import numpy as np
from msgspec import Struct

from epure.case.keys import Keys
from epure.case.parts.part import Duty, Value, dimensions
from epure.case.parts.wells import Well
from epure.conduits.sections import circle_diameter
from epure.wording.cautions import Caution
from epure.wording.units import LENGTH, Dimension, Level

CREST_KEYS = ("crest", "coefficient", "discharge_coefficient", "length")

# From a low m to the 3.33 of Francis' formula in feet; and a usual weir's coefficient for each metre.
_DOUBTFUL, _PER_METRE = (0.25, 4.0), 1.85
_TABLED = (0.3, 0.7), (1.4, 2.3)
USUAL_M = 0.3, 0.56


class Crest(Struct, frozen=True):
    """Q = coefficient · h^1.5. A weir's water is lost; a rim's falls into the tank, unless it is drowned.

    `name` is "weir", or "riser" for a rim; `key` is its table in the case file.
    """

    name: str
    key: str
    level: Level
    coefficient: Annotated[float, Dimension(flow=1, level=-1.5)]
    given: Annotated[Mapping[str, float], dimensions(length=LENGTH)] = {}

    def flow_at(self, level: Value) -> Value:
        """If it is not drowned."""
        head: Value = np.maximum(level - self.level, 0.0)
        flow: Value = self.coefficient * head * np.sqrt(head)
        return flow

    def faults(self, duty: Duty, well: Well) -> Iterator[str]:
        key = f"{self.key}.crest ({self.level:g} m)"
        if duty.level > self.level + 1e-9:
            yield f"the starting level, {duty.level:.6g} m, is above {key}"
        if self.level >= well.top:
            yield f"{key} must be below {well.key}.top ({well.top:g} m)"

    def doubts(self, duty: Duty, well: Well) -> Iterator[Caution]:
        if self.is_a_slot(duty.flow, well):
            yield self.as_a_slot()

    def is_a_slot(self, flow: float, well: Well) -> bool:
        """Whether its coefficient is that of a crest shorter than the water over it is deep."""
        length, head = self.coefficient / _PER_METRE, (flow / self.coefficient) ** (2 / 3)
        is_short = length < min(head, circle_diameter(well.area(self.level)) / 2)
        return is_short and "length" not in self.given and _DOUBTFUL[0] <= self.coefficient <= _DOUBTFUL[1]

    @property
    def has_a_tabled_coefficient(self) -> bool:
        """Whether it is one that handbooks give, as the dimensionless m or for each metre of crest."""
        is_round = round(self.coefficient, 3) == self.coefficient
        return is_round and any(low <= self.coefficient <= high for low, high in _TABLED)

    def as_a_slot(self) -> Caution:
        length = self.coefficient / _PER_METRE
        return Caution("crest_too_short", name=self.key, coefficient=self.coefficient, length=length)


def read_crest(name: str, keys: Keys, well: Well, gravity: float) -> Crest:
    level = keys.number("crest", "m")
    if keys.one_of("coefficient", "discharge_coefficient") == "coefficient":
        keys.forbid(["length"], "goes with discharge_coefficient; coefficient has the length in it already")
        return Crest(name, keys.path, level, keys.positive("coefficient", "m^1.5/s"))
    if name == "riser" and "length" not in keys:
        length = math.pi * circle_diameter(well.area(level))
    else:
        length = keys.positive("length", "m")
    m, root = keys.positive("discharge_coefficient", ""), math.sqrt(2 * gravity)
    if m > USUAL_M[1]:
        formula, meant = "that of a formula with ⅔", m * 2 / 3
        if m > 1:
            formula, meant = "the C of Q = C L h^1.5", m / root
        if m / root > USUAL_M[1]:
            formula, meant = "the C of Q = C L h^1.5 in feet", m / root * math.sqrt(0.3048)
        keys.refuse(
            "discharge_coefficient",
            f"is too high for the m of Q = m L √(2g) h^1.5, which is 0.3 to 0.5; if it is {formula}, write"
            f" {meant:.3g}",
        )
    return Crest(name, keys.path, level, m * length * root, {"length": length, "shape": m})
