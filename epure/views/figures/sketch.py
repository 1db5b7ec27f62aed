"""A small sheet with the real engine on it, and the few strokes that the figures share."""

from collections.abc import Callable, Mapping
from typing import TypeVar

from epure.case import Case, build_case, estimates
from epure.drawing import pens
from epure.drawing.page import Page, Shape
from epure.geometry import Box, Line, Move, Paper, Point, Scale, Segment
from epure.method.constructions.approximations import Draughtsman
from epure.method.constructions.part import Placing, PreparedPart
from epure.method.constructions.sheet import LoneSheet, placing_for
from epure.method.constructions.state import Step
from epure.method.constructions.step import OneSheet
from epure.method.march.marching import march
from epure.method.march.pace import Schedule
from epure.views.plate.lettered_step import letter_moves
from epure.views.strokes import middle, points_of, traces
from epure.wording import Words, markup, symbol

Prepared = TypeVar("Prepared", bound=PreparedPart)

PAPER = Paper("figure", 190, 140)
FIELD = Box(12, 22, 178, 128)
STATIC = 100.0
_OFF_THE_PAGE = Scale(-500.0, 0.0, 400.0)

# A plant of our own, chosen so that every length of a step is a few centimetres.
PLANT: dict[str, object] = {
    "reservoir": {"level": STATIC},
    "tunnel": {"length": 5000, "area": 12, "loss": {"head": 6, "at_flow": 30}},
    "tank": {"area": 100},
    "manoeuvre": {"flow": [[0, 30], [0, 8]]},
    "run": {"duration": 400},
}


def placing(
    origin: Point,
    flow_per_cm: float,
    level_per_cm: float,
    origins: Mapping[str, Point] | None = None,
    volume: Scale = _OFF_THE_PAGE,
    datum: float = STATIC,
) -> Callable[[Case], Placing]:
    """O at `origin`. A curve that is not among `origins` stands off the page."""
    places = dict.fromkeys(("(1)", "(2)", "R₁"), Point(-500.0, -500.0)) | {"(3)": origin, **(origins or {})}
    places["(2)−"] = places["(2)"]
    flow, level = Scale(origin.x, 0.0, -flow_per_cm), Scale(origin.y, STATIC, level_per_cm)
    return lambda case: placing_for(
        case, case.site, flow, level, (volume, volume), datum, origins=places, plane=FIELD
    )


class Sketch:
    def __init__(
        self,
        page: Page,
        keys: Mapping[str, object],
        where: Callable[[Case], Placing],
        dt: float,
        method: str = "first",
        plane: Box = FIELD,
    ) -> None:
        self.page, self.plane, self.case = page, plane, build_case(keys)
        self.sheet = LoneSheet(self.case.site, where(self.case))
        draughtsman = Draughtsman(OneSheet(self.sheet), self.case, method)
        (self.line,) = march(draughtsman, Schedule([(0.0, dt)], estimates.duration(self.case))).each
        self.steps, self._moves = self.line.steps, draughtsman.pens[0].moves

    def part(self, kind: type[Prepared]) -> Prepared:
        return next(part for part in self.sheet.parts if isinstance(part, kind))

    def moves(self, step: Step, *purposes: str) -> list[Move]:
        own = self._moves[step.moves.start : step.moves.stop]
        return [move for move in own if not purposes or move.purpose.key in purposes]

    def found(self, step: Step, name: str) -> Point:
        """The last point of that name in a step."""
        return points_of(self.moves(step))[name]

    def show(self, step: Step, *purposes: str) -> None:
        letter_moves(self.page, "construction", traces(self.moves(step, *purposes)), FIELD)

    def axes(self) -> None:
        origin, plane = self.sheet.origin, self.plane
        ends = {
            "Q": (Point(plane.left, origin.y), 70),
            "Q′": (Point(plane.right, origin.y), 110),
            "Z": (Point(origin.x, plane.top), -20),
            "Z′": (Point(origin.x, plane.bottom), 20),
        }
        for name, (end, toward) in ends.items():
            (self.page.stroke if "′" in name else self.page.arrow)("axes", pens.AXIS, Segment(origin, end))
            self.page.label("axes", symbol(name), end, pens.LARGE, toward)
        self.page.label("axes", symbol("O"), origin, pens.LARGE, -45)

    def turbine_axis(self) -> Point:
        """Draws O′γ′, and returns O′."""
        foot = Point(self.sheet.origin.x, self.plane.bottom + 4)
        self.page.stroke("axes", pens.AXIS, axis := Segment(foot, end := Point(self.plane.left, foot.y)))
        self.page.label_along("axes", markup("*Q*₃ < 0"), axis, at=0.8)
        self.page.label("axes", symbol("O′"), foot, pens.LARGE, 30)
        self.page.label("axes", symbol("γ′"), end, pens.LARGE, 70)
        return foot

    def moving_axis(self, step: Step, named: bool = True) -> None:
        x = self.sheet.flow.to_mm(step.setting)
        self.page.stroke(
            "axes", pens.CHAIN, axis := Segment(Point(x, self.plane.top), Point(x, self.plane.bottom))
        )
        if named:
            self.page.label("axes", symbol("α"), axis.start, pens.LARGE, -160)
            self.page.label("axes", symbol("α′"), axis.end, pens.LARGE, 160)

    def curve(self, shape: Shape | Line, name: Words | str, at: float = 0.85, box: Box | None = None) -> None:
        box = box or self.plane
        shape = box.span(shape) if isinstance(shape, Line) else shape
        self.page.stroke("curves", pens.CURVE, shape, clip=box)
        self.page.label_along(
            "curves", markup(name) if isinstance(name, str) else name, shape, at=at, clip=box
        )

    def inset(self, origin: Point, box: Box, across: str, upward: str) -> None:
        self.page.line("curves", pens.THIN, Line(origin, 1.0, 0.0), box)
        self.page.line("curves", pens.THIN, Line(origin, 0.0, 1.0), box)
        self.page.label(
            "curves", markup(across), Point(box.right if across == "*V*" else box.left, origin.y), toward=100
        )
        self.page.label("curves", symbol(upward), Point(origin.x, box.top), toward=160)

    def point(self, point: Point, name: str, toward: float = 135) -> None:
        self.page.dots("points", pens.LINE, [point], radius=0.7)
        self.page.label("points", symbol(name), point, pens.LARGE, toward, bold=True)

    def broken_line(self, points: list[Point], pen: pens.Pen = pens.LINE) -> None:
        self.page.stroke("broken-line", pen, points, clip=self.plane)
        self.page.dots("points", pen, [point for point in points if self.plane.holds(point)], radius=0.55)

    def measure(self, start: Point, end: Point, name: Words | str, toward: float = 90) -> None:
        self.page.arrow("construction", pens.LETTERED, length := Segment(start, end), both_ends=True)
        self.page.label(
            "construction", symbol(name) if isinstance(name, str) else name, middle(length), toward=toward
        )

    def vector(self, start: Point, end: Point, words: str, toward: float = 90) -> None:
        """A length whose direction matters."""
        self.page.arrow("construction", pens.CARRIED, length := Segment(start, end))
        self.page.label("construction", markup(words), middle(length), toward=toward)

    def guide(self, *points: Point) -> None:
        self.page.stroke("construction", pens.THIN_DASHED, points, clip=FIELD)
