"""What can be drawn on a sheet.

Points, lines and segments are plain structs, because a construction makes hundreds of thousands of
them. Curves and boxes carry a shapely shape for clipping, crossing and measuring.
"""

import math
from bisect import bisect_left
from functools import cached_property
from operator import neg
from typing import TYPE_CHECKING

import numpy as np
from msgspec import Struct
from numpy.typing import ArrayLike, NDArray

from epure.geometry.names import NAMELESS, Name

# A run that only gives figures has no use for shapely, so it is loaded by the first shape.
if TYPE_CHECKING:
    import shapely


class NoIntersectionError(ValueError):
    """Two elements are parallel or never meet."""


class Point(Struct, frozen=True, gc=False):
    x: float
    y: float
    name: Name = NAMELESS

    def distance(self, other: "Point") -> float:
        return math.hypot(other.x - self.x, other.y - self.y)

    def shifted(self, dx: float, dy: float) -> "Point":
        return Point(self.x + dx, self.y + dy)


class Segment(Struct, frozen=True, gc=False):
    """A directed length, as held between the points of the dividers."""

    start: Point
    end: Point
    name: Name = NAMELESS

    @property
    def dx(self) -> float:
        return self.end.x - self.start.x

    @property
    def dy(self) -> float:
        return self.end.y - self.start.y

    @property
    def length(self) -> float:
        return self.start.distance(self.end)


class Line(Struct, frozen=True, gc=False):
    """An unbounded straight line, by a point and a direction."""

    through: Point
    dx: float
    dy: float
    name: Name = NAMELESS

    def side(self, x: float, y: float) -> float:
        """Positive to the left of the line, negative to its right."""
        return self.dx * (y - self.through.y) - self.dy * (x - self.through.x)

    def at(self, along: float, name: Name = NAMELESS) -> Point:
        return Point(self.through.x + along * self.dx, self.through.y + along * self.dy, name)

    def crossing(self, line: "Line", name: Name = NAMELESS) -> Point:
        own, other, dx, dy = self.through, line.through, line.dx, line.dy
        turn = dx * self.dy - dy * self.dx
        if turn == 0:
            raise NoIntersectionError("the two lines are parallel")
        along = (self.dx * (other.y - own.y) - self.dy * (other.x - own.x)) / turn
        return Point(other.x + along * dx, other.y + along * dy, name)


class Curve:
    """A plotted curve: a fine polyline, prolonged straight beyond its two ends."""

    def __init__(self, xs: ArrayLike, ys: ArrayLike, name: Name = NAMELESS) -> None:
        self.name = name
        self.points = np.column_stack([xs, ys]).astype(float)
        self._xs: list[float] = self.points[:, 0].tolist()
        self._ys: list[float] = self.points[:, 1].tolist()

    @cached_property
    def shape(self) -> "shapely.LineString":
        import shapely

        return shapely.LineString(self.points)

    def crossing(self, line: Line, name: Name = NAMELESS) -> Point:
        """Where a line that meets the curve once does so."""
        return self.chord_across(line).crossing(line, name)

    def chord_across(self, line: Line) -> Line:
        """The piece of the curve that such a line meets, which serves as the tangent there.

        Bisection finds it in a dozen trials, where shapely would walk through every piece.
        """
        xs, ys, last = self._xs, self._ys, len(self._xs) - 1
        if line.dx == 0 or line.dy == 0:
            # Most lines are upright or level, and need no arithmetic.
            values, at = (xs, line.through.x) if line.dx == 0 else (ys, line.through.y)
            i = (
                bisect_left(values, at, 1, last)
                if values[last] >= values[0]
                else bisect_left(values, -at, 1, last, key=neg)
            )
        else:
            side = line.side
            sense = 1 if side(xs[last], ys[last]) >= side(xs[0], ys[0]) else -1
            i = bisect_left(range(last), 0.0, lo=1, key=lambda k: sense * side(xs[k], ys[k]))
        return Line(Point(xs[i - 1], ys[i - 1]), xs[i] - xs[i - 1], ys[i] - ys[i - 1])

    def meeting(self, other: "Curve", name: Name = NAMELESS) -> Point:
        """Where two curves that cross once do so."""
        common = self.shape.intersection(other.shape)
        if common.is_empty:
            raise NoIntersectionError("the two curves do not meet")
        return Point(common.centroid.x, common.centroid.y, name)

    def heights_over(self, tracing: "Curve", pin: Point) -> NDArray[np.float64]:
        """Of each plotted point, over a tracing that runs from left to right and has its origin on `pin`."""
        return np.asarray(self.points[:, 1] - pin.y - np.interp(self.points[:, 0] - pin.x, *tracing.points.T))

    def first_cut(self, tracing: "Curve", pin: Point, name: Name = NAMELESS) -> Point:
        """Where it first crosses such a tracing; or, if it never does, where it comes nearest."""
        gaps = self.heights_over(tracing, pin)
        if not (i := int(np.argmax(gaps * gaps[0] < 0))):
            i = int(np.abs(gaps).argmin())
            return Point(self._xs[i], self._ys[i], name)
        chord = Line(
            Point(self._xs[i - 1], self._ys[i - 1]),
            self._xs[i] - self._xs[i - 1],
            self._ys[i] - self._ys[i - 1],
        )
        cut = chord.at(float(gaps[i - 1] / (gaps[i - 1] - gaps[i])), name)
        piece = tracing.chord_across(Line(Point(cut.x - pin.x, 0.0), 0.0, 1.0))
        finer = Line(piece.through.shifted(pin.x, pin.y), piece.dx, piece.dy).crossing(chord, name)
        return finer if finer.distance(cut) < abs(chord.dy) else cut


class Box(Struct, frozen=True):
    left: float
    bottom: float
    right: float
    top: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @property
    def centre(self) -> Point:
        return Point((self.left + self.right) / 2, (self.bottom + self.top) / 2)

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        return self.left, self.bottom, self.right, self.top

    @property
    def shape(self) -> "shapely.Polygon":
        import shapely

        return shapely.box(*self.bounds)

    def grown(self, margin: float) -> "Box":
        return Box(self.left - margin, self.bottom - margin, self.right + margin, self.top + margin)

    def shifted(self, dx: float, dy: float) -> "Box":
        return Box(self.left + dx, self.bottom + dy, self.right + dx, self.top + dy)

    def holds(self, point: Point) -> bool:
        return self.left <= point.x <= self.right and self.bottom <= point.y <= self.top

    def span(self, line: Line) -> Segment:
        """A stretch of the line that is sure to run right across the box, ready for clipping."""
        norm = math.hypot(line.dx, line.dy)
        to_centre = Segment(line.through, self.centre)
        nearest = (to_centre.dx * line.dx + to_centre.dy * line.dy) / norm
        reach = math.hypot(self.width, self.height)
        return Segment(line.at((nearest - reach) / norm), line.at((nearest + reach) / norm))
