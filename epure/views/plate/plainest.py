"""Chooses the step to letter: one that shows the plant's own parts, and whose points stand apart."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from epure.geometry import Move, Point, Purpose, Segment, Shown
from epure.method.constructions import purposes
from epure.method.constructions.state import Step
from epure.views.parts.turbines import stations_of
from epure.views.plate.drawing_board import DrawingBoard
from epure.views.strokes import final_pass, middle

_MOST_TRIED = 200
# Another turn of the line is so many steps away, or more.
_ANOTHER_TURN = 4
# In mm: what is wished of ΔQ and ΔZ, of H_a, of any other arrow, and of the gap between two things.
_CHANGE, _HEAD, _ARROW, _GAP = 8.0, 15.0, 4.0, 3.0
_OVER_A_CREST = (purposes.weir, purposes.weir_by_storage)


def plainest_index(boards: Sequence[DrawingBoard], among: int = 2000, is_a_first_one: bool = False) -> int:
    """The same on all these sheets. A student's first one has no spill."""
    count = min(among, len(boards[0].line.steps))
    judges = [_Judge(board, count, is_a_first_one) for board in boards]

    def merit(index: int) -> tuple[bool, int, float]:
        is_usual, shows, sizes = zip(*(judge.merit(index) for judge in judges), strict=True)
        return all(is_usual), sum(shows), min(sizes)

    return max(range(0, count, 1 + count // _MOST_TRIED), key=merit)


class _Judge:
    def __init__(self, board: DrawingBoard, count: int, is_a_first_one: bool) -> None:
        self._board, self._steps, self._is_a_first_one = board, board.line.steps[:count], is_a_first_one
        ends = [zip(step.start.wells, step.end.wells, strict=True) for step in self._steps]
        self._segments = np.asarray(
            shapely.linestrings([[(a.x, a.y), (b.x, b.y)] for own in ends for a, b in own])
        )
        self._indices = np.repeat(np.arange(count), len(board.sheet.wells))
        self._highest = max(step.end.point.y for step in self._steps)
        places = [0.0, *(steps[0].setting for steps in stations_of(board))]
        self._uprights = [board.sheet.stated_flow.to_mm(flow) for flow in places]

    def merit(self, index: int) -> tuple[bool, int, float]:
        """Whether it is a usual step; how much it shows; and how near it comes to what is wished."""
        step = self._steps[index]
        moves = final_pass(self._board.moves, step)
        made: set[Purpose] = {move.purpose for move in moves}
        if self._is_a_first_one:
            shows = int(not step.final.filling.spilled)
        else:
            shows = (not made.isdisjoint(_OVER_A_CREST)) + (purposes.split in made)
        shares = np.array([*self._lengths(step, moves), *np.divide(self._gaps(index, moves), _GAP)])
        is_at_a_break = step.first is not None and self._board.settings.method != "second"
        return (
            step.dt in self._board.regular_steps and not is_at_a_break,
            shows,
            -float(np.exp(-shares).sum()),
        )

    def _lengths(self, step: Step, moves: list[Move]) -> list[float]:
        """As shares of what is wished. ΔQ and ΔZ count thrice; but over a weir, the level hardly changes."""
        final, A, B = step.final, step.start.point, step.end.point
        shares = [
            *3 * [abs(B.x - A.x) / _CHANGE],
            *(head.length / _HEAD for head in final.acceleration.heads),
        ]
        if spilled := final.filling.spilled:
            return [*shares, spilled.length / _HEAD]
        return [*shares, *3 * [abs(B.y - A.y) / _CHANGE], *(each.length / _ARROW for each in _arrows(moves))]

    def _gaps(self, index: int, moves: list[Move]) -> list[float]:
        """Between its points; and from those to the line, to its start, and to the axes."""
        step, board = self._steps[index], self._board
        A, B, lettered = step.start.point, step.end.point, _lettered(moves)
        gaps = [A.distance(board.line.start.point) / 3, *(abs((A.x + B.x) / 2 - x) for x in self._uprights)]
        if step.final.filling.spilled:
            # The level of the highest water is ruled across the sheet.
            return [*gaps, 3 * (self._highest - max(A.y, B.y))]
        static, points = board.sheet.origin.y, [A, B, *lettered]
        gaps += [max(min(A.y, B.y) - static, static - max(A.y, B.y), 0.0) / 3]
        apart = ([gap for other in points if (gap := point.distance(other)) > 1e-6] for point in points)
        gaps += [min(own) for own in apart if own]
        # What stands between the levels of A and B is bound to be near their own stretch of the line.
        others = self._segments[np.abs(self._indices - index) > _ANOTHER_TURN]
        for point in (B, *lettered, *map(middle, _arrows(moves))):
            line = others if (point.y - A.y) * (point.y - B.y) <= 0 else self._segments
            gaps += [shapely.distance(shapely.Point(point.x, point.y), line).min(initial=math.inf)]
        return gaps


def _lettered(moves: list[Move]) -> list[Point]:
    return [
        move.result for move in moves if move.name.shown is Shown.LETTER and isinstance(move.result, Point)
    ]


def _arrows(moves: list[Move]) -> list[Segment]:
    return [
        move.result for move in moves if move.name.shown is Shown.ARROW and isinstance(move.result, Segment)
    ]
