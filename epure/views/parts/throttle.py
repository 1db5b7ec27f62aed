"""The throttle on a plate."""

from collections.abc import Callable

import numpy as np

from epure.drawing import pens
from epure.drawing.axes import graduate
from epure.geometry import Box, Point, Scale, Segment
from epure.method.constructions import purposes
from epure.method.constructions.state import Step
from epure.method.constructions.throttle import ThrottleCurve
from epure.views.parts.view import Card, PartView
from epure.views.plate.section import Section
from epure.wording import Words, symbol


class ThrottleView(PartView[ThrottleCurve]):
    def curves(self) -> dict[int, Callable[[], None]]:
        return {1: self._curve}

    def data(self) -> list[Words]:
        say, value, law = self.say, self.board.value, self.part.law
        flow = float(f"{law.given[0].get('at_flow', self.board.full_flow) or 1.0:.4g}")
        into, out = (value(k * flow**2, f"{law.key}.head", 4) for k in (law.inflow, law.outflow))
        rows = [
            say("block.throttle" if into == out else "block.throttle_both", into=into, out=out, flow=flow)
        ]
        for sense, given in zip(
            ("orifice",) if len(law.given) == 1 else ("inflow", "outflow"), law.given, strict=True
        ):
            sizes = [
                say(f"block.orifice_{key}", value=value(size, f"{law.key}.{key}", 4))
                for key, size in given.items()
                if key not in ("head", "at_flow")
            ]
            if sizes:
                rows.append(say(f"block.{sense}", sizes=say.listed(sizes[::-1])))
        return rows

    def notes(self) -> list[Words]:
        by_storage = self.board.uses(purposes.throttled_flow) or self.board.uses(purposes.split_by_storage)
        return [self.say("block.throttle_by_storage")] if by_storage else []

    def annotate(self) -> None:
        """The head under the tank against time, where no riser shows it."""
        board, result = self.board, self.board.construction
        if not board.blank and len(self.sheet.wells) == 1:
            curve, box = board.against_time(result.t, result.head), board.layout.time_graph
            self.page.stroke("head", pens.HEAD, curve, clip=box)
            furthest = int(np.abs(result.head - result.level).argmax())
            with board.panel(box):
                self.page.label_along(
                    "head", self.say("plate.head"), curve[: 3 * furthest + 12], pens.SMALL, clip=box
                )
                if board.settings.is_for_a_note:
                    self._mark_extreme_heads()

    def _mark_extreme_heads(self) -> None:
        """Those that go beyond the level."""
        board, result = self.board, self.board.construction
        high, high_at, low, low_at = result.head_extremes
        for head, time, sense in ((high, high_at, 1), (low, low_at, -1)):
            if sense * head > (sense * result.level).max() + self.sheet.level.amount(1.0):
                at = Point(board.layout.time.to_mm(time), self.sheet.level.to_mm(head))
                self.page.dots("head", pens.HEAD, [at], radius=0.75, hollow=True)
                words = self.say("plate.extreme_head", level=board.level_reached(head))
                self.page.label("head", words, at, pens.SMALL + 0.5, 20 * sense, bold=True)

    def results(self) -> list[Words]:
        """Unless the head is a riser's level, which is given already."""
        if len(self.sheet.wells) > 1:
            return []
        high, _, low, _ = map(
            self.board.level_reached, (self.board.construction.fine or self.board.construction).head_extremes
        )
        return [self.board.by_finest_steps(self.say("block.head", high=high, low=low))]

    def tour(self) -> list[Card]:
        key, stage = (
            ("curve1", purposes.HEAD) if len(self.sheet.wells) == 1 else ("curve1_wells", purposes.VOLUME)
        )
        return [Card(1, key, stage, ("curve-1",))]

    def chapters(self) -> dict[str, Callable[[Step], bool]]:
        return {
            "strong": lambda step: self.serves(step, purposes.throttled_flow),
            "split": lambda step: self.serves(step, purposes.split),
            "split_by_storage": lambda step: self.serves(step, purposes.split_by_storage),
        }

    def shape(self, section: Section) -> None:
        section.narrow_the_shaft()

    def furnish(self, section: Section) -> None:
        y = section.box.bottom + 3 * section.weight
        for side in (-1, 1):
            left, right = sorted((section.axis + side * section.gap, section.axis + side * section.throat))
            section.page.fill("section", pens.BLACK, Box(left, y, right, y + 0.8 * section.weight))
        section.names.append((self.say("tour.the_throttle"), Point(section.axis + section.throat, y)))

    def _curve(self) -> None:
        """At the plane's scale of flows, and at that of its levels unless it is reduced."""
        page, say, part = self.page, self.say, self.part
        box, w = self.board.layout.insets["(1)"], self.board.weight
        origin, times = part.origin, part.reduction
        is_in_the_plane = self.sheet.placing.rest_flow is not None and self.plane.holds(origin)
        across = Segment(Point(box.left, origin.y), Point(box.right, origin.y))
        flows = Scale(origin.x, 0.0, self.sheet.flow.per_cm).signed(self.board.inflow_sign)
        losses = Scale(origin.y, 0.0, -self.sheet.level.per_cm * times).signed(self.board.inflow_sign)
        with page.panel(Box(box.left - 25 * w, box.bottom - 8 * w, box.right + 60 * w, box.top + 4 * w)):
            # The curve runs from bottom left to top right; the numerals keep to the other two quarters.
            for end, side in ((across.start, 1), (across.end, -1)):
                graduate(page, "curve-1", say, flows, Segment(origin, end), side, skip=origin.x)
            # For two wells in the plane, its upright axis is αα′ itself.
            is_among_lines = is_in_the_plane and len(self.sheet.wells) > 1
            if is_among_lines:
                page.label("curve-1", symbol("Q₂″"), across.end, toward=0)
            for y, side in () if is_among_lines else ((box.top, -1), (box.bottom, 1)):
                graduate(
                    page,
                    "curve-1",
                    say,
                    losses,
                    Segment(origin, Point(origin.x, y)),
                    side,
                    origin.y,
                    close=True,
                )
            page.stroke("curve-1", pens.PREPARED, part.curve, clip=box)
            self.mark_origin("curve-1", origin, toward=-45)
            caption = say(
                "plate.curve1" if times == 1 else "plate.curve1_reduced",
                times=times,
                prime=self.sheet.site.tank.well.prime,
            )
            if box.height > box.width or is_among_lines:
                page.label_along("curve-1", caption, part.curve, pens.SMALL, 0.75, box, short=symbol("(1)"))
            else:
                below = Point(box.centre.x, min(box.bottom, origin.y - 5 * w))
                page.label("curve-1", caption, below, pens.SMALL, toward=-90)
        if self.sheet.placing.rest_flow is not None and not is_in_the_plane:
            page.stroke(
                "moving-axis",
                pens.CHAIN,
                [Point(origin.x, box.top), Point(origin.x, self.board.layout.foot - 5 * w)],
            )
