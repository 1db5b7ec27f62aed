"""The draughtsman's instruments. Each use of one is a move, and every move is recorded."""

import random
from collections.abc import Callable, Hashable
from typing import Any, TypeVar, cast

from msgspec import Struct
from msgspec.structs import replace

from epure.geometry.elements import Curve, Line, Point, Segment
from epure.geometry.names import NAMELESS, Name

Element = Point | Line | Segment | Curve
Result = TypeVar("Result", bound=Element)
Drawn = TypeVar("Drawn")

_QUARTER_TURNS = {0: (1, 0), 90: (0, 1), 180: (-1, 0), -90: (0, -1)}


class Purpose(Struct, frozen=True, gc=False):
    """What moves are for, and the stage of a step that they are part of. A `trial` only feels the way."""

    key: str
    stage: str
    trial: bool = False


_NO_PURPOSE = Purpose("", "")


class Move(Struct, frozen=True, gc=False):
    """One use of an instrument.

    `inputs` are the very objects that earlier moves returned, or things prepared on the sheet.
    """

    verb: str
    inputs: tuple[Element | float, ...]
    result: Element
    purpose: Purpose

    @property
    def name(self) -> Name:
        return self.result.name


class Record:
    """The moves made, unless the work is `rough`; and the pencil, which may be off by `error` mm each way."""

    def __init__(self, rough: bool = False, error: float = 0.0) -> None:
        self.moves: list[Move] = []
        self.rough, self.error, self.hand = rough, error, random.Random(0)
        self._drawn: dict[Hashable, tuple[int, Move | None, Any]] = {}

    def keep(self, key: Hashable, thing: object) -> None:
        self._drawn[key] = len(self.moves), self.moves[-1] if self.moves else None, thing

    def find(self, key: Hashable) -> Any:
        """What was kept under a key, unless it has been rubbed out since."""
        count, last, thing = self._drawn.get(key, (0, None, None))
        return thing if not count or (count <= len(self.moves) and self.moves[count - 1] is last) else None


class Instruments:
    def __init__(self, record: Record | None = None, purpose: Purpose = _NO_PURPOSE) -> None:
        self.record = record or Record()
        self.moves, self._rough, self._purpose = self.record.moves, self.record.rough, purpose

    def to(self, purpose: Purpose) -> "Instruments":
        """The same instruments and the same record, taken up for a purpose."""
        return self if self._rough else Instruments(self.record, purpose)

    def rub_out(self, keep: int) -> None:
        """Erases a trial: all but the first `keep` moves."""
        del self.moves[keep:]

    def once(self, key: Hashable, draw: Callable[[], Drawn]) -> Drawn:
        """Draws a thing, unless it is on the sheet already."""
        found: Drawn | None = self.record.find(key)
        if found is None:
            self.record.keep(key, found := draw())
        return found

    def vertical(self, point: Point, name: Name = NAMELESS) -> Line:
        line = Line(point, 0.0, 1.0, name)
        return line if self._rough else self._ruled("vertical", point.x, line)

    def horizontal(self, point: Point, name: Name = NAMELESS) -> Line:
        line = Line(point, 1.0, 0.0, name)
        return line if self._rough else self._ruled("horizontal", point.y, line)

    def parallel(self, model: Line, point: Point, name: Name = NAMELESS) -> Line:
        return self._made("parallel", (model, point), Line(point, model.dx, model.dy, name))

    def join(self, first: Point, second: Point, name: Name = NAMELESS) -> Line:
        return self._made("join", (first, second), Line(first, second.x - first.x, second.y - first.y, name))

    def intersect(self, line: Line, other: Line | Curve, name: Name = NAMELESS) -> Point:
        point = other.crossing(line, name)
        return point if self._rough else self._made("intersect", (line, other), point)

    def meet(self, curve: Curve, other: Curve, name: Name = NAMELESS) -> Point:
        return self._made("meet", (curve, other), curve.meeting(other, name))

    def segment(self, start: Point, end: Point, name: Name = NAMELESS) -> Segment:
        """Opens the dividers from one point to another."""
        return self._made("segment", (start, end), Segment(start, end, name))

    def carry(self, length: Segment, start: Point, name: Name = NAMELESS, turn: int = 0) -> Point:
        """Lays a length off from `start`, turned anticlockwise by 0, 90, 180 or −90 degrees."""
        cos, sin = _QUARTER_TURNS[turn]
        dx, dy = length.end.x - length.start.x, length.end.y - length.start.y
        point = Point(start.x + cos * dx - sin * dy, start.y + sin * dx + cos * dy, name)
        return self._made("carry", (length, start, turn), point)

    def bisect(self, first: Point, second: Point, name: Name = NAMELESS) -> Point:
        return self._made("bisect", (first, second), _between(first, second, 0.5, name))

    def divide(self, first: Point, second: Point, ratio: float, name: Name = NAMELESS) -> Point:
        """Proportional dividers, set to a ratio."""
        return self._made("divide", (first, second, ratio), _between(first, second, ratio, name))

    def divide_like(
        self, first: Point, second: Point, model: Segment, cut: Point, name: Name = NAMELESS
    ) -> Point:
        """Thales: divides first–second as `cut` divides `model`."""
        ratio = (_complex(cut) - _complex(model.start)) / complex(model.dx, model.dy)
        return self._made(
            "divide_like", (first, second, model, cut), _between(first, second, ratio.real, name)
        )

    def copy_angle(self, first: Point, second: Point, third: Point) -> Point:
        """Continues a broken line by one segment as long as its last, turning as it turned last."""
        before, last = _complex(second) - _complex(first), _complex(third) - _complex(second)
        turn = last / before
        ahead = last * turn / abs(turn)
        return self._made("copy_angle", (first, second, third), third.shifted(ahead.real, ahead.imag))

    def mirror(self, curve: Curve, about: Point) -> Curve:
        """Tracing paper, turned over about the vertical of a point."""
        return self._made(
            "mirror", (curve, about), Curve(2 * about.x - curve.points[:, 0], curve.points[:, 1])
        )

    def pin(self, tracing: Curve, point: Point, curve: Curve, name: Name = NAMELESS) -> Point:
        """Lays a tracing with its origin on a point, and pricks through where it cuts a curve."""
        return self._made("pin", (tracing, point, curve), curve.first_cut(tracing, point, name))

    def judge(self, x: float, y: float, name: Name = NAMELESS) -> Point:
        """A point placed by eye, with no instrument."""
        return self._made("judge", (x, y), Point(x, y, name))

    def _ruled(self, verb: str, place: float, line: Line) -> Line:
        """No line is ruled twice."""
        return self.once((verb, place), lambda: self._made(verb, (line.through,), line))

    def _made(self, verb: str, inputs: tuple[Element | float, ...], result: Result) -> Result:
        record = self.record
        if record.rough:
            return result
        if record.error and verb != "judge":
            result = self._slipped(result)
        record.moves.append(Move(verb, inputs, result, self._purpose))
        if record.error and verb == "intersect" and isinstance(result, Point):
            # The point is a little off its lines, but nobody would rule them again through it.
            for line in inputs:
                if isinstance(line, Line) and not line.dx * line.dy:
                    record.keep(("horizontal", result.y) if line.dx else ("vertical", result.x), line)
        return result

    def _slipped(self, element: Result) -> Result:
        """The dividers add no error of their own to those of their two points."""
        dx, dy = (self.record.hand.gauss(0, self.record.error) for _ in "xy")
        match element:
            case Point(x, y):
                return cast(Result, replace(element, x=x + dx, y=y + dy))
            case Line(through):
                return cast(Result, replace(element, through=through.shifted(dx, dy)))
        return element


def _between(first: Point, second: Point, ratio: float, name: Name) -> Point:
    return Point(first.x + ratio * (second.x - first.x), first.y + ratio * (second.y - first.y), name)


def _complex(point: Point) -> complex:
    return complex(point.x, point.y)
