"""Networks for the tests: plain ones to vary, and seeded random trees with every kind of tank and turbine."""

import math
import random
import tomllib
from pathlib import Path

import epure
from tests.plants import G

FOLDER = Path(__file__).parent / "cases" / "networks"
REFERENCES = ("in-series", "fork", "both-sides")
TANKS = ("plain", "chambers", "throttled", "overflow", "differential", "johnson", "air", "sloping")
TURBINES = ("flow", "opening", "power")


def reference(name):
    return tomllib.loads((FOLDER / f"{name}.toml").read_text(encoding="utf-8"))


def link(source, target, length=2000.0, area=12.0, head=2.0, at_flow=30.0):
    return {
        "from": source,
        "to": target,
        "length": length,
        "area": area,
        "loss": {"head": head, "at_flow": at_flow},
    }


def closure(source, flow=30.0, time=10.0, **more):
    return {"from": source, "manoeuvre": {"flow": [[0, flow], [time, 0]]}, **more}


def network(tunnels, tanks, turbines, level=100.0, **more):
    """`tanks` has the area of each by its name, or its keys."""
    return {
        "reservoir": [{"name": "Lake", "level": level}],
        "tunnel": tunnels,
        "tank": [
            {"name": name, **(own if isinstance(own, dict) else {"area": own})} for name, own in tanks.items()
        ],
        "turbine": turbines,
        **more,
    }


def in_a_row(count, **more):
    names = [f"Shaft {n}" for n in range(1, count + 1)]
    tunnels = [link(a, b, 1500, head=0.6) for a, b in zip(["Lake", *names], names, strict=False)]
    return network(tunnels, dict.fromkeys(names, 60.0), [closure(names[-1], time=30)], **more)


def as_network(short):
    """The keys of a case in the short form, typed out as lists."""
    keys = {key: value for key, value in short.items() if key in ("title", "run", "gravity", "study")}
    intakes = short.get("branch") or [short["reservoir"] | short["tunnel"]]
    is_y = "branch" in short and "tunnel" in short
    keys["reservoir"] = [{"name": f"Intake {n}", "level": each["level"]} for n, each in enumerate(intakes)]
    keys["tunnel"] = [
        {"from": f"Intake {n}", "to": "Triple point" if is_y else "Tank"}
        | {key: value for key, value in each.items() if key not in ("name", "level")}
        for n, each in enumerate(intakes)
    ]
    if is_y:
        keys["tunnel"].append({"from": "Triple point", "to": "Tank", **short["tunnel"]})
    fittings = {key: short[key] for key in ("throttle", "weir", "riser", "air") if key in short}
    keys["tank"] = [{"name": "Tank", **short["tank"], **fittings}]
    keys["turbine"] = [{"from": "Tank", "manoeuvre": short["manoeuvre"]}]
    return keys


def random_tree(seed, most_tanks=4):
    """A headrace of two tanks or more, with junctions, second intakes and brooks; and sometimes a tailrace.

    The kinds of the first tank and of the first turbines go round with the seed.
    """
    rng = random.Random(seed)
    flow, gross, count = rng.uniform(20, 90), rng.uniform(300, 700), rng.randint(2, most_tanks)
    keys = {"reservoir": [{"name": "Lake", "level": 1000.0}, {"name": "River", "level": 1000.0 - gross}]}
    keys |= {"title": f"Random tree {seed}", "tunnel": [], "tank": [], "turbine": []}

    def join(near, far, share=1.0):
        area = flow * share / rng.uniform(1.5, 3.5)
        tunnel = link(near, far, rng.uniform(600, 4000), area, rng.uniform(0.5, 4), flow * share)
        keys["tunnel"].append(tunnel if rng.random() < 0.75 else tunnel | {"from": far, "to": near})

    names, places = [f"Tank {n}" for n in range(1, count + 1)], []
    for name in names:
        near = rng.choice(places) if places else "Lake"
        while rng.random() < 0.4:
            join(near, near := f"Junction {len(places)}")
            places.append(near)
        join(near, name)
        places.append(name)
    for n in range(rng.choice([0, 0, 1, 2])):
        keys["reservoir"].append({"name": f"Intake {n}", "level": 1000 + rng.uniform(-1, 2)})
        join(f"Intake {n}", rng.choice(places), 0.25)
    tailrace = ["Tailrace tank"] if rng.random() < 0.4 else []
    for name in tailrace:
        join(name, "River")
    keys["tank"] = [{"name": name, "area": flow * rng.uniform(1.5, 6)} for name in names + tailrace]
    for tank in (tank for tank in keys["tank"] if rng.random() < 0.3):
        tank["brook"] = flow * rng.uniform(0.02, 0.15)

    stations = [names[-1], *rng.choices(names, k=rng.choice([0, 1, 1, 2]))]
    for n, source in enumerate(stations):
        kind = rng.choice(TURBINES) if n else TURBINES[seed % len(TURBINES)]
        target = rng.choice([*tailrace, "River"]) if n or not tailrace else tailrace[0]
        keys["turbine"].append(
            _turbines(rng, kind, flow / len(stations), gross, moves=not n) | {"from": source, "to": target}
        )
    rng.shuffle(keys["tunnel"])
    _fit_out(rng, keys, flow, TANKS[seed % len(TANKS)])
    return keys


def _turbines(rng, kind, flow, gross, moves):
    time, part = rng.uniform(0, 40), rng.uniform(0.2, 0.7)
    tables = [
        [[0, 1], [time, 0]],
        [[0, 1], [time, part]],
        [[0, part], [time, 1]],
        [[0, 1], [0, 0], [90, 0], [130, 1]],
    ]
    if kind == "flow":
        tables.append([[0, -part], [time, 0]])
    rows = rng.choice(tables if moves else [*tables, [[0, 1]], [[0, 1]]])
    full = {"flow": flow, "opening": 1, "power": 900 * G * flow * 0.85 * gross}[kind]
    rating = (
        {} if kind == "flow" else {"flow": flow, "head": 0.95 * gross, "loss": {"head": 5, "at_flow": flow}}
    )
    return rating | {"manoeuvre": {kind: [[time, share * full] for time, share in rows]}}


def _fit_out(rng, keys, flow, first_kind):
    """Each tank's chambers and crests go where it would swing if it were plain."""
    plain = epure.solve(keys)
    for n, tank in enumerate(keys["tank"]):
        kind, own, area = rng.choice(TANKS) if n else first_kind, plain.tanks[tank["name"]], tank["area"]
        start, swing = own.level[0], max(own.swing, 2.0)
        crest = max(start, own.level[-len(own.t) // 3 :].mean()) + swing * rng.uniform(0.15, 0.3)
        if kind == "chambers":
            below, above = start - swing * rng.uniform(0.05, 0.4), start + swing * rng.uniform(0.05, 0.4)
            tank["sections"] = [[0, 2 * area], [below, tank.pop("area") / 2], [above, 3 * area]]
        if kind == "sloping":
            del tank["area"]
            tank["areas"] = [[start + k * swing, area * rng.uniform(0.6, 2)] for k in (-20, -0.5, 0, 0.4, 20)]
        if kind in ("throttled", "differential", "johnson") or rng.random() < 0.2:
            head = swing * math.exp(rng.uniform(-1.5, 1))
            tank["throttle"] = {
                "inflow": {"head": head, "at_flow": flow},
                "outflow": {"head": 2 * head, "at_flow": flow},
            }
            crest += 2 * head * (tank.get("brook", 0) / flow) ** 2
        if kind == "overflow":
            tank["weir"] = {"crest": crest, "coefficient": flow / (0.2 * swing) ** 1.5}
        if kind in ("differential", "johnson"):
            tank["riser"] = {"area": area * rng.uniform(0.1, 0.3)}
        if kind == "johnson":
            tank["riser"] |= {"crest": crest, "coefficient": flow / (0.2 * swing) ** 1.5}
        if kind == "air":
            tank |= {"area": 10 * area, "air": {"level": start - 150, "volume": 1.4 * 160 * area}}
