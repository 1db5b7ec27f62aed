"""The plates of Pellis' two further uses."""

import numpy as np

from epure.conduits.pellis import pellis
from epure.conduits.pipelines import LossCurve, PiezometricLine
from epure.drawing import pens
from epure.drawing.labels import Rank
from epure.drawing.page import Page
from epure.drawing.title_block import Section, title_block
from epure.views.graph import Graph, inside
from epure.wording import Wording, Words

_MOST_STRETCHES_LISTED = 5


def loss_against_diameter(page: Page, say: Wording, curve: LossCurve) -> Words:
    """On plain axes, where the knee of the curve shows what a larger pipe no longer buys."""
    diameters, losses = curve.diameter_cm, curve.loss_m_per_km
    steepest = min(losses[0], max(100.0, 20 * losses[-1]))
    graph = Graph(
        page,
        say,
        inside(page),
        (diameters[0], diameters[-1]),
        (0, steepest),
        (say("pellis.diameter"), say("pellis.loss")),
    )
    fine = np.geomspace(diameters[0], diameters[-1], 300).tolist()
    read = [pellis(flow=curve.flow_m3_per_day, diameter=diameter).loss_m_per_km for diameter in fine]
    page.stroke("curve", pens.LINE, graph.curve(fine, read), clip=graph.box)
    for diameter, loss in list(zip(diameters, losses, strict=True))[1:-1]:
        if graph.box.holds(point := graph.point(diameter, loss)):
            page.dots("curve", pens.LINE, [point], radius=0.7)
            words = say("pellis.point", diameter=diameter, loss=say.rounded(loss, 3))
            page.label("curve", words, point.shifted(0.4, 0.4), rank=Rank.OPTIONAL, apart=14 * page.weight)
    title = say("pellis.curve_title", flow=say.rounded(curve.flow_m3_per_day))
    law = Section(say("pellis.formula"), [say("pellis.law"), say("pellis.units"), say("pellis.curve_note")])
    title_block(page, say, title, say("pellis.source"), [law, graph.scales()])
    return title


def profile(page: Page, say: Wording, line: PiezometricLine) -> Words:
    points = line.points
    xs, ground, heads = zip(*((p.distance, p.elevation, p.piezometric_level) for p in points), strict=True)
    low, high = min(ground + heads), max(ground + heads)
    air = (high - low) / 20
    graph = Graph(
        page,
        say,
        inside(page),
        (xs[0], xs[-1]),
        (low - air, high + air),
        (say("pellis.distance"), say("pellis.elevation")),
    )
    pipe, piezometric = graph.curve(xs, ground), graph.curve(xs, heads)
    static = graph.curve((xs[0], xs[-1]), (heads[0], heads[0]))
    page.hatch_above("suction", pipe, piezometric)
    for layer, pen, curve, at in (
        ("static", pens.THIN_DASHED, static, 0.85),
        ("piezometric", pens.CURVE, piezometric, 0.7),
        ("pipe", pens.LINE, pipe, 0.75),
    ):
        page.stroke(layer, pen, curve)
        page.label_along(layer, say(f"pellis.{layer}"), curve, pens.LARGE, at)
    flagged = sorted((point for point in points if point.above_line), key=lambda point: point.pressure_head)
    for n, station in enumerate(flagged[:200]):
        point = graph.point(station.distance, station.elevation)
        page.dots("high-points", pens.LINE, [point], radius=1.0, hollow=True)
        words = say("pellis.high_point", height=say.rounded(-station.pressure_head, 3))
        rank = Rank.OPTIONAL if n else Rank.ESSENTIAL
        page.label("high-points", words, point.shifted(0, 1), toward=60, bold=True, rank=rank, apart=15)
    pipes = list(dict.fromkeys((point.diameter_cm, point.loss_m_per_km) for point in points))
    rows = [say("pellis.point", diameter=d, loss=say.rounded(g)) for d, g in pipes[:_MOST_STRETCHES_LISTED]]
    rows += [say("pellis.more", count=len(pipes) - len(rows))] if len(pipes) > len(rows) else []
    verdict = say("pellis.some_above", count=len(flagged)) if flagged else say("pellis.none_above")
    title = say("pellis.profile_title", flow=say.rounded(line.flow_m3_per_day))
    sections = [
        Section(say("pellis.stretches"), rows),
        Section(say("pellis.high_points"), [verdict]),
        graph.scales(),
    ]
    title_block(page, say, title, say("pellis.source"), sections)
    return title
