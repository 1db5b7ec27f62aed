"""The adversary, for water hammer. It knows the study's promise, and none of its code.

It breeds some tens of thousands of histories, on finer and finer grids. Waves make peaks of every width, so
it keeps many lines apart.

For a wider hunt than the tests': python -m tests.design.wave_adversary FIRST_SEED COUNT
"""

import copy
import math
import random
import sys
from collections import defaultdict
from functools import partial
from typing import NamedTuple

import numpy as np

import epure
from tests.design.network_adversary import MANOEUVRES, History, Promise
from tests.design.wave_flock import TICK, Flock, Histories
from tests.plants import G, tunnel

# In periods: how long a second manoeuvre may wait, and how long all is then followed, or followed briefly.
WAITS, FOLLOWED, BRIEFLY = 1.25, 1.0, 0.1
# For each generation: the parts into which a cell is cut, its share of the draws, and the lines kept for it.
GENERATIONS = ((1, 1, 0), *[(1, 0.3, 48)] * 3, *[(2, 0.1, 12)] * 3, *[(4, 0.02, 3)] * 3)
# A brief history is cheap, so its grid is so many times finer; but no grid is finer than the last.
FINER, FINEST = 4, 8
# From this seed on, a plant has several turbine groups, and may have a brook's shaft.
BRANCHED = 200
# A history's genes. Each group has an instant, from the last of these on.
KIND, IS_BRIEF, LAKE, LOSSES, BROOK, LOAD, INSTANTS = range(7)


def hammered_plant(seed):
    """The throttle, the penstocks and a shallow intake come and go with the seed."""
    rng = random.Random(seed)

    def conduit(cells, flow, speed, loss):
        wave_speed = rng.choice([900, 1000, 1200])
        keys = tunnel(loss, cells * wave_speed * TICK, flow / speed, flow)
        return keys | {"wave_speed": wave_speed}, keys["length"] / cells

    def penstock(cells, flow):
        keys, cell = conduit(cells, flow, rng.uniform(3, 5), cells * rng.uniform(0.1, 0.3))
        knee, length, drop = cell * (1 + rng.randint(1, cells // 3)), keys["length"], 15
        profile = [[0, -2], [cell, -drop], [knee, -drop - 1], [length, -max(0.7 * length, 2 * drop)]]
        return keys | {"profile": [[distance, bottom + height] for distance, height in profile]}

    flow, cells = rng.uniform(10, 80), rng.randint(16, 60)
    headrace, cell = conduit(cells, flow, rng.uniform(1.8, 3.5), cells * rng.uniform(0.04, 0.12))
    section = headrace["area"] * rng.uniform(2, 8)
    surge, lowest = flow * math.sqrt(cells * cell / (G * headrace["area"] * section)), rng.uniform(480, 500)
    bottom = lowest - 2.2 * surge - rng.uniform(5, 30)
    hump = [cell * rng.randint(cells // 4, 3 * cells // 4), bottom + surge * rng.uniform(0.2, 0.8)]
    profile = [[0, bottom if seed % 5 else lowest - surge], hump, [headrace["length"], bottom - 2]]
    tank, turbines = {"name": "Tank", "area": section, "bottom": bottom}, {"from": "Tank", "to": "River"}
    keys = {
        "reservoir": [{"name": "Lake", "level": 500}, {"name": "River", "level": bottom - 600}],
        "tunnel": [headrace | {"from": "Lake", "to": "Tank", "profile": profile}],
        "tank": [tank],
        "turbine": [turbines | {"flow": flow}],
        "study": {
            "levels": [lowest, 500],
            "losses": [0.8, 1.2],
            "flow": flow,
            "part_flow": rng.choice([0, flow * rng.uniform(0.1, 0.5)]),
            "closing": rng.uniform(3, 12),
            "opening": rng.choice([rng.uniform(5, 12), rng.uniform(10, 40)]),
            "max_head": {"Tank": 500 + 4 * surge},
            "min_head": {"Tank": bottom},
            "thoma": 0,
        },
    }
    if seed % 3:
        head = surge * rng.uniform(0.2, 1.5)
        tank["throttle"] = {
            "inflow": {"head": head, "at_flow": flow},
            "outflow": {"head": head * rng.uniform(0.3, 1), "at_flow": flow},
        }
    if seed < BRANCHED:
        if seed % 4:
            keys["turbine"][0]["penstock"] = penstock(rng.randint(4, 14), flow)
        return keys

    shares, cells = np.array([rng.uniform(1, 2) for _ in range(rng.choice([2, 2, 3]))]), rng.randint(6, 16)
    keys["turbine"] = [turbines | {"flow": own} for own in (flow * shares / shares.sum()).tolist()]
    keys["study"]["closing"] += 3
    for each in keys["turbine"] if seed % 4 else ():
        # Penstocks of one travel time ring one another.
        each["penstock"] = penstock(cells + seed % 2 * rng.randint(0, 4), each["flow"])
    if rng.random() < 0.5:
        upper, _ = conduit(rng.randint(16, 40), flow, flow / headrace["area"], rng.uniform(1, 3))
        profile[0][1] = floor = bottom - surge / 2
        upper |= {"from": "Lake", "to": "Shaft", "profile": [[0, bottom], [upper["length"], floor]]}
        keys["tunnel"] = [upper, keys["tunnel"][0] | {"from": "Shaft"}]
        area, brook = headrace["area"] * rng.uniform(0.8, 2), flow * rng.uniform(0.05, 0.2)
        keys["tank"].insert(0, {"name": "Shaft", "area": area, "bottom": floor, "brook": brook})
    return keys


class Adversary:
    """Its aims are the greatest and the least head, and the pressure over the crown of each conduit."""

    def __init__(self, keys):
        self.promise, self.study, self.groups = Promise(keys), keys["study"], len(keys["turbine"])
        self.flocks = {parts: Flock(keys, parts) for parts in (1, 2, 4, FINEST)}
        self.aims, self.period = ["head_max", "head_min", *self.flocks[1].conduits], self.promise.periods[0]
        # Which manoeuvre, of which groups, and the load of the others.
        names = [name for name in MANOEUVRES if "pump" not in name]
        self.kinds = [(name, *moving) for name in names for moving in self.promise.groups("flow")]
        self.moves = np.array([[n in moving for n in range(self.groups)] for _, moving, _ in self.kinds])
        self.opens = np.array([MANOEUVRES[name][0] for name, *_ in self.kinds], bool)
        self.turns = np.array(["then" in name for name, *_ in self.kinds])
        self.others, self.least = np.array([load for *_, load in self.kinds]), self.promise.least_load("flow")

    def _first_stroke(self, genes):
        """Its rate, and how long it lasts."""
        opens, load = self.opens[genes[:, KIND].astype(int)], genes[:, LOAD]
        rate = np.where(opens, (1 - self.least) / self.study["opening"], -1 / self.study["closing"])
        return rate, (opens - load) / rate

    def histories(self, genes, is_whole=False):
        """What comes before a reversal is another history's, and would be a plateau."""
        kinds, (rate, end) = genes[:, KIND].astype(int), self._first_stroke(genes)
        moves, turns = self.moves[kinds], self.turns[kinds]
        back = np.where(self.opens[kinds], -1 / self.study["closing"], 1 / self.study["opening"]) * turns
        instants = np.where(turns[:, None], genes[:, INSTANTS:], end[:, None])
        back_for = np.where(self.opens[kinds], self.study["closing"], self.study["opening"]) * turns
        followed = self.period * np.where(genes[:, IS_BRIEF] * (not is_whole), BRIEFLY, FOLLOWED)
        return Histories(
            lake=genes[:, LAKE],
            losses=genes[:, LOSSES],
            brooks=genes[:, BROOK, None] * [most for _, most in self.promise.brooks],
            loads=np.where(moves, genes[:, LOAD, None], self.others[kinds, None]),
            first=rate[:, None] * moves,
            second=back[:, None] * moves,
            instants=instants,
            since=instants.min(axis=1) * turns * (not is_whole),
            until=instants.max(axis=1) + back_for + followed,
        )

    def history(self, genes):
        name, moving, others = self.kinds[int(genes[KIND])]
        _, _, lake, losses, brook, load, *instants = genes.tolist()
        return History(
            name,
            "flow",
            moving,
            losses,
            (lake, self.promise.levels[1][0]),
            tuple(brook * most for _, most in self.promise.brooks),
            tuple(load if n in moving else others for n in range(self.groups)),
            tuple(each if n in moving and "then" in name else None for n, each in enumerate(instants)),
        )

    def figure(self, history, aim):
        """On the finest grid: its value, signed so that more is worse, and the swing at that place."""
        name, _, moving, losses, (lake, _), brooks, loads, instants = history
        others = next((round(load) for n, load in enumerate(loads) if n not in moving), 0)
        most = sum(most for _, most in self.promise.brooks)
        genes = [self.kinds.index((name, moving, others)), 0, lake, losses, most and sum(brooks) / most]
        genes += [loads[moving[0]], *(each or instants[moving[0]] or 0 for each in instants)]
        value, swing = self.flocks[FINEST].figures(self.histories(np.array([genes]), is_whole=True))[aim]
        return float(value[0]), float(swing[0])

    def worst(self, draws=4000):
        """For each aim, the worst history that it can find."""
        rng = np.random.default_rng(0)
        genes, found = self._drawn(rng, draws), {}
        for parts, share, kept in GENERATIONS:
            if kept:
                genes = self._bred(rng, genes[self._parents(genes, found, kept)], int(share * draws))
            found = defaultdict(partial(np.empty, len(genes)))
            for is_brief, own in enumerate((parts, min(FINER * parts, FINEST))):
                if (rows := genes[:, IS_BRIEF] == is_brief).any():
                    for aim, (values, _) in self.flocks[own].figures(self.histories(genes[rows])).items():
                        found[aim][rows] = values
        return {aim: self.history(genes[found[aim].argmax()]) for aim in self.aims}

    def _drawn(self, rng, count):
        """Mostly in the corners of the ranges, with all the groups, and turning back nearly together."""
        weights = (1 + 9 * self.turns) * (1 + 3 * self.groups * self.moves.all(axis=1))
        genes = rng.random((count, INSTANTS + self.groups))
        genes[:, KIND] = rng.choice(len(weights), count, p=weights / weights.sum())
        genes[:, IS_BRIEF], shares = genes[:, IS_BRIEF] < 0.35, genes[:, LAKE:INSTANTS]
        shares = np.where(rng.random(shares.shape) < [1, 0.9, 0.9, 0.3], shares.round(), shares)
        (low, high), waits = self._ranges(), genes[:, INSTANTS].copy()
        genes[:, LAKE:INSTANTS] = low + (high - low) * shares
        end = self._first_stroke(genes)[1]
        instant = np.where(genes[:, IS_BRIEF], (end + 4) * waits**1.5, (end + WAITS * self.period) * waits)
        apart = 10 ** rng.uniform(-1.5, 1.5, (count, 1)) * rng.normal(size=(count, self.groups))
        genes[:, INSTANTS:] = np.abs(instant[:, None] + apart * (self.groups > 1))
        return self._lawful(genes)

    def _parents(self, genes, found, kept):
        """For each aim, the worst of each of the worst lines. Brief ones are kept apart from the rest."""
        lines = np.column_stack([genes[:, :LAKE], 8 * genes[:, LOAD], genes[:, INSTANTS:] / 1.5]).round()
        lines, chosen = np.unique(lines, axis=0, return_inverse=True)[1].ravel(), []
        for values in found.values():
            order = np.argsort(-values, kind="stable")
            firsts = order[np.sort(np.unique(lines[order], return_index=True)[1])]
            is_brief = genes[firsts, IS_BRIEF] == 1
            chosen += [
                *firsts[:kept],
                *firsts[is_brief][: kept // 3 + 1],
                *firsts[~is_brief][: kept // 3 + 1],
            ]
        return np.unique(chosen)

    def _bred(self, rng, parents, count):
        born = parents[np.arange(max(count, 2 * len(parents))) % len(parents)]
        young, (low, high) = born[len(parents) :], self._ranges()
        size, end = len(young), self._first_stroke(young)[1]

        def strides(chance, columns=1):
            seconds = 10 ** rng.uniform(-2, 0.9, (size, columns)) * rng.normal(size=(size, columns))
            return seconds * (rng.random((size, columns)) < chance)

        young[:, LAKE:LOAD] += (high - low)[:-1] * strides(0.1, 3)
        young[:, LOAD] = (young[:, LOAD] + strides(0.5)[:, 0] * self._first_stroke(young)[0]).clip(low[-1], 1)
        later = (self._first_stroke(young)[1] - end) * (rng.random(size) < 0.6)
        young[:, INSTANTS:] += later[:, None] + strides(0.5) + strides(0.3, self.groups)
        return self._lawful(born)

    def _ranges(self):
        return np.transpose([self.study["levels"], self.study["losses"], [0, 1], [self.least, 1]])

    def _lawful(self, genes):
        """Only where all the groups move has each an instant of its own."""
        kinds = genes[:, KIND].astype(int)
        genes[:, LAKE:INSTANTS] = genes[:, LAKE:INSTANTS].clip(*self._ranges())
        instants = np.where(
            self.moves[kinds].all(axis=1)[:, None], genes[:, INSTANTS:], genes[:, INSTANTS, None]
        )
        genes[:, INSTANTS:] = np.abs(instants) * self.turns[kinds, None]
        return genes


def verdicts(study):
    """By aim: those of the crowns, and of the heads under the last tank."""
    own = (each for each in study.verdict if each.tunnel or (each.tank == "Tank" and "head" in each.aim))
    return {each.tunnel or each.aim: each for each in own}


class Miss(NamedTuple):
    """How far a history goes beyond a verdict, in metres and in % of its swing."""

    metres: float
    share: float


class Match:
    """The adversary against the study of one plant."""

    def __init__(self, keys, draws):
        self.keys, self.adversary = keys, Adversary(keys)
        self.worst = self.adversary.worst(draws)
        self.figures = {aim: self.adversary.figure(each, aim) for aim, each in self.worst.items()}

    def miss(self, aim, verdict, history=None):
        """That of its worst history, unless another is given. No swing counts as less than the tank's."""
        value, swing = self.adversary.figure(history, aim) if history else self.figures[aim]
        metres = value - verdict.value * (1 if aim == "head_max" else -1)
        return Miss(metres, 100 * metres / max(swing, self.figures["head_min"][1]))

    def at_its_limit(self, aim):
        """The verdict, if the plant is allowed just what the adversary has reached."""
        value, keys = self.figures[aim][0], copy.deepcopy(self.keys)
        limits = {"head_max": {"max_head": {"Tank": value}}, "head_min": {"min_head": {"Tank": -value}}}
        keys["study"] |= limits.get(aim, {"min_pressure": -value})
        return verdicts(epure.study(keys))[aim]


def hunt(seed):
    judged = verdicts(epure.study(keys := hammered_plant(seed)))
    if any(each.case.elastic.fault or not each.is_elastic for each in judged.values()):
        return print(seed, "reaches vapour, and so has no elastic figures to compare")
    match = Match(keys, 16_000)
    for aim, worst in match.worst.items():
        miss = match.miss(aim, judged[aim])
        replayed = match.miss(aim, judged[aim], match.adversary.promise.of_the_study(judged[aim].case))
        line = (
            f"{seed} {aim}: {miss.share:+.2f} % ({miss.metres:+.2f} m); its own case {replayed.share:+.2f} %"
        )
        if miss.share > 0.2:
            thin = match.miss(aim, match.at_its_limit(aim))
            line += f"; with no margin {thin.share:+.2f} % ({thin.metres:+.2f} m), in {worst}"
        print(line, flush=True)


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    for seed in range(first, first + count):
        hunt(seed)
