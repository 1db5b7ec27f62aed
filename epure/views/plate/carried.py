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
            if source != target:
                yield Carried(taken, source, laid, target)


def tags(board: DrawingBoard, index: int) -> dict[int, Words]:
    """By the identity of a move on this sheet, the words for the length that it takes or lays off."""
    say, carried, found = board.say, list(carried_in(board, index)), {}
    for taken, source, laid, target in carried:
        if target == board.number:
            found[id(laid)] = say("network.from", name=symbol(taken.name.text), sheet=str(source))
        if source == board.number:
            targets = sorted({each.target for each in carried if each.taken is taken})
            found[id(taken)] = say(
                "network.to", name=symbol(taken.name.text), sheet=", ".join(map(str, targets))
            )
    return found


def carried_section(board: DrawingBoard) -> Section:
    """For the title block: where each length comes from, and what it is."""
    say, by_meaning = board.say, defaultdict[str, dict[Words, None]](dict)
    for taken, source, _, target in carried_in(board, 0):
        if target == board.number:
            words = say("network.from", name=symbol(taken.name.text), sheet=str(source))
            by_meaning[_MEANINGS[taken.purpose]][words] = None
    rows = [
        say(f"network.carried_{key}", lengths=say.listed(list(lengths)))
        for key, lengths in by_meaning.items()
    ]
    return Section(say("network.carried"), rows)
