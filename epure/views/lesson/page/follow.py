"""“Follow”: every segment in stages, and the chapters where something new happens."""

from collections.abc import Callable, Iterable

from epure.method.constructions import purposes
from epure.method.constructions.state import Step
from epure.views.lesson.narration import INKS, Narrator, Told
from epure.views.lesson.page.backdrop import Backdrop
from epure.views.lesson.page.pictures import Pictures
from epure.views.lesson.page.script import Data, as_html
from epure.views.lesson.stages import Stage, opening, stages_of
from epure.views.parts import views_of
from epure.views.plate.drawing_board import DrawingBoard

# When a stage of more moves than this is followed move by move, each has a picture of its own.
_CROWDED = 14


def segments(board: DrawingBoard, backdrop: Backdrop) -> list[Data]:
    """Number 0 finds the starting point."""
    narrator, pictures, say = Narrator(board), Pictures(board, backdrop), board.say

    def told_move(told: Told, stage: Stage) -> Data:
        move: Data = {"sentence": as_html(told.sentence), "marks": pictures.move(told, stage.key)}
        return move | {"given": pictures.given([told], stage.key)} if len(stage.moves) > _CROWDED else move

    def staged(stage: Stage, outcome: Iterable[Data]) -> Data:
        return {
            "key": stage.key,
            "title": as_html(stage.title),
            "what": as_html(say(f"moves.what_{stage.purpose.key}")),
            "why": as_html(say(f"moves.why_{stage.purpose.key}")),
            "sense": as_html(stage.sense),
            "reading": as_html(stage.reading),
            "ink": INKS[stage.key],
            "isSecond": stage.is_second,
            "layers": backdrop.layers_of(purposes.HEAD if stage.purpose is purposes.start else stage.key),
            "given": pictures.given(stage.moves, stage.key),
            "moves": [told_move(told, stage) for told in stage.moves],
            "outcome": list(outcome),
        }

    def segment(step: Step) -> Data:
        stages = [staged(stage, pictures.outcome(step, stage)) for stage in stages_of(board, narrator, step)]
        return {"dt": say.rounded(step.dt), "start": pictures.start(step), "stages": stages}

    return [{"start": [], "stages": [staged(opening(board, narrator), [])]}, *map(segment, board.line.steps)]


def chapters(board: DrawingBoard, clear: int) -> list[Data]:
    """That of the `clear` segment comes first."""
    steps, say = board.line.steps, board.say
    tests: dict[str, Callable[[Step], bool]] = {
        "first": lambda _: True,
        "new_step": lambda step: step.dt != steps[0].dt and step.dt in board.regular_steps,
        "turn": lambda step: not board.tank.riser and _crosses_the_axis(step),
    }
    found = {"clear": clear}
    for key, begins in [
        *tests.items(),
        *(each for view in views_of(board) for each in view.chapters().items()),
    ]:
        if number := next((n for n, step in enumerate(steps, 1) if begins(step)), 0):
            found[key] = min(number, found.get(key, number))
    return [
        {
            "segment": number,
            "title": as_html(say(f"chapters.{key}_title")),
            "note": as_html(say(f"chapters.{key}")),
        }
        for key, number in sorted(found.items(), key=lambda each: (each[0] != "clear", each[1]))
    ]


def _crosses_the_axis(step: Step) -> bool:
    """With nothing spilling, for a weir makes the level turn elsewhere."""
    before, after = (state.point.x - step.final.axis.through.x for state in (step.start, step.end))
    return before * after < 0 and not step.final.filling.spilled
