"""Lines laid over one another on a leaf of the atlas, and how far apart they are."""

import math
from collections.abc import Sequence

from epure.drawing import pens
from epure.drawing.document import Document
from epure.geometry import Box, Point
from epure.motion import Motion
from epure.views.atlas.book import cells, graph_room
from epure.views.comparison.lines import Compared, against_time, in_the_plane
from epure.views.graph import Graph
from epure.views.legend import Named, legend
from epure.wording import Wording

SOLVER = pens.Pen(0.16, clearance=pens.Clearance.ALWAYS)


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
    legend(
        leaf.page,
        Point(room.left + 17, room.centre.y),
        [Named(each.name, each.pen, each.shows_vertices) for each in lines],
        pens.LARGE,
        10,
    )


def centimetres_apart(drawn: Motion, solved: Motion) -> int:
    """At most, on the highest and the lowest level of each well."""
    pairs = zip(drawn.well_extremes, solved.well_extremes, strict=True)
    return math.ceil(100 * max(max(abs(ours.max - its.max), abs(ours.min - its.min)) for ours, its in pairs))


def second_trough_apart(say: Wording, drawn: Motion, solved: Motion) -> str:
    return say.number(abs(drawn.turns[3].level - solved.turns[3].level), 1)


def level(say: Wording, metres: float) -> str:
    """With its dagger, since every tank is assumed."""
    return say.number(metres, 2) + "†"
