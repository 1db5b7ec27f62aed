"""Strickler's law, and the tunnels in which its coefficient was measured.

G. Mathys, "Considérations sur les pertes de charge des usines hydro-électriques à haute chute" (1936).
"""

import csv
import math
from functools import cache
from pathlib import Path

import msgspec
from msgspec import Struct

from epure.conduits.sections import LONG_PERIMETER, Section, section_of
from epure.errors import InputError, suggestion
from epure.reading.quantities import positive, quantity
from epure.wording.cautions import Caution

K_UNIT, N_UNIT = "m^(1/3)/s", "s/m^(1/3)"
_GRAVITY = 9.81
# His example: the loss of the tunnel as built, and those that he prints for it under pressure, by k and flow.
CARDANO_FREE_LOSS, CARDANO_FLOWS = 11.0, (25.0, 60.0, 90.0)
CARDANO_PRINTED = {83.9: (0.73, 4.18, 9.33), 110.0: (0.43, 2.43, 5.45)}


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
    area_low: float | None = None
    area_high: float | None = None
    velocity_low: float | None = None
    velocity_high: float | None = None
    flow_low: float | None = None
    flow_high: float | None = None
    measured_by: str
    in_mean: bool = True


class Lining(Struct, frozen=True):
    """The mean k of the tunnels so lined that are `in_mean`, and the extremes measured in any."""

    name: str
    k: float
    k_low: float
    k_high: float


class TunnelLoss(Struct, frozen=True, kw_only=True):
    """Steady flow in a full tunnel, in SI units. `head_loss` includes `minor_loss`, which is `minor` v²/2g.

    `diameter` is the width of the `shape`; if none was given, that of a circle as large.
    """

    length: float
    area: float
    diameter: float
    flow: float
    velocity: float
    k: float
    head_loss: float
    warnings: list[str]
    shape: str | None
    perimeter: float
    hydraulic_radius: float
    manning: float
    minor: float
    minor_loss: float


def resistance(length: float, section: Section, k: float) -> float:
    """The loss in metres at 1 m³/s, from J = v² / (k² R^(4/3)).

    >>> round(resistance(14843, section_of(area=31.4), 83.9) * 60**2, 2)
    4.18
    """
    return length / (section.area**2 * k**2 * math.pow(section.radius, 4 / 3))


def cardano_resistance(k: float) -> float:
    """Were that tunnel round, and under pressure."""
    return resistance(14_843, section_of(area=31.4), k)


def strickler(
    *,
    length: float | str,
    flow: float | str,
    area: float | str | None = None,
    diameter: float | str | None = None,
    shape: str | None = None,
    perimeter: float | str | None = None,
    k: float | str | None = None,
    manning: float | str | None = None,
    head_loss: float | str | None = None,
    lining: str | None = None,
    minor: float | str | None = None,
) -> TunnelLoss:
    """The head loss from `k`, `manning` or a `lining`; or k from the `head_loss`. Bare numbers are in SI."""
    section = section_of(area, diameter, shape, perimeter)
    if sum(given is not None for given in (k, manning, head_loss, lining)) != 1:
        raise InputError("give exactly one of k, Manning's n, the head loss and the lining")
    metres, discharge = positive(length, "m", "length"), positive(flow, "m^3/s", "flow")
    if (velocity_heads := quantity(minor or 0, "", "minor")) < 0:
        raise InputError(f"minor cannot be negative ({velocity_heads:g})")
    velocity = discharge / section.area
    minor_loss = velocity_heads * velocity**2 / (2 * _GRAVITY)
    friction_times_k2 = resistance(metres, section, 1.0) * discharge**2
    if head_loss is not None:
        loss = positive(head_loss, "m", "head loss")
        if loss <= minor_loss:
            raise InputError(f"the minor losses alone take {minor_loss:.4g} m, of a head loss of {loss:g} m")
        coefficient = math.sqrt(friction_times_k2 / (loss - minor_loss))
    else:
        if manning is not None:
            coefficient = 1 / positive(manning, N_UNIT, "manning")
        else:
            coefficient = positive(k, K_UNIT, "k") if lining is None else lining_named(lining).k
        loss = friction_times_k2 / coefficient**2 + minor_loss
    if k is not None and coefficient < 1:
        raise InputError(f"k = {k} looks like Manning's n; give it as manning, or k = {1 / coefficient:.3g}")
    if manning is not None and coefficient < 1:
        raise InputError(f"n = {manning} looks like Strickler's k; give it as k, or n = {coefficient:.3g}")
    warnings: list[str] = []
    if section.times_round > LONG_PERIMETER:
        warnings.append(Caution("long_perimeter", key="perimeter", times=section.times_round))
    return TunnelLoss(
        length=metres,
        area=section.area,
        diameter=section.width,
        flow=discharge,
        velocity=velocity,
        k=coefficient,
        head_loss=loss,
        warnings=[*map(str, warnings)],
        shape=section.shape or None,
        perimeter=section.perimeter,
        hydraulic_radius=section.radius,
        manning=1 / coefficient,
        minor=velocity_heads,
        minor_loss=minor_loss,
    )


def loss_with(tunnel: TunnelLoss, k: float) -> float:
    """Its head loss, were its coefficient another."""
    return (tunnel.head_loss - tunnel.minor_loss) * (tunnel.k / k) ** 2 + tunnel.minor_loss


def is_taken_as_round(tunnel: TunnelLoss) -> bool:
    return not tunnel.shape and math.isclose(tunnel.perimeter, math.pi * tunnel.diameter)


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
