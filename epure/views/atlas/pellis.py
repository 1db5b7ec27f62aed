"""Pellis' chapter: the trials that his chart spared, a reading on it, and the two uses that he advises."""

from itertools import pairwise

import numpy as np

from epure.conduits.pellis import DIAMETERS, EXAMPLE, PRINTED_BETA, Chart, beta, pellis, trial_diameters
from epure.conduits.pipelines import loss_curve
from epure.drawing import pens
from epure.drawing.page import Page
from epure.geometry import Box, Instruments, Point, Segment
from epure.views.atlas.book import WIDE_FIGURE, Book, cells, graph_room, mount
from epure.views.charts import draw_chart, pipelines, ruling
from epure.views.charts.pellis import marked_beta
from epure.views.graph import Graph

# A problem of our own, in m³ per 24 h and m/km.
_FLOW, _LOSS = 2000, 5
_TRIALS, _RULING = 3, 3.0


def chapter(book: Book) -> None:
    say = book.say
    book.chapter("pellis")
    _trials(book)
    _reading(book)
    his = pellis(diameter=EXAMPLE[0], loss=EXAMPLE[1])
    book.plate(say("atlas.pellis_plate"), draw_chart(his, lang=say.lang, colour=True))
    book.plate(say("atlas.plain_plate"), draw_chart("pellis-plain", lang=say.lang, colour=True))
    curve, profile = Page(WIDE_FIGURE, colour=True), Page(WIDE_FIGURE, colour=True)
    pipelines.loss_against_diameter(curve, say, loss_curve(round(his.flow_m3_per_day)))
    pipelines.our_profile(profile, say)
    wider = pellis(diameter=1.2 * EXAMPLE[0], flow=his.flow_m3_per_day)
    mount(book.whole_page("atlas_conduits.curve", loss=say.rounded(wider.loss_m_per_km, 2)), curve)
    mount(book.whole_page("atlas_conduits.profile"), profile)


def _trials(book: Book) -> None:
    say, diameters = book.say, trial_diameters(_FLOW, _LOSS)
    leaf = book.half_page("atlas_conduits.trials", flow=_FLOW, loss=_LOSS, found=say.number(diameters[-1], 1))
    names = say("pellis.diameter"), say("atlas_conduits.beta")
    graph = Graph(
        leaf.page, say, graph_room(leaf, 88), (0, 1.03 * DIAMETERS[1]), (0.24, 0.48), names, fitted=True
    )
    between = np.geomspace(*DIAMETERS, 200)
    leaf.page.stroke("beta", pens.CURVE, graph.curve(between, beta(between)))
    leaf.page.dots("beta", pens.LINE, [graph.point(*each) for each in PRINTED_BETA.items()], 0.8)
    rows = [
        cells(str(n), say.number(guess, 2), marked_beta(say, guess), say.number(found, 2))
        for n, (guess, found) in enumerate(pairwise(diameters[: _TRIALS + 1]), 1)
    ]
    leaf.room(3)
    leaf.table(book.rows("atlas_conduits.trials_table")[0], rows, texts=1)


def _reading(book: Book) -> None:
    say, ours, his = book.say, pellis(flow=_FLOW, loss=_LOSS), pellis(diameter=EXAMPLE[0], loss=EXAMPLE[1])
    leaf = book.half_page(
        "atlas_conduits.reading",
        flow=_FLOW,
        loss=_LOSS,
        found=say.number(ours.diameter_cm, 1),
        his=say.rounded(his.flow_m3_per_day, 3),
        litres=say.rounded(his.flow_l_per_s, 3),
        onces=say.rounded(his.flow_onces, 3),
    )
    page, room = leaf.page, leaf.room(123)
    chart = Chart(Box(room.left + 18, room.bottom + 13, room.right - 15, room.top - 13))
    ruling.rule(page, say, chart, _RULING)
    ruling.number_diagonals(page, say, chart, _RULING)
    below = Point(chart.box.centre.x, room.bottom + 3)
    page.write("axes", say("pellis.flow_daily"), below, size=pens.NORMAL, align="centre")
    point = chart.locate(Instruments(), None, _LOSS, _FLOW)
    foot = Point(chart.flows.to_mm(_FLOW), chart.box.bottom)
    page.stroke("reading", pens.LINE, [Point(chart.box.left, point.y), point, foot], clip=chart.box)
    page.arrow("reading", pens.LINE, Segment(point, Point(point.x, chart.box.top)))
    page.dots("reading", pens.LINE, [point], 1.2, hollow=True)
