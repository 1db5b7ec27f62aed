"""How much room each part of an épure needs, taken from a rough line."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from epure.geometry.scales import Array
from epure.method.march import BrokenLine
from epure.method.sheet import flow_size, level_size
from epure.motion import STILL

# A loss or a head may claim this many times the height of the motion; the rest runs off the sheet.
_LARGEST_CLAIM = 1.3


class Range(NamedTuple):
    low: float
    high: float

    @staticmethod
    def of(values: Iterable[float]) -> "Range":
        listed = list(values)
        return Range(float(min(listed)), float(max(listed)))

    @property
    def size(self) -> float:
        return self.high - self.low

    @property
    def middle(self) -> float:
        return (self.low + self.high) / 2

    def including(self, *values: float) -> "Range":
        return Range.of((*self, *values))

    def within(self, size: float) -> "Range":
        """Shrunk toward zero, if need be, to this size."""
        ratio = min(1.0, size / self.size) if self.size else 1.0
        return Range(self.low * ratio, self.high * ratio)


class Extents(NamedTuple):
    """In SI units. `line` and `throttle` are rows of (flow, height)."""

    line: Array
    flows: Range
    levels: Range
    heads: Range
    changes: Range
    trunk_losses: Range
    throttle: Array | None
    duration: float


def extents_of(line: BrokenLine) -> Extents:
    sheet, case, motion = line.sheet, line.sheet.case, line.read()
    wells = [level for level in (motion.level, motion.riser_level) if level is not None]
    branch_flows = [motion.flow] if motion.branch_flows is None else list(motion.branch_flows.T)
    turbine = [case.manoeuvre.after(t) for t in motion.t[:-1]]
    flows = Range.of(np.concatenate([motion.flow, *branch_flows, turbine]))
    levels = Range.of(np.concatenate(wells))
    if levels.size < 1000 * STILL:
        flows = flows.including(0.0, flow_size(case))
        levels = levels.including(levels.low - level_size(case) / 2, levels.high + level_size(case) / 2)
    claim = _LARGEST_CLAIM * levels.size
    steady = [
        b.level - b.tunnel.resistance * q * np.abs(q)
        for b, q in zip(case.branches, branch_flows, strict=True)
    ]
    levels = levels.including(
        *np.clip(Range.of(np.concatenate(steady)), levels.low - claim, levels.high + claim)
    )

    passes = [step.final for step in line.steps]
    heads = Range.of(sheet.level.amount(head.dy) for p in passes for head in p.acceleration.heads)
    changes = Range.of(sheet.flow.amount(p.acceleration.change.dx) for p in passes)
    trunk = (case.trunk.resistance if case.trunk else 0.0) * motion.flow * np.abs(motion.flow)
    return Extents(
        np.concatenate([np.column_stack([motion.flow, level]) for level in wells]),
        flows,
        levels,
        heads.including(0.0).within(claim),
        changes.including(0.0),
        Range.of(trunk).including(0.0).within(claim),
        _throttle_used(line, wells, claim),
        float(motion.t[-1]),
    )


def _throttle_used(line: BrokenLine, wells: list[Array], claim: float) -> Array | None:
    sheet, throttle = line.sheet, line.sheet.case.throttle
    if throttle is None:
        return None
    if sheet.case.riser:
        drops = Range.of(wells[1] - wells[0]).including(0.0)
        used = Range(-((-drops.low / throttle.outflow) ** 0.5), (drops.high / throttle.inflow) ** 0.5)
    else:
        passes = [p for step in line.steps for p in (step.first, step.final) if p]
        used = Range.of(sheet.flow.amount(p.inflow.dx) for p in passes)
    least = flow_size(sheet.case) / 10
    low, high = used.including(-least, least)
    shown = Range(-throttle.inflow * high**2, throttle.outflow * low**2).within(claim)
    low = -math.sqrt(shown.high / throttle.outflow) if throttle.outflow else low
    high = math.sqrt(-shown.low / throttle.inflow) if throttle.inflow else high
    flows = np.linspace(low, high, 50)
    return np.column_stack([flows, np.where(flows > 0, -throttle.inflow, throttle.outflow) * flows**2])
