"""Integrates the equations from one corner of the manoeuvre to the next."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import count, pairwise
from typing import Any

import numpy as np
from scipy.integrate import OdeSolution, solve_ivp
from scipy.optimize import approx_fprime

from epure.case import Case, CaseLike, estimates, runnable
from epure.case.validation import doubts
from epure.errors import InputError
from epure.motion import STILL, Array, Extremes, Motion, Status
from epure.solver.equations import RigidColumn

_TOLERANCE = 1e-9
_NUDGE = 1e-9
_SAMPLES_PER_STEP = 8
_MAX_PERIODS = 5000
# Evaluations of the equations; a differential tank takes a tenth of this.
_TRIALS_PER_PERIOD = 50_000


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Solution(Motion):
    """The solver's motion, finely sampled."""

    _column: RigidColumn
    _states: OdeSolution

    def at(self, t: Array) -> Motion:
        """The same motion at other times, within the run."""
        return Motion(**_figures(self._column, self._states, t), status=self.status, warnings=[])


def solve(case: CaseLike) -> Solution:
    """Integrates a case numerically, with no drawing."""
    case = runnable(case)
    column, duration = RigidColumn(case), estimates.duration(case)
    if duration > _MAX_PERIODS * column.period:
        raise InputError(
            f"run.duration = {duration:g} s is more than the solver's limit of {_MAX_PERIODS} periods"
        )
    times, pieces, state = [0.0], [], column.start
    status: Status = "ok"
    for span in pairwise([0.0, *(t for t in case.manoeuvre.corners if 0 < t < duration), duration]):
        limits = _limits(column, span)
        if column.spare_head(state, case.manoeuvre.after(span[0])) < 0:
            span, limits, status = (span[0], span[0] + _NUDGE * duration), [], "collapsed"
        leg = _leg(column, span, state, [event for event, _ in limits])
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
    return Solution(
        **_figures(column, states, t), status=status, warnings=doubts(case), _column=column, _states=states
    )


def _joined(times: list[float], pieces: list[Any]) -> OdeSolution:
    """A run that stops on a corner leaves a last piece of no length, which scipy refuses."""
    idle = len(pieces) > 1 and times[-1] == times[-2]
    return OdeSolution(times[:-1], pieces[:-1]) if idle else OdeSolution(times, pieces)


def _ramp(case: Case, span: tuple[float, float]) -> Callable[[float], float]:
    (start, end), first, last = span, case.manoeuvre.after(span[0]), case.manoeuvre.before(span[1])
    return lambda t: first + (last - first) * min(1.0, (t - start) / (end - start))


def _leg(column: RigidColumn, span: tuple[float, float], state: Array, events: list[Any]) -> Any:
    (start, end), setting = span, _ramp(column.case, span)
    trials = count()
    patience = _TRIALS_PER_PERIOD * (5 + (end - start) / column.period)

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
        method="Radau" if column.has_two_wells else "LSODA",
        jac=jacobian,
        rtol=_TOLERANCE,
        atol=_TOLERANCE * column.sizes,
        max_step=column.period / 100,
        dense_output=True,
        events=events,
    )
    if not leg.success:
        raise InputError(f"the solver cannot follow this case past t = {leg.t[-1]:g} s: {leg.message}")
    return leg


def _limits(
    column: RigidColumn, span: tuple[float, float]
) -> list[tuple[Callable[[float, Array], float], Status]]:
    def passing(well: int, limit: float, sense: int) -> Callable[[float, Array], float]:
        def event(_: float, state: Array) -> float:
            return sense * (column.level(well, state[column.branches + well]) - limit) - STILL

        return event

    def collapse(t: float, state: Array) -> float:
        return -column.spare_head(state, _ramp(column.case, span)(t))

    limits: list[tuple[Callable[[float, Array], float], Status]] = []
    for index, well in enumerate(well.water for well in column.case.plant.wells):
        if math.isfinite(well.bottom):
            limits.append((passing(index, well.bottom, -1), "drained"))
        if math.isfinite(well.top):
            limits.append((passing(index, well.top, 1), "overtopped"))
    if column.case.plant.turbines.kind == "power":
        limits.append((collapse, "collapsed"))
    for event, _ in limits:
        vars(event).update(terminal=True, direction=1)
    return limits


def _figures(column: RigidColumn, states: OdeSolution, t: Array) -> dict[str, Any]:
    values, branches = np.asarray(states(t)), column.branches
    levels = [
        np.array([column.level(n, v) for v in gains.tolist()]) for n, gains in enumerate(values[branches:-1])
    ]
    flow, case = values[:branches].sum(axis=0), column.case
    heads = [
        np.array([*map(well.head, z.tolist())]) for well, z in zip(case.plant.wells, levels, strict=True)
    ]
    sense = case.plant.turbines.sense
    instants = list(zip(heads[0].tolist(), flow.tolist(), t.tolist(), strict=True))
    before, after = (
        _working_points(column, [(head, q, setting(time)) for head, q, time in instants])
        for setting in (case.manoeuvre.before, case.manoeuvre.after)
    )
    return {
        "t": t,
        "flow": sense * flow + 0.0,
        "head": after[0],
        "head_extremes": Extremes.either_side(t, before[0], after[0]),
        "turbine_flow": sense * after[1] + 0.0,
        "free_from": estimates.free_from(case, t.tolist(), [level.tolist() for level in levels]),
        "levels": tuple(levels),
        "well_heads": tuple(heads),
        "branch_flows": sense * values[:2].T if branches == 2 else None,
        "spilled_volume": max(0.0, float(values[-1, -1])),
    }


def _working_points(column: RigidColumn, instants: list[tuple[float, float, float]]) -> Array:
    """Heads and turbine flows. At a collapse there are none, and the last that there were stand."""
    turbines, points = column.case.plant.turbines, list[tuple[float, float]]()
    for well_head, flow, setting in instants:
        point = column.under_tank(well_head, flow, setting)
        if turbines.available(point[0]) < turbines.least_available(setting):
            point = points[-1] if points else (well_head, flow)
        points.append(point)
    return np.array(points).T
