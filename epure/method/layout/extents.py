"""How much room each part of an épure needs, taken from a rough line."""

from typing import NamedTuple

import numpy as np

from epure.case import estimates
from epure.geometry import Range
from epure.geometry.scales import Array
from epure.method.constructions.part import Room
from epure.method.march.line import BrokenLine
from epure.motion import STILL

# A loss or a head may claim this many times the height of the motion; the rest runs off the sheet.
_LARGEST_CLAIM = 1.3


class Extents(NamedTuple):
    """In SI units. `line` has rows of (flow, level), and `rooms` the needs of each part."""

    line: Array
    flows: Range
    levels: Range
    heads: Range
    changes: Range
    rooms: list[Room]
    duration: float


def extents_of(line: BrokenLine) -> Extents:
    sheet, case, motion = line.sheet, line.case, line.read()
    branches = [sheet.flow.read(point.x) for state in line.states for point in state.branches]
    flows = Range.of(np.concatenate([motion.flow, branches, motion.turbine_flow[:-1]]))
    levels = Range.of(np.concatenate(motion.levels))
    if levels.size < 1000 * STILL:
        flows, size = flows.including(0.0, estimates.flow_size(case)), estimates.level_size(case)
        levels = levels.including(levels.low - size / 2, levels.high + size / 2)
    claim = _LARGEST_CLAIM * levels.size
    rooms = [part.room(line.steps, motion, claim) for part in sheet.parts]
    needed = [level for room in rooms for level in room.levels]
    accelerations = [step.final.acceleration for step in line.steps]
    return Extents(
        np.concatenate([np.column_stack([motion.flow, level]) for level in motion.levels]),
        flows,
        levels.including(*np.clip(needed, levels.low - claim, levels.high + claim)),
        Range.of(sheet.level.amount(h.dy) for a in accelerations for h in a.heads)
        .including(0.0)
        .within(claim),
        Range.of(sheet.flow.amount(a.change.dx) for a in accelerations).including(0.0),
        rooms,
        float(motion.t[-1]),
    )
