"""“Your turn”: the points that a student is to place, and where each classic mistake would put them."""

from collections.abc import Iterator
from typing import NamedTuple

from epure.geometry import Instruments, Line, Point, Record, Segment
from epure.method.constructions import letters, purposes
from epure.method.constructions.state import Pass, State, Step
from epure.views.plate.drawing_board import DrawingBoard

# A mistake that falls this many mm from the answer cannot be told from it.
_ALIKE = 0.6


class Task(NamedTuple):
    """The answer lies on the `guide`, if there is one. `stage` is the one that finds it."""

    key: str
    stage: str
    is_second: bool
    answer: Point
    guide: Line | None
    mistakes: list[tuple[str, Point]]


def tasks_of(board: DrawingBoard, step: Step) -> list[Task]:
    tasks = []
    for task in _tasks(board, step):
        told_apart = [(key, point) for key, point in task.mistakes if point.distance(task.answer) > _ALIKE]
        tasks.append(task._replace(mistakes=told_apart))
    return tasks


def _tasks(board: DrawingBoard, step: Step) -> Iterator[Task]:
    sheet, made, A = board.sheet, step.first or step.final, step.start.point
    moves = board.moves[step.moves.start : step.moves.stop]
    a, d = (
        next(m.result for m in moves if m.name.text.rstrip("′") == name and isinstance(m.result, Point))
        for name in "ad"
    )
    is_second = step.first is None and board.settings.method != "first"
    others = [dt / step.dt for dt in board.regular_steps if dt != step.dt]
    static = sheet.level.to_mm(sheet.tunnels.branches[0].level)
    yield Task(
        "a", purposes.HEAD, is_second, a, Line(a, 0.0, 1.0), [("sign_a", Point(a.x, 2 * static - a.y))]
    )

    b, change = made.acceleration.foot, made.acceleration.change.dx
    mistakes = [
        ("sign_b", A.shifted(-change, 0)),
        *(("dt_2", A.shifted(change * ratio, 0)) for ratio in others),
    ]
    mistakes += [("no_r2", foot) for foot in _unthrottled(board, step, step.start if not is_second else None)]
    yield Task("b", purposes.FLOW, is_second, b, Line(b, 1.0, 0.0), mistakes)

    pivot = sheet.well.fan.origin.y
    c = next(m.result for m in moves if m.name is letters.c and isinstance(m.result, Point))
    mistakes = [
        ("sign_d", Point(d.x, 2 * c.y - d.y)),
        *(("dt_3", Point(d.x, pivot + (d.y - pivot) * ratio)) for ratio in others),
    ]
    yield Task("d", purposes.VOLUME, is_second, d, Line(d, 0.0, 1.0), mistakes)

    B = made.end.tank_point
    mistakes = [
        (key, Point(B.x, _level(board, step, made, ratio)))
        for key, ratio in (("sign_level", -1), *(("dt_3", r) for r in others))
    ]
    yield Task("level", purposes.POINT, is_second, B, Line(B, 0.0, 1.0), mistakes)

    if step.first:
        M = next(m.result for m in moves if m.name is letters.M)
        first = step.first.end.point
        B = step.end.point
        assert isinstance(M, Point)
        yield Task(
            "middle",
            purposes.MIDDLE,
            True,
            M,
            Line(A, first.x - A.x, first.y - A.y) if A.distance(first) else None,
            [],
        )
        mistakes = [
            ("at_a", first),
            ("from_m", B.shifted(M.x - A.x, M.y - A.y)),
            ("sign_b", Point(2 * A.x - B.x, B.y)),
        ]
        mistakes += [
            ("no_r2", Point(foot.x, B.y))
            for foot in _unthrottled(board, step, _halfway(step.start, step.first.end))
        ]
        yield Task("end", purposes.POINT, True, B, None, mistakes)


def _unthrottled(board: DrawingBoard, step: Step, reading: State | None) -> list[Point]:
    """Where ΔQ would end if R₂ were forgotten. With no throttle under the tank, that is where it does."""
    pen = Instruments(Record(rough=True))
    return [board.sheet.tunnels.accelerate(pen, step.start, reading, None, step.dt).foot] if reading else []


def _halfway(start: State, end: State) -> State:
    pen = Instruments(Record(rough=True))
    return State(
        tuple(map(pen.bisect, start.wells, end.wells)), tuple(map(pen.bisect, start.branches, end.branches))
    )


def _level(board: DrawingBoard, step: Step, made: Pass, ratio: float) -> float:
    """The height reached with an arrow cd so many times as long as it should be."""
    arrow = Segment(Point(0.0, 0.0), Point(0.0, made.filling.volumes[-1].dy * ratio))
    return board.sheet.well.raised(Instruments(Record(rough=True)), step.start.stores[-1], arrow).point.y
