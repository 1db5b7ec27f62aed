"""Puts recorded moves into words. Each name wears the colour of the stage that it belongs to."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from epure.geometry import Element, Line, Move, Point, Segment
from epure.method.constructions import letters, purposes
from epure.method.constructions.state import State
from epure.views.plate.drawing_board import DrawingBoard
from epure.views.strokes import Trace, traces
from epure.wording import Words, contracted, inked, symbol

# Dark enough to be read as text, and to be told apart in grey.
INKS = {
    purposes.AXIS: "#00707a",
    purposes.HEAD: "#a85400",
    purposes.FLOW: "#1b4fbf",
    purposes.VOLUME: "#1e7131",
    purposes.LEVEL: "#7b2fa8",
    purposes.POINT: "#b3261e",
    purposes.MIDDLE: "#a8216b",
}
# The stage that a prepared thing serves, by the number in its name.
_NUMBERED = {"1": purposes.HEAD, "2": purposes.FLOW, "3": purposes.VOLUME, "4": purposes.LEVEL}
_PARABOLAS = ("the_parabola", "the_parabola′", "the_parabola″", "the_main_parabola")
NIL = 0.05


class Told(NamedTuple):
    """`label` is what the result is lettered with. It `uses` points and lengths, each with any letter."""

    trace: Trace
    sentence: Words
    label: Words
    uses: list[tuple[Point | Segment, Words]]


class Narrator:
    def __init__(self, board: DrawingBoard) -> None:
        self._board = board
        # A lesson repeats the same few dozen phrases thousands of times.
        self._say = cache(lambda key, **values: contracted(board.say(f"moves.{key}", **values)))
        self._symbol = cache(lambda text, stage: inked(symbol(text), INKS[stage]))
        self._times = {id(ray.line): ray.time for ray in board.sheet.rays}
        self._near = 1e-9 + 5 * board.settings.pencil
        self._known: dict[int, Words] = {}
        self._points: list[Point] = []

    def begin(self, start: State | None) -> None:
        """Starts a segment, from the points that the one before has left."""
        self._known, self._points = {}, []
        if start:
            primes = [well.prime for well in self._board.tank.wells]
            for point, prime in list(zip(start.wells, primes, strict=True))[::-1]:
                self._name(point, f"A{prime}", purposes.POINT)
            for point, prime in zip(start.branches, "′″", strict=False):
                self._name(point, letters.A_BRANCH.text + prime, purposes.POINT)
            for store, prime in zip(start.stores, primes, strict=True):
                self._name(store.point, f"e{prime}", purposes.LEVEL)
            self._points.sort(key=lambda point: point is not start.point)

    def tell(self, moves: Sequence[Move]) -> list[Told]:
        """One pass. A point with no letter, or whose letter is taken, gets a number."""
        taken, told, spare = {"e", "e′", "e″"} if self._points else set[str](), [], 0
        for trace in traces(moves):
            move, result, stage = trace.move, trace.move.result, trace.move.purpose.stage
            operands = dict(
                zip(
                    "abcd",
                    (self._called(each) for each in move.inputs if not isinstance(each, int | float)),
                    strict=False,
                )
            )
            uses = [used for each in move.inputs if (used := self._used(each))]
            text = move.name.text
            if isinstance(result, Point) and (not text or text in taken):
                spare += 1
                text = f"p{letters.subscript(spare)}"
            taken.add(text)
            if text:
                self._name(result, text, stage)
            elif isinstance(result, Segment):
                self._known[id(result)] = self._say("the_length", **operands)
            key, details = self._verb(move, bool(text))
            name = self._called(result) if text or not isinstance(result, Line) else ()
            sentence = self._say(key, name=name, **operands, **details)
            told.append(Told(trace, sentence, name if text else (), uses))
        return told

    def _name(self, element: Element, text: str, stage: str) -> None:
        self._known[id(element)] = self._symbol(text, stage)
        if isinstance(element, Point):
            self._points.append(element)

    def _verb(self, move: Move, is_named: bool) -> tuple[str, dict[str, Words | str]]:
        match move.verb, move.inputs, move.result:
            case "carry", (_, Point() as start, int()), Point() as end:
                return "do_carry", {"way": self._way(Segment(start, end))}
            case "divide", (*_, float(ratio) | int(ratio)), _:
                return "do_prolong" if ratio > 1 else "do_divide", {
                    "ratio": self._board.say.rounded(ratio, 3)
                }
            case "vertical" | "horizontal" | "segment" | "parallel", _, _ if is_named:
                return f"do_{move.verb}_named", {}
        return f"do_{move.verb}", {}

    def _way(self, length: Segment) -> Words:
        if length.length < NIL:
            return self._say("way_nil")
        if abs(length.dx) > abs(length.dy):
            return self._say("way_right" if length.dx > 0 else "way_left")
        return self._say("way_up" if length.dy > 0 else "way_down")

    def _called(self, element: Element) -> Words:
        name = element.name
        if id(element) in self._known:
            return self._known[id(element)]
        if name.called:
            return self._prepared(element)
        if name in (letters.AXIS, letters.DELTA):
            return self._symbol(name.text, purposes.AXIS if name is letters.AXIS else purposes.VOLUME)
        if not isinstance(element, Line):
            return self._symbol(name.text, purposes.LEVEL) if name.text else self._say("the_tracing")
        if element.dx and element.dy:
            return self._say("the_slant", a=self._called(element.through))
        point = self._goes_by(element)
        return self._say("the_horizontal" if element.dx else "the_vertical", a=self._called(point))

    def _goes_by(self, line: Line) -> Point:
        """A line that was ruled earlier goes by a point of this segment that it passes through."""
        on_it = (p for p in self._points if abs(line.side(p.x, p.y)) <= self._near)
        is_telling = id(line.through) in self._known and line.through.name.text not in ("e", "w₄")
        return line.through if is_telling else next(on_it, line.through)

    def _used(self, given: Element | float) -> tuple[Point | Segment, Words] | None:
        """The point or the length that a sentence speaks of for one of its move's inputs."""
        if isinstance(given, Line) and not given.name.text:
            given = given.through if given.dx and given.dy else self._goes_by(given)
        if not isinstance(given, Point | Segment):
            return None
        if given.name.called == "the_turbine_flow":
            return given, self._symbol(given.name.text, purposes.AXIS)
        is_lettered = id(given) in self._known and (isinstance(given, Point) or given.name.text)
        return given, self._known[id(given)] if is_lettered else ()

    def _prepared(self, element: Element) -> Words:
        text, key = element.name.text, element.name.called
        number = next(
            (digit for digit in text.translate(str.maketrans("₁₂", "12")) if digit in _NUMBERED), ""
        )
        stage = _NUMBERED.get(number) or (
            purposes.HEAD
            if key in _PARABOLAS
            else purposes.AXIS
            if key in ("the_turbine_flow", "the_moving_curve")
            else purposes.VOLUME
        )
        curve = (
            f"({number or text[1:].replace('₅', '5')})"
            if text[0] == "O"
            else text.removeprefix("axis of ").removeprefix("0 of ")
        )
        words = self._say(key, name=symbol(curve))
        if dt := self._times.get(id(element)):
            words = self._say("for_time", a=words, dt=self._board.say.rounded(dt))
        return inked(words, INKS[stage])
