"""A case solved: its course is cut where a tank drains or overtops, and read as a motion."""

import dataclasses
from functools import cached_property

import numpy as np
from msgspec.structs import replace

from epure.case import Case, CaseLike, estimates, runnable
from epure.case.validation import doubts
from epure.ending import followed, lengthened, swings_grow
from epure.errors import SolverError
from epure.motion import STILL, Array, Extremes, Motion, Status
from epure.solver.course import Course, Readings
from epure.solver.pressure import PressureLine, rigid_pressure_lines
from epure.solver.results import tank_motion
from epure.wording.cautions import Caution

_TOLERANCE, _ROUGH_TOLERANCE = 1e-9, 1e-6
_SAMPLES_PER_STEP = 4
_MAX_PERIODS = 5000
# A run that stops at once is given this share of its duration.
_MOMENT = 1e-9


@dataclasses.dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Solution(Motion):
    """The solver's motion, finely sampled."""

    case: Case
    _course: Course

    def at(self, t: Array) -> Motion:
        """The same motion at other times, within the run."""
        return _motion(self.case, self._course, t, self._course.read(t), self.status)

    @cached_property
    def pressure_lines(self) -> dict[str, PressureLine]:
        """By the key of each tunnel that has a profile."""
        return rigid_pressure_lines(self.case, self._course, self.t)


def solve(case: CaseLike) -> Solution:
    """Integrates a case numerically, with no drawing."""
    case = runnable(case)
    found, warnings = solve_within(case, _TOLERANCE), doubts(case)
    if found.status == "ok" and (case.is_governed or not (case.event.duration or case.event.until)):
        unwalled = case.prolonged()

        def carried_on_to(end: float) -> Motion:
            return solve_within(replace(unwalled, event=replace(case.event, duration=end)), _ROUGH_TOLERANCE)

        later = followed(case, found, carried_on_to)
        if longer := lengthened(case, found, later):
            found = solve_within(longer, _TOLERANCE)
        if found.status == "ok" and swings_grow(case, later):
            return dataclasses.replace(found, status="unstable", warnings=[*warnings, Caution("swings_grow")])
    return dataclasses.replace(found, warnings=warnings)


def refuse_too_long(case: Case) -> None:
    if (duration := estimates.duration(case)) > _MAX_PERIODS * estimates.shortest_period(case):
        raise SolverError(
            f"run.duration = {duration:g} s is more than the solver's limit of {_MAX_PERIODS} periods"
        )


def solve_within(case: Case, tolerance: float) -> Solution:
    """For the case's own duration, and with no warnings. The `tolerance` is that of each step."""
    refuse_too_long(case)
    course = Course(case, tolerance, duration := estimates.duration(case))
    t = np.union1d(_samples(course, _SAMPLES_PER_STEP), _turning_times(case, course))
    readings = course.read(t)
    status, first = _first_stop(case, readings)
    if status != "ok":
        stop = _closed_in_on(case, course, t[first - 1], t[first]) if first else _MOMENT * duration
        t = np.append(t[: max(first, 1)], stop)
        readings = course.read(t)
    elif course.has_stalled:
        raise SolverError(f"the solver stalls at t = {t[-1]:g} s; check the plant's areas and losses")
    return Solution(**vars(_motion(case, course, t, readings, status)), case=case, _course=course)


def _samples(course: Course, per_step: int) -> Array:
    steps = np.arange(len(course.times))
    return np.unique(np.interp(np.arange(steps[-1] * per_step + 1) / per_step, steps, course.times))


def _turning_times(case: Case, course: Course) -> Array:
    """Of the levels and the heads: where their slopes, from one sample to the next, pass through nothing."""
    readings = course.read(t := _samples(course, 2))
    slopes = np.diff(np.vstack([readings.levels, readings.heads[: len(case.sites)]])) / np.diff(t)
    rows, n = np.nonzero(slopes[:, :-1] * slopes[:, 1:] < 0)
    before, after, middles = slopes[rows, n], slopes[rows, n + 1], (t[:-1] + t[1:]) / 2
    return np.asarray(middles[n] + (middles[n + 1] - middles[n]) * before / (before - after))


def _first_stop(case: Case, readings: Readings) -> tuple[Status, int]:
    """What stops the run, and at which of the readings."""
    wells = [well.water for tank in case.plant.tanks for well in tank.wells]
    bottoms, tops = np.array([[[well.bottom], [well.top]] for well in wells]).swapaxes(0, 1)
    stops: dict[Status, Array] = {
        "drained": readings.levels < bottoms - STILL,
        "overtopped": readings.levels > tops + STILL,
        "collapsed": readings.has_collapsed,
    }
    firsts = [(status, int(rows.any(axis=0).argmax())) for status, rows in stops.items() if rows.any()]
    return min(firsts, key=lambda each: each[1], default=("ok", 0))


def _closed_in_on(case: Case, course: Course, running: float, stopped: float) -> float:
    """The instant of a stop, from one before it and one after."""
    for _ in range(3):
        between = np.linspace(running, stopped, 1001)
        _, first = _first_stop(case, course.read(between))
        running, stopped = between[first - 1 : first + 1]
    return stopped


def _motion(case: Case, course: Course, t: Array, after: Readings, status: Status) -> Motion:
    heads_before, at_corners = after.heads.copy(), np.flatnonzero(np.isin(t, case.event.corners))
    heads_before[:, at_corners] = course.read(t[at_corners], is_before=True).heads
    # At a collapse the turbines have no working point, and the last that they had stands.
    if after.has_collapsed.any():
        first = int(after.has_collapsed.argmax())
        working = t[first] - _MOMENT * t[-1] if first else 0.0
        last = course.read(np.array([working]), is_before=True)
        heads_before[:, first:] = after.heads[:, first:] = last.heads
        after.inflows[:, first:], after.taken[:, first:] = last.inflows, last.taken
    tanks, well, spill = [], 0, len(case.plant.tunnels) + len(after.levels)
    for n, site in enumerate(case.sites):
        wells = slice(well, well := well + len(site.tank.wells))
        spill += bool(site.tank.weir)
        tanks.append(
            tank_motion(
                site,
                t,
                levels=[*after.levels[wells]],
                well_heads=[*after.well_heads[wells]],
                head=after.heads[n],
                head_extremes=Extremes.either_side(t, heads_before[n], after.heads[n]),
                flows=after.state,
                taken=after.taken,
                inflow=after.inflows[n],
                spilled=float(after.state[spill - 1, -1]) if site.tank.weir else 0.0,
            )
        )
    return Motion.of(tanks, case.site.tank.name, status)
