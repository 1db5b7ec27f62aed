"""“The tour”: the surge, a point as a state, then each prepared curve at work on one segment."""

from collections.abc import Iterator

from epure.drawing.page import paths_of
from epure.geometry import Box, Point
from epure.method.constructions import purposes
from epure.views.lesson.narration import INKS
from epure.views.lesson.page.backdrop import Backdrop
from epure.views.lesson.page.pictures import lettered, mark, marks_of
from epure.views.lesson.page.script import Data, as_html, extent, path
from epure.views.parts import views_of
from epure.views.parts.view import Card
from epure.views.plate.drawing_board import DrawingBoard
from epure.wording import inked

_WITH_EXAMPLES = ("parabola", "parabolas_v", "curve1", "line2", "line3", "curve4", "folded")
# The names that the tour's words use. Those of other points are left off.
_SPOKEN_OF = ("K", "δδ′", "c", "d", "T")


def cards(board: DrawingBoard, backdrop: Backdrop, number: int, segment: Data) -> Iterator[Data]:
    """The `segment` of that `number` is the example."""

    def card(key: str, ink: str = "", **picture: object) -> Data:
        title, text = inked(board.say(f"tour.{key}_title"), ink), board.say(f"tour.{key}")
        return {
            "title": as_html(title),
            "text": as_html(text),
            "layers": [],
            "marks": [],
            "needs": [],
            "ink": ink,
        } | picture

    yield card("surge", plays=True)
    state = "state_of_two_wells" if board.tank.riser else "state"
    yield card(state, plays=True, layers=["axes"], needs=backdrop.extents("axes"))
    for each in sorted(card for view in views_of(board) for card in view.tour()):
        marks = _at_work(each, segment)
        # A part of a straight line is as good as the whole, and leaves its small lengths larger.
        needs = [] if each.key in ("line2", "line3") else backdrop.extents(*each.layers)
        if each.key == "curve4" and board.sheet.well.fold:
            marks = [_unfolded(board)]
            yield card(each.key, INKS[each.stage], marks=marks, isAlone=True)
        else:
            yield card(each.key, INKS[each.stage], layers=each.layers, marks=marks, needs=needs)
    marks = list(_one_segment(board, number, segment))
    yield card("step", marks=marks)


def _at_work(card: Card, segment: Data) -> list[Data]:
    """The lengths that the card's stage takes and finds."""
    if card.key not in _WITH_EXAMPLES:
        return []
    stage = next(stage for stage in segment["stages"] if stage["key"] == card.stage)
    marks = [*stage["given"], *marks_of(stage)]
    if card.key == "parabola":
        # Curve (1) is yet to come.
        ((x, _),) = segment["start"][0]["points"]
        marks = [each for each in marks if all(point[0] == x for point in each["points"])]
    spoken = {lettered(name, key) for name in _SPOKEN_OF for key in INKS}
    return [
        *segment["start"],
        *(
            each if each["kind"] != "dot" or each["label"] in spoken else each | {"label": ""}
            for each in marks
        ),
    ]


def _unfolded(board: DrawingBoard) -> Data:
    """Curve (4) in one piece, as far as the water goes."""
    (_, low), (_, high) = extent(state.tank_point for state in board.line.states)
    (whole,) = paths_of(board.sheet.well.curve, Box(-1e9, low - 1, 1e9, high + 1))
    return mark("model", path(whole), purposes.LEVEL, board.say("plate.curve4"))


def _one_segment(board: DrawingBoard, number: int, segment: Data) -> Iterator[Data]:
    """A, and whichever of B, M and B′ the method has."""
    step = board.line.steps[number - 1]
    yield mark("dot", step.start.point, purposes.POINT, board.start_name)
    for move in board.moves[step.moves.start : step.moves.stop]:
        if isinstance(move.result, Point) and move.name.text in ("B", "M", "B′"):
            yield mark("dot", move.result, move.purpose.stage, move.name.text)
    for stage in segment["stages"]:
        yield from stage["outcome"] if stage["key"] == purposes.POINT else ()
