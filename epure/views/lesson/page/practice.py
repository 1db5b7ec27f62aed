"""“Your turn”: short levels, the points that a student is to place, and where each mistake would put them."""

from collections.abc import Iterator
from typing import NamedTuple

from epure.geometry import Instruments, Point, Record, Segment
from epure.method.constructions import letters, purposes
from epure.method.constructions.state import Pass, Step
from epure.views.lesson.narration import INKS
from epure.views.lesson.page.pictures import lettered, mark, marks_of
from epure.views.lesson.page.script import Data, as_html, extent, place
from epure.views.plate.drawing_board import DrawingBoard
from epure.wording import inked, symbol

# At most so many segments are practised on, and their lengths are at least this share of the clearest one's.
_EXAMPLES, _CLEAR = 6, 0.6
_ACROSS, _UPRIGHT = (1.0, 0.0), (0.0, 1.0)
# A point is right within a millimetre; or, if it is placed by eye, within this share of its segment.
_PENCIL, _BY_EYE = 1.0, 0.1
# A frame that ended at the answer would give it away, so it goes this many mm further.
_AROUND = 8.0
# These points have words of their own.
_ASKED_AS = {"a′": "a_of_intake", "a₁": "a_throttled"}


class Level(NamedTuple):
    """The points that it asks for, on each of so many segments; and whether they are read at M."""

    key: str
    points: tuple[str, ...]
    segments: int
    at_middle: bool = False


_LEVELS = (
    Level("head", ("a",), 3),
    Level("flow", ("b",), 2),
    Level("level", ("d", "level"), 1),
    Level("first", ("a", "b", "d", "level"), 1),
    Level("second", ("middle", "b", "d", "level"), 1, at_middle=True),
    Level("eye", ("eye", "a", "b", "d", "level"), 1, at_middle=True),
)


class Task(NamedTuple):
    """The answer lies on a line of the direction `guide`, if any. `stage` is the one that finds it."""

    stage: str
    answer: Point
    guide: tuple[float, float] | None
    mistakes: list[tuple[str, Point]]


def levels(board: DrawingBoard, segments: list[Data]) -> Iterator[Data]:
    """Each has several rounds, on different segments. One that this line's method cannot give is left out."""
    for order, level in enumerate(_LEVELS):
        numbers = _clearest(board, level)
        examples = [
            [_as_data(board, level, key, number, segments[number]) for key in level.points]
            for number in numbers
        ]
        # So that no level opens on the segment whose answer the one before has shown.
        examples = examples[order % 2 :] + examples[: order % 2]
        rounds = [
            [task for example in examples[n : n + level.segments] for task in example]
            for n in range(0, len(examples), level.segments)
        ]
        if rounds:
            yield {"title": as_html(board.say(f"exercise.{level.key}_title")), "rounds": rounds}


def _clearest(board: DrawingBoard, level: Level) -> list[int]:
    """The numbers of segments that take only the usual moves, and whose shortest length is long."""
    steps = board.line.steps

    def suits(n: int, step: Step) -> bool:
        if level.key == "eye":
            return n > 2 and board.settings.method != "first"
        return bool(step.first) or level.key != "second"

    def clarity(n: int) -> tuple[bool, float]:
        step = steps[n - 1]
        made = step.pass_read(level.at_middle)
        is_usual = step.dt in board.regular_steps and not made.filling.spilled
        is_usual &= not step.serves(board.moves, purposes.drowned)
        if level.key == "eye":
            is_usual &= all(each.dt == step.dt for each in steps[n - 3 : n]) and _turns_little(
                steps[n - 2], step
            )
        rise = abs(made.end.tank_point.y - step.start.tank_point.y)
        lengths = (
            made.acceleration.heads[0].length / 3,
            made.acceleration.change.length / 2,
            made.filling.volumes[-1].length,
        )
        # A second approximation is worth making where it moves B.
        gain = (
            4 * step.first.end.point.distance(step.end.point)
            if step.first and level.key == "second"
            else rise
        )
        return is_usual, min(*lengths, rise, gain)

    ranked = sorted(((clarity(n), n) for n, step in enumerate(steps, 1) if suits(n, step)), reverse=True)
    chosen: list[int] = []
    for (is_usual, length), n in ranked:
        (best_is_usual, longest), _ = ranked[0]
        is_clear = is_usual == best_is_usual and length >= _CLEAR * longest
        if is_clear and all(abs(n - other) > 1 for other in chosen):
            chosen.append(n)
    return chosen[:_EXAMPLES]


def _turns_little(last: Step, step: Step) -> bool:
    """Whether an eye could foresee this segment from the last, as it cannot across a change of section."""
    before, now = (Segment(each.start.point, each.end.point) for each in (last, step))
    return Point(before.dx, before.dy).distance(Point(now.dx, now.dy)) < now.length / 2


def _as_data(board: DrawingBoard, level: Level, key: str, number: int, segment: Data) -> Data:
    step, say = board.line.steps[number - 1], board.say
    is_second = level.at_middle or (not step.first and board.settings.method != "first")
    task = _tasks(board, step, is_second)["middle" if key == "eye" else key]
    read_at = _made(board, step, letters.M.text, True) if is_second else step.start.point
    asked = (
        "b_of_intakes" if key == "b" and step.start.branches else _ASKED_AS.get(task.answer.name.text, key)
    )
    prime = board.tank.well.prime
    data = {
        "segment": number,
        "ask": as_html(
            say(
                f"exercise.ask_{asked}",
                volume=symbol(f"ΔV{prime}"),
                curve=symbol(f"(4{prime})"),
                name=inked(symbol(task.answer.name.text), INKS[task.stage]),
                at=symbol(letters.M.text if is_second else board.start_name),
            )
        ),
        "answer": place(task.answer),
        "guide": task.guide,
        "tolerance": _PENCIL,
        "length": round(task.answer.distance(step.start.point), 2) if key == "b" else None,
        "mistakes": [
            {"text": as_html(say(f"exercise.{each}")), "at": place(at)} for each, at in task.mistakes
        ],
        **_setting(task, [stage for stage in segment["stages"] if stage["isSecond"] == is_second]),
    }
    if key == "eye":
        return data | _by_eye(board, number, task.answer)
    if is_second and key != "middle":
        data["given"].append(mark("dot", read_at, purposes.MIDDLE, letters.M.text))
    return data


def _setting(task: Task, stages: list[Data]) -> Data:
    """What is on the sheet before the answer, and after it. `stages` are those of its pass."""
    last = next(n for n, stage in enumerate(stages) if stage["key"] == task.stage)
    # A level is found on curve (4), in the stage before the one that marks B.
    first = last - (task.stage == purposes.POINT)
    own, answer = stages[first : last + 1], task.answer
    earlier = [stage for stage in stages[:first] if stage["key"] != purposes.MIDDLE]
    if task.stage == purposes.VOLUME:
        done, rest = _parted_at_c(own[0])
        earlier, own = [*earlier, done], [rest]
    wrong_way = [point for mistake, point in task.mistakes if mistake in ("sign_b", "sign_d", "sign_level")]
    around = extent([answer.shifted(-_AROUND, -_AROUND), answer.shifted(_AROUND, _AROUND), *wrong_way])
    # A volume is read from δδ′, and a student must see where that is.
    standing = [each for each in own[0]["outcome"] if task.stage == purposes.VOLUME]
    return {
        "earlier": [each for stage in earlier for each in marks_of(stage)],
        "given": [each for each in own[0]["given"] if each["label"]] + standing,
        "solution": [each for stage in own for each in marks_of(stage)],
        "needs": [around],
        "layers": [layer for stage in own for layer in stage["layers"]],
        "hints": [move["sentence"] for stage in own for move in stage["moves"]],
    }


def _parted_at_c(stage: Data) -> tuple[Data, Data]:
    """The moves before the arrow cd, such as sharing the flow between two wells, are done for the student."""
    moves, c = stage["moves"], lettered(letters.c.text, purposes.VOLUME)
    cut = next(n for n, move in enumerate(moves) if any(each["label"] == c for each in move["marks"]))
    given = moves[cut].get("given", stage["given"])
    return {"moves": moves[:cut], "outcome": []}, stage | {"moves": moves[cut:], "given": given}


def _by_eye(board: DrawingBoard, number: int, M: Point) -> Data:
    """There is nothing to go by but the line so far."""
    before, last, step = board.line.steps[number - 3 : number]
    A, reach = step.start.point, step.start.point.distance(step.end.point)
    return {
        "guide": None,
        "tolerance": max(_PENCIL, _BY_EYE * reach),
        "given": [
            mark("arrow", Segment(each.start.point, each.end.point), purposes.POINT)
            for each in (before, last)
        ],
        "solution": [
            mark("arrow", Segment(A, step.end.point), purposes.POINT),
            mark("dot", M, purposes.MIDDLE, letters.M.text),
        ],
        "needs": [extent([before.start.point, A.shifted(-reach, -reach), A.shifted(reach, reach)])],
        "hints": [as_html(board.say("exercise.hint_eye"))],
    }


def _made(board: DrawingBoard, step: Step, name: str, is_second: bool) -> Point:
    """The point of that name in one pass, whatever its prime."""
    moves = board.moves[step.moves.start : step.moves.stop]
    middle = next((n for n, move in enumerate(moves) if move.purpose.stage == purposes.MIDDLE), len(moves))
    results = (move.result for move in (moves[middle:] if is_second else moves[:middle]))
    return next(each for each in results if each.name.text.rstrip("′") == name and isinstance(each, Point))


def _tasks(board: DrawingBoard, step: Step, is_second: bool) -> dict[str, Task]:
    sheet, A = board.sheet, step.start.point
    made = step.pass_read(is_second)
    a, c, d = (_made(board, step, name, is_second) for name in "acd")
    b, change, B = made.acceleration.foot, made.acceleration.change.dx, made.end.tank_point
    static, pivot = sheet.level.to_mm(sheet.tunnels.branches[0].level), sheet.well.fan.origin.y
    others = [dt / step.dt for dt in board.regular_steps if dt != step.dt]

    flows = [("sign_b", A.shifted(-change, 0)), *(("dt_2", A.shifted(change * ratio, 0)) for ratio in others)]
    volumes = [("sign_d", Point(d.x, 2 * c.y - d.y))]
    volumes += [("dt_3", Point(d.x, pivot + (d.y - pivot) * ratio)) for ratio in others]
    heights = [("sign_level", Point(B.x, _level_if_reversed(board, step, made)))]
    tasks = {
        "a": Task(purposes.HEAD, a, _UPRIGHT, [("sign_a", Point(a.x, 2 * static - a.y))]),
        "b": Task(purposes.FLOW, b, _ACROSS, flows),
        "d": Task(purposes.VOLUME, d, _UPRIGHT, volumes),
        "level": Task(purposes.POINT, B, _UPRIGHT, heights),
    }
    if (foot := made.acceleration.heads[0].start).name is letters.a1:
        tasks["a"] = Task(
            purposes.HEAD, foot, _UPRIGHT, [("no_r2", a), ("sign_r2", Point(a.x, 2 * a.y - foot.y))]
        )
    elif sheet.orifice and not (made.acceleration.loss or step.start.branches):
        # Behind a strong throttle, R₂ comes in only after a first ΔQ has been laid off.
        flows.append(("no_r2", _made(board, step, letters.b.text, is_second)))
    if is_second:
        M = _made(board, step, letters.M.text, True)
        tasks["middle"] = Task(purposes.MIDDLE, M, (M.x - A.x, M.y - A.y) if A.distance(M) else None, [])
        flows.append(("from_m", b.shifted(M.x - A.x, 0)))
        flows += [("at_a", step.first.acceleration.foot)] if step.first else []
    return tasks


def _level_if_reversed(board: DrawingBoard, step: Step, made: Pass) -> float:
    cd = made.filling.volumes[-1]
    pen = Instruments(Record(rough=True))
    return board.sheet.well.raised(pen, step.start.stores[-1], Segment(cd.end, cd.start)).point.y
