"""The gauges that a scenario is followed by: its extremes so far, and whether they are past."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from epure.case.small_swings import Modes
from epure.motion import Array
from epure.solver.compiling import compiled, table
from epure.solver.equations import find_heads, head_at
from epure.solver.laws import fill, steady_rise, volume_below
from epure.solver.parts import Parts, Slice, Well
from epure.solver.time_step import Column, state_within

# What is found of each tank.
EXTREMES = ("max", "min", "head_max", "head_min", "spilled_volume")
# Each tank has three gauges.
_LEVEL, _HEAD, _STORED = range(3)
# As shares of the swing: so near to rest is rest, and so little further is no further.
_AT_REST, _NO_FURTHER = 3e-4, 0.001
# Several tanks are followed for so many periods for each turn that one would be.
_PERIODS_A_TURN = 0.65


@dataclass
class _Gauge:
    """What it reads `now`, and what it read at the `start`, the `middle` and the `end` of the last step.

    It has made so many `turns`, and the next is `awaited` above its reading at `rest` (+1) or below.
    """

    rest: float = 0.0
    turns: int = 0
    awaited: int = 0
    now: float = 0.0
    start: float = 0.0
    middle: float = 0.0
    end: float = 0.0
    highest: float = 0.0
    lowest: float = 0.0


@dataclass
class _Swing:
    """Of one tank, with its g f / L. It stores so much `beyond` its rest, and has a `gain`.

    It could yet `reach` so far beyond. If it hardly moves, it is judged as if it swung by the `least` volume.
    The first tank's tells when all have been `free_from` manoeuvres and spills.
    """

    alpha: float
    least: float
    beyond: float = 0.0
    gain: float = 0.0
    reach: float = 0.0
    spilled: float = 0.0
    free_from: float = 0.0


class Gauging(NamedTuple):
    """It waits for so many `turns`. The modes are those of `Modes`; `to_modes` is the inverse of `shapes`.

    The `fork` is the state from which it last started to gauge.
    """

    gauges: Sequence[_Gauge]
    swings: Sequence[_Swing]
    turns: int
    frequencies: Array
    shapes: Array
    to_modes: Array
    fork: Array

    @staticmethod
    def of(modes: Modes, alphas: Array, least: Sequence[float], turns: int, size: int) -> "Gauging":
        gauges, swings = (
            table(_Gauge, [_Gauge()] * 3 * len(alphas)),
            table(_Swing, map(_Swing, alphas, least)),
        )
        shapes, to_modes = (
            each.astype(float, order="C") for each in (modes.shapes, np.linalg.inv(modes.shapes))
        )
        return Gauging(gauges, swings, turns, modes.frequencies, shapes, to_modes, np.empty(size))


@compiled
def is_over(column: Column, gauging: Gauging, t: float) -> bool:
    """To be asked at the end of each step, once the manoeuvres have ended."""
    parts, spills, first = column.parts, _spills(column, gauging.swings), gauging.swings[0]
    if spills or first.free_from > t:
        first.free_from = t
    if len(parts.tanks) == 1:
        # Behind a riser, the level turns apart from the flow, and its first turn may be stunted.
        turns = min(_count_turn(gauging.gauges[_LEVEL], spills), _count_turn(gauging.gauges[_STORED], spills))
        has_swung_out = turns >= gauging.turns + (len(parts.wells) > 1)
    else:
        periods = (t - first.free_from) * gauging.frequencies[0] / (2 * math.pi)
        has_swung_out = periods > _PERIODS_A_TURN * gauging.turns and _can_go_no_further(gauging)
    return has_swung_out or _is_at_rest(parts, gauging)


@compiled
def note_extremes(column: Column, gauging: Gauging, worst: Array) -> None:
    """A row for each tank, in the order of `EXTREMES`."""
    for n in range(len(column.parts.tanks)):
        tank, level, head = (
            column.parts.tanks[n],
            gauging.gauges[3 * n + _LEVEL],
            gauging.gauges[3 * n + _HEAD],
        )
        worst[n, 0], worst[n, 1] = level.highest, -level.lowest
        worst[n, 2], worst[n, 3] = head.highest, -head.lowest
        worst[n, 4] = column.state[tank.spilled] if tank.weir_coefficient else 0.0


@compiled
def start_gauging(column: Column, gauging: Gauging, t: float) -> None:
    for n in range(len(column.state)):
        gauging.fork[n] = column.state[n]
    for swing in gauging.swings:
        swing.spilled, swing.free_from = 0.0, math.inf
    for gauge in gauging.gauges:
        gauge.highest, gauge.lowest, gauge.turns, gauge.awaited = -math.inf, math.inf, 0, 0
    read_at_end(column, gauging, t)


@compiled
def _read(parts: Parts, gauges: Sequence[_Gauge], t: float, state: Array) -> None:
    find_heads(parts, t, state)
    for n in range(len(parts.tanks)):
        tank, stored = parts.tanks[n], 0.0
        for well in range(tank.open, tank.main + 1):
            stored += state[len(parts.tunnels) + well]
        gauges[3 * n + _LEVEL].now = parts.wells[tank.main].level
        gauges[3 * n + _HEAD].now = head_at(parts.places[n])
        gauges[3 * n + _STORED].now = stored
    for gauge in gauges:
        gauge.highest, gauge.lowest = max(gauge.highest, gauge.now), min(gauge.lowest, gauge.now)


@compiled
def read_at_end(column: Column, gauging: Gauging, t: float) -> None:
    parts = column.parts
    _read(parts, gauging.gauges, t, column.state)
    for gauge in gauging.gauges:
        gauge.start, gauge.end = gauge.end, gauge.now
    for n in range(len(parts.tanks)):
        swing = gauging.swings[n]
        swing.beyond = gauging.gauges[3 * n + _STORED].now - gauging.gauges[3 * n + _STORED].rest
        swing.gain = parts.places[n].inflow + parts.tanks[n].brook


@compiled
def read_within(column: Column, gauges: Sequence[_Gauge], start: float, end: float) -> None:
    """In the middle of the step; and wherever a parabola through the three readings would set a record."""
    state_within(column.cubic, 0.5, column.trial)
    _read(column.parts, gauges, (start + end) / 2, column.trial)
    for gauge in gauges:
        gauge.middle = gauge.now
    for gauge in gauges:
        slope, bend = gauge.end - gauge.start, gauge.start - 2 * gauge.middle + gauge.end
        if (
            abs(slope) < 2 * abs(bend)
            and not gauge.lowest <= gauge.middle - slope**2 / (8 * bend) <= gauge.highest
        ):
            share = 0.5 - slope / (4 * bend)
            state_within(column.cubic, share, column.trial)
            _read(column.parts, gauges, start + share * (end - start), column.trial)


@compiled
def find_rest(parts: Parts, gauges: Sequence[_Gauge], heads: Array) -> None:
    for n in range(len(parts.tanks)):
        tank, level, stored = parts.tanks[n], gauges[3 * n + _LEVEL], gauges[3 * n + _STORED]
        stored.rest = _gain_to(parts.wells[tank.main], parts.slices, heads[n] + steady_rise(tank))
        fill(parts.wells[tank.main], parts.slices, stored.rest)
        level.rest = parts.wells[tank.main].level
        if tank.open != tank.main:
            stored.rest += _gain_to(parts.wells[tank.open], parts.slices, heads[n])


@compiled
def _gain_to(well: Well, slices: Sequence[Slice], head: float) -> float:
    """The volume that would bring it to this head; under air, by Newton's rule."""
    if not well.exponent:
        return volume_below(well, slices, head) - well.held
    gained = 0.0
    for _ in range(8):
        fill(well, slices, gained)
        gained += min((head - well.head) / well.rise, (well.full - well.held - gained) / 2)
    return gained


@compiled
def quickest(parts: Parts, swings: Sequence[_Swing]) -> float:
    """In radians a second, of any tank that swings alone with the section that it has now."""
    square = 0.0
    for n in range(len(swings)):
        square = max(square, swings[n].alpha * parts.wells[parts.tanks[n].main].rise)
    return math.sqrt(square)


@compiled
def _count_turn(gauge: _Gauge, afresh: bool) -> int:
    """A turn counts if it lies across the rest from the one before, so that no ripple does."""
    side = 1 if gauge.start > gauge.rest else -1
    leaving = side * (gauge.end - gauge.start)
    if leaving > 0 and not gauge.awaited:
        gauge.awaited = side
    elif leaving < 0 and side == gauge.awaited:
        gauge.turns, gauge.awaited = gauge.turns + 1, -side
    if afresh:
        gauge.turns = 0
    return gauge.turns


@compiled
def _spills(column: Column, swings: Sequence[_Swing]) -> bool:
    """Whether any weir has spilled noticeably more, since this was last so."""
    found = False
    for n in range(len(swings)):
        tank = column.parts.tanks[n]
        if tank.weir_coefficient and column.state[tank.spilled] > 1.002 * swings[n].spilled + 1e-9:
            found, swings[n].spilled = True, column.state[tank.spilled]
    return found


@compiled
def _can_go_no_further(gauging: Gauging) -> bool:
    """Each of several tanks must have been as far as all the modes together could still take it."""
    swings, found = gauging.swings, True
    for swing in swings:
        swing.reach = 0.0
    for mode in range(len(swings)):
        now = rate = 0.0
        for n in range(len(swings)):
            now += gauging.to_modes[mode, n] * swings[n].beyond
            rate += gauging.to_modes[mode, n] * swings[n].gain / gauging.frequencies[mode]
        for n in range(len(swings)):
            swings[n].reach += abs(gauging.shapes[n, mode]) * math.sqrt(now**2 + rate**2)
    for n in range(len(swings)):
        stored, swing = gauging.gauges[3 * n + _STORED], swings[n]
        been = min(stored.highest - stored.rest, stored.rest - stored.lowest)
        found &= swing.reach <= been + _NO_FURTHER * max(stored.highest - stored.lowest, swing.least)
    return found


@compiled
def _is_at_rest(parts: Parts, gauging: Gauging) -> bool:
    found = True
    for n in range(len(gauging.swings)):
        stored, swing = gauging.gauges[3 * n + _STORED], gauging.swings[n]
        frequency = math.sqrt(swing.alpha * parts.wells[parts.tanks[n].main].rise)
        away = abs(swing.beyond) + abs(swing.gain) / frequency
        found &= away < _AT_REST * max(stored.highest - stored.lowest, swing.least)
    return found
