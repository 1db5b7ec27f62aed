"""The prepared sheet (part III.A): the axes, and the curves of each part that the plant has.

Flows are horizontal and count leftward. Levels are vertical, and so are the volumes that line (3) gives.
Each tank has a sheet. That of the article's plants does not depend on the manoeuvre, and can carry the lines
of several.
"""

import math
from collections.abc import Sequence
from typing import Any

from epure.case import Case, Site, estimates
from epure.case.parts.air import Cushion
from epure.geometry import NAMELESS, Name, Point, Scale, Segment
from epure.method.constructions.carried_axis import CarriedAxis
from epure.method.constructions.crests import RimCurve, WeirCurve
from epure.method.constructions.differential import TwoWells
from epure.method.constructions.linked_tunnels import LinkedTunnels
from epure.method.constructions.part import Fan, Placing, PreparedPart, Ray
from epure.method.constructions.tanks import SingleWell
from epure.method.constructions.throttle import ThrottleCurve
from epure.method.constructions.tunnels import SingleTunnel, VTunnel, YTunnel
from epure.method.constructions.turbines import MovingAxis, MovingCurve, TurbineAxis
from epure.method.constructions.wells import CushionCurve, VolumeCurve

_BY_NUMBER_OF_TUNNELS = {1: SingleTunnel, 2: VTunnel, 3: YTunnel}
# A throttle whose loss passes this share of the surge would leave the motion little of the sheet.
_TALLEST_LOSS = 0.9


class Sheet:
    """What any tank's sheet has. Its `tunnels` and its `turbines` depend on the rest of the plant.

    `well` is the tank's own curve (4). Among `wells`, a riser's comes before it.
    """

    tunnels: SingleTunnel
    turbines: TurbineAxis

    def __init__(self, site: Site, placing: Placing) -> None:
        self.site, self.placing, tank = site, placing, site.tank
        self.flow, self.level, self.volume = placing.flow, placing.level, placing.volumes[-1]
        # As an engineer counts flows: below a tailrace tank, toward the river.
        self.stated_flow = self.flow.signed(site.sense)
        self.origin = Point(
            self.flow.to_mm(0.0), self.level.to_mm(site.static_level), Name("O", called="the_name")
        )
        self.volume_lines = Fan(placing.origin("(3)", NAMELESS))
        self.wells = [
            (CushionCurve if isinstance(well, Cushion) else VolumeCurve)(
                well, index, self.volume_lines, placing
            )
            for index, well in enumerate(tank.wells)
        ]
        self.well = self.wells[-1]
        throttle = ThrottleCurve(tank.throttle, site.alpha, placing) if tank.throttle else None
        weir = WeirCurve(tank.weir, self.well, placing, "5") if tank.weir else None
        rim = RimCurve(tank.rim, self.wells[0], placing) if tank.rim else None
        ends = Point(0.0, 0.0), Point(self.flow.length(-tank.brook), 0.0)
        brook = Segment(*ends, Name("Q_b", called="the_name")) if tank.brook else None
        self.tank: SingleWell | TwoWells = SingleWell(self.well, throttle, weir, brook)
        if throttle and tank.riser:
            self.tank = TwoWells(self.wells[0], rim, throttle, self.tank, placing)
        self.throttle = throttle
        self.orifice = throttle if tank.orifice else None
        self._tank_parts = [part for part in (*self.wells[::-1], throttle, weir, rim) if part]

    def level_mark(self, head: float) -> Point:
        """On the graduation of ZZ′."""
        return Point(self.origin.x, self.level.to_mm(head), Name("level of the start", called="the_name"))

    @property
    def parts(self) -> list[PreparedPart]:
        return [self.tunnels, self.turbines, *self._tank_parts]

    @property
    def directions(self) -> list[Ray]:
        """All that its parts have prepared as models for parallels."""
        return [ray for part in self.parts for fan in part.directions.values() for ray in fan.rays]

    @property
    def rays(self) -> list[Ray]:
        """Every straight line that is prepared for a time: the lines (2) and (3), and the directions."""
        fans = (*self.tunnels.fans, self.volume_lines)
        return [*(ray for fan in fans for ray in fan.rays), *self.directions]


class LoneSheet(Sheet):
    """That of a plant as in the article."""

    turbines: MovingAxis

    def __init__(self, site: Site, placing: Placing) -> None:
        super().__init__(site, placing)
        self.tunnels = _BY_NUMBER_OF_TUNNELS[len(site.plant.tunnels)](site, placing)
        self.turbines = MovingAxis(site.offtake, placing)
        if site.offtake.turbines.feels_head:
            tracing = self.orifice.tracing() if self.orifice else None
            self.turbines = MovingCurve(site.offtake, site.start_head, placing, tracing)


class LinkedSheet(Sheet):
    """That of a tank in a network."""

    tunnels: LinkedTunnels
    turbines: CarriedAxis

    def __init__(self, site: Site, placing: Placing) -> None:
        super().__init__(site, placing)
        self.tunnels = LinkedTunnels(site, placing)
        self.turbines = CarriedAxis(site, placing, self.orifice)


def sheet_for(site: Site, placing: Placing) -> Sheet:
    return (LoneSheet if site.as_in_the_article else LinkedSheet)(site, placing)


def placing_for(
    case: Case, site: Site, flow: Scale, level: Scale, volumes: tuple[Scale, ...], datum: float, **more: Any
) -> Placing:
    flows, height = site.flows.values, estimates.level_size(case)
    return Placing(
        flow=flow,
        level=level,
        volumes=volumes,
        volume_datum=datum,
        usual_flow=flows[0],
        least_flow=min(flows),
        span=estimates.flow_size(case),
        height=height,
        strong=estimates.throttle_loss(site) > _TALLEST_LOSS * height,
        **more,
    )


def scrap_placings(case: Case, like: Placing | None = None) -> Sequence[Placing]:
    """Unbounded sheets for rough work, on which the motion is about 100 mm across, or as on another."""
    height = estimates.level_size(case)
    across, upward = (
        (like.flow.per_cm, like.level.per_cm) if like else (-estimates.flow_size(case) / 10, height / 10)
    )
    # The paper may put the lines (3) anywhere, so K must be constructed wherever αα′ stands.
    off_every_axis = {"(3)": Point(math.pi, 0.0)}

    def placing(site: Site) -> Placing:
        scales = Scale(0.0, site.flows.values[0], across), Scale(0.0, site.start_head, upward)
        volumes = (Scale(0.0, 0.0, height * site.mean_area / 10),) * len(site.tank.wells)
        return placing_for(case, site, *scales, volumes, site.start_head, origins=off_every_axis)

    return [*map(placing, case.sites)]
