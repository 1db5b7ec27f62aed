"""The broken lines of a plant, one for each tank, and the figures that are read off them."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from epure.case import Case, estimates
from epure.geometry import Point
from epure.geometry.scales import Array
from epure.method.constructions.part import Mark
from epure.method.constructions.sheet import Sheet
from epure.method.constructions.state import State, Step, Stride
from epure.method.constructions.step import Outflows, Sheets
from epure.motion import Extremes, Motion, TankMotion


class BrokenLine(NamedTuple):
    """That of one tank. `stop` is its own floor, top or collapse, if that ended it early."""

    sheet: Sheet
    start: State
    steps: list[Step]
    stop: Mark | None

    @property
    def states(self) -> list[State]:
        return [self.start, *(step.end for step in self.steps)]

    def read(self, t: Array, before: Outflows, after: Outflows) -> TankMotion:
        """The figures, read back from the sheet through its scales."""
        sheet, site, states = self.sheet, self.sheet.site, self.states

        def flows(points: Iterable[Point]) -> Array:
            return sheet.flow.read(np.array([point.x for point in points])) + 0.0

        flow = flows(state.point for state in states)
        heads = sheet.level.read(np.array([[point.y for point in state.wells] for state in states]).T)
        levels = tuple(well.water_level(each) for well, each in zip(site.tank.wells, heads, strict=True))
        branches = [flows(points) for points in zip(*(state.branches for state in states), strict=True)]
        head_before, head = (heads[0] + sheet.tank.losses(flow - each.whole) for each in (before, after))
        spills = [step.final.filling.spilled for step in self.steps]
        return TankMotion(
            name=site.tank.name,
            t=t,
            flow=site.sense * flow + 0.0,
            levels=levels,
            well_heads=tuple(heads),
            head=head,
            head_extremes=Extremes.either_side(t, head_before, head),
            turbine_flow=site.sense * after.turbines + 0.0,
            inflow=flow - after.whole + site.tank.brook,
            free_from=estimates.free_from(site, t.tolist(), heads.tolist()),
            branch_flows=site.sense * np.column_stack(branches) if branches else None,
            spilled_volume=sheet.volume.amount(math.fsum(spill.dy for spill in spills if spill)),
            air_volumes=site.tank.air_volumes(levels[-1]),
            has_level=site.tank.has_section,
        )


class BrokenLines(NamedTuple):
    """`stop` is the floor, top or collapse that ended them early, if one did."""

    sheets: Sheets
    case: Case
    starts: list[State]
    strides: list[Stride]
    stop: Mark | None

    @property
    def each(self) -> list[BrokenLine]:
        return [
            BrokenLine(
                sheet,
                self.starts[n],
                [stride[n] for stride in self.strides],
                self.stop if self.stop and self.stop.sheet == n else None,
            )
            for n, sheet in enumerate(self.sheets.each)
        ]

    def read(self) -> Motion:
        event, t = self.case.event, [0.0, *(stride.until for stride in self.strides)]
        states = [self.starts, *(stride.ends for stride in self.strides)]
        old, new = [*map(event.before, t)], [*map(event.after, t)]
        before = self.sheets.outflows(old, states)
        after = before if old == new else self.sheets.outflows(new, states)
        tanks = [
            line.read(np.array(t), *sides) for line, *sides in zip(self.each, before, after, strict=True)
        ]
        return Motion.of(tanks, self.case.site.tank.name, self.stop.outcome if self.stop else "ok")
