"""The note of a study, to hand in: its verdict first, then all that the verdict rests on."""

from msgspec.structs import replace

from epure.case.other_units import units_for
from epure.design.load_cases import LoadCase
from epure.design.study import Study
from epure.drawing.document import Document, upright
from epure.drawing.page import Page
from epure.drawing.plate import Plate
from epure.geometry import Paper
from epure.method.construction import for_drawing
from epure.views.case_words import title_of, wording_for
from epure.views.note import figures, text
from epure.views.plate.assembly import fill_plate
from epure.views.plate.drawing_board import DrawingBoard
from epure.wording import Wording, plain


def draw_study(study: Study, *, paper: str = "A3", lang: str = "en", units: str = "si") -> Plate:
    """Its text is on A4 or Letter, and the épures of the governing cases on `paper`."""
    study = study.shown_in(units_for(study.case, units))
    say = wording_for(study.case, lang)
    title = title_of(study.case, say)
    drawn = [study.governing[aim] for aim in study.listed_aims]
    governing = list({id(case): case for case in drawn}.values())
    boards = [_board(study, case, paper, say) for case in governing]
    note = Document(upright(Paper.named(paper)), title, 10)
    text.verdict(note, say, study)
    text.data(note, say, study)
    text.cases(note, say, study)
    figures.envelope(note, say, study, boards[0])
    figures.instants(note, say, study)
    text.gaps(note, say, study)
    plates = [_plate(study, case, board) for case, board in zip(governing, boards, strict=True)]
    for number, page in enumerate(note.pages, 1):
        note.number(page, f"{number} / {len(note.pages) + len(plates)}")
    return Plate([*note.pages, *plates], plain(title), study.case.files)


def _board(study: Study, case: LoadCase, paper: str, say: Wording) -> DrawingBoard:
    """In hand steps, and between the tank's real floor and top if it stays there."""
    line, built = case.construction, case.built
    wells = zip(built.plant.wells, line.well_extremes, strict=True)
    margin = 0.01 * line.swing
    fits = all(
        well.water.bottom + margin < found.min and found.max + margin < well.water.top
        for well, found in wells
    )
    return DrawingBoard(
        for_drawing(replace(built, event=line.case.event) if fits else line.case, paper=paper), say
    )


def _plate(study: Study, case: LoadCase, board: DrawingBoard) -> Page:
    aims = [board.say(f"note.{aim}") for aim in study.listed_aims if study.governing[aim] is case]
    fill_plate(
        board,
        subtitle=board.say(
            "note.plate", aims=board.say.listed(aims), case=text.named(board.say, study, case)
        ),
    )
    return board.page
