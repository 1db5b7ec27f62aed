"""The commands for the conduit charts."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click
import msgspec

import epure
from epure.cli import options
from epure.cli.terminal import report, warn
from epure.conduits import answers
from epure.conduits.mathys import linings
from epure.conduits.pellis import DIAMETERS, FLOWS, LOSSES
from epure.errors import InputError
from epure.output import check_targets, write_files
from epure.reading.quantities import is_bare_number
from epure.wording.units import SI, system

_DRAWING = ("as_json", "outputs", "paper", "lang", "colour", "tile")
_WITH_UNITS = ("length", "area", "diameter", "perimeter", "flow", "head_loss")


@click.command()
@click.option("--diameter", metavar="CM", help="The pipe's bore.")
@click.option("--loss", metavar="M/KM", help="The head loss; or a slope, as 1/1000 or 0.1%.")
@click.option("--flow", metavar="M3/DAY", help="In m³ per 24 h, or with a unit: '5 l/s', '40 onces'.")
@click.option("--curve", is_flag=True, help="Loss against diameter, for --flow.")
@click.option(
    "--profile",
    type=options.FILE,
    metavar="FILE",
    help="The piezometric line over distance, elevation[, diameter].",
)
@click.option("--level", metavar="M", help="With --profile: the water level at the inlet.")
@click.option("--sheet", metavar="NAME", help="With --profile: the workbook's sheet.")
@click.option("--columns", metavar="A,B[,C]", help="With --profile: the headings or numbers of its columns.")
@click.option("--plain", is_flag=True, help="The chart beside the same chart on plain axes.")
@options.charted
def pellis(
    diameter: str | None,
    loss: str | None,
    flow: str | None,
    curve: bool,
    profile: Path | None,
    level: str | None,
    sheet: str | None,
    columns: str | None,
    plain: bool,
    **drawing: Any,
) -> None:
    """Pellis' pipe chart: any two of diameter, loss and flow give the third.

    With no values, draws the bare chart.

    \b
    Examples:
      epure pellis --diameter 10 --loss 10
      epure pellis --flow '5 l/s' --loss 8 -o reading.pdf
      epure pellis --flow 425 --curve -o curve.pdf
      epure pellis --profile main.csv --diameter 12 --level 522 -o line.pdf
    """
    given = {"diameter": diameter, "loss": loss, "flow": flow, "curve": curve, "level": level, "plain": plain}
    given |= {"sheet": sheet, "columns": columns}

    def allow(mode: str, *names: str) -> None:
        if stray := [
            name for name, value in given.items() if value not in (None, False) and name not in names
        ]:
            raise InputError(f"--{stray[0]} does not go with {mode}")

    if profile:
        allow("--profile", "diameter", "flow", "level", "sheet", "columns")
        choice = columns and [int(name) if name.strip().isdecimal() else name for name in columns.split(",")]
        table = {"file": profile, "sheet": sheet, "columns": choice}
        line = epure.piezometric_line(table, flow=flow, diameter=diameter, level=level)
        warn(line.warnings)
        _answer(line, line, lambda: answers.piezometric_line(line), inputs=[profile], **drawing)
    elif curve:
        allow("--curve", "curve", "flow")
        if flow is None:
            raise InputError("--curve needs --flow")
        losses = epure.loss_curve(flow)
        _answer(losses, losses, lambda: answers.loss_curve(losses), **drawing)
    elif plain or (diameter, loss, flow) == (None, None, None):
        allow("the bare chart", "plain")
        name = "pellis-plain" if plain else "pellis"
        ranges = {
            "diameter_range_cm": DIAMETERS,
            "loss_range_m_per_km": LOSSES,
            "flow_range_m3_per_day": FLOWS,
        }
        _answer(name, ranges, answers.bare_chart, default=Path(f"{name}.pdf"), **drawing)
    else:
        allow("a reading; it needs --profile", "diameter", "loss", "flow")
        reading = epure.pellis(diameter=diameter, loss=loss, flow=flow)
        warn(reading.warnings)
        _answer(reading, reading, lambda: answers.pipe_reading(reading), **drawing)


@click.command()
@click.option("--length", metavar="M", help="The tunnel's length.")
@click.option(
    "--area", metavar="M2", help="Its section, taken as round unless --shape or --perimeter is given."
)
@click.option("--diameter", metavar="M", help="Or its diameter, or the width of its shape.")
@click.option("--shape", metavar="NAME", help="circle, horseshoe or D.")
@click.option("--perimeter", metavar="M", help="Or, with --area, its wetted perimeter.")
@click.option("--flow", metavar="M3/S", help="The flow.")
@click.option("--k", metavar="K", help="Strickler's coefficient, to find the head loss.")
@click.option("--manning", metavar="N", help="Or Manning's n, which is 1/k.")
@click.option("--lining", metavar="NAME", help="Or a lining, for the mean of its measured k.")
@click.option("--head-loss", metavar="M", help="Or the head loss, to find k.")
@click.option("--minor", metavar="K", help="Minor losses, as a multiple of v²/2g.")
@click.option("--list", "listing", is_flag=True, help="List Mathys' measured tunnels and the linings.")
@options.units
@options.charted
def strickler(listing: bool, units: str, **given: Any) -> None:
    """A tunnel's head loss or its Strickler k, and Mathys' measured tunnels.

    \b
    Examples:
      epure strickler --length 14843 --area 31.4 --flow 60 --k 83.9
      epure strickler --length 14843 --area 31.4 --flow 60 --head-loss 2.43
      epure strickler --length 2mi --diameter 14ft --shape D --flow 700cfs --manning 0.02 --units us
      epure strickler --list -o mathys.pdf
    """
    drawing = {name: given.pop(name) for name in _DRAWING}
    has_values = any(value is not None for value in given.values())
    if listing and has_values:
        raise InputError("--list takes no tunnel")
    if listing or (drawing["outputs"] and not has_values):
        if system(units) is not SI:
            raise InputError("--units goes with one tunnel; Mathys' own figures stay in his units")
        _answer(
            "mathys", {"tunnels": epure.measured_tunnels(), "linings": linings()}, answers.tunnels, **drawing
        )
        return
    for name in ("length", "flow"):
        if given[name] is None:
            raise InputError(f"--{name} is missing (or give --list)")
    tunnel = epure.strickler(**given)
    warn(tunnel.warnings)
    bare = [f"--{name.replace('_', '-')}" for name in _WITH_UNITS if is_bare_number(given[name])]
    if system(units) is not SI and bare:
        warn([f"--units changes only the answer: with no unit, SI was taken for {', '.join(bare)}"])
    text = answers.tunnel_loss(tunnel, given["lining"], system(units))
    _answer(tunnel, tunnel, lambda: text, units=units, **drawing)


@click.command()
@click.option("--head", required=True, metavar="M", help="The fall.")
@click.option(
    "--flow", required=True, metavar="M3/S", help="The mean flow; with --hours, that while it runs."
)
@click.option("--length", required=True, metavar="M", help="The penstock's length.")
@click.option("--steel-price", required=True, metavar="PRICE", help="Per tonne, or as 3/kg or '1.5 USD/lb'.")
@click.option("--power-price", required=True, metavar="PRICE", help="Per horsepower-year, or as 0.06/kWh.")
@click.option("--hours", metavar="H", help="A year, for which that flow runs; with a price per kWh or MWh.")
@click.option("--rate", metavar="SHARE", help="Interest and amortisation (0.1).")
@click.option("--max-thickness", metavar="MM", help="Add pipes until none is thicker.")
@click.option("--stress", metavar="KG/MM2", help="The steel's working stress (7), or as 140MPa.")
@click.option("--weight-factor", metavar="K", help="A pipe weighs K·H·D²·L kg (1.3).")
@click.option("--loss-factor", metavar="C", help="It loses C·Q²·L/D⁵ m (0.00243).")
@click.option("--efficiency", metavar="SHARE", help="Of the plant (0.75).")
@click.option("--rounding", metavar="M", help="Diameters are rounded to this (0.01); 0 for none.")
@options.charted
def penstock(**given: Any) -> None:
    """Pierre's economic diameter for a penstock.

    \b
    Examples:
      epure penstock --head 560 --flow 1.4 --length 2000 --steel-price 450 --power-price 200
      epure penstock --head 300 --flow 20 --length 900 --steel-price 3/kg --power-price 60/MWh --hours 4000
    """
    drawing = {name: given.pop(name) for name in _DRAWING}
    design = epure.penstock(**{name: value for name, value in given.items() if value is not None})
    warn(design.warnings)
    _answer(design, design, lambda: answers.penstock(design), **drawing)


def _answer(
    subject: Any,
    data: object,
    text: Callable[[], str],
    as_json: bool,
    outputs: list[Path],
    inputs: Sequence[Path] = (),
    default: Path | None = None,
    **style: Any,
) -> None:
    if paths := outputs or ([default] if default else []):
        options.refuse_tiles(style["tile"], style["paper"], paths)
        check_targets(paths, outputs, inputs)
        plate = epure.draw_chart(subject, **style)
        write_files(plate.files(*paths), outputs, inputs)
        warn(plate.warnings)
    report(text, lambda: msgspec.to_builtins(data), as_json, paths)
