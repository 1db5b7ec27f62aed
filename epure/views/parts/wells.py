"""A well on a plate: lines (3), curve (4), and its data."""

import math
from collections.abc import Callable

from epure.drawing import pens
from epure.geometry import Line, Point, Segment
from epure.method.constructions import purposes
from epure.method.constructions.state import Step
from epure.method.constructions.wells import VolumeCurve
from epure.views.parts.view import Card, PartView, served
from epure.views.parts.volumes import VolumePanel, whole_in_small
from epure.views.plate.section import Section
from epure.wording import Words, symbol

_MOST_AREAS_NAMED = 5
# A change of section by this ratio is a chamber.
_CHAMBER = 1.5


class WellView(PartView[VolumeCurve]):
    def curves(self) -> dict[int, Callable[[], None]]:
        """The lines (3) are drawn once, with the tank."""
        curve = VolumePanel(self.board, self.part).draw
        return {3: self._volume_lines, 4: curve} if self.part is self.sheet.well else {4: curve}

    def annotate(self) -> None:
        if self.part is self.sheet.well:
            whole_in_small(self.board)
            if self.board.blank:
                self._delta_at_rest()

    def notes(self) -> list[Words]:
        return [self.say("block.folded")] if self.part.fold else []

    def tour(self) -> list[Card]:
        if self.part is not self.sheet.well:
            key = "riser_shared" if self.sheet.placing.one_volume_scale else "riser"
            return [Card(5, key, purposes.LEVEL, ("curve-4", "directions"))]
        return [
            Card(3, "line3", purposes.VOLUME, ("line-3",)),
            Card(4, "curve4", purposes.LEVEL, ("curve-4", "water-levels")),
            *([Card(4, "folded", purposes.LEVEL, ("curve-4",))] if self.part.fold else []),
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
        well, value = self.part.well, self.board.value
        return [
            (z, self.say(f"plate.{word}", level=value(well.water_level(z), f"{well.water.key}.{key}")))
            for z, word, key in ((well.bottom, "floor", "bottom"), (well.top, "top", "top"))
            if math.isfinite(z)
        ]

    def data(self) -> list[Words]:
        well = self.part.well.water
        say, table, prime = self.say, well.key, well.prime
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
        levels, key = well.levels[1:-1], f"{well.key}.area"
        if len(levels) > 2 * _MOST_AREAS_NAMED:
            low, high = (self.board.value(pick(map(well.area_shown, levels)), key, 4) for pick in (min, max))
            return [say("block.area_table", prime=well.prime, low=low, high=high, count=len(levels))]
        rows = [
            say("block.area_at", area=self.board.value(well.area_shown(z), key, 4), level=say.rounded(z, 6))
            for z in levels
        ]
        return [say("block.areas", prime=well.prime, rows=say.listed(rows))]

    def _volume_lines(self) -> None:
        """Line (3) for each Δt, over the flows that it serves."""
        survey, margin = self.board.survey, 16 * self.board.weight
        lines = [
            (ray, served(ray.line, survey.on(ray.line) or [self.board.line.start.point], margin, self.plane))
            for ray in self.used(self.part.fan.rays)
        ]
        with self.board.panel(self.plane):
            self.fan("line-3", lines)
        if (
            not self.board.blank
            and self.part.fan.origin.y != self.sheet.origin.y
            and survey.uses(self.part.delta)
        ):
            self.page.stroke(
                "line-3", pens.THIN, served(self.part.delta, survey.on(self.part.delta), margin, self.plane)
            )

    def _delta_at_rest(self) -> None:
        """K and δδ′ for where αα′ comes to rest, and the most used Δt."""
        board, page, rays = self.board, self.page, self.used(self.part.fan.rays)
        if not (rays and board.site.as_in_the_article) or board.site.offtake.turbines.feels_head:
            return
        ray, flow = max(rays, key=lambda ray: board.survey.uses(ray.line)), board.line.steps[-1].setting
        K = ray.line.crossing(Line(Point(self.sheet.stated_flow.to_mm(flow), 0.0), 0.0, 1.0))
        key = "plate.delta_for" if K.distance(self.part.fan.origin) > 1e-6 else "plate.delta"
        words = self.say(
            key, flow=self.say.rounded(board.turbine_sign * flow), dt=self.say.rounded(ray.time, 3)
        )
        if self.plane.holds(K):
            delta = Segment(Point(self.plane.left, K.y), Point(self.plane.right, K.y))
            page.stroke("delta", pens.THIN, delta)
            page.dots("delta", pens.THIN, [K], radius=0.45, hollow=True)
            with board.panel(self.plane):
                page.label("delta", symbol("K"), K, toward=-135)
                page.label_along("delta", words, delta, pens.SMALL, at=0.3)
