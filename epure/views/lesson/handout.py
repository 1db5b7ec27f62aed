"""The lesson on paper: a task, a recipe, the prepared sheet and an empty table; and the answer key."""

from collections.abc import Sequence

import numpy as np
import shapely

from epure.drawing import pens
from epure.drawing.document import Document, upright
from epure.drawing.page import Page
from epure.drawing.title_block import title_block
from epure.geometry import Box, Curve, Line, Point, Range
from epure.method import Construction
from epure.method.constructions import letters, purposes
from epure.method.constructions.turbines import MovingCurve
from epure.motion import Turn
from epure.views.lesson.narration import INKS, Narrator
from epure.views.lesson.readings import table_of_readings
from epure.views.lesson.recipe import recipe
from epure.views.lesson.sketch import PlantSketch
from epure.views.lesson.stages import Stage, stages_of
from epure.views.lesson.task import Row, rows_of, task_length
from epure.views.parts import views_of
from epure.views.plate import construction_lines, lettered_step, title_text
from epure.views.plate.assembly import fill_plate, prepare
from epure.views.plate.broken_line import stroke_line
from epure.views.plate.drawing_board import DrawingBoard
from epure.wording import Wording, inked, markup, verbatim

MAX_STEPS = 10


def student_pages(construction: Construction, say: Wording, steps: Sequence[int] | None) -> list[Page]:
    """`steps` are the numbers of the segments to work through as examples."""
    board = _task_board(construction, say)
    say, rows, turbines = board.say, rows_of(board), board.sheet.turbines
    numbers = (
        sorted(set(construction_lines.checked_numbers(steps, len(board.line.steps))))
        if steps is not None
        else []
    )
    if any(row.serves(purposes.drowned) for row in rows):
        instructions, numbers = document(board, "recipe"), sorted({1, *numbers})
        instructions.paragraph(say("recipe.by_trial"))
    else:
        instructions = recipe(board, rows)
    table = document(board, "table")
    table.paragraph(say("handout.table_note"))
    table_of_readings(table, board, rows, filled=False)
    examples = [page for number in numbers for page in _worked_example(board, number)]
    pages = [*_task(board), *instructions.pages, *examples, board.page]
    fill_plate(board, subtitle=say("handout.prepared"))
    if isinstance(turbines, MovingCurve) and turbines.tracing:
        pages.append(_tracing(board, turbines.tracing, rows))
    return [*pages, *table.pages]


def key_pages(constructions: Sequence[Construction], say: Wording) -> list[Page]:
    """For each plant, the answers and the readings of its task, and its finished plate."""
    pages = []
    for construction in constructions:
        board = _task_board(construction, say)
        key, result, end = document(board, "key"), board.construction, board.task
        levels = (
            board.say("plate.level_is", prime=well.prime, level=board.level_text(each[end]))
            for well, each in zip(board.tank.wells, result.levels, strict=True)
        )
        time, flow = say.rounded(result.t[end], 5), board.flow_text(result.flow[end])
        key.paragraph(board.say("handout.at_the_end", time=time, flow=flow, levels=say.listed(list(levels))))
        if turn := _turn_in(board):
            level, time = board.level_text(turn.level), say.rounded(turn.t, 5)
            key.paragraph(board.say(f"handout.{turn.kind}", level=level, time=time))
        table_of_readings(key, board, rows_of(board), filled=True)
        key.paragraph(say("handout.plate_note", count=end))
        finished = DrawingBoard(construction, say)
        fill_plate(finished, [end], subtitle=say("handout.key"))
        pages += [*key.pages, finished.page]
    return pages


def _task_board(construction: Construction, say: Wording) -> DrawingBoard:
    return DrawingBoard(construction, say, blank=True, task=task_length(construction))


def _turn_in(board: DrawingBoard) -> Turn | None:
    """The first that the task's line passes. The task asks for it, and the key gives it."""
    result = board.construction
    return next((turn for turn in result.turns if turn.t < result.t[board.task]), None)


def _tracing(board: DrawingBoard, curve: Curve, rows: list[Row]) -> Page:
    """Curve (1) at full height and turned by half a turn, to be copied on tracing paper."""
    page, say, field = Page(board.page.paper), board.say, board.page.paper.field.grown(-8)
    pins = [move for row in rows for move in row.moves if move.name is letters.T]
    cuts = [
        (T.x - M.x, T.y - M.y)
        for T, M in ((m.result, m.inputs[1]) for m in pins)
        if isinstance(T, Point) and isinstance(M, Point)
    ]
    xs, ys = (Range.of([0.0, *each]) for each in zip(*cuts, strict=True))
    origin = field.centre.shifted(-xs.middle, -ys.middle)
    for axis in (Line(origin, 1.0, 0.0), Line(origin, 0.0, 1.0)):
        page.line("axes", pens.THIN, axis, field)
    page.stroke("tracing", pens.PREPARED, curve.points + np.array([origin.x, origin.y]), clip=field)
    page.label("tracing", verbatim("0"), origin, toward=45)
    title_block(page, say, board.title, say("handout.tracing"), [])
    return page


def document(board: DrawingBoard, key: str, size: float = 10.5) -> Document:
    text = Document(upright(board.page.paper), board.title, size)
    text.heading(board.say(f"handout.{key}"), pens.HEADING + 2)
    return text


def _task(board: DrawingBoard) -> list[Page]:
    """In the largest type that keeps it to a page."""
    say, result, turn = board.say, board.construction, _turn_in(board)
    asked = say(
        "handout.task_text",
        count=board.task,
        time=say.rounded(result.t[board.task], 5),
        more=say(f"handout.and_{turn.kind}") if turn else (),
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
        text.paragraph(asked)
        text.paragraph(say("handout.tools", paper=board.page.paper.name))
        if len(text.pages) == 1:
            break
    return text.pages


def _worked_example(model: DrawingBoard, number: int) -> list[Page]:
    """The segment in words, then each of its passes on the sheet, in the colours of the words."""
    say, step = model.say, model.line.steps[number - 1]
    heading = say("handout.step", number=number, start=say.rounded(step.t, 6), end=say.rounded(step.until, 6))
    stages = stages_of(model, Narrator(model), step)
    text = Document(upright(model.page.paper), model.title, 9, columns=2)
    text.heading(heading, pens.HEADING)
    for stage in stages:
        _write_stage(text, say, stage)
    pages = text.pages
    for is_second in dict.fromkeys(stage.is_second for stage in stages):
        board = DrawingBoard(model.construction, say, colour=True, grid=False)
        prepare(board)
        stroke_line(board, number - 1)
        lettered_step.moving_axis_of(board, step)
        for point, well in zip(step.start.wells, board.tank.wells, strict=True):
            board.page.label("moves", markup(f"*A*{well.prime}"), point, pens.LARGE, 180, bold=True)
        for stage in (stage for stage in stages if stage.is_second == is_second):
            pen = pens.Pen(0.2, colour=INKS[stage.key])
            for (move, strokes, anchor), _, label, _ in stage.moves:
                board.page.stroke("moves", pen, *strokes, clip=board.page.paper.field)
                if isinstance(move.result, Point):
                    board.page.dots("moves", pen, [anchor], radius=0.45)
                if label and board.page.paper.field.holds(anchor):
                    board.page.label("moves", label, anchor, pens.SMALL)
        which = say("lesson.second_pass" if is_second else "lesson.first_pass")
        title_text.fill_title_block(board, None, [], say.listed([heading, which]))
        pages.append(board.page)
    return pages


def _write_stage(text: Document, say: Wording, stage: Stage) -> None:
    what = say(f"moves.what_{stage.purpose.key}")
    text.heading(inked(markup("{title}. {what}", title=stage.title, what=what), INKS[stage.key]))
    text.paragraph(say(f"moves.why_{stage.purpose.key}"), after=0.1)
    if stage.sense:
        text.paragraph(stage.sense, after=0.1)
    for number, told in enumerate(stage.moves, 1):
        text.paragraph(told.sentence, mark=f"{number}.", after=0)
    text.paragraph(stage.reading, bold=True)
