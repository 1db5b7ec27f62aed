"""Which way things go in one pass, so that what a lesson says fits what it shows."""

from epure.method.constructions import letters, purposes
from epure.method.constructions.state import Pass
from epure.views.lesson.narration import NIL
from epure.views.plate.drawing_board import DrawingBoard
from epure.wording import Words, symbol

ACROSS, UPRIGHT = ("left", "nil", "right"), ("down", "nil", "up")


def sense_of(board: DrawingBoard, stage: str, made: Pass, read_at: str) -> Words:
    """Nothing, where two intakes each have a head, or where two wells go different ways."""
    acceleration = made.acceleration
    match stage:
        case purposes.AXIS:
            topic, ways = "inflow", {_way(made.inflow.dx, ACROSS)}
        case purposes.HEAD if len(board.site.branches) == 1:
            topic = "throttled" if acceleration.loss else "head"
            ways = {_way(acceleration.heads[0].dy, UPRIGHT)}
        case purposes.FLOW:
            topic, ways = "flow", {_way(acceleration.change.dx, ACROSS)}
        case purposes.VOLUME | purposes.LEVEL:
            topic = "volume" if stage == purposes.VOLUME else "level"
            ways = {_way(arrow.dy, UPRIGHT) for arrow in made.filling.volumes}
        case _:
            return ()
    if len(ways) > 1:
        return ()
    sense = board.say(f"sense.{topic}_{ways.pop()}", name=symbol(read_at))
    is_mean = stage == purposes.AXIS and made.through.name is letters.m
    return board.say("sense.mean_inflow", sense=sense) if is_mean else sense


def _way(length: float, ways: tuple[str, str, str]) -> str:
    return ways[0 if length < -NIL else 2 if length > NIL else 1]
