"""Strickler's law, and the tunnels in which its coefficient was measured.

G. Mathys, "Considérations sur les pertes de charge des usines hydro-électriques à haute chute" (1936).
"""

import csv
import math
from functools import cache
from pathlib import Path

import msgspec
from msgspec import Struct

from epure.errors import InputError, suggestion
from epure.reading.quantities import positive

K_UNIT = "m^(1/3)/s"


class MeasuredTunnel(Struct, frozen=True, kw_only=True):
    """A row of Mathys' table I or II, in SI units. None stands for illegible or not printed."""

    table: str
    name: str | None = None
    lining: str
    k: float
    k_low: float | None = None
    k_high: float | None = None
    measurements: int | None = None
    length: float | None = None
    diameter: float | None = None
    area: float | None = None
    velocity_low: float | None = None
    velocity_high: float | None = None
    measured_by: str
    in_mean: bool = True


class Lining(Struct, frozen=True):
    """The mean k of the tunnels so lined that are `in_mean`, and the extremes measured in any."""

    name: str
    k: float
    k_low: float
    k_high: float


class TunnelLoss(Struct, frozen=True):
    """Steady flow in a full circular tunnel, in SI units."""

    length: float
    area: float
    diameter: float
    flow: float
    velocity: float
    k: float
    head_loss: float
    warnings: list[str] = []


def circle_area(diameter: float) -> float:
    return math.pi * diameter**2 / 4


def circle_diameter(area: float) -> float:
    return 2 * math.sqrt(area / math.pi)


def resistance(length: float, area: float, k: float) -> float:
    """The loss in metres at 1 m³/s, from J = v² / (k² R^(4/3)) with R = D/4: a full circular section.

    >>> round(resistance(14843, 31.4, 83.9) * 60**2, 2)
    4.18
    """
    radius = circle_diameter(area) / 4
    return length / (area**2 * k**2 * math.pow(radius, 4 / 3))


def strickler(
    *,
    length: float | str,
    flow: float | str,
    area: float | str | None = None,
    diameter: float | str | None = None,
    k: float | str | None = None,
    head_loss: float | str | None = None,
    lining: str | None = None,
) -> TunnelLoss:
    """The head loss from `k` or a `lining`, or k from the `head_loss`. SI units, or texts with a unit."""
    if (area is None) == (diameter is None):
        raise InputError("give either the area or the diameter")
    if sum(given is not None for given in (k, head_loss, lining)) != 1:
        raise InputError("give exactly one of k, the head loss and the lining")
    metres, discharge = positive(length, "m", "length"), positive(flow, "m^3/s", "flow")
    if area is None:
        section = circle_area(positive(diameter, "m", "diameter"))
    else:
        section = positive(area, "m^2", "area")
    loss_times_k2 = resistance(metres, section, 1.0) * discharge**2
    if head_loss is None:
        coefficient = positive(k, K_UNIT, "k") if lining is None else lining_named(lining).k
        loss = loss_times_k2 / coefficient**2
    else:
        loss = positive(head_loss, "m", "head loss")
        coefficient = math.sqrt(loss_times_k2 / loss)
    slip = f"k = {coefficient:g} looks like Manning's n; Strickler's k is 1/n = {1 / coefficient:.3g}"
    warnings = [slip] if k is not None and coefficient < 1 else []
    diameter = circle_diameter(section)
    return TunnelLoss(metres, section, diameter, discharge, discharge / section, coefficient, loss, warnings)


@cache
def measured_tunnels() -> tuple[MeasuredTunnel, ...]:
    """Mathys' table II whole, and his table I where it is legible."""
    text = Path(__file__).with_name("mathys_tunnels.csv").read_text(encoding="utf-8")
    rows = csv.DictReader(line for line in text.splitlines() if not line.startswith("#"))
    filled = [{key: cell for key, cell in row.items() if cell} for row in rows]
    return msgspec.convert(filled, tuple[MeasuredTunnel, ...], strict=False)


def linings() -> list[Lining]:
    """Smoothest first."""
    found = []
    for name in dict.fromkeys(tunnel.lining for tunnel in measured_tunnels()):
        tunnels = [tunnel for tunnel in measured_tunnels() if tunnel.lining == name]
        low, high = min(t.k_low or t.k for t in tunnels), max(t.k_high or t.k for t in tunnels)
        counted = [t.k for t in tunnels if t.in_mean]
        found.append(Lining(name, round(math.fsum(counted) / len(counted), 1), low, high))
    return sorted(found, key=lambda lining: -lining.k)


def lining_named(name: str, key: str = "lining") -> Lining:
    known = {lining.name: lining for lining in linings()}
    spelt = "-".join(name.lower().replace("_", " ").split())
    if spelt not in known:
        hint = suggestion(spelt, known)
        raise InputError(f"{key}: '{name}' is not a lining that Mathys measured; {hint}")
    return known[spelt]
