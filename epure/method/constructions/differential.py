"""The two wells of a differential tank (figs. 7 and 8): the point N that parts Q₂ between them.

From αα′ to N is Q₂″, which goes into the main well. From N to the mean flow m is Q₂′, which the riser keeps.
"""

import math
from typing import NamedTuple

from epure.geometry import Instruments, Line, Name, Point, Segment
from epure.geometry.scales import Array
from epure.method.constructions import letters, purposes
from epure.method.constructions.crests import RimCurve
from epure.method.constructions.part import CALM, Placing, share_for
from epure.method.constructions.state import Acceleration, Filling, State
from epure.method.constructions.tanks import SingleWell
from epure.method.constructions.throttle import ThrottleCurve
from epure.method.constructions.tunnels import SingleTunnel, stepped_off
from epure.method.constructions.turbines import Axis
from epure.method.constructions.wells import VolumeCurve

# With the riser held by its rim, only the main well's level feels the throttle; it bears this stiffness.
_HELD = 0.3
# Trials on a drowned rim stop when the drop changes by less than this share of the surge.
_SETTLED, _MOST_TRIALS = 1e-4, 3


class _Pass(NamedTuple):
    """`b` is the tunnel's flow at the end of the step, and `m` its mean."""

    start: State
    reading: State
    axis: Axis
    b: Point
    m: Point
    dt: float

    def flow_after(self, share: float) -> Point:
        return self.m if share == 0.5 else self.b


class TwoWells:
    def __init__(
        self,
        riser: VolumeCurve,
        rim: RimCurve | None,
        throttle: ThrottleCurve,
        main: SingleWell,
        placing: Placing,
    ) -> None:
        self._riser = riser
        self._rim = rim
        self._throttle = throttle
        self._main = main
        self._placing = placing

    def accelerate(
        self, pen: Instruments, tunnels: SingleTunnel, start: State, reading: State, axis: Axis, dt: float
    ) -> tuple[Acceleration, Point]:
        return tunnels.accelerate(pen, start, reading, None, dt), reading.point

    def take_in(
        self, pen: Instruments, start: State, reading: State, axis: Axis, b: Point, through: Point, dt: float
    ) -> tuple[Filling, Point]:
        # A riser is too narrow for Q₂ as read at A, which would put M metres out. ΔQ is known by now.
        m = pen.to(purposes.mean_inflow).bisect(start.point, b, letters.m)
        N = self._part(pen, _Pass(start, reading, axis, b, m, dt))
        pen = pen.to(purposes.volume)
        cd = self._riser.arrow_by_parallel(pen, pen.segment(N, m, letters.Q2_PART.primed("′")), dt)
        riser = self._riser.raised(pen.to(purposes.level), start.stores[0], cd)
        tank = self._main.fill(pen, start, reading, axis, N, lambda *_: N, dt)
        return Filling((riser, *tank.stores), (cd, *tank.volumes), tank.spilled), m

    def losses(self, inflows: Array) -> Array:
        return 0 * inflows

    def _part(self, pen: Instruments, now: _Pass) -> Point:
        """By whichever construction is stable and accurate here."""
        throttle, (riser, tank), mark = self._throttle, now.reading.wells, len(pen.moves)
        rises = [
            now.dt / 2 / well.section(level)
            for well, level in ((self._riser, riser), (self._main.well, tank))
        ]
        slope = throttle.slope(
            Line(throttle.origin.shifted(0, (tank.y - riser.y) / throttle.reduction), 1.0, 0.0)
        )
        N = self._by_reading(pen, now) if sum(rises) < CALM * slope else self._by_storage(pen, now, rises)
        highest = max(
            now.start.point.y
            + self._placing.level.length(rises[0] * self._placing.flow.amount(now.m.x - N.x)),
            now.start.wells[1].y
            + self._placing.level.length(rises[1] * self._placing.flow.amount(N.x - now.axis.line.through.x)),
        )
        if not self._rim or highest <= self._rim.origin.y:
            return N
        pen.rub_out(mark)
        if tank.y >= self._rim.origin.y or rises[1] > _HELD * slope:
            return self._by_storage(pen, now, rises, self._rim)
        # The riser is then a well with a weir of its own, fed by what the throttle leaves.
        n = self._by_reading(pen, now, letters.N.primed("₀"))

        def inflow_at(pen: Instruments, share: float) -> Segment:
            return pen.segment(n, now.flow_after(share), letters.Q2)

        kept = self._rim.retained(pen, now.start.point, riser, now.m.x - n.x, inflow_at, now.dt)
        return pen.to(purposes.split).carry(kept, now.m, letters.N, turn=180) if kept else n

    def _by_reading(self, pen: Instruments, now: _Pass, name: Name = letters.N) -> Point:
        """Curve (1) gives the flow whose loss is the drop between the wells (fig. 8)."""
        pen, throttle = pen.to(purposes.split), self._throttle
        y = pen.carry(self._drop(pen, now.reading), throttle.origin, letters.DROP)
        return self._in_plane(pen, now, pen.intersect(pen.horizontal(y), throttle.curve, letters.w1), name)

    def _by_storage(
        self, pen: Instruments, now: _Pass, rises: list[float], rim: RimCurve | None = None
    ) -> Point:
        """Two straight lines lead to where drop and flow agree on curve (1). This is our addition.

        If the main well took all of Q₂, its rise alone would lessen the drop: that is the line S″. Each
        m³/s left to the riser then widens the drop by Δt/F′ + Δt/F″: that is the storage line S.
        """
        pen, throttle = pen.to(purposes.split_by_storage), self._throttle
        (riser, tank), step = now.reading.wells, self._placing.flow.length(1.0)
        y = pen.carry(self._drop(pen, now.start), throttle.origin, letters.y1)
        if (weir := self._main.weir) and tank.y > weir.origin.y:
            # What spills out of the main well raises neither.
            y = pen.carry(weir.free_flow(pen, tank), y, letters.y1.primed("′"))
        if brook := self._main.brook:
            y = pen.carry(brook, y, letters.y1.primed("″"))
        share = 1.0 if rim else self._share(now, y, rises)
        time, sections = share * now.dt, self._main.well.sections(tank)
        alone = throttle.direction("S″", time, step, throttle.height_of(2 * share * rises[1]), sections)
        sections = self._riser.sections(riser) + sections
        both = throttle.direction("S₁", time, step, throttle.height_of(2 * share * sum(rises)), sections)
        filling = pen.parallel(alone, y, letters.S_MAIN)

        def storage_line(flow: Point, prime: str) -> Line:
            s = pen.intersect(throttle.upright(pen, now.axis, flow), filling, letters.s.primed(prime))
            return pen.parallel(both, s, letters.S.primed(prime))

        storage = storage_line(now.m, "")
        if share == 0.5:
            return self._in_plane(pen, now, pen.intersect(storage, throttle.curve, letters.w1))
        # The drop must then agree with the flow at the end of the step, while the wells share its mean.
        at_the_end = storage_line(now.b, "′")
        if rim:
            kept = pen.segment(y, pen.intersect(pen.horizontal(y), storage))
            w = self._by_trial(pen.to(purposes.drowned), now, rim, at_the_end, kept)
        else:
            w = pen.intersect(at_the_end, throttle.curve, letters.w1)
        return self._in_plane(pen, now, pen.intersect(pen.horizontal(w), storage, letters.n))

    def _share(self, now: _Pass, y: Point, rises: list[float]) -> float:
        """Where the storage line would cut the curve tells how to proceed; nothing is read from it."""
        throttle, inflow = self._throttle, now.m.x - now.axis.line.through.x
        alike = Point(y.x + (throttle.origin.x + inflow - y.x) * rises[0] / sum(rises), y.y)
        slope = throttle.slope(
            Line(alike, self._placing.flow.length(1.0), throttle.height_of(2 * sum(rises)))
        )
        return share_for(sum(rises) / slope if slope else math.inf)

    def _in_plane(self, pen: Instruments, now: _Pass, point: Point, name: Name = letters.N) -> Point:
        """N, from a point that stands at Q₂″ on the graph of curve (1)."""
        throttle = self._throttle
        if throttle.hangs_from(now.axis.flow):
            return pen.intersect(pen.vertical(point), pen.horizontal(now.start.point), name)
        u = pen.intersect(pen.vertical(point), throttle.axis, letters.u1.primed("″"))
        flow = pen.segment(throttle.origin, u, letters.Q2_PART.primed("″"))
        return pen.carry(flow, now.axis.foot(pen, now.start.point), name)

    def _by_trial(self, pen: Instruments, now: _Pass, rim: RimCurve, storage: Line, kept: Segment) -> Point:
        """Over a drowned rim the flow depends on both levels, so no one curve can be prepared for it.

        Each drop that is tried gives a point of the curve of throttle and rim together. The chord
        through the last two meets the storage line at the next drop to try.
        """
        throttle, well, placing = self._throttle, self._main.well, self._placing
        origin, times = throttle.origin, throttle.reduction
        tolerance = max(throttle.height_of(_SETTLED * placing.height), 2 * pen.record.error)
        tank = rim.foot(
            pen, well.raised(pen, now.start.stores[1], well.arrow_by_parallel(pen, kept, now.dt)).point
        )
        furthest = throttle.curve.crossing(storage)

        def tried(level: Line) -> Point:
            w = pen.intersect(level, throttle.curve, letters.w1)
            drop = pen.segment(w, pen.intersect(pen.vertical(w), throttle.axis, letters.u1))
            riser = stepped_off(pen, drop, times, tank, letters.SPOT)
            head = rim.head(pen, *sorted((riser, tank), key=lambda point: -point.y))
            if head.y <= rim.origin.y:
                return w
            return pen.carry(rim.free_flow(pen, head), w, letters.y1, turn=0 if riser.y > tank.y else 180)

        def tried_on_the_sheet(guess: Point) -> Point:
            """A drop that would pass far more than there is to pass is rubbed out for a smaller one."""
            most = abs(throttle.axis.crossing(storage).x - origin.x) + abs(
                placing.flow.length(placing.span / 2)
            )
            mark, share, point = len(pen.moves), 1.0, tried(pen.horizontal(guess))
            while abs(point.x - origin.x) > most and (share := share / 2) > 1e-3:
                pen.rub_out(mark)
                point = tried(pen.horizontal(pen.divide(origin, guess, share, letters.y1)))
            return point

        def is_between(point: Point, first: Point, second: Point) -> bool:
            return (point.y - first.y) * (point.y - second.y) < 0

        known = origin.shifted(0, (now.reading.wells[1].y - now.reading.point.y) / times)
        if abs(furthest.y - origin.y) < tolerance:
            return pen.intersect(storage, throttle.curve, letters.w1)
        if is_between(known, origin, furthest) and abs(known.y - origin.y) > tolerance:
            guess = pen.carry(self._drop(pen, now.reading), origin, letters.y1)
        else:
            guess = pen.intersect(storage, throttle.curve, letters.w1)
        short, long, last = origin, furthest, origin
        for _ in range(_MOST_TRIALS):
            point = tried_on_the_sheet(guess)
            if storage.side(point.x, point.y) * storage.side(origin.x, origin.y) > 0:
                short = point
            else:
                long = point
            other = last
            if long is not furthest and not is_between(
                storage.crossing(Line(point, last.x - point.x, last.y - point.y)), short, long
            ):
                other = short if point is long else long
            guess, last = pen.intersect(pen.join(other, point), storage, letters.y1), point
            if (
                abs(guess.y - point.y) < tolerance
                or abs(guess.y - origin.y) < tolerance
                or not is_between(guess, origin, furthest)
            ):
                break
        return guess

    def _drop(self, pen: Instruments, state: State) -> Segment:
        """From the riser's level to the main well's, at the scale of curve (1)."""
        riser, tank = state.wells
        if (times := self._throttle.reduction) == 1:
            return pen.segment(riser, tank, letters.R2)
        return pen.segment(riser, pen.divide(riser, tank, 1 / times), letters.R2_REDUCED)
