"""The commands for surge tanks."""

import json
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

import click

import epure
from epure.case import HISTORICAL, Case, template
from epure.case.other_units import units_for
from epure.case.validation import doubts
from epure.cli import changes, options
from epure.cli.terminal import progress, report, warn
from epure.errors import InputError, suggestion
from epure.method.construction import for_drawing, for_handout, sheet_for_a_pencil
from epure.method.settings import SCALES
from epure.output import check_targets, is_standard_output, sheet_paths, write_files
from epure.summary.surge import summarise
from epure.tabular import as_csv
from epure.unused_keys import unused_by_a_run
from epure.wording import Wording

_ENDINGS = {"plate": "", "time": "-time", "profile": "-profile"}
_SETTINGS = ("method", "dt", "eye_error", "pencil", "seed", "paper", "sheet")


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
    outputs: list[Path],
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
    from epure.views.plate.assembly import chosen_tanks, refuse_misfits

    refuse_misfits(view, blank, lines, tile, solver, tank)
    steps = lines if lines is None or lines in ("none", "all") else options.step_numbers(lines)
    paths = outputs or [Path(f"{Path(case['case']).stem}{'-blank' if blank else _ENDINGS[view]}.pdf")]
    options.refuse_tiles(tile, case["paper"], paths)
    loaded = loaded_for_a_run(case, with_waves=view == "profile")
    sheets = {
        "plate": len(chosen_tanks(loaded, tank)),
        "time": 1,
        "profile": sum(bool(each.profile) for each in loaded.plant.conduits),
    }
    check_targets([each for path in paths for each in sheet_paths(path, sheets[view])], outputs, loaded.files)
    make = partial(for_drawing, steps=steps if isinstance(steps, list) else [])
    case["sheet"] = sheet_for_a_pencil(loaded, case["sheet"]) if blank else case["sheet"]
    result = constructed(loaded, case, make if view == "plate" else epure.construct, view == "profile")
    if view == "profile":
        _draw_profile(result, paths, outputs, lang, units, colour)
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
    write_files(files := plate.files(*paths), outputs, loaded.files)
    _conclude(result, False, list(files), plate.warnings, units)


@click.command()
@options.constructed
@options.as_json
@options.text_files("--csv", "tables", ".csv", "Write the vertices as CSV; - for standard output.")
@options.text_files("--trace", "traces", ".json", "Write the recorded moves as JSON.")
@options.units
def run(units: str, as_json: bool, tables: list[Path], traces: list[Path], **case: Any) -> None:
    """Construct an épure and print its figures.

    \b
    Examples:
      epure run passy --dt auto
      epure run plant.toml --json --csv levels.csv
    """
    paths = [*tables, *traces]
    if as_json + sum(map(is_standard_output, paths)) > 1:
        raise InputError("only one of --json, --csv and --trace can go to standard output")
    check_targets(paths, paths, (loaded := loaded_for_a_run(case)).files)
    result = constructed(loaded, case)
    files = {path: as_csv(result.table()).encode() for path in tables}
    files |= {path: json.dumps(result.trace(), allow_nan=False).encode() for path in traces}
    write_files(files, paths, loaded.files)
    _conclude(result, as_json, list(files), [], units)


@click.command()
@options.constructed
@options.output(
    "An .html page or a .pdf handout; by default the case's name with -lesson.html.",
    (".html", ".htm", ".pdf"),
)
@options.lang
@click.option("--steps", metavar="1,4-6", help="Segments that a handout works through as examples.")
@click.option(
    "--key",
    "keys",
    type=options.FILE,
    multiple=True,
    metavar="FILE",
    help="A .pdf for the handout's answer key.",
)
@click.option(
    "--variants", type=int, metavar="N", help="So many handouts, each with its own plant, by --seed."
)
def lesson(
    outputs: list[Path], lang: str, steps: str | None, keys: list[Path], variants: int | None, **case: Any
) -> None:
    """Teach the method on a case, by a web page or a handout.

    \b
    Examples:
      epure lesson passy -o lesson.html
      epure lesson passy -o handout.pdf --variants 24 --lang fr
    """
    from epure.views.lesson import is_handout, lesson_files, lesson_paths, teachable

    numbers = None if steps is None else options.step_numbers(steps)
    paths = outputs or [Path(f"{Path(case['case']).stem}-lesson.html")]
    handouts = [path for path in paths if is_handout(path)]
    if keys[1:] or (keys and handouts[1:]):
        raise InputError("--key is for one handout, and names one file")
    extras = {
        path: (next(iter(keys), None), variants) if is_handout(path) or not handouts else (None, None)
        for path in paths
    }
    targets = [each for path in paths for each in lesson_paths(path, numbers, *extras[path])]
    check_targets(targets, [*outputs, *keys], (loaded := teachable(loaded_for_a_run(case))).files)
    files, warnings = dict[Path, bytes](), list[str]()
    for path in paths:
        make = partial(for_handout if is_handout(path) else for_drawing, steps=numbers or [])
        result = constructed(loaded, case, make)
        written, more = lesson_files(result, path, Wording(lang), numbers, *extras[path])
        files |= written
        warnings += more
    write_files(files, [*outputs, *keys], loaded.files)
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


def loaded_for_a_run(given: dict[str, Any], with_waves: bool = False) -> Case:
    """`given` has the values of `options.constructed`."""
    unused = partial(unused_by_a_run, dt=given["dt"], sheet=given["sheet"], with_waves=with_waves)
    loaded = changes.loaded(given["case"], given["values"], unused)
    # A slip can make the work very long, so it is told first.
    warn(doubts(loaded))
    return loaded


def constructed(
    loaded: Case,
    given: dict[str, Any],
    make: Callable[..., epure.Construction] = epure.construct,
    with_waves: bool = False,
) -> epure.Construction:
    """Without a `method`, it is left to whatever is to `make` the line."""
    settings = {key: given[key] for key in _SETTINGS if given[key] is not None}
    scales = {name: size for name in SCALES if (size := given[f"{name}_scale"]) is not None}
    with progress("Constructing") as advance:
        result = make(loaded, scales=scales, progress=advance, elastic=with_waves, **settings)
    told = doubts(loaded)
    warn(warning for warning in result.warnings if warning not in told)
    return result


def _draw_profile(
    line: epure.Construction, paths: list[Path], named: list[Path], lang: str, units: str, colour: bool
) -> NoReturn:
    """Its figures are not the construction's, so it has a summary of its own."""
    from epure.summary.elastic import summarise_pressures
    from epure.views.plate.assembly import profile_of

    found, plate = profile_of(line, None, lang, colour, units)
    write_files(files := plate.files(*paths), named, line.case.files)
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
