"""The plate of a check: both lines overlaid, and the error against time."""

import dataclasses

import numpy as np
from msgspec.structs import replace

from epure.case.other_units import units_for
from epure.checking import Check
from epure.drawing import pens
from epure.drawing.axes import graduate
from epure.drawing.plate import Plate
from epure.drawing.title_block import Section
from epure.geometry import Box, Point, Range, Scale, Segment, round_up
from epure.views.against_time import draw_elastic
from epure.views.plate import broken_line, plane, time_curves, title_text
from epure.views.plate.assembly import boards_of, draw_curves
from epure.views.plate.drawing_board import DrawingBoard
from epure.views.plate.overview import draw_overview
from epure.wording import Wording, plain, symbol


def draw_check(
    check: Check, *, lang: str = "en", grid: bool = True, colour: bool = False, units: str = "si"
) -> Plate:
    """The construction with the solver's curve over it, and the gap between them against time.

    A check with elastic water gives a plain figure of the two against time instead.
    """
    check = check.shown_in(units_for(check.construction.case, units))
    if check.elastic:
        return draw_elastic(check.elastic, lang, colour)
    line, settings = check.construction, check.construction.settings
    if not settings.needs_paper and not settings.sheet:
        # The line is the same on either sheet, and the working one has more room for the error.
        line = dataclasses.replace(line, settings=replace(settings, sheet="working"))
    boards = boards_of(line, Wording(lang), colour, grid)
    for board in boards:
        _fill(board, check)
    return Plate([board.page for board in boards], plain(boards[0].title), line.case.files, are_sheets=True)


def _fill(board: DrawingBoard, check: Check) -> None:
    say = board.say
    if board.layout.sheet == "article":
        _end_the_plane_at_the_line(board)
    plane.main_axes(board)
    draw_curves(board, up_to=0)
    time_curves.time_axes(board)
    broken_line.broken_line(board)
    broken_line.starting_point(board)
    time_curves.level_curves(board, levelled=False)
    time_curves.solver_overlay(board, check.solver)
    draw_overview(board)
    _error_curves(board, check)
    notes = [say("check.tolerances", extremes=check.tolerance, line=check.line_tolerance)]
    notes += [say("check.suggestion", dt=check.suggested_dt)] if check.suggested_dt else []
    title_text.fill_title_block(board, _gaps(board, check), notes, say("check.subtitle"))


def _end_the_plane_at_the_line(board: DrawingBoard) -> None:
    """The error takes the place of curve (4), which on the article's sheet runs across the plane."""
    layout = board.layout
    right = max(state.point.x for state in board.line.states) + 9 * board.weight
    board.plane = replace(layout.plane, right=min(right, layout.plane.right))
    axis = Range(layout.turbine_axis.low, min(layout.turbine_axis.high, right))
    board.layout = replace(layout, plane=board.plane, turbine_axis=axis, volume_foot=layout.foot)


def _error_curves(board: DrawingBoard, check: Check) -> None:
    page, say, layout, w = board.page, board.say, board.layout, board.weight
    box = Box(layout.plane.right + 14 * w, layout.plane.bottom, layout.section.right, layout.plane.top)
    times = check.construction.t
    own = check.tanks[board.tank.name]
    largest = max(abs(own.gaps["line"].metres), 1e-5 * board.sheet.level.per_cm)
    error = Scale(box.centre.y, 0.0, round_up(largest * 10 / (0.42 * box.height)))
    time = Scale(box.left, 0.0, round_up(times[-1] * 10 / max(box.width, 5 * w)))
    graduate(page, "error-axes", say, error, Segment(Point(box.left, box.bottom), Point(box.left, box.top)))
    graduate(
        page, "error-axes", say, time, Segment(Point(box.left, layout.foot), Point(box.right, layout.foot)), 1
    )
    board.foot_caption("error-axes", say("plate.time_axis"), box.centre.x)
    page.label("error-axes", say("check.errors"), Point(box.left, box.top), toward=0)
    for percent in (0.0, check.tolerance, -check.tolerance, check.line_tolerance, -check.line_tolerance):
        y = error.to_mm(percent * own.measure / 100)
        rule = Segment(Point(box.left, y), Point(box.right, y))
        page.stroke("error-axes", pens.THIN_DASHED if percent else pens.AXIS, rule, clip=box)
        if percent > 0:
            page.label_along("error-axes", say("check.limit", percent=percent), rule, pens.SMALL, 0.9, box)
    for gaps, well in zip(own.errors.values(), board.tank.wells[::-1], strict=True):
        points = np.column_stack([time.to_mm(times), error.to_mm(gaps)])
        page.stroke("errors", pens.SECOND_LINE if well.prime == "″" else pens.MINOR_LINE, points)
        if well.prime:
            page.label("errors", symbol(f"Z{well.prime}"), Point(*points[np.abs(gaps).argmax()]))


def _gaps(board: DrawingBoard, check: Check) -> Section:
    say, rows = board.say, []
    for name, gap in check.tanks[board.tank.name].gaps.items():
        prime = board.tank.wells[0 if name.startswith("riser") else -1].prime
        sizes = {
            "metres": say.number(gap.metres, 3),
            "percent": say.number(gap.percent, 2),
            "mm": say.number(board.sheet.level.length(gap.metres), 1),
        }
        rows.append(say(f"check.{name.removeprefix('riser_')}", prime=prime, **sizes))
    return Section(say("check.passed" if check.passed else "check.failed"), rows)
