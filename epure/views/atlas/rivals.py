"""The authors' way against others: the first approximation, long steps, Goutkin's tunnel, and a slip."""

import cmath
import dataclasses
import math

import numpy as np

from epure.drawing import pens
from epure.drawing.document import Document
from epure.geometry import Point, Segment
from epure.method import Construction, construct
from epure.method.goutkin import EquivalentTunnel, goutkin_line
from epure.method.march.line import BrokenLines
from epure.method.misreading import misread_line
from epure.motion import Motion
from epure.views.atlas.book import Book, graph_room
from epure.views.atlas.epures import (
    SOLVER,
    Epures,
    centimetres_apart,
    head_with_legend,
    level,
    one_over_the_other,
    second_trough_apart,
    side_by_side,
)
from epure.views.comparison import Compared, in_the_plane
from epure.views.graph import Graph
from epure.views.strokes import middle
from epure.wording import Wording, symbol

# The steps that part III.E names; and when the draughtsman of épure 1 takes the wrong line.
_USUAL_STEPS, _SLIP_AT = (5, 10, 20), 60.0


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


def goutkin(book: Book, epures: Epures) -> None:
    say, true = book.say, epures["v-tunnel"]
    drawn = goutkin_line(true)
    _added_across(book.half_page("atlas_rivals.adding"), say, drawn)
    _difference_of_losses(book, true)
    his = drawn.read()
    miss = say.number(his.extremes.min - true.extremes.min, 1)
    leaf = book.whole_page(
        "atlas_rivals.goutkin",
        low=level(say, true.extremes.min),
        his_low=level(say, his.extremes.min),
        under=say.number(true.extremes.max - his.extremes.max, 1),
        over=miss,
    )
    lines = [
        Compared(say("atlas_rivals.goutkin_line"), his, pens.SECOND_LINE),
        Compared(say("atlas_rivals.v_line"), true, pens.MINOR_LINE, shows_vertices=True),
    ]
    plane = one_over_the_other(leaf, say, lines)
    gap = Segment(plane.point(0, true.extremes.min), plane.point(0, his.extremes.min))
    leaf.page.arrow("miss", pens.CURVE, gap, both_ends=True)
    leaf.page.label("miss", say("atlas_rivals.miss", over=miss), gap.end, pens.LARGE, 50, bold=True)


def _added_across(leaf: Document, say: Wording, drawn: BrokenLines) -> None:
    """At the level of the start, where the sum is the turbines' flow."""
    (sheet,), (start,), page = drawn.sheets.each, drawn.starts, leaf.page
    tunnel, names = sheet.tunnels, (say("plate.flow_axis"), say("plate.level_axis"))
    assert isinstance(tunnel, EquivalentTunnel)
    graph = Graph(page, say, graph_room(leaf, 123), (28, -28), (89, 113), names, fitted=True)

    def carried(points: list[Point]) -> list[Point]:
        return [graph.point(sheet.flow.read(each.x), sheet.level.read(each.y)) for each in points]

    curves = [(pens.CURVE, say("plate.branch_parabola", prime=prime), 0.1) for prime in "′″"]
    curves.append((pens.SECOND_LINE, say("atlas_rivals.sum"), 0.8))
    for curve, (pen, name, at) in zip([*tunnel.of_branches, *tunnel.parabolas], curves, strict=True):
        points = carried([Point(x, y) for x, y in curve.points])
        page.stroke("curves", pen, points, clip=graph.box)
        page.label_along("curves", name, points, pens.LARGE, at, graph.box)
    page.stroke("axes", pens.AXIS, [Point(graph.x.to_mm(0), y) for y in (graph.box.bottom, graph.box.top)])
    on_axis, first, second, total = carried([*tunnel.added_across(start.point)])
    page.dots("sum", pens.LINE, [first, second, total], 0.7, hollow=True)
    page.stroke("sum", pens.THIN, [on_axis, total])
    for tail, tip, letter, drop in (
        (on_axis, second, "q″", 8),
        (on_axis, first, "q′", 17),
        (first, total, "q″", 17),
    ):
        page.arrow("sum", pens.LETTERED, length := Segment(tail.shifted(0, -drop), tip.shifted(0, -drop)))
        page.stroke("sum", pens.THIN_DASHED, [tip, length.end])
        page.label("sum", symbol(letter), middle(length), pens.LARGE, 90)


def _difference_of_losses(book: Book, true: Construction) -> None:
    say, (upper, lower) = book.say, true.case.site.branches
    assert true.branch_flows is not None
    difference = upper.tunnel.loss(true.branch_flows[:, 0]) - lower.tunnel.loss(true.branch_flows[:, 1])
    held = upper.level - lower.level
    least, most = (say.number(float(each), 1) + "†" for each in (difference.min(), difference.max()))
    leaf = book.half_page("atlas_rivals.difference", least=least, most=most, held=held)
    page, names = leaf.page, (say("plate.time_axis"), say("atlas_rivals.difference_axis"))
    graph = Graph(
        page, say, graph_room(leaf, 123), (0, true.t[-1]), (0, 1.05 * difference.max()), names, fitted=True
    )
    for pen, curve, name, at in (
        (pens.SECOND_LINE, graph.curve(true.t[[0, -1]], [held, held]), "assumption", 0.27),
        (pens.MINOR_LINE, graph.curve(true.t, difference), "v_line", 0.5),
    ):
        page.stroke("lines", pen, curve)
        page.label_along("lines", say(f"atlas_rivals.{name}"), curve, pens.LARGE, at)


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
