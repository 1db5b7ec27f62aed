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

from epure.case import Case, CaseLike, as_case, estimates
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
    case = as_case(case)
    column, duration = RigidColumn(case), estimates.duration(case)
    if duration > _MAX_PERIODS * column.period:
        raise InputError(
            f"run.duration = {duration:g} s is more than the solver's limit of {_MAX_PERIODS} periods"
        )
    limits = _limits(case, column)
    times, pieces, state = [0.0], [], column.start
    status: Status = "ok"
    for span in pairwise([0.0, *(t for t in case.manoeuvre.corners if 0 < t < duration), duration]):
        leg = _leg(column, span, state, [event for event, _ in limits])
        times += leg.sol.ts[1:].tolist()
        pieces += leg.sol.interpolants
        state = leg.y[:, -1]
        if leg.status == 1:
            status = next(
                outcome for (_, outcome), hits in zip(limits, leg.t_events, strict=True) if len(hits)
            )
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


def _leg(column: RigidColumn, span: tuple[float, float], state: Array, events: list[Any]) -> Any:
    case, (start, end) = column.case, span
    first, last = case.manoeuvre.after(start), case.manoeuvre.before(end)

    trials = count()
    patience = _TRIALS_PER_PERIOD * (5 + (end - start) / column.period)

    def rates(t: float, state: Any) -> Any:
        if next(trials) > patience:
            raise InputError(f"the solver stalls at t = {t:g} s; check the plant's areas and losses")
        return column.rates(state, first + (last - first) * (t - start) / (end - start))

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


def _limits(case: Case, column: RigidColumn) -> list[tuple[Callable[[float, Array], float], Status]]:
    def passing(well: int, limit: float, sense: int) -> Callable[[float, Array], float]:
        def event(_: float, state: Array) -> float:
            return sense * (float(column.level(well, state[column.branches + well])) - limit) - STILL

        vars(event).update(terminal=True, direction=1)
        return event

    limits: list[tuple[Callable[[float, Array], float], Status]] = []
    for index, well in enumerate(case.plant.wells):
        if math.isfinite(well.bottom):
            limits.append((passing(index, well.bottom, -1), "drained"))
        if math.isfinite(well.top):
            limits.append((passing(index, well.top, 1), "overtopped"))
    return limits


def _figures(column: RigidColumn, states: OdeSolution, t: Array) -> dict[str, Any]:
    values, branches = np.asarray(states(t)), column.branches
    levels = [column.level(n, gained) for n, gained in enumerate(values[branches:-1])]
    flow, case = values[:branches].sum(axis=0), column.case
    instants = list(zip(levels[0].tolist(), flow.tolist(), t.tolist(), strict=True))
    before, after = (
        np.array([column.under_tank(level, q, setting(time)) for level, q, time in instants]).T
        for setting in (case.manoeuvre.before, case.manoeuvre.after)
    )
    return {
        "t": t,
        "flow": flow,
        "head": after[0],
        "head_extremes": Extremes.either_side(t, before[0], after[0]),
        "turbine_flow": after[1],
        "free_from": estimates.free_from(case, t.tolist(), [level.tolist() for level in levels]),
        "levels": tuple(levels),
        "branch_flows": values[:2].T if branches == 2 else None,
        "spilled_volume": max(0.0, float(values[-1, -1])),
    }
