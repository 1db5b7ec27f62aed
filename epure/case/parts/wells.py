"""The wells: the tank, and before it in a differential tank the riser."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, groupby, pairwise

from epure.case.keys import Keys
from epure.case.parts.part import Duty, Part
from epure.conduits.mathys import circle_area
from epure.errors import InputError
from epure.reading.columns import Column, Form
from epure.reading.quantities import positive

_SHAPES = ("area", "diameter", "sections", "volumes")
WELL_KEYS = (*_SHAPES, "bottom", "top")

_LEVEL = Column("level", "m")
_ROUND = (Form("diameter", "m", circle_area), Form("radius", "m", lambda radius: circle_area(2 * radius)))
_SIZES = {
    "sections": Column("area", "m^2", forms=_ROUND, rivals={"volume": "give this table as volumes"}),
    "volumes": Column(
        "volume", "m^3", rivals=dict.fromkeys(("area", "diameter", "radius"), "give this table as sections")
    ),
}
_PLAUSIBLE_SECTIONS = (0.01, 1e4)
_NOTICEABLE = 0.02
# So many steps one way make a slope, not a stair.
_FLIGHT = 4


class Well(Part, frozen=True):
    """A volume curve, straight between its rows and beyond them. An open end has an infinite limit.

    `name` is its key in the case file. `prime` tells its letters from another well's.
    """

    name: str
    prime: str
    levels: tuple[float, ...]
    volumes: tuple[float, ...]
    bottom: float
    top: float
    given: Mapping[str, float] = {}

    @property
    def areas(self) -> list[float]:
        return [self._area(row) for row in range(len(self.levels) - 1)]

    def area(self, level: float) -> float:
        return self._area(self._row(level))

    def volume(self, level: float) -> float:
        row = self._row(level)
        return self.volumes[row] + self._area(row) * (level - self.levels[row])

    def head(self, level: float) -> float:
        """The head at its foot, which in an open well is its level."""
        return level

    def faults(self, duty: Duty) -> Iterator[str]:
        starting = f"the starting level, {duty.level:.6g} m,"
        if duty.level < self.bottom - 1e-9:
            yield f"{starting} is below the floor of the {self.name} ({self.name}.bottom, {self.bottom:g} m)"
        if duty.level > self.top + 1e-9:
            yield f"{starting} is above {self.name}.top ({self.top:g} m)"

    def doubts(self, duty: Duty) -> Iterator[str]:
        for area in dict.fromkeys((self.area(duty.level), max(self.areas))):
            if not _PLAUSIBLE_SECTIONS[0] < area / duty.bore < _PLAUSIBLE_SECTIONS[1]:
                yield (
                    f"the {self.name}'s section, {area:.3g} m², is {area / duty.bore:.2g} times the tunnel's;"
                    " check its unit, and that an area is not given as a diameter"
                )
        if math.isfinite(self.bottom) and self.prime != "″":
            heights = [self.bottom, *(z for z in self.levels if self.bottom < z < duty.level), duty.level]
            inertia = sum((high - low) / self.area(low) for low, high in pairwise(heights))
            if (longer := math.sqrt(1 + inertia / duty.inertia) - 1) > _NOTICEABLE:
                depth = duty.level - self.bottom
                yield (
                    "the water in the shaft, which the method leaves out, would lengthen the period by about"
                    f" {100 * longer:.0f} %; to allow for it, add a reach with no loss, {depth:.3g} m long,"
                    f" of {depth / inertia:.3g} m²"
                )

    def _row(self, level: float) -> int:
        return bisect_right(self.levels, level, 1, len(self.levels) - 1) - 1

    def _area(self, row: int) -> float:
        return (self.volumes[row + 1] - self.volumes[row]) / (self.levels[row + 1] - self.levels[row])


def read_well(keys: Keys, prime: str) -> Well:
    shape = keys.one_of(*_SHAPES)
    floor, roof = -math.inf, math.inf
    if shape in ("area", "diameter"):
        levels, volumes = [0.0, 1.0], [0.0, keys.section()]
    else:
        rows = keys.rows(shape, _LEVEL, _SIZES[shape])
        # Two sections out of order may as well be a slip as a table typed from the top down.
        if (shape == "volumes" or len(rows) > 2) and all(a[0] > b[0] for a, b in pairwise(rows)):
            rows.reverse()
        levels, sizes = (list(column) for column in zip(*rows, strict=True))
        keys.increasing(shape, "levels", levels)
        floor = levels[0]
        if shape == "sections":
            areas = [
                positive(area, "m^2", f"{keys.name(shape)}, row {n}, area") for n, area in enumerate(sizes, 1)
            ]
            _doubt_staircase(keys, areas)
            levels.append(levels[-1] + 1)
            volumes = [
                0.0,
                *accumulate(f * (b - a) for f, (a, b) in zip(areas, pairwise(levels), strict=True)),
            ]
        elif len(rows) < 2:
            raise InputError(f"{keys.name(shape)} needs at least two rows")
        else:
            volumes, roof = sizes, levels[-1]
        keys.increasing(shape, "volumes", volumes)
    bottom, top = keys.number("bottom", "m", floor), keys.number("top", "m", roof)
    if bottom < floor:
        raise InputError(
            f"{keys.name('bottom')} ({bottom:g} m) is below the first level of {shape} ({floor:g} m)"
        )
    if top <= bottom:
        raise InputError(f"{keys.name('top')} ({top:g} m) must be above the bottom ({bottom:g} m)")
    return Well(keys.path, prime, tuple(levels), tuple(volumes), bottom, top, keys.numbers)


def _doubt_staircase(keys: Keys, areas: Sequence[float]) -> None:
    senses = [b > a for a, b in pairwise(areas) if a != b]
    if any(len(list(flight)) >= _FLIGHT for _, flight in groupby(senses)):
        keys.doubt(
            "sections",
            "looks like a sampled curve, but is read as a staircase, each area holding up to the next level;"
            " for sloping walls, give volumes",
        )
