"""Lessons: the recorded moves replayed on a web page, or set out in a handout."""

import os
from collections.abc import Sequence
from pathlib import Path

from epure.case import Case, CaseLike, as_case
from epure.drawing.plate import Plate
from epure.errors import InputError
from epure.method import Construction
from epure.method.construction import for_handout, handout_sheet
from epure.output import PathLike, write_files
from epure.views.lesson.handout import key_pages, student_pages
from epure.views.lesson.page import web_page
from epure.views.lesson.variants import variants_of
from epure.views.plate.assembly import on_paper
from epure.wording import Wording

_LARGE_PAGE = 2_000_000
_TOO_LARGE = "this page takes {:.1f} MB, and may be slow to open; take a longer Δt or a shorter run.duration"


def write_lesson(
    source: Construction | CaseLike,
    path: PathLike,
    *,
    lang: str = "en",
    steps: Sequence[int] | None = None,
    key: PathLike | None = None,
    variants: int | None = None,
) -> list[str]:
    """Writes a lesson as one `.html` file, or as a `.pdf` handout with its answer key last.

    A handout of a case estimates M by the angle rule; that of a construction keeps its method. It
    also works through the `steps` that are listed. `key` is a file for the answer key alone.
    With `variants`, so many handouts are written, numbered from 1, each with a plant of its own, and one
    key for all. Returns warnings about anything left off the drawings, or about a page over 2 MB.
    """
    teachable(source.case if isinstance(source, Construction) else (source := as_case(source)))
    if not is_handout(Path(path)):
        construction = on_paper(source, None, None, steps)
    elif isinstance(source, Construction):
        construction = on_paper(source, None, handout_sheet(source.case, source.settings.sheet))
    else:
        construction = for_handout(source, steps if isinstance(steps, list | tuple | range) else ())
    files, warnings = lesson_files(
        construction, Path(path), Wording(lang), steps, Path(key) if key else None, variants
    )
    write_files(files, construction.case.files)
    return warnings


def teachable(case: Case) -> Case:
    if not case.site.as_in_the_article:
        raise InputError(
            "a lesson teaches one tank with one lot of turbines and no brook, on a single tunnel, a V or a Y;"
            f" this plant is a network ({', '.join(case.plant.tank_named)[:200]}), which epure draw can show"
        )
    return case


def is_handout(path: Path) -> bool:
    return path.suffix.lower() == ".pdf"


def lesson_files(
    construction: Construction,
    path: Path,
    say: Wording,
    steps: Sequence[int] | None,
    key: Path | None,
    variants: int | None,
) -> tuple[dict[Path, bytes], list[str]]:
    if path.suffix.lower() not in (".html", ".htm", ".pdf"):
        raise InputError(f"cannot write a lesson to {path}: the file's name must end in .html or .pdf")
    if not is_handout(path):
        if key or variants is not None:
            raise InputError("a key and variants go with a .pdf handout, not with a web page")
        page = web_page(construction, say).encode()
        return {path: page}, [_TOO_LARGE.format(len(page) / 1e6)] if len(page) > _LARGE_PAGE else []
    lines = {path: construction}
    if variants is not None:
        numbered = enumerate(variants_of(construction, variants, say), 1)
        lines = {path.with_stem(f"{path.stem}-{number}"): variant for number, variant in numbered}
        key = key or path.with_stem(f"{path.stem}-key")
    if key and (key.suffix.lower() != ".pdf" or os.path.realpath(key) in map(os.path.realpath, lines)):
        raise InputError(f"cannot write the key to {key}: it needs a .pdf file of its own")
    pages = {target: student_pages(line, say, steps) for target, line in lines.items()}
    pages.setdefault(key or path, []).extend(key_pages(list(lines.values()), say))
    plates = {target: Plate(each, construction.case.title) for target, each in pages.items()}
    warnings = dict.fromkeys(warning for plate in plates.values() for warning in plate.warnings)
    return {target: plate.render("pdf") for target, plate in plates.items()}, list(warnings)
