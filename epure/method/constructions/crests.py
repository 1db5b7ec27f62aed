"""Flow over a crest: out of the tank by curve (5), and between two wells by curves (5′) and (6)."""

from collections.abc import Callable

from epure.geometry import Instruments, Point, Segment
from epure.method.agreement import agree
from epure.method.sheet import Sheet, WeirCurve
from epure.method.storage import raised, remainder, volume_of


def retained_flow(
    pen: Instruments,
    sheet: Sheet,
    level: Point,
    inflow: Segment,
    inflow_at: Callable[[float], Segment],
    dt: float,
) -> Segment:
    """The part of `inflow` that stays in the tank; `inflow` itself when nothing spills.

    `inflow_at(share)` is the inflow part-way through the step, when the weir's flow is read.
    """
    weir, mark = sheet.weir, len(pen.moves)
    if weir is None:
        return inflow

    def kept(spill: Point, share: float) -> Segment:
        return remainder(pen, inflow_at(share), pen.segment(weir.origin, spill))

    def storage(spill: Point, share: float) -> Point:
        pen.purpose = "weir_trial"
        g = raised(pen, sheet.tank_volumes, level, volume_of(pen, sheet, kept(spill, share), share * dt, ""))
        return pen.intersect(pen.horizontal(g), pen.vertical(spill), "u")

    spills = storage(weir.origin, 0.5).y > weir.origin.y
    pen.rub_out(mark)
    if spills:
        pen.purpose = "weir"
        spill, share = agree(pen, weir.curve, weir.origin, trial_flow(sheet, inflow), storage)
        pen.purpose = "weir"
        retained = kept(spill, share)
        # Flows count leftward, so a tank that keeps less than it gets has the larger dx.
        if retained.dx > inflow.dx:
            return retained
        pen.rub_out(mark)
    return inflow


def crest_flow(pen: Instruments, sheet: Sheet, weir: WeirCurve, riser: Point, tank: Point) -> Segment | None:
    """From the riser into the main well, or back; reduced by curve (6) when both stand above the crest."""
    lower, upper = sorted((riser, tank), key=lambda point: point.y)
    if upper.y <= weir.origin.y:
        return None
    pen.purpose = "crest"
    crest = pen.horizontal(weir.origin)

    def free_flow(level: Point) -> Point:
        return pen.intersect(pen.vertical(pen.intersect(pen.horizontal(level), weir.curve)), crest)

    flow = free_flow(upper)
    if lower.y > weir.origin.y and flow.x < weir.origin.x:
        ratio = pen.divide_like(*sheet.drowning_base, pen.segment(weir.origin, flow), free_flow(lower))
        reduction = pen.intersect(pen.vertical(ratio), sheet.drowning)
        flow = pen.divide_like(weir.origin, flow, sheet.drowning_side, reduction)
    return pen.segment(weir.origin, flow) if upper is riser else pen.segment(flow, weir.origin)


def trial_flow(sheet: Sheet, inflow: Segment) -> Segment:
    """The second flow to try, after none at all: the whole inflow, unless it is too short to rule by."""
    return inflow if inflow.length > sheet.token_flow.length else sheet.token_flow
