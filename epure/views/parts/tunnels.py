"""The tunnels on a plate: the parabolas, lines (2), and their data."""

from collections.abc import Callable

import numpy as np

from epure.case.parts.reaches import Reach
from epure.case.parts.tunnels import Tunnel
from epure.drawing import pens
from epure.drawing.axes import graduate, number
from epure.geometry import Box, Line, Point, Range, Scale, Segment, round_down
from epure.geometry.scales import ROUND_SCALES, multiples
from epure.method.constructions import purposes
from epure.method.constructions.tunnels import SingleTunnel, YTunnel
from epure.views.parts.view import Card, PartView, clipped
from epure.wording import Words, symbol, verbatim

_LAWS = ("strickler", "manning", "darcy", "minor")
_MOST_REACHES_LISTED = 2


class SingleTunnelView(PartView[SingleTunnel]):
    heading = "block.tunnel"
    _branches_listed, tour_keys = 0, ("parabola", "line2")

    def curves(self) -> dict[int, Callable[[], None]]:
        return {0: self.parabolas, 2: self._flow_lines}

    def parabolas(self) -> None:
        for branch, parabola in zip(self.part.branches, self.part.parabolas, strict=True):
            self.page.stroke("parabolas", pens.PREPARED, parabola, clip=self.plane)
            key = "plate.branch_parabola" if branch.prime else "plate.parabola"
            words = self.say(key if branch.tunnel.resistance else "plate.no_loss", prime=branch.prime)
            self.page.label_along(
                "parabolas", words, parabola, at=0.9 if branch.prime == "″" else 0.1, clip=self.plane
            )

    def tour(self) -> list[Card]:
        losses, changes = self.tour_keys
        return [Card(0, losses, purposes.HEAD, ("parabolas",)), Card(2, changes, purposes.FLOW, ("line-2",))]

    def levels(self) -> list[tuple[float, Words]]:
        return [
            (b.level, self.say("plate.static_level", prime=b.prime, level=self.say.rounded(b.level, 6)))
            for b in self.part.branches
        ]

    def data(self) -> list[Words]:
        plant, value = self.sheet.plant, self.board.value
        rows = self._intakes()
        for tunnel in plant.tunnels.all[self._branches_listed :]:
            rows += self._tunnel(tunnel, "", self.board.case.full_flow)
        return rows + [self.say("block.gravity", gravity=value(plant.gravity, "gravity"))] * (
            plant.gravity != 9.81 * self.board.case.units.length.factor
        )

    def _intakes(self) -> list[Words]:
        return [
            self.say("block.static", level=self.board.value(self.part.branches[0].level, "reservoir.level"))
        ]

    def _tunnel(self, tunnel: Tunnel, prime: str, flow: float) -> list[Words]:
        say, table, reaches = self.say, "branch" if prime else "tunnel", tunnel.reaches
        if len(reaches) > _MOST_REACHES_LISTED:
            reaches = (Reach(tunnel.length, tunnel.length / tunnel.inertia, 0.0),)
        rows = [row for reach in reaches for row in self._reach(reach, table, prime)]
        rows += [say("block.reaches", count=len(tunnel.reaches))] * (reaches is not tunnel.reaches)
        flow = float(f"{reaches[0].given.get('at_flow', flow) or 1.0:.4g}")
        loss = self.board.value(tunnel.loss(flow), f"{table}.loss", 4)
        return [*rows, say("block.loss", name=symbol(f"r{prime}" if prime else "R₁"), loss=loss, flow=flow)]

    def _reach(self, reach: Reach, table: str, prime: str) -> list[Words]:
        say, value, given = self.say, self.board.value, reach.given
        sizes = {
            "length": value(reach.length, f"{table}.length"),
            "area": value(reach.area, f"{table}.area", 4),
        }
        if "diameter" in given:
            sizes["diameter"] = value(given["diameter"], f"{table}.area", 4)
        rows = [
            say(
                "block.round_reach" if "diameter" in given else "block.reach",
                name=symbol(f"l{prime}" if prime else "L"),
                prime=prime,
                **sizes,
            )
        ]
        laws = [
            say(f"block.{law}", value=value(given[law], f"{table}.loss")) for law in _LAWS if law in given
        ]
        if "roughness" in given:
            laws.insert(0, say("block.roughness", value=value(1000 * given["roughness"], f"{table}.loss")))
        if each := reach.lining:
            laws.insert(
                0,
                say(
                    "block.lining",
                    name=say(f"linings.{each.name}"),
                    k=each.k,
                    low=each.k_low,
                    high=each.k_high,
                ),
            )
        return rows + [say.listed(laws)] * bool(laws)

    def _flow_lines(self) -> None:
        """Each half of line (2) has its side of the axis; the numerals of H_a take the other."""
        board, box, w = self.board, self.board.layout.heads, self.board.weight
        with board.panel(box):
            for fan, sense in zip(self.part.fans, (1, -1), strict=True):
                origin, end = fan.origin, box.top if sense > 0 else box.bottom
                heights = Scale(origin.y, 0.0, self.sheet.level.per_cm)
                graduate(
                    self.page,
                    "line-2",
                    self.say,
                    heights,
                    Segment(origin, Point(origin.x, end)),
                    -sense,
                    origin.y,
                )
                if abs(origin.x - (box.right if sense > 0 else box.left)) > 7 * w:
                    self._change_axis(origin, sense)
                half = Box(box.left, min(origin.y, end), box.right, max(origin.y, end))
                self.fan("line-2", [(ray, clipped(ray.line, half)) for ray in self.used(fan.rays)])
            rising = self.part.fans[0].origin
            self.page.label(
                "line-2", self.say("plate.head_axis"), Point(rising.x, box.top), pens.SMALL, toward=90
            )
            for row, key in enumerate(("plate.change_axis", "plate.line2")):
                at = Point(box.centre.x, box.bottom - (4.6 + 3.6 * row) * w)
                self.page.write("line-2", self.say(key), at, size=pens.SMALL, align="centre")

    def _change_axis(self, origin: Point, sense: int) -> None:
        """ΔQ, on the side where this half of the line leans; with one numeral at least."""
        box, flow = self.board.layout.heads, Scale(origin.x, 0.0, self.sheet.flow.per_cm)
        stated = self.sheet.plant.turbines.sense
        end = Point(box.right if sense > 0 else box.left, origin.y)
        self.page.stroke("line-2", pens.AXIS, Segment(origin, end))
        most = abs(flow.read(end.x - sense * self.board.weight))
        step = round_down(
            min(max(most, abs(flow.amount(2.0))), abs(flow.amount(20 * self.board.weight))), ROUND_SCALES
        )
        marks = [
            (Point(flow.to_mm(-sense * q), origin.y), self.say.number(-sense * stated * q))
            for q in multiples(step, step, most)
        ]
        number(self.page, "line-2", marks, upright=False, side=-sense)


class VTunnelView(SingleTunnelView):
    _branches_listed, tour_keys = 2, ("parabolas_v", "line2")

    def annotate(self) -> None:
        """Épure 6: r′ − r″ against time, and the constant z₀′ − z₀″ that Goutkin took it for."""
        board, box = self.board, self.board.layout.graphs["r′ − r″"]
        if board.blank:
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
        values = Range.of([*difference, constant, constant + 1e-3 * board.sheet.level.per_cm])
        scale = self.graph("loss-difference", box, values, say("plate.loss_difference"))
        goutkin = Segment(
            Point(time.position, scale.to_mm(constant)), Point(box.right, scale.to_mm(constant))
        )
        page.stroke("loss-difference", pens.DASHED_CURVE, goutkin)
        page.label_along(
            "loss-difference", say("plate.goutkin", drop=say.rounded(constant)), goutkin, pens.SMALL, at=0.9
        )
        page.stroke(
            "loss-difference",
            pens.MINOR_LINE,
            np.column_stack([time.to_mm(result.t), scale.to_mm(difference)]),
        )

    def _intakes(self) -> list[Words]:
        say, plant, rows = self.say, self.sheet.plant, []
        for branch, flow in zip(
            self.part.branches, plant.tunnels.steady_flows(self.board.case.full_flow), strict=True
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
    tour_keys = ("parabolas_y", "line2_y")

    def parabolas(self) -> None:
        super().parabolas()
        page, parabola = self.page, self.part.trunk_parabola
        page.stroke("parabolas", pens.PREPARED, parabola, clip=self.plane)
        page.line("parabolas", pens.THIN, self.part.trunk_axis, self.plane)
        page.label_along("parabolas", self.say("plate.trunk_parabola"), parabola, at=0.85, clip=self.plane)

    def annotate(self) -> None:
        """A Y has no second graph."""

    def _flow_lines(self) -> None:
        """These lines only lend their directions to parallels, so each Δt can have its own origin."""
        board, box, fan = self.board, self.board.layout.heads, self.part.fans[0]
        times = sorted(
            {ray.time for ray in self.used(fan.rays)},
            key=lambda dt: dt not in board.regular_steps,
        )
        times = times[: max(1, min(len(times), int(box.height / 40 / board.weight)))]
        depth = min(box.height / len(times), 90 * board.weight)
        with board.panel(box):
            for n, dt in enumerate(times):
                cell = Box(
                    box.left, box.top - (n + 1) * depth + 8 * board.weight, box.right, box.top - n * depth
                )
                origin = Point(cell.centre.x, cell.bottom)
                self.page.stroke("line-2", pens.THIN, [origin, Point(origin.x, cell.top)])
                rays = {
                    line.name.text: clipped(Line(origin, line.dx, line.dy), cell)
                    for line in self.part.lines(dt)
                }
                self.page.stroke("line-2", pens.RULED, *rays.values())
                for at, (name, ray) in zip((1.0, 0.75, 0.5, 1.0), rays.items(), strict=True):
                    rivals = [other for other in rays.values() if other is not ray]
                    self.page.label_along("line-2", symbol(name), ray, pens.SMALL, at=at, rivals=rivals)
                self.page.label(
                    "line-2",
                    self.say("plate.for_step", name="(2)", dt=self.say.rounded(dt)),
                    origin,
                    pens.SMALL,
                    toward=-90,
                )
