"""The turbines on the sheet: the moving axis αα′ (part III.D), and Q₂ as the distance from it (fig. 4)."""

from epure.geometry import NAMELESS, Instruments, Line, Name, Point, Segment
from epure.method.constructions import letters
from epure.method.constructions.part import Part, Placing


class MovingAxis(Part):
    def __init__(self, placing: Placing, origin: Point) -> None:
        self._flow, self._height = placing.flow, origin.y
        self._axes: dict[float, Line] = {}

    def start(self, flow: float) -> Point:
        return Point(self._flow.to_mm(flow), self._height, Name("Q₁(0)", called="the_start_flow"))

    def at(self, flow: float) -> Line:
        if flow not in self._axes:
            self._axes[flow] = Line(Point(self._flow.to_mm(flow), self._height), 0.0, 1.0, Name("αα′"))
        return self._axes[flow]


def inflow_at(pen: Instruments, axis: Line, point: Point, name: Name = NAMELESS) -> Segment:
    return pen.segment(pen.intersect(pen.horizontal(point), axis, letters.k), point, name)
