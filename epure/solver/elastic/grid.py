"""The tunnels and penstocks, cut into cells that a wave crosses in one step.

A cell of impedance B = a / (g f), which loses R·Q·|Q|, carries H + B Q forward and H − B Q backward. Each
is given the B that keeps its water's inertia exact, so the slow swing is right on any grid. What the grid
rounds is the wave speed; and a cell may span several short reaches.
"""

from collections.abc import Sequence

import numpy as np

from epure.case.parts.tunnels import Tunnel
from epure.motion import Array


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


class Grid:
    """The points of all the conduits lie in one row, with an idle cell between one conduit and the next.

    `ends` has the first point of each conduit, and then the last of each. A conduit that is far shorter than
    a cell would store too much water, so its impedance is kept above the `softest`.
    """

    def __init__(self, conduits: Sequence[Tunnel], gravity: float, dt: float, softest: float) -> None:
        self._conduits, self._distances = conduits, [_cut(each, dt) for each in conduits]
        counts = np.array([*map(len, self._distances)])
        firsts, lasts = counts.cumsum() - counts, counts.cumsum() - 1
        self.ends, self._senses = np.concatenate([firsts, lasts]), np.repeat([-1.0, 1.0], len(conduits))
        self.heads, self.flows = np.zeros((2, counts.sum()))
        self._impedances, self._resistances = np.ones(counts.sum() - 1), np.zeros(counts.sum() - 1)
        self._rough = []
        for conduit, distances, cells in zip(
            conduits, self._distances, map(slice, firsts, lasts), strict=True
        ):
            self._impedances[cells] = 0.0
            for reach, shares in zip(conduit.reaches, np.diff(conduit.passed(distances)), strict=True):
                self._impedances[cells] += shares * reach.length / (gravity * reach.area * dt)
                self._resistances[cells] += shares * (
                    reach.minor + (0 if reach.roughness else reach.friction)
                )
                if reach.roughness:
                    self._rough.append((cells, shares * reach.friction, reach.roughness))
        for conduit, first in zip(conduits, firsts, strict=True):
            if conduit.travel_time < dt:
                true = conduit.inertia / (gravity * conduit.travel_time)
                self._impedances[first] = max(self._impedances[first], min(true, softest))
        # Each cell's two ends: a wave goes forward from the first, and backward from the second.
        self._points = np.arange(counts.sum() - 1) + np.array([[0], [1]])
        self._signed = np.array([self._impedances, -self._impedances])
        self._arriving = np.concatenate([firsts + counts.sum() - 1, lasts - 1])

    def fill(self, number: int, head: float, flow: float) -> None:
        """A conduit in steady flow, from the head at its source."""
        conduit, distances = self._conduits[number], self._distances[number]
        points = slice(self.ends[number], self.ends[number] + len(distances))
        self.heads[points] = head - np.array([r.loss(flow) for r in conduit.reaches]) @ conduit.passed(
            distances
        )
        self.flows[points] = flow

    def place(self, number: int, distances: Array) -> Array:
        """Where distances along a conduit lie in the row of points."""
        known = self._distances[number]
        return np.asarray(self.ends[number] + np.interp(distances, known, np.arange(len(known))))

    def advance(self) -> tuple[Array, Array]:
        """Moves the inner points on by a step. Each end then delivers (C − H) / B; these are C and B."""
        flows = self.flows.take(self._points)
        carried = self.heads.take(self._points) + self._signed * flows
        hindrances = self._impedances + self._resistances * np.abs(flows)
        for cells, friction, roughness in self._rough:
            hindrances[:, cells] += friction * roughness.ratio(flows[:, cells]) * np.abs(flows[:, cells])
        forward, hindered = carried[0, :-1], hindrances[0, :-1]
        self.flows[1:-1] = inner = (forward - carried[1, 1:]) / (hindered + hindrances[1, 1:])
        self.heads[1:-1] = forward - hindered * inner
        return carried.take(self._arriving), hindrances.take(self._arriving)

    def close(self, heads: Array, delivered: Array) -> None:
        """Ends the step, with the head at each end and the flow that it delivers."""
        self.heads[self.ends], self.flows[self.ends] = heads, self._senses * delivered


def _cut(conduit: Tunnel, dt: float) -> Array:
    """The distances of its points, which are evenly spaced in a wave's time."""
    lengths, speeds = np.array([(0.0, 1.0), *((r.length, r.wave_speed) for r in conduit.reaches)]).T
    times = np.linspace(0, conduit.travel_time, max(1, round(conduit.travel_time / dt)) + 1)
    return np.asarray(np.interp(times, (lengths / speeds).cumsum(), lengths.cumsum()))
