"""Construction lines: hairlines for the chosen steps, and one step lettered as in the article."""

import math
from collections.abc import Mapping, Sequence
from functools import partial

from msgspec.structs import astuple

from epure.drawing import pens
from epure.drawing.labels import Rank
from epure.drawing.page import Page
from epure.errors import InputError
from epure.geometry import Box, Line, Move, Point, Segment, Shown
from epure.method.constructions import letters
from epure.method.constructions.state import Step
from epure.views.parts.turbines import rule_axis, rule_upright, stations_of
from epure.views.plate import carried
from epure.views.plate.drawing_board import DrawingBoard
from epure.views.plate.plainest import plainest_index
from epure.views.plate.time_curves import project
from epure.views.strokes import Trace, final_pass, middle, traces
from epure.wording import Words, symbol

Lines = str | Sequence[int] | None

# Lines or points closer than this many mm are not told apart.
_APART = 1.5
# An arrow or a line shorter than this is not lettered.
_VISIBLE = 0.8
_TEETH_APART = 4.0
_MOST_TAGS = 9


def construction_lines(board: DrawingBoard, lines: Lines, plainest: int | None = None) -> None:
    """By default, the plainest step in full, and H_a up to the first extreme.

    The sheets of a network are given the index of one step, to letter together.
    """
    steps = board.line.steps
    if lines == "none" or board.construction.swing < board.sheet.level.amount(0.01):
        return
    if lines is None or lines == "all":
        lettered = steps[plainest_index([board]) if plainest is None else plainest]
        others = steps if lines else []
    else:
        lettered, *others = (steps[number - 1] for number in checked_numbers(lines, len(steps)))
    field = board.page.paper.field.grown(-1)
    if lines is None and board.site.as_in_the_article and len(board.line.start.points) == 1:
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


def shown_moves(board: DrawingBoard, step: Step) -> list[Move]:
    """Those of the last pass, less its trials; with K and δδ′ if they were drawn earlier."""
    own = [move for move in final_pass(board.moves, step) if not move.purpose.trial]
    deltas = (board.makers.get(id(move.inputs[1])) for move in own if move.name is letters.c)
    return [
        *(
            each
            for move in deltas
            if move and move not in own
            for each in (board.makers[id(move.inputs[0])], move)
        ),
        *own,
    ]


def moving_axis_of(board: DrawingBoard, step: Step) -> None:
    """αα′ where it stands for this step, unless it is drawn there already, at rest."""
    words = board.say("plate.moving_axis_at", time=board.say.rounded((step.t + step.until) / 2))
    last = board.line.steps[-1]
    if not board.site.as_in_the_article:
        if (x := step.final.axis.through.x) != last.final.axis.through.x:
            rule_upright(board, x, pens.CHAIN, words, at=0.9)
    elif step.setting != last.setting and not stations_of(board):
        rule_axis(board, step.setting, pens.CHAIN, words, at=0.9)


def _comb(board: DrawingBoard) -> None:
    turns = board.construction.turns
    until = turns[0].t if turns else math.inf
    teeth: list[Segment] = []
    last = math.inf
    for step in board.line.steps:
        head = step.final.acceleration.heads[0]
        if step.t < until and abs(head.end.x - last) > _TEETH_APART * board.weight:
            teeth += step.final.acceleration.heads
            last = head.end.x
    board.page.stroke("construction", pens.COMB, *teeth, clip=board.plane)


def _letter(board: DrawingBoard, step: Step, field: Box) -> None:
    page, layer = board.page, "lettered-step"
    moving_axis_of(board, step)
    # With two wells, the primes are theirs, and cannot tell the approximations apart as well.
    has_two_wells = len(step.start.wells) > 1
    points = {
        board.start_name: step.start.point,
        "B′" if step.first or has_two_wells else "B": step.end.point,
    }
    project(board, step, [*points])
    moves, well = shown_moves(board, step), board.sheet.well
    for before, after in list(zip(step.start.wells, step.end.wells, strict=True))[1:]:
        points |= {"A″": before, "B″": after}
        if not any(move.name is letters.R2 for move in moves):
            page.arrow(layer, pens.LETTERED, drop := Segment(step.start.point, before))
            page.label(layer, symbol("R₂"), middle(drop), toward=180)
        if not any(move.name.text == "Q₂″" for move in moves):
            N = next(move.result for move in moves if move.name is letters.N)
            assert isinstance(N, Point)
            page.arrow(layer, pens.LETTERED, flow := Segment(Point(step.final.axis.through.x, N.y), N))
            page.label(layer, symbol("Q₂″"), middle(flow), toward=90)
    if step.first and (B := step.first.end.point).distance(step.end.point) > _APART * board.weight:
        page.dots(layer, pens.LETTERED, [B], radius=0.42, hollow=True)
        page.label(layer, symbol("B₁" if has_two_wells else "B"), B, toward=-45)
    for name, point in points.items():
        page.label(layer, symbol(name), point, pens.LARGE, toward=150, bold=True)
    for move in moves if board.site.as_in_the_article else ():
        if move.name.text.startswith(letters.M_BRANCH.text) and isinstance(move.result, Point):
            page.dots(layer, pens.LETTERED, [move.result], radius=0.42, hollow=True)
            page.label(layer, symbol(move.name.text), move.result, toward=135)
    if spilled := step.final.filling.spilled:
        page.arrow(layer, pens.CARRIED, spilled)
        page.label(layer, symbol(spilled.name.text), middle(spilled), toward=0)
    if any(well.delta in move.inputs for move in moves):
        c = next(move.result for move in moves if move.name is letters.c and isinstance(move.result, Point))
        page.stroke(layer, pens.WORKING, delta := Segment(well.delta.through, c))
        page.label(layer, symbol("K"), delta.start, toward=-135)
        page.label(layer, symbol("δδ′"), middle(delta), toward=90)
    # The point of curve (4) that a step starts from was found by the step before.
    for point, move in zip(
        step.start.wells, (move for move in moves if move.name is letters.u4), strict=False
    ):
        if isinstance(start := move.inputs[1], Point):
            page.stroke(layer, pens.WORKING, Segment(point, start))
    index = next(n for n, each in enumerate(board.line.steps) if each is step)
    letter_moves(page, layer, traces(moves), field, carried.tags(board, index))


def letter_moves(
    page: Page, layer: str, drawn: list[Trace], field: Box, tags: Mapping[int, Words] | None = None
) -> None:
    """Fine lines for all the moves; arrows for the lengths that are read; the article's letters.

    A length that passes between sheets is bolder, and has one of the `tags`, by the identity of its move.
    """
    page.stroke(layer, pens.WORKING, *(stroke for trace in drawn for stroke in trace.strokes), clip=field)
    # Around a junction of many tunnels, leaders would hide all that they point to.
    is_crowded = len(tags or ()) > _MOST_TAGS
    label = partial(page.label, layer, rank=Rank.OPTIONAL if is_crowded else Rank.ESSENTIAL)
    named: set[str] = set()
    for move, strokes, anchor in drawn:
        stroke = (
            strokes[0] if strokes and isinstance(strokes[0], Segment) and move.verb != "intersect" else None
        )
        if not field.holds(anchor) or (stroke and not field.holds(stroke.start)):
            continue
        first = move.inputs[0]
        name, _, shown, _ = astuple(
            first.name if move.name.shown is Shown.LAID_OFF and isinstance(first, Segment) else move.name
        )
        tag = tags.get(id(move)) if tags else None
        if stroke and tag:
            page.arrow(layer, pens.CARRIED, stroke)
            label(tag, middle(stroke), toward=0 if abs(stroke.dy) > abs(stroke.dx) else 90)
        if stroke and not tag and stroke.length > _VISIBLE and shown is Shown.ARROW:
            page.arrow(layer, pens.LETTERED, stroke)
            toward = 0 if abs(stroke.dy) > abs(stroke.dx) else -90
            label(symbol(name), middle(stroke), toward=toward)
        elif shown is Shown.RISE and isinstance(first, Line) and first.through.distance(anchor) > _VISIBLE:
            page.arrow(layer, pens.LETTERED, rise := Segment(first.through, anchor))
            label(symbol("ΔZ"), middle(rise), toward=0)
        elif (
            shown is Shown.LETTER
            and name not in named
            and not (stroke and isinstance(move.result, Line) and stroke.length < 3 * _VISIBLE)
        ):
            named.add(name)
            if isinstance(move.result, Point):
                page.dots(layer, pens.LETTERED, [anchor], radius=0.42, hollow=True)
            label(symbol(name), anchor, toward=-135 if name in ("a", "K", "c") else 90 if stroke else 135)
