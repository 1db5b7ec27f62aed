"""Sheets of paper, held landscape."""

import math

from msgspec import Struct

from epure.errors import InputError, suggestion
from epure.geometry.elements import Box


class Paper(Struct, frozen=True):
    name: str
    width: float
    height: float
    margin: float = 8.0

    @staticmethod
    def named(name: str) -> "Paper":
        for paper in PAPERS:
            if paper.name.lower() == name.lower():
                return paper
        raise InputError(f"unknown paper '{name}'; {suggestion(name, (paper.name for paper in PAPERS))}")

    @property
    def frame(self) -> Box:
        return Box(0, 0, self.width, self.height).grown(-self.margin)

    @property
    def weight(self) -> float:
        """How much heavier than on A3 the pens and lettering are: large sheets are read from afar."""
        return max(1.0, round(math.sqrt(self.height / 297), 2))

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


PAPERS = (
    Paper("Letter", 279.4, 215.9),
    Paper("A4", 297, 210),
    Paper("Tabloid", 431.8, 279.4),
    Paper("A3", 420, 297),
    Paper("A2", 594, 420),
    Paper("A1", 841, 594),
    Paper("A0", 1189, 841),
)
