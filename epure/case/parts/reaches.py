"""A reach of tunnel, and its friction by whichever law is given."""

from collections.abc import Mapping
from typing import Annotated, NamedTuple

import numpy as np
from msgspec import Struct

from epure.case.keys import Keys
from epure.case.parts.part import Value, dimensions
from epure.conduits.mathys import K_UNIT, N_UNIT, Lining, lining_named, resistance
from epure.conduits.sections import LONG_PERIMETER, Section, section_of
from epure.errors import InputError
from epure.wording.cautions import Caution
from epure.wording.units import AREA, FLOW, LENGTH, LEVEL, Dimension, Length, Resistance

_SIZES = {"area": "m^2", "diameter": "m", "perimeter": "m"}
REACH_KEYS = ("length", *_SIZES, "shape", "loss")
USUAL_WAVE_SPEED = 1000.0
_GIVEN = dimensions(length=LENGTH, diameter=LENGTH, perimeter=LENGTH, area=AREA, head=LEVEL, at_flow=FLOW)
_FRICTION = ("head", "strickler", "manning", "darcy", "lining", "roughness")
_WATER_VISCOSITY = 1e-6
_USUAL_REYNOLDS = 1e6
# Of the diameter: where Moody's chart ends.
_ROUGHEST = 0.05
# In m/s: from a soft plastic pipe to water between rigid walls.
_WAVE_SPEEDS = (100.0, 1550.0)


def darcy(reynolds: Value, roughness: float) -> Value:
    """λ from laminar to fully rough flow, for a roughness that is a share of the diameter.

    Churchill, "Friction-factor equation spans all fluid-flow regimes", Chemical Engineering, 1977.

    >>> darcy(np.array([100, 1e5]), 1e-4).round(4).tolist()
    [0.64, 0.0185]
    """
    a = (2.457 * np.log((7 / reynolds) ** 0.9 + 0.27 * roughness)) ** 16
    factor: Value = 8 * ((8 / reynolds) ** 12 + (a + (37530 / reynolds) ** 16) ** -1.5) ** (1 / 12)
    return factor


class Roughness(NamedTuple):
    """As a share of the hydraulic diameter, 4R; with the Reynolds number of 1 m³/s."""

    relative: float
    reynolds: Annotated[float, Dimension(flow=-1)]

    def ratio(self, flow: Value) -> Value:
        """Of λ at this flow to λ at the usual Reynolds number."""
        return darcy(abs(flow) * self.reynolds + 1e-9, self.relative) / darcy(_USUAL_REYNOLDS, self.relative)


class Reach(Struct, frozen=True):
    """With a `roughness`, `friction` holds at the usual Reynolds number only."""

    length: Length
    section: Section
    friction: Resistance
    minor: Resistance = 0.0
    lining: Lining | None = None
    given: Annotated[Mapping[str, float], _GIVEN] = {}
    roughness: Roughness | None = None
    typed_wave_speed: Length | None = None

    @property
    def wave_speed(self) -> float:
        return self.typed_wave_speed or USUAL_WAVE_SPEED

    @property
    def area(self) -> float:
        return self.section.area

    @property
    def viscosity(self) -> float | None:
        """The water's, if its friction depends on that. The reach must be in SI units."""
        return 4 * self.section.radius / self.area / self.roughness.reynolds if self.roughness else None

    @property
    def is_taken_as_round(self) -> bool:
        """Its law needs a hydraulic radius, and only its area was given."""
        has_law = self.lining or {"strickler", "manning", "darcy", "roughness"} & set(self.given)
        return bool(has_law) and not self.section.shape and "perimeter" not in self.given

    def loss(self, flow: Value) -> Value:
        ratio = self.roughness.ratio(flow) if self.roughness else 1.0
        return (self.friction * ratio + self.minor) * flow * abs(flow)

    @property
    def strickler(self) -> float:
        """The k that would give this friction, which must not be zero."""
        return float((resistance(self.length, self.section, 1.0) / self.friction) ** 0.5)


class Water(NamedTuple):
    gravity: float
    viscosity: float


def read_water(keys: Keys, gravity: float) -> Water:
    return Water(gravity, _viscosity(keys, _WATER_VISCOSITY))


def read_reach(keys: Keys, water: Water) -> Reach:
    length, section = keys.positive("length", "m"), _section(keys)
    if keys.value("loss") in (0, 0.0) and not isinstance(keys.value("loss"), bool):
        return Reach(length, section, 0.0, given=keys.numbers)
    if not isinstance(keys.value("loss"), Mapping):
        raise InputError(f"{keys.name('loss')} must be a table, such as {{ head = 8.3, at_flow = 30 }}")
    loss = keys.table("loss", (*_FRICTION, "at_flow", "minor", "viscosity"))
    velocity_head = 1 / (2 * water.gravity * section.area**2)
    law = loss.one_of(*_FRICTION)
    lining = lining_named(loss.text(law), loss.name(law)) if law == "lining" else None
    roughness = _roughness(loss, section, water.viscosity)
    if law == "head":
        friction = loss.resistance()
    else:
        loss.forbid(["at_flow"], f"goes with head, not with {law}")
        if law == "darcy" or roughness:
            factor = (
                float(darcy(_USUAL_REYNOLDS, roughness.relative)) if roughness else loss.zero_or_more(law, "")
            )
            friction = factor * length / (4 * section.radius) * velocity_head
        elif law == "manning":
            friction = resistance(length, section, 1.0) * loss.zero_or_more(law, N_UNIT) ** 2
        else:
            friction = resistance(length, section, lining.k if lining else loss.positive(law, K_UNIT))
        _doubt_n_for_k(loss)
    minor = loss.zero_or_more("minor", "") * velocity_head if "minor" in loss else 0.0
    return Reach(length, section, friction, minor, lining, keys.numbers | loss.numbers, roughness)


def read_wave_speed(keys: Keys) -> float | None:
    if "wave_speed" not in keys:
        return None
    speed = keys.positive("wave_speed", "m/s")
    if not _WAVE_SPEEDS[0] <= speed <= _WAVE_SPEEDS[1]:
        keys.doubt("wave_speed", "implausible_wave_speed", speed=speed)
    return speed


def _section(keys: Keys) -> Section:
    keys.one_of("area", "diameter")
    sizes = {key: keys.positive(key, unit) for key, unit in _SIZES.items() if key in keys}
    section = section_of(**sizes, shape=keys.value("shape") if "shape" in keys else None, of=f"{keys.path}.")
    if section.times_round > LONG_PERIMETER:
        keys.doubt("perimeter", "long_perimeter", times=section.times_round)
    return section


def _roughness(loss: Keys, section: Section, viscosity: float) -> Roughness | None:
    if "roughness" not in loss:
        loss.forbid(["viscosity"], "goes with roughness")
        return None
    height, bore = loss.zero_or_more("roughness", "m"), 4 * section.radius
    in_mm = Caution("term--in_mm", size=f"{height:g}")
    if height > bore / 2:
        raise InputError(f"{loss.name('roughness')} = {height:g} m would fill the tunnel; {in_mm}")
    if height > _ROUGHEST * bore:
        loss.doubt("roughness", "too_rough", height=height, percent=100 * height / bore, advice=in_mm)
    return Roughness(height / bore, bore / section.area / _viscosity(loss, viscosity))


def _doubt_n_for_k(loss: Keys) -> None:
    if "strickler" in loss and (k := loss.number("strickler", K_UNIT)) < 1:
        loss.doubt("strickler", "n_for_k", n=f"{k:g}", k=f"{1 / k:.3g}")
    if "manning" in loss and (n := loss.number("manning", N_UNIT)) > 1:
        loss.doubt("manning", "n_for_k--reversed", k=f"{n:g}")


def _viscosity(keys: Keys, default: float) -> float:
    viscosity = keys.positive("viscosity", "m^2/s") if "viscosity" in keys else default
    if "viscosity" in keys and not 0.1 < viscosity / _WATER_VISCOSITY < 10:
        keys.doubt("viscosity", "viscosity", viscosity=viscosity)
    return viscosity
