"""The curves against time: Z(t) (part III.F), and for a V the difference of the two losses."""

from collections.abc import Sequence
from contextlib import AbstractContextManager

import numpy as np

from epure.drawing import pens
from epure.drawing.axes import graduate
from epure.drawing.fonts import width_of
from epure.drawing.labels import Rank
from epure.geometry import Box, Point, Segment
from epure.geometry.scales import Array
from epure.method.constructions.state import Step
from epure.motion import STILL, Extremes, Motion
from epure.views.parts import views_of
from epure.views.plate.broken_line import WELL_STYLES, spaced
from epure.views.plate.drawing_board import DrawingBoard
from epure.wording import symbol, verbatim

_MOST_DOTS, _TOLD_APART = 200, 4.0


def time_axis(board: DrawingBoard) -> None:
    layout = board.layout
    axis = Segment(Point(layout.time.position, layout.foot), Point(layout.time_graph.right, layout.foot))
    graduate(board.page, "time-axes", board.say, layout.time, axis, side=1)
    board.foot_caption("time-axes", board.say("plate.time_axis"), layout.time_graph.centre.x)


def empty_table(board: DrawingBoard) -> None:
    """Takes the place of Z(t) on a blank sheet: the times of the first steps, and room for the readings."""
    page, w, room = board.page, board.weight, board.layout.time_graph
    box = Box(room.left - 9 * w, room.bottom, room.right, room.top)
    names = ["t", "Q₁", *(f"Z{well.prime}" for well in board.tank.wells)]
    xs, ys = np.linspace(box.left, box.right, len(names) + 1), np.arange(box.top, box.bottom, -6.5 * w)
    page.fill("table", pens.WHITE, Box(box.left, ys[-1], box.right, box.top))
    page.stroke(
        "table",
        pens.THIN,
        *([Point(x, ys[-1]), Point(x, box.top)] for x in xs),
        *([Point(box.left, y), Point(box.right, y)] for y in ys),
    )
    page.reserve(box)
    for name, x in zip(names, (xs[1:] + xs[:-1]) / 2, strict=True):
        page.write("table", symbol(name), Point(x, box.top - 3.2 * w), size=pens.NORMAL, align="centre")
    for time, y in zip(board.construction.t[1:], ys[1:-1], strict=False):
        at = Point((xs[0] + xs[1]) / 2, y - 3.2 * w)
        page.write("table", verbatim(board.say.rounded(time, 5)), at, align="centre")


def time_axes(board: DrawingBoard) -> None:
    page, say, layout, level = board.page, board.say, board.layout, board.sheet.level
    box, zero = layout.time_graph, layout.time.position
    time_axis(board)
    graduate(page, "time-axes", say, level, Segment(Point(zero, box.bottom), Point(zero, box.top)))
    with _panel(board):
        page.label("time-axes", say("plate.chronicle"), Point(zero, box.top), pens.SMALL, toward=60)
    for height, words in (level for view in views_of(board) for level in view.levels()):
        if board.shows(height, box):
            rule = Segment(Point(zero, level.to_mm(height)), Point(box.right, level.to_mm(height)))
            page.stroke("time-axes", pens.THIN_DASHED, rule)
            page.label_along("time-axes", words, rule, pens.SMALL, at=0.95, rank=Rank.OPTIONAL)


def _panel(board: DrawingBoard) -> AbstractContextManager[None]:
    """Z(t), with the strip of its numerals."""
    box = board.layout.time_graph
    return board.panel(Box(box.left - 8 * board.weight, box.bottom, box.right, box.top))


def level_curves(board: DrawingBoard, levelled: bool = True) -> None:
    """If `levelled`, a fine line ties each extreme to its vertex in the plane."""
    wells = zip(board.tank.wells, board.construction.levels, WELL_STYLES, strict=False)
    for well, levels, style in wells:
        _level_curve(board, style.against_time, style.pen, levels, well.prime, levelled)


def _level_curve(
    board: DrawingBoard, layer: str, pen: pens.Pen, levels: Array, prime: str, levelled: bool
) -> None:
    page, result = board.page, board.construction
    curve = board.against_time(result.t, levels)
    page.stroke(
        layer,
        pen if len(result.turns) < board.layout.time_graph.width / 4 else pens.MINOR_LINE,
        curve,
        clip=board.page.paper.field,
    )
    if result.swing <= STILL:
        return
    if len(curve) <= _MOST_DOTS:
        page.dots("vertices-in-time", pen, spaced(board, [Point(*xy) for xy in curve.tolist()]), radius=0.42)
    high, high_at, low, low_at = Extremes.of(result.t, levels)
    for key, level, time, toward in (
        ("plate.highest", high, high_at, 20),
        ("plate.lowest", low, low_at, -20),
    ):
        # The riser's label serves for an extreme that the two wells share.
        if prime == "″" and min(
            abs(each - level) for each in result.well_extremes[0][::2]
        ) < board.sheet.level.amount(1.5):
            continue
        index = int(np.searchsorted(result.t, time))
        on_curve = Point(*curve[index].tolist())
        on_line = Point(board.sheet.stated_flow.to_mm(float(result.flow[index])), on_curve.y)
        if levelled:
            page.stroke("extremes", pens.LEVELLING, Segment(on_line, on_curve))
        page.dots("extremes", pen, [on_curve, on_line], radius=0.75, hollow=True)
        words = board.say(
            key, prime=prime, level=board.level_reached(level, time), time=board.say.rounded(time)
        )
        room = board.layout.time_graph.width / board.weight - 3
        if width_of(words, pens.SMALL + 0.5, bold=True) > room:
            words = board.say("plate.level", prime=prime, level=board.level_reached(level, time))
        with _panel(board):
            page.label(
                "extremes",
                words,
                on_curve.shifted(0, np.sign(toward) * 0.6),
                pens.SMALL + 0.5,
                toward,
                bold=True,
            )


def project(board: DrawingBoard, step: Step, names: Sequence[str]) -> None:
    """Part III.F: each end of a step goes across at its level, to the vertical of its time."""
    page, foot = board.page, board.layout.time_graph.bottom if board.layout.graphs else board.layout.foot
    ends = [(step.start.point, step.t), (step.end.point, step.until)]
    A, B = (Point(board.layout.time.to_mm(time), point.y) for point, time in ends)
    for (point, _), there in zip(ends, (A, B), strict=True):
        page.stroke("projection", pens.PROJECTING, [point, there, Point(there.x, foot)])
    page.dots("projection", pens.LINE, [A, B], radius=0.55)
    # Two labels so close together could be taken for each other's.
    if A.distance(B) > _TOLD_APART * board.weight:
        with _panel(board):
            for name, there in zip(names, (A, B), strict=True):
                page.label("projection", symbol(name), there, toward=0, rank=Rank.OPTIONAL)


def solver_overlay(board: DrawingBoard, solution: Motion) -> None:
    page, field, own = board.page, board.page.paper.field, solution.tanks[board.tank.name].by_head()
    for levels in own.levels[::-1]:
        page.stroke("solver", pens.DOTTED, board.in_plane(own.flow, levels), clip=board.plane)
        page.stroke("solver", pens.DOTTED, board.against_time(own.t, levels), clip=field)
