"""The broken line, one segment after another, cut at corners and landed on crests."""

from bisect import bisect_right
from collections.abc import Callable
from typing import Protocol

from msgspec.structs import replace

from epure.case import estimates
from epure.errors import InputError
from epure.geometry import NoIntersectionError
from epure.method.constructions.approximations import Draughtsman
from epure.method.constructions.part import Mark
from epure.method.constructions.sheet import Sheet
from epure.method.constructions.state import State, Step
from epure.method.constructions.step import steady_state
from epure.method.march.line import BrokenLine

MAX_SEGMENTS = 100_000

# How closely an odd step lands, and beyond what it has missed, in mm.
_LANDING, _MISSED = 1e-8, 1e-4
# Losses only take energy away, so no flow strays further than the manoeuvre's own travel. This
# many times further, the construction has run away.
_RUNAWAY = 5
_HALVINGS = 16

Progress = Callable[[float], None]


class DivergenceError(InputError):
    def __init__(self, t: float, dt: float) -> None:
        super().__init__(f"the construction diverges at t = {t:g} s with Δt = {dt:g} s")
        self.dt = dt


class Pace(Protocol):
    """Unless it `cuts`, steps run across the corners of the manoeuvre."""

    cuts: bool

    def until(self, t: float) -> float:
        """The time at which the step from `t` should end."""

    def accepts(self, step: Step) -> bool:
        """If not, `until` will propose a shorter one."""


def march(draughtsman: Draughtsman, pace: Pace, progress: Progress | None = None) -> BrokenLine:
    sheet, case = draughtsman.sheet, draughtsman.case
    return _go_on(draughtsman, begun(draughtsman), pace, estimates.duration(case), _marks(sheet), progress)


def begun(draughtsman: Draughtsman) -> BrokenLine:
    """A line that has only its starting point."""
    sheet, case = draughtsman.sheet, draughtsman.case
    return BrokenLine(sheet, case, steady_state(draughtsman.pen, sheet, case.flows.values[0]), [], None)


def prolonged(
    line: BrokenLine, pace: Pace, end: float, is_enough: Callable[[Step], bool] | None = None
) -> BrokenLine:
    """A rough line carried on to a later time, past any floor or top, as if the walls went on."""
    crests = [mark for mark in _marks(line.sheet) if mark.outcome in ("ok", "collapsed")]
    return _go_on(Draughtsman(line.sheet, line.case, rough=True), line, pace, end, crests, None, is_enough)


def _go_on(
    draughtsman: Draughtsman,
    line: BrokenLine,
    pace: Pace,
    end: float,
    marks: list[Mark],
    progress: Progress | None,
    is_enough: Callable[[Step], bool] | None = None,
) -> BrokenLine:
    sheet, pen, case = draughtsman.sheet, draughtsman.pen, draughtsman.case
    cuts = [*(corner for corner in case.manoeuvre.corners if corner < end and pace.cuts), end]
    # A governor can feed a swing, until it collapses.
    fed = _RUNAWAY * case.full_flow * (case.plant.turbines.kind == "power")
    room = abs(sheet.flow.length(_RUNAWAY * max(case.flows.travel, estimates.flow_size(case), fed)))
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
        if progress:
            progress(t / end)
        if is_enough and is_enough(step):
            break
    return BrokenLine(sheet, case, start, steps, stop)


def _marks(sheet: Sheet) -> list[Mark]:
    marks = [mark for part in sheet.parts for mark in part.marks()]
    return sorted(marks, key=lambda mark: (mark.outcome != "collapsed", -mark.well, mark.outcome != "ok"))


def _beyond(mark: Mark, state: State) -> float:
    height = state.wells[mark.well].y - mark.y
    return -height if mark.outcome == "drained" else height


def _landed(
    draughtsman: Draughtsman, step: Step, drawn: list[Step], marks: list[Mark]
) -> tuple[Step, Mark | None]:
    """Shortens a step that crosses a mark to the odd Δt that ends on it (part III.E)."""
    # A pencil cannot land more closely than it slips.
    reached, close = None, _LANDING + draughtsman.pen.record.error / 3
    for mark in marks:
        if mark.outcome == "collapsed":
            if _collapses(draughtsman, step):
                step, reached = _up_to_collapse(draughtsman, step, drawn), mark
            continue
        before, after = _beyond(mark, step.start), _beyond(mark, step.end)
        if mark.outcome == "ok":
            crosses = before * after < 0 and min(abs(before), abs(after)) > 10 * close
        else:
            crosses = after > 30 * _LANDING
        if crosses:
            # A line that starts on its limit must still take one step, to show which way it goes.
            target = 0.0 if abs(before) > 10 * _LANDING else 20 * _LANDING
            step, reached = _land(draughtsman, step, drawn, mark, target), mark
    return step, reached


def _collapses(draughtsman: Draughtsman, step: Step) -> bool:
    lack, manoeuvre = draughtsman.sheet.turbines.lack, draughtsman.case.manoeuvre
    return (
        lack(manoeuvre.before(step.until), step.end.point) > 0
        or lack(manoeuvre.after(step.t), step.start.point) > 0
    )


def _up_to_collapse(draughtsman: Draughtsman, step: Step, drawn: list[Step]) -> Step:
    """The longest step that still gives the power, by halving; or a token one, if none does."""

    def again(until: float) -> Step:
        draughtsman.pen.rub_out(step.moves.start)
        return draughtsman.segment(step.start, step.t, until, drawn)

    short, long = step.t + 1e-6 * step.dt, step.until
    for _ in range(_HALVINGS):
        middle = (short + long) / 2
        short, long = (short, middle) if _collapses(draughtsman, again(middle)) else (middle, long)
    return replace(again(short), landed=True)


def _land(draughtsman: Draughtsman, step: Step, drawn: list[Step], mark: Mark, target: float) -> Step:
    """Trial and error on Δt, by the Illinois rule."""
    short, long = (step.t, _beyond(mark, step.start) - target), (step.until, _beyond(mark, step.end) - target)
    whole, error = step.until, long[1]
    for _ in range(60):
        until = short[0] + (long[0] - short[0]) * short[1] / (short[1] - long[1])
        if not min(short[0], long[0]) < until < max(short[0], long[0]):
            break
        draughtsman.pen.rub_out(step.moves.start)
        step = draughtsman.segment(step.start, step.t, until, drawn)
        error = _beyond(mark, step.end) - target
        if abs(error) < _LANDING + draughtsman.pen.record.error:
            break
        short = long if error * long[1] < 0 else (short[0], short[1] / 2)
        long = (until, error)
    if mark.outcome == "ok" and abs(error) > _MISSED + draughtsman.pen.record.error:
        # The construction changes right at this crest, so that no Δt ends on it: the step stays whole.
        draughtsman.pen.rub_out(step.moves.start)
        return draughtsman.segment(step.start, step.t, whole, drawn)
    return replace(step, landed=True)
