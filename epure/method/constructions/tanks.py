"""What lies between the tunnel and the water's surface: a single well, or two (figs. 7 and 8)."""

from collections.abc import Callable

from epure.geometry import Instruments, Line, Name, Point, Segment
from epure.geometry.scales import Array
from epure.method.constructions import letters, purposes
from epure.method.constructions.agreement import agree
from epure.method.constructions.crests import RimCurve, WeirCurve
from epure.method.constructions.part import Placing
from epure.method.constructions.state import Acceleration, Filling, State
from epure.method.constructions.throttle import ThrottleCurve
from epure.method.constructions.tunnels import SingleTunnel
from epure.method.constructions.turbines import inflow_at
from epure.method.constructions.wells import VolumeCurve, remainder

InflowAt = Callable[[Instruments, float], Segment]
# Q₂, R₂, what the tunnels and the wells do, and whether the throttle took an intersection.
Readings = tuple[Segment, Segment | None, Acceleration, Filling, bool]


class SingleWell:
    def __init__(
        self, well: VolumeCurve, throttle: ThrottleCurve | None, weir: WeirCurve | None, placing: Placing
    ) -> None:
        self.well, self.throttle, self._weir = well, throttle, weir
        token = Point(placing.flow.length(placing.span / 20), 0.0)
        self.token = Segment(Point(0.0, 0.0), token, Name("trial flow", called="the_trial_flow"))

    def read(
        self, pen: Instruments, tunnels: SingleTunnel, start: State, reading: State, axis: Line, dt: float
    ) -> Readings:
        inflow, loss, strong = (
            inflow_at(pen.to(purposes.inflow), axis, reading.point, letters.Q2),
            None,
            False,
        )
        if self.throttle:
            inflow, loss, strong = self.throttle.loss(pen, tunnels, start, reading, inflow, axis, dt)
        acceleration = tunnels.accelerate(pen, start, reading, loss, dt)

        def part_way(pen: Instruments, share: float) -> Segment:
            return inflow_at(pen, axis, pen.divide(start.point, acceleration.foot, share))

        return inflow, loss, acceleration, self.fill(pen, start.point, inflow, part_way, dt), strong

    def fill(self, pen: Instruments, level: Point, inflow: Segment, part_way: InflowAt, dt: float) -> Filling:
        well, retained, spilled = self.well, self.retained(pen, level, inflow, part_way, dt), None
        if retained is not inflow:
            pen = pen.to(purposes.spill)
            spilled = well.volume_of(pen, remainder(pen, inflow, retained), dt, letters.dV_SPILLED)
        cd = well.volume_of(pen.to(purposes.volume), retained, dt, letters.dV.primed(well.well.prime))
        return Filling((well.raised(pen.to(purposes.level), level, cd),), (cd,), spilled, spilled is not None)

    def retained(
        self, pen: Instruments, level: Point, inflow: Segment, part_way: InflowAt, dt: float
    ) -> Segment:
        return self._weir.retained(pen, level, inflow, part_way, self.token, dt) if self._weir else inflow

    def losses(self, inflows: Array) -> Array:
        """How far the head under the tank stands above the first well's level."""
        return self.throttle.read(inflows) if self.throttle else 0 * inflows


class TwoWells:
    """Curve (1) splits Q₂: the main well takes the flow Q₂″ whose loss is the drop A′A″ that it leaves."""

    def __init__(
        self, riser: VolumeCurve, rim: RimCurve | None, throttle: ThrottleCurve, main: SingleWell
    ) -> None:
        self._riser, self._rim, self._throttle, self._main = riser, rim, throttle, main

    def read(
        self, pen: Instruments, tunnels: SingleTunnel, start: State, reading: State, axis: Line, dt: float
    ) -> Readings:
        acceleration = tunnels.accelerate(pen, start, reading, None, dt)
        # A riser is too narrow for Q₂ as read at A, which would put M metres out. ΔQ is known by now.
        pen = pen.to(purposes.mean_inflow)
        inflow = inflow_at(pen, axis, pen.divide(start.point, acceleration.foot, 0.5), letters.Q2)

        def storage(flow: Point, share: float) -> Point:
            return self._storage(pen.to(purposes.split_trial), start, inflow, flow, share, dt)

        pen, origin = pen.to(purposes.split), self._throttle.origin
        flow, _ = agree(pen, self._throttle.curve, origin, inflow, self._main.token, storage)
        N = pen.carry(pen.segment(origin, flow), inflow.start, letters.N)
        into_tank = pen.segment(inflow.start, N, letters.Q2_PART.primed("″"))
        into_riser = pen.segment(N, inflow.end, letters.Q2_PART.primed("′"))
        cd = self._riser.volume_of(pen.to(purposes.volume), into_riser, dt, letters.dV.primed("′"))
        riser = self._riser.raised(pen.to(purposes.level), start.point, cd)
        tank = self._main.fill(pen, start.wells[1], into_tank, lambda *_: into_tank, dt)
        return (
            inflow,
            None,
            acceleration,
            Filling((riser, *tank.levels), (cd, *tank.volumes), tank.spilled, True),
            False,
        )

    def losses(self, inflows: Array) -> Array:
        return 0 * inflows

    def _storage(
        self, pen: Instruments, start: State, inflow: Segment, flow: Point, share: float, dt: float
    ) -> Point:
        passing = pen.segment(self._throttle.origin, flow)
        into_tank = pen.segment(inflow.start, pen.carry(passing, inflow.start))
        retained = self._main.retained(pen, start.wells[1], into_tank, lambda *_: into_tank, dt)
        upright, levels = pen.vertical(flow), []
        flows = remainder(pen, inflow, passing), retained
        for well, level, kept in zip((self._riser, self._main.well), start.wells, flows, strict=True):
            g = well.raised(pen, level, well.volume_of(pen, kept, share * dt))
            levels.append(pen.intersect(pen.horizontal(g), upright))
        drop = pen.segment(levels[0], levels[1], letters.R2)
        if self._rim and max(level.y for level in levels) > self._rim.origin.y:
            pen = pen.to(purposes.crest)
            flow = pen.carry(self._rim.flow(pen, levels[0], levels[1]), flow, turn=180)
        return pen.carry(drop, flow, letters.u)
