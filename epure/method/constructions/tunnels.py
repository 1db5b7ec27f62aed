"""The tunnels on the sheet, and ΔQ: a single tunnel (figs. 3 and 5), a V, and a Y (figs. 14 to 17).

Each construction reads the losses at `reading` (A, or M) and moves the points of `start` (always A).
`loss` is the throttle's R₂, if any.
"""

from collections.abc import Callable, Sequence

from epure.case import Site
from epure.case.parts.tunnels import Tunnel
from epure.geometry import NAMELESS, Curve, Instruments, Line, Name, Point, Range, Segment
from epure.method.constructions import letters, purposes
from epure.method.constructions.part import Fan, Placing, PreparedPart, Room, Survey, rise_along, spread
from epure.method.constructions.state import Acceleration, State


class SingleTunnel(PreparedPart):
    def __init__(self, site: Site, placing: Placing) -> None:
        super().__init__(placing)
        self.branches = site.branches
        self.alphas = [site.plant.alpha(branch.tunnel) for branch in self.branches]
        # Positive and negative heads each have an origin, so that both halves of the line may be tall.
        self.fans = [Fan(placing.origin(half, Name("O₂", called="the_origin"))) for half in ("(2)", "(2)−")]
        self.parabolas = [
            self._parabola(
                Name(f"parabola{b.prime}", called=f"the_parabola{b.prime}"),
                placing.level.to_mm(b.level),
                b.tunnel,
                flow,
            )
            for b, flow in zip(self.branches, site.branch_flows(placing.usual_flow), strict=True)
        ]

    def line(self, branch: int, dt: float, falling: bool = False) -> Line:
        """Line (2), ΔQ₁ = −α H_a Δt, with H_a upward."""
        return self.fans[falling].line(
            f"(2{self.branches[branch].prime})", dt, *self._slope(self.alphas[branch], dt)
        )

    def steady(self, pen: Instruments, flow: float, mark: Callable[[float], Point]) -> State:
        """`mark` gives the point of O′γ′ at a flow."""
        return State((pen.intersect(pen.vertical(mark(flow)), self.parabolas[0], letters.A),))

    def accelerate(
        self, pen: Instruments, start: State, reading: State, loss: Segment | None, dt: float
    ) -> Acceleration:
        head = self._head(pen, self.parabolas[0], reading.point, loss)
        pen = pen.to(purposes.flow_change)
        change = flow_change(pen, self.line(0, dt, head.dy < 0), head, letters.dQ)
        return Acceleration((head,), change, pen.carry(change, start.point, letters.b), (), loss)

    def held_back(self, pen: Instruments, free: Acceleration, foot: Point) -> tuple[Point, ...]:
        """The branches' new flows, where a throttle has moved the total from that of `free` to `foot`."""
        return ()

    def in_the_plane(self) -> list[Curve]:
        return self.parabolas

    def room(self, survey: Survey) -> Room:
        return Room(wished=[branch.level for branch in self.branches])

    def _head(
        self, pen: Instruments, parabola: Curve, A: Point, R2: Segment | None, prime: str = ""
    ) -> Segment:
        """H_a: from the fictitious steady level a₁ up to A (fig. 3).

        Where a₁ would be off the plane, R₂ is carried from A instead, to the head under the tank.
        """
        pen, name = pen.to(purposes.head), letters.h_a.primed(prime) if prime else letters.H_a
        a = pen.intersect(pen.vertical(A), parabola, letters.a.primed(prime))
        plane = self._placing.plane
        times = self._placing.reduction
        if R2 is None:
            return pen.segment(a, A, name)
        if plane and plane.grown(-2).holds(a.shifted(0, times * R2.dy)):
            return pen.segment(stepped_off(pen, R2, times, a, letters.a1.primed(prime)), A, name)
        return pen.segment(a, stepped_off(pen, R2, times, A, letters.A1.primed(prime), turn=180), name)

    def _slope(self, alpha: float, dt: float) -> tuple[float, float]:
        return self._placing.flow.length(-alpha * dt), self._placing.level.length(1.0)

    def _parabola(self, name: Name, height: float, tunnel: Tunnel, around: float) -> Curve:
        placing = self._placing
        flows = around + spread(placing.span, reach=200 + 3 * abs(around) / placing.span)
        return Curve(placing.flow.to_mm(flows), height - placing.level.length(tunnel.loss(flows)), name)


class VTunnel(SingleTunnel):
    """Each branch is a single tunnel of its own, and their changes add up."""

    def __init__(self, site: Site, placing: Placing) -> None:
        super().__init__(site, placing)
        self._no_flow = Line(Point(placing.flow.to_mm(0.0), 0.0), 0.0, 1.0, Name("ZZ′", called="the_name"))

    def steady(self, pen: Instruments, flow: float, mark: Callable[[float], Point]) -> State:
        """The two flows lie either side of their mean, where their parabolas stand equally high.

        One lies beyond 0 when an intake feeds the other.
        """
        half, name = mark(flow / 2), letters.a.primed("′")
        if any(branch.tunnel.resistance for branch in self.branches):
            first = pen.meet(self.parabolas[0], pen.mirror(self.parabolas[1], half), name)
        else:
            # With no loss any split is steady; take the one that a start from rest would leave.
            first = pen.intersect(
                pen.vertical(mark(flow * self.alphas[0] / sum(self.alphas))), self.parabolas[0], name
            )
        mean = pen.intersect(pen.horizontal(first), pen.vertical(half), letters.m)
        second = pen.carry(pen.segment(first, mean), mean, letters.a.primed("″"))
        A = self._under_tank(pen, pen.horizontal(first), pen.vertical(mark(flow)))
        names = (letters.A_BRANCH.primed(prime) for prime in "′″")
        return State(
            (A,),
            tuple(
                pen.intersect(pen.vertical(a), pen.horizontal(A), name)
                for a, name in zip((first, second), names, strict=True)
            ),
        )

    def accelerate(
        self, pen: Instruments, start: State, reading: State, loss: Segment | None, dt: float
    ) -> Acceleration:
        heads, changes = [], []
        for n, branch in enumerate(self.branches):
            heads.append(self._head(pen, self.parabolas[n], reading.branches[n], loss, branch.prime))
            pen, line2 = pen.to(purposes.flow_change), self.line(n, dt, heads[n].dy < 0)
            changes.append(flow_change(pen, line2, heads[n], letters.dq.primed(branch.prime)))
        foot, feet = self._moved(pen, start, changes, parts_of_total=changes)
        return Acceleration(tuple(heads), pen.segment(start.point, foot, letters.dQ), foot, feet, loss)

    def held_back(self, pen: Instruments, free: Acceleration, foot: Point) -> tuple[Point, ...]:
        """Direction (7) gives the first branch's share, which goes as its α."""
        sharing = self.direction("(7)", 0.0, 1.0, self.alphas[0] / sum(self.alphas))
        share = rise_along(pen, sharing, pen.segment(free.foot, foot))
        first = pen.carry(share, free.branch_feet[0], letters.b.primed("₁′"), turn=-90)
        return first, self._by_difference(pen, foot, first, "₁″")

    def room(self, survey: Survey) -> Room:
        return super().room(survey)._replace(graphs=["r′ − r″"])

    def _moved(
        self, pen: Instruments, start: State, changes: Sequence[Segment], parts_of_total: Sequence[Segment]
    ) -> tuple[Point, tuple[Point, ...]]:
        """The new total flow, and those of the branches.

        As the article advises, the two largest changes are carried and the third flow follows from the
        other two. So no slip of the pencil can part the branches from their sum.
        """

        def carried(n: int) -> Point:
            return pen.carry(changes[n], start.branches[n], letters.b.primed(self.branches[n].prime))

        if abs(changes[0].dx + changes[1].dx) < min(abs(change.dx) for change in changes):
            first, second = carried(0), carried(1)
            pen = pen.to(purposes.by_sum)
            flow = pen.segment(self._on_no_flow(pen, second), second, letters.q.primed("″"))
            return pen.carry(flow, first, letters.b), (first, second)
        foot = start.point
        for part in parts_of_total:
            foot = pen.carry(part, foot, letters.b if part is parts_of_total[-1] else letters.SPOT)
        if abs(changes[0].dx) >= abs(changes[1].dx):
            first = carried(0)
            return foot, (first, self._by_difference(pen, foot, first, "″"))
        second = carried(1)
        return foot, (self._by_difference(pen, foot, second, "′"), second)

    def _by_difference(self, pen: Instruments, total: Point, other: Point, mark: str) -> Point:
        pen = pen.to(purposes.by_difference)
        flow = pen.segment(other, total, letters.q.primed(mark))
        return pen.carry(flow, self._on_no_flow(pen, total), letters.b.primed(mark))

    def _on_no_flow(self, pen: Instruments, point: Point) -> Point:
        return pen.intersect(pen.horizontal(point), self._no_flow, letters.z)

    def _under_tank(self, pen: Instruments, level: Line, upright: Line) -> Point:
        return pen.intersect(level, upright, letters.A)


class YTunnel(VTunnel):
    def __init__(self, site: Site, placing: Placing) -> None:
        super().__init__(site, placing)
        assert site.trunk
        self._trunk, height = site.trunk, placing.origin("R₁", NAMELESS).y
        self._trunk_alpha = site.plant.alpha(self._trunk)
        self.trunk_axis = Line(Point(0.0, height), 1.0, 0.0, Name("axis of R₁", called="the_axis"))
        name = Name("main parabola", called="the_main_parabola")
        self.trunk_parabola = self._parabola(name, height, self._trunk, placing.usual_flow)

    def lines(self, dt: float) -> list[Line]:
        """The four directions of fig. 17. D leans the other way, since a higher P speeds the main tunnel."""
        first, second = self.alphas
        alphas = {"d′": first, "d″": second, "d′ + d″": first + second, "D": -self._trunk_alpha}
        return [self.fans[0].line(name, dt, *self._slope(alpha, dt)) for name, alpha in alphas.items()]

    def accelerate(
        self, pen: Instruments, start: State, reading: State, loss: Segment | None, dt: float
    ) -> Acceleration:
        """The triple point's pressure P is where D meets d′ + d″, for there ΔQ₁ = Δq′ + Δq″."""
        pen = pen.to(purposes.triple_point)
        upright = pen.vertical(reading.point)
        B0 = pen.carry(self._trunk_loss(pen, upright), reading.point, letters.SPOT if loss else letters.B0)
        if loss:
            B0 = stepped_off(pen, loss, self._placing.reduction, B0, letters.B0, turn=180)
        steady = []
        for prime, parabola, point in zip("′″", self.parabolas, reading.branches, strict=True):
            a = pen.intersect(pen.vertical(point), parabola, letters.a.primed(prime))
            steady.append(pen.intersect(pen.horizontal(a), upright, letters.i.primed(prime)))
        first, second, summed, main = self.lines(dt)
        D = pen.parallel(main, B0, letters.D)
        d1 = pen.parallel(first, steady[0], letters.d_BRANCH.primed("′"))
        d2 = pen.parallel(second, steady[1], letters.d_BRANCH.primed("″"))
        both = pen.parallel(summed, pen.intersect(pen.horizontal(steady[0]), d2, letters.j), letters.SUM)
        crossing = pen.intersect(D, both, letters.y)
        pressure = pen.horizontal(crossing)
        P = pen.intersect(pressure, upright, letters.P)
        head = pen.segment(P, B0, letters.H_a)

        pen = pen.to(purposes.branch_flows)
        share = pen.intersect(pressure, d1, letters.SPOT)
        changes = (
            pen.segment(P, share, letters.dq.primed("′")),
            pen.segment(share, crossing, letters.dq.primed("″")),
        )
        change = pen.segment(P, crossing, letters.dQ)
        return Acceleration((head,), change, *self._moved(pen, start, changes, parts_of_total=[change]), loss)

    def in_the_plane(self) -> list[Curve]:
        return [*self.parabolas, self.trunk_parabola, Curve((-1e4, 1e4), [self.trunk_axis.through.y] * 2)]

    def room(self, survey: Survey) -> Room:
        losses = (self.trunk_axis.through.y - point.y for point in survey.on(self.trunk_parabola))
        return Room(
            [b.level for b in self.branches], Range.of(map(self._placing.level.amount, losses)).including(0.0)
        )

    def _under_tank(self, pen: Instruments, level: Line, upright: Line) -> Point:
        P = pen.intersect(level, upright, letters.P)
        return pen.carry(self._trunk_loss(pen, upright), P, letters.A, turn=180)

    def _trunk_loss(self, pen: Instruments, upright: Line) -> Segment:
        """R₁ of the main tunnel, pointing up when the flow runs toward the tank."""
        return pen.segment(
            pen.intersect(upright, self.trunk_parabola),
            pen.intersect(upright, self.trunk_axis),
            letters.R1,
        )


def stepped_off(
    pen: Instruments, length: Segment, times: float, start: Point, name: Name, turn: int = 0
) -> Point:
    """Lays a length off so many times over."""
    if times == 1:
        return pen.carry(length, start, name, turn)
    return pen.divide(start, pen.carry(length, start, turn=turn), times, name)


def flow_change(pen: Instruments, line2: Line, head: Segment, name: Name) -> Segment:
    """ΔQ, read on line (2) at the height H_a (fig. 5)."""
    u = pen.carry(head, line2.through, letters.u2)
    return pen.segment(u, pen.intersect(pen.horizontal(u), line2, letters.w2), name)
