"""The plant in section, with the parts that it has: for the page, where its water moves, and the handout."""

import shapely
from shapely.geometry.base import BaseGeometry

from epure.drawing import pens
from epure.drawing.page import Page
from epure.geometry import Box, Point, Scale, Segment
from epure.motion import STILL
from epure.views.parts import views_of
from epure.views.plate.drawing_board import DrawingBoard
from epure.views.plate.section import Section

_BORE = 1.5


class PlantSketch:
    """In a box of about 130 by 80 mm. `full` is what is always under water; `level` gives the heights."""

    def __init__(self, board: DrawingBoard, page: Page, box: Box, type_size: float = 11.0) -> None:
        site, say = board.site, board.say
        heights = [float(pick(levels)) for levels in board.construction.levels for pick in (min, max)]
        heights += [branch.level for branch in site.branches]
        room = Box(box.left + 0.5 * box.width, box.bottom + 14, box.left + 0.76 * box.width, box.top - 3)
        # An air cushion lies far below the head that it holds.
        depth = 0.4 * room.height * bool(site.tank.air)
        room = Box(room.left, room.bottom, room.right, room.top - depth)
        size = max(max(heights) - min(heights), 1000 * STILL)
        self.level = Scale(room.bottom + 13, min(heights), size * 10 / (room.height - 19))
        self.section, foot = Section(page, site.tank.wells, self.level, room, is_lettered=False), room.bottom

        junction = room.left + 6 if len(site.plant.tunnels) == 2 else box.left + 0.38 * box.width
        pipes = [[(junction, foot), (room.right, foot), (box.right - 12, foot - 8)]]
        lakes: list[BaseGeometry] = []
        for index, branch in enumerate(site.branches):
            left, bed = box.left + 2 + 19 * index, foot + 7 * index
            lakes.append(
                shapely.box(left, bed - _BORE, left + 15, surface := self.level.to_mm(branch.level) + depth)
            )
            pipes.append([(left + 14, bed), (junction, foot)])
            page.label(
                "names",
                say("tour.the_reservoir", prime=branch.prime),
                Point(left + 7.5, surface),
                type_size,
                toward=90,
            )
        outside = shapely.union_all([*lakes, shapely.MultiLineString(pipes).buffer(_BORE, quad_segs=2)])
        self.full = outside.union(self.section.conduit)
        self.wells = [self.section.tank, *self.section.inner]
        self.current = Point(box.left + 0.36 * box.width, foot - 5)
        page.fill("water", pens.WATER_TINT, self.full)
        page.stroke("section", pens.WALL, outside.boundary.difference(self.section.conduit.buffer(0.01)))
        self.section.draw(views_of(board))
        static = self.level.to_mm(site.branches[0].level) + depth
        page.stroke(
            "section", pens.THIN_DASHED, Segment(Point(box.left + 17, static), Point(room.right, static))
        )
        page.label("names", say("tour.the_tunnel"), Point(self.current.x, foot + _BORE), type_size, toward=90)
        page.label(
            "names", say("tour.the_turbines"), Point(box.right - 12, foot - 9.5), type_size, toward=-100
        )
        for words, point in self.section.names:
            page.label("names", words, point.shifted(2, 0), type_size, toward=0)
