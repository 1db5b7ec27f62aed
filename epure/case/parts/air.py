"""An air cushion: a closed tank, whose head is its water's level and its air's pressure together."""

import math
from collections.abc import Iterator
from typing import Any, cast

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from epure.case.keys import Keys
from epure.case.parts.part import Duty, Value
from epure.case.parts.wells import WELL_KEYS, Well, read_well
from epure.errors import InputError
from epure.wording.cautions import Caution
from epure.wording.units import Level, Volume

_KEYS = ("level", "volume", "exponent", "atmosphere", "regulated")
_ADIABATIC, _ATMOSPHERE = 1.4, 10.33
_ANY_GAS = 1.67
# In metres of water: above any mountain, and below any mine.
_ATMOSPHERES = (4.0, 14.0)
ROUGHLY = 0.05
# In metres: the height of the air in a vessel of no section, which stands in a well that is so much too wide.
_FILM = 1e-4
# Of the air's volume: logarithms of the ratios that are tabled, closest near the start.
_SQUEEZES = 1e-4 * np.sinh(np.arange(-600, 601) * 0.02)


class Air(Struct, frozen=True):
    """p Vⁿ is constant. `level` and `volume` are those of the start, and pressures are in metres of water.

    If it is `regulated`, compressors restore them in every steady state.
    """

    level: Level
    volume: Volume
    exponent: float
    atmosphere: Level
    regulated: bool = False
    key: str = "air"


class Cushion(Well, frozen=True, kw_only=True):
    """The tank as the tunnel feels it: an open well whose levels are heads. `cavern` is the real one.

    `pressure` is the air's at the start, counted from a vacuum.
    """

    cavern: Well
    air: Air
    pressure: Level
    water_levels: tuple[Level, ...]

    @property
    def water(self) -> Well:
        return self.cavern

    def head(self, water_level: float) -> float:
        return _head(self.cavern, self.air, self.pressure, water_level)

    def water_level(self, head: Value) -> Value:
        found: Any = np.interp(head, self.levels, self.water_levels)
        return cast(Value, found)

    def air_volume(self, water_level: float) -> float:
        return self.air.volume + self.cavern.volume(self.air.level) - self.cavern.volume(water_level)

    def air_volumes(self, water_levels: NDArray[np.float64]) -> NDArray[np.float64]:
        return self.air.volume + self.cavern.volume(self.air.level) - self.cavern.volumes_at(water_levels)

    def doubts(self, duty: Duty) -> Iterator[Caution]:
        yield from self.cavern.doubts(duty._replace(level=self.air.level))
        if self.pressure < self.air.atmosphere:
            yield Caution("air_under_suction", level=self.air.level)
        if math.isfinite(top := self.cavern.top):
            room = self.cavern.volume(top) - self.cavern.volume(self.air.level)
            if self.air.volume - room > ROUGHLY * self.air.volume:
                yield Caution("air_beyond_top", more=self.air.volume - room)


def closed(cavern: Well, air: Air, steady_head: float) -> Cushion:
    """With the pressure that balances the steady head."""
    pressure, start = steady_head - air.level + air.atmosphere, cavern.volume(air.level)
    if pressure <= 0:
        raise InputError(
            f"{air.key}.level ({air.level:g} m) is so far above the steady head ({steady_head:.6g} m)"
            " that the air would be a vacuum"
        )
    volumes = start - air.volume * np.expm1(-_SQUEEZES)
    levels, limits = cavern.level_holding(volumes), (cavern.bottom, cavern.top)
    corners = [z for z in (*cavern.corners, *limits) if levels[0] < z < levels[-1]]
    levels, rows = np.unique(np.append(levels, corners), return_index=True)
    volumes = np.append(volumes, [*map(cavern.volume, corners)])[rows]
    heads = levels + pressure * (1 - (volumes - start) / air.volume) ** -air.exponent - air.atmosphere
    bottom, top = (_head(cavern, air, pressure, z) if math.isfinite(z) else z for z in limits)
    return Cushion(
        cavern.name,
        cavern.key,
        cavern.prime,
        tuple(heads.tolist()),
        tuple(volumes.tolist()),
        bottom,
        top,
        cavern=cavern,
        air=air,
        pressure=pressure,
        water_levels=tuple(levels.tolist()),
    )


def _head(cavern: Well, air: Air, pressure: float, level: float) -> float:
    left = 1 - (cavern.volume(level) - cavern.volume(air.level)) / air.volume
    return level + pressure * math.pow(left, -air.exponent) - air.atmosphere if left > 1e-9 else math.inf


def read_main_well(keys: Keys, fittings: Keys) -> Well:
    """A vessel may be known by its air alone. Its water then stays at one level."""
    if "air" not in fittings or any(key in keys for key in WELL_KEYS):
        return read_well(keys, "tank", "″" if "riser" in fittings else "")
    fittings.forbid(["riser"], f"needs a tank with a section; give {keys.name('area')} or diameter")
    air = fittings.table("air", _KEYS)
    level, volume = air.number("level", "m"), air.positive("volume", "m^3")
    curve = (level, level + 1), (0.0, volume / _FILM)
    return Well("tank", keys.path, "", *curve, -math.inf, math.inf, has_section=False)


def read_air(top: Keys, tank: Well) -> Air | None:
    for keys in top.if_given("air", _KEYS):
        level = keys.number("level", "m")
        if not tank.bottom <= level < tank.top:
            raise InputError(
                f"{keys.path}.level ({level:g} m) must lie between the tank's bottom and its top"
            )
        if "volume" in keys:
            volume = keys.positive("volume", "m^3")
        elif math.isfinite(tank.top):
            volume = keys.noted("volume", tank.volume(tank.top) - tank.volume(level), "m^3")
        else:
            raise InputError(
                f"{keys.name('volume')} is missing (or give {tank.key}.top, up to which the air reaches)"
            )
        exponent = keys.positive("exponent", "") if "exponent" in keys else _ADIABATIC
        atmosphere = keys.zero_or_more("atmosphere", "m") if "atmosphere" in keys else _ATMOSPHERE
        if not 1 <= exponent <= _ANY_GAS:
            keys.refuse("exponent", "is that of no gas; air has from 1 (isothermal) to 1.4 (adiabatic)")
        if atmosphere and not _ATMOSPHERES[0] < atmosphere < _ATMOSPHERES[1]:
            keys.refuse(
                "atmosphere", f"is not in metres of water; at the level of the sea, write {_ATMOSPHERE}"
            )
        return Air(level, volume, exponent, atmosphere, keys.flag("regulated"), keys.path)
    return None
