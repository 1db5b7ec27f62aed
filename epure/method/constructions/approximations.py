"""The four ways to draw a segment (parts III.B and III.C). They differ in how they come by M."""

import random
from collections.abc import Sequence
from itertools import pairwise

from epure.case import Case
from epure.geometry import Instruments, Name, Point, Range, Record
from epure.method.constructions import letters, purposes
from epure.method.constructions.linked_step import LinkedSheets
from epure.method.constructions.part import Placing
from epure.method.constructions.sheet import LinkedSheet, LoneSheet, Sheet, scrap_placings
from epure.method.constructions.state import Pass, State, Step, Stride
from epure.method.constructions.step import OneSheet, Sheets, States

# A segment shorter than this, in mm, shows no direction.
_SPECK = 1e-6
# A change of section by this ratio breaks the line's direction.
_SHOULDER = 1.2


def sheets_for(case: Case, placings: Sequence[Placing]) -> Sheets:
    if case.site.as_in_the_article:
        return OneSheet(LoneSheet(case.site, placings[0]))
    return LinkedSheets([*map(LinkedSheet, case.sites, placings)])


def scrap_sheets(case: Case, like: Placing | None = None) -> Sheets:
    return sheets_for(case, scrap_placings(case, like))


class Draughtsman:
    """The `pencil` is off by so many mm each way, and the eye by `eye_error`. `rough` work has no record.

    Each sheet has a pen, and so a record, of its own.
    """

    def __init__(
        self,
        sheets: Sheets,
        case: Case,
        method: str = "second",
        eye_error: float = 0.0,
        seed: int = 0,
        pencil: float = 0.0,
        rough: bool = False,
    ) -> None:
        self.sheets, self.case, self.pencil, self.is_rough = sheets, case, pencil, rough
        self.pens = [Instruments(Record(rough, pencil)) for _ in sheets.each]
        self.method, self._eye_error, self._seed = method, eye_error, seed
        self._take_up("start")
        self._corners, self._shoulders = set(case.event.corners), [*map(_shoulders, sheets.each)]

    def stride(self, starts: States, t: float, until: float, drawn: Sequence[Stride]) -> Stride:
        """The steps from `t` to `until`, after those already `drawn`."""
        pens, marks = self.pens, [len(pen.moves) for pen in self.pens]
        dt = float(f"{until - t:.10g}")
        if self.pencil:
            # A step that is drawn again, to land on a crest, slips in the same way.
            self._take_up(f"pencil/{len(drawn)}")
        # Part III.D: αα′ stands still, at its mid-step position.
        settings = tuple([manoeuvre.mean(t, until) for manoeuvre in self.case.event.manoeuvres])
        firsts: Sequence[Pass | None] = [None] * len(pens)
        if self.method == "first":
            readings = starts
        elif self.method == "second" or not self._runs_smoothly(drawn, dt):
            firsts = trials = self.sheets.next_states(pens, starts, starts, settings, dt, letters.B)
            readings = [*map(_midpoint, pens, starts, trials)]
        elif self.method == "angle":
            readings = [*map(_by_angle, pens, drawn[-2].starts, drawn[-1].starts, starts)]
        else:
            readings = self._by_eye(starts, settings, dt, len(drawn))
        name = letters.B_PRIME if firsts[0] else letters.B
        finals = self.sheets.next_states(pens, starts, readings, settings, dt, name)
        return Stride(
            [
                Step(t, until, dt, settings, start, first, final, range(mark, len(pen.moves)))
                for start, first, final, mark, pen in zip(starts, firsts, finals, marks, pens, strict=True)
            ]
        )

    def again(self, stride: Stride, until: float, drawn: Sequence[Stride]) -> Stride:
        """Rubs it out, and draws it to another time."""
        self.rub_out(stride)
        return self.stride(stride.starts, stride.t, until, drawn)

    def rub_out(self, stride: Stride) -> None:
        for pen, step in zip(self.pens, stride, strict=True):
            pen.rub_out(step.moves.start)

    def _take_up(self, occasion: str) -> None:
        for number, pen in enumerate(self.pens):
            pen.record.hand.seed(
                f"{self._seed}/{occasion}/{number}" if number else f"{self._seed}/{occasion}"
            )

    def _by_eye(self, starts: States, settings: Sequence[float], dt: float, index: int) -> list[State]:
        """The eye aims at the M of the double construction, and misses by a normal error each way."""
        pens, marks = [pen.to(purposes.eye) for pen in self.pens], [len(pen.moves) for pen in self.pens]
        aims = [
            *map(
                _midpoint,
                pens,
                starts,
                self.sheets.next_states(pens, starts, starts, settings, dt, letters.B),
            )
        ]
        hand, error, readings = random.Random(f"{self._seed}/{index}"), self._eye_error, []
        for pen, mark, aim in zip(pens, marks, aims, strict=True):
            pen.rub_out(mark)
            points = [pen.judge(hand.gauss(p.x, error), hand.gauss(p.y, error), p.name) for p in aim.points]
            readings.append(_squared_up(pen, aim, points))
        return readings

    def _runs_smoothly(self, drawn: Sequence[Stride], dt: float) -> bool:
        """Whether two like segments lead up to A with no break: no corner, crest or change of section."""
        if len(drawn) < 2:
            return False
        for step in (*drawn[-2], *drawn[-1]):
            if step.dt != dt or step.landed or step.until in self._corners:
                return False
            if min(map(Point.distance, step.start.points, step.end.points)) < _SPECK:
                return False
        # A change of section shows on curve (4) before the line gets there.
        for before, last, shoulders in zip(drawn[-2], drawn[-1], self._shoulders, strict=True):
            P, Q, A = (state.point.y for state in (before.start, last.start, last.end))
            low, high = Range.of((P, Q, A, 2 * A - Q))
            if any(low < shoulder < high for shoulder in shoulders):
                return False
        return True


def _shoulders(sheet: Sheet) -> list[float]:
    well = sheet.site.tank.wells[0]
    changes = zip(well.levels[1:-1], pairwise(well.areas), strict=True)
    return [
        sheet.level.to_mm(z)
        for z, areas in changes
        if max(areas) > _SHOULDER * min(areas) and not well.flares
    ]


def _names(state: State) -> list[Name]:
    branches = (letters.M_BRANCH.primed(letters.prime(n)) for n in range(len(state.branches)))
    return [*(letters.M, letters.M_TANK)[: len(state.wells)], *branches]


def _midpoint(pen: Instruments, start: State, trial: Pass) -> State:
    middles = tuple(map(pen.to(purposes.midpoint).bisect, start.points, trial.end.points, _names(start)))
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
