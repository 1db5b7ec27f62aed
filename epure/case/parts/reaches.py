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
from epure.wording.units import AREA, FLOW, LENGTH, LEVEL, Dimension, Length, Resistance

_SIZES = {"area": "m^2", "diameter": "m", "perimeter": "m"}
REACH_KEYS = ("length", *_SIZES, "shape", "loss")
USUAL_WAVE_SPEED = 1000.0
_GIVEN = dimensions(length=LENGTH, diameter=LENGTH, perimeter=LENGTH, area=AREA, head=LEVEL, at_flow=FLOW)
_FRICTION = ("head", "strickler", "manning", "darcy", "lining", "roughness")
_WATER_VISCOSITY = 1e-6
_USUAL_REYNOLDS = 1e6
# In metres: no wider pipe stands on a bench.
RIG_BORE = 0.55
# In metres: the roughest steel or concrete, and more than the roughest rock; and that as a share of the bore.
_LINED, _ROUGHEST, _MOST_RELATIVE = 0.02, 0.8, 0.2
# A law that makes a tunnel rougher than this Strickler's k has a slip of the decimal point.
_LEAST_K = 10.0
# In m/s: from a soft plastic pipe to water between rigid walls; and less than in any hose.
_WAVE_SPEEDS, _LIKE_KM_PER_S = (100.0, 1550.0), 2.0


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

    @property
    def usual_factor(self) -> float:
        """λ at the usual Reynolds number."""
        return float(darcy(_USUAL_REYNOLDS, self.relative))

    def ratio(self, flow: Value) -> Value:
        """Of λ at this flow to the usual one."""
        return darcy(abs(flow) * self.reynolds + 1e-9, self.relative) / self.usual_factor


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
    length, section = keys.positive("length", "m"), read_section(keys)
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
            factor = roughness.usual_factor if roughness else loss.zero_or_more(law, "")
            friction = factor * length / (4 * section.radius) * velocity_head
        elif law == "manning":
            friction = resistance(length, section, 1.0) * loss.zero_or_more(law, N_UNIT) ** 2
        else:
            friction = resistance(length, section, lining.k if lining else loss.positive(law, K_UNIT))
        _refuse_if_too_rough(loss, law, friction / resistance(length, section, 1.0))
    minor = loss.zero_or_more("minor", "") * velocity_head if "minor" in loss else 0.0
    return Reach(length, section, friction, minor, lining, keys.numbers | loss.numbers, roughness)


def read_wave_speed(keys: Keys) -> float | None:
    if "wave_speed" not in keys:
        return None
    speed = keys.positive("wave_speed", "m/s")
    if speed < _LIKE_KM_PER_S:
        keys.refuse("wave_speed", f'is no speed of a wave in water; write "{speed:g} km/s"')
    if not _WAVE_SPEEDS[0] <= speed <= _WAVE_SPEEDS[1]:
        keys.doubt("wave_speed", "implausible_wave_speed", speed=speed)
    return speed


def read_section(keys: Keys) -> Section:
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
    is_bare = loss.is_bare("roughness")
    if height > _MOST_RELATIVE * bore or (is_bare and height >= _ROUGHEST):
        loss.refuse(
            "roughness", f'is rougher than any tunnel; if it is in millimetres, write "{height:g} mm"'
        )
    if is_bare and height >= min(_LINED, 0.05 * bore):
        loss.doubt("roughness", "too_rough", height=height, size=f"{height:g}")
    viscosity = _viscosity(loss, viscosity)
    if bore > RIG_BORE and 0.25 < viscosity / (1000 * _WATER_VISCOSITY) < 2:
        raise InputError(
            f"viscosity = {viscosity:g} is water's in Pa·s; the kinematic one is wanted, so write"
            f" {viscosity / 1000:g}"
        )
    return Roughness(height / bore, bore / section.area / viscosity)


def _refuse_if_too_rough(loss: Keys, law: str, manning_squared: float) -> None:
    if law in ("strickler", "manning", "darcy") and manning_squared * _LEAST_K**2 > 1.000001:
        given, advice = loss.numbers[law], "check its decimal point, or give the loss as head and at_flow"
        if law == "strickler" and given < 1:
            advice = f"if it is Manning's n, write manning = {given:g}"
        if law == "manning" and given > 1:
            advice = f"if it is Strickler's k, write strickler = {given:g}"
        loss.refuse(law, f"is rougher than any tunnel; {advice}")


def _viscosity(keys: Keys, default: float) -> float:
    if "viscosity" not in keys:
        return default
    viscosity = keys.positive("viscosity", "m^2/s")
    if viscosity > 0.1:
        keys.refuse("viscosity", f"is in m²/s; if it is in centistokes, write {viscosity * 1e-6:g}")
    if not 0.1 < viscosity / _WATER_VISCOSITY < 10:
        keys.doubt("viscosity", "viscosity", viscosity=viscosity)
    return viscosity
