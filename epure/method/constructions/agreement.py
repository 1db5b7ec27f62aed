"""The mean flow over a weir or through a throttle, by intersection. This is our addition.

The article reads these curves at a point already known, which diverges when a level settles within
one Δt. Instead, each trial flow leaves a certain head part-way through the step. Plotted beside the
curve, such points make the storage line, and where it cuts the curve, head and flow agree.
"""

from collections.abc import Callable
from typing import NamedTuple

from epure.geometry import Curve, Instruments, Line, Point, Segment
from epure.method.constructions import letters

# How closely a trial must fall on the curve, in mm.
_SHARPNESS = 1e-5
_MOST_TRIALS = 60
_TRIALS_BEFORE_HALVING = 6


class Trial(NamedTuple):
    """A flow, as a point on the curve's axis, and the point of the storage line that it gives."""

    flow: Point
    point: Point


class Agreement(NamedTuple):
    """The flow, and the share of Δt at which it holds."""

    flow: Point
    share: float


def agree(
    pen: Instruments,
    curve: Curve,
    origin: Point,
    inflow: Segment,
    token: Segment,
    storage: Callable[[Point, float], Point],
) -> Agreement:
    """`storage(flow, share)` constructs the storage line's point after that share of the step.

    They agree at mid-step. But where the level settles faster than that, a mid-step reading would
    throw the line to and fro across the curve; the reading then moves toward the step's end, just
    far enough that the line rides on the curve.
    """
    # The second flow to try, after none at all: the whole inflow, unless it is too short to rule by.
    guess, mark = inflow if inflow.length > token.length else token, len(pen.moves)
    flow, stiffness = _cut(pen, curve, origin, guess, lambda flow: storage(flow, 0.5))
    if stiffness <= 1:
        return Agreement(flow, 0.5)
    pen.rub_out(mark)
    share = 1 - 0.5 / stiffness
    return Agreement(_cut(pen, curve, origin, guess, lambda flow: storage(flow, share))[0], share)


def _cut(
    pen: Instruments, curve: Curve, origin: Point, guess: Segment, storage: Callable[[Point], Point]
) -> tuple[Point, float]:
    """Two trials do where the storage line is straight; a chamber or a crest bends it and takes more."""
    trials = [Trial(flow, storage(flow)) for flow in (origin, pen.carry(guess, origin))]
    while True:
        first, second = trials[-2:]
        crossing = pen.intersect(pen.join(first.point, second.point, letters.S), curve, letters.s)
        flow = pen.divide_like(
            first.flow, second.flow, pen.segment(first.point, second.point), crossing, letters.n
        )
        left, right = _bracket(curve, trials)
        halve = len(trials) > _TRIALS_BEFORE_HALVING and len(trials) % 3 == 0
        if left and right and (halve or not left.x - _SHARPNESS <= flow.x <= right.x + _SHARPNESS):
            flow = pen.bisect(left, right, letters.n)
        mark = len(pen.moves)
        trial = Trial(flow, storage(flow))
        settled = (
            trial.point.distance(crossing) < _SHARPNESS or abs(flow.x - second.flow.x) < _SHARPNESS / 100
        )
        if settled or len(trials) == _MOST_TRIALS:
            # The last trial only confirmed the flow.
            pen.rub_out(mark)
            return flow, _stiffness(curve, first, second, crossing)
        trials.append(trial)


def _bracket(curve: Curve, trials: list[Trial]) -> tuple[Point | None, Point | None]:
    """The nearest trial flows known to lie on either side of the answer."""
    sides: tuple[list[Point], list[Point]] = ([], [])
    for flow, point in trials:
        sides[curve.crossing(Line(point, 1.0, 0.0)).x < point.x].append(flow)
    return max(sides[0], key=lambda p: p.x, default=None), min(sides[1], key=lambda p: p.x, default=None)


def _stiffness(curve: Curve, first: Trial, second: Trial, crossing: Point) -> float:
    """How much flow the head takes back for each unit tried. Above 1, it settles within half a step."""
    tangent, chord = curve.chord_across(Line(crossing, 1.0, 0.0)), Segment(first.point, second.point)
    return (chord.dx - chord.dy * tangent.dx / tangent.dy) / (second.flow.x - first.flow.x) - 1
