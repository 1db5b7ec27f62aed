"""The command that draws the atlas, or the whole gallery."""

from pathlib import Path

import click

from epure.cli import options
from epure.cli.terminal import warn
from epure.errors import InputError
from epure.method.construction import for_drawing
from epure.output import check_targets, format_of, write_files
from epure.wording import LANGUAGES, Wording

_LESSON = Path("passy-lesson.html")
# Nobody who types one of these means a folder.
_OTHER_FORMATS = ("svg", "png", "dxf", "docx", "html")


@click.command()
@click.option(
    "-o",
    "--output",
    "outputs",
    type=options.FILE,
    multiple=True,
    default=["plates"],
    show_default=True,
    metavar="FILE.pdf|DIR",
    help="A PDF for the atlas; or a folder for the atlas, each drawing apart, and one lesson.",
)
@click.option(
    "--lang",
    type=click.Choice(LANGUAGES),
    help="By default, the atlas and the figures are in English, and the loose plates in French.",
)
def plates(outputs: tuple[Path, ...], lang: str | None) -> None:
    """Draw the atlas of all the sources, or the whole gallery.

    The atlas is one book on A3: the article's figures and its six épures, the rival methods, Pellis, Mathys
    and Pierre, each with a commentary.

    \b
    Examples:
      epure plates -o atlas.pdf
      epure plates -o atlas-fr.pdf --lang fr
      epure plates -o gallery
    """
    from epure.views.gallery import gallery
    from epure.views.lesson import lesson_files

    atlases = [path for path in outputs if format_of(path) == "pdf" and not path.is_dir()]
    folders = [path for path in outputs if path not in atlases]
    check_targets(atlases, named=atlases)
    _make(folders)
    drawings = gallery(lang)
    names = [_LESSON, *(Path(f"{name}.{ending}") for name in drawings for ending in ("svg", "pdf"))]
    check_targets([*atlases, *(folder / name for folder in folders for name in names)], named=atlases)

    def write(files: dict[Path, bytes], warnings: list[str]) -> None:
        placed = {folder / name: content for folder in folders for name, content in files.items()}
        if atlas := files.get(Path("atlas.pdf")):
            placed |= dict.fromkeys(atlases, atlas)
        write_files(placed, named=atlases)
        warn(warnings)
        click.echo("\n".join(f"Wrote {path}" for path in placed))

    for name in drawings if folders else ["atlas"]:
        plate = drawings[name]()
        endings = ("svg", "pdf")[plate.page_count > 1 :]
        write(plate.files(*(Path(f"{name}.{ending}") for ending in endings)), plate.warnings)
    if folders:
        write(*lesson_files(for_drawing("passy"), _LESSON, Wording(lang or "en"), None, None, None))


def _make(folders: list[Path]) -> None:
    for folder in folders:
        if format_of(folder) in _OTHER_FORMATS and not folder.is_dir():
            raise InputError(
                f"cannot write {folder}: the atlas is a PDF, as in -o atlas.pdf; for each drawing as an SVG,"
                " name a folder"
            )
    for folder in folders:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"cannot make the folder {folder}: {error.strerror}; for the atlas, end the name in .pdf"
            ) from error
