"""The axes of the Q–Z plane (part III.A): QQ′, ZZ′, the turbines' axis O′γ′ and the moving axis αα′."""

import numpy as np
import shapely

from epure.drawing import pens
from epure.drawing.axes import graduate
from epure.drawing.labels import Rank
from epure.geometry import Box, Point, Segment
from epure.geometry.scales import Array
from epure.method.constructions.part import Inset
from epure.views.plate.drawing_board import DrawingBoard
from epure.wording import symbol

_KEY_PLAN = Inset("key plan", 64.0, 42.0, least=0.7)


def main_axes(board: DrawingBoard) -> None:
    """An axis that falls off the sheet is replaced by a plain scale along the nearest edge."""
    page, say, sheet, plane, w = board.page, board.say, board.sheet, board.plane, board.weight
    origin = sheet.origin
    x, y = min(max(origin.x, plane.left), plane.right), min(max(origin.y, plane.bottom), plane.top)
    across = Segment(Point(plane.left, y), Point(plane.right, y))
    upright = Segment(Point(x, plane.bottom), Point(x, plane.top))
    # Both axes must be readable, even where a curve runs along their numerals.
    graduate(
        page,
        "axes",
        say,
        sheet.stated_flow,
        across,
        side=1 if y == plane.bottom else -1,
        skip=x,
        either_side=True,
    )
    graduate(
        page,
        "axes",
        say,
        sheet.level,
        upright,
        side=-1 if x == plane.right else 1,
        skip=y,
        either_side=True,
    )
    if y == origin.y:
        left, right = ("Q′", "Q") if sheet.site.is_downstream else ("Q", "Q′")
        page.label("axes", symbol(left), across.start.shifted(1.5 * w, 0), pens.LARGE, toward=90)
        page.label("axes", symbol(right), across.end.shifted(-1.5 * w, 0), pens.LARGE, toward=90)
    if x == origin.x:
        page.label("axes", symbol("Z"), upright.end.shifted(0, -1.5 * w), pens.LARGE, toward=180)
        page.label("axes", symbol("Z′"), upright.start.shifted(0, 1.5 * w), pens.LARGE, toward=180)
    page.label_along("axes", say("plate.flow_axis"), across, pens.SMALL, at=0.9)
    page.label_along("axes", say("plate.level_axis"), upright, pens.SMALL, at=0.88)
    if plane.holds(origin):
        page.label("axes", symbol("O"), origin, pens.LARGE, toward=135)
    for branch in sheet.tunnels.branches[1:]:
        height = sheet.level.to_mm(branch.level)
        static = Segment(Point(plane.left, height), Point(plane.right, height))
        page.stroke("axes", pens.THIN_DASHED, static, clip=plane)
        page.label_along("axes", board.static_level(branch), static, pens.SMALL, at=0.95, clip=plane)
    if len(branches := sheet.tunnels.branches) > 1 and y == origin.y:
        page.label_along(
            "axes", board.static_level(branches[0]), across, pens.SMALL, at=0.95, rank=Rank.OPTIONAL
        )


def key_plan(board: DrawingBoard) -> None:
    """When O is off the sheet: the whole plane in small, with the part that is shown."""
    page, sheet, plane, w = board.page, board.sheet, board.plane, board.weight
    if plane.holds(sheet.origin):
        return
    box = board.free_room(_KEY_PLAN)
    if box is None:
        return
    inner = Box(box.left + 5 * w, box.bottom + 7 * w, box.right - 5 * w, box.top - 5 * w)
    window = shapely.get_coordinates(plane.shape)
    reach = np.abs(window - (sheet.origin.x, sheet.origin.y)).max(axis=0)

    def shrunk(points: Array) -> Array:
        shares = (points - (sheet.origin.x, sheet.origin.y)) / reach
        return np.asarray((inner.centre.x, inner.centre.y) + shares * (inner.width / 2, inner.height / 2))

    centre = inner.centre
    page.fill("key-plan", pens.WHITE, box)
    page.stroke("key-plan", pens.RULE, box)
    page.stroke("key-plan", pens.THIN, Segment(Point(inner.left, centre.y), Point(inner.right, centre.y)))
    page.stroke("key-plan", pens.THIN, Segment(Point(centre.x, inner.bottom), Point(centre.x, inner.top)))
    page.stroke(
        "key-plan", pens.CURVE, *(shrunk(parabola.points) for parabola in sheet.tunnels.parabolas), clip=inner
    )
    page.stroke("key-plan", pens.THIN, shrunk(window))
    if not board.blank:
        line = board.in_plane(board.construction.flow, board.construction.levels[0])
        page.stroke("key-plan", pens.MINOR_LINE, shrunk(line))
    left = symbol("Q′" if sheet.site.is_downstream else "Q")
    page.write("key-plan", left, Point(inner.left - 2.5 * w, centre.y), align="centre")
    page.write("key-plan", symbol("Z"), Point(centre.x, inner.top + 2.3 * w), align="centre")
    page.reserve(box)
    page.write("key-plan", symbol("O"), centre.shifted(1.8 * w, -1.9 * w), align="centre")
    caption = Point(centre.x, box.bottom + 3 * w)
    page.write("key-plan", board.say("plate.key_plan"), caption, size=pens.SMALLEST, align="centre")
