"""ΔZ in one step: a single well, or the two wells of a differential tank (figs. 7 and 8)."""

from collections.abc import Callable

from epure.geometry import Instruments, Point, Segment
from epure.method.agreement import agree
from epure.method.sheet import Sheet
from epure.method.state import Filling, State
from epure.method.storage import raised, remainder, volume_of
from epure.method.weirs import crest_flow, retained_flow, trial_flow

InflowAt = Callable[[float], Segment]


def single_well(
    pen: Instruments,
    sheet: Sheet,
    start: State,
    inflow: Segment,
    inflow_at: InflowAt,
    dt: float,
    prime: str = "",
) -> Filling:
    retained = retained_flow(pen, sheet, start.tank, inflow, inflow_at, dt)
    spilled = None
    if retained is not inflow:
        pen.purpose = "spill"
        spilled = volume_of(pen, sheet, remainder(pen, inflow, retained), dt, "ΔV_d")
    pen.purpose = "volume"
    cd = volume_of(pen, sheet, retained, dt, f"ΔV{prime}")
    pen.purpose = "level"
    return Filling(
        (raised(pen, sheet.tank_volumes, start.tank, cd),), (cd,), spilled, None, spilled is not None
    )


def two_wells(pen: Instruments, sheet: Sheet, start: State, inflow: Segment, dt: float) -> Filling:
    """Curve (1) splits Q₂: the main well takes the flow Q₂″ whose loss is the drop A′A″ that it leaves."""
    origin = sheet.throttle_origin

    def storage(flow: Point, share: float) -> Point:
        pen.purpose = "split_trial"
        passing = pen.segment(origin, flow)
        into_tank = pen.segment(inflow.start, pen.carry(passing, inflow.start))
        retained = retained_flow(pen, sheet, start.tank, into_tank, lambda _: into_tank, dt)
        pen.purpose = "split_trial"
        upright, levels = pen.vertical(flow), []
        for volumes, level, kept in (
            (sheet.riser_volumes, start.point, remainder(pen, inflow, passing)),
            (sheet.tank_volumes, start.tank, retained),
        ):
            g = raised(pen, volumes, level, volume_of(pen, sheet, kept, share * dt, ""))
            levels.append(pen.intersect(pen.horizontal(g), upright))
        drop = pen.segment(levels[0], levels[1], "R₂")
        if sheet.riser_weir and (over := crest_flow(pen, sheet, sheet.riser_weir, levels[0], levels[1])):
            flow = pen.carry(over, flow, turn=180)
        return pen.carry(drop, flow, "u")

    pen.purpose = "split"
    flow, _ = agree(pen, sheet.throttle, origin, trial_flow(sheet, inflow), storage)
    pen.purpose = "split"
    N = pen.carry(pen.segment(origin, flow), inflow.start, "N")
    into_tank, into_riser = pen.segment(inflow.start, N, "Q₂″"), pen.segment(N, inflow.end, "Q₂′")
    pen.purpose = "volume"
    cd = volume_of(pen, sheet, into_riser, dt, "ΔV′")
    pen.purpose = "level"
    riser = raised(pen, sheet.riser_volumes, start.point, cd)
    tank = single_well(pen, sheet, start, into_tank, lambda _: into_tank, dt, "″")
    return Filling((riser, *tank.levels), (cd, *tank.volumes), tank.spilled, into_tank, intersected=True)
