"""The three kinds of mark that a finished page is made of."""

import math
from collections.abc import Iterator

import numpy as np
from msgspec import Struct

from epure.drawing.fonts import ASCENT, DESCENT, MM_PER_POINT, Piece, kerning_of, typeset, width_of
from epure.drawing.pens import Clearance
from epure.geometry import Point
from epure.geometry.scales import Array
from epure.wording import Words


class Stroke(Struct, frozen=True):
    """Polylines in one ink."""

    paths: list[Array]
    width: float
    dashes: tuple[float, ...]
    ink: str
    clearance: Clearance


class Fill(Struct, frozen=True):
    """Filled polygons."""

    paths: list[Array]
    ink: str


class Text(Struct, frozen=True):
    """One line of text from the left end of its baseline; size in points, angle in degrees."""

    words: Words
    start: Point
    size: float
    angle: float = 0.0
    bold: bool = False

    def pieces(self, kerned: bool = False) -> Iterator[tuple[Piece, Point]]:
        """Each piece, with the place where it starts; which is sooner, for a writer that kerns."""
        em, pieces, drawn_in = self.size * MM_PER_POINT, typeset(self.words, self.bold), 0.0
        for piece in pieces:
            yield piece, self._place((piece.x - drawn_in) * em, piece.y * em)
            drawn_in += kerning_of(piece) if kerned and piece is not pieces[-1] else 0.0

    def outline(self) -> Array:
        em, width = self.size * MM_PER_POINT, width_of(self.words, self.size, self.bold)
        low, high = -DESCENT * em, ASCENT * em
        corners = [self._place(x, y) for x, y in ((0, low), (width, low), (width, high), (0, high))]
        return np.array([(corner.x, corner.y) for corner in corners])

    def _place(self, along: float, up: float) -> Point:
        cos, sin = math.cos(math.radians(self.angle)), math.sin(math.radians(self.angle))
        return self.start.shifted(along * cos - up * sin, along * sin + up * cos)


Mark = Stroke | Fill | Text
