"""The plates of Pellis' two further uses."""

import math
from collections.abc import Sequence
from itertools import groupby
from operator import attrgetter

import numpy as np

from epure.conduits.pellis import EXAMPLE, is_on_chart, pellis, printed_beta
from epure.conduits.pipelines import LossCurve, PiezometricLine, Reach, piezometric_line
from epure.drawing import pens
from epure.drawing.labels import Rank
from epure.drawing.page import Page
from epure.drawing.title_block import Section, title_block
from epure.geometry import Box, Point, Segment
from epure.views.charts.pellis import marked_beta
from epure.views.charts.tables import ROW, table
from epure.views.graph import Graph, Span, around, inside
from epure.wording import Wording, Words, decimals_for, verbatim

# Ours: a gentle fall and then a steep one, where Pellis would check the pressure. On the whole, 10 m/km.
_PROFILE = [
    [0, 520],
    [450, 511],
    [1000, 506],
    [1500, 505],
    [2000, 510],
    [2350, 494],
    [2900, 488],
    [3600, 486],
]
_LEVEL = 522
_MOST_LISTED = 4
# At this share of its greatest loss, a curve can no longer be told from the axis.
_FLAT = 1 / 180


def loss_against_diameter(page: Page, say: Wording, curve: LossCurve) -> Words:
    """On plain axes, where the knee of the curve shows what a larger pipe no longer buys."""
    flow, diameters, losses = curve.flow_m3_per_day, curve.diameter_cm, curve.loss_m_per_km
    readings = list(zip(diameters, losses, strict=True))
    steepest = min(losses[0], max(100.0, 20 * losses[-1]))
    first = max((d for d, loss in readings if loss >= steepest), default=diameters[0])
    last = min((d for d, loss in readings if loss <= _FLAT * steepest), default=diameters[-1])
    room, w = inside(page), page.weight
    room = Box(room.left, room.bottom, room.right - 66 * w, room.top)
    names = say("pellis.diameter"), say("pellis.loss")
    graph = _trimmed_graph(page, say, room, (first, last), (0, steepest), names)
    fine = np.geomspace(diameters[0], diameters[-1], 300).tolist()
    read = [pellis(flow=flow, diameter=diameter).loss_m_per_km for diameter in fine]
    page.stroke("curve", pens.LINE, graph.curve(fine, read), clip=graph.box)
    # The ends of the diagonal fall on no round diameter.
    readings = [(d, loss) for d, loss in readings if d == round(d, 1)] or readings
    for diameter, loss in readings:
        if graph.box.grown(0.01).holds(point := graph.point(diameter, loss)):
            page.dots("readings", pens.LINE, [point], radius=0.9, hollow=not printed_beta(diameter))
            figure = verbatim(_figure(say, loss))
            page.label(
                "readings", figure, point.shifted(0.4, 0.8), toward=60, rank=Rank.OPTIONAL, apart=9 * w
            )
    listed = readings[:: math.ceil(len(readings) / (room.height // (ROW * w) - 1))]
    rows: list[Sequence[Words | str]] = [[say(f"pellis.column_{key}") for key in ("d", "beta", "g")]]
    rows += [[say.rounded(d), marked_beta(say, d), _figure(say, loss)] for d, loss in listed]
    top = max(graph.box.top, room.centre.y + len(rows) * ROW * w / 2)
    table(page, "table", rows, Point(graph.box.right + 39 * w, top))
    title = say("pellis.curve_title", flow=say.rounded(flow))
    sections = [
        Section(say("pellis.printed"), [say(f"pellis.{key}") for key in ("law", "units", "curve_advice")]),
        Section(say("pellis.assumed"), [say("pellis.between"), say("pellis.dots")]),
        graph.scales(),
    ]
    title_block(page, say, title, say("pellis.source"), sections)
    return title


def our_profile(page: Page, say: Wording) -> Words:
    line = piezometric_line(_PROFILE, diameter=EXAMPLE[0], level=_LEVEL)
    return profile(page, say, line, is_ours=True)


def profile(page: Page, say: Wording, line: PiezometricLine, is_ours: bool = False) -> Words:
    points, room, w = line.points, inside(page), page.weight
    xs, ground, heads = zip(*((p.distance, p.elevation, p.piezometric_level) for p in points), strict=True)
    rows = _reckoning(say, line)
    room = Box(room.left, room.bottom + (len(rows) * ROW + 3) * w, room.right, room.top)
    names = say("pellis.distance"), say("pellis.elevation")
    graph = _trimmed_graph(page, say, room, (xs[0], xs[-1]), around(ground, heads, margin=0.03), names)
    table(page, "table", rows, Point(graph.box.centre.x, graph.box.bottom - 13 * w))
    pipe, piezometric = graph.curve(xs, ground), graph.curve(xs, heads)
    static = graph.curve((xs[0], xs[-1]), (heads[0], heads[0]))
    page.hatch_above("suction", pipe, piezometric)
    for layer, pen, curve, words, at in (
        ("static", pens.THIN_DASHED, static, "static", 0.85),
        ("piezometric", pens.CURVE, piezometric, "piezometric", 0.25),
        ("pipe", pens.LINE, pipe, "our_pipe" if is_ours else "pipe", 0.8),
    ):
        page.stroke(layer, pen, curve)
        page.label_along(layer, say(f"pellis.{words}"), curve, pens.LARGE, at)
    _reaches(page, say, graph, line.reaches)
    _high_points(page, say, graph, line)
    flagged = len(line.high_points)
    verdict = [say("pellis.some_above", count=flagged) if flagged else say("pellis.none_above")]
    ours = [say("pellis.our_profile")] if is_ours else []
    if line.reaches:
        ours.append(say("pellis.reaches_rule"))
    elif flagged:
        verdict.append(say("pellis.above_inlet"))
    title = say("pellis.profile_title", flow=say.rounded(line.flow_m3_per_day))
    sections = [
        Section(say("pellis.high_points"), [*verdict, say("pellis.profile_advice")]),
        Section(say("pellis.ours"), [*ours, say("pellis.between")]),
        graph.scales(),
    ]
    title_block(page, say, title, say("pellis.source"), sections)
    return title


def _high_points(page: Page, say: Wording, graph: Graph, line: PiezometricLine) -> None:
    """The worst of each length that stands above the line."""
    lengths = (run for is_above, run in groupby(line.points, lambda point: point.above_line) if is_above)
    pressure = attrgetter("pressure_head")
    for n, station in enumerate(sorted((min(run, key=pressure) for run in lengths), key=pressure)[:200]):
        point = graph.point(station.distance, station.elevation)
        page.dots("high-points", pens.LINE, [point], radius=1.0, hollow=True)
        words = say("pellis.high_point", height=say.rounded(-station.pressure_head, 3))
        rank = Rank.OPTIONAL if n else Rank.ESSENTIAL
        page.label("high-points", words, point.shifted(0.6, 1), toward=35, bold=True, rank=rank, apart=15)


def _reaches(page: Page, say: Wording, graph: Graph, reaches: list[Reach]) -> None:
    for n, reach in enumerate(reaches, 1):
        start, end = graph.point(reach.start, reach.start_level), graph.point(reach.end, reach.end_level)
        page.stroke("reaches", pens.SECOND_LINE, Segment(start, end))
        words = say("pellis.reach_line", n=n, diameter=_figure(say, reach.diameter_cm))
        page.label_along("reaches", words, Segment(start, end), pens.LARGE, rank=Rank.OPTIONAL)
        if n > 1:
            page.stroke("joints", pens.CHAIN, Segment(start, Point(start.x, graph.box.bottom)))


def _reckoning(say: Wording, line: PiezometricLine) -> list[Sequence[Words | str]]:
    """The rows of the table: the pipe as it was given, and then by reaches."""

    def row(name: Words, reach: Reach) -> list[Words | str]:
        d, g = reach.diameter_cm, reach.loss_m_per_km
        return [
            name if is_on_chart(d, g) else say("pellis.off_chart", name=name),
            *(say.number(round(distance, 1)) for distance in (reach.start, reach.end)),
            say.number(reach.start_level - reach.end_level, 2),
            _figure(say, g),
            _figure(say, d),
            marked_beta(say, d),
        ]

    columns, given = ("reach", "from", "to", "fall", "g", "d", "beta"), line.stretches
    rows: list[Sequence[Words | str]] = [[say(f"pellis.column_{key}") for key in columns]]
    rows += [row(say("pellis.as_given"), stretch) for stretch in given[:_MOST_LISTED]]
    if len(given) > _MOST_LISTED:
        rows.append([say("pellis.more", count=len(given) - _MOST_LISTED), *"…" * (len(columns) - 1)])
    return rows + [row(say("pellis.reach", n=n), reach) for n, reach in enumerate(line.reaches, 1)]


def _figure(say: Wording, value: float) -> str:
    """To three digits, which is as much as the chart can give."""
    return say.number(value, decimals_for(float(f"{value:.3g}"), 3))


def _trimmed_graph(
    page: Page, say: Wording, room: Box, xs: Span, ys: Span, names: tuple[Words, Words]
) -> Graph:
    """Centred in the room, at the round scales that suit it. Its axes stop where the spans do."""
    trial = Graph(Page(page.paper), say, room, xs, ys, names, snug=True)
    far = trial.point(xs[1], ys[1])
    width, height = (
        min(most, 10 * max(1, math.ceil(used / 10 - 1e-6)) + 1e-4)
        for used, most in ((far.x - room.left, room.width), (far.y - room.bottom, room.height))
    )
    box = Box(-width / 2, -height / 2, width / 2, height / 2).shifted(room.centre.x, room.centre.y)
    return Graph(page, say, box, xs, ys, names, snug=True)
