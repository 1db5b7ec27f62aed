"""The lesson on paper: a task, a recipe, the prepared sheet and an empty table; and the answer key."""

from collections.abc import Sequence

import shapely

from epure.drawing import pens
from epure.drawing.document import Document, upright
from epure.drawing.page import Page
from epure.errors import InputError
from epure.geometry import Box, Point
from epure.method import Construction
from epure.views.lesson.narration import INKS, Narrator
from epure.views.lesson.readings import table_of_readings
from epure.views.lesson.recipe import recipe, write_stage
from epure.views.lesson.sketch import PlantSketch
from epure.views.lesson.stages import stages_of
from epure.views.parts import views_of
from epure.views.plate import particulars, working
from epure.views.plate.assembly import fill_plate, prepare
from epure.views.plate.board import Board
from epure.views.plate.broken_line import stroke_line
from epure.wording import Wording, inked, markup

MAX_STEPS = 10
# A task takes about so many segments, and between these many.
_TASK, _SHORTEST_TASK, _LONGEST_TASK = 20, 8, 34


def task_length(construction: Construction) -> int:
    """To the turn that comes nearest twenty segments, if one comes near."""
    times = construction.t.tolist()
    # A turn shows only once the line has passed it.
    ends = [times.index(turn.t) + 1 for turn in construction.turns]
    suitable = (end for end in ends if _SHORTEST_TASK <= end <= _LONGEST_TASK)
    return min(suitable, key=lambda end: abs(end - _TASK), default=min(_TASK, len(times) - 1))


def student_pages(construction: Construction, say: Wording, steps: Sequence[int] | None) -> list[Page]:
    """`steps` are the numbers of the segments to work through as examples."""
    board = Board(construction, say, blank=True)
    say = board.say
    numbers = sorted(set(working.checked_numbers(steps, len(board.line.steps)))) if steps is not None else []
    if len(numbers) > MAX_STEPS:
        raise InputError(f"a handout details at most {MAX_STEPS} steps, not {len(numbers)}")
    count = task_length(board.construction)
    table = document(board, "table")
    table.paragraph(
        say("handout.table_note" if board.settings.method != "first" else "handout.table_note_first")
    )
    table_of_readings(table, board, count, filled=False)
    examples = [page for number in numbers for page in _worked_example(board, number)]
    pages = [*_task(board, count), *recipe(board, count), *examples]
    fill_plate(board, subtitle=say("handout.prepared"))
    return [*pages, board.page, *table.pages]


def key_pages(constructions: Sequence[Construction], say: Wording) -> list[Page]:
    """For each plant, the readings of its task and its finished plate."""
    pages = []
    for board in (Board(construction, say) for construction in constructions):
        key, result, count = document(board, "key"), board.construction, task_length(board.construction)
        for turn in (turn for turn in result.turns if turn.t <= result.t[count]):
            key.paragraph(
                board.say(
                    f"handout.{turn.kind}", level=board.level_text(turn.level), time=say.rounded(turn.t)
                )
            )
        table_of_readings(key, board, count, filled=True)
        fill_plate(board, subtitle=say("handout.key"))
        pages += [*key.pages, board.page]
    return pages


def document(board: Board, key: str, size: float = 10.5) -> Document:
    text = Document(upright(board.page.paper), particulars.title_of(board), size)
    text.heading(board.say(f"handout.{key}"), pens.HEADING + 2)
    return text


def _task(board: Board, count: int) -> list[Page]:
    """In the largest type that keeps it to a page."""
    say, result = board.say, board.construction
    turns = [turn for turn in result.turns if turn.t < result.t[count]]
    goal = (
        say(f"handout.to_{turns[-1].kind}")
        if turns and turns[-1].t == result.t[count - 1] and len(turns) < 3
        else ()
    )
    for size in (10.5, 10, 9.5, 9, 8.5, 8):
        text = document(board, "title", size)
        room = text.room(74)
        sketch = PlantSketch(
            board, text.page, Box(room.centre.x - 68, room.bottom, room.centre.x + 68, room.top)
        )
        below = shapely.box(room.left, room.bottom, room.right, sketch.level.to_mm(float(result.level[0])))
        text.page.fill("water", pens.WATER_TINT, sketch.section.tank.intersection(below))
        for key in ("surge_on_paper", "state"):
            text.paragraph(say(f"tour.{key}"))
        for card in sorted(card for view in views_of(board) for card in view.tour()):
            title = inked(say(f"tour.{card.key}_title"), INKS[card.stage])
            text.paragraph(markup("{title}. {text}", title=title, text=say(f"tour.{card.key}")), after=0.25)
        text.heading(say("handout.task"))
        text.paragraph(say("handout.task_text", count=count, time=say.rounded(result.t[count]), goal=goal))
        text.paragraph(say("handout.tools", paper=board.page.paper.name))
        if len(text.pages) == 1:
            break
    return text.pages


def _worked_example(model: Board, number: int) -> list[Page]:
    """The segment in words, then each of its passes on the sheet, in the colours of the words."""
    say, step = model.say, model.line.steps[number - 1]
    heading = say("handout.step", number=number, start=say.rounded(step.t, 6), end=say.rounded(step.until, 6))
    stages = stages_of(model, Narrator(model), step)
    text = Document(upright(model.page.paper), particulars.title_of(model), 9, columns=2)
    text.heading(heading, pens.HEADING)
    for stage in stages:
        write_stage(text, say, stage, with_reading=True)
    pages = text.pages
    for is_second in dict.fromkeys(stage.is_second for stage in stages):
        board = Board(model.construction, say, colour=True, grid=False)
        prepare(board)
        stroke_line(board, number - 1)
        working.moving_axis_of(board, step)
        for point, well in zip(step.start.wells, board.case.plant.wells, strict=True):
            board.page.label("moves", markup(f"*A*{well.prime}"), point, pens.LARGE, 180, bold=True)
        for stage in (stage for stage in stages if stage.is_second == is_second):
            pen = pens.Pen(0.2, colour=INKS[stage.key])
            for (move, strokes, anchor), _, label in stage.moves:
                board.page.stroke("moves", pen, *strokes, clip=board.page.paper.field)
                board.page.dots("moves", pen, [anchor] * isinstance(move.result, Point), radius=0.45)
                if label and board.page.paper.field.holds(anchor):
                    board.page.label("moves", label, anchor, pens.SMALL)
        which = say("lesson.second_pass" if is_second else "lesson.first_pass")
        particulars.fill_title_block(board, None, [], say.listed([heading, which]))
        pages.append(board.page)
    return pages
