"""The turbines on a plate: their axis O′γ′, the moving axis αα′, and the manoeuvre."""

import math
from collections.abc import Callable, Collection
from itertools import groupby

import numpy as np
from msgspec.structs import replace

from epure.case.parts.turbines import Turbines
from epure.case.site import Offtake
from epure.drawing import pens
from epure.drawing.axes import graduate, number
from epure.drawing.labels import Rank
from epure.geometry import Curve, Point, Range, Segment, round_up
from epure.geometry.scales import ROUND_STEPS, Array, multiples
from epure.method.constructions import purposes
from epure.method.constructions.state import Step
from epure.method.constructions.turbines import MOST_ROWS_LISTED, MovingAxis, MovingCurve
from epure.views.case_words import short, wording_for
from epure.views.parts.view import Card, PartView
from epure.views.plate.drawing_board import DrawingBoard
from epure.wording import Wording, Words, symbol

MOST_CURVES, _MOST_STATIONS = 24, 4
# In mm on A3: room for the times of αα′, above its segments.
_ABOVE = 22.0


class TurbinesView(PartView[MovingAxis]):
    @property
    def heading(self) -> str:
        return "block.tunnel" if len(self.sheet.tunnels.branches) == 1 else "block.manoeuvre_alone"

    def curves(self) -> dict[int, Callable[[], None]]:
        return {-2: self._turbine_axis, -1: self._moving_axis}

    def data(self) -> list[Words]:
        return machine_rows(self.board, self.part.offtake)

    def results(self) -> list[Words]:
        if self.board.settings.is_for_a_note or not (found := self.board.construction.stability):
            return []
        area = self.say.rounded(found.thoma_area) if math.isfinite(found.thoma_area) else "∞"
        dagger = self.board.value.rests_on()
        return [self.say("block.thoma", area=area + dagger, ratio=self.say.rounded(found.ratio, 3) + dagger)]

    def notes(self) -> list[Words]:
        notes = [self.say("block.downstream_ours")] if self.sheet.site.is_downstream else []
        return [self.say("block.signs"), *notes] if self.board.inflow_sign < 0 else notes

    def tour(self) -> list[Card]:
        return [Card(-1, "axis", purposes.AXIS, ("moving-axis", "turbine-axis"))]

    def chapters(self) -> dict[str, Callable[[Step], bool]]:
        return {"axis_moves": lambda step: step.t > 0 and self.serves(step, purposes.axis)}

    def annotate(self) -> None:
        """A manoeuvre too long to list is plotted under Z(t)."""
        board, manoeuvre = self.board, self.part.offtake.manoeuvre
        if box := board.layout.graphs.get("Q₃"):
            times = np.array([0.0, *manoeuvre.times, max(manoeuvre.times[-1], board.construction.t[-1])])
            values = np.array([manoeuvre.values[0], *manoeuvre.values, manoeuvre.values[-1]]) * setting_unit(
                self.part.law
            )
            scale = self.graph("manoeuvre", box, Range.of(values), self.say("plate.manoeuvre"))
            curve = np.column_stack([board.layout.time.to_mm(times), scale.to_mm(values)])
            self.page.stroke("manoeuvre", pens.MINOR_LINE, curve, clip=box.grown(1))

    def _turbine_axis(self) -> None:
        page, say, flow, plane, w = self.page, self.say, self.sheet.stated_flow, self.plane, self.board.weight
        flows = [self.sheet.site.sense * each for each in self.board.site.flows.values]
        y = self.board.layout.foot
        left, right = self.board.layout.turbine_axis
        axis = Segment(Point(left, y), Point(right, y))
        graduate(page, "turbine-axis", say, flow.signed(self.board.turbine_sign), axis, side=1)
        kind = "turbines" if min(flows) >= 0 else "pumps" if max(flows) <= 0 else "machines"
        if self.part.law.kind == "flow" and (full := self.board.case.full_flow):
            low, high = sorted(100 * flow.read(x) / full for x in (right, left))
            step = round_up(100 * abs(flow.amount(16 * w)) / full, ROUND_STEPS)
            shares = multiples(
                step, max(low, min(0, 100 * min(flows) / full)), min(high, 100 * (kind != "pumps"))
            )
            marks = [
                (Point(flow.to_mm(share * full / 100), y), f"{say.number(abs(share))} %") for share in shares
            ]
            number(page, "turbine-axis", marks, upright=False, side=-1)
        beside = self.board.layout.section.left if self.board.layout.volume_foot != y else plane.right
        with self.board.panel(replace(plane, right=beside)):
            page.label("turbine-axis", symbol("γ′"), axis.start, pens.LARGE, toward=-120)
            if left <= self.sheet.origin.x <= right:
                page.label(
                    "turbine-axis",
                    symbol("O′"),
                    Point(self.sheet.origin.x + 3 * w, y),
                    pens.LARGE,
                    toward=-45,
                )
            if self.board.layout.volume_foot != y:
                # The volumes are graduated above its right end, with their caption before them.
                right = max(left + 50 * w, self.board.layout.volumes[0].left - 32 * w)
            places = [
                Point(right - k * 10 * w, y + up * w)
                for up in (-3, 6.5, 10)
                for k in range(max(1, int((right - left) / 10 / w) - 4))
            ]
            places += [Point(axis.end.x + k * 10 * w, y - 2 * w) for k in range(4, 8)]
            page.write("turbine-axis", say(f"plate.{kind}_axis"), *places, align="right", rank=Rank.ESSENTIAL)

    def _moving_axis(self) -> None:
        """In full where it comes to rest, bold enough to show on ZZ′; on its way, at least by a ring."""
        board, steps = self.board, self.board.line.steps
        first, last = self.part.offtake.manoeuvre.values[0], steps[-1].setting
        on_the_way = {step.setting for step in steps[: board.task or None]} - {last}
        for setting, (pen, key) in {
            first: (pens.THIN_DASHED, "_before"),
            last: (pens.MOVING_AXIS, ""),
        }.items():
            sign = board.turbine_sign if self.part.law.kind == "flow" else 1
            words = self.say(
                f"plate.moving_axis{key}", flow=self.say.rounded(sign * setting * setting_unit(self.part.law))
            )
            rule_axis(board, setting, pen, words, at=0.1, among=(on_the_way | {first, last}) - {setting})
        self._on_the_way(on_the_way)

    def _on_the_way(self, settings: set[float]) -> None:
        xs = sorted({round(self.sheet.stated_flow.to_mm(setting), 1) for setting in settings})
        rings = [Point(x, self.board.layout.foot) for x in xs]
        for steps in stations_of(self.board):
            self._station(steps)
        self.page.dots("moving-axis", pens.AXIS, rings, radius=0.45, hollow=len(xs) < 40)

    def _station(self, steps: list[Step]) -> None:
        """Part III.D: αα′ stands still for these steps. It is ruled to a little above them."""
        board, say = self.board, self.say
        x = self.sheet.stated_flow.to_mm(steps[0].setting)
        top = max(state.point.y for step in steps for state in (step.start, step.end)) + _ABOVE * board.weight
        axis = Segment(Point(x, board.layout.foot), Point(x, min(top, self.plane.top)))
        words = say(
            "plate.moving_axis_from", first=say.rounded(steps[0].t), last=say.rounded(steps[-1].until)
        )
        self.page.stroke("moving-axis", pens.CHAIN, axis)
        self.page.label_along("moving-axis", words, axis, pens.SMALL, 1.0, self.plane, Rank.OPTIONAL)


class MovingCurveView(TurbinesView):
    part: MovingCurve

    def notes(self) -> list[Words]:
        tracing = [self.say("block.tracing")] if self.part.tracing else []
        return [self.say("block.curve_ours"), *tracing, *super().notes()]

    def chapters(self) -> dict[str, Callable[[Step], bool]]:
        first = self.board.line.steps[0].setting
        return {"axis_moves": lambda step: step.setting != first}

    def _on_the_way(self, settings: set[float]) -> None:
        """A curve cannot be ruled when it is wanted, so each is plotted beforehand."""
        shown = sorted(settings)[:: 1 + len(settings) // MOST_CURVES]
        pen, rank = (pens.RULED, Rank.ESSENTIAL) if self.board.task else (pens.PASSING, Rank.OPTIONAL)
        self.page.stroke("moving-axis", pen, *map(self.part.curve, shown), clip=self.plane)
        for setting in shown:
            words = self.say("plate.setting", value=self.say.rounded(setting * setting_unit(self.part.law)))
            self.page.label_along(
                "moving-axis",
                words,
                self.part.curve(setting),
                pens.SMALL,
                0.95,
                self.plane,
                rank,
                [self.part.curve(each) for each in shown if each != setting],
            )


def stations_of(board: DrawingBoard) -> list[list[Step]]:
    """The steps at each place where a straight αα′ stands on its way, if those are few."""
    steps = board.line.steps
    if board.blank or type(board.sheet.turbines) is not MovingAxis:
        return []
    runs = [
        [*run] for setting, run in groupby(steps, lambda step: step.setting) if setting != steps[-1].setting
    ]
    return runs if len(runs) <= _MOST_STATIONS else []


def has_rings_alone(board: DrawingBoard) -> bool:
    """Whether a straight αα′ moves too often to be ruled."""
    moves = len({step.setting for step in board.line.steps}) > 1
    return moves and type(board.sheet.turbines) is MovingAxis and not stations_of(board)


def setting_unit(turbines: Turbines) -> float:
    """What turns a setting into the unit that it is lettered in: m³/s, % or MW."""
    return {"flow": 1.0, "opening": 100.0, "power": 1e-6}[turbines.kind]


def machine_rows(board: DrawingBoard, offtake: Offtake) -> list[Words]:
    """For the title block: the turbines, and then their manoeuvre."""
    law = offtake.turbines
    say = wording_for(board.case, board.say.lang, board.site, law)
    given = {key: board.value(value, f"{law.key}.{key}") for key, value in law.given.items()}
    known = [
        say(f"block.{key}", value=given[key])
        for key in ("tailwater", "headwater", "efficiency")
        if key in given
    ]
    for beyond in (
        each for each in board.case.plant.reservoirs if each.title and each.name == offtake.beyond
    ):
        known.insert(
            0, say("network.reservoir", name=short(beyond.title), level=board.value(beyond.level, beyond.key))
        )
    rows = [say.listed(known)] if known else []
    if law.feels_head and "head" in given:
        rows.append(say("block.rating", flow=given["flow"], head=given["head"]))
    if law.penstock:
        flow = float(f"{board.case.full_flows[offtake.number]:.4g}")
        loss = board.value(law.penstock * flow**2, f"{law.key}.loss", 4)
        rows.append(say("block.penstock", loss=loss, flow=flow))
    return [*rows, _manoeuvre(board, say, offtake)]


def _manoeuvre(board: DrawingBoard, say: Wording, offtake: Offtake) -> Words:
    law, manoeuvre = offtake.turbines, offtake.manoeuvre

    def value(setting: float) -> str:
        return board.value(setting * setting_unit(law), law.setting_key, 5)

    if not manoeuvre.span and not board.site.as_in_the_article:
        return say("network.held", value=value(manoeuvre.values[0]))
    if len(manoeuvre.times) > MOST_ROWS_LISTED:
        return say(
            "block.manoeuvre_plotted" if board.site.as_in_the_article else "network.manoeuvre_range",
            low=value(min(manoeuvre.values)),
            high=value(max(manoeuvre.values)),
        )
    if len(manoeuvre.times) == 2 and manoeuvre.times[0] == 0:
        (first, last), time = map(value, manoeuvre.values), manoeuvre.times[1]
        return say("block.ramp" if time else "block.jump", first=first, last=last, time=time)
    rows = zip(manoeuvre.times, manoeuvre.values, strict=True)
    return say(
        "block.manoeuvre",
        rows=say.listed([say("block.flow_at", flow=value(q), time=say.rounded(t, 5)) for t, q in rows]),
    )


def rule_axis(
    board: DrawingBoard, setting: float, pen: pens.Pen, words: Words, at: float, among: Collection[float] = ()
) -> None:
    """αα′ for one setting, with its words so far up it, and not by the curves that it is `among`."""
    turbines = board.sheet.turbines
    if not isinstance(turbines, MovingCurve):
        rule_upright(board, board.sheet.stated_flow.to_mm(setting), pen, words, at)
        return
    rivals = [turbines.curve(each) for each in among] if len(among) <= MOST_CURVES else []
    # A student reads this curve, and could not rule it again across a gap.
    pen = replace(pen, clearance=pens.Clearance.PREFERRED) if board.blank else pen
    points = turbines.curve(setting).points
    _rule(board, points if board.site.is_downstream else points[::-1], pen, words, at, rivals)


def rule_upright(board: DrawingBoard, x: float, pen: pens.Pen, words: Words, at: float) -> None:
    _rule(board, np.array([(x, y) for y in (board.layout.foot, board.plane.top)]), pen, words, at, [])


def _rule(
    board: DrawingBoard, axis: Array, pen: pens.Pen, words: Words, at: float, rivals: list[Curve]
) -> None:
    within = replace(board.plane, bottom=board.layout.foot)
    board.page.stroke("moving-axis", pen, axis, clip=within)
    board.page.label_along(
        "moving-axis", words, axis, pens.SMALL, at, within, rivals=rivals, short=symbol("αα′")
    )
