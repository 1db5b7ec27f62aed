"""The lesson on paper: prepared sheet, chosen steps move by move, readings, a sheet to continue, the key."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from epure.drawing import pens
from epure.drawing.fonts import wrap
from epure.drawing.labels import Rank
from epure.drawing.page import Page
from epure.drawing.plate import Plate
from epure.errors import InputError
from epure.geometry import Box, Point
from epure.method import Construction
from epure.method.constructions import letters
from epure.method.constructions.state import Step
from epure.views.lesson.narration import Narrator, Told
from epure.views.lesson.readings import readings_pages
from epure.views.plate import particulars, working
from epure.views.plate.assembly import fill_plate, prepare
from epure.views.plate.board import Board
from epure.views.plate.broken_line import stroke_line
from epure.wording import Wording, Words, markup, plain, symbol

MAX_STEPS = 10

_PITCH = 3.9
_NUMBER_WIDTH = 6.5


class _Row(NamedTuple):
    words: Words
    number: int | None = None
    heading: bool = False


def handout(construction: Construction, say: Wording, steps: Sequence[int] | None) -> Plate:
    prepared, key = Board(construction, say), Board(construction, say)
    count = len(key.line.steps)
    numbers = sorted(set(working.checked_numbers(steps, count))) if steps is not None else [1, 2][:count]
    if len(numbers) > MAX_STEPS:
        raise InputError(f"a handout details at most {MAX_STEPS} steps, not {len(numbers)}")
    fill_plate(prepared, blank=True, subtitle=say("lesson.prepared"))
    fill_plate(key, subtitle=say("lesson.key"))
    moves = [page for number in numbers for page in _step_pages(key, number)]
    pages = [
        prepared.page,
        *moves,
        *readings_pages(key),
        _to_continue(construction, say, numbers[-1]),
        key.page,
    ]
    return Plate(pages, plain(particulars.title_of(key)), construction.case.files)


def _step_pages(model: Board, number: int) -> Iterator[Page]:
    """The list of moves takes the place of Z(t). Each page numbers its own moves on the sheet."""
    say, step, w, field = model.say, model.line.steps[number - 1], model.weight, model.page.paper.field
    panel = Box(model.layout.section.right + 2 * w, field.bottom, field.right, field.top)
    tale = Narrator(model).step(step)
    for first, last, rows in _paginate(tale, panel.width / w - 6, int(panel.height / w / _PITCH) - 4):
        board = Board(model.construction, say)
        prepare(board)
        stroke_line(board, number - 1)
        working.moving_axis_of(board, step)
        _numbered_moves(
            board, step, tale, first, last, Box(field.left, field.bottom, panel.left, field.top).grown(-1)
        )
        heading = say(
            "lesson.step", number=number, start=say.rounded(step.t, 6), end=say.rounded(step.until, 6)
        )
        _list(
            board.page,
            panel,
            [
                *(_Row(line, heading=True) for line in wrap(heading, pens.NORMAL, panel.width / w - 6, True)),
                *rows,
            ],
        )
        subtitle = say("lesson.moves", number=number, first=first + 1, last=last, count=len(tale))
        particulars.fill_title_block(board, None, [], subtitle)
        yield board.page


def _paginate(tale: list[Told], width: float, depth: int) -> Iterator[tuple[int, int, list[_Row]]]:
    """A new page starts when the list is full, and where M is found."""
    first, rows, reason = 0, list[_Row](), None
    for index, told in enumerate(tale):
        text = markup("{action}. {value}", action=told.action, value=told.value)
        own = [
            _Row(line, None if n else index + 1)
            for n, line in enumerate(wrap(text, pens.NORMAL, width - _NUMBER_WIDTH))
        ]
        why = (
            told.reason[0]._replace(text=told.reason[0].text[0].upper() + told.reason[0].text[1:]),
            *told.reason[1:],
        )
        heading = [_Row(line, heading=True) for line in wrap(why, pens.NORMAL, width, bold=True)]
        if rows and (len(rows) + len(heading) + len(own) > depth or told.trace.move.name is letters.M):
            yield first, index, rows
            first, rows, reason = index, [], None
        rows += own if told.reason == reason else heading + own
        reason = told.reason
    yield first, len(tale), rows


def _list(page: Page, panel: Box, rows: list[_Row]) -> None:
    w = page.weight
    page.fill("list", pens.WHITE, panel)
    page.stroke("list", pens.RULE, panel)
    page.reserve(panel)
    for index, row in enumerate(rows):
        at = Point(panel.left + 3 * w, panel.top - (index + 1.5) * _PITCH * w)
        if row.number:
            page.write(
                "list",
                markup(f"{row.number}."),
                at.shifted((_NUMBER_WIDTH - 0.9) * w, 0),
                size=pens.NORMAL,
                align="right",
            )
        if row.words:
            page.write(
                "list",
                row.words,
                at if row.heading else at.shifted(_NUMBER_WIDTH * w, 0),
                size=pens.NORMAL,
                bold=row.heading,
            )


def _numbered_moves(board: Board, step: Step, tale: list[Told], first: int, last: int, room: Box) -> None:
    page = board.page
    page.stroke(
        "earlier-moves", pens.HAIRLINE, *(s for told in tale[:first] for s in told.trace.strokes), clip=room
    )
    page.label("moves", symbol(board.start_name), step.start.point, pens.LARGE, 180, bold=True)
    for number, told in enumerate(tale[first:last], first + 1):
        move, strokes, anchor = told.trace
        page.stroke("moves", pens.LETTERED if told.value else pens.WORKING, *strokes, clip=room)
        if room.holds(anchor):
            if isinstance(move.result, Point):
                page.dots("moves", pens.LETTERED, [anchor], radius=0.42, hollow=True)
            words = markup(
                "{name} [{number}]" if move.name.text else "[{number}]",
                name=symbol(move.name.text),
                number=str(number),
            )
            page.label(
                "moves", words, anchor, pens.SMALL, rank=Rank.ESSENTIAL if move.name.text else Rank.OPTIONAL
            )


def _to_continue(construction: Construction, say: Wording, count: int) -> Page:
    board = Board(construction, say)
    fill_plate(board, blank=True, subtitle=say("lesson.continue"))
    stroke_line(board, count)
    words = say("lesson.continue_from", time=say.rounded(construction.t[count], 6))
    board.page.label("broken-line", words, board.line.states[count].point, bold=True, toward=20)
    return board.page
