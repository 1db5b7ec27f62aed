"""The adversary, for networks. It knows the study's promise, and none of its code.

Swings pass from tank to tank, so it assumes no end to them: it follows thousands of histories side by side
for a fixed long time, breeds from the worst, and gives only the last of each line to the solver.

For a wider hunt than the tests': python -m tests.design.network_adversary FIRST_SEED COUNT
"""

import copy
import random
import re
import sys
import time
from itertools import groupby
from typing import NamedTuple

import numpy as np

import epure
from tests.networks import random_tree
from tests.plants import G

AIMS = {"max": 1, "min": -1, "head_max": 1, "head_min": -1, "spilled_volume": 1}
# The load that each stroke goes to.
MANOEUVRES = {
    "rejection": (0,),
    "acceptance": (1,),
    "rejection then acceptance": (0, 1),
    "acceptance then rejection": (1, 0),
    "pump trip": (0,),
    "pump start": (1,),
    "pump trip then start": (0, 1),
    "pump start then trip": (1, 0),
}
# In the longest period: how long a second manoeuvre may wait, and how long all is then followed.
WAITS, FOLLOWED = 4, 5
# From this seed on there may be three lots, pumps and gates, and each reservoir has a range of its own.
ROVING = 100


class History(NamedTuple):
    """Its `drive` is "flow", "pumps", or "own" if each lot sets what its own manoeuvre does.

    It has the indices of the lots that are `moving`. Each lot starts from a load, of 0 to 1.
    """

    name: str
    drive: str
    moving: tuple[int, ...]
    losses: float
    levels: tuple[float, ...]
    brooks: tuple[float, ...]
    loads: tuple[float, ...]
    instants: tuple[float | None, ...]


def studied_tree(seed):
    keys, rng = random_tree(seed, most_tanks=3), random.Random(seed)
    keys["turbine"] = keys["turbine"][: 3 if seed >= ROVING else 2]
    manoeuvres = [turbines.pop("manoeuvre") for turbines in keys["turbine"]]
    for turbines, own in zip(keys["turbine"], manoeuvres, strict=True):
        turbines["flow"] = turbines.get("flow") or max(abs(q) for _, q in own["flow"])
    for tank in keys["tank"]:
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
    if seed >= ROVING:
        _set_roving(rng, keys, manoeuvres, seed)
    # Above every steady level.
    least = 1003.5 + ("trip" in keys["study"]) * sum(each["loss"]["head"] for each in keys["tunnel"])
    for tank in keys["tank"]:
        for crest in filter(None, (tank.get("weir"), tank.get("riser"))):
            crest.update({"crest": max(crest["crest"], least)} if "crest" in crest else {})
    return keys


def _set_roving(rng, keys, manoeuvres, seed):
    """Odd seeds pump. Under even ones, each lot has a steady manoeuvre, which may set a gate or a power."""
    keys["study"]["levels"] = {
        each["name"]: [each["level"] - rng.uniform(1, 5), each["level"]] for each in keys["reservoir"]
    }
    for n, (turbines, own) in enumerate(zip(keys["turbine"], manoeuvres, strict=True)):
        ((setting, rows),) = own.items()
        if seed % 2:
            turbines["pump_flow"] = turbines["flow"] * rng.uniform(0.6, 1) * (not n or rng.random() < 0.7)
        else:
            turbines["manoeuvre"] = {setting: [[0, max(abs(value) for _, value in rows)]]}
    if seed % 2:
        keys["study"]["trip"] = rng.uniform(1, 20)
    tank = rng.choice(keys["tank"])
    tank.setdefault("brook", keys["study"]["flow"] * rng.uniform(0.05, 0.2))


class Promise:
    """The study's `flow` must be the sum of the lots', and any manoeuvres of theirs must be steady."""

    def __init__(self, keys):
        self.keys, self.study, self.case = keys, keys["study"], epure.build_case(keys)
        self.periods, lots, levels = self.case.modes.periods, keys["turbine"], keys["study"]["levels"]
        # For each drive and lot, what is set and its full value.
        self.drives = {"flow": [("flow", lot["flow"]) for lot in lots]}
        if "pump_flow" in lots[0]:
            self.drives["pumps"] = [("flow", -lot["pump_flow"]) for lot in lots]
        if any({"opening", "power"} & {*lot.get("manoeuvre", ())} for lot in lots):
            self.drives["own"] = [
                (setting, {"flow": lot["flow"], "opening": max(own, 1), "power": own}[setting])
                for lot in lots
                for setting, ((_, own),) in lot["manoeuvre"].items()
            ]
        self.is_tied = not isinstance(levels, dict)
        if self.is_tied:
            shifts = np.subtract(levels, keys["reservoir"][0]["level"])
            levels = {r["name"]: r["level"] + shifts * (r["name"] != "River") for r in keys["reservoir"]}
        self.levels = [levels[each["name"]] for each in keys["reservoir"]]
        self.brooks = [(0, tank.get("brook", 0)) for tank in keys["tank"]]
        self.ranges = np.array([self.study["losses"], *self.levels, *self.brooks]).T

    def all_lots(self, drive):
        return tuple(n for n, (_, full) in enumerate(self.drives[drive]) if full)

    def groups(self, drive):
        """Which lots may move, and at what load the others then stay."""
        lots, every = self.keys["turbine"], self.all_lots(drive)
        at_tanks = [
            tuple(n for n in every if tank["name"] in (lots[n]["from"], lots[n]["to"]))
            for tank in self.keys["tank"]
        ]
        parts = sorted({*at_tanks, *((n,) for n in every)} - {(), every})
        return [(every, 0), *((part, load) for part in parts for load in (0, 1))]

    def least_load(self, drive):
        return 0 if drive == "pumps" else self.study["part_flow"] / self.study["flow"]

    def history(self, name, drive, moving, others, point):
        """From a point of the unit cube: the load, the losses, each level and brook, and each lot's wait."""
        (low, high), lakes, lots = self.ranges, len(self.levels), range(len(self.keys["turbine"]))
        shares, waits = point[1 : -len(lots)].copy(), point[-len(lots) :]
        if self.is_tied:
            shares[1 : 1 + lakes] = shares[1]
        losses, *waters = (low + (high - low) * shares).tolist()
        load = float(1 - (1 - self.least_load(drive)) * (1 - point[0]))
        end = self._stroke(drive, load, MANOEUVRES[name][0], is_first=True)
        marks = [0, end, end + self.periods[0], end + WAITS * self.periods[0]]
        instants = np.interp(waits, [0, 0.1, 0.7, 1], marks).tolist()
        if moving != self.all_lots(drive):
            instants = instants[:1] * len(lots)
        return History(
            name,
            drive,
            moving,
            losses,
            tuple(waters[:lakes]),
            tuple(waters[lakes:]),
            tuple(load if n in moving else others for n in lots),
            tuple(instants[n] if n in moving and MANOEUVRES[name][1:] else None for n in lots),
        )

    def of_the_study(self, case):
        case = case.to_dict()
        name = case["name"].partition(",")[0]
        drive = "pumps" if "pump" in name else "own" if ", by " in case["name"] else "flow"
        fulls = [full for _, full in self.drives[drive]]
        return History(
            name,
            drive,
            tuple(int(n) - 1 for n in re.findall(r"\d+", case["name"])) or self.all_lots(drive),
            case["losses"],
            tuple(case["levels"].get(each["name"], each["level"]) for each in self.keys["reservoir"]),
            tuple(case["brooks"].get(each["name"], 0) for each in self.keys["tank"]),
            tuple(full and start / full for start, full in zip(case["start_settings"], fulls, strict=True)),
            tuple(case["instants"]),
        )

    def covers(self, history):
        name, drive, moving, losses, levels, brooks, loads, instants = history
        (low, high), values, every = self.ranges, np.array([losses, *levels, *brooks]), self.all_lots(drive)
        shifts = (np.array(levels) - low[1 : 1 + len(levels)])[[np.ptp(ends) > 0 for ends in self.levels]]
        load, turns = loads[moving[0]], {instants[n] for n in moving}
        return (
            all(low - 1e-6 <= values)
            and all(values <= high + 1e-6)
            and (not self.is_tied or np.allclose(shifts, shifts[:1], atol=1e-5))
            and self.least_load(drive) - 1e-6 <= load <= 1 + 1e-6
            and any(
                part == moving
                and np.allclose([loads[n] - (load if n in part else others) for n in every], 0, atol=1e-6)
                for part, others in self.groups(drive)
            )
            and (None not in turns and min(turns) >= 0 if MANOEUVRES[name][1:] else turns == {None})
            and (len(turns) == 1 or moving == every)
        )

    def _stroke(self, drive, load, target, is_first=False):
        """How long it takes."""
        if not target:
            return load * self.study["trip" if drive == "pumps" else "closing"]
        return (1 - load) * self.study["opening"] / (1 - is_first * self.least_load(drive))

    def rows(self, history, lot):
        """Always four, of what the lot sets."""
        (first, *second), drive = MANOEUVRES[history.name], history.drive
        start, instant, full = history.loads[lot], history.instants[lot], self.drives[drive][lot][1]
        reached = first if lot in history.moving else start
        end = self._stroke(drive, start, first, is_first=True)
        if instant is None:
            return [[0, full * start], *[[end, full * reached]] * 3]
        if instant < end:
            end, reached = instant, start + (first - start) * instant / end
        last = instant + self._stroke(drive, reached, second[0])
        return [[0, full * start], [end, full * reached], [instant, full * reached], [last, full * second[0]]]

    def keys_of(self, history):
        keys, end = {key: copy.deepcopy(value) for key, value in self.keys.items() if key != "study"}, 0
        for n, (setting, _) in enumerate(self.drives[history.drive]):
            rows = [row for row, _ in groupby(self.rows(history, n))]
            keys["turbine"][n]["manoeuvre"], end = {setting: rows}, max(end, rows[-1][0])
        for reservoir, level in zip(keys["reservoir"], history.levels, strict=True):
            reservoir["level"] = level
        for tank, brook in zip(keys["tank"], history.brooks, strict=True):
            tank["brook"] = brook
        for tunnel in keys["tunnel"]:
            tunnel["loss"]["head"] *= history.losses
        return keys | {"run": {"duration": end + 2 * FOLLOWED * self.periods[0]}}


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
        losses, levels, self.brooks = (np.transpose([each[n] for each in histories]) for n in (3, 4, 5))
        lots, lakes = keys["turbine"], [each["name"] for each in lakes]
        self.falls, self.gross = (-joins(lakes, each).T @ levels for each in (tunnels, lots))
        self.resistances = np.outer([_resistance(each) for each in tunnels], losses)
        self.times, self.values = np.transpose(
            [[promise.rows(h, n) for n in range(len(lots))] for h in histories]
        )
        self.since = np.array([min(each.instants[n] or 0 for n in each.moving) for each in histories])
        self.spans, self.changes = np.diff(self.times, axis=0) + 1e-9, np.diff(self.values, axis=0)
        settings = np.transpose(
            [[setting for setting, _ in promise.drives[each.drive]] for each in histories]
        )
        self.by_opening, self.by_power = settings == "opening", settings == "power"
        self.gates = np.array([[lot["flow"] / lot.get("head", 1) ** 0.5] for lot in lots])
        self.penstocks = np.array([[_resistance(lot) if "loss" in lot else 0] for lot in lots])
        self.flows, self.passed = np.ones_like(self.resistances), 0
        self._steady(joints)
        self.walls, self.volumes = [], []
        for tank, head, brook in zip(self.tanks, self.heads, self.brooks, strict=True):
            raised = head + (tank.throttle.outflow * brook**2 if tank.throttle else 0)
            water, well = tank.air.level + 0 * head if tank.air else raised, tank.well.water
            levels = np.array([-1e4, *well.corners, 1e4])
            volumes = np.array([*map(well.volume, levels)])
            held = np.interp(water, levels, volumes)
            self.walls.append((volumes, levels, held, raised - water + 10.33))
            self.volumes += [head * (tank.riser.areas[0] if tank.riser else 0), held, 0 * head]

    def taken(self, t):
        """Gates and governors go by the heads and the flows of the call before."""
        setting = self.values[0] + (self.changes * np.clip((t - self.times[:-1]) / self.spans, 0, 1)).sum(
            axis=0
        )
        if "own" not in self.promise.drives:
            return setting
        net = np.maximum(self.gross - self.machines.T @ self.heads - self.penstocks * self.passed**2, 1)
        most = self.gates * np.sqrt(net)
        governed = np.minimum(setting / (900 * G * net), most)
        self.passed = np.where(self.by_opening, setting * most, np.where(self.by_power, governed, setting))
        return self.passed

    def _steady(self, joints):
        places, count = np.vstack([self.into, joints]), len(self.resistances)
        matrix = np.block([[np.zeros((count, count)), places.T], [places, np.zeros((len(places),) * 2)]])
        zeros = np.zeros((len(places), len(self.since)))
        self.heads = zeros[: len(self.tanks)]
        for _ in range(40):
            drawn = -self.machines @ self.taken(-1.0) - self.brooks
            known = np.vstack([self.falls, drawn, zeros[: len(joints)]]).T[..., None]
            slopes = np.vstack([self.resistances * abs(self.flows) + 1e-9, zeros])
            found = np.linalg.solve(matrix + slopes.T[:, None] * np.eye(len(matrix)), known)[..., 0].T
            self.flows, self.heads = (self.flows + found[:count]) / 2, found[count : count + len(self.tanks)]

    def rates(self, t, state):
        flows, rates, seen = state[: len(self.flows)], [], []
        inflows = self.into @ flows + self.machines @ self.taken(t)
        stores = state[len(flows) :].reshape(len(self.tanks), 3, -1)
        for tank, inflow, brook, (riser, held, spilled), (volumes, levels, first, pressure) in zip(
            self.tanks, inflows, self.brooks, stores, self.walls, strict=True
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
            rates += [inflow - passing, passing + brook - spill, spill]
            seen.append([water, -water, under, -under, spilled])
        seen = np.array(seen)
        self.heads = seen[:, 2]
        drives = self.falls - self.into.T @ self.heads - self.resistances * flows * abs(flows)
        return np.vstack([self.gains @ drives, *rates]), seen

    @np.errstate(over="ignore", invalid="ignore")
    def worst(self, fineness=1):
        """By tank, aim and history. What comes before a reversal is another history's."""
        periods, state = self.promise.periods, np.vstack([self.flows, *self.volumes])
        steady = self.heads, self.passed
        dt = min(periods[-1] / 25, 1.0 if any(tank.riser for tank in self.tanks) else 2.0) / fineness
        worst = -np.inf
        for t in np.arange(0, self.times.max() + FOLLOWED * periods[0], dt):
            a, seen = self.rates(t, state)
            b, _ = self.rates(t + dt / 2, state + dt / 2 * a)
            c, _ = self.rates(t + dt / 2, state + dt / 2 * b)
            d, _ = self.rates(t + dt, state + dt * c)
            state = state + dt / 6 * (a + 2 * b + 2 * c + d)
            worst = np.fmax(worst, np.where(t >= self.since, seen, -np.inf))
        self.heads, self.passed = steady
        return worst if np.isfinite(state).all() else self.worst(2 * fineness)


def _resistance(keys):
    return keys["loss"]["head"] / keys["loss"]["at_flow"] ** 2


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

    def worst(self, draws=1500, strides=(0.06, 0.02, 0.006)):
        """For each tank and extreme, the worst history that it can find."""
        promise, rng, lots = self.promise, np.random.default_rng(0), len(self.promise.keys["turbine"])
        kinds = [
            (name, drive, *group)
            for name, strokes in MANOEUVRES.items()
            for drive in promise.drives
            if ("pump" in name) == (drive == "pumps")
            for n, group in enumerate(promise.groups(drive))
            for _ in range((len(strokes) * (1 if n else lots)) ** 2 * len(strokes))
        ]
        points = rng.random((draws, 1 + promise.ranges.shape[1] + lots))
        # Most are at corners, half have all their reservoirs alike, and half turn back together.
        points[:, :-lots] = np.where(
            rng.random(points[:, :-lots].shape) < 0.8, points[:, :-lots].round(), points[:, :-lots]
        )
        points[::2, 2 : 2 + len(promise.levels)] = points[::2, 2:3]
        points[: draws // 2, -lots:] = points[: draws // 2, -1:]
        born = [
            (kinds[n], point)
            for n, point in zip(rng.permutation(draws) * len(kinds) // draws, points, strict=True)
        ]

        def moved(point, stride):
            steps = stride * rng.normal(size=len(point)) * (rng.random(len(point)) < 0.5)
            steps[:-lots] *= 3
            steps[-lots:] += stride * rng.normal() * (rng.random() < 0.5)
            leaps = rng.random(len(point) - lots) < 0.12
            steps[:-lots] += leaps * rng.choice([-1, 1], len(leaps))
            return np.clip(point + steps, 0, 1)

        for stride in (*strides, None):
            histories = [promise.history(*kind, point) for kind, point in born]
            heights = Flock(promise, histories).worst()
            if stride:
                best = {n for cell in self.aims.values() for n in np.argsort(-heights[cell])[:4]}
                parents = [born[n] for n in best]
                born = parents + [
                    (kind, moved(point, stride))
                    for kind, point in parents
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
    for aim, history in adversary.worst(2500, (0.08, 0.05, 0.03, 0.015, 0.008, 0.004)).items():
        own = adversary.promise.of_the_study(study.tanks[aim[0]].governing[aim[1]])
        beyond[aim] = adversary.excess(history, aim, study)
        replayed.append(abs(adversary.excess(own, aim, study)))
        if replayed[-1] > 0.2 or not adversary.promise.covers(own):
            print(f"    {aim} is not that of its case, by {replayed[-1]:.2f} %: {own}")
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
