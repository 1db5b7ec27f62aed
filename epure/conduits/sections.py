"""The section of a tunnel that runs full: its area, its wetted perimeter and its hydraulic radius."""

import math
from typing import NamedTuple

from epure.errors import InputError, suggestion
from epure.reading.quantities import positive
from epure.wording.units import Area, Length


class Shape(NamedTuple):
    """For a width of 1, and a height of 1."""

    area: float
    perimeter: float


# A horseshoe has a half circle for its crown. Its two walls and its invert are arcs whose radius is the
# width; each wall, and each half of the invert, turns through this angle.
_ARC = math.asin((math.sqrt(7) - 1) / 4)
SHAPES = {
    "circle": Shape(math.pi / 4, math.pi),
    "horseshoe": Shape(math.pi / 8 + 2 * _ARC - math.sin(_ARC), math.pi / 2 + 4 * _ARC),
    "D": Shape(math.pi / 8 + 1 / 2, math.pi / 2 + 2),
}
# A circle's own figures, rounded, may fall this far short of a circle.
_ROUNDING = 0.99
# Times that of a circle: a slot ten times as wide as it is high has less.
LONG_PERIMETER, _LONGEST_PERIMETER = 2.0, 3.2


class Section(NamedTuple):
    """`shape` is empty where it was not given: the section is then round, unless its perimeter was."""

    area: Area
    perimeter: Length
    shape: str = ""

    @property
    def radius(self) -> float:
        return self.area / self.perimeter

    @property
    def width(self) -> float:
        """With no shape, that of a circle as large."""
        return math.sqrt(self.area / SHAPES[self.shape or "circle"].area)

    @property
    def times_round(self) -> float:
        """Its perimeter over that of a circle as large."""
        return self.perimeter / (math.pi * circle_diameter(self.area))


def circle_area(diameter: float) -> float:
    return math.pi * diameter**2 / 4


def circle_diameter(area: float) -> float:
    return 2 * math.sqrt(area / math.pi)


def section_of(
    area: object = None, diameter: object = None, shape: object = None, perimeter: object = None, of: str = ""
) -> Section:
    """From an area or a width, and a shape; or from an area and a perimeter. Errors put `of` before each.

    >>> round(section_of(diameter=4, shape="D").radius, 9)
    1.0
    """
    if (area is None) == (diameter is None):
        raise InputError("give either the area or the diameter")
    if perimeter is not None:
        if shape is not None or area is None:
            other = "diameter" if shape is None else "shape"
            raise InputError(f"{of}perimeter goes with the area alone, and not with {of}{other}")
        section = Section(positive(area, "m^2", f"{of}area"), positive(perimeter, "m", f"{of}perimeter"))
        if section.times_round < _ROUNDING:
            raise InputError(
                f"{of}perimeter ({section.perimeter:g} m) cannot enclose {section.area:g} m²;"
                f" even a circle takes {section.perimeter / section.times_round:.4g} m"
            )
        if section.times_round > _LONGEST_PERIMETER:
            raise InputError(
                f"{of}perimeter is {section.times_round:.3g} times that of a circle of the same area; give"
                f' its unit, as in "{section.perimeter:g} ft"'
            )
        return section
    name = "circle" if shape is None else _shape_named(shape, f"{of}shape")
    if area is None:
        width = positive(diameter, "m", f"{of}diameter")
        return Section(SHAPES[name].area * width**2, SHAPES[name].perimeter * width, name)
    size = positive(area, "m^2", f"{of}area")
    width = math.sqrt(size / SHAPES[name].area)
    return Section(size, SHAPES[name].perimeter * width, "" if shape is None else name)


def _shape_named(shape: object, key: str) -> str:
    for name in SHAPES:
        if str(shape).strip().lower() == name.lower():
            return name
    raise InputError(f"{key}: '{str(shape)[:40]}' is not a shape; {suggestion(str(shape), SHAPES)}")
