"""The note of a study, to hand in: its verdict first, then all that the verdict rests on."""

from epure.case.other_units import units_for
from epure.design.study import Study
from epure.drawing.document import Document, upright
from epure.drawing.plate import Plate
from epure.geometry import Paper
from epure.views.case_words import title_of, wording_for
from epure.views.note import text, verdict
from epure.views.note.annex import annex, boards_of
from epure.views.note.cases import cases
from epure.views.note.crowns import crowns
from epure.views.note.data import data
from epure.views.note.derived import derived
from epure.views.note.envelope import all_lines
from epure.views.note.equations import equations
from epure.views.note.instants import instants
from epure.views.note.sketch import sketch
from epure.wording import plain


def draw_study(study: Study, *, paper: str = "A3", lang: str = "en", units: str = "si") -> Plate:
    """Its text is on A4 or Letter, and the épures of the governing cases on `paper`."""
    study = study.shown_in(units_for(study.case, units))
    say = wording_for(study.case, lang)
    title, boards = title_of(study.case, say), boards_of(study, paper, say)
    first_boards = {name: next(iter(own.values())) for name, own in boards.items()}
    note = Document(upright(Paper.named(paper)), title, 10)
    verdict.title_block(note, say, study, title)
    verdict.verdict(note, say, study)
    verdict.envelope(note, say, study)
    sketch(note, study, first_boards[study.main.tank.name])
    data(note, say, study)
    derived(note, say, study)
    text.assumptions(note, say, study)
    equations(note, say, study)
    for name, tank in study.tanks.items():
        cases(note, say, study, tank)
        all_lines(note, study, first_boards[name])
        instants(note, say, study, tank)
    crowns(note, say, study)
    text.gaps(note, say, study)
    plates = annex(note, say, study, boards)
    for number, page in enumerate(note.pages, 1):
        note.number(page, f"{number} / {len(note.pages) + len(plates)}")
    return Plate([*note.pages, *plates], plain(title), study.case.files, contents=note.contents(lang, plates))
