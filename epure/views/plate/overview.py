"""The strip that every sheet of a network has: the plant's plan, and all its levels against time."""

from itertools import cycle

import numpy as np
from msgspec.structs import replace

from epure.drawing import pens
from epure.drawing.axes import graduate
from epure.drawing.labels import Rank
from epure.geometry import Box, Point, Scale, Segment
from epure.method.layout.panels import overview_of
from epure.views.case_words import short
from epure.views.graph import around
from epure.views.plate.drawing_board import DrawingBoard
from epure.views.plate.plan import draw_plan

_LAYER = "all-levels"
_PLAN = 0.42
_OTHERS = [
    pens.Pen(0.2, dashes, colour=pens.BLUE) for dashes in ((), (1.8, 0.8), (0.5, 0.6), (3.0, 0.7, 0.4, 0.7))
]
# Levels that lie further apart than so many swings are drawn from their own starts.
_FAR_APART = 2.5
_MOST_NAMED = 4


def draw_overview(board: DrawingBoard) -> None:
    strip, page = overview_of(board.site, board.page.paper), board.page
    if not strip:
        return
    divide = strip.left + _PLAN * strip.width
    plan, levels = replace(strip, right=divide), replace(strip, left=divide)
    page.fill("overview", pens.WHITE, strip.grown(-0.4))
    page.stroke(
        "overview",
        pens.RULE,
        [Point(strip.left, strip.top), Point(strip.right, strip.top)],
        [Point(divide, strip.bottom), Point(divide, strip.top)],
    )
    with page.panel(plan):
        corner = Point(plan.left + 2 * board.weight, plan.top - 3 * board.weight)
        page.write("overview", board.say("network.plan"), corner)
        draw_plan(board, plan)
    if not board.blank:
        with page.panel(levels):
            _all_levels(board, levels)


def _all_levels(board: DrawingBoard, room: Box) -> None:
    page, say, w, tanks, t = board.page, board.say, board.weight, board.water.tanks, board.water.t
    levels = {name: tank.level for name, tank in tanks.items()}
    is_spread = np.ptp([*levels.values()]) > _FAR_APART * max(map(np.ptp, levels.values()))
    if is_spread:
        levels = {name: level - level[0] for name, level in levels.items()}
    box = Box(room.left + 15 * w, room.bottom + 6 * w, room.right - 14 * w, room.top - 5.5 * w)
    low, high = around(*levels.values())
    time = Scale(box.left, 0.0, float(t[-1]) * 10 / box.width)
    level = Scale(box.bottom, low, (high - low) * 10 / box.height)
    corner = Point(box.left, box.bottom)
    graduate(page, _LAYER, say, time, Segment(corner, Point(box.right, box.bottom)))
    graduate(page, _LAYER, say, level, Segment(corner, Point(box.left, box.top)), close=True)
    caption = say("network.all_rises" if is_spread else "network.all_levels")
    page.write(_LAYER, caption, Point(room.left + 2 * w, room.top - 3 * w))
    page.write(_LAYER, say("network.time"), Point(box.right + 2 * w, box.bottom))
    curves = {name: np.column_stack([time.to_mm(t), level.to_mm(each)]) for name, each in levels.items()}
    for number, ((name, curve), pen) in enumerate(zip(curves.items(), cycle(_OTHERS)), 1):
        is_own, is_named = number == board.number, len(curves) <= _MOST_NAMED
        page.stroke(_LAYER, pens.MINOR_LINE if is_own else pen, curve)
        page.label_along(
            _LAYER,
            say("network.sheet_name", number=str(number), name=short(name) if is_named else ""),
            curve,
            pens.SMALL,
            at=number / (len(curves) + 1),
            rank=Rank.ESSENTIAL if is_own or is_named else Rank.OPTIONAL,
            rivals=[other for other in curves.values() if other is not curve],
        )
