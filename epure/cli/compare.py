"""The command that sets designs side by side."""

import sys
from pathlib import Path

import click

import epure
from epure.cli import changes, options
from epure.cli.terminal import progress, report, warn
from epure.comparison import compared
from epure.comparison.designs import designs_of
from epure.output import check_targets, write_files
from epure.summary.comparison import summarise_comparison
from epure.tabular import as_csv
from epure.unused_keys import unused_by_a_run, unused_by_a_study


@click.command()
@click.argument("cases", nargs=-1, required=True, metavar="CASE [CASE...]")
@click.option(
    "--vary", multiple=True, metavar="KEY=V1,V2,...", help="A design for each value; may be repeated."
)
@options.values
@click.option("--study", is_flag=True, help="Compare envelopes and margins, and not single runs.")
@options.as_json
@options.output(
    "The lines and the table, as a drawing or a .docx; or the table, as a .csv.",
    (*options.DRAWING_ENDINGS, ".docx", ".csv"),
)
@options.text_files(
    "--csv", "tables", ".csv", "Write the table, with a row for each design; - for standard output."
)
@click.option(
    "--paper",
    type=click.Choice(["A4", "Letter"], case_sensitive=False),
    default="A4",
    show_default=True,
    help="Held upright.",
)
@options.lang
@options.units
@options.colour
def compare(
    cases: list[str],
    vary: list[str],
    values: list[str],
    study: bool,
    as_json: bool,
    outputs: list[Path],
    tables: list[Path],
    paper: str,
    lang: str,
    units: str,
    colour: bool,
) -> None:
    """Set several designs side by side.

    \b
    Examples:
      epure compare plain.toml throttled.toml -o both.pdf
      epure compare plant.toml --vary tank.diameter=8,10,12 --csv sizes.csv
      epure compare plant.toml --vary study.flow=25,30 --study -o uprating.docx
    """
    paths, drawings = options.all_and_drawn(outputs, tables, as_json)
    designs = designs_of(cases, vary, study, changed := changes.typed(values))
    check_targets(paths, paths, inputs := [file for case in designs.values() for file in case.files])
    if drawings:
        from epure.views.comparison import refuse_too_many

        refuse_too_many(len(designs))
    changes.warn_of_unused(changed, designs.values(), unused_by_a_study if study else unused_by_a_run)
    with progress("Comparing") as advance:
        result = compared(designs, study, advance)
    warn(result.warnings)
    files = {path: as_csv(result.table()).encode() for path in paths}
    if drawings:
        sheet = epure.draw_comparison(result, paper=paper, lang=lang, colour=colour, units=units)
        files |= sheet.files(*drawings)
        warn(sheet.warnings)
    write_files(files, paths, inputs)
    report(
        lambda: summarise_comparison(result.shown_in(result.units_for(units))),
        result.to_dict,
        as_json,
        list(files),
    )
    sys.exit(0 if result.passed else 1)
