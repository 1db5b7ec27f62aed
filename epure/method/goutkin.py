"""Goutkin's one tunnel in place of a V.

The article gives only his assumption: that the two losses always differ as the intakes do. Both branches
then feel one accelerating head, so their flows add up at each level, and so do their changes. That reading
is ours.
"""

from typing import NamedTuple

import numpy as np

from epure.case import Site
from epure.geometry import Curve, Instruments, Line, Name, Point
from epure.method.construction import Construction
from epure.method.constructions.approximations import Draughtsman
from epure.method.constructions.part import Placing
from epure.method.constructions.sheet import LoneSheet
from epure.method.constructions.step import OneSheet
from epure.method.constructions.tunnels import SingleTunnel
from epure.method.march.line import BrokenLines
from epure.method.march.marching import march
from epure.method.march.pace import Itinerary

# So many points are taken on each parabola, out to the turbines' first flow either way.
_POINTS = 121


class Addition(NamedTuple):
    """Where one horizontal meets ZZ′, the two parabolas and their sum."""

    on_axis: Point
    first: Point
    second: Point
    total: Point


class EquivalentTunnel(SingleTunnel):
    """Its curve of losses is the V's two parabolas added across, and its line (2) is their two lines."""

    def __init__(self, site: Site, placing: Placing) -> None:
        super().__init__(site, placing)
        self.pen, self.of_branches = Instruments(), self.parabolas
        self._no_flow = Line(Point(placing.flow.to_mm(0.0), 0.0), 0.0, 1.0)
        across = placing.flow.to_mm(np.linspace(-1, 1, _POINTS) * placing.usual_flow)
        on_parabolas = [
            self.pen.intersect(self.pen.vertical(Point(x, 0.0)), parabola)
            for parabola in self.of_branches
            for x in across
        ]
        totals = (self.added_across(point).total for point in on_parabolas)
        xs, ys = np.transpose(sorted({(point.x, point.y) for point in totals}))
        self.parabolas = [Curve(xs, ys, Name("equivalent curve"))]

    def added_across(self, at: Point) -> Addition:
        """On the horizontal of a point, q″ is laid off from the end of q′."""
        pen = self.pen
        level = pen.horizontal(at)
        first, second = (pen.intersect(level, parabola) for parabola in self.of_branches)
        on_axis = pen.intersect(level, self._no_flow)
        return Addition(on_axis, first, second, pen.carry(pen.segment(on_axis, second), first))

    def line(self, branch: int, dt: float, falling: bool = False) -> Line:
        return self.fans[falling].line("(2)", dt, *self._slope(sum(self.alphas), dt))


def goutkin_line(true: Construction) -> BrokenLines:
    """On the same sheet as the épure of a V, by the same method and the same steps."""
    case, placing = true.case, true.fair_copy.of().layout.placing
    sheet = LoneSheet(case.site, placing)
    sheet.tunnels = EquivalentTunnel(case.site, placing)
    return march(Draughtsman(OneSheet(sheet), case, true.settings.method), Itinerary.of(true.fair_copy.lines))
