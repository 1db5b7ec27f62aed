"""An air cushion on a plate: the roof that closes it, and a second graduation for its water or its air."""

import math
from collections.abc import Callable
from itertools import pairwise

import shapely

from epure.drawing.axes import number, tick
from epure.drawing.labels import Rank
from epure.geometry import Point, round_down, round_up
from epure.geometry.scales import ROUND_STEPS, multiples
from epure.method.constructions.state import Step
from epure.method.constructions.wells import CushionCurve
from epure.views.parts.wells import WellView
from epure.views.plate.section import Section
from epure.wording import Words, decimals_for

_GIVEN = ("level", "volume", "exponent", "atmosphere")
_NUMERALS_APART, _TICKS_APART = 14.0, 1.2
_MOST_EXPANDED = 20


class CushionView(WellView):
    part: CushionCurve

    def data(self) -> list[Words]:
        air, pressure = self.part.well.air, self.part.well.pressure
        given = {key: self.board.value(getattr(air, key), f"{air.key}.{key}") for key in _GIVEN}
        return [
            *(super().data() if self.board.tank.has_section else ()),
            self.say("block.air", **given),
            self.say("block.air_law", **given, pressure=self.say.rounded(pressure, 5)),
        ]

    def results(self) -> list[Words]:
        say, motion, rows = self.say, self.board.water.fine or self.board.water, []
        dagger = self.board.value.rests_on()
        if motion.has_level:
            decimals = max(2, decimals_for(motion.extremes.max - motion.extremes.min, 4))
            high, low = (say.number(each, decimals) + dagger for each in motion.extremes[::2])
            rows.append(say("block.water", high=high, low=low))
        if air := motion.air_extremes:
            high, low = (say.rounded(each) + dagger for each in air[::2])
            rows.append(say("block.air_range", high=high, low=low))
        return [*map(self.board.by_finest_steps, rows)]

    def chapters(self) -> dict[str, Callable[[Step], bool]]:
        return super().chapters() if self.board.tank.has_section else {}

    def notes(self) -> list[Words]:
        return [self.say("block.air_ours"), *super().notes()]

    def shape(self, section: Section) -> None:
        box, rim, w = section.box, section.rim, section.weight
        section.shown = section.shown.union(
            shapely.box(box.left + 0.01, rim - w, box.right - 0.01, rim + 3 * w)
        )

    def furnish(self, section: Section) -> None:
        super().furnish(section)
        if not section.reaches_the_top:
            section.break_off(section.rim - 6.5 * section.weight)
        at = Point(section.axis, section.rim - 3 * section.weight)
        section.names.append((self.say("tour.the_air"), at))
        if section.is_lettered:
            section.page.write("section", self.say("plate.air"), at, align="centre", rank=Rank.OPTIONAL)

    def annotate(self) -> None:
        super().annotate()
        (self._water_levels if self.board.tank.has_section else self._air_volumes)()
        box = self.board.layout.section
        at = Point(box.centre.x, box.top + 3.1 * self.board.weight)
        self.page.write("water-levels", self.say("plate.water_axis"), at, align="centre", rank=Rank.ESSENTIAL)

    def _air_volumes(self) -> None:
        """They crowd together as the head falls, so each round one is lettered only if it has room."""
        well, level, box, w = self.part.well, self.sheet.level, self.board.layout.section, self.board.weight
        numerals: dict[float, Point] = {}
        y = box.top - 7 * w
        while y > box.bottom + 7 * w:
            here, lower = (
                well.air_volume(well.water_level(level.read(y - d))) for d in (0, _NUMERALS_APART * w)
            )
            step = round_down(max(min(lower - here, here), 1e-9 * here))
            volume = step * math.ceil(here / step)
            if volume > _MOST_EXPANDED * well.air.volume:
                break
            at = level.to_mm(well.head(float(well.cavern.level_holding(well.air.volume - volume))))
            numerals[volume] = Point(box.left + 2.6 * w, at)
            y = min(y, at) - _NUMERALS_APART * w / 2
        marks = [(at, self.say.rounded(volume, 7)) for volume, at in numerals.items() if at.y > box.bottom]
        number(self.page, "water-levels", marks, upright=True, side=1)

    def _water_levels(self) -> None:
        """The water's level that goes with each head, up the wall of the section."""
        well, level, box, w = self.part.well, self.sheet.level, self.board.layout.section, self.board.weight
        heads = max(well.bottom, level.read(box.bottom)), min(well.top, level.read(box.top - 7 * w))
        low, high = (well.water_level(head) for head in heads)
        step = round_up((high - low) * _NUMERALS_APART * w / box.height, ROUND_STEPS)

        def place(water_level: float) -> Point:
            return Point(box.left + 2.6 * w, level.to_mm(well.head(water_level)))

        ticks = [*map(place, multiples(step / 5, low, high))]
        tick(
            self.page,
            "water-levels",
            (a for a, b in pairwise(ticks) if a.distance(b) > _TICKS_APART),
            True,
            1,
            0.8,
        )
        numerals = [(place(z), self.say.number(z, decimals_for(step, 1))) for z in multiples(step, low, high)]
        number(self.page, "water-levels", numerals, upright=True, side=1)
