"""What the graphs of a note share: their pens, their worst point, and the limits named beside them."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from epure.case.parts.tanks import Tank
from epure.design.extremes import LEVELS
from epure.drawing import pens
from epure.drawing.fonts import wrap
from epure.drawing.page import Page
from epure.geometry import Box, Point, Segment
from epure.views.graph import Graph
from epure.wording import Words

# In mm: the margin on the right of a graph that holds the names of its limits, their leaders, and a line.
NAMES, _LEADER, _LINE = 42.0, 5.0, 3.3

INKS = dict(zip(LEVELS, (pens.RED, pens.BLUE, pens.OCHRE, pens.GREEN, pens.GREEN), strict=True))
# Dashes tell them apart on a black printer.
_DASHES = (), (2.4, 1.0), (0.8, 0.8), (3.0, 0.8, 0.3, 0.8), (3.0, 0.8, 0.3, 0.8)
PENS = {
    aim: pens.Pen(0.45, dashes, pens.Clearance.ALWAYS, INKS[aim])
    for aim, dashes in zip(LEVELS, _DASHES, strict=True)
}
OTHERS = pens.Pen(0.1, clearance=pens.Clearance.NONE, colour="#8a8a8a")
_BUILT, REQUIRED = (pens.Pen(0.15, dashes, pens.Clearance.ALWAYS) for dashes in ((), (1.4, 1.0)))


class Limit(NamedTuple):
    """A floor, a top or a crest `is_built`. The others are what the verdict requires."""

    level: float
    name: Words
    is_built: bool


def ends_of_the_riser(tank: Tank) -> list[tuple[float, str]]:
    """Those that are not the tank's too, each with the entry that names it."""
    riser, well = tank.riser, tank.well.water
    ends = [(riser.top, "note.riser_top"), (riser.bottom, "note.riser_floor")] if riser else []
    return [(z, entry) for z, entry in ends if math.isfinite(z) and z not in (well.top, well.bottom)]


def within(room: Box, right: float = 3.0) -> Box:
    """Leaves margins for the numerals."""
    return Box(room.left + 18, room.bottom + 14, room.right - right, room.top - 3)


def mark_worst(page: Page, graph: Graph, aim: str, point: Point, words: Words, toward: float) -> None:
    page.dots("worst", PENS[aim], [point], radius=0.8, hollow=True)
    with page.panel(graph.box):
        page.label("names", words, point, pens.SMALL + 0.5, toward, bold=True)


def rule_limits(page: Page, graph: Graph, limits: Sequence[Limit]) -> None:
    for each in limits:
        y = graph.y.to_mm(each.level)
        ends = Point(graph.box.left, y), Point(graph.box.right, y)
        page.stroke("limits", _BUILT if each.is_built else REQUIRED, Segment(*ends))


def name_limits(page: Page, graph: Graph, limits: Sequence[Limit]) -> None:
    """In the margin, since limits lie too close together to be lettered along their lines."""
    limits, x = sorted(limits), graph.box.right
    names = [wrap(each.name, pens.SMALL, NAMES - _LEADER - 1) for each in limits]
    wanted = [graph.y.to_mm(each.level) for each in limits]
    gaps = [_LINE * (len(below) + len(above)) / 2 for below, above in pairwise(names)]
    for lines, y, middle in zip(names, wanted, _spread(wanted, gaps, graph.box.top), strict=True):
        page.stroke("limits", pens.HATCH, [Point(x, y), Point(x + 1, y), Point(x + _LEADER - 1, middle)])
        for n, line in enumerate(lines):
            page.write("limits", line, Point(x + _LEADER, middle + ((len(lines) - 1) / 2 - n) * _LINE))


def _spread(wanted: Sequence[float], gaps: Sequence[float], top: float) -> list[float]:
    """Heights near those `wanted`, which rise, but at least so far apart."""
    raised, lowered = list(wanted), list(wanted)
    for n, gap in enumerate(gaps):
        raised[n + 1] = max(raised[n + 1], raised[n] + gap)
    for n, gap in reversed(list(enumerate(gaps))):
        lowered[n] = min(lowered[n], lowered[n + 1] - gap)
    return [
        min((up + down) / 2, top - sum(gaps[n:]))
        for n, (up, down) in enumerate(zip(raised, lowered, strict=True))
    ]
