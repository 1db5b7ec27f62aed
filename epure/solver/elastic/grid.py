"""The tunnels and penstocks, cut into cells that a wave crosses in one step.

A cell of impedance B = a / (g f), which loses R·Q·|Q|, carries H + B Q forward and H − B Q backward. Each
is given the B that keeps its water's inertia exact, so the slow swing is right on any grid. A cell may span
several short reaches.

A travel time is seldom a whole number of steps. Rounded, it would put two conduits out of tune, which after a
hundred periods of their waves is worth metres. So what is left over is made up at each end, by the all-pass
filter of Thiran, which delays a wave by part of a step and does not damp it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from epure.case.parts.tunnels import Tunnel
from epure.motion import Array
from epure.solver.compiling import compiled, table
from epure.solver.laws import resistance
from epure.solver.parts import Reach

# A cell's λ is worked out again once its flow has changed by this share.
_STALE = 0.002
# Tuning would make a front overshoot, if its stroke took fewer steps than this.
_STEPS_IN_A_STROKE = 8


def fitting_step(conduits: Sequence[Tunnel], longest: float) -> float:
    """A little shorter than the `longest`, so as to go a whole number of times into each travel time."""
    times = np.array([each.travel_time for each in conduits if each.travel_time > 0.75 * longest])
    if not len(times):
        return longest
    exact = (times[:, None] / (np.ceil(times / longest - 1e-9)[:, None] + np.arange(8))).ravel()
    steps = np.concatenate([exact[exact >= 0.7 * longest], np.linspace(0.7 * longest, longest, 100)])
    cells = times / steps[:, None]
    # The quickest waves are the first to fall out of step.
    misfits = (np.abs(cells.round().clip(1) / cells - 1) * times.min() / times).max(axis=1)
    return float(steps[(misfits - 1e-3 * steps / longest).argmin()])


@dataclass
class End:
    """A conduit's first `point` (its `sense` is −1) or its last. It gives (`carried` − H) / `hindrance`.

    Waves reach it early by about twice its `haste`, in steps.
    """

    point: int
    sense: int
    haste: float

    carried: float = 0.0
    hindrance: float = 0.0


@dataclass
class RoughCell(Reach):
    """The `share` of a rough reach that lies in a cell, and its `resistance` `at` a recent flow."""

    cell: int = 0
    share: float = 0.0

    multiple: float = 1.0
    at: float = -1.0
    resistance: float = 0.0


class Cells(NamedTuple):
    """The points of all the conduits lie in one row, with an idle cell between one conduit and the next.

    `ends` has the first of each conduit, and then the last of each. What is `carried`, and its `hindrances`,
    have a row for the waves that go forward and one for those that go back. A scenario's `resistances` are a
    multiple of those `typed`.
    """

    heads: Array
    flows: Array
    impedances: Array
    typed: Array
    resistances: Array
    rough: Sequence[RoughCell]
    ends: Sequence[End]
    carried: Array
    hindrances: Array


@compiled
def carry_waves(cells: Cells) -> None:
    """Moves the inner points on by a step, and finds what reaches each end."""
    heads, flows, impedances, resistances = cells.heads, cells.flows, cells.impedances, cells.resistances
    forward, backward = cells.carried[0], cells.carried[1]
    against_forward, against_backward = cells.hindrances[0], cells.hindrances[1]
    for n in range(len(impedances)):
        forward[n] = heads[n] + impedances[n] * flows[n]
        backward[n] = heads[n + 1] - impedances[n] * flows[n + 1]
    for n in range(len(impedances)):
        against_forward[n] = impedances[n] + resistances[n] * abs(flows[n])
        against_backward[n] = impedances[n] + resistances[n] * abs(flows[n + 1])
    for rough in cells.rough:
        first, last = abs(flows[rough.cell]), abs(flows[rough.cell + 1])
        if abs(max(first, last) - rough.at) > _STALE * rough.at:
            rough.at = max(first, last)
            rough.resistance = rough.multiple * rough.share * resistance(rough, rough.at)
        against_forward[rough.cell] += rough.resistance * first
        against_backward[rough.cell] += rough.resistance * last
    for n in range(len(impedances) - 1):
        flow = (forward[n] - backward[n + 1]) / (against_forward[n] + against_backward[n + 1])
        flows[n + 1], heads[n + 1] = flow, forward[n] - against_forward[n] * flow
    for end in cells.ends:
        way, cell = (0, end.point - 1) if end.sense > 0 else (1, end.point)
        hastened = end.haste * (_setting_out(cells, end) - end.carried)
        end.carried, end.hindrance = cells.carried[way, cell] + hastened, cells.hindrances[way, cell]


@compiled
def _setting_out(cells: Cells, end: End) -> float:
    """The wave that now leaves the next point for this end."""
    point = end.point - end.sense
    return cells.heads[point] + end.sense * cells.impedances[min(point, end.point)] * cells.flows[point]  # type: ignore[no-any-return]


@compiled
def close(cells: Cells, end: End, head: float) -> None:
    """Ends the step there, under this head."""
    cells.heads[end.point], cells.flows[end.point] = head, end.sense * (end.carried - head) / end.hindrance


@compiled
def fill(cells: Cells, conduit: int, head: float, flow: float, multiple: float) -> float:
    """With a steady flow, from the head at its source, and its losses so many times.

    Returns the last head.
    """
    first, last = cells.ends[conduit].point, cells.ends[len(cells.ends) // 2 + conduit].point
    heads = cells.heads
    # At first, each point has the K of the cell before it.
    for n in range(first, last):
        heads[n + 1] = cells.resistances[n] = multiple * cells.typed[n]
    for rough in cells.rough:
        if first <= rough.cell < last:
            rough.multiple, rough.at = multiple, -1.0
            heads[rough.cell + 1] += multiple * rough.share * resistance(rough, flow)
    heads[first], cells.flows[first] = head, flow
    for n in range(first, last):
        heads[n + 1], cells.flows[n + 1] = heads[n] - heads[n + 1] * flow * abs(flow), flow
    for end in (cells.ends[conduit], cells.ends[len(cells.ends) // 2 + conduit]):
        end.carried = _setting_out(cells, end)
    return heads[last]  # type: ignore[no-any-return]


class Grid:
    """Conduits cut into `cells`, whose points lie at `distances` along each.

    They are tuned unless the quickest `stroke` is too quick for that.

    One far shorter than a cell would store too much water, so its impedance is kept above the `softest`.
    """

    def __init__(
        self, conduits: Sequence[Tunnel], gravity: float, dt: float, stroke: float, softest: float
    ) -> None:
        steps = [_steps(each, dt, is_tuned=stroke >= _STEPS_IN_A_STROKE * dt) for each in conduits]
        self.distances = [*map(_cut, conduits, steps)]
        counts = np.array([*map(len, self.distances)])
        firsts, lasts = counts.cumsum() - counts, counts.cumsum() - 1
        self.ends = np.concatenate([firsts, lasts])
        impedances, resistances, rough = np.ones(counts.sum() - 1), np.zeros(counts.sum() - 1), []
        for conduit, own, distances, first, last in zip(
            conduits, steps, self.distances, firsts, lasts, strict=True
        ):
            impedances[first:last] = 0.0
            for reach, shares in zip(conduit.reaches, np.diff(conduit.passed(distances)), strict=True):
                impedances[first:last] += shares * reach.length / (gravity * reach.area * dt * own)
                if reach.roughness:
                    law = vars(Reach.of(reach, 0))
                    rough += [RoughCell(**law, cell=first + n, share=shares[n]) for n in shares.nonzero()[0]]
                else:
                    resistances[first:last] += shares * (reach.friction + reach.minor)
            if conduit.travel_time < dt:
                true = conduit.inertia / (gravity * conduit.travel_time)
                impedances[first] = max(impedances[first], min(true, softest))
        self.cells = Cells(
            heads=np.zeros(counts.sum()),
            flows=np.zeros(counts.sum()),
            impedances=impedances,
            typed=resistances,
            resistances=resistances.copy(),
            rough=table(RoughCell, rough),
            ends=table(
                End,
                map(
                    End,
                    self.ends,
                    np.repeat([-1, 1], len(conduits)),
                    2 * [(1 - own[0]) / own[0] for own in steps],
                ),
            ),
            carried=np.zeros((2, len(impedances))),
            hindrances=np.zeros((2, len(impedances))),
        )

    def place(self, number: int, distances: Array) -> Array:
        """Where distances along a conduit lie in the row of points."""
        known = self.distances[number]
        return np.asarray(self.ends[number] + np.interp(distances, known, np.arange(len(known))))


def _steps(conduit: Tunnel, dt: float, is_tuned: bool) -> Array:
    """How many a wave takes to cross each of its cells. The first and the last share what is left over."""
    exact = conduit.travel_time / dt
    steps = np.ones(max(1, round(exact)))
    if is_tuned and len(steps) > 1:
        steps[[0, -1]] += (exact - len(steps)) / 2
    return steps


def _cut(conduit: Tunnel, steps: Array) -> Array:
    """The distances of its points."""
    lengths, speeds = np.array([(0.0, 1.0), *((r.length, r.wave_speed) for r in conduit.reaches)]).T
    times = conduit.travel_time * np.append(0, steps.cumsum()) / steps.sum()
    return np.asarray(np.interp(times, (lengths / speeds).cumsum(), lengths.cumsum()))
