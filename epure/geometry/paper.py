"""Sheets of paper. Those that have a name are held landscape."""

import math
import re

from msgspec import Struct

from epure.errors import InputError, suggestion
from epure.geometry.elements import Box

_SIZE = re.compile(r"(\d+(?:[.,]\d+)?) *(mm|cm|in)? *[x×*] *(\d+(?:[.,]\d+)?) *(mm|cm|in)?")
_MILLIMETRES = {"mm": 1.0, "cm": 10.0, "in": 25.4}
# A plate needs the width of a Letter sheet and the height of an A4.
_NARROWEST, _LOWEST = 279, 210
# In mm and m². A larger PNG would fill the memory.
_LONGEST, _LARGEST = 3000, 2


class Paper(Struct, frozen=True):
    name: str
    width: float
    height: float
    margin: float = 8.0

    @staticmethod
    def named(name: str) -> "Paper":
        """By its name, or by its width and height.

        >>> Paper.named("65 x 50 cm")
        Paper(name='650 × 500 mm', width=650.0, height=500.0, margin=8.0)
        """
        if size := _SIZE.fullmatch(name.strip().lower()):
            return _of_size(size)
        for paper in _PAPERS:
            if paper.name.lower() == name.lower():
                return paper
        names = suggestion(name, (paper.name for paper in _PAPERS))
        raise InputError(f"unknown paper '{name[:40]}'; {names}. A size in millimetres is written 650x500")

    def holds(self, other: "Paper") -> bool:
        return self.width >= other.width and self.height >= other.height

    @property
    def frame(self) -> Box:
        return Box(0, 0, self.width, self.height).grown(-self.margin)

    @property
    def weight(self) -> float:
        """How much heavier than on A3 the pens and lettering are: large sheets are read from afar."""
        return max(1.0, round(math.sqrt(min(self.height / 297, self.width / 420)), 2))

    @property
    def title_block(self) -> Box:
        """A strip along the foot of the frame; deeper on narrow paper, to hold the same text."""
        frame = self.frame
        depth = 30 * self.weight if self.width > 400 else 36
        return Box(frame.left, frame.bottom, frame.right, frame.bottom + depth)

    @property
    def field(self) -> Box:
        """What the title block leaves for the drawing."""
        frame = self.frame
        return Box(frame.left, self.title_block.top, frame.right, frame.top)


def _of_size(size: re.Match[str]) -> Paper:
    across, first_unit, upward, last_unit = size.groups()
    width, height = (
        round(float(side.replace(",", ".")) * _MILLIMETRES[unit or "mm"], 1)
        for side, unit in ((across, first_unit or last_unit), (upward, last_unit or first_unit))
    )
    name = f"{width:g} × {height:g} mm"
    if width < _NARROWEST or height < _LOWEST:
        may_be_turned = height >= _NARROWEST and width >= _LOWEST
        advice = (
            f"turn it, as {height:g}x{width:g}"
            if may_be_turned
            else "for other units, write 65x50cm or 24x18in"
        )
        raise InputError(
            f"a paper of {name} is too small: it must be {_NARROWEST} mm wide and {_LOWEST} mm high; {advice}"
        )
    if max(width, height) > _LONGEST or width * height > _LARGEST * 1e6:
        raise InputError(f"a paper of {name} is too large: the most is {_LONGEST} mm long, and {_LARGEST} m²")
    return Paper(name, width, height)


_PAPERS = (
    Paper("Letter", 279.4, 215.9),
    Paper("A4", 297, 210),
    Paper("Tabloid", 431.8, 279.4),
    Paper("A3", 420, 297),
    Paper("A2", 594, 420),
    Paper("A1", 841, 594),
    Paper("A0", 1189, 841),
)
