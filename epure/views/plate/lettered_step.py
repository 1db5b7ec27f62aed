"""One step in full, lettered as in the article."""

from collections.abc import Mapping
from functools import partial

from msgspec.structs import astuple

from epure.drawing import pens
from epure.drawing.labels import Rank
from epure.drawing.page import Page
from epure.geometry import Box, Line, Move, Point, Segment, Shown
from epure.method.constructions import letters, purposes
from epure.method.constructions.state import Step
from epure.views.parts.turbines import rule_axis, rule_upright, stations_of
from epure.views.plate import carried
from epure.views.plate.drawing_board import DrawingBoard
from epure.views.plate.time_curves import project
from epure.views.strokes import Trace, final_pass, middle, points_of, traces
from epure.wording import Words, symbol

_LAYER = "lettered-step"
# In mm: points that are not told apart; an arrow that is too short to letter; and how far one stands aside.
_APART, _VISIBLE, _ASIDE = 1.5, 0.8, 2.0
_MOST_TAGS = 9


def letter_step(board: DrawingBoard, step: Step, field: Box) -> set[str]:
    """Returns the letters of its points and lines."""
    moves = shown_moves(board, step)
    moving_axis_of(board, step)
    named = _its_ends(board, step) | _its_readings(board, step, moves)
    _from_earlier_steps(board, step, moves)
    index = next(n for n, each in enumerate(board.line.steps) if each is step)
    # At a triple point, ΔQ would lie on its two parts.
    drawn = traces(moves)
    if step.start.branches and board.site.trunk:
        drawn = [each for each in drawn if each.move.result is not step.final.acceleration.change]
    return named | letter_moves(board.page, _LAYER, drawn, field, carried.tags(board, index))


def _its_ends(board: DrawingBoard, step: Step) -> set[str]:
    """With two wells, the primes are theirs, and cannot tell the approximations apart as well."""
    page, has_two_wells = board.page, len(step.start.wells) > 1
    ends = {board.start_name: step.start.point, "B′" if step.first or has_two_wells else "B": step.end.point}
    project(board, step, [*ends])
    ends |= {"A″": step.start.tank_point, "B″": step.end.tank_point} if has_two_wells else {}
    for name, point in ends.items():
        page.label(_LAYER, symbol(name), point, pens.LARGE, toward=150, bold=True)
    if step.first and (B := step.first.end.point).distance(step.end.point) > _APART * board.weight:
        return {*ends, _point(page, "B₁" if has_two_wells else "B", B, toward=-45)}
    return {*ends}


def _its_readings(board: DrawingBoard, step: Step, moves: list[Move]) -> set[str]:
    """Those that no move letters by itself."""
    page, final, A, named = board.page, step.final, step.start.point, set[str]()
    found = points_of(moves)
    change = Segment(A, final.acceleration.foot)
    is_lettered = any(move.name is letters.dQ and move.inputs[0] is A for move in moves)
    # It would lie on Q₂′, or on a line that is all but level.
    if not is_lettered and len(step.start.wells) == 1 and abs(step.end.point.y - A.y) > _APART:
        _arrow(page, "ΔQ", change, toward=90 if step.end.point.y < A.y else -90)
    if final.acceleration.loss and "a" in found and "a₁" in found:
        _arrow(page, "R₂", _aside(Segment(found["a"], found["a₁"])), toward=180)
    if spilled := final.filling.spilled:
        _arrow(page, spilled.name.text, spilled, toward=0)
        named.add(spilled.name.text)
    if any(move.purpose is purposes.split for move in moves):
        named.add(_point(page, "w₁", found["w₁"], toward=150))
        drop = next(move.result for move in moves if move.name is letters.DROP)
        if isinstance(drop, Point) and not any(move.name.text == "Q₂″" for move in moves):
            _arrow(page, "Q₂″", Segment(drop, found["w₁"]), toward=-90)
    for name, point in found.items() if board.site.as_in_the_article else ():
        if name.startswith(letters.M_BRANCH.text):
            named.add(_point(page, name, point, toward=135))
    return named


def _from_earlier_steps(board: DrawingBoard, step: Step, moves: list[Move]) -> None:
    """δδ′ where it never moves, and the point of curve (4) that the step starts from."""
    page, well = board.page, board.sheet.well
    if any(well.delta in move.inputs for move in moves):
        c = next(move.result for move in moves if move.name is letters.c and isinstance(move.result, Point))
        page.stroke(_LAYER, pens.WORKING, delta := Segment(well.delta.through, c))
        page.label(_LAYER, symbol("K"), delta.start, toward=-135)
        page.label(_LAYER, symbol("δδ′"), middle(delta), toward=90)
    laid_off = (move for move in moves if move.name is letters.u4)
    for point, move in zip(step.start.wells, laid_off, strict=False):
        if isinstance(start := move.inputs[1], Point):
            page.stroke(_LAYER, pens.WORKING, Segment(point, start))


def _point(page: Page, name: str, point: Point, toward: float) -> str:
    page.dots(_LAYER, pens.LETTERED, [point], radius=0.42, hollow=True)
    page.label(_LAYER, symbol(name), point, toward=toward)
    return name


def _arrow(page: Page, name: str, length: Segment, toward: float) -> None:
    if length.length > _VISIBLE:
        page.arrow(_LAYER, pens.LETTERED, length)
        page.label(_LAYER, symbol(name), middle(length), toward=toward)


def _aside(length: Segment) -> Segment:
    """Clear of another line on the same vertical."""
    return Segment(length.start.shifted(-_ASIDE, 0), length.end.shifted(-_ASIDE, 0))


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


def letter_moves(
    page: Page, layer: str, drawn: list[Trace], field: Box, tags: Mapping[int, Words] | None = None
) -> set[str]:
    """Fine lines for all the moves; arrows for the lengths that are read; and letters, which it returns.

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
            # The drop between two wells shares its vertical with H_a, or with αα′.
            is_a_drop = name == "R₂" and move.purpose.stage == purposes.VOLUME
            page.arrow(layer, pens.LETTERED, stroke := _aside(stroke) if is_a_drop else stroke)
            # Along the axis of line (2), a leader from its middle would read as its value.
            at = stroke.end if move.name is letters.u2 else middle(stroke)
            label(
                symbol(name), at, toward=180 if is_a_drop else 0 if abs(stroke.dy) > abs(stroke.dx) else -90
            )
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
    return named
