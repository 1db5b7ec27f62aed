"""The turbines on a plate: their axis O′γ′, the moving axis αα′, and the manoeuvre."""

from collections.abc import Callable

import numpy as np

from epure.drawing import pens
from epure.drawing.axes import graduate, number
from epure.drawing.labels import Rank
from epure.geometry import Point, Range, Segment, round_up
from epure.geometry.scales import ROUND_STEPS, multiples
from epure.method.constructions import purposes
from epure.method.constructions.state import Step
from epure.method.constructions.turbines import MovingAxis
from epure.views.parts.view import Card, PartView
from epure.wording import Words, symbol


class TurbinesView(PartView[MovingAxis]):
    heading = "block.tunnel"

    def curves(self) -> dict[int, Callable[[], None]]:
        return {-2: self._turbine_axis, -1: self._moving_axis}

    def data(self) -> list[Words]:
        return [self._manoeuvre()]

    def tour(self) -> list[Card]:
        return [Card(-1, "axis", purposes.AXIS, ("moving-axis", "turbine-axis"))]

    def chapters(self) -> dict[str, Callable[[Step], bool]]:
        return {"axis_moves": lambda step: step.t > 0 and self.serves(step, purposes.axis)}

    def annotate(self, blank: bool) -> None:
        """A manoeuvre too long to list is plotted under Z(t)."""
        board, manoeuvre = self.board, self.board.case.manoeuvre
        if box := board.layout.graphs.get("Q₃"):
            scale = self.graph("manoeuvre", box, Range.of(manoeuvre.flows), self.say("plate.manoeuvre"))
            times = np.array([0.0, *manoeuvre.times, max(manoeuvre.times[-1], board.construction.t[-1])])
            flows = np.array([manoeuvre.flows[0], *manoeuvre.flows, manoeuvre.flows[-1]])
            curve = np.column_stack([board.layout.time.to_mm(times), scale.to_mm(flows)])
            self.page.stroke("manoeuvre", pens.MINOR_LINE, curve, clip=box.grown(1))

    def _manoeuvre(self) -> Words:
        say, manoeuvre = self.say, self.board.case.manoeuvre
        if "Q₃" in self.board.layout.graphs:
            low, high = (self.board.value(pick(manoeuvre.flows), "manoeuvre.flow", 5) for pick in (min, max))
            return say("block.manoeuvre_plotted", low=low, high=high)
        if len(manoeuvre.times) == 2 and manoeuvre.times[0] == 0:
            first, last = (self.board.value(flow, "manoeuvre.flow", 5) for flow in manoeuvre.flows)
            return say(
                "block.ramp" if manoeuvre.times[1] else "block.jump",
                first=first,
                last=last,
                time=manoeuvre.times[1],
            )
        rows = zip(manoeuvre.times, manoeuvre.flows, strict=True)
        return say(
            "block.manoeuvre",
            rows=say.listed(
                [say("block.flow_at", flow=self.board.value(q, "manoeuvre.flow", 5), time=t) for t, q in rows]
            ),
        )

    def _turbine_axis(self) -> None:
        page, say, flow, plane, w = self.page, self.say, self.sheet.flow, self.plane, self.board.weight
        flows, y = self.board.case.manoeuvre.flows, self.board.layout.foot
        axis = Segment(Point(plane.left, y), Point(plane.right, y))
        graduate(page, "turbine-axis", say, flow, axis, side=1)
        kind = "turbines" if min(flows) >= 0 else "pumps" if max(flows) <= 0 else "machines"
        if full := self.sheet.plant.turbines.full_flow:
            low, high = (100 * flow.read(x) / full for x in (plane.right, plane.left))
            step = round_up(100 * abs(flow.amount(16 * w)) / full, ROUND_STEPS)
            shares = multiples(
                step, max(low, min(0, 100 * min(flows) / full)), min(high, 100 * (kind != "pumps"))
            )
            marks = [
                (Point(flow.to_mm(share * full / 100), y), f"{say.number(abs(share))} %") for share in shares
            ]
            number(page, "turbine-axis", marks, upright=False, side=-1)
        with self.board.panel(plane):
            page.label("turbine-axis", symbol("γ′"), axis.start, pens.LARGE, toward=-120)
            if plane.left <= self.sheet.origin.x <= plane.right:
                page.label(
                    "turbine-axis",
                    symbol("O′"),
                    Point(self.sheet.origin.x + 3 * w, y),
                    pens.LARGE,
                    toward=-45,
                )
            places = [
                Point(plane.right - k * 10 * w, y + up * w)
                for up in (-3, 6.5, 10)
                for k in range(int(plane.width / 10 / w) - 4)
            ]
            page.write("turbine-axis", say(f"plate.{kind}_axis"), *places, align="right", rank=Rank.ESSENTIAL)

    def _moving_axis(self) -> None:
        """In full where it comes to rest, bold enough to show on ZZ′; elsewhere by a ring on O′γ′."""
        board, page, plane, y = self.board, self.page, self.plane, self.board.layout.foot
        steps, first = board.line.steps, board.case.manoeuvre.flows[0]
        for flow, pen, key in {
            first: (first, pens.THIN_DASHED, "_before"),
            (last := steps[-1].setting): (last, pens.MOVING_AXIS, ""),
        }.values():
            if plane.left <= (x := self.sheet.flow.to_mm(flow)) <= plane.right:
                axis = Segment(Point(x, y), Point(x, plane.top))
                page.stroke("moving-axis", pen, axis)
                words = self.say(f"plate.moving_axis{key}", flow=self.say.rounded(flow))
                page.label_along("moving-axis", words, axis, pens.SMALL, at=0.1)
        xs = sorted({round(self.sheet.flow.to_mm(step.setting), 1) for step in steps if step.setting != last})
        page.dots("moving-axis", pens.AXIS, [Point(x, y) for x in xs], radius=0.45, hollow=len(xs) < 40)
