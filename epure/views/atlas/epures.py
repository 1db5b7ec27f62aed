"""The six épures as their authors worked: M estimated, and each segment constructed once."""

from collections import Counter

from epure.case import HISTORICAL
from epure.drawing import pens
from epure.geometry import Line, Move
from epure.method import Construction, construct
from epure.motion import Motion
from epure.solver import solve
from epure.views.atlas.book import Book, Value
from epure.views.atlas.overlays import SOLVER, centimetres_apart, level, second_trough_apart, side_by_side
from epure.views.comparison.lines import Compared
from epure.views.plate.assembly import draw
from epure.wording import Wording


class Epures(dict[str, Construction]):
    """By name, with the solver's motion for each."""

    def __init__(self) -> None:
        super().__init__({name: construct(name, method="angle") for name in HISTORICAL})
        self.solved = {name: solve(name) for name in HISTORICAL}


def commentary(book: Book, epures: Epures, name: str) -> None:
    say, drawn, solved = book.say, epures[name], epures.solved[name]
    effort = say("atlas_epures.effort", gap=centimetres_apart(drawn, solved), **count_moves(drawn))
    values = _extremes_of(say, drawn) | {
        "spilled": say.rounded(drawn.spilled_volume) + "†",
        "end": drawn.t[-1],
    }
    if len(drawn.turns) > 3:
        values["late"] = second_trough_apart(say, drawn, solved)
    if riser := drawn.riser_extremes:
        values |= {"riser": level(say, riser.max), "riser_at": say.rounded(riser.max_at, 3)}
    leaf = book.half_page(f"atlas_epures.{name}", effort=effort, **values)
    lines = [
        Compared(say("atlas_epures.epure"), drawn, pens.MINOR_LINE, shows_vertices=True),
        Compared(say("atlas_epures.solver"), solved, SOLVER),
    ]
    side_by_side(leaf, say, lines)


def plate(book: Book, epures: Epures, name: str) -> None:
    title = book.say("atlas.epure_plate", number=HISTORICAL.index(name) + 1)
    book.plate(title, draw(epures[name], lang=book.say.lang, lines="all"))


def count_moves(drawn: Construction) -> Counter[str]:
    """Its segments, those constructed twice, and its moves: by kind, in all, and up to the first extreme."""
    _, line, moves = drawn.fair_copy.of()
    counts = Counter(map(_kind, moves))
    counts.update(
        segments=len(line.steps),
        twice=sum(1 for step in line.steps if step.first),
        moves=len(moves),
        early=next(step.moves.stop for step in line.steps if step.until >= drawn.turns[0].t),
    )
    return counts


def _kind(move: Move) -> str:
    if move.verb in ("segment", "carry"):
        return "lengths"
    return "lines" if isinstance(move.result, Line) else "points"


def _extremes_of(say: Wording, motion: Motion) -> dict[str, Value]:
    high, high_at, low, low_at = motion.extremes
    return {
        "high": level(say, high),
        "high_at": say.rounded(high_at, 3),
        "low": level(say, low),
        "low_at": say.rounded(low_at, 3),
    }
