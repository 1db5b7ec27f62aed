"""A well on a plate: lines (3), curve (4), and its data."""

import math
from collections.abc import Callable
from itertools import pairwise

from epure.drawing import pens
from epure.drawing.axes import graduate
from epure.drawing.labels import Rank
from epure.geometry import Box, Point, Segment
from epure.method.constructions.wells import VolumeCurve
from epure.views.parts.view import MOST_ROWS_LISTED, PartView
from epure.wording import Words

_MOST_AREAS_NAMED = 6


class WellView(PartView[VolumeCurve]):
    def curves(self) -> dict[int, Callable[[], None]]:
        """The tank draws what the wells share."""
        return {3: self._shared, 4: self._curve} if self.part is self.sheet.wells[-1] else {4: self._curve}

    def levels(self) -> list[tuple[float, Words]]:
        limits = (self.part.well.bottom, "plate.floor"), (self.part.well.top, "plate.top")
        return [(z, self.say(key, level=z)) for z, key in limits if math.isfinite(z)]

    def data(self) -> list[Words]:
        well = self.part.well
        say, table, prime = self.say, well.name, well.prime
        areas = [self.board.value(area, f"{table}.area", 4) for area in well.areas[: MOST_ROWS_LISTED + 1]]
        if len(areas) == 1:
            rows = [say("block.area", prime=prime, area=areas[0])]
        elif len(areas) <= MOST_ROWS_LISTED:
            levels = [self.board.value(level, f"{table}.area") for level in well.levels]
            rows = [
                say("block.area_from", prime=prime, area=a, level=z)
                for a, z in zip(areas, levels, strict=False)
            ]
        else:
            low, high = (self.board.value(pick(well.areas), f"{table}.area", 4) for pick in (min, max))
            rows = [say("block.area_table", prime=prime, low=low, high=high, count=len(well.levels))]
        limits = [(well.bottom, "floor", "bottom"), (well.top, "top", "top")]
        words = [
            say(f"plate.{word}", level=self.board.value(z, f"{table}.{key}"))
            for z, word, key in limits
            if math.isfinite(z)
        ]
        return rows + ([say.listed(words)] if words else [])

    def _shared(self) -> None:
        """Line (3) for each Δt, over the flows that it serves; and the axes of curve (4)."""
        board, plane, margin = self.board, self.plane, 26 * self.board.weight
        for dt in board.drawn_steps:
            inflows = [step.final.inflow for step in board.line.steps if step.dt == dt]
            xs = [self.sheet.pivot.x, *(end.x for inflow in inflows for end in (inflow.start, inflow.end))]
            room = Box(
                max(plane.left, min(xs) - margin), plane.bottom, min(plane.right, max(xs) + margin), plane.top
            )
            words = self.say(
                "plate.line3" if len(board.drawn_steps) == 1 else "plate.for_step", name="(3)", dt=dt
            )
            self.fan_line("line-3", self.part.line(dt), room, words)
        box, zero = board.layout.volumes, Point(self.sheet.volume.position, board.layout.foot)
        graduate(
            self.page, "curve-4", self.say, self.sheet.volume, Segment(zero, Point(box.right, zero.y)), side=1
        )
        self.page.stroke("curve-4", pens.AXIS, Segment(zero, Point(zero.x, box.top)))
        caption = self.say("plate.volume_axis", level=self.sheet.placing.volume_datum)
        board.foot_caption("curve-4", caption, (zero.x + box.right) / 2)

    def _curve(self) -> None:
        """With the section that gives each stretch its slope."""
        page, say, level, box = self.page, self.say, self.sheet.level, self.board.layout.volumes
        well, curve = self.part.well, self.part.curve
        low, high = max(box.bottom, level.to_mm(well.bottom)), min(box.top, level.to_mm(well.top))
        shown = Box(self.sheet.volume.position, low, box.right, high)
        page.stroke("curve-4", pens.CURVE, curve, clip=shown)
        page.label_along(
            "curve-4", say(f"plate.curve4{f'_{well.name}' * bool(well.prime)}"), curve, at=0.55, clip=shown
        )
        if len(well.areas) <= _MOST_AREAS_NAMED:
            for area, (start, end) in zip(well.areas, pairwise(curve.points), strict=True):
                words, stretch = (
                    say("plate.area", area=say.rounded(area)),
                    Segment(Point(*start), Point(*end)),
                )
                page.label_along(
                    "curve-4", words, stretch, pens.SMALL, at=0.3, clip=shown, rank=Rank.OPTIONAL
                )
