"""The broken line, one segment after another, cut at corners and landed on crests."""

from bisect import bisect_right
from typing import Protocol

from msgspec.structs import replace

from epure.case import estimates
from epure.errors import InputError
from epure.geometry import NoIntersectionError
from epure.method.constructions.approximations import Draughtsman
from epure.method.constructions.part import Mark
from epure.method.constructions.state import State, Step, Stride
from epure.method.constructions.step import Sheets
from epure.method.march.line import BrokenLines
from epure.progress import Progress

MAX_SEGMENTS = 100_000

# How closely an odd step lands, and beyond what it has missed, in mm.
_LANDING, _MISSED = 1e-8, 1e-4
# Losses only take energy away, so no flow strays further than the manoeuvre's own travel. This
# many times further, the construction has run away.
_RUNAWAY = 5
_HALVINGS = 16
# A network's rough lines keep their construction lines for so many steps in all; more would fill the memory.
_MOST_KEPT = 5000


class DivergenceError(InputError):
    def __init__(self, t: float, dt: float) -> None:
        super().__init__(f"the construction diverges at t = {t:g} s with Δt = {dt:g} s")
        self.dt = dt


class Pace(Protocol):
    """Unless it `cuts`, steps run across the corners of the manoeuvre."""

    cuts: bool

    def until(self, t: float) -> float:
        """The time at which the step from `t` should end."""

    def accepts(self, stride: Stride) -> bool:
        """If not, `until` will propose a shorter one."""


def march(draughtsman: Draughtsman, pace: Pace, progress: Progress | None = None) -> BrokenLines:
    sheets, case = draughtsman.sheets, draughtsman.case
    begun = BrokenLines(sheets, case, sheets.start(draughtsman.pens, case), [], None)
    return _go_on(draughtsman, begun, pace, estimates.duration(case), _marks(sheets), progress)


def prolonged(lines: BrokenLines, pace: Pace, end: float) -> BrokenLines:
    """Rough lines carried on to a later time, past any floor or top, as if the walls went on."""
    crests = [mark for mark in _marks(lines.sheets) if mark.outcome in ("ok", "collapsed")]
    return _go_on(Draughtsman(lines.sheets, lines.case, rough=True), lines, pace, end, crests, None)


def _go_on(
    draughtsman: Draughtsman,
    lines: BrokenLines,
    pace: Pace,
    end: float,
    marks: list[Mark],
    progress: Progress | None,
) -> BrokenLines:
    case = draughtsman.case
    cuts = [*(corner for corner in case.event.corners if corner < end and pace.cuts), end]
    # A governor can feed a swing, until it collapses.
    fed = _RUNAWAY * case.full_flow if case.is_governed else 0.0
    travel = max(
        sum(flows.travel for flows in case.turbine_flows) + case.site.departure,
        estimates.flow_size(case),
        fed,
    )
    room = abs(lines.sheets.each[0].flow.length(_RUNAWAY * len(case.sites) * travel))
    strides = list(lines.strides)
    states = strides[-1].ends if strides else lines.starts
    t = strides[-1].until if strides else 0.0
    stop = None
    while t < end and not stop:
        until, cut = pace.until(t), cuts[bisect_right(cuts, t)]
        until = cut if until > cut - 1e-6 * (until - t) else until
        try:
            stride, mark = _landed(draughtsman, draughtsman.stride(states, t, until, strides), strides, marks)
        except (NoIntersectionError, ZeroDivisionError) as error:
            raise DivergenceError(t, until - t) from error
        if not pace.accepts(stride):
            draughtsman.rub_out(stride)
            continue
        states, t = stride.ends, stride.until
        for state, start in zip(states, lines.starts, strict=True):
            if not abs(state.point.x - start.point.x) < room:
                raise DivergenceError(stride.until, stride.dt)
        is_bulky = draughtsman.is_rough and len(strides) * len(stride) > _MOST_KEPT
        strides.append(Stride(map(Step.cleaned, stride)) if is_bulky and len(stride) > 1 else stride)
        stop = mark if mark and mark.outcome != "ok" else None
        if len(strides) > MAX_SEGMENTS:
            raise InputError(
                f"the line needs more than the limit of {MAX_SEGMENTS} segments; shorten run.duration"
            )
        if progress:
            progress(t / end)
    return lines._replace(strides=strides, stop=stop)


def _marks(sheets: Sheets) -> list[Mark]:
    marks = [
        mark._replace(sheet=n)
        for n, sheet in enumerate(sheets.each)
        for part in sheet.parts
        for mark in part.marks()
    ]
    return sorted(marks, key=lambda mark: (mark.outcome != "collapsed", -mark.well, mark.outcome != "ok"))


def _beyond(mark: Mark, state: State) -> float:
    height = state.wells[mark.well].y - mark.y
    return -height if mark.outcome == "drained" else height


def _landed(
    draughtsman: Draughtsman, stride: Stride, drawn: list[Stride], marks: list[Mark]
) -> tuple[Stride, Mark | None]:
    """Shortens a step that crosses a mark to the odd Δt that ends on it (part III.E)."""
    # A pencil cannot land more closely than it slips.
    reached, close = None, _LANDING + draughtsman.pencil / 3
    for mark in marks:
        if mark.outcome == "collapsed":
            if _collapses(draughtsman, stride):
                stride, reached = _up_to_collapse(draughtsman, stride, drawn), mark
            continue
        before, after = _beyond(mark, stride[mark.sheet].start), _beyond(mark, stride[mark.sheet].end)
        if mark.outcome == "ok":
            crosses = before * after < 0 and min(abs(before), abs(after)) > 10 * close
        else:
            crosses = after > 30 * _LANDING
        if crosses:
            # A line that starts on its limit must still take one step, to show which way it goes.
            target = 0.0 if abs(before) > 10 * _LANDING else 20 * _LANDING
            stride, reached = _land(draughtsman, stride, drawn, mark, target), mark
    return stride, reached


def _collapses(draughtsman: Draughtsman, stride: Stride) -> bool:
    collapses, event = draughtsman.sheets.collapses, draughtsman.case.event
    return collapses(event.before(stride.until), stride.ends) or collapses(
        event.after(stride.t), stride.starts
    )


def _up_to_collapse(draughtsman: Draughtsman, stride: Stride, drawn: list[Stride]) -> Stride:
    """The longest step that still gives the power, by halving; or a token one, if none does."""
    short, long = stride.t + 1e-6 * stride.dt, stride.until
    for _ in range(_HALVINGS):
        middle = (short + long) / 2
        is_too_long = _collapses(draughtsman, draughtsman.again(stride, middle, drawn))
        short, long = (short, middle) if is_too_long else (middle, long)
    return _as_landed(draughtsman.again(stride, short, drawn))


def _land(draughtsman: Draughtsman, stride: Stride, drawn: list[Stride], mark: Mark, target: float) -> Stride:
    """Trial and error on Δt, by the Illinois rule."""
    step = stride[mark.sheet]
    short, long = (step.t, _beyond(mark, step.start) - target), (step.until, _beyond(mark, step.end) - target)
    error = long[1]
    for _ in range(60):
        until = short[0] + (long[0] - short[0]) * short[1] / (short[1] - long[1])
        if not min(short[0], long[0]) < until < max(short[0], long[0]):
            break
        stride = draughtsman.again(stride, until, drawn)
        error = _beyond(mark, stride[mark.sheet].end) - target
        if abs(error) < _LANDING + draughtsman.pencil:
            break
        short = long if error * long[1] < 0 else (short[0], short[1] / 2)
        long = (until, error)
    if mark.outcome == "ok" and abs(error) > _MISSED + draughtsman.pencil:
        # The construction changes right at this crest, so that no Δt ends on it: the step stays whole.
        return draughtsman.again(stride, step.until, drawn)
    return _as_landed(stride)


def _as_landed(stride: Stride) -> Stride:
    return Stride(replace(step, landed=True) for step in stride)
