"""A handout's task: how many segments to draw, and a row of its table for each pass."""

from itertools import accumulate
from typing import NamedTuple

from epure.geometry import Move, Purpose
from epure.method import Construction
from epure.method.constructions import purposes
from epure.method.constructions.part import Ray
from epure.method.constructions.state import Pass, Step
from epure.views.plate.drawing_board import DrawingBoard
from epure.views.strokes import final_pass

_MOST_SEGMENTS, _LEAST_SEGMENTS = 12, 4
# Moves for each well: as a rule; and at most, to reach something that is worth seeing.
_USUAL_MOVES, _MOST_MOVES = 310, 410


class Row(NamedTuple):
    """One pass. A segment that is constructed twice has a trial "1a" and then "1b".

    `directions` are the prepared ones that it takes, by name.
    """

    name: str
    step: Step
    made: Pass
    moves: list[Move]
    directions: dict[str, Ray]

    @property
    def is_trial(self) -> bool:
        return self.made is self.step.first

    def serves(self, purpose: Purpose) -> bool:
        return any(move.purpose is purpose for move in self.moves)

    def marks(self, letter: str) -> bool:
        return any(move.name.text == letter for move in self.moves)


def task_length(construction: Construction) -> int:
    """It ends before a drowned rim, whose trial and error no recipe could set out; or else is one segment."""
    fair, times, wells = construction.fair_copy.of(), construction.t.tolist(), len(construction.levels)
    steps = fair.line.steps[:_MOST_SEGMENTS]

    def first_with(*sought: Purpose) -> int:
        """The number of that segment, or of one past the last."""
        has = (step.serves(fair.moves, *sought) for step in steps)
        return next((n for n, found in enumerate(has, 1) if found), len(steps) + 1)

    steps = steps[: max(1, first_with(purposes.drowned) - 1)]
    spent = list(accumulate(len(step.moves) / wells for step in steps))
    usual = min(len(steps), max(_LEAST_SEGMENTS, sum(moves <= _USUAL_MOVES for moves in spent)))
    # A turn shows only once the line has passed it.
    goals = [times.index(turn.t) + 1 for turn in construction.turns[:1]]
    goals += [first_with(purposes.weir, purposes.weir_by_storage), first_with(purposes.angle, purposes.eye)]
    return max([usual, *(goal for goal in goals if goal <= len(steps) and spent[goal - 1] <= _MOST_MOVES)])


def rows_of(board: DrawingBoard) -> list[Row]:
    rays = {id(ray.line): ray for ray in board.sheet.directions}
    rows = []
    for number, step in enumerate(board.line.steps[: board.task], 1):
        last = final_pass(board.moves, step)
        passes = [("", step.final, last)]
        if step.first:
            trial = board.moves[step.moves.start : step.moves.stop - len(last)]
            passes = [("a", step.first, trial), ("b", step.final, last)]
        for letter, made, moves in passes:
            taken = (rays[id(move.inputs[0])] for move in moves if id(move.inputs[0]) in rays)
            rows.append(
                Row(f"{number}{letter}", step, made, moves, {ray.line.name.text: ray for ray in taken})
            )
    return rows
