"""Curve (5) with its heights enlarged, where a long weir keeps it too flat to see (épure 3, remark 1)."""

from functools import partial

import numpy as np
from msgspec.structs import replace

from epure.drawing import pens
from epure.drawing.axes import graduate
from epure.drawing.labels import Rank
from epure.geometry import Box, Point, Scale, Segment
from epure.geometry.scales import Array
from epure.method.constructions.crests import WeirCurve
from epure.method.constructions.part import Inset
from epure.views.plate.drawing_board import DrawingBoard

_LAYER = "weir-detail"
_DETAIL = Inset("weir", 80.0, 48.0, least=0.75)
# In mm on A3: a head over the crest that is too low to see; and the room between two times.
_FLAT, _TIMES_APART = 12.0, 9.0


def enlarge_the_weir(board: DrawingBoard, weir: WeirCurve) -> None:
    page, say, sheet, w = board.page, board.say, board.sheet, board.weight
    points = np.array([(state.tank_point.x, state.tank_point.y) for state in board.line.states])
    head, over = points[:, 1].max() - weir.origin.y, points[points[:, 1] > weir.origin.y]
    if not 0 < head < _FLAT * w or not (box := board.free_room(_DETAIL)):
        return
    # So flat a strip has no room for lettering.
    page.reserve(Box(over[:, 0].min(), weir.origin.y, over[:, 0].max(), weir.origin.y + head / 2))
    inner = Box(box.left + 11 * w, box.bottom + 10 * w, box.right - 4 * w, box.top - 5 * w)
    left, right = over[:, 0].min() - 4 * w, max(over[:, 0].max(), weir.origin.x)
    flow = Scale(
        inner.right, sheet.stated_flow.read(right), sheet.stated_flow.amount(right - left) * 10 / inner.width
    )
    level = Scale(inner.bottom, weir.crest.level, sheet.level.amount(head) * 10 / inner.height)

    def enlarged(xy: Array) -> Array:
        flows, levels = sheet.stated_flow.read(xy[:, 0]), sheet.level.read(xy[:, 1])
        return np.column_stack([flow.to_mm(flows), level.to_mm(levels)])

    corner, shown = Point(inner.left, inner.bottom), replace(inner, top=box.top)
    page.fill(_LAYER, pens.WHITE, box)
    page.stroke(_LAYER, pens.RULE, box)
    page.stroke(_LAYER, pens.CURVE, curve := enlarged(weir.curve.points[1:]), clip=shown)
    page.stroke(_LAYER, pens.LINE, line := enlarged(points), clip=shown)
    with page.panel(box):
        graduate(page, _LAYER, say, flow, Segment(corner, Point(inner.right, inner.bottom)))
        graduate(page, _LAYER, say, level, Segment(corner, Point(inner.left, inner.top)), close=True)
        foot = Point(box.centre.x, box.bottom + 2.5 * w)
        page.write(_LAYER, say("plate.weir_detail"), foot, size=pens.SMALLEST, align="centre")
        page.label_along(_LAYER, say("plate.curve5_weir"), curve, pens.SMALL, 0.45, shown)
        label = partial(page.label, "weir-times", rank=Rank.OPTIONAL, apart=_TIMES_APART * w, dot=pens.LINE)
        for (x, y), time in zip(line.tolist(), board.construction.t.tolist(), strict=True):
            if shown.holds(vertex := Point(x, y)) and y > inner.bottom + w:
                label(say("plate.time", time=say.rounded(time)), vertex, pens.SMALL, 60)
