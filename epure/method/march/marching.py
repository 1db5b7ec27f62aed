"""The broken line, one segment after another, cut at corners and landed on crests."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator
from typing import NamedTuple, Protocol

import numpy as np
from msgspec.structs import replace

from epure.case import estimates
from epure.errors import InputError
from epure.geometry import NoIntersectionError, Point
from epure.geometry.scales import Array
from epure.method.approximations import Draughtsman
from epure.method.sheet import Sheet, flow_size
from epure.method.state import State, Step
from epure.method.steady import steady_state
from epure.motion import Extremes, Motion, Status

MAX_SEGMENTS = 100_000

# How closely an odd step lands, in mm.
_LANDING = 1e-8
# Losses only take energy away, so no flow strays further than the manoeuvre's own travel. This
# many times further, the construction has run away.
_RUNAWAY = 5

Progress = Callable[[float], None]


class DivergenceError(InputError):
    def __init__(self, t: float, dt: float) -> None:
        super().__init__(f"the construction diverges at t = {t:g} s with Δt = {dt:g} s")
        self.dt = dt


class Pace(Protocol):
    def until(self, t: float) -> float:
        """The time at which the step from `t` should end."""

    def accepts(self, step: Step) -> bool:
        """If not, `until` will propose a shorter one."""


class Mark(NamedTuple):
    """A height that a well's level must land on: a crest, or a limit that ends the run."""

    in_tank: bool
    y: float
    outcome: Status

    def point(self, state: State) -> Point:
        return state.tank if self.in_tank else state.point

    def beyond(self, state: State) -> float:
        height = self.point(state).y - self.y
        return -height if self.outcome == "drained" else height


class BrokenLine(NamedTuple):
    """`stop` is the floor or top that ended it early, if one did."""

    sheet: Sheet
    start: State
    steps: list[Step]
    stop: Mark | None

    @property
    def states(self) -> list[State]:
        return [self.start, *(step.end for step in self.steps)]

    def read(self) -> Motion:
        """The figures, read back from the sheet through its scales."""
        sheet, states = self.sheet, self.states

        def flows(points: Iterator[Point]) -> Array:
            return sheet.flow.read(np.array([point.x for point in points])) + 0.0

        def levels(points: Iterator[Point]) -> Array:
            return sheet.level.read(np.array([point.y for point in points]))

        branches = [flows(state.branches[n] for state in states) for n in range(len(self.start.branches))]
        spills = [step.final.filling.spilled for step in self.steps]
        t = np.array([0.0, *(step.until for step in self.steps)])
        flow, turbine_flows = flows(state.point for state in states), sheet.case.manoeuvre.either_side(t)
        wells = [levels(state.point for state in states), levels(state.tank for state in states)]
        before, after = (wells[0] + self._throttle_losses(flow - each) for each in turbine_flows)
        return Motion(
            t=t,
            flow=flow,
            level=wells[1],
            head=after,
            head_extremes=Extremes.either_side(t, before, after),
            turbine_flow=turbine_flows[1],
            free_from=sheet.case.free_from(t, wells[: len(sheet.case.wells)]),
            riser_level=wells[0] if sheet.case.riser else None,
            branch_flows=np.column_stack(branches) if branches else None,
            spilled_volume=sheet.volume.amount(math.fsum(spill.dy for spill in spills if spill)),
            status=self.stop.outcome if self.stop else "ok",
            warnings=[],
        )

    def _throttle_losses(self, inflows: Array) -> Array:
        """R₂ at each inflow, read on curve (1). A riser is open to the tunnel, so has none."""
        sheet, origin = self.sheet, self.sheet.throttle_origin
        xs, ys = sheet.throttle.points[::-1].T
        losses = sheet.level.amount(origin.y - np.interp(origin.x + sheet.flow.length(inflows), xs, ys))
        return 0 * losses if sheet.case.riser else losses


def march(
    draughtsman: Draughtsman, pace: Pace, progress: Progress | None = None, rough: bool = False
) -> BrokenLine:
    """A `rough` line keeps no record of its moves."""
    sheet = draughtsman.sheet
    start = BrokenLine(sheet, steady_state(draughtsman.pen, sheet), [], None)
    return _go_on(draughtsman, start, pace, estimates.duration(sheet.case), _marks(sheet), progress, rough)


def prolonged(line: BrokenLine, pace: Pace, end: float) -> BrokenLine:
    """A rough line carried on to a later time, past any floor or top, as if the walls went on."""
    crests = [mark for mark in _marks(line.sheet) if mark.outcome == "ok"]
    return _go_on(Draughtsman(line.sheet), line, pace, end, crests, None, rough=True)


def _go_on(
    draughtsman: Draughtsman,
    line: BrokenLine,
    pace: Pace,
    end: float,
    marks: list[Mark],
    progress: Progress | None,
    rough: bool,
) -> BrokenLine:
    sheet, pen, case = draughtsman.sheet, draughtsman.pen, draughtsman.sheet.case
    cuts = [*(corner for corner in case.manoeuvre.corners if corner < end), end]
    room = abs(sheet.flow.length(_RUNAWAY * max(case.manoeuvre.travel, flow_size(case))))
    start, state, steps = line.start, line.states[-1], list(line.steps)
    t, stop = steps[-1].until if steps else 0.0, None
    while t < end and not stop:
        until, cut = pace.until(t), cuts[bisect_right(cuts, t)]
        until = cut if until > cut - 1e-6 * (until - t) else until
        try:
            step, mark = _landed(draughtsman, draughtsman.segment(state, t, until, steps), steps, marks)
        except (NoIntersectionError, ZeroDivisionError) as error:
            raise DivergenceError(t, until - t) from error
        if not pace.accepts(step):
            pen.rub_out(step.moves.start)
            continue
        if not abs(step.end.point.x - start.point.x) < room:
            raise DivergenceError(step.until, step.dt)
        steps.append(step)
        state, t = step.end, step.until
        stop = mark if mark and mark.outcome != "ok" else None
        if len(steps) > MAX_SEGMENTS:
            raise InputError(
                f"the line needs more than the limit of {MAX_SEGMENTS} segments; shorten run.duration"
            )
        if rough:
            pen.rub_out(0)
        if progress:
            progress(t / end)
    return BrokenLine(sheet, start, steps, stop)


def _marks(sheet: Sheet) -> list[Mark]:
    case = sheet.case
    marks = []
    for in_tank, well, weir in ((True, case.tank, case.weir), (False, case.riser, case.riser_weir)):
        if weir:
            marks.append(Mark(in_tank, sheet.level.to_mm(weir.crest), "ok"))
        if well:
            marks.append(Mark(in_tank, sheet.level.to_mm(well.bottom), "drained"))
            marks.append(Mark(in_tank, sheet.level.to_mm(well.top), "overtopped"))
    return [mark for mark in marks if math.isfinite(mark.y)]


def _landed(
    draughtsman: Draughtsman, step: Step, drawn: list[Step], marks: list[Mark]
) -> tuple[Step, Mark | None]:
    """Shortens a step that crosses a mark to the odd Δt that ends on it (part III.E)."""
    reached = None
    for mark in marks:
        before, after = mark.beyond(step.start), mark.beyond(step.end)
        if mark.outcome == "ok":
            crosses = before * after < 0 and min(abs(before), abs(after)) > 10 * _LANDING
        else:
            crosses = after > 30 * _LANDING
        if crosses:
            # A line that starts on its limit must still take one step, to show which way it goes.
            target = 0.0 if abs(before) > 10 * _LANDING else 20 * _LANDING
            step, reached = _land(draughtsman, step, drawn, mark, target), mark
    return step, reached


def _land(draughtsman: Draughtsman, step: Step, drawn: list[Step], mark: Mark, target: float) -> Step:
    """Trial and error on Δt, by the Illinois rule."""
    short, long = (step.t, mark.beyond(step.start) - target), (step.until, mark.beyond(step.end) - target)
    for _ in range(80):
        until = short[0] + (long[0] - short[0]) * short[1] / (short[1] - long[1])
        if not min(short[0], long[0]) < until < max(short[0], long[0]):
            break
        draughtsman.pen.rub_out(step.moves.start)
        step = draughtsman.segment(step.start, step.t, until, drawn)
        error = mark.beyond(step.end) - target
        if abs(error) < _LANDING:
            break
        short = long if error * long[1] < 0 else (short[0], short[1] / 2)
        long = (until, error)
    return replace(step, landed=True)
