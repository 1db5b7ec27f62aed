"""The fair copy: rough lines laid out on the paper, and drawn again with every move recorded."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from epure.case import Case
from epure.geometry import Move
from epure.method.constructions.approximations import Draughtsman, scrap_sheets, sheets_for
from epure.method.layout.arrangement import lay_out
from epure.method.layout.extents import Extents, extents_of
from epure.method.layout.panels import Layout
from epure.method.march.line import BrokenLine, BrokenLines
from epure.method.march.marching import Pace, march
from epure.method.settings import Settings
from epure.motion import Motion, TankMotion
from epure.progress import Progress

_MOST_LAYOUTS = 4


class SheetCopy(NamedTuple):
    """One tank's part of a fair copy."""

    layout: Layout
    line: BrokenLine
    moves: list[Move]


@dataclass(frozen=True)
class FairCopy:
    """All that the draughtsman leaves behind, with a layout and a record for each tank. Views draw on it."""

    settings: Settings
    layouts: list[Layout]
    lines: BrokenLines
    records: list[list[Move]]

    @cached_property
    def motion(self) -> Motion:
        return self.lines.read()

    def of(self, tank: str | None = None) -> SheetCopy:
        """By default, of the main tank."""
        plant = self.lines.case.plant
        n = list(plant.tank_named).index(tank or plant.main_tank.name)
        return SheetCopy(self.layouts[n], self.lines.each[n], self.records[n])


def drawn_fair(case: Case, settings: Settings, pace: Pace, progress: Progress | None = None) -> FairCopy:
    extents, layouts = _surveyed(case, settings, pace, progress)
    # A pencil's line depends on chance, so it may still outgrow its room.
    for _ in range(_MOST_LAYOUTS):
        sheets = sheets_for(case, [layout.placing for layout in layouts])
        draughtsman = Draughtsman(
            sheets, case, settings.method, settings.eye_error, settings.seed, settings.pencil
        )
        lines = march(draughtsman, pace, progress)
        fair = FairCopy(settings, layouts, lines, [pen.moves for pen in draughtsman.pens])
        if all(map(_holds, layouts, lines.each)):
            break
        extents = [*map(_widened, extents, lines.each)]
        layouts = lay_out(case, extents, settings.paper, settings.scales, settings.sheet)
    return fair


def _holds(layout: Layout, line: BrokenLine) -> bool:
    return all(layout.plane.holds(point) for state in line.states for point in state.points)


def _widened(extents: Extents, line: BrokenLine) -> Extents:
    sheet, points = line.sheet, [point for state in line.states for point in state.points]
    flows, levels = (sheet.flow.read(p.x) for p in points), (sheet.level.read(p.y) for p in points)
    return extents._replace(flows=extents.flows.including(*flows), levels=extents.levels.including(*levels))


def _with_room_for_head(extents: Extents, tank: TankMotion) -> Extents:
    return extents._replace(levels=extents.levels.including(tank.head_extremes.min, tank.head_extremes.max))


def _surveyed(
    case: Case, settings: Settings, pace: Pace, progress: Progress | None
) -> tuple[list[Extents], list[Layout]]:
    """An estimate of M depends on the scales, so that line is drawn again on scrap at those it is given."""
    draughtsman = Draughtsman(scrap_sheets(case), case, settings.rough_method)
    for _ in range(_MOST_LAYOUTS):
        lines = march(draughtsman, pace, progress)
        extents = [
            extents_of(case, line, pen.moves) for line, pen in zip(lines.each, draughtsman.pens, strict=True)
        ]
        if settings.is_for_a_note:
            extents = [*map(_with_room_for_head, extents, lines.read().tanks.values())]
        layouts = lay_out(case, extents, settings.paper, settings.scales, settings.sheet)
        placings = draughtsman.sheets.each[0].placing, layouts[0].placing
        tried, given = ((placing.flow.per_cm, placing.level.per_cm) for placing in placings)
        if settings.method == settings.rough_method or (
            tried == given and draughtsman.method == settings.method
        ):
            break
        scrap = scrap_sheets(case, like=layouts[0].placing)
        draughtsman = Draughtsman(scrap, case, settings.method, settings.eye_error, settings.seed)
    return extents, layouts
