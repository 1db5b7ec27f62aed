"""The prepared sheet (part III.A): axes, curves plotted from formulas, and the lines that depend on Δt.

Flows are horizontal and count leftward. Levels are vertical, and so are the volumes that line (3) gives.
"""

import math
from typing import TypeVar

import numpy as np
from msgspec import Struct

from epure.case import Case, Weir, Well, estimates
from epure.geometry import Box, Curve, Element, Line, Point, Scale, Segment
from epure.geometry.scales import Array

# Plotted points lie this far apart, as a share of the size of the motion: chords then depart from
# a parabola by a few millionths of its rise.
_FINENESS = 0.004

Prepared = TypeVar("Prepared", bound=Element)


class Placing(Struct, frozen=True, kw_only=True):
    """The scales, and where on the sheet each construction stands."""

    flow: Scale
    level: Scale
    volume: Scale
    volume_datum: float
    pivot: Point
    throttle_origin: Point
    head_origin: Point
    trunk_height: float
    drowning_square: Box


class WeirCurve(Struct, frozen=True):
    """Curve (5), with the point of no flow on the crest."""

    origin: Point
    curve: Curve


class Sheet:
    """`names` holds the name of all that is prepared, by the object's identity."""

    def __init__(self, case: Case, placing: Placing) -> None:
        self.case, self.placing = case, placing
        self.flow, self.level, self.volume = placing.flow, placing.level, placing.volume
        self.names: dict[int, str] = {}
        self._lines: dict[tuple[str, float], Line] = {}
        self._span = flow_size(case)
        start_flow = case.manoeuvre.flows[0]
        self.primes = ("′", "″") if len(case.branches) == 2 else ("",)
        self.alphas = [case.gravity / branch.tunnel.inertia for branch in case.branches]

        self.origin = self._named("O", Point(self.flow.to_mm(0.0), self.level.to_mm(case.branches[0].level)))
        self.start_flow = self._named("Q₁(0)", Point(self.flow.to_mm(start_flow), self.origin.y))
        self.head_origin = self._named("O₂", placing.head_origin)
        self.throttle_origin = self._named("O₁", placing.throttle_origin)
        self.throttle_axis = self._named("axis of (1)", Line(placing.throttle_origin, 1.0, 0.0))
        self.trunk_axis = self._named("axis of R₁", Line(Point(0.0, placing.trunk_height), 1.0, 0.0))
        self.token_flow = self._named("trial flow", _horizontal(self.flow.length(self._span / 20)))

        self.parabolas = [
            self._parabola(f"parabola{prime}", self.level.to_mm(branch.level), branch.tunnel.resistance, flow)
            for prime, branch, flow in zip(
                self.primes, case.branches, estimates.steady_flows(case, start_flow), strict=True
            )
        ]
        trunk = case.trunk.resistance if case.trunk else 0.0
        self.trunk_parabola = self._parabola("main parabola", placing.trunk_height, trunk, start_flow)
        self.throttle = self._throttle_curve()
        self.tank_volumes = self._volume_curve("(4″)" if case.riser else "(4)", case.tank)
        self.riser_volumes = self._volume_curve("(4′)", case.riser) if case.riser else self.tank_volumes
        self.weir = self._weir_curve("5", case.weir) if case.weir else None
        self.riser_weir = self._weir_curve("5′", case.riser_weir) if case.riser_weir else None

        square = placing.drowning_square
        corner = self._named("0 of (6)", Point(square.left, square.bottom))
        self.drowning_base = corner, self._named("1 of (6)", Point(square.right, square.bottom))
        self.drowning_side = self._named("side of (6)", Segment(corner, Point(square.left, square.top)))
        self.drowning = self._drowning_curve(square)

    def moving_axis(self, turbine_flow: float) -> Line:
        """αα′"""
        return self._line("αα′", turbine_flow, Point(self.flow.to_mm(turbine_flow), self.origin.y), 0.0, 1.0)

    def flow_line(self, name: str, alpha: float, dt: float) -> Line:
        """Line (2), ΔQ₁ = −α H_a Δt, with H_a upward."""
        return self._line(name, dt, self.head_origin, self.flow.length(-alpha * dt), self.level.length(1.0))

    def volume_line(self, dt: float) -> Line:
        """Line (3), ΔV = Q Δt."""
        return self._line("(3)", dt, self.placing.pivot, self.flow.length(1.0), self.volume.length(dt))

    def _line(self, name: str, setting: float, through: Point, dx: float, dy: float) -> Line:
        if (name, setting) not in self._lines:
            self._lines[name, setting] = self._named(name, Line(through, dx, dy))
        return self._lines[name, setting]

    def _named(self, name: str, element: Prepared) -> Prepared:
        self.names[id(element)] = name
        return element

    def _parabola(self, name: str, height: float, resistance: float, around: float) -> Curve:
        flows = around + _spread(self._span, reach=200 + 3 * abs(around) / self._span)
        losses = resistance * flows * np.abs(flows)
        return self._named(name, Curve(self.flow.to_mm(flows), height - self.level.length(losses)))

    def _throttle_curve(self) -> Curve:
        """Curve (1). It falls for an inflow, as the parabola does, so R₂ is carried just as it is read."""
        throttle, origin = self.case.throttle, self.throttle_origin
        flows = _spread(self._span / 1000, reach=1e5)
        losses = np.where(flows > 0, throttle.inflow, -throttle.outflow) * flows**2 if throttle else 0 * flows
        return self._named(
            "(1)", Curve(origin.x + self.flow.length(flows), origin.y - self.level.length(losses))
        )

    def _volume_curve(self, name: str, well: Well) -> Curve:
        datum, beyond = self.placing.volume_datum, self.level.amount(2000.0)
        corners = well.levels[1:-1]
        levels = np.array([min((datum, *corners)) - beyond, *corners, max((datum, *corners)) + beyond])
        volumes = np.array([well.volume(level) - well.volume(datum) for level in levels])
        return self._named(name, Curve(self.volume.to_mm(volumes), self.level.to_mm(levels)))

    def _weir_curve(self, number: str, weir: Weir) -> WeirCurve:
        """Counted from αα′ at its most closed, so that the broken line rides on it."""
        origin = Point(self.flow.to_mm(min(self.case.manoeuvre.flows)), self.level.to_mm(weir.crest))
        flows = _spread(self._span / 1000, reach=1e5)
        flows = flows[flows >= 0]
        xs = origin.x + self.flow.length(flows)
        ys = origin.y + self.level.length((flows / weir.coefficient) ** (2 / 3))
        # Below the crest nothing spills: the curve runs down its own axis.
        curve = Curve(np.append(origin.x, xs), np.append(origin.y - 1, ys))
        return WeirCurve(self._named(f"O{number}", origin), self._named(f"({number})", curve))

    def _drowning_curve(self, square: Box) -> Curve:
        """Curve (6), Villemonte's: the share of the free flow left, by the ratio of the two free flows."""
        shares = np.linspace(1, 0, 400)
        ratios = 1 - shares ** (1 / 0.385)
        return self._named(
            "(6)", Curve(square.left + square.width * ratios, square.bottom + square.height * shares)
        )


def flow_size(case: Case) -> float:
    """A flow typical of the motion, never zero."""
    return case.manoeuvre.span or abs(case.manoeuvre.flows[0]) or 1.0


def level_size(case: Case) -> float:
    """A height typical of the motion: the frictionless surge, or the change of steady level."""
    surge = flow_size(case) / math.sqrt(case.alpha * estimates.mean_area(case))
    low, high = (estimates.steady_level(case, extreme(case.manoeuvre.flows)) for extreme in (max, min))
    return max(surge, high - low)


def scrap_sheet(case: Case) -> Sheet:
    """An unbounded sheet for rough work, on which the motion comes out about 100 mm across."""
    flow, height, nowhere = case.manoeuvre.flows[0], level_size(case), Point(0.0, 0.0)
    level = estimates.steady_level(case, flow)
    placing = Placing(
        flow=Scale(0.0, flow, -flow_size(case) / 10),
        level=Scale(0.0, level, height / 10),
        volume=Scale(0.0, 0.0, height * estimates.mean_area(case) / 10),
        volume_datum=level,
        pivot=nowhere,
        throttle_origin=Point(0.0, 0.0),
        head_origin=Point(0.0, 0.0),
        trunk_height=0.0,
        drowning_square=Box(0.0, 0.0, 25.0, 25.0),
    )
    return Sheet(case, placing)


def _spread(width: float, reach: float) -> Array:
    """Values evenly close within `width` of zero, then ever wider apart out to `reach` widths."""
    count = math.ceil(math.asinh(reach) / _FINENESS)
    return np.asarray(width * np.sinh(np.arange(-count, count + 1) * _FINENESS), dtype=float)


def _horizontal(length: float) -> Segment:
    return Segment(Point(0.0, 0.0), Point(length, 0.0))
