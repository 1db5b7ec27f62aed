"""Seeded random plants with a `study` table, made so that the worst history is not at a corner."""

import math
import random

import epure
from epure.case import estimates
from tests.plants import LAYOUTS, TANKS, G, fitted_plant, tunnel

# Their number is prime to that of the tanks, so that all pairs come up as the seed grows.
FITTINGS = (
    (),
    ("pumps", "reversals"),
    ("tailrace", "own"),
    ("air",),
    ("then", "rough"),
    ("gate", "then", "sloping"),
    ("air", "regulated", "pumps"),
    ("tailrace", "pumps", "walls"),
    ("power", "then"),
    ("air", "own", "then"),
    ("main",),
    ("sloping", "walls"),
    ("air", "tailrace", "gate", "own"),
    ("main", "reversals"),
)
# From this seed on, the gates take many periods.
CRAWLING = 1000
# From this one on they do not, but each reservoir has a range of its own, and pumps take time to stop.
ROVING = 2000
ROVING_FITTINGS = (
    ("gate", "own"),
    ("pumps",),
    ("power", "own"),
    ("main",),
    ("gate", "own", "tailrace", "pumps"),
    ("air", "gate", "own"),
    ("power", "own", "tailrace"),
    ("air", "pumps"),
)


def kind(seed):
    """The layout, the tank and the fittings."""
    choices = ROVING_FITTINGS if seed >= ROVING else FITTINGS
    fittings = choices[seed % len(choices)]
    if "main" in fittings:
        return "single", "vessel", fittings
    return LAYOUTS[(seed + seed // len(TANKS)) % len(LAYOUTS)], TANKS[seed % len(TANKS)], fittings


def studied_plant(seed):
    rng, (layout, tank, fittings) = random.Random(seed), kind(seed)
    if "main" in fittings:
        keys = _pumping_main(rng, fittings)
    else:
        keys = _power_plant(rng, layout, tank, fittings, CRAWLING <= seed < ROVING)
    if seed >= ROVING:
        _set_roving(rng, keys)
    return keys


def _set_roving(rng, keys):
    study = keys["study"]
    low, high = study["levels"]
    if "pump_flow" in study:
        del study["pump_reversals"]
        study["trip"] = _gate_time(rng, estimates.period(epure.build_case(keys))) / 2
    study["levels"] = levels = {"reservoir": [low, high]}
    if "branch" in keys:
        first, second = keys["branch"]
        first["name"], second["name"] = "lake", "intake"
        levels["lake"] = levels.pop("reservoir")
        levels["intake"] = [second["level"] + (end - first["level"]) * rng.random() for end in (low, high)]
    for name in {"tailwater", "headwater"} & {*keys.get("turbine", ())}:
        level, head = keys["turbine"][name], keys["turbine"]["head"]
        levels[name] = [level - head * rng.uniform(0, 0.1), level + head * rng.uniform(0, 0.1)]


def _power_plant(rng, layout, tank, fittings, crawls):
    while True:
        keys = fitted_plant(rng, layout, tank, {*fittings} - {"gate", "power"})
        case = epure.build_case(keys)
        # A governor needs friction, or its swings never end.
        if "power" not in fittings or case.plant.tunnels[0].resistance:
            break
    flow, static = case.full_flow, case.site.branches[0].level
    period = estimates.period(case)
    surge = flow * period / (2 * math.pi * case.site.mean_area)

    span = surge * rng.choice([0 if tank == "plain" else 1.5, rng.uniform(0, 1), rng.uniform(1, 3)])
    lowest, closing = static - span * rng.uniform(0.3, 1), _gate_time(rng, period)
    keys["study"] = study = {
        "levels": [lowest, lowest + span],
        "losses": rng.choice([[1, 1], [0.8, 1.2], [rng.uniform(0.4, 1), rng.uniform(1, 1.6)]]),
        "flow": flow,
        "part_flow": rng.choice([0, flow * rng.uniform(0.1, 0.8)]),
        "closing": closing,
        "opening": rng.choice([closing, _gate_time(rng, period), _gate_time(rng, period)]),
    }
    if crawls:
        study |= {"closing": period * rng.uniform(2, 12), "opening": period * rng.uniform(2, 12)}
    if "pumps" in fittings:
        study |= {"pump_flow": flow * rng.uniform(0.5, 1), "pump_reversals": "reversals" in fittings}

    setting, full = _fit_turbines(rng, keys, case, fittings, surge)
    if "own" not in fittings:
        del keys["manoeuvre"]
    elif setting != "flow":
        keys["manoeuvre"] = {setting: [[t, abs(q) / flow * full] for t, q in keys["manoeuvre"]["flow"]]}
    if "then" in fittings:
        study["case"] = [_users_case(rng, setting, full, period)]
    if "regulated" in fittings:
        keys["air"]["regulated"] = True
    _raise_crests(rng, keys, case, surge)
    if "walls" in fittings and "area" in keys["tank"] and "weir" not in keys:
        keys["tank"] |= {"bottom": lowest - 0.3 * surge, "top": lowest + span + 0.3 * surge}
    return keys


def _gate_time(rng, period):
    return period * rng.choice([0, rng.uniform(0, 0.3), rng.uniform(0.2, 0.8), rng.uniform(0.5, 1.5)])


def _fit_turbines(rng, keys, case, fittings, surge):
    """What the user's manoeuvres set, and its full value."""
    flow, site, sense = case.full_flow, case.site, case.site.sense
    if not {"gate", "power"} & {*fittings}:
        return "flow", flow
    loss, throttle = site.steady_level(0) - site.steady_level(flow), case.site.tank.throttle
    head = max(surge, loss, max(throttle.inflow, throttle.outflow) * flow**2 if throttle else 0)
    head *= rng.uniform(8, 20)
    if "power" in fittings:
        narrowest = min(case.site.tank.wells[-1].areas)
        head = max(head, 4 * flow**2 / (case.site.alpha * narrowest * loss))
    keys["turbine"] = {
        "tailwater" if sense > 0 else "headwater": site.steady_level(0) - sense * head,
        "flow": flow,
        "head": 0.9 * head,
        "loss": {"head": 0.02 * head, "at_flow": flow},
    }
    return ("opening", 1) if "gate" in fittings else ("power", 900 * G * flow * 0.85 * head)


def _users_case(rng, setting, full, period):
    """Its three moves are quick, so that it often governs."""
    first, second = rng.choice([(0, full), (full, 0), (full, 0.2 * full)])
    a, b, c = (period * rng.uniform(0.01, 0.15) for _ in range(3))
    back = [[b + period / 2, first], [b + period / 2 + c, second]]
    then = [[0, second], [b, first], *rng.choice([[], back])]
    return {"name": "the user's", setting: [[0, first], [a, second]], "then": then}


def _raise_crests(rng, keys, case, surge):
    """Above every steady level of the study."""
    site, study = case.site, keys["study"]
    rises = case.site.sense < 0 or "pump_flow" in study or min(case.site.flows.values) < 0
    rise = site.steady_level(-1.2 * study["flow"]) - site.steady_level(0) if rises else 0
    crest = study["levels"][1] + study["losses"][1] * rise + surge * rng.uniform(0.01, 0.4)
    if "weir" in keys:
        keys["weir"]["crest"] = crest
    if "crest" in keys.get("riser", {}):
        keys["riser"]["crest"] = crest + 0.1 * surge


def _pumping_main(rng, fittings):
    """Pumps alone, behind a vessel whose air may double."""
    length, area, lift = rng.uniform(500, 6000), rng.uniform(0.03, 0.6), rng.uniform(30, 150)
    flow = area * rng.uniform(0.8, 2)
    surge = lift * rng.uniform(0.2, 0.7)
    section = flow**2 * length / (G * area * surge**2)
    volume, period = 1.2 * (lift + 10) * section, 2 * math.pi * section * surge / flow
    back = surge * rng.choice([0.1, 2, 15])
    return {
        "tunnel": tunnel(surge * rng.uniform(0.05, 0.8), length, area, flow),
        "tank": {"area": volume / rng.uniform(0.7, 2)},
        "throttle": {"inflow": {"head": back, "at_flow": flow}, "outflow": {"head": 1, "at_flow": flow}},
        "air": {"level": 2.0, "volume": volume, "exponent": 1.2, "regulated": rng.random() < 0.3},
        "study": {
            "levels": [lift * rng.uniform(0.7, 1), lift],
            "losses": [0.7, 1.3],
            "pump_flow": flow,
            "opening": _gate_time(rng, period),
            "pump_reversals": "reversals" in fittings,
        },
    }
