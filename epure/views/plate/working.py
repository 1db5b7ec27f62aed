"""Construction lines: hairlines for the chosen steps, and one step lettered as in the article."""

import math
from collections.abc import Sequence

from msgspec.structs import astuple

from epure.drawing import pens
from epure.drawing.page import Page
from epure.errors import InputError
from epure.geometry import Box, Line, Move, Point, Segment, Shown
from epure.method.constructions.state import Step
from epure.views.plate.board import Board
from epure.views.strokes import Trace, final_pass, middle, traces
from epure.wording import symbol

Lines = str | Sequence[int] | None

# Lines or points closer than this many mm are not told apart.
_APART = 1.5


def construction_lines(board: Board, lines: Lines) -> None:
    """By default, the plainest step in full, and H_a and cd up to the first extreme."""
    steps = board.line.steps
    if lines == "none" or board.construction.swing < board.sheet.level.amount(0.01):
        return
    if lines is None or lines == "all":
        lettered, others = plainest_step(board), steps if lines else []
    else:
        lettered, *others = (steps[number - 1] for number in checked_numbers(lines, len(steps)))
    field = board.page.paper.field.grown(-1)
    if lines is None and not board.line.start.branches:
        _comb(board)
    strokes = [s for step in others for trace in traces(shown_moves(board, step)) for s in trace.strokes]
    board.page.stroke("construction", pens.HAIRLINE, *strokes, clip=field)
    _letter(board, lettered, field)


def checked_numbers(numbers: str | Sequence[int], count: int) -> list[int]:
    if isinstance(numbers, str) or not numbers:
        raise InputError(f"expected step numbers, not {numbers!r}")
    for number in numbers:
        if not 1 <= number <= count:
            raise InputError(f"there is no step {number}: the line has steps 1 to {count}")
    return list(numbers)


def shown_moves(board: Board, step: Step) -> list[Move]:
    return [
        move
        for move in final_pass(board.moves, step)
        if not move.purpose.trial and (move.name.text or move.verb != "bisect")
    ]


def plainest_step(board: Board) -> Step:
    """The step whose lengths are longest on the paper, and whose points stand furthest apart."""
    field, drawn = board.page.paper.field, set(board.drawn_steps)

    def legibility(step: Step) -> tuple[bool, float]:
        final = step.final
        A, B, head = step.start.point, step.end.point, final.acceleration.heads[0]
        lengths = [abs(B.x - A.x) * 1.5, abs(B.y - A.y), head.length / 3, final.inflow.length / 3]
        lengths += [2 * cd.length for cd in final.filling.volumes]
        lengths += [final.loss.length * 2] if final.loss else []
        lengths += [A.distance(final.filling.volumes[0].end) / 2, A.distance(board.line.start.point) / 2]
        on_sheet = field.grown(-6).holds(board.sheet.tunnels.fan.origin.shifted(0, head.dy))
        usual = on_sheet and step.dt in drawn and not final.filling.spilled
        return usual, 1 / sum(1 / max(length, 1e-3) for length in lengths)

    return max(board.line.steps[:2000], key=legibility)


def moving_axis_of(board: Board, step: Step) -> None:
    """αα′ where it stands for this step, unless it is drawn there already, at rest."""
    if step.turbine_flow != board.line.steps[-1].turbine_flow:
        x = board.sheet.flow.to_mm(step.turbine_flow)
        axis = Segment(Point(x, board.layout.foot), Point(x, board.plane.top))
        board.page.stroke("moving-axis", pens.CHAIN, axis)
        words = board.say("plate.moving_axis_at", time=board.say.rounded((step.t + step.until) / 2))
        board.page.label_along("moving-axis", words, axis, pens.SMALL, at=0.9)


def _comb(board: Board) -> None:
    turns = board.construction.turns
    until = turns[0].t if turns else math.inf
    teeth: list[Segment] = []
    last = math.inf
    for step in board.line.steps:
        head = step.final.acceleration.heads[0]
        if step.t < until and abs(head.end.x - last) > _APART * board.weight:
            teeth += [*step.final.acceleration.heads, *step.final.filling.volumes]
            last = head.end.x
    board.page.stroke("construction", pens.HAIRLINE, *teeth, clip=board.plane)


def _letter(board: Board, step: Step, field: Box) -> None:
    page, layer = board.page, "lettered-step"
    moving_axis_of(board, step)
    points = {
        board.start_name: step.start.point,
        "B′" if step.first else "B": step.end.point,
    }
    for before, after in list(zip(step.start.wells, step.end.wells, strict=True))[1:]:
        points |= {"A″": before, "B″": after}
        page.arrow(layer, pens.LETTERED, drop := Segment(step.start.point, before))
        page.label(layer, symbol("R₂"), middle(drop), toward=180)
    if step.first and (B := step.first.end.point).distance(step.end.point) > _APART * board.weight:
        page.dots(layer, pens.LETTERED, [B], radius=0.42, hollow=True)
        page.label(layer, symbol("B"), B, toward=-45)
    for name, point in points.items():
        page.label(layer, symbol(name), point, pens.LARGE, toward=150, bold=True)
    letter_moves(page, layer, traces(shown_moves(board, step)), field)


def letter_moves(page: Page, layer: str, drawn: list[Trace], field: Box) -> None:
    """Fine lines for all the moves; arrows for the lengths that are read; the article's letters."""
    page.stroke(layer, pens.WORKING, *(stroke for trace in drawn for stroke in trace.strokes), clip=field)
    named: set[str] = set()
    for move, strokes, anchor in drawn:
        stroke = strokes[0] if strokes and isinstance(strokes[0], Segment) else None
        if not field.holds(anchor) or (stroke and not field.holds(stroke.start)):
            continue
        first = move.inputs[0]
        name, _, shown, _ = astuple(
            first.name if move.name.shown is Shown.LAID_OFF and isinstance(first, Segment) else move.name
        )
        if stroke and stroke.length > 0.5 and shown is Shown.ARROW:
            page.arrow(layer, pens.LETTERED, stroke)
            page.label(
                layer, symbol(name), middle(stroke), toward=0 if abs(stroke.dy) > abs(stroke.dx) else -90
            )
        elif shown is Shown.RISE and isinstance(first, Line):
            page.arrow(layer, pens.LETTERED, rise := Segment(first.through, anchor))
            page.label(layer, symbol("ΔZ"), middle(rise), toward=0)
        elif shown is Shown.LETTER and name not in named:
            named.add(name)
            if isinstance(move.result, Point):
                page.dots(layer, pens.LETTERED, [anchor], radius=0.42, hollow=True)
            page.label(
                layer, symbol(name), anchor, toward=-135 if name in ("a", "K", "c") else 90 if stroke else 135
            )
