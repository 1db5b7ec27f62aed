"""A sketch of the plant: a section along its waterway, or for a network its plan."""

import math

import shapely

from epure.design.conditions import LAKE, Conditions
from epure.design.study import Study
from epure.drawing import pens
from epure.drawing.document import Document
from epure.drawing.page import Page
from epure.geometry import Box, Point, Scale
from epure.views.case_words import short
from epure.views.graph import built_levels
from epure.views.note.data import full_flow
from epure.views.note.graphs import ends_of_the_riser
from epure.views.note.words import capitalised, level, water_name
from epure.views.parts import views_of
from epure.views.plate.drawing_board import DrawingBoard
from epure.views.plate.plan import draw_plan
from epure.views.plate.section import Section
from epure.wording import plain, verbatim

# In mm, from the end that has the reservoir: the basins, where two branches meet, the tank and the machines.
_BASINS, _JUNCTION, _TANK, _MACHINES = ((4.0, 26.0), (42.0, 58.0)), 78.0, (98.0, 128.0), 158.0
_BORE, _DEPTH = 1.5, 7.0
# With more changes of section than this, their levels are left to the table.
_MOST_CORNERS = 4


def sketch(note: Document, study: Study, board: DrawingBoard) -> None:
    """The board is that of the main tank."""
    say, is_simple = board.say, board.site.as_in_the_article
    height = 78 if is_simple else 20 + 10 * min(6, len(study.case.plant.tunnels))
    note.make_room(height + 22)
    note.heading(say("note.plant"))
    room = note.room(height)
    with note.page.panel(room):
        if is_simple:
            _Waterway(note.page, study, board, room).draw()
        else:
            draw_plan(note.page, say, study.case.plant, room)
    entry = "sketch_key" if board.tank.has_section else "sketch_no_scale"
    key = say(f"note.{entry}" if is_simple else "note.plan_key")
    is_inclined = is_simple and any(well.water.given.get("slope", 90) < 90 for well in board.tank.wells)
    note.paragraph(say("note.sketch_of_slope", key=key) if is_inclined else key, pens.NORMAL)


class _Waterway:
    """The water runs from left to right, so a tailrace is the mirror of a headrace."""

    def __init__(self, page: Page, study: Study, board: DrawingBoard, room: Box) -> None:
        self._page, self._study, self._board, self._room, self._say = page, study, board, room, board.say
        self._tank, self._conditions = study.main.tank, Conditions(study.case)
        self._foot = room.bottom + 17
        well, envelope = self._tank.well.water, study.envelope
        levels = [envelope["min"], envelope["max"], *(crest.level for crest, _ in self._tank.crests)]
        low = well.bottom if math.isfinite(well.bottom) else min(levels) - 0.1 * (max(levels) - min(levels))
        high = well.top if math.isfinite(well.top) else max(levels) + 0.1 * (max(levels) - min(levels))
        ends = [low, high, *(z for z, _ in ends_of_the_riser(self._tank))]
        low, high = min(ends), max(ends)
        bottom, top = self._foot + 7, room.top - (20 if self._tank.air else 8)
        self._level = Scale(bottom, low, 10 * max(high - low, 1e-3) / (top - bottom))
        left, right = sorted(map(self._x, _TANK))
        self._box = Box(left, self._foot, right, top + 0.1)

    def _x(self, along: float) -> float:
        return self._room.right - along if self._board.site.is_downstream else self._room.left + along

    def _toward(self, angle: float) -> float:
        return 180 - angle if self._board.site.is_downstream else angle

    def draw(self) -> None:
        section = Section(self._page, [well.water for well in self._tank.wells], self._level, self._box)
        branches = self._board.site.branches
        joint = (self._x(_JUNCTION if self._board.site.trunk else _TANK[0]), self._foot)
        axes = [[joint, (self._x(_TANK[0]), self._foot)], self._penstock()]
        basins = [self._basin(number) for number in range(len(branches))]
        for number, basin in enumerate(basins):
            intake = (self._x(_BASINS[number][1] - 0.1), basin.bottom + 2.5)
            run = [intake, (self._x(_BASINS[number][1] + 3), intake[1])]
            run += self._under_second_intake(section) if number + 1 < len(basins) else [joint]
            axes.append(run)
            named = run[2:4] if len(run) > 3 else run[1:]
            self._name_tunnel(branches[number].tunnel.length, named, below=not number)
        if trunk := self._board.site.trunk:
            self._name_tunnel(
                trunk.length, [(self._x(_JUNCTION), self._foot), (section.axis, self._foot)], below=True
            )
        bores = shapely.MultiLineString(axes).buffer(_BORE)
        section.conduit = section.conduit.union(bores)
        beside = self._room.shape.difference(Box(*self._box.bounds[:3], self._room.top).shape)
        hidden = [*(basin.shape for basin in basins), self._machines()]
        section.shown = section.shown.union(beside.buffer(0.02)).difference(shapely.union_all(hidden))
        section.draw(views_of(self._board))
        self._page.stroke("section", pens.WALL, self._machines())
        self._name_tank(section)
        self._name_machines()

    def _under_second_intake(self, section: Section) -> list[tuple[float, float]]:
        """The first branch joins the second in a Y; in a V, it only meets it at the tank's foot."""
        knee = self._x(_BASINS[1][0] - 4)
        if self._board.site.trunk:
            return [(knee, self._foot), (self._x(_JUNCTION), self._foot)]
        low = self._foot - 8
        return [(knee, low), (self._x(_TANK[0] + 5), low), (section.axis, self._foot)]

    def _penstock(self) -> list[tuple[float, float]]:
        """It falls from a tank, and a draft tube rises to one."""
        return [
            (self._x(_TANK[1]), self._foot),
            (self._x(_TANK[1] + 6), self._foot),
            (self._x(_MACHINES), self._foot - 8),
        ]

    def _machines(self) -> shapely.Polygon | shapely.MultiPolygon:
        return shapely.Point(self._penstock()[-1]).buffer(4.0)

    def _basin(self, number: int) -> Box:
        """Open to the sky, with its lowest and its highest level."""
        page, study = self._page, self._study
        # The board's reservoirs are those of one load case.
        water = study.case.site.branches[number].reservoir
        assert water
        levels = [*dict.fromkeys(self._conditions.levels_of(water.name))]
        most = self._room.top - 12
        heights = [
            min(
                max(self._level.to_mm(z), self._foot + _DEPTH + 7 * number + 3 * n),
                most - 5 * (len(levels) - 1 - n),
            )
            for n, z in enumerate(levels)
        ]
        left, right = sorted(map(self._x, _BASINS[number]))
        basin = Box(left, heights[0] - _DEPTH, right, heights[-1] + 3)
        page.fill("water", pens.WATER_TINT, Box(left, basin.bottom, right, heights[-1]))
        intake = shapely.Point(self._x(_BASINS[number][1]), basin.bottom + 2.5).buffer(_BORE)
        walls = shapely.LineString(
            [(left, basin.top), (left, basin.bottom), (right, basin.bottom), (right, basin.top)]
        )
        page.stroke("section", pens.WALL, walls.difference(intake))
        page.stroke("section", pens.CURVE, *([Point(left, y), Point(right, y)] for y in heights))
        for z, y, toward in zip(levels[::-1], heights[::-1], (90, -90), strict=False):
            page.label("names", level(self._say, study, z), Point(basin.centre.x, y), pens.SMALL, toward)
        name = water_name(self._say, study, water.name)
        at = Point(basin.centre.x, basin.top + 1.5)
        page.label("names", verbatim(short(plain(name))), at, pens.NORMAL, 90, bold=True)
        return basin

    def _name_tunnel(self, length: float, ends: list[tuple[float, float]], below: bool) -> None:
        x, y = shapely.LineString(ends).centroid.coords[0]
        words = self._say("data.in_length", value=self._say.rounded(length, 5))
        self._page.label(
            "names",
            words,
            Point(x, y + (-4 if below else 4)),
            pens.NORMAL,
            self._toward(-110 if below else 45),
        )

    def _name_tank(self, section: Section) -> None:
        say, tank, well = self._say, self._tank, self._tank.well.water
        levels = [(z, entry) for z, entry, _ in built_levels(tank)]
        levels += ends_of_the_riser(tank)
        levels += [(z, "note.level") for z in well.corners if len(well.corners) <= _MOST_CORNERS]
        levels += [(tank.air.level, "note.water")] if tank.air else []
        for z, entry in levels:
            y = self._level.to_mm(z)
            ends = Point(self._x(_TANK[1] - 3), y), Point(self._x(_TANK[1] + 5), y)
            self._page.stroke("names", pens.THIN, ends)
            words = say(entry, level=level(say, self._study, z))
            self._page.label("names", words, ends[1], pens.SMALL, self._toward(0))
        section.water(tank.air.level if tank.air else self._conditions.axes[LAKE].ends[1])
        self._page.label(
            "names",
            capitalised(self._study, say("data.tank")),
            Point(section.axis, self._box.top + 3),
            pens.NORMAL,
            90,
            bold=True,
        )

    def _name_machines(self) -> None:
        say, (x, y) = self._say, self._penstock()[-1]
        self._page.label(
            "names", say("note.machines"), Point(x, y + 4.5), pens.NORMAL, self._toward(70), bold=True
        )
        flow = say("data.in_flow", value=say.rounded(full_flow(self._study)))
        self._page.label("names", flow, Point(x, y - 4), pens.SMALL, -90)
