"""Mathys' measured coefficients by lining, and his Cardano comparison."""

import re

import numpy as np

from epure.conduits.mathys import (
    CARDANO_FLOWS,
    CARDANO_FREE_LOSS,
    CARDANO_PRINTED,
    MeasuredTunnel,
    TunnelLoss,
    cardano_resistance,
    is_taken_as_round,
    linings,
    loss_with,
    measured_tunnels,
)
from epure.drawing import pens
from epure.drawing.axes import graduate
from epure.drawing.page import Page
from epure.drawing.title_block import Section, title_block
from epure.geometry import Box, Point, Scale, Segment, round_up
from epure.geometry.scales import multiples
from epure.views.graph import Graph, inside
from epure.wording import Wording, Words, verbatim

_K_RANGE = (30.0, 120.0)


def tunnels(page: Page, say: Wording, own: TunnelLoss | None) -> Words:
    _coefficients(page, say, own)
    if own:
        _own_tunnel(page, say, own)
    else:
        _cardano(page, say)
    rough, smooth = (say.number(CARDANO_FREE_LOSS - losses[1], 2) for losses in CARDANO_PRINTED.values())
    legend, formula = [say("mathys.table_two"), say("mathys.table_one")], [say("mathys.law")]
    if not own:
        legend.append(say("mathys.printed"))
        formula.append(say("mathys.saving", rough=rough, smooth=smooth))
    sections = [
        Section(say("mathys.legend"), legend),
        Section(say("mathys.formula"), [*formula, say("mathys.ours")]),
    ]
    if own:
        sections.append(Section(say("mathys.tunnel"), _particulars(say, own)))
    title_block(page, say, say("mathys.title"), say("mathys.source"), sections)
    return say("mathys.title")


def _particulars(say: Wording, own: TunnelLoss) -> list[Words]:
    level, length, area, _, flow = (unit.factor for unit in say.units)
    long, carried = say.rounded(own.length * length, 7), say.rounded(own.flow * flow, 6)
    rows = [say("mathys.data", length=long, area=say.rounded(own.area * area), flow=carried)]
    section = [say("mathys.radius", radius=say.rounded(own.hydraulic_radius * length))]
    if is_taken_as_round(own):
        section.append(say("block.taken_as_round"))
    rows.append(say.listed(section))
    if own.minor:
        rows.append(say("block.minor", value=own.minor))
    return [*rows, say("mathys.result", k=say.rounded(own.k), loss=say.rounded(own.head_loss * level))]


def _coefficients(page: Page, say: Wording, own: TunnelLoss | None) -> None:
    field, w = page.paper.field, page.weight
    room = Box(field.left + 5 * w, field.bottom + 12 * w, field.left + 0.6 * field.width, field.top - 5 * w)
    left, (low, high) = room.left + 46 * w, _K_RANGE
    scale = Scale(left, low, round_up((high - low) * 10 / (room.right - left), (1, 2, 2.5, 4, 5, 7.5)))
    right = scale.to_mm(high)
    graduate(page, "axes", say, scale, Segment(Point(left, room.bottom), Point(right, room.bottom)))
    page.write(
        "axes",
        say("mathys.k"),
        Point((left + right) / 2, room.bottom - 8 * w),
        size=pens.NORMAL,
        align="centre",
    )
    for k in multiples(10, low, high):
        page.stroke(
            "grid", pens.GRID_CM, Segment(Point(scale.to_mm(k), room.bottom), Point(scale.to_mm(k), room.top))
        )
    pitch = room.height / (len(measured_tunnels()) + 1.25 * len(linings()))
    size, y = pens.NORMAL if pitch > 4.5 * w else pens.SMALLEST, room.top
    for lining in linings():
        page.stroke("linings", pens.THIN, Segment(Point(room.left, y), Point(right, y)))
        y -= 0.7 * pitch
        page.write("linings", say(f"linings.{lining.name}"), Point(room.left, y), size=size, bold=True)
        for tunnel in sorted((t for t in measured_tunnels() if t.lining == lining.name), key=lambda t: -t.k):
            y -= pitch
            name = tunnel_name(say, tunnel.name)
            page.write("tunnels", name, Point(room.left + 3 * w, y), size=size)
            ends = [Point(scale.to_mm(k or tunnel.k), y) for k in (tunnel.k_low, tunnel.k_high)]
            page.stroke("tunnels", pens.GRID_CM, Segment(Point(left, y), ends[0]))
            if tunnel.k_low:
                page.stroke(
                    "tunnels",
                    pens.MINOR_LINE,
                    ends,
                    *(Segment(e.shifted(0, -0.7), e.shifted(0, 0.7)) for e in ends),
                )
            page.dots(
                "tunnels", pens.LINE, [Point(scale.to_mm(tunnel.k), y)], 0.85, hollow=tunnel.table == "I"
            )
            page.write(
                "tunnels",
                verbatim(printed_k(say, tunnel)),
                ends[1].shifted(1.8 * w, 0),
                size=min(size, pens.SMALL),
            )
        y -= 0.55 * pitch
    if own and low <= own.k <= high:
        mark = Segment(Point(scale.to_mm(own.k), room.bottom), Point(scale.to_mm(own.k), room.top))
        page.stroke("own", pens.DASHED_CURVE, mark)
        page.label_along("own", say("mathys.yours", k=say.rounded(own.k)), mark, at=0.12)


def tunnel_name(say: Wording, name: str | None) -> Words:
    """With what we have added to it in the plate's language."""
    if name is None:
        return say("mathys.unnamed")
    place, gunite, _ = name.partition(" (with its gunite)")
    return (
        say("mathys.with_gunite", name=place)
        if gunite
        else verbatim(re.sub(r"\d+\.\d+", lambda number: say.number(float(number[0])), name))
    )


def printed_k(say: Wording, tunnel: MeasuredTunnel) -> str:
    """Albula's has lost its decimal in our copy."""
    return say.number(tunnel.k, 0 if tunnel.name == "Albula" else 1)


def _own_tunnel(page: Page, say: Wording, own: TunnelLoss) -> None:
    """Its loss against its flow, between those of the roughest and the smoothest tunnel measured."""
    level = say.units.level
    flow, loss = own.flow * say.units.flow.factor, own.head_loss * level.factor
    flows, names = np.linspace(0, 1.25 * flow, 101), (say("mathys.flow"), say("mathys.loss"))
    graph = Graph(page, say, inside(page, 0.6, 1.0), (0, flows[-1]), (0, 2 * loss), names)
    heading = Point(graph.box.centre.x, graph.box.top + 5 * page.weight)
    page.write("own", say("mathys.tunnel"), heading, size=pens.NORMAL, align="centre", bold=True)
    measured = min(each.k_low for each in linings()), max(each.k_high for each in linings())
    for k, key in ((own.k, "curve"), *zip(measured, ("roughest", "smoothest"), strict=True)):
        curve = graph.curve(flows, loss_with(own, k) * level.factor * (flows / flow) ** 2)
        pen = pens.MINOR_LINE if key == "curve" else pens.DASHED_CURVE
        page.stroke("own-losses", pen, curve, clip=graph.box)
        page.label_along("own-losses", say(f"mathys.{key}", k=say.rounded(k)), curve, at=0.85, clip=graph.box)
    point = graph.point(flow, loss)
    page.stroke("own", pens.THIN_DASHED, [graph.point(0, loss), point, graph.point(flow, 0)])
    page.dots("own", pens.LINE, [point], 0.85)
    page.label("own", verbatim(f"{say.rounded(loss)} {level.symbol}"), point, toward=135, bold=True)


def _cardano(page: Page, say: Wording) -> None:
    graph = Graph(
        page, say, inside(page, 0.6, 1.0), (0, 100), (0, 11.2), (say("mathys.flow"), say("mathys.loss"))
    )
    heading = Point(graph.box.centre.x, graph.box.top + 5 * page.weight)
    page.write("cardano", say("mathys.cardano"), heading, size=pens.NORMAL, align="centre", bold=True)
    cardano_losses(page, say, graph)


def cardano_losses(page: Page, say: Wording, graph: Graph) -> None:
    flows = np.linspace(0, 100, 101)
    free = graph.curve((0, 100), (CARDANO_FREE_LOSS,) * 2)
    page.stroke("cardano", pens.DASHED_CURVE, free)
    page.label_along("cardano", say("mathys.free"), free, pens.SMALL, at=0.3)
    for k, printed in CARDANO_PRINTED.items():
        curve = graph.curve(flows, cardano_resistance(k) * flows**2)
        page.stroke("cardano", pens.MINOR_LINE, curve, clip=graph.box)
        page.label_along("cardano", say("mathys.curve", k=k), curve, at=0.62, clip=graph.box)
        for flow, loss in zip(CARDANO_FLOWS, printed, strict=True):
            point = graph.point(flow, loss)
            page.dots("cardano", pens.LINE, [point], 0.85, hollow=True)
            with page.panel(graph.box):
                page.label("cardano", verbatim(say.number(loss, 2)), point, toward=150 if k < 100 else -30)
