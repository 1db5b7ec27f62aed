"""How much room each part of an épure needs, taken from a rough line."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from epure.case import Case, Site, estimates
from epure.geometry import Measure, Move, Point, Range
from epure.geometry.scales import Array
from epure.method.constructions import letters
from epure.method.constructions.part import Inset, Room, Storage, Survey
from epure.method.march.line import BrokenLine
from epure.motion import STILL

# The side of a fan of directions, in mm on A3: for a few, and for more.
_DIRECTIONS, _FEW = (26.0, 36.0), 4


class Extents(NamedTuple):
    """In SI units. `line` has rows of (flow, level), and `rooms` the needs of each part.

    `flows` and `levels` hold every point that is found in the plane; `heads` and `changes` those on line (2).
    The other sheets of a network may allow no finer scales than the `finest`.
    """

    site: Site
    line: Array
    flows: Range
    levels: Range
    heads: Range
    changes: Range
    rooms: list[Room]
    insets: list[Inset]
    duration: float
    finest: Mapping[str, float] = {}

    @property
    def storages(self) -> list[Storage]:
        """In the order of the wells."""
        return [room.storage for room in self.rooms if room.storage][::-1]

    @property
    def hung(self) -> tuple[Range, Range] | None:
        return next((room.hung for room in self.rooms if room.hung), None)

    @property
    def losses(self) -> Range:
        return max((room.losses for room in self.rooms), key=lambda each: each.size)

    @property
    def graphs(self) -> list[str]:
        return [name for room in self.rooms for name in room.graphs]

    @property
    def wished(self) -> list[float]:
        return [level for room in self.rooms for level in room.wished]

    @property
    def line_2(self) -> float:
        return self.rooms[0].line_2

    @property
    def section(self) -> float:
        return max(room.section for room in self.rooms)


def extents_of(case: Case, line: BrokenLine, moves: Sequence[Move]) -> Extents:
    sheet = line.sheet
    survey = Survey(sheet.site, line.steps, moves)
    points = [
        move.result
        for move in moves
        if move.name.measure in (Measure.LEVEL, Measure.STATE)
        and isinstance(move.result, Point)
        and move.name is not letters.w4
    ]
    axes = [each.axis.through for step in line.steps for each in (step.first, step.final) if each]
    axes += [move.result for move in moves if move.name is letters.FOOT and isinstance(move.result, Point)]
    flows = Range.of(sheet.flow.read(point.x) for point in points + axes)
    levels = Range.of(sheet.level.read(point.y) for point in points)
    if levels.size < 1000 * STILL:
        flows, size = flows.including(0.0, estimates.flow_size(case)), estimates.level_size(case)
        levels = levels.including(levels.low - size / 2, levels.high + size / 2)
    read = [point for fan in sheet.tunnels.fans for ray in fan.rays for point in survey.on(ray.line)]
    rooms = [part.room(survey) for part in sheet.parts]
    sides = {
        name: _DIRECTIONS[count > _FEW]
        for part in sheet.parts
        for name, fan in part.directions.items()
        if (count := sum(bool(survey.uses(ray.line)) for ray in fan.rays))
    }
    return Extents(
        sheet.site,
        np.array(
            [
                (sheet.flow.read(state.point.x), sheet.level.read(state.wells[well.index].y))
                for well in sheet.wells
                for state in line.states
            ]
        ),
        flows,
        levels,
        Range.of([0.0, *(sheet.level.amount(point.y) for point in read)]),
        Range.of([0.0, *(sheet.flow.amount(point.x) for point in read)]),
        rooms,
        [
            *(Inset(name, side, side, least=19 / side) for name, side in sides.items()),
            *(inset for room in rooms for inset in room.insets),
        ],
        line.steps[-1].until,
    )
