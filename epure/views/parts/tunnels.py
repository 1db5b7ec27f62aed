"""The tunnels on a plate: the parabolas, lines (2), and their data."""

from collections.abc import Callable

import numpy as np

from epure.case.parts.tunnels import Tunnel
from epure.drawing import pens
from epure.drawing.axes import graduate
from epure.drawing.labels import Rank
from epure.geometry import Box, Line, Point, Scale, Segment, round_up
from epure.method.constructions.tunnels import SingleTunnel, YTunnel
from epure.views.parts.view import PartView
from epure.wording import Words, symbol, verbatim


class SingleTunnelView(PartView[SingleTunnel]):
    heading = "block.tunnel"

    def curves(self) -> dict[int, Callable[[], None]]:
        return {0: self.parabolas, 2: self._flow_lines}

    def parabolas(self) -> None:
        for branch, parabola in zip(self.part.branches, self.part.parabolas, strict=True):
            self.page.stroke("parabolas", pens.CURVE, parabola, clip=self.plane)
            key = "plate.branch_parabola" if branch.prime else "plate.parabola"
            words = self.say(key if branch.tunnel.resistance else "plate.no_loss", prime=branch.prime)
            self.page.label_along(
                "parabolas", words, parabola, at=0.9 if branch.prime == "″" else 0.1, clip=self.plane
            )

    def levels(self) -> list[tuple[float, Words]]:
        return [
            (b.level, self.say("plate.static_level", prime=b.prime, level=b.level))
            for b in self.part.branches
        ]

    def data(self) -> list[Words]:
        plant, value = self.sheet.plant, self.board.value
        rows = self._intakes()
        for tunnel in plant.tunnels.all[self._branches_listed :]:
            rows += self._tunnel(tunnel, "", plant.turbines.full_flow)
        return rows + [self.say("block.gravity", gravity=value(plant.gravity, "gravity"))] * (
            plant.gravity != 9.81
        )

    _branches_listed = 0

    def _intakes(self) -> list[Words]:
        return [
            self.say("block.static", level=self.board.value(self.part.branches[0].level, "reservoir.level"))
        ]

    def _tunnel(self, tunnel: Tunnel, prime: str, flow: float) -> list[Words]:
        say, value, table, flow = (
            self.say,
            self.board.value,
            "branch" if prime else "tunnel",
            float(f"{flow or 1.0:.3g}"),
        )
        loss, length = value(tunnel.loss(flow), f"{table}.loss", 4), value(tunnel.length, f"{table}.length")
        area = value(tunnel.length / tunnel.inertia, f"{table}.area", 4)
        if prime:
            rows = [say("block.branch_reach", prime=prime, length=length, area=area, loss=loss, flow=flow)]
        else:
            rows = [say("block.reach", length=length, area=area), say("block.loss", loss=loss, flow=flow)]
        rows += [say("block.reaches", count=len(tunnel.reaches))] * (len(tunnel.reaches) > 1)
        return rows + [
            say("block.lining", name=say(f"linings.{each.name}"), k=each.k, low=each.k_low, high=each.k_high)
            for each in dict.fromkeys(reach.lining for reach in tunnel.reaches if reach.lining)
        ]

    def _flow_lines(self) -> None:
        page, say, box = self.page, self.say, self.board.layout.heads
        across, upright = self.small_axes("line-2", self.part.fan.origin, box, upward=1)
        page.label("line-2", say("plate.head_axis"), upright.end, pens.SMALL, toward=90)
        page.label("line-2", say("plate.change_axis"), across.end.shifted(-5, 0), pens.SMALL, toward=90)
        foot = Point(box.centre.x, self.board.layout.foot)
        page.write("line-2", say("plate.line2"), foot, size=pens.SMALL, align="centre", rank=Rank.ESSENTIAL)
        for index, dt in enumerate(self.board.drawn_steps):
            for line in self.part.lines(dt):
                words = say("plate.for_step", name=symbol(line.name.text), dt=dt)
                self.fan_line("line-2", line, self._fan_room(box, index), words)

    def _fan_room(self, box: Box, index: int) -> Box:
        return box


class VTunnelView(SingleTunnelView):
    _branches_listed = 2

    def annotate(self, blank: bool) -> None:
        """Épure 6: r′ − r″ against time, and the constant z₀′ − z₀″ that Goutkin took it for."""
        board, box = self.board, self.board.layout.second_graph
        if box is None:
            return
        page, say, result, time = board.page, board.say, board.construction, board.layout.time
        first, second = (
            branch.level
            - board.sheet.level.read(
                np.array([curve.crossing(Line(state.branches[n], 0.0, 1.0)).y for state in board.line.states])
            )
            for n, (branch, curve) in enumerate(zip(self.part.branches, self.part.parabolas, strict=True))
        )
        difference, constant = first - second, self.part.branches[0].level - self.part.branches[1].level
        low, high = min(difference.min(), constant), max(difference.max(), constant)
        per_cm = round_up(
            max(high - low, 1e-3 * board.sheet.level.per_cm) * 10 / (box.height - 10 * board.weight)
        )
        scale = Scale(box.centre.y - 2 * board.weight, (low + high) / 2, per_cm)
        foot, head = Point(time.position, box.bottom), Point(time.position, box.top)
        graduate(page, "loss-difference", say, scale, Segment(foot, head))
        page.label("loss-difference", say("plate.loss_difference"), head.shifted(0, -2), toward=0)
        goutkin = Segment(
            Point(time.position, scale.to_mm(constant)), Point(box.right, scale.to_mm(constant))
        )
        page.stroke("loss-difference", pens.DASHED_CURVE, goutkin)
        page.label_along("loss-difference", say("plate.goutkin", drop=constant), goutkin, pens.SMALL, at=0.9)
        if not blank:
            page.stroke(
                "loss-difference",
                pens.MINOR_LINE,
                np.column_stack([time.to_mm(result.t), scale.to_mm(difference)]),
            )

    def _intakes(self) -> list[Words]:
        say, plant, rows = self.say, self.sheet.plant, []
        for branch, flow in zip(
            self.part.branches, plant.tunnels.steady_flows(plant.turbines.full_flow), strict=True
        ):
            own = verbatim(branch.name) if branch.name else say("block.intake")
            name = say(f"cases.{branch.name}") if self.board.case.historical else own
            level = self.board.value(branch.level, "branch.level")
            rows += [
                say("block.branch", name=name, prime=branch.prime, level=level),
                *self._tunnel(branch.tunnel, branch.prime, abs(flow)),
            ]
        return rows


class YTunnelView(VTunnelView):
    part: YTunnel

    def parabolas(self) -> None:
        super().parabolas()
        page, parabola = self.page, self.part.trunk_parabola
        page.stroke("parabolas", pens.CURVE, parabola, clip=self.plane)
        page.line("parabolas", pens.THIN, self.part.trunk_axis, self.plane)
        page.label_along("parabolas", self.say("plate.trunk_parabola"), parabola, at=0.85, clip=self.plane)

    def _fan_room(self, box: Box, index: int) -> Box:
        """The lines only lend their directions to parallels, so each Δt can keep to one half."""
        y = self.part.fan.origin.y
        return Box(box.left, box.bottom, box.right, y) if index else Box(box.left, y, box.right, box.top)
