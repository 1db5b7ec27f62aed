"""What a stage puts on the screen.

A picture is a list of marks. A mark is a `dot`, an `arrow`, a ruled `line`, the `axis` αα′, a stretch of a
prepared `curve`, or a `model` that must be seen whole. It has `points`, an `ink`, and maybe a `label`.
"""

import math
from collections.abc import Iterator
from functools import lru_cache

from epure.drawing.page import paths_of
from epure.geometry import Curve, Line, Move, Point, Segment, Shown
from epure.method.constructions import letters, purposes
from epure.method.constructions.state import Step
from epure.method.constructions.turbines import MovingCurve
from epure.views.lesson.narration import INKS, Told
from epure.views.lesson.page.backdrop import Backdrop
from epure.views.lesson.page.script import Data, Place, as_html, path, place
from epure.views.lesson.stages import Stage
from epure.views.parts.view import marking_of
from epure.views.plate.drawing_board import DrawingBoard
from epure.wording import Words, inked, markup, symbol

# A prepared line is shown this many mm past the point that is found on it.
_BEYOND = 12.0


@lru_cache(maxsize=1024)
def lettered(name: str | Words, stage: str) -> str:
    """In the stage's ink."""
    return as_html(inked(symbol(name) if isinstance(name, str) else name, INKS[stage]))


def mark(kind: str, shape: Point | Segment | list[Place], stage: str, label: str | Words = "") -> Data:
    points = [place(shape)] if isinstance(shape, Point) else shape if isinstance(shape, list) else path(shape)
    return {"kind": kind, "points": points, "ink": INKS[stage], "label": lettered(label, stage)}


def marks_of(stage: Data) -> list[Data]:
    """Those that a stage adds to the sheet."""
    return [*(each for move in stage["moves"] for each in move["marks"]), *stage["outcome"]]


class Pictures:
    def __init__(self, board: DrawingBoard, backdrop: Backdrop) -> None:
        self._board = board
        self._ray_names = {
            id(ray.line): markup(
                "{name} {marking}", name=symbol(ray.line.name.text), marking=marking_of(board, ray)
            )
            for ray in board.sheet.rays
        }
        self._drawn_as = {label["text"]: label["points"] for label in backdrop.labels}

    def start(self, step: Step) -> list[Data]:
        """What stands on the sheet throughout a segment: the points that it starts from, and αα′."""
        board, turbines = self._board, self._board.sheet.turbines
        if isinstance(turbines, MovingCurve):
            axes = [*map(path, paths_of(turbines.curve(step.setting), board.plane))]
        else:
            x = step.final.axis.through.x
            axes = [path(Segment(Point(x, board.layout.foot), Point(x, board.plane.top)))]
        wells = zip(board.tank.wells, step.start.wells, strict=True)
        return [
            *(mark("dot", point, purposes.POINT, f"A{well.prime}") for well, point in wells),
            *(mark("axis", axis, purposes.AXIS, letters.AXIS.text) for axis in axes),
        ]

    def move(self, told: Told, stage: str) -> list[Data]:
        move, strokes, _ = told.trace
        length = move.inputs[0] if move.verb == "carry" else move.result
        marks = [*self._prepared_lines(told, stage), *self._lettered_lines(move, stage)]
        if move.verb == "intersect" and isinstance(move.result, Point):
            # Each line is shown from the point that the sentence calls it by.
            strokes = [Segment(point, move.result) for point, _ in told.uses if isinstance(point, Point)]
        for stroke in strokes:
            if isinstance(stroke, Curve):
                marks += [mark("curve", path(each), stage) for each in paths_of(stroke, self._board.plane)]
            elif isinstance(length, Segment):
                marks.append(mark("arrow", stroke, stage_of(length, stage), name_as_laid(length, move)))
            else:
                marks.append(mark("line", stroke, stage, told.label if isinstance(move.result, Line) else ()))
        return (
            [*marks, mark("dot", move.result, stage, told.label)] if isinstance(move.result, Point) else marks
        )

    def given(self, moves: list[Told], stage: str) -> list[Data]:
        """The points and lengths that these moves take from earlier ones."""
        own = {id(told.trace.move.result) for told in moves}
        taken = {id(thing): (thing, name) for told in moves for thing, name in told.uses}
        return [
            mark("dot" if isinstance(thing, Point) else "arrow", thing, stage)
            | {"label": as_html(name), "ink": name[0].ink if name else INKS[stage]}
            for key, (thing, name) in taken.items()
            if key not in own
        ]

    def outcome(self, step: Step, stage: Stage) -> Iterator[Data]:
        """What a stage's words speak of, though no move of its own draws it."""
        made = step.pass_read(stage.is_second)
        key, results = stage.key, [told.trace.move.result for told in stage.moves]
        if key == purposes.AXIS:
            yield mark("arrow", made.inflow, key, letters.Q2.text)
        for c in (each for each in results if isinstance(each, Point) and each.name is letters.c):
            K = Point(made.axis.through.x, c.y)
            yield mark("dot", K, key, letters.K.text)
            reach = _BEYOND if c.x > K.x else -_BEYOND
            yield mark("curve", Segment(K.shifted(-reach, 0), c.shifted(reach, 0)), key, letters.DELTA.text)
        if key == purposes.LEVEL:
            wells = zip(self._board.tank.wells, step.start.stores, made.filling.stores, strict=True)
            for well, before, after in wells:
                rise = Segment(Point(after.point.x, before.point.y), after.point)
                yield mark("arrow", rise, key, f"ΔZ{well.prime}")
        if key == purposes.POINT:
            yield mark("arrow", Segment(step.start.point, made.end.point), key)

    def _lettered_lines(self, move: Move, stage: str) -> Iterator[Data]:
        """A stretch of each line that a move calls by its letters, about the point that it finds there."""
        for line in move.inputs:
            if not (isinstance(line, Line) and isinstance(found := move.result, Point)):
                continue
            if line.name.text and line.name.called in ("", "the_name") and line.name is not letters.AXIS:
                dx, dy = (_BEYOND * each / math.hypot(line.dx, line.dy) for each in (line.dx, line.dy))
                yield mark(
                    "curve", Segment(found.shifted(-dx, -dy), found.shifted(dx, dy)), stage, line.name.text
                )

    def _prepared_lines(self, told: Told, stage: str) -> Iterator[Data]:
        """The very line of a fan that a move uses, among those for other values of Δt."""
        move = told.trace.move
        for line in move.inputs:
            if not (isinstance(line, Line) and (name := self._ray_names.get(id(line)))):
                continue
            if isinstance(found := move.result, Point) and (length := found.distance(line.through)):
                reach = Segment(line.through, found)
                far = found.shifted(reach.dx * _BEYOND / length, reach.dy * _BEYOND / length)
                yield mark("curve", Segment(line.through, far), stage, name)
            elif move.verb == "parallel" and (model := self._drawn_as.get(as_html(name))):
                yield mark("model", model, stage, name)


def stage_of(length: Segment, stage: str) -> str:
    """A length keeps its colour when a later stage carries it."""
    if length.name.shown is not Shown.ARROW:
        return stage
    return next((each for each in INKS if length.name.text.startswith(each)), stage)


def name_as_laid(length: Segment, move: Move) -> str:
    """An arrow that a move lays off backward is minus that length."""
    is_backward = move.verb == "carry" and move.inputs[-1] == 180
    return f"−{length.name.text}" if is_backward and length.name.text else length.name.text
