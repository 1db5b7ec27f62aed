"""Crests on the sheet: out of the tank by curve (5), and between two wells by curves (5′) and (6)."""

from collections.abc import Callable

import numpy as np

from epure.case.parts.crests import Crest
from epure.geometry import Box, Curve, Instruments, Line, Name, Point, Segment
from epure.method.constructions import letters, purposes
from epure.method.constructions.part import (
    CALM,
    Inset,
    Mark,
    Placing,
    PreparedPart,
    Room,
    Survey,
    share_for,
    spread,
)
from epure.method.constructions.wells import VolumeCurve

_SQUARE = 22.0


class CrestCurve(PreparedPart):
    """It hangs from αα′ at its most closed, so that the broken line rides on it."""

    def __init__(self, crest: Crest, well: VolumeCurve, placing: Placing, number: str) -> None:
        super().__init__(placing)
        self.crest, self.well, self._storage = crest, well, f"S{number.replace('5', '₅')}"
        x, y = placing.flow.to_mm(placing.least_flow), placing.level.to_mm(crest.level)
        self.origin = Point(x, y, Name(f"O{number.replace('5', '₅')}", called="the_origin"))
        self.upright = Line(self.origin, 0.0, 1.0, Name(f"axis of ({number})", called="the_axis"))
        flows = spread(placing.span / 1000, reach=1e5)
        flows = flows[flows >= 0]
        xs = x + placing.flow.length(flows)
        ys = y + placing.level.length((flows / crest.coefficient) ** (2 / 3))
        # Below the crest nothing spills: the curve runs down its own axis.
        self.curve = Curve(np.append(x, xs), np.append(y - 1, ys), Name(f"({number})", called="the_curve"))

    def marks(self) -> list[Mark]:
        return [Mark(self.well.index, self.origin.y, "ok")]

    def in_the_plane(self) -> list[Curve]:
        return [self.curve]

    def foot(self, pen: Instruments, level: Point) -> Point:
        return pen.intersect(pen.horizontal(level), self.upright, letters.u5)

    def free_flow(self, pen: Instruments, level: Point) -> Segment:
        w = pen.intersect(pen.horizontal(level), self.curve, letters.w5)
        return pen.segment(self.foot(pen, level), w, letters.Q_SPILLED)

    def retained(
        self,
        pen: Instruments,
        level: Point,
        reading: Point,
        inflow: float,
        inflow_at: Callable[[Instruments, float], Segment],
        dt: float,
    ) -> Segment | None:
        """The flow that stays in the well, or None if nothing spills.

        The well starts at `level`, and its `inflow` is about so many mm long. `inflow_at(pen, share)`
        takes it with the dividers, after that share of the step.
        """
        placing, area = self._placing, self.well.section(reading)
        rise = placing.level.length(dt / area)
        # Where the storage line would cut the curve tells how to proceed; nothing is read from it.
        half = Line(Point(self.origin.x + inflow, level.y), -placing.flow.length(1.0), rise / 2)
        if self.upright.crossing(half).y <= self.origin.y:
            return None
        tangent = self.curve.chord_across(half)
        stiffness = abs(placing.flow.amount(tangent.dx) * rise / 2 / tangent.dy)
        if (
            stiffness < CALM
            and reading.y > self.origin.y
            and level.y - self.origin.y > abs(reading.y - level.y)
        ):
            pen = pen.to(purposes.weir)
            whole = inflow_at(pen, 0.5)
            return pen.segment(
                pen.carry(self.free_flow(pen, reading), whole.start, letters.SPOT), whole.end, letters.Q_KEPT
            )
        share, pen = share_for(stiffness), pen.to(purposes.weir_by_storage)
        lean = self.direction(
            self._storage, share * dt, -placing.flow.length(1.0), share * rise, self.well.sections(reading)
        )
        return self._by_storage(pen, level, inflow_at(pen, share), lean)

    def _by_storage(self, pen: Instruments, level: Point, whole: Segment, lean: Line) -> Segment:
        """If all the inflow spilled, the level would stay; each m³/s kept raises it by Δt/F.

        So a straight line, the storage line, leads from that point to where level and flow agree. This is
        our addition.
        """
        hangs = abs(whole.start.x - self.origin.x) <= 1e-9 + 4 * pen.record.error and whole.end.y == level.y
        u = whole.end if hangs else pen.carry(whole, self.foot(pen, level), letters.SPOT)
        w = pen.intersect(pen.parallel(lean, u, letters.S), self.curve, letters.w5)
        return pen.segment(pen.intersect(pen.vertical(w), pen.horizontal(u), letters.SPOT), u, letters.Q_KEPT)

    def room(self, survey: Survey) -> Room:
        return Room(wished=[self.crest.level], busy=[self.crest.level])


class WeirCurve(CrestCurve):
    pass


class RimCurve(CrestCurve):
    """With curve (6), Villemonte's: by the ratio of the two heads, the share of the upper that counts."""

    def __init__(self, crest: Crest, well: VolumeCurve, placing: Placing) -> None:
        super().__init__(crest, well, placing, "5′")
        corner, side = placing.origin("(6)", Name("0 of (6)", called="the_origin")), _SQUARE * placing.weight
        self.square = Box(corner.x, corner.y, corner.x + side, corner.y + side)
        self._base = corner, Point(self.square.right, corner.y, Name("1 of (6)", called="the_end"))
        self._side = Segment(corner, Point(corner.x, self.square.top), Name("side of (6)", called="the_side"))
        # Q = Q_free (1 − ratio^1.5)^0.385, and Q_free goes as the head to the power 1.5.
        ratios = np.unique(
            np.concatenate([np.linspace(0, 0.9, 200), 1 - np.geomspace(0.1, 1e-9, 400), [1.0]])
        )
        shares = (1 - ratios**1.5) ** (0.385 / 1.5)
        self.drowning = Curve(
            corner.x + side * ratios, corner.y + side * shares, Name("(6)", called="the_curve")
        )

    def head(self, pen: Instruments, upper: Point, lower: Point) -> Point:
        """The level that would spill as much freely. Both points are on the curve's axis."""
        if not self.origin.y < lower.y < upper.y:
            return upper
        ratio = pen.divide_like(*self._base, pen.segment(self.origin, upper), lower)
        share = pen.intersect(pen.vertical(ratio), self.drowning)
        return pen.divide_like(self.origin, upper, self._side, share, letters.SPOT)

    def room(self, survey: Survey) -> Room:
        insets = [Inset("(6)", _SQUARE, _SQUARE)] if survey.uses(self.drowning) else []
        return Room(wished=[self.crest.level], insets=insets)
