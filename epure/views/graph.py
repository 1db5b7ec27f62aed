"""A plain graph."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from epure.case.parts.tanks import Tank
from epure.drawing import pens
from epure.drawing.axes import graduate, millimetre_grid
from epure.drawing.labels import Rank
from epure.drawing.page import Page
from epure.drawing.title_block import Section
from epure.geometry import Box, Point, Scale, Segment, round_up
from epure.geometry.scales import ROUND_SCALES, Array
from epure.wording import Wording, Words

Span = tuple[float, float]

_RULES = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5)


class Graph:
    """On squared paper at round scales; or, if `fitted`, on white paper at those that fill its box.

    `xs` may count leftward. If it is `snug`, scales may be any of a surveyor's rules, such as 1.25 or 7.5.
    """

    def __init__(
        self,
        page: Page,
        say: Wording,
        box: Box,
        xs: Span,
        ys: Span,
        names: tuple[Words, Words],
        fitted: bool = False,
        snug: bool = False,
    ) -> None:
        self.box, self._say, self._names = box, say, names
        scale = _filling if fitted else partial(_scale, series=_RULES if snug else ROUND_SCALES)
        self.x, self.y = scale((min(xs), max(xs)), box.left, box.width), scale(ys, box.bottom, box.height)
        if xs[0] > xs[1]:
            self.x = Scale(box.right, self.x.value, -self.x.per_cm)
        corner, is_short = Point(box.left, box.bottom), fitted and box.height < 40
        if not fitted:
            millimetre_grid(page, box, Point(self.x.position, box.bottom))
        graduate(page, "axes", say, self.x, Segment(corner, Point(box.right, box.bottom)))
        graduate(page, "axes", say, self.y, Segment(corner, Point(box.left, box.top)), close=is_short)
        name_axes(page, box, *names)

    def point(self, x: float, y: float) -> Point:
        return Point(self.x.to_mm(x), self.y.to_mm(y))

    def curve(self, xs: ArrayLike, ys: ArrayLike) -> Array:
        return np.column_stack(
            [self.x.to_mm(np.asarray(xs, dtype=float)), self.y.to_mm(np.asarray(ys, dtype=float))]
        )

    def scales(self) -> Section:
        rows = zip(self._names, (self.x, self.y), strict=True)
        return Section(
            self._say("pellis.scales"), [self._say("pellis.scale", name=n, size=s.per_cm) for n, s in rows]
        )


def inside(page: Page, left: float = 0.0, right: float = 1.0) -> Box:
    """Room for a graph between two shares of the field's width, with margins for its numerals."""
    field, w = page.paper.field, page.weight
    x0, x1 = (field.left + share * field.width for share in (left, right))
    return Box(x0 + 22 * w, field.bottom + 15 * w, x1 - 9 * w, field.top - 10 * w)


def name_axes(page: Page, box: Box, across: Words, upward: Words) -> None:
    w = page.weight
    below = Point(box.centre.x, box.bottom - 8.5 * w)
    beside = [Point(box.left - gap * w, box.centre.y) for gap in (14, 17, 19.5)]
    if across:
        page.write("axes", across, below, size=pens.NORMAL, align="centre", rank=Rank.ESSENTIAL)
    page.write("axes", upward, *beside, size=pens.NORMAL, align="centre", angle=90, rank=Rank.ESSENTIAL)


def built_levels(tank: Tank) -> list[tuple[float, str, str]]:
    """The tank's top, floor and crests, each with the entry that names it and its key in the case file."""
    well = tank.well.water
    levels = [(well.top, "plate.top", f"{well.key}.top"), (well.bottom, "plate.floor", f"{well.key}.bottom")]
    levels += [(crest.level, "plate.crest", f"{crest.key}.crest") for crest, _ in tank.crests]
    return [level for level in dict.fromkeys(levels) if math.isfinite(level[0])]


def rule(page: Page, graph: Graph, levels: list[tuple[float, Words]]) -> None:
    for n, (z, words) in enumerate(levels):
        if graph.box.holds(start := Point(graph.box.left, graph.y.to_mm(z))):
            page.stroke("limits", pens.THIN_DASHED, line := Segment(start, Point(graph.box.right, start.y)))
            if words:
                page.label_along("limits", words, line, pens.SMALL, at=1.0 if n < 2 else 0.72)


def around(*values: ArrayLike, margin: float = 0.06) -> Span:
    """A span that holds them all, with some air."""
    low, high = min(float(np.min(each)) for each in values), max(float(np.max(each)) for each in values)
    air = margin * (high - low) or max(1e-3 * abs(high), 1e-3)
    return low - air, high + air


def _filling(span: Span, start: float, length: float) -> Scale:
    return Scale(start, span[0], max(span[1] - span[0], 1e-12) * 10 / length)


def _scale(span: Span, start: float, length: float, series: Sequence[float]) -> Scale:
    low, high = span
    size = max(high - low, 1e-6 * max(abs(low), abs(high)), 1e-12)
    per_cm = round_up(size * 10 / length, series)
    while (high - math.floor(low / per_cm) * per_cm) * 10 / per_cm > length:
        per_cm = round_up(per_cm * 1.01, series)
    return Scale(start, math.floor(low / per_cm) * per_cm, per_cm)
