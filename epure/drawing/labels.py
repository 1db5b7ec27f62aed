"""Labels, and the spots where each would like to stand, best first."""

import math
from collections.abc import Iterator, Sequence
from enum import IntEnum
from typing import Literal

import numpy as np
import shapely
from msgspec import Struct

from epure.drawing.fonts import ASCENT, DESCENT, MM_PER_POINT, width_of
from epure.drawing.marks import Text
from epure.drawing.pens import Pen
from epure.geometry import Box, Point
from epure.geometry.scales import Array
from epure.wording import Words

Align = Literal["left", "centre", "right"]

_GAP = 0.9
_TURNS = np.radians([0, 45, -45, 22, -22, 90, -90, 68, -68, 135, -135, 112, -112, 158, -158, 180])
_LEADER_LENGTHS = (4.0, 7.0, 11.0, 16.0, 24.0, 34.0, 48.0, 70.0, 100.0)


class Rank(IntEnum):
    """The order in which labels are served. Only numerals and optional labels may be left out."""

    FIXED = 0
    NUMERAL = 1
    ESSENTIAL = 2
    OPTIONAL = 3


class Spots(Struct, frozen=True):
    """Places to try together: rows of centre x, centre y and angle in radians."""

    places: Array
    leader_from: Point | None = None


class Label(Struct, frozen=True):
    """A label that stands at one of `spots` or, failing that, around `anchor`.

    `reach` is the longest leader that may tie it to the anchor. `apart` is the room to leave
    between its anchor and those of its layer's other labels. `dot` marks the anchor if the label is placed.
    It stays `within` a box. Unless on a leader, it stands nearer the first of its `lines` than the second.
    Where its words have no room, it may take `short` ones.
    """

    words: Words
    size: float
    bold: bool
    layer: str
    rank: Rank
    spots: Spots | None = None
    anchor: Point | None = None
    toward: float = 45.0
    reach: float = 0.0
    apart: float = 0.0
    dot: Pen | None = None
    within: Box | None = None
    lines: tuple[shapely.Geometry, shapely.Geometry] | None = None
    short: Words = ()

    @property
    def extent(self) -> tuple[float, float]:
        return width_of(self.words, self.size, self.bold), (ASCENT + DESCENT) * self.size * MM_PER_POINT

    @property
    def turn(self) -> tuple[int, bool, bool]:
        """Among essential labels, those tied to a point go first: the others can slide along their curves."""
        if self.rank is not Rank.ESSENTIAL:
            return self.rank, False, False
        return self.rank, self.spots is not None, not self.bold

    def choices(self) -> Iterator[Spots]:
        if self.spots:
            yield self.spots
        elif self.anchor:
            yield Spots(self._around(self.anchor, _GAP))
        if self.anchor:
            for length in _LEADER_LENGTHS:
                if length <= self.reach:
                    yield Spots(self._around(self.anchor, length), self.anchor)

    def set_at(self, x: float, y: float, angle: float) -> Text:
        back, down = self.extent[0] / 2, (ASCENT - DESCENT) / 2 * self.size * MM_PER_POINT
        cos, sin = math.cos(angle), math.sin(angle)
        start = Point(x - back * cos + down * sin, y - back * sin - down * cos)
        return Text(self.words, start, self.size, math.degrees(angle), self.bold)

    def _around(self, anchor: Point, distance: float) -> Array:
        width, height = self.extent
        angles = math.radians(self.toward) + _TURNS
        cos, sin = np.cos(angles), np.sin(angles)
        x = anchor.x + distance * cos + width / 2 * np.clip(cos * 1.6, -1, 1)
        y = anchor.y + distance * sin + height / 2 * np.clip(sin * 1.6, -1, 1)
        return np.column_stack([x, y, np.zeros_like(x)])


def aligned(points: Sequence[Point], width: float, align: Align, angle: float) -> Spots:
    """The spots that put the left end, the centre or the right end of a text on each point."""
    shift, turn = {"left": 0.5, "centre": 0.0, "right": -0.5}[align] * width, math.radians(angle)
    return Spots(
        np.array([(p.x + shift * math.cos(turn), p.y + shift * math.sin(turn), turn) for p in points])
    )


def beside(curve: shapely.LineString, width: float, height: float, at: float) -> Spots:
    """The spots on either side of a curve and parallel to it, nearest first to the fraction `at` of it."""
    margin = min(0.5, width / 2 / curve.length)
    fractions = np.linspace(margin, 1 - margin, 25)
    fractions = fractions[np.argsort(np.abs(fractions - at), kind="stable")]
    behind, middle, ahead = (
        shapely.get_coordinates(shapely.line_interpolate_point(curve, np.clip(f, 0, 1), normalized=True))
        for f in (fractions - margin, fractions, fractions + margin)
    )
    chord = ahead - behind
    # Text reads from the foot of the sheet or from its right.
    angle = math.pi / 2 - (math.pi / 2 - np.arctan2(chord[:, 1], chord[:, 0]) + 1e-6) % math.pi
    normal = np.column_stack([-np.sin(angle), np.cos(angle)])
    bulge = np.sum(((behind + ahead) / 2 - middle) * normal, axis=1)
    sides = [
        np.column_stack(
            [middle + (side * (height / 2 + _GAP + np.maximum(0, side * bulge)))[:, None] * normal, angle]
        )
        for side in (1, -1)
    ]
    return Spots(np.stack(sides, axis=1).reshape(-1, 3))
