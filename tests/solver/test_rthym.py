"""An air cushion, and our elastic water, against rthym-moc, which solves water hammer by characteristics."""

import numpy as np
import rthym_moc as moc

import epure
from tests.plants import G, plant

# Its default, 4000 ft/s.
WAVE_SPEED = 1219.2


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


def conduit(length, flow=8):
    """Ours, with the loss that Hazen and Williams give at this flow; and theirs."""
    loss = 10.67 * length * (flow / 140) ** 1.852 / 2**4.87
    ours = {
        "length": length,
        "diameter": 2,
        "loss": {"head": loss, "at_flow": flow},
        "wave_speed": WAVE_SPEED,
    }
    return ours, {"length_m": length, "diameter_mm": 2000, "roughness": 140, "flow_m3s": flow}, loss


def scheme(tank, tank_keys, penstock_length):
    """Our keys and their solver, as far as the end of the penstock, and the steady head there."""
    (tunnel, main, loss), (penstock, pipe, more) = conduit(3048), conduit(penstock_length)
    solver = moc.MOCSolver()
    solver.add_node(moc.node_si("lake", "PressureBoundary", head_m=300))
    solver.add_node(moc.node_si("tank", tank, elevation_m=0, head_m=300 - loss, **tank_keys))
    solver.add_pipe(moc.pipe_si("tunnel", "lake", "tank", **main))
    solver.add_pipe(moc.pipe_si("penstock", "tank", "turbine", **pipe))
    return plant(reservoir={"level": 300}, tunnel=tunnel, penstock=penstock), solver, 300 - loss - more


def gap(name, t, ours, theirs):
    """The worst along the line, in % of the swing."""
    percent = (
        100 * np.abs(np.interp(t, theirs["time"], theirs["node_head_m"][name]) - ours).max() / np.ptp(ours)
    )
    print(f"{name}: swing {np.ptp(ours):.1f} m; worst gap {percent:.2f} %")
    return percent


def closed_in_six_seconds(keys, solver, head):
    solver.add_node(moc.node_si("turbine", "OutflowNode", elevation_m=0, head_m=head, demand_m3s=8))
    moc.set_demand_schedule_si(solver, "turbine", [(0, 8), (6, 0)])
    keys |= {"manoeuvre": {"flow": [[0, 8], [6, 0]]}, "run": {"duration": 60}}
    return epure.check(keys, elastic=True).elastic.motion, moc.run_si(
        solver, 60, 0.005, k_bru=0, usf_tau=0.005
    )


def test_elastic_water_agrees_on_a_narrow_standpipe():
    keys, solver, head = scheme("Standpipe", {"tank_area_m2": 0.3}, 121.92)
    ours, theirs = closed_in_six_seconds(keys | {"tank": {"area": 0.3}}, solver, head)
    assert gap("tank", ours.t, ours.level, theirs) < 1


def test_elastic_water_agrees_on_a_small_air_vessel():
    vessel = {"gas_volume_m3": 40, "tank_volume_m3": 6000, "polytropic_n": 1.3, "diameter_mm": 20_000}
    keys, solver, head = scheme("HydropneumaticTank", vessel, 121.92)
    keys |= {"tank": {"area": 30_000}, "air": {"level": 0, "volume": 40, "exponent": 1.3}}
    ours, theirs = closed_in_six_seconds(keys, solver, head)
    rigid = epure.solve(keys)
    assert gap("tank", ours.t, ours.head, theirs) < 1 < gap("tank", rigid.t, rigid.head, theirs) / 10


def test_elastic_water_agrees_on_a_valve_behind_a_penstock():
    """Its valve loses ((100/s)² − 1) v²/2g at a setting of s %, and is set so as to follow our gate."""
    keys, solver, head = scheme("Standpipe", {"tank_area_m2": 20}, 609.6)
    t = np.linspace(0, 4, 401)
    full = head * 2 * G / (8 / np.pi) ** 2
    settings = 100 * (1 - t / 4) / np.sqrt(full + (1 - t / 4) ** 2)
    solver.add_node(
        moc.node_si("turbine", "Valve", head_m=head, diameter_mm=2000, current_setting=settings[0])
    )
    solver.add_node(moc.node_si("river", "PressureBoundary", head_m=0))
    solver.add_pipe(
        moc.pipe_si(
            "outlet", "turbine", "river", length_m=6.096, diameter_mm=20_000, roughness=140, flow_m3s=8
        )
    )
    solver.set_valve_schedule("turbine", list(zip(t, settings, strict=True)))
    keys |= {
        "tank": {"area": 20},
        "turbine": {"tailwater": 0, "flow": 8, "head": head},
        "run": {"duration": 20},
    }
    ours = epure.check(keys | {"manoeuvre": {"opening": [[0, 1], [4, 0]]}}, elastic=True).elastic.motion
    theirs = moc.run_si(solver, 20, 0.005, k_bru=0, usf_tau=0.005)
    assert gap("turbine", ours.t, ours.turbine_heads["turbine"], theirs) < 1
