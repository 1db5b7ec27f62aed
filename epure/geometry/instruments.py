"""The draughtsman's instruments. Each use of one is a move, and every move is recorded."""

from msgspec import Struct

from epure.geometry.elements import Curve, Line, Point, Segment

Element = Point | Line | Segment | Curve

_QUARTER_TURNS = {0: (1, 0), 90: (0, 1), 180: (-1, 0), -90: (0, -1)}


class Move(Struct, frozen=True, gc=False):
    """One use of an instrument.

    `inputs` are the very objects that earlier moves returned, or things prepared on the sheet.
    `purpose` names the construction that the move is part of.
    """

    verb: str
    inputs: tuple[Element | float, ...]
    result: Element
    name: str
    purpose: str


class Instruments:
    def __init__(self) -> None:
        self.moves: list[Move] = []
        self.purpose = ""

    def rub_out(self, keep: int) -> None:
        """Erases a trial: all but the first `keep` moves."""
        del self.moves[keep:]

    def vertical(self, point: Point, name: str = "") -> Line:
        line = Line(point, 0.0, 1.0)
        self._record("vertical", (point,), line, name)
        return line

    def horizontal(self, point: Point, name: str = "") -> Line:
        line = Line(point, 1.0, 0.0)
        self._record("horizontal", (point,), line, name)
        return line

    def parallel(self, model: Line, point: Point, name: str = "") -> Line:
        line = Line(point, model.dx, model.dy)
        self._record("parallel", (model, point), line, name)
        return line

    def join(self, first: Point, second: Point, name: str = "") -> Line:
        line = Line(first, second.x - first.x, second.y - first.y)
        self._record("join", (first, second), line, name)
        return line

    def intersect(self, line: Line, other: Line | Curve, name: str = "") -> Point:
        point = other.crossing(line)
        self._record("intersect", (line, other), point, name)
        return point

    def meet(self, curve: Curve, other: Curve, name: str = "") -> Point:
        point = curve.meeting(other)
        self._record("meet", (curve, other), point, name)
        return point

    def segment(self, start: Point, end: Point, name: str = "") -> Segment:
        """Opens the dividers from one point to another."""
        segment = Segment(start, end)
        self._record("segment", (start, end), segment, name)
        return segment

    def carry(self, length: Segment, start: Point, name: str = "", turn: int = 0) -> Point:
        """Lays a length off from `start`, turned anticlockwise by 0, 90, 180 or −90 degrees."""
        cos, sin = _QUARTER_TURNS[turn]
        dx, dy = length.dx, length.dy
        point = Point(start.x + cos * dx - sin * dy, start.y + sin * dx + cos * dy)
        self._record("carry", (length, start, turn), point, name)
        return point

    def bisect(self, first: Point, second: Point, name: str = "") -> Point:
        point = _between(first, second, 0.5)
        self._record("bisect", (first, second), point, name)
        return point

    def divide(self, first: Point, second: Point, ratio: float, name: str = "") -> Point:
        """Proportional dividers, set to a ratio."""
        point = _between(first, second, ratio)
        self._record("divide", (first, second, ratio), point, name)
        return point

    def divide_like(self, first: Point, second: Point, model: Segment, cut: Point, name: str = "") -> Point:
        """Thales: divides first–second as `cut` divides `model`."""
        ratio = (_complex(cut) - _complex(model.start)) / complex(model.dx, model.dy)
        point = _between(first, second, ratio.real)
        self._record("divide_like", (first, second, model, cut), point, name)
        return point

    def copy_angle(self, first: Point, second: Point, third: Point, name: str = "") -> Point:
        """Continues a broken line by one segment as long as its last, turning as it turned last."""
        before, last = _complex(second) - _complex(first), _complex(third) - _complex(second)
        turn = last / before
        ahead = last * turn / abs(turn)
        point = third.shifted(ahead.real, ahead.imag)
        self._record("copy_angle", (first, second, third), point, name)
        return point

    def mirror(self, curve: Curve, about: Point, name: str = "") -> Curve:
        """Tracing paper, turned over about the vertical of a point."""
        image = Curve(2 * about.x - curve.points[:, 0], curve.points[:, 1])
        self._record("mirror", (curve, about), image, name)
        return image

    def judge(self, x: float, y: float, name: str = "") -> Point:
        """A point placed by eye, with no instrument."""
        point = Point(x, y)
        self._record("judge", (x, y), point, name)
        return point

    def _record(self, verb: str, inputs: tuple[Element | float, ...], result: Element, name: str) -> None:
        self.moves.append(Move(verb, inputs, result, name, self.purpose))


def _between(first: Point, second: Point, ratio: float) -> Point:
    return Point(first.x + ratio * (second.x - first.x), first.y + ratio * (second.y - first.y))


def _complex(point: Point) -> complex:
    return complex(point.x, point.y)
