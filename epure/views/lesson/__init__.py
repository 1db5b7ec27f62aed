"""Lessons: the recorded moves replayed on a web page, or set out in a handout."""

from collections.abc import Sequence
from pathlib import Path

from epure.case import CaseLike
from epure.errors import InputError
from epure.method import Construction
from epure.output import PathLike, write_files
from epure.views.lesson.handout import handout
from epure.views.lesson.web_page import web_page
from epure.views.plate.assembly import on_paper
from epure.wording import Wording


def write_lesson(
    source: Construction | CaseLike, path: PathLike, *, lang: str = "en", steps: Sequence[int] | None = None
) -> list[str]:
    """Writes a lesson as one `.html` file, or as a `.pdf` handout that details `steps` (by default 1 and 2).

    Returns warnings about anything left off the drawings.
    """
    target, say = Path(path), Wording(lang)
    if target.suffix.lower() not in (".html", ".htm", ".pdf"):
        raise InputError(f"cannot write a lesson to {target}: the file's name must end in .html or .pdf")
    construction = on_paper(source, None, steps)
    if target.suffix.lower() == ".pdf":
        plate = handout(construction, say, steps)
        content = plate.render("pdf")
    else:
        text, plate = web_page(construction, say)
        content = text.encode()
    write_files({target: content}, construction.case.files)
    return plate.warnings
