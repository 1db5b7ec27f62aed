"""αα′ on the plate of a tank in a network, with its turbines and its brook."""

from collections.abc import Callable

from epure.case.site import Offtake
from epure.drawing import pens
from epure.drawing.axes import graduate
from epure.drawing.labels import Rank
from epure.geometry import Point, Segment
from epure.method.constructions.carried_axis import CarriedAxis
from epure.method.constructions.turbines import MovingCurve
from epure.views.case_words import short, wording_for
from epure.views.parts.turbines import MOST_CURVES, machine_rows, rule_upright, setting_unit
from epure.views.parts.view import PartView
from epure.views.strokes import middle
from epure.wording import Words


class CarriedAxisView(PartView[CarriedAxis]):
    heading = "block.tunnel"

    def curves(self) -> dict[int, Callable[[], None]]:
        return {-2: self._foot, -1: self._axes}

    def data(self) -> list[Words]:
        tank = self.board.tank
        rows = [row for each in self.sheet.site.offtakes for row in self._offtake(each)]
        if tank.brook:
            rows.append(
                self.say("network.brook", flow=self.board.value(tank.brook, f"{tank.well.key}.brook"))
            )
        return rows

    def results(self) -> list[Words]:
        if self.board.settings.is_for_a_note or not (found := self.board.construction.stability):
            return []
        flow, ratio = self.say.rounded(found.flow), self.say.rounded(found.ratio, 3)
        return [self.say("network.stability", flow=flow, ratio=ratio)]

    def notes(self) -> list[Words]:
        notes = [self.say("block.tracing")] if any(curve.tracing for curve in self.part.curves) else []
        return notes + ([self.say("block.downstream_ours")] if self.sheet.site.is_downstream else [])

    def _offtake(self, offtake: Offtake) -> list[Words]:
        source, target = (
            short(end) if end else "…" for end in (offtake.turbines.source, offtake.turbines.target)
        )
        ends = self.say("network.turbines", number=str(offtake.number + 1), source=source, target=target)
        return [ends, *machine_rows(self.board, offtake)]

    def _foot(self) -> None:
        left, right = self.board.layout.turbine_axis
        axis = Segment(Point(left, self.board.layout.foot), Point(right, self.board.layout.foot))
        graduate(self.page, "turbine-axis", self.say, self.sheet.stated_flow, axis, side=1)
        with self.board.panel(self.plane):
            self.board.foot_caption("turbine-axis", self.say("network.outflow_axis"), middle(axis).x)

    def _axes(self) -> None:
        board, x = self.board, self.part.upright.through.x
        rule_upright(board, x, pens.THIN_DASHED, self.say("plate.moving_axis_before"), at=0.1)
        last = board.line.steps[-1].final.axis.through.x
        if self.part.is_only_set and abs(last - x) > 1:
            flow = self.say.rounded(round(self.sheet.stated_flow.read(last), 9))
            rule_upright(board, last, pens.MOVING_AXIS, self.say("plate.moving_axis", flow=flow), at=0.1)
        for curve in self.part.curves:
            self._turbine_curves(curve)
        if board.tank.brook:
            y = self.plane.bottom + 2 * board.weight
            brook = Segment(Point(x, y), Point(x - self.sheet.flow.length(board.tank.brook), y))
            self.page.arrow("moving-axis", pens.RULED, brook)
            self.page.label(
                "moving-axis", self.say("network.brook_length"), middle(brook), pens.SMALL, toward=90
            )

    def _turbine_curves(self, curves: MovingCurve) -> None:
        """The last in bold, as it stays."""
        number, law = curves.offtake.number, curves.law
        say = wording_for(self.board.case, self.say.lang, self.sheet.site, law)
        last = self.board.line.steps[-1].settings[number]
        others = sorted({step.settings[number] for step in self.board.line.steps} - {last})
        for setting in [*others[:: 1 + len(others) // MOST_CURVES], last]:
            pen, rank = (
                (pens.MOVING_AXIS, Rank.ESSENTIAL) if setting == last else (pens.PASSING, Rank.OPTIONAL)
            )
            words = say(
                "network.setting", number=str(number + 1), value=say.rounded(setting * setting_unit(law))
            )
            self.page.stroke("moving-axis", pen, curves.curve(setting), clip=self.plane)
            self.page.label_along(
                "moving-axis", words, curves.curve(setting), pens.SMALL, 0.1, self.plane, rank
            )
