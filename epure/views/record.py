"""A record over the constructed line: a log against time, or an old épure's readings on the plate itself."""

from typing import TYPE_CHECKING

import numpy as np
import shapely

from epure.case.other_units import units_for
from epure.case.parts.air import Cushion
from epure.drawing import pens
from epure.drawing.labels import Rank
from epure.drawing.plate import Plate
from epure.geometry import Point, Segment
from epure.motion import Array
from epure.views.against_time import draw_log
from epure.views.plate.assembly import fill_plate
from epure.views.plate.drawing_board import DrawingBoard
from epure.wording import Wording, Words, plain, verbatim

if TYPE_CHECKING:
    from epure.measurement import RecordCheck

_READING = pens.Pen(0.25, clearance=pens.Clearance.ALWAYS, colour=pens.BLUE)
_RING, _MOST_NUMBERED = 1.5, 60


def draw_record(
    check: "RecordCheck", *, lang: str = "en", grid: bool = True, colour: bool = False, units: str = "si"
) -> Plate:
    """A record against time gives a plain figure. One of flow and level is marked on the épure."""
    if check.flow is None:
        return draw_log(check, lang, colour, units)
    line = check.construction.shown_in(units_for(check.construction.case, units))
    board = DrawingBoard(line, Wording(lang), colour, grid, tank=line.name)
    z, q = line.case.units.level.factor, line.case.units.flow.factor
    with board.panel(board.plane):
        _readings(board, check.flow * q, check.measured * z, is_head=check.quantity == "head")
    fill_plate(board, lines="none", remarks=_remarks(board, check))
    return Plate([board.page], plain(board.title), line.case.files + check.files)


def _readings(board: DrawingBoard, flows: Array, levels: Array, is_head: bool) -> None:
    """One that lies off the plane is shown by an arrow at its edge, with its figures."""
    page, say, radius = board.page, board.say, _RING * board.weight
    well = board.tank.well
    # Under air, the sheet has heads.
    heads = (
        np.interp(levels, well.water_levels, well.levels)
        if isinstance(well, Cushion) and not is_head
        else levels
    )
    within = board.plane.grown(-0.01)
    for n, (x, y) in enumerate(board.in_plane(flows, heads)):
        point, number = Point(x, y), str(n + 1)
        edge = Point(min(max(x, within.left), within.right), min(max(y, within.bottom), within.top))
        if edge == point:
            page.stroke("record", _READING, shapely.Point(x, y).buffer(radius))
            page.dots("record", _READING, [point], 0.25)
            if len(flows) <= _MOST_NUMBERED:
                page.label(
                    "record", verbatim(number), point.shifted(0, radius), pens.SMALL, toward=90, bold=True
                )
        else:
            share = 4 * radius / point.distance(edge)
            tail = edge.shifted((edge.x - x) * share, (edge.y - y) * share)
            page.arrow("record", _READING, Segment(tail, edge))
            words = say(
                "report.reading_beyond",
                number=number,
                flow=say.rounded(flows[n]),
                level=say.rounded(levels[n], 6),
            )
            page.label("record", words, tail, pens.SMALL, rank=Rank.ESSENTIAL)


def _remarks(board: DrawingBoard, check: "RecordCheck") -> list[Words]:
    say, z = board.say, board.case.units.level.factor
    remarks = [say("report.readings", count=len(check.t))]
    if check.quantity == "head" and board.tank.orifice:
        remarks.append(say("report.readings_of_head"))
    if check.datum_shift:
        entry = "report.readings_fitted" if check.fitted else "report.readings_shifted"
        remarks.append(say(entry, datum=say.number(check.datum_shift * z, 2)))
    gaps = [
        say(f"report.gap_at_{key}", gap=say.number(check.gaps[key].gap * z, 2))
        for key in ("max", "min")
        if check.reaches(key)
    ]
    gaps.append(say("report.gap_rms", gap=say.number(check.rms * z, 2)))
    return [*remarks, say("report.readings_gaps", gaps=say.listed(gaps))]
