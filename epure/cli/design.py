"""The commands that design a tank."""

import sys
from pathlib import Path

import click

import epure
from epure.case.other_units import units_for
from epure.cli import options
from epure.cli.changes import loaded
from epure.cli.terminal import progress, report, warn
from epure.output import check_targets, write_files
from epure.tabular import as_csv
from epure.unused_keys import unused_by_a_study


@click.command()
@options.case
@options.as_json
@options.output(
    "The note, as a .pdf or a .docx; or the table of cases, as a .csv.", (".pdf", ".docx", ".csv")
)
@options.text_files("--csv", "tables", ".csv", "Write the table of cases; - for standard output.")
@options.paper
@options.lang
@options.units
def study(
    case: str,
    values: list[str],
    as_json: bool,
    outputs: list[Path],
    tables: list[Path],
    paper: str,
    lang: str,
    units: str,
) -> None:
    """Try a tank in every load case, and judge it.

    \b
    Examples:
      epure study plant.toml
      epure study plant.toml --set tank.diameter=12 -o note.pdf --csv cases.csv
    """
    from epure.summary.design import summarise_study

    paths, notes = options.all_and_drawn(outputs, tables, as_json)
    check_targets(paths, paths, (plant := loaded(case, values, unused_by_a_study)).files)
    with progress("Studying") as advance:
        result = epure.study(plant, progress=advance)
    warn(result.warnings)
    files = {path: as_csv(result.table()).encode() for path in paths}
    if notes:
        note = epure.draw_study(result, paper=paper, lang=lang, units=units)
        files |= note.files(*notes)
        warn(note.warnings)
    write_files(files, paths, plant.files)
    report(
        lambda: summarise_study(result.shown_in(units_for(result.case, units))),
        result.to_dict,
        as_json,
        list(files),
    )
    sys.exit(0 if result.passed else 1)


@click.command()
@options.case
@click.option(
    "--vary",
    required=True,
    multiple=True,
    metavar="KEY[=LOW..HIGH]",
    help="Any key that holds a number. Give two for the least volume, such as a tank's and its throttle's.",
)
@options.as_json
@options.output("Plot the extremes against the value; or, for two keys, the region that passes.")
@options.lang
@options.units
def size(
    case: str, values: list[str], vary: list[str], as_json: bool, outputs: list[Path], lang: str, units: str
) -> None:
    """Find the values of a key that pass, and their limit.

    \b
    Examples:
      epure size plant.toml --vary tank.diameter
      epure size plant.toml --vary "tank.sections[3].area=200..900"
      epure size plant.toml --vary tank.diameter --vary throttle.diameter -o region.pdf
    """
    from epure.summary.sizing import summarise_sizing

    check_targets(outputs, outputs, (plant := loaded(case, values, unused_by_a_study)).files)
    with progress("Sizing") as advance:
        result = epure.size(plant, vary, progress=advance)
    warn(result.study.warnings)
    if outputs:
        plot = epure.draw_sizing(result, lang=lang, units=units)
        write_files(plot.files(*outputs), outputs, plant.files)
        warn(plot.warnings)
    report(
        lambda: summarise_sizing(result, units_for(result.study.case, units)),
        result.to_dict,
        as_json,
        outputs,
    )
    sys.exit(0 if result.passed else 1)
