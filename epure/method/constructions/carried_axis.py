"""αα′ in a network: all that leaves under a tank, by its turbines and by the tunnels that lead on."""

from collections.abc import Sequence

from epure.case import Plant, Site
from epure.case.parts.turbines import Turbines
from epure.geometry import Instruments, Line, Name, Point, Segment
from epure.method.constructions import letters
from epure.method.constructions.part import Mark, Placing
from epure.method.constructions.throttle import ThrottleCurve
from epure.method.constructions.turbines import MovingCurve, TurbineAxis


class CarriedAxis(TurbineAxis):
    """It is set where it stood at the start, and then moved by every flow that has changed since.

    `curves` are those of the turbines whose flow is found on this sheet. Each is plotted so that its steady
    start lies on `upright`, the αα′ of the start.
    """

    def __init__(self, site: Site, placing: Placing, orifice: ThrottleCurve | None) -> None:
        super().__init__(placing)
        self._site, self.start_flow = site, site.start.flows[site.link.number] + site.tank.brook
        self.start_mark = self.mark(self.start_flow)
        self.upright = Line(self.start_mark, 0.0, 1.0, Name("αα′ of the start", called="the_name"))
        self.imposed = [each for each in site.offtakes if not each.turbines.feels_head]
        self.curves = [
            MovingCurve(
                each,
                site.start_head,
                placing,
                orifice.tracing() if orifice else None,
                self.start_flow - each.sense * site.start.turbine_flows[each.number],
            )
            for each in site.offtakes
            if each.turbines.feels_head and working_tank(site.plant, each.turbines) == site.tank.name
        ]

    @property
    def is_only_set(self) -> bool:
        """Whether nothing is ever carried to it."""
        return len(self.imposed) == len(self._site.offtakes) and not self._site.plant.links_from(
            self._site.tank.name
        )

    def imposed_flow(self, settings: Sequence[float]) -> float:
        """Where it stands for these settings, before anything is carried."""
        starts = self._site.start.turbine_flows
        return self.start_flow + sum(
            each.sense * (settings[each.number] - starts[each.number]) for each in self.imposed
        )

    def change(self, pen: Instruments, T: Point, number: int) -> Segment:
        """How far the flow of some turbines is from that of the start."""
        name = letters.TURBINE_FLOW.primed(letters.subscript(number + 1))
        return pen.segment(pen.intersect(pen.horizontal(T), self.upright, letters.o), T, name)

    def marks(self) -> list[Mark]:
        return [mark for curve in self.curves for mark in curve.marks()][:1]


def working_tank(plant: Plant, turbines: Turbines) -> str:
    """The one on whose sheet their flow is found: that with the stronger throttle, for its tracing."""
    tanks = [plant.tank_named[end] for end in turbines.ends if end in plant.tank_named]
    return max(
        tanks, key=lambda tank: tank.orifice.inflow + tank.orifice.outflow if tank.orifice else 0.0
    ).name
