"""A section of the tank beside curve (4). Heights are to scale, widths go as √F, the tunnel is a sketch."""

import math
from itertools import pairwise

import shapely
from shapely.geometry.base import BaseGeometry

from epure.case import Case, Well
from epure.drawing import pens
from epure.drawing.page import Page
from epure.geometry import Box, Point, Scale, Segment

_LAYER = "section"
_ROCK, _CONDUIT, _LEAST_STRETCH = 1.8, 1.5, 0.5


class Section:
    """The shapes of the tank in a box, with the tunnel along the box's foot."""

    def __init__(self, case: Case, level: Scale, box: Box, weight: float = 1.0) -> None:
        self._case, self._level, self._box, self._w = case, level, box, weight
        self._lowest, self._axis = box.bottom + 5 * weight, box.centre.x
        stretches = [s for well in case.wells for s in self._stretches(well)]
        largest = max(area for _, _, area in stretches) + (min(case.riser.areas) if case.riser else 0.0)
        self._breadth = (box.width / 2 - (_ROCK + 0.8) * weight) / math.sqrt(largest)
        self.tank = self._cavity(case.tank, min(case.riser.areas) if case.riser else 0.0)
        self.riser = self._cavity(case.riser) if case.riser else None
        _, self.floor, _, self.rim = self.tank.bounds
        half = _CONDUIT * weight
        throat = min(half, self._breadth * math.sqrt(case.tank.area(level.read(self.floor))))
        if self.riser:
            # The riser goes through the floor, down to the tunnel.
            left, bottom, right, _ = self.riser.bounds
            self.riser = self.riser.union(shapely.box(left, box.bottom + half, right, bottom + 0.01))
            throat = min(self.tank.bounds[2] - self._axis, (right - left) / 2 + 2 * weight)
        self._throat = throat
        shaft = shapely.box(self._axis - throat, box.bottom, self._axis + throat, self.floor + 0.01)
        self.conduit = shapely.box(box.left, box.bottom - half, box.right, box.bottom + half).union(shaft)

    def draw(self, page: Page) -> None:
        box, w = self._box, self._w
        hollow = self.tank.union(self.conduit)
        frame: BaseGeometry = shapely.box(
            box.left + 0.01, box.bottom - 10 * w, box.right - 0.01, self.rim - 0.01
        )
        if self._case.weir and (crest := self._level.to_mm(self._case.weir.crest)) < self.rim:
            frame = frame.difference(shapely.box(self._axis, crest, box.right, self.rim))
            lip = Point(self._wall(crest) - 1.5 * w, crest + 1.5 * w)
            page.arrow(_LAYER, pens.THIN, Segment(lip, lip.shifted(5 * w, 0)))
        rock = hollow.buffer(_ROCK * w, join_style="mitre").difference(hollow)
        page.hatch(_LAYER, rock.intersection(frame), spacing=0.7)
        page.stroke(_LAYER, pens.WALL, hollow.boundary.intersection(frame))
        if self.riser:
            crest = self._level.to_mm(self._case.riser_weir.crest) if self._case.riser_weir else math.inf
            open_ended = Box(box.left, box.bottom + 2 * w, box.right, min(crest, self.riser.bounds[3] - 0.01))
            page.stroke(_LAYER, pens.WALL, self.riser, clip=open_ended)
        if self._level.to_mm(self._case.tank.bottom) < self.floor - 0.01:
            self._break_off(page, self.floor + 1.2 * w)
        if self._case.throttle:
            gap = (
                (self._throat + (self.riser.bounds[2] - self._axis)) / 2
                if self.riser
                else 0.35 * self._throat
            )
            y = box.bottom + 3 * w
            for side in (-1, 1):
                xs = sorted((self._axis + side * gap, self._axis + side * self._throat))
                page.fill(_LAYER, pens.BLACK, Box(xs[0], y, xs[1], y + 0.8 * w))

    def water(self, page: Page, level: float) -> None:
        """The engraver's water: level rules that open out with depth."""
        y = self._level.to_mm(level)
        depths = [0.0, 0.6, 1.3, 2.2, 3.4, 5.0]
        rules = [[(self._box.left, y - d * self._w), (self._box.right, y - d * self._w)] for d in depths]
        page.stroke(_LAYER, pens.WATER, shapely.MultiLineString(rules).intersection(self.tank))

    def _break_off(self, page: Page, y: float) -> None:
        """Break lines: the true floor lies lower than the sheet reaches."""
        w, reach = self._w, self._wall(y) - self._axis + (_ROCK + 0.7) * self._w
        kinks = [(-reach, 0.0), (-w, 0.0), (-0.4 * w, 0.8 * w), (0.4 * w, -0.8 * w), (w, 0.0), (reach, 0.0)]
        lower, upper = ([Point(self._axis + dx, y + dy + gap) for dx, dy in kinks] for gap in (0, 1.1 * w))
        page.fill(_LAYER, pens.WHITE, lower + upper[::-1])
        page.stroke(_LAYER, pens.THIN, lower, upper)

    def _wall(self, y: float) -> float:
        return self._axis + self._breadth * math.sqrt(self._case.tank.area(self._level.read(y)))

    def _stretches(self, well: Well) -> list[tuple[float, float, float]]:
        """Foot, head and area of each stretch that shows."""
        low = max(self._lowest, self._level.to_mm(well.bottom))
        high = min(self._box.top, self._level.to_mm(well.top))
        heights = [low]
        for y in map(self._level.to_mm, well.levels[1:-1]):
            if heights[-1] + _LEAST_STRETCH < y < high:
                heights.append(y)
        heights.append(max(high, low + 1))
        return [(a, b, well.area(self._level.read((a + b) / 2))) for a, b in pairwise(heights)]

    def _cavity(self, well: Well, around: float = 0.0) -> BaseGeometry:
        side = []
        for foot, head, area in self._stretches(well):
            half = max(0.4, self._breadth * math.sqrt(area + around))
            side += [(half, foot), (half, head)]
        return shapely.Polygon(
            [(self._axis + x, y) for x, y in side] + [(self._axis - x, y) for x, y in side[::-1]]
        ).buffer(0)
