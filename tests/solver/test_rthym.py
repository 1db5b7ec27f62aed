"""An air cushion against rthym-moc, which solves water hammer by characteristics."""

import numpy as np
import rthym_moc as moc

import epure
from tests.plants import plant


def test_an_air_cushion_swings_as_its_air_vessel_does():
    """Its vessel has no water level, so our cavern is wide. Its friction is Hazen and Williams'."""
    loss = 10.67 * 1000 * (8 / 140) ** 1.852 / 2**4.87
    solver, pipe = moc.MOCSolver(), {"diameter_mm": 2000, "roughness": 140, "flow_m3s": 8}
    vessel = {"gas_volume_m3": 2000, "tank_volume_m3": 6000, "polytropic_n": 1.3, "diameter_mm": 20_000}
    solver.add_node(moc.node_si("lake", "PressureBoundary", head_m=100))
    solver.add_node(moc.node_si("tank", "HydropneumaticTank", elevation_m=0, head_m=100 - loss, **vessel))
    solver.add_node(moc.node_si("turbine", "OutflowNode", elevation_m=0, head_m=100 - loss, demand_m3s=8))
    solver.add_pipe(moc.pipe_si("tunnel", "lake", "tank", length_m=1000, **pipe))
    solver.add_pipe(moc.pipe_si("penstock", "tank", "turbine", length_m=15, **pipe))
    moc.set_demand_schedule_si(solver, "turbine", [(0, 8), (10, 0)])
    theirs = moc.run_si(solver, 200, 0.01, k_bru=0, usf_tau=0.01)
    ours = epure.construct(
        plant(
            tunnel={"length": 1000, "diameter": 2, "loss": {"head": loss, "at_flow": 8}},
            tank={"area": 30_000},
            air={"level": 0, "volume": 2000, "exponent": 1.3},
            manoeuvre={"flow": [[0, 8], [10, 0]]},
            run={"duration": 200},
        )
    )
    gaps = np.interp(ours.t, theirs["time"], theirs["node_head_m"]["tank"]) - ours.head
    print(f"swing {np.ptp(ours.head):.1f} m; worst gap {np.abs(gaps).max():.3f} m")
    assert np.abs(gaps).max() < 0.01 * np.ptp(ours.head)
