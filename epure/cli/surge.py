"""The commands for surge tanks."""

import json
import os
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

import click

import epure
from epure.case import HISTORICAL, template
from epure.case.other_units import units_for
from epure.case.validation import doubts
from epure.cli import changes, options
from epure.cli.terminal import progress, report, warn
from epure.errors import InputError, suggestion
from epure.method.construction import for_drawing, for_handout
from epure.method.settings import SCALES
from epure.output import is_standard_output, write_files
from epure.summary.surge import summarise
from epure.tabular import as_csv
from epure.wording import LANGUAGES, Wording

_ENDINGS = {"plate": "", "time": "-time", "profile": "-profile"}


@click.command()
@options.constructed
@options.output("A .pdf, .svg, .png or .dxf file; by default the case's name with .pdf.")
@options.lang
@options.units
@click.option(
    "--view",
    type=click.Choice(["plate", "time", "profile"], case_sensitive=False),
    default="plate",
    help="The épure; a plain figure against time; or the pressure lines along the tunnel.",
)
@click.option("--tank", metavar="NAME", help="Of several tanks, draw this one alone.")
@click.option("--blank", is_flag=True, help="The prepared sheet alone, to do by hand.")
@click.option("--lines", metavar="none|all|1,4-6", help="The steps whose construction lines show.")
@click.option("--solver", is_flag=True, help="Overlay the solver's curve.")
@options.grid
@options.colour
@options.tile
def draw(
    output: Path | None,
    lang: str,
    units: str,
    view: str,
    tank: str | None,
    blank: bool,
    lines: str | None,
    solver: bool,
    grid: bool,
    colour: bool,
    tile: str | None,
    **case: Any,
) -> None:
    """Construct an épure and draw its plate.

    \b
    Examples:
      epure draw passy
      epure draw plant.toml -o plant.svg --paper A4 --lang fr
      epure draw plant.toml --paper A1 --tile A4 --level-scale 0.5
      epure draw plant.toml --view time --units us -o levels.png
      epure draw plant.toml --view profile
    """
    from epure.views.plate.assembly import refuse_misfits

    refuse_misfits(view, blank, lines, tile, solver, tank)
    steps = lines if lines is None or lines in ("none", "all") else options.step_numbers(lines)
    make = partial(for_drawing, steps=steps if isinstance(steps, list) else [])
    result = constructed(
        **case, make=make if view == "plate" else epure.construct, with_waves=view == "profile"
    )
    path = output or Path(f"{Path(case['case']).stem}{'-blank' if blank else _ENDINGS[view]}.pdf")
    if view == "profile":
        _draw_profile(result, path, lang, units, colour)
    plate = epure.draw(
        result,
        lang=lang,
        blank=blank,
        lines=steps,
        solver=solver,
        grid=grid,
        colour=colour,
        tile=tile,
        view=view,
        units=units,
        tank=tank,
    )
    files = plate.files(path)
    write_files(files, result.case.files)
    _conclude(result, False, list(files), plate.warnings, units)


@click.command()
@options.constructed
@options.as_json
@click.option(
    "--csv",
    "table",
    type=options.FILE,
    metavar="FILE",
    help="Write the vertices as CSV; - for standard output.",
)
@click.option("--all-columns", is_flag=True, help="Add the head and the turbine flow to the CSV.")
@click.option("--trace", type=options.FILE, metavar="FILE", help="Write the recorded moves as JSON.")
@options.units
def run(
    units: str, as_json: bool, table: Path | None, all_columns: bool, trace: Path | None, **case: Any
) -> None:
    """Construct an épure and print its figures.

    \b
    Examples:
      epure run passy --dt auto
      epure run plant.toml --json --csv levels.csv
    """
    if table and trace and os.path.realpath(table) == os.path.realpath(trace):
        raise InputError(f"--csv and --trace both name {table}")
    if as_json + sum(is_standard_output(path) for path in (table, trace) if path) > 1:
        raise InputError("only one of --json, --csv and --trace can go to standard output")
    if all_columns and not table:
        raise InputError("--all-columns goes with --csv")
    result, files = constructed(**case), {}
    if table:
        extra = [
            key + whose
            for key in ("head", "turbine_flow")
            for whose in ("", *(f" of {tank}" for tank in result.tanks))
        ]
        columns = {name: each for name, each in result.table().items() if all_columns or name not in extra}
        files[table] = as_csv(columns).encode()
    if trace:
        files[trace] = json.dumps(result.trace(), allow_nan=False).encode()
    write_files(files, result.case.files)
    _conclude(result, as_json, list(files), [], units)


@click.command()
@options.constructed
@options.output(
    "An .html page or a .pdf handout; by default the case's name with -lesson.html.",
    (".html", ".htm", ".pdf"),
)
@options.lang
@click.option("--steps", metavar="1,4-6", help="Segments that a handout works through as examples.")
@click.option("--key", type=options.FILE, metavar="FILE", help="Write the handout's answer key to this .pdf.")
@click.option(
    "--variants", type=int, metavar="N", help="So many handouts, each with its own plant, by --seed."
)
def lesson(
    output: Path | None, lang: str, steps: str | None, key: Path | None, variants: int | None, **case: Any
) -> None:
    """Teach the method on a case, by a web page or a handout.

    \b
    Examples:
      epure lesson passy -o lesson.html
      epure lesson passy -o handout.pdf --variants 24 --lang fr
    """
    from epure.views.lesson import is_handout, lesson_files, teachable

    numbers = None if steps is None else options.step_numbers(steps)
    path = output or Path(f"{Path(case['case']).stem}-lesson.html")
    make = for_handout if is_handout(path) else for_drawing
    result = constructed(**case, make=lambda loaded, **more: make(teachable(loaded), numbers or [], **more))
    files, warnings = lesson_files(result, path, Wording(lang), numbers, key, variants)
    write_files(files, result.case.files)
    _conclude(result, False, list(files), warnings)


@click.command()
@click.argument("name", required=False)
def new(name: str | None) -> None:
    """Print a commented case, or the historical case NAME.

    \b
    Examples:
      epure new > plant.toml
      epure new passy-diosaz > y.toml
    """
    if name is not None and name.lower() not in HISTORICAL:
        raise InputError(
            f"'{name}' is not a historical case (NAME is optional); {suggestion(name, HISTORICAL)}"
        )
    click.echo(template(name), nl=False)


@click.command()
@click.option(
    "-o",
    "--output",
    type=options.FILE,
    default="plates",
    show_default=True,
    metavar="DIR",
    help="The folder.",
)
@click.option(
    "--lang", type=click.Choice(LANGUAGES), help="By default, plates in French and figures in English."
)
def plates(output: Path, lang: str | None) -> None:
    """Draw the whole gallery, as SVG and PDF, with one lesson.

    \b
    Example:
      epure plates -o plates
    """
    from epure.views.gallery import gallery

    try:
        output.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {output}: {error.strerror}") from error
    for name, make in gallery(lang).items():
        plate = make()
        warn(plate.warnings)
        for ending in ("svg", "pdf")[plate.page_count > 1 :]:
            click.echo(f"Wrote {plate.save(output / f'{name}.{ending}')}")
    warn(epure.write_lesson("passy", page := output / "passy-lesson.html", lang=lang or "en"))
    click.echo(f"Wrote {page}")


def constructed(
    case: str,
    values: list[str],
    make: Callable[..., epure.Construction] = epure.construct,
    with_waves: bool = False,
    **settings: Any,
) -> epure.Construction:
    """Without a `method`, it is left to whatever is to `make` the line."""
    if settings["method"] is None:
        del settings["method"]
    scales = {name: size for name in SCALES if (size := settings.pop(f"{name}_scale")) is not None}
    loaded = changes.loaded(
        case,
        values,
        partial(changes.unused_by_a_run, dt=settings["dt"], sheet=settings["sheet"], with_waves=with_waves),
    )
    # A slip can make the work very long, so it is told first.
    warn(early := doubts(loaded))
    with progress("Constructing") as advance:
        result = make(loaded, scales=scales, progress=advance, **settings)
    warn(warning for warning in result.warnings if warning not in early)
    return result


def _draw_profile(line: epure.Construction, path: Path, lang: str, units: str, colour: bool) -> NoReturn:
    """Its figures are not the construction's, so it has a summary of its own."""
    from epure.summary.elastic import summarise_pressures
    from epure.views.plate.assembly import profile_of

    found, plate = profile_of(line, None, lang, colour, units)
    write_files(files := plate.files(path), line.case.files)
    warn([*found.elastic.warnings, *plate.warnings])
    report(lambda: summarise_pressures(found), dict, False, list(files))
    sys.exit(0 if found.status == found.elastic.status == "ok" else 1)


def _conclude(
    result: epure.Construction, as_json: bool, written: list[Path], warnings: list[str], units: str = "si"
) -> None:
    warn(warnings)
    report(
        lambda: summarise(result.shown_in(units_for(result.case, units))), result.to_dict, as_json, written
    )
    sys.exit(0 if result.status == "ok" else 1)
