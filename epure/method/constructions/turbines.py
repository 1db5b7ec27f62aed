"""The turbines on the sheet: the moving axis αα′ (part III.D), and Q₂ as the distance from it (fig. 4)."""

from typing import NamedTuple

from epure.geometry import NAMELESS, Instruments, Line, Name, Point, Segment
from epure.method.constructions import letters, purposes
from epure.method.constructions.part import Part, Placing, Room, Survey

# A manoeuvre with more rows is plotted, not listed.
MOST_ROWS_LISTED = 4


class Axis(NamedTuple):
    """αα′, with the turbine flow that it was set to."""

    line: Line
    flow: float | None

    def foot(self, pen: Instruments, point: Point) -> Point:
        return pen.intersect(pen.horizontal(point), self.line, letters.o)

    def inflow(self, pen: Instruments, point: Point) -> Segment:
        return pen.segment(self.foot(pen, point), point, letters.Q2)


class MovingAxis(Part):
    def __init__(self, placing: Placing) -> None:
        super().__init__(placing)
        self._height = placing.origin("O′γ′", NAMELESS).y

    def mark(self, flow: float) -> Point:
        """On the graduation of O′γ′."""
        return Point(self._placing.flow.to_mm(flow), self._height, Name("Q₃", called="the_turbine_flow"))

    def place(self, pen: Instruments, flow: float) -> Axis:
        pen = pen.to(purposes.axis)
        return pen.once(("αα′", flow), lambda: Axis(pen.vertical(self.mark(flow), letters.AXIS), flow))

    def room(self, survey: Survey) -> Room:
        return Room(graphs=["Q₃"] * (len(survey.case.manoeuvre.times) > MOST_ROWS_LISTED))
