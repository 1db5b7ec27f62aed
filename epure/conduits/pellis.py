"""Pellis' chart for water pipes, and readings on it by intersection.

E. Pellis, "Calcul des conduites d'eau sous pression" (1875): M = β √(d⁵ g), with M in m³ per 24 h,
d in cm and g in m/km, for pipes encrusted by use.
"""

import math

import numpy as np
from msgspec import Struct

from epure.errors import InputError
from epure.geometry import Box, Instruments, Line, Point
from epure.geometry.scales import Array, Graduation
from epure.reading.quantities import positive

PRINTED_BETA = {
    1: 0.253,
    2: 0.316,
    3: 0.352,
    4: 0.3725,
    5: 0.388,
    10: 0.425,
    15: 0.441,
    30: 0.457,
    100: 0.471,
}
DIAMETERS = (1.0, 100.0)
LOSSES = (0.05, 1000.0)
# In m³ per 24 h. The once of Lausanne is 4½ litres a minute.
LITRE_PER_SECOND, ONCE = 86.4, 6.48

_PRINTED_AT = np.array(list(PRINTED_BETA), dtype=float)
_GRADUATED_AT = np.array(sorted({*np.geomspace(*DIAMETERS, 1001).tolist(), *PRINTED_BETA}))


class PipeReading(Struct, frozen=True):
    """`read` names the quantity found on the chart, and `formula` is the formula's value for it."""

    diameter_cm: float
    loss_m_per_km: float
    flow_m3_per_day: float
    flow_l_per_s: float
    flow_onces: float
    read: str
    formula: float


def beta(diameter: Array | float) -> Array:
    """Through the nine printed values, along Darcy's law for encrusted pipes between them."""
    corrections = np.array(list(PRINTED_BETA.values())) / _darcy_beta(_PRINTED_AT)
    return np.asarray(_darcy_beta(diameter) * np.interp(np.log(diameter), np.log(_PRINTED_AT), corrections))


def conveyance(diameter: Array | float) -> Array:
    """β d^2.5: the flow at a loss of 1 m/km.

    >>> round(float(conveyance(10)) * 10**0.5)
    425
    """
    return np.asarray(beta(diameter) * np.power(diameter, 2.5))


def _darcy_beta(diameter: Array | float) -> Array:
    """From R J = 2 (0.000507 + 0.00000647 / R) u², with R the radius in metres."""
    radius = np.asarray(diameter) / 200
    speed = np.sqrt(radius * 1e-3 / (2 * (0.000507 + 0.00000647 / radius)))
    return np.asarray(86_400 * math.pi * radius**2 * speed / np.power(diameter, 2.5))


FLOWS = (
    float(conveyance(DIAMETERS[0])) * LOSSES[0] ** 0.5,
    float(conveyance(DIAMETERS[1])) * LOSSES[1] ** 0.5,
)


class Chart:
    """The anamorphosis in a box: log β + 2.5 log d across, and ½ log g upward.

    Equal flows then lie on straight lines. `flows` graduates the base, prolonged, by the flow of
    the diagonal that starts there.
    """

    def __init__(self, box: Box) -> None:
        self.box = box
        across = np.log10(conveyance(_GRADUATED_AT) / conveyance(DIAMETERS[0]))
        per_decade = box.width / across[-1]
        self.diameters = Graduation(_GRADUATED_AT, box.left + per_decade * across)
        self.losses = Graduation(LOSSES, (box.bottom, box.top))
        self.flows = Graduation(FLOWS, (box.left, box.left + per_decade * math.log10(FLOWS[1] / FLOWS[0])))
        self._base = Line(Point(box.left, box.bottom), 1.0, 0.0)
        self._slant = Line(
            self._base.through, -per_decade * math.log10(LOSSES[1] / LOSSES[0]) / 2, box.height
        )

    def diagonal(self, pen: Instruments, flow: float) -> Line:
        return pen.parallel(self._slant, Point(self.flows.to_mm(flow), self.box.bottom))

    def locate(
        self, pen: Instruments, diameter: float | None, loss: float | None, flow: float | None
    ) -> Point:
        """Where the lines of the two given values cross."""
        lines = []
        if diameter is not None:
            lines.append(pen.vertical(Point(self.diameters.to_mm(diameter), self.box.bottom)))
        if loss is not None:
            lines.append(pen.horizontal(Point(self.box.left, self.losses.to_mm(loss))))
        if flow is not None:
            lines.append(self.diagonal(pen, flow))
        return pen.intersect(lines[0], lines[1])

    def flow_at(self, pen: Instruments, point: Point) -> float:
        return self.flows.read(pen.intersect(pen.parallel(self._slant, point), self._base).x)


_CHART = Chart(Box(0, 0, 350, 200))
RANGE = (
    f"the chart covers diameters of {DIAMETERS[0]:g} to {DIAMETERS[1]:g} cm and losses of {LOSSES[0]:g} to"
    f" {LOSSES[1]:g} m/km, that is, flows of {FLOWS[0]:.2g} to {FLOWS[1]:.0f} m³ per 24 h"
)


def pellis(
    *, diameter: float | str | None = None, loss: float | str | None = None, flow: float | str | None = None
) -> PipeReading:
    """Reads the third of diameter (cm), loss (m/km) and flow (m³ per 24 h) off the chart.

    >>> round(pellis(diameter=10, loss=10).flow_m3_per_day)
    425
    """
    if sum(given is not None for given in (diameter, loss, flow)) != 2:
        raise InputError("give exactly two of diameter, loss and flow")
    d = None if diameter is None else _on_chart(diameter, "cm", "diameter", DIAMETERS)
    g = None if loss is None else _on_chart(loss, "m/km", "loss", LOSSES)
    m = None if flow is None else charted_flow(flow)
    pen = Instruments()
    point = _CHART.locate(pen, d, g, m)
    if not _CHART.box.grown(1e-4).holds(point):
        raise InputError(
            f"the {'diameter' if d is None else 'loss'} that this takes is off the chart: {RANGE}"
        )
    bore = _CHART.diameters.read(point.x) if d is None else d
    slope = _CHART.losses.read(point.y) if g is None else g
    daily = _CHART.flow_at(pen, point) if m is None else m
    if m is None:
        read, formula = "flow_m3_per_day", float(conveyance(bore)) * math.sqrt(slope)
    elif g is None:
        read, formula = "loss_m_per_km", (m / float(conveyance(bore))) ** 2
    else:
        read, formula = "diameter_cm", _diameter_by_trial(m, g)
    return PipeReading(bore, slope, daily, daily / LITRE_PER_SECOND, daily / ONCE, read, formula)


def charted_flow(flow: float | str) -> float:
    return _on_chart(flow, "m^3/day", "flow", FLOWS)


def _on_chart(given: float | str, unit: str, name: str, limits: tuple[float, float]) -> float:
    value = positive(given, unit, name)
    if not limits[0] * (1 - 1e-9) <= value <= limits[1] * (1 + 1e-9):
        raise InputError(f"a {name} of {value:g} is off the chart: {RANGE}")
    return value


def _diameter_by_trial(flow: float, loss: float) -> float:
    """The successive approximations that the chart was drawn to spare."""
    diameter = 10.0
    for _ in range(20):
        diameter = (flow / (float(beta(diameter)) * math.sqrt(loss))) ** 0.4
    return diameter
