"""Many histories followed side by side, each with its own Δt, until its extremes are past."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from epure.case import estimates
from epure.design.conditions import Conditions
from epure.design.families import Family
from epure.design.scout.plants import Plants, Reading
from epure.motion import Array

# The rows of `Findings.worst`.
SCOUTED = ("max", "min", "head_max", "head_min", "spilled_volume")

# As shares of the swing: how much the two ends of a step may disagree, and how near to rest is rest.
_GAP, _AT_REST = 0.004, 3e-4
# In periods: a jump is a ramp so long, and a line is followed no further past its manoeuvre.
_JUMP, _LONGEST = 1e-7, 150
_MOST_STEPS = 6000
_Columns = TypeVar("_Columns", Plants, "_Lines")


class Party(NamedTuple):
    """Members of one family, with an entry of each array for each. Extremes count `since` a time."""

    family: Family
    levels: Array
    losses: Array
    starts: Array
    instants: Array
    since: Array


class Findings(NamedTuple):
    """`worst` is signed so that more is worse. It is past by the time `over`."""

    worst: Array
    over: Array


def scouted(conditions: Conditions, parties: Sequence[Party], turns: int = 2) -> list[Findings]:
    """Each history is followed for so many `turns` after its manoeuvres and its spills, or until it rests."""
    found: dict[int, Findings] = {}
    for case in {id(party.family.case): party.family.case for party in parties}.values():
        together = {n: party for n, party in enumerate(parties) if party.family.case is case}
        worst, over = _Scout(conditions, list(together.values()), turns).follow()
        cuts = np.cumsum([len(party.levels) for party in together.values()])[:-1]
        found |= zip(together, map(Findings, np.split(worst, cuts, 1), np.split(over, cuts)), strict=True)
    return [found[n] for n in range(len(parties))]


@dataclass
class _Lines:
    """The histories that are still followed. `row` is the next of their manoeuvre, and `last` its last.

    `trail` has the signed levels and heads at the two last vertices, and `turns` counts the tank's peaks
    and troughs since it last spilled.
    """

    number: NDArray[np.intp]
    row: NDArray[np.intp]
    last: NDArray[np.intp]
    since: Array
    rest: Array
    t: Array
    dt: Array
    state: Array
    reach: Array
    worst: Array
    trail: Array
    last_dt: Array
    side: Array
    turns: Array
    spilled: Array
    is_over: NDArray[np.bool_]


class _Scout:
    def __init__(self, conditions: Conditions, parties: Sequence[Party], turns: int) -> None:
        case, self._turns = parties[0].family.case, turns
        _, *columns = zip(*parties, strict=True)
        levels, losses, starts, _, since = map(np.concatenate, columns)
        self._period, self._least_swing = estimates.period(case), 0.02 * estimates.level_size(case)
        tables = [party.family.rows(party.starts, party.instants) for party in parties]
        # Every table gets a last row, far off; all are then laid end to end.
        times = [np.column_stack([t, t[:, -1] + _LONGEST * self._period]) for t, _ in tables]
        self._times = np.concatenate(
            [(t + _JUMP * self._period * np.arange(t.shape[1])).ravel() for t in times]
        )
        self._values = np.concatenate([np.column_stack([v, v[:, -1]]).ravel() for _, v in tables])
        lengths = np.concatenate([np.full(len(t), t.shape[1]) for t in times])
        last, self._most_steps = np.cumsum(lengths) - 1, _MOST_STEPS + 3 * lengths.max()
        self._plants, state = Plants.of(case, conditions, levels, losses).started(starts, conditions)
        reading = self._plants.read(state, starts)
        self._lines = _Lines(
            number=np.arange(len(levels)),
            row=last - lengths + 2,
            last=last,
            since=since,
            rest=self._plants.steady(self._values[last])[1],
            t=0 * levels,
            dt=0 * levels + self._period / 200,
            state=state,
            reach=np.array([reading.heads[-1], -reading.heads[-1]]),
            worst=np.where(since > 0, -np.inf, _signed(reading)),
            trail=np.array([_signed(reading)] * 2),
            last_dt=0 * levels,
            side=0 * levels,
            turns=0 * levels,
            spilled=0 * levels,
            is_over=np.zeros(len(levels), dtype=bool),
        )

    def follow(self) -> Findings:
        count = len(self._lines.t)
        found = Findings(np.empty((len(SCOUTED), count)), np.empty(count))
        for steps in range(1, self._most_steps + 1):
            lines = self._lines
            ended = (self._advance() | (steps == self._most_steps)) & ~lines.is_over
            if ended.any():
                found.worst[:, lines.number[ended]] = np.vstack(
                    [lines.worst[:, ended], lines.state[-1, ended]]
                )
                found.over[lines.number[ended]] = lines.t[ended]
                lines.is_over |= ended
                if lines.is_over.all():
                    break
                if lines.is_over.mean() > 0.15:
                    self._plants, self._lines = (
                        _kept(self._plants, ~lines.is_over),
                        _kept(lines, ~lines.is_over),
                    )
        return found

    def _advance(self) -> NDArray[np.bool_]:
        """One whole step and two halves make a second approximation. Tells which lines are over."""
        lines, plants = self._lines, self._plants
        until, begun = self._times[lines.row], self._times[lines.row - 1]
        rate = (self._values[lines.row] - self._values[lines.row - 1]) / (until - begun)
        setting = self._values[lines.row - 1] + rate * (lines.t - begun)
        is_cut = lines.t + lines.dt >= until
        dt = np.where(is_cut, np.maximum(until - lines.t, _JUMP * self._period), lines.dt)

        half, start = dt / 2, plants.read(lines.state, setting)
        first = plants.change(lines.state, start, rate, half)
        middle = lines.state + first
        second = plants.change(middle, plants.read(middle, setting + rate * half), rate, half)
        correction = first + second - plants.change(lines.state, start, rate, dt)
        state = middle + second + correction
        end = plants.read(state, setting + rate * dt)

        swing = np.maximum(lines.reach.sum(axis=0), self._least_swing)
        bend = plants.change(state, end, rate, half) - first
        gap = self._in_metres(np.maximum(abs(bend), 2 * abs(correction)), start, end) / (_GAP * swing)
        taken = (gap < 1.6) | (dt < 1e-6 * self._period)
        wished = dt * np.clip(0.9 / np.sqrt(gap + 1e-9), 0.2, 2.0)
        # A level that creeps would allow steps so long that it could never come to rest.
        wished = np.minimum(wished, 1 / np.sqrt(plants.plant.alpha * end.rises[-1]))
        lines.dt = np.where(taken & is_cut, np.maximum(lines.dt, wished), wished)
        self._note(taken, dt, is_cut, end)
        self._count_turns(taken & (lines.row == lines.last), state, start, end)
        lines.state = np.where(taken, state, lines.state)
        lines.t = np.where(taken, np.where(is_cut, until, lines.t + dt), lines.t)
        is_free = taken & (lines.row == lines.last)
        lines.row = lines.row + (taken & is_cut & ~is_free)
        return np.asarray(is_free & ((lines.turns >= self._turns) | is_cut | self._rests(end, swing)))

    def _in_metres(self, change: Array, start: Reading, end: Reading) -> Array:
        """The size of a change of state. A flow counts for the surge that it would make."""
        branches, rises = self._plants.branches, np.maximum(start.rises, end.rises)
        surge = change[:branches].sum(axis=0) * np.sqrt(rises[0] / self._plants.plant.alpha)
        return np.asarray(np.maximum(surge, (change[branches:-1] * rises).max(axis=0)))

    def _note(self, taken: NDArray[np.bool_], dt: Array, is_cut: NDArray[np.bool_], end: Reading) -> None:
        """Reads between the vertices, or the search would follow the steps; but not across a corner."""
        lines, now = self._lines, _signed(end)
        (before, middle), counts = lines.trail, taken & (lines.t + dt >= lines.since)
        lines.worst = np.where(counts, np.maximum(lines.worst, now), lines.worst)
        aim, n = np.nonzero((middle > before) & (middle > now) & (counts & (lines.last_dt > 0)))
        up, down = (
            (middle[aim, n] - before[aim, n]) / lines.last_dt[n],
            (middle[aim, n] - now[aim, n]) / dt[n],
        )
        bend = (up + down) / (lines.last_dt[n] + dt[n])
        top = middle[aim, n] + (up - bend * lines.last_dt[n]) ** 2 / (4 * bend)
        lines.worst[aim, n] = np.maximum(lines.worst[aim, n], top)
        lines.trail = np.where(taken, np.array([middle, now]), lines.trail)
        lines.last_dt = np.where(taken, np.where(is_cut, 0.0, dt), lines.last_dt)
        lines.reach = np.where(taken, np.maximum(lines.reach, [end.heads[-1], -end.heads[-1]]), lines.reach)

    def _count_turns(self, is_free: NDArray[np.bool_], state: Array, start: Reading, end: Reading) -> None:
        """A turn counts if it lies across the last steady level from the one before; so no ripple does."""
        lines = self._lines
        beyond, rise = start.heads[-1] - lines.rest, end.heads[-1] - start.heads[-1]
        side = np.sign(beyond)
        # `side` is where the next turn is awaited: it is known once the level moves away from rest.
        leaves = is_free & (side * rise > 0) & (lines.side == 0)
        turned = is_free & (side * rise < 0) & (side == lines.side)
        lines.turns = lines.turns + turned
        lines.side = np.where(leaves, side, np.where(turned, -side, lines.side))
        if self._plants.plant.crests:
            spills = is_free & (state[-1] > 1.002 * lines.spilled + 1e-9)
            lines.spilled = np.where(spills, state[-1], lines.spilled)
            lines.turns = np.where(spills, 0.0, lines.turns)

    def _rests(self, end: Reading, swing: Array) -> NDArray[np.bool_]:
        lines, plants = self._lines, self._plants
        inflow = lines.state[: plants.branches].sum(axis=0) - end.taken
        away = abs(end.heads[-1] - lines.rest) + abs(inflow) * np.sqrt(end.rises[-1] / plants.plant.alpha)
        return np.asarray(away < _AT_REST * swing)


def _signed(reading: Reading) -> Array:
    return np.array([reading.water, -reading.water, reading.head, -reading.head])


def _kept(columns: _Columns, kept: NDArray[np.bool_]) -> _Columns:
    arrays = [field.name for field in fields(columns) if isinstance(getattr(columns, field.name), np.ndarray)]
    return replace(columns, **{name: getattr(columns, name)[..., kept] for name in arrays})
