"""A section of the tank beside curve (4). Heights are to scale, widths go as √F, the tunnel is a sketch."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import shapely
from shapely.geometry.base import BaseGeometry

from epure.case.parts.wells import Well
from epure.drawing import pens
from epure.drawing.page import Page
from epure.geometry import Box, Point, Scale
from epure.wording import Words

if TYPE_CHECKING:
    from epure.views.parts.view import PartView

_LAYER = "section"
_ROCK, _CONDUIT, _LEAST_STRETCH = 1.8, 1.5, 0.5


class Section:
    """The shapes of the tank in a box, with the tunnel along the box's foot.

    Walls are drawn within `shown`, and those of the `inner` wells up to `inner_rim`. The shaft is
    `throat` wide each side of the `axis`, and a throttle would leave `gap` of that. Parts leave their
    `names` for a sketch to letter.
    """

    def __init__(
        self, page: Page, wells: Sequence[Well], level: Scale, box: Box, is_lettered: bool = True
    ) -> None:
        """One that `is_lettered` has small words within it. A sketch writes its `names` beside it instead."""
        self.page, self.is_lettered, weight = page, is_lettered, page.weight
        self.names: list[tuple[Words, Point]] = []
        *inner, self._well = wells
        self.level, self.box, self.weight = level, box, weight
        self._lowest, self.axis = box.bottom + 5 * weight, box.centre.x
        around, half = sum(min(well.areas) for well in inner), _CONDUIT * weight
        largest = max(area for well in wells for _, area in self._profile(well)) + around
        self._breadth = (box.width / 2 - (_ROCK + 0.8) * weight) / math.sqrt(largest)
        self.tank = self._cavity(self._well, around)
        _, self.floor, _, self.rim = self.tank.bounds
        self._is_floorless = level.to_mm(self._well.bottom) < self.floor - 0.01
        # A neck would read as a throttle, so the shaft is only so much narrower that a floor can show.
        self.throat = max((self.wall(self.floor) - self.axis) * (1 if self._is_floorless else 0.7), half / 2)
        self.gap, self.inner, self.inner_rim = 0.35 * min(self.throat, half), [], math.inf
        for cavity in map(self._cavity, inner):
            # A riser goes through the floor, down to the tunnel.
            left, bottom, right, _ = cavity.bounds
            self.inner.append(cavity.union(shapely.box(left, box.bottom + half, right, bottom + 0.01)))
            self.throat = min(self.tank.bounds[2] - self.axis, (right - left) / 2 + 2 * weight)
            self.gap = (self.throat + right - self.axis) / 2
        self.conduit: BaseGeometry = shapely.box(box.left, box.bottom - half, box.right, box.bottom + half)
        self.shown: BaseGeometry = shapely.box(
            box.left + 0.01, box.bottom - 10 * weight, box.right - 0.01, self.rim - 0.01
        )

    def narrow_the_shaft(self) -> None:
        """For a throttle. Around a riser it is narrow already."""
        self.throat = self.throat if self.inner else min(self.throat, _CONDUIT * self.weight)

    def draw(self, views: Sequence["PartView[Any]"]) -> None:
        for view in views:
            view.shape(self)
        self._walls(self.page)
        for view in views:
            view.furnish(self)

    def _walls(self, page: Page) -> None:
        box, w = self.box, self.weight
        shaft = shapely.box(self.axis - self.throat, box.bottom, self.axis + self.throat, self.floor + 0.01)
        hollow = shapely.union_all([self.tank, shaft, self.conduit])
        rock = hollow.buffer(_ROCK * w, join_style="mitre").difference(hollow)
        page.hatch(_LAYER, rock.intersection(self.shown), spacing=0.7)
        page.stroke(_LAYER, pens.WALL, hollow.boundary.intersection(self.shown))
        for well in self.inner:
            open_ended = Box(
                box.left, box.bottom + 2 * w, box.right, min(self.inner_rim, well.bounds[3] - 0.01)
            )
            page.stroke(_LAYER, pens.WALL, well, clip=open_ended)
        if self._is_floorless:
            self.break_off(self.floor + 1.2 * w)

    def water(self, level: float) -> None:
        """The engraver's water: level rules that open out with depth."""
        y = self.level.to_mm(level)
        depths = [0.0, 0.6, 1.3, 2.2, 3.4, 5.0]
        rules = [
            [(self.box.left, y - d * self.weight), (self.box.right, y - d * self.weight)] for d in depths
        ]
        self.page.stroke(_LAYER, pens.WATER, shapely.MultiLineString(rules).intersection(self.tank))

    @property
    def reaches_the_top(self) -> bool:
        return self.level.to_mm(self._well.top) < self.rim + 0.01

    def break_off(self, y: float) -> None:
        """Break lines: the true floor or roof lies further than the sheet reaches."""
        page, w = self.page, self.weight
        reach = self.wall(y) - self.axis + (_ROCK + 0.7) * self.weight
        kinks = [(-reach, 0.0), (-w, 0.0), (-0.4 * w, 0.8 * w), (0.4 * w, -0.8 * w), (w, 0.0), (reach, 0.0)]
        lower, upper = ([Point(self.axis + dx, y + dy + gap) for dx, dy in kinks] for gap in (0, 1.1 * w))
        page.fill(_LAYER, pens.WHITE, lower + upper[::-1])
        page.stroke(_LAYER, pens.THIN, lower, upper)

    def wall(self, y: float) -> float:
        return self.axis + self._breadth * math.sqrt(self._area(self._well, y))

    def _area(self, well: Well, y: float) -> float:
        """The real one, even under an air cushion."""
        level = well.water_level(self.level.read(y))
        return well.water.area_shown(
            min(max(level, well.water.bottom), well.water.top) if well.water.tips else level
        )

    def _profile(self, well: Well) -> list[tuple[float, float]]:
        """Height and area at the foot and the head of each stretch that shows."""
        low = max(self._lowest, self.level.to_mm(well.bottom))
        high = min(self.box.top, self.level.to_mm(well.top))
        heights = [low]
        for y in (self.level.to_mm(well.head(level)) for level in well.water.corners):
            if heights[-1] + _LEAST_STRETCH < y < high:
                heights.append(y)
        heights.append(max(high, low + 1))
        return [
            (y, self._area(well, y if well.water.flares else (a + b) / 2))
            for a, b in pairwise(heights)
            for y in (a, b)
        ]

    def _cavity(self, well: Well, around: float = 0.0) -> BaseGeometry:
        side = [(max(0.4, self._breadth * math.sqrt(area + around)), y) for y, area in self._profile(well)]
        return shapely.Polygon(
            [(self.axis + x, y) for x, y in side] + [(self.axis - x, y) for x, y in side[::-1]]
        ).buffer(0)
