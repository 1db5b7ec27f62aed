"""The lengths that pass between the sheets of a network, as the record has them."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from epure.drawing.title_block import Section
from epure.geometry import Move, Segment
from epure.method.constructions import purposes
from epure.views.plate.drawing_board import DrawingBoard
from epure.views.strokes import final_pass
from epure.wording import Words, symbol

# What a length is, by the purpose that it was taken for.
_MEANINGS = {
    purposes.carried_flow: "flow",
    purposes.carried_head: "head",
    purposes.head: "balance",
    purposes.branch_flows: "change",
    purposes.working_point: "turbines",
    purposes.working_head: "turbines",
}


class Carried(NamedTuple):
    """A length is `taken` on the sheet numbered `source`, and `laid` off on `target`. They count from 1."""

    taken: Move
    source: int
    laid: Move
    target: int


def carried_in(board: DrawingBoard, index: int) -> Iterator[Carried]:
    """In the last pass of one step."""
    fair = board.construction.fair_copy
    passes = [*map(final_pass, fair.records, fair.lines.strides[index])]
    makers = {id(move.result): (move, number) for number, moves in enumerate(passes, 1) for move in moves}
    for target, moves in enumerate(passes, 1):
        for laid in (move for move in moves if isinstance(move.inputs[0], Segment)):
            taken, source = makers.get(id(laid.inputs[0]), (laid, target))
            if source != target and not (taken.purpose.trial or laid.purpose.trial):
                yield Carried(taken, source, laid, target)


def tags(board: DrawingBoard, index: int) -> dict[int, Words]:
    """By the identity of a move on this sheet, the words for the length that it takes or lays off."""
    return {id(move): words for words, (move, _) in _lettered(board, index).items()}


def _lettered(board: DrawingBoard, index: int) -> dict[Words, tuple[Move, str]]:
    """By its words, the last move that takes or lays off each length; and what the length is."""
    say, carried, found = board.say, list(carried_in(board, index)), {}
    for taken, source, laid, target in carried:
        name, meaning = symbol(taken.name.text), _MEANINGS[taken.purpose]
        if target == board.number:
            found[say("network.from", name=name, sheet=str(source))] = laid, meaning
        if source == board.number:
            targets = sorted({each.target for each in carried if each.taken is taken})
            found[say("network.to", name=name, sheet=", ".join(map(str, targets)))] = taken, meaning
    return found


def carried_section(board: DrawingBoard) -> Section:
    """For the title block: where each length comes from or goes to, and what it is."""
    say, by_meaning = board.say, defaultdict[str, list[Words]](list)
    for words, (_, meaning) in _lettered(board, 0).items():
        by_meaning[meaning].append(words)
    rows = [say(f"network.carried_{key}", lengths=say.listed(lengths)) for key, lengths in by_meaning.items()]
    return Section(say("network.carried"), rows)
