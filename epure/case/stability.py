"""Thoma's area, below which small swings grow under constant power; and Svee's, for an air cushion."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from epure.case.model import Case
from epure.case.parts.turbines import Governor
from epure.case.small_swings import stability_ratio
from epure.case.steady import Steady, steady_state


class Stability(NamedTuple):
    """At the greatest steady `flow`. `ratio` is the tank's section over `thoma_area`; that may be inf.

    Several tanks share one ratio, and the area is that of the main one. A vessel of no section has the ratio
    of its air's volume, and no area.
    """

    thoma_area: float
    ratio: float
    flow: float

    def to_dict(self) -> dict[str, Any]:
        return self._asdict() | {"thoma_area": self.thoma_area if math.isfinite(self.thoma_area) else None}


def stability(case: Case, as_seen: Callable[[Steady], Steady] = lambda steady: steady) -> Stability | None:
    """None unless some turbines run with a known level at both ends. The state may be judged `as_seen`."""
    plant, tank = case.plant, case.plant.main_tank
    steady = as_seen(steady_state(plant, [max(each.values) for each in case.event.manoeuvres]))
    governed = [
        flow
        for turbines, flow in zip(plant.turbines, steady.turbine_flows, strict=True)
        if turbines.has_known_head and flow > 0
    ]
    if not governed:
        return None
    # Air stiffens a tank: it stores less than its section for each metre of head.
    ratio = stability_ratio(plant, steady, [each.area(steady.heads[each.name]) for each in plant.tanks])
    heads = tank.well_heads(steady.heads[tank.name])
    real = sum(well.water.area(well.water_level(head)) for well, head in zip(tank.wells, heads, strict=True))
    area = float(real / ratio) if ratio else math.inf
    return Stability(area if tank.has_section else math.nan, ratio, sum(governed))


def governing(case: Case) -> list[bool]:
    """For each group of turbines, whether it keeps a power in the last steady state."""
    heads = case.site.rest.heads
    return [
        isinstance(turbines, Governor)
        and turbines.holds(manoeuvre.values[-1], turbines.available(heads))
        and manoeuvre.values[-1] > 0
        for turbines, manoeuvre in zip(case.plant.turbines, case.event.manoeuvres, strict=True)
    ]


def is_fed(case: Case, as_seen: Callable[[Steady], Steady] = lambda steady: steady) -> bool:
    """Whether its governors make small swings grow about its last steady state."""
    areas, governs = [site.tank.area(site.rest_head) for site in case.sites], governing(case)
    return any(governs) and stability_ratio(case.plant, as_seen(case.site.rest), areas, governs) < 1
