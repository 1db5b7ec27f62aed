"""The turbines on a plate: their axis O′γ′, the moving axis αα′, and the manoeuvre."""

from collections.abc import Callable

from epure.drawing import pens
from epure.drawing.axes import graduate, number
from epure.drawing.labels import Rank
from epure.geometry import Point, Segment, round_up
from epure.geometry.scales import ROUND_STEPS, multiples
from epure.method.constructions.turbines import MovingAxis
from epure.views.parts.view import MOST_ROWS_LISTED, PartView
from epure.wording import Words, symbol


class TurbinesView(PartView[MovingAxis]):
    heading = "block.tunnel"

    def curves(self) -> dict[int, Callable[[], None]]:
        return {-2: self._turbine_axis, -1: self._moving_axis}

    def data(self) -> list[Words]:
        return [self._manoeuvre()]

    def _manoeuvre(self) -> Words:
        say, manoeuvre = self.say, self.board.case.manoeuvre
        if len(manoeuvre.times) > MOST_ROWS_LISTED:
            low, high = (self.board.value(pick(manoeuvre.flows), "manoeuvre.flow") for pick in (min, max))
            return say(
                "block.manoeuvre_table", low=low, high=high, count=len(manoeuvre.times), end=manoeuvre.end
            )
        if len(manoeuvre.times) == 2 and manoeuvre.times[0] == 0:
            first, last = (self.board.value(flow, "manoeuvre.flow") for flow in manoeuvre.flows)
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
                [say("block.flow_at", flow=self.board.value(q, "manoeuvre.flow"), time=t) for t, q in rows]
            ),
        )

    def _turbine_axis(self) -> None:
        board = self.board
        page, say, flow, plane, w = board.page, board.say, board.sheet.flow, board.plane, board.weight
        manoeuvre, y = board.case.manoeuvre, board.layout.foot
        axis = Segment(Point(plane.left, y), Point(plane.right, y))
        graduate(page, "turbine-axis", say, flow, axis, side=1)
        if full := board.sheet.plant.turbines.full_flow:
            low, high = (100 * flow.read(x) / full for x in (plane.right, plane.left))
            step = round_up(100 * abs(flow.amount(11 * w)) / full, ROUND_STEPS)
            shares = multiples(step, max(low, min(0, 100 * min(manoeuvre.flows) / full)), min(high, 100))
            marks = [(Point(flow.to_mm(share * full / 100), y), f"{say.number(share)} %") for share in shares]
            number(page, "turbine-axis", marks, upright=False, side=-1)
        page.label("turbine-axis", symbol("γ′"), axis.start, pens.LARGE, toward=180)
        if plane.left <= board.sheet.origin.x <= plane.right:
            page.label(
                "turbine-axis", symbol("O′"), Point(board.sheet.origin.x + 3 * w, y), pens.LARGE, toward=-45
            )
        places = [
            Point(plane.right, y - 3 * w),
            *(Point(plane.right - k * 12 * w, y + 7 * w) for k in range(6)),
        ]
        page.write("turbine-axis", say("plate.turbine_axis"), *places, align="right", rank=Rank.ESSENTIAL)

    def _moving_axis(self) -> None:
        """In full where it comes to rest; by a tick on O′γ′ at each of its mid-step positions."""
        board = self.board
        page, flow, plane, y = board.page, board.sheet.flow, board.plane, board.layout.foot
        manoeuvre, end = board.case.manoeuvre, float(board.construction.t[-1])
        last = manoeuvre.before(end)
        for rest in dict.fromkeys((last, manoeuvre.flows[0])):
            x = flow.to_mm(rest)
            if plane.left <= x <= plane.right:
                axis = Segment(Point(x, y), Point(x, plane.top))
                page.stroke("moving-axis", pens.CHAIN if rest == last else pens.THIN_DASHED, axis)
                words = board.say(
                    "plate.moving_axis" if rest == last else "plate.moving_axis_before",
                    flow=board.say.rounded(rest),
                )
                page.label_along("moving-axis", words, axis, pens.SMALL, at=0.1)
        passing = {step.turbine_flow for step in board.line.steps} - {last}
        xs = sorted({round(flow.to_mm(stop), 1) for stop in passing})
        page.dots("moving-axis", pens.AXIS, [Point(x, y) for x in xs], radius=0.45, hollow=len(xs) < 40)
