"""A well on a plate: lines (3), curve (4), and its data."""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from epure.drawing import pens
from epure.drawing.axes import graduate
from epure.drawing.labels import Rank
from epure.drawing.page import paths_of
from epure.geometry import Box, Line, Point, Range, Segment
from epure.method.constructions import purposes
from epure.method.constructions.state import Step
from epure.method.constructions.wells import VolumeCurve
from epure.views.parts.view import Card, PartView, served
from epure.views.plate.section import Section
from epure.wording import Words

_MOST_AREAS_NAMED = 5
# Curve (4) is inked this many mm beyond the levels that its well reaches.
_BEYOND = 30.0
# A change of section by this ratio is a chamber.
_CHAMBER = 1.5


class WellView(PartView[VolumeCurve]):
    def curves(self) -> dict[int, Callable[[], None]]:
        return {3: self._volume_lines, 4: self._curve}

    def notes(self) -> list[Words]:
        return [self.say("block.folded")] * bool(self.part.fold)

    def tour(self) -> list[Card]:
        if self.part is not self.sheet.wells[-1]:
            return [Card(5, "riser", purposes.LEVEL, ("curve-4", "directions"))]
        return [
            Card(3, "line3", purposes.VOLUME, ("line-3",)),
            Card(4, "curve4", purposes.LEVEL, ("curve-4",)),
        ]

    def chapters(self) -> dict[str, Callable[[Step], bool]]:
        def changes_section(step: Step) -> bool:
            areas = [self.part.area(state.wells[self.part.index]) for state in (step.start, step.end)]
            return max(areas) > _CHAMBER * min(areas)

        return {"chamber": changes_section}

    def furnish(self, section: Section) -> None:
        height = section.floor + (0.85 if self.part.well.prime != "′" else 0.6) * (
            section.rim - section.floor
        )
        x = section.axis if self.part.well.prime == "′" else section.wall(height)
        section.names.append((self.say(f"tour.the_{self.part.well.name}"), Point(x, height)))

    def levels(self) -> list[tuple[float, Words]]:
        limits = (self.part.well.bottom, "plate.floor"), (self.part.well.top, "plate.top")
        water_level = self.part.well.water_level
        return [
            (z, self.say(key, level=self.say.rounded(water_level(z), 6)))
            for z, key in limits
            if math.isfinite(z)
        ]

    def data(self) -> list[Words]:
        well = self.part.well.water
        say, table, prime = self.say, well.name, well.prime
        areas = [self.board.value(area, f"{table}.area", 4) for area in well.areas[: _MOST_AREAS_NAMED + 1]]
        if "diameter" in well.given:
            diameter = self.board.value(well.given["diameter"], f"{table}.area", 4)
            rows = [say("block.round_well", prime=prime, area=areas[0], diameter=diameter)]
        elif well.flares:
            rows = self._sloping_walls()
        elif len(areas) == 1:
            rows = [say("block.area", prime=prime, area=areas[0])]
        elif len(areas) <= _MOST_AREAS_NAMED:
            levels = [self.board.value(level, f"{table}.area") for level in well.levels]
            rows = [
                say("block.area_from", prime=prime, area=a, level=z)
                for a, z in zip(areas, levels, strict=False)
            ]
        else:
            low, high = (self.board.value(pick(well.areas), f"{table}.area", 4) for pick in (min, max))
            rows = [say("block.area_table", prime=prime, low=low, high=high, count=len(well.levels))]
        if "slope" in well.given:
            rows.append(say("block.slope", slope=self.board.value(well.given["slope"], f"{table}.slope")))
        limits = [(well.bottom, "floor", "bottom"), (well.top, "top", "top")]
        words = [
            say(f"plate.{word}", level=self.board.value(z, f"{table}.{key}"))
            for z, word, key in limits
            if math.isfinite(z)
        ]
        return rows + ([say.listed(words)] if words else [])

    def _sloping_walls(self) -> list[Words]:
        well, say = self.part.well.water, self.say
        levels, key = well.levels[1:-1], f"{well.name}.area"
        if len(levels) > 2 * _MOST_AREAS_NAMED:
            low, high = (self.board.value(pick(map(well.area, levels)), key, 4) for pick in (min, max))
            return [say("block.area_table", prime=well.prime, low=low, high=high, count=len(levels))]
        rows = [
            say("block.area_at", area=self.board.value(well.area(z), key, 4), level=say.rounded(z, 6))
            for z in levels
        ]
        return [say("block.areas", prime=well.prime, rows=say.listed(rows))]

    def _volume_lines(self) -> None:
        """Line (3) for each Δt, over the flows that it serves."""
        survey, margin = self.board.survey, 16 * self.board.weight
        lines = [
            (ray, served(ray.line, survey.on(ray.line), margin, self.plane))
            for ray in self.used(self.part.fan.rays)
        ]
        with self.board.panel(self.plane):
            self.fan("line-3", lines)
        if self.part.fan.origin.y != self.sheet.origin.y and survey.uses(self.part.delta):
            self.page.stroke(
                "line-3", pens.THIN, served(self.part.delta, survey.on(self.part.delta), margin, self.plane)
            )

    def _curve(self) -> None:
        """Every strip that shows, with the section that gives each stretch its slope."""
        board, page, say, part, well = self.board, self.page, self.say, self.part, self.part.well
        box, level, foot = board.layout.volumes[part.index], self.sheet.level, board.layout.foot
        shown = Box(
            box.left,
            max(box.bottom, level.to_mm(well.bottom) - 1),
            box.right,
            min(box.top, level.to_mm(well.top) + 1),
        )
        # A main well swings far less than its riser.
        reached = Range.of(
            each.end.wells[part.index].y
            for step in board.line.steps
            for each in (step.first, step.final)
            if each
        )
        low, high = reached.including(board.line.start.point.y)
        shown = Box(box.left, max(shown.bottom, low - _BEYOND), box.right, min(shown.top, high + _BEYOND))
        strips = [part.curve]
        if fold := part.fold:
            low, high = (
                part.curve.crossing(Line(Point(0.0, y), 1.0, 0.0)).x for y in (shown.bottom, shown.top)
            )
            numbers = range(
                math.ceil((low - box.right) / fold.pitch), math.floor((high - box.left) / fold.pitch) + 1
            )
            strips = [part.strip(number) for number in numbers]
        page.stroke("curve-4", pens.RULED if fold else pens.PREPARED, *strips, clip=shown)
        page.stroke(
            "curve-4", pens.THIN, *(Segment(Point(x, foot), Point(x, box.top)) for x in (box.left, box.right))
        )
        with board.panel(box.grown(-1.5 * board.weight)):
            graduate(
                page,
                "curve-4",
                say,
                part.scale,
                Segment(Point(box.left, foot), Point(box.right, foot)),
                side=1,
            )
            board.foot_caption("curve-4", say("plate.volume_axis", prime=well.prime), box.centre.x)
            caption = say(f"plate.curve4{f'_{well.name}' * bool(well.prime)}")
            page.label("curve-4", caption, Point(box.centre.x, box.top), pens.SMALL, toward=90)
            ends = [
                shown.bottom,
                *(level.to_mm(z) for z in well.levels[1:-1] if board.shows(z, shown)),
                shown.top,
            ]
            for low, high in pairwise(ends) if len(ends) <= _MOST_AREAS_NAMED + 1 else ():
                stretch = Box(box.left, low, box.right, high)
                longest = max(
                    (path for strip in strips for path in paths_of(strip, stretch)),
                    key=lambda path: np.ptp(path, axis=0).sum(),
                    default=None,
                )
                if longest is not None and not well.flares:
                    words = say("plate.area", area=say.rounded(well.area(level.read(stretch.centre.y))))
                    page.label_along("curve-4", words, longest, pens.SMALL, rank=Rank.OPTIONAL)
