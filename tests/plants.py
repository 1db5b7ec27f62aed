"""Plants for the tests: a plain one to vary, and seeded random ones of every kind and size."""

import math
from pathlib import Path

import numpy as np
from hypothesis import strategies as st

import epure
from epure.case import estimates

G = 9.81
JOHNSON = Path(__file__).parent / "cases" / "johnson-spill.toml"
LAYOUTS = ("single", "y", "v")
TANKS = (
    "plain",
    "chambers",
    "table",
    "throttled",
    "overflow",
    "throttled overflow",
    "differential",
    "johnson",
    "all",
)


def plant(**changes):
    """5 km of 12 m² tunnel and a 100 m² tank; 30 m³/s shut off at once."""
    keys = {
        "reservoir": {"level": 100.0},
        "tunnel": tunnel(),
        "tank": {"area": 100.0},
        "manoeuvre": {"flow": [[0, 30.0], [0, 0.0]]},
    }
    return {key: value for key, value in (keys | changes).items() if value is not None}


def tunnel(head=6.0, length=5000.0, area=12.0, at_flow=30.0):
    return {"length": length, "area": area, "loss": {"head": head, "at_flow": at_flow}}


def _between(rng, low, high):
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def random_plant(rng, layout, tank):
    """From a 5 m laboratory pipe to a 20 km tunnel, with losses and throttles in proportion to the surge."""
    length = _between(rng, 5, 20_000)
    area = _between(rng, 0.5, 2) * 2e-4 * length**1.2
    flow, section = area * _between(rng, 0.7, 4), area * _between(rng, 1.5, 30)
    omega = math.sqrt(G * area / (length * section))
    surge, period, static = flow / (section * omega), 2 * math.pi / omega, round(rng.uniform(0, 1500), 1)
    loss = surge * rng.choice(
        [0.0, _between(rng, 0.03, 1.5), _between(rng, 0.1, 0.8), _between(rng, 0.1, 0.8)]
    )
    keys = {
        "title": f"A {layout} tunnel and a {tank} tank",
        "manoeuvre": {"flow": _manoeuvre(rng, flow, period)},
    }

    if layout == "single":
        keys |= {"reservoir": {"level": static}, "tunnel": tunnel(loss, length, area, flow)}
    else:
        loss = loss or 0.05 * surge
        keys["branch"] = [
            {"level": static - drop, **tunnel(loss, length * rng.uniform(0.4, 1), area * share, flow * share)}
            for drop, share in (
                (0, rng.uniform(0.4, 0.8)),
                (loss * rng.uniform(0, 0.8), rng.uniform(0.2, 0.6)),
            )
        ]
        if layout == "y":
            keys["tunnel"] = tunnel(loss / 2, length / 2, area, flow)

    floor, pumps = static - 60 * surge, min(q for _, q in keys["manoeuvre"]["flow"]) < 0
    crest = static + surge * rng.uniform(0.01, 0.4) + (loss if pumps else 0)
    keys["tank"] = {"area": section}
    if tank in ("chambers", "all"):
        below, above = static - surge * rng.uniform(0.3, 1), static + surge * rng.uniform(0, 0.5)
        keys["tank"] = {
            "sections": [[floor, 2 * section], [below, section / rng.uniform(2, 12)], [above, 3 * section]]
        }
    if tank == "table":
        heights = [k / 4 for k in range(-24, 25)]
        keys["tank"] = {
            "volumes": [[static + h * surge, section * surge * (h + 0.05 * h**3)] for h in heights]
        }
    if tank in ("throttled", "throttled overflow", "differential", "johnson", "all"):
        head = surge * _between(rng, 0.1, 30 if "throttled" in tank else 5)
        keys["throttle"] = {
            "inflow": {"head": head, "at_flow": flow},
            "outflow": {"head": head * rng.choice([1, 0.3, 3]), "at_flow": flow},
        }
    if tank in ("overflow", "throttled overflow", "all"):
        keys["weir"] = {"crest": crest, "coefficient": flow / (surge * _between(rng, 0.03, 0.4)) ** 1.5}
    if tank in ("differential", "johnson", "all"):
        keys["riser"] = {"area": section * rng.uniform(0.05, 0.3)}
    if tank in ("johnson", "all"):
        keys["riser"] |= {
            "crest": crest + 0.1 * surge,
            "coefficient": flow / (surge * rng.uniform(0.05, 0.3)) ** 1.5,
        }
    return keys


def _manoeuvre(rng, flow, period):
    time, part = period * _between(rng, 0.02, 0.6), flow * rng.uniform(0.2, 0.9)
    return rng.choice(
        [
            [[0, flow], [0, 0]],
            [[0, flow], [time, 0]],
            [[0, flow], [time, part]],
            [[0, 0], [time, flow]],
            [[0, part], [0, flow]],
            [[0, flow], [time / 4, part], [time, 0], [time + period / 2, 0], [time + period / 2, part]],
            [[0, -part], [time, 0]],
        ]
    )


FITTINGS = ("gate", "power", "air", "tailrace", "rough", "sloping")
COMBINATIONS = [
    *((each,) for each in FITTINGS),
    ("gate", "air", "tailrace"),
    ("power", "tailrace", "sloping"),
    ("power", "air", "rough"),
]


def fitted_plant(rng, layout, tank, fittings):
    """A random plant with some of `FITTINGS`."""
    keys = random_plant(rng, layout, tank)
    case = epure.build_case(keys)
    flow, surge = case.full_flow, estimates.level_size(case)
    rows, static = keys["manoeuvre"]["flow"], case.site.steady_level(0.0)
    governed = {"gate", "power"} & {*fittings}
    sense = -1 if "tailrace" in fittings else 1
    if "rough" in fittings:
        for each in filter(None, [keys.get("tunnel"), *keys.get("branch", [])]):
            each["loss"] = {"roughness": 1e-3 * math.sqrt(each["area"]), "minor": 1.5}
        case = epure.build_case(keys | {"weir": None, "riser": None})
    if "sloping" in fittings and "area" in keys["tank"]:
        areas = [
            [static + k * surge, keys["tank"]["area"] * rng.uniform(0.6, 2)] for k in (-60, -1, 0, 0.7, 60)
        ]
        keys["tank"] = {"areas": areas, "slope": rng.uniform(40, 90)}
    if sense < 0:
        keys["tank"]["side"] = "downstream"
    for each in filter(None, (keys.get("weir"), keys.get("riser"))):
        if "crest" in each:
            each["crest"] += max(
                0,
                case.site.steady_level(1.2 * min(sense * (abs(q) if governed else q) for _, q in rows))
                - static,
            )
    if "air" in fittings:
        section, head = case.site.mean_area, 10 * surge + 20
        keys.pop("weir", None)
        if "riser" in keys:
            keys["riser"] = {"area": keys["riser"]["area"]}
        keys["tank"] = {"area": 10 * section, "side": keys["tank"].get("side")}
        keys["air"] = {"level": static - head, "volume": 1.4 * head * section * rng.uniform(0.8, 1.5)}
    if governed:
        head = max(surge, estimates.throttle_loss(case.site)) * _between(rng, 6, 40)
        water = {"tailwater" if sense > 0 else "headwater": static - sense * head}
        keys["turbine"] = water | {
            "flow": flow,
            "head": 0.9 * head,
            "loss": {"head": 0.02 * head, "at_flow": flow},
        }
        kind, full = ("opening", 1) if "gate" in fittings else ("power", 900 * G * flow * 0.8 * head)
        keys["manoeuvre"] = {kind: [[time, abs(q) / flow * full] for time, q in rows]}
    return keys


def plants(layout=None, tank=None):
    return st.builds(
        random_plant,
        st.randoms(use_true_random=True),
        st.sampled_from([layout] if layout else LAYOUTS),
        st.sampled_from([tank] if tank else TANKS),
    )


def _at_once(first, last):
    return {"flow": [[0, first], [0, last]]}


# Plants unlike the article's, each hard to draw in its own way.
UNUSUAL = {
    "laboratory rig": plant(
        reservoir={"level": 0.85},
        tunnel={"length": 8.76, "diameter": 0.0506, "loss": {"darcy": 0.025, "minor": 1.5}},
        tank={"diameter": 0.1143, "bottom": 0.0, "top": 1.6},
        manoeuvre=_at_once(0.0025, 0),
    ),
    "100 m swing": plant(reservoir={"level": 1850.0}, tunnel=tunnel(12, 12_000), tank={"area": 20}),
    "tiny load change": plant(manoeuvre=_at_once(30, 29.97)),
    "heavy damping": plant(tunnel=tunnel(60), tank={"area": 600}, manoeuvre=_at_once(15, 30)),
    "no friction": plant(tunnel=tunnel(0)),
    "ten periods": plant(run={"duration": 4100}),
    "long title": plant(
        title="Upper scheme, stage two: rejection of all units at the highest reservoir level, " * 4
    ),
    "strong throttle": plant(throttle={"head": 400, "at_flow": 30}),
    "drains": plant(tank={"area": 100, "bottom": 85, "top": 120}, manoeuvre=_at_once(0, 30)),
    "pump trip": plant(manoeuvre={"flow": [[0, -25], [8, 0], [200, 0], [260, 30]]}),
    "at rest": plant(manoeuvre={"flow": [[0, 30]]}),
    "johnson": JOHNSON,
}


def water_imbalance(result):
    """Inflow less turbined, spilled and stored, in % of the volume that moved in or out of the tank."""
    case, dt = result.case, np.diff(result.t)
    turbined = np.interp(
        result.t[:-1] + dt / 2, case.site.offtake.manoeuvre.times, case.site.offtake.manoeuvre.values
    )
    net = (result.flow[1:] + result.flow[:-1]) / 2 - turbined
    wells = zip(case.site.tank.wells, result.levels, strict=True)
    stored = sum(well.volume(levels[-1]) - well.volume(levels[0]) for well, levels in wells)
    return 100 * abs(net @ dt - stored - result.spilled_volume) / (np.abs(net) @ dt)


# Plants as new users type them, with no steps of their own.
USERS = {path.stem: path for path in sorted((Path(__file__).parent / "cases" / "plants").glob("*.toml"))}
