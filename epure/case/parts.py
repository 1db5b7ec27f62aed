"""The parts of a plant, in SI units. A resistance K stands for the loss K·Q·|Q|."""

from bisect import bisect_right

from msgspec import Struct

from epure.conduits.mathys import Lining, resistance


class Reach(Struct, frozen=True):
    length: float
    area: float
    friction: float
    minor: float = 0.0
    lining: Lining | None = None

    @property
    def strickler(self) -> float:
        """The k that would give this friction, which must not be zero."""
        return float((resistance(self.length, self.area, 1.0) / self.friction) ** 0.5)


class Tunnel(Struct, frozen=True):
    """Reaches in series."""

    reaches: tuple[Reach, ...]

    @property
    def length(self) -> float:
        return sum(reach.length for reach in self.reaches)

    @property
    def inertia(self) -> float:
        """L/f"""
        return sum(reach.length / reach.area for reach in self.reaches)

    @property
    def resistance(self) -> float:
        return sum(reach.friction + reach.minor for reach in self.reaches)


class Branch(Struct, frozen=True):
    """A tunnel from an intake at a static level. A plain plant has one, a Y or a V has two."""

    level: float
    tunnel: Tunnel
    name: str = ""


class Well(Struct, frozen=True):
    """A volume curve, straight between its rows and beyond them. An open end has an infinite limit."""

    levels: tuple[float, ...]
    volumes: tuple[float, ...]
    bottom: float
    top: float

    @property
    def areas(self) -> list[float]:
        return [self._area(row) for row in range(len(self.levels) - 1)]

    def area(self, level: float) -> float:
        return self._area(self._row(level))

    def volume(self, level: float) -> float:
        row = self._row(level)
        return self.volumes[row] + self._area(row) * (level - self.levels[row])

    def _row(self, level: float) -> int:
        return bisect_right(self.levels, level, 1, len(self.levels) - 1) - 1

    def _area(self, row: int) -> float:
        return (self.volumes[row + 1] - self.volumes[row]) / (self.levels[row + 1] - self.levels[row])


class Throttle(Struct, frozen=True):
    """The resistances into and out of the tank."""

    inflow: float
    outflow: float


class Weir(Struct, frozen=True):
    """Q = coefficient · h^1.5"""

    crest: float
    coefficient: float
