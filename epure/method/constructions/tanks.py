"""A single well, with or without a throttle and a weir: the readings of one pass."""

from collections.abc import Callable
from functools import partial

from epure.geometry import Instruments, Point, Segment
from epure.geometry.scales import Array
from epure.method.constructions import letters, purposes
from epure.method.constructions.crests import WeirCurve
from epure.method.constructions.state import Acceleration, Filling, State
from epure.method.constructions.throttle import ThrottleCurve
from epure.method.constructions.tunnels import SingleTunnel
from epure.method.constructions.turbines import Axis
from epure.method.constructions.wells import VolumeCurve


class SingleWell:
    """The `brook` is a prepared length: from αα′ to ββ′, which the well's filling then counts from."""

    def __init__(
        self, well: VolumeCurve, throttle: ThrottleCurve | None, weir: WeirCurve | None, brook: Segment | None
    ) -> None:
        self.well, self.throttle, self.weir, self.brook = well, throttle, weir, brook

    def accelerate(
        self, pen: Instruments, tunnels: SingleTunnel, start: State, reading: State, axis: Axis, dt: float
    ) -> tuple[Acceleration, Point]:
        """What the tunnels do, and the point whose Q₂ holds for the step."""
        if self.throttle:
            return self.throttle.accelerate(pen, tunnels, start, reading, axis, dt)
        return tunnels.accelerate(pen, start, reading, None, dt), reading.point

    def take_in(
        self, pen: Instruments, start: State, reading: State, axis: Axis, b: Point, through: Point, dt: float
    ) -> tuple[Filling, Point]:
        """`b` is the tunnel's flow at the end of the step. Returns the point whose Q₂ it took, too."""
        return self.fill(
            pen, start, reading, axis, through, partial(part_way, A=start.point, b=b), dt
        ), through

    def fill(
        self,
        pen: Instruments,
        start: State,
        reading: State,
        axis: Axis,
        through: Point,
        flow_after: Callable[[Instruments, float], Point],
        dt: float,
    ) -> Filling:
        """The tank takes the Q₂ of the point `through`, less what spills."""
        if self.brook:
            pen = pen.to(purposes.brook)
            foot = pen.carry(self.brook, axis.foot(pen, through), letters.SPOT)
            axis = Axis(pen.vertical(foot, letters.BROOK_AXIS), None)

        def inflow_at(pen: Instruments, share: float) -> Segment:
            return axis.inflow(pen, flow_after(pen, share))

        well, mark, inflow = self.well, len(pen.moves), through.x - axis.line.through.x
        kept = self.weir and self.weir.retained(
            pen, start.tank_point, reading.tank_point, inflow, inflow_at, dt
        )
        # Flows count leftward, so a tank that keeps less than it gets has the larger dx.
        if kept and kept.dx > inflow:
            whole = well.arrow(pen, axis, through, dt, letters.dV_IN)
            pen = pen.to(purposes.spill)
            cd = well.arrow_by_parallel(pen, kept, dt)
            spilled = pen.segment(whole.start, pen.carry(cd, whole.end, turn=180), letters.dV_SPILLED)
        else:
            pen.rub_out(mark)
            cd, spilled = well.arrow(pen, axis, through, dt), None
        return Filling((well.raised(pen.to(purposes.level), start.stores[-1], cd),), (cd,), spilled)

    def losses(self, inflows: Array) -> Array:
        """How far the head under the tank stands above the first well's level."""
        return self.throttle.read(inflows) if self.throttle else 0 * inflows


def part_way(pen: Instruments, share: float, A: Point, b: Point) -> Point:
    """The tunnel's flow after half the step, or all of it."""
    return b if share == 1 else pen.bisect(A, b, letters.m)
