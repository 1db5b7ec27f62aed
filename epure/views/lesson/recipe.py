"""The handout's recipe: each step once, or once for each way that the task's rows do it."""

from itertools import groupby

from epure.drawing import pens
from epure.drawing.document import Document, upright
from epure.method.constructions import purposes
from epure.views.lesson.instructions import STEPS, Instructions
from epure.views.lesson.narration import INKS
from epure.views.lesson.task import Row
from epure.views.plate.drawing_board import DrawingBoard
from epure.wording import Words, inked, markup, plain, verbatim


def recipe(board: DrawingBoard, rows: list[Row]) -> Document:
    """In the largest type that keeps it to a page; or else on two."""
    say, throttle = board.say, board.sheet.throttle
    hung = all(throttle and throttle.hangs_from(board.site.sense * row.step.setting) for row in rows)
    told = [Instructions(board, row, hung).steps for row in rows]
    steps = [step for step in STEPS if any(step in each for each in told)]
    for size in (10.5, 10, 9.5, 9, 8.5, 10):
        text = Document(upright(board.page.paper), board.title, size)
        text.heading(say("handout.recipe"), pens.HEADING + 2)
        for words in _conventions(board, rows):
            text.paragraph(words, after=0.2)
        for number, step in enumerate(steps, 1):
            title = markup("{number}. {title}", number=str(number), title=say(f"recipe.step_{step}"))
            text.heading(inked(title, INKS[STEPS[step]]), size * 1.05)
            ways: dict[str, list[int]] = {}
            for n, each in enumerate(told):
                if step in each:
                    ways.setdefault(plain(_joined(each[step])), []).append(n)
            for taking in ways.values():
                words = _joined(told[taking[0]][step])
                if len(taking) < len(rows):
                    key = "recipe.in_row" if len(taking) == 1 else "recipe.in_rows"
                    words = say(key, rows=_ranges(taking, [row.name for row in rows]), text=words)
                text.paragraph(words, after=0.2)
        if len(text.pages) == 1:
            break
    return text


def _conventions(board: DrawingBoard, rows: list[Row]) -> list[Words]:
    say, layout, site = board.say, board.layout, board.site
    is_estimated = any(row.serves(purposes.angle) or row.serves(purposes.eye) for row in rows)
    first = [say("recipe.twice")] if any(row.is_trial for row in rows) else []
    first += [say("recipe.once")] if is_estimated else []
    first += [say("recipe.shortened")] if any(row.step.landed for row in rows) else []
    first += [say("recipe.two_starts" if site.tank.riser else "recipe.start")]
    first += [say("recipe.branch_starts")] if board.line.start.branches else []
    notes = [say("recipe.lengths")]
    if site.tank.riser and board.sheet.placing.reduction > 1:
        notes.append(say("recipe.parts"))
    notes.append(say("recipe.lines"))
    if not site.offtake.turbines.feels_head:
        notes.append(say("recipe.printed_delta"))
    if any(name.startswith("S") for row in rows for name in row.directions):
        notes.append(say("recipe.directions"))
    if any(
        row.serves(purposes.weir) or row.serves(purposes.weir_by_storage) or row.marks("y₁′") for row in rows
    ):
        notes.append(say("recipe.crest_axis"))
    if layout.halves[0].origin != layout.halves[1].origin and not site.trunk:
        notes.append(say("recipe.halves"))
    if any(board.sheet.placing.folds):
        notes.append(say("recipe.strips"))
    return [_joined([say("recipe.order"), *first]), _joined(notes)]


def _joined(sentences: list[Words]) -> Words:
    return tuple(run for n, words in enumerate(sentences) for run in (verbatim(" ") if n else ()) + words)


def _ranges(indices: list[int], names: list[str]) -> str:
    """
    >>> _ranges([0, 1, 2, 4], ["1a", "1b", "2", "3", "4"])
    '1a–2, 4'
    """
    runs = (
        [names[n] for _, n in run] for _, run in groupby(enumerate(indices), lambda each: each[1] - each[0])
    )
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 2 else ", ".join(run) for run in runs)
