"""The three families of lines on Pellis' chart, each numbered in the margin where it ends.

Diameters have the head and losses the left. Flows have the foot and the right, where the diagonals run out.
"""

import math

from msgspec.structs import replace

from epure.conduits.pellis import CORNER_FLOW, FLOWS, LITRE_PER_SECOND, ONCE, Chart
from epure.drawing import pens
from epure.drawing.axes import graduate_unevenly
from epure.drawing.page import Page
from epure.geometry import Instruments, Point, Segment
from epure.geometry.scales import Graduation
from epure.views.graph import name_axes
from epure.wording import Wording

UNITS = {"daily": 1.0, "onces": ONCE, "litres": LITRE_PER_SECOND}
# From one parallel scale to the next, in mm: up the side, their numerals need more room.
FOOT_PITCH, SIDE_PITCH = 7.0, 15.0
# Diagonals lie closer, square to themselves, than their ends do along the foot.
_SLANT = 1.2
# In grey, so that the eye can hold a diagonal all the way to the margin.
GROUND = tuple(replace(pen, colour=pens.PENCIL, ink=pens.PENCIL) for pen in pens.RULING)


def flows_ruled(sheet: Chart, spacing: float) -> list[tuple[float, int]]:
    return sheet.flows.marks(spacing * _SLANT)


def rule(page: Page, say: Wording, sheet: Chart, spacing: float) -> None:
    box = sheet.box
    for diameter, rank in sheet.diameters.marks(spacing):
        x = sheet.diameters.to_mm(diameter)
        page.stroke("diameters", GROUND[rank], Segment(Point(x, box.bottom), Point(x, box.top)))
    for loss, rank in sheet.losses.marks(spacing):
        y = sheet.losses.to_mm(loss)
        page.stroke("losses", GROUND[rank], Segment(Point(box.left, y), Point(box.right, y)))
    for flow, rank in flows_ruled(sheet, spacing):
        page.line("diagonals", pens.DIAGONALS[rank], sheet.diagonal(Instruments(), flow), box)
    page.stroke("axes", pens.WALL, box)
    corner = Point(box.left, box.top)
    head, left = Segment(corner, Point(box.right, box.top)), Segment(Point(box.left, box.bottom), corner)
    graduate_unevenly(page, "axes", say, sheet.diameters, head, 1, spacing)
    graduate_unevenly(page, "axes", say, sheet.losses, left, -1, spacing)
    above = Point(box.centre.x, box.top + 8.5 * page.weight)
    page.write("axes", say("pellis.diameter"), above, size=pens.NORMAL, align="centre")
    name_axes(page, box, (), say("pellis.loss"))


def number_diagonals(page: Page, say: Wording, sheet: Chart, spacing: float) -> None:
    """With a tick at the end of each."""
    foot, side = _flow_scale(sheet, 1.0)
    stretch = _decade(side) / _decade(foot)
    _graduate(page, say, sheet, "daily", (spacing * _SLANT, spacing * _SLANT * stretch))


def parallel_scales(page: Page, say: Wording, sheet: Chart) -> None:
    """Pellis' two scales, in onces and in litres a second. They stand square to the diagonals' ends."""
    box, w = sheet.box, page.weight
    for n, unit in enumerate(UNITS):
        elbow = _elbow(page, sheet, n)
        if n:
            _graduate(page, say, sheet, unit, (1.0, 1.0))
            page.stroke(unit, pens.THIN, [Point(box.right, elbow.y), elbow, Point(elbow.x, box.bottom)])
        name = say(f"pellis.{unit}")
        page.write("flow-units", name, Point(box.left - 4 * w, elbow.y - 3.6 * w), align="right")
        page.write("flow-units", name, Point(elbow.x + SIDE_PITCH * w / 2, box.top + 7 * w), align="centre")


def across_the_scales(page: Page, sheet: Chart, flow: float) -> list[Point]:
    """Where a flow stands on each scale, from the end of its diagonal outward."""
    foot, side = _flow_scale(sheet, 1.0)
    elbows = [_elbow(page, sheet, n) for n in range(len(UNITS))]
    if flow <= CORNER_FLOW:
        return [Point(foot.to_mm(flow), elbow.y) for elbow in elbows]
    return [Point(elbow.x, side.to_mm(flow)) for elbow in elbows]


def _graduate(page: Page, say: Wording, sheet: Chart, unit: str, spacings: tuple[float, float]) -> None:
    box, elbow = sheet.box, _elbow(page, sheet, list(UNITS).index(unit))
    foot, side = _flow_scale(sheet, UNITS[unit])
    along = Segment(Point(box.left, elbow.y), Point(box.right, elbow.y))
    upward = Segment(Point(elbow.x, box.bottom), Point(elbow.x, box.top))
    graduate_unevenly(page, unit, say, foot, along, -1, spacings[0])
    graduate_unevenly(page, unit, say, side, upward, 1, spacings[1])


def _flow_scale(sheet: Chart, unit: float) -> tuple[Graduation, Graduation]:
    """Its part along the foot, and its part up the side."""
    box, (least, corner, most) = sheet.box, (flow / unit for flow in (FLOWS[0], CORNER_FLOW, FLOWS[1]))
    foot = Graduation((least, corner), (box.left, box.right))
    return foot, Graduation((corner, most), (box.bottom, box.top))


def _elbow(page: Page, sheet: Chart, n: int) -> Point:
    """Where the nth scale turns the chart's corner."""
    out = n * page.weight
    return Point(sheet.box.right + out * SIDE_PITCH, sheet.box.bottom - out * FOOT_PITCH)


def _decade(scale: Graduation) -> float:
    return (scale.to_mm(scale.high) - scale.to_mm(scale.low)) / math.log10(scale.high / scale.low)
