"""One pass from A to B (part III.B), put together from any tunnels and any wells."""

from epure.geometry import Instruments, Line, Point, Segment
from epure.method.sheet import Sheet
from epure.method.state import Pass, State
from epure.method.throttle import is_strong, strong_throttle, throttle_loss
from epure.method.tunnels import tunnels_of
from epure.method.wells import single_well, two_wells


def next_state(
    pen: Instruments, sheet: Sheet, start: State, reading: State, axis: Line, dt: float, name: str
) -> Pass:
    """Constructs the state Δt after `start`, with H_a and Q₂ as they are at `reading`. `axis` is αα′."""
    inflow, loss, strong = None, None, False
    if not sheet.case.riser:
        inflow, loss, strong = _under_single_well(pen, sheet, start, reading, axis, dt)
    acceleration = tunnels_of(sheet)(pen, sheet, start, reading, loss, dt)

    def inflow_at(share: float, name: str = "") -> Segment:
        return _inflow(pen, axis, pen.divide(start.point, acceleration.foot, share), name)

    if inflow:
        filling = single_well(pen, sheet, start, inflow, inflow_at, dt)
    else:
        # A riser is too narrow for Q₂ as read at A, which would put M metres out. ΔQ is known by now.
        pen.purpose = "mean_inflow"
        inflow = inflow_at(0.5, "Q₂")
        filling = two_wells(pen, sheet, start, inflow, dt)

    pen.purpose = "new_point"
    upright, level = pen.vertical(acceleration.foot), pen.horizontal(filling.levels[0])
    B = pen.intersect(upright, level, name)
    tank = pen.intersect(upright, pen.horizontal(filling.levels[1]), "B″") if sheet.case.riser else B
    branches = tuple(pen.intersect(pen.vertical(foot), level) for foot in acceleration.branch_feet)
    return Pass(State(B, tank, branches), inflow, loss, acceleration, filling, strong or filling.intersected)


def _under_single_well(
    pen: Instruments, sheet: Sheet, start: State, reading: State, axis: Line, dt: float
) -> tuple[Segment, Segment | None, bool]:
    """Q₂, the throttle's R₂, and whether they had to be found by intersection."""
    pen.purpose = "inflow"
    inflow = _inflow(pen, axis, reading.point, "Q₂")
    if not sheet.case.throttle:
        return inflow, None, False
    if not is_strong(sheet, inflow, dt):
        return inflow, throttle_loss(pen, sheet, inflow), False
    free = tunnels_of(sheet)(pen, sheet, start, reading, None, dt)
    pen.purpose = "strong_throttle"
    unthrottled = _inflow(pen, axis, pen.bisect(start.point, free.foot))
    return *strong_throttle(pen, sheet, unthrottled, dt), True


def _inflow(pen: Instruments, axis: Line, point: Point, name: str = "") -> Segment:
    """Q₂: the distance from αα′ (fig. 4)."""
    return pen.segment(pen.intersect(pen.horizontal(point), axis, "k"), point, name)
