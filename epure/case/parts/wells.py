"""The wells: the tank, and before it in a differential tank the riser."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, groupby, pairwise
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from epure.case.keys import Keys
from epure.case.parts.part import Duty, Part, Value, dimensions
from epure.conduits.sections import circle_area
from epure.errors import InputError
from epure.reading.columns import Column, Form
from epure.reading.quantities import angle, positive
from epure.wording.cautions import Caution, term
from epure.wording.units import AREA, LENGTH, Dimension, Level, Volume

SHAPES = ("area", "diameter", "sections", "areas", "volumes")
WELL_KEYS = (*SHAPES, "slope", "bottom", "top")

_LEVEL = Column("level", "m")
_ROUND = (Form("diameter", "m", circle_area), Form("radius", "m", lambda radius: circle_area(2 * radius)))
_SIZES = {
    "sections": Column("area", "m^2", forms=_ROUND, rivals={"volume": "give this table as volumes"}),
    "areas": Column("area", "m^2", forms=_ROUND, rivals={"volume": "give this table as volumes"}),
    "volumes": Column(
        "volume", "m^3", rivals=dict.fromkeys(("area", "diameter", "radius"), "give this table as sections")
    ),
}
_PLAUSIBLE_SECTIONS = (0.01, 1e4)
_NOTICEABLE = 0.02
# So many steps one way make a slope, not a stair.
_FLIGHT = 4
# Sloping walls are plotted in slices, whose sections differ by this share at most.
_SLICE, _LEAST_SLICES = 0.004, 24
# As shares of the next row's area: what stands for none, so that a level has a rate even at a tip; and where
# the last slice before a tip begins.
_NOTHING, _TIP = 1e-5, 0.01


class Well(Part, frozen=True):
    """A volume curve, straight between its rows and beyond them. An open end has an infinite limit.

    Where walls slope, `flares` has the area gained per metre in each row. `name` is "tank" or "riser", and
    `key` its table in the case file. `prime` tells its letters from another well's.

    Its `tips` are the floor and the top at which it narrows to nothing. Past them, it is as wide as at its
    widest. Unless it `has_section`, its sizes are made up, and must not be shown.
    """

    name: str
    key: str
    prime: str
    levels: tuple[Level, ...]
    volumes: tuple[Volume, ...]
    bottom: Level
    top: Level
    given: Annotated[Mapping[str, float], dimensions(area=AREA, diameter=LENGTH)] = {}
    flares: tuple[Annotated[float, Dimension(area=1, level=-1)], ...] = ()
    tips: tuple[Level, ...] = ()
    has_section: bool = True

    @property
    def areas(self) -> list[float]:
        """The mean of each row."""
        return [self._area(row) for row in range(len(self.levels) - 1)]

    @property
    def corners(self) -> list[float]:
        """The levels through which to plot its curve."""
        levels = list(self.levels[1:-1])
        for (low, high), flare in zip(pairwise(self.levels), self.flares, strict=False):
            if flare:
                last = _TIP * (high - low)
                low, high = low + last * (low in self.tips), high - last * (high in self.tips)
                foot, growth = self.area(low), math.log1p(flare * (high - low) / self.area(low))
                count = max(_LEAST_SLICES, math.ceil(abs(growth) / _SLICE))
                levels += [low + foot * math.expm1(growth * n / count) / flare for n in range(1, count)]
        return sorted(levels)

    @property
    def water(self) -> "Well":
        """The same by its water's level. An open well's levels are that already."""
        return self

    @property
    def sine(self) -> float:
        """Of its slope."""
        return _sine(self.given)

    def head(self, water_level: float) -> float:
        return water_level

    def water_level(self, head: Value) -> Value:
        return head

    def area(self, level: float) -> float:
        row = self._row(level)
        return self._area(row) + self._flare(row) * (level - (self.levels[row] + self.levels[row + 1]) / 2)

    def area_shown(self, level: float) -> float:
        """As typed: nothing at a tip, or within rounding of one."""
        is_a_tip = any(math.isclose(level, tip, abs_tol=1e-9) for tip in self.tips)
        return 0.0 if is_a_tip else self.area(level)

    def volume(self, level: float) -> float:
        row = self._row(level)
        area = self._area(row) + self._flare(row) * (level - self.levels[row + 1]) / 2
        return self.volumes[row] + area * (level - self.levels[row])

    def volume_between(self, low: float, high: float) -> float:
        """Infinite where a floor or a top is."""
        return self.volume(high) - self.volume(low) if math.isfinite(high - low) else math.inf

    def areas_at(self, levels: NDArray[np.float64]) -> NDArray[np.float64]:
        """`area`, for many levels at once."""
        feet, _, areas, flares = self._rows(np.searchsorted(self.levels[1:-1], levels, "right"))
        return np.asarray(areas + flares * (levels - feet))

    def volumes_at(self, levels: NDArray[np.float64]) -> NDArray[np.float64]:
        """`volume`, for many levels at once."""
        feet, below, areas, flares = self._rows(np.searchsorted(self.levels[1:-1], levels, "right"))
        return np.asarray(below + (levels - feet) * (areas + flares * (levels - feet) / 2))

    def level_holding(self, volumes: Value) -> Value:
        feet, below, areas, flares = self._rows(np.searchsorted(self.volumes[1:-1], volumes, "right"))
        more = volumes - below
        levels: Value = feet + 2 * more / (areas + np.sqrt(areas**2 + 2 * flares * more))
        return levels

    def inertias(self, levels: Sequence[float]) -> NDArray[np.float64]:
        """L/f of the water between its floor, which it must have, and each level above that."""
        heights = sorted({self.bottom, *levels, *(z for z in self.corners if z > self.bottom)})
        slices = [(high - low) / self.area((low + high) / 2) for low, high in pairwise(heights)]
        return np.asarray(np.interp(levels, heights, np.cumsum([0.0, *slices])) / self.sine**2)

    def faults(self, duty: Duty) -> Iterator[str]:
        starting = f"the starting level, {duty.level:.6g} m,"
        if duty.level < self.bottom - 1e-9:
            yield f"{starting} is below the floor of the {self.name} ({self.key}.bottom, {self.bottom:g} m)"
        if duty.level > self.top + 1e-9:
            yield f"{starting} is above {self.key}.top ({self.top:g} m)"

    def doubts(self, duty: Duty) -> Iterator[Caution]:
        for area in dict.fromkeys((self.area(duty.level), max(self.areas))):
            if self.has_section and not _PLAUSIBLE_SECTIONS[0] < area / duty.bore < _PLAUSIBLE_SECTIONS[1]:
                yield Caution("implausible_section", well=term(self.name), area=area, times=area / duty.bore)
        if -math.inf < self.bottom < duty.level and self.prime != "″":
            (inertia,) = self.inertias([duty.level])
            if (longer := math.sqrt(1 + inertia / duty.inertia) - 1) > _NOTICEABLE:
                yield Caution("water_in_shaft", percent=100 * longer)

    def _rows(self, numbers: NDArray[np.intp] | np.intp) -> Any:
        """The level, the volume, the area and the flare at the foot of each."""
        feet = enumerate(self.levels[:-1])
        return np.array([(z, self.volumes[n], self.area(z), self._flare(n)) for n, z in feet])[numbers].T

    def _row(self, level: float) -> int:
        return bisect_right(self.levels, level, 1, len(self.levels) - 1) - 1

    def _flare(self, row: int) -> float:
        return self.flares[row] if self.flares else 0.0

    def _area(self, row: int) -> float:
        return (self.volumes[row + 1] - self.volumes[row]) / (self.levels[row + 1] - self.levels[row])


def read_well(keys: Keys, name: str, prime: str) -> Well:
    shape, flares, tips = keys.one_of(*SHAPES), list[float](), list[float]()
    floor, roof, widening = -math.inf, math.inf, 1 / _sine(_slope(keys, shape))
    if shape in ("area", "diameter"):
        levels, volumes = [0.0, 1.0], [0.0, widening * keys.section()]
    else:
        levels, sizes = _table(keys, shape)
        floor, roof, volumes = levels[0], math.inf if shape == "sections" else levels[-1], sizes
        if shape != "volumes":
            feet = heads = [widening * area for area in sizes]
            levels.append(levels[-1] + 1)
            if shape == "areas":
                tips = [level for level, area in zip(levels, sizes, strict=False) if not area]
                below, above = feet[0] or max(feet), feet[-1] or max(feet)
                areas = [feet[0] or _NOTHING * feet[1], *feet[1:-1], feet[-1] or _NOTHING * feet[-2]]
                levels, feet, heads = (
                    [floor - 1, *levels],
                    [below, *areas[:-1], above],
                    [below, *areas[1:], above],
                )
            rows = list(zip(feet, heads, (b - a for a, b in pairwise(levels)), strict=True))
            volumes = [0.0, *accumulate((foot + head) / 2 * height for foot, head, height in rows)]
            flares = [(head - foot) / height for foot, head, height in rows if shape == "areas"]
        keys.increasing(shape, "volumes", volumes)
    bottom, top = keys.number("bottom", "m", floor), keys.number("top", "m", roof)
    if bottom < floor:
        raise InputError(
            f"{keys.name('bottom')} ({bottom:g} m) is below the first level of {shape} ({floor:g} m)"
        )
    if top > roof and roof in tips:
        raise InputError(
            f"{keys.name('top')} ({top:g} m) is above the level at which {keys.name(shape)} ends at nothing"
            f" ({roof:g} m); leave the top out, or give the last row the area of a neck"
        )
    if top <= bottom:
        raise InputError(f"{keys.name('top')} ({top:g} m) must be above the bottom ({bottom:g} m)")
    curve = tuple(levels), tuple(volumes)
    return Well(name, keys.path, prime, *curve, bottom, top, keys.numbers, tuple(flares), tuple(tips))


def _table(keys: Keys, shape: str) -> tuple[list[float], list[float]]:
    rows = keys.rows(shape, *(column._replace(of_a_well=True) for column in (_LEVEL, _SIZES[shape])))
    # Two sections out of order may as well be a slip as a table typed from the top down.
    if (shape != "sections" or len(rows) > 2) and all(a[0] > b[0] for a, b in pairwise(rows)):
        rows.reverse()
    levels, sizes = (list(column) for column in zip(*rows, strict=True))
    keys.increasing(shape, "levels", levels)
    for n, area in enumerate(sizes if shape != "volumes" else (), 1):
        if area or not (shape == "areas" and n in (1, len(sizes)) and any(sizes)):
            positive(area, "m^2", f"{keys.name(shape)}, row {n}, area")
    if shape == "sections":
        _doubt_staircase(keys, sizes)
    elif len(rows) < 2:
        raise InputError(f"{keys.name(shape)} needs at least two rows")
    return levels, sizes


def _slope(keys: Keys, shape: str) -> Mapping[str, float]:
    if "slope" in keys:
        if shape == "volumes":
            raise InputError(f"{keys.name('slope')} does not go with volumes, which allow for it already")
        slope = keys.noted("slope", angle(keys.value("slope"), keys.name("slope")), "")
        if slope > 90:
            raise InputError(
                f"{keys.name('slope')} is in degrees from the horizontal, so cannot be {slope:g}"
            )
        if slope <= math.pi / 2 + 1e-3 and keys.is_bare("slope"):
            keys.refuse(
                "slope", f'would be all but level; write "{slope:g}°", "{slope:g} rad" or "{100 * slope:g} %"'
            )
    return keys.numbers


def _sine(given: Mapping[str, float]) -> float:
    return math.sin(math.radians(given.get("slope", 90.0)))


def _doubt_staircase(keys: Keys, areas: Sequence[float]) -> None:
    senses = [b > a for a, b in pairwise(areas) if a != b]
    if any(len(list(flight)) >= _FLIGHT for _, flight in groupby(senses)):
        keys.doubt("sections", "staircase")
