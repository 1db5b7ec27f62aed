"""Several motions laid over one another, at common scales: in the Q–Z plane, and against time."""

from collections.abc import Sequence
from typing import NamedTuple

from epure.drawing import pens
from epure.drawing.page import Page
from epure.geometry import Box, Line, Point
from epure.geometry.scales import Array
from epure.motion import Motion
from epure.views.graph import Graph, around
from epure.wording import Wording, Words, symbol, verbatim

# As a share of the swing: a floor or a top that is no further from the lines is shown.
_NEAR = 0.3


class Compared(NamedTuple):
    """Each has a pen that tells it apart in black and white. Later ones lie over earlier ones.

    A `tag` is lettered at the extremes that are `tagged`: "max", "min" or both.
    """

    name: Words
    motion: Motion
    pen: pens.Pen
    shows_vertices: bool = False
    tag: str = ""
    tagged: Sequence[str] = ()


def in_the_plane(
    page: Page,
    say: Wording,
    box: Box,
    lines: Sequence[Compared],
    axis: Words = (),
    leftward: bool = True,
    limits: Sequence[float] = (),
) -> Graph:
    """Flows count `leftward`, as on an épure above its turbines. It takes in the `limits` that are near."""
    flows = around(*(line.motion.flow for line in lines), margin=0.04)
    names = say("plate.flow_axis"), axis or say("plate.level_axis")
    graph = Graph(
        page, say, box, flows[::-1] if leftward else flows, _levels(lines, limits), names, fitted=True
    )
    # A chain would be taken for one of the lines that are tagged.
    page.line("axes", pens.PASSING if lines[0].tag else pens.CHAIN, Line(graph.point(0, 0), 0.0, 1.0), box)
    for line in lines:
        _trace(page, graph, line, line.motion.flow)
    if len((first := lines[0].motion).levels) > 1 and not lines[0].tag:
        for level, name in zip(first.levels, ("Z′", "Z″"), strict=True):
            page.label_along("lines", symbol(name), graph.curve(first.flow, level), pens.LARGE, at=0.15)
    return graph


def against_time(
    page: Page,
    say: Wording,
    box: Box,
    lines: Sequence[Compared],
    axis: Words = (),
    limits: Sequence[float] = (),
) -> Graph:
    end = max(float(line.motion.t[-1]) for line in lines)
    names = say("plate.time_axis"), axis or say("plate.level_axis")
    graph = Graph(page, say, box, (0, end), _levels(lines, limits), names, fitted=True)
    for line in lines:
        _trace(page, graph, line, line.motion.t)
    return graph


def _levels(lines: Sequence[Compared], limits: Sequence[float]) -> tuple[float, float]:
    levels = [level for line in lines for level in line.motion.levels]
    low, high = around(*levels, margin=_NEAR)
    return around(*levels, *(z for z in limits if low < z < high), margin=0.09 if lines[0].tag else 0.04)


def _trace(page: Page, graph: Graph, line: Compared, across: Array) -> None:
    for level in line.motion.levels:
        page.stroke("lines", line.pen, points := graph.curve(across, level))
        if line.shows_vertices:
            page.dots("lines", line.pen, [Point(x, y) for x, y in points], 0.55)
        is_riser = level is not line.motion.level
        for extreme in line.tagged:
            point = Point(*points[level.argmax() if extreme == "max" else level.argmin()].tolist())
            page.dots("tags", line.pen, [] if is_riser else [point], 0.6)
            tag = verbatim(line.tag + "′" * is_riser)
            page.label("tags", tag, point, pens.NORMAL, 90 if extreme == "max" else -90, bold=True)
