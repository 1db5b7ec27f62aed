"""What every part of a plate needs at hand."""

import dataclasses
import math
from collections import Counter
from contextlib import AbstractContextManager
from functools import cached_property

import numpy as np
from msgspec.structs import replace

from epure.case.site import Branch
from epure.drawing.axes import millimetre_grid
from epure.drawing.labels import Rank
from epure.drawing.page import Page
from epure.geometry import Box, Move, Point, Purpose, round_down
from epure.geometry.scales import Array
from epure.method import Construction
from epure.method.constructions.part import Inset, Survey
from epure.method.layout.insets import placed
from epure.method.layout.panels import overview_of
from epure.views.case_words import Data, title_of, wording_for
from epure.wording import Wording, Words, decimals_for, symbol

_AROUND_AN_INSET = 3.5


class DrawingBoard:
    """A page, with the construction of which one `tank` is drawn on it, and the language to letter it in.

    A `blank` one is to be drawn on by hand. For a `task` of so many segments, it has only the lines that
    those need.
    """

    def __init__(
        self,
        construction: Construction,
        say: Wording,
        colour: bool = False,
        grid: bool = True,
        blank: bool = False,
        task: int = 0,
        tank: str | None = None,
    ) -> None:
        fair, self.blank, self.task = construction.fair_copy, blank, task
        tank, fine = tank or construction.name, construction.fine
        self.settings, self.case = fair.settings, construction.case
        self.layout, self.line, self.moves = fair.of(tank)
        self.sheet, self.site, self.plane = self.line.sheet, self.line.sheet.site, self.layout.plane
        self.number = list(construction.tanks).index(tank) + 1
        self.tank = self.site.tank
        self.say = wording_for(self.case, say.lang, self.site, sheet=self.layout.sheet)
        # The article counts every flow toward the foot of the tank, and adds the losses to Z₀.
        is_the_articles = self.layout.sheet == "article"
        self.inflow_sign = -1 if is_the_articles else 1
        self.turbine_sign = -self.site.sense if is_the_articles else 1
        # A plate shows what is read off its own line, to the last rounding.
        drawn = dataclasses.replace(fair.motion.about(tank), status=construction.status)
        self.water = dataclasses.replace(construction, **vars(drawn), fine=fine and fine.about(tank))
        # The sheet's ordinate is the head in a well, which is its level unless air presses on it.
        self.construction = dataclasses.replace(
            self.water.by_head(), fine=self.water.fine and self.water.fine.by_head()
        )
        vars(self.construction)["fair_copy"] = fair
        self.title = title_of(self.case, self.say)
        self.page = Page(self.layout.paper, colour)
        self.weight = self.page.weight
        self.start_name = f"A{self.tank.wells[0].prime}"
        self.value = Data(self.case, self.say)
        if grid:
            millimetre_grid(
                self.page, self.page.paper.field, Point(self.sheet.flow.position, self.sheet.level.position)
            )
        self.page.spare_the_lines()

    @cached_property
    def survey(self) -> Survey:
        steps = self.line.steps[: self.task or None]
        return Survey(self.site, steps, self.moves[: steps[-1].moves.stop])

    @cached_property
    def makers(self) -> dict[int, Move]:
        """The move that made each thing, by the thing's identity."""
        return {id(move.result): move for move in self.moves}

    @cached_property
    def regular_steps(self) -> list[float]:
        """The values of Δt that were chosen, not forced by a corner or a crest; the most used first."""
        given = {dt for _, dt in self.settings.schedule(self.case)}
        used = [dt for dt, _ in Counter(step.dt for step in self.line.steps).most_common()]
        if self.settings.dt == "hand":
            return [dt for dt in used if round_down(dt, (1, 2, 4, 5)) == dt][:3] or used[:1]
        return [dt for dt in used if (dt in given if given else round_down(dt) == dt)] or used[:1]

    @property
    def full_flow(self) -> float:
        """That of the tank's own turbines, or else of all: the flow that losses are quoted at."""
        return sum(self.case.full_flows[each.number] for each in self.site.offtakes) or self.case.full_flow

    def uses(self, purpose: Purpose) -> bool:
        return any(move.purpose is purpose for move in self.moves)

    def panel(self, box: Box) -> AbstractContextManager[None]:
        """Labels stay in a panel's own column of the sheet, the gutters beside it included."""
        margin, field = 3.5 * self.weight, self.page.paper.field
        overview = overview_of(self.site, self.page.paper)
        bottom = overview.top if overview else field.bottom
        return self.page.panel(Box(box.left - margin, bottom, box.right + margin, field.top))

    def free_room(self, inset: Inset) -> Box | None:
        """Clear of all that is drawn so far, and of what a student is to draw."""
        margins, ink = 2 * _AROUND_AN_INSET, self.page.inked()
        around = inset._replace(width=inset.width + margins, height=inset.height + margins)
        if self.blank:
            box = placed(around, self.layout, [ink.union(self.layout.busy)])
        else:
            spare = [*self.layout.spare, self.layout.time_graph]
            box = placed(around, replace(self.layout, spare=spare), [ink])
        return box and box.grown(-_AROUND_AN_INSET * self.weight)

    def by_finest_steps(self, result: Words) -> Words:
        """Says so, where a result is not that of the line on the sheet."""
        return self.say("block.by_fine", result=result) if self.construction.fine else result

    def level_text(self, level: float) -> str:
        """To a tenth of a millimetre on the sheet, and at least to the centimetre."""
        return self.say.number(level, max(2, decimals_for(self.sheet.level.amount(0.1), 1)))

    def static_level(self, branch: Branch) -> Words:
        level = self.value(branch.level, branch.reservoir.key if branch.reservoir else "")
        return self.say(
            "plate.static_level", name=symbol(f"z₀{branch.prime}" if branch.prime else "Z₀"), level=level
        )

    def level_reached(self, level: float, time: float = math.inf) -> str:
        """As a result, with its dagger."""
        return self.level_text(level) + self.value.rests_on(is_start=time == 0)

    def flow_text(self, flow: float) -> str:
        return self.say.number(flow, max(2, decimals_for(self.sheet.flow.amount(0.1), 1)))

    def volume_text(self, volume: float) -> str:
        return self.say.number(volume, decimals_for(self.sheet.volume.amount(0.01), 1))

    def foot_caption(self, layer: str, words: Words, x: float) -> None:
        """Under one of the axes along the foot of the sheet."""
        at = Point(x, self.layout.foot - 3 * self.weight)
        self.page.write(layer, words, at, align="centre", rank=Rank.ESSENTIAL)

    def in_plane(self, flows: Array, levels: Array) -> Array:
        return np.column_stack([self.sheet.stated_flow.to_mm(flows), self.sheet.level.to_mm(levels)])

    def against_time(self, times: Array, levels: Array) -> Array:
        return np.column_stack([self.layout.time.to_mm(times), self.sheet.level.to_mm(levels)])

    def shows(self, level: float, box: Box | None = None) -> bool:
        box = box or self.plane
        return box.holds(Point(box.left, self.sheet.level.to_mm(level)))
