"""The turbines on the sheet: the moving axis αα′ (part III.D), and Q₂ as the distance from it (fig. 4)."""

import math
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from epure.case import Plant
from epure.case.parts.turbines import Gate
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


class MovingAxis(PreparedPart):
    def __init__(self, plant: Plant, placing: Placing) -> None:
        super().__init__(placing)
        self.law, self._height = plant.turbines, placing.origin("O′γ′", NAMELESS).y

    def mark(self, flow: float) -> Point:
        """On the graduation of O′γ′."""
        return Point(self._placing.flow.to_mm(flow), self._height, Name("Q₃", called="the_turbine_flow"))

    def place(self, pen: Instruments, setting: float, reading: Point) -> Axis:
        pen, flow = pen.to(purposes.axis), self.law.sense * setting
        return pen.once(("αα′", flow), lambda: Axis(pen.vertical(self.mark(flow), letters.AXIS), flow))

    def taken(self, settings: list[float], points: list[Point]) -> Array:
        """The flow that they take in each state."""
        return np.array([self.law.sense * setting for setting in settings])

    def lack(self, setting: float, point: Point) -> float:
        """By how many mm the head falls short of any that would do what is set."""
        return -math.inf

    def room(self, survey: Survey) -> Room:
        return Room(graphs=["Q₃"] if len(survey.case.manoeuvre.times) > MOST_ROWS_LISTED else [])


class MovingCurve(MovingAxis):
    """Turbines that feel the head bend αα′: a parabola for a gate, a hyperbola for a power. This is ours.

    They work at the point T of it whose height is the head under the tank. With a throttle, that head depends
    on Q₂ in turn; a tracing of curve (1), turned by half a turn, finds where both agree.
    """

    law: Gate

    def __init__(self, plant: Plant, placing: Placing, tracing: Curve | None) -> None:
        super().__init__(plant, placing)
        self._usual = self.law.available(plant.tunnels.steady_level(placing.usual_flow))
        self._heads = self._usual + spread(placing.height, reach=1e4, fineness=0.02)
        self.curve = lru_cache(maxsize=256)(self._plotted)
        self.tracing = tracing

    def place(self, pen: Instruments, setting: float, reading: Point) -> Axis:
        pen, curve = (
            pen.to(purposes.working_head if self.tracing else purposes.working_point),
            self.curve(setting),
        )
        if self.tracing:
            T = pen.pin(self.tracing, reading, curve, letters.T)
        else:
            T = pen.intersect(pen.horizontal(reading), curve, letters.T)
        return Axis(pen.vertical(T), None)

    def taken(self, settings: list[float], points: list[Point]) -> Array:
        axes = map(partial(self.place, Instruments(Record(rough=True))), settings, points)
        return self._placing.flow.read(np.array([axis.line.through.x for axis in axes]))

    def lack(self, setting: float, point: Point) -> float:
        if not setting:
            return -math.inf
        curve = self.curve(setting)
        gaps = curve.heights_over(self.tracing, point) if self.tracing else curve.points[-1:, 1] - point.y
        return float((self.law.sense * gaps).min())

    def marks(self) -> list[Mark]:
        return [Mark(0, math.nan, "collapsed")] if math.isfinite(self.law.least_available(1.0)) else []

    def _plotted(self, setting: float) -> Curve:
        """From the highest head down; it ends upright, where no flow would give the power."""
        law, placing = self.law, self._placing
        corners, least = law.corners(setting), law.least_available(setting)
        near_the_end = corners[0] + abs(self._usual - corners[0]) * _TOWARD_THE_END
        heads = np.unique(np.concatenate([self._heads, corners, near_the_end]))[::-1]
        if math.isfinite(least):
            heads = np.append(heads[heads > least], [least, least - 1e-9 * law.gross])
            heads = np.append(max(heads[0], least) + law.gross, heads)
        xs = placing.flow.to_mm(law.sense * law.passed(setting, heads))
        ys = placing.level.to_mm((law.other_water or 0.0) + law.sense * heads)
        return Curve(xs, ys, Name("αα′", called="the_moving_curve"))
