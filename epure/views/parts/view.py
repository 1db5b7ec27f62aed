"""What a plate can ask of any part, and the strokes that several parts share."""

import math
from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

from epure.drawing import pens
from epure.drawing.axes import graduate
from epure.drawing.page import paths_of
from epure.geometry import Box, Line, Point, Purpose, Range, Scale, Segment, round_up
from epure.method.constructions.part import Part
from epure.method.constructions.state import Step
from epure.views.plate.board import Board
from epure.views.plate.section import Section
from epure.wording import Words, symbol

Prepared = TypeVar("Prepared", bound=Part)

# More lines than this in one fan could not be told apart.
_MOST_LETTERED, _MOST_LINES = 6, 30


class Card(NamedTuple):
    """A stop on a lesson's tour: the key of its words, the stage that it serves, and its curve's layers."""

    order: int
    key: str
    stage: str
    layers: tuple[str, ...]


class PartView(Generic[Prepared]):
    """`heading` is the section of the title block that its data go under."""

    heading = "block.tank"

    def __init__(self, board: Board, part: Prepared) -> None:
        self.board, self.part = board, part
        self.page, self.say, self.sheet, self.plane = board.page, board.say, board.sheet, board.plane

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

    def annotate(self, blank: bool) -> None:
        """Draws whatever else it adds to a plate."""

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
        """Each fan of directions in a square of its own, from the corner that lets its lines cross it."""
        for name, fan in self.part.directions.items():
            if box := self.board.layout.insets.get(name):
                leans_left = fan.lines[0][1].dx * fan.lines[0][1].dy < 0
                corner = Point(box.right if leans_left else box.left, box.bottom)
                self.page.stroke(
                    "directions",
                    pens.THIN,
                    [
                        corner.shifted(0, box.height),
                        corner,
                        Point(box.left + box.right - corner.x, box.bottom),
                    ],
                )
                rays = [
                    (time, Line(corner, line.dx, line.dy), self.board.survey.uses(line))
                    for time, line in fan.lines
                ]
                with self.page.panel(box.grown(9 * self.board.weight)):
                    self.fan(
                        "directions",
                        [(time, clipped(ray, box), uses) for time, ray, uses in rays if uses],
                        True,
                    )
                    caption = self.say("plate.directions", name=symbol(name))
                    self.page.label(
                        "directions", caption, Point(box.centre.x, box.top), pens.SMALL, toward=90
                    )

    def fan(
        self, layer: str, lines: list[tuple[float, Segment, int]], any_time: bool = False, name: Words = ()
    ) -> None:
        """Lines with their Δt and how often each is used. Those of odd steps are faint, and not lettered."""
        regular = {share * dt for dt in self.board.regular_steps for share in (1, 0.5)[: 1 + any_time]}
        lines = sorted(lines, key=lambda line: (line[0] not in regular, -line[2]))[:_MOST_LINES]
        bold = [line for line in lines if line[0] in regular][:_MOST_LETTERED]
        self.page.stroke(layer, pens.RULED, *(segment for _, segment, _ in bold))
        self.page.stroke(layer, pens.SELDOM, *(segment for _, segment, _ in lines[len(bold) :]))
        for dt, segment, _ in bold:
            words = self.say("plate.for_step" if name else "plate.seconds", name=name, dt=dt)
            if sum(time == dt for time, _, _ in bold) > 1:
                words = self.told_apart(words, dt, segment)
            rivals = [other for _, other, _ in bold if other is not segment]
            self.page.label_along(layer, words, segment, pens.SMALL, at=1.0, rivals=rivals)

    def told_apart(self, words: Words, time: float, line: Segment) -> Words:
        """For one of several lines of a fan that have the same time."""
        return words

    def serves(self, step: Step, *purposes: Purpose) -> bool:
        return any(move.purpose in purposes for move in self.board.moves[step.moves.start : step.moves.stop])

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
