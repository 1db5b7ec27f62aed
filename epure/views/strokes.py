"""What a recorded move leaves on the paper. Plates, lessons and figures all draw moves through here."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from epure.geometry import Curve, Line, Move, Point, Segment
from epure.method.constructions.letters import AXIS
from epure.method.constructions.purposes import MIDDLE
from epure.method.constructions.state import Step


class Trace(NamedTuple):
    """A move, with the strokes it leaves and the point where its name belongs."""

    move: Move
    strokes: list[Segment | Curve]
    anchor: Point


def traces(moves: Sequence[Move]) -> list[Trace]:
    """A ruled line is drawn only as far as the points that these moves find on it.

    One that was ruled earlier is prolonged to the point by the move that finds it.
    """
    found: dict[int, list[Point]] = {id(move.result): [] for move in moves}
    prolonged: dict[int, list[Segment | Curve]] = defaultdict(list)
    for move in moves:
        if move.verb == "intersect" and isinstance(move.result, Point):
            for line in move.inputs:
                if id(line) in found:
                    found[id(line)].append(move.result)
                elif isinstance(line, Line) and not line.name.called and line.name is not AXIS:
                    prolonged[id(move)].append(Segment(line.through, move.result))
    drawn = (_trace(move, found[id(move.result)]) for move in moves)
    return [trace._replace(strokes=trace.strokes + prolonged[id(trace.move)]) for trace in drawn]


def final_pass(moves: Sequence[Move], step: Step) -> list[Move]:
    """The moves of a step from M on, which are those that the next step builds upon."""
    own = moves[step.moves.start : step.moves.stop]
    return list(own[next((n for n, move in enumerate(own) if move.purpose.stage == MIDDLE), 0) :])


def points_of(moves: Sequence[Move]) -> dict[str, Point]:
    """The last of each name."""
    return {move.name.text: move.result for move in moves if isinstance(move.result, Point)}


def middle(segment: Segment) -> Point:
    return segment.start.shifted(segment.dx / 2, segment.dy / 2)


def _trace(move: Move, found: list[Point]) -> Trace:
    result, given = move.result, [point for point in move.inputs if isinstance(point, Point)]
    match result:
        case Line():
            along = sorted([*given, *found], key=lambda point: point.x * result.dx + point.y * result.dy)
            stretch = Segment(along[0], along[-1])
            return Trace(move, [stretch], middle(stretch))
        case Segment():
            return Trace(move, [result], middle(result))
        case Curve():
            return Trace(move, [result], given[0])
    if move.verb == "pin" and isinstance(tracing := move.inputs[0], Curve):
        xs = np.linspace(0, 1.15 * (result.x - given[0].x), 40)
        return Trace(move, [Curve(given[0].x + xs, given[0].y + np.interp(xs, *tracing.points.T))], result)
    if move.verb in ("carry", "copy_angle"):
        return Trace(move, [Segment(given[-1], result)], result)
    if move.verb in ("bisect", "divide", "divide_like"):
        return Trace(move, [Segment(given[0], given[1])], result)
    return Trace(move, [], result)
