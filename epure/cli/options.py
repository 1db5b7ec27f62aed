"""Options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from epure.case.model import SHEETS
from epure.errors import InputError
from epure.geometry import Paper
from epure.method import METHODS
from epure.output import format_of, is_standard_output
from epure.wording import LANGUAGES
from epure.wording.units import SYSTEMS

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

FILE = click.Path(path_type=Path)
DRAWING_ENDINGS = (".pdf", ".svg", ".png", ".dxf")

_NO_TEXT = (*DRAWING_ENDINGS, ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".docx", ".html", ".zip", ".gz")
_MOST_STEP_NUMBERS = 100_000


def _paper(name: str) -> str:
    return Paper.named(name).name


def _together(*decorators: Decorator) -> Decorator:
    def apply(command: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def output(purpose: str, endings: tuple[str, ...] = DRAWING_ENDINGS) -> Decorator:
    """Checks each file's ending at once, not after the work is done."""

    def check(_context: click.Context, _option: click.Parameter, paths: tuple[Path, ...]) -> list[Path]:
        for path in (path for path in paths if path.suffix.lower() not in endings):
            raise InputError(f"cannot write {path}: its name must end in {' or '.join(endings)}")
        return list(dict.fromkeys(paths))

    return _files("-o", "--output", "outputs", check=check, purpose=f"{purpose} May be repeated.")


def text_files(option: str, name: str, ending: str, purpose: str) -> Decorator:
    """A text may go under any name, but for one that promises another format."""

    def check(_context: click.Context, _option: click.Parameter, paths: tuple[Path, ...]) -> list[Path]:
        for path in (path for path in paths if path.suffix.lower() in _NO_TEXT):
            raise InputError(
                f"cannot write {path}: {option} writes plain text, so name it {path.with_suffix(ending)}"
            )
        return list(dict.fromkeys(paths))

    return _files(option, name, check=check, purpose=purpose)


def _files(*names: str, check: Callable[..., list[Path]], purpose: str) -> Decorator:
    return click.option(*names, type=FILE, multiple=True, metavar="FILE", callback=check, help=purpose)


def all_and_drawn(outputs: list[Path], tables: list[Path], as_json: bool) -> tuple[list[Path], list[Path]]:
    """The files of a command whose -o may name a table too; and those of them that are no table."""
    if as_json and any(map(is_standard_output, tables)):
        raise InputError("only one of --json and --csv can go to standard output")
    return [*outputs, *tables], [path for path in outputs if format_of(path) != "csv"]


def refuse_tiles(tile: str | None, paper: str, paths: list[Path]) -> None:
    if tile and not Paper.named(tile).holds(Paper.named(paper)):
        for path in (path for path in paths if path.suffix.lower() != ".pdf"):
            raise InputError(
                f"cannot write {path}: tiles make several pages, which only a .pdf file can hold"
            )


def step_numbers(text: str) -> list[int]:
    """
    >>> step_numbers("3,5-7")
    [3, 5, 6, 7]
    """
    numbers: list[int] = []
    for part in text.split(","):
        first, dash, last = (piece.strip() for piece in part.partition("-"))
        ends = [int(end) for end in (first, last if dash else first) if end.isdecimal() and len(end) < 10]
        if len(ends) < 2 or not ends[0] <= ends[1] <= _MOST_STEP_NUMBERS:
            raise InputError(f"'{text}' is not a list of step numbers, such as 3 or 1,4-6")
        numbers += range(ends[0], ends[1] + 1)
    return list(dict.fromkeys(numbers))


as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of text.")
paper = click.option(
    "--paper",
    type=_paper,
    default="A3",
    show_default=True,
    metavar="SIZE",
    help="A4 to A0, Letter, Tabloid; or a width and a height in mm, as 650x500.",
)
lang = click.option(
    "--lang",
    type=click.Choice(LANGUAGES, case_sensitive=False),
    default="en",
    show_default=True,
    help="The drawing's language.",
)
units = click.option(
    "--units",
    type=click.Choice(list(SYSTEMS), case_sensitive=False),
    default="si",
    show_default=True,
    help="For text and drawings; JSON and CSV stay in SI.",
)
colour = click.option("--colour", "--color", "colour", is_flag=True, help="Coloured inks instead of black.")
grid = click.option("--grid/--no-grid", default=True, help="The millimetre grid (on by default).")
tile = click.option(
    "--tile", type=_paper, metavar="SIZE", help="Spread the plate over pages of this size (PDF only)."
)

charted = _together(as_json, output("Draw to a .pdf, .svg, .png or .dxf file."), paper, lang, colour, tile)

values = click.option(
    "--set",
    "values",
    multiple=True,
    metavar="KEY=VALUE",
    help="Change one value of the case; may be repeated.",
)
case = _together(click.argument("case"), values)

constructed = _together(
    case,
    click.option(
        "--method",
        type=click.Choice(METHODS, case_sensitive=False),
        help="Where the readings are made; by default second, or angle for a handout. first has the error of"
        " Schiffmann, Del Felice and Escande: its spiral swells.",
    ),
    click.option(
        "--dt",
        metavar="SECONDS|auto|hand",
        help="The step; by default the case's, or else hand for drawings and auto for figures.",
    ),
    click.option(
        "--eye-error", default="0.5", show_default=True, metavar="MM", help="How far --method eye misses M."
    ),
    click.option(
        "--pencil", default="0", metavar="MM", help="Each line and point is off by about this much."
    ),
    click.option(
        "--seed", default=0, show_default=True, help="Which draughtsman the eye and the pencil play."
    ),
    paper,
    click.option(
        "--sheet",
        type=click.Choice(SHEETS, case_sensitive=False),
        help="The authors' layout, which a finished plate has by default; or one that suits a pencil.",
    ),
    click.option("--level-scale", metavar="M", help="Metres to the centimetre."),
    click.option("--flow-scale", metavar="M3/S", help="m³/s to the centimetre."),
    click.option("--volume-scale", metavar="M3", help="m³ to the centimetre."),
    click.option("--time-scale", metavar="S", help="Seconds to the centimetre."),
)
