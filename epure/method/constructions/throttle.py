"""The throttle on the sheet: curve (1), and what its loss R₂ does under a single well (fig. 3)."""

import numpy as np

from epure.case.parts.throttle import Throttle
from epure.geometry import Curve, Instruments, Line, Name, Point, Range, Segment
from epure.geometry.scales import Array, Value
from epure.method.constructions import letters, purposes
from epure.method.constructions.part import Placing, PreparedPart, Room, Survey, spread
from epure.method.constructions.state import Acceleration, State
from epure.method.constructions.tunnels import SingleTunnel, stepped_off
from epure.method.constructions.turbines import Axis

# Past this product of the slopes of (1) and (2), the throttle undoes half a step's change of flow.
_STRONG = 0.5
# The points of its graph that are on neither the curve nor its axis.
_ON_THE_GRAPH = ("y₁", "s", "s′", "n")


class ThrottleCurve(PreparedPart):
    """It falls for an inflow, as the parabola does, so R₂ is carried just as it is read."""

    def __init__(self, throttle: Throttle, alpha: float, placing: Placing) -> None:
        super().__init__(placing)
        self.law, self._alpha, self.reduction = throttle, alpha, placing.reduction
        self.origin = origin = placing.origin("(1)", Name("O₁", called="the_origin"))
        self.axis = Line(origin, 1.0, 0.0, Name("axis of (1)", called="the_axis"))
        flows = spread(placing.span / 1000, reach=1e5)
        xs, ys = origin.x + placing.flow.length(flows), origin.y - self.height_of(throttle.loss(flows))
        self.curve = Curve(xs, ys, Name("(1)", called="the_curve"))

    def height_of(self, loss: Value) -> Value:
        return self._placing.level.length(loss) / self.reduction

    def tracing(self) -> Curve:
        """At full scale, and turned by half a turn about its origin."""
        xs, ys = (self.curve.points - (self.origin.x, self.origin.y)).T
        return Curve(-xs, -ys * self.reduction, Name("(1)", called="the_turned_tracing"))

    def read(self, inflows: Array) -> Array:
        """R₂ at each inflow, off the curve."""
        xs, ys = self.curve.points[::-1].T
        found = np.interp(self.origin.x + self._placing.flow.length(inflows), xs, ys)
        return np.asarray(self._placing.level.amount(self.origin.y - found) * self.reduction)

    def slope(self, line: Line) -> float:
        """In metres for each m³/s, where a line meets the curve."""
        tangent = self.curve.chord_across(line)
        return abs(
            self._placing.level.amount(tangent.dy) * self.reduction / self._placing.flow.amount(tangent.dx)
        )

    def hangs_from(self, flow: float | None) -> bool:
        """Whether its origin is on the αα′ of this flow, so that each Q₂ is straight below the plane's."""
        return flow is not None and flow == self._placing.rest_flow

    def under(self, pen: Instruments, axis: Axis, point: Point) -> Point:
        """The point of its axis at the Q₂ of a point of the plane."""
        if self.hangs_from(axis.flow):
            return pen.intersect(pen.vertical(point), self.axis, letters.u1)
        return pen.carry(axis.inflow(pen, point), self.origin, letters.u1)

    def upright(self, pen: Instruments, axis: Axis, point: Point) -> Line:
        """Its vertical at the Q₂ of a point of the plane."""
        return pen.vertical(point if self.hangs_from(axis.flow) else self.under(pen, axis, point))

    def accelerate(
        self, pen: Instruments, tunnels: SingleTunnel, start: State, reading: State, axis: Axis, dt: float
    ) -> tuple[Acceleration, Point]:
        """What the tunnels do with this loss, and the point whose Q₂ holds for the step."""
        upright = Line(self.origin.shifted(reading.point.x - axis.line.through.x, 0), 0.0, 1.0)
        if self._placing.strong or self.slope(upright) * self._alpha * dt > _STRONG:
            return self._by_intersection(pen, tunnels, start, reading, axis, dt)
        return tunnels.accelerate(pen, start, reading, self.loss(pen, axis, reading.point), dt), reading.point

    def loss(self, pen: Instruments, axis: Axis, point: Point) -> Segment:
        """R₂, at the Q₂ of a point of the plane."""
        pen = pen.to(purposes.throttle)
        u = self.under(pen, axis, point)
        w = pen.intersect(pen.vertical(u), self.curve, letters.w1)
        return pen.segment(u, w, letters.R2 if self.reduction == 1 else letters.R2_REDUCED)

    def room(self, survey: Survey) -> Room:
        points = [self.origin, *(p for used in (self.origin, self.axis, self.curve) for p in survey.on(used))]
        points += [
            m.result for m in survey.moves if m.name.text[:2] in _ON_THE_GRAPH and isinstance(m.result, Point)
        ]
        least, flow, level = self._placing.span / 10, self._placing.flow, self._placing.level
        flows = Range.of(flow.amount(point.x - self.origin.x) for point in points).including(-least, least)
        heights = Range.of(level.amount(point.y - self.origin.y) for point in points)
        return Room(hung=(flows, heights))

    def _by_intersection(
        self, pen: Instruments, tunnels: SingleTunnel, start: State, reading: State, axis: Axis, dt: float
    ) -> tuple[Acceleration, Point]:
        """Each metre of loss takes α Δt/2 from the mean inflow that there would be with no throttle.

        That makes a straight line, which cuts curve (1) at the answer. This is our addition.
        """
        free = tunnels.accelerate(pen, start, reading, None, dt)
        pen = pen.to(purposes.throttled_flow)
        u = self.under(pen, axis, pen.bisect(start.point, free.foot, letters.SPOT))
        lean = self.direction(
            "S₁", dt / 2, self._placing.flow.length(self._alpha * dt / 2), self.height_of(1.0)
        )
        w = pen.intersect(pen.parallel(lean, u, letters.S), self.curve, letters.w1)
        mean = pen.intersect(pen.vertical(w), self.axis, letters.u1.primed("′"))
        # The whole step loses twice what its mean does.
        foot = stepped_off(pen, pen.segment(u, mean, letters.Q_SHIFT), 2, free.foot, letters.b.primed("₁"))
        feet = tunnels.held_back(pen, free, foot)
        change = pen.segment(start.point, foot, letters.dQ)
        return Acceleration(free.heads, change, foot, feet), pen.bisect(start.point, foot, letters.m)
