"""A broken line, and the figures that are read off it."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from epure.case import Case, estimates
from epure.geometry import Point
from epure.geometry.scales import Array
from epure.method.constructions.part import Mark
from epure.method.constructions.sheet import Sheet
from epure.method.constructions.state import State, Step
from epure.motion import Extremes, Motion


class BrokenLine(NamedTuple):
    """`stop` is the floor, top or collapse that ended it early, if one did."""

    sheet: Sheet
    case: Case
    start: State
    steps: list[Step]
    stop: Mark | None

    @property
    def states(self) -> list[State]:
        return [self.start, *(step.end for step in self.steps)]

    def read(self) -> Motion:
        """The figures, read back from the sheet through its scales."""
        sheet, states, manoeuvre = self.sheet, self.states, self.case.manoeuvre

        def flows(points: Iterable[Point]) -> Array:
            return sheet.flow.read(np.array([point.x for point in points])) + 0.0

        t, flow = [0.0, *(step.until for step in self.steps)], flows(state.point for state in states)
        levels = sheet.level.read(np.array([[point.y for point in state.wells] for state in states]).T)
        branches = [flows(points) for points in zip(*(state.branches for state in states), strict=True)]
        points = [state.point for state in states]
        turbine_flows = [
            sheet.turbines.taken([*map(side, t)], points) for side in (manoeuvre.before, manoeuvre.after)
        ]
        sense = sheet.plant.turbines.sense
        before, after = (levels[0] + sheet.tank.losses(flow - each) for each in turbine_flows)
        spills = [step.final.filling.spilled for step in self.steps]
        return Motion(
            t=np.array(t),
            flow=sense * flow + 0.0,
            levels=tuple(
                well.water_level(each) for well, each in zip(sheet.plant.wells, levels, strict=True)
            ),
            well_heads=tuple(levels),
            head=after,
            head_extremes=Extremes.either_side(np.array(t), before, after),
            turbine_flow=sense * turbine_flows[1] + 0.0,
            free_from=estimates.free_from(self.case, t, levels.tolist()),
            branch_flows=sense * np.column_stack(branches) if branches else None,
            spilled_volume=sheet.volume.amount(math.fsum(spill.dy for spill in spills if spill)),
            status=self.stop.outcome if self.stop else "ok",
            warnings=[],
        )
