"""Crests on the sheet: out of the tank by curve (5), and between two wells by curves (5′) and (6)."""

from collections.abc import Callable, Sequence

import numpy as np

from epure.case.parts.crests import Crest
from epure.geometry import Box, Curve, Instruments, Name, Point, Segment
from epure.method.constructions import letters, purposes
from epure.method.constructions.agreement import agree
from epure.method.constructions.part import Inset, Mark, Part, Placing, Room, spread
from epure.method.constructions.state import Step
from epure.method.constructions.wells import VolumeCurve, remainder
from epure.motion import Motion

_SQUARE = 20.0


class CrestCurve(Part):
    """Counted from αα′ at its most closed, so that the broken line rides on it."""

    def __init__(self, crest: Crest, well: VolumeCurve, placing: Placing, number: str) -> None:
        self.crest, self.well = crest, well
        x, y = placing.flow.to_mm(placing.least_flow), placing.level.to_mm(crest.level)
        self.origin = Point(x, y, Name(f"O{number}", called="the_origin"))
        flows = spread(placing.span / 1000, reach=1e5)
        flows = flows[flows >= 0]
        xs, ys = (
            x + placing.flow.length(flows),
            y + placing.level.length((flows / crest.coefficient) ** (2 / 3)),
        )
        # Below the crest nothing spills: the curve runs down its own axis.
        self.curve = Curve(np.append(x, xs), np.append(y - 1, ys), Name(f"({number})", called="the_curve"))

    def marks(self) -> list[Mark]:
        return [Mark(self.well.index, self.origin.y, "ok")]


class WeirCurve(CrestCurve):
    def retained(
        self,
        pen: Instruments,
        level: Point,
        inflow: Segment,
        inflow_at: Callable[[Instruments, float], Segment],
        token: Segment,
        dt: float,
    ) -> Segment:
        """The part of `inflow` that stays in the tank; `inflow` itself when nothing spills.

        `inflow_at(pen, share)` is the inflow part-way through the step, when the weir's flow is read.
        """
        pen, trying, mark = pen.to(purposes.weir), pen.to(purposes.weir_trial), len(pen.moves)

        def kept(pen: Instruments, spill: Point, share: float) -> Segment:
            return remainder(pen, inflow_at(pen, share), pen.segment(self.origin, spill))

        def storage(spill: Point, share: float) -> Point:
            g = self.well.raised(
                trying, level, self.well.volume_of(trying, kept(trying, spill, share), share * dt)
            )
            return trying.intersect(trying.horizontal(g), trying.vertical(spill), letters.u)

        spills = storage(self.origin, 0.5).y > self.origin.y
        pen.rub_out(mark)
        if spills:
            retained = kept(pen, *agree(pen, self.curve, self.origin, inflow, token, storage))
            # Flows count leftward, so a tank that keeps less than it gets has the larger dx.
            if retained.dx > inflow.dx:
                return retained
            pen.rub_out(mark)
        return inflow

    def room(self, steps: Sequence[Step], motion: Motion, claim: float) -> Room:
        return Room(busy=[self.crest.level])


class RimCurve(CrestCurve):
    """With curve (6), Villemonte's: the share of the free flow left, by the ratio of the two free flows."""

    def __init__(self, crest: Crest, well: VolumeCurve, placing: Placing) -> None:
        super().__init__(crest, well, placing, "5′")
        corner, side = placing.origin("(6)", Name("0 of (6)", called="the_origin")), _SQUARE * placing.weight
        self.square = Box(corner.x, corner.y, corner.x + side, corner.y + side)
        self._base = corner, Point(self.square.right, corner.y, Name("1 of (6)", called="the_end"))
        self._side = Segment(
            corner, Point(corner.x, self.square.top), Name("side of (6)", called="the_length")
        )
        shares = np.linspace(1, 0, 400)
        xs, ys = (
            corner.x + self.square.width * (1 - shares ** (1 / 0.385)),
            corner.y + self.square.height * shares,
        )
        self.drowning = Curve(xs, ys, Name("(6)", called="the_curve"))

    def flow(self, pen: Instruments, riser: Point, tank: Point) -> Segment:
        """From the riser into the main well, or back; reduced by curve (6) when both are above the crest."""
        lower, upper = sorted((riser, tank), key=lambda point: point.y)
        origin, crest = self.origin, pen.horizontal(self.origin)

        def free_flow(level: Point) -> Point:
            return pen.intersect(pen.vertical(pen.intersect(pen.horizontal(level), self.curve)), crest)

        flow = free_flow(upper)
        if lower.y > origin.y and flow.x < origin.x:
            ratio = pen.divide_like(*self._base, pen.segment(origin, flow), free_flow(lower))
            flow = pen.divide_like(
                origin, flow, self._side, pen.intersect(pen.vertical(ratio), self.drowning)
            )
        return pen.segment(origin, flow) if upper is riser else pen.segment(flow, origin)

    def room(self, steps: Sequence[Step], motion: Motion, claim: float) -> Room:
        return Room(insets=[Inset("(6)", square=_SQUARE)])
