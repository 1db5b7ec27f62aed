"""Several motions laid over one another, at common scales: in the Q–Z plane, and against time."""

from collections.abc import Sequence
from typing import NamedTuple

from epure.drawing import pens
from epure.drawing.fonts import width_of
from epure.drawing.page import Page
from epure.geometry import Box, Line, Point, Segment
from epure.geometry.scales import Array
from epure.motion import Motion
from epure.views.graph import Graph, around
from epure.wording import Wording, Words, symbol

_SAMPLE = 10.0


class Compared(NamedTuple):
    """Each has a pen that tells it apart in black and white. Later ones lie over earlier ones."""

    name: Words
    motion: Motion
    pen: pens.Pen
    shows_vertices: bool = False


def in_the_plane(page: Page, say: Wording, box: Box, lines: Sequence[Compared]) -> Graph:
    """Flows count to the left, as on an épure."""
    flows = around(*(line.motion.flow for line in lines), margin=0.04)[::-1]
    names = say("plate.flow_axis"), say("plate.level_axis")
    graph = Graph(page, say, box, flows, _levels(lines), names, fitted=True)
    page.line("axes", pens.CHAIN, Line(graph.point(0, 0), 0.0, 1.0), box)
    for line in lines:
        _trace(page, graph, line, line.motion.flow)
    if len((first := lines[0].motion).levels) > 1:
        for level, name in zip(first.levels, ("Z′", "Z″"), strict=True):
            page.label_along("lines", symbol(name), graph.curve(first.flow, level), pens.LARGE, at=0.15)
    return graph


def against_time(page: Page, say: Wording, box: Box, lines: Sequence[Compared]) -> Graph:
    end = max(float(line.motion.t[-1]) for line in lines)
    names = say("plate.time_axis"), say("plate.level_axis")
    graph = Graph(page, say, box, (0, end), _levels(lines), names, fitted=True)
    for line in lines:
        _trace(page, graph, line, line.motion.t)
    return graph


def legend(page: Page, start: Point, lines: Sequence[Compared]) -> None:
    """In one row."""
    for line in lines:
        page.stroke("legend", line.pen, sample := Segment(start, start.shifted(_SAMPLE, 0)))
        if line.shows_vertices:
            page.dots("legend", line.pen, [start.shifted(_SAMPLE / 2, 0)], 0.55)
        page.write("legend", line.name, sample.end.shifted(2, 0), size=pens.LARGE)
        start = sample.end.shifted(width_of(line.name, pens.LARGE) + 9, 0)


def _levels(lines: Sequence[Compared]) -> tuple[float, float]:
    return around(*(level for line in lines for level in line.motion.levels), margin=0.04)


def _trace(page: Page, graph: Graph, line: Compared, across: Array) -> None:
    for level in line.motion.levels:
        page.stroke("lines", line.pen, points := graph.curve(across, level))
        if line.shows_vertices:
            page.dots("lines", line.pen, [Point(x, y) for x, y in points], 0.55)
