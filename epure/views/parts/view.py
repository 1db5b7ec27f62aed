"""What a plate can ask of any part, and the strokes that several parts share."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Generic, NamedTuple, TypeVar

from epure.drawing import pens
from epure.drawing.axes import graduate
from epure.drawing.labels import Rank
from epure.drawing.page import paths_of
from epure.geometry import Box, Line, Point, Purpose, Range, Scale, Segment, round_up
from epure.method.constructions.part import PreparedPart, Ray
from epure.method.constructions.state import Step
from epure.views.plate.drawing_board import DrawingBoard
from epure.views.plate.section import Section
from epure.wording import Words, markup, symbol, verbatim

Prepared = TypeVar("Prepared", bound=PreparedPart)

# In one fan, more than so many labels could not be read, nor more lines told apart.
_MOST_LETTERED, _MOST_LINES = 10, 60
# Directions closer than this, in radians, stand side by side.
_LEAST_ANGLE = 0.1


class Card(NamedTuple):
    """A stop on a lesson's tour: the key of its words, the stage that it serves, and its curve's layers."""

    order: int
    key: str
    stage: str
    layers: tuple[str, ...]


class PartView(Generic[Prepared]):
    def __init__(self, board: DrawingBoard, part: Prepared) -> None:
        self.board, self.part = board, part
        self.page, self.say, self.sheet, self.plane = board.page, board.say, board.sheet, board.plane

    @property
    def heading(self) -> str:
        """The section of the title block that its data go under."""
        return "block.tank"

    def curves(self) -> dict[int, Callable[[], None]]:
        """What draws each of its prepared curves, by the article's number. Axes are −1, and parabolas 0."""
        return {}

    def data(self) -> list[Words]:
        return []

    def results(self) -> list[Words]:
        return []

    def notes(self) -> list[Words]:
        return []

    def levels(self) -> list[tuple[float, Words]]:
        """Those to rule across Z(t)."""
        return []

    def annotate(self) -> None:
        """Draws whatever else it adds to a plate."""

    def add_details(self) -> None:
        """Draws any small figure of its own, in the room that all else has left."""

    def tour(self) -> list[Card]:
        return []

    def chapters(self) -> dict[str, Callable[[Step], bool]]:
        """The key of each chapter's words, with what tells the segment where it begins."""
        return {}

    def shape(self, section: Section) -> None:
        """Alters the walls of the tank's section."""

    def furnish(self, section: Section) -> None:
        """Draws itself in the tank's section."""

    def directions(self) -> None:
        """Each fan of directions in a square of its own: from one corner, or else side by side."""
        page, layer = self.page, "directions"
        for name, fan in self.part.directions.items():
            rays, box = self.used(fan.rays), self.board.layout.insets.get(name)
            if not (rays and box):
                continue
            angles = sorted([0.0, *(abs(_angle(ray)) for ray in rays)])
            if min(b - a for a, b in pairwise(angles)) < _LEAST_ANGLE:
                lines = _stacked(rays, box, self.board.weight)
            else:
                leans_left = rays[0].line.dx * rays[0].line.dy < 0
                corner = Point(box.right if leans_left else box.left, box.bottom)
                far = Point(box.left if leans_left else box.right, box.bottom)
                page.stroke(layer, pens.THIN, [corner.shifted(0, box.height), corner, far])
                lines = [(ray, clipped(Line(corner, ray.line.dx, ray.line.dy), box)) for ray in rays]
            with page.panel(box.grown(12 * self.board.weight)):
                self.fan(layer, lines)
                caption = self.say("plate.directions", name=symbol(name))
                page.label(layer, caption, Point(box.centre.x, box.bottom), pens.SMALL, toward=-90)

    def used(self, rays: Sequence[Ray]) -> list[Ray]:
        return [ray for ray in rays if self.board.survey.uses(ray.line)]

    def fan(self, layer: str, lines: Sequence[tuple[Ray, Segment]]) -> None:
        """Each line with its name and time. Those of odd steps are faint, unless a student is to use them."""
        board = self.board
        regular = {share * dt for dt in board.regular_steps for share in (0, 0.5, 1)}
        lines = sorted(
            lines, key=lambda each: (each[0].time not in regular, -board.survey.uses(each[0].line))
        )
        lettered = set[Words]()
        for n, (ray, segment) in enumerate(lines[:_MOST_LINES]):
            is_bold = bool(board.task) or (n < _MOST_LETTERED and (ray.time in regular or board.blank))
            self.page.stroke(layer, pens.RULED if is_bold else pens.SELDOM, segment)
            words = markup(
                "{name} {marking}", name=symbol(ray.line.name.text), marking=marking_of(board, ray)
            )
            if words not in lettered:
                lettered.add(words)
                self.page.label_along(
                    layer,
                    words,
                    segment,
                    pens.SMALL,
                    at=1.0,
                    rank=Rank.ESSENTIAL if is_bold else Rank.OPTIONAL,
                    rivals=[other for _, other in lines[:_MOST_LINES] if other is not segment],
                )

    def mark_origin(self, layer: str, origin: Point, toward: float) -> None:
        self.page.label(layer, verbatim("0"), origin, pens.SMALL, toward)

    def serves(self, step: Step, *purposes: Purpose) -> bool:
        return step.serves(self.board.moves, *purposes)

    def graph(self, layer: str, box: Box, values: Range, caption: Words) -> Scale:
        """The axis of a small graph under Z(t), which shares its times."""
        w, x = self.board.weight, self.board.layout.time.position
        per_cm = round_up(max(values.size, 1e-9) * 10 / (box.height - 7 * w))
        scale = Scale(box.centre.y - 2 * w, values.middle, per_cm)
        graduate(
            self.page, layer, self.say, scale, Segment(Point(x, box.bottom), Point(x, box.top)), close=True
        )
        with self.page.panel(Box(box.left - 12 * w, box.bottom - w, box.right + 3 * w, box.top + 2 * w)):
            self.page.label(layer, caption, Point(x + w, box.top - w), pens.SMALL, toward=0)
        return scale


def _angle(ray: Ray) -> float:
    return math.atan(ray.line.dy / ray.line.dx)


def _stacked(rays: Sequence[Ray], box: Box, weight: float) -> list[tuple[Ray, Segment]]:
    """Side by side, in order of slope, so that they draw apart."""
    rays, lines = sorted(rays, key=_angle), []
    mean, pitch = sum(map(_angle, rays)) / len(rays), min(5 * weight, 0.8 * box.height / len(rays))
    back = Line(box.centre, math.cos(mean), math.sin(mean)).at(-0.6 * box.width)
    across = Line(back, -math.sin(mean), math.cos(mean))
    # No further than the least gap that is kept around an inset.
    room = box.grown(2 * weight)
    shifts = [(n - (len(rays) - 1) / 2) * pitch for n in range(len(rays))]
    for ray, shift in zip(rays, shifts, strict=True):
        lines.append((ray, clipped(Line(across.at(shift), ray.line.dx, ray.line.dy), room)))
    return lines


def marking_of(board: DrawingBoard, ray: Ray) -> Words:
    """What tells a line from the others of its name, on the sheet and in a handout's table."""
    say, time = board.say, board.say("plate.seconds", dt=board.say.rounded(ray.time, 3))
    sections = (say("plate.section", area=say.rounded(area, 3)) for _, area in ray.sections)
    return say.listed([time, *sections]) if ray.time else ()


def clipped(line: Line, box: Box) -> Segment:
    """The part of a line that is in a box, ending furthest from its own point."""
    paths = paths_of(box.span(line), box)
    ends = [Point(*end) for end in paths[0][[0, -1]].tolist()] if paths else [line.through] * 2
    near, far = sorted(ends, key=line.through.distance)
    return Segment(near, far)


def served(line: Line, points: list[Point], margin: float, box: Box) -> Segment:
    """A line from its own point to a margin beyond those that were found on it."""
    reach = [(p.x - line.through.x) * line.dx + (p.y - line.through.y) * line.dy for p in points]
    norm = math.hypot(line.dx, line.dy)
    ends = [
        line.at((end / norm + math.copysign(margin, end) * (abs(end) > norm)) / norm)
        for end in (min(0, *reach), max(0, *reach))
    ]
    inside = paths_of(ends, box) if ends[0].distance(ends[1]) else []
    ends = [Point(*end) for end in inside[0][[0, -1]].tolist()] if inside else [line.through] * 2
    near, far = sorted(ends, key=line.through.distance)
    return Segment(near, far)
