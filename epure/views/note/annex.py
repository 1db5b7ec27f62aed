"""The annex of a note: the épures of the governing cases."""

from msgspec.structs import replace

from epure.case import estimates
from epure.design.envelope import TankStudy
from epure.design.extremes import Aim
from epure.design.load_cases import LoadCase
from epure.design.study import Study
from epure.drawing.document import Document
from epure.drawing.page import Page
from epure.geometry import Paper
from epure.method import Construction
from epure.method.construction import construct_with
from epure.method.settings import Settings
from epure.views.note.words import named, number_of, of_tank
from epure.views.plate.assembly import fill_plate
from epure.views.plate.drawing_board import DrawingBoard
from epure.wording import Wording, Words, verbatim

Boards = dict[str, dict[LoadCase, DrawingBoard]]

# As a share of the period, and of the flow: two épures that differ by less look alike, if their
# extremes are within a share of the swing.
_ALIKE, _AS_FAR = 0.05, 0.01


def boards_of(study: Study, paper: str, say: Wording) -> Boards:
    """By tank, its sheet in each case that is drawn. One case may govern several."""
    lines: dict[LoadCase, Construction] = {}
    boards: Boards = {}
    for name, tank in study.tanks.items():
        wanted = [*dict.fromkeys(_drawn_for(tank).values())]
        # The note's own figures need one sheet at least.
        cases = [case for case in wanted if case.construction_if_any] or wanted
        lines |= {case: _by_hand(case, paper) for case in cases if case not in lines}
        boards[name] = {case: DrawingBoard(lines[case], say, tank=name) for case in cases}
    return boards


def annex(note: Document, say: Wording, study: Study, boards: Boards) -> list[Page]:
    """Lists the sheets, and gives them."""
    note.make_room(22 + 9 * min(4, sum(map(len, boards.values()))))
    note.heading(say("note.annex"))
    note.paragraph(say("note.plates"))
    pages: list[Page] = []
    for name, tank in study.tanks.items():
        for case, board in boards[name].items():
            aims = [say(f"note.{aim}") for aim in tank.distinct_aims if tank.governing[aim] is case]
            aims[1:] = map(_in_lower_case, aims[1:])
            words = say(
                "note.plate", number=len(pages) + 1, aims=say.listed(aims), case=named(say, study, case)
            )
            words = words if _fits(case) else say("note.plate_prolonged", plate=words)
            fill_plate(board, subtitle=words)
            pages.append(board.page)
            words += verbatim(".") + _stands_for(say, study, tank, case)
            note.paragraph(of_tank(say, study, name, words), mark="•", after=0.1)
    return pages


def _in_lower_case(words: Words) -> Words:
    first, *rest = words
    return (first._replace(text=first.text[:1].lower() + first.text[1:]), *rest)


def _stands_for(say: Wording, study: Study, tank: TankStudy, case: LoadCase) -> Words:
    others = [
        number_of(study, each)
        for each, drawn in _drawn_for(tank).items()
        if drawn is case and each is not case
    ]
    return verbatim(" ") + say("note.stands_for", numbers=", ".join(others)) if others else ()


def _drawn_for(tank: TankStudy) -> dict[LoadCase, LoadCase]:
    """For each governing case, itself or an earlier one that looks the same."""
    drawn: dict[LoadCase, LoadCase] = {}
    for name in tank.distinct_aims:
        case = tank.governing[name]
        alike = (each for each in drawn.values() if _look_alike(each, case, tank.aim(name)))
        drawn.setdefault(case, next(alike, case))
    return drawn


def _look_alike(first: LoadCase, last: LoadCase, aim: Aim) -> bool:
    operation, period = first.scenario.operation, estimates.period(first.built)
    return (
        first.scenario[:2] == last.scenario[:2]
        and abs(first.scenario.start - last.scenario.start) <= _ALIKE * max(map(abs, operation.starts))
        and all(
            abs((a or 0.0) - (b or 0.0)) <= _ALIKE * period
            for a, b in zip(first.instants, last.instants, strict=True)
        )
        and abs(first.extreme(aim) - last.extreme(aim)) <= _AS_FAR * last.swings[aim]
    )


def _fits(case: LoadCase) -> bool:
    """Whether the water stays between the real floors and tops, with room for the error of hand steps."""
    return all(
        well.water.bottom + 0.01 * own.swing < found.min and found.max + 0.01 * own.swing < well.water.top
        for tank, own in zip(case.built.plant.tanks, case.motion.tanks.values(), strict=True)
        for well, found in zip(tank.wells, own.well_extremes, strict=True)
    )


def _by_hand(case: LoadCase, paper: str) -> Construction:
    prolonged = case.solved
    settings = Settings(dt="hand", paper=Paper.named(paper), is_for_a_note=True)
    return construct_with(replace(case.built, event=prolonged.event) if _fits(case) else prolonged, settings)
