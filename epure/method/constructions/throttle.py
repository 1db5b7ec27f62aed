"""The throttle on the sheet: curve (1), and the loss R₂ under a single well (fig. 3)."""

import math
from collections.abc import Sequence

import numpy as np

from epure.case import Plant
from epure.case.parts.throttle import Throttle
from epure.geometry import Curve, Instruments, Line, Name, Range, Segment
from epure.geometry.scales import Array
from epure.method.constructions import letters, purposes
from epure.method.constructions.part import Inset, Part, Placing, Room, spread
from epure.method.constructions.state import State, Step
from epure.method.constructions.tunnels import SingleTunnel
from epure.method.constructions.turbines import inflow_at
from epure.motion import Motion

# Past this product of the slopes of (1) and (2), the throttle undoes half a step's change of flow.
_STRONG = 0.5


class ThrottleCurve(Part):
    """It falls for an inflow, as the parabola does, so R₂ is carried just as it is read."""

    def __init__(self, throttle: Throttle, plant: Plant, placing: Placing) -> None:
        self.law, self._alpha, self._placing = throttle, plant.alpha, placing
        self.origin = origin = placing.origin("(1)", Name("O₁", called="the_origin"))
        self.axis = Line(origin, 1.0, 0.0, Name("axis of (1)", called="the_axis"))
        flows = spread(placing.span / 1000, reach=1e5)
        xs, ys = origin.x + placing.flow.length(flows), origin.y - placing.level.length(self._losses(flows))
        self.curve = Curve(xs, ys, Name("(1)", called="the_curve"))

    def read(self, inflows: Array) -> Array:
        """R₂ at each inflow, off the curve."""
        xs, ys = self.curve.points[::-1].T
        found = np.interp(self.origin.x + self._placing.flow.length(inflows), xs, ys)
        return np.asarray(self._placing.level.amount(self.origin.y - found))

    def loss(
        self,
        pen: Instruments,
        tunnels: SingleTunnel,
        start: State,
        reading: State,
        inflow: Segment,
        axis: Line,
        dt: float,
    ) -> tuple[Segment, Segment, bool]:
        """Q₂, its R₂, and whether they had to be found by intersection."""
        if not self._is_strong(inflow, dt):
            pen = pen.to(purposes.throttle)
            q = pen.carry(inflow, self.origin, letters.q)
            return (
                inflow,
                pen.segment(q, pen.intersect(pen.vertical(q), self.curve, letters.r), letters.R2),
                False,
            )
        # Each metre of loss takes α Δt/2 from the mean inflow that there would be with no throttle:
        # a straight line, which cuts curve (1) at the answer. This is our addition.
        foot = tunnels.accelerate(pen, start, reading, None, dt).foot
        pen = pen.to(purposes.strong_throttle)
        unthrottled = inflow_at(pen, axis, pen.bisect(start.point, foot))
        free = pen.carry(unthrottled, self.origin)
        reaction = pen.parallel(tunnels.flow_line("(2) reversed", -self._alpha, dt / 2), free, letters.S)
        r = pen.intersect(reaction, self.curve, letters.r)
        q = pen.intersect(pen.vertical(r), self.axis, letters.q)
        end = pen.carry(pen.segment(self.origin, q), unthrottled.start)
        return pen.segment(unthrottled.start, end, letters.Q2), pen.segment(q, r, letters.R2), True

    def room(self, steps: Sequence[Step], motion: Motion, claim: float) -> Room:
        law, least = self.law, self._placing.span / 10
        if len(motion.levels) > 1:
            drops = Range.of(motion.levels[0] - motion.level).including(0.0)
            used = Range(-((-drops.low / law.outflow) ** 0.5), (drops.high / law.inflow) ** 0.5)
        else:
            passes = [p for step in steps for p in (step.first, step.final) if p]
            used = Range.of(self._placing.flow.amount(p.inflow.dx) for p in passes)
        low, high = used.including(-least, least)
        shown = Range(-law.inflow * high**2, law.outflow * low**2).within(claim)
        low = -math.sqrt(shown.high / law.outflow) if law.outflow else low
        high = math.sqrt(-shown.low / law.inflow) if law.inflow else high
        flows = np.linspace(low, high, 50)
        return Room(insets=[Inset("(1)", np.column_stack([flows, -self._losses(flows)]))])

    def _losses(self, flows: Array) -> Array:
        return np.where(flows > 0, self.law.inflow, -self.law.outflow) * flows**2

    def _is_strong(self, inflow: Segment, dt: float) -> bool:
        """Whether the curve is too steep at this flow to be read at a point already known."""
        tangent = self.curve.chord_across(Line(self.origin.shifted(inflow.dx, 0), 0.0, 1.0))
        lean = self._placing.level.amount(tangent.dy) / self._placing.flow.amount(tangent.dx)
        return abs(lean) * self._alpha * dt > _STRONG
