"""Looks for a history that leaves a study's envelope. It knows the study's promise, and none of its code.

For a wider hunt than the tests': python -m tests.design.adversary FIRST_SEED COUNT
"""

import random
import sys
import time
from functools import cache, partial
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace
from scipy.integrate import odeint
from scipy.optimize import brentq

import epure
from epure.case import estimates
from epure.case.parts.air import Air
from tests.design.one_tank import OneTank
from tests.design.studied_plants import kind, studied_plant

SETTINGS = ("flow", "opening", "power")
LOWEST = ("min", "head_min", "riser_min")
# Shares of the last axis, and periods after the first move. Behind a tight throttle, all happens early.
WAITS = {0.25: 0, 0.32: 0.02, 0.42: 0.12, 0.8: 1, 0.95: 3, 1: 8}
# How finely to scan the level, the losses, the starting flow, the instant, and the two other levels.
SCANS = (6, 2, 8, 40, 3, 2)
# Along each axis, and along the ridges that the starting flow makes with the instant.
STEPS = [*np.eye(6)[::-1], *((0, 0, a, b, 0, 0) for a, b in ((1, 1), (1, -1), (1, 0.25), (1, -0.25)))]


class History(NamedTuple):
    """It starts from a flow, an opening or a power. `water` is the level beyond the turbines."""

    name: str
    reservoir: float
    losses: float
    start: float | None
    instant: float | None
    intake: float | None = None
    water: float | None = None


class Move(NamedTuple):
    """Toward a setting, at a pace in seconds for each unit of it."""

    target: float
    pace: float

    def end(self, time, flow):
        return [time + self.pace * abs(self.target - flow), self.target]


class Promise:
    """The histories that a study of these keys says it covers."""

    def __init__(self, keys):
        self.keys, study = keys, keys["study"]
        self.losses, turbine = study["losses"], keys.get("turbine", {})
        self.beyond = "headwater" if "headwater" in turbine else "tailwater"
        names = [each.get("name") for each in keys.get("branch", ())] or ["reservoir", None]
        ranges = study["levels"] if isinstance(study["levels"], dict) else {"": study["levels"]}
        self.levels = ranges.get("") or ranges[names[0]]
        self.others = ranges.get(names[1]), ranges.get(self.beyond)
        self.tables = {case["name"]: case for case in study.get("case", [])}
        if "manoeuvre" in keys:
            self.tables["own manoeuvre"] = keys["manoeuvre"]
        self.moves = {}
        if flow := study.get("flow"):
            self._add_turbines("", flow)
            own = keys.get("manoeuvre", {})
            if "opening" in own:
                self._add_turbines(
                    ", by opening", max(flow / turbine["flow"], *(x for _, x in own["opening"]))
                )
            if "power" in own:
                self._add_turbines(", by power", max(power for _, power in own["power"]))
        typed = [q for table in self.tables.values() for _, q in table.get("flow", [])]
        if pumped := study.get("pump_flow") or -min([0, *typed]):
            trip, start = Move(0, study.get("trip", 0) / pumped), Move(-pumped, study["opening"] / pumped)
            starts = -pumped, 0
            self.moves |= {"pump trip": (starts, trip, None), "pump start": (starts, start, None)}
            if study.get("pump_reversals", True):
                self.moves["pump trip then start"] = starts, trip, start
                self.moves["pump start then trip"] = starts, start, trip
        self.names = [*self.moves, *self.tables]
        self.aims = ["max", "min", "head_max", "head_min"]
        self.aims += ["riser_min"] * ("riser" in keys) + ["air_volume"] * ("air" in keys)
        self.aims += ["spilled_volume", "spill_flow"] * ("weir" in keys)
        self.period = max(
            estimates.period(self.case(History(self.names[0], level, 1, flow or -pumped, None)))
            for level in self.levels
        )

    def _add_turbines(self, by, full):
        study = self.keys["study"]
        part, opening = full * study["part_flow"] / study["flow"], study["opening"]
        shut, starts = Move(0, study["closing"] / full), (part, full)
        load, reload = Move(full, opening / (full - part)), Move(full, opening / full)
        self.moves |= {
            f"rejection{by}": (starts, shut, None),
            f"acceptance{by}": (starts, load, None),
            f"rejection then acceptance{by}": (starts, shut, reload),
            f"acceptance then rejection{by}": (starts, load, shut),
        }

    def has_second(self, name):
        return bool(self.moves[name][2] if name in self.moves else self.tables[name].get("then"))

    def history(self, name, point):
        """From a point of the unit cube."""
        level, loss, start, wait, *shares = point
        others = [ends and _along(ends, share) for ends, share in zip(self.others, shares, strict=True)]
        start = _along(self.moves[name][0], start) if name in self.moves else None
        history = History(name, _along(self.levels, level), _along(self.losses, loss), start, None, *others)
        if not self.has_second(name):
            return history
        end = self.manoeuvre(history)[1][-1][0]
        instants = [0 if name in self.moves else end, *(end + n * self.period for n in WAITS.values())]
        return history._replace(instant=float(np.interp(wait, [0, *WAITS], instants)))

    def of_the_study(self, study, aim):
        case = study.to_dict()["envelope"][f"{aim}_case"]
        names = zip(self.others, ("branch[2]", self.beyond), strict=True)
        others = [ends and case["levels"][name] for ends, name in names]
        (start,) = case["start_settings"]
        return History(case["name"], case["reservoir"], case["losses"], start, case["instant"], *others)

    def covers(self, history):
        name, reservoir, losses, start, instant, *others = history
        ranges = zip((self.levels, self.losses, *self.others), (reservoir, losses, *others), strict=True)
        if name not in self.names or not all(_within(ends, value) for ends, value in ranges if ends):
            return False
        if name in self.moves:
            in_time = instant is not None and instant >= 0 if self.has_second(name) else instant is None
            return in_time and _within(self.moves[name][0], start)
        end = self.manoeuvre(history._replace(instant=None))[1][-1][0]
        return instant is None or (self.has_second(name) and instant >= end - 1e-9)

    def manoeuvre(self, history):
        """What is set, and its rows."""
        name, start, instant = history.name, history.start, history.instant
        if table := self.tables.get(name):
            setting = next(each for each in SETTINGS if each in table)
            rows = table[setting]
            later = [] if instant is None else table["then"]
            return setting, rows + [[max(instant, rows[-1][0]) + t, value] for t, value in later]
        _, first, second = self.moves[name]
        setting, (end, flow) = name.partition(", by ")[2] or "flow", first.end(0, start)
        if instant is None:
            return setting, [[0, start], [end, flow]]
        if instant < end:
            end, flow = instant, start + (flow - start) * instant / end
        return setting, [[0, start], [end, flow], [instant, flow], second.end(instant, flow)]

    def case(self, history):
        case = self._open_case(history, *self.manoeuvre(history))
        if "air" not in self.keys:
            return case
        return case.altered(replace(case.plant, tanks=(replace(case.site.tank, air=self._air(case)),)))

    def _open_case(self, history, setting, rows):
        _, reservoir, losses, _, _, intake, water = history
        keys = {key: value for key, value in self.keys.items() if key not in ("study", "air")}
        keys["tank"] = {key: value for key, value in keys["tank"].items() if key not in ("bottom", "top")}
        # A rig's times, if bare, may look like a spreadsheet's fractions of a day.
        keys["manoeuvre"] = {setting: [[f"{t:.15f} s", q] for t, q in rows] if rows[-1][0] < 1 else rows}
        if branches := keys.get("branch"):
            keys["branch"] = [b | {"level": reservoir + b["level"] - branches[0]["level"]} for b in branches]
        else:
            keys["reservoir"] = {"level": reservoir}
        if intake is not None:
            keys["branch"][1]["level"] = intake
        if water is not None:
            keys["turbine"] = keys["turbine"] | {self.beyond: water}

        def scaled(tunnel):
            reaches = (
                replace(r, friction=losses * r.friction, minor=losses * r.minor) for r in tunnel.reaches
            )
            return replace(tunnel, reaches=tuple(reaches))

        case = epure.build_case(keys).prolonged()
        return case.altered(case.plant.with_tunnels(scaled))

    def _air(self, case):
        """As typed, or else the same mass at the same temperature, under this case's steady head."""
        typed = self.keys["air"]
        air = Air(typed["level"], typed["volume"], typed.get("exponent", 1.4), typed.get("atmosphere", 10.33))
        if typed.get("regulated"):
            return air
        cavern, head = case.site.tank.wells[-1], case.site.start_head
        whole = cavern.volume(air.level) + air.volume
        mass = (self._reference_head() - air.level + air.atmosphere) * air.volume

        def surplus(volume):
            return (head - cavern.level_holding(whole - volume) + air.atmosphere) * volume - mass

        volume = brentq(surplus, 1e-3 * air.volume, 1e3 * air.volume)
        return replace(air, level=cavern.level_holding(whole - volume), volume=volume)

    def _reference_head(self):
        keys, study = self.keys, self.keys["study"]
        level = (keys.get("reservoir") or keys.get("branch", [{"level": self.levels[1]}])[0])["level"]
        typed = History("own manoeuvre", level, 1, None, None)
        if "manoeuvre" in keys:
            return self._open_case(typed, *self.manoeuvre(typed)).site.start_head
        flow = 0 if "flow" in study else -study["pump_flow"]
        return self._open_case(typed, "flow", [[0, flow]]).site.start_head


def _along(ends, share):
    return ends[0] * (1 - share) + ends[1] * share


def _within(ends, value):
    slack = 1e-9 * max(map(abs, ends))
    return ends[0] - slack <= value <= ends[1] + slack


class Figure(NamedTuple):
    """Signed so that more is worse; with the swing that it is judged against."""

    value: float
    swing: float


def figures(case, levels, heads, spilled):
    """From the levels in each well, the heads under the tank and the volume spilled."""
    tank, air = case.site.tank.wells[-1].water, case.site.tank.air
    low, high = min(levels[-1]), max(levels[-1])
    stored = tank.volume(high) - tank.volume(low)
    found = {
        "max": (high, high - low),
        "min": (-low, high - low),
        "head_max": (max(heads), np.ptp(heads)),
        "head_min": (-min(heads), np.ptp(heads)),
        "riser_min": (-min(levels[0]), np.ptp(levels[0])),
        "spilled_volume": (spilled, max(stored, spilled)),
    }
    if air:
        volume = air.volume + tank.volume(air.level) - tank.volume(low)
        found["air_volume"] = volume, max(stored, volume)
    if weir := case.site.tank.weir:
        found["spill_flow"] = max(high, weir.level), high - low
    # A history may be steady throughout.
    return {aim: Figure(float(value), max(float(swing), 0.01)) for aim, (value, swing) in found.items()}


def rough_run(case, since):
    """The figures from an instant on, and how long it takes for them to be past."""
    flow, area, manoeuvre = (
        case.site.flow_span or 1.0,
        case.site.mean_area,
        case.site.offtake.manoeuvre,
    )
    column, period = (
        OneTank(case, flow, flow / (case.site.alpha * area) ** 0.5),
        case.site.natural_period(area),
    )
    state, samples = column.start, []

    def follow(start, end):
        nonlocal state
        first, last = manoeuvre.after(start), manoeuvre.before(end)

        def setting(t):
            return first + (last - first) * min(1, (t - start) / (end - start))

        times = np.linspace(start, end, 3 + int(80 * len(case.site.tank.wells) * (end - start) / period))
        # A riser answers a sudden change long before the tank.
        times = np.union1d(times, start + (times[1] - start) * np.linspace(0, 1, 9)[1:-1] ** 2)
        states = odeint(
            lambda y, t: column.rates(y, setting(t)),
            state,
            times,
            rtol=1e-5,
            atol=1e-5 * column.sizes,
            mxstep=50_000,
        )
        state = states[-1]
        for t, y in zip(times.tolist(), states, strict=True) if start >= (1 - 1e-9) * since else ():
            levels, _, under, _ = column.read(y.tolist(), setting(t))
            samples.append((*levels, under))

    def so_far():
        *levels, heads = zip(*samples, strict=True)
        return figures(case, levels, heads, state[-1])

    end = manoeuvre.times[-1] + period
    for span in pairwise(sorted({0, *manoeuvre.times, end})):
        if span[1] - span[0] > 1e-9 * period:
            follow(*span)
    found = so_far()
    for _ in range(60):
        # Behind a riser, a later turn may go further than the first.
        follow(end, end := end + (1.2 if case.site.tank.riser else 0.6) * period)
        before, found = found, so_far()
        if all(value - before[aim].value < 5e-5 * swing for aim, (value, swing) in found.items()):
            break
    return found, end


class Adversary:
    def __init__(self, keys):
        self.promise = Promise(keys)
        self.rough, self.exact = cache(self._rough), cache(self._exact)

    def worst(self, draws=40, climbs=3):
        """For each extreme, the worst history that it can find."""
        promise, rng = self.promise, random.Random(0)

        def share(ends):
            return rng.choice([0, 1]) if rng.random() < ends else rng.random()

        drawn = {
            name: [
                (share(0.75), share(0.8), share(0.6), (n + rng.random()) / count, share(0.8), share(0.8))
                for count in [draws * (1 + promise.has_second(name)) // 2]
                for n in range(count)
            ]
            for name in promise.names
        }
        return {aim: self._worst_for(aim, drawn, climbs) for aim in promise.aims}

    def _worst_for(self, aim, drawn, climbs):
        def height(name, point):
            return self.rough(self.promise.history(name, point))[0][aim].value

        def best_first(starts):
            return sorted(starts, key=lambda start: -height(*start))

        starts = [best_first((name, point) for point in points)[0] for name, points in drawn.items()]
        starts = best_first(_scanned(height, *start) for start in starts)
        tops = [_climbed(height, *_scanned(height, *start)) for start in starts[:climbs]]
        return self.promise.history(*best_first(tops)[0])

    def _rough(self, history):
        # What comes before a reversal is another history's, and would be a plateau to the climb.
        since = history.instant if history.name in self.promise.moves else None
        return rough_run(self.promise.case(history), since or 0)

    def _exact(self, history):
        case = self.promise.case(history)
        run = epure.solve(case.altered(event=replace(case.event, duration=self.rough(history)[1])))
        assert run.status == "ok"
        return figures(case, run.levels, [run.head_extremes.min, run.head_extremes.max], run.spilled_volume)

    def excess(self, history, aim, envelope):
        """How far a history goes beyond the envelope, in % of its swing."""
        limit = -envelope[aim] if aim in LOWEST else envelope[aim]
        if aim == "spill_flow":
            weir = self.promise.keys["weir"]
            limit = weir["crest"] + (limit / weir["coefficient"]) ** (2 / 3)
        value, swing = self.exact(history)[aim]
        return 100 * (value - limit) / swing


def _scanned(height, name, point):
    """The whole of each axis in turn, since there is a hill for every swing and every chamber."""
    for axis in (0, 4, 5, 1, 3, 2):
        line = [(*point[:axis], n / SCANS[axis], *point[axis + 1 :]) for n in range(SCANS[axis] + 1)]
        point = max([*line, point], key=partial(height, name))
    return name, point


def _climbed(height, name, point):
    for stride in (0.08, 0.025, 0.008, 0.003):
        start = None
        while point != start:
            start = point
            for step, sense in product(STEPS, (stride, -stride)):
                moved = tuple(np.clip(point + sense * np.array(step), 0, 1).round(4).tolist())
                point = moved if height(name, moved) > height(name, point) + 1e-5 else point
    return name, point


def hunt(seed):
    keys, clock = studied_plant(seed), time.process_time()
    study = epure.study(keys)
    studied, adversary = time.process_time(), Adversary(keys)
    beyond, replayed, faults = [], [], []
    for aim, history in adversary.worst().items():
        own = adversary.promise.of_the_study(study, aim)
        excess, miss = (adversary.excess(each, aim, study.envelope) for each in (history, own))
        beyond.append(f"{aim} {excess:+.2f}")
        replayed.append(miss)
        if excess > 0.2:
            faults.append(f"{aim} is passed by {excess:.2f} % in {history}; the study has {own}")
        if abs(miss) > 0.2 or not adversary.promise.covers(own):
            faults.append(f"{aim} is not that of its case, which gives {miss:+.2f} %: {own}")
    print(
        seed, *kind(seed), f"study {studied - clock:.0f} s, adversary {time.process_time() - studied:.0f} s"
    )
    print("   ", ", ".join(beyond) + f"; replayed within {max(map(abs, replayed)):.2f}")
    for line in [*faults, keys] if faults else ():
        print("   ", line)
    sys.stdout.flush()


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    for seed in range(first, first + count):
        hunt(seed)
