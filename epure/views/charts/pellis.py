"""Pellis' chart, with or without a reading, and beside the same chart on plain axes."""

import math

import numpy as np

from epure.conduits.pellis import FLOWS, LITRE_PER_SECOND, ONCE, PRINTED_BETA, Chart, PipeReading, conveyance
from epure.drawing import pens
from epure.drawing.axes import graduate_unevenly
from epure.drawing.labels import Rank
from epure.drawing.page import Page, paths_of
from epure.drawing.title_block import Section, title_block
from epure.geometry import Box, Instruments, Point, Segment
from epure.geometry.scales import Graduation
from epure.views.graph import Graph, inside, name_axes
from epure.wording import Wording, Words, markup, verbatim

# Lines this far apart, in mm, leave gaps of about a tenth in flow, which the eye can split in five.
_RULING = 1.45


def chart(page: Page, say: Wording, reading: PipeReading | None) -> Words:
    field, w = page.paper.field, page.weight
    sheet = Chart(Box(field.left + 20 * w, field.bottom + 36 * w, field.right - 13 * w, field.top - 8 * w))
    _ruled(page, say, sheet, _RULING)
    converter = _parallel_scales(page, say, sheet.box)
    law = [say(f"pellis.{key}") for key in ("law", "units", "graduation", "once")]
    betas = [say("pellis.beta", d=d, beta=beta) for d, beta in PRINTED_BETA.items()]
    rows = [say.listed(betas[k : k + 3]) for k in (0, 3, 6)]
    sections = [
        Section(say("pellis.formula"), law),
        Section(say("pellis.printed"), [*rows, say("pellis.ours")]),
    ]
    if reading:
        sections.append(_reading(page, say, sheet, converter, reading))
    else:
        sections.append(Section(say("pellis.use"), [say("pellis.how")]))
    title_block(page, say, say("pellis.title"), say("pellis.source"), sections)
    return say("pellis.title")


def beside_plain_axes(page: Page, say: Wording) -> Words:
    names = say("pellis.diameter"), say("pellis.loss")
    graph = Graph(page, say, inside(page, 0, 0.58), (0, 100), (0, 1000), names)
    sheet = Chart(inside(page, 0.57, 0.99))
    _ruled(page, say, sheet, 4.5)
    diameters = np.geomspace(1, 100, 400)
    for flow, rank in sheet.flows.marks(4.5):
        if rank <= 1:
            curve = graph.curve(diameters, (flow / conveyance(diameters)) ** 2)
            page.stroke("plain-flows", pens.CURVE if rank == 0 else pens.WATER, curve, clip=graph.box)
            if flow >= 1000:
                words = verbatim(say.number(flow))
                page.label_along("plain-flows", words, curve, pens.SMALL, 0.2, graph.box, Rank.OPTIONAL)
    for box, key in ((graph.box, "plain_axes"), (sheet.box, "anamorphosed")):
        above = Point(box.centre.x, box.top + 7 * page.weight)
        page.write(
            "headings", say(f"pellis.{key}"), above, size=pens.NORMAL, align="centre", rank=Rank.ESSENTIAL
        )
    law = Section(say("pellis.formula"), [say(f"pellis.{key}") for key in ("law", "units", "graduation")])
    notes = Section(say("block.notes"), [say("pellis.addition"), say("pellis.ours")])
    title_block(page, say, say("pellis.plain_title"), say("pellis.source"), [law, notes])
    return say("pellis.plain_title")


def _ruled(page: Page, say: Wording, sheet: Chart, spacing: float) -> None:
    box = sheet.box
    for diameter, rank in sheet.diameters.marks(spacing):
        x = sheet.diameters.to_mm(diameter)
        page.stroke("diameters", pens.RULING[rank], Segment(Point(x, box.bottom), Point(x, box.top)))
    for loss, rank in sheet.losses.marks(spacing):
        y = sheet.losses.to_mm(loss)
        page.stroke("losses", pens.RULING[rank], Segment(Point(box.left, y), Point(box.right, y)))
    for flow, rank in sheet.flows.marks(spacing * 1.2):
        for path in paths_of(box.span(sheet.diagonal(Instruments(), flow)), box):
            page.stroke("diagonals", pens.DIAGONALS[rank], path)
            if rank <= 2:
                _name_diagonal(
                    page, say, Segment(Point(*path[0]), Point(*path[-1])), flow, rank, spacing == _RULING
                )
    page.stroke("axes", pens.WALL, box)
    corners = [Point(x, y) for y in (box.bottom, box.top) for x in (box.left, box.right)]
    for scale, start, end, side in (
        (sheet.diameters, 0, 1, -1),
        (sheet.diameters, 2, 3, 1),
        (sheet.losses, 0, 2, -1),
        (sheet.losses, 1, 3, 1),
    ):
        graduate_unevenly(page, "axes", say, scale, Segment(corners[start], corners[end]), side, spacing)
    name_axes(page, box, say("pellis.diameter"), say("pellis.loss"))


def _name_diagonal(page: Page, say: Wording, diagonal: Segment, flow: float, rank: int, roomy: bool) -> None:
    """On the line itself, as contours are numbered: beside it, a figure would sit on its neighbours."""
    slope = math.degrees(math.atan(diagonal.dy / diagonal.dx))
    words = verbatim(say.number(flow))
    if rank == 0 and roomy and diagonal.length > 60:
        words = say("pellis.diagonal", flow=flow)
    # The spaces widen the patch of white that lifts a figure off the ruling.
    words = markup("\xa0{words}\xa0", words=words)
    repeats = max(1, round(diagonal.length / (85 * page.weight))) if roomy else int(rank < 2)
    for share in ((n + 0.5) / repeats for n in range(repeats)):
        places = [
            diagonal.start.shifted(s * diagonal.dx, s * diagonal.dy)
            for s in (share, share + 0.05, share - 0.05)
        ]
        size = pens.SMALLEST if rank == 2 else pens.SMALL
        page.write(
            "diagonals",
            words,
            *places,
            size=size,
            align="centre",
            angle=slope,
            bold=rank == 0,
            rank=Rank.NUMERAL,
        )


def _parallel_scales(page: Page, say: Wording, above: Box) -> Box:
    w = page.weight
    box = Box(above.left + 6 * w, above.bottom - 33 * w, above.right, above.bottom - 17 * w)
    for row, (key, unit) in enumerate((("litres", LITRE_PER_SECOND), ("onces", ONCE), ("daily", 1.0))):
        y = box.bottom + row * box.height / 2
        scale = Graduation((FLOWS[0] / unit, FLOWS[1] / unit), (box.left, box.right))
        graduate_unevenly(
            page, "flow-scales", say, scale, Segment(Point(box.left, y), Point(box.right, y)), 1, 0.9
        )
        page.write(
            "flow-scales",
            say(f"pellis.{key}"),
            Point(box.left - 3 * w, y + w),
            size=pens.NORMAL,
            align="right",
        )
    return box


def _reading(page: Page, say: Wording, sheet: Chart, converter: Box, reading: PipeReading) -> Section:
    rounded = say.rounded
    pipe = say(
        "pellis.reading_pipe", diameter=rounded(reading.diameter_cm), loss=rounded(reading.loss_m_per_km)
    )
    flow = say("pellis.reading_flow", daily=rounded(reading.flow_m3_per_day))
    units = say(
        "pellis.reading_units", litres=rounded(reading.flow_l_per_s), onces=rounded(reading.flow_onces)
    )
    if not reading.on_chart:
        return Section(say("pellis.beyond"), [pipe, flow, units])
    box, pen = sheet.box, Instruments()
    point = sheet.locate(pen, reading.diameter_cm, reading.loss_m_per_km, None)
    page.stroke("reading", pens.LINE, [Point(point.x, box.bottom), point, Point(box.left, point.y)])
    page.line("reading", pens.SECOND_LINE, sheet.diagonal(pen, reading.flow_m3_per_day), box)
    page.dots("reading", pens.LINE, [point], radius=1.2, hollow=True)
    x = Graduation(FLOWS, (converter.left, converter.right)).to_mm(reading.flow_m3_per_day)
    page.stroke(
        "reading", pens.MINOR_LINE, Segment(Point(x, converter.bottom - 1.5), Point(x, converter.top + 2))
    )
    page.label("reading", flow, point.shifted(1.2, 1.2), pens.LARGE, toward=30, bold=True)
    page.label("reading", pipe, point.shifted(-1.2, -1.2), pens.LARGE, toward=210, bold=True)
    by_formula = say("pellis.by_formula", value=rounded(reading.formula))
    return Section(say("pellis.reading"), [pipe, flow, units, by_formula])
