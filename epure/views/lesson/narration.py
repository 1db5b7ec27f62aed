"""Puts a recorded move into words: what is done, why, and the value read."""

from collections.abc import Iterator
from functools import cache, partial
from typing import NamedTuple

from epure.geometry import Element, Measure, Move, Point, Segment
from epure.method.constructions.state import Step
from epure.views.plate.board import Board
from epure.views.strokes import Trace, traces
from epure.wording import Words, symbol

_TURNED = {-90: "do_carry_turned", 180: "do_carry_reversed"}


class Told(NamedTuple):
    trace: Trace
    action: Words
    reason: Words
    value: Words


class Narrator:
    def __init__(self, board: Board) -> None:
        self._board, self._sheet = board, board.sheet
        # A lesson repeats the same few dozen phrases thousands of times.
        self._say, self._symbol = cache(board.say.__call__), cache(symbol)

    def opening(self) -> list[Told]:
        return list(self._tell(self._board.moves[: self._board.line.steps[0].moves.start], {}))

    def step(self, step: Step) -> list[Told]:
        start = step.start
        known = {id(point): self._say("moves.the_branch") for point in start.branches}
        known |= {
            id(start.wells[-1]): self._symbol("A″"),
            id(start.point): self._symbol(self._board.start_name),
        }
        return list(self._tell(self._board.moves[step.moves.start : step.moves.stop], known))

    def _tell(self, moves: list[Move], known: dict[int, Words]) -> Iterator[Told]:
        say, made = self._say, {id(move.result) for move in moves}
        for trace in traces(moves):
            move, name = trace.move, trace.move.name.text
            given = [each for each in move.inputs if not isinstance(each, int | float)]
            a, b = [*(self._called(each, known, id(each) in made) for each in given), (), ()][:2]
            key = f"do_{move.verb}"
            if move.verb == "carry" and isinstance(turn := move.inputs[2], int):
                key = _TURNED.get(turn, key)
            if move.verb == "horizontal" and name:
                key = "do_horizontal_named"
            words = self._symbol(name) if name else say(f"moves.new_{_kind(move.result)}")
            if name:
                known[id(move.result)] = words
            elif move.verb in ("vertical", "horizontal"):
                has_name = given[0].name.text if id(given[0]) in made else id(given[0]) in known
                known[id(move.result)] = say(f"moves.the_{move.verb}{'_of' if has_name else ''}", name=a)
            action = say(f"moves.{key}", name=words, a=a, b=b)
            yield Told(trace, action, say(f"moves.why_{move.purpose.key}"), self._value(move))

    def _called(self, element: Element, known: dict[int, Words], is_made: bool) -> Words:
        name = element.name
        if id(element) in known or is_made or not name.text:
            return known.get(id(element)) or self._say(f"moves.the_{_kind(element)}")
        return self._say(f"moves.{name.called}", name=name.text) if name.called else self._symbol(name.text)

    def _value(self, move: Move) -> Words:
        board, sheet, result = self._board, self._sheet, move.result
        say, name = partial(board.say, name=self._symbol(move.name.text)), move.name
        match result, name.measure:
            case Segment(dy=dy), Measure.VOLUME:
                return say("moves.volume", value=board.volume_text(sheet.volume.amount(dy)))
            case Segment(dx=dx), Measure.FLOW:
                return say("moves.flow", value=board.flow_text(sheet.flow.amount(dx)))
            case Segment(dy=dy), Measure.HEIGHT | Measure.LOSS:
                height = sheet.level.amount(abs(dy) if name.measure is Measure.LOSS else dy)
                return say("moves.height", value=board.level_text(height))
            case Point(x, y), Measure.STATE | Measure.LEVEL:
                flow, level = board.flow_text(sheet.flow.read(x)), board.level_text(sheet.level.read(y))
                return say(
                    "moves.point" if name.measure is Measure.STATE else "moves.level", flow=flow, level=level
                )
        return ()


def _kind(element: Element) -> str:
    return "point" if isinstance(element, Point) else "length" if isinstance(element, Segment) else "line"
