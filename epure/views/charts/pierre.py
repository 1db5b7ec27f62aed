"""Pierre's two yearly costs and their sum against the diameter, with the optimum and the 2/5 rule."""

import numpy as np

from epure.conduits.pierre import Penstock, economic_diameter, yearly_costs
from epure.drawing import pens
from epure.drawing.page import Page
from epure.drawing.title_block import Section, title_block
from epure.geometry import Point, Segment
from epure.views.graph import Graph, inside
from epure.wording import Wording, Words


def costs(page: Page, say: Wording, design: Penstock) -> Words:
    best = economic_diameter(design)
    charge, lost = yearly_costs(design, best)
    names = say("pierre.diameter"), say("pierre.cost")
    graph = Graph(page, say, inside(page), (0.55 * best, 1.6 * best), (0, 1.9 * (charge + lost)), names)
    box = graph.box
    diameters = np.linspace(max(graph.x.read(box.left), 0.3 * best), graph.x.read(box.right), 400)
    charges, losses = yearly_costs(design, diameters)
    for key, pen, values, at in (
        ("two_fifths", pens.THIN_DASHED, 0.4 * charges, 0.8),
        ("charge", pens.CURVE, charges, 0.15),
        ("loss", pens.CURVE, losses, 0.75),
        ("sum", pens.LINE, charges + losses, 0.6),
    ):
        curve = graph.curve(diameters, values)
        page.stroke(key.replace("_", "-"), pen, curve, clip=box)
        page.label_along("curves", say(f"pierre.{key}"), curve, pens.LARGE, at, box)
    optimum, rule = graph.point(best, charge + lost), graph.point(best, lost)
    page.stroke("optimum", pens.CHAIN, [Point(optimum.x, box.bottom), optimum, Point(box.left, optimum.y)])
    for fifth in range(1, 6):
        mark = graph.point(best, charge * fifth / 5)
        page.stroke("optimum", pens.CURVE, Segment(mark.shifted(-1.2, 0), mark.shifted(1.2, 0)))
    page.dots("optimum", pens.LINE, [optimum, rule, graph.point(best, charge)], 1.0, hollow=True)
    page.label(
        "optimum",
        say("pierre.optimum", diameter=say.rounded(best, 3)),
        optimum.shifted(0, 4),
        pens.LARGE,
        90,
        True,
    )
    page.label("optimum", say("pierre.rule"), rule.shifted(1, 3), pens.LARGE, 50, True)
    title_block(
        page, say, say("pierre.title"), say("pierre.source"), [*_particulars(say, design), graph.scales()]
    )
    return say("pierre.title")


def _particulars(say: Wording, design: Penstock) -> list[Section]:
    short = say.rounded
    data = [
        say("pierre.site", head=design.head, flow=design.flow, length=design.length),
        say("pierre.prices", steel=design.steel_price, power=design.power_price),
        say("pierre.rate", rate=100 * design.rate),
        say("pierre.ours"),
    ]
    result = [
        say("pierre.single", diameter=short(design.single_diameter)),
        say(
            "pierre.pipes",
            pipes=design.pipes,
            diameter=short(design.diameter),
            thickness=short(design.thickness_mm, 3),
        ),
        say("pierre.each", weight=short(design.weight_t), loss=short(design.head_loss)),
        say("pierre.costs", charge=short(design.annual_charge), lost=short(design.annual_loss)),
    ]
    return [Section(say("pierre.data"), data), Section(say("pierre.result"), result)]
