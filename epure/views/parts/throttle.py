"""The throttle on a plate."""

from collections.abc import Callable

from epure.drawing import pens
from epure.geometry import Box, Point
from epure.method.constructions.throttle import ThrottleCurve
from epure.views.parts.view import PartView
from epure.views.plate.section import Section
from epure.wording import Words


class ThrottleView(PartView[ThrottleCurve]):
    def curves(self) -> dict[int, Callable[[], None]]:
        return {1: self._curve}

    def data(self) -> list[Words]:
        flow, law = self.sheet.plant.turbines.full_flow or 1.0, self.part.law
        into, out = (self.board.value(k * flow**2, "throttle.head", 4) for k in (law.inflow, law.outflow))
        return [
            self.say(
                "block.throttle" if into == out else "block.throttle_both", into=into, out=out, flow=flow
            )
        ]

    def results(self) -> list[Words]:
        """Unless the head is a riser's level, which is given already."""
        high, _, low, _ = map(self.board.level_text, self.board.construction.head_extremes)
        return [self.say("block.head", high=high, low=low)] * (len(self.sheet.wells) == 1)

    def furnish(self, section: Section) -> None:
        y = section.box.bottom + 3 * self.board.weight
        for side in (-1, 1):
            left, right = sorted((section.axis + side * section.gap, section.axis + side * section.throat))
            self.page.fill("section", pens.BLACK, Box(left, y, right, y + 0.8 * self.board.weight))

    def _curve(self) -> None:
        """At the scales of the main axes."""
        page, say, part, box = self.page, self.say, self.part, self.board.layout.insets["(1)"]
        across, _ = self.small_axes("curve-1", part.origin, box, upward=-1)
        page.stroke("curve-1", pens.CURVE, part.curve, clip=box)
        page.label_along("curve-1", say("plate.curve1"), part.curve, at=0.25, clip=box)
        flow = say("plate.curve1_flow", prime=self.sheet.plant.wells[-1].prime)
        page.label("curve-1", flow, across.start, pens.SMALL, toward=110)
        page.label("curve-1", say("plate.curve1_loss"), Point(part.origin.x, box.top), pens.SMALL, toward=90)
