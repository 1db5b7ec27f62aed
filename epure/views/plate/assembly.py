"""Puts a plate together."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from msgspec.structs import replace

from epure.case import Case, CaseLike, as_case
from epure.case.keys import spelt
from epure.case.other_units import units_for
from epure.drawing.plate import Plate
from epure.drawing.tiling import tiles
from epure.errors import InputError, suggestion
from epure.geometry import Box, Paper
from epure.method import Construction, construct
from epure.method.construction import construct_with, for_drawing, sheet_for_a_pencil
from epure.method.settings import checked_sheet
from epure.motion import Motion
from epure.views.against_time import draw_against_time
from epure.views.parts import views_of
from epure.views.plate import broken_line, plane, time_curves, title_text
from epure.views.plate.construction_lines import Lines, construction_lines, write_key
from epure.views.plate.drawing_board import DrawingBoard
from epure.views.plate.overview import draw_overview
from epure.views.plate.plainest import plainest_index
from epure.views.plate.section import Section
from epure.wording import Wording, Words, plain

if TYPE_CHECKING:
    from epure.checking import Pressures

VIEWS = ("plate", "time", "profile")


def draw(
    source: Construction | CaseLike,
    *,
    paper: str | None = None,
    sheet: str | None = None,
    lang: str = "en",
    blank: bool = False,
    lines: str | Sequence[int] | None = None,
    solver: bool = False,
    grid: bool = True,
    colour: bool = False,
    tile: str | None = None,
    view: str = "plate",
    units: str = "si",
    tank: str | None = None,
) -> Plate:
    """The plate of a construction, or of a case: a sheet for each tank, or for the one that is named.

    On another `paper` or `sheet` than its own, a construction is made afresh with the same settings.
    `blank` leaves the prepared sheet and its starting point. `lines` is "none", "all", or step numbers from
    1, of which the first is lettered. `solver` overlays the solver's curve. `tile` names a smaller paper to
    print on. The `view` "time" is a plain figure for a report instead, and "profile" has the pressure lines
    along each tunnel. `units` are "si" or "us".
    """
    say = Wording(lang)
    refuse_misfits(view, blank, lines, tile, solver, tank)
    if view == "time":
        line = source if isinstance(source, Construction) else construct(source)
        return draw_against_time(
            line.shown_in(units_for(line.case, units)), chosen_tanks(line.case, tank), lang, colour, solver
        )
    if view == "profile":
        line = source if isinstance(source, Construction) else construct(source, elastic=True)
        return profile_of(line, paper, lang, colour, units)[1]
    line = on_paper(source, paper, sheet, lines, for_a_pencil=blank)
    line = line.shown_in(units_for(line.case, units))
    boards = boards_of(line, say, colour, grid, blank)
    plainest = plainest_index(boards) if len(boards) > 1 else None
    chosen = chosen_tanks(line.case, tank)
    shown = [board for board in boards if board.tank.name in chosen]
    solution = _solved(line) if solver and not blank else None
    for board in shown:
        fill_plate(board, lines, solution, plainest=plainest)
    if not tile:
        return Plate(
            [board.page for board in shown], plain(boards[0].title), line.case.files, are_sheets=True
        )
    pages = [page for board in shown for page in tiles(board.page, Paper.named(tile), say)]
    return Plate(pages, plain(boards[0].title), line.case.files)


def refuse_misfits(
    view: str, blank: bool, lines: object, tile: str | None, solver: bool, tank: str | None
) -> None:
    if view not in VIEWS:
        raise InputError(f"unknown view '{view}'; {suggestion(view, VIEWS)}")
    if view == "time" and (blank or lines is not None or tile):
        raise InputError("blank, lines and tile go with the plate, not with the view against time")
    if view == "profile" and (blank or lines is not None or tile or solver or tank):
        raise InputError("blank, lines, tile, solver and tank do not go with the profile")


def profile_of(
    line: Construction, paper: str | None, lang: str, colour: bool, units: str
) -> tuple["Pressures", Plate]:
    # numba is slow to load.
    from epure.checking import pressures_of
    from epure.views.profile import draw_profile

    found = pressures_of(line.case).shown_in(units_for(line.case, units))
    return found, draw_profile(found, Paper.named(paper) if paper else line.settings.paper, lang, colour)


def _solved(line: Construction) -> Motion:
    # numba is slow to load.
    from epure.solver import solve

    return solve(line.case)


def boards_of(
    line: Construction, say: Wording, colour: bool, grid: bool, blank: bool = False
) -> list[DrawingBoard]:
    return [DrawingBoard(line, say, colour, grid, blank, tank=tank) for tank in line.tanks]


def chosen_tanks(case: Case, tank: str | None) -> list[str]:
    """By its name, whatever its capitals, or by the number of its sheet."""
    names = list(case.plant.tank_named)
    if tank is None:
        return names
    known = {str(n): name for n, name in enumerate(names, 1)} | {spelt(name): name for name in names}
    if spelt(tank) not in known:
        raise InputError(f"there is no tank '{tank[:60]}'; {suggestion(tank, names)}")
    return [known[spelt(tank)]]


def on_paper(
    source: Construction | CaseLike,
    paper: str | None,
    sheet: str | None,
    steps: object = None,
    for_a_pencil: bool = False,
) -> Construction:
    """`steps` are the numbers of those that will be shown, if any."""
    if not isinstance(source, Construction):
        case, shown = as_case(source), steps if isinstance(steps, list | tuple | range) else ()
        sheet = sheet_for_a_pencil(case, sheet) if for_a_pencil else sheet
        return for_drawing(case, shown, paper=paper or "A3", sheet=sheet)
    own = source.settings
    sheet = checked_sheet(sheet) or own.sheet
    sheet = sheet_for_a_pencil(source.case, sheet) if for_a_pencil else sheet
    settings = replace(own, paper=Paper.named(paper) if paper else own.paper, sheet=sheet)
    return source if settings == own else construct_with(source.case, settings)


def fill_plate(
    board: DrawingBoard,
    lines: Lines = None,
    solution: Motion | None = None,
    subtitle: Words = (),
    plainest: int | None = None,
    remarks: Sequence[Words] = (),
) -> None:
    say, blank = board.say, board.blank
    if lines not in (None, "none") and not blank:
        # Their pencil lies under the ink.
        board.page.begin_layer("construction")
    prepare(board)
    with board.panel(board.plane):
        broken_line.starting_point(board)
    for view in views_of(board):
        view.annotate()
    notes, key = [*remarks, *title_text.method_notes(board)], list[Words]()
    if blank:
        if not board.task:
            time_curves.empty_table(board)
        if "Q₃" in board.layout.graphs:
            time_curves.time_axis(board)
        notes.append(say("block.blank"))
    else:
        time_curves.time_axes(board)
        with board.panel(board.plane):
            broken_line.broken_line(board)
        time_curves.level_curves(board)
        key = construction_lines(board, lines, plainest)
        if solution:
            time_curves.solver_overlay(board, solution)
            notes.append(say("block.solver"))
    plane.key_plan(board)
    for view in views_of(board):
        view.add_details()
    write_key(board, key)
    draw_overview(board)
    title_text.fill_title_block(board, None if blank else title_text.results_of(board), notes, subtitle)


def prepare(board: DrawingBoard) -> None:
    """The axes and curves that a step is constructed on."""
    layout, views = board.layout, views_of(board)
    with board.panel(board.plane):
        plane.main_axes(board)
    draw_curves(board)
    for view in views:
        view.directions()
    box = Box(layout.section.left, layout.foot, layout.section.right, layout.section.top)
    section = Section(board.page, board.tank.wells, board.sheet.level, box)
    section.draw(views)
    section.water(float(board.construction.level[0]))


def draw_curves(board: DrawingBoard, up_to: float = math.inf) -> None:
    """Those of every part, in the order of their numbers."""
    curves = [curve for view in views_of(board) for curve in view.curves().items()]
    for number, draw_curve in sorted(curves, key=lambda curve: curve[0]):
        if number <= up_to:
            with board.panel(board.plane):
                draw_curve()
