"""Goutkin's one tunnel: how it is made, where its assumption fails, and what that costs."""

from epure.drawing import pens
from epure.drawing.document import Document
from epure.geometry import Point, Segment
from epure.method import Construction
from epure.method.goutkin import EquivalentTunnel, goutkin_line
from epure.method.march.line import BrokenLines
from epure.views.atlas.book import Book, graph_room
from epure.views.atlas.epures import Epures
from epure.views.atlas.overlays import level, one_over_the_other
from epure.views.comparison.lines import Compared
from epure.views.graph import Graph
from epure.views.strokes import middle
from epure.wording import Wording, symbol


def pages(book: Book, epures: Epures) -> None:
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
