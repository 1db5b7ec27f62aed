"""One time step of the rigid column, as long as its error allows.

A riser, a weir or a tight throttle answers far more quickly than the tank swings, and would hold an explicit
method to tiny steps. This is the Rosenbrock method RODAS, of the fourth order, which they do not upset:
Hairer and Wanner, "Solving Ordinary Differential Equations II", section VI.4.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from epure.motion import Array
from epure.solver.compiling import columns, compiled
from epure.solver.equations import find_rates
from epure.solver.parts import Parts

# A row for each stage: its time, and what it takes of the rates' drift and of the earlier stages.
_GAMMA = 0.25
_TIMES = np.array([0.0, 0.386, 0.21, 0.63, 1.0, 1.0])
_DRIFTS = np.array([0.25, -0.1043, 0.1035, -0.0362, 0.0, 0.0])
_INTO_STATE = np.array(
    [
        [0, 0, 0, 0, 0],
        [1.544, 0, 0, 0, 0],
        [0.9466785280815826, 0.2557011698983284, 0, 0, 0],
        [3.314825187068521, 2.896124015972201, 0.9986419139977817, 0, 0],
        [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895, 0],
        [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895, 1],
    ]
)
_INTO_RATES = np.array(
    [
        [0, 0, 0, 0, 0],
        [-5.6688, 0, 0, 0, 0],
        [-2.430093356833875, -0.2063599157091915, 0, 0, 0],
        [-0.1073529058151375, -9.594562251023355, -20.47028614809616, 0, 0],
        [7.496443313967647, -10.24680431464352, -33.99990352819905, 11.7089089320616, 0],
        [8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054],
    ]
)
_INTO_CUBIC = np.array(
    [
        [10.12623508344586, -7.487995877610167, -34.80091861555747, -7.992771707568823, 1.025137723295662],
        [-0.6762803392801253, 6.087714651680015, 16.43084320892478, 24.76722511418386, -6.594389125716872],
    ]
)
# As a share of a quantity's size, to find a slope.
_NUDGE = 1e-8
# As a share of the longest step. So short a one is taken whatever its error, since the rates have jumped.
_SHORTEST = 1e-10
# As a share of a step, how far past a corner it aims; and in tolerances, an error too wild to aim by.
_BEYOND, _WILD = 0.01, 1e6
# The ratio of two slopes, as a step feels them.
_DIFFERENT = 2


class Column(NamedTuple):
    """The rigid column of some `parts`, with its `state` and room to work in.

    A step's error must be under the `tolerance`, as a share of a typical `flow` and of each tank's surge.
    The `cubic` is the state within the last step: that at its start and at its end, and two bends.
    """

    parts: Parts
    gains: Array
    flow: float
    tolerance: float
    longest_step: float
    state: Array
    cubic: Array
    sizes: Array
    rates: Array
    drift: Array
    own_slopes: Array
    slopes: Array
    inverse: Array
    stages: Array
    trial: Array
    trial_rates: Array

    @staticmethod
    def of(parts: Parts, gains: Array, flow: float, tolerance: float, longest_step: float) -> "Column":
        weirs = np.count_nonzero(columns(parts.tanks)["weir_coefficient"])
        n = len(parts.tunnels) + len(parts.wells) + weirs
        shapes: tuple[Any, ...] = n, (4, n), n, n, n, n, (n, n), (n, 2 * n), (len(_TIMES), n), n, n
        return Column(parts, gains, flow, tolerance, longest_step, *map(np.zeros, shapes))

    def copy(self) -> "Column":
        return Column.of(self.parts.copy(), *self[1:5])


@compiled
def take_step(column: Column, t: float, wished: float, end: float) -> tuple[float, float]:
    """Advances the state, no further than the `end`. Returns the time reached, and the next step to try.

    The column must have been linearised, and is left so.
    """
    shortest = _SHORTEST * (column.longest_step + t)
    wished = min(max(wished, shortest / 2), column.longest_step)
    until, most = end, 4.0
    while True:
        is_cut = t + 1.05 * wished >= until
        dt = until - t if is_cut else wished
        error = _try_step(column, t, dt) / column.tolerance
        is_forced = dt < shortest
        # Across a corner the error is not to be trusted, so a step ends just beyond it.
        to_corner = dt * _share_to_corner(column)
        if dt - to_corner > 2 * _BEYOND * wished and error < _WILD and not is_forced:
            until = t + to_corner + _BEYOND * wished
            continue
        if error <= 1 or is_forced:
            _accept(column)
            linearise(column, t + dt)
            leap = _leap(column, dt) / math.sqrt(column.tolerance)
            if leap <= 1 or is_forced:
                longer = dt * max(_change(error, most), 0.5)
                return (until, max(wished, longer)) if is_cut else (t + dt, longer)
            error = 16 * leap**2
            for n in range(len(column.state)):
                column.state[n] = column.cubic[0, n]
            linearise(column, t)
        wished, most = dt * _change(error, 1.0), 1.0


@compiled
def state_within(cubic: Array, share: float, state: Array) -> None:
    """At this share of a step."""
    for n in range(len(state)):
        bend = (1 - share) * (cubic[2, n] + share * cubic[3, n])
        state[n] = cubic[0, n] + share * (cubic[1, n] - cubic[0, n] + bend)


@compiled
def linearise(column: Column, t: float) -> None:
    """Finds the rates; their `slopes`, by nudging each quantity of the state; and their `drift` in time.

    All is in one loop, so that the equations are compiled into it only once.
    """
    parts, state, nudged = column.parts, column.state, column.trial_rates
    # No rate depends on what has been spilled, so the last turn is the time's.
    last = len(parts.tunnels) + len(parts.wells)
    is_moving = False
    for turbines in parts.turbines:
        is_moving |= turbines.rate != 0
    for n in range(len(state)):
        column.trial[n], column.drift[n] = state[n], 0.0
    for n in range(-1, last + is_moving):
        time, nudge = t, 100 * _NUDGE * column.longest_step
        if n == last:
            time += nudge
        elif n >= 0:
            # A riser and its tank are nudged opposite ways, so that their steep slopes cancel exactly.
            nudge = _NUDGE * column.sizes[n] * (1 if n % 2 else -1)
            column.trial[n] += nudge
        find_rates(parts, column.gains, time, column.trial, nudged)
        if n < 0:
            _find_sizes(column)
        for row in range(len(state)):
            column.trial[row] = state[row]
            if n < 0:
                column.rates[row] = nudged[row]
            elif n < last:
                column.slopes[row, n] = (nudged[row] - column.rates[row]) / nudge
            else:
                column.drift[row] = (nudged[row] - column.rates[row]) / nudge


@compiled
def _find_sizes(column: Column) -> None:
    """For a well, the volume of a surge on its present section."""
    parts, sizes, count = column.parts, column.sizes, len(column.parts.tunnels)
    for n in range(count):
        sizes[n] = column.flow
    for tank in parts.tanks:
        sizes[count + tank.open] = tank.surge / parts.wells[tank.open].rise
        sizes[count + tank.main] = tank.surge / parts.wells[tank.main].rise
        if tank.weir_coefficient:
            sizes[tank.spilled] = sizes[count + tank.main]


@compiled
def _try_step(column: Column, t: float, dt: float) -> float:
    """Works out the stages. The last is the step's error, and its greatest share of a size is returned."""
    stages, trial, rates, count = column.stages, column.trial, column.trial_rates, len(column.state)
    _invert(column.slopes, 1 / (_GAMMA * dt), column.inverse)
    per_second = 1 / dt
    for stage in range(len(_TIMES)):
        for n in range(count):
            value = column.state[n]
            for earlier in range(stage):
                value += _INTO_STATE[stage, earlier] * stages[earlier, n]
            trial[n] = value
        if stage:
            find_rates(column.parts, column.gains, t + _TIMES[stage] * dt, trial, rates)
        for n in range(count):
            value = 0.0
            for earlier in range(stage):
                value += _INTO_RATES[stage, earlier] * stages[earlier, n]
            own = rates[n] if stage else column.rates[n]
            rates[n] = own + value * per_second + _DRIFTS[stage] * dt * column.drift[n]
        for n in range(count):
            value = 0.0
            for other in range(count):
                value += column.inverse[n, count + other] * rates[other]
            stages[stage, n] = value
    error = 0.0
    for n in range(count):
        share = abs(stages[5, n]) / column.sizes[n]
        error = max(error, share) if math.isfinite(share) else math.inf
    return error


@compiled
def _change(error: float, most: float) -> float:
    """The ratio of the next step to one that had this error, in tolerances."""
    return min(max(0.9 / math.sqrt(math.sqrt(error + 1e-12)), 0.2), most)


@compiled
def _accept(column: Column) -> None:
    for n in range(len(column.state)):
        column.own_slopes[n], column.cubic[0, n] = column.slopes[n, n], column.state[n]
        column.cubic[1, n] = column.state[n] = column.trial[n] + column.stages[5, n]
        for bend in range(2):
            column.cubic[2 + bend, n] = 0.0
            for stage in range(5):
                column.cubic[2 + bend, n] += _INTO_CUBIC[bend, stage] * column.stages[stage, n]


@compiled
def _leap(column: Column, dt: float) -> float:
    """The greatest change, as a share of a size, in any quantity whose slope is now very different.

    A step's error goes by the slopes at its start. It cannot be trusted if they do not last, as when a
    riser leaves its tank's level.
    """
    leap = 0.0
    for n in range(len(column.state)):
        ratio = (1 + _GAMMA * dt * abs(column.slopes[n, n])) / (1 + _GAMMA * dt * abs(column.own_slopes[n]))
        if not 1 / _DIFFERENT < ratio < _DIFFERENT:
            leap = max(leap, abs(column.cubic[1, n] - column.cubic[0, n]) / column.sizes[n])
    return leap


@compiled
def _share_to_corner(column: Column) -> float:
    """About the share of the step that comes before the first; or 1."""
    share, count = 1.0, len(column.parts.tunnels)
    for corner in column.parts.corners:
        short = corner.volume - column.parts.wells[corner.well].held - column.state[count + corner.well]
        moved = column.trial[count + corner.well] - column.state[count + corner.well]
        if 0 < short / moved < share:
            share = short / moved
    return share


@compiled
def _invert(slopes: Array, diagonal: float, both: Array) -> None:
    """Leaves (diagonal · I − slopes)⁻¹ in the right half of `both`, by Gauss and Jordan's elimination.

    Losses only add to the diagonal, so no rows need change places.
    """
    count = len(slopes)
    for row in range(count):
        for n in range(count):
            both[row, n], both[row, count + n] = -slopes[row, n], 0.0
        both[row, row] += diagonal
        both[row, count + row] = 1.0
    for pivot in range(count):
        scale = 1 / both[pivot, pivot]
        for n in range(pivot, count + pivot + 1):
            both[pivot, n] *= scale
        for row in range(count):
            times = both[row, pivot]
            if times and row != pivot:
                for n in range(pivot, count + pivot + 1):
                    both[row, n] -= times * both[pivot, n]
