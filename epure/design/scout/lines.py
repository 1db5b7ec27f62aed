"""Many histories followed side by side, each with its own Δt, until its extremes are past."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from epure.case import Plant, estimates
from epure.case.small_swings import stiffness
from epure.design.conditions import Conditions
from epure.design.extremes import Aim
from epure.design.families import Family
from epure.design.scout.plants import Plants, Reading
from epure.design.scout.tanks import Vessel
from epure.motion import Array

_SIGNED = ("max", "min", "head_max", "head_min")

# As shares of the swing: how much the two ends of a step may disagree, and how near to rest is rest.
_GAP, _AT_REST = 0.01, 3e-4
# In periods: a jump is a ramp so long, and a line is followed no further past its manoeuvre.
_JUMP, _LONGEST = 1e-7, 150
_MOST_STEPS = 6000
# Several tanks are followed so long for each turn that one would be, and until none can add this share.
_PERIODS_A_TURN, _NO_FURTHER = 0.65, 0.001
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
    """`worst` has a row for each of the `scouted_aims`, signed so that more is worse.

    It is past by the time `over`.
    """

    worst: Array
    over: Array


def scouted_aims(plant: Plant) -> list[Aim]:
    levels = [Aim(tank.name, name) for tank in plant.tanks for name in _SIGNED]
    return [*levels, *(Aim(tank.name, "spilled_volume") for tank in plant.tanks)]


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

    `trail` has the signed levels and heads at the two last vertices, and `turns` counts the first tank's
    peaks and troughs since it last spilled. `rest`, `reach` and `spilled` have a row for each tank. All has
    been `free` of manoeuvres and spills since a time.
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
    free: Array
    is_over: NDArray[np.bool_]


class _Scout:
    def __init__(self, conditions: Conditions, parties: Sequence[Party], turns: int) -> None:
        case, self._turns = parties[0].family.case, turns
        _, *columns = zip(*parties, strict=True)
        levels, losses, _, _, since = map(np.concatenate, columns)
        self._modes, self._alphas = estimates.modes(case), np.diag(stiffness(case.plant))[:, None]
        self._period, self._least_swing = self._modes.periods[0], 0.02 * estimates.level_size(case)
        links, ways = case.plant.links, case.plant.ways_between_intakes
        self._tunnels_of = np.array(
            [[name in (link.near, link.far) for link in links] for name in case.plant.tank_named]
        )
        self._intakes = np.array([any(link in (way[0], way[-1]) for way in ways) for link in links])
        tables = [party.family.rows(party.starts, party.instants) for party in parties]
        # Every table gets a last row, far off; all are then laid end to end.
        times = [np.column_stack([t, t[:, -1] + _LONGEST * self._period]) for t, _ in tables]
        self._times = np.concatenate(
            [(t + _JUMP * self._period * np.arange(t.shape[1])).ravel() for t in times]
        )
        self._values = np.hstack([np.dstack([v, v[..., -1]]).reshape(len(v), -1) for _, v in tables])
        lengths = np.concatenate([np.full(len(t), t.shape[1]) for t in times])
        last, self._most_steps = np.cumsum(lengths) - 1, _MOST_STEPS + 3 * lengths.max()
        starts = self._values[:, last - lengths + 1]
        self._plants, state = Plants.of(case, conditions, levels, losses).started(starts, conditions)
        self._spill_rows = [vessel.rows.stop for vessel in self._plants.vessels]
        reading, (_, rest) = self._plants.read(state, starts), self._plants.steady(self._values[:, last])
        self._lines = _Lines(
            number=np.arange(len(levels)),
            row=last - lengths + 2,
            last=last,
            since=since,
            rest=np.array([rest[tank.name] + tank.steady_rise for tank in case.plant.tanks]),
            t=0 * levels,
            dt=0 * levels + self._modes.periods[-1] / 200,
            state=state,
            reach=_either_way(reading),
            worst=np.where(since > 0, -np.inf, _signed(reading)),
            trail=np.array([_signed(reading)] * 2),
            last_dt=0 * levels,
            side=0 * levels,
            turns=0 * levels,
            spilled=state[self._spill_rows],
            free=0 * levels,
            is_over=np.zeros(len(levels), dtype=bool),
        )

    def follow(self) -> Findings:
        count = len(self._lines.t)
        found = Findings(np.empty((len(scouted_aims(self._plants.plant)), count)), np.empty(count))
        for steps in range(1, self._most_steps + 1):
            lines = self._lines
            ended = (self._advance() | (steps == self._most_steps)) & ~lines.is_over
            if ended.any():
                found.worst[:, lines.number[ended]] = np.vstack(
                    [lines.worst[:, ended], lines.state[self._spill_rows][:, ended]]
                )
                found.over[lines.number[ended]] = lines.t[ended]
                lines.is_over |= ended
                if lines.is_over.all():
                    break
                if lines.is_over.mean() > 0.15:
                    self._plants = _kept(self._plants, ~lines.is_over)
                    self._lines = _kept(lines, ~lines.is_over)
        return found

    def _advance(self) -> NDArray[np.bool_]:
        """One whole step and two halves make a second approximation. Tells which lines are over."""
        lines, plants = self._lines, self._plants
        until, begun = self._times[lines.row], self._times[lines.row - 1]
        rate = (self._values[:, lines.row] - self._values[:, lines.row - 1]) / (until - begun)
        setting = self._values[:, lines.row - 1] + rate * (lines.t - begun)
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
        gap = (self._in_metres(np.maximum(abs(bend), 2 * abs(correction)), start, end) / (_GAP * swing)).max(
            axis=0
        )
        taken = (gap < 1.6) | (dt < 1e-6 * self._period)
        wished = dt * np.clip(0.9 / np.sqrt(gap + 1e-9), 0.2, 2.0)
        # A level that creeps would allow steps so long that it could never come to rest.
        wished = np.minimum(wished, 1 / np.sqrt((self._alphas * _rises(end)).max(axis=0)))
        lines.dt = np.where(taken & is_cut, np.maximum(lines.dt, wished), wished)
        self._note(taken, dt, is_cut, end)
        self._count_turns(taken & (lines.row == lines.last), state, start, end)
        lines.free = np.where(lines.row == lines.last, lines.free, lines.t + dt)
        lines.state = np.where(taken, state, lines.state)
        lines.t = np.where(taken, np.where(is_cut, until, lines.t + dt), lines.t)
        is_free = taken & (lines.row == lines.last)
        lines.row = lines.row + (taken & is_cut & ~is_free)
        return np.asarray(is_free & (self._has_swung_out(end, swing) | is_cut | self._rests(end, swing)))

    def _in_metres(self, change: Array, start: Reading, end: Reading) -> Array:
        """The size of a change of state, for each tank. A flow counts for the surge that it would make."""
        in_links, sizes = change[: len(self._intakes)], []
        flows = np.maximum(self._tunnels_of @ in_links, self._intakes @ in_links)
        for n, vessel in enumerate(self._plants.vessels):
            rises = np.maximum(start.surfaces[n].rises, end.surfaces[n].rises)
            surge = flows[n] * np.sqrt(rises[0] / self._alphas[n])
            sizes.append(np.maximum(surge, (change[vessel.rows] * rises).max(axis=0)))
        return np.array(sizes)

    def _note(self, taken: NDArray[np.bool_], dt: Array, is_cut: NDArray[np.bool_], end: Reading) -> None:
        """Reads between the vertices, or the search would follow the steps; but not across a corner."""
        lines, now = self._lines, _signed(end)
        (before, middle), counts = lines.trail, taken & (lines.t + dt >= lines.since)
        lines.worst = np.where(counts, np.maximum(lines.worst, now), lines.worst)
        aim, n = np.nonzero((middle > before) & (middle > now) & (counts & (lines.last_dt > 0)))
        up = (middle[aim, n] - before[aim, n]) / lines.last_dt[n]
        down = (middle[aim, n] - now[aim, n]) / dt[n]
        bend = (up + down) / (lines.last_dt[n] + dt[n])
        top = middle[aim, n] + (up - bend * lines.last_dt[n]) ** 2 / (4 * bend)
        lines.worst[aim, n] = np.maximum(lines.worst[aim, n], top)
        lines.trail = np.where(taken, np.array([middle, now]), lines.trail)
        lines.last_dt = np.where(taken, np.where(is_cut, 0.0, dt), lines.last_dt)
        lines.reach = np.where(taken, np.maximum(lines.reach, _either_way(end)), lines.reach)

    def _count_turns(self, is_free: NDArray[np.bool_], state: Array, start: Reading, end: Reading) -> None:
        """A turn counts if it lies across the last steady level from the one before; so no ripple does."""
        lines = self._lines
        before, after = start.surfaces[0].heads[-1], end.surfaces[0].heads[-1]
        beyond, rise = before - lines.rest[0], after - before
        side = np.sign(beyond)
        # `side` is where the next turn is awaited: it is known once the level moves away from rest.
        leaves = is_free & (side * rise > 0) & (lines.side == 0)
        turned = is_free & (side * rise < 0) & (side == lines.side)
        lines.turns = lines.turns + turned
        lines.side = np.where(leaves, side, np.where(turned, -side, lines.side))
        if any(tank.weir for tank in self._plants.plant.tanks):
            spilled = state[self._spill_rows]
            spills = is_free & (spilled > 1.002 * lines.spilled + 1e-9).any(axis=0)
            lines.spilled = np.where(spills, spilled, lines.spilled)
            lines.turns = np.where(spills, 0.0, lines.turns)
            lines.free = np.where(spills, lines.t, lines.free)

    def _has_swung_out(self, end: Reading, swing: Array) -> NDArray[np.bool_]:
        """Each of several tanks must have been as far as all the modes together could still take it."""
        lines, vessels = self._lines, self._plants.vessels
        if len(vessels) == 1:
            return lines.turns >= self._turns
        (highest, lowest), slack = lines.reach, _NO_FURTHER * swing
        now, most, least = (
            np.array([*map(Vessel.holds, vessels, heads, lines.rest, end.surfaces)])
            for heads in (_heads(end), highest + slack, -lowest - slack)
        )
        is_bounded = (self._modes.reach(now, self._gains(end)) <= np.minimum(most, -least)).all(axis=0)
        return np.asarray(is_bounded & (lines.t > lines.free + _PERIODS_A_TURN * self._turns * self._period))

    def _rests(self, end: Reading, swing: Array) -> NDArray[np.bool_]:
        away = abs(_heads(end) - self._lines.rest) + abs(self._gains(end)) * np.sqrt(
            _rises(end) / self._alphas
        )
        return np.asarray((away < _AT_REST * swing).all(axis=0))

    def _gains(self, reading: Reading) -> Array:
        return np.array(
            [each + tank.brook for each, tank in zip(reading.inflows, self._plants.plant.tanks, strict=True)]
        )


def _heads(reading: Reading) -> Array:
    """Those in the main well of each tank."""
    return np.array([each.heads[-1] for each in reading.surfaces])


def _rises(reading: Reading) -> Array:
    return np.array([each.rises[-1] for each in reading.surfaces])


def _either_way(reading: Reading) -> Array:
    return np.array([heads := _heads(reading), -heads])


def _signed(reading: Reading) -> Array:
    pairs = zip(reading.surfaces, reading.under, strict=True)
    return np.array([row for own, head in pairs for row in (own.water, -own.water, head, -head)])


def _kept(columns: _Columns, kept: NDArray[np.bool_]) -> _Columns:
    arrays = [field.name for field in fields(columns) if isinstance(getattr(columns, field.name), np.ndarray)]
    return replace(columns, **{name: getattr(columns, name)[..., kept] for name in arrays})
