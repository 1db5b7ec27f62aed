"""The highest and the lowest pressure line along a tunnel, and what they leave over its crown."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from epure.case import Case
from epure.case.parts.tunnels import Tunnel
from epure.motion import SAME_PEAK, STILL, Array
from epure.solver.course import Course
from epure.solver.parts import place_names

_STRETCHES = 60


class LeastPressure(NamedTuple):
    """In metres of water over the `crown`, at a `distance` along the tunnel and `at` a time."""

    pressure: float
    distance: float
    crown: float
    at: float


class PressureLine(NamedTuple):
    """Levels at each `distance`. The `lowest` is reached at the times `lowest_at`."""

    distance: Array
    crown: Array
    start: Array
    highest: Array
    lowest: Array
    lowest_at: Array

    @staticmethod
    def around(lines: Sequence["PressureLine"]) -> "PressureLine":
        """The envelope of those of one conduit."""
        highest, lowest = (
            np.max([each.highest for each in lines], 0),
            np.min([each.lowest for each in lines], 0),
        )
        return lines[0]._replace(highest=highest, lowest=lowest)

    @property
    def least(self) -> LeastPressure:
        n = (self.lowest - self.crown).argmin()
        figures = self.lowest[n] - self.crown[n], self.distance[n], self.crown[n], self.lowest_at[n]
        return LeastPressure(*map(float, figures))

    @property
    def swing(self) -> float:
        """The widest range of the head at any one place."""
        return float((self.highest - self.lowest).max())

    def scaled(self, level: float, length: float) -> "PressureLine":
        levels = {key: getattr(self, key) * level for key in ("crown", "start", "highest", "lowest")}
        return self._replace(distance=self.distance * length, **levels)


def stations(tunnel: Tunnel) -> tuple[Array, Array]:
    """Distances and crowns: the rows of its profile, the joints of its reaches, and points between."""
    assert tunnel.profile
    rows, crowns = tunnel.profile.distances, tunnel.profile.crowns
    joints = np.cumsum([reach.length for reach in tunnel.reaches]).clip(rows[0], rows[-1])
    distances = np.unique([*rows, *joints, *np.linspace(rows[0], rows[-1], _STRETCHES + 1)])
    return distances, np.interp(distances, rows, crowns)


def rigid_pressure_lines(case: Case, course: Course, t: Array) -> dict[str, PressureLine]:
    """Along a rigid column, the head goes in friction and in hastening the water, each in its own place."""
    plant = case.plant
    if not any(tunnel.profile for tunnel in plant.tunnels):
        return {}
    # The head jumps with the flow, so both sides of each corner count.
    corners = np.intersect1d(t, [0.0, *case.event.corners])
    times = np.sort(np.append(corners, t))
    found = course.read(times, is_before=np.append(times[:-1] == times[1:], False))
    flows, gains = found.state, found.rates
    heads = dict(zip(place_names(plant), found.heads, strict=False))
    heads = {name: head for name, head in heads.items() if name not in plant.junctions}

    def spent(number: int, distances: Array) -> Array:
        """From a tunnel's source; a row for each distance."""
        tunnel, flow, gain = plant.tunnels[number], flows[number], gains[number] / plant.gravity
        by_reach = [reach.loss(flow) + reach.length / reach.area * gain for reach in tunnel.reaches]
        return np.asarray(tunnel.passed(distances).T @ np.array(by_reach))

    for link in (link for link in plant.links if link.far not in heads):
        (whole,) = spent(link.number - 1, np.array([link.tunnel.length]))
        heads[link.far] = heads[link.near] - link.sense * whole
    lines = {}
    for number, tunnel in enumerate(plant.tunnels):
        if tunnel.profile:
            distances, crowns = stations(tunnel)
            rows = []
            # In parts, since a surveyed profile may have thousands of rows.
            for part in np.array_split(distances, 1 + len(distances) // 200):
                along = heads[tunnel.source] - spent(number, part)
                lowest = along.min(axis=1)
                first = (along <= lowest[:, None] + max(STILL, SAME_PEAK * np.ptp(along))).argmax(axis=1)
                rows.append([along[:, 0], along.max(axis=1), lowest, times[first]])
            lines[tunnel.key] = PressureLine(distances, crowns, *np.hstack(rows))
    return lines
