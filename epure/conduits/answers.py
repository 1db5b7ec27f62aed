"""The conduit calculations, as text for a terminal."""

from epure.conduits.mathys import (
    TunnelLoss,
    is_taken_as_round,
    lining_named,
    linings,
    loss_with,
    measured_tunnels,
)
from epure.conduits.pellis import RANGE, PipeReading
from epure.conduits.pierre import Penstock
from epure.conduits.pipelines import LossCurve, PiezometricLine
from epure.wording import decimals_for
from epure.wording.units import Unit, Units


def bare_chart() -> str:
    return f"Pellis (1875): {RANGE}."


def pipe_reading(reading: PipeReading) -> str:
    rows = {
        "diameter_cm": _row("diameter", reading.diameter_cm, "cm"),
        "loss_m_per_km": _row("loss", reading.loss_m_per_km, "m/km"),
        "flow_m3_per_day": _row("flow", reading.flow_m3_per_day, "m³ per 24 h"),
    }
    if reading.on_chart:
        rows[reading.read] += f"   read off the chart; the formula gives {_figure(reading.formula)}"
    else:
        rows[reading.read] += "   by the formula alone"
    return "\n".join(
        [*rows.values(), _row("", reading.flow_l_per_s, "l/s"), _row("", reading.flow_onces, "onces")]
    )


def loss_curve(curve: LossCurve) -> str:
    rows = [
        f"{_figure(d):>13}{_figure(g):>13}"
        for d, g in zip(curve.diameter_cm, curve.loss_m_per_km, strict=True)
    ]
    return "\n".join(
        [f"For {_figure(curve.flow_m3_per_day)} m³ per 24 h", "diameter (cm)  loss (m/km)", *rows]
    )


def piezometric_line(line: PiezometricLine) -> str:
    rows = [
        f"{p.distance:12.1f}{p.elevation:15.2f}{p.diameter_cm:15.4g}{p.piezometric_level:17.2f}"
        f"{round(p.pressure_head, 2) + 0.0:14.2f}" + ("   above the line" if p.above_line else "")
        for p in line.points
    ]
    heading = "distance (m)  elevation (m)  diameter (cm)  piezometric (m)  pressure (m)"
    places = ", ".join(f"{distance:g}" for distance in line.high_points)
    verdict = (
        f"High points stand above the line at {places} m." if places else "No point stands above the line."
    )
    flow = f"For {_figure(line.flow_m3_per_day)} m³ per 24 h"
    reaches = [
        f"  from {each.start:g} to {each.end:g} m: {_figure(each.diameter_cm)} cm" for each in line.reaches
    ]
    remedy = ["These diameters would carry the same flow with none above it:", *reaches] if reaches else []
    return "\n".join([*filter(None, [line.read_as]), flow, heading, *rows, verdict, *remedy])


def tunnel_loss(tunnel: TunnelLoss, lining: str | None, units: Units) -> str:
    def row(name: str, value: float, unit: Unit) -> str:
        return _row(name, value * unit.factor, unit.symbol)

    rows = [row("head loss", tunnel.head_loss, units.level)]
    if tunnel.minor:
        rows.append(row("  of it, minor", tunnel.minor_loss, units.level))
    rows += [
        _row("k", tunnel.k, "m^(1/3)/s"),
        _row("Manning's n", tunnel.manning, "").rstrip(),
        row("velocity", tunnel.velocity, units.length) + "/s",
        row("area", tunnel.area, units.area),
        row("hydraulic radius", tunnel.hydraulic_radius, units.length),
    ]
    if is_taken_as_round(tunnel):
        rows[-1] += "   taken as round; if it is not, give --shape or --perimeter"
    if lining:
        found = lining_named(lining)
        least, most = (
            _figure(loss_with(tunnel, k) * units.level.factor) for k in (found.k_high, found.k_low)
        )
        losses = f"{least} to {most} {units.level.symbol}"
        rows.append(f"{found.name}: k measured from {found.k_low:g} to {found.k_high:g}, so {losses}")
    return "\n".join(rows)


def tunnels() -> str:
    rows = ["Strickler's k in measured tunnels, from G. Mathys (1936), tables I and II"]
    for lining in linings():
        rows.append(
            f"\n{lining.name}: mean {lining.k:g}, measured from {lining.k_low:g} to {lining.k_high:g}"
        )
        for t in (tunnel for tunnel in measured_tunnels() if tunnel.lining == lining.name):
            spread = f"({t.k_low:g} to {t.k_high:g})" if t.k_low else ""
            rows.append(
                f"  {t.table:<3}{t.name or '(name illegible)':<29}{t.k:6.1f} {spread:<17}{t.measured_by}"
            )
    return "\n".join(rows)


def penstock(design: Penstock) -> str:
    return "\n".join(
        [
            _row("single diameter", design.single_diameter, "m"),
            f"{design.pipes} pipe{'s, each' if design.pipes > 1 else ''}:",
            _row("  diameter", design.diameter, "m"),
            _row("  thickness", design.thickness_mm, "mm"),
            _row("  weight", design.weight_t, "t"),
            _row("  annual charge", design.annual_charge, "a year"),
            _row("  head loss", design.head_loss, "m"),
            _row("  power lost", design.power_loss_hp, "hp"),
            _row("  annual loss", design.annual_loss, "a year"),
            _row("with steel at", design.steel_price, "a tonne"),
            _row("and power at", design.power_price, "a horsepower-year"),
        ]
    )


def _row(name: str, value: float, unit: str) -> str:
    return f"{name:<16}{_figure(value):>10} {unit}"


def _figure(value: float) -> str:
    return f"{value:.{decimals_for(float(f'{value:.4g}'), 4)}f}"
