"""Two claims of the authors' conclusion, tried: that a slip shows at once, and that the work is quick."""

import cmath
import dataclasses
import math

import numpy as np

from epure.drawing import pens
from epure.method.march.line import BrokenLines
from epure.method.misreading import misread_line
from epure.motion import Motion
from epure.views.atlas.book import Book, cells, graph_room
from epure.views.atlas.epures import Epures, count_moves
from epure.views.atlas.overlays import SOLVER, head_with_legend
from epure.views.comparison.lines import Compared, in_the_plane

# When the draughtsman of épure 1 takes the wrong line.
_SLIP_AT = 60.0
_THEIR_SECONDS = 3 * 3600


def slip(book: Book, epures: Epures) -> None:
    say, true = book.say, epures["passy"]
    drawn = misread_line(true, _SLIP_AT)
    wrong, n = drawn.read(), list(true.t).index(_SLIP_AT)
    leaf = book.half_page(
        "atlas_rivals.slip",
        at=_SLIP_AT,
        kink=say.number(_turn(drawn, n), 0),
        usual=say.number(_turn(true.fair_copy.lines, n), 0),
        cost=round(100 * (true.extremes.max - wrong.extremes.max)),
    )
    # From the floor of the upper chamber to the first peak.
    arc = slice(n - 8, int(np.argmax(true.level)) + 1)
    lines = [
        Compared(say("atlas_rivals.right_line"), _part(true, arc), SOLVER, shows_vertices=True),
        Compared(say("atlas_rivals.wrong_line"), _part(wrong, arc), pens.LINE, shows_vertices=True),
    ]
    head_with_legend(leaf, lines)
    graph = in_the_plane(leaf.page, say, graph_room(leaf, 115), lines)
    kink = graph.point(wrong.flow[n : n + 2].mean(), wrong.level[n : n + 2].mean())
    ring = [kink.shifted(9 * math.cos(a), 9 * math.sin(a)) for a in np.linspace(0, math.tau, 49).tolist()]
    leaf.page.stroke("kink", pens.CURVE, ring)
    leaf.page.label("kink", say("atlas_rivals.kink"), kink.shifted(6.5, -6.5), pens.LARGE, -45)


def _turn(lines: BrokenLines, vertex: int) -> float:
    """The angle β there, in degrees."""
    before, at, after = (complex(s.point.x, s.point.y) for s in lines.each[0].states[vertex - 1 : vertex + 2])
    return abs(math.degrees(cmath.phase((after - at) / (at - before))))


def _part(motion: Motion, vertices: slice) -> Motion:
    return dataclasses.replace(motion, flow=motion.flow[vertices], levels=(motion.level[vertices],))


def work(book: Book, epures: Epures) -> None:
    """The moves of each épure, against the authors' two or three hours."""
    say, counts = book.say, [count_moves(drawn) for drawn in epures.values()]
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
