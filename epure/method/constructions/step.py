"""One pass from A to B (part III.B), put together from any tunnels and any tank."""

from epure.geometry import Instruments, Name
from epure.method.constructions import letters, purposes
from epure.method.constructions.sheet import Sheet
from epure.method.constructions.state import Pass, State


def steady_state(pen: Instruments, sheet: Sheet, flow: float) -> State:
    """The starting point. Every well then stands at the same level."""
    pen = pen.to(purposes.start)
    state = sheet.tunnels.steady(pen, flow, sheet.turbines.mark)
    stores = tuple(well.at_level(pen, state.point) for well in sheet.wells)
    return State(state.wells * len(sheet.wells), state.branches, stores)


def next_state(
    pen: Instruments, sheet: Sheet, start: State, reading: State, setting: float, dt: float, name: Name
) -> Pass:
    """Constructs the state Δt after `start`, with H_a and Q₂ as they are at `reading`."""
    axis = sheet.turbines.place(pen, setting, reading.point)
    through, acceleration, filling = sheet.tank.read(pen, sheet.tunnels, start, reading, axis, dt)
    pen = pen.to(purposes.new_point)
    upright, (level, *others) = (
        pen.vertical(acceleration.foot),
        [pen.horizontal(store.point) for store in filling.stores],
    )
    wells = (
        pen.intersect(upright, level, name),
        *[pen.intersect(upright, line, letters.B_TANK) for line in others],
    )
    branches = [
        pen.intersect(pen.vertical(foot), level, letters.B_BRANCH.primed(prime))
        for foot, prime in zip(acceleration.branch_feet, "′″", strict=False)
    ]
    return Pass(State(wells, tuple(branches), filling.stores), axis.line, through, acceleration, filling)
