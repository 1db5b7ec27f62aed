"""Figures 1 and 13: sections of the plant, with the notation. They are diagrams, not to scale."""

from collections.abc import Sequence

import shapely

from epure.drawing import pens
from epure.drawing.page import Page
from epure.geometry import Box, Point, Segment
from epure.wording import Wording, Words, symbol

_BORE = 2.2
_FOOT = 48.0
_TANK = Box(128, 60, 146, 122)


def single_tunnel(page: Page, say: Wording) -> None:
    lake, static, level, steady = Box(16, 66, 40, 112), 102.0, 112.0, 84.0
    _waterways(page, [(lake, static), (_TANK, level)], [[(36, 70), (46, 70), (92, _FOOT), (137, _FOOT)]])
    for side in (-1, 1):
        page.fill("plant", pens.BLACK, shapely.box(137 + side * 0.8, 55, 137 + side * _BORE, 56.2))
    for name, y, start in (
        ("Z₀", static, lake.right),
        ("Z_v", level, _TANK.right),
        ("Z_p", steady, _TANK.left),
    ):
        page.stroke("levels", pens.THIN_DASHED, [Point(start, y), Point(166, y)])
        page.label("levels", symbol(name), Point(166, y), pens.LARGE, 0)
    # The article gathers the tunnel's losses into one diaphragm.
    for side in (-1, 1):
        page.fill("plant", pens.BLACK, shapely.box(103.4, _FOOT + side * 0.8, 104.6, _FOOT + side * _BORE))
    page.stroke("levels", pens.CHAIN, [Point(104, static), Point(104, 91.6), Point(_TANK.left - 2, 91.6)])
    for name, x, high, low in (
        ("R₁", 121, static, 91.6),
        ("R₂", 121, 91.6, steady),
        ("H_a", 158, level, steady),
    ):
        page.arrow("levels", pens.LETTERED, Segment(Point(x, high), Point(x, low)), both_ends=True)
        page.label("levels", symbol(name), Point(x, low + 0.4 * (high - low)), pens.LARGE, 180)
    page.stroke("levels", pens.THIN_DASHED, [Point(119, steady), Point(_TANK.left, steady)])
    for name, tail, tip in (
        ("Q₁", Point(118, 40), Point(130, 40)),
        ("Q₂", Point(137, 74), Point(137, 63)),
        ("Q₃", Point(158, 30), Point(148, 36)),
    ):
        page.arrow("flows", pens.LETTERED, Segment(tail, tip))
        page.label("flows", symbol(name), tail, pens.LARGE, 20 if name == "Q₂" else -150)
    page.dots("flows", pens.LINE, [Point(137, _FOOT)], 0.7)
    _names(
        page,
        (symbol("M"), Point(137, _FOOT - 4.5), -90),
        (say("figures.intake"), Point(lake.centre.x, lake.top + 1), 90),
        (say("figures.tunnel"), Point(66, 54), -135),
        (say("figures.diaphragm"), Point(104, _FOOT + 4.5), 90),
        (say("figures.positive"), Point(16, 33), 0),
        (say("figures.filling"), Point(16, 27), 0),
        (say("figures.tank"), Point(_TANK.centre.x, _TANK.top + 1), 90),
        (say("figures.throttle"), Point(142, 54), 0),
        (say("figures.penstock"), Point(160, 43), 45),
    )


def y_tunnel(page: Page, say: Wording) -> None:
    high, low, tube = Box(16, 84, 36, 120), Box(16, 34, 36, 72), Box(83.3, _FOOT, 84.7, 108)
    tunnels = [[(32, 88), (46, 88), (84, _FOOT), (137, _FOOT)], [(32, 38), (56, 38), (84, _FOOT)]]
    _waterways(page, [(high, 112.0), (low, 66.0), (_TANK, 96.0), (tube, 84.0)], tunnels)
    _names(
        page,
        (symbol("z₀′"), Point(high.right + 2, 112), 0),
        (symbol("z₀″"), Point(low.right + 2, 66), 0),
        (symbol("P"), Point(tube.right + 2, 84), 0),
        (symbol("Z_v"), Point(_TANK.right + 2, 96), 0),
        (say("figures.branch", prime="′"), Point(55, 87), 45),
        (say("figures.branch", prime="″"), Point(56, 33), -90),
        (say("figures.trunk"), Point(112, _FOOT + 4.5), 90),
        (say("figures.triple_point"), Point(87, _FOOT - 5), -45),
        (say("figures.tube"), Point(84, tube.top + 1), 90),
        (say("figures.tank"), Point(_TANK.centre.x, _TANK.top + 1), 90),
        (say("figures.penstock"), Point(160, 43), 45),
    )


def _waterways(
    page: Page, basins: list[tuple[Box, float]], tunnels: Sequence[Sequence[tuple[float, float]]]
) -> None:
    """Open basins with their water levels, joined by tunnels, with the tank's shaft and the penstock."""
    shaft, penstock = [(137, _FOOT), (137, _TANK.bottom + 1)], [(137, _FOOT), (142, _FOOT), (180, 26)]
    conduits = shapely.MultiLineString([*tunnels, shaft, penstock]).buffer(
        _BORE, cap_style="flat", join_style="mitre"
    )
    hollow = shapely.union_all([conduits, *(box.shape for box, _ in basins)])
    sky = shapely.union_all(
        [shapely.box(box.left - 3, box.top - 0.01, box.right + 3, box.top + 3) for box, _ in basins]
    )
    shown = shapely.box(0, 22, 174, 140).difference(sky)
    page.hatch("plant", hollow.buffer(1.8, join_style="mitre").difference(hollow).intersection(shown), 0.8)
    page.stroke("plant", pens.WALL, hollow.boundary.intersection(shown))
    for box, level in basins:
        rules = [
            Segment(Point(box.left, level - d), Point(box.right, level - d)) for d in (0, 0.7, 1.5, 2.6, 4, 6)
        ]
        page.stroke("plant", pens.WATER, *rules)


def _names(page: Page, *names: tuple[Words, Point, float]) -> None:
    for words, point, toward in names:
        page.label("names", words, point, pens.LARGE, toward)
