"""The fine line: automatic steps, for as long as the motion needs. It gives a run its status."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from epure.case import Case
from epure.ending import (
    Shortfall,
    followed,
    lengthened,
    shortfalls,
    spills_for_ever,
    spills_more,
    swings_grow,
)
from epure.method.march.line import BrokenLines
from epure.method.march.pace import carried_on
from epure.motion import Motion


class FineLine(NamedTuple):
    """The `motion` is read off the `lines`. The `later` one goes on past their end, and past any wall."""

    lines: BrokenLines
    motion: Motion
    later: Motion
    is_accurate: bool = True

    @staticmethod
    def of(lines: BrokenLines, is_accurate: bool = True, later: Motion | None = None) -> "FineLine":
        motion, longer = lines.read(), lines

        def carried_on_to(end: float) -> Motion:
            nonlocal longer
            longer = carried_on(longer, end)
            return longer.read()

        later = later or followed(lines.case, motion, carried_on_to)
        if motion.status == "ok" and swings_grow(lines.case, later):
            motion = replace(motion, status="unstable")
        return FineLine(lines, motion, later, is_accurate)

    @property
    def case(self) -> Case:
        return self.lines.case

    @property
    def shortfalls(self) -> list[Shortfall]:
        """No wall would hold swings that grow."""
        is_held = self.motion.status in ("drained", "overtopped") and not swings_grow(self.case, self.later)
        return shortfalls(self.case, self.later) if is_held else []

    @property
    def spilling_on(self) -> list[str]:
        """The tanks whose weirs spill more after the run has ended."""
        names = []
        for site in () if self.lines.stop else self.case.sites:
            now, then = self.motion.tanks[site.tank.name], self.later.tanks[site.tank.name]
            is_cut_short = self.case.event.duration or now.free_from == now.t[-1] or spills_for_ever(site)
            if is_cut_short and spills_more(now, then):
                names.append(site.tank.name)
        return names


def fine_line(case: Case, draw: Callable[[Case], tuple[BrokenLines, bool]]) -> FineLine:
    """It will `draw` the case for its usual time, and then for longer if its extremes are not past."""
    found = FineLine.of(*draw(case))
    if longer := lengthened(case, found.motion, found.later):
        return FineLine.of(*draw(longer), found.later)
    return found
