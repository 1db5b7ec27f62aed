"""Water hammer in many histories side by side, for the adversary. It shares no code with épure's solver.

Its plant is a row of tanks, with every turbine group at the last. Its grid fits their travel times exactly.
"""

import math
from typing import NamedTuple

import numba
import numpy as np

from tests.plants import G

# The time that a wave takes to cross a cell of the coarsest grid, in seconds.
TICK = 0.05
_LANES = 64


class Histories(NamedTuple):
    """Each array has a row for each history; and from `loads` to `instants`, a column for each group.

    A group's load changes at its `first` rate until its instant, and then at the `second`, within 0 and 1.
    Extremes count `since` a time and `until` another.
    """

    lake: np.ndarray
    losses: np.ndarray
    brooks: np.ndarray
    loads: np.ndarray
    first: np.ndarray
    second: np.ndarray
    instants: np.ndarray
    since: np.ndarray
    until: np.ndarray


@numba.njit(fastmath=True, error_model="numpy")
def _carry(down, up, frictions, lows, leaving, returning):
    """The waves are H + BQ and H − BQ; `lows` has twice the least head."""
    for n in range(len(down)):
        gap = down[n] - up[n]
        loss = frictions[n] * gap * abs(gap)
        leaving[n], returning[n], lows[n] = down[n] - loss, up[n] + loss, min(lows[n], down[n] + up[n])


@numba.njit(fastmath=True, error_model="numpy")
def _meet_tank(tank, joint, dt, head, lake, brook, level, inflow, before):
    """The `head` would be as given if nothing entered the tank; it is less by `joint` times what does.

    The shaft answers within a step, so its column takes the backward rule of the second order.
    """
    section, bottom, inward, outward = tank
    rise, inertia_per_metre = dt / (2 * section), 1 / (G * section * 2 * dt)
    for n in range(len(head)):
        inertia, held = (lake[n] + level[n] - bottom) * inertia_per_metre, level[n] + 2 * rise * brook[n]
        drive = head[n] - held - rise * inflow[n] + inertia * (4 * inflow[n] - before[n])
        slope, throttle = joint + rise + 3 * inertia, inward if drive > 0 else outward
        entering = 2 * drive / (slope + math.sqrt(slope * slope + 4 * throttle * abs(drive)))
        level[n], head[n] = held + rise * (entering + inflow[n]), head[n] - joint * entering
        before[n], inflow[n] = inflow[n], entering


@numba.njit(fastmath=True, error_model="numpy")
def _follow(down, up, frictions, pipes, impedances, tanks, fulls, levels, own, dt):
    """The lowest head at each point, and the highest under the last tank. All are heights above the lake.

    The last axis of each array is that of the histories. `pipes` has each conduit's first and last point,
    the tank at its top, and the tank or the group at its foot.
    """
    (points, lanes), last = down.shape, len(tanks) - 1
    lows, highs, found = np.full_like(up, 1e9), np.zeros(lanes), np.zeros((points + 1, lanes))
    next_down, next_up, inflows, before = down.copy(), up.copy(), -own.brooks, -own.brooks
    taken, heads, ease = np.empty_like(own.loads), np.empty_like(levels), np.zeros(len(tanks))
    has_penstock = np.zeros(len(fulls), np.bool_)
    for pipe, (_, _, top, foot, group) in enumerate(pipes):
        ease[top] += (top >= 0) / impedances[pipe]
        ease[foot] += (foot >= 0) / impedances[pipe]
        has_penstock[group] |= group >= 0
    since, until = (own.since / dt).astype(np.int64), (own.until / dt).astype(np.int64)
    marked = np.zeros(until.max() + 1, np.bool_)
    marked[since] = marked[until] = True
    for step in range(len(marked)):
        for n in range(lanes if marked[step] else 0):
            if step == since[n]:
                lows[:, n], highs[n] = 1e9, -1e9
            if step == until[n]:
                found[:-1, n], found[-1, n] = lows[:, n] / 2, highs[n]
        _carry(
            down[1:-1].ravel(),
            up[1:-1].ravel(),
            frictions[1:-1].ravel(),
            lows[1:-1].ravel(),
            next_down[2:].ravel(),
            next_up[:-2].ravel(),
        )
        down, up, next_down, next_up, t = next_down, next_up, down, up, (step + 1) * dt
        heads[:] = 0
        for group in range(len(fulls)):
            for n in range(lanes):
                instant = own.instants[group, n]
                load = min(max(own.loads[group, n] + own.first[group, n] * min(t, instant), 0.0), 1.0)
                load = min(max(load + own.second[group, n] * max(t - instant, 0.0), 0.0), 1.0)
                taken[group, n] = fulls[group] * load
            for n in range(0 if has_penstock[group] else lanes):
                heads[last, n] -= taken[group, n] / ease[last]
        for pipe, (start, end, top, foot, _) in enumerate(pipes):
            for tank, waves in ((top, up[start]), (foot, down[end])):
                for n in range(lanes if tank >= 0 else 0):
                    heads[tank, n] += waves[n] / (impedances[pipe] * ease[tank])
        for n, tank in enumerate(tanks):
            states = levels[n], inflows[n], before[n]
            _meet_tank(tank, 1 / ease[n], dt, heads[n], own.lake, own.brooks[n], *states)
        for n in range(lanes):
            highs[n] = max(highs[n], heads[last, n])
        for pipe, (start, end, top, foot, group) in enumerate(pipes):
            for n in range(lanes):
                down[start, n] = 2 * (top >= 0) * heads[top, n] - up[start, n]
            for n in range(lanes if foot >= 0 else 0):
                up[end, n] = 2 * heads[foot, n] - down[end, n]
            for n in range(lanes if group >= 0 else 0):
                up[end, n] = down[end, n] - 2 * impedances[pipe] * taken[group, n]
    return found


def _resistance(loss):
    return loss["head"] / loss["at_flow"] ** 2 if loss else 0.0


class Flock:
    """A plant on a grid whose cells are cut into so many `parts`."""

    def __init__(self, keys, parts):
        self.dt, self.fulls = TICK / parts, np.array([float(each["flow"]) for each in keys["turbine"]])
        last, self.conduits = len(keys["tank"]) - 1, {}
        places = [(n - 1, n, -1) for n in range(last + 1)]
        for n, each in enumerate(keys["tunnel"], 1):
            self.conduits[f"tunnel[{n}]"] = each
        for n, each in enumerate(keys["turbine"]):
            if "penstock" in each:
                self.conduits[f"turbine[{n + 1}].penstock"] = each["penstock"]
                places.append((last, -1, n))
        cells = [round(each["length"] / (each["wave_speed"] * self.dt)) for each in self.conduits.values()]
        # The first point and the last are idle.
        ends = np.cumsum(np.add(cells, 1))
        self.pipes = np.column_stack([ends - cells, ends, places])
        self.impedances = np.array(
            [each["wave_speed"] / (G * each["area"]) for each in self.conduits.values()]
        )
        self.tanks = tuple(
            (
                float(each["area"]),
                float(each["bottom"]),
                *(_resistance(each.get("throttle", {}).get(way)) for way in ("inflow", "outflow")),
            )
            for each in keys["tank"]
        )

    def figures(self, histories):
        """For each aim, its value in each history, signed so that more is worse; and the swing there.

        A crown's last corner is an aim too, since a quiet end may hide how it rings.
        """
        order = np.argsort(histories.until)
        reached = np.empty((self.pipes[-1, 1] + 3, len(order)))
        for start in range(0, len(order), _LANES):
            rows = order[start : start + _LANES]
            own = Histories(*(np.ascontiguousarray(each[rows].T, float) for each in histories))
            reached[:, rows] = self._reached(own)
        reached += histories.lake
        lows, high, foot = reached[:-1], reached[-1], self.pipes[len(self.tanks) - 1, 1]
        swing = high - lows[foot]
        found = {"head_max": (high, swing), "head_min": (-lows[foot], swing)}
        for (key, pipe), (start, end, *_) in zip(self.conduits.items(), self.pipes, strict=True):
            crown = np.interp(np.linspace(0, pipe["length"], end - start + 1), *np.transpose(pipe["profile"]))
            own = lows[start : end + 1]
            worst = np.argmax(crown[:, None] - own, axis=0)
            low = np.take_along_axis(own, worst[None], 0)[0]
            found[key] = crown[worst] - low, 2 * (histories.lake - low)
            corner = round(pipe["profile"][-2][0] / pipe["length"] * (end - start))
            found[f"{key}, at its last corner"] = crown[corner] - own[corner], swing
        return found

    def _reached(self, own):
        """From the steady state."""
        taken, lanes = self.fulls[:, None] * own.loads, len(own.lake)
        down, up, frictions = np.zeros((3, self.pipes[-1, 1] + 2, lanes), np.float32)
        heads = np.zeros((len(self.tanks) + 1, lanes))
        for pipe, b, (start, end, top, foot, group) in zip(
            self.conduits.values(), self.impedances, self.pipes, strict=True
        ):
            flow = taken[group] if foot < 0 else taken.sum(axis=0) - own.brooks[foot:].sum(axis=0)
            resistance = _resistance(pipe["loss"]) / (end - start) * (1 if foot < 0 else own.losses)
            line = heads[top] - np.arange(end - start + 1)[:, None] * resistance * flow * abs(flow)
            points = slice(start, end + 1)
            down[points], up[points], frictions[points] = (
                line + b * flow,
                line - b * flow,
                resistance / (2 * b) ** 2,
            )
            if foot >= 0:
                heads[foot] = line[-1]
        levels = heads[:-1] + np.array(self.tanks)[:, 3:] * own.brooks**2
        return _follow(
            down, up, frictions, self.pipes, self.impedances, self.tanks, self.fulls, levels, own, self.dt
        )
