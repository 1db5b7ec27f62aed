"""The six épures as their authors worked: M estimated, and each segment constructed once."""

import math
from collections import Counter
from collections.abc import Sequence

from epure.case import HISTORICAL
from epure.drawing import pens
from epure.drawing.document import Document
from epure.geometry import Box, Line, Point
from epure.method import Construction, construct
from epure.motion import Motion
from epure.solver import solve
from epure.views.atlas.book import Book, Value, cells, graph_room
from epure.views.comparison import Compared, against_time, in_the_plane, legend
from epure.views.graph import Graph
from epure.views.plate.assembly import draw
from epure.wording import Wording

SOLVER = pens.Pen(0.16, clearance=pens.Clearance.ALWAYS)
_THEIR_SECONDS = 3 * 3600


class Epures(dict[str, Construction]):
    """By name, with the solver's motion for each."""

    def __init__(self) -> None:
        super().__init__({name: construct(name, method="angle") for name in HISTORICAL})
        self.solved = {name: solve(name) for name in HISTORICAL}


def commentary(book: Book, epures: Epures, name: str) -> None:
    say, drawn, solved = book.say, epures[name], epures.solved[name]
    _, line, moves = drawn.fair_copy.of()
    effort = say(
        "atlas_epures.effort",
        segments=len(line.steps),
        twice=sum(1 for step in line.steps if step.first),
        moves=len(moves),
        gap=centimetres_apart(drawn, solved),
    )
    values = extremes_of(say, drawn) | {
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


def work(book: Book, epures: Epures) -> None:
    """The moves of each épure, against the authors' two or three hours."""
    say, counts = book.say, [_counts(drawn) for drawn in epures.values()]
    paces = [_THEIR_SECONDS / count["moves"] for count in counts]
    early = [_THEIR_SECONDS / count["early"] for count in counts]
    leaf = book.half_page(
        "atlas_epures.work",
        fastest=say.rounded(min(paces), 2),
        slowest=say.rounded(max(paces), 2),
        fastest_early=say.rounded(min(early), 2),
        slowest_early=say.rounded(max(early), 2),
    )
    rows = [
        cells(say(f"atlas_epures.row_{key}"), *(say.number(count[key]) for count in counts))
        for key in ("segments", "twice", "lines", "points", "lengths", "moves", "early")
    ]
    rows += [
        cells(say(f"atlas_epures.row_{key}"), *(say.number(pace, 1) for pace in each))
        for key, each in (("pace", paces), ("early_pace", early))
    ]
    heading = cells(say("atlas_epures.row_epure"), *(str(n) for n, _ in enumerate(counts, 1)))
    leaf.table(heading, rows, texts=1, ruled=(2, 5, 7))


def _counts(drawn: Construction) -> Counter[str]:
    """`early` moves are those up to the first extreme."""
    _, line, moves = drawn.fair_copy.of()
    counts = Counter(
        "lengths"
        if move.verb in ("segment", "carry")
        else "lines"
        if isinstance(move.result, Line)
        else "points"
        for move in moves
    )
    counts.update(
        segments=len(line.steps),
        twice=sum(1 for step in line.steps if step.first),
        moves=len(moves),
        early=next(step.moves.stop for step in line.steps if step.until >= drawn.turns[0].t),
    )
    return counts


def side_by_side(leaf: Document, say: Wording, lines: Sequence[Compared]) -> None:
    """On half a page."""
    head_with_legend(leaf, lines)
    room = graph_room(leaf, 115)
    parting = room.left + 0.56 * room.width
    in_the_plane(leaf.page, say, Box(room.left, room.bottom, parting, room.top), lines)
    against_time(leaf.page, say, Box(parting + 19, room.bottom, room.right, room.top), lines)


def one_over_the_other(leaf: Document, say: Wording, lines: Sequence[Compared]) -> Graph:
    """On a whole page, with a table of their turns. Returns the plane."""
    head_with_legend(leaf, lines)
    plane = in_the_plane(leaf.page, say, graph_room(leaf, 146), lines)
    against_time(leaf.page, say, graph_room(leaf, 70), lines)
    turns = [line.motion.turns[:4] for line in lines]
    heading = [say(f"atlas_epures.{turn.kind}_{n // 2 + 1}") for n, turn in enumerate(turns[0])]
    rows = [
        cells(line.name, *(level(say, turn.level) for turn in own))
        for line, own in zip(lines, turns, strict=True)
    ]
    leaf.table([(), *heading], rows, texts=1)
    return plane


def head_with_legend(leaf: Document, lines: Sequence[Compared]) -> None:
    room = leaf.room(8)
    legend(leaf.page, Point(room.left + 17, room.centre.y), lines)


def centimetres_apart(drawn: Motion, solved: Motion) -> int:
    """At most, on the highest and the lowest level of each well."""
    pairs = zip(drawn.well_extremes, solved.well_extremes, strict=True)
    return math.ceil(100 * max(max(abs(ours.max - its.max), abs(ours.min - its.min)) for ours, its in pairs))


def second_trough_apart(say: Wording, drawn: Motion, solved: Motion) -> str:
    return say.number(abs(drawn.turns[3].level - solved.turns[3].level), 1)


def extremes_of(say: Wording, motion: Motion) -> dict[str, Value]:
    high, high_at, low, low_at = motion.extremes
    return {
        "high": level(say, high),
        "high_at": say.rounded(high_at, 3),
        "low": level(say, low),
        "low_at": say.rounded(low_at, 3),
    }


def level(say: Wording, metres: float) -> str:
    """With its dagger, since every tank is assumed."""
    return say.number(metres, 2) + "†"
