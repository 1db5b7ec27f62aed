"""Puts a recorded move into words: what is done, why, and the value read."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from epure.geometry import Element, Line, Move, Point, Segment
from epure.method.state import Step
from epure.views.plate.board import Board
from epure.views.strokes import Trace, traces
from epure.wording import Words, symbol

_TURNED = {-90: "do_carry_turned", 180: "do_carry_reversed"}
_STATES = ("A", "B", "B′", "B″", "M")
_LEVELS = ("a", "a′", "a″", "a₁", "a₁′", "a₁″", "g", "P", "B₀", "i′", "i″")
_PREPARED = {
    "main parabola": "the_main_parabola",
    "axis of (1)": "the_axis",
    "axis of R₁": "the_axis",
    "O₁": "the_origin",
    "O₂": "the_origin",
    "O5": "the_origin",
    "O5′": "the_origin",
    "0 of (6)": "the_origin",
    "1 of (6)": "the_end",
    "trial flow": "the_trial_flow",
    "Q₁(0)": "the_start_flow",
}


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
        known |= {id(start.tank): self._symbol("A″"), id(start.point): self._symbol(self._board.start_name)}
        return list(self._tell(self._board.moves[step.moves.start : step.moves.stop], known))

    def _tell(self, moves: list[Move], known: dict[int, Words]) -> Iterator[Told]:
        say, named = self._say, {id(move.result): move.name for move in moves}
        for trace in traces(moves):
            move = trace.move
            operands = [
                self._called(given, known) for given in move.inputs if not isinstance(given, int | float)
            ]
            a, b = [*operands, (), ()][:2]
            key = f"do_{move.verb}"
            if move.verb == "carry" and isinstance(turn := move.inputs[2], int):
                key = _TURNED.get(turn, key)
            if move.verb == "horizontal" and move.name:
                key = "do_horizontal_named"
            retraces_axis = move.verb == "vertical" and named.get(id(move.inputs[0])) == "k"
            name = self._symbol(move.name) if move.name else say(f"moves.new_{_kind(move.result)}")
            if move.name:
                known[id(move.result)] = name
            elif retraces_axis:
                key, known[id(move.result)] = "do_axis", self._symbol("αα′")
            elif move.verb in ("vertical", "horizontal"):
                plain_line = not named.get(id(move.inputs[0]), id(move.inputs[0]) in known)
                known[id(move.result)] = say(f"moves.the_{move.verb}{'' if plain_line else '_of'}", name=a)
            action = say(f"moves.{key}", name=name, a=a, b=b)
            yield Told(trace, action, say(f"moves.why_{move.purpose}"), self._value(move))

    def _called(self, element: Element, known: dict[int, Words]) -> Words:
        say, prepared = self._say, self._sheet.names.get(id(element))
        if prepared is None:
            return known.get(id(element)) or say(f"moves.the_{_kind(element)}")
        if prepared in _PREPARED:
            return say(f"moves.{_PREPARED[prepared]}")
        if prepared.startswith("parabola"):
            prime = prepared.removeprefix("parabola")
            return say("moves.the_parabola", prime=prime and f" r{prime}")
        if prepared.startswith("("):
            return say(
                "moves.the_straight" if isinstance(element, Line) else "moves.the_curve", name=prepared
            )
        return say("moves.the_length") if isinstance(element, Segment) else self._symbol(prepared)

    def _value(self, move: Move) -> Words:
        board, sheet, say, result, name = (
            self._board,
            self._sheet,
            self._board.say,
            move.result,
            self._symbol(move.name),
        )
        if isinstance(result, Segment) and move.name:
            if move.name.startswith("ΔV"):
                return say("moves.volume", name=name, value=board.volume_text(sheet.volume.amount(result.dy)))
            if move.name.lstrip("Δ")[0] in "Qq":
                return say("moves.flow", name=name, value=board.flow_text(sheet.flow.amount(result.dx)))
            height = sheet.level.amount(abs(result.dy) if move.name[0] == "R" else result.dy)
            return say("moves.height", name=name, value=board.level_text(height))
        if isinstance(result, Point) and move.name in _STATES + _LEVELS:
            flow, level = (
                board.flow_text(sheet.flow.read(result.x)),
                board.level_text(sheet.level.read(result.y)),
            )
            return say(
                "moves.point" if move.name in _STATES else "moves.level", name=name, flow=flow, level=level
            )
        return ()


def _kind(element: Element) -> str:
    return "point" if isinstance(element, Point) else "length" if isinstance(element, Segment) else "line"
