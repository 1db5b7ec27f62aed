"""The prepared sheet (part III.A): the axes, and the curves of each part that the plant has.

Flows are horizontal and count leftward. Levels are vertical, and so are the volumes that line (3) gives.
A sheet depends on the plant alone, so it can carry the lines of several manoeuvres.
"""

import math
from typing import Any

from epure.case import Case, Plant, estimates
from epure.case.parts.air import Cushion
from epure.case.parts.crests import Rim, Weir
from epure.geometry import NAMELESS, Name, Point, Scale
from epure.method.constructions.crests import RimCurve, WeirCurve
from epure.method.constructions.differential import TwoWells
from epure.method.constructions.part import Fan, Placing, PreparedPart, Ray
from epure.method.constructions.tanks import SingleWell
from epure.method.constructions.throttle import ThrottleCurve
from epure.method.constructions.tunnels import SingleTunnel, VTunnel, YTunnel
from epure.method.constructions.turbines import MovingAxis, MovingCurve
from epure.method.constructions.wells import CushionCurve, VolumeCurve

_BY_NUMBER_OF_TUNNELS = {1: SingleTunnel, 2: VTunnel, 3: YTunnel}
# A throttle whose loss passes this share of the surge would leave the motion little of the sheet.
_TALLEST_LOSS = 0.9


class Sheet:
    def __init__(self, plant: Plant, placing: Placing) -> None:
        self.plant, self.placing = plant, placing
        self.flow, self.level, self.volume = placing.flow, placing.level, placing.volumes[-1]
        # As an engineer counts flows: below a tailrace tank, toward the river.
        sense = plant.turbines.sense
        self.stated_flow = Scale(self.flow.position, sense * self.flow.value, sense * self.flow.per_cm)
        self.origin = Point(
            self.flow.to_mm(0.0),
            self.level.to_mm(plant.tunnels.branches[0].level),
            Name("O", called="the_name"),
        )
        self.volume_lines = Fan(placing.origin("(3)", NAMELESS))
        throttle = ThrottleCurve(plant.throttle, plant, placing) if plant.throttle else None
        self.turbines = MovingAxis(plant, placing)
        if plant.turbines.kind != "flow":
            tracing = throttle.tracing() if throttle and len(plant.wells) == 1 else None
            self.turbines = MovingCurve(plant, placing, tracing)
        self.tunnels = _BY_NUMBER_OF_TUNNELS[len(plant.tunnels.all)](plant, placing)
        self.wells = [
            (CushionCurve if isinstance(well, Cushion) else VolumeCurve)(
                well, index, self.volume_lines, placing
            )
            for index, well in enumerate(plant.wells)
        ]
        weir = next(
            (WeirCurve(c, self.wells[-1], placing, "5") for c in plant.crests if isinstance(c, Weir)), None
        )
        rim = next((RimCurve(c, self.wells[0], placing) for c in plant.crests if isinstance(c, Rim)), None)
        self.tank: SingleWell | TwoWells = SingleWell(self.wells[-1], throttle, weir)
        if throttle and len(self.wells) == 2:
            self.tank = TwoWells(self.wells[0], rim, throttle, self.tank, placing)
        parts = (self.tunnels, self.turbines, *self.wells[::-1], throttle, weir, rim)
        self.parts: list[PreparedPart] = [part for part in parts if part]

    @property
    def directions(self) -> list[Ray]:
        """All that its parts have prepared as models for parallels."""
        return [ray for part in self.parts for fan in part.directions.values() for ray in fan.rays]


def placing_for(
    case: Case, flow: Scale, level: Scale, volumes: tuple[Scale, ...], datum: float, **more: Any
) -> Placing:
    flows, height = case.flows.values, estimates.level_size(case)
    return Placing(
        flow=flow,
        level=level,
        volumes=volumes,
        volume_datum=datum,
        usual_flow=flows[0],
        least_flow=min(flows),
        span=estimates.flow_size(case),
        height=height,
        strong=estimates.throttle_loss(case) > _TALLEST_LOSS * height,
        **more,
    )


def scrap_sheet(case: Case, like: Placing | None = None) -> Sheet:
    """An unbounded sheet for rough work, on which the motion is about 100 mm across, or as on another."""
    flow, height = case.flows.values[0], estimates.level_size(case)
    level = case.plant.tunnels.steady_level(flow)
    across, upward = (
        (like.flow.per_cm, like.level.per_cm) if like else (-estimates.flow_size(case) / 10, height / 10)
    )
    scales = Scale(0.0, flow, across), Scale(0.0, level, upward)
    # The paper may put the lines (3) anywhere, so K must be constructed wherever αα′ stands.
    off_every_axis = {"(3)": Point(math.pi, 0.0)}
    volumes = (Scale(0.0, 0.0, height * estimates.mean_area(case) / 10),) * len(case.plant.wells)
    return Sheet(case.plant, placing_for(case, *scales, volumes, level, origins=off_every_axis))
