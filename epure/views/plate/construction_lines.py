"""Construction lines: hairlines for the chosen steps, one of which is lettered, and the key to them."""

import math
from collections.abc import Iterator, Sequence

from epure.drawing import pens
from epure.drawing.fonts import MM_PER_POINT, wrap
from epure.errors import InputError
from epure.geometry import Move, Point, Segment
from epure.method.constructions.part import Inset
from epure.method.constructions.state import Step
from epure.views.parts.turbines import has_rings_alone
from epure.views.plate.drawing_board import DrawingBoard
from epure.views.plate.lettered_step import letter_step, shown_moves
from epure.views.plate.plainest import plainest_index
from epure.views.strokes import traces
from epure.wording import Words, symbol

Lines = str | Sequence[int] | None

# In mm on A3: between the teeth of the comb; and the widths that the key may have.
_TEETH_APART, _KEY_WIDTHS = 4.0, (72.0, 46.0)
# How the letters begin that the article lacks.
_OURS = ("A₁", "B₀", "B₁", "M_q", "N", "S", "T", "a′", "a″", "w", "ΔV_d")


def construction_lines(board: DrawingBoard, lines: Lines, plainest: int | None = None) -> list[Words]:
    """By default, the plainest step in full, and H_a up to the first extreme. Returns the key.

    The sheets of a network are given the index of one step, to letter together.
    """
    steps = board.line.steps
    if lines == "none" or board.construction.swing < board.sheet.level.amount(0.01):
        return []
    if lines is None or lines == "all":
        lettered = steps[plainest_index([board]) if plainest is None else plainest]
        others = steps if lines else []
    else:
        lettered, *others = (steps[number - 1] for number in checked_numbers(lines, len(steps)))
    field = board.page.paper.field.grown(-1)
    if has_comb := lines is None and board.site.as_in_the_article and len(board.line.start.points) == 1:
        _comb(board)
    strokes = [s for step in others for trace in traces(_pencilled(board, step)) for s in trace.strokes]
    board.page.stroke("construction", pens.HAIRLINE, *strokes, clip=field)
    named = letter_step(board, lettered, field)
    return [*_key(board, lettered, named, has_comb)] if board.layout.sheet == "article" else []


def checked_numbers(numbers: str | Sequence[int], count: int) -> list[int]:
    if isinstance(numbers, str) or not numbers:
        raise InputError(f"expected step numbers, not {numbers!r}")
    for number in numbers:
        if not 1 <= number <= count:
            raise InputError(f"there is no step {number}: the line has steps 1 to {count}")
    return list(numbers)


def _pencilled(board: DrawingBoard, step: Step) -> list[Move]:
    """A first pass shows where it is the exception. One for every segment would double all the lines."""
    if not step.first or board.settings.method == "second":
        return shown_moves(board, step)
    return [move for move in board.moves[step.moves.start : step.moves.stop] if not move.purpose.trial]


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


def _key(board: DrawingBoard, step: Step, named: set[str], has_comb: bool) -> Iterator[Words]:
    say, has_two_wells = board.say, len(step.start.wells) > 1
    start, end = symbol(board.start_name), symbol("B′" if "B′" in named else "B")
    yield say("key.step", first=say.rounded(step.t, 6), last=say.rounded(step.until, 6), start=start, end=end)
    first = "B₁" if has_two_wells else "B" if step.first else ""
    for name, entry in (("M", "middle"), (first, "first"), ("B₀", "article_b"), ("A″", "wells")):
        if name in named:
            yield say(f"key.{entry}", name=symbol(name))
    if ours := sorted(name for name in named if name.startswith(_OURS)):
        yield say("key.ours", names=say.listed([*map(symbol, ours)]))
    has = {
        "spilled": step.final.filling.spilled,
        "comb": has_comb,
        "rings": has_rings_alone(board),
        "odd_steps": any(each.dt not in board.regular_steps for each in board.line.steps),
        "fine": board.construction.fine,
    }
    yield from (say(f"key.{entry}") for entry, holds in has.items() if holds)


def write_key(board: DrawingBoard, key: Sequence[Words]) -> None:
    """If the sheet has room left for it."""
    page, w, pitch = board.page, board.weight, 1.3 * pens.SMALL * MM_PER_POINT
    for width in _KEY_WIDTHS if key else ():
        rows = [(n > 0, row) for words in key for n, row in enumerate(wrap(words, pens.SMALL, width - 6))]
        if box := board.free_room(Inset("key", width, pitch * len(rows) + 3)):
            page.fill("key", pens.WHITE, box)
            page.stroke("key", pens.RULE, box)
            page.reserve(box)
            for n, (is_indented, row) in enumerate(rows):
                page.write(
                    "key",
                    row,
                    Point(box.left + (2 + 2 * is_indented) * w, box.top - (1.5 + (n + 0.5) * pitch) * w),
                )
            return
