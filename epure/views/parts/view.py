"""What a plate can ask of any part, and the strokes that several parts share."""

from collections.abc import Callable
from typing import Generic, TypeVar

from epure.drawing import pens
from epure.drawing.axes import graduate
from epure.drawing.page import paths_of
from epure.geometry import Box, Line, Point, Scale, Segment
from epure.method.constructions.part import Part
from epure.views.plate.board import Board
from epure.views.plate.section import Section
from epure.wording import Words

Prepared = TypeVar("Prepared", bound=Part)

MOST_ROWS_LISTED = 5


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

    def levels(self) -> list[tuple[float, Words]]:
        """Those to rule across Z(t)."""
        return []

    def annotate(self, blank: bool) -> None:
        """Draws whatever else it adds to a plate."""

    def shape(self, section: Section) -> None:
        """Alters the walls of the tank's section."""

    def furnish(self, section: Section) -> None:
        """Draws itself in the tank's section."""

    def small_axes(self, layer: str, origin: Point, box: Box, upward: int) -> tuple[Segment, Segment]:
        across = Segment(Point(box.left, origin.y), Point(box.right, origin.y))
        upright = Segment(Point(origin.x, box.bottom), Point(origin.x, box.top))
        height = Scale(origin.y, 0.0, self.sheet.level.per_cm * upward)
        graduate(
            self.page,
            layer,
            self.say,
            Scale(origin.x, 0.0, self.sheet.flow.per_cm),
            across,
            skip=origin.x,
            firm=False,
        )
        # The curves run from bottom left to top right; the numerals keep to the other two quarters.
        for end, side in ((upright.end, -1), (upright.start, 1)):
            graduate(
                self.page, layer, self.say, height, Segment(origin, end), side, skip=origin.y, firm=False
            )
        return across, upright

    def fan_line(self, layer: str, line: Line, box: Box, words: Words) -> None:
        """Lettered at its far end, where the lines of a fan are furthest apart."""
        for path in paths_of(box.span(line), box):
            near, far = sorted((Point(*end) for end in path[[0, -1]].tolist()), key=line.through.distance)
            self.page.stroke(layer, pens.STRAIGHT, Segment(near, far))
            self.page.label_along(layer, words, Segment(near, far), pens.SMALL, at=1.0)
