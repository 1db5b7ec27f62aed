"""The command that checks a construction."""

import sys
from pathlib import Path
from typing import Any

import click

import epure
from epure.case.other_units import units_for
from epure.cli import options
from epure.cli.surge import constructed, loaded_for_a_run
from epure.cli.terminal import progress, report, warn
from epure.errors import InputError
from epure.output import check_targets, sheet_paths, write_files
from epure.summary.elastic import summarise_elastic
from epure.summary.record import summarise_record
from epure.summary.surge import summarise_check


@click.command()
@options.constructed
@options.as_json
@options.output("Draw the overlay and the error curve; or the line over the record, or over elastic water.")
@click.option(
    "--elastic", is_flag=True, help="Also check the rigid column, by the method of characteristics."
)
@click.option(
    "--tolerance", default="1", show_default=True, metavar="PERCENT", help="On the extremes, of the swing."
)
@click.option(
    "--line-tolerance", metavar="PERCENT", help="Along the line; by default five times --tolerance."
)
@click.option(
    "--record",
    type=options.FILE,
    metavar="FILE",
    help="A measured level or head against time, or readings of Q and Z off an old épure.",
)
@click.option(
    "--record-columns",
    metavar="TIME,VALUE",
    help="Their headings or numbers, where that is in doubt; or FLOW,VALUE.",
)
@click.option("--record-unit", metavar="UNIT", help="Of its values, if it does not say: mm, ft, bar…")
@click.option(
    "--measured", type=click.Choice(["level", "head"]), help="By default, as the record's heading tells."
)
@click.option(
    "--time-shift",
    metavar="SECONDS|fit",
    help="Added to the record's times. Fitted if its clock is plainly another.",
)
@click.option(
    "--datum-shift",
    metavar="M|fit",
    help="Added to the record's values. Fitted if its datum is plainly another.",
)
@options.units
@options.lang
@options.grid
@options.colour
def check(
    as_json: bool,
    outputs: list[Path],
    elastic: bool,
    tolerance: str,
    line_tolerance: str | None,
    record: Path | None,
    record_columns: str | None,
    units: str,
    lang: str,
    grid: bool,
    colour: bool,
    **case: Any,
) -> None:
    """Check the construction against a solver, elastic water or a record.

    \b
    Examples:
      epure check passy -o overlay.pdf
      epure check plant.toml --dt 20 --tolerance 0.5
      epure check plant.toml --elastic -o elastic.pdf
      epure check rig.toml --record gauge.csv -o rig.pdf
      epure check old.toml --record points.csv --paper 650x500 --level-scale 1 -o old.pdf
    """
    # numba is slow to load, and the command's help can do without it.
    from epure.checking.against_solver import tolerances
    from epure.solver.solution import refuse_too_long

    reading = {name: case.pop(name) for name in ("measured", "time_shift", "datum_shift")} | {
        "unit": case.pop("record_unit")
    }
    if not record and (record_columns or any(value is not None for value in reading.values())):
        raise InputError("the record's columns, unit, quantity and shifts go with --record")
    if outputs and record and elastic:
        raise InputError("-o draws either the record or the elastic water; run the check once for each")
    columns = record_columns and [
        int(each) if each.strip().isdecimal() else each for each in record_columns.split(",")
    ]
    table, loaded = {"file": record, "columns": columns}, loaded_for_a_run(case, with_waves=elastic)
    inputs, sheets = (
        (*loaded.files, *([record] if record else [])),
        1 if record or elastic else len(loaded.sites),
    )
    check_targets([each for path in outputs for each in sheet_paths(path, sheets)], outputs, inputs)
    refuse_too_long(loaded)
    tolerances(tolerance, line_tolerance)
    if record:
        from epure.measurement import read_record

        read_record(table, reading["measured"], reading["unit"], loaded.plant.gravity)
    result = constructed(loaded, case, with_waves=elastic)
    found = epure.check_record(result, table, **reading) if record else None
    warn(found.warnings if found else [])
    with progress("Trying shorter steps") as advance:
        verdict = epure.check(
            result, tolerance=tolerance, line_tolerance=line_tolerance, elastic=elastic, progress=advance
        )
    warn(verdict.elastic.warnings if verdict.elastic else [])
    files = {}
    if outputs:
        if found:
            plate = epure.draw_record(found, lang=lang, grid=grid, colour=colour, units=units)
        else:
            plate = epure.draw_check(verdict, lang=lang, grid=grid, colour=colour, units=units)
        write_files(files := plate.files(*outputs), outputs, inputs)
        warn(plate.warnings)

    def summary() -> str:
        shown = verdict.shown_in(units_for(result.case, units))
        parts = [summarise_check(shown)]
        parts += [summarise_record(found, shown.construction.case.units)] if found else []
        parts += [summarise_elastic(shown.elastic, shown.agrees_with_solver)] if shown.elastic else []
        return "\n".join(parts)

    report(
        summary,
        lambda: verdict.to_dict() | ({"record": found.to_dict()} if found else {}),
        as_json,
        list(files),
    )
    sys.exit(0 if verdict.passed and result.status == "ok" else 1)
