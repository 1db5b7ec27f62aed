"""Thoma's area, below which small swings grow under constant power; and Svee's, for an air cushion."""

import math
from typing import Any, NamedTuple

from epure.case.model import Case, Plant
from epure.case.parts.tunnels import Tunnel

_NUDGE = 1e-5


class Stability(NamedTuple):
    """At the greatest steady `flow`. `ratio` is the tank's section over `thoma_area`; that may be inf."""

    thoma_area: float
    ratio: float
    flow: float

    def to_dict(self) -> dict[str, Any]:
        return self._asdict() | {"thoma_area": self.thoma_area if math.isfinite(self.thoma_area) else None}


def stability(case: Case) -> Stability | None:
    """None unless the level beyond the turbines is known, and they turbine."""
    plant, turbines = case.plant, case.plant.turbines
    flow = max(turbines.sense * each for each in case.flows.values)
    if turbines.other_water is None or flow <= 0:
        return None
    head = plant.tunnels.steady_level(turbines.sense * flow)
    needed = critical_section(plant, flow)
    # Air stiffens a tank: it stores less than its section for each metre of head.
    felt = sum(well.area(head) for well in plant.wells)
    real = sum(well.water.area(well.water_level(head)) for well in plant.wells)
    return Stability(float(needed * real / felt), felt / needed, flow)


def critical_section(plant: Plant, flow: float) -> float:
    """That of an open tank, while the turbines take this steady flow.

    For one tunnel that loses h, and a penstock that loses p, it is L Q² / (2 g f h (H₀ − h − 3p)).
    """
    turbines = plant.turbines
    head = plant.tunnels.steady_level(turbines.sense * flow)
    spare = turbines.available(head) - 3 * turbines.penstock * flow**2
    return _least_section(plant, turbines.sense * flow, flow / spare) if spare > 0 else math.inf


def _least_section(plant: Plant, flow: float, greed: float) -> float:
    """The governor takes `greed` m³/s more for each metre less.

    A swing lasts at the frequency at which the tunnels bring just that, in step with the head. What they
    bring out of step, the tank must store.
    """
    tunnels, gravity = plant.tunnels, plant.gravity
    shares = list(zip(tunnels.branches, tunnels.steady_flows(flow), strict=True))

    def admittance(frequency: float) -> complex:
        def impedance(tunnel: Tunnel, own: float) -> complex:
            nudge = _NUDGE * abs(flow)
            slope = (tunnel.loss(own + nudge) - tunnel.loss(own - nudge)) / (2 * nudge)
            return complex(slope, frequency * tunnel.inertia / gravity)

        branches = 1 / sum(1 / impedance(branch.tunnel, own) for branch, own in shares)
        return 1 / (branches + sum(impedance(trunk, flow) for trunk in tunnels.trunks))

    low, high = 1e-9, 1e6
    if admittance(low).real <= greed:
        return math.inf
    for _ in range(50):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if admittance(middle).real > greed else (low, middle)
    return -admittance(low).imag / low
