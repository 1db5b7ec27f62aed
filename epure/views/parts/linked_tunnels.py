"""The tunnels of a network on one tank's plate."""

from collections.abc import Callable

from epure.case.plant import Link
from epure.drawing import pens
from epure.geometry import Line
from epure.method.constructions.linked_tunnels import LinkedTunnels
from epure.views.case_words import short
from epure.views.parts.tunnels import SingleTunnelView
from epure.wording import Words


class LinkedTunnelsView(SingleTunnelView):
    part: LinkedTunnels

    def curves(self) -> dict[int, Callable[[], None]]:
        if not self.board.layout.heads.width:
            return {0: self.parabolas}
        return {0: self.parabolas, 2: self._directions_of_line_2 if self.part.guests else self._flow_lines}

    def parabolas(self) -> None:
        part = self.part
        for n, link in enumerate([part.link, *part.guests]):
            curve, words = part.curves[link.number], self.say("network.parabola", number=str(link.number))
            rivals = [other for other in part.curves.values() if other is not curve]
            self.page.stroke("parabolas", pens.PREPARED, curve, clip=self.plane)
            self.page.label_along(
                "parabolas", words, curve, pens.SMALL, 0.1 if n < 2 else 0.9, self.plane, rivals=rivals
            )
        self._datum(part.upright, self.say("network.start_vertical"))
        for name, level in part.start_levels.items():
            self._datum(level, self._start_level(name))
        if (near := part.link.near) not in (*part.start_levels, *self.board.case.plant.levels):
            axis = self.plane.span(Line(self.sheet.origin, 1.0, 0.0))
            self.page.label_along("start-lines", self._start_level(near), axis, pens.SMALL, 0.1, self.plane)

    def levels(self) -> list[tuple[float, Words]]:
        (branch,) = self.part.branches
        return super().levels() if branch.reservoir else []

    def notes(self) -> list[Words]:
        return [self.say("network.ours")]

    def _datum(self, line: Line, words: Words) -> None:
        if self.board.survey.uses(line):
            self.page.line("start-lines", pens.CHAIN, line, self.plane)
            self.page.label_along("start-lines", words, self.plane.span(line), pens.SMALL, 0.9, self.plane)

    def _start_level(self, name: str) -> Words:
        level = self.board.level_text(self.sheet.site.start.heads[name])
        return self.say("network.start_head", name=short(name), level=level)

    def _tunnels(self) -> list[Words]:
        links = sorted([self.part.link, *self.part.guests], key=lambda link: link.number)
        ends = dict.fromkeys(end for link in links for end in (link.near, link.far))
        lakes = [each for each in self.board.case.plant.reservoirs if each.name in ends]
        rows = [
            self.say("network.reservoir", name=short(each.name), level=self.board.value(each.level, each.key))
            for each in lakes
        ]
        return rows + [row for link in links for row in self._link(link)]

    def _link(self, link: Link) -> list[Words]:
        tunnel, start = link.tunnel, self.sheet.site.start.flows[link.number]
        ends = self.say(
            "network.tunnel",
            number=str(link.number),
            source=short(tunnel.source),
            target=short(tunnel.target),
        )
        rows = [ends, *self._tunnel(tunnel, "", abs(start) or self.board.full_flow)]
        if link in self.part.guests:
            # The flows of its parabola are not those of the graduation.
            rows.append(self.say("network.guest", flow=self.say.rounded(link.sense * start)))
        return rows
