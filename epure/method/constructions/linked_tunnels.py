"""The tunnels of a network on one tank's sheet, and figure 17 for any tree of them. This is our addition.

Every parabola hangs from the head that its near end had at the start, with its own steady flow on the
vertical of the tank's. So what passes between sheets is only how far a head or a flow has moved since.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from epure.case import Plant, Site
from epure.case.plant import Link
from epure.geometry import Curve, Instruments, Line, Name, Point, Segment
from epure.method.constructions import letters, purposes
from epure.method.constructions.part import Placing, Room, Survey, spread
from epure.method.constructions.tunnels import SingleTunnel, flow_change

_MOST_NAMED = 3


def hosts(plant: Plant) -> dict[int, str]:
    """For each link by its number, the tank on whose sheet its change of flow is found.

    All that meet at junctions go together, to the first tank that they lead to, or else that they come from.
    """

    def meeting(link: Link) -> Iterator[Link]:
        yield link
        for beyond in plant.links_from(link.far) if link.far in plant.junctions else ():
            yield from meeting(beyond)

    found: dict[int, str] = {}
    for top in (link for link in plant.links if link.near not in plant.junctions):
        host = next((link.far for link in meeting(top) if link.far in plant.tank_named), top.near)
        found |= {link.number: host for link in meeting(top)}
    return found


class _Meeting(NamedTuple):
    """The lines of the `links` that lead on from a junction, added across one by one into `sums`."""

    links: list[Link]
    sums: list[Line]
    beyond: dict[int, "_Meeting"]


class LinkedTunnels(SingleTunnel):
    """The tank's own tunnel is its first branch. The `guests` lead to no tank, and so have no sheet.

    Those of them that lead to a second intake each have a point, which stands at the level of A.
    """

    def __init__(self, site: Site, placing: Placing) -> None:
        super().__init__(site, placing)
        self._plant, self._start, self.link = site.plant, site.start, site.link
        host_of = hosts(site.plant)
        self.hosted = [link for link in site.plant.links if host_of[link.number] == site.tank.name]
        self._alphas = {link.number: self._alpha_through(link) for link in self.hosted}
        self.guests = [link for link in self.hosted if link.far not in site.plant.tank_named]
        self.intakes = [link for link in self.guests if link.far in site.plant.levels]
        self.start = Point(
            placing.flow.to_mm(site.start.flows[site.link.number]),
            placing.level.to_mm(site.start_head),
            Name("A₀", called="the_name"),
        )
        self.upright = Line(self.start, 0.0, 1.0, Name("vertical of the start", called="the_name"))
        junctions = [link.far for link in self.guests if link.far in site.plant.junctions]
        self.start_levels = {
            name: Line(
                Point(0.0, placing.level.to_mm(site.start.heads[name])),
                1.0,
                0.0,
                Name("H₀", called="the_name"),
            )
            for name in (site.tank.name, *junctions)
        }
        self.curves = {link.number: self._guest_parabola(link) for link in self.guests}
        self.curves[site.link.number] = self.parabolas[0]

    def flow_moved(self, pen: Instruments, link: Link, point: Point) -> Segment:
        """δq: from the steady flow of a link to that of its point."""
        foot = pen.intersect(pen.horizontal(point), self.upright, letters.o)
        return pen.segment(foot, point, _numbered(letters.CARRIED_FLOW, link))

    def head_moved(self, pen: Instruments, head: Point) -> Segment:
        """δH: from the head that the tank had at the start to that under it."""
        foot = pen.intersect(pen.vertical(head), self.start_levels[self.link.far], letters.SPOT)
        return pen.segment(foot, head, letters.CARRIED_HEAD)

    def balance(self, pen: Instruments, head: Point) -> Segment:
        """h: by how much its junction's head must have risen for the tank's own tunnel to keep its flow."""
        pen = pen.to(purposes.head)
        a = pen.intersect(pen.vertical(head), self.parabolas[0], letters.a)
        return pen.segment(a, head, _numbered(letters.BALANCE, self.link))

    def own_change(
        self, pen: Instruments, head: Point, moved: Segment | None, dt: float
    ) -> tuple[Segment, Segment]:
        """H_a and ΔQ as in figures 3 and 5, under a static level that has `moved`."""
        pen = pen.to(purposes.head)
        a = pen.intersect(pen.vertical(head), self.parabolas[0], letters.a)
        if moved:
            a = pen.carry(moved, a, letters.a1)
        H_a, pen = pen.segment(a, head, letters.H_a), pen.to(purposes.flow_change)
        if not self.guests:
            return H_a, flow_change(pen, self.line(0, dt, H_a.dy < 0), H_a, letters.dQ)
        # The directions of its guests take the place of line (2), so its own is one of them.
        D = pen.parallel(self._direction("D", [self.link], -self.alphas[0], dt), a, letters.D)
        return H_a, pen.segment(head, pen.intersect(pen.horizontal(head), D, letters.y), letters.dQ)

    def intake_change(self, pen: Instruments, link: Link, point: Point, head: Point, dt: float) -> Segment:
        """Δq of a tunnel that runs from under this tank straight to a second intake."""
        pen = pen.to(purposes.branch_flows)
        i = self._at_rest(pen, link, point, pen.vertical(head))
        d = pen.parallel(self._direction("d", [link], self._plant.alpha(link.tunnel), dt), i)
        return pen.segment(
            head, pen.intersect(pen.horizontal(head), d, letters.SPOT), _numbered(letters.dq, link)
        )

    def triple_points(
        self,
        pen: Instruments,
        top: Link,
        moved: Segment | None,
        reading: Point,
        points: Mapping[int, Point],
        balance: Callable[[Link], Segment],
        dt: float,
    ) -> dict[int, Segment]:
        """Δq of every link beyond the junction that `top` leads to, whose near head has `moved`.

        Each link is a line: its change of flow against the head at its near end. Lines that meet add across,
        and lines in series add upward. The head P at the junction is where their sum meets D, the line of
        `top`. `points` stand at the flows of the guests.
        """
        pen = pen.to(purposes.triple_point)
        upright = pen.vertical(reading)

        def added_across(junction: str) -> _Meeting:
            meeting = _Meeting(self._plant.links_from(junction), [], {})
            alphas = accumulate(self._alphas[link.number] for link in meeting.links)
            for count, (link, alpha) in enumerate(zip(meeting.links, alphas, strict=True), 1):
                i = at_rest(link, meeting)
                j = pen.intersect(pen.horizontal(i), meeting.sums[-1], letters.j) if meeting.sums else i
                model = self._direction("d", meeting.links[:count], alpha, dt)
                meeting.sums.append(pen.parallel(model, j, Name(model.name.text, shown=letters.SUM.shown)))
            return meeting

        def at_rest(link: Link, meeting: _Meeting) -> Point:
            """The head at its near end at which its flow would not change."""
            if link.far in self._plant.levels:
                return self._at_rest(pen, link, points[link.number], upright)
            name, level = _numbered(letters.i, link), self.start_levels[link.near]
            if link.far in self._plant.tank_named:
                return pen.carry(balance(link), pen.intersect(upright, level, letters.SPOT), name)
            meeting.beyond[link.number] = further = added_across(link.far)
            own = pen.vertical(points[link.number])
            a = pen.intersect(own, self.curves[link.number], _numbered(letters.a, link))
            loss = pen.segment(a, pen.intersect(own, level, letters.SPOT), letters.R1)
            return pen.carry(loss, pen.intersect(upright, further.sums[-1], letters.SPOT), name)

        meeting = added_across(top.far)
        i = self._at_rest(pen, top, points[top.number], upright, moved)
        D = pen.parallel(self._direction("D", [top], -self._plant.alpha(top.tunnel), dt), i, letters.D)
        crossing = pen.intersect(D, meeting.sums[-1], letters.y)
        return dict(self._parted(pen.to(purposes.branch_flows), meeting, crossing, upright))

    def in_the_plane(self) -> list[Curve]:
        return list(self.curves.values())

    def room(self, survey: Survey) -> Room:
        """Directions lean far, and a tank whose ΔQ comes from another sheet has no line (2) at all."""
        return Room(
            wished=[self.branches[0].level], line_2=1.7 if self.guests else 1.0 if self.hosted else 0.0
        )

    def _parted(
        self, pen: Instruments, meeting: _Meeting, crossing: Point, upright: Line
    ) -> Iterator[tuple[int, Segment]]:
        """At the junction's head, the sums mark off the changes end to end, so that no water is lost."""
        pressure = pen.horizontal(crossing)
        P = pen.intersect(pressure, upright, letters.P)
        ends = [P, *(pen.intersect(pressure, line, letters.SPOT) for line in meeting.sums[:-1]), crossing]
        for link, start, end in zip(meeting.links, ends, ends[1:], strict=False):
            change = pen.segment(start, end, _numbered(letters.dq, link))
            if further := meeting.beyond.get(link.number):
                tip = end if start is P else pen.carry(change, P, letters.SPOT)
                yield from self._parted(
                    pen, further, pen.intersect(pen.vertical(tip), further.sums[-1], letters.y), upright
                )
            else:
                yield link.number, change

    def _at_rest(
        self, pen: Instruments, link: Link, point: Point, upright: Line, moved: Segment | None = None
    ) -> Point:
        """The steady level of a guest at the flow of its point, brought to a vertical."""
        a = pen.intersect(pen.vertical(point), self.curves[link.number], _numbered(letters.a, link))
        if moved:
            a = pen.carry(moved, a, letters.SPOT)
        return pen.intersect(pen.horizontal(a), upright, _numbered(letters.i, link))

    def _alpha_through(self, link: Link) -> float:
        """With all that lies beyond it, up to the tanks and the intakes."""
        alpha = self._plant.alpha(link.tunnel)
        if link.far not in self._plant.junctions:
            return alpha
        return 1 / (1 / alpha + 1 / sum(map(self._alpha_through, self._plant.links_from(link.far))))

    def _direction(self, letter: str, links: list[Link], alpha: float, dt: float) -> Line:
        name = _sum_of(letter, *(link.number for link in links))
        return self.fans[0].line(name, dt, *self._slope(-alpha, dt))

    def _guest_parabola(self, link: Link) -> Curve:
        """The head that its flow would keep steady at its junction; or for an intake, at its near end."""
        placing, steady = self._placing, self._start.flows[link.number]
        changes = spread(placing.span, reach=200)
        losses = link.tunnel.loss(steady + changes)
        heads = (
            self._start.heads[link.far] + losses
            if link in self.intakes
            else self._start.heads[link.near] - losses
        )
        name = Name(f"parabola {link.number}", called="the_parabola")
        return Curve(self.start.x + placing.flow.length(changes), placing.level.to_mm(heads), name)


@cache
def _sum_of(letter: str, *numbers: int) -> str:
    """Of many lines, only the first and the last are named."""
    names = [letter + letters.subscript(number) for number in numbers]
    return " + ".join(names if len(names) <= _MOST_NAMED else [names[0], "…", names[-1]])


def _numbered(name: Name, link: Link) -> Name:
    return _with_number(name, link.number)


@cache
def _with_number(name: Name, number: int) -> Name:
    return name.primed(letters.subscript(number))
