"""Pellis' chart for water pipes, and readings on it by intersection.

E. Pellis, "Calcul des conduites d'eau sous pression" (1875): M = β √(d⁵ g), with M in m³ per 24 h,
d in cm and g in m/km, for pipes encrusted by use.
"""

import math
import re

import numpy as np
from msgspec import Struct

from epure.errors import InputError
from epure.geometry import Box, Instruments, Line, Point
from epure.geometry.scales import Array, Graduation
from epure.reading.quantities import parse_number, positive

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
# The diameter and the loss of his one example.
EXAMPLE = (10.0, 10.0)
DIAMETERS = (1.0, 100.0)
LOSSES = (0.05, 1000.0)
# In m³ per 24 h. The once of Lausanne is 4½ litres a minute.
LITRE_PER_SECOND, ONCE = 86.4, 6.48

_SLOPE = re.compile(r"([^/:]+?)\s*(?:/|:|\sin\s)\s*([\d.,'’\s]+)")
_PRINTED_AT = np.array(list(PRINTED_BETA), dtype=float)
_GRADUATED_AT = np.array(sorted({*np.geomspace(*DIAMETERS, 1001).tolist(), *PRINTED_BETA}))


class PipeReading(Struct, frozen=True):
    """`read` names the quantity found on the chart, and `formula` is the formula's value for it.

    Where the pipe is not `on_chart`, both are the formula's.
    """

    diameter_cm: float
    loss_m_per_km: float
    flow_m3_per_day: float
    flow_l_per_s: float
    flow_onces: float
    read: str
    formula: float
    on_chart: bool
    warnings: list[str]


def beta(diameter: Array | float) -> Array:
    """Through the nine printed values, along Darcy's law for encrusted pipes between them."""
    corrections = np.array(list(PRINTED_BETA.values())) / _darcy_beta(_PRINTED_AT)
    return np.asarray(_darcy_beta(diameter) * np.interp(np.log(diameter), np.log(_PRINTED_AT), corrections))


def printed_beta(diameter: float) -> float | None:
    """Pellis' own value, if he gives one for that diameter."""
    return next((value for d, value in PRINTED_BETA.items() if math.isclose(d, diameter, rel_tol=1e-4)), None)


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
# Lesser flows leave the chart by its foot, and greater ones by its right side.
CORNER_FLOW = float(conveyance(DIAMETERS[1])) * LOSSES[0] ** 0.5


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
BEYOND = (
    f"beyond the chart, so the answer is the formula's, carried past where Pellis took it; {RANGE}."
    " Bare numbers are in those units"
)
# What is read at the very edge may fall this share outside it.
_EDGE = 1e-5


def pellis(
    *, diameter: float | str | None = None, loss: float | str | None = None, flow: float | str | None = None
) -> PipeReading:
    """Reads the third of diameter (cm), loss (m/km) and flow (m³ per 24 h) off the chart.

    >>> round(pellis(diameter=10, loss=10).flow_m3_per_day)
    425
    """
    if sum(given is not None for given in (diameter, loss, flow)) != 2:
        raise InputError("give exactly two of diameter, loss and flow")
    d = None if diameter is None else positive(diameter, "cm", "diameter")
    g = None if loss is None else _loss(loss)
    m = None if flow is None else positive(flow, "m^3/day", "flow")
    exact = _by_formula(d, g, m)
    unknown = (d, g, m).index(None)
    on_chart = is_on_chart(exact[0], exact[1])
    bore, slope, daily = _read_off(d, g, m) if on_chart else exact
    warnings = []
    if not on_chart:
        warnings.append(f"{bore:.4g} cm at {slope:.4g} m/km is {BEYOND}")
    read = ("diameter_cm", "loss_m_per_km", "flow_m3_per_day")[unknown]
    litres, onces = daily / LITRE_PER_SECOND, daily / ONCE
    return PipeReading(bore, slope, daily, litres, onces, read, exact[unknown], on_chart, warnings)


def is_on_chart(diameter: float, loss: float) -> bool:
    return all(
        low * (1 - _EDGE) <= value <= high * (1 + _EDGE)
        for value, (low, high) in ((diameter, DIAMETERS), (loss, LOSSES))
    )


def _loss(given: float | str) -> float:
    """In m/km; or a slope, such as 1/1000, 1:1000 or "1 in 1000"."""
    if isinstance(given, str) and len(given) < 100 and (slope := _SLOPE.fullmatch(given.strip())):
        # In 1:1.000, the stop could part thousands.
        run = parse_number(slope[2], "loss", mark="?")
        return 1000 * positive(slope[1], "", "loss") / positive(run, "", "loss")
    return positive(given, "m/km", "loss")


def _read_off(d: float | None, g: float | None, m: float | None) -> tuple[float, float, float]:
    pen = Instruments()
    point = _CHART.locate(pen, d, g, m)
    return (
        d or _CHART.diameters.read(point.x),
        g or _CHART.losses.read(point.y),
        m or _CHART.flow_at(pen, point),
    )


def _by_formula(d: float | None, g: float | None, m: float | None) -> tuple[float, float, float]:
    if d and g:
        return d, g, float(conveyance(d)) * math.sqrt(g)
    if d and m:
        return d, (m / float(conveyance(d))) ** 2, m
    assert g and m
    return trial_diameters(m, g)[-1], g, m


def trial_diameters(flow: float, loss: float) -> list[float]:
    """The successive approximations that the chart was drawn to spare, from a guess of 10 cm."""
    diameters = [10.0]
    for _ in range(20):
        diameters.append((flow / (float(beta(diameters[-1])) * math.sqrt(loss))) ** 0.4)
    return diameters
