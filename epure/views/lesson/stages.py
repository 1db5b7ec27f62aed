"""A segment as a student sees it: two passes of a few named stages, each with one reason and its reading."""

from itertools import takewhile
from typing import NamedTuple

from epure.geometry import Move, Point, Purpose, Segment
from epure.method.constructions import purposes
from epure.method.constructions.state import Pass, Step
from epure.views.lesson.narration import Narrator, Told
from epure.views.lesson.sense import sense_of
from epure.views.plate.drawing_board import DrawingBoard
from epure.wording import Words, symbol

_USUAL = {purposes.AXIS: purposes.axis, purposes.FLOW: purposes.flow_change, purposes.VOLUME: purposes.volume}


class Stage(NamedTuple):
    """`key` is the stage's name in `purposes`. `is_second` tells the pass that reads at M.

    Its `sense` says which way things go on this very segment, where one sentence can.
    """

    key: str
    title: Words
    purpose: Purpose
    reading: Words
    moves: list[Told]
    is_second: bool
    sense: Words = ()


def opening(board: DrawingBoard, narrator: Narrator) -> Stage:
    narrator.begin(None)
    told = narrator.tell(board.moves[: board.line.steps[0].moves.start])
    return Stage(
        purposes.POINT, symbol("A"), purposes.start, _state(board, "A", board.line.start.point), told, False
    )


def stages_of(board: DrawingBoard, narrator: Narrator, step: Step) -> list[Stage]:
    moves = board.moves[step.moves.start : step.moves.stop]
    before = list(takewhile(lambda move: move.purpose.stage != purposes.MIDDLE, moves))
    narrator.begin(step.start)
    stages = _pass(board, narrator, before, step, False) if before else []
    return stages + (_pass(board, narrator, moves[len(before) :], step, True) if moves[len(before) :] else [])


def _pass(
    board: DrawingBoard, narrator: Narrator, moves: list[Move], step: Step, is_second: bool
) -> list[Stage]:
    """The moves of a stage are gathered, for with two wells or two intakes they come in two lots."""
    lots: dict[str, list[Told]] = {purposes.MIDDLE if is_second else purposes.AXIS: []}
    for told in narrator.tell(moves):
        lots.setdefault(told.trace.move.purpose.stage, []).append(told)
    made, stages = step.pass_read(is_second), []
    for key, lot in lots.items():
        served = [told.trace.move.purpose for told in lot]
        purpose = (
            next((each for each in purposes.CHIEF if each in served), None) or _USUAL.get(key) or served[0]
        )
        title = symbol(made.end.point.name.text if key == purposes.POINT else key)
        sense = sense_of(board, key, made, "M" if is_second else board.start_name)
        stages.append(Stage(key, title, purpose, _reading(board, key, made, lot), lot, is_second, sense))
    return stages


def _reading(board: DrawingBoard, key: str, made: Pass, lot: list[Told]) -> Words:
    say, sheet, acceleration, filling = board.say, board.sheet, made.acceleration, made.filling

    def flow(name: str, value: float) -> Words:
        return say("moves.flow", name=symbol(name), value=board.flow_text(value))

    def height(name: str, length: float) -> Words:
        return say("moves.height", name=symbol(name), value=board.level_text(sheet.level.amount(length)))

    def volume(arrow: Segment, well: int) -> Words:
        return say(
            "moves.volume",
            name=symbol(arrow.name.text),
            value=board.volume_text(sheet.wells[well].scale.amount(arrow.dy)),
        )

    match key:
        case purposes.AXIS:
            values = [
                flow("Q₃", board.turbine_sign * sheet.stated_flow.read(made.axis.through.x)),
                flow("Q₂", board.inflow_sign * sheet.flow.amount(made.inflow.dx)),
            ]
        case purposes.HEAD:
            values = [
                height("R₂", -board.inflow_sign * loss.dy * sheet.placing.reduction)
                for loss in [acceleration.loss]
                if loss
            ]
            values += [height(head.name.text, head.dy) for head in acceleration.heads]
        case purposes.FLOW:
            values = [flow("ΔQ", sheet.stated_flow.amount(acceleration.change.dx))]
        case purposes.VOLUME:
            values = [volume(arrow, well) for well, arrow in enumerate(filling.volumes)]
            values += [volume(filling.spilled, -1)] if filling.spilled else []
        case purposes.LEVEL:
            starts = [move.inputs[1] for move in (told.trace.move for told in lot) if move.verb == "carry"]
            wells = zip(sheet.site.tank.wells, starts, filling.stores, strict=True)
            values = [
                height(f"ΔZ{well.prime}", end.point.y - start.y)
                for well, start, end in wells
                if isinstance(start, Point)
            ]
        case _:
            points = [told.trace.move.result for told in lot if told.trace.move.name.text in ("M", "B", "B′")]
            values = [_state(board, point.name.text, point) for point in points if isinstance(point, Point)]
    return say.listed(values)


def _state(board: DrawingBoard, name: str, point: Point) -> Words:
    flow = board.flow_text(board.sheet.stated_flow.read(point.x))
    level = board.level_text(board.sheet.level.read(point.y))
    z = symbol(f"Z{board.tank.wells[0].prime}")
    return board.say("moves.point", name=symbol(name), z=z, flow=flow, level=level)
