"""The strip that every sheet of a network has: the plant's plan, and all its levels against time."""

from itertools import cycle

import numpy as np
from msgspec.structs import replace

from epure.drawing import pens
from epure.drawing.axes import graduate, number
from epure.drawing.fonts import width_of
from epure.drawing.labels import Rank
from epure.geometry import Box, Point, Scale, Segment, round_down
from epure.geometry.scales import ROUND_SCALES, multiples
from epure.method.layout.panels import overview_of
from epure.views.case_words import short
from epure.views.graph import around
from epure.views.plate.drawing_board import DrawingBoard
from epure.views.plate.plan import draw_plan
from epure.wording import verbatim

_LAYER = "all-levels"
_PLAN = 0.42
_OTHERS = [
    pens.Pen(0.2, dashes, colour=pens.BLUE)
    for dashes in ((4.0, 0.8), (1.6, 0.8), (0.5, 0.6), (3.0, 0.7, 0.4, 0.7))
]
# Levels that lie further apart than so many swings are drawn from their own starts.
_FAR_APART = 2.5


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
        corner = Point(plan.left + 2 * board.weight, plan.bottom + 2.5 * board.weight)
        page.write("overview", board.say("network.plan"), corner)
        draw_plan(board.page, board.say, board.case.plant, plan, board.tank.name)
    if not board.blank:
        with page.panel(levels):
            _all_levels(board, levels)


def _all_levels(board: DrawingBoard, room: Box) -> None:
    page, say, w, tanks, t = board.page, board.say, board.weight, board.water.tanks, board.water.t
    levels = {name: tank.as_reported().level for name, tank in tanks.items()}
    is_spread = np.ptp([*levels.values()]) > _FAR_APART * max(map(np.ptp, levels.values()))
    if is_spread:
        levels = {name: level - level[0] for name, level in levels.items()}
    box = Box(room.left + 15 * w, room.bottom + 6 * w, room.right - 14 * w, room.top - 5.5 * w)
    low, high = around(*levels.values())
    time = Scale(box.left, 0.0, float(t[-1]) * 10 / box.width)
    level = Scale(box.bottom, low, (high - low) * 10 / box.height)
    corner = Point(box.left, box.bottom)
    graduate(page, _LAYER, say, time, Segment(corner, Point(box.right, box.bottom)))
    # However low the strip, it has two numerals at least.
    step = round_down((high - low) / 2, ROUND_SCALES)
    marks = [(Point(box.left, level.to_mm(z)), say.rounded(z, 7)) for z in multiples(step, low, high)]
    page.stroke(_LAYER, pens.AXIS, Segment(corner, Point(box.left, box.top)))
    number(page, _LAYER, marks, upright=True, side=-1)
    caption = say("network.all_rises" if is_spread else "network.all_levels")
    page.write(_LAYER, caption, Point(room.left + 2 * w, room.top - 3 * w))
    page.write(_LAYER, say("network.time"), Point(box.right + 2 * w, box.bottom))
    curves = {name: np.column_stack([time.to_mm(t), level.to_mm(each)]) for name, each in levels.items()}
    key = Point(room.left + 5 * w + width_of(caption, pens.SMALL * w), room.top - 3 * w)
    names = [say("network.sheet_name", number=str(n), name=short(name)) for n, name in enumerate(curves, 1)]
    names = [
        words if tank.has_level else say("network.head_of", name=words)
        for words, tank in zip(names, tanks.values(), strict=True)
    ]
    widths = [11 * w + width_of(words, pens.SMALL * w) for words in names]
    has_key = len(curves) <= len(_OTHERS) and key.x + sum(widths) < room.right
    for sheet, (curve, other) in enumerate(zip(curves.values(), cycle(_OTHERS)), 1):
        pen = pens.MINOR_LINE if sheet == board.number else other
        page.stroke(_LAYER, pen, curve)
        if has_key:
            page.stroke(_LAYER, pen, Segment(key, key.shifted(7 * w, 0)))
            page.write(_LAYER, names[sheet - 1], key.shifted(8.5 * w, 0))
            key = key.shifted(widths[sheet - 1], 0)
        else:
            rank = Rank.ESSENTIAL if sheet == board.number else Rank.OPTIONAL
            rivals = [each for each in curves.values() if each is not curve]
            at = sheet / (len(curves) + 1)
            page.label_along(_LAYER, verbatim(str(sheet)), curve, pens.SMALL, at, rank=rank, rivals=rivals)
