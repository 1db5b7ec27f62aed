"""The adversary, for water hammer. It knows the study's promise, and none of its code.

It has its own method of characteristics, on a grid that the plants' lengths and wave speeds fit exactly.

For a wider hunt than the tests': python -m tests.design.wave_adversary FIRST_SEED COUNT
"""

import math
import random
import sys
import time

import numba
import numpy as np

import epure
from tests.design.adversary import History, Promise
from tests.plants import G, tunnel

# The time that a wave takes to cross a cell of the coarsest grid, in seconds.
TICK = 0.05
# In periods: how long a second manoeuvre may wait, and how long all is then followed.
WAITS, FOLLOWED = 1.5, 1.25
# For each generation, the parts into which a cell is cut, and the share of the draws that it gets.
GENERATIONS = ((1, 1), *[(1, 0.25)] * 5, *[(2, 0.06)] * 3)
FINEST = 8
FIELDS = ("name", "reservoir", "losses", "start_flow", "instant")


def hammered_plant(seed):
    """The throttle, the penstock and a shallow intake come and go with the seed."""
    rng = random.Random(seed)

    def conduit(cells, speed, loss):
        wave_speed = rng.choice([900, 1000, 1200])
        keys = tunnel(loss, cells * wave_speed * TICK, flow / speed, flow)
        return keys | {"wave_speed": wave_speed}, keys["length"] / cells

    flow, cells = rng.uniform(10, 80), rng.randint(16, 60)
    headrace, cell = conduit(cells, rng.uniform(1.8, 3.5), cells * rng.uniform(0.04, 0.12))
    section = headrace["area"] * rng.uniform(2, 8)
    surge, lowest = flow * math.sqrt(cells * cell / (G * headrace["area"] * section)), rng.uniform(480, 500)
    bottom = lowest - 2.2 * surge - rng.uniform(5, 30)
    hump = [cell * rng.randint(cells // 4, 3 * cells // 4), bottom + surge * rng.uniform(0.2, 0.8)]
    intake = bottom if seed % 5 else lowest - surge
    keys = {
        "reservoir": {"level": 500},
        "tunnel": headrace | {"profile": [[0, intake], hump, [headrace["length"], bottom - 2]]},
        "tank": {"area": section, "bottom": bottom},
        "study": {
            "levels": [lowest, 500],
            "losses": [0.8, 1.2],
            "flow": flow,
            "part_flow": rng.choice([0, flow * rng.uniform(0.1, 0.5)]),
            "closing": rng.uniform(3, 12),
            "opening": rng.choice([rng.uniform(5, 12), rng.uniform(10, 40)]),
            "max_head": 500 + 4 * surge,
            "min_head": bottom,
            "thoma": 0,
        },
    }
    if seed % 3:
        head = surge * rng.uniform(0.2, 1.5)
        keys["throttle"] = {
            "inflow": {"head": head, "at_flow": flow},
            "outflow": {"head": head * rng.uniform(0.3, 1), "at_flow": flow},
        }
    if seed % 4:
        cells = rng.randint(4, 14)
        penstock, cell = conduit(cells, rng.uniform(3, 5), cells * rng.uniform(0.1, 0.3))
        knee, length = cell * (1 + rng.randint(1, cells // 3)), penstock["length"]
        profile = [[0, bottom - 2], [cell, bottom - 15], [knee, bottom - 16], [length, bottom - 0.7 * length]]
        keys["penstock"] = penstock | {"profile": profile}
    return keys


@numba.njit(fastmath=True)
def _follow(down, up, frictions, foot, impedances, tank, taken, dt, since):
    """The highest and the lowest head at each point, from a step on. The waves are H + BQ and H − BQ.

    The tunnel's points run to the tank's `foot`, and any penstock's follow them.
    """
    (b, c), (section, bottom, inward, outward), last = impedances, tank, len(down) - 1
    reservoir, level, inflow, before = (down[0] + up[0]) / 2, (down[foot] + up[foot]) / 2, 0.0, 0.0
    highs, lows, leaving, returning = np.empty_like(up), np.empty_like(up), up.copy(), up.copy()
    for step in range(len(taken)):
        for n in range(last + 1):
            head, gap = (down[n] + up[n]) / 2, down[n] - up[n]
            highs[n] = max(highs[n], head) if step > since else head
            lows[n] = min(lows[n], head) if step > since else head
            loss = frictions[n] * gap * abs(gap)
            leaving[n], returning[n] = down[n] - loss, up[n] + loss
        for n in range(last):
            down[n + 1], up[n] = leaving[n], returning[n + 1]
        down[0] = 2 * reservoir - up[0]

        # The head under the tank is `free`, less `joint` times what enters it.
        if last > foot:
            joint = b * c / (b + c)
            free = joint * (down[foot] / b + up[foot + 1] / c)
        else:
            joint, free = b, down[foot] - b * taken[step]
        # The shaft answers within a step, so its column takes the backward rule of the second order.
        inertia, rise = (level - bottom) / (G * section * 2 * dt), dt / (2 * section)
        drive, slope = (
            free - level - rise * inflow + inertia * (4 * inflow - before),
            joint + rise + 3 * inertia,
        )
        throttle = inward if drive > 0 else outward
        before, inflow = inflow, 2 * drive / (slope + math.sqrt(slope * slope + 4 * throttle * abs(drive)))
        level, head = level + rise * (inflow + before), free - joint * inflow
        up[foot] = 2 * head - down[foot]
        if last > foot:
            down[foot + 1], up[last] = 2 * head - up[foot + 1], down[last] - 2 * c * taken[step]
    return highs, lows


def _resistance(loss):
    return loss["head"] / loss["at_flow"] ** 2


class Grid:
    def __init__(self, keys, parts):
        self.dt, self.crowns, impedances, resistances = TICK / parts, {}, [], []
        for name in (name for name in ("tunnel", "penstock") if name in keys):
            pipe, first = keys[name], len(impedances)
            cells = round(pipe["length"] / (pipe["wave_speed"] * self.dt))
            crown = np.interp(np.linspace(0, pipe["length"], cells + 1), *np.transpose(pipe["profile"]))
            self.crowns[name] = slice(first, first + cells + 1), crown
            impedances += [pipe["wave_speed"] / (G * pipe["area"])] * (cells + 1)
            resistances += [_resistance(pipe["loss"]) / cells] * (cells + 1)
        self.impedances, self.resistances = np.array(impedances), np.array(resistances)
        self.foot = self.crowns["tunnel"][0].stop - 1
        throttle = [
            _resistance(keys["throttle"][way]) if "throttle" in keys else 0.0 for way in ("inflow", "outflow")
        ]
        self.tank = keys["tank"]["area"], keys["tank"]["bottom"], *throttle

    def figures(self, history, rows, followed, since=0):
        """For each aim, its value, signed so that more is worse, and the swing of the head at that place."""
        foot, b, (times, flows), resistances = (
            self.foot,
            self.impedances,
            np.transpose(rows),
            self.resistances.copy(),
        )
        resistances[: foot + 1] *= history.losses
        falls = np.append(0, resistances[:-1])
        falls[foot + 1 : foot + 2] = 0
        heads = history.reservoir - falls.cumsum() * history.start**2
        taken = np.interp(np.arange(self.dt, times[-1] + followed, self.dt), times, flows)
        waves = heads + b * history.start, heads - b * history.start
        highs, lows = _follow(
            *waves,
            resistances / (2 * b) ** 2,
            foot,
            (b[0], b[-1]),
            self.tank,
            taken,
            self.dt,
            int(since / self.dt),
        )
        swings = highs - lows
        found = {"head_max": (highs[foot], swings[foot]), "head_min": (-lows[foot], swings[foot])}
        for name, (points, crown) in self.crowns.items():
            n = np.argmax(crown - lows[points])
            # At the reservoir, nothing swings.
            found[name] = crown[n] - lows[points][n], max(swings[points][n], swings[foot] / 4)
        return found


class Adversary:
    """Its aims are the greatest and the least head, and the pressure over the crown of each conduit."""

    def __init__(self, keys):
        self.promise = Promise(keys)
        self.grids = {parts: Grid(keys, parts) for parts in (1, 2, FINEST)}
        self.aims = ["head_max", "head_min", *self.grids[1].crowns]

    def history(self, name, point):
        """From a point of the unit cube. A fifth of the last axis goes to the first stroke and just after."""
        history = self.promise.history(name, [*point[:3].tolist(), 0, 0, 0])._replace(instant=None)
        if not self.promise.has_second(name):
            return history
        end = self.promise.manoeuvre(history)[1][-1][0]
        instants = 0, end + 3, end + WAITS * self.promise.period
        return history._replace(instant=float(np.interp(point[3], [0, 0.2, 1], instants)))

    def figures(self, history, parts, since=0):
        rows, followed = self.promise.manoeuvre(history)[1], FOLLOWED * self.promise.period
        return self.grids[parts].figures(history, rows, followed, since)

    def worst(self, draws=1200):
        """For each aim, the worst history that it can find. Waves make peaks of every width."""
        rng, names = np.random.default_rng(0), self.promise.names
        kinds = [name for name in names for _ in range(1 + 4 * self.promise.has_second(name))]
        points = rng.random((draws, 4))
        points[:, :3] = np.where(
            rng.random((draws, 3)) < [0.9, 0.9, 0.4], points[:, :3].round(), points[:, :3]
        )
        parents = [(kinds[n % len(kinds)], point) for n, point in enumerate(points)]
        for parts, share in GENERATIONS:
            born = parents.copy()
            while len(born) < share * draws:
                name, point = parents[len(born) % len(parents)]
                strides = 10 ** rng.uniform(-3.5, -1) * np.array([30, 30, 5, 1]) * (rng.random(4) < 0.6)
                born.append((name, np.clip(point + strides * rng.normal(size=4), 0, 1)))
            histories = [self.history(*each) for each in born]
            # What comes before a reversal is another history's, and would be a plateau.
            found = [self.figures(each, parts, each.instant or 0) for each in histories]
            ranks = {aim: np.argsort([-each[aim][0] for each in found]) for aim in self.aims}
            parents = [born[n] for n in {n for rank in ranks.values() for n in rank[: 2 + len(born) // 60]}]
        return {aim: histories[rank[0]] for aim, rank in ranks.items()}

    def excess(self, history, aim, verdict):
        """How far a history goes beyond the verdict's value, in % of its swing."""
        value, swing = self.figures(history, FINEST)[aim]
        return 100 * (value - (verdict["value"] if aim == "head_max" else -verdict["value"])) / swing


def verdicts(study):
    """By aim: the verdict, and the history that it names."""
    return {
        each["tunnel"] or each["aim"]: (each, History(*(each["case"][key] for key in FIELDS)))
        for each in study.to_dict()["verdict"]
    }


def hunt(seed):
    keys, clock = hammered_plant(seed), time.process_time()
    judged, studied, adversary = verdicts(epure.study(keys)), time.process_time(), Adversary(keys)
    if not judged["head_max"][0]["is_elastic"]:
        return print(seed, "is not judged with elastic water, as happens after vapour")
    lines, faults = [], []
    for aim, history in adversary.worst(3000).items():
        verdict, own = judged[aim]
        excess, miss = (adversary.excess(each, aim, verdict) for each in (history, own))
        lines.append(f"{aim} {excess:+.2f} (replayed {miss:+.2f})")
        if max(excess, abs(miss)) > 1 or not adversary.promise.covers(own):
            value = adversary.figures(history, FINEST)[aim][0]
            faults.append(
                f"{aim}: {abs(value):.2f} m in {history}; the study has {verdict['value']:.2f} m in {own}"
            )
    print(
        seed,
        f"study {studied - clock:.0f} s, adversary {time.process_time() - studied:.0f} s;",
        ", ".join(lines),
    )
    for line in [*faults, keys] if faults else ():
        print("   ", line)
    sys.stdout.flush()


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    for seed in range(first, first + count):
        hunt(seed)
