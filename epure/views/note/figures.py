"""The figures of a note: the envelope against the tank, and the extremes against the instant."""

import math

from epure.design.conditions import Conditions
from epure.design.envelope import TankStudy
from epure.design.extremes import AIMS, LEVELS
from epure.design.load_cases import LoadCase, governing
from epure.design.search import sweep
from epure.design.study import Study
from epure.drawing import pens
from epure.drawing.document import Document
from epure.drawing.page import Page
from epure.geometry import Box, Point, Segment
from epure.motion import Array
from epure.views.graph import Graph, around, rule
from epure.views.note.verdict import air_pressure
from epure.views.note.words import figure, level, named, number_of, of_tank
from epure.views.parts import views_of
from epure.views.plate.drawing_board import DrawingBoard
from epure.views.plate.section import Section
from epure.wording import Wording, Words, markup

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
    note.make_room(215)
    note.heading(of_tank(say, study, board.tank.name, say("note.all_lines")))
    note.paragraph(say("note.all_lines_key"))
    lines = [case.construction.tanks[board.tank.name] for case in study.cases]
    bounds = _limits(say, study, tank, of_levels=True, of_heads=not tank.tank.air)
    # Under an air cushion, heads lie far above the water.
    shown = {
        aim: tank.governing[aim]
        for aim in tank.listed_aims
        if aim in (("max", "min") if tank.tank.air else LEVELS)
    }
    reach = around(
        [tank.extreme(case, aim) for aim, case in shown.items()], margin=3 if tank.tank.air else 0.4
    )
    levels = around(
        [
            *(tank.extreme(case, aim) for aim, case in shown.items()),
            *(z for z, _ in bounds if reach[0] < z < reach[1]),
        ],
        margin=0.07,
    )
    least, most = around(*(line.flow for line in lines))
    upper, lower, page = note.room(105), note.room(86), note.page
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
    if tank.tank.air:
        _under_air(note, say, study, tank)
    if (weir := tank.tank.weir) and tank.envelope["spilled_volume"]:
        spills = {case: weir.flow_at(case.construction.tanks[tank.tank.name].level) for case in study.cases}
        _against_time(note, say, study, "spill", spills, {"spill_flow": 1}, [])


def _limits(
    say: Wording, study: Study, tank: TankStudy, of_levels: bool, of_heads: bool
) -> list[tuple[float, Words]]:
    """The walls and the crests, and what the verdict requires. Where two coincide, the first is named."""
    well, found = tank.tank.well.water, []
    if of_levels:
        found += [(well.top, "plate.top"), (well.bottom, "plate.floor")]
        for freeboard, cover in dict.fromkeys(
            (study.case.study_terms.margins, study.case.study_terms.combined)
        ):
            found += [
                (well.top - freeboard, "note.highest_allowed"),
                (well.bottom + cover, "note.lowest_required"),
            ]
        found += [(crest.level, "plate.crest") for crest, _ in tank.tank.crests]
    for each in study.verdict if of_heads else ():
        if each.name in ("head", "min_head") and each.tank == tank.tank.name:
            found.append((each.limit, f"note.{each.name}_limit"))
    named = dict(reversed(found))
    return [(z, say(named[z], level=level(say, study, z))) for z in dict(found) if math.isfinite(z)]


def _under_air(note: Document, say: Wording, study: Study, tank: TankStudy) -> None:
    heads = {case: case.construction.tanks[tank.tank.name].head for case in study.cases}
    bounds = _limits(say, study, tank, of_levels=False, of_heads=True)
    _against_time(note, say, study, "head", heads, {"head_max": 1, "head_min": -1}, bounds)
    pressures = {case: air_pressure(case, tank) for case in study.cases}
    _against_time(note, say, study, "pressure", pressures, {"pressure_max": 1, "pressure_min": -1}, [])


def _against_time(
    note: Document,
    say: Wording,
    study: Study,
    name: str,
    curves: dict[LoadCase, Array],
    senses: dict[str, int],
    bounds: list[tuple[float, Words]],
) -> None:
    """One quantity in every case. For each of the `senses`, the case that goes furthest is bold."""
    note.make_room(72)
    note.paragraph(say(f"note.{name}_caption"), pens.NORMAL, after=0, role="caption")
    room, page, reach = note.room(64), note.page, around(*curves.values(), margin=0.4)
    span = around(*curves.values(), *(z for z, _ in bounds if reach[0] < z < reach[1]), margin=0.12)
    span = (0.0, span[1]) if name == "spill" else span
    end = max(float(case.construction.t[-1]) for case in curves)
    names = say("plate.time_axis"), say(f"note.{name}_axis")
    graph = Graph(page, say, _within(room), (0.0, end), span, names, fitted=True)
    page.stroke("lines", _OTHERS, *(graph.curve(case.construction.t, each) for case, each in curves.items()))
    with page.panel(room):
        rule(page, graph, bounds)
        for aim, sense in senses.items():
            case = max(curves, key=lambda case: (sense * curves[case]).max())
            n, pen = int((sense * curves[case]).argmax()), PENS["head_max" if sense > 0 else "head_min"]
            page.stroke("lines", pen, graph.curve(case.construction.t, curves[case]))
            value = float(curves[case][n])
            page.dots(
                "lines", pen, [worst := graph.point(case.construction.t[n], value)], radius=0.7, hollow=True
            )
            shown = figure(say, study, aim if name == "spill" else "head_max", value)
            words = say("note.mark", value=shown, number=number_of(study, case))
            page.label("names", words, worst, pens.SMALL + 0.5, toward=20 * sense, bold=True)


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
        note.make_room(53)
        note.paragraph(
            markup("{aim}. {case}", aim=say(f"note.{aim}"), case=named(say, study, case)),
            pens.NORMAL,
            after=0,
            role="caption",
        )
        room, page = note.room(48), note.page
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
        if case.instant is not None and lead < 0.02 * case.swings[tank.aim(aim)]:
            worst = graph.point(case.instant, tank.extreme(case, aim))
            page.dots("sweep", PENS[aim], [worst], radius=1.0, hollow=True)
            with page.panel(room):
                words = say(
                    "note.worst", level=level(say, study, tank.extreme(case, aim)), instant=case.instant
                )
                page.label("names", words, worst, pens.SMALL + 0.5, 90 * AIMS[aim], bold=True)


def _within(room: Box, right: float = 3.0) -> Box:
    return Box(room.left + 18, room.bottom + 14, room.right - right, room.top - 3)
