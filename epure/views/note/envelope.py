"""The figures of a note that show every load case, against the tank and its limits."""

from collections.abc import Iterator, Sequence

import numpy as np

from epure.design.envelope import TankStudy
from epure.design.extremes import AIMS, LEVELS
from epure.design.load_cases import LoadCase
from epure.design.study import Study
from epure.drawing import pens
from epure.drawing.document import Document
from epure.drawing.page import Page
from epure.geometry import Box, Point, Segment
from epure.motion import Array
from epure.views.graph import Graph, Span, around, built_levels
from epure.views.legend import Named, add_legend
from epure.views.note.graphs import (
    INKS,
    NAMES,
    OTHERS,
    PENS,
    REQUIRED,
    Limit,
    ends_of_the_riser,
    mark_worst,
    name_limits,
    rule_limits,
    within,
)
from epure.views.note.verdict import air_pressure
from epure.views.note.words import figure, level, number_of, of_tank
from epure.views.parts import views_of
from epure.views.plate.drawing_board import DrawingBoard
from epure.views.plate.section import Section
from epure.wording import Wording

# In mm, the heights of the Q–Z plane, of the levels against time, and of any other quantity.
_PLANE, _LEVELS, _OTHER = 112, 100, 72


def all_lines(note: Document, study: Study, board: DrawingBoard) -> None:
    """Those of the tank on the board."""
    say, tank = board.say, study.tanks[board.tank.name]
    note.make_room((_PLANE + _LEVELS if tank.tank.has_section else _OTHER) + 32)
    note.heading(of_tank(say, study, board.tank.name, say("note.all_lines")))
    if tank.tank.has_section:
        note.paragraph(say("note.all_lines_key"))
        _levels(note, study, tank, board)
    if tank.tank.air:
        heads = {case: case.motion.tanks[tank.tank.name].head for case in study.cases}
        limits = list(_limits_of_heads(say, study, tank))
        _against_time(note, say, study, "head", heads, {"head_max": 1, "head_min": -1}, limits)
        pressures = {case: air_pressure(case, tank) for case in study.cases}
        _against_time(note, say, study, "pressure", pressures, {"head_max": 1, "head_min": -1}, [])
        volumes = {case: np.asarray(case.motion.tanks[tank.tank.name].air_volumes) for case in study.cases}
        _against_time(note, say, study, "air", volumes, {"air_volume": 1}, [])
    if (weir := tank.tank.weir) and tank.envelope["spilled_volume"]:
        spills = {case: weir.flow_at(case.motion.tanks[tank.tank.name].level) for case in study.cases}
        _against_time(note, say, study, "spill", spills, {"spill_flow": 1}, [])


def _levels(note: Document, study: Study, tank: TankStudy, board: DrawingBoard) -> None:
    """Against the flow and against time. Under an air cushion, heads lie too far above to be shown here."""
    say, has_air = board.say, bool(tank.tank.air)
    lines = {case: case.motion.tanks[tank.tank.name] for case in study.cases}
    aims = [aim for aim in tank.distinct_aims if aim in (("max", "min") if has_air else LEVELS)]
    found = [*_limits_of_levels(say, study, tank), *(() if has_air else _limits_of_heads(say, study, tank))]
    levels, limits = _span([tank.envelope[aim] for aim in aims], found, 3 if has_air else 0.4)
    flows = around(*(line.flow for line in lines.values()))
    add_legend(note, [*_named_lines(say, study, tank, aims, limits)])
    upper, lower, page = note.room(_PLANE), note.room(_LEVELS), note.page

    def plotted(room: Box, across: str, span: Span, axis: str, toward: float) -> Graph:
        names = say(axis), say("note.level_axis")
        graph = Graph(page, say, within(room, NAMES), span, levels, names, fitted=True)
        page.stroke(
            "lines", OTHERS, *(graph.curve(getattr(each, across), each.level) for each in lines.values())
        )
        rule_limits(page, graph, limits)
        for aim in aims:
            line = lines[case := tank.governing[aim]]
            values = line.level if aim in ("max", "min") else line.head
            page.stroke("lines", PENS[aim], curve := graph.curve(getattr(line, across), values))
            worst = Point(*curve[(AIMS[aim] * values).argmax()].tolist())
            words = say(
                f"note.{aim}_mark", level=level(say, study, tank.envelope[aim]), number=number_of(study, case)
            )
            mark_worst(page, graph, aim, worst, words, toward * AIMS[aim])
        return graph

    plane = plotted(upper, "flow", flows if board.site.is_downstream else flows[::-1], "plate.flow_axis", 45)
    end = max(float(line.t[-1]) for line in lines.values())
    name_limits(page, plotted(lower, "t", (0.0, end), "plate.time_axis", 135), limits)
    beside = Box(plane.box.right + 6, plane.box.bottom - 5, upper.right - 4, plane.box.top)
    _section(page, tank, board, plane, beside)


def _named_lines(
    say: Wording, study: Study, tank: TankStudy, aims: list[str], limits: list[Limit]
) -> Iterator[Named]:
    for aim in aims:
        what = "level" if aim in ("max", "min") else "riser" if tank.tank.riser else "head"
        yield Named(say(f"note.{what}_line", number=number_of(study, tank.governing[aim])), PENS[aim])
    yield Named(say("note.other_cases"), OTHERS)
    if not all(each.is_built for each in limits):
        yield Named(say("note.required_line"), REQUIRED)


def _limits_of_levels(say: Wording, study: Study, tank: TankStudy) -> Iterator[Limit]:
    for z, entry, _ in built_levels(tank.tank):
        yield Limit(z, say(entry, level=level(say, study, z)), is_built=True)
    yield from _required(say, study, tank, ("freeboard", "cover"))


def _limits_of_heads(say: Wording, study: Study, tank: TankStudy) -> Iterator[Limit]:
    """A riser's level is the head."""
    for z, entry in ends_of_the_riser(tank.tank):
        yield Limit(z, say(entry, level=level(say, study, z)), is_built=True)
    yield from _required(say, study, tank, ("riser_freeboard", "riser_cover", "head", "min_head"))


def _required(say: Wording, study: Study, tank: TankStudy, keys: Sequence[str]) -> Iterator[Limit]:
    terms = study.case.study_terms
    for rule in (each.rule for each in study.verdict if each.key in keys and each.tank == tank.tank.name):
        entry, after_one, after_two = (
            f"note.{rule.key}_limit",
            rule.limit(terms.margins),
            rule.limit(terms.combined),
        )
        yield Limit(after_one, say(entry, level=level(say, study, after_one)), is_built=False)
        name = say("note.after_two", limit=say(entry, level=level(say, study, after_two)))
        yield Limit(after_two, name, is_built=False)


def _span(values: Sequence[float | Array], limits: Sequence[Limit], reach: float) -> tuple[Span, list[Limit]]:
    """It takes in the limits that are no further from the values than a share of their range.

    Of two that coincide, it keeps the first.
    """
    low, high = around(*values, margin=reach)
    near = list({each.level: each for each in reversed(limits) if low < each.level < high}.values())
    return around(*values, *(each.level for each in near), margin=0.1), near


def _against_time(
    note: Document,
    say: Wording,
    study: Study,
    name: str,
    curves: dict[LoadCase, Array],
    senses: dict[str, int],
    limits: Sequence[Limit],
) -> None:
    """One quantity in every case. For each of the `senses`, the case that goes furthest is bold."""
    note.make_room(_OTHER + 8)
    note.caption(say(f"note.{name}_caption"))
    box, page = within(note.room(_OTHER), NAMES), note.page
    span, limits = _span(list(curves.values()), limits, 0.4)
    end = max(float(case.motion.t[-1]) for case in curves)
    names = say("plate.time_axis"), say(f"note.{name}_axis")
    graph = Graph(page, say, box, (0.0, end), (0.0, span[1]) if name == "spill" else span, names, fitted=True)
    page.stroke("lines", OTHERS, *(graph.curve(case.motion.t, each) for case, each in curves.items()))
    rule_limits(page, graph, limits)
    name_limits(page, graph, limits)
    for aim, sense in senses.items():
        case = max(curves, key=lambda case: (sense * curves[case]).max())
        t, values, like = case.motion.t, curves[case], "head_max" if sense > 0 else "head_min"
        page.stroke("lines", PENS[like], graph.curve(t, values))
        n = int((sense * values).argmax())
        words = say(
            "note.mark", value=figure(say, study, aim, float(values[n])), number=number_of(study, case)
        )
        mark_worst(page, graph, like, graph.point(t[n], values[n]), words, 20 * sense)


def _section(page: Page, tank: TankStudy, board: DrawingBoard, plane: Graph, box: Box) -> None:
    section = Section(page, [well.water for well in tank.tank.wells], plane.y, box)
    low, high = (plane.y.to_mm(tank.envelope[aim]) for aim in ("min", "max"))
    page.fill("water", pens.WATER_TINT, section.tank.intersection(Box(box.left, low, box.right, high).shape))
    section.draw(views_of(board))
    for aim, y in (("min", low), ("max", high)):
        page.stroke(
            "limits", pens.Pen(0.2, colour=INKS[aim]), Segment(Point(plane.box.right, y), Point(box.right, y))
        )
