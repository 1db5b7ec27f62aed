"""One pass from A to B (part III.B), put together from any tunnels and any tank."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from epure.case import Case
from epure.geometry import Instruments, Name, Point
from epure.geometry.scales import Array
from epure.method.constructions import letters, purposes
from epure.method.constructions.sheet import LoneSheet, Sheet
from epure.method.constructions.state import Acceleration, Pass, State
from epure.method.constructions.turbines import Axis

Pens = Sequence[Instruments]
States = Sequence[State]
Settings = Sequence[float]


class Outflows(NamedTuple):
    """At each of many instants: the flow at a sheet's αα′, and the turbines' part in it."""

    whole: Array
    turbines: Array


class Sheets(Protocol):
    """A plant's sheets, worked together. Pens and states come one for each."""

    @property
    def each(self) -> Sequence[Sheet]: ...

    def start(self, pens: Pens, case: Case) -> list[State]: ...

    def next_states(
        self, pens: Pens, starts: States, readings: States, settings: Settings, dt: float, name: Name
    ) -> list[Pass]:
        """Constructs the states Δt after `starts`, with H_a and Q₂ as they are at `readings`."""

    def collapses(self, settings: Settings, states: States) -> bool:
        """Whether no flow can give a power."""

    def outflows(self, settings: Sequence[Settings], states: Sequence[States]) -> list[Outflows]: ...


class OneSheet:
    """A plant as in the article."""

    def __init__(self, sheet: LoneSheet) -> None:
        self.sheet, self.each = sheet, [sheet]

    def start(self, pens: Pens, case: Case) -> list[State]:
        """Every well then stands at the same level."""
        pen, sheet = pens[0].to(purposes.start), self.sheet
        state = sheet.tunnels.steady(pen, case.site.first_flow, sheet.turbines.mark)
        if case.site.off_rest:
            level = pen.horizontal(sheet.level_mark(case.site.first_heads[0]))
            A, *branches = (pen.intersect(pen.vertical(each), level, each.name) for each in state.points)
            state = State((A,), tuple(branches))
        stores = tuple(well.at_level(pen, state.point) for well in sheet.wells)
        return [State(state.wells * len(sheet.wells), state.branches, stores)]

    def next_states(
        self, pens: Pens, starts: States, readings: States, settings: Settings, dt: float, name: Name
    ) -> list[Pass]:
        (pen,), (start,), (reading,), sheet = pens, starts, readings, self.sheet
        axis = sheet.turbines.place(pen, settings[0], reading.point)
        acceleration, through = sheet.tank.accelerate(pen, sheet.tunnels, start, reading, axis, dt)
        return [completed(pen, sheet, start, reading, axis, acceleration, through, dt, name)]

    def collapses(self, settings: Settings, states: States) -> bool:
        return self.sheet.turbines.lack(settings[0], states[0].point) > 0

    def outflows(self, settings: Sequence[Settings], states: Sequence[States]) -> list[Outflows]:
        taken = self.sheet.turbines.taken([each[0] for each in settings], [each[0].point for each in states])
        return [Outflows(taken, taken)]


def completed(
    pen: Instruments,
    sheet: Sheet,
    start: State,
    reading: State,
    axis: Axis,
    acceleration: Acceleration,
    through: Point,
    dt: float,
    name: Name,
) -> Pass:
    """Once ΔQ is known, the tank takes the Q₂ of the point `through`, and both changes give B."""
    filling, through = sheet.tank.take_in(pen, start, reading, axis, acceleration.foot, through, dt)
    pen = pen.to(purposes.new_point)
    upright = pen.vertical(acceleration.foot)
    level, *others = [pen.horizontal(store.point) for store in filling.stores]
    wells = (
        pen.intersect(upright, level, name),
        *[pen.intersect(upright, line, letters.B_TANK) for line in others],
    )
    branches = [
        pen.intersect(pen.vertical(foot), level, letters.B_BRANCH.primed(letters.prime(n)))
        for n, foot in enumerate(acceleration.branch_feet)
    ]
    return Pass(State(wells, tuple(branches), filling.stores), axis.line, through, acceleration, filling)
