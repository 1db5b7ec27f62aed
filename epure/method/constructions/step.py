"""One pass from A to B (part III.B), put together from any tunnels and any tank."""

from epure.geometry import Instruments, Line, Name
from epure.method.constructions import letters, purposes
from epure.method.constructions.sheet import Sheet
from epure.method.constructions.state import Pass, State


def steady_state(pen: Instruments, sheet: Sheet, flow: float) -> State:
    """The starting point. Every well then stands at the same level."""
    state = sheet.tunnels.steady(pen.to(purposes.start), sheet.turbines.start(flow))
    return State(state.wells * len(sheet.wells), state.branches)


def next_state(
    pen: Instruments, sheet: Sheet, start: State, reading: State, axis: Line, dt: float, name: Name
) -> Pass:
    """Constructs the state Δt after `start`, with H_a and Q₂ as they are at `reading`. `axis` is αα′."""
    inflow, loss, acceleration, filling, strong = sheet.tank.read(
        pen, sheet.tunnels, start, reading, axis, dt
    )
    pen = pen.to(purposes.new_point)
    upright, level = pen.vertical(acceleration.foot), pen.horizontal(filling.levels[0])
    B = pen.intersect(upright, level, name)
    others = (pen.intersect(upright, pen.horizontal(g), letters.B_TANK) for g in filling.levels[1:])
    end = State(
        (B, *others), tuple(pen.intersect(pen.vertical(foot), level) for foot in acceleration.branch_feet)
    )
    return Pass(end, inflow, loss, acceleration, filling, strong or filling.intersected)
