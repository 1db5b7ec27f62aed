"""The turbines on the sheet: the moving axis αα′ (part III.D), and Q₂ as the distance from it (fig. 4)."""

import math
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from epure.case.parts.turbines import Gate
from epure.case.site import Offtake
from epure.geometry import NAMELESS, Curve, Instruments, Line, Name, Point, Record, Segment
from epure.geometry.scales import Array
from epure.method.constructions import letters, purposes
from epure.method.constructions.part import Mark, Placing, PreparedPart, Room, Survey, spread

# A manoeuvre with more rows is plotted, not listed.
MOST_ROWS_LISTED = 4
_TOWARD_THE_END = np.geomspace(1e-4, 0.97, 200)


class Axis(NamedTuple):
    """The vertical that Q₂ counts from: αα′, with the flow that it was set to; or that of the point T."""

    line: Line
    flow: float | None

    def foot(self, pen: Instruments, point: Point) -> Point:
        return pen.intersect(pen.horizontal(point), self.line, letters.o)

    def inflow(self, pen: Instruments, point: Point) -> Segment:
        return pen.segment(self.foot(pen, point), point, letters.Q2)


class TurbineAxis(PreparedPart):
    """O′γ′, along the foot of the plane."""

    def mark(self, flow: float) -> Point:
        """On its graduation."""
        height = self._placing.origin("O′γ′", NAMELESS).y
        return Point(self._placing.flow.to_mm(flow), height, Name("Q₃", called="the_turbine_flow"))

    def at(self, pen: Instruments, flow: float) -> Axis:
        pen = pen.to(purposes.axis)
        return pen.once(("αα′", flow), lambda: Axis(pen.vertical(self.mark(flow), letters.AXIS), flow))


class MovingAxis(TurbineAxis):
    def __init__(self, offtake: Offtake, placing: Placing) -> None:
        super().__init__(placing)
        self.offtake, self.law = offtake, offtake.turbines

    def place(self, pen: Instruments, setting: float, reading: Point) -> Axis:
        return self.at(pen, self.offtake.sense * setting)

    def taken(self, settings: list[float], points: list[Point]) -> Array:
        """The flow that they take in each state."""
        return np.array([self.offtake.sense * setting for setting in settings])

    def lack(self, setting: float, point: Point) -> float:
        """By how many mm the head falls short of any that would do what is set."""
        return -math.inf

    def room(self, survey: Survey) -> Room:
        return Room(graphs=["Q₃"] if len(self.offtake.manoeuvre.times) > MOST_ROWS_LISTED else [])


class MovingCurve(MovingAxis):
    """Turbines that feel the head bend αα′: a parabola for a gate, a hyperbola for a power. This is ours.

    They work at the point T of it whose height is the head under the tank. With a throttle, that head depends
    on Q₂ in turn; a tracing of curve (1), turned by half a turn, finds where both agree.
    """

    law: Gate

    def __init__(
        self, offtake: Offtake, head: float, placing: Placing, tracing: Curve | None, shift: float = 0.0
    ) -> None:
        """Its curves are plotted finest near a `head` under the tank, and `shift`ed by a flow."""
        super().__init__(offtake, placing)
        self._usual, self._shift, self.tracing = offtake.available(head), shift, tracing
        self._heads = self._usual + spread(placing.height, reach=1e4, fineness=0.02)
        self.curve = lru_cache(maxsize=256)(self._plotted)

    def place(self, pen: Instruments, setting: float, reading: Point) -> Axis:
        pen = pen.to(purposes.working_head if self.tracing else purposes.working_point)
        return Axis(pen.vertical(self.working_point(pen, setting, reading)), None)

    def working_point(self, pen: Instruments, setting: float, reading: Point) -> Point:
        if self.tracing:
            return pen.pin(self.tracing, reading, self.curve(setting), letters.T)
        return pen.intersect(pen.horizontal(reading), self.curve(setting), letters.T)

    def taken(self, settings: list[float], points: list[Point]) -> Array:
        axes = map(partial(self.place, Instruments(Record(rough=True))), settings, points)
        return self._placing.flow.read(np.array([axis.line.through.x for axis in axes]))

    def lack(self, setting: float, point: Point) -> float:
        if not setting:
            return -math.inf
        curve = self.curve(setting)
        gaps = curve.heights_over(self.tracing, point) if self.tracing else curve.points[-1:, 1] - point.y
        return float((self.offtake.sense * gaps).min())

    def marks(self) -> list[Mark]:
        return [Mark(0, math.nan, "collapsed")] if math.isfinite(self.law.least_available(1.0)) else []

    def _plotted(self, setting: float) -> Curve:
        """From the highest head down; it ends upright, where no flow would give the power."""
        law, placing, sense = self.law, self._placing, self.offtake.sense
        corners, least = law.corners(setting), law.least_available(setting)
        near_the_end = corners[0] + abs(self._usual - corners[0]) * _TOWARD_THE_END
        heads = np.unique(np.concatenate([self._heads, corners, near_the_end]))[::-1]
        if math.isfinite(least):
            heads = np.append(heads[heads > least], [least, least - 1e-9 * law.gross])
            heads = np.append(max(heads[0], least) + law.gross, heads)
        xs = placing.flow.to_mm(self._shift + sense * law.passed(setting, heads))
        ys = placing.level.to_mm((self.offtake.other_water or 0.0) + sense * heads)
        return Curve(xs, ys, Name("αα′", called="the_moving_curve"))
