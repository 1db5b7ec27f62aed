"""The note of a study, to hand in: its verdict first, then all that the verdict rests on."""

from msgspec.structs import replace

from epure.case.other_units import units_for
from epure.design.load_cases import LoadCase
from epure.design.study import Study
from epure.drawing.document import Document, upright
from epure.drawing.page import Page
from epure.drawing.plate import Plate
from epure.geometry import Paper
from epure.method import Construction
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
    governed = _boards(study, paper, say)
    note = Document(upright(Paper.named(paper)), title, 10)
    text.verdict(note, say, study)
    text.data(note, say, study)
    for name, tank in study.tanks.items():
        text.cases(note, say, study, tank)
        figures.envelope(note, study, next(iter(governed[name].values())))
        figures.instants(note, say, study, tank)
    text.gaps(note, say, study)
    plates = [_plate(study, case, board) for boards in governed.values() for case, board in boards.items()]
    for number, page in enumerate(note.pages, 1):
        note.number(page, f"{number} / {len(note.pages) + len(plates)}")
    return Plate([*note.pages, *plates], plain(title), study.case.files)


def _boards(study: Study, paper: str, say: Wording) -> dict[str, dict[LoadCase, DrawingBoard]]:
    """By tank, its sheet in each case that governs it. One case may govern several."""
    lines: dict[LoadCase, Construction] = {}
    boards: dict[str, dict[LoadCase, DrawingBoard]] = {}
    for name, tank in study.tanks.items():
        cases = dict.fromkeys(tank.governing[aim] for aim in tank.listed_aims)
        lines |= {case: _by_hand(case, paper) for case in cases if case not in lines}
        boards[name] = {case: DrawingBoard(lines[case], say, tank=name) for case in cases}
    return boards


def _by_hand(case: LoadCase, paper: str) -> Construction:
    """Between the real floors and tops, if the water stays there."""
    line, built = case.construction, case.built
    fits = all(
        well.water.bottom + 0.01 * own.swing < found.min and found.max + 0.01 * own.swing < well.water.top
        for tank, own in zip(built.plant.tanks, line.tanks.values(), strict=True)
        for well, found in zip(tank.wells, own.well_extremes, strict=True)
    )
    return for_drawing(replace(built, event=line.case.event) if fits else line.case, paper=paper)


def _plate(study: Study, case: LoadCase, board: DrawingBoard) -> Page:
    tank = study.tanks[board.tank.name]
    aims = [board.say(f"note.{aim}") for aim in tank.listed_aims if tank.governing[aim] is case]
    fill_plate(
        board,
        subtitle=board.say(
            "note.plate", aims=board.say.listed(aims), case=text.named(board.say, study, case)
        ),
    )
    return board.page
