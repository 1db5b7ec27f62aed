"""Lessons: the recorded moves replayed on a web page, or set out in a handout."""

import os
from collections.abc import Sequence
from pathlib import Path

from epure.case import Case, CaseLike, as_case
from epure.drawing.plate import Plate
from epure.errors import InputError
from epure.method import Construction
from epure.method.construction import for_handout
from epure.output import PathLike, check_targets, format_of, write_files
from epure.seal import sealed
from epure.views.lesson.handout import MAX_STEPS, key_pages, student_pages
from epure.views.lesson.page import web_page
from epure.views.lesson.variants import MAX_VARIANTS, variants_of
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
    case = teachable(source.case if isinstance(source, Construction) else (source := as_case(source)))
    named = [Path(path), *([Path(key)] if key else [])]
    targets = lesson_paths(named[0], steps, Path(key) if key else None, variants)
    check_targets(targets, named, case.files)
    if not is_handout(Path(path)):
        construction = on_paper(source, None, None, steps)
    elif isinstance(source, Construction):
        construction = on_paper(source, None, None, for_a_pencil=True)
    else:
        construction = for_handout(source, steps if isinstance(steps, list | tuple | range) else ())
    files, warnings = lesson_files(
        construction, Path(path), Wording(lang), steps, Path(key) if key else None, variants
    )
    write_files(files, named, case.files)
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


def lesson_paths(path: Path, steps: object, key: Path | None, variants: int | None) -> list[Path]:
    """The files of a lesson, with any key last. What is asked for is checked here, before any work."""
    if format_of(path) not in ("html", "htm", "pdf"):
        raise InputError(f"cannot write a lesson to {path}: the file's name must end in .html or .pdf")
    if not is_handout(path):
        if key or variants is not None:
            raise InputError("a key and variants go with a .pdf handout, not with a web page")
        return [path]
    if isinstance(steps, list | tuple | range) and (count := len({*map(str, steps)})) > MAX_STEPS:
        raise InputError(f"a handout details at most {MAX_STEPS} steps, not {count}")
    paths = [path]
    if variants is not None:
        if not 1 <= variants <= MAX_VARIANTS:
            raise InputError(f"variants must be from 1 to {MAX_VARIANTS}, not {variants}")
        paths = [path.with_stem(f"{path.stem}-{number}") for number in range(1, variants + 1)]
        key = key or path.with_stem(f"{path.stem}-key")
    if key and (not is_handout(key) or os.path.realpath(key) in map(os.path.realpath, paths)):
        raise InputError(f"cannot write the key to {key}: it needs a .pdf file of its own")
    return [*paths, key] if key else paths


def lesson_files(
    construction: Construction,
    path: Path,
    say: Wording,
    steps: Sequence[int] | None,
    key: Path | None,
    variants: int | None,
) -> tuple[dict[Path, bytes], list[str]]:
    paths = lesson_paths(path, steps, key, variants)
    if not is_handout(path):
        page = sealed(web_page(construction, say).encode(), "html")
        return {path: page}, [_TOO_LARGE.format(len(page) / 1e6)] if len(page) > _LARGE_PAGE else []
    lines = [construction] if variants is None else list(variants_of(construction, variants, say))
    pages = {target: student_pages(line, say, steps) for target, line in zip(paths, lines, strict=False)}
    pages.setdefault(paths[-1], []).extend(key_pages(lines, say))
    plates = {target: Plate(each, construction.case.title) for target, each in pages.items()}
    warnings = dict.fromkeys(warning for plate in plates.values() for warning in plate.warnings)
    return {target: plate.render("pdf") for target, plate in plates.items()}, list(warnings)
