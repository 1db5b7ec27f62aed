"""The units that figures are shown in. Within the program, and in JSON and CSV, all is SI."""

import math
import re
from typing import Annotated, NamedTuple

from epure.errors import InputError

_FOOT = 0.3048
_SYMBOL = re.compile(r"(?<=[ \xa0(])(m³/s|m/s²|m³|m²|m)(?![\w’*/])")


class Unit(NamedTuple):
    """So many to the SI unit."""

    symbol: str
    factor: float = 1.0


class Units(NamedTuple):
    """A volume is a second's flow, and an area times a level; so every formula holds in any of them."""

    level: Unit
    length: Unit
    area: Unit
    volume: Unit
    flow: Unit

    def relabelled(self, text: str) -> str:
        """In a text, "m" is that of a level or a head. That of a length is written "{m}".

        >>> LABORATORY.relabelled("{z} m at {q} m³/s, in {l} {m}")
        '{z} mm at {q} l/s, in {l} m'
        """
        symbols = {
            "m": self.level,
            "m²": self.area,
            "m³": self.volume,
            "m³/s": self.flow,
            "m/s²": Unit(f"{self.length.symbol}/s²"),
        }
        text = text if self is SI else _SYMBOL.sub(lambda found: symbols[found[1]].symbol, text)
        return text.replace("{m}", self.length.symbol)


class Dimension(NamedTuple):
    """The power of each unit in a quantity. A volume has that of a flow."""

    level: float = 0
    length: float = 0
    area: float = 0
    flow: float = 0

    def factor(self, units: Units) -> float:
        return math.prod(getattr(units, name).factor ** power for name, power in self._asdict().items())


LEVEL, LENGTH, AREA, FLOW = Dimension(level=1), Dimension(length=1), Dimension(area=1), Dimension(flow=1)

# A field of one of these types is converted when its case is shown in other units.
Level = Annotated[float, LEVEL]
Length = Annotated[float, LENGTH]
Area = Annotated[float, AREA]
Flow = Annotated[float, FLOW]
Volume = Flow
Resistance = Annotated[float, Dimension(level=1, flow=-2)]

SI = Units(Unit("m"), Unit("m"), Unit("m²"), Unit("m³"), Unit("m³/s"))
LABORATORY = SI._replace(level=Unit("mm", 1e3), volume=Unit("l", 1e3), flow=Unit("l/s", 1e3))
US = Units(
    *(
        Unit(symbol, _FOOT**-power)
        for symbol, power in (("ft", 1), ("ft", 1), ("ft²", 2), ("ft³", 3), ("cfs", 3))
    )
)
SYSTEMS = {"si": SI, "us": US}


def system(name: str) -> Units:
    if name.lower() not in SYSTEMS:
        raise InputError(f"unknown units '{name[:40]}'; expected {' or '.join(SYSTEMS)}")
    return SYSTEMS[name.lower()]
