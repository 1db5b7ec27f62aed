"""The choice of Δt (part III.E): a schedule that is given, or round steps as long as accuracy allows."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from epure.case import Case, Site, estimates
from epure.errors import InputError
from epure.geometry import Point, round_down, round_up
from epure.geometry.scales import ROUND_STEPS
from epure.method.constructions.approximations import Draughtsman, scrap_sheets
from epure.method.constructions.state import Step, Stride
from epure.method.constructions.step import Sheets
from epure.method.march.line import BrokenLines
from epure.method.march.marching import MAX_SEGMENTS, march, prolonged
from epure.motion import Motion
from epure.progress import Progress

MAX_PERIODS = 200

# In the longest period, and in the shortest of a plant that has several.
_LEAST_STEPS_PER_PERIOD = 20, 12
_LEAST_STEPS = 20
_FIRST_GAP = 0.15  # mm, on a scrap sheet
# Half of what automatic steps promise: the extremes and the line against the swing, and the spill.
_AIMS, _SHARE_OF_PROMISE = (0.0005, 0.005, 0.0025), 0.5
_BALANCE_AIM = 0.0008
_MOST_REFINEMENTS = 5
_FAIR_SAMPLE = 3000
_SEGMENT_BUDGET = 30_000
# In segments, on all the sheets together.
_LONG_WORK = 8000


class Schedule:
    """[from time, Δt] rows. After a cut or a landing, an odd step regains the round times."""

    cuts = True

    def __init__(self, rows: Sequence[tuple[float, float]], duration: float) -> None:
        self._starts, self._steps = [*(start for start, _ in rows), math.inf], [dt for _, dt in rows]
        spans = pairwise(min(start, duration) for start in self._starts)
        count = sum((end - start) / dt for (start, end), dt in zip(spans, self._steps, strict=True))
        if count > MAX_SEGMENTS:
            raise InputError(
                f"a duration of {duration:g} s at Δt = {min(self._steps):g} s makes {count:.3g} segments,"
                f" more than the limit of {MAX_SEGMENTS}; take a longer Δt (dt, run.steps) or a shorter"
                " run.duration"
            )

    def until(self, t: float) -> float:
        row = bisect_right(self._starts, t) - 1
        return min(_next_multiple(t, self._steps[row], self._starts[row]), self._starts[row + 1])

    def accepts(self, stride: Stride) -> bool:
        return True


class Itinerary:
    """Times that are listed. Past the last, steps of `then` seconds go on."""

    def __init__(self, times: list[float], then: float, cuts: bool = True) -> None:
        self._times, self._then, self.cuts = times, then, cuts

    @staticmethod
    def of(line: BrokenLines, parts: int = 1) -> "Itinerary":
        """The times of a line drawn before, with each of its steps cut into so many `parts`."""
        times = [step.until for step in line.strides if not step.landed]
        then = max(step.dt for step in line.strides) if times else _longest_step(line.case)
        cuts = ((s.t * (parts - n) + s.until * n) / parts for s in line.strides for n in range(1, parts))
        return Itinerary(sorted([*times, *cuts]), then)

    def until(self, t: float) -> float:
        index = bisect_right(self._times, t)
        return self._times[index] if index < len(self._times) else _next_multiple(t, self._then)

    def accepts(self, stride: Stride) -> bool:
        return True


class _Feeler:
    """Round steps, shortened when the gap BB′ passes a tolerance and lengthened when it allows."""

    cuts = True

    def __init__(self, sheets: Sheets, case: Case, tolerance: float) -> None:
        self._aside, self._tolerance = Draughtsman(sheets, case, rough=True), tolerance
        self._longest = self._dt = _longest_step(case)
        self._duration = estimates.duration(case)
        self._shortest = max(self._longest * 1e-5, self._duration * 1e-9)
        self._taken = 0

    def until(self, t: float) -> float:
        return _next_multiple(t, self._dt)

    def accepts(self, stride: Stride) -> bool:
        gap = self._gap(stride) / self._tolerance
        if gap > 1 and stride.dt > self._shortest:
            self._dt = round_down(min(stride.dt, self._dt) * max(0.2, min(0.9, gap**-0.5)))
            return False
        self._taken += stride.dt >= self._dt / 2
        if self._taken > _FAIR_SAMPLE and self._taken * self._duration / stride.until > 2 * MAX_SEGMENTS:
            raise InputError(
                f"this plant needs steps of about {self._dt:g} s; over {self._duration:g} s that passes"
                f" the limit of {MAX_SEGMENTS} segments; check areas and losses, or shorten run.duration"
            )
        longer = round_up(self._dt * 1.1, ROUND_STEPS)
        on_its_grid = abs(stride.until / longer - round(stride.until / longer)) < 1e-6
        if longer <= self._longest and on_its_grid and gap * (longer / stride.dt) ** 2 < 0.8:
            self._dt = longer
        return True

    def _intersects(self, step: Step) -> bool:
        """Whether Q₂ was found with the step's own end in view, and not read at A."""
        assert step.first
        return step.first.through is not step.start.point or bool(
            step.first.filling.spilled or step.final.filling.spilled
        )

    def _gap(self, stride: Stride) -> float:
        gap = max(
            max(map(Point.distance, step.first.end.points, step.end.points)) for step in stride if step.first
        )
        if any(map(self._intersects, stride)):
            # B and B′ then share their error, so look at the bow of the segment: a quarter of BB′.
            halves = self._aside.stride(stride.starts, stride.t, (stride.t + stride.until) / 2, ())
            for step, half in zip(stride, halves, strict=True):
                for a, m, b in zip(step.start.points, half.end.points, step.end.points, strict=True):
                    gap = max(gap, 4 * m.distance(Point((a.x + b.x) / 2, (a.y + b.y) / 2)))
        return gap


def automatic_line(case: Case, progress: Progress | None = None) -> tuple[BrokenLines, bool]:
    """A rough line with automatic steps, and whether it is as accurate as promised.

    The draughtsman checks himself by drawing it again with every step halved, and tightens the
    tolerance on BB′ until the two lines agree.
    """
    sheets, duration = scrap_sheets(case), estimates.duration(case)
    if duration > MAX_PERIODS * estimates.period(case):
        raise InputError(
            f"a duration of {duration:g} s is {duration / estimates.period(case):.3g} periods, more than"
            f" the limit of {MAX_PERIODS} for automatic steps; shorten run.duration, or give a Δt"
        )
    tolerance = _FIRST_GAP
    for _ in range(_MOST_REFINEMENTS + 1):
        line = march(Draughtsman(sheets, case, rough=True), _Feeler(sheets, case, tolerance), progress)
        if 2 * len(line.strides) > MAX_SEGMENTS - 1000:
            break
        if len(line.strides) * len(case.sites) > _LONG_WORK and 4 * len(line.strides) <= _SEGMENT_BUDGET:
            return _cut_finer(line, progress)
        excess = max(_checked(line, 2, progress)[1], _imbalance(line) / _BALANCE_AIM)
        if excess <= 1:
            return line, True
        tightening = min(1.5 * excess, 10.0)
        if len(line.strides) * math.sqrt(tightening) > _SEGMENT_BUDGET:
            break
        tolerance /= tightening
    return line, False


def _cut_finer(line: BrokenLines, progress: Progress | None) -> tuple[BrokenLines, bool]:
    """Where a line is long work, the one that checks it is kept, and need only meet what is promised."""
    parts = 4
    while True:
        finer, excess = _checked(line, parts, progress)
        needed = math.ceil(math.sqrt(excess * _SHARE_OF_PROMISE))
        if needed <= parts or (needed + 1) * len(line.strides) > _SEGMENT_BUDGET:
            return finer, needed <= parts
        parts = needed + 1


def _checked(line: BrokenLines, parts: int, progress: Progress | None) -> tuple[BrokenLines, float]:
    """The same with each step cut into parts, and the first line's error over its aim.

    The error goes as Δt², so that halved steps show 3/4 of it.
    """
    finer = march(Draughtsman(line.sheets, line.case, rough=True), Itinerary.of(line, parts), progress)
    coarse, fine = line.read(), finer.read()
    shown = (
        _excess(site, coarse.about(site.tank.name), fine.about(site.tank.name)) for site in line.case.sites
    )
    return finer, max(shown) / (1 - parts**-2)


def carried_on(line: BrokenLines, end: float) -> BrokenLines:
    """Rough lines prolonged by automatic steps."""
    return prolonged(line, _Feeler(line.sheets, line.case, _FIRST_GAP / 3), end)


def _excess(site: Site, coarse: Motion, fine: Motion) -> float:
    """How far the coarse line is from the fine one, over its aim."""
    swing, shared = fine.measure_of(fine.name), coarse.t <= fine.t[-1]
    at_extremes = along_line = 0.0
    for own, other in zip(coarse.levels, fine.levels, strict=True):
        at_extremes = max(at_extremes, abs(own.max() - other.max()), abs(own.min() - other.min()))
        along_line = max(along_line, np.abs(own - np.interp(coarse.t, fine.t, other))[shared].max())
    high, _, low, _ = fine.head_extremes
    in_head = max(abs(coarse.head_extremes.max - high), abs(coarse.head_extremes.min - low))
    # A crest barely topped spills next to nothing, which no step gives to a fixed share.
    spill = max(fine.spilled_volume, 0.002 * swing * site.mean_area)
    errors = (
        max(at_extremes / swing, in_head / max(swing, high - low)),
        along_line / swing,
        abs(coarse.spilled_volume - fine.spilled_volume) / spill,
    )
    return float(max(error / aim for error, aim in zip(errors, _AIMS, strict=True)))


def _imbalance(line: BrokenLines) -> float:
    """The water that the steps stored beyond what the vertices' flows bring, as a share of all that moved."""
    surplus = moved = 0.0
    for step in (step for stride in line.strides for step in stride):
        inflow = step.final.inflow
        surplus += (inflow.end.x - (step.start.point.x + step.end.point.x) / 2) * step.dt
        moved += abs(inflow.dx) * step.dt
    return abs(surplus) / moved if moved > 1e-3 * line.strides[-1].until else 0.0


def _longest_step(case: Case) -> float:
    periods = case.modes.periods
    in_longest, in_shortest = _LEAST_STEPS_PER_PERIOD
    return round_down(
        min(periods[0] / in_longest, periods[-1] / in_shortest, estimates.duration(case) / _LEAST_STEPS)
    )


def _next_multiple(t: float, dt: float, start: float = 0.0) -> float:
    return float(f"{start + (math.floor((t - start) / dt + 1e-4) + 1) * dt:.14g}")
