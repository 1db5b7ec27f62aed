"""The authors' way against others: the first approximation, and long steps."""

from epure.drawing import pens
from epure.method import construct
from epure.views.atlas.book import Book
from epure.views.atlas.epures import Epures
from epure.views.atlas.overlays import (
    SOLVER,
    centimetres_apart,
    one_over_the_other,
    second_trough_apart,
    side_by_side,
)
from epure.views.comparison.lines import Compared
from epure.wording import Wording

# Those that part III.E names.
_USUAL_STEPS = (5, 10, 20)


def first_approximation(book: Book, epures: Epures) -> None:
    say, lines = book.say, _with_the_first(book.say, epures, "passy")
    first, theirs, solved = (line.motion for line in lines)
    leaf = book.whole_page(
        "atlas_rivals.first",
        early=say.number(first.turns[0].level - solved.turns[0].level, 1),
        theirs=second_trough_apart(say, theirs, solved),
        late=second_trough_apart(say, first, solved),
    )
    one_over_the_other(leaf, say, lines)


def escande(book: Book, epures: Epures) -> None:
    say, lines = book.say, _with_the_first(book.say, epures, "v-tunnel")
    first, _, solved = (line.motion.extremes for line in lines)
    above, below = say.number(first.max - solved.max, 1), say.number(solved.min - first.min, 1)
    side_by_side(book.half_page("atlas_rivals.escande", above=above, below=below), say, lines)


def _with_the_first(say: Wording, epures: Epures, name: str) -> list[Compared]:
    return [
        Compared(say("atlas_rivals.first_line"), construct(name, method="first"), pens.SECOND_LINE),
        Compared(say("atlas_rivals.their_line"), epures[name], pens.MINOR_LINE, shows_vertices=True),
        Compared(say("atlas_epures.solver"), epures.solved[name], SOLVER),
    ]


def long_steps(book: Book, epures: Epures) -> None:
    say, solved = book.say, epures.solved["passy"]
    drawn = {dt: construct("passy", method="angle", dt=dt) for dt in _USUAL_STEPS}
    gaps = [
        say("atlas_rivals.step_gap", dt=dt, count=len(line.t) - 1, gap=centimetres_apart(line, solved))
        for dt, line in drawn.items()
    ]
    longest = max(drawn)
    lines = [
        Compared(
            say("atlas_rivals.step_line", dt=longest), drawn[longest], pens.MINOR_LINE, shows_vertices=True
        ),
        Compared(say("atlas_epures.solver"), solved, SOLVER),
    ]
    side_by_side(book.half_page("atlas_rivals.steps", gaps=say.listed(gaps)), say, lines)
