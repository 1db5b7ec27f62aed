"""Pellis' chart, with or without a reading, and beside the same chart on plain axes."""

import numpy as np
from msgspec.structs import replace

from epure.conduits.pellis import (
    DIAMETERS,
    EXAMPLE,
    LOSSES,
    PRINTED_BETA,
    Chart,
    PipeReading,
    beta,
    conveyance,
    printed_beta,
)
from epure.drawing import pens
from epure.drawing.axes import number
from epure.drawing.page import Page, paths_of
from epure.drawing.title_block import Section, title_block
from epure.geometry import Box, Instruments, Point, Segment
from epure.views.charts import ruling
from epure.views.charts.tables import table
from epure.views.graph import Graph
from epure.wording import Wording, Words, markup, verbatim

# Lines this far apart, in mm, leave gaps of about a tenth in flow, which the eye can split in five.
_RULING = 1.45
_OPEN_RULING = 4.5
_READING = replace(pens.LINE, width=0.7)


def chart(page: Page, say: Wording, reading: PipeReading | None) -> Words:
    field, w = page.paper.field, page.weight
    box = Box(field.left + 21 * w, field.bottom + 43 * w, field.right - 48 * w, field.top - 13 * w)
    sheet = Chart(box)
    ruling.rule(page, say, sheet, _RULING)
    ruling.number_diagonals(page, say, sheet, _RULING)
    ruling.parallel_scales(page, say, sheet)
    below = Point(box.centre.x, box.bottom - 23 * w)
    page.write("axes", say("pellis.flow"), below, size=pens.NORMAL, align="centre")
    betas: list[list[Words | str]] = [
        [say("pellis.diameter"), *map(say.number, PRINTED_BETA)],
        [say("pellis.printed_beta"), *map(say.number, PRINTED_BETA.values())],
    ]
    table(page, "beta", betas, below.shifted(0, -6 * w))
    sections = [
        _section(say, "printed", "law", "units", "graduation", "once"),
        _section(say, "assumed", "arrangement", "between"),
        _reading(page, say, sheet, reading) if reading else _section(say, "use", "how"),
    ]
    title_block(page, say, say("pellis.title"), say("pellis.source"), sections)
    return say("pellis.title")


def beside_plain_axes(page: Page, say: Wording) -> Words:
    field, w = page.paper.field, page.weight
    left = Box(field.left + 21 * w, field.bottom + 15 * w, field.centre.x - 16 * w, field.top - 22 * w)
    sheet = Chart(left.shifted(field.width / 2 - 2 * w, 0))
    _on_plain_axes(page, say, left, ruling.flows_ruled(sheet, _OPEN_RULING))
    ruling.rule(page, say, sheet, _OPEN_RULING)
    ruling.number_diagonals(page, say, sheet, _OPEN_RULING)
    for box, heading, y in (
        (left, "plain_axes", left.top + 8.5 * w),
        (sheet.box, "anamorphosed", left.bottom - 8.5 * w),
    ):
        page.write("axes", say("pellis.flow_daily"), Point(box.centre.x, y), size=pens.NORMAL, align="centre")
        above = Point(box.centre.x, box.top + 16 * w)
        page.write("headings", say(f"pellis.{heading}"), above, size=pens.LARGE, align="centre", bold=True)
    sections = [
        _section(say, "printed", "law", "units", "graduation"),
        _section(say, "assumed", "arrangement", "between"),
        _section(say, "ours", "addition"),
    ]
    title_block(page, say, say("pellis.plain_title"), say("pellis.source"), sections)
    return say("pellis.plain_title")


def marked_beta(say: Wording, diameter: float) -> Words:
    """As Pellis prints it, or else with the dagger of an assumed value."""
    if printed := printed_beta(diameter):
        return verbatim(say.number(printed))
    return say("pellis.daggered", value=say.number(float(beta(diameter)), 3))


def _section(say: Wording, heading: str, *rows: str) -> Section:
    return Section(say(f"pellis.{heading}"), [say(f"pellis.{row}") for row in rows])


def _on_plain_axes(page: Page, say: Wording, box: Box, flows: list[tuple[float, int]]) -> None:
    names = say("pellis.diameter"), say("pellis.loss")
    graph = Graph(page, say, box, (0, DIAMETERS[1]), (0, LOSSES[1]), names, fitted=True)
    for tenth in np.arange(1, 10) / 10:
        x, y = box.left + tenth * box.width, box.bottom + tenth * box.height
        upright = Segment(Point(x, box.bottom), Point(x, box.top))
        page.stroke(
            "plain-ruling", ruling.GROUND[1], upright, Segment(Point(box.left, y), Point(box.right, y))
        )
    page.stroke("axes", pens.WALL, box)
    diameters = np.geomspace(*DIAMETERS, 400)
    numerals: list[tuple[Point, str]] = []
    # Where the curves crowd, the roundest are numbered first, from the right.
    for flow, rank in sorted(flows, key=lambda mark: (mark[1], -mark[0])):
        for path in paths_of(graph.curve(diameters, (flow / conveyance(diameters)) ** 2), box):
            page.stroke("plain-flows", pens.DIAGONALS[rank], path)
            end = Point(*path[0])
            if end.y > box.top - 0.01 and all(end.distance(at) > 9.5 * page.weight for at, _ in numerals):
                numerals.append((end, say.number(flow)))
    number(page, "plain-numerals", numerals, upright=False, side=1)


def _reading(page: Page, say: Wording, sheet: Chart, reading: PipeReading) -> Section:
    rounded, d, g = say.rounded, reading.diameter_cm, reading.loss_m_per_km
    values = {
        "diameter_cm": say("pellis.reading_diameter", value=rounded(d)),
        "loss_m_per_km": say("pellis.reading_loss", value=rounded(g)),
        "flow_m3_per_day": say("pellis.reading_flow", value=rounded(reading.flow_m3_per_day)),
    }
    given = say.listed([words for key, words in values.items() if key != reading.read])
    found = values[reading.read]
    rows = [
        say("pellis.given", values=given),
        say("pellis.read", value=found, formula=rounded(reading.formula)) if reading.on_chart else found,
        say("pellis.reading_units", litres=rounded(reading.flow_l_per_s), onces=rounded(reading.flow_onces)),
        say("pellis.reading_beta", value=marked_beta(say, d)),
    ]
    if not reading.on_chart:
        return Section(say("pellis.beyond"), rows)
    box, pen = sheet.box, Instruments()
    point = sheet.locate(pen, d, g, None)
    marks = ruling.across_the_scales(page, sheet, reading.flow_m3_per_day)
    for words, end in zip(
        values.values(), (Point(point.x, box.top), Point(box.left, point.y), marks[0]), strict=True
    ):
        page.stroke("reading", _READING, Segment(point, end))
        with page.panel(box):
            # The spaces widen the patch of white that lifts the words off the ruling.
            page.label_along(
                "reading", markup("\xa0{words}\xa0", words=words), Segment(point, end), pens.LARGE
            )
    page.stroke("reading", pens.MINOR_LINE, marks)
    page.dots("reading", pens.LINE, marks, radius=0.6)
    page.dots("reading", pens.LINE, [point], radius=1.2, hollow=True)
    is_his = reading.read == "flow_m3_per_day" and (d, g) == EXAMPLE
    return Section(say("pellis.his_example" if is_his else "pellis.reading"), rows)
