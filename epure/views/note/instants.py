"""The figures of a note that show an extreme against the instant of the second manoeuvre."""

from epure.design.conditions import Conditions
from epure.design.envelope import TankStudy
from epure.design.extremes import AIMS, LEVELS
from epure.design.load_cases import LoadCase, governing
from epure.design.search import sweep
from epure.design.study import Study
from epure.drawing import pens
from epure.drawing.document import Document
from epure.views.graph import Graph, around
from epure.views.note.graphs import INKS, mark_worst, within
from epure.views.note.words import level, named, of_tank
from epure.wording import Wording, markup

_HEIGHT = 52


def instants(note: Document, say: Wording, study: Study, tank: TankStudy) -> None:
    if worst_cases := _worst_cases(tank):
        note.make_room(_HEIGHT + 30)
        note.heading(of_tank(say, study, tank.tank.name, say("note.instants")))
        note.paragraph(say("note.instants_key"))
    for aim, case in worst_cases.items():
        _figure(note, say, study, tank, aim, case)


def _worst_cases(tank: TankStudy) -> dict[str, LoadCase]:
    """For each extreme, the case of two manoeuvres that comes nearest to it.

    A head that is worst in the same case as the level would only show that instant again.
    """
    found: dict[str, LoadCase] = {}
    for aim in (each for each in tank.distinct_aims if each in LEVELS):
        rivals = [tank.governing[aim], *(case for case in tank.cases if tank.aim(aim) in case.worst_for)]
        rivals = [case for case in rivals if case.is_combined]
        if rivals and (case := governing(rivals, tank.aim(aim))) is not found.get(aim.rpartition("_")[2]):
            found[aim] = case
    return found


def _figure(note: Document, say: Wording, study: Study, tank: TankStudy, aim: str, case: LoadCase) -> None:
    times, swept = sweep(Conditions(study.typed), case.scenario)
    extremes, reached = swept[tank.aim(aim)] * study.case.units.level.factor, tank.extreme(case, aim)
    note.make_room(_HEIGHT + 9)
    caption = markup("{aim}. {case}", aim=say(f"note.{aim}"), case=named(say, study, case))
    note.caption(caption)
    box, page = within(note.room(_HEIGHT)), note.page
    names = say("note.instant_axis"), say("note.head_axis" if aim.startswith("head") else "note.level_axis")
    # There is more air on the side of the label.
    near, far = around(extremes, margin=0.1), around(extremes, margin=0.3)
    span = (near[0], far[1]) if AIMS[aim] > 0 else (far[0], near[1])
    graph = Graph(page, say, box, (0, times[-1]), span, names, fitted=True)
    pen = pens.Pen(0.2, (), pens.Clearance.ALWAYS, INKS[aim])
    page.stroke("sweep", pen, graph.curve(times, extremes))
    page.dots("sweep", pen, [*map(graph.point, times, extremes)], radius=0.4)
    # Unless the first manoeuvre makes the extreme, and the second adds nothing.
    lead = AIMS[aim] * reached - (AIMS[aim] * extremes).max()
    if case.instant is not None and lead < 0.02 * case.swings[tank.aim(aim)]:
        words = say("note.worst", level=level(say, study, reached), instant=case.instant)
        mark_worst(page, graph, aim, graph.point(case.instant, reached), words, 90 * AIMS[aim])
