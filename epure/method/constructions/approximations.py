"""The four ways to draw a segment (parts III.B and III.C). They differ in how they come by M."""

import random
from collections.abc import Sequence
from itertools import pairwise

from epure.case import Case
from epure.geometry import Instruments, Name, Point, Range, Record
from epure.method.constructions import letters, purposes
from epure.method.constructions.sheet import Sheet
from epure.method.constructions.state import Pass, State, Step
from epure.method.constructions.step import next_state

# A segment shorter than this, in mm, shows no direction.
_SPECK = 1e-6
# A change of section by this ratio breaks the line's direction.
_SHOULDER = 1.2


class Draughtsman:
    """The `pencil` is off by so many mm each way, and the eye by `eye_error`. `rough` work has no record."""

    def __init__(
        self,
        sheet: Sheet,
        case: Case,
        method: str = "second",
        eye_error: float = 0.0,
        seed: int = 0,
        pencil: float = 0.0,
        rough: bool = False,
    ) -> None:
        self.sheet, self.case, self.pen = sheet, case, Instruments(Record(rough, pencil))
        self.method, self._eye_error, self._seed = method, eye_error, seed
        self.pen.record.hand.seed(f"{seed}/start")
        self._corners = set(case.manoeuvre.corners)
        well = sheet.plant.wells[0]
        changes = zip(well.levels[1:-1], pairwise(well.areas), strict=True)
        self._shoulders = [
            sheet.level.to_mm(z)
            for z, areas in changes
            if max(areas) > _SHOULDER * min(areas) and not well.flares
        ]

    def segment(self, start: State, t: float, until: float, drawn: Sequence[Step]) -> Step:
        """The step from `t` to `until`, after those already `drawn`."""
        pen, sheet, mark = self.pen, self.sheet, len(self.pen.moves)
        dt = float(f"{until - t:.10g}")
        if pen.record.error:
            # A step that is drawn again, to land on a crest, slips in the same way.
            pen.record.hand.seed(f"{self._seed}/pencil/{len(drawn)}")
        # Part III.D: αα′ stands still, at its mid-step position.
        setting = self.case.manoeuvre.mean(t, until)
        first: Pass | None = None
        if self.method == "first":
            reading = start
        elif self.method == "second" or not self._runs_smoothly(drawn, dt):
            first = next_state(pen, sheet, start, start, setting, dt, letters.B)
            reading = _midpoint(pen, start, first.end)
        elif self.method == "angle":
            reading = _by_angle(pen, drawn[-2].start, drawn[-1].start, start)
        else:
            reading = self._by_eye(start, setting, dt, len(drawn))
        final = next_state(pen, sheet, start, reading, setting, dt, letters.B_PRIME if first else letters.B)
        return Step(t, until, dt, setting, start, first, final, range(mark, len(pen.moves)))

    def _by_eye(self, start: State, setting: float, dt: float, index: int) -> State:
        """The eye aims at the M of the double construction, and misses by a normal error each way."""
        pen, mark = self.pen.to(purposes.eye), len(self.pen.moves)
        aim = _midpoint(pen, start, next_state(pen, self.sheet, start, start, setting, dt, letters.B).end)
        pen.rub_out(mark)
        hand, error = random.Random(f"{self._seed}/{index}"), self._eye_error
        return _squared_up(
            pen, aim, [pen.judge(hand.gauss(p.x, error), hand.gauss(p.y, error), p.name) for p in aim.points]
        )

    def _runs_smoothly(self, drawn: Sequence[Step], dt: float) -> bool:
        """Whether two like segments lead up to A with no break: no corner, crest or change of section."""
        if len(drawn) < 2:
            return False
        for step in drawn[-2:]:
            if step.dt != dt or step.landed or step.until in self._corners:
                return False
            if min(map(Point.distance, step.start.points, step.end.points)) < _SPECK:
                return False
        # A change of section shows on curve (4) before the line gets there.
        P, Q, A = (state.point.y for state in (drawn[-2].start, drawn[-1].start, drawn[-1].end))
        low, high = Range.of((P, Q, A, 2 * A - Q))
        return not any(low < shoulder < high for shoulder in self._shoulders)


def _names(state: State) -> list[Name]:
    branches = (letters.M_BRANCH.primed(prime) for prime in "′″"[: len(state.branches)])
    return [*(letters.M, letters.M_TANK)[: len(state.wells)], *branches]


def _midpoint(pen: Instruments, start: State, end: State) -> State:
    middles = tuple(map(pen.to(purposes.midpoint).bisect, start.points, end.points, _names(start)))
    return State(middles[: len(start.wells)], middles[len(start.wells) :])


def _by_angle(pen: Instruments, P: State, Q: State, A: State) -> State:
    """AM = QA/2, at the angle β that QA makes with PQ (fig. 10)."""
    pen, lines = pen.to(purposes.angle), zip(P.points, Q.points, A.points, _names(A), strict=True)
    return _squared_up(pen, A, [pen.bisect(a, pen.copy_angle(p, q, a), name) for p, q, a, name in lines])


def _squared_up(pen: Instruments, like: State, points: list[Point]) -> State:
    """The wells share one flow, and the branches one level: those of M."""
    (M, *wells), branches = points[: len(like.wells)], points[len(like.wells) :]
    return State(
        (M, *(pen.intersect(pen.vertical(M), pen.horizontal(point), point.name) for point in wells)),
        tuple(pen.intersect(pen.vertical(point), pen.horizontal(M), point.name) for point in branches),
    )
