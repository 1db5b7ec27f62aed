"""The tunnels on a plate: the parabolas, lines (2), and their data."""

from collections.abc import Callable

import numpy as np

from epure.case.parts.reaches import Reach
from epure.case.parts.tunnels import Tunnel
from epure.conduits.sections import section_of
from epure.drawing import pens
from epure.drawing.axes import graduate, number
from epure.drawing.labels import Rank
from epure.geometry import Box, Line, Point, Range, Scale, Segment, round_down
from epure.geometry.scales import ROUND_SCALES, multiples
from epure.method.constructions import purposes
from epure.method.constructions.tunnels import SingleTunnel, YTunnel
from epure.motion import STILL
from epure.views.case_words import friction_words, shape_words
from epure.views.parts.view import Card, PartView, clipped
from epure.views.strokes import final_pass, points_of
from epure.wording import Words, symbol, verbatim

_MOST_REACHES_LISTED = 2


class SingleTunnelView(PartView[SingleTunnel]):
    tour_keys = ("parabola", "line2")

    @property
    def heading(self) -> str:
        return "block.tunnel" if len(self.part.branches) == 1 else "block.tunnels"

    def curves(self) -> dict[int, Callable[[], None]]:
        return {0: self.parabolas, 2: self._flow_lines}

    def parabolas(self) -> None:
        for branch, parabola in zip(self.part.branches, self.part.parabolas, strict=True):
            self.page.stroke("parabolas", pens.PREPARED, parabola, clip=self.plane)
            key = "plate.branch_parabola" if branch.prime else "plate.parabola"
            name = symbol(f"r{branch.prime}" if branch.prime else "R₁")
            words = self.say(
                key if branch.tunnel.resistance else "plate.no_loss", prime=branch.prime, name=name
            )
            self.page.label_along(
                "parabolas", words, parabola, at=0.9 if branch.prime == "″" else 0.1, clip=self.plane
            )

    def tour(self) -> list[Card]:
        losses, changes = self.tour_keys
        return [Card(0, losses, purposes.HEAD, ("parabolas",)), Card(2, changes, purposes.FLOW, ("line-2",))]

    def levels(self) -> list[tuple[float, Words]]:
        return [(branch.level, self.board.static_level(branch)) for branch in self.part.branches]

    def data(self) -> list[Words]:
        plant, value, rows = self.board.case.plant, self.board.value, self._tunnels()
        if plant.gravity != 9.81 * self.board.case.units.length.factor:
            rows.append(self.say("block.gravity", gravity=value(plant.gravity, "gravity")))
        return rows

    def _tunnels(self) -> list[Words]:
        (branch,) = self.part.branches
        assert branch.reservoir
        static = self.say("block.static", level=self.board.value(branch.level, branch.reservoir.key))
        return [static, *self._tunnel(branch.tunnel, "", self.board.case.full_flow)]

    def _tunnel(self, tunnel: Tunnel, prime: str, flow: float) -> list[Words]:
        say, table, reaches = self.say, tunnel.key, tunnel.reaches
        if len(reaches) > _MOST_REACHES_LISTED:
            reaches = (Reach(tunnel.length, section_of(area=tunnel.length / tunnel.inertia), 0.0),)
        rows = [row for reach in reaches for row in self._reach(reach, table, prime)]
        if reaches is not tunnel.reaches:
            rows.append(say("block.reaches", count=len(tunnel.reaches)))
        flow = float(f"{reaches[0].given.get('at_flow', flow) or 1.0:.4g}")
        loss = self.board.value(tunnel.loss(flow), f"{table}.loss", 4)
        return [*rows, say("block.loss", name=symbol(f"r{prime}" if prime else "R₁"), loss=loss, flow=flow)]

    def _reach(self, reach: Reach, table: str, prime: str) -> list[Words]:
        say, value, given = self.say, self.board.value, reach.given
        sizes = {
            "length": value(reach.length, f"{table}.length"),
            "area": value(reach.area, f"{table}.area", 4),
        }
        is_round = "diameter" in given and reach.section.shape == "circle"
        if is_round:
            sizes["diameter"] = value(given["diameter"], f"{table}.area", 4)
        rows = [
            say(
                "block.round_reach" if is_round else "block.reach",
                name=symbol(f"l{prime}" if prime else "L"),
                prime=prime,
                **sizes,
            )
        ]
        rows += shape_words(say, value, reach, table)
        return [*rows, say.listed(laws)] if (laws := friction_words(say, value, reach, table)) else rows

    def _flow_lines(self) -> None:
        """Each half of line (2) has its side of the axis; the numerals of H_a take the other."""
        board, page, box, w = self.board, self.page, self.board.layout.heads, self.board.weight
        halves = board.layout.halves
        with board.panel(box):
            for fan, (origin, half), sense in zip(self.part.fans, halves, (1, -1), strict=True):
                axis = Segment(origin, Point(origin.x, half.top if sense > 0 else half.bottom))
                heights = Scale(origin.y, 0.0, self.sheet.level.per_cm)
                graduate(page, "line-2", self.say, heights, axis, -sense, origin.y)
                if half.width > 5 * w:
                    self._change_axis(origin, Point(half.right if sense > 0 else half.left, origin.y), sense)
                self.fan("line-2", [(ray, clipped(ray.line, half)) for ray in self.used(fan.rays)])
            for origin, toward in {halves[1].origin: 0, halves[0].origin: 160}.items():
                self.mark_origin("line-2", origin, toward)
            top = Point(halves[0].origin.x, box.top)
            places = top.shifted(4 * w, 2 * w), top.shifted(-5.5 * w, -2 * w), top.shifted(-5.5 * w, -7 * w)
            page.write("line-2", self.say("plate.head_axis"), *places, align="right", rank=Rank.ESSENTIAL)
            origin, half = max(halves, key=lambda each: each.box.height)
            beside = Point(half.right if origin.y == half.bottom else half.left, origin.y)
            # Halves that stand side by side share one caption, below both.
            at = beside if halves[0].origin == halves[1].origin else Point(box.centre.x, box.bottom - 2 * w)
            page.label("line-2", self.say("plate.change_axis"), at, pens.SMALL, toward=-90)

    def _directions_of_line_2(self) -> None:
        """These lines only lend their directions to parallels, so two values of Δt share each origin."""
        board, box, w = self.board, self.board.layout.heads, self.board.weight
        rays = self.used(self.part.fans[0].rays)
        times = sorted(dict.fromkeys(ray.time for ray in rays), key=lambda dt: dt not in board.regular_steps)
        if not board.site.as_in_the_article:
            # They are many to a step, so those of odd steps are left to be ruled when they are needed.
            times = times[: len(board.regular_steps)]
        times = times[: max(2, int(box.height / 26 / w))]
        depth = min((box.height - 6 * w) / len(times), 100 * w)
        with board.panel(box):
            for n, dt in enumerate(times):
                top = box.top - 3 * w - n * depth
                cell = Box(box.left, top - depth + 3 * w * (n % 2), box.right, top - 3 * w * (1 - n % 2))
                origin = Point(cell.centre.x, cell.top if n % 2 else cell.bottom)
                self.page.stroke(
                    "line-2", pens.THIN, [Point(origin.x, cell.bottom), Point(origin.x, cell.top)]
                )
                own = [ray for ray in rays if ray.time == dt]
                self.fan(
                    "line-2", [(ray, clipped(Line(origin, ray.line.dx, ray.line.dy), cell)) for ray in own]
                )
                if not n % 2:
                    self.mark_origin("line-2", origin, toward=180)
            caption = self.say("plate.directions", name=symbol("(2)"))
            self.page.label("line-2", caption, Point(box.centre.x, box.top - 6 * w), pens.SMALL, toward=90)

    def _change_axis(self, origin: Point, end: Point, sense: int) -> None:
        """ΔQ, on the side where this half of the line leans; with one numeral at least."""
        flow, stated = Scale(origin.x, 0.0, self.sheet.flow.per_cm), self.sheet.site.sense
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
    tour_keys = ("parabolas_v", "line2")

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

    def _tunnels(self) -> list[Words]:
        say, site, full, rows = self.say, self.sheet.site, self.board.case.full_flow, []
        for (static, tunnel, reservoir, prime), flow in zip(
            site.branches, site.branch_flows(full), strict=True
        ):
            assert reservoir
            own = verbatim(reservoir.title) if reservoir.title else say("block.intake")
            name = say(f"cases.{reservoir.title}") if self.board.case.historical else own
            rows.append(
                say("block.branch", name=name, prime=prime, level=self.board.value(static, reservoir.key))
            )
            rows += self._tunnel(tunnel, prime, abs(flow))
        return rows + (self._tunnel(site.trunk, "", full) if site.trunk else [])


class YTunnelView(VTunnelView):
    part: YTunnel
    tour_keys = ("parabolas_y", "line2_y")

    def parabolas(self) -> None:
        super().parabolas()
        page, parabola = self.page, self.part.trunk_parabola
        page.stroke("parabolas", pens.PREPARED, parabola, clip=self.plane)
        page.line("parabolas", pens.THIN, self.part.trunk_axis, self.plane)
        page.label_along("parabolas", self.say("plate.trunk_parabola"), parabola, at=0.85, clip=self.plane)
        axis = self.plane.span(self.part.trunk_axis)
        page.label_along("parabolas", self.say("plate.trunk_axis"), axis, pens.SMALL, 0.1, self.plane)

    def notes(self) -> list[Words]:
        return [] if self.board.blank else [self.say("block.branch_lines")]

    def annotate(self) -> None:
        """Each branch works at its own flow and at the pressure P, which leaves its parabola in a surge."""
        board = self.board
        if board.blank or board.construction.swing <= STILL:
            return
        page, say, steps, box = self.page, self.say, board.line.steps, board.layout.time_graph
        found = [points_of(final_pass(board.moves, step)) for step in steps]
        heights = [each["P"].y for each in found]
        with board.panel(self.plane):
            for prime, pen in zip("′″", pens.BRANCH_LINES, strict=True):
                line = np.column_stack([[each[f"a{prime}"].x for each in found], heights])
                page.stroke("branch-lines", pen, line, clip=self.plane)
                words = say("plate.branch_line", prime=prime)
                page.label_along("branch-lines", words, line, pens.SMALL, 0.1, self.plane)
        read_after = 0.0 if board.settings.method == "first" else 0.5
        times = np.array([step.t + read_after * step.dt for step in steps])
        curve = np.column_stack([board.layout.time.to_mm(times), heights])
        page.stroke("triple-point", pens.HEAD, curve, clip=box)
        with board.panel(box):
            page.label_along("triple-point", say("plate.triple_point"), curve, pens.SMALL, 0.15, box)

    def _flow_lines(self) -> None:
        self._directions_of_line_2()
