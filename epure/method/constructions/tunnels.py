"""The tunnels on the sheet, and ΔQ: a single tunnel (figs. 3 and 5), a V, and a Y (figs. 14 to 17).

Each construction reads the losses at `reading` (A, or M) and moves the points of `start` (always A).
`loss` is the throttle's R₂, if any.
"""

from collections.abc import Sequence

import numpy as np

from epure.case import Plant
from epure.case.parts.tunnels import Tunnel
from epure.geometry import NAMELESS, Curve, Instruments, Line, Name, Point, Range, Segment
from epure.method.constructions import letters, purposes
from epure.method.constructions.part import Fan, Part, Placing, Room, spread
from epure.method.constructions.state import Acceleration, State, Step
from epure.motion import Motion


class SingleTunnel(Part):
    def __init__(self, plant: Plant, placing: Placing, origin: Point) -> None:
        self.branches, self._placing, self._origin = plant.tunnels.branches, placing, origin
        self.alphas = [plant.gravity / branch.tunnel.inertia for branch in self.branches]
        self.fan = Fan(placing.origin("(2)", Name("O₂", called="the_origin")))
        self.parabolas = [
            self._parabola(
                Name(f"parabola{b.prime}", called=f"the_parabola{b.prime}"),
                placing.level.to_mm(b.level),
                b.tunnel,
                flow,
            )
            for b, flow in zip(self.branches, plant.tunnels.steady_flows(placing.usual_flow), strict=True)
        ]

    def flow_line(self, name: str, alpha: float, dt: float) -> Line:
        """Line (2), ΔQ₁ = −α H_a Δt, with H_a upward."""
        return self.fan.line(
            name, dt, self._placing.flow.length(-alpha * dt), self._placing.level.length(1.0)
        )

    def lines(self, dt: float) -> list[Line]:
        return [
            self.flow_line(f"(2{b.prime})", a, dt) for b, a in zip(self.branches, self.alphas, strict=True)
        ]

    def steady(self, pen: Instruments, flow: Point) -> State:
        return State((pen.intersect(pen.vertical(flow), self.parabolas[0], letters.A),))

    def accelerate(
        self, pen: Instruments, start: State, reading: State, loss: Segment | None, dt: float
    ) -> Acceleration:
        head = accelerating_head(pen, self.parabolas[0], reading.point, loss)
        pen = pen.to(purposes.flow_change)
        change = flow_change(pen, self.lines(dt)[0], head, letters.dQ)
        return Acceleration((head,), change, pen.carry(change, start.point, letters.b))

    def room(self, steps: Sequence[Step], motion: Motion, claim: float) -> Room:
        flows = [motion.flow] if motion.branch_flows is None else motion.branch_flows.T
        steady = [b.level - b.tunnel.loss(q) for b, q in zip(self.branches, flows, strict=True)]
        return Room(levels=Range.of(np.concatenate(steady)))

    def _parabola(self, name: Name, height: float, tunnel: Tunnel, around: float) -> Curve:
        placing = self._placing
        flows = around + spread(placing.span, reach=200 + 3 * abs(around) / placing.span)
        return Curve(placing.flow.to_mm(flows), height - placing.level.length(tunnel.loss(flows)), name)


class VTunnel(SingleTunnel):
    """Each branch is a single tunnel of its own, and their changes add up."""

    def steady(self, pen: Instruments, flow: Point) -> State:
        upright, first = pen.vertical(flow), self._steady_split(pen, flow)
        rest = pen.segment(first, pen.intersect(pen.horizontal(first), upright), letters.q_BRANCH.primed("″"))
        second = pen.carry(rest, self._origin)
        A = self._under_tank(pen, pen.horizontal(first), upright)
        level = pen.horizontal(A)
        return State((A,), tuple(pen.intersect(pen.vertical(point), level) for point in (first, second)))

    def accelerate(
        self, pen: Instruments, start: State, reading: State, loss: Segment | None, dt: float
    ) -> Acceleration:
        foot, heads, feet = start.point, [], []
        for n, (branch, line2) in enumerate(zip(self.branches, self.lines(dt), strict=True)):
            heads.append(accelerating_head(pen, self.parabolas[n], reading.branches[n], loss, branch.prime))
            pen = pen.to(purposes.flow_change)
            change = flow_change(pen, line2, heads[n], letters.dq.primed(branch.prime))
            feet.append(pen.carry(change, start.branches[n]))
            foot = pen.carry(change, foot, letters.b if n else NAMELESS)
        return Acceleration(tuple(heads), pen.segment(start.point, foot, letters.dQ), foot, tuple(feet))

    def room(self, steps: Sequence[Step], motion: Motion, claim: float) -> Room:
        return super().room(steps, motion, claim)._replace(second_graph=True)

    def _under_tank(self, pen: Instruments, level: Line, upright: Line) -> Point:
        return pen.intersect(level, upright, letters.A)

    def _steady_split(self, pen: Instruments, flow: Point) -> Point:
        """The point of the first parabola that stands as high as the second's for the rest of the flow.

        It lies beyond 0 or Q₁ when one intake feeds the other.
        """
        name = letters.a.primed("′")
        if not any(branch.tunnel.resistance for branch in self.branches):
            # With no loss any split is steady; take the one that a start from rest would leave.
            return pen.divide(self._origin, flow, self.alphas[0] / sum(self.alphas), name)
        return pen.meet(
            self.parabolas[0], pen.mirror(self.parabolas[1], pen.bisect(self._origin, flow)), name
        )


class YTunnel(VTunnel):
    def __init__(self, plant: Plant, placing: Placing, origin: Point) -> None:
        super().__init__(plant, placing, origin)
        (self._trunk,), height = plant.tunnels.trunks, placing.origin("R₁", NAMELESS).y
        self._trunk_alpha = plant.gravity / self._trunk.inertia
        self.trunk_axis = Line(Point(0.0, height), 1.0, 0.0, Name("axis of R₁", called="the_axis"))
        name = Name("main parabola", called="the_main_parabola")
        self.trunk_parabola = self._parabola(name, height, self._trunk, placing.usual_flow)

    def lines(self, dt: float) -> list[Line]:
        """The four directions of fig. 17. D leans the other way, since a higher P speeds the main tunnel."""
        first, second = self.alphas
        alphas = {"d′": first, "d″": second, "d′ + d″": first + second, "D": -self._trunk_alpha}
        return [self.flow_line(name, alpha, dt) for name, alpha in alphas.items()]

    def accelerate(
        self, pen: Instruments, start: State, reading: State, loss: Segment | None, dt: float
    ) -> Acceleration:
        """The triple point's pressure P is where D meets d′ + d″, for there ΔQ₁ = Δq′ + Δq″."""
        pen = pen.to(purposes.triple_point)
        upright = pen.vertical(reading.point)
        B0 = pen.carry(self._trunk_loss(pen, upright), reading.point, NAMELESS if loss else letters.B0)
        if loss:
            B0 = pen.carry(loss, B0, letters.B0, turn=180)
        steady = []
        for prime, parabola, point in zip("′″", self.parabolas, reading.branches, strict=True):
            a = pen.intersect(pen.vertical(point), parabola, letters.a.primed(prime))
            steady.append(pen.intersect(pen.horizontal(a), upright, letters.i.primed(prime)))
        first, second, summed, main = self.lines(dt)
        D = pen.parallel(main, B0, letters.D)
        d1 = pen.parallel(first, steady[0], letters.d_BRANCH.primed("′"))
        d2 = pen.parallel(second, steady[1], letters.d_BRANCH.primed("″"))
        both = pen.parallel(summed, pen.intersect(pen.horizontal(steady[0]), d2, letters.j), letters.SUM)
        crossing = pen.intersect(D, both, letters.p)
        pressure = pen.horizontal(crossing)
        P = pen.intersect(pressure, upright, letters.P)
        head = pen.segment(P, B0, letters.H_a)

        pen = pen.to(purposes.branch_flows)
        share = pen.intersect(pressure, d1)
        changes = (
            pen.segment(P, share, letters.dq.primed("′")),
            pen.segment(share, crossing, letters.dq.primed("″")),
        )
        feet = tuple(pen.carry(change, point) for change, point in zip(changes, start.branches, strict=True))
        change = pen.segment(P, crossing, letters.dQ)
        return Acceleration((head,), change, pen.carry(change, start.point, letters.b), feet)

    def room(self, steps: Sequence[Step], motion: Motion, claim: float) -> Room:
        losses = Range.of(self._trunk.loss(motion.flow)).including(0.0).within(claim)
        return Room(super().room(steps, motion, claim).levels, losses)

    def _under_tank(self, pen: Instruments, level: Line, upright: Line) -> Point:
        P = pen.intersect(level, upright, letters.P)
        return pen.carry(self._trunk_loss(pen, upright), P, letters.A, turn=180)

    def _trunk_loss(self, pen: Instruments, upright: Line) -> Segment:
        """R₁ of the main tunnel, pointing up when the flow runs toward the tank."""
        return pen.segment(
            pen.intersect(upright, self.trunk_parabola), pen.intersect(upright, self.trunk_axis), letters.R1
        )


def accelerating_head(
    pen: Instruments, parabola: Curve, A: Point, R2: Segment | None, prime: str = ""
) -> Segment:
    """H_a: from the fictitious steady level a₁ up to A (fig. 3)."""
    pen = pen.to(purposes.head)
    a = pen.intersect(pen.vertical(A), parabola, letters.a.primed(prime))
    a1 = pen.carry(R2, a, letters.a1.primed(prime)) if R2 else a
    return pen.segment(a1, A, letters.h_a.primed(prime) if prime else letters.H_a)


def flow_change(pen: Instruments, line2: Line, head: Segment, name: Name) -> Segment:
    """ΔQ, read on line (2) at the height H_a (fig. 5)."""
    h = pen.carry(head, line2.through, letters.h)
    return pen.segment(h, pen.intersect(pen.horizontal(h), line2, letters.w), name)
