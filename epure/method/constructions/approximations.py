"""The four ways to draw a segment (parts III.B and III.C). They differ in how they come by M."""

import random
from collections.abc import Sequence
from itertools import pairwise

from epure.case import Case
from epure.geometry import NAMELESS, Instruments, Line, Name, Point
from epure.method.constructions import letters, purposes
from epure.method.constructions.sheet import Sheet
from epure.method.constructions.state import Pass, State, Step
from epure.method.constructions.step import next_state

# A segment shorter than this, in mm, shows no direction.
_SPECK = 1e-6
# A change of section by this ratio breaks the line's direction.
_SHOULDER = 1.2


class Draughtsman:
    def __init__(
        self, sheet: Sheet, case: Case, method: str = "second", eye_error: float = 0.0, seed: int = 0
    ) -> None:
        self.sheet, self.case, self.pen = sheet, case, Instruments()
        self._method, self._eye_error, self._seed = method, eye_error, seed
        self._corners = set(case.manoeuvre.corners)
        well = sheet.plant.wells[0]
        changes = zip(well.levels[1:-1], pairwise(well.areas), strict=True)
        self._shoulders = [
            sheet.level.to_mm(z) for z, areas in changes if max(areas) > _SHOULDER * min(areas)
        ]

    def segment(self, start: State, t: float, until: float, drawn: Sequence[Step]) -> Step:
        """The step from `t` to `until`, after those already `drawn`."""
        pen, sheet, mark = self.pen, self.sheet, len(self.pen.moves)
        dt = float(f"{until - t:.10g}")
        # Part III.D: αα′ stands still, at its mid-step position.
        turbine_flow = self.case.manoeuvre.after((t + until) / 2)
        axis = sheet.turbines.at(turbine_flow)
        first: Pass | None = None
        if self._method == "first":
            reading = start
        elif self._method == "second" or not self._runs_smoothly(drawn, dt):
            first = next_state(pen, sheet, start, start, axis, dt, letters.B)
            reading = self._midpoint(start, first.end)
        elif self._method == "angle":
            reading = self._by_angle(drawn[-2].start, drawn[-1].start, start)
        else:
            reading = self._by_eye(start, axis, dt, len(drawn))
        final = next_state(pen, sheet, start, reading, axis, dt, letters.B_PRIME if first else letters.B)
        return Step(t, until, dt, turbine_flow, start, first, final, range(mark, len(pen.moves)))

    def _midpoint(self, start: State, end: State) -> State:
        pen = self.pen.to(purposes.midpoint)
        M = pen.bisect(start.point, end.point, letters.M)
        return State((M,), tuple(map(pen.bisect, start.branches, end.branches)))

    def _by_angle(self, P: State, Q: State, A: State) -> State:
        """AM = QA/2, at the angle β that QA makes with PQ (fig. 10)."""
        pen = self.pen.to(purposes.angle)
        M = pen.bisect(A.point, pen.copy_angle(P.point, Q.point, A.point), letters.M)
        lines = zip(P.branches, Q.branches, A.branches, strict=True)
        return _level_with(pen, M, [pen.bisect(a, pen.copy_angle(p, q, a)) for p, q, a in lines])

    def _by_eye(self, start: State, axis: Line, dt: float, index: int) -> State:
        """The eye aims at the M of the double construction, and misses by a normal error each way."""
        pen, mark = self.pen, len(self.pen.moves)
        aim = self._midpoint(start, next_state(pen, self.sheet, start, start, axis, dt, letters.B).end)
        pen.rub_out(mark)
        pen = pen.to(purposes.eye)
        hand = random.Random(f"{self._seed}/{index}")

        def judged(point: Point, name: Name = NAMELESS) -> Point:
            return pen.judge(hand.gauss(point.x, self._eye_error), hand.gauss(point.y, self._eye_error), name)

        return _level_with(pen, judged(aim.point, letters.M), [judged(point) for point in aim.branches])

    def _runs_smoothly(self, drawn: Sequence[Step], dt: float) -> bool:
        """Whether two like segments lead up to A with no break: no corner, crest or change of section."""
        if len(drawn) < 2:
            return False
        for step in drawn[-2:]:
            if step.dt != dt or step.landed or step.until in self._corners:
                return False
            before, after = ((state.point, *state.branches) for state in (step.start, step.end))
            if min(map(Point.distance, before, after)) < _SPECK:
                return False
        low, high = sorted((drawn[-2].start.point.y, drawn[-1].end.point.y))
        return not any(low < shoulder < high for shoulder in self._shoulders)


def _level_with(pen: Instruments, M: Point, branches: list[Point]) -> State:
    return State((M,), tuple(pen.intersect(pen.vertical(point), pen.horizontal(M)) for point in branches))
