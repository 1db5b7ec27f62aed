"""A third opinion that we did not write: EPA SWMM's dynamic wave."""

from collections import defaultdict

import numpy as np
import pytest
from swmm.toolkit import solver
from swmm.toolkit.shared_enum import NodeResult, ObjectType

import epure
from tests.networks import as_network, closure, network

STEP, DURATION, STATIC = 0.05, 500, 100.0
# SWMM's own g, 32.2 ft/s², and its 1.486 for the exact 1.4859 of Manning's law in feet.
GRAVITY, MANNING = 32.2 * 0.3048, 0.013


def pipe(length, diameter):
    return {"length": length, "diameter": diameter, "loss": {"manning": MANNING * 1.48592 / 1.486}}


PLAIN = {
    "gravity": GRAVITY,
    "reservoir": {"level": STATIC},
    "tunnel": pipe(4000, 4),
    "tank": {"area": 120},
    "manoeuvre": {"flow": [[0, 30], [20, 0]]},
    "run": {"duration": DURATION},
}
CASES = {
    "simple": PLAIN,
    "chambered": PLAIN | {"tank": {"sections": [[0, 250], [92, 60], [102, 300]]}},
    "throttled": PLAIN | {"throttle": {"diameter": 2, "discharge_coefficient": 0.65}},
    "overflow": PLAIN | {"weir": {"crest": 104, "coefficient": 20}},
    "y": {key: value for key, value in PLAIN.items() if key != "reservoir"}
    | {
        "branch": [{"level": STATIC, **pipe(2500, 3.2)}, {"level": STATIC + 1, **pipe(3000, 2.4)}],
        "tunnel": pipe(2000, 4),
    },
}


def joined(source, target, length, diameter):
    return {"from": source, "to": target, **pipe(length, diameter)}


CASES = {name: as_network(keys) for name, keys in CASES.items()} | {
    "in series": network(
        [joined("Lake", "Shaft", 3000, 4), joined("Shaft", "Tank", 1500, 4)],
        {"Shaft": {"area": 30, "brook": 2}, "Tank": 120},
        [closure("Tank", time=20)],
        gravity=GRAVITY,
        run={"duration": DURATION},
    ),
    "fork": network(
        [
            joined("Lake", "Fork", 3000, 5),
            joined("Fork", "Left", 500, 3.5),
            joined("Fork", "Right", 1200, 3.5),
        ],
        {
            "Left": {"area": 100, "throttle": {"diameter": 2.5, "discharge_coefficient": 0.7}},
            "Right": {"area": 70, "weir": {"crest": 105, "coefficient": 20}},
        },
        [closure("Left", time=20), {"from": "Right", "manoeuvre": {"flow": [[0, 20]]}}],
        gravity=GRAVITY,
        run={"duration": DURATION},
    ),
}


def model(keys, lead):
    """A tunnel ends on a surcharged junction; joined directly, it would lend the tank half its surface."""
    tables = defaultdict(list)
    tables["OPTIONS"] = [
        "FLOW_UNITS CMS", "FLOW_ROUTING DYNWAVE", "INERTIAL_DAMPING NONE", "VARIABLE_STEP 0",
        f"ROUTING_STEP {STEP}",
        "HEAD_TOLERANCE 0.000001", "MAX_TRIALS 50", "MIN_SURFAREA 0.0001", "START_DATE 01/01/2000",
        "END_DATE 01/01/2000", f"END_TIME {(lead + DURATION) / 3600 + 0.01}",
    ]  # fmt: skip
    lakes = {each["name"]: each["level"] for each in keys["reservoir"]}
    ends = dict.fromkeys(tunnel[end] for tunnel in keys["tunnel"] for end in ("from", "to"))
    tables["JUNCTIONS"] = [f"{node(name)} 0 8 {STATIC} 500" for name in ends if name not in lakes]
    tables["OUTFALLS"] = [f"{node(name)} 0 FIXED {level} NO" for name, level in lakes.items()]

    def conduit(name, source, target, length, diameter):
        tables["CONDUITS"].append(f"{name} {source} {target} {length} {MANNING} 0 0 0")
        tables["XSECTIONS"].append(f"{name} CIRCULAR {diameter} 0 0 0")

    def inflow(place, rows):
        flows = [(0, 0), (lead / 4, rows[0][1]), *((lead + t, q) for t, q in rows), (2 * lead, rows[-1][1])]
        tables["INFLOWS"].append(f"{place} FLOW INTO_{place} FLOW 1 1")
        tables["TIMESERIES"] += [f"INTO_{place} {t / 3600:.10f} {q}" for t, q in flows]

    for n, each in enumerate(keys["tunnel"]):
        conduit(f"TUNNEL{n}", node(each["from"]), node(each["to"]), each["length"], each["diameter"])
    for each in keys["turbine"]:
        inflow(node(each["from"]), [(t, -q) for t, q in each["manoeuvre"]["flow"]])
    for n, tank in enumerate(keys["tank"]):
        throttle, sections = tank.get("throttle"), tank.get("sections", [[0, tank.get("area")]])
        conduit(f"STUB{n}", node(tank["name"]), f"WELL{n}", 0.01, throttle["diameter"] if throttle else 8)
        shape = [
            (z + d, area)
            for (z, area), (top, _) in zip(sections, [*sections[1:], [200, 0]], strict=True)
            for d in (0, top - z - 1e-3)
        ]
        tables["STORAGE"].append(f"WELL{n} 0 200 {STATIC} TABULAR SHAPE{n} 0 0")
        tables["CURVES"] += [
            f"SHAPE{n} {'' if k else 'STORAGE'} {z} {area}" for k, (z, area) in enumerate(shape)
        ]
        if "brook" in tank:
            inflow(f"WELL{n}", [(0, tank["brook"])])
        if throttle:
            # Not SWMM's orifice, which never quite settles at zero flow and starts the run centimetres low.
            tables["LOSSES"].append(f"STUB{n} 0 0 {throttle['discharge_coefficient'] ** -2}")
        if weir := tank.get("weir"):
            tables["OUTFALLS"].append(f"SPILL{n} 0 FREE")
            tables["WEIRS"].append(f"WEIR{n} WELL{n} SPILL{n} TRANSVERSE {weir['crest']} 2 NO 0")
            tables["XSECTIONS"].append(f"WEIR{n} RECT_OPEN 20 {weir['coefficient'] / 2} 0 0")
    order = sorted(tables, key=lambda name: (name in ("XSECTIONS", "LOSSES"), name in ("CONDUITS", "WEIRS")))
    return "\n".join(f"[{name}]\n" + "\n".join(tables[name]) + "\n" for name in order)


def node(name):
    return name.replace(" ", "_")


def swmm_levels(keys, folder, lead=5000):
    """The times, and each tank's levels. SWMM starts from rest, and has `lead` seconds to settle."""
    (folder / "plant.inp").write_text(model(keys, lead))
    solver.swmm_open(*(str(folder / f"plant.{ending}") for ending in ("inp", "rpt", "out")))
    try:
        solver.swmm_start(False)
        wells = [solver.project_get_index(ObjectType.NODE, f"WELL{n}") for n in range(len(keys["tank"]))]
        rows = []
        while days := solver.swmm_step():
            rows.append((days * 86_400 - lead, *(solver.node_get_result(n, NodeResult.HEAD) for n in wells)))
        solver.swmm_end()
    finally:
        solver.swmm_close()
    return np.array(rows).T


@pytest.mark.parametrize("name", CASES)
def test_swmm_agrees_with_the_construction(name, tmp_path):
    result, (times, *wells) = epure.construct(CASES[name], dt=0.5), swmm_levels(CASES[name], tmp_path)
    for tank, own in zip(result.tanks.values(), wells, strict=True):
        levels = np.interp(tank.t, times, own)
        print(
            f"{name}: {np.abs(levels - tank.level).max():.3f} m along the line, of a {tank.swing:.1f} m swing"
        )
        assert tank.swing > 5
        assert (levels.max(), levels.min()) == pytest.approx(tank.extremes[::2], abs=0.05)
        assert np.abs(levels - tank.level).max() < 0.05
