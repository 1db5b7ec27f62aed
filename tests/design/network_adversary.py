"""The adversary, for networks. It knows the study's promise, and none of its code.

Swings pass from tank to tank, so it assumes no end to them: it follows thousands of histories side by side
for a fixed long time, breeds from the worst, and gives only the last of each line to the solver.

For a wider hunt than the tests': python -m tests.design.network_adversary FIRST_SEED COUNT
"""

import copy
import random
import sys
import time
from itertools import product
from typing import NamedTuple

import numpy as np

import epure
from tests.networks import random_tree
from tests.plants import G

AIMS = {"max": 1, "min": -1, "head_max": 1, "head_min": -1, "spilled_volume": 1}
# Whether each stroke is a rejection.
MANOEUVRES = {
    "rejection": (True,),
    "acceptance": (False,),
    "rejection then acceptance": (True, False),
    "acceptance then rejection": (False, True),
}
# In the longest period: how long a second manoeuvre may wait, and how long all is then followed.
WAITS, FOLLOWED = 4, 5


class History(NamedTuple):
    """`alone` has the index of the only turbines that move and the load of the others, or is None.

    `start` is their flow, or that of all.
    """

    name: str
    alone: tuple[int, int] | None
    reservoir: float
    losses: float
    start: float
    instant: float | None


def studied_tree(seed):
    keys, rng = random_tree(seed, most_tanks=3), random.Random(seed)
    keys["turbine"] = keys["turbine"][:2]
    for turbines in keys["turbine"]:
        turbines["flow"] = turbines.get("flow") or max(abs(q) for _, q in turbines["manoeuvre"]["flow"])
        del turbines["manoeuvre"]
    for tank in keys["tank"]:
        for crest in filter(None, (tank.get("weir"), tank.get("riser"))):
            crest.update({"crest": max(crest["crest"], 1003.5)} if "crest" in crest else {})
        if tank["name"] == "Tailrace tank":
            tank.pop("weir", None), tank.pop("riser", None)
        tank.get("air", {}).update(regulated=True)
    flow = sum(turbines["flow"] for turbines in keys["turbine"])
    keys["study"] = {
        "levels": [1000 - rng.choice([0, rng.uniform(2, 12)]), 1000],
        "losses": rng.choice([[1, 1], [0.8, 1.2]]),
        "flow": flow,
        "part_flow": rng.choice([0, 0.4 * flow]),
        "closing": rng.choice([0, rng.uniform(5, 40)]),
        "opening": rng.uniform(10, 120),
    }
    return keys


class Promise:
    """The turbines must have a `flow`, and no manoeuvre of their own."""

    def __init__(self, keys):
        self.keys, self.study, self.case = keys, keys["study"], epure.build_case(keys)
        ratings = np.array([turbines["flow"] for turbines in keys["turbine"]])
        self.shares = ratings / ratings.sum()
        self.movers = [None, *product(range(len(ratings)), (0, 1))] if len(ratings) > 1 else [None]
        self.periods = self.case.modes.periods

    def share(self, alone):
        return 1.0 if alone is None else self.shares[alone[0]]

    def history(self, name, alone, point):
        """From a point of the unit cube."""
        study, share = self.study, self.share(alone)
        ranges = study["levels"], study["losses"], (share * study["part_flow"], share * study["flow"])
        history = History(
            name,
            alone,
            *(float(np.interp(x, [0, 1], ends)) for x, ends in zip(point, ranges, strict=False)),
            None,
        )
        if len(MANOEUVRES[name]) == 1:
            return history
        end = self.rows(history)[-1][0]
        waits = [0, end, end + self.periods[0], end + WAITS * self.periods[0]]
        return history._replace(instant=float(np.interp(point[3], [0, 0.1, 0.7, 1], waits)))

    def of_the_study(self, case):
        name, _, number = case.name.partition(", turbine ")
        alone = (int(number.split()[0]) - 1, int(number.endswith("others"))) if number else None
        start = case.start_flow - (alone[1] * (1 - self.share(alone)) * self.study["flow"] if alone else 0)
        return History(name, alone, case.reservoir, case.losses, start, case.instant)

    def covers(self, history):
        study, share = self.study, self.share(history.alone)
        ranges = study["levels"], study["losses"], (share * study["part_flow"], share * study["flow"])
        return all(
            low - 1e-6 <= x <= high + 1e-6 for x, (low, high) in zip(history[2:5], ranges, strict=True)
        )

    def rows(self, history):
        """Of the flow that moves."""
        study, share = self.study, self.share(history.alone)
        full, part = share * study["flow"], share * study["part_flow"]
        rejects = MANOEUVRES[history.name][0]
        target, pace = (0, study["closing"] / full) if rejects else (full, study["opening"] / (full - part))
        start, instant = history.start, history.instant
        end, reached = pace * abs(target - start), target
        if instant is None:
            return [[0, start], [end, reached]]
        if instant < end:
            end, reached = instant, start + (target - start) * instant / end
        target, pace = (full, study["opening"] / full) if rejects else (0, study["closing"] / full)
        return [
            [0, start],
            [end, reached],
            [instant, reached],
            [instant + pace * abs(target - reached), target],
        ]

    def flows(self, alone, moving):
        """Of each of the turbines."""
        if alone is None:
            return [share * moving for share in self.shares]
        return [
            moving if n == alone[0] else 0 * moving + alone[1] * share * self.study["flow"]
            for n, share in enumerate(self.shares)
        ]

    def keys_of(self, history):
        keys = {key: copy.deepcopy(value) for key, value in self.keys.items() if key != "study"}
        times, moving = np.transpose(self.rows(history))
        for turbines, flows in zip(keys["turbine"], self.flows(history.alone, moving), strict=True):
            turbines["manoeuvre"] = {"flow": np.column_stack([times, flows]).tolist()}
        for reservoir in (each for each in keys["reservoir"] if each["name"] != "River"):
            reservoir["level"] += history.reservoir - self.keys["reservoir"][0]["level"]
        for tunnel in keys["tunnel"]:
            tunnel["loss"]["head"] *= history.losses
        return keys | {"run": {"duration": times[-1] + 2 * FOLLOWED * self.periods[0]}}


class Flock:
    """Many histories, by the classical Runge–Kutta rule. It only chooses, so its laws are softened."""

    def __init__(self, promise, histories):
        self.promise, keys, self.tanks = promise, promise.keys, promise.case.plant.tanks
        tunnels, lakes = keys["tunnel"], keys["reservoir"]

        def joins(names, ends):
            rows = [
                [(each.get("to") == name) - (each.get("from") == name) for each in ends] for name in names
            ]
            return np.array(rows, dtype=float).reshape(len(names), len(ends))

        names = [tank.name for tank in self.tanks]
        self.into, self.machines = joins(names, tunnels), joins(names, keys["turbine"])
        joints = joins(promise.case.plant.junctions, tunnels)
        alphas = np.diag([G * each["area"] / each["length"] for each in tunnels])
        self.gains = alphas - alphas @ joints.T @ np.linalg.solve(joints @ alphas @ joints.T, joints @ alphas)
        level, losses = np.array([each[2:4] for each in histories]).T
        levels = [each["level"] + (level - lakes[0]["level"]) * (each["name"] != "River") for each in lakes]
        self.falls = -joins([each["name"] for each in lakes], tunnels).T @ levels
        self.resistances = np.outer(
            [each["loss"]["head"] / each["loss"]["at_flow"] ** 2 for each in tunnels], losses
        )
        rows = np.array([(rows := promise.rows(each)) + rows[-1:] * (4 - len(rows)) for each in histories])
        self.times, self.since = rows[..., 0].T, np.array([each.instant or 0 for each in histories])
        self.values = np.array(
            [promise.flows(h.alone, own[:, 1]) for h, own in zip(histories, rows, strict=True)]
        ).T
        self.flows, heads = self._steady(joints)
        self.walls, self.volumes = [], []
        for tank, head in zip(self.tanks, heads, strict=True):
            raised = head + (tank.throttle.outflow * tank.brook**2 if tank.throttle else 0)
            water, well = tank.air.level + 0 * head if tank.air else raised, tank.well.water
            levels = np.array([-1e4, *well.corners, 1e4])
            volumes = np.array([*map(well.volume, levels)])
            held = np.interp(water, levels, volumes)
            self.walls.append((volumes, levels, held, raised - water + 10.33))
            self.volumes += [head * (tank.riser.areas[0] if tank.riser else 0), held, 0 * head]

    def taken(self, t):
        shares = np.clip((t - self.times[:-1]) / (np.diff(self.times, axis=0) + 1e-9), 0, 1)
        return self.values[0] + (np.diff(self.values, axis=0) * shares[:, None]).sum(axis=0)

    def _steady(self, joints):
        places, count = np.vstack([self.into, joints]), len(self.resistances)
        drawn = -self.machines @ self.taken(-1.0) - np.array([[tank.brook] for tank in self.tanks])
        known = np.vstack([self.falls, drawn, np.zeros((len(joints), drawn.shape[1]))]).T
        matrix = np.block([[np.zeros((count, count)), places.T], [places, np.zeros((len(places),) * 2)]])
        flows = np.ones_like(self.resistances)
        for _ in range(40):
            slopes = np.vstack(
                [self.resistances * abs(flows) + 1e-9, np.zeros((len(places), flows.shape[1]))]
            )
            found = np.linalg.solve(matrix + slopes.T[:, None] * np.eye(len(matrix)), known[..., None])[
                ..., 0
            ].T
            flows = (flows + found[:count]) / 2
        return flows, found[count : count + len(self.tanks)]

    def rates(self, t, state):
        flows, rates, seen = state[: len(self.flows)], [], []
        inflows = self.into @ flows + self.machines @ self.taken(t)
        stores = state[len(flows) :].reshape(len(self.tanks), 3, -1)
        for tank, inflow, (riser, held, spilled), (volumes, levels, first, pressure) in zip(
            self.tanks, inflows, stores, self.walls, strict=True
        ):
            head = water = np.interp(held, volumes, levels)
            if tank.air:
                head = water + pressure * (1 - (held - first) / tank.air.volume) ** -1.4 - 10.33
            passing, under = inflow, head
            if tank.riser:
                under = riser / tank.riser.areas[0]
                drop = under - head
                soft = np.hypot(drop, 0.3)
                passing = drop / np.sqrt(
                    np.where(drop > 0, tank.throttle.inflow, tank.throttle.outflow) * soft
                )
                if tank.rim:
                    upper, lower = (_over(tank.rim, pick(under, head)) for pick in (np.maximum, np.minimum))
                    passing = (
                        passing
                        + upper
                        * (1 - lower / (upper + 1e-9)) ** 0.385
                        * np.sign(drop)
                        * abs(drop / soft) ** 0.615
                    )
            elif tank.throttle:
                under = head + np.where(inflow > 0, tank.throttle.inflow, -tank.throttle.outflow) * inflow**2
            spill = _over(tank.weir, head) if tank.weir else 0 * head
            rates += [inflow - passing, passing + tank.brook - spill, spill]
            seen.append([water, -water, under, -under, spilled])
        seen = np.array(seen)
        drives = self.falls - self.into.T @ seen[:, 2] - self.resistances * flows * abs(flows)
        return np.vstack([self.gains @ drives, *rates]), seen

    @np.errstate(over="ignore", invalid="ignore")
    def worst(self, fineness=1):
        """By tank, aim and history. What comes before a reversal is another history's."""
        periods, state = self.promise.periods, np.vstack([self.flows, *self.volumes])
        dt = min(periods[-1] / 25, 1.0 if any(tank.riser for tank in self.tanks) else 2.0) / fineness
        worst = -np.inf
        for t in np.arange(0, self.times.max() + FOLLOWED * periods[0], dt):
            a, seen = self.rates(t, state)
            b, _ = self.rates(t + dt / 2, state + dt / 2 * a)
            c, _ = self.rates(t + dt / 2, state + dt / 2 * b)
            d, _ = self.rates(t + dt, state + dt * c)
            state = state + dt / 6 * (a + 2 * b + 2 * c + d)
            worst = np.fmax(worst, np.where(t >= self.since, seen, -np.inf))
        return worst if np.isfinite(state).all() else self.worst(2 * fineness)


def _over(crest, level):
    over = np.maximum(level - crest.level, 0)
    return crest.coefficient * over * np.sqrt(over)


class Adversary:
    def __init__(self, keys):
        self.promise, self._solved = Promise(keys), {}
        tanks = self.promise.case.plant.tanks
        self.aims = {
            (tank.name, aim): (n, k)
            for n, tank in enumerate(tanks)
            for k, aim in enumerate(AIMS)
            if tank.weir or aim != "spilled_volume"
        }

    def worst(self, draws=1500):
        """For each tank and extreme, the worst history that it can find."""
        promise, rng = self.promise, np.random.default_rng(0)
        kinds = [
            (name, alone)
            for name, strokes in MANOEUVRES.items()
            for alone in promise.movers
            for _ in range(len(strokes) ** 3)
        ]
        points = rng.uniform(0, 1, (draws, 4))
        points[:, :3] = np.where(rng.random((draws, 3)) < 0.7, points[:, :3].round(), points[:, :3])
        born = [(*kinds[n % len(kinds)], point) for n, point in enumerate(points)]
        for stride in (0.05, 0.015, 0.004, None):
            histories = [promise.history(*each) for each in born]
            heights = Flock(promise, histories).worst()
            if stride:
                parents = [
                    born[n]
                    for n in {n for cell in self.aims.values() for n in np.argsort(-heights[cell])[:4]}
                ]
                strides = stride * np.array([3, 3, 3, 1])
                born = parents + [
                    (name, alone, np.clip(point + strides * rng.normal(size=4) * (rng.random(4) < 0.6), 0, 1))
                    for name, alone, point in parents
                    for _ in range(draws // 2 // len(parents))
                ]
        return {aim: histories[heights[cell].argmax()] for aim, cell in self.aims.items()}

    def excess(self, history, aim, study):
        """How far a history goes beyond the envelope, in % of its swing."""
        if history not in self._solved:
            self._solved[history] = epure.solve(epure.build_case(self.promise.keys_of(history)).prolonged())
        (name, extreme), run = aim, self._solved[history].tanks[aim[0]]
        level, head, well = (
            run.extremes,
            run.head_extremes,
            self.promise.case.plant.tank_named[name].well.water,
        )
        value, swing = {
            "max": (level.max, level.max - level.min),
            "min": (level.min, level.max - level.min),
            "head_max": (head.max, head.max - head.min),
            "head_min": (head.min, head.max - head.min),
            "spilled_volume": (
                run.spilled_volume,
                max(run.spilled_volume, well.volume(level.max) - well.volume(level.min)),
            ),
        }[extreme]
        return 100 * AIMS[extreme] * (value - study.tanks[name].envelope[extreme]) / max(swing, 0.01)


def hunt(seed):
    keys, clock = studied_tree(seed), time.process_time()
    study, studied, adversary = epure.study(keys), time.process_time(), Adversary(keys)
    beyond, replayed = {}, []
    for aim, history in adversary.worst().items():
        own = adversary.promise.of_the_study(study.tanks[aim[0]].governing[aim[1]])
        beyond[aim] = adversary.excess(history, aim, study)
        replayed.append(abs(adversary.excess(own, aim, study)))
        if beyond[aim] > 0.2:
            print(f"    {aim} is passed by {beyond[aim]:.2f} % in {history}; the study has {own}")
    print(
        f"{seed}: {len(keys['tank'])} tanks, {len(keys['turbine'])} turbines; study {studied - clock:.0f} s,"
        f" adversary {time.process_time() - studied:.0f} s; beyond by {min(beyond.values()):+.2f} to"
        f" {max(beyond.values()):+.2f} %, replayed within {max(replayed):.2f} %; {study.faults}",
        flush=True,
    )


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    for seed in range(first, first + count):
        hunt(seed)
