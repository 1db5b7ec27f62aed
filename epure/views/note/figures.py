"""The figures of a note: the envelope against the tank, and the extremes against the instant."""

from epure.design.conditions import Conditions
from epure.design.envelope import TankStudy
from epure.design.extremes import AIMS, LEVELS
from epure.design.load_cases import governing
from epure.design.search import sweep
from epure.design.study import Study
from epure.drawing import pens
from epure.drawing.document import Document
from epure.drawing.page import Page
from epure.geometry import Box, Point, Segment
from epure.views.graph import Graph, around, limits, rule
from epure.views.note.text import level, named, number_of, of_tank
from epure.views.parts import views_of
from epure.views.plate.drawing_board import DrawingBoard
from epure.views.plate.section import Section
from epure.wording import Wording, markup

INKS = dict(zip(LEVELS, (pens.RED, pens.BLUE, pens.OCHRE, pens.GREEN, pens.GREEN), strict=True))
# Dashes tell them apart on a black printer.
_DASHES = (), (2.4, 1.0), (0.8, 0.8), (3.0, 0.8, 0.3, 0.8), (3.0, 0.8, 0.3, 0.8)
PENS = {
    aim: pens.Pen(0.45, dashes, pens.Clearance.ALWAYS, INKS[aim])
    for aim, dashes in zip(LEVELS, _DASHES, strict=True)
}
_OTHERS = pens.Pen(0.1, clearance=pens.Clearance.NONE, colour="#8a8a8a")


def envelope(note: Document, study: Study, board: DrawingBoard) -> None:
    """That of the tank on the board."""
    say, tank = board.say, study.tanks[board.tank.name]
    note.make_room(232)
    note.heading(of_tank(say, study, board.tank.name, say("note.all_lines")))
    note.paragraph(say("note.all_lines_key"))
    lines = [case.construction.tanks[board.tank.name] for case in study.cases]
    bounds = limits(say, study.case, tank.tank, with_allowances=True)
    # Under an air cushion, heads lie far above the water.
    shown = {
        aim: tank.governing[aim]
        for aim in tank.listed_aims
        if aim in (("max", "min") if tank.tank.air else LEVELS)
    }
    reach = around([tank.extreme(case, aim) for aim, case in shown.items()], margin=0.4)
    levels = around(
        [
            *(tank.extreme(case, aim) for aim, case in shown.items()),
            *(z for z, _ in bounds if reach[0] < z < reach[1]),
        ],
        margin=0.07,
    )
    least, most = around(*(line.flow for line in lines))
    upper, lower, page = note.room(110), note.room(96), note.page
    plane = Graph(
        page,
        say,
        _within(upper, right=42),
        (least, most) if board.site.is_downstream else (most, least),
        levels,
        (say("plate.flow_axis"), say("note.level_axis")),
        fitted=True,
    )
    times = 0.0, max(float(line.t[-1]) for line in lines)
    time_graph = Graph(
        page,
        say,
        _within(lower),
        times,
        levels,
        (say("plate.time_axis"), say("note.level_axis")),
        fitted=True,
    )
    for graph, across, room in ((plane, "flow", upper), (time_graph, "t", lower)):
        page.stroke("lines", _OTHERS, *(graph.curve(getattr(line, across), line.level) for line in lines))
        with page.panel(room):
            rule(page, graph, bounds, named=graph is time_graph)
            for aim, case in shown.items():
                line = case.construction.tanks[board.tank.name]
                values = line.level if aim in ("max", "min") else line.head
                page.stroke("lines", PENS[aim], curve := graph.curve(getattr(line, across), values))
                worst = Point(*curve[(AIMS[aim] * values).argmax()].tolist())
                page.dots("lines", PENS[aim], [worst], radius=0.7, hollow=True)
                words = say(
                    f"note.{aim}_mark",
                    level=level(say, study, tank.extreme(case, aim)),
                    number=number_of(study, case),
                )
                page.label(
                    "names", words, worst, pens.SMALL + 0.5, toward=0 if graph is plane else 180, bold=True
                )
    _section(
        page,
        tank,
        board,
        plane,
        Box(plane.box.right + 6, plane.box.bottom - 5, upper.right - 4, plane.box.top),
    )


def _section(page: Page, tank: TankStudy, board: DrawingBoard, plane: Graph, box: Box) -> None:
    section = Section(page, [well.water for well in tank.tank.wells], plane.y, box)
    low, high = (plane.y.to_mm(tank.envelope[aim]) for aim in ("min", "max"))
    page.fill("water", pens.WATER_TINT, section.tank.intersection(Box(box.left, low, box.right, high).shape))
    section.draw(views_of(board))
    for aim, y in (("min", low), ("max", high)):
        page.stroke(
            "limits", pens.Pen(0.2, colour=INKS[aim]), Segment(Point(plane.box.right, y), Point(box.right, y))
        )


def instants(note: Document, say: Wording, study: Study, tank: TankStudy) -> None:
    """For each extreme, the case of two manoeuvres that comes nearest to it, at every instant."""
    rivals = {
        aim: [case for case in study.cases if case.instant is not None and tank.aim(aim) in case.worst_for]
        for aim in tank.listed_aims
        if aim in LEVELS
    }
    worst_cases = {aim: governing(cases, tank.aim(aim)) for aim, cases in rivals.items() if cases}
    if worst_cases:
        note.make_room(100)
        note.heading(of_tank(say, study, tank.tank.name, say("note.instants")))
        note.paragraph(say("note.instants_key"))
    for aim, case in worst_cases.items():
        times, swept = sweep(Conditions(study.typed), case.history)
        extremes = swept[tank.aim(aim)] * study.case.units.level.factor
        note.make_room(58)
        note.paragraph(
            markup("{aim}. {case}", aim=say(f"note.{aim}"), case=named(say, study, case)),
            pens.NORMAL,
            after=0,
        )
        room, page = note.room(51), note.page
        names = (
            say("note.instant_axis"),
            say("note.head_axis" if aim.startswith("head") else "note.level_axis"),
        )
        graph = Graph(
            page, say, _within(room), (0, times[-1]), around(extremes, margin=0.18), names, fitted=True
        )
        page.stroke("sweep", PENS[aim], graph.curve(times, extremes))
        page.dots("sweep", PENS[aim], [*map(graph.point, times, extremes)], radius=0.45)
        # Unless the first manoeuvre makes the extreme, and the second adds nothing.
        lead = AIMS[aim] * tank.extreme(case, aim) - (AIMS[aim] * extremes).max()
        if case.instant is not None and lead < 0.01 * case.construction.by_head().tanks[tank.tank.name].swing:
            worst = graph.point(case.instant, tank.extreme(case, aim))
            page.dots("sweep", PENS[aim], [worst], radius=1.0, hollow=True)
            with page.panel(room):
                words = say(
                    "note.worst", level=level(say, study, tank.extreme(case, aim)), instant=case.instant
                )
                page.label("names", words, worst, pens.SMALL + 0.5, 90 * AIMS[aim], bold=True)


def _within(room: Box, right: float = 3.0) -> Box:
    return Box(room.left + 18, room.bottom + 14, room.right - right, room.top - 3)
