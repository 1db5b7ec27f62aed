"""Integrates the equations from one corner of the manoeuvre to the next."""

import dataclasses
import math
from collections.abc import Callable
from functools import cached_property, partial
from itertools import count, pairwise
from typing import Any

import numpy as np
from msgspec.structs import replace
from scipy.integrate import OdeSolution, solve_ivp
from scipy.optimize import approx_fprime

from epure.case import Case, CaseLike, Site, estimates, runnable
from epure.case.validation import doubts
from epure.ending import followed, lengthened, swings_grow
from epure.errors import InputError
from epure.motion import STILL, Array, Extremes, Motion, Status, TankMotion
from epure.solver.equations import Instant, RigidColumn, Storage
from epure.solver.pressure import PressureLine, rigid_pressure_lines
from epure.solver.results import tank_motion
from epure.wording.cautions import Caution

_TOLERANCE, _ROUGH_TOLERANCE = 1e-9, 1e-6
_NUDGE = 1e-9
_SAMPLES_PER_STEP = 8
_MAX_PERIODS = 5000
# Evaluations of the equations; a differential tank takes a tenth of this.
_TRIALS_PER_PERIOD = 50_000


@dataclasses.dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Solution(Motion):
    """The solver's motion, finely sampled."""

    _column: RigidColumn
    _states: OdeSolution

    def at(self, t: Array) -> Motion:
        """The same motion at other times, within the run."""
        return _motion(self._column, self._states, t, self.status)

    @cached_property
    def pressure_lines(self) -> dict[str, PressureLine]:
        """By the key of each tunnel that has a profile."""
        return rigid_pressure_lines(self._column, self.t, np.asarray(self._states(self.t)))


def solve(case: CaseLike) -> Solution:
    """Integrates a case numerically, with no drawing."""
    case = runnable(case)
    found = solve_within(case, _TOLERANCE)
    if found.status != "ok" or ((case.event.duration or case.event.until) and not case.is_governed):
        return found
    unwalled = case.prolonged()

    def carried_on_to(end: float) -> Motion:
        return solve_within(replace(unwalled, event=replace(case.event, duration=end)), _ROUGH_TOLERANCE)

    later = followed(case, found, carried_on_to)
    if longer := lengthened(case, found, later):
        found = solve_within(longer, _TOLERANCE)
    if found.status == "ok" and swings_grow(case, later):
        return dataclasses.replace(
            found, status="unstable", warnings=[*found.warnings, Caution("swings_grow")]
        )
    return found


def refuse_too_long(case: Case) -> None:
    if (duration := estimates.duration(case)) > _MAX_PERIODS * estimates.shortest_period(case):
        raise InputError(
            f"run.duration = {duration:g} s is more than the solver's limit of {_MAX_PERIODS} periods"
        )


def solve_within(case: Case, tolerance: float) -> Solution:
    """The `tolerance` is relative, and that of each step."""
    refuse_too_long(case)
    column, duration = RigidColumn(case), estimates.duration(case)
    times, pieces, state = [0.0], [], column.start
    status: Status = "ok"
    for span in pairwise([0.0, *(t for t in case.event.corners if 0 < t < duration), duration]):
        limits = _limits(column, span)
        settings = case.event.after(span[0])
        if column.spare_head(column.instant(state, settings), settings) < 0:
            span, limits, status = (span[0], span[0] + _NUDGE * duration), [], "collapsed"
        leg = _leg(column, span, state, [event for event, _ in limits], tolerance)
        times += leg.sol.ts[1:].tolist()
        pieces += leg.sol.interpolants
        state = leg.y[:, -1]
        if leg.status == 1:
            status = next(
                outcome for (_, outcome), hits in zip(limits, leg.t_events, strict=True) if len(hits)
            )
        if status != "ok":
            break
    states = _joined(times, pieces)
    shares = np.arange((len(times) - 1) * _SAMPLES_PER_STEP + 1) / _SAMPLES_PER_STEP
    t = np.unique(np.interp(shares, np.arange(len(times)), times))
    motion = _motion(column, states, t, status)
    motion.warnings.extend(doubts(case))
    return Solution(**vars(motion), _column=column, _states=states)


def _joined(times: list[float], pieces: list[Any]) -> OdeSolution:
    """A run that stops on a corner leaves a last piece of no length, which scipy refuses."""
    idle = len(pieces) > 1 and times[-1] == times[-2]
    return OdeSolution(times[:-1], pieces[:-1]) if idle else OdeSolution(times, pieces)


def _ramp(case: Case, span: tuple[float, float]) -> Callable[[float], list[float]]:
    (start, end), ends = span, list(zip(case.event.after(span[0]), case.event.before(span[1]), strict=True))
    return lambda t: [first + (last - first) * min(1.0, (t - start) / (end - start)) for first, last in ends]


def _leg(
    column: RigidColumn, span: tuple[float, float], state: Array, events: list[Any], tolerance: float
) -> Any:
    (start, end), setting = span, _ramp(column.case, span)
    trials = count()
    patience = _TRIALS_PER_PERIOD * (5 + (end - start) / column.shortest_period)

    def rates(t: float, state: Any) -> Any:
        if next(trials) > patience:
            raise InputError(f"the solver stalls at t = {t:g} s; check the plant's areas and losses")
        return column.rates(state, setting(t))

    def jacobian(t: float, state: Any) -> Any:
        # scipy's own overflows on the spilled volume, which no rate depends on.
        return approx_fprime(state, partial(rates, t), _NUDGE * column.sizes)

    leg = solve_ivp(
        rates,
        span,
        state,
        # LSODA turns stiff by itself, but too late for two wells that level out.
        method="Radau" if any(tank.riser for tank in column.case.plant.tanks) else "LSODA",
        jac=jacobian,
        rtol=tolerance,
        atol=tolerance * column.sizes,
        max_step=min(column.period / 100, column.shortest_period / 20),
        dense_output=True,
        events=events,
    )
    if not leg.success:
        raise InputError(f"the solver cannot follow this case past t = {leg.t[-1]:g} s: {leg.message}")
    return leg


def _limits(
    column: RigidColumn, span: tuple[float, float]
) -> list[tuple[Callable[[float, Array], float], Status]]:
    def passing(storage: Storage, well: int, limit: float, sense: int) -> Callable[[float, Array], float]:
        def event(_: float, state: Array) -> float:
            return sense * (storage.level(well, state[storage.first + well]) - limit) - STILL

        return event

    def collapse(t: float, state: Array) -> float:
        settings = _ramp(column.case, span)(t)
        return -column.spare_head(column.instant(state, settings), settings)

    limits: list[tuple[Callable[[float, Array], float], Status]] = []
    for storage in column.storages.values():
        for index, well in enumerate(well.water for well in storage.tank.wells):
            if math.isfinite(well.bottom):
                limits.append((passing(storage, index, well.bottom, -1), "drained"))
            if math.isfinite(well.top):
                limits.append((passing(storage, index, well.top, 1), "overtopped"))
    if column.case.is_governed:
        limits.append((collapse, "collapsed"))
    for event, _ in limits:
        vars(event).update(terminal=True, direction=1)
    return limits


def _motion(column: RigidColumn, states: OdeSolution, t: Array, status: Status) -> Motion:
    case, values = column.case, np.asarray(states(t))
    before: list[Instant] = []
    after: list[Instant] = []
    for time, state in zip(t.tolist(), values.T, strict=True):
        old, new = case.event.before(time), case.event.after(time)
        before.append(_working(column, state, old, before))
        after.append(before[-1] if old == new else _working(column, state, new, after or before))
    tanks = [
        _tank_motion(column.storages[site.tank.name], site, t, values, before, after) for site in case.sites
    ]
    return Motion.of(tanks, case.site.tank.name, status)


def _working(column: RigidColumn, state: Array, settings: list[float], earlier: list[Instant]) -> Instant:
    """At a collapse the turbines have no working point, and the last that they had stands."""
    now = column.instant(state, settings)
    return earlier[-1] if earlier and column.spare_head(now, settings) < 0 else now


def _tank_motion(
    storage: Storage, site: Site, t: Array, values: Array, before: list[Instant], after: list[Instant]
) -> TankMotion:
    tank, gains = site.tank, values[storage.first : storage.spilled].tolist()
    levels = [np.array([storage.level(n, each) for each in gained]) for n, gained in enumerate(gains)]
    head_before, head = (np.array([now.heads[tank.name] for now in side]) for side in (before, after))
    return tank_motion(
        site,
        t,
        levels=levels,
        head=head,
        head_extremes=Extremes.either_side(t, head_before, head),
        flows=values,
        taken=np.array([now.taken for now in after]).T,
        inflow=np.array([now.inflows[tank.name] for now in after]),
        spilled=float(values[storage.spilled, -1]),
    )
