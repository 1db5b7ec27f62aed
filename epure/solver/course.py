"""The whole course of one scenario: every step is kept, so that it can be read at any time."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from epure.case import Case
from epure.errors import SolverError
from epure.motion import Array
from epure.solver.compiling import compiled_entry
from epure.solver.equations import any_has_collapsed, find_heads, find_rates, head_at
from epure.solver.scenarios import Scenarios, begin, column_of, scenario_of, set_turbines
from epure.solver.time_step import Column, linearise, state_within, take_step

# Room is made for so many steps, and then for eight times as many until that is enough.
_FIRST_ROOM = 4000
# For each period, of which a differential tank takes a twentieth; and in all.
_MOST_STEPS, _MOST_IN_ALL = 20_000, 4_000_000


class Readings(NamedTuple):
    """Each array has a column for each instant.

    They have rows for the `state` and its `rates`; for each well's `levels` and `well_heads`; for each
    place's `heads` and `inflows`; and for what the turbines have `taken`. Junctions' heads are not kept up.
    """

    state: Array
    rates: Array
    levels: Array
    well_heads: Array
    heads: Array
    inflows: Array
    taken: Array
    has_collapsed: Array


class Course:
    """It goes on past floors and tops. `times` are the ends of its steps, and stop short at a collapse.

    They also stop short if it `has_stalled`.
    """

    def __init__(self, case: Case, tolerance: float, duration: float) -> None:
        periods = case.modes.periods
        self._column = column_of(case, tolerance, min(periods[0] / 100, periods[-1] / 20))
        self._scenario = scenario_of(case)
        most = min(_MOST_STEPS * (5 + duration / periods[-1]) + 100 * len(case.event.corners), _MOST_IN_ALL)
        room = _FIRST_ROOM + int(2 * duration / self._column.longest_step)
        while True:
            times, cubics = np.zeros(room + 1), np.empty((room, *self._column.cubic.shape))
            count = _record(self._column.copy(), self._scenario, float(duration), times, cubics)
            # Steps that hardly advance are not given ever more room.
            if count < room or room * duration > most * times[count]:
                break
            room *= 8
        self.times, self._cubics = times[: count + 1].copy(), cubics[:count].copy()
        self.has_stalled = count == room
        if not np.isfinite(self._cubics).all():
            raise SolverError("the solver cannot follow this case; check the plant's areas and losses")

    def read(self, t: Array, is_before: ArrayLike = False) -> Readings:
        """Just after any jump, except at each time that `is_before` it."""
        column, parts = self._column.copy(), self._column.parts
        steps = (self.times.searchsorted(t, "right") - 1).clip(0, len(self._cubics) - 1)
        shares = (t - self.times[steps]) / (self.times[steps + 1] - self.times[steps])
        corners = self._scenario.times[0]
        rows = np.where(is_before, corners.searchsorted(t).clip(1), corners.searchsorted(t, "right")) - 1
        counts = map(len, (column.state, parts.wells, parts.places))
        sizes = (*(count for count in counts for _ in range(2)), len(parts.turbines), 1)
        found = Readings(*(np.empty((size, len(t))) for size in sizes))
        _read(column, self._scenario, np.array(t, dtype=float), rows, self._cubics, steps, shares, found)
        return found


@compiled_entry
def _record(column: Column, scenario: Scenarios, duration: float, times: Array, cubics: Array) -> int:
    """Returns the number of steps."""
    begin(column, scenario, 0)
    t, dt, count = 0.0, column.longest_step / 100, 0
    for row in range(scenario.times.shape[1]):
        end = min(set_turbines(column.parts, scenario.times[0], scenario.settings[0], row), duration)
        if t < end:
            linearise(column, t)
        while t < end:
            find_heads(column.parts, t, column.state)
            is_last = any_has_collapsed(column.parts)
            t, dt = take_step(column, t, dt, end)
            for term in range(4):
                for n in range(len(column.state)):
                    cubics[count, term, n] = column.cubic[term, n]
            count += 1
            times[count] = t
            if is_last or count == len(cubics):
                return count
    return count


@compiled_entry
def _read(
    column: Column,
    scenario: Scenarios,
    t: Array,
    rows: Array,
    cubics: Array,
    steps: Array,
    shares: Array,
    found: Readings,
) -> None:
    """Each time is in one of the scenario's `rows`, and at a share of one of the `steps`."""
    parts = column.parts
    begin(column, scenario, 0)
    for instant in range(len(t)):
        set_turbines(parts, scenario.times[0], scenario.settings[0], rows[instant])
        state_within(cubics[steps[instant]], shares[instant], column.state)
        find_rates(parts, column.gains, t[instant], column.state, column.rates)
        for n in range(len(column.state)):
            found.state[n, instant], found.rates[n, instant] = column.state[n], column.rates[n]
        for n in range(len(parts.wells)):
            found.levels[n, instant], found.well_heads[n, instant] = parts.wells[n].level, parts.wells[n].head
        for n in range(len(parts.places)):
            found.heads[n, instant] = head_at(parts.places[n])
            found.inflows[n, instant] = parts.places[n].inflow
        for n in range(len(parts.turbines)):
            found.taken[n, instant] = parts.turbines[n].flow
        found.has_collapsed[0, instant] = any_has_collapsed(parts)
