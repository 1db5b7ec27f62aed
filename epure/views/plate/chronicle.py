"""The curves against time: Z(t) (part III.F), and for a V the difference of the two losses."""

import numpy as np

from epure.drawing import pens
from epure.drawing.axes import graduate
from epure.drawing.labels import Rank
from epure.geometry import Box, Line, Point, Scale, Segment, round_up
from epure.geometry.scales import Array
from epure.motion import STILL, Extremes, Motion
from epure.views.plate.board import Board


def time_axes(board: Board) -> None:
    page, say, layout, level = board.page, board.say, board.layout, board.sheet.level
    box, zero, foot = layout.chronicle, layout.time.position, layout.foot
    graduate(page, "time-axes", say, layout.time, Segment(Point(zero, foot), Point(box.right, foot)), side=1)
    graduate(page, "time-axes", say, level, Segment(Point(zero, box.bottom), Point(zero, box.top)))
    board.foot_caption("time-axes", say("plate.time_axis"), box.centre.x)
    page.label("time-axes", say("plate.chronicle"), Point(zero, box.top), toward=20)
    marks = [
        (b.level, say("plate.static_level", prime=p, level=b.level))
        for b, p in zip(board.case.branches, board.sheet.primes, strict=True)
    ]
    for well, weir in ((board.case.tank, board.case.weir), (board.case.riser, board.case.riser_weir)):
        if weir:
            marks.append((weir.crest, say("plate.crest", level=weir.crest)))
        if well:
            marks += [
                (z, say(key, level=z))
                for z, key in ((well.bottom, "plate.floor"), (well.top, "plate.top"))
                if board.shows(z)
            ]
    for height, words in marks:
        if board.shows(height, box):
            rule = Segment(Point(zero, level.to_mm(height)), Point(box.right, level.to_mm(height)))
            page.stroke("time-axes", pens.THIN_DASHED, rule)
            page.label_along("time-axes", words, rule, pens.SMALL, at=0.95, rank=Rank.OPTIONAL)


def level_curves(board: Board, levelled: bool = True) -> None:
    """If `levelled`, a fine line ties each extreme to its vertex in the plane."""
    result = board.construction
    if result.riser_level is None:
        _level_curve(board, "chronicle", pens.LINE, result.level, "", levelled)
    else:
        _level_curve(board, "chronicle", pens.LINE, result.riser_level, "′", levelled)
        _level_curve(board, "tank-chronicle", pens.SECOND_LINE, result.level, "″", levelled)


def _level_curve(board: Board, layer: str, pen: pens.Pen, levels: Array, prime: str, levelled: bool) -> None:
    page, result = board.page, board.construction
    curve = board.against_time(result.t, levels)
    page.stroke(layer, pen, curve, clip=board.page.paper.field)
    if result.swing <= STILL:
        return
    high, high_at, low, low_at = Extremes.of(result.t, levels)
    for key, level, time, toward in (
        ("plate.highest", high, high_at, 20),
        ("plate.lowest", low, low_at, -20),
    ):
        if time == 0 and prime == "″":
            continue
        index = int(np.searchsorted(result.t, time))
        on_curve = Point(*curve[index].tolist())
        on_line = Point(board.sheet.flow.to_mm(float(result.flow[index])), on_curve.y)
        if levelled:
            page.stroke("extremes", pens.LEVELLING, Segment(on_line, on_curve))
        page.dots("extremes", pen, [on_curve, on_line], radius=0.75, hollow=True)
        words = board.say(key, prime=prime, level=board.level_text(level), time=board.say.rounded(time))
        page.label("extremes", words, on_curve.shifted(0, np.sign(toward) * 0.6), toward=toward, bold=True)


def solver_overlay(board: Board, solution: Motion) -> None:
    page, field = board.page, board.page.paper.field
    for levels in (solution.level, solution.riser_level):
        if levels is not None:
            page.stroke("solver", pens.DOTTED, board.in_plane(solution.flow, levels), clip=board.plane)
            page.stroke("solver", pens.DOTTED, board.against_time(solution.t, levels), clip=field)


def loss_difference(board: Board, box: Box, blank: bool) -> None:
    """Épure 6: r′ − r″ against time, and the constant z₀′ − z₀″ that Goutkin took it for."""
    page, say, result, time = board.page, board.say, board.construction, board.layout.time
    assert result.branch_flows is not None
    first, second = (
        branch.level
        - board.sheet.level.read(
            np.array([curve.crossing(Line(state.branches[n], 0.0, 1.0)).y for state in board.line.states])
        )
        for n, (branch, curve) in enumerate(zip(board.case.branches, board.sheet.parabolas, strict=True))
    )
    difference, constant = first - second, board.case.branches[0].level - board.case.branches[1].level
    low, high = min(difference.min(), constant), max(difference.max(), constant)
    per_cm = round_up(
        max(high - low, 1e-3 * board.sheet.level.per_cm) * 10 / (box.height - 10 * board.weight)
    )
    scale = Scale(box.centre.y - 2 * board.weight, (low + high) / 2, per_cm)
    foot, head = Point(time.position, box.bottom), Point(time.position, box.top)
    graduate(page, "loss-difference", say, scale, Segment(foot, head))
    page.label("loss-difference", say("plate.loss_difference"), head.shifted(0, -2), toward=0)
    goutkin = Segment(Point(time.position, scale.to_mm(constant)), Point(box.right, scale.to_mm(constant)))
    page.stroke("loss-difference", pens.DASHED_CURVE, goutkin)
    page.label_along("loss-difference", say("plate.goutkin", drop=constant), goutkin, pens.SMALL, at=0.9)
    if not blank:
        page.stroke(
            "loss-difference",
            pens.MINOR_LINE,
            np.column_stack([time.to_mm(result.t), scale.to_mm(difference)]),
        )
