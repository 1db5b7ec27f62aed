"""The handout's recipe: the moves of a usual segment, and what some of the task's do otherwise."""

from collections import Counter, defaultdict
from itertools import groupby

from epure.drawing import pens
from epure.drawing.document import Document, upright
from epure.drawing.page import Page
from epure.method.constructions import letters, purposes
from epure.views.lesson.narration import INKS, Narrator
from epure.views.lesson.stages import Stage, stages_of
from epure.views.plate.board import Board
from epure.views.plate.particulars import title_of
from epure.wording import Wording, inked, markup, plain


def recipe(board: Board, count: int) -> list[Page]:
    """In the largest type that keeps it to a page."""
    say, narrator = board.say, Narrator(board, general=True)
    ways: dict[str, dict[frozenset[str], list[tuple[int, Stage]]]] = defaultdict(lambda: defaultdict(list))
    for number, step in enumerate(board.line.steps[:count], 1):
        stages = stages_of(board, narrator, step)
        for stage in stages:
            if stage.moves and (stage.is_second == stages[0].is_second or stage.key == purposes.MIDDLE):
                ways[stage.key][_manner(stage)].append((number, stage))
    for size in (10.5, 10, 9.5, 9, 8.5, 8, 7.5, 7, 6.5):
        text = Document(upright(board.page.paper), title_of(board), size, columns=2)
        text.heading(say("handout.recipe"), pens.HEADING + 2)
        text.paragraph(say("handout.recipe_start", name=board.start_name))
        for manners in ways.values():
            for found in manners.values():
                numbers = (
                    _ranges([number for number, _ in found]) if len(manners) > 1 or len(found) < count else ""
                )
                write_stage(text, say, _commonest([stage for _, stage in found]), segments=numbers)
        text.heading(say("handout.again"))
        text.paragraph(
            say(
                "handout.recipe_second" if purposes.MIDDLE in ways else "handout.recipe_first",
                name=board.start_name,
            )
        )
        text.paragraph(say("handout.recipe_strips"))
        if len(text.pages) == 1:
            break
    return text.pages


def write_stage(
    text: Document, say: Wording, stage: Stage, with_reading: bool = False, segments: str = ""
) -> None:
    what = say(f"moves.what_{stage.purpose.key}")
    title = inked(markup("{title}. {what}", title=stage.title, what=what), INKS[stage.key])
    text.heading(
        say(
            "handout.for_segment" if segments.isdigit() else "handout.for_segments",
            title=title,
            numbers=segments,
        )
        if segments
        else title
    )
    if with_reading:
        text.paragraph(say(f"moves.why_{stage.purpose.key}"), after=0.1)
    for number, told in enumerate(stage.moves, 1):
        text.paragraph(told.sentence, mark=f"{number}.", after=0)
    if with_reading:
        text.paragraph(stage.reading, bold=True)


def _manner(stage: Stage) -> frozenset[str]:
    """What tells one way of doing a stage from another."""
    moves = [told.trace.move for told in stage.moves]
    telling = {letters.K, letters.o, letters.S}
    return frozenset([*(m.purpose.key for m in moves), *(m.name.text for m in moves if m.name in telling)])


def _commonest(stages: list[Stage]) -> Stage:
    wordings = [tuple(plain(told.sentence) for told in stage.moves) for stage in stages]
    return stages[wordings.index(Counter(wordings).most_common(1)[0][0])]


def _ranges(numbers: list[int]) -> str:
    """
    >>> _ranges([1, 2, 3, 7])
    '1–3, 7'
    """
    runs = ([n for _, n in run] for _, run in groupby(enumerate(numbers), lambda each: each[1] - each[0]))
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
