"""The lesson as one web page. All that it shows is worked out here; its script only turns the pages."""

import html
import json
from collections.abc import Callable, Iterator
from importlib.resources import files
from string import Template
from typing import Any

import shapely

from epure.drawing.page import Page, paths_of
from epure.drawing.plate import Plate
from epure.drawing.svg import inline_svg, outline
from epure.errors import InputError
from epure.geometry import Curve, Paper, Point, Segment
from epure.method import Construction
from epure.method.constructions.state import Step
from epure.method.constructions.turbines import MovingCurve
from epure.motion import STILL
from epure.views.lesson.exercise import Task, tasks_of
from epure.views.lesson.narration import INKS, Narrator, Told
from epure.views.lesson.sketch import PlantSketch
from epure.views.lesson.stages import Stage, opening, stages_of
from epure.views.parts import views_of
from epure.views.plate.assembly import fill_plate
from epure.views.plate.construction_lines import plainest_index
from epure.views.plate.drawing_board import DrawingBoard
from epure.wording import Wording, Words, entries, inked, plain, symbol

MAX_MOVES = 600_000

_SKETCH = Paper("sketch", 150, 100)
_LONGEST_ARROW = 11.0


def web_page(construction: Construction, say: Wording) -> tuple[str, Plate]:
    board = DrawingBoard(construction, say)
    say = board.say
    if len(board.moves) > MAX_MOVES:
        raise InputError(
            f"this line takes {len(board.moves)} moves, more than a lesson's limit of {MAX_MOVES};"
            " take a longer Δt or a shorter run.duration"
        )
    fill_plate(board, lines="none")
    title = plain(board.title)
    plate = Plate([board.page], title)
    labels = {
        key: _markup(say(f"lesson.{key}"))
        for key, texts in entries("lesson").items()
        if "{" not in texts["en"] and "--" not in key
    }
    sketch, water = _sketch(board)
    # With no "<" left in it, no text can close the script element.
    data = json.dumps(_Replay(board).data() | water, ensure_ascii=False, separators=(",", ":"))
    page = Template(_asset("page.html")).substitute(
        labels,
        lang=say.lang,
        title=html.escape(title),
        style=_asset("page.css"),
        script='"use strict";\n'
        + "\n".join(_asset(f"{name}.js") for name in ("sheet", "tour", "follow", "practice", "page")),
        svg=plate.render("svg").decode(),
        sketch=sketch,
        data=data.replace("<", "\\u003c"),
    )
    return page, plate


class _Replay:
    """Words are indices into `texts`, and places are in the SVG's millimetres."""

    def __init__(self, board: DrawingBoard) -> None:
        self._board, self._say, self._narrator = board, board.say, Narrator(board)
        self._texts: dict[Words, int] = {(): 0}
        self._clear = plainest_index([board]) + 1

    def data(self) -> dict[str, Any]:
        board, result = self._board, self._board.construction
        segments: list[dict[str, Any]] = [
            {"stages": [self._stage(opening(board, self._narrator))], "tasks": []}
        ]
        segments += map(self._segment, board.line.steps)
        figures = zip(result.t, result.flow, *result.levels[::-1], strict=True)
        return {
            "tour": list(self._tour()),
            "chapters": self._chapters(),
            "clear": self._clear,
            "segments": segments,
            "lines": [
                list(map(self._place, line))
                for line in zip(*(s.wells for s in board.line.states), strict=True)
            ],
            "timeX": board.layout.time.to_mm(result.t).round(2).tolist(),
            "origin": self._place(board.sheet.origin),
            "plane": [
                *self._place(Point(board.plane.left, board.plane.top)),
                *self._place(Point(board.plane.right, board.layout.foot)),
            ],
            "figures": [
                [self._say.rounded(t, 7), board.flow_text(q), *map(board.level_text, z)]
                for t, q, *z in figures
            ],
            "decimal": self._say.number(0.5)[1],
            "texts": [_markup(words) for words in self._texts],
        }

    def _tour(self) -> Iterator[dict[str, Any]]:
        cards = sorted(card for view in views_of(self._board) for card in view.tour())
        yield self._card("surge") | {"plays": True}
        yield self._card("state") | {"plays": True, "layers": ["axes"]}
        for card in cards:
            yield self._card(card.key, INKS[card.stage]) | {"layers": card.layers, "ink": INKS[card.stage]}
        yield self._card("step")

    def _card(self, key: str, ink: str = "") -> dict[str, Any]:
        return {
            "title": self._text(inked(self._say(f"tour.{key}_title"), ink)),
            "text": self._text(self._say(f"tour.{key}")),
        }

    def _chapters(self) -> list[list[int]]:
        """Each is a segment, a title and a note."""
        steps, turns = self._board.line.steps, self._board.construction.turns
        tests: dict[str, Callable[[Step], bool]] = {
            "first": lambda _: True,
            "new_step": lambda step: step.dt != steps[0].dt and step.dt in self._board.regular_steps,
            "turn": lambda step: bool(turns) and step.until >= turns[0].t,
        }
        found = {"clear": self._clear}
        for key, begins in [
            *tests.items(),
            *(each for view in views_of(self._board) for each in view.chapters().items()),
        ]:
            if number := next((n for n, step in enumerate(steps, 1) if begins(step)), 0):
                found[key] = min(number, found.get(key, number))
        return [
            [number, self._text(self._say(f"chapters.{key}_title")), self._text(self._say(f"chapters.{key}"))]
            for key, number in sorted(found.items(), key=lambda each: (each[0] != "clear", each[1]))
        ]

    def _segment(self, step: Step) -> dict[str, Any]:
        stages = stages_of(self._board, self._narrator, step)
        primes = [well.prime for well in self._board.tank.wells]
        marks = [(f"A{prime}", point) for prime, point in zip(primes, step.start.wells, strict=True)]
        marks += [(f"e{prime}", store.point) for prime, store in zip(primes, step.start.stores, strict=True)]
        marks += [(f"A_q{prime}", point) for prime, point in zip("′″", step.start.branches, strict=False)]
        return {
            "dt": self._say.rounded(step.dt),
            "axis": self._axis(step),
            "marks": [
                [self._text(inked(symbol(name), INKS["ΔZ" if name[0] == "e" else "B"])), *self._place(at)]
                for name, at in marks
            ],
            "stages": list(map(self._stage, stages)),
            "tasks": [self._task(task, stages) for task in tasks_of(self._board, step)],
        }

    def _axis(self, step: Step) -> list[float]:
        turbines, plane = self._board.sheet.turbines, self._board.plane
        if isinstance(turbines, MovingCurve):
            # At rest it is on the plate already.
            is_at_rest = step.setting == self._board.line.steps[-1].setting
            return [] if is_at_rest else self._stroke(turbines.curve(step.setting))
        x = step.final.axis.through.x
        return self._stroke(Segment(Point(x, self._board.layout.foot), Point(x, plane.top)))

    def _stage(self, stage: Stage) -> list[Any]:
        words = (
            stage.title,
            self._say(f"moves.what_{stage.purpose.key}"),
            self._say(f"moves.why_{stage.purpose.key}"),
            stage.reading,
        )
        return [
            *map(self._text, words),
            INKS[stage.key],
            int(stage.is_second),
            list(map(self._move, stage.moves)),
        ]

    def _move(self, told: Told) -> list[Any]:
        """Its sentence and label; whether it makes a point or a length; its anchor; its strokes."""
        move, strokes, anchor = told.trace
        kind = 1 if isinstance(move.result, Point) else 2 if isinstance(move.result, Segment) else 0
        return [
            self._text(told.sentence),
            self._text(told.label),
            kind,
            *self._place(anchor),
            *filter(None, map(self._stroke, strokes)),
        ]

    def _stroke(self, stroke: Segment | Curve) -> list[float]:
        if isinstance(stroke, Segment):
            return [*self._place(stroke.start), *self._place(stroke.end)]
        return [
            mm
            for path in paths_of(stroke, self._board.plane)[:1]
            for xy in path.tolist()
            for mm in self._place(Point(*xy))
        ]

    def _task(self, task: Task, stages: list[Stage]) -> list[Any]:
        """What is asked; the stage that finds it; the answer; the direction of its guide; the mistakes."""
        stage = next(
            n for n, each in enumerate(stages) if (each.key, each.is_second) == (task.stage, task.is_second)
        )
        guide = task.guide and [round(task.guide.dx, 4), round(-task.guide.dy, 4)]
        mistakes = [
            [self._text(self._say(f"exercise.{key}")), *self._place(point)] for key, point in task.mistakes
        ]
        ask = self._say(
            f"exercise.ask_{task.key}", name=inked(symbol(task.answer.name.text), INKS[task.stage])
        )
        return [self._text(ask), stage, *self._place(task.answer), guide, mistakes]

    def _text(self, words: Words) -> int:
        return self._texts.setdefault(words, len(self._texts))

    def _place(self, point: Point) -> list[float]:
        return [round(point.x, 2), round(self._board.page.paper.height - point.y, 2)]


def _sketch(board: DrawingBoard) -> tuple[str, dict[str, Any]]:
    """The plant's section, and the height of its water and the length of its current at each vertex."""
    page, result = Page(_SKETCH), board.construction
    sketch = PlantSketch(board, page, _SKETCH.frame)
    page.letter()

    def path(shape: shapely.Geometry) -> str:
        return "".join(outline(each, _SKETCH.height) + "Z" for each in paths_of(shape))

    water = "".join(
        f'<clipPath id="well-{n}"><path d="{path(well)}"/></clipPath><path class="air" d="{path(well)}"/>'
        f'<g clip-path="url(#well-{n})"><rect class="surface" width="150" height="100"/></g>'
        for n, well in enumerate(sketch.wells)
    )
    return water + inline_svg(page), {
        "water": [
            (_SKETCH.height - sketch.level.to_mm(levels)).round(2).tolist() for levels in result.levels[::-1]
        ],
        "current": [sketch.current.x, _SKETCH.height - sketch.current.y],
        "arrow": (board.site.sense * result.flow * _LONGEST_ARROW / max(float(abs(result.flow).max()), STILL))
        .round(1)
        .tolist(),
    }


def _markup(words: Words) -> str:
    pieces = []
    for run in words:
        text = html.escape(run.text)
        text = f"<i>{text}</i>" if run.italic else text
        text = f"<sub>{text}</sub>" if run.subscript else text
        pieces.append(f'<span style="color:{run.ink}">{text}</span>' if run.ink else text)
    return "".join(pieces)


def _asset(name: str) -> str:
    return files(__package__).joinpath("page", name).read_text(encoding="utf-8")
