"""A third opinion that we did not write: EPA SWMM's dynamic wave."""

import numpy as np
import pytest
from swmm.toolkit import solver
from swmm.toolkit.shared_enum import NodeResult, ObjectType

import epure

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


def model(keys, lead):
    """The tunnel ends on a surcharged junction; joined directly, it would lend the tank half its surface."""
    intakes = keys.get("branch") or [keys["tunnel"] | keys["reservoir"]]
    links = [
        (f"B{n}", f"R{n}", "P" if "branch" in keys else "J", b["length"], b["diameter"])
        for n, b in enumerate(intakes)
    ]
    links += [("TRUNK", "P", "J", keys["tunnel"]["length"], keys["tunnel"]["diameter"])] * ("branch" in keys)
    throttle = keys.get("throttle")
    links += [("STUB", "J", "TANK", 0.01, throttle["diameter"] if throttle else 8)]
    sections = keys["tank"].get("sections", [[0, keys["tank"].get("area")]])
    shape = [
        (z + d, area)
        for (z, area), (top, _) in zip(sections, [*sections[1:], [200, 0]], strict=True)
        for d in (0, top - z - 1e-3)
    ]
    flows = [
        (0, 0),
        (lead / 4, 30),
        *((lead + t, q) for t, q in keys["manoeuvre"]["flow"]),
        (lead + DURATION + 9, 0),
    ]
    tables = {
        "OPTIONS": [
            "FLOW_UNITS CMS", "FLOW_ROUTING DYNWAVE", "INERTIAL_DAMPING NONE", "VARIABLE_STEP 0",
            f"ROUTING_STEP {STEP}",
            "HEAD_TOLERANCE 0.000001", "MAX_TRIALS 50", "MIN_SURFAREA 0.0001", "START_DATE 01/01/2000",
            "END_DATE 01/01/2000", f"END_TIME {(lead + DURATION) / 3600 + 0.01}",
        ],
        "JUNCTIONS": [f"{name} 0 8 {STATIC} 500" for name in ("J", "P")[: len(intakes)]],
        "OUTFALLS": [f"R{n} 0 FIXED {b['level']} NO" for n, b in enumerate(intakes)],
        "STORAGE": [f"TANK 0 200 {STATIC} TABULAR SHAPE 0 0"],
        "CONDUITS": [f"{name} {a} {b} {length} {MANNING} 0 0 0" for name, a, b, length, _ in links],
        "XSECTIONS": [f"{name} CIRCULAR {diameter} 0 0 0" for name, *_, diameter in links],
        "CURVES": [f"SHAPE {'STORAGE' * (n == 0)} {depth} {area}" for n, (depth, area) in enumerate(shape)],
        "INFLOWS": ["J FLOW TURBINES FLOW 1 1"],
        "TIMESERIES": [f"TURBINES {t / 3600:.10f} {-q}" for t, q in flows],
    }  # fmt: skip
    if throttle:
        # Not SWMM's orifice, which never quite settles at zero flow and starts the run centimetres low.
        tables["LOSSES"] = [f"STUB 0 0 {throttle['discharge_coefficient'] ** -2}"]
    if weir := keys.get("weir"):
        tables["OUTFALLS"].append("SPILL 0 FREE")
        tables["WEIRS"] = [f"WEIR TANK SPILL TRANSVERSE {weir['crest']} 2 NO 0"]
        tables["XSECTIONS"].append(f"WEIR RECT_OPEN 20 {weir['coefficient'] / 2} 0 0")
    order = sorted(tables, key=lambda name: name in ("XSECTIONS", "LOSSES"))
    return "\n".join(f"[{name}]\n" + "\n".join(tables[name]) + "\n" for name in order)


def swmm_levels(keys, folder, lead=5000):
    """SWMM starts from rest, and has `lead` seconds to find the steady state by itself."""
    (folder / "plant.inp").write_text(model(keys, lead))
    solver.swmm_open(*(str(folder / f"plant.{ending}") for ending in ("inp", "rpt", "out")))
    try:
        solver.swmm_start(False)
        tank, rows = solver.project_get_index(ObjectType.NODE, "TANK"), []
        while days := solver.swmm_step():
            rows.append((days * 86_400 - lead, solver.node_get_result(tank, NodeResult.HEAD)))
        solver.swmm_end()
    finally:
        solver.swmm_close()
    return np.array(rows).T


@pytest.mark.parametrize("name", CASES)
def test_swmm_agrees_with_the_construction(name, tmp_path):
    result = epure.construct(CASES[name], dt=0.5)
    levels = np.interp(result.t, *swmm_levels(CASES[name], tmp_path))
    print(
        f"{name}: {np.abs(levels - result.level).max():.3f} m along the line, of a {result.swing:.1f} m swing"
    )
    assert result.swing > 5
    assert (levels.max(), levels.min()) == pytest.approx(result.extremes[::2], abs=0.05)
    assert np.abs(levels - result.level).max() < 0.05
